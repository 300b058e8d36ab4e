"""The Compare tab: the whole area, a partial area, a Wieand window and the permutation test."""

import math
from functools import partial

import numpy as np

from ...core.inference.normal import Difference
from ...core.inference.results import remarks_of
from ...core.methods.area import WHOLE, AreaResult
from ...core.methods.wieand import WieandResult
from ...core.support import formatting as fmt
from ...report import sentences
from ...topics.plan import MAIN_RESULTS
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import html, set_visible
from .areas import model_controls
from .base import Panel, difference_stats, failures, outcome_html, section
from .resampled import ResampledBlock, permutation_controls

_WEIGHTS = [("even", "uniform"), ("peaked", "triangular"), ("midpoint", "point")]


class ComparePanel(Panel):
    needs = MAIN_RESULTS | {"parametric", "scan"}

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
        self._parametric, self._advice = html("roc-parametric"), html("roc-advice")
        self._test = ResampledBlock("E")
        self._sections["auc"].children += (self._numbers["auc"], self._parametric)
        self._sections["partial_auc"].children += (fpr, self._numbers["partial_auc"])
        self._sections["wieand"].children += (window, self._numbers["wieand"], self._advice)
        self._sections["venkatraman"].children += (self._test.widget,)
        self._summary = html("roc-summary")
        self.arrange(*self._sections.values(), self._summary)

    def show(self, view: View) -> None:
        whole = view.result("auc")
        # What the data or the whole area call for is said once, at the foot.
        general = whole.notes if whole else ()
        for name, numbers in self._numbers.items():
            shown = partial(comparison_html, view=view, window=name != "auc", said=general)
            numbers.value = outcome_html(view.outcomes.get(name), shown)
        self._advice.value = _advice(view)
        t = view.result("parametric")
        self._parametric.value = markup.tag("p", "roc-note", sentences.parametric(t)) if t else ""
        self._test.show(view.outcomes.get("venkatraman"), general)
        for name, block in self._sections.items():
            set_visible(block, name in view.outcomes)
        said = sentences.summary({name: view.result(name) for name in view.outcomes})
        self._summary.value = markup.sentence(*said) + markup.remarks([whole])


def _advice(view: View) -> str:
    scan, text = view.result("scan"), sentences.WHICH_P
    if scan is None:
        return failures(view, "scan") or markup.notes([text])
    ranges = [result.fpr for result in [view.result("partial_auc")] if result]
    ranges += [r.specificity for r in [view.result("wieand")] if r and r.uniform]
    if any(not np.allclose(scan.nearest(ends), ends, rtol=0, atol=1e-9) for ends in ranges):
        text += f" That is read at the nearest steps of {scan.step:g}."
    return markup.notes(
        [text, *(r.text for r in remarks_of(scan) if r.code == "coarse-ranks")], scan.warnings
    )


def _searched(result: Difference, view: View) -> str:
    outcome, pvalue = view.outcomes.get("scan"), sentences.searched(result, view.result("scan"))
    missing = "…" if outcome and outcome.state == "running" else "not scanned"
    return markup.stat(
        "p if searched", fmt.pvalue(pvalue) if pvalue else "", "" if pvalue else missing
    )


def comparison_html(
    result: AreaResult | Difference, view: View, window: bool, said: tuple[str, ...]
) -> str:
    return _numbers(result, view, window) + markup.remarks([result], but=said)


def _numbers(result: AreaResult | Difference, view: View, window: bool) -> str:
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
    numbers = difference_stats(result, view, decimals, *[_searched(result, view)] * window)
    if isinstance(result, WieandResult) and not math.isnan(result.h):
        point = (
            f"Sensitivity at specificity {result.specificity:.6g}; slope step h = {result.h:.3g}."
        )
        return numbers + markup.tag("p", "roc-note", point)
    return numbers
