"""The widest gap between two curves along lines of slope -s, for many pairs of curves.

t = TPR + s FPR rises along a curve, so a gap is a difference in FPR at equal t. Between two of its
vertices a curve keeps inside their rectangle. A few vertices therefore show where the widest gap
cannot be, and only the rest is looked at in full.
"""

import math

import numpy as np

from ..support.arrays import Bools, Floats
from .lanes import DEPTH, places
from .polygons import Polygons


class _Outline:
    """A batch of curves, reduced to the ends of their stretches of several vertices.

    Each curve's t is offset from the last one's, so that one interpolation serves them all.
    """

    def __init__(self, curves: Polygons, slope: float) -> None:
        self._curves, self._slope = curves, slope
        _, blocks, lanes = curves.x.shape
        size = DEPTH * max(round(math.sqrt(blocks) / 12), 1)
        vertices = np.arange(0, DEPTH * blocks, size)[:, None] + np.arange(size + 1)
        self._rows = places(np.minimum(vertices, DEPTH * blocks - 1), blocks)
        ends = np.append(self._rows[:, 0], self._rows[-1, -1])
        self._offsets = (2 + slope) * np.arange(lanes)[:, None]
        x, y = (v.reshape(-1, lanes).take(ends, axis=0).T.copy() for v in (curves.x, curves.y))
        self.x = x / curves.m
        y = y / curves.n + self._offsets
        along = slope * self.x
        self.t = y + along
        self.lower_right, self.upper_left = y[:, :-1] + along[:, 1:], y[:, 1:] + along[:, :-1]

    def bound(self, right: bool) -> tuple[Floats, Floats]:
        """Return (t, FPR) of the line through the rectangles' corners on one side of the curve."""
        t, x = np.empty((2, len(self.t), 2 * self.t.shape[1] - 1))
        t[:, ::2], t[:, 1::2] = self.t, self.lower_right if right else self.upper_left
        x[:, ::2], x[:, 1::2] = self.x, self.x[:, 1:] if right else self.x[:, :-1]
        return t.ravel(), x.ravel()

    def vertices(self, chosen: Bools) -> tuple[Floats, Floats]:
        """Return (t, FPR) of every vertex in the chosen stretches, with a row for each stretch."""
        curves, (lane, stretch) = self._curves, np.nonzero(chosen)
        cells = self._rows.take(stretch, axis=0) * len(chosen) + lane[:, None]
        x = curves.x.ravel().take(cells) / curves.m[lane]
        y = curves.y.ravel().take(cells) / curves.n[lane] + self._offsets[lane]
        return y + self._slope * x, x


def widest_gaps(one: Polygons, other: Polygons, slope: float) -> Floats:
    """Return, for each pair of curves, their largest gap in FPR along lines of slope −`slope`."""
    a, b = _Outline(one, slope), _Outline(other, slope)
    # Keep the stretches of a whose gap could be as large as the largest one is known to be.
    left, right = b.bound(right=False), b.bound(right=True)
    least = np.maximum(a.x - np.interp(a.t, *right), np.interp(a.t, *left) - a.x).max(axis=1)
    most = np.maximum(
        a.x[:, 1:] - np.interp(a.lower_right, *left), np.interp(a.upper_left, *right) - a.x[:, :-1]
    )
    chosen = most >= least[:, None] - 1e-9
    t, x = a.vertices(chosen)

    # Find the stretches of b that overlap those in t.
    ends, size = b.t.ravel(), b.t.size + 1
    first = np.maximum(np.searchsorted(ends, t[:, 0], "left") - 1, 0)
    last = np.searchsorted(ends, t[:, -1], "right")
    met = np.cumsum(np.bincount(first, minlength=size) - np.bincount(last, minlength=size))
    beside = met[:-1].reshape(b.t.shape)[:, :-1] > 0
    other_t, other_x = b.vertices(beside)

    # The widest gap lies at a vertex of one curve or of the other.
    found = np.zeros(len(chosen))
    gaps = np.abs(x - np.interp(t, other_t.ravel(), other_x.ravel()))
    np.maximum.at(found, np.nonzero(chosen)[0], gaps.max(axis=1))
    # A NaN after each stretch leaves out the vertices that lie between two of them.
    t, x = np.column_stack([t, t[:, -1]]), np.column_stack([x, np.full(len(x), np.nan)])
    gaps = np.abs(other_x - np.interp(other_t, t.ravel(), x.ravel(), np.nan, np.nan))
    np.maximum.at(found, np.nonzero(beside)[0], np.fmax.reduce(gaps, axis=1, initial=0))
    return np.where(found < 1e-11, 0, found)
