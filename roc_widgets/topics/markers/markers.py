"""Which of three or more? One test over all the areas, and every pair."""

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...core.inference.results import TableResult
from ...core.methods.contrasts import MAX_CURVES, ContrastResult, contrast_test, pairwise_auc
from ...core.methods.cutoffs.lists import parse_numbers
from ...core.study.supports import takes
from ...core.support import formatting as fmt
from ..common.areas import (
    MODEL,
    area_controls,
    by_each_method,
    chosen_overlay,
    chosen_range,
    model_options,
    p_cell,
)
from ..common.details import foot, options
from ..common.findings import auc_name, finding_of, over
from ..common.inference import inference_options, is_small_sample, mark, published_row
from ..common.verdicts import p_text
from ..framework.blocks import Block, Cell, Key, Table, remarks, sentence
from ..framework.calls import Call, call, or_refusal
from ..framework.charts import Overlay
from ..framework.finding import Conclusion, Finding
from ..framework.topic import Blocks, Control, Include, Reportable, Tab, Topic, section
from ..framework.view import View
from . import adjusting, combining, ranked


def _are_few(view: View) -> bool:
    """Few enough to compare with each other. More are only ranked."""
    return len(view.selection.curves) <= MAX_CURVES


def _has_one_test(view: View) -> bool:
    return _are_few(view) and takes(contrast_test, view.curves[0])


def _calls(view: View) -> dict[str, Call]:
    s, every = view.settings, view.selection.curves
    if not _are_few(view):
        return {}
    area = {"fpr": chosen_range(view), **model_options(view), **inference_options(view)}
    pairs = {"pairs": call(pairwise_auc, every, confidence=s.confidence, **area)}
    if not _has_one_test(view):
        return pairs
    test = or_refusal(lambda: call(contrast_test, every, contrast=_weights(s.contrast), **area))
    return {"contrast": test, **pairs}


def _weights(contrast: Any) -> Any:
    """Typed contrasts have a semicolon between rows."""
    if not isinstance(contrast, str):
        return contrast
    rows = filter(str.strip, re.split(r"[;\n]", contrast))
    return tuple(tuple(parse_numbers(row, "contrast weights")) for row in rows) or None


def _test(view: View, test: ContrastResult) -> Iterator[Block]:
    number = partial(fmt.number, decimals=view.decimals + 1)
    rows = [["AUC", *map(number, test.areas), ""]]
    if not test.all_equal:
        for weights, value, se in zip(test.contrast, test.estimate, test.se, strict=True):
            written = [f"{weight:g}".replace("-", "−") for weight in weights]
            rows.append(["Weights", *written, f"{number(value)} (SE {number(se)})"])
    yield Table(["", *view.names(test), ""], rows)

    def cells(own: ContrastResult) -> list[Cell]:
        statistic = "" if is_small_sample(own) else fmt.number(own.statistic, view.decimals)
        counts = Cell("Curves", str(len(own.markers))), Cell("df", str(own.df))
        return [Cell("χ²", statistic or fmt.MISSING), *counts, p_cell("p", own)]

    yield from by_each_method(view, test, fmt.capitalized(auc_name(test)), cells)


def _pair_table(view: View, pairs: TableResult) -> list[Table]:
    confidence, decimals = view.settings.confidence, view.decimals
    records = pairs.to_frame().to_dict("records")
    header = ["Pair", f"Difference ({fmt.percent(confidence)} CI)", "p", "Holm's p"]
    rows = []
    for row in records:
        gap = fmt.estimate(row["estimate"], (row["ci_low"], row["ci_high"]), decimals)
        pvalues = (
            fmt.bounded_pvalue(row["pvalue"]) + mark(row),
            fmt.bounded_pvalue(row["pvalue_holm"]),
        )
        rows.append([f"{view.name(row['a'])} − {view.name(row['b'])}", gap, *pvalues])
        if is_small_sample(row):
            limits = row["asymptotic_ci_low"], row["asymptotic_ci_high"]
            gap, pvalue = fmt.estimate(row["estimate"], limits, decimals), row["asymptotic_pvalue"]
            rows.append([published_row(pairs), gap, fmt.bounded_pvalue(pvalue), ""])
    return [Table(header, rows)]


def _pairs(view: View) -> list[Block]:
    given = view.settings.confidence, view.decimals, dict(view.settings.figure_labels)

    def table(pairs: TableResult) -> list[Table]:
        return view.once("pairs", lambda *_: _pair_table(view, pairs), pairs, *given)

    return view.blocks("pairs", table)


def _summary(view: View) -> list[Block]:
    if (found := view.finding("contrast")) is None:
        return []
    if found.conclusion in (Conclusion.UNTESTABLE, Conclusion.INVALID):
        return sentence("The AUCs cannot be compared by this test; see the caution.")
    test = view["contrast"]
    claim = f"a contrast of the {auc_name(test, plural=True)} is not 0"
    claim = f"the {auc_name(test, plural=True)} are not all equal" if test.all_equal else claim
    opening = "There is evidence" if found.is_significant else "No evidence"
    return sentence(f"{opening} that {claim} ({p_text(found)}).")


def _finding(view: View) -> Finding | None:
    if (test := view["contrast"]) is None:
        return None
    which = f"the {len(test.markers)}" if test.all_equal else "the contrasted"
    measure = f"{which} {auc_name(test, plural=True)}"
    return finding_of(view, test, measure, method="a χ² test", estimate=math.nan)


def _pairs_for_a_paper(view: View) -> tuple[str, Table, str] | None:
    if (pairs := view["pairs"]) is None:
        return None
    (table,) = _pair_table(view, pairs)
    kind = "marker" if view.settings.group is None else "group"
    header = [f"{kind.capitalize()}s", table.header[1], "P value", "Holm-adjusted P value"]
    measure = auc_name(view["contrast"]) if view["contrast"] else "AUC"
    return f"Differences in {measure} between each pair of {kind}s.", Table(header, table.rows), ""


def _overlays(view: View) -> list[Overlay]:
    others = view.selection.others if _are_few(view) else []
    return [*chosen_overlay(view), Overlay("others", others, Key(""))]


def _methods(view: View) -> Iterator[str]:
    areas = f"AUCs{over(chosen_range(view))}"
    test = view["contrast"]
    how = "a χ² test" + ", and by the small-sample method" * is_small_sample(test)
    if test and test.all_equal:
        yield f"All {areas} were compared by {how}."
    elif test:
        yield f"The chosen contrasts of the {areas} were tested by {how}."
    if view["pairs"]:
        yield f"The {areas} were compared in pairs with Holm's adjustment (Holm 1979)."


TOPIC = Topic(
    name="all_curves",
    css="roc-all-curves",
    heading="All curves",
    tab=Tab("Markers", 4, ["markers"]),
    calls=_calls,
    layout=[
        Include("ranked", ranked.TOPIC.applies),
        area_controls(),
        Include("combining", combining.is_offered),
        Include("adjusting", adjusting.is_offered),
        section(
            "roc-contrast",
            "Do any of them differ?",
            "all at once",
            Blocks(_summary, "roc-summary"),
            Blocks(lambda view: view.blocks("contrast", partial(_test, view)), "roc-tables"),
            when=_has_one_test,
        ),
        section(
            "roc-pairs",
            "Which of them?",
            "Holm's p allows for the number of pairs",
            Blocks(_pairs, "roc-tables"),
            when=_are_few,
        ),
        foot(
            lambda view: remarks(view["contrast"], view["pairs"], view["ranked"]),
            options(MODEL, Control("contrast", "roc-wide")),
        ),
    ],
    methods=_methods,
    findings={"contrast": _finding},
    analyses=[
        Reportable(
            name="contrast",
            title=lambda view: f"the comparison of all {len(view.selection.curves)} AUCs",
            results=["contrast", "pairs"],
            methods=_methods,
            findings=["contrast"],
            table=_pairs_for_a_paper,
            offered=_are_few,
            set_by=["contrast"],
            always=lambda view: view.settings.contrast is not None,
        )
    ],
    applies=lambda view: len(view.selection.curves) > 2,
    overlays=_overlays,
)
