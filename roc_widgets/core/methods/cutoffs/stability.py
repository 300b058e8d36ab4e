"""How far a best cutoff can be trusted."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inference.remarks import Remarks
from ...inference.results import Interval, Result, Rows
from ...resampling.batches import Run
from ...resampling.out_of_bag import Bags
from ...study.curve import Curve, Ranking, ranking_of
from ...study.strata import AT_A_CUTOFF, at_cutoffs
from ...study.supports import supports
from ...study.two_by_two import ratio
from ...support import formatting as fmt
from ...support.arrays import Floats, Ints, frozen, running_total
from ...support.options import check_probability, check_resamples
from ...support.progress import Progress
from ...support.randomness import Rng
from ..bands.bootstrapped import order_statistic, remark_on_resampling
from .rounding import rounded_cutoff
from .table import Criterion, Goal

_UNSEEN = 1.0  # Subjects. A resample cannot show a negative above all of the sample's, or the like.
_MOST_CANDIDATES = 2_000  # Far finer than a best cutoff of so many is known.


class CutoffStability(Result):
    """The `Result` of `cutoff_stability`.

    Attributes
    ----------
    cutoff : object
        The best cutoff in the sample; of several, the lowest.
    ci : Interval
        The percentile interval of the cutoffs, in the marker's units or grades.
    sensitivity, specificity : float
        Their means out of bag: what to expect in new subjects.
    apparent_sensitivity, apparent_specificity : float
        Those of `cutoff` in the sample itself, which are optimistic.
    cutoffs : ndarray
        The best cutoff of each resample.
    confidence : float
        The level of `ci`.
    n_resamples : int
        The number of resamples.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> found = rw.cutoff_stability(rw.datasets.melanoma()["clinical"], n_resamples=199)
    >>> len(found.cutoffs), found.ci.low <= found.cutoff <= found.ci.high
    (199, True)
    """

    cutoff: Any
    ci: Interval
    sensitivity: float
    specificity: float
    apparent_sensitivity: float
    apparent_specificity: float
    cutoffs: NDArray[Any]
    confidence: float
    n_resamples: int
    _points: Ints  # Of the curve, for each resample.
    _ends: tuple[str, str]  # Of `ci`, as they are written.
    _best: str  # `cutoff`, as it is written.

    def _rows(self) -> Rows:
        each = {
            "Sensitivity": (self.sensitivity, self.apparent_sensitivity),
            "Specificity": (self.specificity, self.apparent_specificity),
        }
        return [
            (self.markers[0], self._best),
            (f"{fmt.percent(self.confidence)} interval", " to ".join(self._ends)),
            *((k, f"{x:.4f} out of bag ({seen:.4f} apparent)") for k, (x, seen) in each.items()),
            ("Resamples", f"{self.n_resamples:,}"),
        ]


@supports(AT_A_CUTOFF)
def cutoff_stability(
    a: Curve,
    *,
    by: Criterion | None = None,
    sensitivity: float | None = None,
    specificity: float | None = None,
    prevalence: float | None = None,
    cost_ratio: float | None = None,
    costs: Mapping[str, float] | None = None,
    confidence: float = 0.95,
    n_resamples: int = 1_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> CutoffStability:
    """The interval of a best cutoff, and its sensitivity and specificity in new subjects.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    by, sensitivity, specificity, prevalence, cost_ratio, costs : optional
        What makes a cutoff the best, as in `best_cutoffs`.
    confidence : float, default 0.95
        The level of the interval.
    n_resamples : int, default 1999
        The number of bootstrap samples.
    rng : int or numpy.random.Generator, optional
        Their seed. Without it, the same data give the same answer.
    progress : callable, optional
        Called with (done, total) as the resamples come in; False stops it.

    Returns
    -------
    CutoffStability
        With `cutoff` and `ci`, and `sensitivity` and `specificity` out of bag.

    Notes
    -----
    Each class is resampled by subject, the cutoff is chosen again, and it is scored on the subjects
    that the resample left out [1]_. Ties between best cutoffs are broken at random. The interval is
    the percentile interval. Each of its ends takes a resample's cutoff as far that way as it could
    go and be within one subject as good, since the data cannot tell those apart.

    References
    ----------
    .. [1] Thiele C, Hirschfeld G. cutpointr: improved estimation and validation of optimal
       cutpoints in R. Journal of Statistical Software 2021;98(11):1-27.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> found = rw.cutoff_stability(rw.datasets.melanoma()["clinical"])
    >>> found.cutoff, found.sensitivity < found.apparent_sensitivity
    (-1.571, True)
    """
    a, total = at_cutoffs(a), check_resamples(n_resamples)
    confidence, remarks, ranking = (
        check_probability(confidence, "confidence"),
        Remarks(a),
        ranking_of(a),
    )
    goal = Goal.of(a, by, sensitivity, specificity, prevalence, cost_ratio, costs)
    best, level = int(goal.best_points(a)[0]), (1 + confidence) / 2
    remark_on_resampling(remarks, total, level, confidence)
    candidates = _candidates(ranking, best)
    bags, points = Bags(ranking, candidates), np.append(0, candidates + 1)
    slack = [_UNSEEN / size for size in ranking.design.effective_sizes]

    def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
        inside, outside = bags.draw(generator, size)
        (fpr, tpr), (new_fpr, new_tpr) = (_rates(own) for own in (inside, outside))
        merit = goal.merit(fpr, tpr)
        merit[:, 1:][inside[:, :, :-1].sum(axis=1) == 0] = -np.inf  # It is not among the scores.
        tied = merit >= merit.max(axis=1, keepdims=True) - 1e-13
        rows, chosen = np.arange(size), np.argmax(tied * (1 + generator.random(tied.shape)), axis=1)
        above, below = (merit >= merit.max(axis=1, keepdims=True) - k for k in slack)
        strictest, last = above.argmax(axis=1), len(points) - 1 - below[:, ::-1].argmax(axis=1)
        later = (inside.sum(axis=1) > 0) & (np.arange(len(points)) >= last[:, None])
        loosest = np.where(later.any(axis=1), later.argmax(axis=1), len(points) - 1)
        tested = new_fpr[rows, chosen], new_tpr[rows, chosen]
        return np.column_stack([points[chosen], points[strictest], points[loosest], *tested])

    found = Run(total, 0 if rng is None else rng, progress).gather(batch, bags.cells, shape=(5,))
    (chosen, strict, loose), top = found[:, :3].T.astype(np.intp), order_statistic(level, total)
    ends = min(np.sort(strict)[total - 1 - top], best), max(np.sort(loose)[top], best)
    ends = ends[:: -ranking.sign]  # type: ignore[assignment]
    fpr, tpr = (float(ratio(np.nansum(x), np.isfinite(x).sum())) for x in found[:, 3:].T)
    return CutoffStability(
        cutoff=a.thresholds.item(best),
        ci=Interval(*(a.thresholds.item(point) for point in ends)),
        sensitivity=tpr,
        specificity=1 - fpr,
        apparent_sensitivity=float(a.tpr[best]),
        apparent_specificity=1 - float(a.fpr[best]),
        cutoffs=frozen(a.thresholds[chosen]),
        confidence=confidence,
        n_resamples=total,
        _points=frozen(chosen),
        _ends=(_written(a, ends[0]), _written(a, ends[1])),
        _best=_written(a, best),
        **remarks.issue(f"Stability of the cutoff with the best {goal.name}", goal.name),
    )


def _written(curve: Curve, point: int) -> str:
    """Return a point's cutoff, rounded so that it still classifies the same subjects."""
    if point == 0:
        return "nobody"
    ranking = ranking_of(curve)
    return ranking.name_of(rounded_cutoff(curve, float(ranking.values[point - 1])))


def _candidates(ranking: Ranking, best: int) -> Ints:
    """Every level, or of very many an even choice by both rates."""
    if len(ranking.values) <= _MOST_CANDIDATES:
        return np.arange(len(ranking.values))
    along = np.add(*ranking.points)[1:]
    even = np.searchsorted(along, np.linspace(0, 2, _MOST_CANDIDATES)).clip(0, len(along) - 1)
    return np.union1d(even, [max(best - 1, 0)])


def _rates(counts: Floats) -> tuple[Floats, Floats]:
    """At no cutoff and at each candidate. NaN for a class that has nobody."""
    passed = running_total(counts)
    rates = ratio(passed[..., :-1], passed[..., -1:])
    return rates[:, 0], rates[:, 1]
