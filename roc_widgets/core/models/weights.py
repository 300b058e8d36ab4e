"""Weights over the FPR axis. H(f) is the weight that lies beyond the rate f."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ..support.arrays import Floats, snapped
from ..support.errors import DataError
from ..support.formatting import span


class Weight(Protocol):
    @property
    def fpr(self) -> tuple[float, float]:
        """The range outside which there is no weight."""

    def terms(self, above: Floats, through: Floats, m: int) -> tuple[Floats, Floats, Floats]:
        """(v, g, e) for positives with `above` of m negatives higher, `through` at least as high.

        With a and b those two shares, v is the mean of H over [a, b], g = (H(a) - H(b))/(b - a)
        and e = (v - H(b))/(b - a). Where a = b, v is H(a) and g is the weight's density.
        """


@dataclass(frozen=True)
class Window:
    """A weight of 1 over a range of FPR, which gives the area over that range."""

    low: float
    high: float

    @property
    def fpr(self) -> tuple[float, float]:
        return self.low, self.high

    def terms(self, above: Floats, through: Floats, m: int) -> tuple[Floats, Floats, Floats]:
        # In counts of negatives, where equality with an end is exact.
        start, stop = snapped([self.low, self.high], m)
        v = (stop - np.clip(through, start, stop)) / m
        # On an end the density is 1/2. At FPR 0 or 1 its value moves all negatives alike, so
        # it drops out of the variance.
        g = (np.sign(above - start) + np.sign(stop - above)) / 2
        e, tied = np.zeros(len(v)), np.flatnonzero(through > above)
        above, through = above[tied], through[tied]
        width = through - above
        inside = np.clip(through, start, stop) - np.clip(above, start, stop)
        excess = inside * (np.clip(start - above, 0, width) + inside / 2) / width
        v[tied] += excess / m
        g[tied], e[tied] = inside / width, excess / width
        return v, g, e


class Density:
    """A continuous SciPy distribution over specificity, so that H(f) = cdf(1 - f)."""

    _NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)

    def __init__(self, distribution: Any) -> None:
        self._distribution = distribution
        try:
            low, high = map(float, distribution.support())
            quantile = getattr(distribution, "ppf", None) or distribution.icdf
            distribution.pdf(0.5)
        except (AttributeError, TypeError, ValueError):
            raise DataError(
                "weight must be a SciPy distribution with its parameters set, such as "
                "scipy.stats.beta(8, 2)."
            ) from None
        if not -1e-12 <= low < high <= 1 + 1e-12:
            raise DataError(
                f"weight must be a distribution of specificities, inside 0 to 1, but it runs "
                f"from {span((low, high))}. Truncate or rescale it."
            )
        self.support = (max(low, 0.0), min(high, 1.0))
        self.fpr = (1 - self.support[1], 1 - self.support[0])
        # Knots that follow the mass as well as the axis, so that no peak falls between two.
        levels = (1 - np.cos(np.linspace(0, np.pi, 257)[1:-1])) / 2
        self._quantiles = quantile(levels)
        self._knots = np.concatenate([np.linspace(*self.support, 257), self._quantiles])
        self.spread = float(quantile(0.95) - quantile(0.05)) / 0.9  # A uniform window's width.

    @cached_property
    def steps(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """A few even windows that stand for it: their edges in FPR, and their heights."""
        edges = np.unique(np.append(self._quantiles[22:-10:21], self.support))
        heights = np.diff(self._distribution.cdf(edges)) / np.diff(edges)
        return tuple(1 - edges[::-1]), tuple(heights[::-1])

    def terms(self, above: Floats, through: Floats, m: int) -> tuple[Floats, Floats, Floats]:
        upper, lower = (m - above) / m, (m - through) / m
        v = np.array(self._distribution.cdf(upper), dtype=float)
        g, e = self._density(upper, m), np.zeros_like(v)
        tied = through > above
        if tied.any():
            upper, lower = upper[tied], lower[tied]
            width, floor = upper - lower, self._distribution.cdf(lower)
            g[tied] = (v[tied] - floor) / width
            v[tied] = self._cdf_integrals(lower, upper) / width
            e[tied] = (v[tied] - floor) / width
        return v, g, e

    def _density(self, specificity: Floats, m: int) -> Floats:
        """The mean of the two one-sided limits, which differ at the end of a window."""
        pdf, cdf = self._distribution.pdf, self._distribution.cdf
        density: Floats = (pdf(specificity - 1e-12) + pdf(specificity + 1e-12)) / 2
        for end in self.support:
            with np.errstate(all="ignore"):
                steep = not pdf(end) < 1e6
            if steep:  # An unbounded density: take its mean over one negative's step.
                mean = (cdf(end + 0.5 / m) - cdf(end - 0.5 / m)) * m
                density[np.abs(specificity - end) < 1e-11] = mean
        return density

    def _cdf_integrals(self, lower: Floats, upper: Floats) -> Floats:
        """Gauss-Legendre integrals of the cdf over disjoint intervals, cut at the knots."""
        edges = np.unique(np.concatenate([self._knots, lower, upper]))
        half = np.diff(edges) / 2
        nodes = (edges[:-1] + half)[:, None] + half[:, None] * self._NODES
        pieces = np.append(half * (self._distribution.cdf(nodes) @ self._NODE_WEIGHTS), 0)
        bounds = np.searchsorted(edges, np.column_stack([lower, upper]).ravel())
        return np.add.reduceat(pieces, bounds)[::2]
