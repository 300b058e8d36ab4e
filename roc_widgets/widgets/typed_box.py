"""A box for typing a number, which says so when it cannot use what was typed."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w
import traitlets as tr

from ..core.support.errors import DataError
from ..core.support.formatting import exact
from ..topics.common import typed
from . import lean, markup


class TypedBox(lean.Box):
    """A text field, and a hint beside it after a text was refused.

    A browser's own box for numbers drops what it cannot read, so that "0,1" would become 1.
    """

    def __init__(self, label: str, placeholder: str = "", tooltip: str | None = None) -> None:
        self.field = lean.Text(
            description=label, placeholder=placeholder, tooltip=tooltip, continuous_update=False
        )
        self._hint: w.HTML | None = None  # It is made when it is first needed.
        self._accepted = ""
        super().__init__([self.field])
        self.add_class("roc-typed")

    @property
    def placeholder(self) -> str:
        return str(self.field.placeholder)

    @placeholder.setter
    def placeholder(self, text: str) -> None:
        self.field.placeholder = text

    def show(self, text: str) -> None:
        """Show the value that is in use. A hint stays until that changes."""
        if text != self._accepted:
            self._say("")
        self._accepted = text
        self.field.value = text

    def enter(self, text: str, use: Callable[[str], None]) -> None:
        """Pass on what the user typed. If `use` refuses it, say why and show the value in use."""
        if text == self._accepted:  # `show` put it there.
            return
        try:
            use(text)
        except (DataError, tr.TraitError) as error:
            self._say(str(error))
            self.show(self._accepted)
        else:
            self._say("")

    def _say(self, hint: str) -> None:
        if hint and self._hint is None:
            self._hint = lean.HTML().add_class("roc-typed-hint")
            self.children = (self.field, self._hint)
        if self._hint is not None:
            self._hint.value = hint and markup.problem(hint)


def with_typed_boxes(control: w.Widget) -> w.Widget:
    """Return a slider with a box for each of its numbers, and any other control as it is.

    A slider's own readout can be edited too, but it may show a number that was never used.
    """
    if not isinstance(control, w.IntSlider | w.FloatSlider | w.FloatRangeSlider):
        return control
    control.readout = False
    ends = ["from", "to"] if isinstance(control, w.FloatRangeSlider) else ["value"]
    boxes = [_box_for(control, place, end) for place, end in enumerate(ends)]
    return lean.Box([control, *boxes]).add_class("roc-slider-and-box")


def _box_for(slider: Any, place: int, end: str) -> TypedBox:
    """Return the box for a slider's value, or for one end of its range."""
    box = TypedBox(f"{slider.description}: {end}")
    box.add_class("roc-short")
    box.field.add_class("roc-unlabelled")
    is_range = isinstance(slider, w.FloatRangeSlider)

    def values() -> list[float]:
        return list(slider.value) if is_range else [slider.value]

    def show(_: Any = None) -> None:
        box.show(exact(round(values()[place], 10)))

    def use(text: str) -> None:
        ends = [slider.min, *values(), slider.max]
        least, most = (round(ends[k], 10) for k in (place, place + 2))
        wanted = f"a number from {exact(least)} to {exact(most)}"
        value = typed.number(text, wanted, lambda value: least <= value <= most)
        steps = round((value - slider.min) / slider.step)
        ends[place + 1] = round(slider.min + steps * slider.step, 10)
        slider.value = tuple(ends[1:-1]) if is_range else ends[1]
        show()

    show()
    slider.observe(show, "value")
    box.field.observe(lambda change: box.enter(change["new"], use), "value")
    return box
