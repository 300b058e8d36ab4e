"""Plain sentences on what the results show. A large p-value never becomes "the same"."""

import math

from ..core import formatting as fmt
from ..core.area import WHOLE, AreaComparison, AreaResult
from ..core.normal import Difference
from ..core.resampling import ResampledTest
from ..core.wieand import WieandResult


def _leader(result: Difference) -> str | None:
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


def local_sentences(*results: AreaComparison | WieandResult) -> list[str]:
    """What the comparisons over part of the axis add, if anything."""
    places: dict[str, list[str]] = {}
    for result in results:
        whole = isinstance(result, AreaComparison) and result.fpr == WHOLE
        if not whole and (leader := _leader(result)):
            places.setdefault(leader, []).append(_place(result))
    if not places:
        return []
    findings = "; ".join(
        f"{k} has the higher mean sensitivity {' and '.join(v)}" for k, v in places.items()
    )
    return [f"{findings}, provided that you chose where to look before seeing the curves."]


def single_area_sentence(result: AreaResult) -> str:
    name, pvalue = result.markers[0], fmt.p_equals(result.pvalue)
    if math.isnan(result.pvalue):
        return f"{name} cannot be tested against chance; see the warning."
    if result.pvalue < 1 - result.confidence:
        return f"{name} separates the classes better than chance (one-sided {pvalue})."
    return f"No evidence that {name} does better than chance (one-sided {pvalue})."
