"""The ROC figure with its legend."""

from itertools import zip_longest

from ...core import formatting as fmt
from .. import markup
from ..controls import html
from ..figures.roc import LINE_STYLES, RocFigure
from ..palette import NEUTRAL, WEIGHT
from ..settings import Settings
from ..view import View
from .base import Panel

_BANDS = ("band_a", "band_b")


class PlotPanel(Panel):
    needs = frozenset({"auc_a", "auc_b", *_BANDS})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-left")
        self.figure = RocFigure(self._range_dragged)
        self._legend, self._remarks = html("roc-legend"), html("roc-remarks")
        self.arrange(self.figure.widget, self._legend, self._remarks)

    def _range_dragged(self, end: int, fpr: float) -> None:
        """An end stops one step short of the other, so a drag never gives an empty range."""
        low, high = (min(max(value, 0.0), 1.0) for value in self.settings.fpr_range)
        if end == 0:
            low = round(max(min(fpr, high - 0.01), 0), 2)
        else:
            high = round(min(max(fpr, low + 0.01), 1), 2)
        self.settings.fpr_range = low, high

    def show(self, view: View) -> None:
        selection = view.selection
        sides = zip_longest(_BANDS, selection.compared, selection.colors)
        for side, (band, curve, color) in enumerate(sides):
            self.figure.show_curve(side, curve, color or NEUTRAL)
            self.figure.show_band(side, view.result(band), color or NEUTRAL)
        self.figure.show_range(self.settings.fpr_range)
        self.figure.show_weight(view.result("wieand"), self.settings.wieand_weight == "triangular")
        self._legend.value = self._legend_html(view)
        self._remarks.value = self._band_remarks(view)

    def _legend_html(self, view: View) -> str:
        entries = []
        selection = view.selection
        for curve, color, style, name in zip(
            selection.compared, selection.colors, LINE_STYLES, ("auc_a", "auc_b"), strict=False
        ):
            area = view.result(name)
            detail = f"area {fmt.number(area.estimate)} ({fmt.interval(area.ci)})" if area else ""
            entries.append(markup.key(markup.swatch(color, style), curve.label, detail))
        entries.append(
            markup.key(markup.swatch(NEUTRAL, "block"), "", "FPR range: drag its handles")
        )
        if view.result("wieand"):
            entries.append(markup.key(markup.swatch(WEIGHT, "block"), "", "Wieand weight"))
        return "".join(entries)

    def _band_remarks(self, view: View) -> str:
        outcomes = [view.outcomes[name] for name in _BANDS if name in view.outcomes]
        failures = dict.fromkeys(o.message for o in outcomes if o.state == "failed")
        text = "".join(markup.problem(f"No band: {message}") for message in failures)
        if running := [o for o in outcomes if o.state == "running"]:
            share = min(o.done / max(o.total, 1) for o in running)
            text += markup.tag("p", "roc-note", f"Computing the bands… {share:.0%}")
        elif any(o.state == "stopped" for o in outcomes):
            text += markup.tag("p", "roc-note", "The bands were stopped.")
        areas = filter(None, [view.result("auc_a"), view.result("auc_b")])
        about_data = [note for area in areas for note in area.notes]
        return text + markup.remarks([o.value for o in outcomes], but=about_data)
