"""Basic path: the AUC, its confidence interval, and comparing two AUCs."""

from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from .... import datasets
from ....core.methods.area import auc, compare_auc
from ....core.methods.margins import equivalence_test
from ....core.study.study import Study
from ....core.support import formatting as fmt
from ....core.support.arrays import Bools, Floats
from ....core.support.progress import Progress
from ....simulation.experiments import repeated_areas, sample
from ....simulation.population import Population
from ....simulation.rounds import ALPHA
from ....topics.common.roc_square import curve_line, roc_square
from ....topics.compare.margin_chart import bounds_plot
from ....topics.framework.palette import EXTREME, marker_color
from ....topics.framework.plot import Axis, Band, Handles, Line, Plot, Points
from ...controls import button
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, follow, repeated, share, slide_to, slider
from ..plots import DIAGONAL, intervals_plot, misses

_WITHOUT = np.array([66, 59, 55, 52, 48, 45, 41, 34])
_WITH = np.array([64.5, 60.5, 53.5, 52.5, 47.5, 45.5, 40.5, 35.5])
_RAISED, _FAR = 6, 35
_AUCS, _EACH, _STUDIES, _SHOWN, _CLOSE = (0.85, 0.8), 40, 300, 20, 0.9
_ONE_TEST = Population.of(_EACH, _EACH, auc=_AUCS[1:])
_NARROW = 0.04
_COLOR, _LEVEL = marker_color(0), fmt.percent(1 - ALPHA)


def _in_order(raised: int) -> Bools:
    """By (with the disease, without it), each from the highest score down."""
    return np.asarray(_WITH[:, None] + raised > _WITHOUT)


def pairs(_: Lesson) -> Step:
    figures, readout = Figures("auc"), Readout()
    x, y = np.meshgrid(*((np.arange(len(each)) + 0.5) / len(each) for each in (_WITHOUT, _WITH)))
    control = slider("The disease adds", _RAISED, 0, _FAR, 1)

    def show(raised: int) -> None:
        ordered = _in_order(raised)
        groups = {"without": _WITHOUT, "with": _WITH + raised}
        curve = Study.from_columns(groups, positive="with")["score"]
        layers = (
            curve_line(curve.fpr, curve.tpr, _COLOR, label="ROC curve"),
            Band(curve.fpr, 0, curve.tpr, color=_COLOR, opacity=0.15, label="AUC"),
            Points(x[ordered], y[ordered], size=45, color=_COLOR, label="Pair in the right order"),
            Points(x[~ordered], y[~ordered], "square", 45, color=EXTREME, label="Wrong order"),
        )
        figures.show(roc_square(*layers, chance=DIAGONAL))
        in_order = f"{ordered.sum()}/{ordered.size} = {fmt.number(ordered.mean())}"
        readout.show({"Pairs in the right order": in_order, "AUC": fmt.number(auc(curve).estimate)})

    follow(show, control)
    alike = _in_order(0)
    return Step(
        "The AUC sums up the curve in one number",
        "The **AUC** is the area under the ROC curve. It has a plain meaning. Pick one person with "
        "the disease and one without it. That pair is in the right order if the person with the "
        "disease has the higher score. The AUC is the share of all such pairs that are in the "
        "right order.\n\n"
        f"Take {len(_WITH)} people with the disease and {len(_WITHOUT)} without it, with made-up "
        f"scores. They form {alike.size} pairs, and each pair is one mark in the figure. Each row "
        "is a person with the disease, and each column is a person without it, sorted by score. "
        "The pairs in the right order exactly fill the area under the curve. "
        "The slider sets how many points the disease adds to a person’s score.",
        "What is the AUC if the disease adds nothing to the score? And if it adds so much that the "
        "two groups do not overlap?",
        lambda _: (
            f"If it adds nothing, {alike.sum()} of the {alike.size} pairs are in the right order, "
            f"so the AUC is {alike.mean():g}. That is a useless test, no better than tossing a "
            f"coin. With no overlap, every pair is in the right order, and the AUC is {1}. That is "
            "a perfect test. The AUC is not the percentage of patients who get the right result: "
            "that depends on the cutoff."
        ),
        figures,
        [control],
        readout,
    )


def _estimated(number: int) -> list[float]:
    """Return a simulated study's AUC and the limits of its interval."""
    found = auc(sample(_ONE_TEST, number)["a"])
    return [found.estimate, *found.ci]


def interval(_: Lesson) -> Step:
    figures, readout, truth = Figures("confidence-intervals"), Readout(), _AUCS[1]
    firsts = count(0, _SHOWN)

    def show() -> None:
        first = next(firsts)
        found = np.array([_estimated(number) for number in range(first, first + _SHOWN)])
        estimates, limits = found[:, 0], found[:, 1:]
        figures.show(intervals_plot(estimates, limits, truth, 0.4))
        readout.show(
            {
                "The first study’s AUC": fmt.number(estimates[0], 2),
                f"Its {_LEVEL} CI": fmt.interval(limits[0], 2),
                "CIs that miss the true AUC": f"{misses(limits, truth).sum()} of {_SHOWN}",
            }
        )

    again = follow(show)

    def answer(progress: Progress) -> str:
        found = np.array(repeated(_estimated, range(_STUDIES), progress))
        return (
            f"About {_LEVEL} do, or {round(_SHOWN * (1 - ALPHA))} in {_SHOWN}. In {_STUDIES} "
            f"simulated studies, {share(~misses(found[:, 1:], truth))} of the intervals included "
            "it. The studies’ own AUCs ran from "
            f"{fmt.interval((found[:, 0].min(), found[:, 0].max()), 2)}. You cannot know "
            "whether your own study is one of the few that miss. Always report an AUC with its CI."
        )

    return Step(
        "A study’s AUC is only an estimate",
        "The **true AUC** is what we would get by testing every patient. A study tests only a "
        "**sample** of them, so by chance its AUC is a little too high or too low. Its "
        f"**{_LEVEL} confidence interval (CI)** is the range of values for the true AUC that fit "
        "the study’s data.\n\n"
        f"Here a computer has made up, or **simulated**, {_SHOWN} studies of one test whose true "
        f"AUC is {truth}. Each has {_EACH} people with the disease and {_EACH} without it.",
        "Over many such studies, how many of the intervals will include the true AUC: all of them, "
        "most of them, or half?",
        answer,
        figures,
        [button(f"Simulate {_SHOWN} new studies", again)],
        readout,
    )


def _two_aucs(correlation: float) -> Floats:
    design = Population.of(_EACH, _EACH, auc=_AUCS, correlation=correlation)
    return repeated_areas(design, _STUDIES)


def pairing(_: Lesson) -> Step:
    limits, figures, readout = (0.6, 1.0), Figures("pairing"), Readout()
    across, up = Axis(*limits, "AUC of test B"), Axis(*limits, "AUC of test A")
    control = slider("Correlation", 0.0, 0.0, 0.95, 0.05)

    def show(correlation: float) -> None:
        a, b = _two_aucs(correlation)
        right = a > b
        layers = [
            Line(limits, limits, width=1, label="Equal AUCs"),
            Points(b[right], a[right], size=18, opacity=0.6, color=_COLOR, label="A looks better"),
            Points(b[~right], a[~right], "square", 18, color=EXTREME, label="B looks better"),
        ]
        figures.show(Plot(across, up, layers, shape="square"))
        readout.show(
            {
                "Standard error of A’s AUC": fmt.number(a.std()),
                "Standard error of the difference": fmt.number((a - b).std()),
                "Studies in which B looks better": share(~right),
            }
        )

    follow(show, control)

    def answer(_: object) -> str:
        (a, b), (close_a, close_b) = _two_aucs(0), _two_aucs(_CLOSE)
        return (
            f"Less often: in {share(close_a <= close_b)} of the studies, down from "
            f"{share(a <= b)}. Each AUC varies about as much as before, but the standard error of "
            f"their difference falls from {(a - b).std():.3f} to {(close_a - close_b).std():.3f}. "
            "If a study’s patients happen to be easy to diagnose, both AUCs rise, so that luck "
            "cancels out. This is why you should give both tests to the same people."
        )

    return Step(
        "Comparing two tests in the same people",
        f"Test A is truly better than test B: their AUCs are {_AUCS[0]} and {_AUCS[1]}. Each mark "
        f"is one of {_STUDIES} simulated studies, with {_EACH} people with the disease and {_EACH} "
        "without it. The **standard error** says how much a result typically varies between "
        "studies.\n\n"
        "In a **paired** study, everyone has both tests. A person who scores high on one test then "
        "tends to score high on the other. The **correlation** measures that tendency, from "
        f"{0} (none, as when different people have each test) to {1} (perfect).",
        f"You raise the correlation from {0} to {_CLOSE}. Will the worse test, B, look better more "
        "often or less often?",
        answer,
        figures,
        [control],
        readout,
    )


def margins(_: Lesson) -> Step:
    study, readout = datasets.melanoma(), Readout()
    a, b = study["clinical"], study["dermoscope"]
    control = slider("Margin", _NARROW, 0.01, 0.15, 0.01)
    figures = Figures("equivalence", lambda _, x, __: slide_to(control, abs(x)))
    across = Axis(-0.17, 0.17, "AUC by eye minus AUC with the dermoscope", most_ticks=8, grid=False)

    def tested(margin: float) -> Any:
        """With half of α on each side, the test goes by the usual interval, whatever the margin."""
        return equivalence_test(a, b, bounds=margin, alpha=ALPHA / 2, inference="small-sample")

    def show(margin: float) -> None:
        test = tested(margin)
        plot = bounds_plot(test, (-margin, margin), ["The eye", "The dermoscope"], test.established)
        inside, zero, interval, estimate, *sides = plot.layers
        layers = [
            replace(inside, label="Within the margin"),
            replace(zero, label="No difference"),
            replace(estimate, color=_COLOR, label="The difference in this study"),
            replace(interval, color=_COLOR, label=f"Its {_LEVEL} CI"),
            *sides,
        ]
        edges = Handles([-margin, margin], [0.2, 0.2], along="x")
        figures.show(replace(plot, x=across, layers=layers, handles=edges, css="roc-low-plot"))
        readout.show(
            {
                f"{_LEVEL} CI of the difference": fmt.interval(test.ci),
                "Does the study show equivalence?": "Yes" if test.established else "No",
            }
        )

    follow(show, control)
    whole, limits = compare_auc(a, b), tested(_NARROW).ci
    return Step(
        "The p-value, and showing that two tests are alike",
        f"Doctors scored {study.n_subjects} spots on the skin both by eye and with a dermoscope, a "
        f"kind of magnifier (data of Kopf and colleagues). The AUCs were {whole.estimates[0]:.3f} "
        f"and {whole.estimates[1]:.3f}. The **p-value** says how often a study would find a "
        "difference at least this large, if the true AUCs were equal. A p-value below "
        f"{ALPHA} is called **statistically significant**, and counts as evidence of a difference. "
        f"Here {fmt.p_equals(whole.pvalue)}, which means about {100 * whole.pvalue:.0f} studies in "
        f"{100}. It comes from **DeLong’s test**, the usual calculation for comparing two AUCs.\n\n"
        "To show that two tests are about as good as each other, which is called **equivalence**, "
        "you first choose a **margin**: the largest difference that would not matter. The whole "
        "confidence interval of the difference must then lie within the margin. Drag a red dot "
        "to change the margin.",
        f"The p-value is large. Does this study show that the true AUCs are within {_NARROW} of "
        "each other?",
        lambda _: (
            f"No. The interval runs from {fmt.interval(limits)}, so either method could be "
            f"better by more than {_NARROW}. The study shows equivalence only for a margin above "
            f"{max(map(abs, limits)):.3f}. A large p-value means “no evidence of a difference”, "
            "and a small study often gives one even when the tests do differ."
        ),
        figures,
        [control],
        readout,
    )


STEPS = (pairs, interval, pairing, margins)
