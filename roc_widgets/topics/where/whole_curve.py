"""Do the curves differ anywhere? The two tests of equal curves, and what holds for all cutoffs."""

import math
from collections.abc import Iterator
from functools import partial

from ...core.inference.scales import are_unlike
from ...core.methods.bands.bands import band_coverage
from ...core.methods.bands.kolmogorov import ks_distance
from ...core.methods.campbell import campbell_test
from ...core.methods.parametric import BinormalTest, binormal_test
from ...core.methods.venkatraman import venkatraman_test
from ...core.models.table import FOR_SCALES
from ...core.study.averages import is_average
from ...core.support import formatting as fmt
from ...core.support.remark import Remark
from ..common.areas import by_each_method, is_plain, p_cell
from ..common.inference import inference_options, is_small_sample
from ..common.rates import rule_text
from ..common.resampled import rejects, resampled_test
from ..framework.blocks import Block, Cell, Cue, Key, Sentence, Table, remarks
from ..framework.calls import Call, background_call, call
from ..framework.charts import Overlay
from ..framework.palette import EXTREME, NEUTRAL
from ..framework.topic import Blocks, Group, Part, Topic, section
from ..framework.view import View
from .charts import ERRORS
from .findings import permutation_methods, whole_curves

_REFERENCES = {
    "Venkatraman 2000": "Venkatraman ES. A permutation test to compare receiver operating "
    "characteristic curves. Biometrics 2000;56:1134-1138. "
    "doi:10.1111/j.0006-341X.2000.01134.x",
    "Venkatraman and Begg 1996": "Venkatraman ES, Begg CB. A distribution-free procedure for "
    "comparing receiver operating characteristic curves from a paired experiment. Biometrika "
    "1996;83:835-848. doi:10.1093/biomet/83.4.835",
}
_TESTS = ("venkatraman", "campbell")


def _calls(view: View) -> dict[str, Call]:
    s, calls = view.settings, {}
    if view.compares:
        ties, slope = (s.ties, s.slope) if view.paired else ("interpolate", "sizes")
        runs = {"n_resamples": s.n_permutations, "rng": s.seed}
        asked = inference_options(view, draws=False)
        calls["venkatraman"] = background_call(
            venkatraman_test, *view.curves, exchange=s.exchange, ties=ties, **runs, **asked
        )
        calls["campbell"] = background_call(campbell_test, *view.curves, slope=slope, **runs)
        if is_plain(view) and (view.settings.model == FOR_SCALES or are_unlike(*view.curves)):
            calls["binormal_test"] = call(binormal_test, *view.curves, **asked)
    for side, curve in view.sides:
        calls[f"ks_{side}"] = call(ks_distance, curve)
        if not view.printed:
            width = s.coverage_half_width
            calls[f"coverage_{side}"] = background_call(
                band_coverage, curve, half_width=width, rng=s.seed
            )
    return calls


def _shared(view: View) -> list[Remark]:
    """On the screen, the scan's stand beside these."""
    return remarks(*view.present(*_TESTS), but=[] if view.printed else remarks(view["scan"]))


def _summary(view: View) -> list[Block]:
    found = [rejects(view, test) for test in view.present(*_TESTS)]
    if len(found) < 2:
        return [*_shared(view)]
    if all(found):
        said = "Both tests find that the curves differ somewhere."
    elif any(found):
        said = (
            f"Only {'Venkatraman and Begg' if found[0] else 'Campbell'}'s test finds that the "
            "curves differ. The summed gap is better at broad differences, and the widest gap at "
            "local ones. Report the test that you chose beforehand."
        )
    else:
        said = "Neither test finds evidence that the curves differ."
    return [Sentence(said), *_shared(view)]


def _smooth(view: View, test: BinormalTest) -> list[Block]:
    fits = [
        Cell(name, ", ".join(fmt.number(value, 2) for value in own))
        for name, own in zip(view.names(test), test.parameters, strict=True)
    ]

    def cells(own: BinormalTest) -> list[Cell]:
        statistic = fmt.MISSING if is_small_sample(own) else fmt.number(own.statistic, 2)
        return [*fits, Cell(f"χ² on {own.df} df", statistic), p_cell("p", own)]

    return [*by_each_method(view, test, test.method, cells), *remarks(test, but=_shared(view))]


def _each_curve(view: View) -> list[Block]:
    header = ["", "KS distance", "Band half-width", "Bootstrap coverage of your half-width"]
    rows = []
    for side, curve in view.sides:
        ks, band, coverage = (view[f"{name}_{side}"] for name in ("ks", "band", "coverage"))
        rule = rule_text(curve, ks.cutoff) if ks else ""
        distance = f"{fmt.number(ks.statistic)} at {rule}" if ks else fmt.MISSING
        inside = f"{coverage.estimate:.1%}" if coverage else fmt.MISSING
        rows.append(
            [
                view.name(curve.label),
                distance,
                fmt.number(band.half_width if band else math.nan),
                inside,
            ]
        )
    names = "coverage_a", "coverage_b"
    said = remarks(*view.present(*names), but=remarks(view["ks_a"], view["ks_b"]))
    return [Table(header, rows), *view.failures(*names), *said]


def _overlays(view: View) -> Iterator[Overlay]:
    if gap := view["campbell"]:
        line = [gap.fpr_a, gap.fpr_b], [gap.tpr_a, gap.tpr_b]
        yield Overlay(
            "arrow", [line] if gap.statistic else [], Key("widest gap", cues=[Cue(EXTREME)])
        )
    if view.settings.show_ks and (distances := view.present("ks_a", "ks_b")):
        key = Key("Kolmogorov-Smirnov (KS) distance", cues=[Cue(NEUTRAL, "dotted")])
        lines = [([ks.fpr, ks.fpr], [ks.fpr, ks.tpr]) for ks in distances]
        yield Overlay("dotted", lines, key)


def _methods(view: View) -> Iterator[str]:
    yield from permutation_methods(view)
    if test := view["campbell"]:
        yield (
            f"Their widest gap was tested with {test.n_resamples:,} resamples, along a slope of "
            f"{fmt.number(-test.slope)} (Campbell 1994)."
        )
    if view["binormal_test"]:
        yield "Equality of the two binormal parameters was tested by Wald's χ²."


_COMPARISON: list[Part] = [
    section(
        "roc-summed-gap",
        "Venkatraman and Begg",
        "summed gap",
        resampled_test("venkatraman", "Summed gap, E", ERRORS),
        beside=["ties"],
    ),
    section(
        "roc-campbell",
        "Campbell",
        "widest gap, at the arrow",
        resampled_test("campbell", "Widest gap"),
        beside=["slope"],
    ),
    section(
        "roc-binormal-test",
        "Smooth curves",
        "the intercept and slope of each binormal fit",
        Blocks(lambda view: view.blocks("binormal_test", partial(_smooth, view))),
        when=lambda view: "binormal_test" in view.outcomes,
    ),
    Blocks(_summary, "roc-summary"),
]

TOPIC = Topic(
    name="whole_curve",
    css="roc-whole-curve",
    heading="Whole curves",
    calls=_calls,
    layout=[
        Group("roc-stack", _COMPARISON, when=lambda view: view.compares and is_plain(view)),
        Blocks(lambda view: [] if is_plain(view) else view.failures(*_TESTS), only="report"),
        section(
            "roc-each-curve",
            "Each curve",
            "",
            Group("roc-row", ["band_side", "coverage_half_width", "show_ks"]),
            "class_confidence",
            Blocks(_each_curve),
            only="screen",
        ),
    ],
    methods=_methods,
    findings={"venkatraman": whole_curves},
    references=_REFERENCES,
    overlays=_overlays,
    applies=lambda view: not is_average(view.curves[0]),
)
