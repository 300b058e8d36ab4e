"""The loop that every resampling method runs in: batches, seeds, progress and p-values."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import formatting as fmt
from .arrays import Bools, Floats, Ints, frozen
from .errors import Cancelled, DataError
from .results import Result, Rows
from .sample import Sample

Rng = int | np.random.Generator | np.random.SeedSequence | None
Progress = Callable[[int, int], object]
Batch = Callable[[np.random.Generator, int, int], Floats]

MAX_PERMUTED = 5_000_000
_BATCH_CELLS = 2**16  # Small enough for the processor's cache.


class Monitor(ABC):
    """A progress callback that also sees a test's statistics as they come in."""

    @abstractmethod
    def __call__(self, done: int, total: int) -> object: ...

    @abstractmethod
    def watch(self, observed: float, null_distribution: Floats) -> None:
        """Called before a test starts. The first `done` values of the array are final."""


def resample(
    batch: Batch,
    total: int,
    *,
    cells: int,
    rng: Rng,
    progress: Progress | None,
    shape: tuple[int, ...] = (),
    observed: float | None = None,
) -> Floats:
    """Gather `total` statistics from `batch(generator, start, size)`.

    `cells` is the size of one resample's working arrays; it sets the batch size, which bounds
    the memory. Each batch has its own random stream, so no batch depends on another.
    """
    if progress is not None and not callable(progress):
        raise DataError(f"progress must be a function of (done, total), not {progress!r}.")
    try:
        entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    except (TypeError, ValueError):
        raise DataError(
            f"rng must be a seed of 0 or more, a numpy Generator or None, not {rng!r}."
        ) from None
    statistics = np.empty((total, *shape))
    if isinstance(progress, Monitor) and observed is not None:
        progress.watch(observed, statistics)
    step = max(1, min(_BATCH_CELLS // cells, 500))
    for start in range(0, total, step):
        stop = min(start + step, total)
        generator = np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(start,)))
        statistics[start:stop] = batch(generator, start, stop - start)
        answer = progress(stop, total) if progress else None
        if answer is False or answer is np.False_:
            raise Cancelled(f"Stopped after {stop:,} of {total:,} resamples.")
    return statistics


def coins(generator: np.random.Generator, size: int, count: int) -> Bools:
    """A (size, count) array of fair coins, eight to a random byte."""
    data = np.frombuffer(generator.bytes(-(-size * count // 8)), dtype=np.uint8)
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


def against_null(observed: float, null: Floats, *, exact: bool = False) -> dict[str, Any]:
    """The fields of a ResampledTest, but for `paired`."""
    hits = int(np.count_nonzero(null >= observed - 1e-9 * observed - 1e-12))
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
