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
    """A test that a - b lies within `bounds`. `established` is whether it succeeded at `alpha`.

    For non-inferiority the upper bound and the upper end of `ci` are infinite.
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
        """The level of `ci`."""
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
    """Two one-sided tests that the difference in area lies within `bounds`.

    `bounds` is a negative and a positive number, or one number for both signs, on the scale of
    the raw area. The p-value is the larger of the two, and the interval has level 1 - 2 alpha.
    The other options are those of `auc`.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> rw.equivalence_test(study["clinical"], study["dermoscope"], bounds=(-0.1, 0.1)).established
    True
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
    """A one-sided test that a's area is less than `margin` below b's: a - b > -margin.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> rw.noninferiority_test(study["dermoscope"], study["clinical"], margin=0.1).established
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
