"""The loop that every resampling method runs in: batches, seeds, progress and p-values."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inference.results import Result, Rows
from ..study.design import Sample
from ..support import formatting as fmt
from ..support.arrays import Bools, Floats, Ints, frozen
from ..support.errors import Cancelled, DataError
from ..support.threads import threaded

Rng = int | np.random.Generator | np.random.SeedSequence | None
Progress = Callable[[int, int], object]
Batch = Callable[[np.random.Generator, int, int], Floats]

MAX_PERMUTED = 5_000_000
_BATCH_CELLS = 2**17  # Small enough for the cache, and large enough to need the GIL seldom.


class Monitor(ABC):
    """A progress callback that also sees a test's statistics as they come in."""

    @abstractmethod
    def __call__(self, done: int, total: int) -> object: ...

    @abstractmethod
    def watch(self, observed: float, null_distribution: Floats) -> None:
        """Called before a test starts. The first `done` values of the array are final."""


def entropy_of(rng: Rng) -> list[int]:
    """What a run's random streams are derived from."""
    try:
        return list(np.random.default_rng(rng).integers(2**63, size=2).tolist())
    except (TypeError, ValueError):
        raise DataError(
            f"rng must be a seed of 0 or more, a numpy Generator or None, not {rng!r}."
        ) from None


def stream(entropy: list[int], key: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(key,)))


def advance(progress: Progress | None, done: int, total: int) -> None:
    if progress is not None and not callable(progress):
        raise DataError(f"progress must be a function of (done, total), not {progress!r}.")
    answer = progress(done, total) if progress else None
    if answer is False or answer is np.False_:
        raise Cancelled(f"Stopped after {done:,} of {total:,}.")


def batches(
    batch: Batch, total: int, cells: int, entropy: list[int], unit: int = 1
) -> Generator[tuple[slice, Floats], None, None]:
    """The places and values of `batch(generator, start, size)`, for `total` resamples in all.

    `cells` is the size of one resample's working arrays; it sets the batch size, a multiple of
    `unit`, which bounds the memory. Each batch has its own random stream, so that it makes no
    difference which thread runs it.
    """
    step = unit * max(1, min(_BATCH_CELLS // cells, 1024) // unit)

    def run(start: int) -> tuple[slice, Floats]:
        size = min(step, total - start)
        return slice(start, start + size), batch(stream(entropy, start), start, size)

    with closing(threaded(run, range(0, total, step), cells * total * (total > step))) as results:
        yield from results


def resample(
    batch: Batch,
    total: int,
    *,
    cells: int,
    rng: Rng,
    progress: Progress | None,
    shape: tuple[int, ...] = (),
    observed: float | None = None,
    unit: int = 1,
) -> Floats:
    """Gather the statistics of all `batches`, and report progress on the caller's thread."""
    statistics = np.empty((total, *shape))
    if isinstance(progress, Monitor) and observed is not None:
        progress.watch(observed, statistics)
    with closing(batches(batch, total, cells, entropy_of(rng), unit)) as results:
        for place, values in results:
            statistics[place] = values
            advance(progress, place.stop, total)
    return statistics


def random_bytes(generator: np.random.Generator, *shape: int) -> NDArray[np.uint8]:
    count = math.prod(shape)
    words = generator.bit_generator.random_raw(-(-count // 8)).astype("<u8", copy=False)
    return words.view(np.uint8)[:count].reshape(shape)


def draws(generator: np.random.Generator, limit: int, *shape: int) -> Ints:
    """Integers below `limit`, from 32 bits each. Up to 2²⁰, their chances differ by under 0.03%."""
    if limit > 2**20:
        return generator.integers(limit, size=shape)
    drawn = random_bytes(generator, *shape[:-1], 4 * shape[-1]).view("<u4").astype(np.int64)
    drawn *= limit
    drawn >>= 32
    return drawn


def coins(generator: np.random.Generator, size: int, count: int) -> Bools:
    """A (size, count) array of fair coins, eight to a random byte."""
    data = random_bytes(generator, -(-size * count // 8))
    return np.unpackbits(data, count=size * count).reshape(size, count).view(bool)


def tally(cells: Ints, n_cells: int, weights: NDArray[Any] | None = None) -> Any:
    """For each row of `cells`, or of `weights` on one row of cells, how often each cell occurs."""
    size = len(cells if weights is None else weights)
    flat = (cells + n_cells * np.arange(size)[:, None]).ravel()
    counts = np.bincount(flat, None if weights is None else weights.ravel(), size * n_cells)
    return counts.reshape(size, n_cells)


def expanded_rows(sample: Sample, method: str) -> Ints:
    """The sample's rows, each repeated by its count."""
    if sum(sample.sizes) > MAX_PERMUTED:
        raise DataError(
            f"{method} resamples single observations, up to a limit of {MAX_PERMUTED:,}, and this "
            f"study has {sum(sample.sizes):,}. Compare the areas instead."
        )
    rows = np.arange(len(sample.positive))
    return rows if sample.weights is None else np.repeat(rows, sample.weights.astype(np.intp))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ResampledTest(Result):
    """A test against a resampled null distribution, or an enumerated one if `exact`."""

    statistic: float
    pvalue: float
    monte_carlo_se: float
    null_distribution: Floats
    n_resamples: int
    exact: bool
    paired: bool

    def _rows(self) -> Rows:
        if self.exact:
            how = f"exact, over all {self.n_resamples:,} swaps"
        else:
            error = fmt.pvalue(self.monte_carlo_se) if self.monte_carlo_se else "0"
            how = f"Monte Carlo error {error}, {fmt.counted(self.n_resamples, 'resample')}"
        return [
            ("Curves", " against ".join(self.markers)),
            ("p", f"{fmt.pvalue(self.pvalue)} ({how})"),
        ]


def against_null(
    observed: float, null: Floats, *, exact: bool = False, tolerance: float = 1e-9
) -> dict[str, Any]:
    """The fields of a ResampledTest, but for `paired`."""
    hits = int(np.count_nonzero(null >= observed - tolerance * observed - 1e-12))
    total = len(null)
    pvalue = hits / total if exact else (hits + 1) / (total + 1)
    return {
        "statistic": observed,
        "pvalue": pvalue,
        "monte_carlo_se": 0.0 if exact else math.sqrt(pvalue * (1 - pvalue) / total),
        "null_distribution": frozen(null),
        "n_resamples": total,
        "exact": exact,
    }
