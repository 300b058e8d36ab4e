"""The binormal model by maximum likelihood, from ordered categories (Dorfman & Alf 1969).

The k-th cutoff has FPR = Φ(t_k) and TPR = Φ(a + b t_k). Only neighbouring cutoffs share a
category, so their information is tridiagonal, and a step takes time in proportion to their number.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from ..study.curve import Curve, Ranking, ranking_of
from ..support.arrays import Floats, Ints, running_total
from ..support.errors import DataError
from ..support.memo import remembered
from ..support.remark import Remark
from .binormal import Binormal, integral
from .estimate import Estimate
from .protocol import BINORMAL_MODEL, CurveModel

MAX_CATEGORIES = 1_000
WAY_OUT = " Use the empirical model."

_MAX_STEPS = 200
_HOOK_WITHIN = 0.01  # A crossing of the diagonal nearer than this to a corner cannot be seen.


@dataclass(frozen=True, eq=False)
class Ordinal(Binormal):
    a: Estimate
    b: Estimate
    remarks: tuple[Remark, ...]
    power: float = 1.0

    @property
    def parameters(self) -> tuple[float, float]:
        return self.a.value, self.b.value

    def area(self, fpr: tuple[float, float]) -> Estimate:
        by_a, by_b = self.area_slopes(fpr)
        return (self.a * by_a + self.b * by_b).mapped(integral(*self.parameters, fpr), 1)


class _Point(NamedTuple):
    """Values of the parameters, with what the likelihood is made of there, by class."""

    a: float
    b: float
    cutoffs: Floats
    deviates: Floats
    chances: Floats  # Of each category.
    log_likelihood: float

    @classmethod
    def at(cls, counts: Floats, a: float, b: float, cutoffs: Floats) -> "_Point":
        deviates = np.array([cutoffs, a + b * cutoffs])
        edges = np.pad(deviates, [(0, 0), (1, 1)], constant_values=(-np.inf, np.inf))
        # From the nearer tail, which keeps the digits.
        chances = np.where(edges[:, :-1] > 0, -np.diff(ndtr(-edges)), np.diff(ndtr(edges)))
        possible = b > 0 and (np.diff(cutoffs) > 0).all() and (chances[counts > 0] > 1e-140).all()
        chances = np.maximum(chances, 1e-140)
        total = float(np.sum(counts * np.log(chances))) if possible else -math.inf
        return cls(a, b, cutoffs, deviates, chances, total)

    @property
    def densities(self) -> Floats:
        return np.asarray(np.exp(-(self.deviates**2) / 2) / math.sqrt(2 * math.pi))


class _Curvature:
    """The gradient and the observed information, with the cutoffs solved out of both."""

    def __init__(self, counts: Floats, point: _Point) -> None:
        b, density, ratios = point.b, point.densities, counts / point.chances
        squares = ratios / point.chances
        slopes = -density * np.diff(ratios)
        own = point.deviates * slopes + density**2 * (squares[:, :-1] + squares[:, 1:])
        beside = -density[:, :-1] * density[:, 1:] * squares[:, 1:-1]
        # How the positives' deviates move with a and b, and that times their information.
        self.moves = moves = np.column_stack([np.ones_like(point.cutoffs), point.cutoffs])
        weighed = own[1, :, None] * moves
        weighed[:-1] += beside[1, :, None] * moves[1:]
        weighed[1:] += beside[1, :, None] * moves[:-1]
        bands = np.array([np.append(0, beside[0] + b**2 * beside[1]), own[0] + b**2 * own[1]])
        self._by_cutoffs, self._by_curve = slopes[0] + b * slopes[1], slopes[1] @ moves
        # Far from the maximum, the term from the product b t can make the information negative.
        for product_term in (slopes[1], 0):
            across = b * weighed
            across[:, 1] -= product_term
            solved = scipy.linalg.solveh_banded(bands, np.column_stack([across, self._by_cutoffs]))
            self.follow, self._alone = solved[:, :2], solved[:, 2]
            self.information = moves.T @ weighed - across.T @ self.follow
            if np.linalg.eigvalsh(self.information)[0] > 0:
                break

    def step(self) -> tuple[Floats, Floats]:
        """Newton's, for (a, b) and for the cutoffs."""
        curve = np.linalg.solve(self.information, self._by_curve - self._by_cutoffs @ self.follow)
        return curve, self._alone - self.follow @ curve


def _categories(ranking: Ranking) -> tuple[Ints, Floats]:
    """Each level's category, and the counts by class and category.

    Joining a run of one class changes no estimate. Very many runs are joined evenly.
    """
    begins = ranking.segment_begins
    if np.count_nonzero(begins) > MAX_CATEGORIES:
        m, n = ranking.design.sizes
        starts = np.flatnonzero(begins)
        along = (ranking.false_positives[starts] / m + ranking.true_positives[starts] / n) / 2
        begins[starts[1:]] = np.diff(np.floor(along * MAX_CATEGORIES)) > 0
    return np.cumsum(begins) - 1, np.add.reduceat(ranking.table[0], np.flatnonzero(begins), axis=1)


def _degenerate(curve: Curve, reason: str) -> DataError:
    return DataError(
        f"The binormal fit of {curve.label} by maximum likelihood is degenerate: {reason}."
        + WAY_OUT
    )


def _maximum(curve: Curve, counts: Floats) -> tuple[_Point, _Curvature]:
    passed, sizes = running_total(counts)[:, 1:-1], counts.sum(axis=1, keepdims=True)
    inside = (passed > 0) & (passed < sizes)
    if not inside.all(axis=0).any():
        apart = ranking_of(curve).area in (0, 1)
        reason = "the classes are perfectly separated" if apart else "it has no interior point"
        raise _degenerate(curve, reason)
    if np.ptp(passed[1, inside[0]]) == 0 or np.ptp(passed[0, inside[1]]) == 0:
        raise _degenerate(curve, "its interior points are too few to give the curve a slope")
    rates = (passed + 0.5 * np.arange(1, counts.shape[1]) / counts.shape[1]) / (sizes + 0.5)
    shift = math.sqrt(2) * float(ndtri(np.clip(ranking_of(curve).area, 0.001, 0.999)))
    point = _Point.at(counts, shift, 1.0, (ndtri(rates).sum(axis=0) - shift) / 2)
    try:
        for _ in range(_MAX_STEPS):
            curvature = _Curvature(counts, point)
            (by_a, by_b), by_cutoffs = curvature.step()
            if max(abs(by_a), abs(by_b), np.abs(by_cutoffs).max()) < 1e-9:
                return point, curvature
            least = point.log_likelihood * (1 + 1e-13)
            tries = (
                _Point.at(
                    counts, point.a + s * by_a, point.b + s * by_b, point.cutoffs + s * by_cutoffs
                )
                for s in 0.5 ** np.arange(40)
            )
            point = next(tried for tried in tries if tried.log_likelihood >= least)
    except (np.linalg.LinAlgError, StopIteration):
        pass
    raise _degenerate(curve, "its likelihood has no maximum")


def _root(matrix: Floats, power: float = 0.5) -> Floats:
    values, axes = np.linalg.eigh(matrix)
    return np.asarray(axes * np.maximum(values, 1e-15 * values[-1]) ** power @ axes.T)


def _influence(counts: Floats, point: _Point, curvature: _Curvature, subjects: Ints) -> Floats:
    """Of a row on a and b, by class and category.

    The rows' scores give the covariance between markers and within clusters. They are scaled so
    that, for independent rows, one marker's own is the inverse of the observed information.
    """
    moves = np.array([-curvature.follow, curvature.moves - point.b * curvature.follow])
    at_edges = np.pad(point.densities[..., None] * moves, [(0, 0), (1, 1), (0, 0)])
    scores = np.diff(at_edges, axis=1) / point.chances[..., None] * (counts > 0)[..., None]
    scores -= (np.einsum("ck,cki->ci", counts, scores) / counts.sum(axis=1)[:, None])[:, None]
    wanted = np.linalg.inv(curvature.information)
    values, factors = scores @ wanted, subjects / np.maximum(subjects - 1, 1)
    found = np.einsum("c,ck,cki,ckj->ij", factors, counts, values, values)
    root, inverse = _root(found), _root(found, -0.5)
    return np.asarray(values @ inverse @ _root(inverse @ wanted @ inverse) @ root)


@remembered
def _fit(curve: Curve) -> Ordinal:
    ranking = ranking_of(curve)
    design, (category, counts) = ranking.design, _categories(ranking)
    point, curvature = _maximum(curve, counts)
    table = _influence(counts, point, curvature, np.array(design.subject_sizes))
    by_a, by_b = table[design.positive.astype(np.intp), category[ranking.level]].T.copy()
    a, b, remarks = float(point.a), float(point.b), []
    if abs(a) < abs(1 - b) * -ndtri(_HOOK_WITHIN):
        said = (
            f"The fitted curve of {curve.label} hooks: it crosses the diagonal at FPR "
            f"{ndtr(a / (1 - b)):.2f}. A binormal curve does so where the classes' spreads differ."
        )
        remarks.append(Remark("hook", said))
    return Ordinal(Estimate(a, {design: by_a}), Estimate(b, {design: by_b}), tuple(remarks))


def fitted_to_order(curve: Curve) -> Ordinal:
    """Return the binormal curve that is fitted to the scores' order by maximum likelihood."""
    BINORMAL_MODEL.check(curve)
    return _fit(curve)


BY_LIKELIHOOD = CurveModel(
    fit=lambda curve, _: fitted_to_order(curve),
    name=lambda _: "maximum-likelihood binormal",
    methods=lambda _: (
        "Binormal curves were fitted to the order of the scores by maximum likelihood (Dorfman and "
        "Alf 1969), with standard errors from the observed information."
    ),
    is_maximum_likelihood=True,
    method="ml",
)
