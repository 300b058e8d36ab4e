"""Basic path: the sample size for a precise estimate, and for the power of a comparison."""

from dataclasses import replace
from functools import cache

from ....core.methods.area import compare_auc
from ....core.support import formatting as fmt
from ....core.support.progress import Progress
from ....simulation.plan_curve import PlanCurve
from ....simulation.planning import sample_size
from ....simulation.power import power
from ....simulation.rounds import ALPHA
from ....topics.common.plan_chart import size_plot
from ....topics.framework.plot import Handles, Plot
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, follow, moves, percent, slider

_AUC, _SMALL, _FEWEST, _MOST, _STEP = 0.8, 100, 50, 1_000, 10
_DIFFERENCE, _WANTED, _STUDIES = 0.06, 0.8, 400
_LEVEL = fmt.percent(1 - ALPHA)


def _plot(curve: PlanCurve, people: int) -> Plot:
    curve = curve._replace(unit="People in the study")
    plot = size_plot(curve, people, _MOST, "People in this study", curve.measure)
    handle = Handles([people], [float(curve.achieved_by(people))])
    return replace(plot, handles=handle, shape="wide", css="roc-wide-plot")


def precision(_: Lesson) -> Step:
    control, readout = slider("People", _SMALL, _FEWEST, _MOST, _STEP), Readout()
    figures = Figures("precision", moves(control))
    curve = sample_size(_AUC, width=0.1, n_runs=0)._curve

    def show(people: int) -> None:
        width, plot = curve.achieved_by(people), _plot(curve, people)
        figures.show(replace(plot, y=replace(plot.y, high=0.3)))
        low = round(_AUC - width / 2, 3)
        limits = low, low + round(width, 3)  # So that the printed limits give the printed width.
        readout.show({f"A typical {_LEVEL} CI": fmt.interval(limits), "Its width": f"{width:.3f}"})

    follow(show, control)
    return Step(
        "Sample size and precision",
        "The **sample size** is the number of people in a study, and you must choose it before the "
        "study starts. One way is to ask how precise the result should be. The **width** of a "
        "confidence interval is its upper limit minus its lower limit, so a narrow interval is a "
        "precise result.\n\n"
        f"Suppose that the true AUC is {_AUC}, and that half of the people have the disease.",
        f"With {_SMALL} people, the interval is about {curve.achieved_by(_SMALL):.3f} wide. How "
        "many people do you need to make it half as wide?",
        lambda _: (
            f"Four times as many: {4 * _SMALL}. With {2 * _SMALL} people the width falls only to "
            f"{curve.achieved_by(2 * _SMALL):.3f}, and with {4 * _SMALL} it is "
            f"{curve.achieved_by(4 * _SMALL):.3f}. To halve that again, you would need "
            f"{16 * _SMALL:,}. If the disease is rare you need more still, because the precision "
            "depends mostly on the smaller of the two groups."
        ),
        figures,
        [control],
        readout,
    )


def detecting(_: Lesson) -> Step:
    control, readout = slider("People", _SMALL, _FEWEST, _MOST, _STEP), Readout()
    gap = slider("True difference in AUC", _DIFFERENCE, 0.03, 0.15, 0.01)
    figures = Figures("power", moves(control))

    @cache
    def planned(difference: float) -> PlanCurve:
        return sample_size((_AUC + difference, _AUC), power=_WANTED, n_runs=0)._curve

    def show(people: int, difference: float) -> None:
        curve = planned(round(difference, 9))
        figures.show(_plot(curve, people))
        readout.show({"Power": percent(float(curve.achieved_by(people)))})

    follow(show, control, gap)

    def answer(progress: Progress) -> str:
        half, aucs = _SMALL // 2, (_AUC + _DIFFERENCE, _AUC)
        found = power(compare_auc, half, half, auc=aucs, n_runs=_STUDIES, rng=0, progress=progress)
        return (
            f"It will probably miss it. With {_SMALL} people and a difference of {_DIFFERENCE}, "
            f"the power is only {percent(float(planned(_DIFFERENCE).achieved_by(_SMALL)))}. As a "
            f"check, {percent(found.estimate)} of {_STUDIES} simulated studies found it. For "
            f"a power of {_WANTED:.0%} you need about {round(planned(_DIFFERENCE).planned, -1)} "
            f"people. To find a difference of {_DIFFERENCE / 2}, you would need about "
            f"{round(planned(_DIFFERENCE / 2).planned, -2):,}. The page “Plan a study” works this "
            "out for your own study."
        )

    return Step(
        "Sample size and power",
        "To compare two tests, you choose the sample size by its **power**. That is the chance "
        f"that the study finds a statistically significant difference (a p-value below {ALPHA}), "
        f"if the tests truly differ. Most studies are planned for a power of {_WANTED:.0%} or "
        "more.\n\n"
        f"Suppose that the old test has a true AUC of {_AUC}, and that the new one is better. "
        "Everyone has both tests, and half of the people have the disease.",
        f"The new test’s AUC is truly higher by {_DIFFERENCE}. Will a study of {_SMALL} people "
        "probably find that, or probably miss it? How many people would you want?",
        answer,
        figures,
        [control, gap],
        readout,
    )


STEPS = (precision, detecting)
