"""The Cutoffs tab: one cutoff on the scores and on the curve, its rates, and the full table."""

from typing import Any

import ipywidgets as w

from ...core.study.curve import Curve, design_of
from ...core.support import formatting as fmt
from ...report import tables
from ...topics.cutoffs import point_of
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import box, button, html, set_visible
from ..figures.scores import ScoresFigure
from .base import Panel, failures, section
from .cutoff_table import CutoffTablePanel, cost_controls

_CRITERIA = [
    ("Youden index", "youden"),
    ("corner distance", "corner"),
    ("cost", "cost"),
    ("required sensitivity", "sensitivity"),
    ("required specificity", "specificity"),
]
_RECTANGLES = [("exact", "exact"), ("Wald", "wald"), ("simultaneous", "kolmogorov")]
_RATES = ("sensitivity", "specificity", "ppv", "npv", "lr_positive", "lr_negative")
_MOST_LISTED = 6


class CutoffsPanel(Panel):
    needs = frozenset({"cutoff", "best_cutoffs", "rectangle", "greenhouse_mantel", "cutoff_page"})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-cutoffs")
        controls = self.controls
        self._curves: tuple[Curve, ...] = ()
        self._side = self._point = 0
        self._which = controls.picker(
            "Curve",
            lambda: [(c.label, side) for c, side in zip(self._curves, "ab", strict=False)],
            lambda: "ab"[self._side],
            lambda side: setattr(settings, "cutoff_curve", side),
        )
        self._typed = controls.text("Cutoff", "cutoff").add_class("roc-cutoff-value")
        self._slider = w.IntSlider(description="Move", readout=False, tooltip="Move the cutoff")
        controls.bind(self._slider, self._place_slider, self._slid)
        best = button("Back to the best", lambda: setattr(settings, "cutoff", None))
        self._figure = ScoresFigure(self._move_to)
        self._fourfold, self._rates = html("roc-fourfold"), html("roc-rates")
        self._problems = html("roc-remarks")
        chosen = box(
            "roc-section roc-cutoff",
            box(
                "roc-row",
                self._which,
                self._typed,
                self._slider.add_class("roc-cutoff-slider"),
                controls.reveal(best, lambda: settings.cutoff is not None),
            ),
            self._figure.widget,
            box("roc-row roc-top", self._fourfold, self._rates),
            self._problems,
        )
        required = controls.number("At least", "required_rate")
        controls.reveal(required, lambda: settings.cutoff_criterion in _RATES)
        goal = section(
            "roc-best",
            "Best cutoff",
            "",
            controls.choice("By", "cutoff_criterion", _CRITERIA),
            required,
        )
        self._best, self._region = html("roc-numbers"), html("roc-numbers")
        goal.children += (cost_controls(controls, settings), self._best)
        self._method = controls.choice("Rectangle", "rectangle", _RECTANGLES)
        region = section("roc-region", "On the curve", "how sure is this point?", self._method)
        region.children += (self._region,)
        self._table = CutoffTablePanel(settings)
        self.arrange(chosen, goal, region, self._table.widget)

    @property
    def _curve(self) -> Curve:
        return self._curves[self._side]

    def _position(self, point: int) -> int:
        """Between the curve's points and the slider, which rises with the score."""
        return len(self._curve.fpr) - point if self._curve.direction == "higher" else point

    def _place_slider(self) -> None:
        with self._slider.hold_sync():
            self._slider.max, self._slider.min = max(len(self._curve.fpr) - 1, 2), 1
            self._slider.value = self._position(self._point)

    def _slid(self, position: int) -> None:
        self._move_to(self._position(position))

    def _move_to(self, point: int) -> None:
        thresholds = self._curve.thresholds
        self.settings.cutoff = thresholds.item(min(max(point, 1), len(thresholds) - 1))

    def update(self, view: View) -> None:
        self._curves = view.selection.compared
        self._side = view.selection.side(self.settings.cutoff_curve)
        if (found := view.result("cutoff")) is not None:
            self._point = point_of(self._curve, found["cutoff"].item())
        super().update(view)

    def show(self, view: View) -> None:
        curve, found = self._curve, view.result("cutoff")
        row: Any = None if found is None else found.to_dict("records")[0]
        set_visible(self._which, len(self._curves) > 1)
        set_visible(self._method, not design_of(curve).clustered)
        self._typed.placeholder = (
            tables.rule_text(curve, row["cutoff"]).lstrip("≥≤ ") if row else ""
        )
        self._figure.show_scores(curve, view.selection.colors[self._side])
        self._figure.show_cutoff(row["cutoff"] if row else None)
        self._fourfold.value = _fourfold(curve, row) if row else ""
        self._rates.value = _rates(row) if row else ""
        said = found.attrs["notes"] if row else ()
        self._problems.value = failures(view, "cutoff") + markup.notes(
            said, found.attrs["warnings"] if row else ()
        )
        self._best.value = self._best_html(view, said) if row else ""
        self._region.value = _region(view, said) if row else ""
        self._table.follow(view, curve, self._point)

    def _best_html(self, view: View, said: tuple[str, ...]) -> str:
        best = view.result("best_cutoffs")
        if best is None:
            return failures(view, "best_cutoffs")
        names = ["sensitivity", "specificity", "youden", "cost_index"]
        table = tables.rates_table(self._curve, best.to_frame().head(_MOST_LISTED), names)
        if rest := best.cutoffs[_MOST_LISTED:]:
            table[1].append([f"and {fmt.listing(rest, 50)}"])
        return markup.table(*table) + markup.remarks([best], but=said)


def _fourfold(curve: Curve, row: dict[Any, Any]) -> str:
    rows = [
        [tables.rule_text(curve, row["cutoff"]), f"{row['tp']:,}", f"{row['fp']:,}"],
        ["the rest", f"{row['fn']:,}", f"{row['tn']:,}"],
    ]
    return markup.table(["", "Positives", "Negatives"], rows)


def _rates(row: dict[Any, Any]) -> str:
    cells = []
    for name in _RATES:
        value, _, around = tables.rate_text(row, name).partition(" ")
        cells.append(markup.stat(tables.RATE_NAMES[name], value, around))
    return " ".join(cells)


def _region(view: View, said: tuple[str, ...]) -> str:
    rectangle, mantel = view.result("rectangle"), view.result("greenhouse_mantel")
    rows = []
    if rectangle:
        box = rectangle.to_frame().iloc[0]
        limits = [fmt.interval((box[f"{k}_low"], box[f"{k}_high"])) for k in ("fpr", "tpr")]
        rows.append([f"Both rates at this cutoff, {fmt.percent(rectangle.confidence)}", *limits])
    if mantel:
        name = "Best at this FPR (Greenhouse-Mantel)"
        at = f"{fmt.number(1 - mantel.specificity)}, fixed"
        rows.append([name, at, fmt.interval(mantel.ci)])
    table = markup.table(["", "FPR", "Sensitivity"], rows)
    return table + failures(view, "rectangle") + markup.remarks([rectangle, mantel], but=said)
