"""A band is drawn around a curve. What is it sure of?"""

from collections.abc import Callable
from functools import partial

from ....core.methods.bands.bands import BandMethod
from ....core.support import formatting as fmt
from ....core.support.progress import Progress
from ....simulation.experiments import Banded
from ....simulation.population import Population
from ....simulation.rounds import ALPHA
from ....topics.framework.blocks import Table
from ....topics.framework.palette import EXTREME, marker_color
from ....topics.framework.plot import Band, Line, Points
from ...controls import box, button, html
from ...figures.plot import PlotFigure
from ..lesson import Lesson, Readout, Step, key, repeated, share
from ..plots import TRUE_CURVE, square, truth

_DESIGN, _COLOR = Population.of(100, 100, auc=[0.75]), marker_color(0)
_LEVEL, _POINT, _MIDDLE = fmt.percent(1 - ALPHA), 0.2, (0.05, 0.7)
_AT_ONCE, _STUDIES = 100, 300
_CHECKS: dict[str, Callable[[Banded], bool]] = {
    f"at FPR {_POINT}": lambda found: found.held(_POINT, _POINT),
    f"all along {fmt.span(_MIDDLE)}": lambda found: found.held(*_MIDDLE),
    "along the whole curve": lambda found: found.held_throughout,
}


def _step(
    lesson: Lesson, method: BandMethod, title: str, story: str, question: str, answer: str
) -> Step:
    """`answer` has a place for how often each of the checks held."""
    figure, readout, status = PlotFigure(), Readout(), html("roc-status")
    one = partial(Banded.of, _DESIGN, method)
    held: list[list[bool]] = []
    wanted = 1  # The samples that were asked for, some of which may still be under way.

    def show(found: list[Banded]) -> None:
        held.extend([check(each) for check in _CHECKS.values()] for each in found)
        latest = found[-1]
        layers = (
            Band(latest.band.fpr, latest.band.lower, latest.band.upper, color=_COLOR, opacity=0.18),
            Line(latest.curve.fpr, latest.curve.tpr, clipped=False, color=_COLOR),
            truth(_DESIGN),
            Points(latest.escapes, _DESIGN.sensitivity(0, latest.escapes), color=EXTREME),
        )
        figure.show(square(*layers))
        rows = [
            [name, "yes" if own[-1] else "no", f"{sum(own):,} ({share(own)})"]
            for name, own in zip(_CHECKS, zip(*held, strict=True), strict=True)
        ]
        readout.show({}, Table(["It held the truth", "This time", f"Of {len(held):,}"], rows))

    def more(count: int) -> None:
        nonlocal wanted
        with lesson._lock:
            wanted += count
            lesson._work(partial(repeated, one, range(len(held), wanted)), show, status)

    def answered(progress: Progress) -> str:
        found = repeated(one, range(_STUDIES), progress)
        return answer.format(*(share(map(check, found)) for check in _CHECKS.values()))

    show([one(0)])
    buttons = (
        button("Draw another sample", partial(more, 1)),
        button(f"Draw {_AT_ONCE}", partial(more, _AT_ONCE)),
    )
    legend = [key("sample", _COLOR), key("its band", _COLOR, "block"), TRUE_CURVE]
    return Step(
        title,
        story,
        question,
        answered,
        figure.widget,
        [box("roc-row", *buttons, status)],
        readout,
        [*legend, key("the truth is outside", EXTREME, "dot")],
    )


def pointwise(lesson: Lesson) -> Step:
    return _step(
        lesson,
        "pointwise",
        "A pointwise band",
        f"With real data nobody sees the true curve. Here it is drawn, with a simulated sample of "
        f"{sum(_DESIGN.sizes)} people. A pointwise band is a {_LEVEL} interval for the sensitivity "
        "at each false positive rate (FPR), joined up.",
        "In how many samples will the band hold the true curve at one FPR? And at all of them at "
        "once?",
        f"In {_STUDIES} samples it held the truth at FPR {_POINT} in {{}}, about as promised. But "
        f"it held all along {fmt.span(_MIDDLE)} in only {{}}, and along the whole curve in {{}}. "
        "Each FPR is another chance to miss, and where the sample has caught everyone the band has "
        "no width at all.",
    )


def simultaneous(lesson: Lesson) -> Step:
    return _step(
        lesson,
        "bootstrap",
        "A simultaneous band",
        f"The same samples again. A simultaneous {_LEVEL} band promises to hold the whole true "
        "curve at once.",
        "How often will it hold the whole curve? And what is the price?",
        f"In {_STUDIES} samples it held the whole curve in {{2}}. The price is width: at FPR "
        f"{_POINT} alone it held in {{0}}, more than one point needs. If you look along a curve "
        "and then pick a place, this is the band that applies.",
    )


STEPS = (pointwise, simultaneous)
