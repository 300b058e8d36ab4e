"""Campbell's band on a stretched square, where it narrows towards the ends of the curve.

A rate varies less near 0 and 1. So stretch each axis by the arcsine, until a step of one is about
one standard error, move the curve along slope -1 there, and map the edges back.
"""

import math

import numpy as np

from ..study.curve import Curve, ranking_of
from ..support.arrays import Floats, Ints, running_total
from ..support.polyline import clipped_band, corners, slanted_gaps
from .allowances import step_of_strata
from .bootstrap import Bootstrap

Line = tuple[Floats, Floats]

_PIECE = 8.0  # The length of the smoothed curve's straight pieces, on the stretched axes.
_MOST_LEVELS = 2_000  # More are merged for the bootstrap, so its cost stops growing.
_DIAGONAL_STEPS = 100


class Axis:
    """sqrt(k) asin((2p - 1)/(1 + 2ε)) for a class of k subjects, counted from p = 0.

    ε = 1/(4 sqrt(k)) keeps some width where the sample's rate is 0 or 1.
    """

    def __init__(self, size: float) -> None:
        self.size, self._root = size, math.sqrt(size)
        self._span = 1 + 1 / (2 * self._root)
        self._end = math.asin(1 / self._span)

    def stretched(self, rates: Floats | float) -> Floats:
        """Return the rates' places on the stretched axis."""
        return np.asarray(self._root * (np.arcsin((2 * rates - 1) / self._span) + self._end))

    def rates(self, stretched: Floats) -> Floats:
        """Return the rates at some stretched places, continued in a line beyond 0 and 1."""
        angle = stretched / self._root - self._end
        inside = np.clip(angle, -self._end, self._end)
        sine = np.sin(inside) + (angle - inside) * math.cos(self._end)
        return np.asarray((1 + self._span * sine) / 2)


class Taper:
    """Draws bootstrap curves around `centre`, and measures them on the stretched axes.

    A curve resampled from a staircase differs from it by the roughness of both, which would make
    the band too wide. So for a simple sample, `centre` is the observed curve smoothed.
    """

    def __init__(self, curve: Curve, bootstrap: Bootstrap) -> None:
        self._curve, self._bootstrap = curve, bootstrap
        self._axes = [Axis(size) for size in ranking_of(curve).design.weight_adjusted_sizes]
        self._step = step_of_strata(ranking_of(curve))
        self.centre = self._smoothed() if bootstrap.is_simple else (bootstrap.fpr, bootstrap.tpr)
        self._places = self._with_diagonals(self.centre)
        self._stretched_centre = self.stretched(_at(self.centre, self._places))
        self.cells = 2 * len(self._places) + bootstrap.cells * (not bootstrap.is_simple)

    def stretched(self, line: Line) -> Line:
        """Return a curve's vertices on the stretched axes."""
        x, y = (axis.stretched(rates) for axis, rates in zip(self._axes, line, strict=True))
        return x, y

    def curves(self, generator: np.random.Generator, size: int) -> Line:
        """Return `size` bootstrap curves, each with as many vertices as `centre`."""
        if not self._bootstrap.is_simple:
            return self._bootstrap.curves(generator, size)
        totals = (round(counts.sum()) for counts in self._bootstrap.counts)
        fpr, tpr = (
            running_total(generator.multinomial(total, np.diff(rates).clip(0), size)) / total
            for total, rates in zip(totals, self.centre, strict=True)
        )
        return fpr, tpr

    def largest_gaps(self, fpr: Floats, tpr: Floats) -> tuple[Floats, Floats]:
        """Return each curve's largest gap below `centre`, and above it, on the stretched axes."""
        drawn = self.stretched(_at((fpr, tpr), self._places))
        x, y = (np.broadcast_to(values, drawn[0].shape) for values in self._stretched_centre)
        gaps = slanted_gaps(drawn, (x, y), 1)[1]
        return gaps.max(axis=1), -gaps.min(axis=1)

    def radius(self, quantile: float) -> float:
        """Return the band's half-width on the stretched axes, for a quantile of the largest gaps.

        Half a subject's step is added, for what lies between the vertices.
        """
        fewest = min(*(axis.size for axis in self._axes), _MOST_LEVELS // 2)
        return quantile + 1 / (2 * math.sqrt(fewest))

    def least_radius(self, subjects: float) -> float:
        """Return the radius at which an edge clears so many subjects of either class from 0."""
        return max(float(axis.stretched(min(subjects / axis.size, 1))) for axis in self._axes)

    def edges(self, radius: float) -> tuple[Floats, Floats, Floats]:
        """Return the band for a radius: its FPRs, and its lower and upper sensitivities."""
        line = corners(self._curve.fpr, self._curve.tpr)
        x, y = self.stretched(_at(line, self._with_diagonals(line)))
        across, up = self._axes
        lower, upper = ((across.rates(x + r), up.rates(y - r)) for r in (radius, -radius))
        return clipped_band((lower[0] + self._step / 2, lower[1]), upper)

    def _even_places(self, line: Line, steps: int) -> Floats:
        """Return fractional indices of vertices, evenly spread along the stretched line."""
        t = np.add(*self.stretched(line))
        return np.asarray(np.interp(np.linspace(0, t[-1], steps + 1), t, np.arange(len(t))))

    def _even_vertices(self, line: Line, steps: int) -> Ints:
        """Return the vertices that are nearest to `_even_places`."""
        return np.unique(np.rint(self._even_places(line, steps)).astype(np.intp))

    def _with_diagonals(self, line: Line) -> Floats:
        """Return every vertex's index, and places along the diagonals, which stretching bends."""
        diagonal = np.append((np.diff(line[0]) > 0) & (np.diff(line[1]) > 0), False)
        places = self._even_places(line, _DIAGONAL_STEPS)
        return np.union1d(np.arange(len(diagonal)), places[diagonal[places.astype(np.intp)]])

    def _smoothed(self) -> Line:
        """Return a polygon through a few of the curve's vertices, with a vertex for each level."""
        curve = self._curve
        line = fpr, tpr = curve.fpr, curve.tpr
        length = sum(float(axis.stretched(1.0)) for axis in self._axes)
        knots = self._even_vertices(line, math.ceil(length / _PIECE))
        passed = curve.n_negative * fpr + curve.n_positive * tpr
        many = len(passed) > _MOST_LEVELS
        at = passed[self._even_vertices(line, _MOST_LEVELS)] if many else passed
        return np.interp(at, passed[knots], fpr[knots]), np.interp(at, passed[knots], tpr[knots])


def _at(line: Line, places: Floats) -> Line:
    """Return the points of a line, or of each of a batch of lines, at fractional indices."""
    before, after = np.floor(places).astype(np.intp), np.ceil(places).astype(np.intp)
    x, y = (v[..., before] + (places - before) * (v[..., after] - v[..., before]) for v in line)
    return x, y
