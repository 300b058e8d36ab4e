"""One permutation of Venkatraman and Begg's test, with every step kept for showing."""

from dataclasses import dataclass

import numpy as np

from ..core.support.arrays import Bools, Ints

# A made-up dozen: the truth, and the ranks under two markers.
TRUTH = np.array([0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1])
RANKS = np.array([[1, 2, 3, 4, 5, 7, 6, 8, 9, 10, 11, 12], [3, 1, 8, 5, 11, 6, 2, 9, 4, 12, 7, 10]])


@dataclass(frozen=True, eq=False)
class Shuffle:
    swaps: Bools
    swapped: Ints  # Each marker's old ranks after the swaps, which may now tie.
    ranks: Ints

    @classmethod
    def none(cls) -> "Shuffle":
        return cls(np.zeros(len(TRUTH), dtype=bool), RANKS, RANKS)

    @classmethod
    def random(cls, generator: np.random.Generator) -> "Shuffle":
        swaps = generator.random(len(TRUTH)) < 0.5
        swapped = np.where(swaps, RANKS[::-1], RANKS)
        return cls(
            swaps, swapped, 1 + (swapped + generator.random(RANKS.shape)).argsort().argsort()
        )

    @property
    def errors(self) -> Ints:
        """Each marker's errors when its k lowest ranks are called negative, for k = 1 … 12."""
        missed = TRUTH[self.ranks.argsort()].cumsum(axis=1)
        return np.asarray(2 * missed + np.count_nonzero(TRUTH == 0) - np.arange(1, len(TRUTH) + 1))

    @property
    def statistic(self) -> int:
        return int(np.abs(np.diff(self.errors, axis=0)).sum())


def settled_pvalue(permutations: int = 9_999) -> float:
    generator, observed = np.random.default_rng(0), Shuffle.none().statistic
    hits = sum(Shuffle.random(generator).statistic >= observed for _ in range(permutations))
    return (hits + 1) / (permutations + 1)
