"""Which of two models' risks are the more accurate? The difference in Brier score."""

from ...inference.infer import within
from ...inference.normal import Gap, wald_interval, z_pvalue, z_score
from ...inference.results import Rows
from ...study.curve import Curve
from ...study.risks import AS_RISKS, Scale, scales_for
from ...study.supports import Feature, Restriction, supports
from ...support import formatting as fmt
from ...support.options import check_probability
from .calibration import with_risks

SAME_SUBJECTS = Restriction(
    frozenset({Feature.INDEPENDENT}),
    "Comparing risks does not carry over to {design}, whose case mix would decide it. Give paired "
    "curves, from one Study.",
)


class BrierComparison(Gap):
    """The difference between two Brier scores: the `Result` of `compare_brier`.

    Attributes
    ----------
    estimates : (float, float)
        The Brier scores of a and b. Lower is better.
    estimate : float
        The difference a − b, which is negative if a is the better.
    se : float
        Its standard error.
    ci : Interval
        Its confidence interval.
    statistic : float
        z = estimate/se.
    pvalue : float
        Two-sided.
    prevalence : float
        The sample's, or the one that was given.
    confidence : float
        The level of `ci`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.risk_models()  # Simulated.
    >>> rw.compare_brier(study["calibrated"], study["overfitted"]).ci.high < 0
    True
    """

    pvalue: float
    prevalence: float
    confidence: float

    def _rows(self) -> Rows:
        return [
            *((k, fmt.number(v, 4)) for k, v in zip(self.markers, self.estimates, strict=True)),
            (" − ".join(self.markers), fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            ("p (two-sided)", fmt.pvalue(self.pvalue)),
        ]


@supports(AS_RISKS, SAME_SUBJECTS)
def compare_brier(
    a: Curve,
    b: Curve,
    *,
    prevalence: float | None = None,
    scale: Scale | tuple[Scale, Scale] = "auto",
    confidence: float = 0.95,
) -> BrierComparison:
    """Test the difference a − b in Brier score, which judges both ranking and calibration.

    Parameters
    ----------
    a, b : Curve
        Two curves of one Study, whose scores are predicted risks.
    prevalence : float, optional
        The population's prevalence, which a case-control sample needs. By default the sample's.
    scale : str or pair of str, default "auto"
        What the scores are, as in `calibration`; for both curves, or for each.
    confidence : float, default 0.95
        The level of the interval.

    Returns
    -------
    BrierComparison
        The two scores in `estimates`, and their difference in `estimate`, with `se`, `ci` and
        `pvalue`. Lower is better.

    Notes
    -----
    The difference is the mean over subjects of (y − p_a)² − (y − p_b)². Its standard error is that
    of a mean, and the test is a paired z test [1]_.

    References
    ----------
    .. [1] Gerds TA, Kattan MW. Medical Risk Prediction Models: With Ties to Machine Learning.
       Chapman and Hall/CRC; 2021.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.risk_models()  # Simulated.
    >>> rw.compare_brier(study["calibrated"], study["overfitted"]).pvalue < 0.001
    True
    """
    confidence = check_probability(confidence, "confidence")
    SAME_SUBJECTS.check(a, b)
    remarks, population, risks = with_risks([a, b], scales_for(scale, 2), prevalence)
    first, second = (population.mean((population.design.positive - own) ** 2) for own in risks)
    estimate, se = first.value - second.value, population.se(first.influence - second.influence)
    z = z_score(estimate, se)
    return BrierComparison(
        estimates=(first.value, second.value),
        estimate=estimate,
        se=se,
        ci=within(wald_interval(estimate, se, confidence), -1, 1),
        statistic=z,
        pvalue=z_pvalue(z, "two-sided"),
        prevalence=population.prevalence,
        confidence=confidence,
        **remarks.issue("Difference in Brier score (lower is better)", "Brier score"),
    )
