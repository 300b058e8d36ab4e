"""Basic path: why a good AUC is not good calibration."""

from dataclasses import replace

import ipywidgets as w
import numpy as np

from .... import datasets
from ....core.methods.area import auc
from ....core.study.study import Study
from ....core.support import formatting as fmt
from ....core.support.arrays import Bools, Floats
from ....simulation.experiments import Screened
from ....topics.common.plan_chart import PERCENTS
from ....topics.common.roc_square import curve_line, roc_square
from ....topics.framework.palette import NEUTRAL, marker_color
from ....topics.framework.plot import Axis, Bars, Layer, Line, Plot, Points
from ...figures.slides import Figures, fixed
from ..lesson import Lesson, Readout, Step, follow, percent, slide_to, slider
from ..plots import CLASSES, DIAGONAL, mirrored, two_by_two

_GROUPS, _DIVISOR, _THRESHOLD = 10, 2, 30  # The threshold is in percent.
_EDGES = np.linspace(0, 1, 51)
_COLOR = marker_color(0)


def _cohort() -> tuple[Bools, Floats]:
    """Return who has the disease, and the risks of a well calibrated model."""
    table = datasets.risk_models().data
    return table["cancer"].to_numpy(dtype=bool), table["calibrated"].to_numpy()


def _divisor_slider() -> w.Widget:
    return slider("Divide every risk by", 1, 1, 10, 1)


def _calibration_plot(diseased: Bools, risks: Floats) -> Plot:
    groups = np.array_split(np.argsort(risks), _GROUPS)
    predicted, observed = ([values[rows].mean() for rows in groups] for values in (risks, diseased))
    layers = [
        Line([0, 1], [0, 1], width=1, label="Perfect calibration"),
        Line(predicted, observed, color=_COLOR, width=1),
        Points(predicted, observed, color=_COLOR, label=f"A group of {len(groups[0])} people"),
    ]
    across = Axis(title="Predicted risk", ticks=PERCENTS)
    return Plot(across, Axis(title="Have the disease", ticks=PERCENTS), layers, shape="square")


def ranking(_: Lesson) -> Step:
    (diseased, risks), control, readout = _cohort(), _divisor_slider(), Readout()
    figures = Figures("calibration", fixed, fixed)

    def show(divisor: int) -> None:
        curve = Study.from_arrays(diseased, {"model": risks / divisor})["model"]
        line = curve_line(curve.fpr, curve.tpr, _COLOR, label="ROC curve")
        roc = roc_square(line, chance=DIAGONAL)
        figures.show(roc, _calibration_plot(diseased, risks / divisor))
        readout.show(
            {
                "AUC": fmt.number(auc(curve).estimate),
                "Average predicted risk": percent(risks.mean() / divisor),
                "Have the disease": percent(diseased.mean()),
            }
        )

    follow(show, control)
    return Step(
        "Calibration and the AUC",
        "A **risk model** combines facts about a patient, such as age and test results, into a "
        f"**predicted risk** of the disease. It is **well calibrated** if its risks are right: of "
        f"the people who are told “{_THRESHOLD}%”, about {_THRESHOLD}% have the disease.\n\n"
        f"A **calibration plot** checks that. Here {len(risks):,} simulated people are sorted by "
        f"predicted risk into {_GROUPS} groups. Each dot shows a group’s average predicted risk, "
        "and the percentage of that group who have the disease. If a model is well calibrated, the "
        "dots lie near the diagonal. Dots above it mean that the predicted risks are too low.",
        f"The model starts out well calibrated. A faulty copy of it divides every risk by "
        f"{_DIVISOR}. What happens to its AUC?",
        lambda _: (
            "Nothing. The AUC depends only on the order of the people, and dividing every risk by "
            "the same number keeps that order. But the risks are now far too low: they average "
            f"{percent(risks.mean() / _DIVISOR)}, while {percent(diseased.mean())} of the people "
            "have the disease. The AUC measures “discrimination”, which is how well a model "
            "sorts people. Calibration needs its own check."
        ),
        figures,
        [control],
        readout,
    )


def _treated(diseased: Bools, risks: Floats, per_hundred: int) -> Screened:
    positive = risks >= per_hundred / 100
    cells = positive & diseased, positive & ~diseased, ~positive & diseased, ~positive & ~diseased
    return Screened(*(int(cell.sum()) for cell in cells))


def _risks_plot(diseased: Bools, risks: Floats, per_hundred: int) -> Plot:
    above, below = (np.histogram(risks[rows], _EDGES)[0] for rows in (diseased, ~diseased))
    layers: list[Layer] = [
        Bars(_EDGES, above / above.max(), color=_COLOR, opacity=0.5, label=CLASSES[0]),
        Bars(_EDGES, -below / below.max(), color=NEUTRAL, opacity=0.5, label=CLASSES[1]),
    ]
    across = Axis(title="Predicted risk", ticks=PERCENTS, grid=False)
    plot = mirrored(across, layers, per_hundred / 100, "Threshold")
    return replace(plot, shape="wide", css="roc-wide-plot")


def decisions(_: Lesson) -> Step:
    (diseased, risks), control, readout = _cohort(), _divisor_slider(), Readout()
    threshold = slider("Threshold, %", _THRESHOLD, 2, 90, 2)
    figures = Figures("threshold", lambda _, x, __: slide_to(threshold, 100 * x))

    def show(divisor: int, per_hundred: int) -> None:
        found = _treated(diseased, risks / divisor, per_hundred)
        figures.show(_risks_plot(diseased, risks / divisor, per_hundred))
        rates = {"Sensitivity": found.sensitivity, "Specificity": found.specificity}
        readout.show({name: percent(rate) for name, rate in rates.items()}, two_by_two(found))

    follow(show, control, threshold)
    right, wrong = (_treated(diseased, risks / divisor, _THRESHOLD) for divisor in (1, _DIVISOR))
    return Step(
        "From risks to decisions",
        "Guidelines often say: treat the patient if the predicted risk reaches some **threshold**, "
        f"such as {_THRESHOLD}%. The threshold is a cutoff for the risk, so “test positive” here "
        "means “treated”. The bars show the risks of the same simulated people. "
        "Far fewer people have the disease, so their bars are stretched to make them visible. Use "
        "the table to compare the numbers in the two groups.",
        f"The good model treats {right.tp} of the {right.tp + right.fn} people with the disease. "
        f"The faulty copy, which divides every risk by {_DIVISOR}, has the same AUC. How many of "
        f"those {right.tp + right.fn} will it treat at the same threshold of {_THRESHOLD}%?",
        lambda _: (
            f"Only {wrong.tp}. The sensitivity falls from {percent(right.sensitivity)} to "
            f"{percent(wrong.sensitivity)}, because far fewer risks now reach "
            f"{_THRESHOLD}%. Two models with the same AUC can lead to very different care. Before "
            "you use a model’s risks, check its calibration in patients like yours."
        ),
        figures,
        [control, threshold],
        readout,
    )


STEPS = (ranking, decisions)
