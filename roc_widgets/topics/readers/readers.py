"""Does it hold for every reader, and for new ones? Each reader's areas, and the two tests."""

import math
from collections.abc import Iterator

from ...core.methods.area import compare_auc
from ...core.methods.reader_test import reader_test
from ...core.methods.readers import ReaderAreas, reader_areas, reader_differences
from ...core.study.curve import design_of
from ...core.support import formatting as fmt
from ..common.areas import (
    area_controls,
    chosen_overlay,
    chosen_range,
    level_options,
    reader_measure,
    reader_noun,
)
from ..common.curve_values import OBUCHOWSKI_ROCKETTE, has_readers_mean
from ..common.details import foot, options
from ..common.findings import auc_name, finding_of, over
from ..common.inference import mark, rows_of
from ..common.verdicts import which_is_larger
from ..compare.margins import MARGINS
from ..framework.blocks import Block, Cue, Key, Table, remarks, sentence
from ..framework.calls import Call, call
from ..framework.charts import MOST_DRAWN, Overlay
from ..framework.finding import Finding
from ..framework.palette import NEUTRAL
from ..framework.topic import Blocks, Group, Reportable, Tab, Topic, section
from ..framework.view import View
from .charts import AREAS, FORESTS, own_figures
from .operating_points import operating_points

_REFERENCES = {
    "Hillis 2007": "Hillis SL. A comparison of denominator degrees of freedom methods for "
    "multiple observer ROC analysis. Statistics in Medicine 2007;26:596-619. doi:10.1002/sim.2532",
    "Obuchowski and Rockette 1995": "Obuchowski NA, Rockette HE. Hypothesis testing of diagnostic"
    " accuracy for multiple readers and multiple tests: an ANOVA approach with dependent "
    "observations. Communications in Statistics - Simulation and Computation 1995;24:285-308. "
    "doi:10.1080/03610919508813243",
}
_TESTS = {"reader_test": "readers in general", "lee_rosner": "these readers"}


def _calls(view: View) -> dict[str, Call]:
    fixed = {"fpr": chosen_range(view), **level_options(view)}
    calls = {
        f"reader_areas_{side}": call(reader_areas, curve, interval=view.settings.interval, **fixed)
        for side, curve in view.sides
    }
    if view.compares:
        calls["reader_differences"] = call(reader_differences, *view.curves, **fixed)
        calls["lee_rosner"] = call(compare_auc, *view.curves, **fixed)
        calls["reader_test"] = call(
            reader_test, *view.curves, **reader_measure(view), confidence=view.settings.confidence
        )
    return calls


def _tests(view: View) -> Iterator[Block]:
    for first in view.present("reader_test", "lee_rosner")[:1]:
        pooled = "" if own_figures(view) is None else ", pooled AUCs"
        named = [
            ("New readers (Obuchowski-Rockette)", view["reader_test"]),
            (f"These readers (Lee-Rosner){pooled}", view["lee_rosner"]),
        ]
        rows = [
            [
                name,
                fmt.estimate(test.estimate, test.ci, view.decimals),
                fmt.number(test.se, view.decimals + 1),
                fmt.number(getattr(test, "df", math.nan), 1),
                fmt.bounded_pvalue(test.pvalue) + mark(test),
            ]
            for heading, result in named
            if result
            for name, test in rows_of(heading, result)
        ]
        interval = f"Difference ({fmt.percent(first.confidence)} CI)"
        yield Table([" − ".join(view.names(first)), interval, "SE", "df", "p"], rows)
    yield from view.failures(*list(_TESTS)[: 1 if view["reader_test"] and not view.printed else 2])


def _for_new_readers(view: View) -> Finding | None:
    if (test := view["reader_test"]) is None:
        return None
    measure = f"readers' mean {reader_noun(test)}"
    return finding_of(view, test, measure, method=OBUCHOWSKI_ROCKETTE, whom="new readers")


def _for_these_readers(view: View) -> Finding | None:
    if (test := view["lee_rosner"]) is None:
        return None
    return finding_of(view, test, f"pooled {auc_name(test)}", whom="these readers")


def _summary(view: View) -> list[Block]:
    tested = [found for found in view.findings(*_TESTS) if found.has_pvalue]
    return sentence(*map(which_is_larger, tested))


def _pooled_methods(view: View) -> Iterator[str]:
    for test in view.present("lee_rosner"):
        yield (
            f"For these readers alone, the {auc_name(test, plural=True)} of their pooled ratings "
            "were compared (Lee and Rosner 2001), with the cases as clusters (Obuchowski 1997)."
        )


def _table(areas: ReaderAreas, name: str, decimals: int) -> Table:
    """Lee and Rosner's Table 2. Only a rating scale has few enough points to list."""
    rows = []
    for row, (_, curve) in zip(areas.to_frame().to_dict("records"), areas._curves, strict=True):
        points = f"{len(curve.fpr) - 2:,} points"
        if len(curve.fpr) <= 12:
            inner = zip(curve.fpr[1:-1], curve.tpr[1:-1], strict=True)
            points = " ".join(f"({x:.2f},\N{NO-BREAK SPACE}{y:.2f})" for x, y in inner)
        numbers = [fmt.number(row[name], decimals) for name in ("estimate", "se", "null_se")]
        rows.append([fmt.exact(row["reader"]), *numbers, points])
    return Table([name, "AUC", "SE", "Exact SE", "Points"], rows)


def _tables(view: View) -> list[Block]:
    tables = [
        view.once(name, _table, view[name], *view.names(view[name])[:1], view.decimals)
        for name in AREAS
        if view[name]
    ]
    return [*tables, *([] if view.compares else view.failures(*AREAS))]


def _overlays(view: View) -> list[Overlay]:
    if points := list(operating_points(view)):
        return [*chosen_overlay(view), *points]
    pooled = zip(view.curves, view.selection.colors, strict=True)
    own = [(c, color) for curve, color in pooled for c in list(curve.readers.values())[:MOST_DRAWN]]
    key = Key("single readers, behind the pooled curves", cues=[Cue(NEUTRAL, "thin")])
    return [*chosen_overlay(view), Overlay("others", own, key)]


def _methods(view: View) -> Iterator[str]:
    if test := view["reader_test"]:
        yield (
            f"The readers' mean {reader_noun(test)} was compared by the Obuchowski-Rockette "
            "analysis of variance (Obuchowski and Rockette 1995) with Hillis's degrees of freedom "
            "(Hillis 2007), which treats both readers and cases as random."
        )
        yield from (r.text for r in remarks(test) if r.code in ("standalone", "missing-readings"))
    if view.settings.area == "partial" or view.model.smooth:
        yield f"The table of each reader has empirical AUCs{over(chosen_range(view))}."


TOPIC = Topic(
    name="readers",
    css="roc-readers",
    heading="Readers",
    tab=Tab("Readers", 5, opens_first=lambda view: view.settings.study.readers),
    calls=_calls,
    layout=[
        section(
            "roc-reader-tests",
            "Would it hold for new readers?",
            "",
            Blocks(_summary, "roc-summary"),
            Blocks(_tests, "roc-tables"),
            beside=["reader_measure", "reader_cutoff"],
            when=lambda view: view.compares,
        ),
        section(
            "roc-each-reader",
            "Each reader",
            "",
            Group("roc-figures", FORESTS),
            beside=["excluded_readers"],
        ),
        area_controls(),
        *MARGINS,
        foot(
            lambda view: remarks(*view.present(*_TESTS, *AREAS)),
            options("model", "inference", "interval"),
            section(
                "roc-reader-table",
                "AUCs and operating points",
                "(FPR, TPR)",
                Blocks(_tables, "roc-tables"),
            ),
        ),
    ],
    methods=_methods,
    findings={"reader_test": _for_new_readers, "lee_rosner": _for_these_readers},
    analyses=[
        Reportable(
            name="lee_rosner",
            title=lambda _: "the difference in pooled AUC, for these readers alone",
            results=["lee_rosner"],
            methods=_pooled_methods,
            findings=["lee_rosner"],
            offered=lambda view: view.compares and has_readers_mean(view),
        )
    ],
    references=_REFERENCES,
    applies=lambda view: design_of(view.curves[0]).reader_names,
    suffices=["reader_test"],  # A crossover design has no other.
    overlays=_overlays,
)
