"""Basic path: predictive values, likelihood ratios and the post-test probability."""

from typing import Any

import numpy as np

from ....core.support import formatting as fmt
from ....topics.common.plan_chart import PERCENTS
from ....topics.framework.blocks import Table
from ....topics.framework.palette import EXTREME, marker_color
from ....topics.framework.plot import Axis, Handles, Line, Plot, Points, Rules
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, follow, moves, percent, slide_to, slider
from ..plots import two_by_two
from . import blood_test

_PEOPLE, _CUTOFF = 10_000, 60
_CLINIC, _SCREENING = 50, 2  # Prevalences, in percent.
_SENSITIVITY, _SPECIFICITY, _LIKELY, _UNLIKELY = 90, 90, 50, 10  # In percent.
_POSITIVE, _NEGATIVE = marker_color(1), marker_color(0)


def prevalence(_: Lesson) -> Step:
    cutoff, readout = blood_test.cutoff_slider(_CUTOFF), Readout()
    common = slider("Prevalence, %", _CLINIC, 1, 70, 1)
    figures = Figures("prevalence", moves(cutoff), blood_test.along_the_curve(cutoff))

    def show(per_hundred: int, at: int) -> None:
        found = blood_test.screened(_PEOPLE, per_hundred / 100, at)
        figures.show(blood_test.scores_plot(at, per_hundred / 100), blood_test.roc_plot(at))
        fpr, tpr = blood_test.rates(at)
        rates = {"Sensitivity": tpr, "Specificity": 1 - fpr, "PPV": found.ppv, "NPV": found.npv}
        readout.show({name: percent(rate) for name, rate in rates.items()}, two_by_two(found))

    follow(show, common, cutoff)
    clinic, screening = (
        blood_test.screened(_PEOPLE, per_hundred / 100, _CUTOFF)
        for per_hundred in (_CLINIC, _SCREENING)
    )
    return Step(
        "Predictive values and the prevalence",
        "Sensitivity starts from people who have the disease. A patient asks the opposite "
        "question: “I tested positive, so do I have it?” Of the people who test positive, the "
        "**positive predictive value (PPV)** is the percentage who have the disease. Of those who "
        "test negative, the **negative predictive value (NPV)** is the percentage who do not have "
        "it.\n\n"
        "The **prevalence** is the percentage of all the people tested who have the disease.",
        f"The same made-up test, with the cutoff at {_CUTOFF}, moves from a clinic with a "
        f"prevalence of {_CLINIC}% to the screening of people with no symptoms, where it is "
        f"{_SCREENING}%. Which changes: the sensitivity, the ROC curve or the PPV?",
        lambda _: (
            f"Of these, only the PPV. It falls from {percent(clinic.ppv)} to "
            f"{percent(screening.ppv)}. So few people have the disease that there are only "
            f"{screening.tp:,} true positives beside {screening.fp:,} false positives. The NPV "
            f"rises, from {percent(clinic.npv)} to {percent(screening.npv)}. Sensitivity and "
            "specificity are each counted within one group, so they and the curve stay the same."
        ),
        figures,
        [common, cutoff],
        readout,
    )


def _likelihood_ratios(sensitivity: int, specificity: int) -> tuple[float, float]:
    """Return LR+ and LR−, from rates in percent."""
    return sensitivity / (100 - specificity), (100 - sensitivity) / specificity


def _post_test(pre_test: Any, ratio: float) -> Any:
    return pre_test * ratio / (pre_test * ratio + 1 - pre_test)


def _probabilities_plot(pre_test: float, positive: float, negative: float) -> Plot:
    x = (1 - np.cos(np.linspace(0, np.pi, 120))) / 2
    after = [_post_test(pre_test, ratio) for ratio in (positive, negative)]
    layers = [
        Line([0, 1], [0, 1], width=1, label="No change"),
        Line(x, _post_test(x, positive), color=_POSITIVE, label="After a positive result"),
        Line(
            x,
            _post_test(x, negative),
            color=_NEGATIVE,
            style="dashed",
            label="After a negative result",
        ),
        Rules(x=[pre_test], color=EXTREME),
        Points([pre_test], [0], size=110, color=EXTREME, label="This patient, before the test"),
        Points([pre_test], after[:1], "diamond", 45, color=_POSITIVE, label="If positive"),
        Points([pre_test], after[1:], "diamond", 45, color=_NEGATIVE, label="If negative"),
    ]
    across = Axis(title="Pre-test probability", ticks=PERCENTS)
    up = Axis(title="Post-test probability", ticks=PERCENTS)
    return Plot(across, up, layers, handles=Handles([pre_test], [0], along="x"), shape="square")


def _short(number: float) -> str:
    return fmt.significant(number, 3)


def likelihood_ratios(_: Lesson) -> Step:
    before = slider("Pre-test probability, %", _LIKELY, 1, 99, 1)
    rates = [
        slider("Sensitivity, %", _SENSITIVITY, 50, 99, 1),
        slider("Specificity, %", _SPECIFICITY, 50, 99, 1),
    ]
    figures = Figures("post-test-probability", lambda _, x, __: slide_to(before, 100 * x))
    readout = Readout()

    def show(per_hundred: int, sensitivity: int, specificity: int) -> None:
        pre_test, ratios = per_hundred / 100, _likelihood_ratios(sensitivity, specificity)
        odds = pre_test / (1 - pre_test)
        figures.show(_probabilities_plot(pre_test, *ratios))
        rows = [
            ["Pre-test odds", _short(odds), _short(odds)],
            ["× likelihood ratio", *map(_short, ratios)],
            ["= post-test odds", *(_short(odds * ratio) for ratio in ratios)],
            ["Post-test probability", *(percent(_post_test(pre_test, r)) for r in ratios)],
        ]
        steps = Table(["If the result is", "positive", "negative"], rows)
        readout.show(dict(zip(("LR+", "LR−"), map(_short, ratios), strict=True)), steps)

    follow(show, before, *rates)
    ratio = _likelihood_ratios(_SENSITIVITY, _SPECIFICITY)[0]
    likely, unlikely = (_post_test(x / 100, ratio) for x in (_LIKELY, _UNLIKELY))
    return Step(
        "Likelihood ratios, from pre-test to post-test probability",
        "The **pre-test probability** is the chance that your patient has the disease before the "
        "test. The **post-test probability** is that chance once you know the result. A "
        "**likelihood ratio** links them. It says how many times as often a result occurs in "
        "people with the disease as in people without it. For a positive result, **LR+** = "
        f"sensitivity ÷ ({1:.0%} − specificity). For a negative result, **LR−** = ({1:.0%} − "
        "sensitivity) ÷ specificity.\n\n"
        f"The rule uses **odds**: a probability of {0.2:.0%} is odds of {20} to {80}, or "
        f"{20 / 80}. Multiply the pre-test odds by the likelihood ratio to get the post-test odds. "
        f"Then the post-test probability is odds ÷ ({1} + odds).",
        f"Here is a different test, with a sensitivity of {_SENSITIVITY}% and a specificity of "
        f"{_SPECIFICITY}%, so its LR+ is {_short(ratio)}. A positive result takes a patient from "
        f"{_LIKELY}% to {percent(likely)}. Where does it take a patient who starts at "
        f"{_UNLIKELY}%?",
        lambda _: (
            f"Only to {percent(unlikely)}. The pre-test odds are {_UNLIKELY} to "
            f"{100 - _UNLIKELY}. Multiplied by {_short(ratio)}, they become "
            f"{_UNLIKELY * ratio:.0f} to {100 - _UNLIKELY}, which is an even chance. The same "
            "result means different things for different patients. A large LR+ helps to rule the "
            "disease in, and an LR− near zero helps to rule it out. A ratio of one changes nothing."
        ),
        figures,
        [before, *rates],
        readout,
    )


STEPS = (prevalence, likelihood_ratios)
