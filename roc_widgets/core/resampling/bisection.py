"""The largest gap between a bootstrap curve and the observed one, without drawing most of it.

Given how many subjects a resample has in some stretch of the curve, those in its first half are
binomial. So a curve can be drawn by halving. It keeps inside the rectangle of a stretch's ends,
and a stretch that cannot hold the widest gap is never drawn further. The distances have exactly
the bootstrap's distribution, and take a time that grows as the root of the study's size.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..support.arrays import Floats, Ints, running_total
from ..support.randomness import draws

# halve(class, lanes, counts, first, middle, last) is given some stretches: their resamples, their
# counts of that class, and three of their vertices. It returns the counts in their first halves.
Halve = Callable[[int, Ints, Ints, Ints, Ints, Ints], Ints]


def _multinomial(generator: np.random.Generator, passed: Floats, size: int) -> Ints:
    """Return the running totals of `size` resamples of a class whose own are `passed`.

    Independent Poisson counts are multinomial given their total, and quicker to draw. So they are
    drawn a little short, and the few subjects that are missing are added one by one.
    """
    sizes, total = np.diff(passed).astype(np.int64), int(passed[-1])
    if total > 2**21:
        return running_total(generator.multinomial(total, sizes / total, size))
    counts = generator.poisson(sizes * max(1 - 2 / math.sqrt(total), 0), (size, len(sizes)))
    missing = total - counts.sum(axis=1)
    over = missing < 0
    counts[over], missing[over] = generator.multinomial(total, sizes / total, over.sum()), 0
    added = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    cells = added.take(draws(generator, total, int(missing.sum())))
    cells = cells + np.repeat(len(sizes) * np.arange(size), missing)
    return running_total(counts + np.bincount(cells, minlength=counts.size).reshape(size, -1))


class Bisection:
    """Draws the largest gaps of a simple sample's bootstrap curves, along lines of a slope.

    x is the number of false positives, and y that of true positives. t = x + `_scale` y is constant
    along such a line, and rises along every curve. A gap is a difference in x at equal t.
    """

    def __init__(self, negatives: Floats, positives: Floats, slope: float) -> None:
        """Start from the counts on each segment of the observed curve."""
        self._passed = self._x, y = running_total(negatives), running_total(positives)
        self._scale = self._x[-1] / (slope * y[-1])
        self._t = self._x + self._scale * y
        # Longer stretches than these would nearly all have to be halved anyway.
        count = min(int(1.5 * math.sqrt(self._x[-1] + y[-1])), len(negatives))
        self._marks, self.cells = np.arange(count + 1) * len(negatives) // count, 3 * count
        # The observed FP at even steps of t bounds it in between, with no search.
        steps = 8 * len(negatives)
        self._per_t = steps / self._t[-1]
        self._table = np.interp(np.arange(steps + 2) / self._per_t, self._t, self._x)

    def draw(self, generator: np.random.Generator, size: int, sides: tuple[bool, bool]) -> Floats:
        """Return the largest gap of each of `size` new bootstrap curves."""

        def halve(kind: int, _: Ints, counts: Ints, first: Ints, middle: Ints, last: Ints) -> Ints:
            low, half, high = (self._passed[kind].take(k) for k in (first, middle, last))
            return generator.binomial(counts, (half - low) / np.maximum(high - low, 1))

        x, y = (_multinomial(generator, passed[self._marks], size) for passed in self._passed)
        return self.largest_gaps(self._marks, x, y, halve, sides)

    def _places_in_table(self, x: Ints, y: Ints) -> Ints:
        """Return the step of the table of observed false positives in which each point lies."""
        return np.asarray(x * self._per_t + y * (self._scale * self._per_t)).astype(np.intp)

    def largest_gaps(
        self, marks: Ints, x: Ints, y: Ints, halve: Halve, sides: tuple[bool, bool]
    ) -> Floats:
        """Return each curve's largest gap in FPR, on the `sides` (below, above) of the observed.

        `x` and `y` are each curve's false and true positives at the vertices `marks`. `halve` fills
        in the vertices between those, where they are needed.
        """
        (below, above), lower, upper = sides, self._table, self._table[1:]

        def at_least(x: Ints, y: Ints) -> Any:
            """Return a lower bound on the gap at a vertex."""
            cells = self._places_in_table(x, y)
            return np.maximum((x - upper.take(cells)) * below, (lower.take(cells) - x) * above)

        def at_most(x0: Ints, x1: Ints, y0: Ints, y1: Ints) -> Any:
            """Return an upper bound on the gap in a stretch, from its rectangle's corners."""
            under, over = (
                x1 - lower.take(self._places_in_table(x1, y0)),
                upper.take(self._places_in_table(x0, y1)) - x0,
            )
            return np.maximum(under * below, over * above) + 1e-7

        least = at_least(x, y).max(axis=1)  # Each resample's largest gap is at least this.
        ends = x[:, :-1], x[:, 1:], y[:, :-1], y[:, 1:]
        lane, k = np.nonzero(at_most(*ends) > least[:, None])
        # A column for each stretch that might hold it: (lane, first, last, x0, x1, y0, y1).
        stretches = np.array([lane, marks[k], marks[k + 1], *(end[lane, k] for end in ends)])
        kept: Any = np.True_
        finished = []
        while stretches.size:
            single = stretches[2] - stretches[1] == 1
            finished.append(stretches.take(np.flatnonzero(kept & single), axis=1))
            stretches = stretches.take(np.flatnonzero(kept & ~single), axis=1)
            lane, first, last, x0, x1, y0, y1 = stretches
            middle = (first + last) >> 1
            x = x0 + halve(0, lane, x1 - x0, first, middle, last)
            y = y0 + halve(1, lane, y1 - y0, first, middle, last)
            np.maximum.at(least, lane, at_least(x, y))
            # The first halves end at the middle vertex, and the second halves begin there.
            stretches = np.tile(stretches, 2)
            stretches[2::2, : len(lane)] = stretches[1::2, len(lane) :] = middle, x, y
            kept = at_most(*stretches[3:]) > least.take(stretches[0])
        # What is left are single segments, on which the gaps are worked out exactly.
        owners, gaps = self._gaps(np.hstack(finished))
        found = np.zeros(len(least))
        np.maximum.at(found, owners, np.maximum(gaps * below, -gaps * above))
        return np.asarray(found / self._x[-1])

    def _gaps(self, segments: Ints) -> tuple[Ints, Floats]:
        """Return the signed gaps on some single segments, after the resample that each is from.

        A gap can peak only at a segment's ends, or at an observed vertex beside a diagonal segment.
        """
        lane, _, _, x0, x1, y0, y1 = segments
        t0, t1 = x0 + self._scale * y0, x1 + self._scale * y1
        gaps = [x - np.interp(t, self._t, self._x) for t, x in ((t0, x0), (t1, x1))]
        slanting = np.flatnonzero((x1 > x0) & (y1 > y0))
        first, last = (np.searchsorted(self._t, t[slanting]) for t in (t0, t1))
        piece = np.repeat(slanting, last - first)
        vertex = np.arange(len(piece)) + np.repeat(last - np.cumsum(last - first), last - first)
        share = (self._t[vertex] - t0[piece]) / (t1 - t0)[piece]
        gaps.append(x0[piece] + share * (x1 - x0)[piece] - self._x[vertex])
        return np.concatenate([lane, lane, lane[piece]]), np.concatenate(gaps)
