"""How uncertain single points of a curve are (Campbell 1994, sections 3 and 4)."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from ...inference.diagnostics import FEW_FOR_STEEP_SLOPE, remark_on_clusters, remark_on_se
from ...inference.normal import critical_value, wald_interval
from ...inference.recipe import SMALL_SAMPLE, Inference, Inferred, Recipe, published, within
from ...inference.remarks import Remarks
from ...inference.results import Interval, Rows, TableResult
from ...study.curve import Curve, ranking_of
from ...study.two_by_two import FEW_IN_CELL, FN, FP, TN, TP, TwoByTwo
from ...support import formatting as fmt
from ...support.arrays import Floats
from ...support.errors import DataError
from ...support.options import check_choice, check_class_levels, check_number, check_probability
from ...support.randomness import Rng
from ..bands.kolmogorov import Side, kolmogorov_widths
from ..wieand import at_points, quantile_level, slope_step
from .lists import locate, with_limits

RectangleMethod = Literal["exact", "wald", "kolmogorov"]

_NAMES = {
    "exact": "Local rectangles from exact binomial limits",
    "wald": "Local rectangles from Wald limits",
    "kolmogorov": "Simultaneous Kolmogorov rectangles",
}


class Rectangles(TableResult):
    """`to_frame` has each cutoff's `fpr` and `tpr`, with `fpr_low`, `fpr_high` and so on."""

    confidence: float  # For both rates together.

    def _rows(self) -> Rows:
        return [("Curve", self.markers[0]), ("Joint confidence", fmt.percent(self.confidence))]


def confidence_rectangles(
    a: Curve,
    *,
    cutoffs: Any = "Data",
    method: RectangleMethod = "exact",
    confidence: float | tuple[float, float] = 0.95,
    side: Side = "two-sided",
    exact: bool = True,
) -> Rectangles:
    """Regions that hold a cutoff's true FPR and TPR together.

    "exact" (Clopper-Pearson) and "wald" hold for one cutoff that was chosen beforehand.
    "kolmogorov" holds for all cutoffs at once, and so also for one chosen from the data.

    Parameters
    ----------
    cutoffs : as for `cutoff_table`
    confidence : the joint level, or a pair of levels for the negatives and for the positives
    side : "lower" bounds only how bad the rates may be, and "upper" only how good
    exact : for "kolmogorov", False takes the large-sample half-widths

    >>> import roc_widgets as rw
    >>> curve = rw.datasets.testicular()["test_x"]
    >>> rw.confidence_rectangles(curve, cutoffs=5).to_frame()["fpr"].item()
    0.3
    """
    check_choice(method, "method", *_NAMES)
    check_choice(side, "side", "two-sided", "lower", "upper")
    levels = check_class_levels(confidence)
    remarks, ranking = Remarks(a), ranking_of(a)
    given, points = locate(a, cutoffs, remarks)
    cells = TwoByTwo(ranking, points)
    remark_on_clusters(remarks)
    if method == "exact":
        ranking.design.require_binomial("An exact binomial rectangle", "Use Wald rectangles.")
    widths = (
        kolmogorov_widths(ranking.design, levels, side, exact) if method == "kolmogorov" else ()
    )
    columns: dict[str, Any] = {"cutoff": with_limits(a, given)}
    for axis, (name, hits, misses) in enumerate([("fpr", FP, TN), ("tpr", TP, FN)]):
        share, trials = cells.proportion(hits, misses)
        tail = (1 - levels[axis]) / (2 if side == "two-sided" else 1)
        if widths:
            low, high = share - widths[axis], share + widths[axis]
        elif method == "exact":
            low = _exact_lower(cells.counts[hits], cells.counts[misses], tail)
            high = 1 - _exact_lower(cells.counts[misses], cells.counts[hits], tail)
        else:
            margin = critical_value(1 - 2 * tail) * np.sqrt(share * (1 - share) / trials)
            low, high = share - margin, share + margin
            if (np.minimum(share, 1 - share) * trials < FEW_IN_CELL).any():
                remarks.warn(
                    "small-cell",
                    f"A cell of the 2 × 2 table holds fewer than {FEW_IN_CELL} subjects, where a "
                    "Wald rectangle is too small. Without clusters, use the exact one.",
                )
        if side != "two-sided":  # Better is a lower FPR, but a higher TPR.
            open_below = (side == "lower") == (name == "fpr")
            low, high = (np.zeros_like(low), high) if open_below else (low, np.ones_like(high))
        columns |= {name: share, f"{name}_low": np.clip(low, 0.0, 1.0)}
        columns[f"{name}_high"] = np.clip(high, 0.0, 1.0)
    return Rectangles(
        _frame=pd.DataFrame(columns),
        confidence=levels[0] * levels[1],
        **remarks.issue(_NAMES[method]),
    )


def _exact_lower(hits: Floats, misses: Floats, tail: float) -> Floats:
    return np.where(hits > 0, betaincinv(np.maximum(hits, 1), misses + 1, tail), 0)


class SensitivityResult(Inferred):
    """The sensitivity at a specificity. `rule` is the cutoff that gives it in this sample."""

    estimate: float
    se: float
    ci: Interval
    specificity: float
    rule: str
    h: float
    confidence: float

    def _rows(self) -> Rows:
        return [
            (self.markers[0], f"{fmt.number(self.estimate, 4)} ({self.rule})"),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("Slope step h", f"{self.h:.4g}"),
        ]


def sensitivity_interval(
    a: Curve,
    *,
    specificity: float,
    h: float | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> SensitivityResult:
    """The sensitivity at a required specificity, allowing for the cutoff being estimated too.

    The asymptotic interval is Greenhouse and Mantel's, with the variance S(1 - S)/n +
    β² p(1 - p)/m. The curve's slope β is taken over specificities p ± h; `h`, `inference` and `rng`
    are as in `wieand_test`. Where scores tie at p, the small-sample interval holds both the
    estimate and the true polygon's height at p.

    >>> import roc_widgets as rw
    >>> result = rw.sensitivity_interval(rw.datasets.melanoma()["clinical"], specificity=0.8)
    >>> result.ci.low < result.estimate < result.ci.high
    True
    """
    if check_number(specificity, "The specificity") in (0, 1):
        raise DataError("Greenhouse and Mantel's interval needs a specificity between 0 and 1.")
    p = check_probability(specificity, "The specificity", 0.9)
    confidence = check_probability(confidence, "confidence")
    remarks, ranking = Remarks(a), ranking_of(a)
    recipe = Recipe(inference, rng, "" if h is None else "h")
    h = slope_step(p, h, remarks)
    parts = [at_points(ranking, {p: 1.0}, {p: h})]
    value, se = parts[0].estimate.value, parts[0].estimate.se
    remark_on_se(se, remarks)
    m, n = ranking.design.subject_sizes
    if min(min(value, 1 - value) * n, min(p, 1 - p) * m) < FEW_IN_CELL - 1e-9:
        remarks.warn(
            "small-cell",
            f"A class has fewer than {FEW_IN_CELL} subjects on one side of the cutoff, so "
            "Greenhouse and Mantel's large-sample interval may be too narrow.",
        )
    elif min(p, 1 - p) * m < FEW_FOR_STEEP_SLOPE - 1e-9 and se**2 > 2.5 * value * (1 - value) / n:
        remarks.warn(
            "steep-curve",
            "The curve is steep here, so the interval rests mostly on its slope, which few "
            "negatives show. It may be too narrow.",
        )
    ci, source = Interval(*np.clip(wald_interval(value, se, confidence), 0, 1).tolist()), ""
    inferred = published(ci)
    if recipe.is_small_sample(parts, remarks):
        ci = within(recipe.limits(parts).interval(confidence), 0, 1)
        inferred["inference"] = SMALL_SAMPLE
    else:
        source = " (Greenhouse and Mantel)"
    return SensitivityResult(
        estimate=value,
        se=se,
        ci=ci,
        specificity=p,
        rule=a.rule(quantile_level(ranking, p)),
        h=h,
        confidence=confidence,
        **inferred,
        **remarks.issue(f"Sensitivity at specificity {p:.6g}{source}"),
    )
