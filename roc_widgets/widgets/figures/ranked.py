"""A table of markers whose headings sort it, and whose buttons choose A and B."""

import math
from collections.abc import Callable
from typing import Any

from ...topics.framework.charts import RankedRow, Ranks
from ..browser.widgets import Clickable
from ..markup import escape, unbroken


def _button(text: str, action: str, value: object, name: str, pressed: bool | None = None) -> str:
    state = "" if pressed is None else f' aria-pressed="{str(pressed).lower()}"'
    about = f'data-action="{action}" data-value="{value}" aria-label="{escape(name)}"'
    return f'<button type="button" {about} title="{escape(name)}"{state}>{escape(text)}</button>'


def _heading(column: str, title: str, order: str) -> str:
    way = {column: "ascending", f"-{column}": "descending"}.get(order, "none")
    span = ' colspan="2"' if column == "estimate" else ""
    button = _button(title, "sort", column, f"Sort by {title}")
    return f'<th scope="col" aria-sort="{way}"{span}>{button}</th>'


def _row(row: RankedRow, chance: float) -> str:
    name, area, *rest = row.cells
    ends = zip(("low", "middle", "high", "zero"), (*row.drawn, chance), strict=True)
    style = "; ".join(f"--{k}: {100 * x:.1f}%" for k, x in ends if not math.isnan(x))
    drawn = f'<i class="roc-interval" style="{style}; --ink: {row.color}"><i></i></i>'
    buttons = [_button(k, k, row.place, f"Make {name} {k}", k == row.side) for k in "AB"]
    buttons += [_button("⇅", "reverse", row.place, f"Reverse {name}")] * row.reversible
    interval = unbroken(area) + (row.published and f"<small>{unbroken(row.published)}</small>")
    cells = "".join(f"<td>{text}</td>" for text in (drawn, interval, *map(unbroken, rest)))
    return f'<tr><th scope="row"><span>{"".join(buttons)}</span> {escape(name)}</th>{cells}</tr>'


class RanksTable:
    def __init__(self, clicked: Callable[[str, Any], None]) -> None:
        self.widget = Clickable(clicked).add_class("roc-table").add_class("roc-ranks")

    def show(self, chart: Ranks) -> None:
        head = "".join(_heading(*column, chart.order) for column in chart.header.items())
        body = "".join(_row(row, chart.chance) for row in chart.rows)
        self.widget.value = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
