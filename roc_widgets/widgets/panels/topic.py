"""Any topic as a live panel. Its widgets are made once, and each view then changes their values."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w

from ...topics.charts import (
    Bounded,
    Curves,
    Distributions,
    Forest,
    Histogram,
    Ribbon,
    Share,
    SignedArea,
    Windows,
)
from ...topics.settings import Settings
from ...topics.topic import Blocks, Button, Chart, Control, Group, Heading, Part, Stepper, Topic
from ...topics.view import View
from .. import markup
from ..controls import add_classes, box, button, html, set_visible
from ..figures.bounded import BoundedFigure
from ..figures.forest import ForestFigure
from ..figures.histogram import HistogramFigure, ProgressBar
from ..figures.roc import RocFigure
from ..figures.scores import ScoresFigure
from ..figures.signed_area import SignedAreaFigure
from ..figures.windows import RibbonFigure, WindowMap
from ..setting_controls import setting_control
from .base import Panel, heading

_FIGURES: dict[type, Any] = {
    Bounded: BoundedFigure,
    Curves: RocFigure,
    Distributions: ScoresFigure,
    Forest: ForestFigure,
    Histogram: HistogramFigure,
    Ribbon: RibbonFigure,
    Share: ProgressBar,
    SignedArea: SignedAreaFigure,
    Windows: WindowMap,
}

Update = Callable[[], None]


class TopicPanel(Panel):
    def __init__(self, settings: Settings, topic: Topic) -> None:
        super().__init__(settings, topic.css)
        widgets, self._show = self._build(topic.layout)
        self.arrange(*widgets)

    def show(self, view: View) -> None:
        self._show()

    def _build(self, parts: Sequence[Part]) -> tuple[list[w.Widget], Update]:
        """The widgets, and what brings them up to date. What is hidden is not worked out."""
        shown = [part for part in parts if getattr(part, "only", None) != "report"]
        built = [(getattr(part, "when", None), *self._part(part)) for part in shown]

        def update() -> None:
            for when, widget, update_one in built:
                if visible := when is None or bool(when(self.view)):
                    update_one()
                if when:
                    set_visible(widget, visible)

        return [widget for _, widget, _ in built], update

    def _part(self, part: Part) -> tuple[w.Widget, Update]:
        match part:
            case Group():
                children, update = self._build(part.parts)
                return box(part.css, *children), update
            case Heading():
                return heading(part.title, part.hint), lambda: None
            case Blocks():
                return self._blocks(part)
            case Chart():
                return self._chart(part)
            case Button():
                made = button(part.label, lambda: part.pressed(self.view))
                enabled = part.enabled or bool
                return made, lambda: setattr(made, "disabled", not enabled(self.view))
            case Stepper():
                return self._stepper(part), lambda: None
        control = Control(part) if isinstance(part, str) else part
        widget = setting_control(self.controls, control.setting, lambda: self.view)
        if hint := control.placeholder:
            return add_classes(widget, control.css), lambda: setattr(
                widget, "placeholder", hint(self.view)
            )
        return add_classes(widget, control.css), lambda: None

    def _blocks(self, part: Blocks) -> tuple[w.Widget, Update]:
        text = html(part.css)

        def update() -> None:
            if self.memo.changed(id(text), blocks := list(part.make(self.view))):
                text.value = "".join(map(markup.block, blocks))

        return text, update

    def _chart(self, part: Chart) -> tuple[w.Widget, Update]:
        def with_view(moved: Callable[..., None]) -> Callable[..., None]:
            return lambda *where: moved(self.view, *where)

        figure = _FIGURES[part.kind](*map(with_view, part.moved))
        return figure.widget, lambda: figure.show(part.make(self.view))

    def _stepper(self, part: Stepper) -> w.Widget:
        slider = w.IntSlider(description=part.label, readout=False).add_class(part.css)

        def place() -> None:
            position, last = part.place(self.view)
            with slider.hold_sync():
                slider.max, slider.min = max(last, 2), 1
                slider.value = position

        return self.controls.bind(slider, place, lambda position: part.moved(self.view, position))
