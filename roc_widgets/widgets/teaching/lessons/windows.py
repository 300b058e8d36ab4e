"""Advanced path: why the best of many ranges or cutoffs looks better than it is."""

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
from ....topics.common.roc_square import curve_line, roc_square
from ....topics.framework.blocks import Table
from ....topics.framework.palette import EXTREME, SHOWN, marker_color
from ....topics.framework.plot import Band, Line, Points
from ...controls import button
from ...figures.slides import Figures
from ..lesson import (
    Lesson,
    Readout,
    Step,
    follow,
    move_end,
    percent,
    range_slider,
    repeated,
    share,
    slider,
)
from ..plots import range_handles, true_curve

_EQUAL, _SAMPLE = Population.of(100, 100), 12  # One in which a search succeeds.
_STUDIES, _FEW, _MANY = 200, 15, 200
_A, _B = marker_color(0), marker_color(1)


def searching(_: Lesson) -> Step:
    study, readout = sample(_EQUAL, _SAMPLE), Readout()
    a, b = study["a"], study["b"]
    lines = (
        true_curve(_EQUAL),
        curve_line(a.fpr, a.tpr, _A, label="Test A"),
        curve_line(b.fpr, b.tpr, _B, "dashed", "Test B"),
    )
    control = range_slider("FPR range", SEARCHED[0], SEARCHED[0][1] / 4)
    figures = Figures("ranges", lambda end, x, _: move_end(control, end, x))
    scan = window_scan(a, b, step=control.step, n_resamples=999, rng=0)

    def pvalues(fpr: tuple[float, float]) -> tuple[float, float]:
        plain = compare_auc(a, b, fpr=fpr).pvalue
        return plain, max(plain, scan.adjusted(fpr))

    def show(fpr: tuple[float, float]) -> None:
        shade = Band(fpr, 0, 1, opacity=0.14, label="The FPR range")
        figures.show(roc_square(shade, *lines, handles=range_handles(fpr)))
        readout.show(dict(zip(("p", "p if searched"), map(fmt.pvalue, pvalues(fpr)), strict=True)))

    follow(show, control)

    def answer(progress: Progress) -> str:
        tried = searched_pvalues(a, b)
        window = min(tried, key=tried.__getitem__)
        found = repeated(partial(search_alarms, _EQUAL), range(_STUDIES), progress)
        fixed, anywhere, scanned = map(share, zip(*found, strict=True))
        return (
            f"Yes: FPR {fmt.span(window)} gives {fmt.p_equals(tried[window])}, which is a type I "
            f"error. In {_STUDIES} such studies, one range that was fixed in advance gave a type I "
            f"error in {fixed}. Trying {len(tried)} ranges gave at least one in {anywhere}. The "
            f"adjusted p-value is {fmt.pvalue(pvalues(window)[1])} here, and gave a type I error "
            f"in {scanned}. Choose the range before you see the data, or report “p if searched”."
        )

    return Step(
        "Searching for a range of the curve",
        "A screening test is used only where its false positive rate (FPR) is low. So it can make "
        "sense to compare two tests by their **partial AUC**, the area under the ROC curve over "
        "one range of FPR. But which range?\n\n"
        f"In this simulated study, {study.n_subjects} people had two tests whose true ROC curves "
        "are exactly the same. Any significant difference is therefore a **type I error**. The "
        "value “**p if searched**” is a p-value that is adjusted for having tried every range.",
        f"There is no true difference anywhere. Can you find a range where p is below {ALPHA}?",
        answer,
        figures,
        [control],
        readout,
    )


def _design(each: int) -> Population:
    return Population.of(each, each, auc=[0.8])


def best_cutoff(_: Lesson) -> Step:
    figures, readout, numbers = Figures("optimism"), Readout(), count()
    truth = true_curve(_design(_FEW))
    size = slider("People in each group", _FEW, 10, _MANY, 5)

    def show(each: int) -> None:
        chosen = Chosen.of(_design(each), next(numbers))
        x, y = zip(chosen.apparent, chosen.true, strict=True)
        layers = (
            curve_line(chosen.curve.fpr, chosen.curve.tpr, _A, label="The sample’s curve"),
            Line(x, y, color=EXTREME, width=1.5),
            Points(x[:1], y[:1], "square", 60, color=EXTREME, label="Its best cutoff"),
            Points(x[1:], y[1:], "diamond", 110, color=SHOWN, label="That cutoff in new people"),
        )
        figures.show(roc_square(truth, *layers))
        rows = [
            ["Sensitivity", *map(percent, y)],
            ["Specificity", *(percent(1 - fpr) for fpr in x)],
        ]
        readout.show({}, Table(["At the best cutoff", "In the sample", "In new people"], rows))

    again = follow(show, size)

    def answer(progress: Progress) -> str:
        def optimism(each: int) -> np.ndarray:
            found = repeated(partial(Chosen.of, _design(each)), range(_STUDIES), progress)
            return np.array([np.diff(own.apparent) - np.diff(own.true) for own in found])

        few, many = optimism(_FEW), optimism(_MANY)
        return (
            f"Worse, in {share(few > 0)} of {_STUDIES} samples. Youden’s index falls by "
            f"{few.mean():.2f} on average, because the highest point of a jagged curve is partly "
            f"luck. This bias is called optimism. With {_MANY} people in each group it is still "
            f"{many.mean():.2f}. So validate a cutoff in people who were not used to choose it."
        )

    return Step(
        "Searching for the best cutoff",
        "Here the “best” cutoff is the one with the largest Youden index (sensitivity + "
        f"specificity − {1}) in a sample. The sample is simulated, so we can also see how the same "
        "cutoff does in new people from the same population.",
        f"The sample has {_FEW} people with the disease and {_FEW} without it. Will its best "
        "cutoff do better, worse or about the same in new people? Draw several samples.",
        answer,
        figures,
        [size, button("Draw another sample", again)],
        readout,
    )


STEPS = (searching, best_cutoff)
