"""The loop that every resampling method runs in: batches, their seeds, and progress."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..support.arrays import Floats
from ..support.progress import Progress, advance
from ..support.randomness import Rng, entropy_of, stream
from ..support.threads import threaded

# From a generator, the number of its first resample and its size: a value for each resample.
Batch = Callable[[np.random.Generator, int, int], Floats]

_Value = TypeVar("_Value")
_BATCH_CELLS = 2**17  # Small enough for the cache, and large enough to need the GIL seldom.
_KEPT_CELLS = 2**20


class Monitor(ABC):
    """A progress callback that also sees a test's statistics as they come in."""

    @abstractmethod
    def __call__(self, done: int, total: int) -> object: ...

    @abstractmethod
    def watch(self, observed: float, null_distribution: Floats) -> None:
        """Called before a test starts. The first `done` values of the array are final."""


def batches(
    batch: Callable[[np.random.Generator, int, int], _Value],
    total: int,
    cells: int,
    entropy: list[int],
    unit: int = 1,
) -> Generator[tuple[slice, _Value], None, None]:
    """Yield each batch's slice of the `total` resamples, and `batch(generator, start, size)`.

    `cells` is the size of one resample's working arrays. It sets the size of a batch, which bounds
    the memory and is a multiple of `unit`. Each batch has its own random stream, so it makes no
    difference which thread runs it.
    """
    step = unit * max(1, min(_BATCH_CELLS // cells, 512) // unit)

    def run(start: int) -> tuple[slice, _Value]:
        size = min(step, total - start)
        return slice(start, start + size), batch(stream(entropy, start), start, size)

    work = cells * total if total > step else 0  # A single batch needs no thread.
    with closing(threaded(run, range(0, total, step), work)) as results:
        yield from results


@dataclass(frozen=True)
class Run:
    """What a caller asks of a method that resamples: how many, their seed, and a callback."""

    total: int
    rng: Rng
    progress: Progress | None

    def half(self, which: int) -> "Run":
        """Return the first (0) or second (1) of two runs, whose progress is reported as one."""
        progress = self.progress

        def report(done: int, total: int) -> object:
            return progress and progress(
                (which * self.total + done * self.total // total) // 2, self.total
            )

        return replace(self, progress=report)

    def gather(
        self,
        batch: Batch,
        cells: int,
        *,
        shape: tuple[int, ...] = (),
        observed: float | None = None,
        unit: int = 1,
    ) -> Floats:
        """Draw all the resamples, and return their statistics, each of the given `shape`.

        Progress is reported on the caller's thread. A `Monitor` is also shown `observed`.
        """
        statistics = np.empty((self.total, *shape))
        if isinstance(self.progress, Monitor) and observed is not None:
            self.progress.watch(observed, statistics)
        with closing(batches(batch, self.total, cells, entropy_of(self.rng), unit)) as results:
            for place, values in results:
                statistics[place] = values
                advance(self.progress, place.stop, self.total)
        return statistics


class Replay:
    """Resamples that are needed twice: first for their spread, and then to be scaled by it.

    Those that fit in 8 MB are kept. The rest are drawn again, so the memory does not grow.
    """

    def __init__(self, run: Run, batch: Batch, width: int, cells: int, unit: int) -> None:
        """`batch` gives a row of `width` values for each resample."""
        self._run, self._batch, self._cells, self._unit = run, batch, cells, unit
        self._entropy, self._kept = entropy_of(run.rng), np.empty((_KEPT_CELLS // width, width))
        self._fits = run.total <= len(self._kept)
        self._first_share = 0.8 if self._fits else 0.5  # Of the progress.

    def summed(self, summary: Callable[[Floats], Floats]) -> Floats:
        """Make the first pass, and return the sum over all batches of their `summary`."""

        def first(generator: np.random.Generator, start: int, size: int) -> Floats:
            values = self._batch(generator, start, size)
            if start + size <= len(self._kept):
                self._kept[start : start + size] = values
            return summary(values)

        found, total = np.zeros(()), self._run.total
        with closing(batches(first, total, self._cells, self._entropy, self._unit)) as results:
            for place, own in results:
                found = found + own
                advance(self._run.progress, int(self._first_share * place.stop), total)
        return found

    def measured(self, statistic: Callable[[Floats], Floats]) -> Floats:
        """Make the second pass, and return the `statistic` of each of the same resamples."""

        def second(generator: np.random.Generator, start: int, size: int) -> Floats:
            known = self._kept[start : start + size]
            return statistic(known if len(known) == size else self._batch(generator, start, size))

        total, second_share = self._run.total, 1 - self._first_share
        cells, unit = (2 * self._kept.shape[1], 1) if self._fits else (self._cells, self._unit)
        found = np.empty(total)
        with closing(batches(second, total, cells, self._entropy, unit)) as results:
            for place, values in results:
                found[place] = values
                advance(
                    self._run.progress,
                    total - math.ceil(second_share * (total - place.stop)),
                    total,
                )
        return found
