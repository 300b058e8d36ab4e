"""The main table of a diagnostic accuracy paper: every marker at its chosen cutoffs (STARD)."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...inference.infer import InferredTable, summarised
from ...inference.remarks import Remarks, labels_for
from ...inference.results import Rows, common_fields, remarks_of
from ...inference.rules import Inference
from ...study.curve import Curve, curve_list, design_of
from ...study.strata import AT_A_CUTOFF, at_cutoffs, takes_cutoffs
from ...study.supports import supports
from ...support import formatting as fmt
from ...support.errors import DataError, quietly
from ...support.options import check_probability
from ...support.randomness import Rng
from ...support.remark import Remark
from ..area import AreaResult, IntervalMethod, auc
from .lists import is_yes_or_no, locate, means_data
from .rounding import rounded_cutoff
from .table import rates

# The columns of `cutoff_table`, in the order in which a paper gives them.
_COUNTS = ("tp", "fp", "fn", "tn")
_WITH_LIMITS = (
    *("sensitivity", "specificity", "ppv", "npv"),
    *("lr_positive", "lr_negative", "odds_ratio"),
)
_WITHOUT_LIMITS = (
    *("youden", "fnr", "fpr", "false_discovery_rate", "false_omission_rate", "prevalence"),
    *("accuracy", "error_rate", "sensitivity_plus_specificity", "corner_distance"),
)
_COLUMNS = (
    *("marker", "auc", "auc_low", "auc_high", "cutoff", "rule", *_COUNTS),
    *(f"{name}{end}" for name in _WITH_LIMITS for end in ("", "_low", "_high")),
    *_WITHOUT_LIMITS,
)


class AccuracyTable(InferredTable):
    """The `Result` of `accuracy_table`.

    Its table has a row for each marker and cutoff: ``marker auc auc_low auc_high``, and then the
    columns of `cutoff_table`. Those are missing for a marker that has no cutoff.

    Attributes
    ----------
    confidence : float
        The level of each interval.
    inference : str
        "small-sample" if any AUC's interval is, and otherwise "asymptotic".
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.accuracy_table(rw.datasets.melanoma()).markers
    ('clinical', 'dermoscope')
    """

    confidence: float
    _places: tuple[int, ...]  # For each row, the place of its curve among those that were given.
    _areas: tuple[AreaResult, ...]  # For each of those curves.
    _short_cutoffs: tuple[Any, ...]  # For each row, rounded for print.

    def _rows(self) -> Rows:
        return [("Intervals", f"{fmt.percent(self.confidence)} CI")]

    def _shown(self) -> pd.DataFrame:
        """Return each estimate with its interval in one cell, and a rate with its counts."""
        rows = self._frame.assign(cutoff=self._short_cutoffs).to_dict("records")
        return pd.DataFrame(map(_printed, rows)).fillna("")


def _printed(row: Mapping[Any, Any]) -> dict[str, str]:
    def with_interval(name: str, decimals: int = 3) -> str:
        return fmt.estimate(row[name], (row[f"{name}_low"], row[f"{name}_high"]), decimals)

    def counts(hits: str, misses: str) -> str:
        return f"{round(row[hits], 1):.12g}/{round(row[hits] + row[misses], 1):.12g}"

    cells = {"marker": row["marker"], "AUC": with_interval("auc")}
    if pd.isna(row["rule"]):
        return cells
    return cells | {
        "positive if": f"{row['rule']} {fmt.exact(row['cutoff'])}",
        "sensitivity": f"{counts('tp', 'fn')}, {with_interval('sensitivity')}",
        "specificity": f"{counts('tn', 'fp')}, {with_interval('specificity')}",
        "PPV": with_interval("ppv"),
        "NPV": with_interval("npv"),
        "LR+": with_interval("lr_positive", 2),
        "LR−": with_interval("lr_negative", 2),
    }


@supports(AT_A_CUTOFF.when("cutoffs"))
def accuracy_table(
    study: Iterable[Any],
    *,
    cutoffs: Mapping[Any, Any] | None = None,
    prevalence: float | None = None,
    interval: IntervalMethod = "auto",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> AccuracyTable:
    """Every marker's AUC, with its counts and rates at each of its chosen cutoffs.

    Parameters
    ----------
    study : Study or list of Curve
        The markers. Each keeps its own rows.
    cutoffs : dict, optional
        By a marker's name or a curve's label, one cutoff or a list of them, as in `cutoff_table`.
        A marker without one keeps a row for its AUC. A yes/no test needs none.
    prevalence : float, optional
        The population's, for the predictive values. By default they use the sample's, which is
        right only for a random sample of that population.
    interval : {"auto", "transformed", "logit", "wald"}, default "auto"
        The scale of the AUCs' asymptotic intervals, as in `auc`. Naming one asks for those.
    confidence : float, default 0.95
        The level of each interval.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        For the AUCs' intervals, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    AccuracyTable
        ``to_frame()`` has a row for each marker and cutoff, in the order given: ``marker auc
        auc_low auc_high``, and then the columns of `cutoff_table`.

    See Also
    --------
    cutoff_zones : A rule-out and a rule-in cutoff together.

    Notes
    -----
    This is the cross-tabulation, and the estimates with their precision, that STARD asks for [1]_.
    The numbers are those of `auc` and of `cutoff_table`: proportions have Wilson intervals, and
    likelihood ratios the log method [2]_. The intervals are for cutoffs that were chosen
    beforehand.

    References
    ----------
    .. [1] Bossuyt PM, Reitsma JB, Bruns DE, et al. STARD 2015: an updated list of essential items
       for reporting diagnostic accuracy studies. BMJ 2015;351:h5527. doi:10.1136/bmj.h5527
    .. [2] Simel DL, Samsa GP, Matchar DB. Likelihood ratios with confidence: sample size estimation
       for diagnostic test studies. Journal of Clinical Epidemiology 1991;44:763-770.
       doi:10.1016/0895-4356(91)90128-V

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> table = rw.accuracy_table(study, cutoffs={"clinical": [-1, 0]}).to_frame()
    >>> table[["marker", "auc", "cutoff", "tp", "sensitivity"]].round(2)
           marker   auc  cutoff    tp  sensitivity
    0    clinical  0.91    -1.0  18.0         0.86
    1    clinical  0.91     0.0  13.0         0.62
    2  dermoscope  0.90     NaN   NaN          NaN
    """
    curves = curve_list(study, 1)
    labels = labels_for(curves)
    confidence = check_probability(confidence, "confidence")
    if prevalence is not None:
        prevalence = check_probability(prevalence, "The prevalence", 0.1)
    chosen = _cutoffs_by_curve(cutoffs, curves, labels)

    rows: list[dict[Any, Any]] = []
    places, areas, said = [], [], []
    for place, (curve, label, own) in enumerate(zip(curves, labels, chosen, strict=True)):
        with quietly():  # The table raises each warning once, below.
            area = auc(
                curve, interval=interval, confidence=confidence, inference=inference, rng=rng
            )
        of_area = {"auc": area.estimate, "auc_low": area.ci.low, "auc_high": area.ci.high}
        at_each_cutoff, remarks = _rates_at(curve, own, prevalence, confidence)
        for of_cutoff in at_each_cutoff or [{}]:
            rows.append({"marker": label, **of_area, **of_cutoff})
            places.append(place)
        areas.append(area)
        # The table shows neither the test against chance nor its standard error.
        said.append([r for r in (*remarks_of(area), *remarks) if r.code != "no-exact-se"])

    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    samples = tuple(d.counts for d in dict.fromkeys(design_of(curve).whole for curve in curves))
    return AccuracyTable(
        _frame=table,
        _places=tuple(places),
        _areas=tuple(areas),
        _short_cutoffs=tuple(
            rounded_cutoff(curves[place], row.get("cutoff"))
            for place, row in zip(places, rows, strict=True)
        ),
        confidence=confidence,
        **summarised([vars(area) for area in areas], areas[0]._published_by),
        **common_fields("Diagnostic accuracy", labels, samples, _merged(said, labels)),
    )


def _cutoffs_by_curve(
    cutoffs: Any, curves: Sequence[Curve], labels: Sequence[str]
) -> Sequence[Any]:
    """Return what was given for each curve, or None. A curve's label comes before its name."""
    if cutoffs is None:
        return [None] * len(curves)
    if not hasattr(cutoffs, "items"):
        raise DataError(
            f"Give the cutoffs by marker, such as cutoffs={{{labels[0]!r}: 5}}, not "
            f"{fmt.quoted(cutoffs)}."
        )
    known = {*labels, *(name for curve in curves for name in (curve.label, curve.name))}
    given = {}
    for key, value in cutoffs.items():
        name = str(key) if str(key) in known else fmt.exact(key)
        if name not in known:
            raise DataError(
                f"There is a cutoff for {fmt.quoted(key)}, but no such marker. The markers are "
                f"{fmt.listing(labels)}."
            )
        given[name] = value
    return [
        next((given[name] for name in (label, curve.label, curve.name) if name in given), None)
        for curve, label in zip(curves, labels, strict=True)
    ]


def _rates_at(
    curve: Curve, cutoffs: Any, prevalence: float | None, confidence: float
) -> tuple[list[dict[Any, Any]], list[Remark]]:
    """Return the rows of `cutoff_table` for one curve, and their remarks. There may be none."""
    if cutoffs is None and not takes_cutoffs(curve):
        return [], []
    curve = at_cutoffs(curve)
    if cutoffs is None:
        if not is_yes_or_no(curve):
            return [], []
        cutoffs = [curve.thresholds[1]]
    remarks = Remarks(curve, either_way=True)  # The AUC's own remarks cover the direction.
    given, points = locate(curve, cutoffs, remarks)
    for cutoff, point in zip(given, points, strict=True):
        if point in (0, len(curve.fpr) - 1) and not means_data(cutoffs):
            remarks.warn(
                "cutoff-outside",
                f"The cutoff {fmt.quoted(cutoff)} calls {'everyone' if point else 'nobody'} "
                f"positive on {curve.label}. Check its units.",
            )
    table = rates(curve, given, points, prevalence, np.empty(0), confidence, remarks)
    return table.to_dict("records"), list(remarks)


def _merged(said: Sequence[Sequence[Remark]], labels: Sequence[str]) -> list[Remark]:
    """Return each remark once. One that is not about every marker names those that it is about."""
    about: dict[Remark, dict[str, None]] = {}
    for remarks, label in zip(said, labels, strict=True):
        for remark in remarks:
            about.setdefault(remark, {})[label] = None
    merged = []
    for remark, own in about.items():
        names = ", ".join(own)
        is_clear = len(own) == len(set(labels)) or _mentions(remark.text, names)
        is_clear |= remark.code == "sample-prevalence"
        merged.append(remark if is_clear else replace(remark, text=f"{names}: {remark.text}"))
    return merged


def _mentions(text: str, name: str) -> bool:
    """Return whether a sentence is about this marker. A name such as "a" is also a plain word."""
    return bool(re.search(rf"(^|\b(of|on|for) ){re.escape(name)}(?!\w)", text)) and name != "a"
