"""The calls behind the Cutoffs tab."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core.inference.remarks import Remarks
from ..core.methods.cutoffs.lists import locate
from ..core.methods.cutoffs.regions import confidence_rectangles, sensitivity_interval
from ..core.methods.cutoffs.table import best_cutoffs, cost_ratios, cutoff_table, rates
from ..core.study.curve import Curve, design_of
from ..core.support.errors import DataError, quietly
from .calls import Call, call, or_refusal
from .settings import Settings

PAGE_ROWS = 10


def rate_options(s: Settings) -> dict[str, Any]:
    costs = {"cost_ratio": s.cost_ratio} if s.costs is None else {"costs": dict(s.costs)}
    return {"prevalence": s.prevalence, "confidence": s.confidence, **costs}


def best_call(s: Settings, curve: Curve) -> Call:
    goal: dict[str, Any] = {"by": s.cutoff_criterion}
    if s.cutoff_criterion in ("sensitivity", "specificity"):
        goal = {s.cutoff_criterion: s.required_rate}
    return call(best_cutoffs, curve, **goal, **rate_options(s))


def cutoff_calls(s: Settings, curve: Curve) -> dict[str, Call]:
    best, options = best_call(s, curve), rate_options(s)
    cutoff = _leading(best, curve) if s.cutoff is None else s.cutoff
    # Exact and Kolmogorov limits would only refuse clusters.
    method = "wald" if design_of(curve).clustered else s.rectangle
    level = (method == "kolmogorov" and s.class_confidence) or s.confidence
    return {
        "best_cutoffs": best,
        "cutoff": call(cutoff_table, curve, cutoffs=(cutoff,), **options),
        "rectangle": call(
            confidence_rectangles, curve, cutoffs=(cutoff,), method=method, confidence=level
        ),
        "greenhouse_mantel": or_refusal(lambda: _at_its_specificity(curve, cutoff, s.confidence)),
        "cutoff_page": call(table_page, curve, s.cutoff_list, s.cutoff_page, cutoff, **options),
    }


def _leading(best: Call, curve: Curve) -> Any:
    """The first best cutoff; Youden's while the criterion cannot be met as it is set."""
    with quietly():
        try:
            return best.run().cutoffs[0]
        except DataError:
            return best_cutoffs(curve).cutoffs[0]


def point_of(curve: Curve, cutoff: Any) -> int:
    return int(locate(curve, [cutoff], Remarks(curve))[1][0])


def _at_its_specificity(curve: Curve, cutoff: Any, confidence: float) -> Call:
    specificity = 1 - float(curve.fpr[point_of(curve, cutoff)])
    return call(sensitivity_interval, curve, specificity=specificity, confidence=confidence)


@dataclass(frozen=True, eq=False)
class Page:
    rows: pd.DataFrame
    number: int
    total_rows: int
    warnings: tuple[str, ...]


def table_page(
    curve: Curve,
    cutoffs: Any,
    number: int | None,
    near: Any,
    *,
    prevalence: float | None,
    confidence: float,
    cost_ratio: Any = None,
    costs: Any = None,
) -> Page:
    """A few rows of `cutoff_table`, and only those computed. By default, the page with `near`."""
    remarks = Remarks(curve)
    given, points = locate(curve, cutoffs, remarks)
    if number is None:
        number = int(np.argmin(np.abs(points - point_of(curve, near)))) // PAGE_ROWS
    number = min(number, (len(points) - 1) // PAGE_ROWS)
    shown = slice(number * PAGE_ROWS, (number + 1) * PAGE_ROWS)
    ratios = cost_ratios(cost_ratio, costs)
    rows = rates(curve, given[shown], points[shown], prevalence, ratios, confidence, remarks)
    return Page(rows.set_axis(points[shown]), number, len(points), remarks.issue("")["warnings"])
