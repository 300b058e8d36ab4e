"""A rule-out cutoff and a rule-in cutoff, with the grey zone between them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...inference.infer import warn_of_unequal_clusters
from ...inference.normal import critical_value
from ...inference.remarks import Remarks
from ...inference.results import Rows, TableResult
from ...study.curve import Curve, design_of, ranking_of
from ...study.strata import AT_A_CUTOFF, at_cutoffs
from ...study.supports import supports
from ...study.two_by_two import FEW_IN_CELL
from ...support import formatting as fmt
from ...support.errors import DataError
from ...support.options import as_list, check_probability
from .lists import locate, means_data, with_limits
from .rounding import rounded_cutoff
from .table import Goal
from .zone_rates import Zone

RULE_OUT, GREY, RULE_IN = ZONES = ("rule out", "grey", "rule in")
_ESTIMATES = ("share", "likelihood_ratio", "probability")


class CutoffZones(TableResult):
    """The rule-out, grey and rule-in zones: the `TableResult` of `cutoff_zones`.

    Attributes
    ----------
    cutoffs : tuple
        The low cutoff and the high one, in the marker's units.
    rules : (str, str, str)
        Which scores fall in each zone, in the order of the rows.
    prevalence : float
        The prevalence behind the shares and probabilities.
    confidence : float
        The level of each interval.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> rw.cutoff_zones(a, cutoffs=(-2, 0.5)).rules
    ('< -2', '≥ -2 and < 0.5', '≥ 0.5')
    """

    cutoffs: tuple[Any, Any]
    rules: tuple[str, str, str]
    prevalence: float
    confidence: float
    _short_rules: tuple[str, str, str]  # With the cutoffs rounded for print.
    _points: tuple[int, int]  # Of the curve, at the rule-out cutoff and at the rule-in cutoff.

    def _rows(self) -> Rows:
        return [("Curve", self.markers[0]), ("Intervals", f"{fmt.percent(self.confidence)} CI")]

    def _shown(self) -> pd.DataFrame:
        """Return each zone's scores and counts, and each estimate with its interval in one cell."""
        shown = self._frame[["zone", "n_positive", "n_negative"]].copy()
        shown.insert(1, "scores", self._short_rules)
        for name in _ESTIMATES:
            cells = self._frame[[name, f"{name}_low", f"{name}_high"]].to_numpy()
            decimals = 2 if name == "likelihood_ratio" else 3
            shown[name] = [fmt.estimate(value, (low, high), decimals) for value, low, high in cells]
        return shown


class Boundary(NamedTuple):
    """A cutoff in the user's units, and the point of the curve that it gives."""

    cutoff: Any
    point: int


@supports(AT_A_CUTOFF)
def cutoff_zones(
    a: Curve,
    *,
    cutoffs: tuple[Any, Any] | None = None,
    sensitivity: float | None = None,
    specificity: float | None = None,
    prevalence: float | None = None,
    confidence: float = 0.95,
) -> CutoffZones:
    """The share of subjects and the likelihood ratio in the rule-out, grey and rule-in zones.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    cutoffs : (low, high), optional
        Two numbers or grades. A score under `low` rules the condition out, and one of at least
        `high` rules it in. Where lower scores are positive, a score over `high` rules it out, and
        one of at most `low` rules it in.
    sensitivity : float, optional
        Instead of `cutoffs`: the rule-out cutoff is the best one with at least this sensitivity.
    specificity : float, optional
        With `sensitivity`: the rule-in cutoff is the best one with at least this specificity.
    prevalence : float, optional
        The population's, for the shares and probabilities. By default they use the sample's, which
        is right only for a random sample of that population.
    confidence : float, default 0.95
        The level of each interval.

    Returns
    -------
    CutoffZones
        ``to_frame()`` has the rows "rule out", "grey" and "rule in", with the columns ``zone
        n_positive n_negative``; then ``share likelihood_ratio probability``, each also with
        ``_low`` and ``_high``. ``probability`` is that of the condition, for a subject in the zone.

    See Also
    --------
    cutoff_table : The rates at each of the two cutoffs.

    Notes
    -----
    A zone's likelihood ratio is its share of the subjects with the condition over its share of
    those without. So the rule-out zone has the LR− of its cutoff, and the rule-in zone the LR+ of
    its own. Its interval is by the log method [1]_, as in `cutoff_table`. Where a zone lacks a
    class, the log method has no interval, and Koopman's score interval is given [2]_.

    Shares and probabilities have Wilson intervals. At a known prevalence, a probability and its
    limits follow from the likelihood ratio's by Bayes' theorem, and a share's limits are recovered
    from each class's Wilson limits [3]_.

    If one cutoff has both the required sensitivity and the required specificity, the grey zone is
    empty. The intervals do not allow for cutoffs that were chosen on the same data.

    References
    ----------
    .. [1] Simel DL, Samsa GP, Matchar DB. Likelihood ratios with confidence: sample size estimation
       for diagnostic test studies. Journal of Clinical Epidemiology 1991;44:763-770.
       doi:10.1016/0895-4356(91)90128-V
    .. [2] Koopman PAR. Confidence intervals for the ratio of two binomial proportions. Biometrics
       1984;40:513-517.
    .. [3] Zou GY, Huang W, Zhang X. A note on confidence interval estimation for a linear function
       of binomial proportions. Computational Statistics & Data Analysis 2009;53:1080-1085.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> zones = rw.cutoff_zones(a, cutoffs=(-2, 0.5)).to_frame()
    >>> zones[["zone", "n_positive", "n_negative", "share", "likelihood_ratio"]].round(2)
           zone  n_positive  n_negative  share  likelihood_ratio
    0  rule out           1          30   0.43              0.08
    1      grey          10          18   0.39              1.35
    2   rule in          10           3   0.18              8.10
    """
    a = at_cutoffs(a)
    remarks, ranking = Remarks(a), ranking_of(a)
    confidence = check_probability(confidence, "confidence")
    if prevalence is not None:
        prevalence = check_probability(prevalence, "The prevalence", 0.1)

    if cutoffs is not None and sensitivity is None and specificity is None:
        rule_out, rule_in = _given_boundaries(a, cutoffs, remarks)
    elif cutoffs is None and sensitivity is not None and specificity is not None:
        rule_out, rule_in = _boundaries_for_rates(a, sensitivity, specificity, remarks)
    else:
        raise DataError("Give either cutoffs=(low, high), or both sensitivity= and specificity=.")

    # The levels run from the most positive score, and a point is how many of them test positive.
    z = critical_value(confidence)
    zones = {
        RULE_OUT: Zone(ranking, rule_out.point, len(ranking.values), z),
        GREY: Zone(ranking, rule_in.point, rule_out.point, z),
        RULE_IN: Zone(ranking, 0, rule_in.point, z),
    }
    table = pd.DataFrame([_row(name, zone, prevalence) for name, zone in zones.items()])
    if ranking.design.has_sampling_weights:
        remarks.note("weighted-cells", "The cells are weighted, and add up to the number of rows.")
        table[["n_positive", "n_negative"]] *= ranking.design.with_the_censored
    else:
        table = table.astype({"n_positive": np.int64, "n_negative": np.int64})
    if rule_out == rule_in:  # Then no population has anyone between the cutoffs.
        table.loc[ZONES.index(GREY), "share_high"] = 0.0
    _remark_on_zones(a, zones, prevalence, remarks)

    low, high = (rule_out, rule_in) if a.direction == "higher" else (rule_in, rule_out)
    return CutoffZones(
        _frame=table,
        _short_rules=zone_rules(a, *(rounded_cutoff(a, end.cutoff) for end in (low, high))),
        _points=(rule_out.point, rule_in.point),
        cutoffs=(low.cutoff, high.cutoff),
        rules=zone_rules(a, low.cutoff, high.cutoff),
        prevalence=float(ranking.design.prevalence if prevalence is None else prevalence),
        confidence=confidence,
        **remarks.issue("Rule-out, grey and rule-in zones"),
    )


def zone_rules(
    curve: Curve, low: Any, high: Any, write: Callable[[Any], str] = fmt.exact
) -> tuple[str, str, str]:
    """Return which scores fall in the rule-out, the grey and the rule-in zone."""
    is_higher = curve.direction == "higher"
    rule_out, rule_in = (low, high) if is_higher else (high, low)
    not_ruled_out, ruled_out = _sides_of(curve, rule_out, write)
    ruled_in, not_ruled_in = _sides_of(curve, rule_in, write)
    ends = [not_ruled_out, not_ruled_in] if is_higher else [not_ruled_in, not_ruled_out]
    if low == high or "none" in ends:
        return ruled_out, "none", ruled_in
    return ruled_out, " and ".join(end for end in ends if end != "all") or "all", ruled_in


def _sides_of(curve: Curve, cutoff: Any, write: Callable[[Any], str]) -> tuple[str, str]:
    """Return which scores test positive at a cutoff, and which test negative."""
    if pd.isna(cutoff) or cutoff == curve.thresholds[0]:
        return "none", "all"
    is_higher = curve.direction == "higher"
    if isinstance(cutoff, str) and not ranking_of(curve).scores.graded:  # A limit, such as ">9".
        is_most_positive = cutoff.startswith((">", "≥")) == is_higher
        return (cutoff, f"not {cutoff}") if is_most_positive else ("all", "none")
    positive, negative = ("≥", "<") if is_higher else ("≤", ">")
    return f"{positive} {write(cutoff)}", f"{negative} {write(cutoff)}"


def _given_boundaries(curve: Curve, cutoffs: Any, remarks: Remarks) -> tuple[Boundary, Boundary]:
    """Return the rule-out boundary and the rule-in boundary for (low, high)."""
    pair = [] if means_data(cutoffs) else as_list(cutoffs, "cutoffs")
    if len(pair) != 2:
        raise DataError(f"Give two cutoffs, as (low, high), not {fmt.quoted(cutoffs)}.")
    given, points = locate(curve, pair, remarks)
    low, high = map(Boundary, with_limits(curve, given).tolist(), points.tolist())
    rule_out, rule_in = (low, high) if curve.direction == "higher" else (high, low)
    is_graded = ranking_of(curve).scores.graded
    if rule_in.point > rule_out.point if is_graded else given[0] > given[1]:
        raise DataError(
            f"The cutoffs {fmt.quoted(low.cutoff)} and {fmt.quoted(high.cutoff)} are reversed. Put "
            "the lower one first."
        )
    return rule_out, rule_in


def _boundaries_for_rates(
    curve: Curve, sensitivity: float, specificity: float, remarks: Remarks
) -> tuple[Boundary, Boundary]:
    """Return the best rule-out and rule-in boundaries that have these rates in the sample."""
    for_sensitivity = Goal.of(curve, None, sensitivity, None, None, None, None)
    for_specificity = Goal.of(curve, None, None, specificity, None, None, None)
    rule_out = int(for_sensitivity.best_points(curve)[0])
    rule_in = int(for_specificity.best_points(curve)[0])
    if rule_in >= rule_out:  # Every cutoff between the two has both rates.
        youden = (curve.tpr - curve.fpr)[rule_out : rule_in + 1]
        rule_out = rule_in = rule_out + int(np.argmax(youden))
        remarks.note(
            "no-grey-zone",
            "One cutoff has both the required sensitivity and the required specificity, so there "
            "is no grey zone. Of such cutoffs, it has the highest Youden index.",
        )
    remarks.warn(
        "chosen-cutoff",
        "The cutoffs were chosen on these data, so the zones look better than they will in new "
        "subjects. The intervals do not allow for the choice.",
    )
    cutoffs = with_limits(curve, curve.thresholds[[rule_out, rule_in]]).tolist()
    return Boundary(cutoffs[0], rule_out), Boundary(cutoffs[1], rule_in)


def _row(name: str, zone: Zone, prevalence: float | None) -> dict[str, Any]:
    row: dict[str, Any] = {
        "zone": name,
        "n_positive": zone.n_positive,
        "n_negative": zone.n_negative,
    }
    estimates = zone.share(prevalence), zone.likelihood_ratio(), zone.probability(prevalence)
    for column, (value, low, high) in zip(_ESTIMATES, estimates, strict=True):
        row |= {column: value, f"{column}_low": low, f"{column}_high": high}
    return row


def _remark_on_zones(
    curve: Curve, zones: dict[str, Zone], prevalence: float | None, remarks: Remarks
) -> None:
    for name in (RULE_OUT, RULE_IN):
        if zones[name].is_empty:
            remarks.warn(
                "empty-zone",
                f"No score of {curve.label} falls in the {name.replace(' ', '-')} zone, so it has "
                "no likelihood ratio or probability.",
            )
    sparse = [
        name.replace(" ", "-")
        for name, zone in zones.items()
        if not zone.is_empty and zone.fewest < FEW_IN_CELL
    ]
    if sparse:
        *others, last = sparse
        names = f"{', '.join(others)} and {last} zones" if others else f"{last} zone"
        remarks.warn(
            "small-cell",
            f"A class has fewer than {FEW_IN_CELL} subjects inside or outside the {names} of "
            f"{curve.label}, so the intervals there may be a little too narrow.",
        )
    warn_of_unequal_clusters(remarks)
    if prevalence is None:
        remarks.note(
            "sample-prevalence",
            "The shares and probabilities use the sample's prevalence of "
            f"{design_of(curve).prevalence:.3g}. Unless it is a random sample, give the "
            "population's.",
        )
