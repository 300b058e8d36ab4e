"""The readers' mean under one modality, with its interval for new readers and new cases."""

import math
from typing import Any

import numpy as np
from scipy.special import stdtrit

from ..inference.facts import Estimand
from ..inference.infer import warn_if_met
from ..inference.remarks import Remarks
from ..inference.results import Interval, Result, Rows
from ..models.table import FITTED_MODEL, FOR_SCALES, Model
from ..study.curve import Curve
from ..study.supports import supports
from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_probability
from .area import WHOLE, AreaKind
from .reader_test import ABOUT_THE_CASES, UNADJUSTED, Figure, Measure, summed_over_readers
from .readers import NEEDS_READERS

# Within this many standard errors of the largest possible value, a symmetric interval is too short.
_NEAR_THE_END = 3


class ReaderMean(Result):
    """The mean of the readers' AUCs or rates: the `Result` of `reader_mean`.

    Attributes
    ----------
    estimate : float
        The mean.
    se : float
        Its standard error, for new readers and new cases.
    ci : Interval
        Its confidence interval, from Student's t, cut to the values that are possible.
    df : float
        Hillis's degrees of freedom.
    n_readers : int
        The number of readers.
    fpr : (float, float)
        The range of the areas.
    model : str
        How a curve was estimated.
    measure : str
        "area", "sensitivity" or "specificity".
    confidence : float
        The level of `ci`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.reader_mean(rw.datasets.readers()["assisted"]).n_readers  # Simulated.
    5
    """

    estimate: float
    se: float
    ci: Interval
    df: float
    n_readers: int
    fpr: tuple[float, float]
    model: Model
    measure: Measure
    confidence: float

    def _rows(self) -> Rows:
        return [
            (f"{self.markers[0]}, mean", fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("Degrees of freedom", fmt.number(self.df, 1)),
        ]


@supports(UNADJUSTED, NEEDS_READERS, FITTED_MODEL.when("model", FOR_SCALES))
def reader_mean(
    a: Curve,
    *,
    fpr: tuple[float, float] = WHOLE,
    model: Model = "empirical",
    measure: Measure = "area",
    cutoff: Any = None,
    confidence: float = 0.95,
) -> ReaderMean:
    """The mean of the readers' AUCs under one modality, for readers in general.

    Parameters
    ----------
    a : Curve
        A curve of a reader study with two or more readers.
    fpr : (float, float), default (0, 1)
        The range of false positive rates, for a partial AUC.
    model : {"empirical", "binormal-ml"}, default "empirical"
        How each reader's curve is estimated.
    measure : {"area", "sensitivity", "specificity"}, default "area"
        What is averaged. A rate needs `cutoff`, unless the ratings are yes or no.
    cutoff : number or label, optional
        The least rating that counts as positive.
    confidence : float, default 0.95
        The level of the interval.

    Returns
    -------
    ReaderMean
        The mean and its interval.

    See Also
    --------
    reader_test : The difference between two modalities' means.

    Notes
    -----
    This is the Obuchowski-Rockette interval for a single modality, from that modality's data
    alone [1]_. With r readers, the variance of the mean is MS(R) / r + max(Cov2, 0), where MS(R) is
    the variance between the readers' values and Cov2 their mean covariance over cases.

    References
    ----------
    .. [1] Hillis SL. A comparison of denominator degrees of freedom methods for multiple observer
       ROC analysis. Statistics in Medicine 2007;26:596-619.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> round(rw.reader_mean(rw.datasets.readers()["assisted"]).estimate, 3)  # Simulated.
    0.883
    """
    confidence = check_probability(confidence, "confidence")
    figure, remarks = Figure(AreaKind(fpr, model), measure, cutoff), Remarks(a)
    UNADJUSTED.check(a)
    NEEDS_READERS.check(a)
    readers = list(a.readers)
    if (r := len(readers)) < 2:
        raise DataError("A mean for readers in general needs two or more readers.")
    each = figure.of(a, 0, readers, remarks)
    values = np.array([own.value for own in each])
    between_readers = float(values.var(ddof=1)) / r if np.ptp(values) > 1e-15 else 0.0
    # The variance of the readers' sum is their variances plus every pair's covariance.
    covariances = summed_over_readers(a, readers, each).se ** 2 - sum(own.se**2 for own in each)
    cov2 = covariances / (r * (r - 1))
    variance = between_readers + (cov2 if cov2 > 0 else 0.0)
    df = (r - 1) * (variance / between_readers) ** 2 if between_readers else math.inf
    mean, se, largest = float(values.mean()), math.sqrt(variance), figure.kind.width
    half_width = float(stdtrit(df, (1 + confidence) / 2)) * se if se else math.nan
    warn_if_met(ABOUT_THE_CASES, remarks.facts(Estimand.OTHER, se=se), remarks)
    if se and largest - mean < _NEAR_THE_END * se:
        remarks.warn(
            "mean-near-the-end",
            f"The readers' mean for {a.label} is close to the largest possible value, where its "
            "symmetric interval may not reach low enough.",
        )
    low, high = np.clip([mean - half_width, mean + half_width], 0, largest).tolist()
    name = figure.kind.name if measure == "area" else measure
    return ReaderMean(
        estimate=mean,
        se=se,
        ci=Interval(low, high),
        df=df,
        n_readers=r,
        fpr=figure.kind.fpr,
        model=model,
        measure=measure,
        confidence=confidence,
        **remarks.issue(f"Mean {name}, for readers in general (Obuchowski-Rockette)", name),
    )
