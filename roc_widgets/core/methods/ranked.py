"""Which of many markers is best? Each against chance, allowing for their number."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..inference.chance import pvalue_against_chance
from ..inference.infer import InferredTable, Request, inference_columns, summarised
from ..inference.remarks import Remarks
from ..inference.results import Rows, common_fields
from ..inference.rules import SMALL_SAMPLE, Inference
from ..study.curve import Curve, curve_list, design_of
from ..study.supports import NEEDS_ONE_TABLE, supports
from ..support import formatting as fmt
from ..support.arrays import Floats
from ..support.options import check_probability
from ..support.progress import Progress, advance
from ..support.randomness import Rng
from ..support.remark import Remark
from .area import WHOLE, AreaKind, IntervalMethod, infer_area, request_for
from .contrasts import holm

_MOST_SAID = 10  # Remarks of one kind.


class RankedMarkers(InferredTable):
    """The `Result` of `rank_markers`.

    Its table has a row for each marker, the furthest from chance first: ``marker``, ``estimate``,
    ``ci_low``, ``ci_high``, ``pvalue``, ``pvalue_holm``, ``qvalue``, ``n_positive`` and
    ``n_negative``. Then come each interval's ``inference`` and ``inference_reasons``, and the
    published interval as ``asymptotic_ci_low`` and ``asymptotic_ci_high``.

    Attributes
    ----------
    fpr : (float, float)
        The range of the areas.
    chance : float
        The area under the diagonal over that range.
    confidence : float
        The level of each interval.
    inference : str
        "small-sample" if any marker's interval is, and otherwise "asymptotic".
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.rank_markers(rw.datasets.assays()).chance  # Simulated.
    0.5
    """

    fpr: tuple[float, float]
    chance: float
    confidence: float
    _places: tuple[int, ...]  # Of each row's curve among those that were given.

    def _rows(self) -> Rows:
        return [("Markers", f"{len(self.markers):,}")]

    def _table(self) -> Rows:
        return [*self._rows(), ("Data", "; ".join(map(str, self.samples)))]


@supports(NEEDS_ONE_TABLE)
def rank_markers(
    study: Iterable[Any],
    *,
    fpr: tuple[float, float] = WHOLE,
    interval: IntervalMethod = "auto",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
    progress: Progress | None = None,
) -> RankedMarkers:
    """Rank many markers by their area, and test each against chance.

    Parameters
    ----------
    study : Study or list of Curve
        The markers. Each keeps its own rows.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    interval : {"auto", "transformed", "logit", "wald"}, default "auto"
        The scale of the asymptotic intervals, as in `auc`. Naming one asks for those.
    confidence : float, default 0.95
        The level of each interval, which does not allow for the number of markers.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        For the intervals, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.
    progress : callable, optional
        Called with (done, total) as the markers are worked out; False stops it.

    Returns
    -------
    RankedMarkers
        ``to_frame()`` is the table, in order of distance from chance.

    Notes
    -----
    An AUC below chance is shown as it is; reverse that marker with ``direction``. The p-value is
    two-sided. Adjusting for many markers relies on very small p-values, and DeLong's are then too
    small. So this is the larger of two p-values: one from Student's t with the AUC's own standard
    error, and one from z with its standard error under chance, allowing for a partial AUC's skew.
    If that is significant but a small-sample interval contains chance, it is that interval's own.
    ``pvalue_holm`` limits the chance of any false finding [1]_, and ``qvalue`` their expected share
    [2]_.

    The highest of many AUCs is biased upward. Confirm it on new subjects.

    References
    ----------
    .. [1] Holm S. A simple sequentially rejective multiple test procedure. Scandinavian Journal of
       Statistics 1979;6:65-70.
    .. [2] Benjamini Y, Hochberg Y. Controlling the false discovery rate: a practical and powerful
       approach to multiple testing. Journal of the Royal Statistical Society B 1995;57:289-300.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.rank_markers(rw.datasets.assays()).to_frame()  # Simulated.
    >>> table["marker"].tolist()
    ['alpha', 'beta', 'gamma']
    """
    curves, kind = curve_list(study, 1), AreaKind(fpr)
    NEEDS_ONE_TABLE.check(*curves)
    confidence, rows, inferences = check_probability(confidence, "confidence"), [], []
    request, scale = (
        request_for(inference, rng, interval),
        kind.scale if interval == "auto" else interval,
    )
    said: dict[str, dict[Remark, None]] = {}
    for curve in curves:
        remarks = Remarks(curve, either_way=True)
        row, inferred = _row(curve, kind, scale, confidence, request, remarks)
        rows.append(row)
        inferences.append(inferred)
        remarks.withdraw(["own-gaps"])  # The table has each marker's counts.
        for remark in remarks:
            if len(own := said.setdefault(remark.code, {})) < _MOST_SAID:
                own[remark] = None
        advance(progress, len(rows), len(curves))
    table = pd.DataFrame(rows)
    pvalues = table["pvalue"].to_numpy()
    table.insert(5, "pvalue_holm", holm(pvalues))
    table.insert(6, "qvalue", _false_discovery_rates(pvalues))
    order = np.argsort(-np.abs(table["estimate"].to_numpy() - kind.chance).round(14), kind="stable")
    notes = [remark for own in said.values() for remark in own] + _notes(table, kind)
    samples = tuple(d.counts for d in dict.fromkeys(design_of(curve).whole for curve in curves))
    return RankedMarkers(
        _frame=table.take(order).reset_index(drop=True),
        _places=tuple(order.tolist()),
        _measure=kind.name,
        fpr=kind.fpr,
        chance=kind.chance,
        confidence=confidence,
        **summarised(inferences, kind.published_by(remarks)),
        **common_fields(f"Markers ranked by {kind.name}", tuple(table["marker"]), samples, notes),
    )


def _row(
    curve: Curve,
    kind: AreaKind,
    interval: IntervalMethod,
    confidence: float,
    request: Request,
    remarks: Remarks,
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return one marker's cells of the table, and what `infer` gave for its interval."""
    (part,) = kind.measured(remarks)
    answer, inferred = infer_area(part, kind, interval, confidence, remarks, request)
    pvalue, (low, high) = pvalue_against_chance(part, kind.fpr), answer.ci
    if (
        inferred["inference"] == SMALL_SAMPLE
        and low <= kind.chance <= high
        and pvalue < 1 - confidence
    ):
        pvalue = 2 * min(answer.pvalue, 1 - answer.pvalue)  # That of its interval.
    row = {"marker": curve.label, "estimate": part.estimate.value, "ci_low": low, "ci_high": high}
    row |= {"pvalue": pvalue, "n_positive": curve.n_positive, "n_negative": curve.n_negative}
    row |= inference_columns(inferred)
    del row["asymptotic_pvalue"]  # It is one-sided.
    return row, inferred


def _false_discovery_rates(pvalues: Floats) -> Floats:
    """Return Benjamini and Hochberg's q-values. A NaN stays NaN, and counts among the tests."""
    order = np.argsort(pvalues)[::-1]
    scaled = pvalues[order] * len(order) / np.arange(len(order), 0, -1)
    found = np.empty(len(order))
    found[order] = np.fmin.accumulate(scaled)
    return np.where(np.isnan(pvalues), np.nan, np.minimum(found, 1))


def _notes(table: pd.DataFrame, kind: AreaKind) -> list[Remark]:
    """Return the notes on multiple testing, and on markers that are clearly below chance."""
    said = [
        Remark(
            "many-markers",
            "Holm's p and the q-value allow for the number of markers. The intervals do not, and "
            "the highest AUC is likely to be lower in new subjects.",
        )
    ]
    low = table["marker"][(table["estimate"] < kind.chance) & (table["qvalue"] < 0.05)]
    if len(low):
        reverse = f"Below chance, so lower scores may point to the condition: {fmt.listing(low)}."
        said.append(Remark("reversible", f"{reverse} Nothing was reversed."))
    return said
