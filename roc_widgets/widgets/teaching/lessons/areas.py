"""What does the area mean, and when do two areas differ?"""

import numpy as np

from .... import datasets
from ....core.methods.area import auc, compare_auc
from ....core.methods.margins import equivalence_test
from ....core.study.study import Study
from ....core.support import formatting as fmt
from ....core.support.arrays import Floats
from ....simulation.experiments import repeated_areas
from ....simulation.population import Population
from ....topics.compare.margin_chart import bounds_plot
from ....topics.framework.palette import EXTREME, NEUTRAL, marker_color
from ....topics.framework.plot import Axis, Band, Line, Plot, Points
from ...figures.plot import PlotFigure
from ..lesson import Lesson, Readout, Step, follow, key, share, slider
from ..plots import curve_line, square

_WELL = np.array([66, 59, 55, 52, 48, 45, 41, 34])
_ILL = np.array([64.5, 60.5, 53.5, 52.5, 47.5, 45.5, 40.5, 35.5])
_RAISED, _FAR = 6, 35
_AREAS, _EACH, _STUDIES, _CLOSE = (0.85, 0.8), 40, 300, 0.9
_NARROW, _WIDE = 0.05, 0.1
_COLOR = marker_color(0)


def _in_order(raised: int) -> Floats:
    """By (ill, well), each from the highest score down."""
    return np.asarray(_ILL[:, None] + raised > _WELL)


def pairs(_: Lesson) -> Step:
    figure, readout = PlotFigure(), Readout()
    x, y = np.meshgrid(*((np.arange(len(each)) + 0.5) / len(each) for each in (_WELL, _ILL)))
    control = slider("Raise the ill by", _RAISED, 0, _FAR, 1)

    def show(raised: int) -> None:
        ordered = _in_order(raised).astype(bool)
        scores = Study.from_columns({"well": _WELL, "ill": _ILL + raised}, positive="ill")["score"]
        layers = (
            Band(scores.fpr, 0, scores.tpr, color=_COLOR, opacity=0.15),
            curve_line(scores.fpr, scores.tpr, _COLOR),
            Points(x[ordered], y[ordered], size=90, color=_COLOR),
            Points(x[~ordered], y[~ordered], "square", 60, color=EXTREME),
        )
        figure.show(square(*layers))
        readout.show(
            {
                "Pairs in order": f"{ordered.sum()} of {ordered.size}",
                "As a share": fmt.number(ordered.mean()),
                "Area": fmt.number(auc(scores).estimate),
            }
        )

    follow(show, control)
    alike = _in_order(0)
    return Step(
        "The area counts pairs",
        f"Take {len(_WELL)} well and {len(_ILL)} ill people with made-up scores, and pair each ill "
        "one (a row) with each well one (a column), highest scores first. A pair is in the right "
        "order if the ill person has the higher score.",
        "What will the area be if you do not raise the ill at all, so that both groups score "
        "alike? And can the share of pairs in order ever differ from it?",
        lambda _: (
            "Those pairs always fill the area exactly, so it is the chance that an ill person "
            f"outscores a well one. With scores alike, {alike.sum()} of {alike.size} pairs "
            f"are in order, or {alike.mean():.0%}, as if by a coin. With no overlap, all are."
        ),
        figure.widget,
        [control],
        readout,
        [key("right order", _COLOR, "dot"), key("wrong order (squares)", EXTREME, "block")],
    )


def _areas(correlation: float) -> Floats:
    design = Population.of(_EACH, _EACH, auc=_AREAS, correlation=correlation)
    return repeated_areas(design, _STUDIES)


def pairing(_: Lesson) -> Step:
    limits, figure, readout = (0.6, 1.0), PlotFigure(), Readout()
    across, up = Axis(*limits, "AUC of test B"), Axis(*limits, "AUC of test A")
    control = slider("Correlation", 0.0, 0.0, 0.95, 0.05)

    def show(correlation: float) -> None:
        a, b = _areas(correlation)
        layers = [
            Line(limits, limits, width=1),
            Points(b[a > b], a[a > b], size=18, opacity=0.6, color=_COLOR),
            Points(b[a <= b], a[a <= b], size=18, opacity=0.6, color=EXTREME),
        ]
        figure.show(Plot(across, up, layers, shape="square", css="roc-square"))
        readout.show(
            {
                "Error of A": fmt.number(a.std()),
                "Error of A − B": fmt.number((a - b).std()),
                "B looks better in": share(a <= b),
            }
        )

    follow(show, control)

    def answer(_: object) -> str:
        (a, b), (c, d) = _areas(0), _areas(_CLOSE)
        return (
            f"The difference. One area's error stays about the same ({a.std():.3f}, then "
            f"{c.std():.3f}), but that of the difference falls from {(a - b).std():.3f} to "
            f"{(c - d).std():.3f}. Easy patients lift both areas, and that luck cancels. The worse "
            f"test looks better in {share(c <= d)} of the studies, down from {share(a <= b)}. So "
            "give both tests to the same people, and use a paired test."
        )

    return Step(
        "Pairing sharpens a comparison",
        f"Test A is truly better than B, with an area of {_AREAS[0]} against {_AREAS[1]}. Each dot "
        f"is one of {_STUDIES} simulated studies of {_EACH} ill and {_EACH} well people, and an "
        "error is how much they scatter. In separate groups of people the two tests' scores have "
        "no correlation. In the same people they usually have a lot.",
        f"You raise the correlation to {_CLOSE}. Which becomes more precise: each area, their "
        "difference, or both?",
        answer,
        figure.widget,
        [control],
        readout,
        [key("A looks better", _COLOR, "dot"), key("B does, below the line", EXTREME, "dot")],
    )


def margins(_: Lesson) -> Step:
    study, readout = datasets.melanoma(), Readout()
    a, b = study["clinical"], study["dermoscope"]
    control = slider("Margin", _NARROW, 0.01, 0.15, 0.01)
    figure = PlotFigure(lambda _, x, __: setattr(control, "value", round(abs(x), 2)))

    def show(margin: float) -> None:
        test = equivalence_test(a, b, bounds=margin)
        figure.show(bounds_plot(test, (-margin, margin), ["eye", "dermoscope"], test.established))
        readout.show(
            {
                f"{fmt.percent(test.confidence)} interval": fmt.interval(test.ci),
                "Equivalence": "established" if test.established else "not established",
            }
        )

    follow(show, control)
    whole, narrow = compare_auc(a, b), equivalence_test(a, b, bounds=_NARROW)
    return Step(
        "A large p does not mean equal",
        f"For {study.n_subjects} skin lesions the area is {whole.estimates[0]:.3f} by eye and "
        f"{whole.estimates[1]:.3f} with a dermoscope, and the test of a difference gives "
        f"{fmt.p_equals(whole.pvalue)} (data of Kopf and colleagues). To claim equivalence, you "
        "choose beforehand a margin that would not matter. The whole interval must lie inside it.",
        f"Does this study show that the two areas are within {_NARROW} of each other?",
        lambda _: (
            f"No. The interval runs from {fmt.interval(narrow.ci)}, so only a margin above "
            f"{max(map(abs, narrow.ci)):.3f} is established. A small study gives a large p "
            "whether the tests differ or not."
        ),
        figure.widget,
        [control],
        readout,
        [key("the difference in area", EXTREME), key("within the margin", NEUTRAL, "block")],
    )


STEPS = (pairs, pairing, margins)
