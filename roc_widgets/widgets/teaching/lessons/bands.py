"""Advanced path: pointwise and simultaneous confidence bands."""

from collections.abc import Callable
from functools import partial

from ....core.methods.bands.bands import BandMethod
from ....core.support import formatting as fmt
from ....core.support.progress import Progress
from ....simulation.experiments import Banded
from ....simulation.population import Population
from ....simulation.rounds import ALPHA
from ....topics.common.roc_square import roc_square
from ....topics.framework.blocks import Table
from ....topics.framework.palette import EXTREME, marker_color
from ....topics.framework.plot import Band, Line, Points
from ...controls import box, button, html
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, repeated, share
from ..plots import true_curve

_DESIGN, _COLOR = Population.of(100, 100, auc=[0.75]), marker_color(0)
_LEVEL, _POINT, _MIDDLE = fmt.percent(1 - ALPHA), 0.2, (0.05, 0.7)
_AT_ONCE, _STUDIES = 100, 300
_CHECKS: dict[str, Callable[[Banded], bool]] = {
    f"At FPR {_POINT}": lambda found: found.held(_POINT, _POINT),
    f"At every FPR from {fmt.span(_MIDDLE)}": lambda found: found.held(*_MIDDLE),
    "Along the whole curve": lambda found: found.held_throughout,
}


def _step(
    lesson: Lesson, method: BandMethod, title: str, story: str, question: str, answer: str
) -> Step:
    """`answer` has a place for how often each of the checks held."""
    figures, readout, status = Figures(f"{method}-band"), Readout(), html("roc-status")
    one = partial(Banded.of, _DESIGN, method)
    held: list[list[bool]] = []
    wanted = 1  # The samples that were asked for, some of which may still be under way.

    def show(found: list[Banded]) -> None:
        held.extend([check(each) for check in _CHECKS.values()] for each in found)
        latest = found[-1]
        curve, band, outside = latest.curve, latest.band, latest.escapes
        missed = outside, _DESIGN.sensitivity(0, outside)
        layers = (
            Line(curve.fpr, curve.tpr, clipped=False, color=_COLOR, label="The sample’s curve"),
            Band(band.fpr, band.lower, band.upper, color=_COLOR, opacity=0.18, label="Its band"),
            true_curve(_DESIGN),
            Points(
                *missed, "square", 25, color=EXTREME, label="The true curve is outside the band"
            ),
        )
        figures.show(roc_square(*layers))
        rows = [
            [name, "yes" if own[-1] else "no", f"{sum(own):,} ({share(own)})"]
            for name, own in zip(_CHECKS, zip(*held, strict=True), strict=True)
        ]
        readout.show(
            {},
            Table(
                ["The band covers the true curve", "This sample", f"Of {len(held):,} so far"], rows
            ),
        )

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
    return Step(
        title,
        story,
        question,
        answered,
        figures,
        [box("roc-row", *buttons, status)],
        readout,
    )


def pointwise(lesson: Lesson) -> Step:
    return _step(
        lesson,
        "pointwise",
        "A pointwise band is for one point at a time",
        "A **confidence band** shows how uncertain a ROC curve is. A **pointwise** band joins up "
        f"separate {_LEVEL} confidence intervals for the sensitivity, one at each false positive "
        "rate (FPR).\n\n"
        f"This sample of {sum(_DESIGN.sizes)} people is simulated, so we can draw the true curve "
        "too. The band **covers** the true curve wherever that curve lies inside it.",
        "In what percentage of samples will the band cover the true curve at one FPR? And at every "
        "FPR at once?",
        f"In {_STUDIES} samples, it covered the true curve at FPR {_POINT} in {{}}, close to the "
        f"promised {_LEVEL}. But it covered every FPR from {fmt.span(_MIDDLE)} in only {{}}, and "
        "the whole curve in {}. Each FPR is another chance to miss. At the far right, where the "
        f"sample’s sensitivity is {1:.0%}, the band has no width at all.",
    )


def simultaneous(lesson: Lesson) -> Step:
    return _step(
        lesson,
        "bootstrap",
        "A simultaneous band is for the whole curve",
        f"A **simultaneous** {_LEVEL} confidence band is made to cover the whole true curve at "
        f"once, in {_LEVEL} of samples. These are the same simulated samples as above.",
        "Will this band be narrower or wider than the pointwise band? How often will it cover the "
        "true curve at one FPR?",
        f"It is wider. In {_STUDIES} samples it covered the whole curve in {{2}}, and the single "
        f"point at FPR {_POINT} in {{0}}, which is more than one point needs. Use this band if you "
        "look along the whole curve before you choose a point.",
    )


STEPS = (pointwise, simultaneous)
