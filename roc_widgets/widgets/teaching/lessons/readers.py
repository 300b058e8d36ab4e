"""Advanced path: studies in which several readers rate the same cases."""

from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from .... import datasets
from ....core.methods.area import compare_auc
from ....core.methods.reader_test import reader_test
from ....core.study.study import Study
from ....core.support import formatting as fmt
from ....core.support.progress import Progress
from ....simulation.experiments import Pooled
from ....simulation.population import Population
from ....simulation.rounds import ALPHA
from ....topics.common.forest import Series, forest
from ....topics.framework.palette import WEIGHT
from ....topics.framework.plot import Axis
from ...browser.widgets import Checklist
from ...controls import box, html
from ...figures.slides import Figures
from ..lesson import Lesson, Readout, Step, follow, repeated, share, slider
from ..plots import intervals_plot, misses

_CASES, _READERS, _AUC, _AGREEMENT = 50, 5, 0.8, 0.7
_SHOWN, _STUDIES, _FEWEST_READERS = 25, 300, 3
_LEVEL = fmt.percent(1 - ALPHA)


def _design(readers: int) -> Population:
    half = _CASES // 2
    return Population.of(half, half, auc=[_AUC], readers=readers, reader_sd=0, icc=_AGREEMENT)


def clusters(_: Lesson) -> Step:
    figures, readout = Figures("readings"), Readout()
    readers = slider("Readers", 1, 1, 2 * _READERS, 1)
    readers.continuous_update = False
    options = [("every reading as a case", "by_reading"), ("each case once", "by_case")]
    counting = w.Dropdown(options=options, description="Count")

    def show(size: int, way: str) -> None:
        found = [Pooled.of(_design(size), number) for number in range(_SHOWN, 2 * _SHOWN)]
        limits = np.array([getattr(each, way) for each in found])
        figures.show(intervals_plot(np.array([each.estimate for each in found]), limits, _AUC, 0.4))
        readout.show(
            {
                "Readings": f"{size * _CASES}",
                "Mean width of the CIs": fmt.number(np.diff(limits).mean()),
                "CIs that miss the true AUC": f"{misses(limits, _AUC).sum()} of {_SHOWN}",
            }
        )

    follow(show, readers, counting)

    def answer(progress: Progress) -> str:
        found = repeated(partial(Pooled.of, _design(_READERS)), range(_STUDIES), progress)
        wrong, right = (np.array([getattr(each, way) for each in found]) for _, way in options)
        effective_size = _READERS * _CASES * (np.diff(wrong).mean() / np.diff(right).mean()) ** 2
        return (
            f"No. In {_STUDIES} studies, those intervals missed the true AUC in "
            f"{share(misses(wrong, _AUC))}. When each case is counted once, the intervals are "
            f"wider, and they missed it in {share(misses(right, _AUC))}. An easy case is easy for "
            f"every reader, so the {_READERS * _CASES} readings carry only as much information as "
            f"about {effective_size:.0f} independent cases."
        )

    return Step(
        "Readings and cases",
        "In a **reader study**, several **readers**, such as radiologists, each rate the same "
        "**cases**, such as scans. One reader’s rating of one case is a **reading**.\n\n"
        f"Each bar is the {_LEVEL} confidence interval (CI) of the AUC in one simulated study of "
        f"{_CASES} cases. A case that is hard for one reader tends to be hard for the others: "
        f"their ratings have a correlation of {_AGREEMENT}.",
        f"With {_READERS} readers there are {_READERS * _CASES} readings. If you analyse them as "
        f"{_READERS * _CASES} separate cases, will {_LEVEL} of the intervals still include the "
        "true AUC?",
        answer,
        figures,
        [readers, counting],
        readout,
    )


def _both_tests(study: Study, names: Any) -> tuple[Any, Any]:
    """Return the comparison for these readers, and that for new readers."""
    part = study.select_readers(names)
    pair = part["assisted"], part["standard"]
    return compare_auc(*pair), reader_test(*pair)


def new_readers(_: Lesson) -> Step:
    study, figures, readout = datasets.readers(), Figures("readers"), Readout()
    names = list(study.readers)
    ticks = Checklist(
        label="Readers", options=names, value=list(range(len(names))), fewest=_FEWEST_READERS
    )

    def show(places: list[int]) -> None:
        these, new = _both_tests(study, [names[place] for place in places])
        each = new.by_reader
        own = [[gap, np.nan, np.nan] for gap in each["estimate"]]
        values = np.array([*own, *([test.estimate, *test.ci] for test in (these, new))])
        rows = [*(f"Reader {name}" for name in each["reader"]), "Fixed", "Random"]
        legend = "Each reader, and all together as fixed or as random readers"
        plot = forest(rows, [Series(values, WEIGHT, legend)], [0])
        across = Axis(-0.15, 0.3, f"AUC with assistance minus AUC without ({_LEVEL} CI)")
        figures.show(replace(plot, x=across, shape="wide", css="roc-wide-plot"))
        pvalues = {
            "p, for these readers (fixed)": these.pvalue,
            "p, for new readers (random)": new.pvalue,
        }
        readout.show({name: fmt.pvalue(p) for name, p in pvalues.items()})

    follow(show, ticks)

    def answer(_: Progress) -> str:
        tests = [_both_tests(study, set(names) - {name}) for name in names]
        these, new = ([test.pvalue for test in own] for own in zip(*tests, strict=True))
        return (
            f"The one for new readers. With one reader left out, its p-value runs from "
            f"{fmt.pvalue(min(new))} to {fmt.pvalue(max(new))}, while that for these readers stays "
            f"at or below {fmt.pvalue(max(these))}. A claim about readers in general rests on only "
            f"{len(names)} of them. More cases cannot make up for that, but more readers can."
        )

    return Step(
        "The readers are a sample too",
        f"In this simulated study, {len(names)} readers rated {study.n_subjects} cases with and "
        "without a computer’s assistance. The study can answer two questions. Would these same "
        "readers do better with assistance, on new cases? That treats the readers as **fixed**. "
        "Or would new readers do better too? That treats the readers as **random**, as the "
        "**Obuchowski-Rockette test** does.",
        "Leave out one reader at a time. Which of the two conclusions changes more?",
        answer,
        figures,
        [box("roc-row", html("roc-offer", "Readers"), ticks.add_class("roc-checklist"))],
        readout,
    )


STEPS = (clusters, new_readers)
