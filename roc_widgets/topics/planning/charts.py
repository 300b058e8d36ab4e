"""The planner's figures: the assumed curves, the power curve, and the power of three tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.study.curve import Curve
from ...simulation.population import Population
from ..common.plan_chart import PERCENTS, plan_plot
from ..common.roc_square import curve_line, roc_square
from ..framework.blocks import Table
from ..framework.charts import rectangle
from ..framework.palette import LINE_STYLES, SHOWN, WEIGHT, marker_color
from ..framework.plot import Axis, Band, Handles, Labels, Layer, Line, Plot, Points, Polygon, Rules
from .assumptions import Assumptions, on_sliders
from .calls import COMPARED_TESTS, compared_classes

_TEST_COLORS = marker_color(2), WEIGHT, marker_color(4)
_TEST_MARKERS: Any = ("circle", "diamond", "square")


def assumed_plot(s: Assumptions, readers: Sequence[Curve]) -> Plot:
    """Return what the plan assumes: true curves, one operating point, or a pilot's curves."""
    if s.aim == "rates":
        return _operating_point(s)
    if s.aim == "readers":
        lines = [(curve.fpr, curve.tpr) for curve in readers]
        names = [f"Pilot: {curve.label}" for curve in readers]
    else:
        design = Population.of(auc=(s.auc_a, s.auc_b), spread=(s.spread_a, s.spread_b))
        lines = [design.points(side) for side in range(2 if s._has_two_curves else 1)]
        names = [f"A, AUC {s.auc_a:g}", f"B, AUC {s.auc_b:g}"]
    layers: list[Layer] = [
        curve_line(*line, marker_color(side), LINE_STYLES[side], names[side])
        for side, line in enumerate(lines)
    ]
    if s.aim == "window" or (s.compare_tests and s._compares_tests):
        layers.insert(
            0, Band(np.nan_to_num(s._fpr), 0, 1, color=WEIGHT, opacity=0.13, label="Window")
        )
    return roc_square(*layers)


def _operating_point(s: Assumptions) -> Plot:
    fpr, tpr, color = 1 - s.specificity, s.sensitivity, marker_color(0)
    ends = np.clip([rate + k * s.half_width for rate in (fpr, tpr) for k in (-1, 1)], 0, 1)
    return roc_square(
        Polygon(*rectangle(*ends), color=color, edge=1, label="The precision that you want"),
        Points([fpr], [tpr], color=color, label="The expected rates"),
        handles=Handles([fpr], [tpr], color),
    )


def rates_dragged(x: float, y: float) -> dict[str, float]:
    """Return the assumptions for an operating point that was dragged to this place."""
    return on_sliders({"sensitivity": y, "specificity": 1 - x})


def power_plot(by_formula: Any, checked: Any) -> Plot:
    """Return the formula's curve with a handle at its size, and the simulated power if known."""
    if by_formula is None:
        nothing = Labels([0.5], [0.5], ["No study can reach this aim"], relative=True)
        across = Axis(title="Subjects", ticks=[(0, "0")])
        return Plot(across, Axis(title="Power", ticks=PERCENTS), [nothing], shape="square")
    curve = by_formula._curve
    plot = plan_plot(curve, "The formula’s size", at_least=checked._curve.planned if checked else 0)
    power = getattr(checked, "simulated_power", np.nan)
    x, y = ([checked._curve.planned], [power]) if np.isfinite(power) else ([], [])
    label = f"Simulated: {x[0]:,}" if x else ""
    simulated = Points(x, y, "diamond", 330, opacity=0.8, color=SHOWN, label=label)
    handles = Handles([curve.planned], [float(curve.achieved_by(curve.planned))])
    return replace(plot, layers=[simulated, *plot.layers], handles=handles)


def size_dragged(s: Assumptions, by_formula: Any, size: float) -> dict[str, float]:
    """Return the aim that a study of this size would reach."""
    name = {"width": "width", "rates": "half_width"}.get(s.aim, "power")
    return on_sliders({name: float(by_formula._curve.achieved_by(max(size, 1)))})


def _subjects(s: Assumptions) -> list[int]:
    return [sum(sizes) * (1 if s.paired else 2) for sizes in compared_classes(s)]


def tests_plot(s: Assumptions, powers: Sequence[Sequence[float]]) -> Plot:
    """Return each test's rate of rejection. `powers` has a row for each size that is done."""
    subjects = _subjects(s)
    layers: list[Layer] = [Rules(y=[s.alpha], style="dashed", label=f"α = {s.alpha:g}")]
    for k, (name, color) in enumerate(zip(COMPARED_TESTS, _TEST_COLORS, strict=True)):
        x, y = subjects[: len(powers)], [row[k] for row in powers]
        layers += [Line(x, y, color=color), Points(x, y, _TEST_MARKERS[k], color=color, label=name)]
    up = Axis(0, 1, "Studies that reject", ticks=PERCENTS)
    return Plot(Axis(0, 1.03 * subjects[-1], "Subjects"), up, layers)


def tests_table(s: Assumptions, powers: Sequence[Sequence[float]]) -> Table:
    rows = []
    for row, (negatives, positives) in enumerate(compared_classes(s)):
        rates = [f"{rate:.0%}" for rate in powers[row]] if row < len(powers) else ["…"] * 3
        rows.append([f"{positives:,} + {negatives:,}", *rates])
    each = "" if s.paired else ", in each group"
    return Table([f"With + without the condition{each}", *COMPARED_TESTS], rows)
