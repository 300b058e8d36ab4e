"""The charts of the AUC over follow-up time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core.methods.survival.over_time import AucOverTime
from ...core.support import formatting as fmt
from ..framework.palette import LINE_STYLES, WEIGHT
from ..framework.plot import Axis, Band, Layer, Line, Plot, Rules


def rows_of(result: AucOverTime, place: int) -> pd.DataFrame:
    """Return the rows of the marker at that place. Those of a difference follow the markers'."""
    table = result.to_frame()
    return table.iloc[place :: len(table) // table["horizon"].nunique()]


def _time_axis(result: AucOverTime) -> Axis:
    times = result.to_frame()["horizon"]
    first, last = float(times.min()), float(times.max())
    if first == last:
        first, last = 0, 2 * last or 1
    return Axis(first, last, f"Horizon ({result.time})")


def aucs_plot(result: AucOverTime, names: Sequence[str], colors: Sequence[str]) -> Plot:
    """Return each marker's AUC and its band. An empty name has no legend entry."""
    layers: list[Layer] = [Rules(y=[0.5])]
    lowest = 0.5
    for place, (name, color) in enumerate(zip(names, colors, strict=False)):
        rows, style = rows_of(result, place), LINE_STYLES[place % len(LINE_STYLES)]
        lowest = min(lowest, rows["band_low"].min())
        layers += [
            Band(rows["horizon"], rows["band_low"], rows["band_high"], color=color, opacity=0.14),
            Line(rows["horizon"], rows["estimate"], color=color, style=style, label=name),
        ]
    caption = (
        f"The AUC at each horizon, with its {fmt.percent(result.confidence)} confidence band, "
        "which holds at all of the horizons at once."
    )
    up = Axis(np.floor(10 * lowest) / 10, 1, "AUC")
    return Plot(_time_axis(result), up, layers, caption=caption)


def difference_plot(result: AucOverTime, title: str) -> Plot:
    """Return the difference between two markers' AUCs, and its band."""
    rows = rows_of(result, 2)
    x, low, high = rows["horizon"], rows["band_low"], rows["band_high"]
    top = 1.08 * max(-low.min(), high.max()) or 0.1
    layers = [
        Band(x, low, high, color=WEIGHT),
        Rules(y=[0]),
        Line(x, rows["estimate"], color=WEIGHT),
    ]
    caption = "The difference in AUC at each horizon, with its simultaneous confidence band."
    return Plot(_time_axis(result), Axis(-top, top, title, most_ticks=5), layers, caption=caption)
