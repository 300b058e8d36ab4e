"""A result's own chart, on the user's Axes and in their style."""

from typing import TYPE_CHECKING, Any

from ..core.inference.results import Result
from ..topics.result_charts import chart_of
from .legend import Entry, draw_legend
from .printed_plot import draw_plot, height_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH = 6  # Of a new figure, in inches.
_INSIDE: Any = {"frameon": True, "edgecolor": "none", "framealpha": 0.8, "loc": "best"}
# Inside a forest plot, the legend's dots would pass for estimates.
_BESIDE: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1)}


def plot_result(result: Result, ax: "Axes | None") -> "Axes":
    """Draw the result's chart, and return its Axes."""
    from matplotlib import pyplot, rcParams

    chart, size = chart_of(result), float(rcParams["font.size"])
    if ax is None:
        width = _WIDTH - 1 if chart.shape == "square" else _WIDTH
        inches = width, height_of(chart, width, size)
        ax = pyplot.subplots(figsize=inches, layout="constrained")[1]
    if keys := draw_plot(ax, chart, size):
        place = _BESIDE if chart.shape == "rows" else _INSIDE
        draw_legend(ax, [Entry(*key) for key in keys], "", "small", **place)
    return ax
