"""A forest plot: estimates with their intervals, a row for each name."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ...core.support.arrays import Floats
from ..framework.plot import Axis, Intervals, Layer, Plot, Points, Rules

MARKERS: tuple[Literal["circle", "diamond", "square"], ...] = ("circle", "diamond", "square")
_SERIES_GAP = 0.32  # In rows.


class Series(NamedTuple):
    """`values` has an estimate and its lower and upper limit for each row. NaN is left out."""

    values: Floats
    color: str
    label: str = ""


def forest(
    names: Sequence[str],
    series: Sequence[Series],
    reference: Sequence[float] = (),
    *,
    title: str = "",
    axis_title: str = "",
    caption: str = "",
) -> Plot:
    """Return the plot, with the first name at the top and an upright line at each `reference`."""
    values = np.concatenate([reference, *(own.values.ravel() for own in series)])
    values = values[np.isfinite(values)] if np.isfinite(values).any() else np.array([0, 1])
    padding = 0.06 * np.ptp(values) or 0.05
    rows = -np.arange(len(names))
    layers: list[Layer] = [Rules(x=reference)]
    for index, (found, color, label) in enumerate(series):
        heights = rows + ((len(series) - 1) / 2 - index) * min(_SERIES_GAP, 0.7 / len(series))
        estimate, low, high = found.T
        known, bounded = np.isfinite(estimate), np.isfinite(found).all(axis=1)
        marker = MARKERS[index % len(MARKERS)]
        layers += [
            Intervals(low[bounded], high[bounded], heights[bounded], color=color, width=1.6),
            Points(estimate[known], heights[known], marker, color=color, label=label),
        ]
    ticks = list(zip(rows.tolist(), names, strict=True))
    return Plot(
        Axis(values.min() - padding, values.max() + padding, axis_title, most_ticks=5),
        Axis(0.5 - max(len(names), 1), 0.5, ticks=ticks, grid=False),
        layers,
        title=title,
        caption=caption,
        shape="rows",
        css="roc-forest",
    )
