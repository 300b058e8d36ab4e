"""ipywidgets' controls, without the Layout and the Style that each would bring.

Those are widgets too, which the kernel must send and the browser must build, and they would be over
half of a page's widgets. style.css does their work.
"""

import ipywidgets as w
import traitlets as tr


class Lean(w.DOMWidget):
    layout = tr.Instance(w.Layout, allow_none=True).tag(sync=True, **w.widget_serialization)
    style = tr.Instance(w.Style, allow_none=True).tag(sync=True, **w.widget_serialization)


class Box(Lean, w.Box):
    pass


class Button(Lean, w.Button):
    pass


class Checkbox(Lean, w.Checkbox):
    pass


class Dropdown(Lean, w.Dropdown):
    pass


class FloatRangeSlider(Lean, w.FloatRangeSlider):
    pass


class HTML(Lean, w.HTML):
    pass


class Text(Lean, w.Text):
    pass
