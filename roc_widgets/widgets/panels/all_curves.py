"""The All curves tab: one test over three or more areas, and every pair."""

from ...core.inference.results import TableResult
from ...core.methods.contrasts import ContrastResult
from ...core.support import formatting as fmt
from ...report import sentences, tables
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import html
from .areas import area_controls
from .base import Panel, outcome_html, section


class AllCurvesPanel(Panel):
    needs = frozenset({"contrast", "pairs"})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-all-curves")
        weights = self.controls.text("Contrast", "contrast", "all equal, or 1 -1 0; 0 1 -1")
        test = section("roc-contrast", "All at once", "χ² test", weights.add_class("roc-wide"))
        pairs = section("roc-pairs", "Every pair", "Holm's p allows for the number of pairs")
        self._test, self._pairs = html("roc-numbers"), html("roc-numbers")
        test.children += (self._test,)
        pairs.children += (self._pairs,)
        self._summary = html("roc-summary")
        self.arrange(area_controls(self.controls, settings), test, pairs, self._summary)

    def show(self, view: View) -> None:
        test, pairs = view.result("contrast"), view.result("pairs")
        self._test.value = outcome_html(view.outcomes.get("contrast"), _contrast)
        if self.memo.changed("pairs", view.outcomes.get("pairs")):
            self._pairs.value = outcome_html(view.outcomes.get("pairs"), self._table)
        said = [sentences.contrast_sentence(test, self.settings.confidence)] if test else []
        self._summary.value = markup.sentence(*said) + markup.remarks([test, pairs])

    def _table(self, pairs: TableResult) -> str:
        return markup.table(*tables.pairs_table(pairs, self.settings.confidence))


def _contrast(result: ContrastResult) -> str:
    rows = [["Area", *(fmt.number(area, 4) for area in result.areas), ""]]
    if not result.all_equal:
        contrasts = zip(result.contrast, result.estimate, result.se, strict=True)
        rows += [
            [
                "Weights",
                *(f"{x:g}".replace("-", "−") for x in weights),
                f"{fmt.number(value, 4)} (SE {fmt.number(se, 4)})",
            ]
            for weights, value, se in contrasts
        ]
    return markup.table(["", *result.markers, ""], rows) + markup.stats(
        markup.stat("χ²", fmt.number(result.statistic)),
        markup.stat("Curves", str(len(result.markers))),
        markup.stat("Degrees of freedom", str(result.df)),
        markup.stat("p", fmt.pvalue(result.pvalue)),
    )
