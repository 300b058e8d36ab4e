"""Can two tests have the same area and still differ?"""

from typing import Any

import ipywidgets as w
import numpy as np

from .... import datasets
from ....core.methods.area import compare_auc
from ....core.methods.venkatraman import venkatraman_test
from ....core.methods.wieand import wieand_test
from ....core.study.curve import Curve
from ....core.support import formatting as fmt
from ....core.support.polyline import heights
from ....simulation.shuffle import settled_pvalue
from ....topics.framework.palette import marker_color
from ....topics.framework.plot import Axis, Band, LineStyle, Plot, Rules
from ...figures.plot import PlotFigure
from ..lesson import Lesson, Readout, Step, follow, key, range_slider
from ..plots import curve_line, square
from ..steps import PermutationSteps

_WHOLE, _LOW, _HIGH = (0.0, 1.0), (0.0, 0.2), (0.5, 1.0)
_SPECIFIC, _SENSITIVE = (0.8, 1.0), (0.2, 0.4)
_RATES = (np.arange(600) + 0.5) / 600
_STYLES: tuple[tuple[str, LineStyle], ...] = (
    (marker_color(0), "solid"),
    (marker_color(1), "dashed"),
)


def _curves() -> tuple[Curve, Curve]:
    study = datasets.crossing()
    return study["narrow"], study["wide"]


def _ahead(result: Any) -> str:
    return f"“{result.markers[result.estimate < 0]}” is ahead ({fmt.p_equals(result.pvalue)})"


def _shown(result: Any, measure: str) -> dict[str, str]:
    values = zip(result.markers, result.estimates, strict=True)
    each = {f"{measure}, {name}": fmt.number(value) for name, value in values}
    return each | {"p": fmt.pvalue(result.pvalue)}


def ranges(_: Lesson) -> Step:
    curves, figure, readout = _curves(), PlotFigure(), Readout()
    lines = [curve_line(c.fpr, c.tpr, *style) for c, style in zip(curves, _STYLES, strict=True)]
    control = range_slider("FPR range", _WHOLE, 0.05)

    def show(fpr: tuple[float, float]) -> None:
        x = _RATES[(fpr[0] <= _RATES) & (fpr[1] >= _RATES)]
        shades = [
            Band(x, 0, heights(curve.fpr, curve.tpr, x, "right"), color=color, opacity=0.16)
            for curve, (color, _) in zip(curves, _STYLES, strict=True)
        ]
        figure.show(square(*shades, *lines))
        readout.show(_shown(compare_auc(*curves, fpr=fpr), "Area"))

    follow(show, control)
    whole, low, high = (compare_auc(*curves, fpr=fpr) for fpr in (_WHOLE, _LOW, _HIGH))
    return Step(
        "A range notices what the whole area hides",
        f"Two simulated tests both have an area of {whole.estimates[0]:.2f}, so the test of whole "
        f"areas finds nothing ({fmt.p_equals(whole.pvalue)}). But their curves cross. A partial "
        "area counts only a range of false positive rates (FPR).",
        f"Which test is better over FPR {fmt.span(_LOW)}? And over {fmt.span(_HIGH)}?",
        lambda _: (
            f"Over {fmt.span(_LOW)}, {_ahead(low)}. Over {fmt.span(_HIGH)}, {_ahead(high)}. In the "
            "whole area the gain and the loss cancel. Which test is better depends on where you "
            "will use it."
        ),
        figure.widget,
        [control],
        readout,
        [key(curve.name, *style) for curve, style in zip(curves, _STYLES, strict=True)],
    )


def weights(lesson: Lesson) -> Step:
    explorer, readout = lesson._explorer(datasets.crossing()), Readout()

    def show(_: Any = None) -> None:
        low, high = explorer.specificity_window
        explorer.fpr_range = round(1 - high, 9), round(1 - low, 9)
        readout.value = ""
        if result := explorer.results.get("wieand"):
            readout.show(_shown(result, "Sensitivity"))

    def dragged(change: Any) -> None:
        explorer.specificity_window = tuple(round(1 - end, 9) for end in change["new"][::-1])

    explorer.observe(show, ["specificity_window", "wieand_weight"])
    explorer.observe(dragged, "fpr_range")
    show()
    specific, sensitive, even = (
        wieand_test(*_curves(), specificity=window) for window in (_SPECIFIC, _SENSITIVE, _WHOLE)
    )
    return Step(
        "Wieand’s weight says how much each place matters",
        "Wieand and colleagues compare the mean sensitivity, weighted by how likely you are to "
        "work at each specificity. The weight lies along the foot of the figure. It can be even, "
        "peaked, or all at one point.",
        f"The weight starts at specificities of {fmt.span(_SPECIFIC)}. What happens if you move it "
        f"to {fmt.span(_SENSITIVE)}, or spread it evenly over all of them?",
        lambda _: (
            f"At {fmt.span(_SPECIFIC)}, {_ahead(specific)}, with a mean sensitivity of "
            f"{max(specific.estimates):.0%} against {min(specific.estimates):.0%}. At "
            f"{fmt.span(_SENSITIVE)}, {_ahead(sensitive)}. Spread over everything, it is the whole "
            f"area again ({fmt.p_equals(even.pvalue)}). It notices only what lies under the weight."
        ),
        explorer.part("figure"),
        [explorer.part("specificity_window"), explorer.part("wieand_weight")],
        readout,
    )


def gaps(_: Lesson) -> Step:
    (a, b), readout = _curves(), Readout()
    gap = heights(a.fpr, a.tpr, _RATES, "right") - heights(b.fpr, b.tpr, _RATES, "right")
    across, up = Axis(title="False positive rate"), Axis(-0.45, 0.45, "Gap in sensitivity")
    figure = PlotFigure()
    options = [("with their signs", True), ("without their signs", False)]
    control = w.Dropdown(options=options, description="Add up the gaps")
    whole, shuffled = compare_auc(a, b), venkatraman_test(a, b, n_resamples=1_999, rng=0)

    def show(signed: bool) -> None:
        counted = gap if signed else np.abs(gap)
        sides = [
            Band(_RATES, 0, counted * own, color=color, opacity=0.55)
            for own, (color, _) in zip((gap > 0, gap < 0), _STYLES, strict=True)
        ]
        figure.show(Plot(across, up, [*sides, Rules(y=[0])], css="roc-wide-plot"))
        name, test = ("Test of areas", whole) if signed else ("Permutation test", shuffled)
        readout.show({"Total": fmt.number(counted.mean()), name: fmt.p_equals(test.pvalue)})

    follow(show, control)
    return Step(
        "The permutation test notices any gap",
        "This is the gap between the same two curves. If you cannot say beforehand where to look, "
        "add it up along the whole curve. With their signs, the gaps add up to the difference in "
        "area. Venkatraman and Begg drop the signs, measuring each gap in misclassified people.",
        "What happens to the total, and to p, without the signs?",
        lambda _: (
            f"Nothing cancels, so the total is {np.abs(gap).mean():.3f} in place of "
            f"{fmt.number(gap.mean())}, and {fmt.p_equals(shuffled.pvalue)}. That says that the "
            "curves differ somewhere. It does not say where, or which test is better."
        ),
        figure.widget,
        [control],
        readout,
        [key(f"{c.name} is ahead", s[0], "block") for c, s in zip((a, b), _STYLES, strict=True)],
    )


def swaps(_: Lesson) -> Step:
    steps = PermutationSteps()
    return Step(
        "Building that p, swap by swap",
        "Without signs, even equal curves give a total above zero in a sample. How large would it "
        "be by luck alone? Follow one permutation with the first button, then add a few hundred.",
        "Where will the observed total lie among the shuffled ones: in their middle, or in their "
        "tail?",
        lambda _: (
            f"Towards the tail, but not beyond doubt: p settles near {settled_pvalue():.2f}, the "
            "share of permutations that reach the observed total. With so few people, luck alone "
            "can give such a gap. More permutations make p more precise, and not smaller."
        ),
        steps,
    )


STEPS = (ranges, weights, gaps, swaps)
