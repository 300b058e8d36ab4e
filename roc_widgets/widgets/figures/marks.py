"""What the figures share: scales, axes, and setting a mark's arrays."""

from collections.abc import Callable, Sequence
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np
from numpy.typing import ArrayLike

from ...core.support.arrays import Floats
from ...core.support.formatting import exact
from ...topics.framework.axis import FprAxis
from ...topics.framework.charts import rectangle

HALF_PIXEL_STEP = 1 / 560  # For thinning the lines of a plot that is at most 790 px wide.
ROC_MARGINS = 16, 12, 46, 50  # Left and right add up to top and bottom, so the plot is square.


def unit_scale() -> bq.LinearScale:
    return bq.LinearScale(min=0.0, max=1.0, allow_padding=False)


def unit_scales() -> dict[str, bq.LinearScale]:
    return {"x": unit_scale(), "y": unit_scale()}


def set_limits(scale: bq.LinearScale, low: float, high: float) -> None:
    with scale.hold_sync():
        scale.min, scale.max = float(low), float(high)


def figure(
    css_class: str,
    scales: dict[str, bq.LinearScale],
    marks: list[bq.Mark],
    axes: list[bq.Axis],
    margins: tuple[int, int, int, int],
    **options: Any,
) -> bq.Figure:
    """A figure that style.css sizes. `margins` run top, right, bottom, left."""
    made = bq.Figure(
        marks=marks,
        axes=axes,
        scale_x=scales["x"],
        scale_y=scales["y"],
        fig_margin=dict(zip(("top", "right", "bottom", "left"), margins, strict=True)),
        padding_y=0,
        layout=w.Layout(),
        **options,
    )
    if made.has_trait("display_toolbar"):
        made.display_toolbar = False
    return made.add_class("roc-plot").add_class(css_class)


def line(scales: dict[str, bq.LinearScale], color: str, **options: Any) -> bq.Lines:
    return bq.Lines(x=[], y=[], scales=scales, colors=[color], **options)


def shape(
    scales: dict[str, bq.LinearScale], color: str, opacity: float, **options: Any
) -> bq.Lines:
    """A filled polygon."""
    options.setdefault("stroke_width", 0)
    return line(
        scales, color, fill="inside", fill_colors=[color], fill_opacities=[opacity], **options
    )


def label(scales: dict[str, bq.LinearScale], color: str, **options: Any) -> bq.Label:
    options = {"default_size": 12, "font_weight": "normal", "apply_clip": False} | options
    return bq.Label(x=[], y=[], text=[], scales=scales, colors=[color], **options)


class FprTicks:
    """The marks lie from 0 to 1 whatever the axis shows, so none has to be made again."""

    def __init__(self, scale: bq.LinearScale) -> None:
        self._scale = scale
        # Its own scale never turns round. Without a format, bqplot forgets the ticks' labels.
        self.axis = bq.Axis(scale=unit_scale(), label_offset="36px", tick_format=".1f")

    def show(self, axis: FprAxis) -> None:
        set_limits(self._scale, axis.specificity, not axis.specificity)
        rates, texts = axis.ticks()
        self.axis.label = axis.title
        set_tick_texts(self.axis, axis.across(rates), texts)


def set_tick_texts(axis: bq.Axis, places: Floats, texts: Sequence[str]) -> None:
    """Put ticks at these places, with these texts in place of numbers."""
    places = places.round(4)
    with axis.hold_sync():
        axis.tick_values = places[::-1]
        axis.tick_labels = dict(zip(map(exact, places), texts, strict=True))
    # bqplot writes the texts a frame late, as they were when the places last changed. So the
    # places come last, in a message of their own, and are a change even if only the texts are.
    axis.tick_values = places


def draw_lines(mark: bq.Lines, lines: Sequence[tuple[Any, Any]], colors: Sequence[str]) -> None:
    """Several lines in one mark, which needs them equally long: the last points repeat."""
    if not lines:
        draw(mark)
        return
    size = max(len(x) for x, _ in lines)
    x, y = ([np.pad(xy[k], (0, size - len(xy[k])), "edge") for xy in lines] for k in (0, 1))
    draw(mark, x, y, colors=list(colors))


def draw(mark: bq.Mark, x: ArrayLike = (), y: ArrayLike = (), color: str = "", **more: Any) -> None:
    """Change a mark in one message. With no arrays, clear it."""
    wanted = {"x": np.asarray(x, dtype=float), "y": np.asarray(y, dtype=float), **more}
    if color:
        wanted["colors"] = [color]
        if mark.has_trait("fill_colors"):
            wanted["fill_colors"] = [color]
    # Validating a trait takes longer than comparing it, and most stay as they were.
    changes = {name: new for name, new in wanted.items() if _differs(getattr(mark, name), new)}
    if changes:
        with mark.hold_sync():
            for name, value in changes.items():
                setattr(mark, name, value)


def _differs(old: Any, new: Any) -> bool:
    return not np.array_equal(old, new) if isinstance(old, np.ndarray) else bool(old != new)


def draw_span(mark: bq.Lines, low: float, high: float, top: float = 1, bottom: float = 0) -> None:
    draw(mark, *rectangle(low, high, bottom, top))


class Handles:
    """Points that the user drags. The settings follow them, and they snap to the settings after.

    A brush would block the tooltips, and a plain click would clear it.
    """

    def __init__(
        self,
        scales: dict[str, bq.LinearScale],
        color: str,
        moved: Callable[[int, float, float], None],
        **options: Any,
    ) -> None:
        self.mark = bq.Scatter(
            x=[],
            y=[],
            scales=scales,
            colors=[color],
            default_size=190,
            stroke="white",
            enable_move=True,
            update_on_move=True,
            apply_clip=False,
            drag_size=1.3,
            **options,
        )
        self._moved = moved
        self._home: tuple[Sequence[float], Sequence[float], str] = ((), (), color)
        self.dragging = self._placing = False
        self.mark.on_drag_start(self._started)
        self.mark.on_drag(self._dragged)
        self.mark.on_drag_end(self._ended)
        # The browser's last position can arrive after the end of the drag.
        self.mark.observe(self._changed, ["x", "y"])

    def _changed(self, _: Any) -> None:
        """With `interactions={"click": "add"}`, a click on the figure moves the first handle."""
        x, y = self.mark.x, self.mark.y
        if self._placing or len(x) != len(y):
            return
        if len(x) > len(self._home[0]):
            self._moved(0, float(x[-1]), float(y[-1]))
        self._go_home()

    def place(self, x: Sequence[float], y: Sequence[float], color: str = "") -> None:
        self._home = x, y, color
        self._go_home()

    def _go_home(self) -> None:
        if not (self.dragging or self._placing):
            self._placing = True
            try:
                draw(self.mark, *self._home)
            finally:
                self._placing = False

    def _started(self, _: bq.Scatter, event: dict[str, Any]) -> None:
        self.dragging = True

    def _dragged(self, _: bq.Scatter, event: dict[str, Any]) -> None:
        self._moved(event["index"], event["point"]["x"], event["point"]["y"])

    def _ended(self, mark: bq.Scatter, event: dict[str, Any]) -> None:
        self._dragged(mark, event)
        self.dragging = False
        self._go_home()
