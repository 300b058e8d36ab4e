"""The binormal model (NCSS chapter 547; McClish 1989) and Wieand et al.'s parametric test."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..inference.normal import Alternative, Difference, compare
from ..inference.results import Remarks, Result, Rows
from ..study.curve import Curve, Ranking, ranking_of
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen
from ..support.options import check_choice
from .estimate import Estimate, VarianceTerm
from .normality import Transform, departure, transformed

Model = Literal["empirical", "binormal"]


@dataclass(frozen=True, eq=False)
class BinormalArea(Estimate):
    shortfall: float = 0.0  # From the range's width. It keeps its digits where the area cannot.

    @property
    def theta(self) -> Estimate:
        """McClish's ln((w + A)/(w - A))."""
        excess = 2 * self.value + self.shortfall
        return self.mapped(math.log(excess / self.shortfall), 1 / excess + 1 / self.shortfall)


@dataclass(frozen=True, eq=False)
class Normals:
    """A normal distribution for each class, on a scale where higher is positive."""

    scores: Floats  # By level.
    power: float  # Of the Box-Cox transform: 0 is the log, and 1 leaves the shape as it is.
    means: Floats  # The negatives', then the positives'.
    variances: Floats

    @classmethod
    def of(cls, curve: Curve, transform: Transform | None) -> "Normals":
        ranking = ranking_of(curve)
        scores, power = transformed(curve, transform)
        counts = np.array([ranking.negatives, ranking.positives])
        rows, subjects = np.array(ranking.sample.sizes), np.array(ranking.sample.subject_sizes)
        means = counts @ scores / rows
        squares = np.sum(counts * (scores - means[:, None]) ** 2, axis=1)
        # Without clusters this is the divisor n - 1.
        return cls(scores, power, means, squares / rows * subjects / np.maximum(subjects - 1, 1))

    @cached_property
    def parameters(self) -> tuple[float, float]:
        """a and b of the curve TPR = Φ(a + b Φ⁻¹(FPR))."""
        sd_x, sd_y = np.sqrt(self.variances)
        return float((self.means[1] - self.means[0]) / sd_y), float(sd_x / sd_y)

    def _estimate(
        self, ranking: Ranking, value: float, by_shift: float, by_variances: ArrayLike
    ) -> Estimate:
        """A function of the fit, from its derivatives by Δ and by the two variances."""
        sample = ranking.sample
        m, n = sample.sizes
        deviations = self.scores[ranking.level] - self.means[sample.positive.astype(np.intp)]
        influence = by_shift * deviations / np.where(sample.positive, n, -m)
        term = VarianceTerm(ranking, deviations, np.asarray(by_variances, dtype=float))
        return Estimate(value, {sample: influence}, (term,))

    def separation(self, ranking: Ranking) -> Estimate:
        """δ, of which the whole area is Φ(δ)."""
        total = float(self.variances.sum())
        delta = float(self.means[1] - self.means[0]) / math.sqrt(total)
        return self._estimate(ranking, delta, total**-0.5, [-delta / (2 * total)] * 2)

    def area(self, ranking: Ranking, fpr: tuple[float, float]) -> BinormalArea:
        """The area over a range, with the chapter's derivatives."""
        a, b = self.parameters
        sd_x, sd_y = np.sqrt(self.variances)
        k = 1 + b**2
        c = (ndtri(fpr) + a * b / k) * math.sqrt(k)
        e = math.exp(-(a**2) / (2 * k))
        mass, ends = ndtr(-c[0]) - ndtr(-c[1]), np.exp(-(c**2) / 2)
        by_shift = e * mass / math.sqrt(2 * math.pi * k) / sd_y
        by_x = e * (ends[0] - ends[1]) / (4 * math.pi * k * sd_x * sd_y)
        by_x -= a * b * e * mass / (2 * sd_x * sd_y * math.sqrt(2 * math.pi) * k**1.5)
        by_y = -a / (2 * sd_y) * by_shift - b**2 * by_x
        area = self._estimate(ranking, _integral(a, b, fpr), by_shift, [by_x, by_y])
        return BinormalArea(area.value, area.influence, area.variances, _integral(-a, -b, fpr))


def _integral(a: float, b: float, fpr: tuple[float, float]) -> float:
    if fpr == (0, 1):
        return float(ndtr(a / math.hypot(1, b)))
    low, high = np.clip(ndtri(fpr), -30, 30)
    # A steep curve rises within a few 1/b of one point, which the quadrature must not miss.
    knots = [z for z in (*(np.array([-8, 0, 8]) - a) / b, -6, 0, 6) if low < z < high]
    value, *_ = scipy.integrate.quad(
        lambda z: ndtr(a + b * z) * math.exp(-z * z / 2),
        low,
        high,
        points=knots,
        epsabs=0,
        epsrel=1e-10,
        full_output=True,
    )
    return min(float(value) / math.sqrt(2 * math.pi), fpr[1] - fpr[0])


# A Box-Cox search reads every score many times, which a moving control must not repeat.
_fits: WeakKeyDictionary[Curve, dict[Transform | None, tuple[Normals, str]]] = WeakKeyDictionary()


def fitted(curve: Curve, transform: Transform | None, remarks: Remarks) -> Normals:
    """The fit of a curve, with a warning if its scores are plainly not normal."""
    if transform is not None:
        check_choice(transform, "transform", "log", "box-cox")
    known = _fits.setdefault(curve, {})
    if transform not in known:
        normals = Normals.of(curve, transform)
        known[transform] = normals, departure(ranking_of(curve), normals.scores)
    normals, problem = known[transform]
    if transform == "box-cox":
        remarks.note(
            f"The Box-Cox power of {curve.label} is {fmt.number(normals.power, 2)}; the errors "
            "treat it as known."
        )
    if problem:
        way_out = "Use" if transform else "Try a log or Box-Cox transform, or use"
        remarks.warn(
            f"{curve.label} is plainly not normal{' after the transform' * bool(transform)} "
            f"({problem}), so the binormal model may mislead. {way_out} the empirical model."
        )
    return normals


def model_name(transform: Transform | None) -> str:
    return {None: "binormal", "log": "log-binormal", "box-cox": "Box-Cox binormal"}[transform]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BinormalFit(Result):
    """The curve TPR = Φ(a + b Φ⁻¹(FPR)), with points on it to draw. `power` is Box and Cox's λ."""

    a: float
    b: float
    power: float
    fpr: Floats
    tpr: Floats

    def sensitivity(self, fpr: ArrayLike) -> Floats:
        """The fitted sensitivity at any false positive rates."""
        return np.asarray(ndtr(self.a + self.b * ndtri(fpr)))

    def to_frame(self) -> pd.DataFrame:
        """One row for each point."""
        return pd.DataFrame({"fpr": self.fpr, "tpr": self.tpr})

    def _rows(self) -> Rows:
        numbers = [("a", self.a), ("b", self.b), ("Box-Cox power", self.power)]
        return [("Curve", self.markers[0]), *((k, fmt.number(v, 4)) for k, v in numbers)]


def binormal_fit(a: Curve, *, transform: Transform | None = None) -> BinormalFit:
    """The smooth curve of two normal distributions with the classes' means and variances.

    `transform` is first applied to the scores: "log", or "box-cox" with the one power that makes
    the two classes most nearly normal. Both need positive scores.

    >>> import roc_widgets as rw
    >>> fit = rw.binormal_fit(rw.datasets.melanoma()["clinical"])
    >>> float(fit.sensitivity(1.0))
    1.0
    """
    remarks = Remarks(a)
    normals = fitted(a, transform, remarks)
    intercept, slope = normals.parameters
    # Points spaced by each class's quantiles, so that the steep end is smooth too.
    quantiles = np.linspace(-4, 4, 121)
    z = np.sort(np.concatenate([[-np.inf, np.inf], quantiles, (quantiles - intercept) / slope]))
    return BinormalFit(
        a=intercept,
        b=slope,
        power=normals.power,
        fpr=frozen(ndtr(z)),
        tpr=frozen(ndtr(intercept + slope * z)),
        **remarks.issue(f"Fitted {model_name(transform)} curve"),
    )


def wieand_parametric_test(
    a: Curve,
    b: Curve,
    *,
    transform: Transform | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
) -> Difference:
    """Wieand et al.'s T = δ_a - δ_b, with the variance (3.1). It assumes normal scores.

    δ = (μ_pos - μ_neg)/sqrt(σ²_pos + σ²_neg), so that the whole binormal area is Φ(δ).

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> rw.wieand_parametric_test(study["clinical"], study["dermoscope"]).pvalue > 0.05
    True
    """
    remarks = Remarks(a, b)
    first, second = (fitted(c, transform, remarks).separation(ranking_of(c)) for c in (a, b))
    return Difference(
        **compare(first, second, alternative, confidence, remarks),
        **remarks.issue(f"Difference T in {model_name(transform)} separation (Wieand et al.)"),
    )
