"""Limits that hold where the normal approximation does not, for one curve and for sums of several.

An empirical curve's come from weighted draws, and never lie nearer than unseen subjects could move
it. A fitted curve's come from Student's t. docs/methods.md has the recipe, and the constants were
set on the tuning designs of benchmarks/designs.py.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import gammainccinv, ndtr, ndtri, stdtrit

from ..models.estimate import Estimate
from ..resampling.allowances import centre_of_strata, for_the_fit, inflation
from ..resampling.polygons import Polygons
from ..resampling.unseen import Unseen, blended
from ..resampling.weighted import AreaWithin, HeightAt, Measure, Precision, Weighting
from ..study.curve import Ranking
from ..study.design import Design
from ..study.strata import parts_of
from ..support.arrays import Floats
from ..support.randomness import stream
from .limits import Limits, Z, reach_of_draws

# In cells: a curve's straight pieces, or its clusters if they are more.
KEPT_CELLS = 2_000
MAX_CELLS = 50_000

_ROOM = 8_000_000  # Cells times draws, over all kept curves: about 200 MB.
_RECENT = 8  # Several results on one screen share a curve's limits.
_UNSEEN = gammainccinv(0.5, ndtr(-Z))  # Jeffreys's limit for a count of 0.
_UNSEEN_DISAGREEING = 1.5  # Subjects of the smaller class, on whom two markers are unrelated.

Taken = AreaWithin | HeightAt | Precision


def cells_of(ranking: Ranking) -> int:
    design = ranking.design
    return max(int(np.count_nonzero(ranking.segment_begins)), design.clusters)


def draws_for(ranking: Ranking) -> int:
    return 3_999 if cells_of(ranking) <= KEPT_CELLS // 2 else 1_999


def _batches(ranking: Ranking, entropy: list[int], near: tuple[float, ...]) -> Iterator[Polygons]:
    weighting, total = Weighting(ranking, near=near), draws_for(ranking)
    step = max(2**20 // weighting.cells, 1)
    for start in range(0, total, step):
        yield from weighting.draw(stream(entropy, start), min(step, total - start))


class _Drawn:
    """One curve's draws. They are kept if they are few enough, and a new range is then quick."""

    def __init__(self, ranking: Ranking, entropy: list[int]) -> None:
        self.entropy, self._unseen = entropy, Unseen(ranking, _UNSEEN)
        self._recent: dict[Measure, tuple[float, Floats]] = {}
        keep = cells_of(ranking) <= KEPT_CELLS
        self._kept = list(_batches(ranking, entropy, (0, 1))) if keep else []
        self.size = cells_of(ranking) * (draws_for(ranking) if keep else 4 * len(Z))

    def reach(self, ranking: Ranking, measure: Taken) -> tuple[float, Floats]:
        """The observed value, and how far the limits lie from it."""
        if (found := self._recent.get(measure)) is None:
            (observed,) = measure(self._unseen.observed)
            batches = self._kept or _batches(ranking, self.entropy, measure.rates)
            values = np.concatenate([measure(batch) for batch in batches])
            shifts = self._unseen.shifts(measure)
            # The more positives a new negative would have to pass, the less likely it is to.
            shifts[:, 0] *= 1 - self._unseen.passed[:, None] / 2
            reach = blended(reach_of_draws(values - observed), *shifts.swapaxes(0, 1))
            # From no width at all, so that only an estimate of the null value itself has p = 1.
            found = float(observed), reach * np.minimum(2 * Z, 1)
            self._recent = dict(list(self._recent.items())[-_RECENT:]) | {measure: found}
        return found


_drawn: WeakKeyDictionary[Ranking, _Drawn] = WeakKeyDictionary()
_lock = threading.Lock()


def forget_draws() -> None:
    """Free the kept draws, as when the user has moved on to another study."""
    with _lock:
        _drawn.clear()


def _drawn_for(ranking: Ranking, entropy: list[int]) -> _Drawn:
    """Those that were used longest ago make room."""
    with _lock:
        found = _drawn.pop(ranking, None)
    if found is None or found.entropy != entropy:
        found = _Drawn(ranking, entropy)
    with _lock:
        while _drawn and found.size + sum(kept.size for kept in _drawn.values()) > _ROOM:
            del _drawn[next(iter(_drawn))]
        _drawn[ranking] = found
    return found


@dataclass(frozen=True, eq=False)
class Measured:
    """One curve's estimate, with what its small-sample limits need.

    most : its largest possible value, the least being 0; infinite if it has neither
    measure : takes it again from other polygons; None for a fitted curve
    twin : an estimate that correlates with other curves' as this does, but more steadily
    """

    ranking: Ranking
    estimate: Estimate
    most: float = 1.0
    measure: Taken | None = None
    twin: Callable[[], Estimate] | None = None

    def limits(self, entropy: list[int] | None) -> Limits:
        """Without `entropy` nothing is drawn, and an empirical curve is taken as a fitted one."""
        value = self.estimate.value
        if self.measure is None or entropy is None:
            return Limits(value, value, self._students_reach() * for_the_fit(self.ranking))
        observed, reach = _drawn_for(self.ranking, entropy).reach(self.ranking, self.measure)
        centre = observed if self.twin or isinstance(self.measure, Precision) else value
        reach = reach * inflation(self.ranking)
        if parts_of(self.ranking):  # The bias is a guess, so one limit is as if there were none.
            centre, bias = centre_of_strata(self.ranking, self.measure)
            centre -= bias
            reach[int(bias > 0)] += abs(bias) * np.minimum(Z / 2, 1)
        return Limits(value, min(max(centre, 0), self.most), reach)

    def _students_reach(self) -> Floats:
        """On the probit scale, with Satterthwaite's degrees of freedom from the two classes."""
        value, se = self.estimate.value, self.estimate.se
        t = -stdtrit(degrees_of_freedom(self.estimate), ndtr(-Z))
        if math.isinf(self.most):
            return np.array([t * se, t * se])
        probit = float(ndtri(np.clip(value / self.most, 1e-12, 1 - 1e-12)))
        error = se / self.most * math.sqrt(2 * math.pi) * math.exp(probit**2 / 2)
        return np.asarray(
            self.most * np.abs(ndtr(probit + np.outer([-error, error], t)) - ndtr(probit))
        )


def degrees_of_freedom(estimate: Estimate) -> float:
    """Satterthwaite's, from each class's share of the variance."""
    parts = [
        (design.covariance(own, own), max(size - 1, 1))
        for design, values in estimate.influence.items()
        for own, size in zip(
            (values * ~design.positive, values * design.positive),
            design.effective_sizes,
            strict=True,
        )
    ]
    variances, freedoms = np.array(parts).T
    shares = variances / (variances.sum() or 1)
    return float(1 / np.sum(shares**2 / freedoms)) if shares.any() else float(freedoms.min())


def agreement(design: Design) -> float:
    """The share of a correlation that is kept, once unseen subjects may disagree."""
    return 1 - min(_UNSEEN_DISAGREEING / min(design.effective_sizes), 1)


def correlations(parts: Sequence[Measured]) -> Floats:
    """Drawn towards 0, since markers that agree on every subject here may not on the next."""
    estimates = [part.twin() if part.twin else part.estimate for part in parts]
    errors, matrix = [estimate.se for estimate in estimates], np.eye(len(parts))
    for i, j in combinations(range(len(parts)), 2):
        if errors[i] * errors[j] > 0:
            found = estimates[i].covariance(estimates[j]) / (errors[i] * errors[j])
            kept = agreement(parts[i].ranking.design) if parts[i].measure else 1
            matrix[i, j] = matrix[j, i] = np.clip(found, -1, 1) * kept
    return matrix
