"""Venkatraman and Begg's E after random swaps, with no sort and for any pattern of ties.

Each observation has two entries on the pooled scale, and a swap decides which marker gets which.
An entry's new rank is the number of earlier entries that went the same way: a running sum. There
it adds its step to that marker's C: 1 for a member of the counted class, or in a tie that mixes
the classes the members' share of that tie. So only such ties add any work.

C_a(k) and C_b(k) count the members of one class among each marker's first k ranks, and
E = 2 Σ |C_a(k) − C_b(k)|. Either class gives the same E, so the one with less work is counted.

The scale is taken a stretch at a time, which keeps the arrays in the cache at any size.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Floats, Ints, running_total
from ..support.randomness import random_bytes
from .exchange import Exchange
from .lanes import (
    DEPTH,
    Lanes,
    accumulate_blocks,
    blocks_for,
    counter,
    fewest_lanes,
    folded,
    places,
    put_rows,
)

Bits = NDArray[np.uint8]  # A row of coins, eight to a byte.

_STRETCH = 4096  # The usual number of entries in a stretch.
_LONG = 128  # A tie with so many entries is written as one run, and not entry by entry.


class _Scale(NamedTuple):
    """The entries in order. Within a level, the members come first."""

    owner: Ints  # The subject whose coin swaps it.
    second: Bits  # All ones for an entry that the second marker holds before any swap.
    level: Ints
    start: Ints  # By level, and then the end.
    sizes: Ints  # By level.
    members: Ints  # By level: its entries of the counted class.
    partner: Ints  # By level: the one of equal rank whose order a coin decides, or itself.
    coin: Ints  # By level: which coin that is.


class _Stretch:
    """Whole levels, and for the entries that add a step, where to read their counts."""

    def __init__(self, scale: _Scale, first: int, last: int) -> None:
        self.size = last - first
        self.owners = folded(scale.owner[first:last], 1).ravel()
        self.second = folded(scale.second[first:last], 1).reshape(-1, 1)
        blocks, narrow = blocks_for(self.size + 1), counter(self.size + 1)

        def span(starts: Ints, sizes: Ints) -> tuple[Ints, Ints, Ints]:
            """Return where to read the running count before and after runs, and sizes + 1."""
            low, high = (places(starts - first + k, blocks) for k in (0, sizes))
            return low, high, (sizes + 1).astype(narrow)[:, None]

        level = scale.level[first:last]
        members, sizes = scale.members[level], scale.sizes[level]
        partner = scale.partner[level]
        # Two single entries of one rank, as all are without ties, need only their coins.
        single = (partner != level) & (sizes == 1) & (scale.sizes[partner] == 1) & (members == 1)
        mixed = (members > 0) & (members < sizes)
        # A long tie is laid down whole. Its first entry stands for it, once in each marker.
        long = mixed & (sizes >= _LONG) & (scale.start[level] == np.arange(first, last))
        self.n_long = int(long.sum())
        tied = np.append(np.flatnonzero(mixed & (sizes < _LONG)), np.flatnonzero(long).repeat(2))
        singles = np.flatnonzero(single)
        entries = np.concatenate([singles, np.flatnonzero((members == sizes) & ~single), tied])
        self.n_whole = len(entries) - len(tied)
        self.own, self.end = places(entries + 1, blocks), places(self.size, blocks)
        self.beside = places(singles + 1 + (partner - level)[singles], blocks)
        self.single_coins = scale.coin[level[singles]]
        passed = entries - single[entries] * (partner < level)[entries]
        self.before, self.passed = places(passed, blocks), (passed + 1).astype(narrow)[:, None]
        self.tie = span(scale.start[level[tied]], sizes[tied])
        self.tied_members = span(scale.start[level[tied]], members[tied])

        self.tossed = np.flatnonzero(((partner != level) & ~single)[entries])
        level, partner = level[entries[self.tossed]], partner[entries[self.tossed]]
        self.coins, self.sign = scale.coin[level], (partner - level).astype(np.int8)[:, None]
        self.partner = span(scale.start[partner], scale.sizes[partner])


def _in_same_marker(counts: Lanes, others: Lanes, sizes: Ints) -> Lanes:
    """Return, in place, how many of some entries went to the same marker as a given entry.

    `counts` of them went to the first marker, and `sizes` is one more than their number. `others`
    is 0 where the given entry went to the first marker too, and otherwise −1. The bit operations
    give `counts` in the first case, and `sizes` − 1 − `counts` in the second.
    """
    counts ^= others
    counts += others & sizes
    return counts


class RankSwaps:
    """Draws the null distribution of Venkatraman and Begg's E, for paired markers."""

    def __init__(self, pairs: Exchange) -> None:
        level, positive = np.append(pairs.first, pairs.second), np.tile(pairs.positive, 2)
        sizes = np.bincount(level)
        members = np.bincount(level[positive], minlength=len(sizes))
        if sizes[members > 0].sum() > sizes[members < sizes].sum():  # Either class gives E.
            members, positive = sizes - members, ~positive
        mixed, low = (members > 0) & (members < sizes), pairs.shared
        matters = mixed[low] | mixed[low + 1] | ((members[low] > 0) != (members[low + 1] > 0))
        low = low[matters]
        self.members, self.tossed = members, low
        partner, coin = np.arange(len(sizes)), np.zeros(len(sizes), dtype=np.intp)
        partner[low], partner[low + 1] = low + 1, low
        coin[low] = coin[low + 1] = np.arange(len(low))
        order, n_rows = np.argsort(2 * level + ~positive, kind="stable"), len(pairs.positive)
        scale = _Scale(
            order % n_rows if pairs.subjects is None else pairs.subjects[order % n_rows],
            np.uint8(255) * (order >= n_rows),
            level[order],
            running_total(sizes),
            sizes,
            members,
            partner,
            coin,
        )
        # Stretches end between levels, and never between two that a coin orders.
        cuts = np.delete(scale.start, low + 1)
        count = -(-len(level) // max(_STRETCH, 16 * math.isqrt(n_rows)))
        cuts = np.unique(cuts[np.searchsorted(cuts, np.linspace(0, len(level), count + 1))])
        self._stretches = [_Stretch(scale, *ends) for ends in pairwise(cuts.tolist())]
        self._n_subjects = pairs.n_subjects
        self._choose_units(int(sizes[mixed].max(initial=1)), n_rows)
        longest = int(np.diff(cuts).max())
        # Narrow steps and long ties leave room for more lanes, so the threads seldom wait.
        lightness = 8 if self._shares.itemsize < 4 else 4 if self._most == _LONG else 2
        self.cells = max(longest // lightness, min(longest // 2, 2**8), 1)
        self.unit = max(2 * fewest_lanes(2 * longest), 8)

    def _choose_units(self, largest: int, n_rows: int) -> None:
        """Choose the types of the steps and their sums, given the largest tie of both classes.

        Where ties are small, every share is a whole number of some unit, and fits a narrow integer.
        """
        self._most = min(largest + 1, _LONG)
        self._whole = math.lcm(*range(1, largest + 1)) if largest <= 18 else 1
        self._step: Any = np.min_scalar_type(-DEPTH * self._whole - 1) if largest <= 18 else float
        most = DEPTH * self._whole * n_rows
        self._gap: Any = float if largest > 18 or most >= 2**31 else counter(most // 16)
        members, sizes = np.indices((self._most, self._most))
        shares = self._whole * np.minimum(members, sizes) / np.maximum(sizes, 1)
        self._shares = shares.astype(self._step).ravel()

    def sample(self, generator: np.random.Generator, size: int) -> Floats:
        """Return E for each of `size` random permutations."""
        width = -(-size // 8)
        swaps = random_bytes(generator, self._n_subjects, width)
        return self.statistics(swaps, random_bytes(generator, 2, len(self.tossed), width))[:size]

    def statistics(self, swaps: Bits, flips: Bits) -> Floats:
        """Return E in each lane, for given coins.

        `swaps` has each subject's coin, and `flips` each marker's coins for the `tossed` levels.
        """
        lanes = 8 * swaps.shape[1]
        total, gap = np.zeros(lanes), np.zeros(lanes, self._gap)
        # The ranks that both markers have filled in every lane are summed up. The rest wait.
        waiting, n_waiting = np.zeros((DEPTH, 0, lanes), self._step), 0
        in_first = np.zeros(lanes, dtype=np.intp)
        for stretch in self._stretches:
            steps, in_first = self._steps(stretch, swaps, flips, in_first, n_waiting)
            steps[:, : waiting.shape[1]] += waiting
            n_waiting += stretch.size
            done = int(min(in_first.min(), n_waiting - in_first.max())) // DEPTH
            done = steps.shape[1] if stretch is self._stretches[-1] else done
            if done:
                before = accumulate_blocks(steps[:, :done], gap)
                gaps = steps[:, :done].astype(self._gap, copy=False)
                gaps += before
                gap = gaps[-1, -1].copy()
                sums = np.abs(gaps, out=gaps).sum(axis=0, dtype=np.result_type(gap, np.int32))
                total += sums.sum(axis=0)
            waiting = steps[:, done:]
            in_first, n_waiting = in_first - DEPTH * done, n_waiting - 2 * DEPTH * done
        return np.asarray(2 * total / self._whole)

    def _steps(
        self, stretch: _Stretch, swaps: Bits, flips: Bits, in_first: Ints, n_waiting: int
    ) -> tuple[Lanes, Ints]:
        """Return one stretch's steps of C_a − C_b by rank, and how many ranks a has after it."""
        lanes, narrow = len(in_first), counter(2 * (n_waiting + stretch.size + DEPTH))
        # Which entries go to the first marker, and the running count of those.
        bits = ~(swaps.take(stretch.owners, axis=0) ^ stretch.second)
        bits[0] = 0
        local = np.unpackbits(bits).reshape(DEPTH, -1, lanes)
        before = accumulate_blocks(local, in_first.astype(narrow))
        counts: Lanes = local.astype(narrow)
        counts += before
        counts = counts.reshape(-1, lanes)
        own = bits.take(stretch.own, axis=0)
        short = len(own) - 2 * stretch.n_long
        own[short::2], own[short + 1 :: 2] = 255, 0
        others = np.unpackbits(own).astype(narrow).reshape(-1, lanes)
        others -= 1

        def within(span: tuple[Ints, Ints, Ints], theirs: Lanes) -> Lanes:
            """Return how many entries of each span went to the same marker as a given entry."""
            found = counts.take(span[1], axis=0)
            found -= counts.take(span[0], axis=0)
            return _in_same_marker(found, theirs, span[2])

        # Each entry's new rank in its marker, corrected where a coin orders two equal ranks.
        passed = stretch.passed.astype(narrow) + n_waiting
        ranks = _in_same_marker(counts.take(stretch.before, axis=0), others, passed)
        if singles := len(stretch.beside):
            together = ~(own[:singles] ^ bits.take(stretch.beside, axis=0))
            behind = np.unpackbits(together & flips[0].take(stretch.single_coins, axis=0))
            ranks[:singles] += behind.reshape(-1, lanes)
        if len(tossed := stretch.tossed):
            own, (one, other) = own.take(tossed, axis=0), flips.take(stretch.coins, axis=1)
            flipped = np.unpackbits((one & own) | (other & ~own)).view(np.int8)
            moves = within(stretch.partner, others.take(tossed, axis=0))
            moves *= flipped.reshape(-1, lanes) * stretch.sign
            put_rows(ranks, tossed, np.add(moves, ranks.take(tossed, axis=0), out=moves))

        # Write each entry's step at that rank: a whole one, or in a mixed tie the members' share.
        in_first = counts[stretch.end].astype(np.intp)
        blocks = blocks_for(int(max(in_first.max(), n_waiting + stretch.size - in_first.min())))
        rows = places(ranks[:short], blocks)
        rows += others[:short] & (DEPTH * blocks)
        rows = rows.astype(np.int32).ravel()
        rows *= lanes
        rows += _lane_numbers(lanes, len(rows).bit_length())[: len(rows)]
        cells, whole = rows.astype(np.intp), stretch.n_whole * lanes
        steps = np.zeros(2 * DEPTH * blocks * lanes, self._step)
        steps[cells[:whole]] = self._whole
        first, second = planes = steps.reshape(2, DEPTH, blocks, lanes)
        if len(tied := others[stretch.n_whole :]):
            members, sizes = within(stretch.tied_members, tied), within(stretch.tie, tied)
            few = short - stretch.n_whole
            pairs = members[:few] * self._most + sizes[:few]
            steps[cells[whole:]] = self._shares.take(pairs.ravel().astype(np.intp))
            shares = members[few:] / np.maximum(sizes[few:], 1)
            for k, tie in enumerate(zip(ranks[short:], sizes[few:], shares, strict=True)):
                _write_long_tie(planes[k % 2], *tie)
        return np.subtract(first, second, out=first), in_first


def _write_long_tie(plane: Lanes, start: Lanes, size: Lanes, share: Floats) -> None:
    """Write, in each lane, a tie's `share` at the `size` ranks from `start` on."""
    low, high = int(start.min()) // DEPTH, blocks_for(int((start + size).max()))
    ranks = np.arange(DEPTH * low, DEPTH * high, dtype=start.dtype).reshape(-1, DEPTH, 1)
    ranks = ranks.swapaxes(0, 1).repeat(len(start), axis=2)
    np.copyto(plane[:, low:high], share, where=(ranks >= start) & (ranks < start + size))


@lru_cache(maxsize=4)
def _lane_numbers(lanes: int, bits: int) -> Ints:
    """Return 0, 1, … `lanes` − 1, repeated to over 2^`bits` values.

    Adding these is several times as fast as a broadcast over short rows.
    """
    return np.tile(np.arange(lanes, dtype=np.int32), 2**bits // lanes + 1)
