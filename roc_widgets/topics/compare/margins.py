"""Are they close enough? Equivalence and non-inferiority, and each area against chance."""

from collections.abc import Iterator
from functools import partial

from ...core.methods.area import auc
from ...core.methods.margins import equivalence_test, noninferiority_test
from ...core.methods.reader_test import has_several_readers
from ...core.support import formatting as fmt
from ...core.support.remark import Remark
from ..common.areas import chosen_overlay, chosen_range, model_options, reader_measure
from ..common.choice import secondary_of
from ..common.inference import inference_options, is_small_sample, mark, rows_of
from ..common.journal_style import limit_decimals, signed
from ..common.verdicts import dagger, disagreement
from ..framework.blocks import Block, Cell, Numbers, Sentence, Table, remarks
from ..framework.calls import Call, call
from ..framework.finding import Finding
from ..framework.plot import Plot
from ..framework.topic import Blocks, Button, Chart, Control, Group, Include, Part, Topic, section
from ..framework.view import View
from .margin_chart import bound_dragged, margin_chart
from .margin_findings import ANALYSES, claim, level_advice, methods, verdict, wants_equivalence

_TESTS = ("equivalence", "noninferiority")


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


def _claims(view: View) -> list[Finding]:
    return view.findings("noninferiority", *["equivalence"] * wants_equivalence(view))


def _row(heading: str, found: Finding) -> list[str]:
    margin, decimals = found.margin, limit_decimals(found)
    assert margin is not None
    if margin.is_one_sided:
        bounds, level = signed(margin.low), f"{fmt.percent(1 - found.alpha)}, one-sided"
        limits = fmt.number(found.ci.low, decimals)
    else:
        bounds = f"{signed(margin.low)} to {signed(margin.high)}"
        limits, level = fmt.interval(found.ci, decimals), fmt.percent(1 - 2 * found.alpha)
    pvalue = fmt.bounded_pvalue(found.pvalue) + dagger(found)
    conclusion = "established" if found.is_significant else "not established"
    return [heading, bounds, f"{limits} ({level})", pvalue, conclusion]


def _tests(view: View) -> Iterator[Block]:
    if (test := view["equivalence"]) and (found := view.finding("equivalence")):
        a, b = found.names
        cells = [
            Cell(f"{a} − {b}", fmt.number(found.estimate, found.decimals)),
            Cell("Standard error", fmt.number(test.se, found.decimals)),
            Cell(f"{b} relative to {a}", fmt.signed_percent(test.percent_difference)),
        ]
        yield Numbers(cells, fmt.capitalized(found.measure))
    rows = []
    for found in _claims(view):
        assert found.margin is not None
        rows.append(_row("Non-inferiority" if found.margin.is_one_sided else "Equivalence", found))
        if found.published:
            rows.append(_row(f"\N{EM SPACE}by {found.published.method}", found.published))
    yield Table(["", "Margin", "Deciding limit", "p", "Conclusion"], rows)
    yield from view.failures(*_TESTS)[:1]


def _chance(view: View) -> list[Block]:
    header = ["", f"AUC ({fmt.percent(view.settings.confidence)} CI)", "Chance", "z", "p"]
    rows = [
        [
            heading,
            fmt.estimate(own.estimate, own.ci, 4),
            fmt.number(own.chance, 4),
            "" if is_small_sample(own) else fmt.number(own.statistic, 2),
            fmt.bounded_pvalue(own.pvalue) + mark(own),
        ]
        for area in view.present("chance_a", "chance_b")
        for heading, own in rows_of(view.name(area.markers[0]), area)
    ]
    return [Table(header, rows)]


def _verdicts(view: View) -> list[Block]:
    """They keep the room of the longer ones, so that a bound stays under the pointer."""
    claims = _claims(view)
    said, *others = (
        " ".join(verdict(found, established) for found in claims)
        for established in (None, True, False)
    )
    doubts = [doubt for found in claims for doubt in disagreement(found, "that")]
    return [Sentence(said, room=max(others, key=len) + " 0.000"), *doubts[-1:]] if claims else []


def _toggle_equivalence(view: View) -> None:
    """Ask for it, or no longer, and keep the manuscript's other analyses as they are."""
    s = view.settings
    others = [name for name in secondary_of(view) if name != "equivalence"]
    with s.hold_trait_notifications():
        s.secondary = others if wants_equivalence(view) else [*others, "equivalence"]
        s.primary = "auc" if s.primary == "equivalence" else s.primary


def _remarks(view: View) -> list[Block]:
    elsewhere = [] if view.printed else remarks(*view.present("auc", "auc_a", "auc_b"))
    levels = [Remark("one-sided-level", text, "warning") for text in level_advice(view)]
    return [*levels, *remarks(*view.present(*_TESTS, "chance_a", "chance_b"), but=elsewhere)]


def _methods(view: View) -> Iterator[str]:
    yield from methods("noninferiority", view)
    yield from methods("equivalence", view) if wants_equivalence(view) else ()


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
                Button(
                    lambda view: (
                        "Drop equivalence" if wants_equivalence(view) else "Test equivalence too"
                    ),
                    _toggle_equivalence,
                ),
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
    findings={name: partial(claim, name) for name in _TESTS},
    analyses=ANALYSES,
    # No claim is made about a margin that nobody chose.
    applies=lambda view: view.compares and view.settings._claims,
    essential=["equivalence"],
    overlays=chosen_overlay,
)
