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
