"""The Python side of each script in this folder."""

from importlib.resources import files

import anywidget
import traitlets as tr


def _script(name: str) -> str:
    return (files("roc_widgets.widgets.browser") / f"{name}.js").read_text(encoding="utf-8")


class TabStrip(anywidget.AnyWidget):
    """Unlike ipywidgets' Tab, its tabs can come and go without any page being built again."""

    _esm = _script("tabstrip")
    options: "tr.List[tuple[str, str]]" = tr.List().tag(sync=True)
    value = tr.Unicode().tag(sync=True)


class Checklist(anywidget.AnyWidget):
    """Any number of checkboxes in one widget. At least one stays ticked."""

    _esm = _script("checklist")
    label = tr.Unicode().tag(sync=True)
    options: "tr.List[str]" = tr.List().tag(sync=True)
    value: "tr.List[int]" = tr.List().tag(sync=True)
