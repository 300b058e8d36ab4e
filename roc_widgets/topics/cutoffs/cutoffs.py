"""Which cutoff, and what does it cost? One on the scores and on the curve, and the full table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...core.inference.remarks import Remarks
from ...core.methods.cutoffs.lists import locate
from ...core.methods.cutoffs.regions import confidence_rectangles, sensitivity_interval
from ...core.methods.cutoffs.stability import cutoff_stability
from ...core.methods.cutoffs.table import BestCutoffs, best_cutoffs, cutoff_table
from ...core.study.curve import Curve, design_of, ranking_of
from ...core.study.strata import at_cutoffs, is_adjusted
from ...core.support import formatting as fmt
from ...core.support.errors import quietly
from ...core.support.options import MAX_LISTED
from ..common.details import foot
from ..common.inference import inference_options, is_small_sample, mark, rows_of
from ..common.rates import (
    PAGE_ROWS,
    RATE_NAMES,
    Page,
    count_text,
    point_of,
    rate_text,
    rates_table,
    rule_text,
    table_page,
)
from ..framework.blocks import Block, Cell, Cue, Key, Numbers, Sentence, Table, remarks
from ..framework.calls import Call, background_call, call, or_refusal
from ..framework.charts import Distributions, Overlay, rectangle
from ..framework.palette import EXTREME
from ..framework.topic import (
    Blocks,
    Button,
    Chart,
    Control,
    Group,
    Include,
    Part,
    Stepper,
    Tab,
    Topic,
    section,
)
from ..framework.view import View
from ..settings.shared import SharedSettings
from .settings import COLUMNS
from .two_tests import are_yes_or_no

_RATES = ("sensitivity", "specificity", "ppv", "npv", "lr_positive", "lr_negative")
_MOST_LISTED, _MOST_PRINTED = 6, 20


def _chosen(view: View) -> Curve:
    return view.curves[view.selection.side(view.settings.cutoff_curve)]


def _curve(view: View) -> Curve:
    """With a point for each cutoff, which the mean of some folds has not."""
    return at_cutoffs(_chosen(view))


def _rate_options(s: SharedSettings) -> dict[str, Any]:
    costs = {"cost_ratio": s.cost_ratio} if s.costs is None else {"costs": dict(s.costs)}
    return {"prevalence": s.prevalence, "confidence": s.confidence, **costs}


def _best_call(view: View, curve: Curve) -> Call:
    s = view.settings
    required = s.cutoff_criterion in ("sensitivity", "specificity")
    goal = {s.cutoff_criterion: s.required_rate} if required else {"by": s.cutoff_criterion}
    return call(best_cutoffs, curve, **goal, **_rate_options(s))


def _stability_call(view: View, curve: Curve) -> Call:
    return background_call(
        cutoff_stability, curve, **_best_call(view, curve).options, rng=view.settings.seed
    )


def _leading(best: Call) -> tuple[Call, Any]:
    """The call, which now holds its result, and its first cutoff; Youden's if it cannot be met."""
    found = best.outcome().value or call(best_cutoffs, *best.arguments).outcome().value
    return best, found.cutoffs[0]


def _calls(view: View) -> dict[str, Call]:
    s, curve, options = view.settings, _chosen(view), _rate_options(view.settings)
    if view.printed:  # A single cutoff means something only if the user chose it.
        calls = {f"best_cutoffs_{side}": _best_call(view, curve) for side, curve in view.sides}
        calls |= {f"cutoff_stability_{k}": _stability_call(view, curve) for k, curve in view.sides}
        return calls if s.cutoff is None else calls | _at_cutoff(view, curve, s.cutoff)
    if TOPIC.name not in view.live:  # Even planning takes work here.
        chosen = call(cutoff_table, curve, cutoffs=(s.cutoff,), **options)
        return {} if s.cutoff is None else {"cutoff": chosen}
    best, leading = view.once("best", _leading, _best_call(view, curve))
    cutoff = leading if s.cutoff is None else s.cutoff
    page = call(table_page, _curve(view), s.cutoff_list, s.cutoff_page, cutoff, **options)
    calls = {"best_cutoffs": best, **_at_cutoff(view, curve, cutoff), "cutoff_page": page}
    return calls | {"cutoff_stability": _stability_call(view, curve)}


def _at_cutoff(view: View, curve: Curve, cutoff: Any) -> dict[str, Call]:
    s = view.settings
    method = s.rectangle if design_of(curve).binomial else "wald"
    level = (method == "kolmogorov" and s.class_confidence) or s.confidence

    def at_its_specificity() -> Call:
        pooled = at_cutoffs(curve)
        specificity = 1 - float(pooled.fpr[point_of(pooled, cutoff)])
        return call(
            sensitivity_interval,
            curve,
            specificity=specificity,
            confidence=s.confidence,
            **inference_options(view),
        )

    return {
        "cutoff": call(cutoff_table, curve, cutoffs=(cutoff,), **_rate_options(s)),
        "rectangle": call(
            confidence_rectangles, curve, cutoffs=(cutoff,), method=method, confidence=level
        ),
        "greenhouse_mantel": or_refusal(at_its_specificity),
    }


def _row(view: View) -> dict[str, Any]:
    """The chosen cutoff's row of the table; empty if there is none."""
    if view["cutoff"] is None:
        return {}
    return view.once("row", lambda o: o.value.to_dict("records")[0], view.outcomes["cutoff"])  # type: ignore[no-any-return]


def _point(view: View) -> int:
    return point_of(_curve(view), _row(view)["cutoff"]) if _row(view) else 0


def _position(view: View, point: int) -> int:
    """Between the curve's points and the slider, which rises with the score."""
    return len(_curve(view).fpr) - point if _curve(view).direction == "higher" else point


def _move_to(view: View, point: int) -> None:
    thresholds = _curve(view).thresholds
    view.settings.cutoff = thresholds.item(min(max(point, 1), len(thresholds) - 1))


def _handle_dragged(view: View, fpr: float, tpr: float) -> None:
    curve = _curve(view)
    _move_to(view, 1 + int(np.argmin((curve.fpr[1:] - fpr) ** 2 + (curve.tpr[1:] - tpr) ** 2)))


def _rule(view: View) -> str:
    return rule_text(_curve(view), _row(view)["cutoff"]) if _row(view) else ""


def _distributions(view: View) -> Distributions:
    color = view.selection.colors[view.selection.side(view.settings.cutoff_curve)]
    spread = view["cutoff_stability"]._points if view["cutoff_stability"] else None
    return Distributions(_curve(view), color, _row(view).get("cutoff"), spread)


def _two_by_two(view: View) -> Iterator[Block]:
    if row := _row(view):
        tp, fp, fn, tn = (count_text(row[cell]) for cell in ("tp", "fp", "fn", "tn"))
        yield Table(["", "Positives", "Negatives"], [[_rule(view), tp, fp], ["the rest", fn, tn]])


def _rates(view: View) -> Iterator[Block]:
    if row := _row(view):
        texts = {name: rate_text(row, name, view.decimals).partition(" ") for name in _RATES}
        yield Numbers(
            [Cell(RATE_NAMES[k], value, around) for k, (value, _, around) in texts.items()]
        )


def _best(view: View, best: BestCutoffs) -> Iterator[Block]:
    names = ["sensitivity", "specificity", "youden", "cost_index"]
    table = rates_table(_curve(view), best.to_frame().head(_MOST_LISTED), names, view.decimals)
    if rest := best.cutoffs[_MOST_LISTED:]:
        table.rows.append([f"and {fmt.listing(rest, 50)}"])
    yield table
    yield from remarks(best, but=remarks(view["cutoff"]))


def _stability(view: View, name: str) -> list[Block]:
    """On the screen, it keeps its room while it is worked out."""

    def words(ends: Sequence[str], level: float, rates: Sequence[float]) -> str:
        new_sensitivity, new_specificity, *seen = (fmt.number(x, view.decimals) for x in rates)
        return (
            f"In another sample the best cutoff could well lie from {' to '.join(ends)} "
            f"({fmt.percent(level)} interval). In new subjects, expect a sensitivity of "
            f"{new_sensitivity} and a specificity of {new_specificity} (out of bag), against "
            f"{' and '.join(seen)} here."
        )

    room = words(["0.0000"] * 2, 0.95, [0] * 4)
    if found := view[name]:
        rates = found.sensitivity, found.specificity
        rates += (found.apparent_sensitivity, found.apparent_specificity)  # type: ignore[assignment]
        whose = f"{found.markers[0]}: " * view.printed
        return [Sentence(whose + words(found._ends, found.confidence, rates), room=room)]
    running = name in view.outcomes and view.outcomes[name].state == "running"
    return [Sentence("Resampling the best cutoff…", room=room)] * running


def _printed(view: View) -> Iterator[Block]:
    """Where the screen has one curve's best cutoff and a choice, a report has both curves'."""
    yield from (Sentence(f"{best.method}.") for best in view.present("best_cutoffs_a"))
    found = [(curve, "best", f"best_cutoffs_{side}") for side, curve in view.sides]
    for curve, kind, name in [*found, (_curve(view), "chosen", "cutoff")]:
        if (result := view[name]) is not None:
            frame = result if kind == "chosen" else result.to_frame().head(_MOST_PRINTED)
            table = rates_table(
                at_cutoffs(curve), frame, [*_RATES[:4], "cost_index"], view.decimals
            )
            yield Table([f"{curve.label}, {kind}", *table.header[1:]], table.rows)
        yield from (*view.failures(name), *remarks(result))
    for side, _ in view.sides:
        yield from _stability(view, f"cutoff_stability_{side}")


def _source(interval: Any) -> str:
    return "small-sample" if is_small_sample(interval) else "Greenhouse-Mantel"


def _region(view: View) -> Iterator[Block]:
    region, mantel, rows = view["rectangle"], view["greenhouse_mantel"], []
    if region:
        box = region.to_frame().iloc[0]
        limits = [fmt.interval((box[f"{k}_low"], box[f"{k}_high"])) for k in ("fpr", "tpr")]
        rows.append([f"Both rates at this cutoff, {fmt.percent(region.confidence)}", *limits])
    if mantel:
        at = f"{fmt.number(1 - mantel.specificity)}, fixed"
        for heading, own in rows_of(f"Best at this FPR ({_source(mantel)})", mantel):
            rows.append([heading, at, fmt.interval(own.ci) + mark(own)])
    if _row(view):
        yield from (Table(["", "FPR", "Sensitivity"], rows), *view.failures("rectangle"))


def _said(view: View) -> list[Block]:
    return [*remarks(view["cutoff"], view["rectangle"], view["greenhouse_mantel"])]


def _page(view: View, page: Page) -> list[Block]:
    names = COLUMNS[view.settings._cutoff_columns]
    table = rates_table(_curve(view), page.rows, names, view.decimals)
    marked = np.flatnonzero(page.rows.index == _point(view)).tolist()
    return [replace(table, marked=marked), *page.warnings]


def _where(view: View) -> Iterator[Block]:
    for page in view.present("cutoff_page"):
        first = page.number * PAGE_ROWS
        yield Key(f"{first + 1:,} to {first + len(page.rows):,} of {page.total_rows:,}")


def _turner(label: str, step: float) -> Button:
    def target(view: View) -> int | None:
        """None if the table is there already."""
        page = view["cutoff_page"]
        to = page and int(np.clip(page.number + step, 0, (page.total_rows - 1) // PAGE_ROWS))
        return to if page and to != page.number else None

    def turn(view: View) -> None:
        if (to := target(view)) is not None:
            view.settings.cutoff_page = to

    return Button(label, turn, enabled=lambda view: target(view) is not None)


def _overlays(view: View) -> Iterator[Overlay]:
    def key(text: str, style: str) -> Key:
        return Key(text, cues=[Cue(EXTREME, style)])

    if region := view["rectangle"]:
        box = region.to_frame().iloc[0]
        edges = rectangle(box.fpr_low, box.fpr_high, box.tpr_low, box.tpr_high)
        yield Overlay("handle", [([box.fpr], [box.tpr])], key("the cutoff: drag it", "dot"))
        yield Overlay("box", [edges], key("its confidence rectangle", "block"))
    if mantel := view["greenhouse_mantel"]:
        x = 1 - mantel.specificity + np.array([-1, 1, 0, 0, -1, 1]) * 0.012
        lines = [] if math.isnan(mantel.se) else [(x, np.repeat(mantel.ci, 3))]
        yield Overlay("whisker", lines, key(f"{_source(mantel)} interval", "solid"))


def _methods(view: View) -> Iterator[str]:
    if best := view["best_cutoffs_a"]:
        yield f"{best.method} were chosen on the same data; their rates have Wilson intervals."
        for found in view.present("cutoff_stability_a"):
            yield (
                f"Each was chosen again in {found.n_resamples:,} bootstrap samples, for its "
                "percentile interval and for its rates in the subjects that each sample left out."
            )
        if (prevalence := view.settings.prevalence) is not None:
            yield f"Predictive values are for a prevalence of {prevalence:g}, with logit intervals."


def cutoffs_frame(view: View) -> pd.DataFrame:
    """`cutoff_table` for A and B. Of too many cutoffs, evenly spaced ones are kept."""
    s, frames = view.settings, []
    curves = list(map(at_cutoffs, view.curves))
    graded = any(ranking_of(curve).scores.graded for curve in curves)
    for side, curve in zip("ab", curves, strict=False):
        own = side == s.cutoff_curve or not graded
        cutoffs = locate(curve, s.cutoff_list if own else None, Remarks(curve))[0]
        step = -(-len(cutoffs) // MAX_LISTED)
        with quietly():
            table = cutoff_table(curve, cutoffs=cutoffs[::step], **_rate_options(s))
        table.attrs.clear()
        table.insert(0, "rule", table.pop("rule"))
        table.insert(
            0, "curve", curve.label + (f" (1 in {step} of its cutoffs)" if step > 1 else "")
        )
        frames.append(table)
    return pd.concat(frames, ignore_index=True)


_CHOOSING: list[Part] = [
    "cutoff_curve",
    Control("cutoff", "roc-cutoff-value", placeholder=lambda view: _rule(view).lstrip("≥≤ ")),
    Stepper(
        "Move",
        "roc-cutoff-slider",
        lambda view: (_position(view, _point(view)), len(_curve(view).fpr) - 1),
        lambda view, position: _move_to(view, _position(view, position)),
    ),
    Button(
        "Back to the best",
        lambda view: setattr(view.settings, "cutoff", None),
        enabled=lambda view: view.settings.cutoff is not None,
    ),
]
_CHOSEN: list[Part] = [
    Group("roc-row", _CHOOSING),
    Chart(Distributions, _distributions, (_move_to,)),
    Group("roc-row roc-top", [Blocks(_two_by_two, "roc-fourfold"), Blocks(_rates, "roc-rates")]),
    Blocks(lambda view: view.failures("cutoff"), "roc-remarks"),
]
_TURNS = {"First": -math.inf, "Previous": -1, "Next": 1, "Last": math.inf}
_ON_SCREEN: list[Part] = [
    Include("two_tests", are_yes_or_no),
    Group("roc-section roc-cutoff", _CHOSEN),
    section(
        "roc-best",
        "Best cutoff",
        "",
        Group(
            "roc-row",
            ["costs", "cost_ratio"],
            when=lambda view: view.detailed or view.settings.cutoff_criterion == "cost",
        ),
        Blocks(
            lambda view: view.blocks("best_cutoffs", partial(_best, view)) if _row(view) else [],
            "roc-tables",
        ),
        Blocks(lambda view: _stability(view, "cutoff_stability"), "roc-summary roc-stability"),
        beside=["cutoff_criterion", "required_rate", "prevalence"],
    ),
    Include("two_tests", lambda view: view.compares and not are_yes_or_no(view)),
]
_EXPERT: list[Part] = [
    section(
        "roc-region",
        "On the curve",
        "how sure is this point?",
        Blocks(_region, "roc-tables"),
        beside=[
            Control("rectangle", when=lambda view: design_of(_curve(view)).binomial),
            "inference",
        ],
    ),
    section(
        "roc-cutoff-table",
        "All cutoffs",
        "",
        Blocks(lambda view: view.blocks("cutoff_page", partial(_page, view)), "roc-tables"),
        Group(
            "roc-row roc-pager",
            [Blocks(_where, "roc-heading"), *map(_turner, _TURNS, _TURNS.values())],
        ),
        beside=[Control("cutoff_list", "roc-wide"), "_cutoff_columns"],
    ),
]

TOPIC = Topic(
    name="cutoffs",
    css="roc-cutoffs",
    heading="Cutoffs",
    tab=Tab("Cutoffs", 3, opens_first=are_yes_or_no),
    calls=_calls,
    layout=[
        Group("roc-stack", [*_ON_SCREEN, foot(_said, *_EXPERT)], only="screen"),
        Blocks(_printed, only="report"),
    ],
    methods=_methods,
    applies=lambda view: not is_adjusted(view.curves[0]),
    essential=["best_cutoffs_a", "cutoff"],
    overlays=_overlays,
    handle_dragged=_handle_dragged,
)
