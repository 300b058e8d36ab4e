"""Curves under random weights: each subject gets an Exp(1) weight (Rubin 1981)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import chain

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..study.curve import Ranking
from ..support.arrays import Floats, Ints, running_total


class Polygons:
    """Curves, from weights by (curve, class, segment). Their values are by (curve, rate)."""

    def __init__(self, table: Floats) -> None:
        passed = running_total(table)
        self._x, self._y = (passed[:, k] / passed[:, k, -1:] for k in (0, 1))
        self._x += 2 * np.arange(len(table))[:, None]  # Lays the curves end to end, for one search.

    @cached_property
    def _areas(self) -> Floats:
        return running_total(np.diff(self._x) * (self._y[:, :-1] + self._y[:, 1:]) / 2).ravel()

    def _locate(self, fpr: ArrayLike) -> tuple[Ints, Floats, Floats]:
        """The last vertex at or before each rate, how far beyond it that is, and the height."""
        (size, vertices), x, y = self._x.shape, self._x.ravel(), self._y.ravel()
        rows = np.arange(size)[:, None]
        wanted = np.add(fpr, 2 * rows)
        # A rate that only rounding keeps from a vertex has reached it.
        at = np.searchsorted(x, wanted + 1e-11, side="right") - 1
        after = np.minimum(at + 1, vertices * rows + vertices - 1)
        left, low = x[at], y[at]
        width = np.maximum(wanted - left, 0)
        return at, width, low + (y[after] - low) * width / np.maximum(x[after] - left, 1e-11)

    def heights(self, fpr: ArrayLike) -> Floats:
        return self._locate(fpr)[2]

    def areas(self, fpr: ArrayLike) -> Floats:
        """From FPR 0 to each rate."""
        at, width, height = self._locate(fpr)
        return np.asarray(self._areas[at] + width * (height + self._y.ravel()[at]) / 2)


Measure = Callable[[Polygons], Floats]


@dataclass(frozen=True)
class AreaWithin:
    """The integral against a weight that has these heights between these rates."""

    rates: tuple[float, ...]
    heights: tuple[float, ...] = (1.0,)

    def __call__(self, curves: Polygons) -> Floats:
        return np.asarray(np.sum(np.diff(curves.areas(self.rates)) * self.heights, axis=1))


@dataclass(frozen=True)
class HeightAt:
    """The weighted sum of the heights at some rates."""

    rates: tuple[float, ...]
    weights: tuple[float, ...]

    def __call__(self, curves: Polygons) -> Floats:
        return np.asarray(np.sum(curves.heights(self.rates) * self.weights, axis=1))


class Weighting:
    """Draws the curves of some markers of one design under the same weights.

    Subjects who are alike on every marker share a cell, whose weight is their sum. The cells are
    sorted, so that no draw depends on the order of the rows or on how counts were entered.
    """

    def __init__(self, *rankings: Ranking, near: tuple[float, ...] = (0, 1)) -> None:
        """The curves are right only around and between the rates that they are `near`."""
        design = rankings[0].design
        segments = [_segments(ranking, near)[ranking.level] for ranking in rankings]
        sizes = [int(segment.max()) + 1 for segment in segments]
        places = [s + size * design.positive for s, size in zip(segments, sizes, strict=True)]
        rows = design.weighted(np.ones(len(design.positive)))
        keys = reduce(lambda key, place: key * (place.max() + 1) + place, places)
        _, examples, cell = np.unique(keys, return_index=True, return_inverse=True)
        owners: Ints
        if (subjects := design.subjects) is None or _are_copies(subjects, cell, rows):
            self._shapes = np.bincount(cell, rows) / (rows.sum() / design.n_subjects)
            owners, rows = np.arange(len(examples)), np.ones(len(examples))
            places = [place[examples] for place in places]
        else:
            owners, self._shapes = subjects, np.ones(design.n_subjects)
        self._spread = [
            scipy.sparse.csr_array((rows, (place, owners)), (2 * size, len(self._shapes)))
            for place, size in zip(places, sizes, strict=True)
        ]
        self.cells = max(sum(sizes), len(self._shapes))

    @property
    def signature(self) -> list[bytes]:
        """Equal for two weightings only if they draw alike."""
        parts = [(s.indptr, s.indices, s.data) for s in self._spread]
        return [array.tobytes() for array in (self._shapes, *chain(*parts))]

    def draw(self, generator: np.random.Generator, size: int) -> list[Polygons]:
        weights = generator.standard_gamma(self._shapes[:, None], (len(self._shapes), size))
        return [Polygons((spread @ weights).T.reshape(size, 2, -1)) for spread in self._spread]


def _segments(ranking: Ranking, near: tuple[float, ...]) -> Ints:
    """By level. Those that no draw can bring to the rates are joined, one lot on either side."""
    ends, m = np.array([min(near), max(near)]), ranking.design.effective_sizes[0]
    reach = 7 * np.sqrt(np.abs(ends * (1 - ends)) / m) + 30 / m
    wanted = (ends + reach * [-1, 1]) * ranking.design.sizes[0]
    first, last = np.searchsorted(ranking.false_positives[1:-1], wanted)
    segment = np.cumsum(ranking.segment_begins)
    return np.asarray(segment.clip(segment[first], segment[last]) - segment[first])


def _are_copies(subjects: Ints, cell: Ints, rows: Floats) -> bool:
    """Whether every subject is one row, entered equally many times."""
    own = np.empty(subjects.max() + 1, dtype=cell.dtype)
    own[subjects] = cell
    return bool((own[subjects] == cell).all() and not np.ptp(np.bincount(subjects, rows)))
