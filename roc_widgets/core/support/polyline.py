"""Geometry of rising polylines: curves and the edges of bands."""

from typing import Literal

import numpy as np

from .arrays import Floats, Ints, running_total


def heights(x: Floats, y: Floats, at: Floats, side: Literal["left", "right"]) -> Floats:
    """The line's limit from one side at each of `at`; the two differ where it is vertical."""
    after = np.searchsorted(x, at, side=side)
    start, stop = np.maximum(after - 1, 0), np.minimum(after, len(x) - 1)
    run = x[stop] - x[start]
    share = np.divide(at - x[start], run, out=np.zeros(len(at)), where=run > 0)
    return np.where(share == 1, y[stop], y[start] + share * (y[stop] - y[start]))


def corners(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The line without the points inside its flat and upright stretches."""
    keep = np.ones(len(x), dtype=bool)
    keep[1:-1] = (x[2:] != x[:-2]) & (y[2:] != y[:-2])
    return x[keep], y[keep]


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


def along_rows(at: Floats | Ints, x: Floats, y: Floats) -> Floats:
    """`np.interp` for each row of x and y in one call, by laying the rows end to end."""
    offsets = (x[0, -1] + 1) * np.arange(len(x))[:, None]
    values: Floats = np.interp(at + offsets, (x + offsets).ravel(), y.ravel())
    return values


def rates_of(table: Ints | Floats) -> tuple[Floats, Floats]:
    """The FPR and TPR of curves, from their counts by (curve, class, level)."""
    passed = running_total(table)
    rates = passed / passed[..., -1:]
    return rates[:, 0], rates[:, 1]


def slanted_gaps(
    first: tuple[Floats, Floats], second: tuple[Floats, Floats], slope: float
) -> tuple[Floats, Floats]:
    """For pairs of curves, t = TPR + s FPR at each vertex of either, and FPR_1 - FPR_2 there.

    The first curve's vertices come first. Between neighbouring values of t the gap is linear.
    """
    (x1, y1), (x2, y2) = first, second
    t1, t2 = y1 + slope * x1, y2 + slope * x2
    gaps = np.hstack([x1 - along_rows(t1, t2, x2), along_rows(t2, t1, x1) - x2])
    gaps[np.abs(gaps) < 1e-11] = 0  # Laying the rows end to end costs a few digits.
    return np.hstack([t1, t2]), gaps


def thinned(x: Floats, y: Floats, step: float) -> Ints:
    """Which points of a rising line in the unit square to draw: the ends of each small stretch.

    A dropped point is within step/sqrt(8) of the line that is drawn.
    """
    stretch = np.floor((x + y) / step)
    ends = np.flatnonzero(stretch[1:] != stretch[:-1])
    return np.unique(np.concatenate([[0, len(x) - 1], ends, ends + 1]))
