"""Geometry of rising polylines: curves and the edges of bands."""

from typing import Literal

import numpy as np

from .arrays import Floats


def heights(x: Floats, y: Floats, at: Floats, side: Literal["left", "right"]) -> Floats:
    """The line's limit from one side at each of `at`; the two differ where it is vertical."""
    after = np.searchsorted(x, at, side=side)
    start, stop = np.maximum(after - 1, 0), np.minimum(after, len(x) - 1)
    run = x[stop] - x[start]
    share = np.divide(at - x[start], run, out=np.zeros(len(at)), where=run > 0)
    return np.where(share == 1, y[stop], y[start] + share * (y[stop] - y[start]))


def clipped_band(
    lower: tuple[Floats, Floats], upper: tuple[Floats, Floats]
) -> tuple[Floats, Floats, Floats]:
    """Two edges cut to the unit square, as (x, lower, upper) on one grid of x.

    An x appears twice where an edge is vertical.
    """
    bounds = np.array([0.0, 1.0])
    crossings = [heights(y, x, bounds, "left") for x, y in (lower, upper)]
    grid = np.unique(np.clip(np.concatenate([bounds, lower[0], upper[0], *crossings]), 0, 1))
    low, high = (
        np.clip(
            np.column_stack([heights(*edge, grid, "left"), heights(*edge, grid, "right")]), 0, 1
        )
        for edge in (lower, upper)
    )
    return paired_limits(grid, low, high)


def paired_limits(grid: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
    """Join edges given as (left limit, right limit) at each x of a grid from 0 to 1."""
    keep = np.ones(low.shape, dtype=bool)
    keep[:, 1] = (low[:, 0] != low[:, 1]) | (high[:, 0] != high[:, 1])
    return np.repeat(grid, 2)[keep.ravel()], low[keep], high[keep]


def along_rows(at: Floats, x: Floats, y: Floats) -> Floats:
    """`np.interp` for each row of x and y in one call, by laying the rows end to end."""
    offsets = (x[0, -1] + 1) * np.arange(len(x))[:, None]
    values: Floats = np.interp(at + offsets, (x + offsets).ravel(), y.ravel())
    return values
