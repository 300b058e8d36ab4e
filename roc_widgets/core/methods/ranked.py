"""Which of many markers is best? Each against chance, allowing for their number."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincc, stdtr

from ..inference.diagnostics import remark_on_se
from ..inference.normal import z_pvalue, z_score
from ..inference.recipe import SMALL_SAMPLE, Inference, Recipe, within
from ..inference.remarks import Remarks
from ..inference.results import Rows, TableResult, common_fields
from ..inference.small_sample import degrees_of_freedom
from ..models.empirical import chance_variance
from ..models.estimate import Estimate
from ..models.weights import Window
from ..resampling.allowances import inflation
from ..study.curve import Curve, Ranking, curve_list, design_of
from ..support import formatting as fmt
from ..support.arrays import Floats
from ..support.options import check_probability
from ..support.progress import Progress, advance
from ..support.randomness import Rng
from ..support.remark import Remark
from .area import WHOLE, AreaKind, area_interval
from .contrasts import holm

_MOST_SAID = 10  # Remarks of one kind.


class RankedMarkers(TableResult):
    """The `Result` of `rank_markers`.

    Its table has a row for each marker, the furthest from chance first: ``marker``, ``estimate``,
    ``ci_low``, ``ci_high``, ``pvalue``, ``pvalue_holm``, ``qvalue``, ``n_positive`` and
    ``n_negative``.

    Attributes
    ----------
    fpr : (float, float)
        The range of the areas.
    chance : float
        The area under the diagonal over that range.
    confidence : float
        The level of each interval.
    inference : str
        "small-sample" if any marker's interval is, and otherwise "asymptotic".

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.rank_markers(rw.datasets.assays()).chance  # Simulated.
    0.5
    """

    fpr: tuple[float, float]
    chance: float
    confidence: float
    inference: str
    _places: tuple[int, ...]  # Of each row's curve among those that were given.

    def _rows(self) -> Rows:
        return [("Markers", f"{len(self.markers):,}")]

    def _table(self) -> Rows:
        return [*self._rows(), ("Data", "; ".join(map(str, self.samples)))]


def rank_markers(
    study: Iterable[Any],
    *,
    fpr: tuple[float, float] = WHOLE,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
    progress: Progress | None = None,
) -> RankedMarkers:
    """Rank many markers by their area, and test each against chance.

    Parameters
    ----------
    study : Study or list of Curve
        The markers. Each keeps its own rows.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    confidence : float, default 0.95
        The level of each interval, which does not allow for the number of markers.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        For the intervals, as in `auc`. "asymptotic" is much the quickest for a small study.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.
    progress : callable, optional
        Called with (done, total) as the markers are worked out; False stops it.

    Returns
    -------
    RankedMarkers
        ``to_frame()`` is the table, in order of distance from chance.

    Notes
    -----
    An area under chance is shown as it is; reverse that marker with ``direction``. The p-value is
    two-sided. Adjusting for many markers needs the far tail, where DeLong's z is too bold, so it is
    the larger of two: Student's t with the area's own standard error, and z with the standard
    error that the area has if the classes do not differ, allowing for a partial area's skew.
    ``pvalue_holm`` limits the chance of any
    false finding [1]_, and ``qvalue`` their expected share [2]_.

    The best of many areas flatters itself. Confirm it on new subjects.

    References
    ----------
    .. [1] Holm S. A simple sequentially rejective multiple test procedure. Scandinavian Journal of
       Statistics 1979;6:65-70.
    .. [2] Benjamini Y, Hochberg Y. Controlling the false discovery rate: a practical and powerful
       approach to multiple testing. Journal of the Royal Statistical Society B 1995;57:289-300.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.rank_markers(rw.datasets.assays()).to_frame()  # Simulated.
    >>> table["marker"].tolist()
    ['alpha', 'beta', 'gamma']
    """
    curves, kind = curve_list(study, 1), AreaKind(fpr)
    confidence, rows = check_probability(confidence, "confidence"), []
    said: dict[str, dict[Remark, None]] = {}
    for curve in curves:
        remarks = Remarks(curve, either_way=True)
        rows.append(_row(curve, kind, confidence, Recipe(inference, rng), remarks))
        remarks.withdraw(["own-gaps"])  # The table has each marker's counts.
        for remark in remarks:
            if len(own := said.setdefault(remark.code, {})) < _MOST_SAID:
                own[remark] = None
        advance(progress, len(rows), len(curves))
    table = pd.DataFrame(rows)
    pvalues = table["pvalue"].to_numpy()
    table.insert(5, "pvalue_holm", holm(pvalues))
    table.insert(6, "qvalue", _false_discovery_rates(pvalues))
    order = np.argsort(-np.abs(table["estimate"].to_numpy() - kind.chance).round(14), kind="stable")
    notes = [remark for own in said.values() for remark in own] + _notes(table, kind)
    samples = tuple(d.counts for d in dict.fromkeys(design_of(curve).whole for curve in curves))
    return RankedMarkers(
        _frame=table.take(order).reset_index(drop=True),
        _places=tuple(order.tolist()),
        _measure=kind.name,
        fpr=kind.fpr,
        chance=kind.chance,
        confidence=confidence,
        inference=SMALL_SAMPLE if SMALL_SAMPLE in said else "asymptotic",
        **common_fields(f"Markers ranked by {kind.name}", tuple(table["marker"]), samples, notes),
    )


def _row(
    curve: Curve, kind: AreaKind, confidence: float, recipe: Recipe, remarks: Remarks
) -> dict[str, Any]:
    parts = kind.measured(remarks)
    kind.diagnose(parts, remarks)
    area, se = parts[0].estimate, parts[0].estimate.se
    remark_on_se(se, remarks)
    if recipe.is_small_sample(parts, remarks):
        low, high = within(recipe.limits(parts).interval(confidence), 0, kind.width)
    else:
        low, high = area_interval(area.value, se, kind.width, kind.scale, confidence)
    return {
        "marker": curve.label,
        "estimate": area.value,
        "ci_low": low,
        "ci_high": high,
        "pvalue": _pvalue(parts[0].ranking, area, se, kind),
        "n_positive": curve.n_positive,
        "n_negative": curve.n_negative,
    }


def _pvalue(ranking: Ranking, area: Estimate, se: float, kind: AreaKind) -> float:
    if math.isnan(se):
        return math.nan
    gap = (area.value - kind.chance) / inflation(ranking)
    variance = chance_variance(ranking, Window(*kind.fpr))
    own = 2 * float(stdtr(degrees_of_freedom(area), -abs(gap) / se)) if se else 0.0
    return max(
        own, z_pvalue(z_score(gap, math.sqrt(variance)), "two-sided"), _skewed(gap, variance, kind)
    )


def _skewed(gap: float, variance: float, kind: AreaKind) -> float:
    """Near an end of the axis, chance has a long tail: that of a gamma with its variance."""
    low, high = kind.chance, kind.width - kind.chance
    if abs(low - high) < 1e-12 or not variance or (gap > 0) != (low < high):
        return 0.0
    mean = min(low, high)
    return min(2 * float(gammaincc(mean**2 / variance, (mean + abs(gap)) * mean / variance)), 1)


def _false_discovery_rates(pvalues: Floats) -> Floats:
    order = np.argsort(pvalues)[::-1]
    scaled = pvalues[order] * len(order) / np.arange(len(order), 0, -1)
    found = np.empty(len(order))
    found[order] = np.fmin.accumulate(scaled)
    return np.where(np.isnan(pvalues), np.nan, np.minimum(found, 1))


def _notes(table: pd.DataFrame, kind: AreaKind) -> list[Remark]:
    said = [
        Remark(
            "many-markers",
            "Holm's p and the q-value allow for the number of markers; the intervals do not, so "
            "the best area flatters itself.",
        )
    ]
    low = table["marker"][(table["estimate"] < kind.chance) & (table["qvalue"] < 0.05)]
    if len(low):
        reverse = f"Below chance, so lower scores may point to the condition: {fmt.listing(low)}."
        said.append(Remark("reversible", f"{reverse} Nothing was reversed."))
    return said
