"""The Compare tab: the whole area, a partial area, a Wieand window and the permutation test."""

import math

from ...analysis.plan import MAIN_RESULTS
from ...analysis.settings import Settings
from ...core import formatting as fmt
from ...core.area import WHOLE, AreaResult
from ...core.normal import Difference
from ...core.wieand import WieandResult
from ...report import sentences
from .. import markup
from ..controls import html, set_visible
from ..view import View
from .areas import model_controls
from .base import Panel, difference_stats, outcome_html, section
from .resampled import ResampledBlock, permutation_controls

_WEIGHTS = [("even", "uniform"), ("peaked", "triangular"), ("midpoint", "point")]


class ComparePanel(Panel):
    needs = MAIN_RESULTS | {"parametric"}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-results")
        controls = self.controls
        fpr = controls.range("FPR", "fpr_range").add_class("roc-fpr-range")
        window = controls.range("Specificity", "specificity_window").add_class("roc-wieand-window")
        weight = controls.choice("Weight", "wieand_weight", _WEIGHTS, "How the window is weighted")
        self._sections = {
            "auc": section(
                "roc-auc",
                "Whole area",
                "mean sensitivity over all FPRs",
                model_controls(controls, settings),
            ),
            "partial_auc": section("roc-partial-auc", "Partial area", "within the shaded range"),
            "wieand": section(
                "roc-wieand", "Wieand window", "mean sensitivity in the window", weight
            ),
            "venkatraman": section(
                "roc-venkatraman",
                "Permutation test",
                "of whole curves",
                *permutation_controls(controls),
            ),
        }
        self._numbers = {name: html("roc-numbers") for name in ("auc", "partial_auc", "wieand")}
        self._parametric = html("roc-parametric")
        self._test = ResampledBlock("E")
        self._sections["auc"].children += (self._numbers["auc"], self._parametric)
        self._sections["partial_auc"].children += (fpr, self._numbers["partial_auc"])
        self._sections["wieand"].children += (window, self._numbers["wieand"])
        self._sections["venkatraman"].children += (self._test.widget,)
        self._summary = html("roc-summary")
        self.arrange(*self._sections.values(), self._summary)

    def show(self, view: View) -> None:
        whole = view.result("auc")
        # What the data or the whole area call for is said once, at the foot.
        general = whole.notes if whole else ()
        for name, numbers in self._numbers.items():
            numbers.value = outcome_html(
                view.outcomes.get(name),
                lambda result: _stats(result, view) + markup.remarks([result], but=general),
            )
        t = view.result("parametric")
        self._parametric.value = markup.tag("p", "roc-note", sentences.parametric(t)) if t else ""
        self._test.show(view.outcomes.get("venkatraman"), general)
        for name, block in self._sections.items():
            set_visible(block, name in view.outcomes)
        said = sentences.summary({name: view.result(name) for name in view.outcomes})
        self._summary.value = markup.sentence(*said) + markup.remarks([whole])


def _stats(result: AreaResult | Difference, view: View) -> str:
    decimals = 3 if getattr(result, "fpr", WHOLE) == WHOLE else 4
    if isinstance(result, AreaResult):
        return markup.stats(
            markup.stat("Chance", fmt.number(result.chance, decimals)),
            markup.stat("Standardized", fmt.number(result.standardized)),
            markup.stat(
                result.markers[0],
                fmt.number(result.estimate, decimals),
                f"({fmt.interval(result.ci, decimals)})",
            ),
            markup.stat("p, one-sided", fmt.pvalue(result.pvalue)),
        )
    numbers = difference_stats(result, view, decimals)
    if isinstance(result, WieandResult) and not math.isnan(result.h):
        point = (
            f"Sensitivity at specificity {result.specificity:.6g}; slope step h = {result.h:.3g}."
        )
        return numbers + markup.tag("p", "roc-note", point)
    return numbers
