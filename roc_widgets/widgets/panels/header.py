"""The top of the screen: what the study is, and which curves to compare."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import ipywidgets as w

from ... import datasets
from ...core.study.study import Study
from ...core.support import formatting as fmt
from ...topics.account import compared_designs
from ...topics.groups import groupings
from ...topics.selection import chosen_groups
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import Options, box, button, html, set_visible
from ..setting_controls import setting_control
from .base import Panel

_EXAMPLES = datasets._BY_TITLE
DRAWERS = {"data": "Data", "report": "Report", "code": "Python code"}
_DIRECTIONS = [("higher is positive", "higher"), ("lower is positive", "lower")]


class HeaderPanel(Panel):
    def __init__(
        self,
        settings: Settings,
        stop: Callable[[], None],
        resume: Callable[[], None],
        toggle: Callable[[str], None],
    ) -> None:
        super().__init__(settings, "roc-header")
        controls = self.controls
        self._own: Study | None = None  # The user's study stays on offer beside the examples.
        self._title = html("roc-title")
        self._stop = button("Stop", stop, "Stop the resampling")
        self._resume = button("Run again", resume, "Run what was stopped")
        self._buttons = {k: button(label, partial(toggle, k)) for k, label in DRAWERS.items()}
        example = controls.picker("Study", self._studies, self._current_study, self._open)
        self._design = controls.picker(
            "Compare", self._designs, lambda: settings.group, partial(setattr, settings, "group")
        )
        self._marker_a = self._marker_picker("A", "marker_a", "marker_b")
        self._direction_b = self._direction_picker("marker_b", "Direction of B")
        self._b = box(
            "roc-group", self._marker_picker("B", "marker_b", "marker_a"), self._direction_b
        )
        self._groups = box("roc-group", self._group_picker(0), self._group_picker(1))
        self.arrange(
            box(
                "roc-row",
                self._title,
                self._stop,
                self._resume,
                example.add_class("roc-example"),
                box("roc-group", *self._buttons.values()),
            ),
            box(
                "roc-row roc-pickers",
                self._design,
                box(
                    "roc-group",
                    self._marker_a,
                    self._direction_picker("marker_a", "Direction of A"),
                ),
                self._b,
                self._groups,
                box(
                    "roc-group",
                    setting_control(controls, "band", lambda: self.view).add_class("roc-band"),
                    setting_control(controls, "confidence", lambda: self.view),
                ),
            ),
        )

    def mark_open(self, drawer: str | None) -> None:
        for name, opener in self._buttons.items():
            opener.button_style = "primary" if name == drawer else ""

    def _designs(self) -> Options:
        paired = "two markers" if len(self.settings.study.markers) > 1 else "no groups"
        return [(paired, None), *((f"groups by {k}", k) for k in groupings(self.settings.study))]

    def _group_picker(self, side: int) -> w.Dropdown:
        settings = self.settings

        def options() -> Options:
            values = groupings(settings.study).get(settings.group, [])
            return [(fmt.exact(value), value) for value in values]

        def pick(value: Any) -> None:
            pair = list(chosen_groups(settings))
            if value == pair[1 - side]:  # Picking the other side's group swaps the two.
                pair.reverse()
            pair[side] = value
            with settings.hold_trait_notifications():
                settings.group_a, settings.group_b = pair

        label = f"Group {'AB'[side]}"
        return self.controls.picker(label, options, lambda: chosen_groups(settings)[side], pick)

    def _current_study(self) -> str | Study:
        study: Study = self.settings.study
        return study.name if study.name in _EXAMPLES and study is not self._own else study

    def _studies(self) -> Options:
        study = self.settings.study
        if self.memo.changed("study", study) and not datasets._example(study):
            self._own = study
        own = [(self._own.name or "Your data", self._own)] if self._own else []
        return [*own, *((name, name) for name in _EXAMPLES)]

    def _open(self, choice: str | Study) -> None:
        self.settings.study = _EXAMPLES[choice]() if isinstance(choice, str) else choice

    def _marker_picker(self, label: str, trait: str, other: str) -> w.Dropdown:
        settings = self.settings

        def options() -> Options:
            markers: Options = [(str(marker), marker) for marker in settings.study.markers]
            return [*markers, ("(none)", None)] if trait == "marker_b" else markers

        def pick(marker: Hashable) -> None:
            previous = getattr(settings, trait)
            with settings.hold_trait_notifications():
                # Picking the other side's marker swaps the two.
                if marker == getattr(settings, other) and previous is not None:
                    setattr(settings, other, previous)
                setattr(settings, trait, marker)

        picker = self.controls.picker(
            label, options, lambda: getattr(settings, trait), pick, f"Marker {label}"
        )
        return picker.add_class(f"roc-{trait.replace('_', '-')}")

    def _direction_picker(self, trait: str, label: str) -> w.Dropdown:
        settings = self.settings

        def read() -> str:
            marker = getattr(settings, trait)
            if marker is None:
                return "higher"
            return str(settings.directions.get(marker, settings.study[marker].direction))

        def write(direction: str) -> None:
            settings.directions = settings.directions | {getattr(settings, trait): direction}

        picker = self.controls.picker(label, lambda: _DIRECTIONS, read, write)
        return picker.add_class("roc-direction").add_class("roc-unlabelled")

    def show(self, view: View) -> None:
        study, curves = self.settings.study, view.curves
        designs = view.once("designs", compared_designs, curves)
        facts = [f"{d.label}: {d.counts}" if d.label else str(d.counts) for d in designs]
        if dropped := designs[0].n_dropped if len(designs) == 1 else study.n_dropped:
            facts.append(f"{dropped:,} left out")
        if len(curves) == 2:
            facts.append("paired" if view.paired else "independent samples")
        name = markup.tag("b", "", study.name or "Your data")
        self._title.value = f"{name} {markup.tag('span', '', ' · '.join(facts))}"
        states = {outcome.state for outcome in view.outcomes.values()}
        set_visible(self._stop, "running" in states)
        set_visible(self._resume, "stopped" in states and "running" not in states)
        grouped = self.settings.group is not None
        self._marker_a.description = "Marker" if grouped else "A"
        set_visible(self._design, bool(groupings(study)))
        set_visible(self._groups, grouped)
        set_visible(self._b, len(study.markers) > 1 and not grouped)
        set_visible(self._direction_b, len(curves) == 2)
