"""Several readers rate the same cases. How many observations is that?"""

from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from .... import datasets
from ....core.methods.area import compare_auc
from ....core.methods.reader_test import reader_test
from ....core.support import formatting as fmt
from ....core.support.progress import Progress
from ....simulation.experiments import Pooled
from ....simulation.population import Population
from ....simulation.rounds import ALPHA
from ....topics.framework.palette import EXTREME, marker_color
from ....topics.framework.plot import Axis, Intervals, Plot, Points, Rules
from ...figures.plot import PlotFigure
from ..lesson import Lesson, Readout, Step, follow, key, repeated, share, slider
from ..plots import TRUTH_COLOR

_CASES, _READERS, _AREA, _AGREEMENT = 50, 5, 0.8, 0.7
_SHOWN, _STUDIES = 25, 300
_LEVEL, _COLOR = fmt.percent(1 - ALPHA), marker_color(0)


def _design(readers: int) -> Population:
    half = _CASES // 2
    return Population.of(half, half, auc=[_AREA], readers=readers, reader_sd=0, icc=_AGREEMENT)


def _misses(limits: Any) -> Any:
    low, high = np.transpose(limits)
    return (low > _AREA) | (high < _AREA)


def clusters(_: Lesson) -> Step:
    across, up = Axis(0, _SHOWN + 1, "Simulated study"), Axis(0.45, 1, "AUC")
    figure, readout, numbers = PlotFigure(), Readout(), np.arange(1, _SHOWN + 1)
    readers = slider("Readers", 1, 1, 2 * _READERS, 1)
    readers.continuous_update = False
    options = [("every reading as a case", "by_reading"), ("each case once", "by_case")]
    counting = w.Dropdown(options=options, description="Count")

    def show(size: int, way: str) -> None:
        found = [Pooled.of(_design(size), number) for number in range(_SHOWN, 2 * _SHOWN)]
        limits = np.array([getattr(each, way) for each in found])
        missed = _misses(limits)
        low, high = limits.clip(up.low, up.high).T
        layers = [
            Rules(y=[_AREA], color=TRUTH_COLOR, width=1.5),
            Intervals(low[~missed], high[~missed], numbers[~missed], True, color=_COLOR),
            Intervals(low[missed], high[missed], numbers[missed], True, color=EXTREME, width=4),
            Points(numbers, [each.estimate for each in found], size=30, color=_COLOR),
        ]
        figure.show(Plot(across, up, layers, css="roc-wide-plot"))
        readout.show(
            {
                "Readings": f"{size * _CASES}",
                "Mean width": fmt.number(np.diff(limits).mean()),
                "Miss the truth": f"{missed.sum()} of {_SHOWN}",
            }
        )

    follow(show, readers, counting)

    def answer(progress: Progress) -> str:
        found = repeated(partial(Pooled.of, _design(_READERS)), range(_STUDIES), progress)
        _, wrong, right = zip(*found, strict=True)
        worth = _READERS * _CASES * (np.diff(wrong).mean() / np.diff(right).mean()) ** 2
        return (
            f"No. In {_STUDIES} studies those intervals missed the truth in "
            f"{share(_misses(wrong))}. With each case counted once they are wider, and missed in "
            f"{share(_misses(right))}. Easy cases are easy for every reader, "
            f"so more readers do not average that luck away. Here the {_READERS * _CASES} readings "
            f"are worth about {worth:.0f} cases."
        )

    return Step(
        "Readings are not cases",
        f"Each bar is the {_LEVEL} interval for the area in one simulated study of {_CASES} cases. "
        "Every reader rates all of them, and a case that is hard for one reader tends to be hard "
        f"for the others (a correlation of {_AGREEMENT}).",
        f"{_READERS} readers give {_READERS * _CASES} readings. If you count those as "
        f"{_READERS * _CASES} cases, will {_LEVEL} of the intervals still hold the true area?",
        answer,
        figure.widget,
        [readers, counting],
        readout,
        [key("true area", TRUTH_COLOR), key("holds it", _COLOR), key("misses, thick", EXTREME)],
    )


def new_readers(lesson: Lesson) -> Step:
    study, readout = datasets.readers(), Readout()
    explorer = lesson._explorer(study, tab="readers")

    def show(_: Any = None) -> None:
        tests = {"p, these readers": "lee_rosner", "p, new readers": "reader_test"}
        found = {label: explorer.results.get(name) for label, name in tests.items()}
        readout.show({k: fmt.pvalue(t.pvalue) if t else fmt.MISSING for k, t in found.items()})

    explorer.observe(show, "excluded_readers")
    show()

    def answer(_: Progress) -> str:
        parts = [study.select_readers(set(study.readers) - {name}) for name in study.readers]
        pairs = [(part["assisted"], part["standard"]) for part in parts]
        these, new = ([test(*pair).pvalue for pair in pairs] for test in (compare_auc, reader_test))
        return (
            f"The one for new readers. With one reader left out, its p runs from "
            f"{fmt.pvalue(min(new))} to {fmt.pvalue(max(new))}, while that for these readers stays "
            f"at or below {fmt.pvalue(max(these))}. A claim about readers in general rests on only "
            f"{len(parts)} of them. More cases cannot make up for that; more readers can."
        )

    return Step(
        "Readers are a sample too",
        f"In this simulated study, {len(study.readers)} readers rated {study.n_subjects} cases "
        "with and without assistance. It can ask two questions. Would these readers do better with "
        "assistance, on new cases? Or would new readers?",
        "Leave out one reader at a time. Which of the two answers is shaken more?",
        answer,
        explorer.part("figure"),
        [explorer.part("excluded_readers")],
        readout,
    )


STEPS = (clusters, new_readers)
