"""Do the risks help a decision? Decision curves (Vickers & Elkin 2006)."""

from typing import Any

import numpy as np
import pandas as pd

from ...inference.normal import critical_value
from ...inference.remarks import Remarks
from ...inference.results import Rows, TableResult
from ...study.curve import Curve, ranking_of
from ...study.risks import AS_RISKS, Scale, risks_of, scales_for
from ...study.supports import supports
from ...study.two_by_two import FEW_IN_CELL
from ...support import formatting as fmt
from ...support.arrays import Floats, Ints
from ...support.errors import DataError
from ...support.options import check_probability
from ..cutoffs.lists import is_yes_or_no, read_numbers, single_point
from .brier import SAME_SUBJECTS
from .calibration import on_a_population
from .strategies import Gain, gain

MAX_THRESHOLDS = 1_000
EVERY_PERCENT = np.arange(1, 100) / 100


class NetBenefit(TableResult):
    """Decision curves: the `TableResult` of `net_benefit`.

    Attributes
    ----------
    prevalence : float
        The sample's, or the one that was given.
    confidence : float
        The level of the pointwise intervals.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.net_benefit(rw.datasets.risk_models()["calibrated"]).to_frame()["threshold"].size
    99
    """

    prevalence: float
    confidence: float
    _rules: tuple[str, ...]  # For each curve, whom a fixed test treats; empty for a model's risks.

    def _rows(self) -> Rows:
        each = zip(self.markers, self._rules, strict=True)
        names = [f"{name} {rule}".strip() for name, rule in each]
        rows = list(zip("ab", [*names, "treating nobody"], strict=False))
        return [*rows, ("Interval", f"{fmt.percent(self.confidence)}, for the difference a − b")]

    def _line(self, spec: str) -> str:
        rows = self._frame.to_dict("records")
        said = [
            f"at {row['threshold']:g}: {row['difference']:{spec}} ({fmt.percent(self.confidence)} "
            f"CI {row['ci_low']:{spec}} to {row['ci_high']:{spec}})"
            for row in rows[:: max(len(rows) // 5, 1)]
        ]
        return "; ".join(said)

    def _shown(self) -> pd.DataFrame:
        main = self._frame.iloc[:, :8].drop(columns="se")
        return main if self.markers[1:] else main.drop(columns=["net_benefit_b", "difference"])


@supports(AS_RISKS, SAME_SUBJECTS)
def net_benefit(
    a: Curve,
    b: Curve | None = None,
    *,
    thresholds: Any = None,
    cutoffs: Any = None,
    prevalence: float | None = None,
    scale: Scale | tuple[Scale, Scale] = "auto",
    confidence: float = 0.95,
) -> NetBenefit:
    """Decision curves: the net benefit of treating those whose risk reaches a threshold.

    Parameters
    ----------
    a, b : Curve
        One or two curves of a Study. Each is a model's risks, a yes/no test, or a marker with a
        cutoff.
    thresholds : float or list, optional
        Risks between 0 and 1 at which one would treat; by default 0.01 to 0.99. A threshold of 0.1
        says that finding one case is worth nine needless interventions.
    cutoffs : value or pair, optional
        A cutoff for a, or one for each of a and b with None for a model. A marker with a cutoff
        treats the same subjects at every threshold.
    prevalence : float, optional
        The population's prevalence, which a case-control sample needs. By default the sample's.
    scale : str or pair of str, default "auto"
        What the scores are, as in `calibration`; for both curves, or for each.
    confidence : float, default 0.95
        The level of the pointwise intervals.

    Returns
    -------
    NetBenefit
        Its table has a row for each threshold, in rising order, with the columns ``threshold
        net_benefit_a net_benefit_b treat_all difference se ci_low ci_high``. The last four are
        about a − b; without `b`, about a less treating nobody, which is a's own net benefit.

        Then come, for a and for b: ``net_benefit_a_low net_benefit_a_high``; ``avoided_a``, the
        interventions avoided per 100 subjects against treating all, with its limits; and
        ``sensitivity_a specificity_a``. With `b`, ``avoided_difference`` has limits too.

    Notes
    -----
    At the threshold t, a subject with the risk p and the outcome y contributes [1]_::

        [p ≥ t] (y − (1 − y) t/(1 − t))

    Net benefit is the mean of those values, in true positives per subject. Its standard error is
    that of a mean, and for a difference that of the paired values. The interventions avoided are
    100 (net benefit − that of treating all) (1 − t)/t. Without `prevalence`, the errors include
    that of the sample's prevalence. With folds, the out-of-fold risks are pooled.

    References
    ----------
    .. [1] Vickers AJ, Elkin EB. Decision curve analysis: a novel method for evaluating prediction
       models. Medical Decision Making 2006;26:565-574. doi:10.1177/0272989X06295361

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.risk_models()  # Simulated.
    >>> found = rw.net_benefit(study["calibrated"], study["overfitted"], thresholds=0.1)
    >>> (found.to_frame()["ci_low"] > 0).item()
    True
    """
    curves = [a] if b is None else [a, b]
    z = critical_value(confidence := check_probability(confidence, "confidence"))
    at = _checked(thresholds)
    SAME_SUBJECTS.check(*curves)
    remarks, population = on_a_population(curves, prevalence)
    each = zip(
        remarks.curves, _cutoffs(cutoffs, len(curves)), scales_for(scale, len(curves)), strict=True
    )
    reaches, rules = zip(*(_strategy(*own, at, remarks) for own in each), strict=True)

    def with_limits(name: str, found: Gain, factor: Floats | float = 1.0) -> dict[str, Floats]:
        low, high = found.value - z * found.se, found.value + z * found.se
        return {
            name: factor * found.value,
            f"{name}_low": factor * low,
            f"{name}_high": factor * high,
        }

    over_none = [gain(population, at, reach, 0) for reach in reaches]
    leading = over_none[0] if b is None else gain(population, at, *reaches)
    share, per_100 = population.prevalence, 100 * (1 - at) / at
    columns = {
        "threshold": at,
        "net_benefit_a": over_none[0].value,
        "net_benefit_b": np.nan if b is None else over_none[1].value,
        "treat_all": share - (1 - share) * at / (1 - at),
        "difference": leading.value,
        "se": leading.se,
        "ci_low": leading.value - z * leading.se,
        "ci_high": leading.value + z * leading.se,
    }
    for side, reach, own in zip("ab", reaches, over_none, strict=False):
        columns |= with_limits(f"net_benefit_{side}", own)
        columns |= with_limits(f"avoided_{side}", gain(population, at, reach, len(at)), per_100)
        columns |= {
            f"sensitivity_{side}": own.treated[1],
            f"specificity_{side}": 1 - own.treated[0],
        }
    if b is not None:
        columns |= with_limits("avoided_difference", leading, per_100)
    _remark_on_cells(remarks, over_none, leading, is_chosen=thresholds is not None)
    return NetBenefit(
        _frame=pd.DataFrame(columns),
        prevalence=share,
        confidence=confidence,
        _rules=rules,
        **remarks.issue("Net benefit (decision curve analysis)", "net benefit"),
    )


def _checked(thresholds: Any) -> Floats:
    if thresholds is None:
        return EVERY_PERCENT
    given = np.unique(read_numbers(thresholds, "thresholds"))
    if not 0 < len(given) <= MAX_THRESHOLDS or not np.all((given > 0) & (given < 1)):
        raise DataError(
            f"Give 1 to {MAX_THRESHOLDS:,} thresholds, each a risk strictly between 0 and 1, such "
            "as 0.1 for 10%."
        )
    return given


def _cutoffs(cutoffs: Any, count: int) -> list[Any]:
    """Return a cutoff, or None, for each curve."""
    given = list(cutoffs) if isinstance(cutoffs, list | tuple) else [cutoffs]
    if cutoffs is not None and len(given) != count:
        raise DataError("Give a cutoff for each curve, with None for a model, as in (None, 35).")
    return [None] * count if cutoffs is None else given


def _strategy(
    curve: Curve, cutoff: Any, scale: Scale, thresholds: Floats, remarks: Remarks
) -> tuple[Ints, str]:
    """Return at how many of the thresholds each row is treated, and the rule of a fixed test."""
    ranking = ranking_of(curve)
    # Two values strictly between 0 and 1 are the risks of a small model, and not no and yes.
    are_risks = scale != "auto" or bool(np.all((ranking.values > 0) & (ranking.values < 1)))
    if cutoff is not None or (is_yes_or_no(curve) and not are_risks):
        point, rule = single_point(curve, cutoff, remarks)
        return len(thresholds) * (ranking.level < point), rule
    risks, notes = risks_of(curve, scale)
    remarks.add(*notes)
    if ranking.scores.single:  # A risk of 0.1 in float32 meets the threshold 0.1.
        thresholds = np.minimum(thresholds, thresholds.astype(np.float32))
    # Searching the levels, which are in order, is several times as fast as searching the rows.
    by_level = np.empty(len(ranking.values))
    by_level[ranking.level] = risks
    return np.searchsorted(thresholds, by_level, side="right")[ranking.level], ""


def _remark_on_cells(remarks: Remarks, own: list[Gain], leading: Gain, *, is_chosen: bool) -> None:
    """Remark on the thresholds at which an interval rests on a few subjects.

    Every whole curve ends in such thresholds, so it is a warning only if they were asked for.
    """
    sizes = np.array(remarks.designs[0].sizes)[:, None]
    cells = [each.discordant for each in (*own, leading)] + [
        sizes - each.discordant for each in own
    ]
    few = np.min(cells, axis=(0, 1)) < FEW_IN_CELL
    if few.any():
        where = f"{few.sum()} of the thresholds" if few[1:].size else "this threshold"
        who = "are treated, or are spared" + ", or are treated by just one" * (len(own) == 2)
        (remarks.warn if is_chosen else remarks.note)(
            "few-treated",
            f"At {where}, fewer than {FEW_IN_CELL} subjects of a class {who}, so the intervals "
            "there may be too narrow.",
        )
