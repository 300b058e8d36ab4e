"""Results as tables of text, for the screen and for reports."""

import math
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..core.inference.normal import Difference
from ..core.inference.resampled import ResampledTest
from ..core.inference.results import TableResult
from ..core.methods.area import WHOLE
from ..core.methods.margins import MarginResult
from ..core.methods.readers import ReaderAreas, ReaderResult
from ..core.methods.scan import ScanResult
from ..core.study.curve import Curve, ranking_of
from ..core.support import formatting as fmt
from .sentences import searched

Table = tuple[list[str], list[list[str]]]  # The header and the rows.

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


def rule_text(curve: Curve, cutoff: Any) -> str:
    ranking = ranking_of(curve)
    if cutoff is None or pd.isna(cutoff) or (cutoff == curve.thresholds[0]):
        return "nobody"
    value = next((k for k, name in ranking.scores.names.items() if name == cutoff), cutoff)
    return ranking.rule(value).replace(" -", " −", 1)


def rate_text(row: dict[Any, Any], name: str, decimals: int = 3) -> str:
    """One cell of `cutoff_table`, with its interval if it has one."""
    if name in ("tp", "fp", "fn", "tn"):
        return f"{row[name]:,}"
    if f"{name}_low" not in row:
        return fmt.number(row[name], decimals)
    decimals -= name in ("lr_positive", "lr_negative", "odds_ratio") and decimals > 1
    return fmt.estimate(row[name], (row[f"{name}_low"], row[f"{name}_high"]), decimals)


def rates_table(curve: Curve, rows: pd.DataFrame, names: Sequence[str], decimals: int = 3) -> Table:
    """Some columns of `cutoff_table`. "cost_index" stands for every column of costs."""
    columns = [
        c for name in names for c in rows if c == name or (name == "cost_index" and name in str(c))
    ]
    header = [
        RATE_NAMES.get(str(c)) or str(c).replace("cost_index", "Cost index").replace("_", ", ")
        for c in columns
    ]
    return ["Positive if", *header], [
        [rule_text(curve, row["cutoff"]), *(rate_text(row, str(c), decimals) for c in columns)]
        for row in rows.to_dict("records")
    ]


def pairs_table(pairs: TableResult, confidence: float, decimals: int = 3) -> Table:
    return ["Pair", f"Difference ({fmt.percent(confidence)} interval)", "p", "Holm's p"], [
        [
            f"{row['a']} − {row['b']}",
            fmt.estimate(row["estimate"], (row["ci_low"], row["ci_high"]), decimals),
            fmt.pvalue(row["pvalue"]),
            fmt.pvalue(row["pvalue_holm"]),
        ]
        for row in pairs.to_frame().to_dict("records")
    ]


def reader_tests(fixed: Difference, general: ReaderResult | None, decimals: int = 3) -> Table:
    header = f"Difference ({fmt.percent(fixed.confidence)} interval)"
    tests: list[tuple[str, Difference | ReaderResult, str]] = [
        ("These readers (Lee-Rosner)", fixed, fmt.MISSING)
    ]
    if general:
        tests.append(("In general (Obuchowski-Rockette)", general, fmt.number(general.df, 1)))
    return [" − ".join(fixed.markers), header, "SE", "df", "p"], [
        [
            name,
            fmt.estimate(test.estimate, test.ci, decimals),
            fmt.number(test.se, decimals + 1),
            df,
            fmt.pvalue(test.pvalue),
        ]
        for name, test, df in tests
    ]


def reader_table(areas: ReaderAreas, decimals: int = 3) -> Table:
    """Lee and Rosner's Table 2. Only a rating scale has few enough points to list."""
    rows = []
    for row, (_, curve) in zip(areas.to_frame().to_dict("records"), areas._curves, strict=True):
        points = f"{len(curve.fpr) - 2:,} points"
        if len(curve.fpr) <= 12:
            inner = zip(curve.fpr[1:-1], curve.tpr[1:-1], strict=True)
            points = " ".join(f"({x:.2f},\N{NO-BREAK SPACE}{y:.2f})" for x, y in inner)
        numbers = [fmt.number(row[name], decimals) for name in ("estimate", "se", "null_se")]
        rows.append([fmt.exact(row["reader"]), *numbers, points])
    return [areas.markers[0], "Area", "SE", "Exact SE", "Points"], rows


def differences_table(
    results: Sequence[Difference], scan: ScanResult | None, decimals: int = 3
) -> Table:
    a, b = results[0].markers
    header = ["", a, b, f"{a} − {b} ({fmt.percent(results[0].confidence)} interval)", "z", "p"]
    rows = []
    for result in results:
        places = decimals + (getattr(result, "fpr", WHOLE) != WHOLE)  # Partial areas are small.
        name = re.sub("^Difference (T )?in ", "", result.method)
        rows.append(
            [
                fmt.capitalized(name),
                *(fmt.number(value, places) for value in result.estimates),
                fmt.estimate(result.estimate, result.ci, places),
                fmt.number(result.statistic, 2),
                fmt.pvalue(result.pvalue),
            ]
        )
        if scan:
            local = getattr(result, "fpr", None) != WHOLE
            rows[-1].append(fmt.pvalue(searched(result, scan) or math.nan) * local)
    return header + ["p if searched"] * bool(scan), rows


def resampled_table(tests: Sequence[ResampledTest]) -> Table:
    return ["", "Statistic", "Resamples", "Monte Carlo error", "p"], [
        [
            test.method,
            fmt.significant(test.statistic),
            f"{test.n_resamples:,}" + " (all)" * test.exact,
            fmt.pvalue(test.monte_carlo_se) if test.monte_carlo_se else "0",
            fmt.pvalue(test.pvalue),
        ]
        for test in tests
    ]


def margins_table(tests: Sequence[MarginResult], decimals: int = 3) -> Table:
    return ["", "Bounds", "Interval", "p", "Conclusion"], [
        [
            test.method.partition(" ")[0],
            fmt.interval(test.bounds),
            f"{fmt.interval(test.ci, decimals + 1)} ({fmt.percent(test.confidence)})",
            fmt.pvalue(test.pvalue),
            "established" if test.established else "not established",
        ]
        for test in tests
    ]
