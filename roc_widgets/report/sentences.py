"""Plain sentences on what the results show. A large p-value never becomes "the same"."""

import math
from collections.abc import Mapping
from typing import Any, cast

from ..core.inference.normal import Difference
from ..core.inference.resampled import ResampledTest
from ..core.inference.results import remarks_of
from ..core.methods.area import WHOLE, AreaComparison, AreaResult
from ..core.methods.contrasts import ContrastResult
from ..core.methods.margins import MarginResult
from ..core.methods.readers import ReaderResult
from ..core.methods.scan import ScanResult, clearest_windows
from ..core.methods.wieand import WieandResult
from ..core.support import formatting as fmt


def _leader(result: Difference | ReaderResult) -> str | None:
    """The marker that is ahead, if the difference is significant at the result's own level."""
    if result.pvalue < 1 - result.confidence:
        return result.markers[result.estimate < 0]
    return None


def area_sentence(result: AreaComparison) -> str:
    a, b = result.markers
    if math.isnan(result.pvalue):
        return "The whole areas cannot be compared; see the warning."
    if leader := _leader(result):
        return (
            f"{leader} has the larger whole area, by {fmt.number(abs(result.estimate))} "
            f"({fmt.p_equals(result.pvalue)})."
        )
    return (
        f"No evidence that the whole areas differ: {a} − {b} could plausibly be anywhere from "
        f"{fmt.interval(result.ci)}."
    )


def curves_sentence(result: ResampledTest, confidence: float) -> str:
    if result.pvalue <= 1 - confidence + 1e-12:
        return f"The curves differ somewhere ({fmt.p_equals(result.pvalue)})."
    return f"No evidence that the curves differ ({fmt.p_equals(result.pvalue)})."


def _place(result: AreaComparison | WieandResult) -> str:
    if isinstance(result, AreaComparison):
        return f"over FPR {fmt.span(result.fpr)}"
    if isinstance(result.specificity, tuple):
        return f"over specificity {fmt.span(result.specificity)}"
    return f"at specificity {result.specificity:.6g}"


def searched(result: Any, scan: ScanResult | None) -> float | None:
    """A window's p-value that allows for the search; None for what the scan does not cover."""
    if isinstance(result, AreaComparison) and result.model == "empirical":
        fpr = result.fpr
    elif isinstance(result, WieandResult) and result.uniform:
        low, high = cast(tuple[float, float], result.specificity)
        fpr = 1 - high, 1 - low
    else:
        return None
    if scan is None:
        return None
    # The two come from different tests, and a search must never seem to strengthen the evidence.
    adjusted = scan.adjusted(scan.nearest(fpr))
    return result.pvalue if result.pvalue > adjusted else adjusted


WHICH_P = (
    "Report p if you chose the range before seeing the curves. If you moved it to find a "
    "difference, report the p for having searched."
)


def local_sentences(scan: ScanResult | None, *results: AreaComparison | WieandResult) -> list[str]:
    """What the comparisons over part of the axis add, if anything."""
    places: dict[str, list[str]] = {}
    sure = scan is not None and all(r.code != "coarse-ranks" for r in remarks_of(scan))
    for result in results:
        whole = isinstance(result, AreaComparison) and result.fpr == WHOLE
        if not whole and (leader := _leader(result)):
            places.setdefault(leader, []).append(_place(result))
            sure &= (searched(result, scan) or 1) <= 1 - result.confidence
    if not places:
        return []
    findings = "; ".join(
        f"{k} has the higher mean sensitivity {' and '.join(v)}" for k, v in places.items()
    )
    if sure:
        return [f"{findings}, even allowing for a search."]
    return [f"{findings}, provided that you chose where to look before seeing the curves."]


def scan_sentence(scan: ScanResult, confidence: float) -> str:
    if scan.pvalue > 1 - confidence + 1e-12:
        return (
            f"Allowing for the search, no window shows a difference ({fmt.p_equals(scan.pvalue)})."
        )
    differ = f"Allowing for the search, the curves differ somewhere ({fmt.p_equals(scan.pvalue)})"
    leads = clearest_windows(scan, 1 - confidence)
    if not leads:
        return f"{differ}, but only in narrow, rough windows such as FPR {fmt.span(scan.fpr)}."
    places = [f"{name} over FPR {fmt.span(window)}" for name, window in leads.items()]
    return f"{differ}. Most clearly ahead: {', and '.join(places)}."


def single_area_sentence(result: AreaResult) -> str:
    name, pvalue = result.markers[0], fmt.p_equals(result.pvalue)
    if math.isnan(result.pvalue):
        return f"{name} cannot be tested against chance; see the warning."
    if result.pvalue < 1 - result.confidence and result.ci.low < result.chance:
        return f"{name} may do better than chance (one-sided {pvalue}), but the interval is wide."
    if result.pvalue < 1 - result.confidence:
        return f"{name} separates the classes better than chance (one-sided {pvalue})."
    return f"No evidence that {name} does better than chance (one-sided {pvalue})."


def parametric(result: Difference) -> str:
    return (
        f"Wieand's parametric T = {fmt.number(result.estimate)} "
        f"(z = {fmt.number(result.statistic, 2)}, {fmt.p_equals(result.pvalue)})."
    )


def two_tests(summed: ResampledTest, widest: ResampledTest, confidence: float) -> list[str]:
    found = [test.pvalue <= 1 - confidence + 1e-12 for test in (summed, widest)]
    if all(found):
        return ["Both tests find that the curves differ somewhere."]
    if not any(found):
        return ["Neither test finds evidence that the curves differ."]
    return [
        f"Only {'Venkatraman and Begg' if found[0] else 'Campbell'}'s test finds that the curves "
        "differ. The summed gap is better at broad differences, and the widest gap at local "
        "ones. Report the test that you chose beforehand."
    ]


def margin_sentence(result: MarginResult) -> str:
    (a, b), (low, high) = result.markers, result.bounds
    if math.isnan(result.pvalue):
        return f"{'Non-inferiority' if math.isinf(high) else 'Equivalence'} cannot be tested."
    if math.isinf(high) and result.established:
        return f"{a} is not inferior to {b}: any loss in area is under {-low:g}."
    if math.isinf(high):
        return f"Non-inferiority is not established: {a} may be {-low:g} or more below {b}."
    if result.established:
        return f"The areas are equivalent: {a} − {b} lies within {fmt.interval(result.bounds)}."
    return "Equivalence is not established: the interval reaches beyond the bounds."


def contrast_sentence(result: ContrastResult, confidence: float) -> str:
    if math.isnan(result.pvalue):
        return "The areas cannot be compared; see the warning."
    claim = "the areas are not all equal" if result.all_equal else "a contrast is not 0"
    opening = "There is evidence" if result.pvalue < 1 - confidence else "No evidence"
    return f"{opening} that {claim} ({fmt.p_equals(result.pvalue)})."


def reader_sentences(fixed: Difference, general: ReaderResult | None) -> list[str]:
    said = []
    for whom, test in (("these readers", fixed), ("readers in general", general)):
        if test and not math.isnan(test.pvalue):
            leader = _leader(test)
            finding = f"{leader} has the larger area" if leader else "no evidence of a difference"
            said.append(f"For {whom}, {finding} ({fmt.p_equals(test.pvalue)}).")
    return said


def summary(results: Mapping[str, Any]) -> list[str]:
    """What the main results show."""
    whole, test = results.get("auc"), results.get("venkatraman")
    if whole is None:
        return []
    single = isinstance(whole, AreaResult)
    areas = zip(whole.markers, [whole.estimate] if single else whole.estimates, strict=True)
    doubts = [
        f"First check the direction of {name}: its area is below 0.5."
        for name, area in areas
        if area < 0.5 - 1e-12
    ]
    if single:
        return [*doubts, single_area_sentence(whole)]
    local = filter(None, [results.get("partial_auc"), results.get("wieand")])
    return [
        *doubts,
        area_sentence(whole),
        *([curves_sentence(test, whole.confidence)] if test else []),
        *local_sentences(results.get("scan"), *local),
    ]
