"""One cutoff: its controls, its 2 × 2 table and rates, and under Details its other intervals."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core.methods.cutoffs.regions import confidence_rectangles, sensitivity_interval
from ...core.methods.cutoffs.table import cutoff_table
from ...core.study.curve import design_of
from ...core.support import formatting as fmt
from ..common.inference import inference_options, is_small_sample, mark, rows_of
from ..common.rates import (
    MAIN_RATES,
    RATE_NAMES,
    count_text,
    cutoff_text,
    point_of,
    rate_text,
    rule_text,
)
from ..framework.blocks import Block, Cell, Cue, Key, Numbers, Table, remarks
from ..framework.calls import Call, call, or_refusal
from ..framework.charts import Overlay, rectangle
from ..framework.palette import EXTREME
from ..framework.topic import Blocks, Button, Control, Group, Part, Stepper, section
from ..framework.view import View
from .chosen import (
    chosen_curve,
    chosen_point,
    chosen_row,
    curve_of_cutoffs,
    move_cutoff,
    rate_options,
    shows_one_cutoff,
)

_CAP = 0.012  # Half the width of the ends of the bar on the ROC figure.


def rates_call(view: View, cutoff: Any) -> Call:
    return call(cutoff_table, chosen_curve(view), cutoffs=(cutoff,), **rate_options(view.settings))


def calls_at(view: View, cutoff: Any) -> dict[str, Call]:
    """Return the calls for a cutoff's rates, and for its two other kinds of interval."""
    s, curve = view.settings, chosen_curve(view)
    method = s.rectangle if design_of(curve).binomial else "wald"
    level = (method == "kolmogorov" and s.class_confidence) or s.confidence

    def at_its_specificity() -> Call:
        pooled = curve_of_cutoffs(view)
        specificity = 1 - float(pooled.fpr[point_of(pooled, cutoff)])
        return call(
            sensitivity_interval,
            curve,
            specificity=specificity,
            confidence=s.confidence,
            **inference_options(view),
        )

    return {
        "cutoff": rates_call(view, cutoff),
        "rectangle": call(
            confidence_rectangles, curve, cutoffs=(cutoff,), method=method, confidence=level
        ),
        "greenhouse_mantel": or_refusal(at_its_specificity),
    }


def _slider_position(view: View, point: int) -> int:
    """Convert a point of the curve to a position of the slider, which rises with the score.

    The same conversion leads back.
    """
    curve = curve_of_cutoffs(view)
    return len(curve.fpr) - point if curve.direction == "higher" else point


def _placeholder(view: View) -> str:
    """Return the best cutoff, which an empty box stands for."""
    if not (row := chosen_row(view)):
        return ""
    curve = curve_of_cutoffs(view)
    return cutoff_text(curve, row["cutoff"]) if chosen_point(view) else "nobody"


def _two_by_two(view: View) -> Iterator[Block]:
    if row := chosen_row(view):
        tp, fp, fn, tn = (count_text(row[cell]) for cell in ("tp", "fp", "fn", "tn"))
        header = ["", "With the condition", "Without it"]
        yield Table(header, [["Test positive", tp, fp], ["Test negative", fn, tn]])


def _rule(view: View) -> Iterator[Block]:
    if row := chosen_row(view):
        curve = curve_of_cutoffs(view)
        rule = rule_text(curve, row["cutoff"])
        if rule in ("nobody", "everyone"):
            who = f"{rule.capitalize()} tests positive."
        else:
            who = f"Test positive: {view.name(curve.label)} {rule}."
        yield Key(f"In brackets: {fmt.percent(view.settings.confidence)} CI.", who)


def _rates(view: View) -> Iterator[Block]:
    if row := chosen_row(view):
        cells = []
        for name in MAIN_RATES:
            value, _, interval = rate_text(row, name, view.decimals).partition(" ")
            cells.append(Cell(RATE_NAMES[name], value, interval))
        yield Numbers(cells)


def _source(interval: Any) -> str:
    return "small-sample" if is_small_sample(interval) else "Greenhouse-Mantel"


def _intervals(view: View) -> Iterator[Block]:
    """Yield the sensitivity's intervals side by side, each with the question that it answers."""
    if not (row := chosen_row(view)):
        return

    def limits(of: Any, name: str) -> str:
        return fmt.interval((of[f"{name}_low"], of[f"{name}_high"]), view.decimals)

    wilson = [limits(row, "sensitivity"), limits(row, "specificity")]
    rows = [["Each rate at this cutoff, as above (Wilson)", *wilson]]
    if region := view["rectangle"]:
        box = region.to_frame().iloc[0]
        specificity = fmt.interval((1 - box.fpr_high, 1 - box.fpr_low), view.decimals)
        heading = f"Both rates at once, {fmt.percent(region.confidence)} (the rectangle)"
        rows.append([heading, limits(box, "tpr"), specificity])
    if mantel := view["greenhouse_mantel"]:
        fixed = f"{fmt.number(mantel.specificity, view.decimals)}, fixed"
        heading = f"At this specificity, whatever its cutoff (the bar; {_source(mantel)})"
        for name, own in rows_of(heading, mantel):
            rows.append([name, fmt.interval(own.ci, view.decimals) + mark(own), fixed])
    yield Table(["", "Sensitivity", "Specificity"], rows)
    yield from view.failures("rectangle")


def said(view: View) -> list[Block]:
    """Return the remarks on the intervals that show."""
    others = view.present("rectangle", "greenhouse_mantel") if view.detailed else []
    return [*remarks(view["cutoff"], *others)] if shows_one_cutoff(view) else []


def _key(text: str, style: str) -> Key:
    return Key(text, cues=[Cue(EXTREME, style)])


def handle(view: View) -> Iterator[Overlay]:
    """Yield the cutoff's point on the ROC figure."""
    if row := chosen_row(view):
        point = [row["fpr"]], [row["sensitivity"]]
        yield Overlay("handle", [point], _key("the cutoff: drag it", "dot"))


def other_intervals(view: View) -> Iterator[Overlay]:
    """Yield the rectangle and the bar, while Details is open to say what each one is."""
    if not (view.detailed and shows_one_cutoff(view)):
        return
    if region := view["rectangle"]:
        box = region.to_frame().iloc[0]
        edges = rectangle(box.fpr_low, box.fpr_high, box.tpr_low, box.tpr_high)
        yield Overlay("box", [edges], _key("confidence rectangle for both rates", "block"))
    if mantel := view["greenhouse_mantel"]:
        x = 1 - mantel.specificity + np.array([-1, 1, 0, 0, -1, 1]) * _CAP
        lines = [] if math.isnan(mantel.se) else [(x, np.repeat(mantel.ci, 3))]
        words = f"CI of the sensitivity at this specificity ({_source(mantel)})"
        yield Overlay("whisker", lines, _key(words, "solid"))


CONTROLS: list[Part] = [
    Control("cutoff", "roc-cutoff-value", placeholder=_placeholder),
    Stepper(
        "Move",
        "roc-cutoff-slider",
        lambda view: (
            _slider_position(view, chosen_point(view)),
            len(curve_of_cutoffs(view).fpr) - 1,
        ),
        lambda view, position: move_cutoff(view, _slider_position(view, position)),
    ),
    Button(
        "Back to the best",
        lambda view: setattr(view.settings, "cutoff", None),
        enabled=lambda view: view.settings.cutoff is not None,
    ),
]
RULE = Blocks(_rule, "roc-rule")
NUMBERS: list[Part] = [
    Group("roc-row roc-top", [Blocks(_two_by_two, "roc-fourfold"), Blocks(_rates, "roc-rates")]),
    Blocks(lambda view: view.failures("cutoff"), "roc-remarks"),
]
OTHER_INTERVALS = section(
    "roc-region",
    "Other intervals",
    "each answers another question",
    Blocks(_intervals, "roc-tables"),
    beside=[
        Control("rectangle", when=lambda view: design_of(curve_of_cutoffs(view)).binomial),
        "inference",
    ],
    when=shows_one_cutoff,
)
