"""The figures and tables that several lessons and the playground share."""

from collections.abc import Sequence

import numpy as np

from ...core.support import formatting as fmt
from ...core.support.arrays import Bools, Floats
from ...simulation.experiments import Screened
from ...simulation.population import Population
from ...topics.framework.blocks import Table
from ...topics.framework.palette import EXTREME, NEUTRAL, WEIGHT, marker_color
from ...topics.framework.plot import (
    Axis,
    Band,
    Handles,
    Intervals,
    Labels,
    Layer,
    Line,
    Plot,
    Points,
    Rules,
)

TRUTH_COLOR = WEIGHT
DIAGONAL = "A useless test"  # What a legend calls the diagonal of a ROC figure.
CLASSES = ("With the disease", "Without the disease")

_HEIGHT = 1.35  # Of each half of a mirrored plot, whose peak is 1.
_RUG = 0.12
_ROOM_FOR_A_LABEL = 0.26  # As a share of the axis.


def true_curve(design: Population) -> Line:
    return Line(*design.points(0), color=TRUTH_COLOR, width=1.5, label="The true curve")


def cutoff_point(x: float, y: float) -> Points:
    return Points([x], [y], size=110, color=EXTREME, label="This cutoff")


def range_handles(fpr: Sequence[float]) -> Handles:
    return Handles(list(fpr), [0.12] * len(fpr), NEUTRAL, along="x")


def nearest(fpr: Floats, tpr: Floats, x: float, y: float) -> int:
    """Return the index of the curve's point that is nearest to where a handle was dragged."""
    return int(np.argmin(np.hypot(fpr - x, tpr - y)))


def mirrored(across: Axis, layers: list[Layer], cutoff: float, name: str = "Cutoff") -> Plot:
    """Return a plot with the disease above its axis and the others below, cut into four cells."""
    place = (cutoff - across.low) / (across.high - across.low)
    left = ["False negatives", "True negatives"] if place > _ROOM_FOR_A_LABEL else []
    right = ["True positives", "False positives"] if place < 1 - _ROOM_FOR_A_LABEL else []
    heights = [0.9 * _HEIGHT, -0.9 * _HEIGHT]
    cells = [
        Labels([cutoff] * len(left), heights[: len(left)], left, "end", right=-7),
        Labels([cutoff] * len(right), heights[: len(right)], right, "start", right=7),
        Rules(x=[cutoff], color=EXTREME, width=2, label=name),
    ]
    up = Axis(-_HEIGHT, _HEIGHT, shown=False)
    handle = Handles([cutoff], [0], along="x")
    return Plot(across, up, [*layers, *cells], handles=handle, shape="square", css="roc-bells")


def bells(
    across: Axis,
    means: Sequence[float],
    spreads: Sequence[float],
    cutoff: float,
    *,
    prevalence: float = 0.5,
    color: str = marker_color(0),
    sample: Sequence[Floats] = (),
) -> Plot:
    """Return the normal scores with the disease and without it, darker where they test positive.

    `means`, `spreads` and `sample` are in that order too. A bell's area is its share of the people.
    """
    peaks = np.divide([prevalence, 1 - prevalence], spreads)
    peaks = [1, -1] * peaks / peaks.max()
    layers: list[Layer] = []
    for k, (name, own) in enumerate(zip(CLASSES, (color, NEUTRAL), strict=True)):
        x = np.union1d(means[k] + spreads[k] * np.linspace(-3.6, 3.6, 101), [cutoff])
        x = x.clip(across.low, across.high)
        y = peaks[k] * np.exp(-(((x - means[k]) / spreads[k]) ** 2) / 2)
        positive = x >= cutoff
        layers += [
            Band(x, 0, y, color=own, opacity=0.15, edge=1.5, label=name),
            Band(x[positive], 0, y[positive], color=own, opacity=0.5),
        ]
        if sample:
            scores = sample[k].clip(across.low, across.high)
            ends = np.full(len(scores), np.sign(peaks[k]) * _RUG)
            layers.append(Intervals(0 * ends, ends, scores, True, color=own, width=0.7))
    return mirrored(across, layers, cutoff)


def two_by_two(found: Screened, title: str = "", named: bool = True) -> Table:
    """Return the 2 × 2 table, with the totals. If it is `named`, each cell says what it counts."""

    def cell(people: float, name: str) -> str:
        return fmt.counted(round(people), name) if named else f"{people:,.0f}"

    tp, fp, fn, tn = found
    rows = [
        ["Test positive", cell(tp, "true positive"), cell(fp, "false positive")],
        ["Test negative", cell(fn, "false negative"), cell(tn, "true negative")],
        ["Total", f"{tp + fn:,.0f}", f"{fp + tn:,.0f}"],
    ]
    return Table([title or f"{sum(found):,.0f} people", *CLASSES], rows)


def intervals_plot(estimates: Floats, limits: Floats, truth: float, lowest: float) -> Plot:
    """Return each simulated study's AUC and its confidence interval, against the true AUC."""
    numbers, color = np.arange(1, len(estimates) + 1), marker_color(0)
    missed = misses(limits, truth)
    low, high = limits.clip(lowest, 1).T
    layers = [
        Rules(y=[truth], color=TRUTH_COLOR, width=1.5, label="The true AUC"),
        Points(numbers, estimates.clip(lowest, 1), size=30, color=color, label="A study’s AUC"),
        Intervals(low[~missed], high[~missed], numbers[~missed], True, color=color, label="Its CI"),
        Intervals(
            low[missed],
            high[missed],
            numbers[missed],
            True,
            color=EXTREME,
            width=4,
            label="A CI that misses the true AUC",
        ),
    ]
    across = Axis(0, len(numbers) + 1, "Simulated study")
    return Plot(across, Axis(lowest, 1, "AUC"), layers, css="roc-wide-plot")


def misses(limits: Floats, truth: float) -> Bools:
    """Return whether each interval, a row of `limits`, leaves out the truth."""
    low, high = np.transpose(limits)
    return np.asarray((low > truth) | (high < truth))
