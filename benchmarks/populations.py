"""Simulated markers with known curves, of shapes that real ones have."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp, stdtr, stdtrit

Z = np.linspace(-6, 6, 2401)
_WIDE = np.linspace(-8, 12, 4001)


def _mixture(shift: float) -> np.ndarray:
    """A part of the diseased look healthy: 40% at a modest area, and fewer at a high one."""
    healthy = 0.4 * min(1, np.exp(2.5 - shift))
    return np.interp(ndtr(Z), healthy * ndtr(_WIDE) + (1 - healthy) * ndtr(_WIDE - shift), _WIDE)


# Negatives are standard normal. For a shift, each shape gives the positives' quantiles at Z.
SHAPES: dict[str, Callable[[float], np.ndarray]] = {
    "binormal": lambda shift: shift + Z,
    "binormal, narrow": lambda shift: shift + Z / 2,
    "binormal, wide": lambda shift: 2 * (shift + Z),
    "Lehmann": lambda shift: -ndtri_exp(log_ndtr(-Z) * np.exp(shift)),
    "mixture": _mixture,
    "heavy tails": lambda shift: -ndtri(stdtr(3, -stdtrit(3, ndtr(Z)) - 2 * shift)),
}


@dataclass(frozen=True)
class Marker:
    """`area` is that of the smooth curve. A scale ties scores: it has `cuts`, or a `floor`."""

    shape: str
    area: float
    cuts: tuple[float, ...] = ()
    floor: float = -np.inf

    @cached_property
    def quantiles(self) -> np.ndarray:
        density = np.exp(-(Z**2) / 2) / np.exp(-(Z**2) / 2).sum()
        shape = SHAPES[self.shape]
        return shape(brentq(lambda shift: density @ ndtr(shape(shift)) - self.area, -3, 7))

    def scores(self, normal: np.ndarray, positive: np.ndarray) -> np.ndarray:
        latent = np.where(positive, np.interp(normal, Z, self.quantiles), normal)
        return np.searchsorted(self.cuts, latent) if self.cuts else np.maximum(latent, self.floor)

    def smooth(self, fpr: np.ndarray | float) -> np.ndarray:
        return ndtr(-np.interp(-ndtri(fpr), self.quantiles, Z))

    def point(self, latent: float) -> tuple[float, float, float]:
        """A recorded cutoff near a latent one, with its true FPR and TPR."""
        cutoff = max(int(np.searchsorted(self.cuts, latent)), 1) if self.cuts else latent
        fpr = float(ndtr(-(self.cuts[int(cutoff) - 1] if self.cuts else cutoff)))
        return cutoff, fpr, float(self.smooth(fpr))

    @cached_property
    def points(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Every recorded cutoff, or a fine choice of them, from the highest; with FPR and TPR."""
        latent = np.array(self.cuts[::-1]) if self.cuts else _WIDE[::-1][_WIDE[::-1] > self.floor]
        cutoffs = np.arange(len(latent), 0, -1) if self.cuts else latent
        tpr = ndtr(-np.interp(latent, self.quantiles, Z))
        lowest = 0 if self.cuts else max(self.floor, -9)
        return np.append(cutoffs, lowest), np.append(ndtr(-latent), 1), np.append(tpr, 1)

    def polygon(self, fpr: np.ndarray | float) -> np.ndarray:
        """The true curve of the scores as they are recorded."""
        if self.cuts:
            x = np.array([0, *ndtr(-np.array(self.cuts[::-1])), 1])
            return np.interp(fpr, x, [0, *self.smooth(x[1:-1]), 1])
        last = ndtr(-self.floor)
        return np.where(
            fpr < last, self.smooth(fpr), np.interp(fpr, [last, 1], [self.smooth(last), 1])
        )


def integral(curve: Callable[[np.ndarray], np.ndarray], fpr: tuple[float, float]) -> float:
    """By midpoints that crowd towards the ends, where a curve is steep."""
    edges = fpr[0] + (fpr[1] - fpr[0]) * (1 - np.cos(np.linspace(0, np.pi, 4001))) / 2
    return float(np.diff(edges) @ curve((edges[:-1] + edges[1:]) / 2))
