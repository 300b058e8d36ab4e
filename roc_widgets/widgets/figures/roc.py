"""The square ROC figure."""

from collections.abc import Callable, Sequence
from typing import Any

import bqplot as bq
import numpy as np

from ...core.study.curve import Curve
from ...core.support.arrays import Floats
from ...core.support.polyline import heights, thinned
from ...topics.common.rates import rule_at
from ...topics.framework.axis import FprAxis
from ...topics.framework.charts import MOST_DRAWN, Curves, Line
from ...topics.framework.palette import EXTREME, LINE_STYLES, NEUTRAL, WEIGHT
from ..memo import Memo
from .marks import (
    HALF_PIXEL_STEP,
    ROC_MARGINS,
    FprTicks,
    Handles,
    draw,
    draw_lines,
    draw_span,
    figure,
    line,
    shape,
    unit_scales,
)

_HANDLE_HEIGHT = 0.1
_HATCHES = 64
# A point that shows its cutoff on a hover is three elements, and they would be most of the page.
_ALL_HOVERED = 120  # With more points, those that would lie under others are left out.
_HOVER_STEP = 1 / 30  # About one point's width.
_NO_LAYER = None, NEUTRAL, None, None, None


class RocFigure:
    """Two curves with their bands, the FPR range with its handles, and a topic's overlays."""

    def __init__(
        self,
        range_dragged: Callable[..., None] = lambda *_: None,
        handle_dragged: Callable[[float, float, int], None] = lambda *_: None,
    ) -> None:
        self._memo, self._axis = Memo(), FprAxis()
        self._scales = scales = unit_scales()
        self.others = line(scales, NEUTRAL, stroke_width=1.2)
        self.fits = [line(scales, NEUTRAL, line_style=s, apply_clip=False) for s in LINE_STYLES]
        self._dotted = line(scales, NEUTRAL, stroke_width=2.2, line_style="dotted")
        self._arrow = line(scales, EXTREME, stroke_width=2.2, apply_clip=False)
        self._box = shape(scales, EXTREME, 0.07, stroke_width=1, close_path=True)
        self._whisker = line(scales, EXTREME, stroke_width=1.6)
        self._handle = Handles(
            scales, EXTREME, lambda k, x, y: handle_dragged(self._axis.rate(x), y, k)
        )
        self.shade = shape(scales, NEUTRAL, 0.1)
        self.edges = line(scales, NEUTRAL, stroke_width=1)
        self.weight = shape(scales, WEIGHT, 0.55, stroke_width=1.5)
        # Two tints would mix into grey, so the second band is hatched.
        self.bands = [shape(scales, NEUTRAL, fill, stroke_width=0.7) for fill in (0.16, 0)]
        self._hatch = line(scales, NEUTRAL, stroke_width=0.8)
        self.curves = [
            line(scales, NEUTRAL, line_style=s, stroke_width=2.5, apply_clip=False)
            for s in LINE_STYLES
        ]
        self.points = [self._hover_points(scales) for _ in LINE_STYLES]
        self.handles = Handles(
            scales,
            NEUTRAL,
            lambda end, x, y: range_dragged(
                end, y if self._upright else self._axis.rate(x), self._upright
            ),
            restrict_x=True,
        )
        self._upright = False  # Whether the range is one of sensitivity.
        self._readers = bq.Scatter(x=[], y=[], scales=scales, default_size=46, stroke="white")
        self._diagonal, self._ticks = line(scales, NEUTRAL, stroke_width=0.7), FprTicks(scales["x"])
        ticks = {"tick_values": np.linspace(0, 1, 6), "tick_format": ".1f"}
        axes = [
            self._ticks.axis,
            bq.Axis(scale=scales["y"], label="Sensitivity", label_offset="38px", **ticks),
        ]
        axes[1].orientation = "vertical"  # As a keyword, bqplot 0.13 warns of it.
        back = [
            self.shade,
            self._diagonal,
            *self.bands,
            self._hatch,
            self.weight,
            self.edges,
            self.others,
        ]
        middle = [*self.curves, *self.fits, self._dotted, self._arrow, self._box, self._whisker]
        self.widget = figure(
            "roc-figure",
            scales,
            [*back, *middle, *self.points, self._handle.mark, self._readers, self.handles.mark],
            axes,
            ROC_MARGINS,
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
            names_unique=False,  # On a mean curve, every point's cutoff "varies".
            apply_clip=False,
            tooltip=tooltip.add_class("roc-tooltip"),
            tooltip_style={"opacity": 1},
        )

    def show(self, chart: Curves) -> None:
        lines = {overlay.kind: overlay.lines for overlay in chart.overlays}
        self.show_axis(chart.axis)
        named = any(o.kind == "others" and not o.key.detail for o in chart.overlays)
        self._show_others(lines.get("others", ())[:MOST_DRAWN], 0.8 if named else 0.4)
        for side in range(2):
            curve, color, fit, band, *_ = chart.layers[side] if chart.layers[side:] else _NO_LAYER
            self.show_curve(side, curve, color)
            self._show_fit(side, fit, color, chart.fit_alone)
            self.show_band(side, band, color)
        self._show_range(lines.pop("range", None), lines.pop("heights", None), chart.zoomed)
        dotted = [self._trace(*map(np.asarray, line)) for line in lines.pop("dotted", ())]
        placed: dict[str, Any] = {
            kind: [(self._axis.place(x), y) for x, y in found]
            for kind, found in lines.items()
            if kind != "others"
        }
        first = {kind: found[0] for kind, found in placed.items() if found}
        draw(self.weight, *first.get("weight", ()))
        draw(self._box, *first.get("box", ()))
        draw(self._whisker, *first.get("whisker") or first.get("isoline", ()))
        draw(self._arrow, *(_arrow(*first["arrow"]) if "arrow" in first else ()))
        colors = next((o.colors for o in chart.overlays if o.kind == "points"), [NEUTRAL])
        x, y = first.get("points", ((), ()))
        draw(self._readers, x, y, colors[0])
        draw_lines(self._dotted, dotted, [layer.color for layer in chart.layers])
        rates = [x for xs, _ in lines.get("handle", ()) for x in xs]
        in_view = rates and (
            rates[0] <= self._axis.high and (self._axis.log or rates[0] >= self._axis.low)
        )
        self._handle.place(*(first["handle"] if in_view else ([], [])))

    def show_axis(self, axis: FprAxis) -> None:
        if self._memo.changed("axis", axis):
            self._axis = axis
            self._ticks.show(axis)
            draw(self._diagonal, *self._trace(np.array([0.0, 1]), np.array([0.0, 1])))
            for points in self.points:  # A point's x is its FPR only on the plain axis.
                points.tooltip.fields = ["name", "y", "x"][: 2 + axis.is_plain]

    def _trace(self, fpr: Floats, tpr: Floats) -> tuple[Floats, Floats]:
        x, y = self._axis.cut(fpr, tpr)
        x = x if self._axis.is_plain else self._axis.place(x)
        keep = thinned(x, y, HALF_PIXEL_STEP)
        return x[keep], y[keep]

    def _show_others(self, curves: Sequence[tuple[Curve, str]], opacity: float) -> None:
        if self._memo.changed("others", tuple(curves), opacity, self._axis):
            lines = [self._trace(curve.fpr, curve.tpr) for curve, _ in curves]
            self.show_lines(lines, [color for _, color in curves], opacity)

    def show_lines(
        self, lines: Sequence[tuple[Floats, Floats]], colors: list[str], opacity: float = 1
    ) -> None:
        """Thin lines behind the two curves."""
        draw_lines(self.others, lines, colors)
        self.others.opacities = [opacity] * len(lines)
        for band in self.bands:  # Their edges would pass for more curves.
            band.stroke_width = 0 if lines else 0.7

    def _show_fit(self, side: int, fit: Any, color: str, alone: bool) -> None:
        """The fitted curve, over a fainter empirical one or in its place."""
        if self._memo.changed(f"fit {side}", fit, color, alone, self._axis):
            x, y = self._trace(fit.fpr, fit.tpr) if fit else ((), ())
            draw(self.fits[side], x, y, color, stroke_width=2.5)
            self.curves[side].stroke_width = 1.2 if fit else 2.5
            self.curves[side].visible = self.points[side].visible = not (fit and alone)

    def show_curve(self, side: int, curve: Curve | None, color: str) -> None:
        if not self._memo.changed(f"curve {side}", curve, color, axis := self._axis):
            return
        if curve is None:
            draw(self.curves[side])
            draw(self.points[side], names=None)
            return
        draw(self.curves[side], *self._trace(curve.fpr, curve.tpr), color)
        x = axis.place(curve.fpr)
        keep = (thinned(x, curve.tpr, _HOVER_STEP) if len(x) > _ALL_HOVERED else np.arange(len(x)))[
            1:
        ]
        keep = keep[(curve.fpr[keep] >= axis.low) & (curve.fpr[keep] <= axis.high)]
        rules = [
            f"{curve.label} {rule_at(curve, int(k))}"
            + ("" if axis.is_plain else f", at FPR {curve.fpr[k]:.3g}")
            for k in keep
        ]
        draw(self.points[side], x[keep], curve.tpr[keep], color, names=rules or None)

    def show_band(self, side: int, band: Any, color: str) -> None:
        if not self._memo.changed(f"band {side}", band, color, self._axis):
            return
        if band is None:
            for mark in (self.bands[side], *([self._hatch] if side else [])):
                draw(mark)
            return
        upper, lower = (self._trace(band.fpr, edge) for edge in (band.upper, band.lower))
        x, y = (np.append(out, back[::-1]) for out, back in zip(upper, lower, strict=True))
        draw(self.bands[side], x, y, color)
        if side:
            x = (np.arange(_HATCHES) + 0.5) / _HATCHES
            y = np.column_stack([heights(*edge, x, "left") for edge in (lower, upper)])
            draw(self._hatch, np.column_stack([x, x]), y, color, opacities=[0.4] * _HATCHES)

    def _show_range(
        self, fpr: Sequence[float] | None, tpr: Sequence[float] | None, zoomed: bool
    ) -> None:
        """Zoomed, the range is all that shows, and a handle would move the axis under itself."""
        self._upright = upright = tpr is not None
        self.handles.mark.restrict_x, self.handles.mark.restrict_y = not upright, upright
        if tpr is not None:
            low, high = np.clip(np.nan_to_num(tpr), 0, 1)
            draw_span(self.shade, 0, 1, max(low, high), low)
            draw(self.edges, [[0, 1], [0, 1]], [[low, low], [high, high]])
            self.handles.place([1 - _HANDLE_HEIGHT] * 2, [low, high])
            return
        if fpr is None or zoomed:
            draw(self.shade)
            draw(self.edges)
            self.handles.place([], [])
            return
        low, high = self._axis.place(np.nan_to_num(fpr))
        draw_span(self.shade, low, max(low, high))
        draw(self.edges, [[low, low], [high, high]], [[0, 1], [0, 1]])
        self.handles.place([low, high], [_HANDLE_HEIGHT] * 2)


def _arrow(x: Any, y: Any) -> Line:
    """A line with a head at each end. Points are complex numbers, which turn easily."""
    a, b = map(complex, x, y)
    barb = (b - a) * min(0.022 / (abs(b - a) or 1), 0.35)
    left, right = barb * np.exp(0.5j), barb * np.exp(-0.5j)
    path = np.array([a + left, a, a + right, a, b, b - left, b, b - right])
    return path.real, path.imag
