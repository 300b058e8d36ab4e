"""A result's own chart, on the user's Axes and in their style."""

from typing import TYPE_CHECKING

from ..core.inference.results import Result
from ..topics.result_charts import chart_of
from .legend import Entry, draw_legend
from .printed_plot import draw_plot, height_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH = 6  # Of a new figure, in inches.


def plot_result(result: Result, ax: "Axes | None") -> "Axes":
    """Draw the result's chart, and return its Axes."""
    from matplotlib import pyplot, rcParams

    chart, size = chart_of(result), float(rcParams["font.size"])
    if ax is None:
        width = _WIDTH - 1 if chart.shape == "square" else _WIDTH
        inches = width, height_of(chart, width, size)
        ax = pyplot.subplots(figsize=inches, layout="constrained")[1]
    if keys := draw_plot(ax, chart, size):
        backing = {"frameon": True, "edgecolor": "none", "framealpha": 0.8, "loc": "best"}
        draw_legend(ax, [Entry(*key) for key in keys], "", "small", **backing)  # type: ignore[arg-type]
    return ax
