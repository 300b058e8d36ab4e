"""Two paired markers on one pooled scale, for the tests that swap them within subjects."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..study.curve import Ranking
from ..support.arrays import Bools, Floats, Ints
from ..support.errors import DataError
from ..support.randomness import tally

Exchanged = Literal["ranks", "values"]


@dataclass(frozen=True, eq=False)
class Exchange:
    """Each observation's two places on the pooled scale, which is ordered once.

    The observations come in an order that depends on neither the table's rows nor on which
    marker was named first, so a seed gives the same result for any arrangement of the data.
    """

    first: Ints  # Levels of the pooled scale, the most positive first.
    second: Ints
    positive: Bools
    subjects: Ints | None
    n_subjects: int
    n_levels: int
    shared: Ints  # Levels whose rank equals that of the next level; a coin orders the two.

    @classmethod
    def of(
        cls, a: Ranking, b: Ranking, exchange: Exchanged, method: str, *, break_ties: bool
    ) -> "Exchange":
        """Return the two markers on a pooled scale of their mid-ranks, or of their values.

        With `break_ties`, equal ranks of the two markers stay apart, for a coin to order. `method`
        is the name that a refusal of too many observations gives.
        """
        design = a.design
        rows = design.observations(method)
        keys = [a.mid_ranks, b.mid_ranks] if exchange == "ranks" else common_scale(a, b)
        pooled, places = np.unique(np.concatenate(keys), return_inverse=True)
        first: Ints = places[: len(a.values)][a.level[rows]]
        second: Ints = places[len(a.values) :][b.level[rows]]
        positive = design.positive[rows]
        subjects = None if design.subjects is None else design.subjects[rows]
        order, first, second = _canonical(first, second, positive, len(pooled))

        shared = np.empty(0, dtype=np.intp)
        if break_ties:  # A level that both markers have becomes two, one for each.
            in_both = np.bincount(places) == 2
            starts = np.arange(len(pooled)) + np.cumsum(in_both) - in_both
            first, second, shared = starts[first], (starts + in_both)[second], starts[in_both]
        return cls(
            first=first,
            second=second,
            positive=positive[order],
            subjects=None if subjects is None else subjects[order],
            n_subjects=design.n_subjects,
            n_levels=len(pooled) + len(shared),
            shared=shared,
        )

    @cached_property
    def cells(self) -> tuple[Ints, Ints]:
        """For each marker, its observations' places in a table by (class, level), flattened."""
        offset = self.n_levels * self.positive
        return self.first + offset, self.second + offset

    @cached_property
    def pooled_table(self) -> Ints:
        """Both markers' counts together, in that table. No swap changes them."""
        return np.bincount(np.concatenate(self.cells), minlength=2 * self.n_levels)

    def by_row(self, per_subject: Bools) -> Bools:
        """Return the subjects' swaps as those of the rows. The rows of a cluster swap together."""
        return per_subject if self.subjects is None else per_subject[:, self.subjects]

    def enumerated_swaps(self, start: int, size: int) -> Bools:
        """Return some of all possible swaps. Swap k is of the subjects whose bits k has set."""
        numbers = np.arange(start, start + size)[:, None]
        return self.by_row((numbers >> np.arange(self.n_subjects) & 1).astype(bool))

    def tables(self, swaps: Bools) -> tuple[Ints, Ints]:
        """Return both markers' counts after the swaps, by (permutation, class, level)."""
        first, second = self.cells
        one = tally(first + swaps * (second - first), 2 * self.n_levels)
        shape = (len(one), 2, self.n_levels)
        return one.reshape(shape), (self.pooled_table - one).reshape(shape)


def common_scale(a: Ranking, b: Ranking) -> list[Floats]:
    """Return each marker's levels as values that sort with the most positive first.

    It refuses markers whose values cannot be on one scale.
    """
    if a.direction != b.direction:
        raise DataError(
            'exchange="values" needs two markers on one scale, but their directions differ. '
            'Use exchange="ranks".'
        )
    if (a.scores.graded or b.scores.graded) and a.scores.names != b.scores.names:
        raise DataError(
            'exchange="values" needs two markers on one scale, but their grades differ. '
            'Use exchange="ranks".'
        )
    return [-a.sign * a.values, -b.sign * b.values]


def _canonical(first: Ints, second: Ints, positive: Bools, levels: int) -> tuple[Ints, Ints, Ints]:
    """Return the observations' sorted order, and the two markers' levels in that order.

    The marker that gives the smaller sorted list comes first, whichever was named first.
    """
    keys = [(positive * levels + x) * levels + y for x, y in ((first, second), (second, first))]
    order, other = np.argsort(keys[0]), np.argsort(keys[1])
    gaps = keys[0][order] - keys[1][other]
    if gaps[np.argmax(gaps != 0)] > 0:
        return other, second[other], first[other]
    return order, first[order], second[order]
