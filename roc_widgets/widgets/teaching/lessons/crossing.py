"""Advanced path: three ways to compare ROC curves that cross."""

from typing import Any

import ipywidgets as w
import numpy as np
import scipy

from .... import datasets
from ....core.methods.area import compare_auc
from ....core.methods.venkatraman import venkatraman_test
from ....core.methods.wieand import wieand_test
from ....core.study.curve import Curve
from ....core.support import formatting as fmt
from ....core.support.polyline import heights
from ....simulation.shuffle import settled_pvalue
from ....topics.common.roc_square import curve_line, roc_square
from ....topics.framework.axis import FprAxis
from ....topics.framework.charts import rectangle
from ....topics.framework.palette import LINE_STYLES, WEIGHT, marker_color
from ....topics.framework.plot import Axis, Band, Line, Plot, Polygon, Rules
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, follow, move_end, percent, range_slider
from ..plots import range_handles
from ..steps import PermutationSteps

_WHOLE, _LOW, _HIGH = (0.0, 1.0), (0.0, 0.2), (0.5, 1.0)
_SPECIFIC, _SENSITIVE = (0.8, 1.0), (0.2, 0.4)
_RATES = (np.arange(600) + 0.5) / 600
_NAMES, _COLORS = ("A", "B"), (marker_color(0), marker_color(1))
_WEIGHT_HEIGHT = 0.04


def _curves() -> tuple[Curve, Curve]:
    study = datasets.crossing()
    return study["narrow"], study["wide"]


def _lines(curves: tuple[Curve, Curve]) -> list[Line]:
    return [
        curve_line(curve.fpr, curve.tpr, _COLORS[k], LINE_STYLES[k], f"Test {_NAMES[k]}")
        for k, curve in enumerate(curves)
    ]


def _better(result: Any) -> str:
    return f"test {_NAMES[result.estimate < 0]} is better ({fmt.p_equals(result.pvalue)})"


def _shown(result: Any, measure: str) -> dict[str, str]:
    values = zip(_NAMES, result.estimates, strict=True)
    each = {f"{measure} of {name}": fmt.number(value) for name, value in values}
    return each | {"p": fmt.bounded_pvalue(result.pvalue)}


def ranges(_: Lesson) -> Step:
    curves, readout = _curves(), Readout()
    lines, control = _lines(curves), range_slider("FPR range", _WHOLE, 0.05)
    figures = Figures("partial-auc", lambda end, x, _: move_end(control, end, x))

    def show(fpr: tuple[float, float]) -> None:
        x = _RATES[(fpr[0] <= _RATES) & (fpr[1] >= _RATES)]
        measure = "AUC" if fpr == _WHOLE else "Partial AUC"
        tops = [heights(curve.fpr, curve.tpr, x, "right") for curve in curves]
        shades = [
            Band(x, 0, top, color=color, opacity=0.16, label=f"{measure} of {name}")
            for top, color, name in zip(tops, _COLORS, _NAMES, strict=True)
        ]
        figures.show(roc_square(*lines, *shades, handles=range_handles(fpr)))
        readout.show(_shown(compare_auc(*curves, fpr=fpr), measure))

    follow(show, control)
    whole, low, high = (compare_auc(*curves, fpr=fpr) for fpr in (_WHOLE, _LOW, _HIGH))
    return Step(
        "A partial AUC shows what the whole AUC hides",
        f"Two simulated tests both have an AUC of {whole.estimates[0]:.2f}, so DeLong’s test finds "
        f"no evidence of a difference ({fmt.p_equals(whole.pvalue)}). But their ROC curves cross. "
        "A **partial AUC** is the area under the curve over one range of the false positive rate "
        "(FPR). It can be no larger than the width of that range.",
        f"Which test is better over FPR {fmt.span(_LOW)}? And over FPR {fmt.span(_HIGH)}?",
        lambda _: (
            f"Over FPR {fmt.span(_LOW)}, {_better(low)}. Over FPR {fmt.span(_HIGH)}, "
            f"{_better(high)}. In the whole AUC, the two differences cancel out. Which test is "
            "better depends on where on the curve you will use it."
        ),
        figures,
        [control],
        readout,
    )


def _weight(shape: str, low: float, high: float) -> tuple[dict[str, Any], Polygon]:
    """Return the options of `wieand_test` for a weight over these specificities, and its shape."""
    left, middle, right = 1 - high, 1 - (low + high) / 2, 1 - low
    options: dict[str, Any] = {"specificity": (low, high)}
    corners = rectangle(left, right, 0, _WEIGHT_HEIGHT)
    if shape == "peaked":
        options = {"weight": scipy.stats.triang(0.5, low, round(high - low, 12))}
        corners = [left, middle, right], [0, 2 * _WEIGHT_HEIGHT, 0]
    elif shape == "at one point":
        options = {"specificity": round(1 - middle, 12)}
        corners = rectangle(middle - 0.003, middle + 0.003, 0, 2.5 * _WEIGHT_HEIGHT)
    return options, Polygon(*corners, color=WEIGHT, opacity=0.55, edge=1, label="The weight")


def weights(_: Lesson) -> Step:
    curves, readout = _curves(), Readout()
    lines, window = _lines(curves), range_slider("Specificity", _SPECIFIC, 0.05)
    shapes = w.Dropdown(options=["even", "peaked", "at one point"], description="Weight")
    figures = Figures("wieand", lambda end, x, _: move_end(window, end, 1 - x))

    def show(ends: tuple[float, float], shape: str) -> None:
        options, drawn = _weight(shape, *ends)
        figures.show(roc_square(*lines, drawn, handles=range_handles([1 - end for end in ends])))
        readout.show(_shown(wieand_test(*curves, **options), "Mean sensitivity"))

    follow(show, window, shapes)
    specific, sensitive, even = (
        wieand_test(*curves, specificity=ends) for ends in (_SPECIFIC, _SENSITIVE, _WHOLE)
    )
    return Step(
        "Wieand’s test weights the specificities that matter",
        "**Wieand’s test** compares the **mean sensitivity** of two tests over the specificities "
        "at which you expect to use them. A **weight** says how much each specificity counts. It "
        "can be even, peaked, or all at one point.\n\n"
        "The weight is drawn along the bottom of the figure. A high specificity is a low false "
        "positive rate, so it lies at the left.",
        f"The weight starts at specificities of {fmt.span(_SPECIFIC)}. What happens if you move it "
        f"to {fmt.span(_SENSITIVE)}, or spread it evenly over all specificities?",
        lambda _: (
            f"At {fmt.span(_SPECIFIC)}, {_better(specific)}, with a mean sensitivity of "
            f"{percent(max(specific.estimates))} against {percent(min(specific.estimates))}. At "
            f"{fmt.span(_SENSITIVE)}, {_better(sensitive)}. Over all specificities, the mean "
            f"sensitivity is simply the AUC, and {fmt.p_equals(even.pvalue)} again."
        ),
        figures,
        [window, shapes],
        readout,
    )


def gaps(_: Lesson) -> Step:
    (a, b), figures, readout = _curves(), Figures("gaps"), Readout()
    gap = heights(a.fpr, a.tpr, _RATES, "right") - heights(b.fpr, b.tpr, _RATES, "right")
    options = [("with their signs", True), ("without their signs", False)]
    control = w.Dropdown(options=options, description="Average the gaps")
    whole, shuffled = compare_auc(a, b), venkatraman_test(a, b, n_resamples=1_999, rng=0)

    def show(signed: bool) -> None:
        counted = gap if signed else np.abs(gap)
        sides = [
            Band(_RATES, 0, counted * own, color=color, opacity=0.55, label=f"{name} is higher")
            for own, color, name in zip((gap > 0, gap < 0), _COLORS, _NAMES, strict=True)
        ]
        up = Axis(-0.45, 0.45, "Sensitivity of A minus B" if signed else "Size of the gap")
        across = Axis(title=FprAxis().title)
        figures.show(Plot(across, up, [*sides, Rules(y=[0])], css="roc-wide-plot"))
        name, test = ("DeLong’s test", whole) if signed else ("Permutation test", shuffled)
        readout.show({"Average gap": fmt.number(counted.mean()), name: fmt.p_equals(test.pvalue)})

    follow(show, control)
    return Step(
        "The permutation test detects a gap anywhere",
        "The figure shows the gap between the same two ROC curves. It is positive where A is "
        "higher, and negative where B is. The average gap is the difference in AUC.\n\n"
        "If you cannot say in advance where to look, you can ignore the signs. The **permutation "
        "test** of Venkatraman and Begg does so. It measures each gap as a difference in the "
        "number of people who are misclassified.",
        "What happens to the average gap, and to the p-value, when you ignore the signs?",
        lambda _: (
            f"The gaps no longer cancel out, so their average is {np.abs(gap).mean():.3f} instead "
            f"of {fmt.number(gap.mean())}, and {fmt.p_equals(shuffled.pvalue)}. This says that the "
            "curves differ somewhere. It does not say where, or which test is better."
        ),
        figures,
        [control],
        readout,
    )


def swaps(_: Lesson) -> Step:
    return Step(
        "Where the permutation test’s p-value comes from",
        "Without their signs, the gaps in a sample add up to more than zero even if the true "
        "curves are the same. How large could that sum be by chance? To find out, we swap some "
        "people’s results between the two tests at random, and work out the sum again. One such "
        "round is a **permutation**.\n\n"
        "Follow one permutation with the first button, and then add a few hundred.",
        "Where will the observed sum, E, lie among the permuted ones: in their middle, or far out "
        "to the right?",
        lambda _: (
            f"Towards the right, but not far enough to be significant. The p-value settles near "
            f"{settled_pvalue():.2f}, which is the share of permutations that reach the observed "
            "sum. With so few people, chance alone can give such a gap. More permutations make the "
            "p-value more precise, but they do not make it smaller."
        ),
        PermutationSteps(),
    )


STEPS = (ranges, weights, gaps, swaps)
