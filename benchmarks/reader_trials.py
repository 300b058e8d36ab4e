"""Reader studies of a design's size and area, in which readers in general do alike."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

import roc_widgets as rw

from .trials import Outcome, Trial

MOST_CASES = 150  # A class.
_SKILL, _PREFERENCE = 0.2, 0.15  # How much readers differ, and how much by marker.
_SPREAD = np.sqrt(2 + _SKILL**2 + _PREFERENCE**2)


def _readings(trial: Trial, areas: tuple[float, float]) -> pd.DataFrame:
    """From 4 to 8 readers. The algorithm has the first of the readers' mean areas."""
    rng, (m, n) = trial.rng(7), np.minimum(trial.design.sizes, MOST_CASES)
    size, truth = 4 + 2 * (sum(trial.design.sizes) % 3), np.arange(m + n) >= m
    shifts = _SPREAD * ndtri(areas)[:, None] + _SKILL * rng.standard_normal(size)
    shifts += _PREFERENCE * rng.standard_normal((2, size))
    case = np.sqrt(0.4) * rng.standard_normal(m + n)
    own = np.sqrt(0.15) * rng.standard_normal((2, 1, m + n))
    a, b = (
        case
        + own
        + np.sqrt(0.45) * rng.standard_normal((2, size, m + n))
        + shifts[..., None] * truth
    )
    algorithm = case + np.sqrt(0.6) * rng.standard_normal(m + n)
    algorithm += np.sqrt(2) * ndtri(areas[0]) * truth
    by_case = {"case": np.arange(m + n), "truth": truth, "algorithm": algorithm}
    table = pd.DataFrame({name: np.tile(values, size) for name, values in by_case.items()})
    return table.assign(reader=np.repeat(np.arange(size), m + n), a=a.ravel(), b=b.ravel())


def _pair(table: pd.DataFrame, second: str = "b") -> tuple[rw.Curve, rw.Curve]:
    roles = {"subject": "case", "reader": "reader", "missing": "available"}
    study = rw.Study(table, "truth", ["a", second], missing_codes=[], **roles)
    return study["a"], study[second]


def reader_test(trial: Trial) -> Iterator[Outcome]:
    table, rng = _readings(trial, (area := min(trial.design.area, 0.95),) * 2), trial.rng(8)
    cuts = ndtri(area) * 0.7 + np.array([-1, -0.3, 0.3, 1])
    rated = table.assign(**{name: np.searchsorted(cuts, table[name]) for name in "ab"})
    gaps = table.assign(**{k: table[k].mask(rng.random(len(table)) < 0.1) for k in "ab"})
    first = table["case"] % 2 == table["reader"] % 2
    studies = {
        "a standalone test": (_pair(table, "algorithm"), {}),
        "10% missing": (_pair(gaps), {}),
        "split plot": (_pair(table[first]), {}),
        "crossover": (_pair(table.assign(a=table.a.where(first), b=table.b.mask(first))), {}),
        "sensitivity": (_pair(rated), {"measure": "sensitivity", "cutoff": 2}),
        "specificity": (_pair(rated), {"measure": "specificity", "cutoff": 2}),
        "binormal-ml": (_pair(rated), {"model": "binormal-ml"}),
    }
    for name, (pair, options) in studies.items():
        with suppress(rw.DataError):  # A reader's fit can be degenerate.
            pvalue = rw.reader_test(*pair, **options).pvalue
            yield Outcome(f"`reader_test`, {name}", "false", pvalue <= 0.05)


def reader_margins(trial: Trial) -> Iterator[Outcome]:
    """Marker a is inferior by exactly the margin."""
    area = min(trial.design.area, 0.95)
    worse = float(ndtr(ndtri(area) - 0.2))
    pair = _pair(_readings(trial, (worse, area)))
    found = rw.noninferiority_test(*pair, margin=area - worse)
    yield Outcome("`noninferiority_test`, new readers", "false", found.established)
    found = rw.equivalence_test(*pair, bounds=area - worse)
    yield Outcome("`equivalence_test`, new readers", "false", found.established)


def reader_mean(trial: Trial) -> Iterator[Outcome]:
    area = min(trial.design.area, 0.95)
    curve = _pair(_readings(trial, (area, area)))[0]
    low, high = rw.reader_mean(curve).ci
    yield Outcome("`reader_mean`", "miss", not low <= area <= high)


TRIALS = [reader_test, reader_margins, reader_mean]
