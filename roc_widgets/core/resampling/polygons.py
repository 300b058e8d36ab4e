"""Many curves at once, and their heights and areas at given rates."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Floats, Ints
from .lanes import DEPTH, Lanes, accumulate, counter, folded, places


class Polygons:
    """A batch of ROC curves, with one in each lane.

    `x` and `y` are the false and the true positives at each vertex, folded as in `lanes`. `m` and
    `n` are each curve's totals. The methods return their values by (curve, rate).
    """

    def __init__(self, negatives: Lanes, positives: Lanes, most: int = 0) -> None:
        """Take folded counts or weights by level, after one empty level, and sum them in place.

        `most` bounds the totals, if they may need a wider type than the counts have.
        """
        wide = np.result_type(negatives, counter(2 * most))
        self.x, self.y = (accumulate(v.astype(wide, copy=False)) for v in (negatives, positives))
        self.m, self.n = (values[-1, -1].astype(float)[:, None] for values in (self.x, self.y))

    @classmethod
    def of(cls, table: Ints | Floats) -> "Polygons":
        """Return the curves of some counts by (curve, class, level)."""
        return cls(folded(table[:, 0].T.astype(float), 1), folded(table[:, 1].T.astype(float), 1))

    def vertices(self) -> tuple[Floats, Floats]:
        """Return the FPR and the TPR, by (vertex, curve)."""
        x, y = (v.swapaxes(0, 1).reshape(-1, v.shape[-1]) for v in (self.x, self.y))
        return x / self.m.T, y / self.n.T

    @cached_property
    def _twice_the_areas(self) -> Lanes:
        """Twice the area up to each vertex, in counts, by the trapezoidal rule.

        It takes one plane at a time, so that a large study's arrays stay in the cache.
        """
        x, y = self.x, self.y
        areas = np.empty(x.shape, np.int32 if x.dtype == np.int16 else float)
        areas[0, 0] = 0
        steps: list[Any] = [(row, row - 1) for row in range(1, DEPTH)]
        for at, before in [(np.s_[0, 1:], np.s_[-1, :-1]), *steps]:
            np.multiply(x[at] - x[before], y[at] + y[before], out=areas[at], dtype=areas.dtype)
        return accumulate(areas)

    def _locate(self, fpr: ArrayLike) -> tuple[Ints, Floats, Floats, Floats]:
        """Find the last vertex at or before each rate.

        Return its place in the flattened arrays and its height, and then how far the curve runs and
        how far it rises from there to the rate. All but the place are in counts.
        """
        (_, blocks, lanes), x, y = self.x.shape, self.x.ravel(), self.y.ravel()
        lane, wanted = np.arange(lanes)[:, None], self.m * fpr
        at_most = wanted + 1e-11 * self.m  # A rate within rounding error of a vertex is on it.
        # The curves are laid end to end, for one search among the blocks.
        starts = (self.x[0].T / self.m + 2 * lane).ravel()
        block = np.searchsorted(starts, np.add(2 * lane + 1e-11, fpr), "right") - 1 - blocks * lane
        at, plane, step = block * lanes + lane, blocks * lanes, DEPTH
        while step := step // 2:  # A binary search within the block.
            at += step * plane * (x.take(at + step * plane) <= at_most)
        following = np.minimum(block * DEPTH + at // plane + 1, DEPTH * blocks - 1)
        after = places(following, blocks) * lanes + lane
        left, low = x.take(at), y.take(at)
        width = np.maximum(wanted - left, 0)
        rise = (y.take(after) - low) * width / np.maximum(x.take(after) - left, 1e-11 * self.m)
        return at, low, width, rise

    def heights(self, fpr: ArrayLike) -> Floats:
        """Return the sensitivity at each FPR. On a vertical step, it is that at the top."""
        _, low, _, rise = self._locate(fpr)
        return np.asarray((low + rise) / self.n)

    def areas(self, fpr: ArrayLike) -> Floats:
        """Return the area from FPR 0 up to each FPR."""
        at, low, width, rise = self._locate(fpr)
        twice = self._twice_the_areas.ravel().take(at) + width * (2.0 * low + rise)
        return np.asarray(twice / (2 * self.m * self.n))
