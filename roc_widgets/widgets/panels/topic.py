"""Any topic as a live panel. Its widgets are made once, and each view then changes their values."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w

from ...topics.all_settings import Settings
from ...topics.framework.charts import (
    Curves,
    Ranks,
    Share,
)
from ...topics.framework.plot import Plot
from ...topics.framework.topic import (
    Blocks,
    Button,
    Chart,
    Control,
    Disclosure,
    Group,
    Heading,
    Include,
    Part,
    Stepper,
    Topic,
)
from ...topics.framework.view import View
from ...topics.plan import TOPICS
from .. import markup
from ..browser import widgets
from ..controls import add_classes, box, button, html, set_visible
from ..figures.plot import PlotFigure
from ..figures.progress import ProgressBar
from ..figures.ranked import RanksTable
from ..figures.roc import RocFigure
from ..setting_controls import setting_control
from .base import Panel, heading

_FIGURES: dict[type, Any] = {
    Curves: RocFigure,
    Plot: PlotFigure,
    Ranks: RanksTable,
    Share: ProgressBar,
}

Update = Callable[[], None]


class TopicPanel(Panel):
    def __init__(self, settings: Settings, topic: Topic) -> None:
        super().__init__(settings, topic.css)
        made, self._show = self._build(topic.layout)
        self.arrange(*made)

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
            case Group() if part.when:
                return self._group_on_demand(part)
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
                return self._button(part)
            case Include():
                return self._include(part)
            case Disclosure():
                opener = widgets.Disclosure(description=part.label).add_class("roc-disclosure")
                self.controls.bind(
                    opener,
                    lambda: setattr(opener, "value", bool(part.opened(self.view))),
                    lambda opened: part.toggled(self.view, opened),
                )
                return opener, lambda: None
            case Stepper():
                return self._stepper(part), lambda: None
        control = Control(part) if isinstance(part, str) else part
        widget = setting_control(self.controls, control.setting, lambda: self.view)
        if hint := control.placeholder:
            return add_classes(widget, control.css), lambda: setattr(
                widget, "placeholder", hint(self.view)
            )
        return add_classes(widget, control.css), lambda: None

    def _button(self, part: Button) -> tuple[w.Widget, Update]:
        made = button("…", lambda: part.pressed(self.view))

        def update() -> None:
            label = part.label if isinstance(part.label, str) else part.label(self.view)
            made.description = made.tooltip = label
            made.disabled = not (part.enabled or bool)(self.view)

        return made, update

    def _group_on_demand(self, part: Group) -> tuple[w.Widget, Update]:
        """It is built when it first shows."""
        holder = box(part.css)
        built: list[tuple[list[w.Widget], Update]] = []

        def update() -> None:
            if not built:
                built.append(self._build(part.parts))
                self.controls.refresh()
            children, update_children = built[0]
            update_children()
            holder.children = children

        return holder, update

    def _include(self, part: Include) -> tuple[w.Widget, Update]:
        """It is built when it first shows."""
        holder = box("roc-stack")
        built: list[TopicPanel] = []

        def update() -> None:
            if not built:
                built.append(TopicPanel(self.settings, TOPICS[part.topic]))
            built[0].update(self.view)
            holder.children = (built[0].widget,)

        return holder, update

    def _blocks(self, part: Blocks) -> tuple[w.Widget, Update]:
        text = html(part.css)

        def update() -> None:
            if self.memo.changed(id(text), blocks := list(part.make(self.view))):
                text.value = "".join(map(markup.block, blocks))

        return text, update

    def _chart(self, part: Chart) -> tuple[w.Widget, Update]:
        def with_view(moved: Callable[..., None]) -> Callable[..., None]:
            return lambda *where: moved(self.view, *where)

        holder = box("roc-holder")
        built: list[Any] = []

        def update() -> None:
            if not built:
                built.append(_FIGURES[part.kind](*map(with_view, part.moved)))
            figure = built[0]
            figure.show(part.make(self.view))
            legend = getattr(figure, "legend", None)
            holder.children = (figure.widget, legend) if legend else (figure.widget,)

        return holder, update

    def _stepper(self, part: Stepper) -> w.Widget:
        slider = w.IntSlider(description=part.label, min=1, readout=False).add_class(part.css)

        def place() -> None:
            position, last = part.place(self.view)
            # In one message the value could come first. The browser would clamp it to the old
            # range and send it back, as if the user had moved it.
            slider.max = max(last, 2)
            slider.value = position

        return self.controls.bind(slider, place, lambda position: part.moved(self.view, position))
