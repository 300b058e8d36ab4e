"""Seeds, and quick random integers."""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Bools, Ints
from .errors import DataError

Rng = int | np.random.Generator | np.random.SeedSequence | None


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


@cache
def _exponential_means() -> NDArray[np.float32]:
    beyond = np.arange(2**16, 0, -1) / 2**16
    totals = beyond * (1 - np.log(beyond))
    return np.asarray(-np.diff(totals, append=0) * 2**16, dtype=np.float32)


def exponentials(generator: np.random.Generator, out: NDArray[np.float32]) -> None:
    """Exp(1) draws from 16 bits each: the means of 65,536 equally likely slices of it."""
    slices = random_bytes(generator, 2 * out.size).view("<u2").reshape(out.shape)
    _exponential_means().take(slices, out=out, mode="wrap")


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
