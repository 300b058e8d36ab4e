"""Basic path: a cutoff, its 2 × 2 table, and the ROC curve."""

from dataclasses import replace

import ipywidgets as w

from .... import datasets
from ....core.methods.cutoffs.table import best_cutoffs, cutoff_table
from ....core.support import formatting as fmt
from ....topics.common.roc_square import curve_line, roc_square
from ....topics.framework.plot import Handles
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, follow, moves, percent
from ..plots import DIAGONAL, cutoff_point, nearest, two_by_two
from . import blood_test
from .blood_test import COLOR, cutoff_slider, rates

_PEOPLE, _PREVALENCE = 1_000, 0.4
_USUAL, _LOW, _HIGH = 60, 50, 75


def table(_: Lesson) -> Step:
    control, readout = cutoff_slider(_USUAL), Readout()
    figures = Figures("cutoff", moves(control))

    def show(cutoff: int) -> None:
        found = blood_test.screened(_PEOPLE, _PREVALENCE, cutoff)
        scores = blood_test.scores_plot(cutoff, _PREVALENCE)
        figures.show(replace(scores, shape="wide", css="roc-wide-plot"))
        tp, fp, fn, tn = found
        readout.show(
            {
                "Sensitivity": f"{tp}/{tp + fn} = {percent(found.sensitivity)}",
                "Specificity": f"{tn}/{tn + fp} = {percent(found.specificity)}",
            },
            two_by_two(found),
        )

    follow(show, control)
    before, after = (blood_test.screened(_PEOPLE, _PREVALENCE, c) for c in (_USUAL, _LOW))
    return Step(
        "A cutoff gives a 2 × 2 table",
        f"A made-up blood test gives each of {_PEOPLE:,} people a score. People with the disease "
        "(the upper shape) tend to have higher scores than people without it (the lower shape). "
        "The thicker a shape is, the more people have that score. We choose a **cutoff**, the red "
        "line. Everyone whose score is at least the cutoff **tests positive** (the darker parts), "
        "and everyone else **tests negative**.\n\n"
        "That makes four groups, which the **2 × 2 table** counts. A **true positive** has the "
        "disease and tests positive. A **false negative** has it, but tests negative. A **false "
        "positive** does not have it, but tests positive. A **true negative** does not have it, "
        "and tests negative. **Sensitivity** is the percentage of people with the disease who test "
        "positive. **Specificity** is the percentage of people without it who test negative.",
        f"You lower the cutoff from {_USUAL} to {_LOW}. What happens to the sensitivity, and to "
        "the specificity? Then drag the red dot to see.",
        lambda _: (
            f"The sensitivity rises from {percent(before.sensitivity)} to "
            f"{percent(after.sensitivity)}, and the specificity falls from "
            f"{percent(before.specificity)} to {percent(after.specificity)}. There are "
            f"{before.fn - after.fn} fewer false negatives, but {after.fp - before.fp} more false "
            "positives. The scores of the two groups overlap, so no cutoff avoids both errors."
        ),
        figures,
        [control],
        readout,
    )


def tracing(_: Lesson) -> Step:
    control, readout, lowest = cutoff_slider(_HIGH), Readout(), _HIGH
    figures = Figures("roc-curve", moves(control), blood_test.along_the_curve(control))

    def show(cutoff: int) -> None:
        nonlocal lowest
        lowest, (fpr, tpr) = min(lowest, cutoff), rates(cutoff)
        scores = blood_test.scores_plot(cutoff, _PREVALENCE)
        figures.show(scores, blood_test.roc_plot(cutoff, down_to=lowest))
        readout.show(
            {
                "Sensitivity": percent(tpr),
                "Specificity": percent(1 - fpr),
                "False positive rate": percent(fpr),
            }
        )

    follow(show, control)
    return Step(
        "All cutoffs together make the ROC curve",
        "The **false positive rate** is the percentage of people without the disease who test "
        f"positive. It is {1:.0%} minus the specificity. Sensitivity is also called the **true "
        "positive rate**.\n\n"
        "Each cutoff gives one point, with its false positive rate across and its sensitivity up. "
        f"On the axes, {0.2} means {0.2:.0%}. The line through the points of all cutoffs is the "
        "**ROC curve** (receiver operating characteristic curve). Here it is drawn as you lower "
        "the cutoff.",
        "You lower the cutoff until everyone tests positive. In which corner does the curve end? "
        "And which corner would a perfect test reach?",
        lambda _: (
            "It ends at the top right. When everyone tests positive, the sensitivity is "
            f"{1:.0%}, but so is the false positive rate. A perfect test would reach the top left: "
            "no false negatives and no false positives. A useless test, such as tossing a coin, "
            "follows the diagonal. So the nearer the curve is to the top left, the better the test."
        ),
        figures,
        [control],
        readout,
    )


def real_data(_: Lesson) -> Step:
    study, readout = datasets.melanoma(), Readout()
    curve = study["clinical"]
    best = best_cutoffs(curve).to_frame().iloc[0]
    every = best_cutoffs(curve, sensitivity=1).to_frame().iloc[0]
    cutoffs = curve.thresholds[1:].tolist()
    options = [(fmt.number(value), value) for value in sorted(cutoffs)]
    control = w.SelectionSlider(options=options, value=best["cutoff"], description="Cutoff")

    def dragged(_: int, x: float, y: float) -> None:
        control.value = cutoffs[nearest(curve.fpr[1:], curve.tpr[1:], x, y)]

    figures = Figures("melanoma", dragged)
    line = curve_line(curve.fpr, curve.tpr, COLOR, label="ROC curve")

    def show(cutoff: float) -> None:
        row = cutoff_table(curve, cutoffs=cutoff).iloc[0]
        fpr, tpr = row["fpr"], row["sensitivity"]
        point, handle = cutoff_point(fpr, tpr), Handles([fpr], [tpr])
        figures.show(roc_square(line, point, handles=handle, chance=DIAGONAL))
        readout.show(
            {
                "True positives": f"{row['tp']} of {curve.n_positive} melanomas",
                "False positives": f"{row['fp']} of {curve.n_negative} other spots",
                "Sensitivity": percent(tpr),
                "Specificity": percent(1 - fpr),
            }
        )

    follow(show, control)
    return Step(
        "A curve from a real study has steps",
        f"Doctors looked at {study.n_subjects} spots on the skin, and gave each a score for how "
        f"suspicious it was. Of these, {study.n_positive} turned out to be melanoma, a skin cancer "
        "(data of Kopf and colleagues). The scores have no unit, and many are below zero. Only "
        "their order matters.\n\n"
        "As the cutoff comes down, the spots test positive one by one. The curve takes a step up "
        "for each melanoma, and a step to the right for each other spot.",
        f"At first the cutoff finds {best['tp']} of the {curve.n_positive} melanomas, with "
        f"{best['fp']} false positives. How many false positives will there be when it finds all?",
        lambda _: (
            f"There will be {every['fp']}, which is {every['fp'] - best['fp']} more, at the cutoff "
            f"{fmt.number(every['cutoff'])}. The specificity falls from "
            f"{percent(best['specificity'])} to {percent(every['specificity'])}. Whether that is "
            "worth it depends on how harmful each kind of error is, which the curve cannot say."
        ),
        figures,
        [control],
        readout,
    )


STEPS = (table, tracing, real_data)
