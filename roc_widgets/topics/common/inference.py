"""Saying which method gave a number: the mark, the published numbers beside it, and the methods."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from ...core.inference.infer import Inferred, InferredTable, because
from ...core.inference.normal import Difference
from ...core.inference.results import measure_of
from ...core.inference.rules import ASYMPTOTIC, SMALL_SAMPLE
from ...core.inference.steps import Step
from ...core.methods.added_value import AddedValue
from ...core.methods.area import FAR_TAIL, AreaComparison, AreaResult
from ...core.methods.contrasts import ContrastResult
from ...core.methods.margins import MarginResult
from ...core.methods.precision import PrecisionResult
from ...core.methods.venkatraman import VenkatramanResult
from ...core.study.strata import ADJUSTED
from ...core.support import formatting as fmt
from ..framework.blocks import DAGGER, Block, Key, remarks
from ..framework.view import View
from .findings import auc_name, published_method
from .journal_style import listed

MANUAL = "roc-widgets manual"
REFERENCES = {
    MANUAL: f"roc-widgets, version {version('roc-widgets')} [computer program]. Manual, page "
    "“The small-sample method” (docs/small-sample.md).",
    "Rubin 1981": "Rubin DB. The Bayesian bootstrap. Annals of Statistics 1981;9:130-134. "
    "doi:10.1214/aos/1176345338",
    "Zou and Donner 2008": "Zou GY, Donner A. Construction of confidence limits about effect "
    "measures: a general approach. Statistics in Medicine 2008;27:1693-1702. doi:10.1002/sim.3095",
}
_CONTRADICTION = "test-contradicts-interval"  # The code of a rule.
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
        said.append(fmt.p_equals(result.asymptotic_pvalue))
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


def methods(view: View, tests_against_chance: bool = True) -> Iterator[str]:
    """For the results of every topic: which of them have which kind of interval, and why."""
    # A table of accuracy is spoken of by its AUCs, which name their markers.
    each = (getattr(result, "_areas", [result]) for result in view.present(*view.outcomes))
    results = [r for own in each for r in own if isinstance(r, Inferred | InferredTable)]
    asymptotic = [result for result in results if not is_small_sample(result)]
    for result in asymptotic:
        if isinstance(result, AreaResult):
            is_partial = result.sensitivity or result.fpr != (0, 1)
            kind = "a single partial AUC" if is_partial else "a single AUC"
            share = "its share of the largest area in its range" if is_partial else "the AUC"
            scale = _SCALES[result.interval].format(share)
            yield f"The confidence interval of {kind} was a Wald interval {scale}."
            if tests_against_chance and _has_corrected_p(result):
                yield (
                    "A P value against chance below 0.001 was replaced by the larger one that the "
                    "standard error under chance gives."
                )
        elif isinstance(result, PrecisionResult):
            yield f"That of an average precision was a Wald interval {_SCALES['logit']}."
        elif isinstance(result, Difference):
            difference = f"the difference in {measure_name(result)}"
            yield f"The confidence interval of {difference} was a Wald interval {_SCALES['wald']}."
    if small := [result for result in results if is_small_sample(result)]:
        yield from _small_sample_methods(view, small)


def _small_sample_methods(view: View, results: list[Any]) -> Iterator[str]:
    yield (
        f"Results marked {DAGGER} come from a small-sample method that is this software's own and "
        f"has not been published elsewhere ({MANUAL}); the published method's results are given "
        "beside them."
    )
    if any(result.inference_reasons for result in results) and view.settings.inference == "auto":
        yield "The software chose it from the data, by the fixed rules that its manual lists."
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for result in results:
        codes = result.inference_reasons
        why = f"because {because(codes)}" if codes else "by choice"
        subjects[why][_subject(view, result)] = None
    for why, own in subjects.items():
        yield f"It was used for {listed(own)}, {why}."
    if any(isinstance(r, AreaResult) and _CONTRADICTION in r.inference_reasons for r in results):
        yield "For a single AUC, that published test is the z test against chance."
    taken = {step for result in results for step in result._steps}
    yield from (step.value for step in Step if step in taken)
    if any(isinstance(result, Difference) for result in results):
        yield f"A P value marked {DAGGER} was found by inverting its confidence interval."


def measure_name(result: Any) -> str:
    """What a result estimates, in the field's words, as it fits inside a sentence."""
    if isinstance(result, AreaResult | AreaComparison | ContrastResult):
        return auc_name(result)
    return measure_of(result)


def _subject(view: View, result: Any) -> str:
    """What a result is, for the list of those that took the small-sample method."""
    names = view.names(result)
    if isinstance(result, InferredTable):
        return "the marked rows of the tables"
    if isinstance(result, AddedValue):
        return f"the added value of {names[-1]}"
    if isinstance(result, MarginResult):
        return "the test of the margin"
    if isinstance(result, VenkatramanResult):
        return "the test of the whole curves"
    adjusted = any(remark.code == ADJUSTED for remark in remarks(result))
    measure = "adjusted " * adjusted + measure_name(result)
    if len(names) == 1:
        return f"the {measure} of {names[0]}"
    among = f" among {len(names)} curves" * (len(names) > 2)
    return f"the comparison of the {measure}{among}"
