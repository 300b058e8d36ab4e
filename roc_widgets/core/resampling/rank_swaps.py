"""Exchanged ranks without ties: the new ranks of one class, with no sort and no table.

Every rank holds two entries, one from each marker, and a swap decides where each goes. An
entry's new rank is the number of earlier entries that went the same way, which is a running sum.
A byte holds a coin for each of eight permutations, so most steps serve eight at once.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Bools, Floats, Ints
from ..support.randomness import random_bytes
from .exchange import Exchange

LANES = 8

Bytes = NDArray[np.uint8]


class RankSwaps:
    @staticmethod
    def suit(pairs: Exchange) -> bool:
        return len(pairs.shared) == len(pairs.positive)

    def __init__(self, pairs: Exchange, members: Bools) -> None:
        n_rows = len(pairs.positive)
        self.n_subjects = pairs.n_subjects
        self.cells = max(n_rows // 12, 1)
        self._type = np.int16 if n_rows < 2**14 else np.int32
        owner: Ints = np.empty(2 * n_rows, dtype=np.intp)
        owner[pairs.first] = owner[pairs.second] = np.arange(n_rows)
        member = members[owner]
        entries = np.flatnonzero(member)
        if pairs.subjects is not None:
            owner = pairs.subjects[owner]
        self._owners = owner[0::2].copy(), owner[1::2].copy()
        self._rank = entries // 2
        self._twice = (2 * self._rank).astype(self._type)
        second = entries % 2 == 1
        # Two members at one rank need no coin: either order gives the same pair of ranks.
        tossed = ~member[entries ^ 1]
        masks = (255 * flags.astype(np.uint8) for flags in (second, tossed, second & ~tossed))
        self._second, self._tossed, self._later = masks
        self.n_coins = len(entries)

    def lanes(self, swaps: Bytes, flips: Bytes) -> Iterator[tuple[Ints, Ints]]:
        """For each bit of the coins, the members' sorted ranks from 0 under the two markers."""
        groups = len(swaps)
        first, second = (np.take(swaps, owners, axis=1) for owners in self._owners)
        # How many entries of each rank go to the first marker, then how many of those before it.
        passed = np.zeros((groups, first.shape[1] + 1, LANES), dtype=self._type)
        passed[:, 1:] = (np.unpackbits(~first) + np.unpackbits(second)).reshape(groups, -1, LANES)
        words = passed.view(np.uint64)  # No lane can overflow, so a word adds several at once.
        np.cumsum(words, axis=1, out=words)
        before = np.take(passed, self._rank, axis=1)
        del passed, words
        first, second = np.take(first, self._rank, axis=1), np.take(second, self._rank, axis=1)
        in_first = (second & self._second) | (~first & ~self._second)
        behind = (first ^ second) & ((flips & self._tossed) | self._later)
        for lane in range(LANES):
            bit = np.uint8(128 >> lane)
            ranks, bump = before[..., lane].copy(), (behind & bit).astype(bool)
            here = (in_first & bit).astype(bool).ravel()
            one = (ranks + bump).ravel().take(here.nonzero()[0])
            other = (self._twice - ranks + bump).ravel().take((~here).nonzero()[0])
            yield one.reshape(groups, -1), other.reshape(groups, -1)

    def sample(
        self, generator: np.random.Generator, size: int, statistic: Callable[[Ints], Floats]
    ) -> Floats:
        """`statistic` of the differences in rank, for `size` random permutations."""
        groups = -(-size // LANES)
        swaps, flips = (random_bytes(generator, groups, n) for n in (self.n_subjects, self.n_coins))
        return np.concatenate([statistic(a - b) for a, b in self.lanes(swaps, flips)])[:size]
