"""From a result of the library to a Finding."""

import math
from dataclasses import replace
from typing import Any

from ...core.inference.infer import LINEARISATION, NORMAL_APPROXIMATION
from ...core.inference.results import measure_of, remarks_of
from ...core.methods.area import WHOLE
from ...core.models.table import MODELS
from ...core.study.averages import MACRO_AVERAGE, MEAN_OF_RUNS
from ...core.support import formatting as fmt
from ..framework.finding import NO_INTERVAL, Conclusion, Finding
from ..framework.view import View

SMALL_SAMPLE_METHOD = "the small-sample method"
NESTED = "nested-models"  # The code of the warning that a combination is set against its own part.


def extent(result: Any) -> str:
    """The part of the curve that an area covers, such as " over FPR 0 to 0.2"; or nothing."""
    if ends := getattr(result, "sensitivity", None):
        return f" over sensitivity {fmt.span(ends)}"
    return over(result.fpr)


def over(fpr: tuple[float, float]) -> str:
    """What follows "AUC" in a claim, which must not pass for one about the whole curve."""
    return "" if fpr == WHOLE else f" over FPR {fmt.span(fpr)}"


def averaging(result: Any) -> str:
    """What precedes "AUC" if it is a mean over classes or over training runs."""
    codes = {remark.code for remark in remarks_of(result)}
    return "macro-averaged " * (MACRO_AVERAGE in codes) + "mean " * (MEAN_OF_RUNS in codes)


def auc_name(result: Any, plural: bool = False) -> str:
    """Such as "AUC", or "binormal partial AUC over FPR 0 to 0.2"."""
    model = "binormal " if MODELS[getattr(result, "model", "empirical")].smooth else ""
    where = extent(result)
    return f"{averaging(result)}{model}{'partial ' if where else ''}AUC{'s' * plural}{where}"


def places(view: View, result: Any) -> int:
    """The decimals for an estimate. A partial AUC is small, and takes one more."""
    return view.decimals + (
        isinstance(getattr(result, "fpr", None), tuple) and bool(extent(result))
    )


def published_test(result: Any) -> str:
    """The published method's name, as it follows "by": "DeLong's test"."""
    by = str(result._published_by)
    if by == NORMAL_APPROXIMATION:
        return "a z test"
    if by == LINEARISATION:
        return "a design-based t test"
    if by.islower():
        return f"the plain {by}"
    return f"the test of {by}" if " " in by else f"{by}'s test"


def published_method(result: Any) -> str:
    """The same for an interval: "DeLong's method", or "the normal approximation"."""
    by = str(result._published_by)
    if by == NORMAL_APPROXIMATION:
        return f"the {by}"
    if by.islower():
        return f"the plain {by}"
    return f"the method of {by}" if " " in by else f"{by}'s method"


def conclusion_of(pvalue: float, alpha: float, inclusive: bool = False) -> Conclusion:
    """A resampled p-value takes only some values, and is significant at `alpha` itself."""
    if math.isnan(pvalue):
        return Conclusion.UNTESTABLE
    significant = pvalue <= alpha + 1e-12 if inclusive else pvalue < alpha
    return Conclusion.SIGNIFICANT if significant else Conclusion.NOT_SIGNIFICANT


def finding_of(
    view: View, result: Any, measure: str = "", *, inclusive: bool = False, **known: Any
) -> Finding:
    """The Finding of a result. `known` are fields that the result itself does not give."""
    confidence = getattr(result, "confidence", view.settings.confidence)
    alpha = known.pop("alpha", 1 - confidence)
    pvalue = getattr(result, "pvalue", None)
    method = known.pop("method", None) or published_test(result)
    found = Finding(
        measure=measure or measure_of(result),
        names=view.names(result),
        method=method,
        interval_method=published_method(result) if hasattr(result, "_published_by") else method,
        conclusion=Conclusion.NO_TEST
        if pvalue is None
        else conclusion_of(pvalue, alpha, inclusive),
        estimate=known.pop("estimate", getattr(result, "estimate", math.nan)),
        ci=getattr(result, "ci", NO_INTERVAL),
        confidence=confidence,
        pvalue=math.nan if pvalue is None else pvalue,
        alpha=alpha,
        values=tuple(getattr(result, "estimates", ())),
        n_positive=result.n_positive,
        n_negative=result.n_negative,
        decimals=places(view, result),
        cautions=result.warnings,
        **known,
    )
    if getattr(result, "inference", "") == "small-sample":
        published = replace(found, ci=result.asymptotic_ci)
        if pvalue is not None:
            own = result.asymptotic_pvalue
            published = replace(
                published, pvalue=own, conclusion=conclusion_of(own, alpha, inclusive)
            )
        found = replace(
            found, method=SMALL_SAMPLE_METHOD, published=published, reasons=result.inference_reasons
        )
    if found.has_pvalue and any(remark.code == NESTED for remark in remarks_of(result)):
        return replace(found, conclusion=Conclusion.INVALID)
    return found


def of_result(name: str, measure: Any = measure_of, **known: Any) -> Any:
    """For a topic's `findings`: the Finding of the result of that name, with `measure(result)`."""

    def make(view: View) -> Finding | None:
        result = view[name]
        return None if result is None else finding_of(view, result, measure(result), **known)

    return make
