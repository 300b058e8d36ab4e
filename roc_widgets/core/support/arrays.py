"""Array types, and the small operations that every method needs."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """Make an array read-only, so that the object that holds it cannot change."""
    array.flags.writeable = False
    return array


def snapped(rate: ArrayLike, size: float) -> Floats:
    """Return `rate * size`, moved to the nearest integer where only rounding keeps it off.

    Without this, 0.1 and 1 - 0.9 would fall on different sides of a subject.
    """
    count = np.asarray(rate, dtype=float) * size
    nearest = np.rint(count)
    close = np.abs(count - nearest) <= max(1e-9, 1e-15 * size)
    return np.asarray(np.where(close, nearest, count))


def running_total(counts: NDArray[Any]) -> NDArray[Any]:
    """Cumulative sums along the last axis, with a leading zero."""
    totals = np.zeros((*counts.shape[:-1], counts.shape[-1] + 1), dtype=counts.dtype)
    np.cumsum(counts, axis=-1, out=totals[..., 1:])
    return totals


def dot(x: Floats, y: Floats) -> float:
    """Without BLAS, whose own threads cost more than they save and change the rounding."""
    return float(np.einsum("i,i", x, y))
