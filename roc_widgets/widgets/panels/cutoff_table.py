"""The table of all cutoffs, a page at a time, and the controls for prevalence and costs."""

from collections.abc import Callable

import ipywidgets as w

from ...core.study.curve import Curve
from ...report import tables
from ...topics.cutoffs import PAGE_ROWS, Page
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import Controls, box, button, html
from .base import Panel, outcome_html, section

_COLUMNS = {
    "counts and rates": ("tp", "fp", "fn", "tn", "sensitivity", "specificity"),
    "predictive values": ("ppv", "npv", "false_discovery_rate", "false_omission_rate"),
    "errors": ("fnr", "fpr", "accuracy", "error_rate", "prevalence"),
    "ratios": ("lr_positive", "lr_negative", "odds_ratio"),
    "indices and costs": (
        "youden",
        "sensitivity_plus_specificity",
        "corner_distance",
        "cost_index",
    ),
}
_EVEN_COSTS = {"fp": 1.0, "tn": 0.0, "fn": 1.0, "tp": 0.0}


def cost_controls(controls: Controls, settings: Settings) -> w.Box:
    def cost(cell: str) -> w.FloatText:
        field = w.FloatText(description=cell.upper(), tooltip=f"The cost of a {cell.upper()}")
        return controls.bind(
            field,
            lambda: setattr(field, "value", (settings.costs or _EVEN_COSTS).get(cell, 0)),
            lambda value: setattr(settings, "costs", settings.costs | {cell: value}),
        )

    kind = controls.picker(
        "Costs",
        lambda: [("as a ratio", False), ("of each outcome", True)],
        lambda: settings.costs is not None,
        lambda four: setattr(settings, "costs", dict(_EVEN_COSTS) if four else None),
    )
    ratio = controls.text("Cost ratio", "cost_ratio", "FP : FN")
    return box(
        "roc-row",
        controls.text("Prevalence", "prevalence", "sample's"),
        kind,
        controls.reveal(ratio, lambda: settings.costs is None),
        controls.reveal(
            box("roc-row", *map(cost, _EVEN_COSTS)), lambda: settings.costs is not None
        ),
    )


class CutoffTablePanel(Panel):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-cutoff-table")
        self._latest: tuple[View, Curve, int] | None = None
        self._columns = w.Dropdown(description="Columns", options=list(_COLUMNS))
        self._columns.observe(lambda _: self._latest and self.update(self._latest[0]), "value")
        listed = self.controls.text("List", "cutoff_list", "Data, or 1 TO 10 BY 3")
        block = section("", "All cutoffs", "", listed.add_class("roc-wide"), self._columns)
        self._table, self._where = html("roc-numbers"), html("roc-heading")
        self._buttons = [
            self._turner("First", lambda page: 0),
            self._turner("Previous", lambda page: page.number - 1),
            self._turner("Next", lambda page: page.number + 1),
            self._turner("Last", lambda page: page.total_rows // PAGE_ROWS),
        ]
        block.children += (self._table, box("roc-row roc-pager", self._where, *self._buttons))
        self.arrange(block)

    def _turner(self, label: str, target: Callable[[Page], int]) -> w.Button:
        def turn() -> None:
            if self._latest and (page := self._latest[0].result("cutoff_page")):
                self.settings.cutoff_page = max(target(page), 0)

        return button(label, turn, f"{label} page")

    def follow(self, view: View, curve: Curve, point: int) -> None:
        self._latest = view, curve, point
        self.update(view)

    def show(self, view: View) -> None:
        assert self._latest
        _, curve, point = self._latest

        def rows(page: Page) -> str:
            table = tables.rates_table(curve, page.rows, _COLUMNS[self._columns.value])
            marked = [row for row, at in enumerate(page.rows.index) if at == point]
            return markup.table(*table, marked) + markup.notes(page.warnings, page.warnings)

        self._table.value = outcome_html(view.outcomes.get("cutoff_page"), rows)
        page = view.result("cutoff_page")
        first = page.number * PAGE_ROWS if page else 0
        last, total = (first + len(page.rows), page.total_rows) if page else (0, 0)
        self._where.value = markup.tag(
            "small", "", f"{first + 1:,} to {last:,} of {total:,}"
        ) * bool(total)
        for index, turner in enumerate(self._buttons):
            turner.disabled = first == 0 if index < 2 else last == total
