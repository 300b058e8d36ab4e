"""Reading an explorer's widgets without a browser."""

import html
import re

import ipywidgets as w
from ipywidgets.widgets import widget

from roc_widgets.widgets.lifetime import descendants

OPEN = widget._instances if hasattr(widget, "_instances") else widget.Widget.widgets  # Or Colab's.


def find(root, css_class):
    return [x for x in descendants(root) if css_class in getattr(x, "_dom_classes", ())]


def is_hidden(widget):
    return widget.layout is not None and widget.layout.display == "none"


def shown(widget):
    """Without what is hidden inside it, which is not kept up to date."""
    inner = (x for x in getattr(widget, "children", ()) if not is_hidden(x))
    return [widget, *(x for child in inner for x in shown(child))]


def markup(root, css_class):
    parts = [x for found in find(root, css_class) for x in shown(found)]
    return " ".join(x.value for x in parts if isinstance(x, w.HTML))


def text(root, css_class):
    words = re.sub("</?span[^>]*>", "", markup(root, css_class))
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", words)).split())


def control(root, description):
    return next(x for x in descendants(root) if getattr(x, "description", "") == description)
