"""The answer, in plain words. Its order is fixed, whatever the p-values turn out to be.

First come the areas, for new readers if there are readers. Then come the whole curves, and only if
those differ, where.
"""

import math
from collections.abc import Iterator
from typing import Any

from ..core.study.curve import ranking_of
from ..core.study.strata import ADJUSTED, FOLDS
from ..core.support import formatting as fmt
from .common.areas import is_plain, leader, over, places, reader_noun
from .common.inference import disagreement, mark
from .common.resampled import rejects
from .cutoffs.two_tests import are_yes_or_no, finding
from .framework.blocks import Block, Sentence
from .framework.topic import Blocks, Topic
from .framework.view import View
from .where.where import leads


def _interval(result: Any, decimals: int, pvalue: bool = True) -> str:
    if math.isnan(result.ci.low):
        return ""
    p = f", {fmt.p_equals(result.pvalue)}" if pvalue and not math.isnan(result.pvalue) else ""
    level = fmt.percent(result.confidence)
    return f" ({level} CI {fmt.interval(result.ci, decimals)}{p}{mark(result)})"


def _difference(view: View, result: Any) -> str:
    decimals = places(view, result)
    return fmt.number(result.estimate, decimals) + _interval(result, decimals)


def _areas(view: View, result: Any, noun: str) -> str:
    each = zip(result.estimates, result.markers, strict=True)
    values = " and ".join(f"{fmt.number(x, places(view, result))} for {name}" for x, name in each)
    return f"The {noun} is {values}, a difference of {_difference(view, result)}."


def _verdict(result: Any, whom: str = "") -> str:
    rate = getattr(result, "measure", "area")
    where = f" in {rate}" if rate != "area" else over(result.fpr) or " overall"
    if math.isnan(result.pvalue):
        return "The areas cannot be compared; see the caution."
    ahead = leader(result) or "No evidence that either"
    return f"{ahead} is better{where}{whom}{'; but see the caution' if result.warnings else ''}."


def _direction(result: Any, areas: Any) -> str:
    low = [name for name, area in zip(result.markers, areas, strict=True) if area < 0.5 - 1e-12]
    return (
        f"First check the direction of {' and '.join(low)}: its area is below 0.5." if low else ""
    )


def _one_curve(view: View, area: Any) -> Iterator[Block]:
    name, pvalue = area.markers[0], f"one-sided {fmt.p_equals(area.pvalue, bounded=True)}"
    if math.isnan(area.pvalue):
        lead = f"{name} cannot be tested against chance; see the caution."
    elif area.pvalue >= 1 - area.confidence:
        lead = f"No evidence that {name} does better than chance ({pvalue})."
    else:
        does = "may do" if area.ci.low < area.chance else "does"
        lead = f"{name} {does} better than chance ({pvalue})."
    value = fmt.number(area.estimate, view.decimals) + _interval(area, view.decimals, False)
    said = f"The area under its curve is {value}, where 0.5 is chance and 1 is perfect."
    yield Sentence(said, _direction(area, [area.estimate]) or lead)
    yield from disagreement(view, area, "it better than chance")


def _leads(windows: dict[str, tuple[float, float]], everywhere: bool) -> str:
    if not windows:
        return ""
    (name, window), *rest = sorted(windows.items(), key=lambda lead: lead[1])
    others = "".join(f", and {other} at {fmt.span(own)}" for other, own in rest)
    ahead = "clearly the more sensitive" if everywhere else "most clearly ahead"
    return f"{name} is {ahead} at false positive rates of {fmt.span(window)}{others}."


def _curves(view: View) -> Sentence:
    """It takes the room of its longest form at once, so that nothing moves when it arrives."""
    longest = _leads({curve.label: (0.005, 0.995) for curve in view.curves}, True)
    room, test = f"The curves differ (p = 0.00010).\N{EM SPACE} {longest}", view["venkatraman"]
    if not is_plain(view) and (band := view["difference_band"]):
        if band.regions:
            return Sentence(_leads(*leads(view)), "The curves differ.", room)
        said = "No evidence that the curves differ at any one false positive rate."
    elif test is None:
        outcome = view.outcomes.get("venkatraman" if is_plain(view) else "difference_band")
        running = outcome is None or outcome.state == "running"
        said = "Testing the whole curves…" if running else "The whole curves were not tested."
    elif rejects(view, test):
        lead = f"The curves differ ({fmt.p_equals(test.pvalue)}{mark(test)})."
        return Sentence(_leads(*leads(view)), lead, room)
    else:
        pvalue = fmt.p_equals(test.pvalue) + mark(test)
        said = f"No evidence that the curves differ as a whole ({pvalue})."
    return Sentence(said, room=room)


def _two_tests(view: View, tests: Any, lead: str) -> Iterator[Block]:
    """Yes/no tests have one point each, so an area says little."""
    said = []
    for name in ("sensitivity", "specificity"):
        rate, level = getattr(tests, name), fmt.percent(tests.confidence)
        each = zip(rate.estimates, tests.markers, strict=True)
        values = " and ".join(f"{fmt.number(x, view.decimals)} for {marker}" for x, marker in each)
        said.append(
            f"The {name} is {values}, a difference of {fmt.number(rate.estimate, view.decimals)} "
            f"({level} CI {fmt.interval(rate.ci, view.decimals)}, {fmt.p_equals(rate.pvalue)})."
        )
    found = " ".join(finding(tests, name) for name in ("sensitivity", "specificity"))
    yield from (Sentence(said[0], lead or found), Sentence(said[1]))


def _scope(view: View) -> list[Block]:
    """What the numbers are about, where that is not one sample's plain curves."""
    notes = ranking_of(view.curves[0]).scores.notes
    return [note for note in notes if note.code in (FOLDS, ADJUSTED, "folds-pooled")]


def answer(view: View) -> Iterator[Block]:
    """A large p-value never becomes "the same"."""
    whole = view["auc"]
    if general := view["reader_test"]:
        lead = _direction(whole, whole.estimates) if whole else ""
        noun = f"readers' mean {reader_noun(general)}"
        yield Sentence(_areas(view, general, noun), lead or _verdict(general, ", for new readers"))
        for own in (_difference(view, test) for test in view.present("lee_rosner")):
            yield Sentence(
                f"For these readers alone, on new cases, the pooled areas differ by {own}."
            )
    elif whole is None:
        yield from view.failures("auc")
    elif not view.compares:
        yield from _one_curve(view, whole)
    elif are_yes_or_no(view) and (tests := view["at_cutoffs"]):
        yield from _two_tests(view, tests, _direction(whole, whole.estimates))
    else:
        whom = ", for these readers" if "reader_test" in view.outcomes else ""
        lead = _direction(whole, whole.estimates) or _verdict(whole, whom)
        yield Sentence(_areas(view, whole, "area under the curve"), lead)
        yield from disagreement(view, whole, "a difference")
        given = map(view.outcomes.get, ("venkatraman", "scan", "difference_band"))
        yield view.once("answer", lambda *_: _curves(view), *given, view.settings.confidence)
        for test in view.present("venkatraman"):
            yield from disagreement(view, test, "that the curves differ")


TOPIC = Topic(
    name="answer",
    css="roc-answer",
    heading="Results",
    calls=lambda _: {},
    layout=[Blocks(lambda view: [*answer(view), *_scope(view)], "roc-verdict", only="screen")],
    methods=lambda _: (),
    borrows=[
        "auc",
        "venkatraman",
        "scan",
        "difference_band",
        "reader_test",
        "lee_rosner",
        "at_cutoffs",
    ],
)
