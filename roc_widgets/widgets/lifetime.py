"""Walking a tree of widgets, to close them or to send their state again."""

from collections.abc import Iterator
from typing import Any

import ipywidgets as w


def descendants(root: w.Widget) -> list[w.Widget]:
    """Every widget that `root` refers to in its synced state: layouts, marks and scales too."""
    found = {id(root): root}
    queue = [root]
    while queue:
        widget = queue.pop()
        for key in widget.keys:
            for child in _widgets_in(getattr(widget, key)):
                if id(child) not in found:
                    found[id(child)] = child
                    queue.append(child)
    return list(found.values())[1:]


def _widgets_in(value: Any) -> Iterator[w.Widget]:
    if isinstance(value, w.Widget):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _widgets_in(item)
