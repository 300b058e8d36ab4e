"""The table of every cutoff: a page at a time on the screen, and whole in a file."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...core.inference.remarks import Remarks
from ...core.methods.cutoffs.lists import locate
from ...core.methods.cutoffs.table import cutoff_table
from ...core.study.curve import ranking_of
from ...core.study.strata import at_cutoffs
from ...core.support.errors import quietly
from ...core.support.options import MAX_LISTED
from ..common.rates import PAGE_ROWS, Page, rates_table, table_page
from ..framework.blocks import Block, Key
from ..framework.calls import Call, call
from ..framework.topic import Blocks, Button, Control, Group, section
from ..framework.view import View
from .chosen import chosen_point, curve_of_cutoffs, rate_options
from .settings import COLUMNS

_PAGES_TURNED = {"First": -math.inf, "Previous": -1, "Next": 1, "Last": math.inf}


def page_call(view: View, cutoff: Any) -> Call:
    """Return the call for the page that the user turned to, or else the one with this cutoff."""
    s, curve = view.settings, curve_of_cutoffs(view)
    return call(table_page, curve, s.cutoff_list, s.cutoff_page, cutoff, **rate_options(s))


def _page(view: View, page: Page) -> list[Block]:
    names = COLUMNS[view.settings._cutoff_columns]
    table = rates_table(curve_of_cutoffs(view), page.rows, names, view.decimals)
    marked = np.flatnonzero(page.rows.index == chosen_point(view)).tolist()
    return [replace(table, marked=marked), *page.warnings]


def _rows_shown(view: View) -> Iterator[Block]:
    for page in view.present("cutoff_page"):
        first = page.number * PAGE_ROWS
        yield Key(f"{first + 1:,} to {first + len(page.rows):,} of {page.total_rows:,}")


def _page_button(label: str, step: float) -> Button:
    def target(view: View) -> int | None:
        """Return the page that the button leads to, or None if the table is there already."""
        if (page := view["cutoff_page"]) is None:
            return None
        number = int(np.clip(page.number + step, 0, (page.total_rows - 1) // PAGE_ROWS))
        return None if number == page.number else number

    def turn(view: View) -> None:
        if (number := target(view)) is not None:
            view.settings.cutoff_page = number

    return Button(label, turn, enabled=lambda view: target(view) is not None)


def cutoffs_frame(view: View) -> pd.DataFrame:
    """Return `cutoff_table` for A and B. Of too many cutoffs, evenly spaced ones are kept."""
    s, frames = view.settings, []
    curves = list(map(at_cutoffs, view.curves))
    graded = any(ranking_of(curve).scores.graded for curve in curves)
    for side, curve in zip("ab", curves, strict=False):
        own = side == s.cutoff_curve or not graded
        cutoffs = locate(curve, s.cutoff_list if own else None, Remarks(curve))[0]
        step = -(-len(cutoffs) // MAX_LISTED)
        with quietly():
            table = cutoff_table(curve, cutoffs=cutoffs[::step], **rate_options(s))
        table.attrs.clear()
        table.insert(0, "rule", table.pop("rule"))
        table.insert(
            0, "curve", curve.label + (f" (1 in {step} of its cutoffs)" if step > 1 else "")
        )
        frames.append(table)
    return pd.concat(frames, ignore_index=True)


SECTION = section(
    "roc-cutoff-table",
    "All cutoffs",
    "",
    Blocks(lambda view: view.blocks("cutoff_page", partial(_page, view)), "roc-tables"),
    Group(
        "roc-row roc-pager",
        [
            Blocks(_rows_shown, "roc-heading"),
            *(_page_button(label, step) for label, step in _PAGES_TURNED.items()),
        ],
    ),
    beside=[Control("cutoff_list", "roc-wide"), "_cutoff_columns"],
)
