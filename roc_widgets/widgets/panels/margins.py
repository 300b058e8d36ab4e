"""The Margins tab: equivalence and non-inferiority, and each area against chance."""

from ...core.methods.area import WHOLE
from ...core.methods.margins import MarginResult
from ...core.support import formatting as fmt
from ...report import sentences, tables
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import html
from ..figures.margins import MarginFigure
from .areas import area_controls
from .base import Panel, failures, section

_STEP = 0.001


class MarginsPanel(Panel):
    needs = frozenset({"equivalence", "noninferiority", "chance_a", "chance_b"})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-margins")
        controls = self.controls
        alpha = controls.presets("α", "alpha", (0.01, 0.025, 0.05, 0.1), "{:g}".format)
        tests = section(
            "roc-margin-tests", "Close enough?", "set the bounds before you look", alpha
        )
        bounds = controls.range("Bounds", "bounds", (-0.3, 0.3), _STEP).add_class("roc-bounds")
        self._figure = MarginFigure(self._dragged)
        self._tests, self._chance = html("roc-numbers"), html("roc-numbers")
        tests.children += (bounds, self._figure.widget, self._tests)
        chance = section("roc-chance", "Better than chance?", "one-sided")
        chance.children += (self._chance,)
        self._summary = html("roc-summary")
        self.arrange(area_controls(controls, settings), tests, chance, self._summary)

    def _dragged(self, end: int, value: float) -> None:
        """A bound stays on its own side of 0."""
        low, high = self.settings.bounds
        value = round(value, 3)
        self.settings.bounds = (low, max(value, _STEP)) if end else (min(value, -_STEP), high)

    def show(self, view: View) -> None:
        both, one = view.result("equivalence"), view.result("noninferiority")
        self._figure.show(both, self.settings.bounds)
        tests = [test for test in (both, one) if test]
        self._tests.value = (
            (_difference(both) if both else "")
            + (markup.table(*tables.margins_table(tests)) if tests else "")
            + (failures(view, "equivalence") or failures(view, "noninferiority"))
        )
        areas = [area for side in "ab" if (area := view.result(f"chance_{side}"))]
        self._chance.value = markup.table(
            ["", f"Area ({fmt.percent(self.settings.confidence)} interval)", "Chance", "z", "p"],
            [
                [
                    area.markers[0],
                    fmt.estimate(area.estimate, area.ci, 4),
                    fmt.number(area.chance, 4),
                    fmt.number(area.statistic, 2),
                    fmt.pvalue(area.pvalue),
                ]
                for area in areas
            ],
        ) * bool(areas)
        said = map(sentences.margin_sentence, tests)
        self._summary.value = markup.sentence(*said) + markup.remarks([both, one])


def _difference(result: MarginResult) -> str:
    a, b = result.markers
    decimals = 3 if result.fpr == WHOLE else 4
    return markup.stats(
        markup.stat(f"{a} − {b}", fmt.number(result.estimate, decimals)),
        markup.stat("Standard error", fmt.number(result.se, decimals)),
        markup.stat(f"{b} relative to {a}", fmt.signed_percent(result.percent_difference)),
    )
