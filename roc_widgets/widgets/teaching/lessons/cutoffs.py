"""A test gives a number. Where do you draw the line?"""

from typing import Any

import ipywidgets as w
import numpy as np

from .... import datasets
from ....core.methods.cutoffs.table import best_cutoffs, cutoff_table
from ....core.support import formatting as fmt
from ....simulation.experiments import Screened, true_rates
from ....simulation.population import Population
from ....topics.framework.blocks import Table
from ....topics.framework.palette import EXTREME, marker_color
from ....topics.framework.plot import Points
from ...controls import box
from ...figures.plot import PlotFigure
from ..lesson import Lesson, Readout, Step, follow, key, slider
from ..plots import Bells, curve_line, square

_TEST = Population.of(auc=[0.86])
_MEAN, _SPREAD = 50, 10  # Of the well, in made-up units.
_MEANS, _SPREADS = (_MEAN, _MEAN + _SPREAD * _TEST.shifts[0]), (_SPREAD, _SPREAD)
_HIGHEST, _START, _USED, _LOWEST = 95, 75, 60, 20
_PEOPLE, _PREVALENCES = 10_000, (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5)
_COLOR = marker_color(0)


def _rates(cutoff: Any) -> tuple[Any, Any]:
    return true_rates(_TEST, (cutoff - _MEAN) / _SPREAD)


def tracing(_: Lesson) -> Step:
    bells, figure, readout = Bells("roc-bells", "Score", _COLOR), PlotFigure(), Readout()
    control, lowest = slider("Cutoff", _START, _LOWEST, _HIGHEST, 1), _START

    def show(cutoff: int) -> None:
        nonlocal lowest
        lowest, (fpr, tpr) = min(lowest, cutoff), _rates(cutoff)
        bells.show(_MEANS, _SPREADS, cutoff=cutoff)
        x, y = _rates(np.linspace(_HIGHEST + 2 * _SPREAD, lowest, 150))
        figure.show(square(curve_line(x, y, _COLOR), Points([fpr], [tpr], size=120, color=EXTREME)))
        readout.show(
            {
                "Sensitivity": f"{tpr:.0%}",
                "False positive rate": f"{fpr:.0%}",
                "Specificity": f"{1 - fpr:.0%}",
            }
        )

    follow(show, control)
    (fpr, tpr), (later_fpr, later_tpr) = _rates(_START), _rates(_MEAN)
    return Step(
        "A cutoff traces the curve",
        "In this simulated test the ill score higher than the well, but the two overlap. Call "
        "everyone at or above a cutoff positive. The sensitivity is the share of the ill whom you "
        "catch. The false positive rate (FPR) is the share of the well whom you alarm, and the "
        "specificity is the rest of them.",
        f"You lower the cutoff from {_START} to {_MEAN}. Can you catch more of the ill without "
        "alarming more of the well?",
        lambda _: (
            f"No. The sensitivity rises from {tpr:.0%} to {later_tpr:.0%}, and the false positive "
            f"rate from {fpr:.0%} to {later_fpr:.0%}. Each cutoff is one such trade, and one "
            "point. The line through all of them is the ROC curve."
        ),
        box("roc-twin", bells.widget, figure.widget),
        [control],
        readout,
        [key("called positive", _COLOR, "block"), key("this cutoff", EXTREME, "dot")],
    )


def prevalence(_: Lesson) -> Step:
    bells, figure, readout = Bells("roc-bells", "Score", _COLOR), PlotFigure(), Readout()
    (x, y), (fpr, tpr) = _TEST.points(0), _rates(_USED)
    figure.show(square(curve_line(x, y, _COLOR), Points([fpr], [tpr], size=120, color=EXTREME)))
    rare, common = _PREVALENCES[1], _PREVALENCES[-1]
    options = [(fmt.percent(share), share) for share in _PREVALENCES]
    control = w.SelectionSlider(options=options, value=common, description="Prevalence")

    def show(share: float) -> None:
        found = Screened.of(_PEOPLE, share, fpr, tpr)
        bells.show(_MEANS, _SPREADS, shares=(1 - share, share), cutoff=_USED)
        tp, fp, fn, tn = (f"{people:,.0f}" for people in found)
        readout.show(
            {"Sensitivity": f"{tpr:.0%}", "Specificity": f"{1 - fpr:.0%}"}
            | {"PPV": f"{found.ppv:.0%}", "NPV": f"{found.npv:.1%}"},
            Table([f"Of {_PEOPLE:,}", "Ill", "Well"], [["Positive", tp, fp], ["Negative", fn, tn]]),
        )

    follow(show, control)
    clinic, screening = (Screened.of(_PEOPLE, share, fpr, tpr) for share in (common, rare))
    return Step(
        "Prevalence changes what a result means",
        f"Keep the cutoff at {_USED}. A patient asks something else: my result is positive, so am "
        "I ill? The share of positives who are is the positive predictive value (PPV). The share "
        "of negatives who are well is the negative predictive value (NPV).",
        f"The test moves from a clinic where {common:.0%} are ill to screening, where {rare:.0%} "
        "are. Which changes: the curve, the PPV, or both?",
        lambda _: (
            f"Only the predictive values. The PPV falls from {clinic.ppv:.0%} to "
            f"{screening.ppv:.0%}, because {screening.fp:,.0f} false alarms now swamp "
            f"{screening.tp:,.0f} true ones. The curve is made of shares within the ill and within "
            "the well, so it does not depend on how many there are of each."
        ),
        box("roc-twin", bells.widget, figure.widget),
        [control],
        readout,
    )


def real_data(lesson: Lesson) -> Step:
    study, readout = datasets.melanoma(), Readout()
    curve = study["clinical"]
    best = best_cutoffs(curve).to_frame().iloc[0]
    every = best_cutoffs(curve, sensitivity=1).to_frame().iloc[0]
    explorer = lesson._explorer(study, marker_b=None, tab="cutoffs", details=True)
    cutoffs = np.sort(curve.thresholds[1:]).tolist()
    control = w.SelectionSlider(
        options=[(fmt.number(value), value) for value in cutoffs],
        value=best["cutoff"],
        description="Cutoff",
    )

    def show(cutoff: float) -> None:
        explorer.cutoff = cutoff
        row = cutoff_table(curve, cutoffs=cutoff).iloc[0]
        readout.show(
            {
                "Melanomas caught": f"{row['tp']} of {curve.n_positive}",
                "False alarms": f"{row['fp']} of {curve.n_negative}",
            }
        )

    follow(show, control)
    explorer.observe(lambda change: setattr(control, "value", change["new"]), "cutoff")
    return Step(
        "A real curve has steps",
        f"Dermatologists scored {study.n_subjects} skin lesions by eye, and {study.n_positive} "
        "were melanomas (data of Kopf and colleagues). Each melanoma is a step up, and each "
        "harmless lesion a step to the right. The box and the bar show how unsure the point is.",
        f"This cutoff catches {best['tp']} melanomas, for {best['fp']} false alarms. How many "
        "false alarms will it take to catch them all?",
        lambda _: (
            f"{every['fp']}, which is {every['fp'] - best['fp']} more, at the cutoff "
            f"{fmt.number(every['cutoff'])}. The specificity falls from {best['specificity']:.0%} "
            f"to {every['specificity']:.0%}. Whether that is worth it depends on what a miss and "
            "a false alarm cost, which the curve cannot tell you."
        ),
        explorer.part("figure"),
        [control],
        readout,
    )


STEPS = (tracing, prevalence, real_data)
