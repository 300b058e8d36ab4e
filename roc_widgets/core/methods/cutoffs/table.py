"""The rates at each cutoff, and the best cutoffs (NCSS chapter 547)."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...inference.infer import warn_of_unequal_clusters
from ...inference.normal import critical_value
from ...inference.remarks import Remarks
from ...inference.results import Rows, TableResult
from ...study.curve import Curve, ranking_of
from ...study.strata import AT_A_CUTOFF, at_cutoffs
from ...study.supports import supports
from ...study.two_by_two import FEW_IN_CELL, FN, FP, TN, TP, Limits, TwoByTwo, ratio
from ...support import formatting as fmt
from ...support.arrays import Floats, Ints
from ...support.errors import DataError
from ...support.options import check_choice, check_number, check_probability
from .lists import locate, read_numbers, with_limits
from .wide_table import WideTable

Criterion = Literal["youden", "corner", "cost"]

MAX_COST_RATIOS = 20

_GOALS = {"youden": "Youden index", "corner": "distance to the corner", "cost": "cost index"}
_POSITIVES, _NEGATIVES = (TP, FN), (FP, TN)


@supports(AT_A_CUTOFF)
def cutoff_table(
    a: Curve,
    *,
    cutoffs: Any = "Data",
    prevalence: float | None = None,
    cost_ratio: Any = None,
    costs: Mapping[str, float] | None = None,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """The 2 × 2 table and its rates at each cutoff.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    cutoffs : str, number or list, default "Data"
        "Data" for every observed score; numbers or grades; or text such as "1 2 3", "1 TO 10 BY 3"
        or "1:10(3)".
    prevalence : float, optional
        The population's, for the predictive values and the cost index. By default they use the
        sample's, which is right only for a random sample of that population.
    cost_ratio : float or list of float, optional
        (C(FP) − C(TN))/(C(FN) − C(TP)), for the column ``cost_index``. A list of ratios gives the
        columns ``cost_index_0.5`` and so on.
    costs : dict, optional
        Instead, the four costs, under the keys "fp", "tn", "fn" and "tp".
    confidence : float, default 0.95
        The level of the intervals.

    Returns
    -------
    DataFrame
        A row for each cutoff, with the columns ``cutoff rule tp fp fn tn``; then ``sensitivity
        specificity ppv npv lr_positive lr_negative odds_ratio``, each also with ``_low`` and
        ``_high``; and ``youden fnr fpr false_discovery_rate false_omission_rate prevalence accuracy
        error_rate sensitivity_plus_specificity corner_distance``. ``attrs["notes"]`` has the
        remarks, and ``attrs["warnings"]`` those that cast doubt.

    Notes
    -----
    A subject is called positive if score ≥ cutoff, or ≤ where lower scores are positive. With the
    cost ratio r and the prevalence π, the cost index [1]_ is::

        sensitivity − r (1 − π)/π × FPR

    Proportions have Wilson intervals, and ratios the log method. At a known prevalence, predictive
    values take the logit method; accuracy stays the sample's. A ratio has no interval if it rests
    on an empty cell.

    References
    ----------
    .. [1] NCSS documentation, chapter 547, on comparing two paired ROC curves.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.testicular()["test_x"]
    >>> table = rw.cutoff_table(a, cutoffs="5 TO 15 BY 5")
    >>> table[["cutoff", "tp", "fp", "sensitivity", "specificity"]].round(2)
       cutoff  tp  fp  sensitivity  specificity
    0     5.0  21  12         0.70          0.7
    1    10.0   9   0         0.30          1.0
    2    15.0   7   0         0.23          1.0
    """
    a = at_cutoffs(a)
    remarks = Remarks(a)
    ratios = cost_ratios(cost_ratio, costs)
    located = locate(a, cutoffs, remarks)
    table = WideTable.of(rates(a, *located, prevalence, ratios, confidence, remarks))
    common = remarks.issue("")
    table.attrs.update(marker=a.label, notes=common["notes"], warnings=common["warnings"])
    return table


def cost_ratios(cost_ratio: Any, costs: Mapping[str, float] | None) -> Floats:
    """Return the cost ratios that were given, or the one that the four `costs` imply."""
    if costs is not None:
        if cost_ratio is not None:
            raise DataError("Give either cost_ratio= or costs=, not both.")
        if not isinstance(costs, Mapping) or set(costs) != {"fp", "tn", "fn", "tp"}:
            raise DataError('costs must be a dict with the keys "fp", "tn", "fn" and "tp".')
        fp, tn, fn, tp = (check_number(costs[k], "Each cost") for k in ("fp", "tn", "fn", "tp"))
        if fn <= tp or fp < tn:
            raise DataError(
                "A false negative must cost more than a true positive, and a false positive no "
                "less than a true negative."
            )
        cost_ratio = (fp - tn) / (fn - tp)
    if cost_ratio is None:
        return np.empty(0)
    ratios = read_numbers(cost_ratio, "cost ratios")
    if len(ratios) > MAX_COST_RATIOS or not np.all(np.isfinite(ratios) & (ratios >= 0)):
        raise DataError(f"Give up to {MAX_COST_RATIOS} cost ratios, each finite and 0 or more.")
    return ratios


def _prevalence(curve: Curve, known: float | None) -> float:
    """Return the prevalence that was given, checked, or else the sample's."""
    if known is None:
        return ranking_of(curve).design.prevalence
    return check_probability(known, "The prevalence", 0.1)


def _cost_index(tpr: Floats, fpr: Floats, cost_ratio: float, prevalence: float) -> Floats:
    """Return NCSS's cost index, which is highest where the expected cost is lowest."""
    return tpr - cost_ratio * (1 - prevalence) / prevalence * fpr


def _remark_on_cells(curve: Curve, cells: TwoByTwo, remarks: Remarks) -> None:
    """Remark on the cutoffs at which a cell of the 2 × 2 table is small."""
    few = cells.fewest < FEW_IN_CELL
    if few.any():
        where = "At this cutoff" if len(few) == 1 else f"At {fmt.counted(few.sum(), 'cutoff')}"
        # The table of every cutoff ends in such rows, whatever the data.
        expected = len(few) == len(curve.fpr) - 1 and not few.all()
        (remarks.note if expected else remarks.warn)(
            "small-cell",
            f"{where} of {curve.label}, a cell of the 2 × 2 table holds fewer than {FEW_IN_CELL}, "
            "so the intervals may be a little too narrow. For the sensitivity and specificity, "
            "an exact rectangle is safe.",
        )


def _remark_on_last_digits(curve: Curve, points: Ints, remarks: Remarks) -> None:
    """Warn of a cutoff that divides probabilities which are the same but for their last digit."""
    ranking = ranking_of(curve)
    if not ranking.scores.probability:
        return
    inside = points[(points > 0) & (points < len(ranking.values))]
    last_called, first_not_called = ranking.values[inside - 1], ranking.values[inside]
    if np.any(np.nextafter(last_called, first_not_called) == first_not_called):
        remarks.warn(
            "rounded-cutoff",
            f"A cutoff of {curve.label} divides probabilities that round alike, so the model's own "
            "probabilities may not give these rates. For a cutoff there, use its decision function "
            "or log odds as the score.",
        )


def rates(
    curve: Curve,
    cutoffs: Any,
    points: Ints,
    prevalence: float | None,
    ratios: Floats,
    confidence: float,
    remarks: Remarks,
) -> pd.DataFrame:
    """Return the rows of `cutoff_table` for some points of the curve."""
    z = critical_value(check_probability(confidence, "confidence"))
    share = _prevalence(curve, prevalence)
    cells = TwoByTwo(ranking_of(curve), points)
    tp, fp, fn, tn = cells.counts
    m, n = tn + fp, tp + fn
    counts = {"tp": tp, "fp": fp, "fn": fn, "tn": tn}
    if (design := ranking_of(curve).design).has_sampling_weights:
        remarks.note("weighted-cells", "The cells are weighted, and add up to the number of rows.")
        counts = {name: design.with_the_censored * cell for name, cell in counts.items()}
    else:
        counts = {name: cell.astype(np.int64) for name, cell in counts.items()}  # type: ignore[misc]
    _remark_on_cells(curve, cells, remarks)
    if len(points) != len(curve.fpr) - 1:  # The table of every cutoff singles none out.
        _remark_on_last_digits(curve, points, remarks)
    warn_of_unequal_clusters(remarks)
    sensitivity, specificity, fnr, fpr = tp / n, tn / m, fn / n, fp / m
    limits: dict[str, Limits] = {
        "sensitivity": cells.wilson(TP, FN, z),
        "specificity": cells.wilson(TN, FP, z),
    }
    lr_positive, by_positive = cells.log_ratio([[TP], _NEGATIVES], [[FP], _POSITIVES], z)
    lr_negative, by_negative = cells.log_ratio([[FN], _NEGATIVES], [[TN], _POSITIVES], z)
    odds_ratio, by_odds = cells.log_ratio([[TP], [TN]], [[FP], [FN]], z)
    if prevalence is None:
        costs = " and costs" if len(ratios) else ""
        remarks.note(
            "sample-prevalence",
            f"The predictive values{costs} use the sample's prevalence "
            f"of {share:.3g}. Unless it is a random sample, give the population's.",
        )
        ppv, npv = ratio(tp, tp + fp), ratio(tn, tn + fn)
        limits |= {"ppv": cells.wilson(TP, FP, z), "npv": cells.wilson(TN, FN, z)}
    else:  # The logit of a predictive value is a log likelihood ratio plus a constant.
        odds = share / (1 - share)
        ppv, npv = ratio(odds * sensitivity, odds * sensitivity + fpr), 1 / (1 + odds * lr_negative)
        limits["ppv"] = 1 - 1 / (1 + odds * by_positive[0]), 1 - 1 / (1 + odds * by_positive[1])
        limits["npv"] = 1 / (1 + odds * by_negative[1]), 1 / (1 + odds * by_negative[0])
        if np.isnan(by_positive[0]).any() or np.isnan(by_negative[0]).any():
            remarks.note(
                "empty-cell",
                "A predictive value has no interval where its cell of the table is empty.",
            )
    limits |= {"lr_positive": by_positive, "lr_negative": by_negative, "odds_ratio": by_odds}
    rule = ">=" if curve.direction == "higher" else "<="
    columns: dict[str, Any] = {
        "cutoff": with_limits(curve, cutoffs),
        **counts,
        "sensitivity": sensitivity,
        "specificity": specificity,
        "ppv": ppv,
        "npv": npv,
        "youden": sensitivity - fpr,
        "fnr": fnr,
        "fpr": fpr,
        "false_discovery_rate": 1 - ppv,
        "false_omission_rate": 1 - npv,
        "prevalence": np.full(len(points), share),
        "accuracy": (tp + tn) / (m + n),
        "error_rate": (fp + fn) / (m + n),
        "sensitivity_plus_specificity": sensitivity + specificity,
        "corner_distance": np.hypot(fnr, fpr),
        "lr_positive": lr_positive,
        "lr_negative": lr_negative,
        "odds_ratio": odds_ratio,
    }
    for value in ratios:
        name = "cost_index" if len(ratios) == 1 else f"cost_index_{fmt.exact(value)}"
        columns[name] = _cost_index(sensitivity, fpr, value, share)
    for name, (low, high) in limits.items():
        columns |= {f"{name}_low": low, f"{name}_high": high}
    columns["rule"] = pd.Categorical.from_codes(np.zeros(len(points), np.int8), pd.Index([rule]))
    return pd.DataFrame(columns, copy=False)


class BestCutoffs(TableResult):
    """Every cutoff that is best: the `TableResult` of `best_cutoffs`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.testicular()["test_x"]
    >>> rw.best_cutoffs(a).to_frame()[["cutoff", "sensitivity", "specificity"]].round(2)
       cutoff  sensitivity  specificity
    0     5.6         0.63         0.88
    """

    @property
    def cutoffs(self) -> tuple[Any, ...]:
        """The cutoffs; more than one if they are equally good."""
        return tuple(self._frame["cutoff"].tolist())

    def _rows(self) -> Rows:
        return [("Curve", self.markers[0])]

    def _shown(self) -> pd.DataFrame:
        return self._frame[["rule", "cutoff", "sensitivity", "specificity", "ppv", "npv", "youden"]]


@supports(AT_A_CUTOFF)
def best_cutoffs(
    a: Curve,
    *,
    by: Criterion | None = None,
    sensitivity: float | None = None,
    specificity: float | None = None,
    prevalence: float | None = None,
    cost_ratio: float | None = None,
    costs: Mapping[str, float] | None = None,
    confidence: float = 0.95,
) -> BestCutoffs:
    """The best cutoffs in this sample, with all ties.

    Parameters
    ----------
    a : Curve
        The curve, such as ``study["marker"]``.
    by : {"youden", "corner", "cost"}, optional
        The criterion. By default "cost" if costs are given, and otherwise "youden".
    sensitivity : float, optional
        Instead of `by`: require at least this sensitivity, and take the best specificity.
    specificity : float, optional
        Instead of either: require at least this specificity, and take the best sensitivity.
    prevalence : float, optional
        The population's, for the cost index and the predictive values; by default the sample's.
    cost_ratio : float, optional
        (C(FP) − C(TN))/(C(FN) − C(TP)).
    costs : dict, optional
        Instead, the four costs, as in `cutoff_table`.
    confidence : float, default 0.95
        The level of the table's intervals.

    Returns
    -------
    BestCutoffs
        The `cutoffs`. Its table has their rows of `cutoff_table`.

    Notes
    -----
    "youden" maximizes TPR − FPR, "corner" minimizes the distance to (0, 1), and "cost" maximizes
    the cost index of `cutoff_table` [1]_. The rule that calls nobody positive competes too; its
    cutoff is ``a.thresholds[0]``.

    The rates at a cutoff chosen on the data are optimistic, and the intervals do not allow for the
    choice.

    References
    ----------
    .. [1] NCSS documentation, chapter 547, on comparing two paired ROC curves.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.Study.from_arrays([0, 1, 0, 1], [1, 2, 3, 4])["score"]
    >>> rw.best_cutoffs(a).cutoffs
    (2.0, 4.0)
    >>> rw.best_cutoffs(a, sensitivity=1).cutoffs
    (2.0,)
    """
    a = at_cutoffs(a)
    goal = Goal.of(a, by, sensitivity, specificity, prevalence, cost_ratio, costs)
    remarks, points = Remarks(a), goal.best_points(a)
    if len(points) > 1:
        remarks.note("tied-best", f"{len(points):,} cutoffs are equally good.")
    if 0 in points:
        remarks.warn(
            "nobody-best", "By this criterion no cutoff does better than calling nobody positive."
        )
    remarks.note(
        "chosen-cutoff",
        "A cutoff chosen on these data looks too good: expect lower rates in new subjects. "
        "The intervals do not allow for the choice.",
    )
    table = rates(a, a.thresholds[points], points, prevalence, goal.ratios, confidence, remarks)
    return BestCutoffs(
        _frame=table, **remarks.issue(f"Cutoffs with the best {goal.name}", goal.name)
    )


class Goal(NamedTuple):
    """What makes a cutoff the best: a criterion, or a rate that is `required`."""

    by: str
    required: float
    ratios: Floats
    prevalence: float

    @classmethod
    def of(
        cls,
        curve: Curve,
        by: Criterion | None,
        sensitivity: float | None,
        specificity: float | None,
        prevalence: float | None,
        cost_ratio: float | None,
        costs: Mapping[str, float] | None,
    ) -> "Goal":
        """Return the goal that the options of `best_cutoffs` ask for, checked."""
        if sum(option is not None for option in (by, sensitivity, specificity)) > 1:
            raise DataError("Give only one of by=, sensitivity= and specificity=.")
        ratios, share = cost_ratios(cost_ratio, costs), _prevalence(curve, prevalence)
        for name, rate in (("sensitivity", sensitivity), ("specificity", specificity)):
            if rate is not None:
                return cls(name, _required(rate), ratios, share)
        by = by or ("cost" if len(ratios) else "youden")
        check_choice(by, "by", *_GOALS)
        if by == "cost" and len(ratios) != 1:
            raise DataError("The best cutoff by cost needs one cost ratio, or the four costs.")
        return cls(by, 0, ratios, share)

    @property
    def name(self) -> str:
        other = "specificity" if self.by == "sensitivity" else "sensitivity"
        return _GOALS.get(self.by) or f"{other} at a {self.by} of at least {self.required:g}"

    def merit(self, fpr: Floats, tpr: Floats) -> Floats:
        """Return how good each point along the last axis is. Higher is better.

        For a required rate, all but the points with the best other rate get −∞.
        """
        if self.by == "youden":
            return tpr - fpr
        if self.by == "corner":
            return -np.hypot(1 - tpr, fpr)
        if self.by == "cost":
            return _cost_index(tpr, fpr, self.ratios[0], self.prevalence)
        held, sought = (tpr, -fpr) if self.by == "sensitivity" else (1 - fpr, tpr)
        sought = np.where(held >= self.required - 1e-12, sought, -np.inf)
        return np.where(sought == sought.max(axis=-1, keepdims=True), held, -np.inf)

    def best_points(self, curve: Curve) -> Ints:
        """Return every point that is best, in rising order of their cutoffs."""
        merit = self.merit(curve.fpr, curve.tpr)
        tolerance = 2e-15 * max(1, abs(merit.max()))  # Rounding, but never one subject.
        return np.flatnonzero(merit >= merit.max() - tolerance)[:: -ranking_of(curve).sign]


def _required(rate: float) -> float:
    rate = check_number(rate, "The required rate")
    if not 0 <= rate <= 1:
        raise DataError(f"The required rate must lie from 0 to 1, such as 0.9, not {rate:g}.")
    return rate
