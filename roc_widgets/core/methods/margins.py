"""Equivalence and non-inferiority of two areas (NCSS chapter 547)."""

import math
from numbers import Real

from ..inference.diagnostics import remark_on_se
from ..inference.normal import wald_interval, z_pvalue, z_score
from ..inference.recipe import SMALL_SAMPLE, Inference, Inferred, Recipe, published, within
from ..inference.remarks import Remarks
from ..inference.results import Interval, Rows
from ..models.protocol import Transform
from ..models.table import Model
from ..study.curve import Curve
from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_number, check_pair
from ..support.randomness import Rng
from .area import WHOLE, AreaKind, percent_difference


class MarginResult(Inferred):
    """The `Result` of `equivalence_test` and `noninferiority_test`.

    Attributes
    ----------
    estimates : (float, float)
        The areas of a and b.
    estimate : float
        The difference a − b.
    percent_difference : float
        100 (b − a)/a.
    se : float
        The asymptotic standard error of the difference.
    ci : Interval
        Its interval, at the level `confidence`. For non-inferiority the upper end is infinite.
    bounds : Interval
        What the difference is to lie within. For non-inferiority, (−margin, ∞).
    statistic : float
        The smaller asymptotic z of the one-sided tests.
    pvalue : float
        The larger p-value of the one-sided tests.
    pvalue_lower : float
        That of the test that the difference is above the lower bound.
    pvalue_upper : float
        That of the test that it is below the upper bound; NaN for non-inferiority.
    alpha : float
        The level of the test.
    established : bool
        Whether `pvalue` is below `alpha`.
    fpr : (float, float)
        The range of false positive rates.
    model : str
        How a curve was estimated.
    paired : bool
        Whether the curves come from one Study.
    inference : str
        "asymptotic" or "small-sample": the recipe behind `ci` and `pvalue`.
    asymptotic_ci : Interval
        The published recipe's interval, whichever was used.
    asymptotic_pvalue : float
        The published recipe's p-value.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.equivalence_test(a, b, bounds=0.1)
    >>> result.bounds, result.confidence
    (Interval(low=-0.1, high=0.1), 0.9)
    """

    estimates: tuple[float, float]
    estimate: float
    percent_difference: float
    se: float
    ci: Interval
    bounds: Interval
    statistic: float
    pvalue: float
    pvalue_lower: float
    pvalue_upper: float
    alpha: float
    established: bool
    fpr: tuple[float, float]
    model: Model
    paired: bool

    @property
    def confidence(self) -> float:
        """The level of `ci`: 1 − 2α for equivalence, and 1 − α for non-inferiority."""
        return 1 - self.alpha * (1 if math.isinf(self.bounds.high) else 2)

    def _rows(self) -> Rows:
        return [
            (" − ".join(self.markers), fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("Bounds", fmt.interval(self.bounds, 4)),
            ("p", fmt.pvalue(self.pvalue)),
            (f"At α = {self.alpha:g}", "established" if self.established else "not established"),
        ]


def equivalence_test(
    a: Curve,
    b: Curve,
    *,
    bounds: tuple[float, float] | float,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    alpha: float = 0.05,
    inference: Inference = "auto",
    rng: Rng = None,
) -> MarginResult:
    """Test that the difference a − b in area lies within two bounds.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    bounds : (float, float) or float
        A negative and a positive number, or one number for both signs, on the scale of the raw
        area. Choose them before seeing the data.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    alpha : float, default 0.05
        The level of each one-sided test, below 0.5.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published recipe or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    MarginResult
        `established` says whether equivalence is shown; also `estimate`, `ci` and `pvalue`.

    Notes
    -----
    These are two one-sided tests [1]_. With the difference d and the standard error of
    `compare_auc`, the asymptotic ones take::

        z₁ = (d − low)/se  and  z₂ = (high − d)/se

    The p-value is the larger of the two, and the interval has the level 1 − 2α. So equivalence is
    established when the interval lies inside the bounds.

    References
    ----------
    .. [1] NCSS documentation, chapter 547, on comparing two paired ROC curves.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> rw.equivalence_test(a, b, bounds=(-0.1, 0.1)).established
    True
    >>> rw.equivalence_test(a, b, bounds=0.02).established
    False
    """
    if isinstance(bounds, Real):
        bounds = -check_number(bounds, "bounds"), float(bounds)
    low, high = check_pair(bounds, "bounds")
    if not low < 0 < high:
        raise DataError(
            f"The bounds {fmt.span((low, high))} must lie on either side of 0, such as "
            "-0.05 to 0.05."
        )
    kind = AreaKind(fpr, model, transform)
    return _test(a, b, Interval(low, high), kind, alpha, Recipe(inference, rng), "Equivalence")


def noninferiority_test(
    a: Curve,
    b: Curve,
    *,
    margin: float,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    transform: Transform | None = None,
    alpha: float = 0.05,
    inference: Inference = "auto",
    rng: Rng = None,
) -> MarginResult:
    """Test that a's area is less than a margin below b's: a − b > −margin.

    Parameters
    ----------
    a, b : Curve
        The new marker, and the one that it is to match. Curves of one Study are paired.
    margin : float
        The loss in raw area that is still acceptable, above 0. Choose it before seeing the data.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        The observed curve, or that of `binormal_fit` by moments or by maximum likelihood.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    alpha : float, default 0.05
        The level of the one-sided test, below 0.5.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published recipe or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    MarginResult
        `established` says whether non-inferiority is shown; also `estimate`, `ci` and `pvalue`.

    Notes
    -----
    With the difference d and the standard error of `compare_auc`, the asymptotic test [1]_ takes
    the upper tail of z = (d + margin)/se. The interval is one-sided, at the level 1 − α.

    References
    ----------
    .. [1] NCSS documentation, chapter 547, on comparing two paired ROC curves.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> rw.noninferiority_test(b, a, margin=0.1).established
    True
    """
    margin = check_number(margin, "margin")
    if margin <= 0:
        raise DataError(
            f"The margin is the loss in area that is still acceptable, so it must be above 0, "
            f"such as 0.05, not {margin:g}."
        )
    kind = AreaKind(fpr, model, transform)
    return _test(
        a, b, Interval(-margin, math.inf), kind, alpha, Recipe(inference, rng), "Non-inferiority"
    )


def _test(
    a: Curve, b: Curve, bounds: Interval, kind: AreaKind, alpha: float, recipe: Recipe, name: str
) -> MarginResult:
    if not 0 < check_number(alpha, "alpha") < 0.5:
        raise DataError(f"alpha must lie strictly between 0 and 0.5, such as 0.05, not {alpha:g}.")
    remarks = Remarks(a, b)
    parts = kind.measured(remarks)
    kind.diagnose(parts, remarks, one_tail=True)
    first, second = (part.estimate for part in parts)
    difference = first - second
    value, se = difference.value, difference.se
    remark_on_se(se, remarks)
    finite = [abs(bound) for bound in bounds if math.isfinite(bound)]
    if max(finite) >= kind.width / 2:
        remarks.warn(
            "wide-margin",
            f"A margin of {max(finite):g} is too wide to mean much, since this area can be "
            f"{kind.width:g} at most. Margins are on the scale of the raw area.",
        )
    low, high = wald_interval(value, se, 1 - 2 * alpha)
    # With an SE of 0 nothing can be judged, not even a difference that lies on a bound.
    above, below = (z_score(x, se or math.nan) for x in (value - bounds.low, bounds.high - value))
    one_sided = math.isinf(bounds.high)
    statistic = min(above, below)
    ci = Interval(low, math.inf if one_sided else high)
    inferred = published(ci, z_pvalue(statistic, "greater"))
    if recipe.is_small_sample(parts, remarks):
        limits, inferred["inference"] = recipe.limits(parts), SMALL_SAMPLE
        low, high = within(limits.interval(1 - 2 * alpha), -kind.width, kind.width)
        ci = Interval(low, math.inf if one_sided else high)
        above, below = limits.deviate(bounds.low), -limits.deviate(bounds.high)
    pvalue = z_pvalue(min(above, below), "greater")
    return MarginResult(
        estimates=(first.value, second.value),
        estimate=value,
        percent_difference=percent_difference(first.value, second.value),
        se=se,
        ci=ci,
        bounds=bounds,
        statistic=statistic,
        pvalue=pvalue,
        pvalue_lower=z_pvalue(above, "greater"),
        pvalue_upper=math.nan if one_sided else z_pvalue(below, "greater"),
        alpha=alpha,
        established=pvalue < alpha,
        fpr=kind.fpr,
        model=kind.model,
        paired=remarks.paired,
        **inferred,
        **remarks.issue(f"{name} in {kind.name}", kind.name),
    )
