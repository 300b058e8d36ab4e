"""Controls linked both ways with the settings.

Data flows one way: a user's change is written to the settings, and every control is then set
from the settings. Nothing can loop, and a control never shows a value that was not accepted.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w

from ..core.support.formatting import exact
from ..topics.common import typed
from . import lean
from .browser.widgets import Checklist
from .typed_box import TypedBox, with_typed_boxes

Options = Sequence[tuple[str, Any]]


def box(css_class: str, *children: w.Widget) -> w.Box:
    """A container that style.css lays out."""
    return add_classes(lean.Box(children), css_class)


def add_classes(widget: w.DOMWidget, names: str) -> w.DOMWidget:
    for name in names.split():
        widget.add_class(name)
    return widget


def html(css_class: str, value: str = "") -> w.HTML:
    return add_classes(lean.HTML(value), css_class)


def set_visible(widget: w.DOMWidget, visible: bool) -> None:
    if widget.layout is None:  # A lean widget gets its Layout only now.
        widget.layout = w.Layout()
    widget.layout.display = None if visible else "none"


def button(label: str, clicked: Callable[[], None], tooltip: str = "") -> w.Button:
    made = lean.Button(description=label, tooltip=tooltip or label)
    made.on_click(lambda _: clicked())
    return made


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        rows = any(isinstance(item, tuple) for item in value)
        return ("; " if rows else " ").join(map(_written, value))
    return "" if value is None else exact(value)


class Controls:
    """Makes a panel's controls, and keeps them in step with the settings.

    A result can be drawn on one thread while a control moves on another. The move waits for the
    settings' lock, or it would be taken for a part of the refresh, and lost.
    """

    def __init__(self, settings: Any) -> None:
        self.settings = settings
        self._lock = settings._lock
        self._updates: list[Callable[[], None]] = []
        self._refreshing = False

    def refresh(self) -> None:
        with self._lock:
            if self._refreshing:
                return
            self._refreshing = True
            try:
                for update in self._updates:
                    update()
            finally:
                self._refreshing = False

    def bind(
        self, control: w.ValueWidget, update: Callable[[], None], write: Callable[[Any], None]
    ) -> Any:
        def changed(change: Any) -> None:
            with self._lock:
                ours = self._refreshing
            if not ours:  # Outside the lock, since the user's own observers run too.
                write(change["new"])

        control.observe(changed, "value")
        self._updates.append(update)
        return control

    def reveal(self, widget: w.DOMWidget, when: Callable[[], object]) -> Any:
        """Show a control only while the settings give it a use."""
        self._updates.append(lambda: set_visible(widget, bool(when())))
        return widget

    def _trait(self, name: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        settings = self.settings
        return lambda: getattr(settings, name), lambda value: setattr(settings, name, value)

    def picker(
        self,
        label: str,
        options: Callable[[], Options],
        read: Callable[[], Any],
        write: Callable[[Any], None],
        tooltip: str = "",
    ) -> w.Dropdown:
        """A dropdown whose options can change. It holds positions, so any value will do."""
        dropdown = lean.Dropdown(description=label, tooltip=tooltip or label)
        values: list[Any] = []

        def update() -> None:
            current = options()
            values[:] = [value for _, value in current]
            numbered = tuple((text, position) for position, (text, _) in enumerate(current))
            with dropdown.hold_sync():
                if dropdown.options != numbered:
                    dropdown.options = numbered
                dropdown.value = values.index(read()) if values and read() in values else None

        return self.bind(dropdown, update, lambda position: write(values[position]))

    def choice(
        self, label: str, trait: str, options: Callable[[], Options], tooltip: str = ""
    ) -> w.Dropdown:
        return self.picker(label, options, *self._trait(trait), tooltip)

    def presets(
        self, label: str, trait: str, values: Sequence[float], text: Callable[[Any], str]
    ) -> w.Dropdown:
        """A dropdown of usual values, which also lists one that was set from Python."""
        read, write = self._trait(trait)
        return self.picker(
            label, lambda: [(text(v), v) for v in sorted({*values, read()})], read, write
        )

    def field(self, control: w.ValueWidget, trait: str) -> Any:
        read, write = self._trait(trait)
        return self.bind(control, lambda: setattr(control, "value", read()), write)

    def slider(self, name: str) -> w.Widget:
        """A slider and a box, for a trait that has limits and is tagged with a label and a step."""
        trait = self.settings.traits()[name]
        label, step = trait.metadata["label"], trait.metadata["step"]
        kind = w.IntSlider if isinstance(step, int) else w.FloatSlider
        made = kind(description=label, min=trait.min, max=trait.max, step=step, tooltip=trait.help)
        read, write = self._trait(name)
        self.bind(made, lambda: setattr(made, "value", read()), lambda x: write(round(x, 9)))
        return with_typed_boxes(made)

    def typed(self, box: TypedBox, read: Callable[[], Any], use: Callable[[str], None]) -> TypedBox:
        """Link a box. `use` gets the typed text, and may refuse it with a DataError."""

        def update() -> None:
            box.show(_written(read()))

        def use_and_show(text: str) -> None:
            use(text)
            self.refresh()  # "10%" becomes 0.1, even where that changes no setting.

        self.bind(box.field, update, lambda text: box.enter(text, use_and_show))
        return box

    def text(
        self, label: str, trait: str, parse: Callable[[str], Any], placeholder: str = ""
    ) -> TypedBox:
        """Return a box for a setting, whose value is what `parse` makes of the text."""
        read, write = self._trait(trait)
        return self.typed(TypedBox(label, placeholder), read, lambda text: write(parse(text)))

    def checklist(
        self,
        label: str,
        choices: Callable[[], Sequence[Any]],
        ticked: Callable[[Any], bool],
        write: Callable[[list[Any]], None],
        fewest: int = 0,
        text: Callable[[Any], str] = exact,
    ) -> w.Widget:
        ticks = Checklist(label=label, fewest=fewest).add_class("roc-checklist")

        def update() -> None:
            current = choices()
            with ticks.hold_sync():
                ticks.options = [text(name) for name in current]
                ticks.value = [i for i, name in enumerate(current) if ticked(name)]

        return self.bind(ticks, update, lambda positions: write([choices()[i] for i in positions]))

    def range(self, label: str, trait: str, low: float, high: float, step: float) -> w.Box:
        """A slider, and a box for typing each end."""
        given, write = self._trait(trait)

        def read() -> Any:
            return given() or (low, high)

        slider = lean.FloatRangeSlider(
            description=label, min=low, max=high, step=step, readout=False
        )

        def nearest() -> tuple[float, ...]:
            ends = [min(max(end, low), high) if math.isfinite(end) else 0 for end in read()]
            return tuple(sorted(round(round(end / step) * step, 10) for end in ends))

        # A browser sends back every range that it is given, perhaps after a newer one was set. So
        # until the user moves the slider elsewhere, each place means what it was given for.
        meant: dict[tuple[float, ...], Any] = {}

        def place() -> None:
            slider.value = at = nearest()
            meant[at] = given()

        def slid(ends: tuple[float, float]) -> None:
            if (moved := tuple(round(end, 10) for end in ends)) in meant:
                write(meant[moved])
                return
            meant.clear()
            # An end that did not move keeps the digits that were typed for it.
            kept = zip(sorted(read()), nearest(), moved, strict=True)
            write(
                tuple(old if new == at and abs(old - at) < step else new for old, at, new in kept)
            )

        def typed_end(end: int, name: str) -> TypedBox:
            def use(text: str) -> None:
                value = typed.number(text, "a number, such as 0.1 or 10%")
                write((read()[0], value) if end else (value, read()[1]))

            made = TypedBox(name, tooltip=f"{label} {name}").add_class("roc-short")
            return self.typed(made, lambda: read()[end], use)

        self.bind(slider, place, slid)
        return box("roc-range", slider, typed_end(0, "from"), typed_end(1, "to"))
