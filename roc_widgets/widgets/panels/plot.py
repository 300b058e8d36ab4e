"""The ROC figure with its legend."""

from itertools import zip_longest
from typing import Any

import numpy as np

from ...core.support import formatting as fmt
from ...topics.palette import EXTREME, NEUTRAL, WEIGHT
from ...topics.settings import AREA_TABS, Settings
from ...topics.view import View
from .. import markup
from ..controls import box, html
from ..figures.roc import LINE_STYLES, RocFigure
from .base import Panel, time_left

_BANDS = ("band_a", "band_b")


_AXES = [("FPR", "fpr"), ("specificity", "specificity")]
_MOST_DRAWN = 100


class PlotPanel(Panel):
    needs = frozenset({"auc_a", "auc_b", "fit_a", "fit_b", *_BANDS})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-left")
        controls = self.controls
        self.figure = RocFigure(self._range_dragged, self._cutoff_dragged)
        self._legend, self._remarks = html("roc-legend"), html("roc-remarks")
        empirical = controls.check("Empirical curves behind the fit", "show_empirical")
        options = box(
            "roc-row roc-figure-options",
            controls.choice("X axis", "x_axis", _AXES),
            controls.reveal(empirical, lambda: settings.model == "binormal"),
        )
        self.arrange(self.figure.widget, self._legend, options, self._remarks)

    def _cutoff_dragged(self, fpr: float, tpr: float) -> None:
        curve = self._cutoff_curve
        nearest = 1 + int(np.argmin((curve.fpr[1:] - fpr) ** 2 + (curve.tpr[1:] - tpr) ** 2))
        self.settings.cutoff = curve.thresholds.item(nearest)

    def _range_dragged(self, end: int, fpr: float) -> None:
        """An end stops one step short of the other, so a drag never gives an empty range."""
        low, high = (min(max(value, 0.0), 1.0) for value in self.settings.fpr_range)
        if end == 0:
            low = round(max(min(fpr, high - 0.01), 0), 2)
        else:
            high = round(min(max(fpr, low + 0.01), 1), 2)
        self.settings.fpr_range = low, high

    def show(self, view: View) -> None:
        s, selection, figure = self.settings, view.selection, self.figure
        self._cutoff_curve = selection.compared[selection.side(s.cutoff_curve)]
        figure.show_axis(s.x_axis == "specificity")
        if view.tab == "readers":
            pooled = zip(selection.compared, selection.colors, strict=True)
            own = [
                (c, k) for curve, k in pooled for c in list(curve.readers.values())[:_MOST_DRAWN]
            ]
            figure.show_others(own, opacity=0.4)
        else:
            figure.show_others(selection.others[:_MOST_DRAWN])
        sides = zip_longest("ab", selection.compared, selection.colors)
        for side, (letter, curve, color) in enumerate(sides):
            color = color or NEUTRAL
            figure.show_curve(side, curve, color)
            figure.show_fit(side, view.result(f"fit_{letter}"), color, not s.show_empirical)
            figure.show_band(side, view.result(f"band_{letter}"), color)
        keys = [*self._curve_keys(view), *self._show_overlays(view)]
        self._legend.value = "".join(keys)
        self._remarks.value = self._band_remarks(view)

    def _show_overlays(self, view: View) -> list[str]:
        """Draw what the open tab is about, and return its entries of the legend."""
        s, figure, overlays = self.settings, self.figure, self.figure.overlays

        def shown(tab: str, name: str) -> Any:
            return view.result(name) if view.tab == tab else None

        ranged = view.tab in ("compare", "windows") or (
            view.tab in AREA_TABS and s.area == "partial"
        )
        weight, gap = shown("compare", "wieand"), shown("whole_curve", "campbell")
        ks = [r for side in "ab" if s.show_ks and (r := shown("whole_curve", f"ks_{side}"))]
        rectangle, mantel = shown("cutoffs", "rectangle"), shown("cutoffs", "greenhouse_mantel")
        figure.show_range(s.fpr_range if ranged else None)
        figure.show_weight(weight, s.wieand_weight == "triangular")
        overlays.show_gap(gap)
        overlays.show_ks(ks, view.selection.colors)
        overlays.show_cutoff(rectangle, mantel)
        entries = [
            (ranged, NEUTRAL, "block", "FPR range: drag its handles"),
            (view.tab == "readers", NEUTRAL, "thin", "single readers, behind the pooled curves"),
            (weight, WEIGHT, "block", "Wieand weight"),
            (gap, EXTREME, "solid", "widest gap"),
            (ks, NEUTRAL, "dotted", "Kolmogorov-Smirnov (KS) distance"),
            (rectangle, EXTREME, "dot", "the cutoff: drag it"),
            (rectangle, EXTREME, "block", "its confidence rectangle"),
            (mantel, EXTREME, "solid", "Greenhouse-Mantel interval"),
        ]
        return [
            markup.key(markup.swatch(c, style), "", text) for on, c, style, text in entries if on
        ]

    def _curve_keys(self, view: View) -> list[str]:
        keys = []
        selection = view.selection
        for curve, color, style, name in zip(
            selection.compared, selection.colors, LINE_STYLES, ("auc_a", "auc_b"), strict=False
        ):
            detail = ""
            if area := view.result(name):
                model = "binormal " * (area.model == "binormal")
                detail = f"{model}area {fmt.estimate(area.estimate, area.ci)}"
            keys.append(markup.key(markup.swatch(color, style), curve.label, detail))
        others = [] if view.tab == "readers" else selection.others
        keys += [markup.key(markup.swatch(c, "thin"), "", x.label) for x, c in others[:_MOST_DRAWN]]
        return keys + [f"{len(others) - _MOST_DRAWN:,} more are not drawn"] * (
            len(others) > _MOST_DRAWN
        )

    def _band_remarks(self, view: View) -> str:
        outcomes = [view.outcomes[name] for name in _BANDS if name in view.outcomes]
        failures = dict.fromkeys(o.message for o in outcomes if o.state == "failed")
        text = "".join(markup.problem(f"No band: {message}") for message in failures)
        fits = [view.outcomes[name] for name in ("fit_a", "fit_b") if name in view.outcomes]
        text += "".join(markup.problem(f"No fit: {o.message}") for o in fits if o.message)
        if running := [o for o in outcomes if o.state == "running"]:
            last = min(running, key=lambda o: o.done / max(o.total, 1))
            share = last.done / max(last.total, 1)
            text += markup.tag(
                "p", "roc-note", f"Computing the bands… {share:.0%} {time_left(last)}"
            )
        elif any(o.state == "stopped" for o in outcomes):
            text += markup.tag("p", "roc-note", "The bands were stopped.")
        areas = filter(None, [view.result("auc_a"), view.result("auc_b")])
        about_data = [note for area in areas for note in area.notes]
        return text + markup.remarks([o.value for o in outcomes], but=about_data)
