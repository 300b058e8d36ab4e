"""The top of the screen: what the study is, and which curves to compare."""

from collections.abc import Callable
from functools import partial

import ipywidgets as w

from ...core.study.averages import is_average
from ...core.study.design import Design
from ...core.study.strata import fold_curves
from ...core.support import formatting as fmt
from ...topics.all_settings import Settings
from ...topics.common.account import compared_designs
from ...topics.framework.view import View
from ...topics.settings.groups import groupings
from .. import markup
from ..controls import box, button, html, set_visible
from ..setting_controls import setting_control
from ..study_controls import class_picker, direction, horizon_slider, whole_study
from .base import Panel

DRAWERS = {"data": "Open your file", "report": "Export", "code": "Python code"}

_PRODUCT = '<span class="roc-product">roc-widgets</span>'


def _who(design: Design) -> str:
    """The subjects by class. Where a subject has several rows, the Study's own count says more."""
    counts = design.counts
    if design.censoring:  # The classes stand beside the horizon.
        return fmt.counted(counts.n_subjects, "subject")
    if counts.n_readers or counts.n_subjects != counts.n_positive + counts.n_negative:
        return str(counts)
    return (
        f"{counts.n_positive:,} with the condition ({counts.positive_means}), "
        f"{counts.n_negative:,} without"
    )


class HeaderPanel(Panel):
    def __init__(self, settings: Settings, toggle: Callable[[str], None]) -> None:
        super().__init__(settings, "roc-header")
        self._title = html("roc-title")
        self._buttons = {k: button(label, partial(toggle, k)) for k, label in DRAWERS.items()}
        self._buttons["data"].add_class("roc-main")

        def control(name: str) -> w.Widget:
            return setting_control(self.controls, name, lambda: self.view)

        def marker(name: str) -> w.Box:
            way = direction(name, self.controls, settings).add_class("roc-unlabelled")
            return box("roc-group", control(name), way.add_class("roc-direction"))

        self._design, self._a, self._b = control("group"), marker("marker_a"), marker("marker_b")
        self._groups = box("roc-group", control("group_a"), control("group_b"))
        self._band = control("band").add_class("roc-band")
        self._class = box("roc-group")  # Filled for the first study that has classes.
        self._horizon = box("roc-row roc-horizon")  # Filled for the first study with follow-up.
        band = box("roc-group", self._band, control("confidence"))
        actions = box("roc-row roc-actions", *self._buttons.values(), control("study"))
        self.arrange(
            box("roc-row roc-top-row", self._title, actions),
            box(
                "roc-row roc-pickers",
                self._class,
                self._design,
                self._a,
                self._b,
                self._groups,
                band,
            ),
            self._horizon,
        )

    def mark_open(self, drawer: str | None, has_a_table: bool) -> None:
        for name, opener in self._buttons.items():
            (opener.add_class if name == drawer else opener.remove_class)("roc-open")
        data = self._buttons["data"]
        data.description = data.tooltip = "Your data" if has_a_table else DRAWERS["data"]
        (data.remove_class if has_a_table else data.add_class)("roc-main")

    def show(self, view: View) -> None:
        study, curves = self.settings.study, view.curves
        designs = view.once("designs", compared_designs, curves)
        facts = [f"{d.label}: {_who(d)}" if d.label else _who(d) for d in designs]
        if dropped := designs[0].n_dropped if len(designs) == 1 else study.n_dropped:
            facts.append(f"{dropped:,} left out")
        facts += [fmt.counted(len(folds), "fold")] if (folds := fold_curves(curves[0])) else []
        facts += ["weighted"] * designs[0].is_weighted_sample
        facts += [units.described] if (units := designs[0].units) and units.is_survey else []
        if len(curves) == 2:
            facts.append("paired" if view.paired else "independent samples")
        name = markup.tag("b", "", study.name or "Your data")
        self._title.value = f"{_PRODUCT}{name} {markup.tag('span', '', ' · '.join(facts))}"
        grouped = self.settings.group is not None
        self._a.children[0].description = "Marker" if grouped else "A"
        set_visible(self._design, bool(groupings(study)))
        set_visible(self._groups, grouped)
        set_visible(self._band, not is_average(curves[0]))
        if (has_classes := bool(whole_study(study).classes)) and not self._class.children:
            self._class.children = (class_picker(self.controls, self.settings),)
            self.controls.refresh()
        set_visible(self._class, has_classes)
        self._show_horizon(designs)
        set_visible(self._b, len(study.markers) > 1 and not grouped)

    def _show_horizon(self, designs: list[Design]) -> None:
        tallies = [
            f"{design.label}: " * bool(design.label) + design.at_the_horizon
            for design in designs
            if design.censoring
        ]
        if tallies and not self._horizon.children:
            self._horizon.children = (
                *horizon_slider(self.controls, self.settings),
                html("roc-at-risk"),
            )
            self.controls.refresh()
        if tallies:
            self._horizon.children[-1].value = markup.tag("span", "", " · ".join(tallies))
        set_visible(self._horizon, bool(tallies))
