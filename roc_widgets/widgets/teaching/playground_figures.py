"""What the playground draws: the ROC figure, each test's scores, and their 2 × 2 tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...core.support.polyline import heights
from ...simulation.experiments import Screened, true_rates
from ...simulation.population import Population
from ...simulation.rounds import Round
from ...topics.common.roc_square import curve_line, roc_square
from ...topics.framework.blocks import Block, Cell, Numbers
from ...topics.framework.palette import EXTREME, LINE_STYLES, marker_color
from ...topics.framework.plot import (
    Axis,
    Band,
    Handles,
    Intervals,
    Layer,
    Line,
    LineStyle,
    Plot,
    Points,
)
from .lesson import percent
from .plots import DIAGONAL, bells, two_by_two

PEOPLE = 1_000
_NAMES = "AB"
_TRUE_STYLES: tuple[LineStyle, ...] = ("solid", "dotted")  # Equal curves then both show.
_HATCHES = (np.arange(64) + 0.5) / 64


def cutoff_at(fpr: float) -> float:
    """Return the cutoff with this true false positive rate, which is the same for both tests."""
    return float(-ndtri(np.clip(fpr, 1e-9, 1 - 1e-9)))


def true_curves(design: Population) -> list[Layer]:
    return [
        Line(
            *design.points(k), color=marker_color(k), width=1.2, style=style, label=f"{name}, true"
        )
        for k, (name, style) in enumerate(zip(_NAMES, _TRUE_STYLES, strict=True))
    ]


def sampled(latest: Round, method: str) -> list[Layer]:
    """Return each test's curve in the sample, with its band."""
    lines = [
        curve_line(curve.fpr, curve.tpr, marker_color(k), LINE_STYLES[k], f"{_NAMES[k]}, sample")
        for k, curve in enumerate(latest.curves)
    ]
    a, b = latest.bands[method]
    tint = Band(a.fpr, a.lower, a.upper, color=marker_color(0), opacity=0.16, label="A, 95% band")
    # Two tints would mix into grey, so the second band is hatched.
    lower, upper = (heights(b.fpr, edge, _HATCHES, "left") for edge in (b.lower, b.upper))
    look: Any = {"color": marker_color(1), "width": 0.35, "label": "B, 95% band"}
    return [tint, Intervals(lower, upper, _HATCHES, True, **look), *lines]


def roc_plot(layers: Sequence[Layer], design: Population, cutoff: float) -> Plot:
    fpr, tpr = zip(*(true_rates(design, cutoff, k) for k in range(2)), strict=True)
    points = Points(fpr, tpr, size=110, color=EXTREME, label="The cutoff, on the true curves")
    return roc_square(*layers, points, handles=Handles(fpr, tpr), chance=DIAGONAL)


def scores_plots(
    design: Population, cutoff: float, prevalence: float, latest: Round | None
) -> list[Plot]:
    plots = []
    for k, name in enumerate(_NAMES):
        mean, spread = design.shifts[k], design.spreads[k]
        low, high = min(-3.5, mean - 3 * spread), max(mean + 3 * spread, 3.5, cutoff + 0.5)
        across = Axis(low, high, f"Score on test {name}", grid=False)
        sample = latest.scores(k)[::-1] if latest else ()
        look: Any = {"prevalence": prevalence, "color": marker_color(k), "sample": sample}
        plot = bells(across, (mean, 0), (spread, 1), cutoff, **look)
        plots.append(replace(plot, shape="wide", css="roc-low-plot"))
    return plots


def tables(design: Population, cutoff: float, prevalence: float) -> list[list[Block]]:
    """Return each test's expected 2 × 2 table, and its rates."""
    blocks: list[list[Block]] = []
    for k, name in enumerate(_NAMES):
        fpr, tpr = true_rates(design, cutoff, k)
        found = Screened.of(PEOPLE, prevalence, fpr, tpr)
        rates = {"Sensitivity": tpr, "Specificity": 1 - fpr, "PPV": found.ppv, "NPV": found.npv}
        cells = [Cell(label, percent(rate)) for label, rate in rates.items()]
        blocks.append([two_by_two(found, f"Test {name}", named=False), Numbers(cells)])
    return blocks
