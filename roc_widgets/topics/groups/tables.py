"""The tables of the subgroups, for the screen and the manuscript alike."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...core.methods.subgroups import Subgroups
from ...core.support import formatting as fmt
from ..common.inference import is_small_sample, mark, published_row
from ..common.journal_style import p_cell
from ..common.sizes import size_cell, size_heading
from ..framework.blocks import Table
from ..framework.view import View
from .variables import group_name

Row = dict[Any, Any]


def _by_group(result: Subgroups) -> Iterator[list[Row]]:
    """Yield each group's rows: one for each marker, and one for a difference."""
    rows, each = result.to_frame().to_dict("records"), result._rows_for_each_group
    yield from (rows[start : start + each] for start in range(0, len(rows), each))


def _cell(view: View, row: Row, prefix: str = "") -> str:
    if math.isnan(row["estimate"]):
        return fmt.MISSING
    limits = row[f"{prefix}ci_low"], row[f"{prefix}ci_high"]
    return fmt.estimate(row["estimate"], limits, view.decimals) + mark(row) * (not prefix)


def _is_small(row: Row) -> bool:
    return not math.isnan(row["estimate"]) and is_small_sample(row)


def areas_table(view: View, result: Subgroups) -> Table:
    """Each group's AUCs. Each variable ends with its tests of heterogeneity."""
    tests, groups, rows = result.heterogeneity, list(_by_group(result)), []
    for place, group in enumerate(groups):
        first = group[0]
        size = size_cell(view, first["n_positive"], first["n_negative"])
        name = group_name(first["variable"], first["group"])
        rows.append([name, size, *(_cell(view, row) for row in group)])
        if any(map(_is_small, group)):
            published = (_cell(view, row, "asymptotic_") * _is_small(row) for row in group)
            rows.append([published_row(result), "", *published])
        if place + 1 == len(groups) or groups[place + 1][0]["variable"] != first["variable"]:
            own = tests.loc[[name == first["variable"] for name in tests["variable"]], "pvalue"]
            rows.append(["\N{EM SPACE}P for heterogeneity", "", *map(p_cell, own)])
    names = [*view.names(result), *["Difference"] * (len(result.markers) == 2)]
    return Table(["Group", size_heading(view), *names], rows)


def rates_table(view: View, result: Subgroups) -> Table | None:
    """Each group's sensitivity and specificity at the chosen cutoffs, if there are any."""

    def rate(row: Row, name: str, hits: str, misses: str) -> str:
        limits = row[f"{name}_low"], row[f"{name}_high"]
        counts = f"{row[hits]:.0f}/{row[hits] + row[misses]:.0f}, " * has_counts
        return counts + fmt.estimate(row[name], limits, view.decimals)

    has_counts = not view.selection.study._design.has_sampling_weights
    rows = [
        [
            group_name(row["variable"], row["group"]),
            f"{name} {'≥' if row['rule'] == '>=' else '≤'} {fmt.exact(row['cutoff'])}",
            rate(row, "sensitivity", "tp", "fn"),
            rate(row, "specificity", "tn", "fp"),
        ]
        for place, name in enumerate(view.names(result))
        for group in _by_group(result)
        if pd.notna((row := group[place]).get("rule"))
    ]
    level = f"({fmt.percent(result.confidence)} CI)"
    header = ["Group", "Positive if", f"Sensitivity {level}", f"Specificity {level}"]
    return Table(header, rows) if rows else None
