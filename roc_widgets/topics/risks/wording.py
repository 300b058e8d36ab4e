"""What the calibration and the net benefit mean, in words and in tables."""

import math
from collections.abc import Iterator
from typing import Any

from ...core.methods.risks.calibration import MEASURES, Calibration
from ...core.study.curve import design_of
from ...core.support import formatting as fmt
from ..common.journal_style import listed, p_is
from ..framework.axis import round_ticks
from ..framework.blocks import Table
from ..framework.view import View
from .models import calibrated, strategies

# A ratio whose whole interval lies outside these is called badly calibrated.
_TOLERABLE = (0.8, 1.25)


def interventions(view: View) -> str:
    return str(view.settings.intervention.strip() or "interventions")


def _cases(view: View) -> str:
    return f"cases of {view.condition}" if view.settings.condition.strip() else "cases"


def _share(value: float) -> str:
    return f"{100 * value:.{2 if value < 0.0995 else 3}g}%"


def faults(found: Calibration, tolerable: tuple[float, float] = (1, 1)) -> list[str]:
    """How the risks are wrong, where an interval lies wholly outside the tolerable ratios."""
    said, (least, most) = [], tolerable
    ratio, slope = found.observed_expected.ci, found.slope.ci
    if ratio.low > most or ratio.high < least:
        average = (
            f"{_share(found.mean_risk)} on average, where {_share(found.prevalence)} is observed"
        )
        said.append(f"too {'low' if ratio.low > most else 'high'} ({average})")
    if slope.low > most or slope.high < least:
        how = "too alike" if slope.low > most else "too extreme"
        said.append(f"{how} (slope {fmt.number(found.slope.estimate, 2)})")
    return said


def calibration_verdicts(view: View) -> Iterator[str]:
    for model, found in calibrated(view):
        if wrong := faults(found):
            yield f"The risks of {model.name} are {listed(wrong)}."
        elif not math.isnan(found.slope.estimate):
            yield f"No evidence that the risks of {model.name} are miscalibrated on the whole."


def badly_calibrated(view: View) -> tuple[str, str] | None:
    """The name and the faults of a badly calibrated model that has the worse Brier score."""
    if (brier := view["brier"]) is None or not brier.pvalue < 1 - brier.confidence:
        return None
    for model, found in calibrated(view):
        if model.side == "ab"[brier.estimate < 0] and (wrong := faults(found, _TOLERABLE)):
            return model.name, listed(wrong)
    return None


def _in_people(
    value: float, low: float, high: float, per: int, confidence: float
) -> tuple[str, str]:
    """A number of people, and its interval. A small number keeps a decimal."""
    decimals = 0 if per * max(abs(low), abs(high), abs(value)) >= 10 else 1
    limits = fmt.interval((per * low, per * high), decimals)
    return fmt.number(per * value, decimals), f"({fmt.percent(confidence)} CI {limits})"


def in_patients(view: View) -> str:
    """The net benefit at the threshold, as a sentence about patients."""
    if (result := view["net_benefit"]) is None:
        return ""
    row, names = result.to_frame().iloc[0], [own.name for own in strategies(view)]
    opening, needless = f"At {fmt.percent(row['threshold'])},", f"needless {interventions(view)}"
    if len(names) == 1:
        avoided = (row[f"avoided_a{end}"] / 100 for end in ("", "_low", "_high"))
        value, low, high = avoided
        verb = "avoids" if value >= 0 else "adds"
        figures = (value, low, high) if value >= 0 else (-value, -high, -low)
        number, limits = _in_people(*figures, 100, result.confidence)
        return (
            f"{opening} {names[0]} {verb} {number} {needless} per 100 patients {limits} against "
            f"treating all, for the same number of {_cases(view)} found."
        )
    value, low, high = row["difference"], row["ci_low"], row["ci_high"]
    ahead, behind = names if value >= 0 else names[::-1]
    figures = (value, low, high) if value >= 0 else (-value, -high, -low)
    number, limits = _in_people(*figures, 1000, result.confidence)
    doubt = "" if figures[1] > 0 else " That could be chance."
    return (
        f"{opening} {ahead} finds {number} more {_cases(view)} per 1,000 patients than {behind} "
        f"{limits}, for the same number of {needless}.{doubt}"
    )


def _with_limits(row: Any, name: str, decimals: int) -> str:
    return fmt.estimate(row[name], (row[f"{name}_low"], row[f"{name}_high"]), decimals)


def threshold_table(view: View, result: Any) -> Table:
    """Each strategy's 2 × 2 table at the threshold: in subjects, or else per 1,000."""
    row, shown = result.to_frame().iloc[0], strategies(view)
    design = design_of(shown[0].curve)
    is_counted = view.settings.prevalence is None and not design.has_sampling_weights
    m, n = (
        design.sizes if is_counted else (1000 * (1 - result.prevalence), 1000 * result.prevalence)
    )
    rows = []
    for side, own, rule in zip("ab", shown, result._rules, strict=False):
        sensitivity, specificity = row[f"sensitivity_{side}"], row[f"specificity_{side}"]
        cells = n * sensitivity, m * (1 - specificity), n * (1 - sensitivity), m * specificity
        benefit = _with_limits(row, f"net_benefit_{side}", view.decimals)
        counts = (fmt.number(cell, 0) for cell in cells)
        rows.append([f"{own.name} {rule}".strip(), *counts, benefit])
    everyone = (fmt.number(cell, 0) for cell in (n, m, 0, 0))
    rows.append(["Treat all", *everyone, fmt.number(row["treat_all"], view.decimals)])
    benefit = f"Net benefit ({fmt.percent(result.confidence)} CI)"
    return Table(["Subjects" if is_counted else "Per 1,000", "TP", "FP", "FN", "TN", benefit], rows)


def calibration_table(view: View) -> Table | None:
    if not (found := calibrated(view)):
        return None
    ideals = {
        "observed_expected": "1",
        "intercept": "0",
        "slope": "1",
        "brier": "0",
        "scaled_brier": "1",
    }
    rows = []
    for name, title in MEASURES.items():
        decimals = view.decimals - ("brier" not in name and view.decimals > 2)
        each = (getattr(result, name) for _, result in found)
        rows.append(
            [title, ideals[name], *(fmt.estimate(x.estimate, x.ci, decimals) for x in each)]
        )
    rows.append(["ICI", "0", *(fmt.number(result.ici, view.decimals) for _, result in found)])
    level = f"({fmt.percent(view.settings.confidence)} CI)"
    return Table([f"Measure {level}", "Ideal", *(own.name for own, _ in found)], rows)


def calibration_sentences(view: View) -> Iterator[str]:
    for model, found in calibrated(view):
        level = f"{fmt.percent(found.confidence)} CI"
        said = [
            f"{title} {fmt.number(own.estimate, 2)} ({level}, {fmt.interval(own.ci, 2)})"
            for title, own in (
                ("the ratio of observed to expected was", found.observed_expected),
                ("the calibration intercept", found.intercept),
                ("the calibration slope", found.slope),
            )
            if not math.isnan(own.estimate)
        ]
        yield (
            f"The mean risk from {model.name} was {_share(found.mean_risk)}, against an observed "
            f"{_share(found.prevalence)}."
        )
        if said:
            yield f"{fmt.capitalized(listed(said))}."
    if brier := view["brier"]:
        each = zip(brier.estimates, view.names(brier), strict=True)
        scores = listed(f"{fmt.number(value, view.decimals)} for {name}" for value, name in each)
        gap, limits = (
            fmt.number(brier.estimate, view.decimals),
            fmt.interval(brier.ci, view.decimals),
        )
        yield (
            f"The Brier score, for which lower is better, was {scores}, a difference of {gap} "
            f"({fmt.percent(brier.confidence)} CI, {limits}; {p_is(brier.pvalue)})."
        )


def _runs(thresholds: list[float], holds: list[bool]) -> str:
    """The ranges of thresholds at which something holds, such as "5% to 20% and 31%"."""
    starts = [k for k, own in enumerate(holds) if own and not (k and holds[k - 1])]
    stops = [k for k, own in enumerate(holds) if own and holds[k + 1 : k + 2] != [True]]
    each = (
        dict.fromkeys(fmt.percent(thresholds[k]) for k in ends)
        for ends in zip(starts, stops, strict=True)
    )
    return listed(" to ".join(ends) for ends in each) if starts else ""


def benefit_sentences(view: View) -> Iterator[str]:
    """Where each strategy beats both defaults, and then the numbers at the threshold."""
    names = [own.name for own in strategies(view)]
    if curve := view["decision_curve"]:
        table = curve.to_frame()
        thresholds, default = table["threshold"].tolist(), table["treat_all"].clip(lower=0)
        said = []
        for side, name in zip("ab", names, strict=False):
            runs = _runs(thresholds, (table[f"net_benefit_{side}"] > default + 1e-12).tolist())
            said.append(f"for {name} at {runs or 'no threshold'}")
        yield (
            f"Among thresholds of {fmt.percent(thresholds[0])} to {fmt.percent(thresholds[-1])}, "
            "the estimated net benefit exceeded that of treating all or nobody "
            f"{', and '.join(said)}."
        )
    if (result := view["net_benefit"]) is None:
        return
    row, decimals, level = result.to_frame().iloc[0], view.decimals, fmt.percent(result.confidence)
    values = [
        f"{fmt.number(row[f'net_benefit_{k}'], decimals)} for {name}"
        for k, name in zip("ab", names, strict=False)
    ]
    values.append(f"{fmt.number(row['treat_all'], decimals)} for treating all")
    yield f"At a threshold of {fmt.percent(row['threshold'])}, it was {listed(values)}."
    name = "avoided_difference" if names[1:] else "avoided_a"
    sign = -1 if row[name] < 0 else 1
    low, high = sorted(sign * row[f"{name}_{end}"] for end in ("low", "high"))
    avoided = f"{fmt.number(abs(row[name]), 1)} ({level} CI, {fmt.interval((low, high), 1)})"
    fewer = f"{'fewer' if sign > 0 else 'more'} needless {interventions(view)} per 100 subjects"
    if names[1:]:
        limits = fmt.interval((row["ci_low"], row["ci_high"]), decimals)
        gap = f"{fmt.number(row['difference'], decimals)} ({level} CI, {limits})"
        yield (
            f"The difference, {names[0]} minus {names[1]}, was {gap}, which equals {avoided} "
            f"{fewer}."
        )
    else:
        yield f"Against treating all, that equals {avoided} {fewer}."


def benefit_table(view: View) -> Table | None:
    """The net benefit at the threshold, and at a few round ones in the reasonable range."""
    if (curve := view["decision_curve"]) is None:
        return None
    every = curve.to_frame().to_dict("records")
    wanted = round_ticks(every[0]["threshold"], every[-1]["threshold"], 5).round(8).tolist()
    chosen = {
        row["threshold"]: row for row in every if row["threshold"] in wanted or row is every[0]
    }
    chosen |= {
        row["threshold"]: row
        for r in view.present("net_benefit")
        for row in r.to_frame().to_dict("records")
    }
    names, decimals, rows = [own.name for own in strategies(view)], view.decimals, []
    for threshold, row in sorted(chosen.items()):
        cells = [_with_limits(row, f"net_benefit_{side}", decimals) for side in "ab"[: len(names)]]
        if names[1:]:
            cells.append(fmt.estimate(row["difference"], (row["ci_low"], row["ci_high"]), decimals))
        avoided = _with_limits(row, "avoided_difference" if names[1:] else "avoided_a", 1)
        rows.append(
            [fmt.percent(threshold), fmt.number(row["treat_all"], decimals), *cells, avoided]
        )
    avoided = f"{fmt.capitalized(interventions(view))} avoided per 100"
    return Table(
        ["Threshold", "Treat all", *names, *["Difference"] * len(names[1:]), avoided], rows
    )
