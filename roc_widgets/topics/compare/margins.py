"""Are they close enough? Equivalence and non-inferiority, and each area against chance."""

import math
from collections.abc import Iterator

from ...core.inference.results import measure_of
from ...core.methods.area import auc
from ...core.methods.margins import MarginResult, equivalence_test, noninferiority_test
from ...core.methods.reader_test import has_several_readers
from ...core.support import formatting as fmt
from ..common.areas import chosen_overlay, chosen_range, model_options, over, places, reader_measure
from ..common.inference import disagreement, inference_options, is_small_sample, mark, rows_of
from ..framework.blocks import Block, Cell, Numbers, Sentence, Table, remarks
from ..framework.calls import Call, call
from ..framework.plot import Plot
from ..framework.topic import Blocks, Chart, Control, Group, Include, Part, Topic, section
from ..framework.view import View
from .margin_chart import bound_dragged, margin_chart

_TESTS = ("equivalence", "noninferiority")
_RATES = ("sensitivity at", "specificity at")
_PLURALS = {"area": "areas", "sensitivity": "sensitivities", "specificity": "specificities"}


def _calls(view: View) -> dict[str, Call]:
    s, area = view.settings, {"fpr": chosen_range(view), **model_options(view)}
    area |= inference_options(view)
    options = {"alpha": s.alpha, **area}
    if has_several_readers(*view.curves) and s.reader_measure != "area":
        options = {"alpha": s.alpha, **reader_measure(view), **inference_options(view)}
    calls = {
        "equivalence": call(equivalence_test, *view.curves, bounds=s.bounds, **options),
        "noninferiority": call(noninferiority_test, *view.curves, margin=-s.bounds[0], **options),
    }
    for side, curve in [] if view.printed else view.sides:
        calls[f"chance_{side}"] = call(
            auc, curve, confidence=s.confidence, interval=s.interval, **area
        )
    return calls


def _claim(test: MarginResult) -> str:
    return "Non-inferiority" if math.isinf(test.bounds.high) else "Equivalence"


def _row(view: View, heading: str, test: MarginResult) -> list[str]:
    return [
        heading,
        fmt.interval(test.bounds),
        f"{fmt.interval(test.ci, view.decimals + 1)} ({fmt.percent(test.confidence)})",
        fmt.pvalue(test.pvalue) + mark(test),
        "established" if test.pvalue < test.alpha else "not established",
    ]


def _tests(view: View) -> Iterator[Block]:
    if test := view["equivalence"]:
        (a, b), decimals = test.markers, places(view, test)
        cells = [
            Cell(f"{a} − {b}", fmt.number(test.estimate, decimals)),
            Cell("Standard error", fmt.number(test.se, decimals)),
            Cell(f"{b} relative to {a}", fmt.signed_percent(test.percent_difference)),
        ]
        yield Numbers(cells, fmt.capitalized(measure_of(test)))
    tests = view.present(*_TESTS)
    rows = [_row(view, *row) for test in tests for row in rows_of(_claim(test), test)]
    yield Table(["", "Bounds", "Interval", "p", "Conclusion"], rows)
    yield from view.failures(*_TESTS)[:1]


def _chance(view: View) -> list[Block]:
    header = ["", f"Area ({fmt.percent(view.settings.confidence)} interval)", "Chance", "z", "p"]
    rows = [
        [
            heading,
            fmt.estimate(own.estimate, own.ci, 4),
            fmt.number(own.chance, 4),
            "" if is_small_sample(own) else fmt.number(own.statistic, 2),
            fmt.bounded_pvalue(own.pvalue) + mark(own),
        ]
        for area in view.present("chance_a", "chance_b")
        for heading, own in rows_of(area.markers[0], area)
    ]
    return [Table(header, rows)]


def _subject(test: MarginResult) -> tuple[str, str]:
    """What is compared, and what has to follow that."""
    measure = measure_of(test)
    noun, _, cutoff = measure.partition(" ") if measure.startswith(_RATES) else ("area", "", "")
    where = f" {cutoff}" if cutoff else over(test.fpr)
    return noun, where + ("" if math.isnan(test.df) else ", for new readers,")


def _sentence(test: MarginResult, established: bool) -> str:
    (a, b), (low, high), (noun, where) = test.markers, test.bounds, _subject(test)
    if math.isnan(test.pvalue):
        return f"{_claim(test)} cannot be tested."
    if math.isinf(high) and established:
        return f"{a} is not inferior to {b}: any loss in {noun}{where} is under {-low:g}."
    if math.isinf(high):
        return f"Non-inferiority{where} is not established: {a} may be {-low:g} or more below {b}."
    if established:
        within = fmt.interval(test.bounds)
        return f"The {_PLURALS[noun]}{where} are equivalent: {a} − {b} lies within {within}."
    return f"Equivalence{where} is not established: the interval reaches beyond the bounds."


def _verdicts(view: View) -> list[Block]:
    """They keep the room of the longer ones, so that a bound stays under the pointer."""
    tests = view.present(*_TESTS)
    said, *others = (
        " ".join(_sentence(test, test.established if shown is None else shown) for test in tests)
        for shown in (None, True, False)
    )
    doubts = [doubt for test in tests for doubt in disagreement(view, test, _claim(test).lower())]
    return [Sentence(said, room=max(others, key=len) + " 0.000"), *doubts[-1:]] if tests else []


def _remarks(view: View) -> list[Block]:
    elsewhere = [] if view.printed else remarks(*view.present("auc", "auc_a", "auc_b"))
    return [*remarks(*view.present(*_TESTS, "chance_a", "chance_b"), but=elsewhere)]


def _methods(view: View) -> Iterator[str]:
    if test := view["equivalence"]:
        noun, where = _subject(test)
        yield (
            f"Equivalence of the {_PLURALS[noun]}{where} within {fmt.span(test.bounds)} was judged "
            f"by two one-sided tests at α = {test.alpha:g}, and non-inferiority by the lower of "
            "them."
        )
        if not math.isnan(test.df):
            yield "They take the standard error and degrees of freedom of the test for new readers."


# For a question to offer.
MARGINS: list[Part] = [
    section(
        "roc-margin",
        "Close enough?",
        "type the largest loss that would not matter",
        beside=["_claims"],
        when=lambda view: view.compares,
        only="screen",
    ),
    Include("margins", lambda view: view.compares and view.settings._claims),
]

TOPIC = Topic(
    name="margins",
    css="roc-margins",
    heading="Margins",
    calls=_calls,
    layout=[
        Group(
            "roc-section roc-margin-tests",
            [
                Blocks(_verdicts, "roc-summary"),
                Chart(Plot, margin_chart, (bound_dragged,)),
                Group(
                    "roc-stack",
                    [Group("roc-row", ["area", "alpha"]), Control("bounds", "roc-bounds")],
                    when=lambda view: view.detailed,
                ),
                Blocks(_tests),
                Blocks(_remarks, "roc-remarks"),
            ],
        ),
        section(
            "roc-chance",
            "Better than chance?",
            "one-sided",
            Blocks(_chance),
            when=lambda view: view.detailed,
            only="screen",
        ),
    ],
    methods=_methods,
    # No claim is made about a margin that nobody chose.
    applies=lambda view: view.compares and view.settings._claims,
    essential=["equivalence"],
    overlays=chosen_overlay,
)
