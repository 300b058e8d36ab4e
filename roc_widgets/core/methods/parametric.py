"""The fitted binormal curve, and the tests of its parameters."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..inference.chi_square import chi_square, chi_square_pvalue, hotelling_pvalue
from ..inference.facts import Estimand
from ..inference.infer import Answer, Inferred, Request, infer
from ..inference.normal import Alternative, Difference, compare
from ..inference.remarks import Remarks
from ..inference.results import Result, Rows
from ..inference.rules import Inference
from ..inference.small_sample.method import Measured, SmallSample
from ..inference.small_sample.students_t import degrees_of_freedom
from ..inference.steps import Step
from ..models.binormal import BY_MOMENTS, fitted
from ..models.estimate import covariance_matrix
from ..models.likelihood import fitted_to_order
from ..models.protocol import BINORMAL_MODEL, Transform
from ..models.table import smooth_model
from ..study.curve import Curve
from ..study.supports import supports
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen


class BinormalFit(Result):
    """The curve TPR = Φ(a + b Φ⁻¹(FPR)): the `Result` of `binormal_fit`.

    Attributes
    ----------
    a, b : float
        The intercept and the slope, on normal-deviate axes.
    power : float
        Box and Cox's λ: 1 without a transform, and 0 for "log".
    fpr, tpr : ndarray
        Points on the curve, to draw it.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> fit = rw.binormal_fit(a)
    >>> fit.fpr.shape == fit.tpr.shape
    True
    """

    a: float
    b: float
    power: float
    fpr: Floats
    tpr: Floats

    def sensitivity(self, fpr: ArrayLike) -> Floats:
        """The fitted sensitivity at any false positive rates.

        Parameters
        ----------
        fpr : array_like
            Rates from 0 to 1.

        Returns
        -------
        ndarray
            The sensitivities, in the same shape.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> a = rw.datasets.melanoma()["clinical"]
        >>> rw.binormal_fit(a).sensitivity([0.1, 0.2]).round(3).tolist()
        [0.683, 0.838]
        """
        return np.asarray(ndtr(self.a + self.b * ndtri(fpr)))

    def to_frame(self) -> pd.DataFrame:
        """The fitted curve as a table.

        Returns
        -------
        DataFrame
            A row for each point.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> a = rw.datasets.melanoma()["clinical"]
        >>> rw.binormal_fit(a).to_frame().columns.tolist()
        ['fpr', 'tpr']
        """
        return pd.DataFrame({"fpr": self.fpr, "tpr": self.tpr})

    def _rows(self) -> Rows:
        numbers = [("a", self.a), ("b", self.b), ("Box-Cox power", self.power)]
        return [("Curve", self.markers[0]), *((k, fmt.number(v, 4)) for k, v in numbers)]


@supports(BINORMAL_MODEL)
def binormal_fit(
    a: Curve, *, transform: Transform | None = None, method: str = "moments"
) -> BinormalFit:
    """The smooth curve of two normal distributions.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    transform : {"log", "box-cox"}, optional
        For "moments", first applied to the scores. "box-cox" takes the one power that makes the two
        classes most nearly normal. Both need positive scores.
    method : {"moments", "ml"}, default "moments"
        "moments" takes the classes' means and variances. "ml" fits by maximum likelihood to the
        order of the scores alone, and so suits ratings and skewed measurements.

    Returns
    -------
    BinormalFit
        The parameters `a` and `b`, and points to draw.

    Notes
    -----
    The curve is TPR = Φ(a + b Φ⁻¹(FPR)). By moments [1]_::

        a = (μ_pos − μ_neg)/σ_pos  and  b = σ_neg/σ_pos

    By maximum likelihood [2]_, the k-th cutoff has FPR = Φ(t_k) and TPR = Φ(a + b t_k), and a run
    of scores of one class is one category. That fit is refused if the curve's interior points
    cannot give it a slope.

    References
    ----------
    .. [1] NCSS documentation, chapter 547, on comparing two paired ROC curves.
    .. [2] Dorfman DD, Alf E. Maximum-likelihood estimation of parameters of signal-detection theory
       and determination of confidence intervals: rating-method data. Journal of Mathematical
       Psychology 1969;6:487-496. doi:10.1016/0022-2496(69)90019-4

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> fit = rw.binormal_fit(a)
    >>> round(fit.a, 3), round(fit.b, 3)
    (1.958, 1.155)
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
    """A comparison of two fitted curves: the `Result` of `binormal_test`.

    Attributes
    ----------
    parameters : ndarray
        A row for each curve, with its intercept and slope.
    estimate, se : ndarray
        The differences in intercept and in slope, and their standard errors.
    statistic : float
        Wald's χ².
    df : int
        Its degrees of freedom, as a rule 2.
    pvalue : float
        The p-value of both differences together.
    paired : bool
        Whether the curves come from one Study.
    inference : str
        "asymptotic" or "small-sample": the method behind `pvalue`.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        NaN at both ends, since this test has no interval.
    asymptotic_pvalue : float
        The p-value from χ², whichever recipe was used.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()  # Simulated.
    >>> a, b = study["narrow"], study["wide"]
    >>> rw.binormal_test(a, b).parameters.round(1).tolist()
    [[0.9, 1.0], [0.7, 0.4]]
    """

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


@supports(BINORMAL_MODEL)
def binormal_test(a: Curve, b: Curve, *, inference: Inference = "auto") -> BinormalTest:
    """Test that two smooth curves are equal, in both of their binormal parameters.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        As in `auc`. In a small sample the statistic is read as Hotelling's T².

    Returns
    -------
    BinormalTest
        `statistic`, `df` and `pvalue`, with each curve's `parameters`.

    Notes
    -----
    The fits are those of ``binormal_fit(method="ml")`` [1]_, so the two scales may be cut
    differently. With d the differences in intercept and slope, and Σ their covariance, Wald's
    statistic is χ² = dᵀ Σ⁻ d, on the rank of Σ.

    References
    ----------
    .. [1] Dorfman DD, Alf E. Maximum-likelihood estimation of parameters of signal-detection theory
       and determination of confidence intervals: rating-method data. Journal of Mathematical
       Psychology 1969;6:487-496. doi:10.1016/0022-2496(69)90019-4

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()  # Simulated.
    >>> a, b = study["narrow"], study["wide"]
    >>> result = rw.binormal_test(a, b)
    >>> result.df, result.pvalue < 0.05
    (2, True)
    """
    remarks, request = Remarks(a, b), Request(inference)
    a, b = remarks.curves
    first, second = fitted_to_order(a), fitted_to_order(b)
    remarks.add(*first.remarks, *second.remarks)
    estimates, contrast = [first.a, first.b, second.a, second.b], np.eye(2, 4) - np.eye(2, 4, 2)
    values, covariance = np.array([e.value for e in estimates]), covariance_matrix(estimates)
    statistic, df = chi_square(contrast, values, covariance)
    gaps = first.a - second.a, first.b - second.b
    error_df = min(map(degrees_of_freedom, gaps))
    se = math.nan if math.isnan(statistic) else math.inf
    facts = remarks.facts(Estimand.BINORMAL, se=se, error_df=error_df if df else math.inf)

    def small_sample(_: SmallSample) -> Answer:
        return Answer(pvalue=hotelling_pvalue(statistic, df, error_df), steps=(Step.HOTELLING,))

    published = Answer(pvalue=chi_square_pvalue(statistic, df))
    answer, inferred = infer(request, facts, remarks, published, "Wald", small_sample)
    return BinormalTest(
        parameters=frozen(values.reshape(2, 2)),
        estimate=frozen(contrast @ values),
        se=frozen(np.array([gap.se for gap in gaps])),
        statistic=statistic,
        df=df,
        pvalue=answer.pvalue,
        paired=remarks.paired,
        **inferred,
        **remarks.issue(
            "Equality of two maximum-likelihood binormal curves", "binormal parameters"
        ),
    )


@supports(BINORMAL_MODEL)
def wieand_parametric_test(
    a: Curve,
    b: Curve,
    *,
    transform: Transform | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    inference: Inference = "auto",
) -> Difference:
    """Compare two markers by how far they separate the classes, assuming normal scores.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    transform : {"log", "box-cox"}, optional
        First applied to the scores, as in `binormal_fit`.
    alternative : {"two-sided", "greater", "less"}, default "two-sided"
        "greater" is that a − b is above 0. The interval is two-sided in any case.
    confidence : float, default 0.95
        The level of the interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.

    Returns
    -------
    Difference
        Each marker's δ in `estimates`, and T in `estimate`, with `se`, `ci` and `pvalue`.

    Notes
    -----
    T is a's δ less b's, with the variance (3.1) of Wieand et al. [1]_, where::

        δ = (μ_pos − μ_neg)/sqrt(σ²_pos + σ²_neg)

    The whole binormal area is Φ(δ), so T is 0 just when those areas are equal.

    References
    ----------
    .. [1] Wieand S, Gail MH, James BR, James KL. A family of nonparametric statistics for comparing
       diagnostic markers with paired or unpaired data. Biometrika 1989;76:585-592.
       doi:10.1093/biomet/76.3.585

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.wieand_parametric_test(a, b)
    >>> round(result.estimate, 3), round(result.pvalue, 2)
    (-0.042, 0.82)
    """
    remarks = Remarks(a, b)
    a, b = remarks.curves
    first, second = fitted(a, transform), fitted(b, transform)
    remarks.add(*first.remarks, *second.remarks)
    measure = f"{BY_MOMENTS.name(transform)} separation"
    parts = [Measured(fit.ranking, fit.separation(), math.inf) for fit in (first, second)]
    facts, request = remarks.facts(Estimand.BINORMAL), Request(inference)
    return Difference(
        **compare(parts, facts, alternative, confidence, remarks, request, "Wieand et al."),
        **remarks.issue(f"Difference T in {measure} (Wieand et al.)", measure),
    )
