"""Harrell's C: how often the subject with the earlier event has the higher score."""

import math
from typing import Any

import numpy as np

from ...inference.infer import within
from ...inference.normal import symbol_for, wald_interval, z_pvalue, z_score
from ...inference.results import Interval, Result, Rows, common_fields
from ...study.censoring import FEW_EVENTS, Cohort
from ...study.design import Counts
from ...study.follow_up import FollowUp
from ...study.supports import supports
from ...support import formatting as fmt
from ...support.arrays import Bools, Floats, Ints, running_total
from ...support.errors import DataError
from ...support.options import check_probability
from ...support.remark import Remark
from ..area import area_interval
from .over_time import chosen_markers


class Concordance(Result):
    """Harrell's C, or the difference between two: the `Result` of `concordance`.

    Attributes
    ----------
    estimates : tuple of float
        Each marker's C.
    intervals : tuple of Interval
        Their confidence intervals.
    estimate : float
        One marker's C, or for two the first less the second.
    se : float
        Its standard error.
    ci : Interval
        Its confidence interval.
    statistic : float
        z, against 0.5 for one marker and against 0 for a difference.
    pvalue : float
        Two-sided.
    confidence : float
        The level of the intervals.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> len(rw.concordance(rw.datasets.prognosis()).estimates)  # Simulated.
    2
    """

    estimates: tuple[float, ...]
    intervals: tuple[Interval, ...]
    estimate: float
    se: float
    ci: Interval
    statistic: float
    pvalue: float
    confidence: float
    _df: float

    def _row(self) -> dict[str, Any]:
        row = {
            k: v for k, v in super()._row().items() if not k.startswith(("estimates", "intervals"))
        }
        for side, value, (low, high) in zip("ab", self.estimates, self.intervals, strict=False):
            row |= {f"estimates_{side}": value, f"ci_{side}_low": low, f"ci_{side}_high": high}
        return row

    def _table(self) -> Rows:
        events, subjects = self.samples[0].n_positive, self.samples[0].n_subjects
        return [*self._rows(), ("Data", f"{subjects:,} subjects, {fmt.counted(events, 'event')}")]

    def _rows(self) -> Rows:
        each = zip(self.markers, self.estimates, self.intervals, strict=True)
        rows = [(name, fmt.estimate(value, limits, 4)) for name, value, limits in each]
        if rows[1:]:
            rows.append((" − ".join(self.markers), fmt.estimate(self.estimate, self.ci, 4)))
        return [
            *rows,
            ("Standard error", fmt.number(self.se, 4)),
            (symbol_for(self._df), fmt.number(self.statistic)),
            ("p (two-sided)", fmt.pvalue(self.pvalue)),
        ]


@supports()
def concordance(
    follow_up: FollowUp, *, markers: Any = None, confidence: float = 0.95
) -> Concordance:
    """Harrell's C of one marker, or a paired comparison of two.

    Parameters
    ----------
    follow_up : FollowUp
        The cohort.
    markers : name or list, optional
        One, or two to compare. It may be left out if the cohort has no more.
    confidence : float, default 0.95
        The level of the intervals.

    Returns
    -------
    Concordance
        Each C in `estimates`. `estimate`, `se`, `ci` and `pvalue` are about the one C, or about the
        difference between the two.

    See Also
    --------
    auc_over_time : Unlike C, it does not depend on how long the subjects are followed.

    Notes
    -----
    Two subjects can be compared if one is known to have had the event before the other. C is the
    share of such pairs in which that one has the higher score, with a tie counted as half [1]_. A
    subject who is censored at the time of an event counts as later, and one with a competing event
    as never having the event [2]_. The standard error is the infinitesimal jackknife's, as in R's
    survival. One C has its interval on the scale of ln((1 + C)/(1 − C)).

    References
    ----------
    .. [1] Harrell FE, Califf RM, Pryor DB, Lee KL, Rosati RA. Evaluating the yield of medical
       tests. JAMA 1982;247:2543-2546.
    .. [2] Wolbers M, Koller MT, Witteman JCM, Steyerberg EW. Prognostic models with competing
       risks: methods and application to coronary risk prediction. Epidemiology 2009;20:555-561.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> found = rw.concordance(rw.datasets.prognosis(), markers="acute")  # Simulated.
    >>> found.ci.low > 0.5
    True
    """
    chosen = chosen_markers(follow_up, markers)
    confidence = check_probability(confidence, "confidence")
    if len(chosen) > 2:
        raise DataError(f"Name one or two of {fmt.listing(chosen)} in markers=.")
    cohort, table, roles = follow_up._cohort, follow_up._usable, follow_up._roles
    signs = [1 if roles.directions[marker] == "higher" else -1 for marker in chosen]
    scores = [s * table.scores[k].values[cohort.rows] for s, k in zip(signs, chosen, strict=True)]
    is_scored = np.asarray(~np.isnan(scores).any(axis=0))
    values, influences = zip(*(_harrells_c(cohort, own, is_scored) for own in scores), strict=True)
    units = roles.units_of(cohort, table)

    def error(influence: Floats) -> float:
        deviations = units.deviations(cohort.origins, influence)
        # The infinitesimal jackknife has no factor n/(n − 1), but a survey's variance has.
        factor = 1 if units.is_survey else 1 - 1 / len(deviations)
        return math.sqrt(factor * deviations @ deviations)

    each = zip(values, map(error, influences), strict=True)
    intervals = tuple(
        area_interval(c, se, 1, "transformed", confidence, units.df) for c, se in each
    )
    estimate, se, ci, null = values[0], error(influences[0]), intervals[0], 0.5
    if len(chosen) == 2:
        estimate, se, null = values[0] - values[1], error(influences[0] - influences[1]), 0
        ci = within(wald_interval(estimate, se, confidence, units.df), -1, 1)
    z = z_score(estimate - null, se)
    events, size = int(cohort.has_event[is_scored].sum()), int(is_scored.sum())
    dropped = sum(gone.size for gone in table.out.left_out) + len(is_scored) - size
    counts = Counts(
        events, size - events, dropped, size, roles.classes.positive.said(roles.columns["truth"])
    )
    notes = [*table.out.notes, *(units.notes[1:] if units.is_survey else ()), *_remarks(events)]
    return Concordance(
        estimates=tuple(values),
        intervals=intervals,
        estimate=estimate,
        se=se,
        ci=ci,
        statistic=z,
        pvalue=z_pvalue(z, "two-sided", units.df),
        confidence=confidence,
        _df=units.df,
        _measure="Harrell's C",
        **common_fields("Harrell's C", tuple(map(str, chosen)), (counts,), notes),
    )


def _remarks(events: int) -> list[Remark]:
    said = "C depends on how long the subjects were followed, so compare it only within one cohort."
    doubt = f"With only {events} events, the intervals may be too narrow."
    return [
        Remark("length-of-follow-up", said),
        *[Remark("few-events", doubt, "warning")] * (events < FEW_EVENTS),
    ]


def _harrells_c(cohort: Cohort, scores: Floats, is_scored: Bools) -> tuple[float, Floats]:
    """Return C, and each subject's influence on it."""
    weights = cohort.sampling * is_scored
    events = weights * cohort.has_event
    # At one time the events come first, and are tied with each other.
    times = np.unique(np.where(cohort.has_competing, np.inf, cohort.times), return_inverse=True)[1]
    order = 2 * times + ~cohort.has_event
    levels = np.unique(np.nan_to_num(scores, posinf=np.inf, neginf=-np.inf), return_inverse=True)[1]

    # Each subject is in pairs as the earlier one, if it had the event, and as the later one.
    with_later, lead_on_later = _pairs(order.max() - order, levels, weights)
    with_earlier, lead_on_earlier = _pairs(order, levels, events)
    pairs = events * with_later + weights * with_earlier
    agreement = events * lead_on_later - weights * lead_on_earlier  # Concordant less discordant.
    if not pairs.sum() > 0:
        raise DataError("No two subjects can be compared: nobody was followed beyond an event.")
    somers_d = float(agreement.sum() / pairs.sum())
    return (somers_d + 1) / 2, (agreement - somers_d * pairs) / pairs.sum()


def _pairs(order: Ints, levels: Ints, weights: Floats) -> tuple[Floats, Floats]:
    """Return each subject's weight of those before it: of all, and of the lower less the higher."""
    everyone = running_total(np.bincount(order, weights))[order]
    lower, higher = (_lower_before(order, own, weights) for own in (levels, levels.max() - levels))
    return everyone, lower - higher


def _lower_before(order: Ints, levels: Ints, weights: Floats) -> Floats:
    """Return for each subject the weight of those with both a lower order and a lower level.

    Two levels differ first at some binary digit, where the lower has a 0. So for each digit in
    turn, the subjects who agree on the higher digits are put together, and a running total counts
    the 0s before each 1. That takes O(N log N).
    """
    places = np.lexsort((-levels, order))  # Within one order, none comes after a lower level.
    own, mass, found = levels[places], weights[places], np.zeros(len(places))
    for digit in reversed(range(int(levels.max()).bit_length())):
        is_one = (own >> digit) & 1 == 1
        zeros = running_total(mass * ~is_one)[:-1]
        begins_group = np.diff(own >> (digit + 1), prepend=-1) != 0
        found += is_one * (zeros - np.maximum.accumulate(zeros * begins_group))
        regrouped = np.concatenate([np.flatnonzero(~is_one), np.flatnonzero(is_one)])
        places, own, mass, found = (values[regrouped] for values in (places, own, mass, found))
    totals = np.empty(len(places))
    totals[places] = found
    return totals
