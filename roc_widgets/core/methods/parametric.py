"""The fitted binormal curve, and the tests of its parameters."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..inference.chi_square import chi_square, chi_square_pvalue, hotelling_pvalue
from ..inference.diagnostics import remark_on_se
from ..inference.normal import Alternative, Difference, compare
from ..inference.recipe import SMALL_SAMPLE, Inference, Inferred, Recipe, published
from ..inference.remarks import Remarks
from ..inference.results import Result, Rows
from ..inference.small_sample import Measured, degrees_of_freedom
from ..models.binormal import BY_MOMENTS, fitted
from ..models.estimate import covariance_matrix
from ..models.likelihood import fitted_to_order
from ..models.protocol import Transform
from ..models.table import smooth_model
from ..study.curve import Curve
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen

_FEW_FOR_WALD = 30  # Degrees of freedom.


class BinormalFit(Result):
    """The curve TPR = Φ(a + b Φ⁻¹(FPR)), with points on it to draw. `power` is Box and Cox's λ."""

    a: float
    b: float
    power: float
    fpr: Floats
    tpr: Floats

    def sensitivity(self, fpr: ArrayLike) -> Floats:
        """The fitted sensitivity at any false positive rates."""
        return np.asarray(ndtr(self.a + self.b * ndtri(fpr)))

    def to_frame(self) -> pd.DataFrame:
        """One row for each point."""
        return pd.DataFrame({"fpr": self.fpr, "tpr": self.tpr})

    def _rows(self) -> Rows:
        numbers = [("a", self.a), ("b", self.b), ("Box-Cox power", self.power)]
        return [("Curve", self.markers[0]), *((k, fmt.number(v, 4)) for k, v in numbers)]


def binormal_fit(
    a: Curve, *, transform: Transform | None = None, method: str = "moments"
) -> BinormalFit:
    """The smooth curve of two normal distributions.

    Parameters
    ----------
    method : "moments" takes the classes' means and variances. "ml" fits by maximum likelihood to
        the order of the scores alone, and so suits ratings and skewed measurements.
    transform : for moments, first applied to the scores: "log", or "box-cox" with the one power
        that makes the two classes most nearly normal. Both need positive scores.

    >>> import roc_widgets as rw
    >>> fit = rw.binormal_fit(rw.datasets.melanoma()["clinical"])
    >>> float(fit.sensitivity(1.0))
    1.0
    """
    remarks, model = Remarks(a), smooth_model(method, transform)
    fit: Any = model.fit(a, transform)
    remarks.add(*fit.remarks)
    (intercept, slope), (fpr, tpr) = fit.parameters, fit.points()
    return BinormalFit(
        a=intercept,
        b=slope,
        power=fit.power,
        fpr=frozen(fpr),
        tpr=frozen(tpr),
        **remarks.issue(f"Fitted {model.name(transform)} curve"),
    )


class BinormalTest(Inferred):
    """`estimate` and `se` are of the differences in a and in b; `parameters` has a row a curve."""

    parameters: Floats
    estimate: Floats
    se: Floats
    statistic: float
    df: int
    pvalue: float
    paired: bool

    def _rows(self) -> Rows:
        each = zip(self.markers, self.parameters, strict=True)
        return [
            *((name, f"a = {fmt.number(a, 4)}, b = {fmt.number(b, 4)}") for name, (a, b) in each),
            ("χ²", f"{fmt.number(self.statistic)} on {self.df} df"),
            ("p", fmt.pvalue(self.pvalue)),
        ]


def binormal_test(a: Curve, b: Curve, *, inference: Inference = "auto") -> BinormalTest:
    """Wald's test that two smooth curves are equal, in both of their binormal parameters.

    The fits are those of `binormal_fit(method="ml")`, so the two scales may be cut differently.
    `inference` is as for `auc`: in a small sample the statistic is read as Hotelling's T².

    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()
    >>> rw.binormal_test(study["narrow"], study["wide"]).pvalue < 0.05
    True
    """
    remarks, recipe = Remarks(a, b), Recipe(inference, None)
    a, b = remarks.curves
    first, second = fitted_to_order(a), fitted_to_order(b)
    remarks.add(*first.remarks, *second.remarks)
    estimates, contrast = [first.a, first.b, second.a, second.b], np.eye(2, 4) - np.eye(2, 4, 2)
    values, covariance = np.array([e.value for e in estimates]), covariance_matrix(estimates)
    statistic, df = chi_square(contrast, values, covariance)
    remark_on_se(statistic + 1, remarks)
    gaps = first.a - second.a, first.b - second.b
    freedom, pvalue = min(map(degrees_of_freedom, gaps)), chi_square_pvalue(statistic, df)
    if df and freedom < _FEW_FOR_WALD:
        remarks.warn(
            "small-class", "With so few subjects in a class, the p-value may be too small."
        )
    inferred = published(pvalue=pvalue)
    if recipe.is_small_sample([], remarks):
        pvalue, inferred["inference"] = hotelling_pvalue(statistic, df, freedom), SMALL_SAMPLE
    return BinormalTest(
        parameters=frozen(values.reshape(2, 2)),
        estimate=frozen(contrast @ values),
        se=frozen(np.array([gap.se for gap in gaps])),
        statistic=statistic,
        df=df,
        pvalue=pvalue,
        paired=remarks.paired,
        **inferred,
        **remarks.issue("Equality of two maximum-likelihood binormal curves"),
    )


def wieand_parametric_test(
    a: Curve,
    b: Curve,
    *,
    transform: Transform | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    inference: Inference = "auto",
) -> Difference:
    """Wieand et al.'s T = δ_a - δ_b, with the variance (3.1). It assumes normal scores.

    δ = (μ_pos - μ_neg)/sqrt(σ²_pos + σ²_neg), so that the whole binormal area is Φ(δ).
    `inference` is as for `auc`.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> rw.wieand_parametric_test(study["clinical"], study["dermoscope"]).pvalue > 0.05
    True
    """
    remarks = Remarks(a, b)
    a, b = remarks.curves
    first, second = fitted(a, transform), fitted(b, transform)
    remarks.add(*first.remarks, *second.remarks)
    measure = f"{BY_MOMENTS.name(transform)} separation"
    parts = [Measured(fit.ranking, fit.separation(), math.inf) for fit in (first, second)]
    return Difference(
        **compare(parts, alternative, confidence, remarks, Recipe(inference, None)),
        **remarks.issue(f"Difference T in {measure} (Wieand et al.)", measure),
    )
