"""Curves under random weights: each subject gets an Exp(1) weight (Rubin 1981)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import chain

import numpy as np
import scipy

from ..study.curve import Ranking
from ..support.arrays import Floats, Ints
from ..support.randomness import exponentials
from . import lanes
from .lanes import DEPTH
from .polygons import Polygons

_MOST_SUMMED = 6  # A weight for more subjects than this is quicker as one gamma draw.

Measure = Callable[[Polygons], Floats]  # It returns a value, or a row of them, for each curve.


@dataclass(frozen=True)
class AreaWithin:
    """A measure: the integral of sensitivity, weighted by `heights` between the FPRs `rates`."""

    rates: tuple[float, ...]
    heights: tuple[float, ...] = (1.0,)

    def __call__(self, curves: Polygons) -> Floats:
        return np.asarray(np.sum(np.diff(curves.areas(self.rates)) * self.heights, axis=1))


@dataclass(frozen=True)
class HeightAt:
    """A measure: the weighted sum of the sensitivities at some FPRs."""

    rates: tuple[float, ...]
    weights: tuple[float, ...]

    def __call__(self, curves: Polygons) -> Floats:
        return np.asarray(np.sum(curves.heights(self.rates) * self.weights, axis=1))


@dataclass(frozen=True)
class Precision:
    """A measure: average precision as the integral that a population has, not the step sum."""

    prevalence: float
    rates = (0.0, 1.0)

    def __call__(self, curves: Polygons) -> Floats:
        fpr, tpr = curves.vertices()
        # As shares of the population's positives: false positives, and all positive results.
        false_positives = fpr * (1 / self.prevalence - 1)
        test_positives = false_positives + tpr + 1e-300
        gains = np.diff(tpr, axis=0)
        # Up a run of positives, with f false ones: ∫ t/(f + t) dt = Δt − f Δln(f + t).
        along_run = gains - false_positives[1:] * np.diff(np.log(test_positives), axis=0)
        # Across a tie, the precision at its end holds for all of it.
        across_tie = gains * tpr[1:] / test_positives[1:]
        return np.asarray(np.where(fpr[1:] > fpr[:-1], across_tie, along_run).sum(axis=0))


CurveMeasure = AreaWithin | HeightAt | Precision

WHOLE_AREA = AreaWithin((0.0, 1.0))


class BayesianBootstrap:
    """Draws the curves of some markers of one design under the same weights.

    Subjects who are alike on every marker share a cell, whose weight is their sum. The cells are
    sorted, so that no draw depends on the order of the rows or on how counts were entered.
    """

    def __init__(self, *rankings: Ranking, near: tuple[float, ...] = (0, 1)) -> None:
        """Prepare the draws. They are exact only around and between the FPRs `near`."""
        design = rankings[0].design
        segments = [_segments(ranking, near)[ranking.level] for ranking in rankings]
        sizes = [DEPTH * lanes.blocks_for(int(segment.max()) + 2) for segment in segments]
        # For each marker, every row's place in a folded table by (class, segment).
        places = [
            lanes.places(segment + 1, size // DEPTH) + size * design.positive
            for segment, size in zip(segments, sizes, strict=True)
        ]
        rows = design.row_weights
        keys = reduce(lambda key, place: key * (place.max() + 1) + place, places)
        _, examples, cell = np.unique(keys, return_index=True, return_inverse=True)
        # Each random weight has an owner. The last owners take gamma weights with the `_shapes`,
        # and the others Exp(1) weights.
        owners: Ints
        if design.has_unequal_weights and not design.clustered:
            # A sum of unequally weighted draws is taken as the gamma draw of its mean and variance.
            rising = np.argsort(rows)  # So that rounding does not depend on the order of the rows.
            totals = np.bincount(cell[rising], rows[rising])
            rows = np.bincount(cell[rising], rows[rising] ** 2) / totals
            owners, self._shapes = np.arange(len(examples)), totals / rows
            places = [place[examples] for place in places]
        elif (subjects := design.subjects) is None or _are_copies(subjects, cell, rows):
            # The sum of k subjects' weights is gamma with shape k, which is quicker for a large k.
            alike = np.rint(np.bincount(cell, rows) / (rows.sum() / design.n_subjects))
            many = alike > _MOST_SUMMED
            few = np.repeat(examples[~many], alike[~many].astype(np.intp))
            examples, self._shapes = np.append(few, examples[many]), alike[many]
            owners, rows = np.arange(len(examples)), np.ones(len(examples))
            places = [place[examples] for place in places]
        else:  # A cluster's rows share one weight.
            owners, self._shapes = subjects, np.empty(0)
        self._size = int(owners.max()) + 1
        # For each marker, the matrix that turns the owners' weights into the table's.
        self._matrices = [
            scipy.sparse.csr_array(
                (rows.astype(np.float32), (place, owners)), (2 * size, self._size)
            )
            for place, size in zip(places, sizes, strict=True)
        ]
        self.cells = max(sum(sizes), self._size)

    @property
    def signature(self) -> list[bytes]:
        """Bytes that are equal for two bootstraps only if they make the same draws."""
        parts = [(s.indptr, s.indices, s.data) for s in self._matrices]
        return [array.tobytes() for array in (self._shapes, *chain(*parts))]

    def draw(self, generator: np.random.Generator, size: int) -> list[Polygons]:
        """Return `size` curves for each marker, all under the same random weights."""
        weights, few = np.empty((self._size, size), np.float32), self._size - len(self._shapes)
        exponentials(generator, weights[:few])
        weights[few:] = generator.standard_gamma(self._shapes[:, None], (len(self._shapes), size))
        tables = ((matrix @ weights).astype(float) for matrix in self._matrices)
        return [Polygons(*table.reshape(2, DEPTH, -1, size)) for table in tables]


def _segments(ranking: Ranking, near: tuple[float, ...]) -> Ints:
    """Return each level's segment, numbered from 0.

    To save time, the segments that no draw can bring to the FPRs `near` are joined into one on
    either side.
    """
    ends, m = np.array([min(near), max(near)]), ranking.design.effective_sizes[0]
    # Seven standard errors of an FPR, and 30 negatives for the skew near 0 and 1.
    margin = 7 * np.sqrt(np.abs(ends * (1 - ends)) / m) + 30 / m
    wanted = (ends + margin * [-1, 1]) * ranking.design.sizes[0]
    first, last = np.searchsorted(ranking.false_positives[1:-1], wanted)
    segment = np.cumsum(ranking.segment_begins)
    return np.asarray(segment.clip(segment[first], segment[last]) - segment[first])


def _are_copies(subjects: Ints, cell: Ints, rows: Floats) -> bool:
    """Return whether every subject is one row, entered equally many times."""
    own = np.empty(subjects.max() + 1, dtype=cell.dtype)
    own[subjects] = cell
    return bool((own[subjects] == cell).all() and not np.ptp(np.bincount(subjects, rows)))
