"""Saying which method gave a number: the mark, the published numbers beside it, and the methods."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from ...core.inference.infer import NORMAL_APPROXIMATION, Inferred, InferredTable, because
from ...core.inference.normal import Difference
from ...core.inference.results import measure_of
from ...core.inference.rules import ASYMPTOTIC, RULES_BY_CODE, SMALL_SAMPLE, Reason
from ...core.inference.steps import Step
from ...core.methods.added_value import AddedValue
from ...core.methods.area import FAR_TAIL, AreaResult
from ...core.methods.margins import MarginResult
from ...core.methods.precision import PrecisionResult
from ...core.study.strata import ADJUSTED
from ...core.support import formatting as fmt
from ..framework.blocks import DAGGER, Block, Key, Sentence, remarks
from ..framework.view import View

MANUAL = "roc-widgets manual"
REFERENCES = {
    MANUAL: f"roc-widgets, version {version('roc-widgets')} [computer program]. Manual, page "
    "“The small-sample method” (docs/small-sample.md).",
    "Rubin 1981": "Rubin DB. The Bayesian bootstrap. Annals of Statistics 1981;9:130-134. "
    "doi:10.1214/aos/1176345338",
    "Zou and Donner 2008": "Zou GY, Donner A. Construction of confidence limits about effect "
    "measures: a general approach. Statistics in Medicine 2008;27:1693-1702. doi:10.1002/sim.3095",
}
# Why the two methods can differ, for a clinician. The blank is for the published method's name.
_PLAINLY = {
    Reason.FEW_SUBJECTS: "With so few subjects, {} is unreliable",
    Reason.LITTLE_OVERLAP: "Few subjects here were misclassified. A sample of this size can easily "
    "miss the hard cases, and {} makes no allowance for that",
    Reason.NARROW_PART: "So few subjects lie in this part of the curve that {} is unreliable",
    Reason.TIES: "With so many tied scores, {} is unreliable",
    Reason.DESIGN: "With weights, clusters, strata or fitted scores, {} is too sure of itself",
    Reason.DISAGREEMENT: "The result is borderline, and by {} the test and interval disagree",
}
_SCALES = {
    "transformed": "on the scale of ln((1 + A)/(1 − A)), where A is {}",
    "logit": "on the logit scale",
    "wald": "on the plain scale",
}


def inference_options(view: View, *, draws: bool = True) -> dict[str, Any]:
    """For any call that takes `inference`. Naming the interval asks for the published methods."""
    s = view.settings
    asked = ASYMPTOTIC if s.interval != "auto" and s.inference == "auto" else s.inference
    return {"inference": asked, **({"rng": s.seed} if draws and s.seed else {})}


def is_small_sample(result: Any) -> bool:
    """Of a result, or of a row of its table."""
    if isinstance(result, Mapping):
        return bool(result["inference"] == SMALL_SAMPLE)
    return getattr(result, "inference", "") == SMALL_SAMPLE


def mark(result: Any) -> str:
    """What follows a small-sample number. The note that explains it begins with the same."""
    return f"\N{NO-BREAK SPACE}{DAGGER}" if is_small_sample(result) else ""


def published_by(result: Any) -> str:
    """For a label: "DeLong", or "normal approximation"."""
    return str(result._published_by)


def published_method(result: Any) -> str:
    """For a sentence: "DeLong's method", or "the normal approximation"."""
    by = published_by(result)
    if by == NORMAL_APPROXIMATION:
        return f"the {by}"
    if by.islower():
        return f"the plain {by}"
    return f"the method of {by}" if " " in by else f"{by}'s method"


def published_row(result: Any) -> str:
    """The heading of the row that follows a small-sample one in a table."""
    return f"\N{EM SPACE}by {published_method(result)}"


def method_name(result: Any) -> str:
    """For the heading of a row."""
    if is_small_sample(result):
        return "small-sample method"
    return published_by(result) + "; p by the error under chance" * _has_corrected_p(result)


def _has_corrected_p(result: Any) -> bool:
    """Whether the published p against chance would print as "< 0.001", and this one does not."""
    is_area = isinstance(result, AreaResult) and not is_small_sample(result)
    return is_area and bool(result.asymptotic_pvalue < FAR_TAIL <= result.pvalue)


def as_published(result: Any) -> Any:
    """The same result, with the published method's interval and p in place of its own."""
    numbers = {"ci": result.asymptotic_ci, "pvalue": result.asymptotic_pvalue}
    own = {name: value for name, value in numbers.items() if hasattr(result, name)}
    return replace(result, inference=ASYMPTOTIC, **own)


def rows_of(heading: str, result: Any) -> list[tuple[str, Any]]:
    """For a table: the result, and after a small-sample one the same as published."""
    published = [(published_row(result), as_published(result))] if is_small_sample(result) else []
    return [(heading, result), *published]


def published_numbers(result: Any, decimals: int, *, with_p: bool = True) -> str:
    """The published method's interval and p, as far as it has them."""
    has_interval = not math.isnan(result.asymptotic_ci.low)
    said = [fmt.interval(result.asymptotic_ci, decimals)] * has_interval
    if with_p and not math.isnan(result.asymptotic_pvalue):
        said.append(fmt.p_equals(result.asymptotic_pvalue, bounded=True))
    return ", ".join(said) or "no result"


def beside(result: Any, decimals: int, *, with_p: bool = True) -> str:
    """What follows a small-sample number in a cell or a legend: the mark and the published ones."""
    if not is_small_sample(result):
        return ""
    numbers = published_numbers(result, decimals, with_p=with_p)
    return f"{mark(result)}; {published_by(result)}: {numbers}"


def published_line(result: Any, decimals: int) -> list[Block]:
    """What stands beneath a row of small-sample numbers on the screen."""
    if not is_small_sample(result):
        return []
    by, numbers = published_method(result), published_numbers(result, decimals)
    return [Key(f"{DAGGER} Small-sample method. By {by}: {numbers}")]


def conclusions_differ(result: Any, confidence: float) -> bool:
    """Whether just one of the two methods finds the result significant."""
    if not is_small_sample(result) or math.isnan(result.asymptotic_pvalue):
        return False
    alpha = result.alpha if isinstance(result, MarginResult) else 1 - confidence
    return bool((result.pvalue < alpha) != (result.asymptotic_pvalue < alpha))


def disagreement(view: View, result: Any, finding: str) -> list[Block]:
    """If the published method would conclude otherwise: that, and why it is not followed.

    `finding` is what a significant result finds, such as "a difference".
    """
    if not conclusions_differ(result, view.settings.confidence):
        return []
    by, pvalue = published_method(result), fmt.p_equals(result.asymptotic_pvalue, bounded=True)
    finds = "would find" if result.asymptotic_pvalue < result.pvalue else "would not find"
    said = f"{fmt.capitalized(by)} {finds} {finding} ({pvalue})."
    for code in result.inference_reasons[:1]:
        why = _PLAINLY[RULES_BY_CODE[code].reason].format("that method")
        return [Sentence(f"{said} {why}, so the small-sample method ({DAGGER}) is used instead.")]
    return [Sentence(f"{said} The small-sample method ({DAGGER}) is used because you chose it.")]


def methods(view: View) -> Iterator[str]:
    """For the results of every topic: which of them have which kind of interval, and why."""
    results = [r for r in view.present(*view.outcomes) if isinstance(r, Inferred | InferredTable)]
    asymptotic = [result for result in results if not is_small_sample(result)]
    for result in asymptotic:
        if isinstance(result, AreaResult):
            is_partial = result.sensitivity or result.fpr != (0, 1)
            kind = "a single partial AUC" if is_partial else "a single AUC"
            share = "its share of the largest area in its range" if is_partial else "the AUC"
            scale = _SCALES[result.interval].format(share)
            yield f"The confidence interval of {kind} is a Wald interval {scale}."
            if _has_corrected_p(result):
                yield (
                    "A P value against chance below 0.001 was replaced by the larger one that the "
                    "standard error under chance gives."
                )
        elif isinstance(result, PrecisionResult):
            yield f"That of an average precision is a Wald interval {_SCALES['logit']}."
        elif isinstance(result, Difference):
            yield f"The confidence interval of a difference is a Wald interval {_SCALES['wald']}."
    if small := [result for result in results if is_small_sample(result)]:
        yield from _small_sample_methods(small, view.settings.inference)


def _small_sample_methods(results: list[Any], asked: str) -> Iterator[str]:
    yield (
        f"Results marked {DAGGER} come from a small-sample method that is this software's own and "
        f"has not been published elsewhere ({MANUAL}); the published method's results are given "
        "beside them."
    )
    if any(result.inference_reasons for result in results) and asked == "auto":
        yield "The software chose it from the data, by the fixed rules that its manual lists."
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for result in results:
        codes = result.inference_reasons
        subjects[f"because {because(codes)}" if codes else "by choice"][_subject(result)] = None
    for why, own in subjects.items():
        *others, last = own
        listed = f"{', '.join(others)} and {last}" if others else last
        yield f"It was used for {listed}, {why}."
    taken = {step for result in results for step in result._steps}
    yield from (step.value for step in Step if step in taken)
    if any(isinstance(result, Difference) for result in results):
        yield "The P value of a difference was found by inverting its confidence interval."


def _subject(result: Any) -> str:
    measure = re.sub(r"^empirical |(?<= )under the curve$", "", measure_of(result)).strip()
    measure = re.sub(r"\barea\b", "partial AUC" if " over " in measure else "AUC", measure)
    if any(remark.code == ADJUSTED for remark in remarks(result)):
        measure = f"adjusted {measure}"
    if isinstance(result, InferredTable):
        return f"the marked rows of the table of each {measure}"
    if isinstance(result, AddedValue):
        return f"the added value of {result.markers[-1]}"
    if isinstance(result, MarginResult):
        return f"the tests of the margin in {measure}"
    if len(result.markers) == 1:
        return f"the {measure} of {result.markers[0]}"
    among = f" among {len(result.markers)} curves" * (len(result.markers) > 2)
    return f"the comparison of the {measure}{among}"
