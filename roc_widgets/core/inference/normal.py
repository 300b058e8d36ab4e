"""Tests and intervals for an estimate that is approximately normal."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

from scipy.special import ndtr, ndtri, stdtr, stdtrit

from ..support import formatting as fmt
from ..support.options import check_choice, check_probability
from .facts import Facts
from .infer import Answer, Inferred, Request, infer, within
from .remarks import Remarks
from .results import Interval, Result, Rows
from .small_sample.method import Measured, SmallSample

Alternative = Literal["two-sided", "greater", "less"]


def critical_value(confidence: float, df: float = math.inf) -> float:
    """Return the z of a two-sided interval, 1.96 for 95%; or with `df`, Student's t."""
    level = (1 + confidence) / 2
    return float(ndtri(level) if math.isinf(df) else stdtrit(df, level))


def wald_interval(value: float, se: float, confidence: float, df: float = math.inf) -> Interval:
    """Return value ± z se, or with `df` value ± t se."""
    margin = critical_value(confidence, df) * se
    return Interval(value - margin, value + margin)


def z_score(difference: float, se: float) -> float:
    """Return difference/se. With an SE of 0 it is 0 for no difference, and otherwise NaN."""
    if se == 0:
        return 0.0 if abs(difference) < 1e-13 else math.nan
    return difference / se


def z_pvalue(z: float, alternative: Alternative, df: float = math.inf) -> float:
    """Return the normal p-value, or with `df` Student's. From the tail itself, it is never 0."""
    beyond = {"two-sided": -abs(z), "greater": -z, "less": z}[alternative]
    tail = ndtr(beyond) if math.isinf(df) else stdtr(df, beyond)
    tail *= 2 if alternative == "two-sided" else 1
    return math.nan if math.isnan(z) else max(float(tail), sys.float_info.min)


def symbol_for(df: float) -> str:
    """Return the label of a statistic: z, or t with its degrees of freedom."""
    return "z" if math.isinf(df) else f"t ({round(df, 1):g} df)"


class Gap(Result):
    """A difference a - b between two curves. `estimates` holds the two curves' own values."""

    estimates: tuple[float, float]
    estimate: float
    se: float
    ci: Interval
    statistic: float


class Difference(Gap, Inferred):
    """A tested difference a − b: the `Result` of `wieand_parametric_test`.

    It is also the base of `AreaComparison` and `WieandResult`.

    Attributes
    ----------
    estimates : (float, float)
        The two curves' own values.
    estimate : float
        The difference a − b.
    se : float
        Its asymptotic standard error.
    ci : Interval
        Its two-sided confidence interval.
    statistic : float
        The z of the published method.
    pvalue : float
        The p-value for `alternative`.
    confidence : float
        The level of `ci`.
    alternative : str
        "two-sided", "greater" or "less".
    paired : bool
        Whether the curves come from one Study.
    inference : str
        "asymptotic" or "small-sample": the method behind `ci` and `pvalue`.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        The published method's interval, whichever was used.
    asymptotic_pvalue : float
        The published method's p-value.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.wieand_parametric_test(a, b)
    >>> result.estimate == result.estimates[0] - result.estimates[1]
    True
    """

    pvalue: float
    confidence: float
    alternative: Alternative
    paired: bool
    _df: float = math.inf

    @property
    def df(self) -> float:
        """The degrees of freedom of `se`: infinite but for a survey or training runs."""
        return self._df

    def _difference_rows(self) -> Rows:
        a, b = self.markers
        return [
            (a, fmt.number(self.estimates[0], 4)),
            (b, fmt.number(self.estimates[1], 4)),
            (f"{a} − {b}", fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
        ]

    def _rows(self) -> Rows:
        a, b = self.markers
        side = {"two-sided": "two-sided", "greater": f"{a} > {b}", "less": f"{a} < {b}"}
        return [
            *self._difference_rows(),
            (self._statistic(symbol_for(self.df)), fmt.number(self.statistic)),
            (f"p ({side[self.alternative]})", fmt.pvalue(self.pvalue)),
        ]


def compare(
    parts: Sequence[Measured],
    facts: Facts,
    alternative: Alternative,
    confidence: float,
    remarks: Remarks,
    request: Request,
    by: str,
) -> dict[str, Any]:
    """Test the difference between two estimates, and return the fields of a `Difference`.

    The published method is a z test with a Wald interval, and `by` says whose it is. `infer` then
    keeps that answer, or takes the small-sample one. The interval is two-sided whatever the
    alternative.
    """
    check_choice(alternative, "alternative", "two-sided", "greater", "less")
    confidence = check_probability(confidence, "confidence")
    a, b = (part.estimate for part in parts)
    largest = parts[0].largest

    # The influence values are subtracted too, so se² is var(a) + var(b) − 2 cov(a, b).
    difference = a - b
    se, df = difference.se, difference.df
    z = z_score(difference.value, se)
    test_contradicts_interval = False
    if (transformed_a := a.for_testing) and (transformed_b := b.for_testing):
        # NCSS tests binormal AUCs on another scale than that of their interval.
        transformed = transformed_a - transformed_b
        z = z_score(transformed.value, transformed.se)
        critical = critical_value(confidence)
        test_contradicts_interval = (abs(z) > critical) != (abs(difference.value) > critical * se)
    wald = within(wald_interval(difference.value, se, confidence, df), -largest, largest)
    published = Answer(wald, z_pvalue(z, alternative, df))

    def small_sample(method: SmallSample) -> Answer:
        limits = method.limits(parts)
        ci = within(limits.interval(confidence), -largest, largest)
        return Answer(ci, z_pvalue(limits.z_against(0), alternative))

    facts = replace(facts, se=se, test_contradicts_interval=test_contradicts_interval)
    answer, inferred = infer(request, facts, remarks, published, by, small_sample, parts)
    return inferred | {
        "estimates": (a.value, b.value),
        "estimate": difference.value,
        "se": se,
        "ci": answer.ci,
        "statistic": z,
        "pvalue": answer.pvalue,
        "confidence": confidence,
        "alternative": alternative,
        "paired": remarks.paired,
        "_df": df,
    }


def one_interval(
    part: Measured, confidence: float, chance: float | None = None
) -> Callable[[SmallSample], Answer]:
    """Return the function that `infer` calls for one estimate's small-sample interval.

    With `chance`, its answer also has the one-sided p-value for an estimate above that.
    """

    def small_sample(method: SmallSample) -> Answer:
        limits = method.own_limits(part)
        ci = within(limits.interval(confidence), 0, part.largest)
        if chance is None:
            return Answer(ci)
        return Answer(ci, z_pvalue(limits.z_against(chance), "greater"))

    return small_sample
