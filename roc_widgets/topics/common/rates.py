"""Cutoffs and the rows of `cutoff_table` as text, whole or a page at a time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core.inference.remarks import Remarks
from ...core.methods.cutoffs.lists import locate
from ...core.methods.cutoffs.rounding import cutoff_as_probability, rounded_cutoff
from ...core.methods.cutoffs.table import cost_ratios, rates
from ...core.study.curve import Curve, ranking_of
from ...core.study.strata import at_cutoffs
from ...core.support import formatting as fmt
from ...core.support.remark import Remark
from ..framework.blocks import Table

PAGE_ROWS = 10
MAIN_RATES = ("sensitivity", "specificity", "ppv", "npv", "lr_positive", "lr_negative")
_RATIOS = ("lr_positive", "lr_negative", "odds_ratio", "likelihood_ratio")
RATE_NAMES = {
    "tp": "TP",
    "fp": "FP",
    "fn": "FN",
    "tn": "TN",
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "ppv": "PPV",
    "npv": "NPV",
    "youden": "Youden",
    "fnr": "FNR",
    "fpr": "FPR",
    "false_discovery_rate": "False discovery",
    "false_omission_rate": "False omission",
    "prevalence": "Prevalence",
    "accuracy": "Accuracy",
    "error_rate": "Error rate",
    "sensitivity_plus_specificity": "Sens. + spec.",
    "corner_distance": "To the corner",
    "lr_positive": "LR+",
    "lr_negative": "LR−",
    "odds_ratio": "Odds ratio",
}


def cutoff_text(curve: Curve, cutoff: Any) -> str:
    """Return a cutoff alone, rounded so that it still classifies the same subjects."""
    return with_minus_sign(fmt.exact(rounded_cutoff(curve, cutoff)))


def with_minus_sign(cutoff: str) -> str:
    """Return a negative number with a minus sign for its hyphen. A grade's name stays as it is."""
    return re.sub(r"^-(?=\d)", "−", cutoff)


def rule_text(curve: Curve, cutoff: Any, *, with_probability: bool = True) -> str:
    """Return who tests positive, such as "≥ 0.22". The cutoff is rounded as in `cutoff_text`.

    A combination's scores are log odds, so its rule is also given as a probability:
    "≥ −0.523 (probability ≥ 0.372)".
    """
    curve = at_cutoffs(curve)
    ranking = ranking_of(curve)
    if cutoff is None or pd.isna(cutoff) or (cutoff == curve.thresholds[0]):
        return "nobody"
    named = (value for value, name in ranking.scores.names.items() if name == cutoff)
    rule = ranking.rule(next(named, rounded_cutoff(curve, cutoff))).replace(" -", " −", 1)
    probability = cutoff_as_probability(curve, cutoff) if with_probability else None
    return rule if probability is None else f"{rule} (probability {rule[0]} {probability})"


def rule_at(curve: Curve, point: int) -> str:
    """Return `rule_text` for a point of the curve. With folds or adjustment, it has no cutoff."""
    if point == 0 or not ranking_of(curve).has_cutoffs:
        return curve.rule(point)
    return rule_text(curve, curve.thresholds.item(point))


def count_text(count: float) -> str:
    """With sampling weights, it need not be whole."""
    return f"{count:,.0f}" if float(count).is_integer() else f"{count:,.1f}"


def decimals_of(name: str, decimals: int) -> int:
    """Return the decimals of a column. A ratio has one fewer than a proportion."""
    return max(decimals - 1, 1) if name in _RATIOS else decimals


def rate_text(row: dict[Any, Any], name: str, decimals: int) -> str:
    """One cell of `cutoff_table`, with its interval if it has one."""
    if name in ("tp", "fp", "fn", "tn"):
        return count_text(row[name])
    if f"{name}_low" not in row:
        return fmt.number(row[name], decimals)
    limits = row[f"{name}_low"], row[f"{name}_high"]
    return fmt.estimate(row[name], limits, decimals_of(name, decimals))


def rates_table(curve: Curve, rows: pd.DataFrame, names: Sequence[str], decimals: int) -> Table:
    """Some columns of `cutoff_table`. "cost_index" stands for every column of costs."""
    columns = [
        c for name in names for c in rows if c == name or (name == "cost_index" and name in str(c))
    ]
    header = [
        RATE_NAMES.get(str(c)) or str(c).replace("cost_index", "Cost index").replace("_", ", ")
        for c in columns
    ]
    return Table(
        ["Positive if", *header],
        [
            [rule_text(curve, row["cutoff"]), *(rate_text(row, str(c), decimals) for c in columns)]
            for row in rows.to_dict("records")
        ],
    )


def point_of(curve: Curve, cutoff: Any) -> int:
    return int(locate(curve, [cutoff], Remarks(curve))[1][0])


@dataclass(frozen=True, eq=False)
class Page:
    rows: pd.DataFrame
    number: int
    total_rows: int
    warnings: list[Remark]


def table_page(
    curve: Curve,
    cutoffs: Any,
    number: int | None,
    near: Any,
    *,
    prevalence: float | None,
    confidence: float,
    cost_ratio: Any = None,
    costs: Any = None,
) -> Page:
    """A few rows of `cutoff_table`, and only those computed. By default, the page with `near`."""
    remarks = Remarks(curve)
    given, points = locate(curve, cutoffs, remarks)
    if number is None:
        number = int(np.argmin(np.abs(points - point_of(curve, near)))) // PAGE_ROWS
    number = min(number, (len(points) - 1) // PAGE_ROWS)
    shown = slice(number * PAGE_ROWS, (number + 1) * PAGE_ROWS)
    ratios = cost_ratios(cost_ratio, costs)
    rows = rates(curve, given[shown], points[shown], prevalence, ratios, confidence, remarks)
    warnings = [remark for remark in remarks.issue("")["_remarks"] if remark.severity == "warning"]
    return Page(rows.set_axis(points[shown]), number, len(points), warnings)
