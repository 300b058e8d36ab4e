"""Arrays that hold many resamples side by side, so that one instruction serves several.

The last axis has a lane for each resample. A sequence of rows is folded to the shape
(DEPTH, blocks, lanes), with row r at [r % DEPTH, r // DEPTH]. Its running total then takes a few
additions of whole planes, which is about five times as fast as `np.cumsum`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Ints

DEPTH = 8
_SHIFT = DEPTH.bit_length() - 1

Lanes = NDArray[Any]


def blocks_for(rows: int) -> int:
    """Return the number of blocks that so many rows need."""
    return -(-rows // DEPTH)


def places(rows: Any, blocks: int) -> Any:
    """Return where these rows lie in a folded array, with its first two axes taken as one."""
    found = rows & (DEPTH - 1)
    found *= blocks
    found += rows >> _SHIFT
    return found


def folded(rows: Lanes, first: int = 0) -> Lanes:
    """Return the rows folded, after `first` rows of zeros and with zeros to fill the last block."""
    padded = np.zeros((DEPTH * blocks_for(first + len(rows)), *rows.shape[1:]), rows.dtype)
    padded[first : first + len(rows)] = rows
    return np.ascontiguousarray(padded.reshape(-1, DEPTH, *rows.shape[1:]).swapaxes(0, 1))


def accumulate_blocks(values: Lanes, start: Lanes) -> Lanes:
    """Take running totals within each block, in place, and return the totals before each block."""
    for row in range(1, DEPTH):
        values[row] += values[row - 1]
    before = np.empty(values.shape[1:], start.dtype)
    before[:1], before[1:] = start, values[-1, :-1]
    # One addition can serve several lanes: two floats as a complex number, or some narrow integers
    # as a wide one, provided that none is negative.
    words = before
    if before.dtype.kind == "f" and before[0].size % 2 == 0:
        words = before.view(f"c{2 * before.itemsize}")
    elif before.dtype.kind == "i" and before[0].nbytes % 8 == 0 and before.min() >= 0:
        words = before.view(np.uint64)
    np.cumsum(words, axis=0, out=words)
    return before


def accumulate(values: Lanes) -> Lanes:
    """Turn folded rows into their running totals, in place, and return them."""
    values += accumulate_blocks(values, np.zeros(1, values.dtype))
    return values


def put_rows(table: Lanes, rows: Ints, values: Lanes) -> None:
    """`table[rows] = values`, by whole rows, which is several times as fast."""
    row = f"V{table[0].nbytes}"
    table.view(row).put(rows, values.view(row))


def fewest_lanes(cells: int) -> int:
    """Return how many resamples of this size to hold side by side: 32, unless memory forbids.

    With fewer, much of NumPy's time goes to starting each row.
    """
    by_cells = (2**16, 32), (2**18, 16), (2**19, 8), (2**20, 4)
    return next((lanes for limit, lanes in by_cells if cells < limit), 2)


def counter(most: int) -> Any:
    """Return the narrowest integer type for counts up to `most`."""
    return np.int16 if most < 2**15 else np.int32
