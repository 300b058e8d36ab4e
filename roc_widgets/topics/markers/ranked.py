"""Which of my markers is best? Every area against chance, allowing for their number."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core.methods.ranked import RankedMarkers, rank_markers
from ...core.study.supports import takes
from ...core.support import formatting as fmt
from ..common.areas import area_options, chosen_range
from ..common.findings import over, places
from ..common.inference import is_small_sample, mark, published_by, published_row
from ..framework.blocks import Block, Key, Table, remarks, sentence
from ..framework.calls import Call, background_call
from ..framework.charts import RankedRow, Ranks
from ..framework.palette import NEUTRAL, marker_color
from ..framework.topic import Blocks, Button, Chart, Group, Topic, section
from ..framework.view import View

_REFERENCES = {
    "Benjamini and Hochberg 1995": "Benjamini Y, Hochberg Y. Controlling the false discovery rate:"
    " a practical and powerful approach to multiple testing. Journal of the Royal Statistical "
    "Society B 1995;57:289-300.",
    "Holm 1979": "Holm S. A simple sequentially rejective multiple test procedure. Scandinavian "
    "Journal of Statistics 1979;6:65-70.",
}
_PAGE_ROWS, _MOST_PRINTED = 10, 100
_NUMBERS = {"pvalue": "p", "pvalue_holm": "Holm's p", "qvalue": "q", "n": "n"}


def _calls(view: View) -> dict[str, Call]:
    options = {"fpr": chosen_range(view), **area_options(view), "rng": view.settings.seed}
    return {"ranked": background_call(rank_markers, view.selection.curves, **options)}


def _ordered(ranked: RankedMarkers, order: str) -> list[dict[Any, Any]]:
    table = ranked.to_frame().assign(place=ranked._places)
    table["n"], column = table["n_positive"] + table["n_negative"], order.lstrip("-")
    if column != "rank":
        table = table.sort_values(column, ascending=order == column, kind="stable")
    return table.to_dict("records")[:: -1 if order == "-rank" else 1]


def _rows(view: View) -> list[dict[Any, Any]]:
    return view.once("ranked", _ordered, view["ranked"], view.settings.rank_order)


def _header(view: View) -> dict[str, str]:
    area = f"AUC ({fmt.percent(view.settings.confidence)} CI)"
    return {"marker": "Marker", "estimate": area, **_NUMBERS}


def _cells(view: View, row: dict[Any, Any]) -> list[str]:
    limits, decimals = (row["ci_low"], row["ci_high"]), places(view, view["ranked"])
    pvalues = [fmt.bounded_pvalue(row[name]) for name in list(_NUMBERS)[:3]]
    return [
        view.name(row["marker"]),
        fmt.estimate(row["estimate"], limits, decimals) + mark(row),
        *pvalues,
        f"{row['n']:,}",
    ]


def _published(view: View, row: dict[Any, Any]) -> str:
    limits = row["asymptotic_ci_low"], row["asymptotic_ci_high"]
    return fmt.estimate(row["estimate"], limits, places(view, view["ranked"]))


def _page(view: View) -> int:
    return int(min(view.settings._rank_page, (len(_rows(view)) - 1) // _PAGE_ROWS))


def _chart(view: View) -> Ranks:
    ranked, selection, rows = view["ranked"], view.selection, []
    width = float(np.diff(ranked.fpr)[0])
    for row in _rows(view)[_page(view) * _PAGE_ROWS :][:_PAGE_ROWS]:
        place = row["place"]
        side = "AB"[selection.chosen.index(place)] if place in selection.chosen else ""
        drawn = tuple(row[name] / width for name in ("ci_low", "estimate", "ci_high"))
        color = marker_color(place) if side or len(selection.curves) <= _PAGE_ROWS else NEUTRAL
        low = (
            row["estimate"] < ranked.chance and selection.keys[place] in view.settings.study._curves
        )
        published = ""
        if is_small_sample(row):
            limits = row["asymptotic_ci_low"], row["asymptotic_ci_high"]
            published = f"{published_by(ranked)}: {fmt.interval(limits, places(view, ranked))}"
        rows.append(RankedRow(place, _cells(view, row), drawn, color, side, low, published))
    return Ranks(_header(view), rows, view.settings.rank_order, ranked.chance / width)


def _clicked(view: View, action: str, value: Any) -> None:
    s = view.settings
    if action == "sort":
        turns = [*(value, f"-{value}")[:: -1 if value in ("estimate", "n") else 1], "rank"]
        s.rank_order = (
            turns[turns.index(s.rank_order) + 1] if s.rank_order in turns[:2] else turns[0]
        )
        return
    key, curve = view.selection.keys[int(value)], view.selection.curves[int(value)]
    if action == "reverse":
        s.directions = s.directions | {key: "lower" if curve.direction == "higher" else "higher"}
    else:
        s._choose(action, key)


def _turner(label: str, step: int) -> Button:
    def possible(view: View) -> bool:
        return 0 <= (_page(view) + step) * _PAGE_ROWS < len(_rows(view))

    def turn(view: View) -> None:
        view.settings._rank_page = _page(view) + step * possible(view)

    return Button(label, turn, enabled=possible)


def _where(view: View) -> list[Block]:
    first, total = _page(view) * _PAGE_ROWS, len(_rows(view))
    return [Key(f"{first + 1:,} to {min(first + _PAGE_ROWS, total):,} of {total:,}")]


def _summary(view: View, ranked: RankedMarkers) -> list[Block]:
    table, level = ranked._frame, 1 - ranked.confidence
    sure, likely = (int((table[name] <= level).sum()) for name in ("pvalue_holm", "qvalue"))
    said = f"After Holm's adjustment, {sure:,} of {len(table):,} AUCs differ from chance"
    said += over(ranked.fpr)
    more = f"; {likely:,} at a false discovery rate of {fmt.percent(level)}" * (likely > sure)
    strongest = view.name(table["marker"].iloc[0])
    return sentence(f"{said}{more}. The marker furthest from chance is {strongest}.")


def _printed(view: View) -> Iterator[Block]:
    if view["ranked"]:
        rows = []
        for row in _rows(view)[:_MOST_PRINTED]:
            rows.append(_cells(view, row))
            if is_small_sample(row):
                rows.append([published_row(view["ranked"]), _published(view, row), "", "", "", ""])
        if more := len(_rows(view)[_MOST_PRINTED:]):
            rows.append([f"and {more:,} more, which the workbook has"])
        yield Table(list(_header(view).values()), rows)
        yield from remarks(view["ranked"])


def _methods(view: View) -> Iterator[str]:
    for ranked in view.present("ranked"):
        yield (
            f"Each of the {len(ranked.markers):,} AUCs{over(ranked.fpr)} was tested against "
            "chance, with p-values adjusted for their number (Holm 1979) and false discovery rates "
            "(Benjamini and Hochberg 1995)."
        )


_PAGER = Group(
    "roc-row roc-pager",
    [Blocks(_where, "roc-heading"), _turner("Previous", -1), _turner("Next", 1)],
    when=lambda view: len(_rows(view)) > _PAGE_ROWS,
)

TOPIC = Topic(
    name="ranked",
    css="roc-ranked",
    heading="All curves",
    calls=_calls,
    layout=[
        section(
            "roc-ranking",
            "Which is best?",
            "click a heading to sort, and A or B to compare",
            Blocks(lambda view: view.blocks("ranked", lambda r: _summary(view, r)), "roc-summary"),
            Group(
                "roc-stack",
                [Chart(Ranks, _chart, (_clicked,)), _PAGER],
                when=lambda view: view["ranked"],
                only="screen",
            ),
            Blocks(_printed, only="report"),
        )
    ],
    methods=_methods,
    references=_REFERENCES,
    applies=lambda view: len(view.selection.curves) > 2 and takes(rank_markers, view.curves[0]),
)
