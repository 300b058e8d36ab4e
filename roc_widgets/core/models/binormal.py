"""The binormal model by means and variances (NCSS chapter 547; McClish 1989)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..study.curve import Curve, Ranking, ranking_of
from ..study.variances import VarianceTerm
from ..support import formatting as fmt
from ..support.arrays import Floats
from ..support.memo import remembered
from ..support.options import check_choice
from ..support.remark import Remark
from .estimate import Estimate
from .normality import departure, transformed
from .protocol import BINORMAL_MODEL, CurveModel, Transform


@dataclass(frozen=True, eq=False)
class BinormalArea(Estimate):
    shortfall: float = 0.0  # From the range's width. It keeps its digits where the area cannot.

    @property
    def for_testing(self) -> Estimate | None:
        """McClish's ln((w + A)/(w - A)), wherever that is finite."""
        if self.shortfall <= 1e-150:
            return None
        excess = 2 * self.value + self.shortfall
        return self.mapped(math.log(excess / self.shortfall), 1 / excess + 1 / self.shortfall)


class Binormal:
    """The curve TPR = Φ(a + b Φ⁻¹(FPR)), however it was fitted."""

    @property
    def parameters(self) -> tuple[float, float]:
        """a and b."""
        raise NotImplementedError

    def points(self) -> tuple[Floats, Floats]:
        """Spaced by each class's quantiles, so that the steep end is smooth too."""
        (a, b), quantiles = self.parameters, np.linspace(-4, 4, 121)
        z = np.sort(np.concatenate([[-np.inf, np.inf], quantiles, (quantiles - a) / b]))
        return ndtr(z), ndtr(a + b * z)

    def sensitivity(self, fpr: ArrayLike) -> Floats:
        a, b = self.parameters
        return np.asarray(ndtr(a + b * ndtri(fpr)))

    def area_slopes(self, fpr: tuple[float, float]) -> tuple[float, float]:
        """The derivatives of the area over a range by a and by b (McClish 1989)."""
        a, b = self.parameters
        k = 1 + b**2
        c = (ndtri(fpr) + a * b / k) * math.sqrt(k)
        e, ends = math.exp(-(a**2) / (2 * k)), np.exp(-(c**2) / 2)
        by_a = e * (ndtr(-c[0]) - ndtr(-c[1])) / math.sqrt(2 * math.pi * k)
        return by_a, (e * (ends[0] - ends[1]) / (2 * math.pi) - a * b * by_a) / k


@dataclass(frozen=True, eq=False)
class Normals(Binormal):
    """A normal distribution for each class, on a scale where higher is positive."""

    ranking: Ranking
    scores: Floats  # By level.
    power: float  # Of the Box-Cox transform: 0 is the log, and 1 leaves the shape as it is.
    means: Floats  # The negatives', then the positives'.
    variances: Floats
    remarks: tuple[Remark, ...]

    @classmethod
    def of(cls, curve: Curve, transform: Transform | None) -> "Normals":
        ranking = ranking_of(curve)
        scores, power = transformed(curve, transform)
        counts = np.array([ranking.negatives, ranking.positives])
        rows, subjects = np.array(ranking.design.sizes), np.array(ranking.design.subject_sizes)
        means = counts @ scores / rows
        squares = np.sum(counts * (scores - means[:, None]) ** 2, axis=1)
        # Without clusters this is the divisor n - 1.
        variances = squares / rows * subjects / np.maximum(subjects - 1, 1)
        remarks = tuple(_remarks(curve, transform, scores, power))
        return cls(ranking, scores, power, means, variances, remarks)

    @cached_property
    def parameters(self) -> tuple[float, float]:
        sd_x, sd_y = np.sqrt(self.variances)
        return float((self.means[1] - self.means[0]) / sd_y), float(sd_x / sd_y)

    def _estimate(self, value: float, by_shift: float, by_variances: ArrayLike) -> Estimate:
        """A function of the fit, from its derivatives by Δ and by the two variances."""
        ranking, design = self.ranking, self.ranking.design
        m, n = design.sizes
        deviations = self.scores[ranking.level] - self.means[design.positive.astype(np.intp)]
        influence = by_shift * deviations / np.where(design.positive, n, -m)
        term = VarianceTerm(ranking, deviations, np.asarray(by_variances, dtype=float))
        return Estimate(value, {design: influence}, (term,))

    def separation(self) -> Estimate:
        """δ, of which the whole area is Φ(δ)."""
        total = float(self.variances.sum())
        delta = float(self.means[1] - self.means[0]) / math.sqrt(total)
        return self._estimate(delta, total**-0.5, [-delta / (2 * total)] * 2)

    def area(self, fpr: tuple[float, float]) -> BinormalArea:
        (a, b), (by_a, by_b) = self.parameters, self.area_slopes(fpr)
        sd_x, sd_y = np.sqrt(self.variances)
        by_x = by_b / (2 * sd_x * sd_y)
        by_y = -a * by_a / (2 * sd_y**2) - b**2 * by_x
        area = self._estimate(integral(a, b, fpr), by_a / sd_y, [by_x, by_y])
        return BinormalArea(area.value, area.influence, area.variances, integral(-a, -b, fpr))


def integral(a: float, b: float, fpr: tuple[float, float]) -> float:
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


def fitted(curve: Curve, transform: Transform | None) -> Normals:
    """Return the binormal curve that has the means and variances of the transformed scores."""
    if transform is not None:
        check_choice(transform, "transform", *BY_MOMENTS.transforms)
    BINORMAL_MODEL.check(curve)
    return _fit(curve, transform)


# A Box-Cox search reads every score many times, which a moving control must not repeat.
@remembered
def _fit(curve: Curve, transform: Transform | None) -> Normals:
    return Normals.of(curve, transform)


def _remarks(
    curve: Curve, transform: Transform | None, scores: Floats, power: float
) -> Iterator[Remark]:
    if transform == "box-cox":
        yield Remark(
            "power-as-known",
            f"The Box-Cox power of {curve.label} is {fmt.number(power, 2)}; the errors treat it as "
            "known.",
        )
    if problem := departure(ranking_of(curve), scores):
        after = " after the transform" if transform else ""
        way_out = "Use" if transform else "Try a log or Box-Cox transform, or use"
        yield Remark(
            "not-normal",
            f"{curve.label} is plainly not normal{after} ({problem}), so the binormal model may "
            f"mislead. {way_out} the empirical model.",
            "warning",
            {"marker": curve.label},
        )


_NAMES = {None: "binormal", "log": "log-binormal", "box-cox": "Box-Cox binormal"}
_SCALES = {None: "", "log": " of the logs", "box-cox": " after a Box-Cox transform"}

BY_MOMENTS = CurveModel(
    fit=fitted,
    name=_NAMES.__getitem__,
    methods=lambda transform: (
        f"Areas were estimated from binormal fits{_SCALES[transform]}, with standard errors by the "
        "delta method (McClish 1989)."
    ),
    transforms=("log", "box-cox"),
    method="moments",
)
