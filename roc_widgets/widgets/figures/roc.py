"""The square ROC figure."""

from collections.abc import Callable, Sequence
from typing import Any

import bqplot as bq
import numpy as np

from ...core.study.curve import Curve
from ...core.support.arrays import Floats
from ...core.support.polyline import thinned
from ...topics.charts import Curves, Line
from ...topics.palette import EXTREME, LINE_STYLES, NEUTRAL, WEIGHT
from ..memo import Memo
from .marks import (
    HALF_PIXEL_STEP,
    Handles,
    draw,
    draw_lines,
    draw_span,
    figure,
    line,
    set_limits,
    shape,
    unit_scale,
    unit_scales,
)

_HANDLE_HEIGHT = 0.1
_HOVER_STEP = 1 / 100
_NO_LAYER = None, NEUTRAL, None, None


class RocFigure:
    """Two curves with their bands, the FPR range with its handles, and a topic's overlays."""

    def __init__(
        self,
        range_dragged: Callable[[int, float], None] = lambda *_: None,
        handle_dragged: Callable[[float, float], None] = lambda *_: None,
    ) -> None:
        self._memo = Memo()
        self._scales = scales = unit_scales()
        self.others = line(scales, NEUTRAL, stroke_width=1.2)
        self.fits = [line(scales, NEUTRAL, line_style=s, apply_clip=False) for s in LINE_STYLES]
        self._dotted = line(scales, NEUTRAL, stroke_width=2.2, line_style="dotted")
        self._arrow = line(scales, EXTREME, stroke_width=2.2, apply_clip=False)
        self._box = shape(scales, EXTREME, 0.07, stroke_width=1, close_path=True)
        self._whisker = line(scales, EXTREME, stroke_width=1.6)
        self._handle = Handles(scales, EXTREME, lambda _, x, y: handle_dragged(x, y))
        self.shade = shape(scales, NEUTRAL, 0.1)
        self.edges = line(scales, NEUTRAL, stroke_width=1)
        self.weight = shape(scales, WEIGHT, 0.55, stroke_width=1.5)
        self.bands = [shape(scales, NEUTRAL, 0.09, stroke_width=0.6) for _ in LINE_STYLES]
        self.curves = [
            line(scales, NEUTRAL, line_style=s, stroke_width=2.5, apply_clip=False)
            for s in LINE_STYLES
        ]
        self.points = [self._hover_points(scales) for _ in LINE_STYLES]
        self.handles = Handles(
            scales, NEUTRAL, lambda end, x, _: range_dragged(end, x), restrict_x=True
        )
        diagonal = line(scales, NEUTRAL, stroke_width=0.7)
        draw(diagonal, [0, 1], [0, 1])
        ticks = {"tick_values": np.linspace(0, 1, 6), "tick_format": ".1f"}
        self._axes = axes = [
            bq.Axis(
                scale=unit_scale(),  # It stays put when the marks' scale turns round.
                label_offset="36px",
                **ticks,
            ),
            bq.Axis(scale=scales["y"], label="Sensitivity", label_offset="38px", **ticks),
        ]
        axes[1].orientation = "vertical"  # As a keyword, bqplot 0.13 warns of it.
        back = [self.shade, diagonal, *self.bands, self.weight, self.edges, self.others]
        middle = [*self.curves, *self.fits, self._dotted, self._arrow, self._box, self._whisker]
        self.widget = figure(
            "roc-figure",
            scales,
            [*back, *middle, *self.points, self._handle.mark, self.handles.mark],
            axes,
            (16, 12, 46, 50),  # Left and right add up to top and bottom, so the plot is square.
            min_aspect_ratio=1,
            max_aspect_ratio=1,
        )

    @staticmethod
    def _hover_points(scales: dict[str, bq.LinearScale]) -> bq.Scatter:
        """Unseen until hovered. The tooltip needs no trip to the kernel."""
        tooltip = bq.Tooltip(
            fields=["name", "y", "x"],
            labels=["Positive if", "Sensitivity", "False positive rate"],
            formats=["", ".3f", ".3f"],
        )
        return bq.Scatter(
            x=[],
            y=[],
            scales=scales,
            default_size=110,
            opacities=[0.0],
            hovered_style={"opacity": "1"},
            display_names=False,
            apply_clip=False,
            tooltip=tooltip.add_class("roc-tooltip"),
            tooltip_style={"opacity": 1},
        )

    def show(self, chart: Curves) -> None:
        lines = {overlay.kind: overlay.lines for overlay in chart.overlays}
        self.show_axis(chart.specificity)
        self._show_others(lines.get("others", chart.others), 0.4 if "others" in lines else 0.8)
        for side in range(2):
            curve, color, fit, band = chart.layers[side] if chart.layers[side:] else _NO_LAYER
            self.show_curve(side, curve, color)
            self._show_fit(side, fit, color, chart.fit_alone)
            self.show_band(side, band, color)
        self._show_range(lines.get("range"))
        first = {kind: found[0] for kind, found in lines.items() if found}
        draw(self.weight, *first.get("weight", ()))
        draw(self._box, *first.get("box", ()))
        draw(self._whisker, *first.get("whisker", ()))
        draw(self._arrow, *(_arrow(*first["arrow"]) if "arrow" in first else ()))
        draw_lines(self._dotted, lines.get("dotted", ()), [layer.color for layer in chart.layers])
        self._handle.place(*first.get("handle", ([], [])))

    def show_axis(self, specificity: bool) -> None:
        """Every mark is drawn in FPR. Specificity is the same axis, running the other way."""
        set_limits(self._scales["x"], specificity, not specificity)
        name = "Specificity" if specificity else "False positive rate (1 − specificity)"
        self._axes[0].label = name

    def _show_others(self, curves: Sequence[tuple[Curve, str]], opacity: float) -> None:
        if self._memo.changed("others", tuple(curves), opacity):
            kept = [(c, thinned(c.fpr, c.tpr, HALF_PIXEL_STEP)) for c, _ in curves]
            lines = [(curve.fpr[keep], curve.tpr[keep]) for curve, keep in kept]
            self.show_lines(lines, [color for _, color in curves], opacity)

    def show_lines(
        self, lines: Sequence[tuple[Floats, Floats]], colors: list[str], opacity: float = 1
    ) -> None:
        """Thin lines behind the two curves."""
        draw_lines(self.others, lines, colors)
        self.others.opacities = [opacity] * len(lines)
        for band in self.bands:  # Their edges would pass for more curves.
            band.stroke_width = 0 if lines else 0.6

    def _show_fit(self, side: int, fit: Any, color: str, alone: bool) -> None:
        """The fitted curve, over a fainter empirical one or in its place."""
        if self._memo.changed(f"fit {side}", fit, color, alone):
            x, y = (fit.fpr, fit.tpr) if fit else ((), ())
            draw(self.fits[side], x, y, color, stroke_width=2.5)
            self.curves[side].stroke_width = 1.2 if fit else 2.5
            self.curves[side].visible = self.points[side].visible = not (fit and alone)

    def show_curve(self, side: int, curve: Curve | None, color: str) -> None:
        if not self._memo.changed(f"curve {side}", curve, color):
            return
        if curve is None:
            draw(self.curves[side])
            draw(self.points[side], names=None)
            return
        keep = thinned(curve.fpr, curve.tpr, HALF_PIXEL_STEP)
        draw(self.curves[side], curve.fpr[keep], curve.tpr[keep], color)
        keep = thinned(curve.fpr, curve.tpr, _HOVER_STEP)[1:]
        rules = [f"{curve.label} {curve.rule(int(point))}" for point in keep]
        draw(self.points[side], curve.fpr[keep], curve.tpr[keep], color, names=rules)

    def show_band(self, side: int, band: Any, color: str) -> None:
        if not self._memo.changed(f"band {side}", band, color):
            return
        if band is None:
            draw(self.bands[side])
            return
        out, back = (
            thinned(band.fpr, band.upper, HALF_PIXEL_STEP),
            thinned(band.fpr, band.lower, HALF_PIXEL_STEP)[::-1],
        )
        x = np.concatenate([band.fpr[out], band.fpr[back]])
        draw(self.bands[side], x, np.concatenate([band.upper[out], band.lower[back]]), color)

    def _show_range(self, fpr: Sequence[float] | None) -> None:
        if fpr is None:
            draw(self.shade)
            draw(self.edges)
            self.handles.place([], [])
            return
        low, high = np.clip(np.nan_to_num(fpr), 0, 1)
        draw_span(self.shade, low, max(low, high))
        draw(self.edges, [[low, low], [high, high]], [[0, 1], [0, 1]])
        self.handles.place([low, high], [_HANDLE_HEIGHT] * 2)


def _arrow(x: Any, y: Any) -> Line:
    """A line with a head at each end. Points are complex numbers, which turn easily."""
    a, b = map(complex, x, y)
    barb = (b - a) * min(0.022 / abs(b - a), 0.35)
    left, right = barb * np.exp(0.5j), barb * np.exp(-0.5j)
    path = np.array([a + left, a, a + right, a, b, b - left, b, b - right])
    return path.real, path.imag
