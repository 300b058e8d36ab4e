"""Basic path: choosing a cutoff, by Youden's index and by the costs of errors."""

from typing import Any

import numpy as np

from ....topics.framework.palette import SHOWN, WEIGHT
from ....topics.framework.plot import Axis, Handles, Line, Plot, Points
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, follow, moves, percent, slider
from ..plots import cutoff_point
from . import blood_test
from .blood_test import CUTOFFS, rates

_START, _PEOPLE = 70, 1_000
_PREVALENCE, _EQUAL, _SERIOUS = 20, 1, 20  # A percentage, and two costs of a false negative.


def _youden(cutoff: Any) -> Any:
    fpr, tpr = rates(cutoff)
    return tpr - fpr


def youden(_: Lesson) -> Step:
    control, readout = blood_test.cutoff_slider(_START), Readout()
    figures = Figures("youden", moves(control), blood_test.along_the_curve(control))

    def show(cutoff: int) -> None:
        fpr, tpr = rates(cutoff)
        height = Line([fpr, fpr], [fpr, tpr], color=WEIGHT, width=3, label="Youden’s index")
        figures.show(blood_test.scores_plot(cutoff), blood_test.roc_plot(cutoff, height))
        shown = {"Sensitivity": percent(tpr), "Specificity": percent(1 - fpr)}
        readout.show(shown | {"Youden’s index": f"{tpr - fpr:.3f}"})

    follow(show, control)
    best = int(CUTOFFS[np.argmax(_youden(CUTOFFS))])
    fpr, tpr = rates(best)
    return Step(
        "Youden’s index is one way to choose a cutoff",
        "Which cutoff should a laboratory use? A common rule is to take the one with the largest "
        f"**Youden index**, which is sensitivity + specificity − {1}. For a sensitivity of "
        f"{0.9:.0%} and a specificity of {0.7:.0%}, it is {0.9} + {0.7} − {1} = {0.6}. In the ROC "
        "figure, it is the height of the curve above the diagonal. This is the made-up blood test "
        "again.",
        "Where will the index be largest: at the peak of the people with the disease, at the peak "
        "of the people without it, or between the two peaks?",
        lambda _: (
            f"Between them, at a cutoff of {best}. The sensitivity there is {percent(tpr)}, the "
            f"specificity is {percent(1 - fpr)}, and the index is {tpr - fpr:.3f}. This rule "
            "values a point of sensitivity exactly as much as a point of specificity. It takes no "
            "account of how common the disease is, or of which error does more harm."
        ),
        figures,
        [control],
        readout,
    )


def _errors(cutoff: Any, per_hundred: int) -> tuple[Any, Any]:
    """Return the expected false negatives and false positives."""
    fpr, tpr = rates(cutoff)
    diseased = _PEOPLE * per_hundred / 100
    return diseased * (1 - tpr), (_PEOPLE - diseased) * fpr


def _cost(cutoff: Any, miss: int, per_hundred: int) -> Any:
    false_negatives, false_positives = _errors(cutoff, per_hundred)
    return miss * false_negatives + false_positives


def _cheapest(miss: int, per_hundred: int) -> int:
    return int(CUTOFFS[np.argmin(_cost(CUTOFFS, miss, per_hundred))])


def _lowest_cost(x: float, y: float) -> Points:
    return Points([x], [y], "diamond", 70, color=SHOWN, label="The lowest cost")


def _cost_plot(cutoff: int, miss: int, per_hundred: int) -> Plot:
    costs, best = _cost(CUTOFFS, miss, per_hundred), _cheapest(miss, per_hundred)
    here = float(_cost(cutoff, miss, per_hundred))
    layers = [
        Line(CUTOFFS, costs, color=WEIGHT, width=2.5, label="Total cost"),
        _lowest_cost(best, costs.min()),
        cutoff_point(cutoff, here),
    ]
    across = Axis(CUTOFFS[0], CUTOFFS[-1], "Cutoff")
    up = Axis(0, 1.05 * costs.max(), f"Total cost in {_PEOPLE:,} people")
    return Plot(across, up, layers, handles=Handles([cutoff], [here]), shape="square")


def costs(_: Lesson) -> Step:
    miss = slider("Cost of a false negative", _EQUAL, 1, 30, 1)
    common = slider("Prevalence, %", _PREVALENCE, 1, 50, 1)
    control, readout = blood_test.cutoff_slider(_START), Readout()
    figures = Figures("costs", moves(control), blood_test.along_the_curve(control))

    def show(cost: int, per_hundred: int, cutoff: int) -> None:
        best = _cheapest(cost, per_hundred)
        curve = blood_test.roc_plot(cutoff, _lowest_cost(*rates(best)))
        figures.show(_cost_plot(cutoff, cost, per_hundred), curve)
        false_negatives, false_positives = map(round, _errors(cutoff, per_hundred))
        total = cost * false_negatives + false_positives
        fpr, tpr = rates(cutoff)
        readout.show(
            {
                "Sensitivity": percent(tpr),
                "Specificity": percent(1 - fpr),
                "False negatives": f"{false_negatives:,}",
                "False positives": f"{false_positives:,}",
                "Total cost": f"{cost} × {false_negatives:,} + {false_positives:,} = {total:,}",
                "Cutoff with the lowest cost": f"{best}",
            }
        )

    follow(show, miss, common, control)
    equal, serious = (_cheapest(cost, _PREVALENCE) for cost in (_EQUAL, _SERIOUS))
    (fpr, tpr), (later_fpr, later_tpr) = rates(equal), rates(serious)
    return Step(
        "A better way is to weigh the harm of each error",
        "The two errors are seldom equally bad. A false negative may be a cancer that is missed, "
        "while a false positive may be only a second test. The **cost** of an error is its harm, "
        "and need not be money.\n\n"
        f"Let each false positive cost {1}, and choose how many times as bad a false negative is. "
        f"The **total cost** adds up the costs of all the errors in {_PEOPLE:,} people. The best "
        "cutoff is the one with the lowest total cost.",
        f"With equal costs, the best cutoff is {equal}. Now you decide that a false negative is as "
        f"bad as {_SERIOUS} false positives. Does the best cutoff go up or down?",
        lambda _: (
            f"Down, to {serious}, at a prevalence of {_PREVALENCE}%. More people test positive, so "
            f"the sensitivity rises from {percent(tpr)} to {percent(later_tpr)}, and the "
            f"specificity falls from {percent(1 - fpr)} to {percent(1 - later_fpr)}. Now lower the "
            "prevalence: there are fewer cases to miss, so the best cutoff goes up again. A test "
            "has no best cutoff of its own. It depends on the costs and on the prevalence."
        ),
        figures,
        [miss, common, control],
        readout,
    )


STEPS = (youden, costs)
