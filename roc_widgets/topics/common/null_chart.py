"""The histogram of a resampling test's statistic under the null hypothesis."""

import math

import numpy as np

from ...core.inference.resampled import ResampledTest
from ...core.support import formatting as fmt
from ...core.support.arrays import Floats
from ..framework.calls import Outcome
from ..framework.palette import EXTREME
from ..framework.plot import AXIS_TO_COME, NO_AXIS, Axis, Bars, Labels, Layer, Plot, Rules

_BINS = 48
# The bins are chosen from the first resamples alone, so that they hold still while the test runs.
_FIRST_WHILE_RUNNING, _FIRST_WHEN_DONE = 200, 5000


def null_histogram(outcome: Outcome | None, symbol: str, printed: bool = False) -> Plot:
    """Return the histogram, which fills while the test runs, and is blank before it starts."""
    if outcome and (test := outcome.value):
        return finished_histogram(test, symbol, printed)
    if outcome and (so_far := outcome.null_so_far) is not None:
        edges = _bin_edges(outcome.observed, so_far[:_FIRST_WHILE_RUNNING])
        return histogram(so_far, outcome.observed, edges, done=len(so_far) / outcome.total)
    return Plot(AXIS_TO_COME, NO_AXIS, [Bars(), Bars(), Rules(), Labels()], css="roc-null")


def finished_histogram(test: ResampledTest, symbol: str, printed: bool) -> Plot:
    """Return the histogram of a test that has ended. In print its axis has a title."""
    null, observed = test.null_distribution, test.statistic
    edges = _bin_edges(observed, null[:_FIRST_WHEN_DONE])
    title = f"{symbol} ({fmt.p_equals(test.pvalue)})" if printed else ""
    caption = (
        f"{test.method}: its statistic in {test.n_resamples:,} resamples, as equal curves "
        "would give it. The line is the observed value."
    )
    return histogram(null, observed, edges, title=title, caption=caption)


def histogram(
    null: Floats,
    observed: float,
    edges: Floats,
    done: float = 1.0,
    title: str = "",
    caption: str = "",
) -> Plot:
    """Return bars that are coloured beyond the observed value, and as tall as the share `done`."""
    counts, _ = np.histogram(np.minimum(null, edges[-1]), len(edges) - 1, (edges[0], edges[-1]))
    heights = done * counts / counts.max()
    place = observed / edges[-1]
    layers: list[Layer] = [
        Bars(np.minimum(edges, observed), heights, opacity=0.45),
        Bars(np.maximum(edges, observed), heights, color=EXTREME, opacity=0.45),
        Rules(x=[observed], color=EXTREME, width=2),
        Labels(
            [observed],
            [1],
            ["observed"],
            align="start" if place < 0.15 else "end" if place > 0.85 else "middle",
            up=8,
            color=EXTREME,
        ),
    ]
    across = Axis(edges[0], edges[-1], title, grid=False)
    return Plot(across, NO_AXIS, layers, caption=caption, shape="strip", css="roc-null")


def _bin_edges(observed: float, null: Floats) -> Floats:
    top = 1.05 * max(observed, float(null.max())) or 1.0
    width, start = top / _BINS, 0.0
    # Statistics on a lattice need whole steps to a bin, or the bars alternate in height.
    steps = np.diff(np.unique(null.round(9)))
    if len(steps) and steps.min() > width / 20:
        step = float(steps.min())
        width, start = step * math.ceil(width / step), -step / 2
    return start + width * np.arange(math.ceil((top - start) / width) + 1)
