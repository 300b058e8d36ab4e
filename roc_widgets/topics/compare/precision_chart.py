"""The precision-recall figure, which takes the place of the ROC figure."""

from collections.abc import Iterator

import numpy as np

from ...core.methods.precision import (
    precision_at,
    prevalence_of,
)
from ...core.study.curve import Curve
from ...core.support import formatting as fmt
from ...core.support.arrays import Floats
from ..common.curve_values import shown_curves
from ..common.inference import beside
from ..framework.blocks import Block, Cue, Key
from ..framework.charts import Precisions
from ..framework.palette import EXTREME, LINE_STYLES, NEUTRAL
from ..framework.plot import Axis, Handles, Line, Plot, Rules
from ..framework.view import View

_MOST_STEPS = 1_500


def is_shown(view: View) -> bool:
    return bool(view.settings.x_axis == "recall")


def steps(curve: Curve, prevalence: float) -> tuple[Floats, Floats]:
    """The staircase whose area is the average precision."""
    gains = np.flatnonzero(np.diff(curve.tpr) > 0) + 1
    gains = gains[:: -(len(gains) // _MOST_STEPS + 1)][::-1]
    precision = precision_at(curve.fpr[gains], curve.tpr[gains], prevalence)
    return np.append(0, np.repeat(curve.tpr[gains], 2)[:-1]), np.repeat(precision, 2)


def _prevalence(view: View) -> float:
    return float(
        view["precision_a"].prevalence
        if view["precision_a"]
        else prevalence_of(*shown_curves(view))
    )


def precisions(view: View) -> Precisions:
    """Return what is drawn, both on the screen and in a file."""
    share = _prevalence(view)
    lines = view.once(
        "steps", lambda curves, at: [steps(c, at) for c in curves], shown_curves(view), share
    )
    table, cutoff = view["cutoff"], None
    if table is not None:
        fpr, tpr = table["fpr"].iloc[0], table["sensitivity"].iloc[0]
        cutoff = (float(tpr), float(precision_at(fpr, tpr, share))) if tpr else None
    return Precisions(lines, view.selection.colors, share, cutoff)


def _curves(lines: list[tuple[Floats, Floats]], colors: tuple[str, ...]) -> list[Line]:
    return [
        Line(*line, clipped=False, color=color, width=2.5, style=style)
        for line, color, style in zip(lines, colors, LINE_STYLES, strict=False)
    ]


def chart(view: View) -> Plot:
    found = precisions(view)
    recall, precision = ([], []) if found.cutoff is None else ([x] for x in found.cutoff)
    return Plot(
        Axis(title="Recall (sensitivity)"),
        Axis(title="Precision (PPV)"),
        [Rules(y=[found.chance]), *_curves(found.lines, found.colors)],
        handles=Handles(recall, precision),
        shape="square",
        css="roc-recall",
    )


def dragged(view: View, _: int, recall: float, precision: float) -> None:
    """To the point of the ROC curve that has this recall and precision."""
    share = _prevalence(view)
    fpr = recall * share * (1 / min(max(precision, 1e-6), 1) - 1) / (1 - share)
    view.topic.handle_dragged(view, min(fpr, 1), recall)


def legend(view: View) -> Iterator[Block]:
    for (side, curve), color, style in zip(
        view.sides, view.selection.colors, LINE_STYLES, strict=False
    ):
        own = view[f"precision_{side}"]
        said = (
            f"average precision {fmt.estimate(own.estimate, own.ci)}{beside(own, 3)}" if own else ""
        )
        yield Key(said, view.name(curve.label), [Cue(color, style)])
    yield Key(f"chance: the prevalence, {_prevalence(view):.3g}", cues=[Cue(NEUTRAL, "thin")])
    if precisions(view).cutoff:
        yield Key("the cutoff", cues=[Cue(EXTREME, "dot")])
    yield from view.failures("precision_a")
