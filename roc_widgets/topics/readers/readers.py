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
    leader,
    level_options,
    over,
    reader_measure,
    reader_noun,
)
from ..common.details import foot, options
from ..common.inference import mark, rows_of
from ..compare.margins import MARGINS
from ..framework.blocks import Block, Cue, Key, Table, remarks, sentence
from ..framework.calls import Call, call
from ..framework.charts import MOST_DRAWN, Overlay
from ..framework.palette import NEUTRAL
from ..framework.topic import Blocks, Group, Tab, Topic, section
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
        pooled = "" if own_figures(view) is None else ", pooled areas"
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
                fmt.pvalue(test.pvalue) + mark(test),
            ]
            for heading, result in named
            if result
            for name, test in rows_of(heading, result)
        ]
        interval = f"Difference ({fmt.percent(first.confidence)} interval)"
        yield Table([" − ".join(first.markers), interval, "SE", "df", "p"], rows)
    yield from view.failures(*list(_TESTS)[: 1 if view["reader_test"] and not view.printed else 2])


def _summary(view: View) -> list[Block]:
    said = []
    for name, whom in _TESTS.items():
        if (test := view[name]) and not math.isnan(test.pvalue):
            ahead = leader(test)
            noun = reader_noun(test) if name == "reader_test" else f"area{over(test.fpr)}"
            where = over(test.fpr) if noun.startswith("area") else f" in {noun}"
            finding = (
                f"{ahead} has the larger {noun}" if ahead else f"no evidence of a difference{where}"
            )
            said.append(f"For {whom}, {finding} ({fmt.p_equals(test.pvalue)}).")
    return sentence(*said)


def _table(areas: ReaderAreas, decimals: int) -> Table:
    """Lee and Rosner's Table 2. Only a rating scale has few enough points to list."""
    rows = []
    for row, (_, curve) in zip(areas.to_frame().to_dict("records"), areas._curves, strict=True):
        points = f"{len(curve.fpr) - 2:,} points"
        if len(curve.fpr) <= 12:
            inner = zip(curve.fpr[1:-1], curve.tpr[1:-1], strict=True)
            points = " ".join(f"({x:.2f},\N{NO-BREAK SPACE}{y:.2f})" for x, y in inner)
        numbers = [fmt.number(row[name], decimals) for name in ("estimate", "se", "null_se")]
        rows.append([fmt.exact(row["reader"]), *numbers, points])
    return Table([areas.markers[0], "Area", "SE", "Exact SE", "Points"], rows)


def _tables(view: View) -> list[Block]:
    tables = [view.once(name, _table, view[name], view.decimals) for name in AREAS if view[name]]
    return [*tables, *([] if view.compares else view.failures(*AREAS))]


def _overlays(view: View) -> list[Overlay]:
    if points := list(operating_points(view)):
        return [*chosen_overlay(view), *points]
    pooled = zip(view.curves, view.selection.colors, strict=True)
    own = [(c, color) for curve, color in pooled for c in list(curve.readers.values())[:MOST_DRAWN]]
    key = Key("single readers, behind the pooled curves", cues=[Cue(NEUTRAL, "thin")])
    return [*chosen_overlay(view), Overlay("others", own, key)]


def _methods(view: View) -> Iterator[str]:
    areas = f"{'empirical ' if view.model.smooth else ''}areas{over(chosen_range(view))}"
    if test := view["reader_test"]:
        own = f"figures for the {reader_noun(test)}" if own_figures(view) is not None else areas
        yield (
            f"For readers in general, the readers' own {own} were compared by analysis of "
            "variance (Obuchowski and Rockette 1995), with adjusted degrees of freedom "
            "(Hillis 2007)."
        )
        yield from (r.text for r in remarks(test) if r.code in ("standalone", "missing-readings"))
    elif areas != "areas":
        yield f"The readers' own figures are {areas}."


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
                "Areas and operating points",
                "(FPR, TPR)",
                Blocks(_tables, "roc-tables"),
            ),
        ),
    ],
    methods=_methods,
    references=_REFERENCES,
    applies=lambda view: design_of(view.curves[0]).reader_names,
    suffices=["reader_test"],  # A crossover design has no other.
    overlays=_overlays,
)
