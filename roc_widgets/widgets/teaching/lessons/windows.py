"""How does looking for the best place on a curve fool the one who looks?"""

from functools import partial
from itertools import count

import numpy as np

from ....core.methods.area import compare_auc
from ....core.methods.scan import window_scan
from ....core.support import formatting as fmt
from ....core.support.progress import Progress
from ....simulation.experiments import SEARCHED, Chosen, sample, search_alarms, searched_pvalues
from ....simulation.population import Population
from ....simulation.rounds import ALPHA
from ....topics.framework.palette import EXTREME, SHOWN, marker_color
from ....topics.framework.plot import Band, Line, Points
from ...controls import button
from ...figures.plot import PlotFigure
from ..lesson import Lesson, Readout, Step, follow, key, range_slider, repeated, share, slider
from ..plots import TRUE_CURVE, curve_line, square, truth

_EQUAL, _SAMPLE = Population.of(100, 100), 12  # One in which a search succeeds.
_STUDIES, _FEW, _MANY = 200, 15, 200
_A, _B = marker_color(0), marker_color(1)


def searching(_: Lesson) -> Step:
    study, figure, readout = sample(_EQUAL, _SAMPLE), PlotFigure(), Readout()
    a, b = study["a"], study["b"]
    lines = truth(_EQUAL), curve_line(a.fpr, a.tpr, _A), curve_line(b.fpr, b.tpr, _B, "dashed")
    control = range_slider("FPR range", SEARCHED[0], SEARCHED[0][1] / 4)
    scan = window_scan(a, b, step=control.step, n_resamples=999, rng=0)

    def pvalues(fpr: tuple[float, float]) -> tuple[float, float]:
        plain = compare_auc(a, b, fpr=fpr).pvalue
        return plain, max(plain, scan.adjusted(fpr))

    def show(fpr: tuple[float, float]) -> None:
        figure.show(square(Band(fpr, 0, 1, opacity=0.14), *lines))
        readout.show(dict(zip(("p", "p if searched"), map(fmt.pvalue, pvalues(fpr)), strict=True)))

    follow(show, control)

    def answer(progress: Progress) -> str:
        tried = searched_pvalues(a, b)
        window = min(tried, key=tried.__getitem__)
        found = repeated(partial(search_alarms, _EQUAL), range(_STUDIES), progress)
        fixed, anywhere, scanned = map(share, zip(*found, strict=True))
        return (
            f"Yes: FPR {fmt.span(window)} gives {fmt.p_equals(tried[window])}, a false alarm. In "
            f"{_STUDIES} such studies, one range fixed beforehand gave a false alarm in {fixed}. "
            f"Trying just {len(tried)} ranges gave one in {anywhere}. “p if searched” allows for "
            f"the trying: it is {fmt.pvalue(pvalues(window)[1])} here, and gave a false alarm in "
            f"{scanned}. Choose the range before you look, or report that one."
        )

    return Step(
        "Searching for a range",
        "A screening test is used only at few false alarms, so it makes sense to compare two "
        "tests over a range of false positive rates (FPR) alone. But which range? Here one "
        f"simulated sample of {study.n_subjects} people had two tests whose true curves are "
        "exactly the same.",
        f"There is no true difference anywhere. Can you find a range where p is below {ALPHA}?",
        answer,
        figure.widget,
        [control],
        readout,
        [key("test A", _A), key("test B", _B, "dashed"), TRUE_CURVE],
    )


def _design(each: int) -> Population:
    return Population.of(each, each, auc=[0.8])


def best_cutoff(_: Lesson) -> Step:
    figure, readout, numbers = PlotFigure(), Readout(), count()
    true_curve = truth(_design(_FEW))
    size = slider("People in each class", _FEW, 10, _MANY, 5)

    def show(each: int) -> None:
        chosen = Chosen.of(_design(each), next(numbers))
        x, y = zip(chosen.apparent, chosen.true, strict=True)
        layers = (
            curve_line(chosen.curve.fpr, chosen.curve.tpr, _A),
            Line(x, y, color=EXTREME, width=1.5),
            Points(x[:1], y[:1], size=130, color=EXTREME),
            Points(x[1:], y[1:], "diamond", 150, color=SHOWN),
        )
        figure.show(square(true_curve, *layers))
        readout.show(
            {
                "Sensitivity": f"{y[0]:.0%}, truly {y[1]:.0%}",
                "Specificity": f"{1 - x[0]:.0%}, truly {1 - x[1]:.0%}",
            }
        )

    again = follow(show, size)

    def answer(progress: Progress) -> str:
        def flattery(each: int) -> np.ndarray:
            found = repeated(partial(Chosen.of, _design(each)), range(_STUDIES), progress)
            return np.array([np.diff(own.apparent) - np.diff(own.true) for own in found])

        few, many = flattery(_FEW), flattery(_MANY)
        return (
            f"Worse, in {share(few > 0)} of {_STUDIES} samples. Sensitivity and specificity "
            f"together lose {100 * few.mean():.0f} points on average, because the best point of a "
            f"jagged curve is a lucky one. With {_MANY} in each class they still lose "
            f"{100 * many.mean():.0f}. Judge a cutoff on people who were not used to choose it."
        )

    return Step(
        "Searching for a cutoff",
        "The “best” cutoff is the one with the highest sensitivity plus specificity in the "
        "sample. In a simulation we can also see how the same cutoff does in everybody else.",
        f"With {_FEW} people in each class, will the best cutoff do better, worse or about the "
        "same in new people? Draw several samples.",
        answer,
        figure.widget,
        [size, button("Draw another sample", again)],
        readout,
        [
            key("sample", _A),
            TRUE_CURVE,
            key("its best cutoff", EXTREME, "dot"),
            key("the same cutoff in new people", SHOWN, "dot"),
        ],
    )


STEPS = (searching, best_cutoff)
