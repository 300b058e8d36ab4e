"""What the lessons work out: one idea at a time, on populations whose truth is known."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr
from scipy.stats import rankdata

from ..core.inference.results import Interval
from ..core.methods.area import auc, compare_auc
from ..core.methods.bands.bands import Band, BandMethod, confidence_band
from ..core.methods.cutoffs.table import best_cutoffs
from ..core.methods.scan import window_scan
from ..core.study.curve import Curve
from ..core.study.study import Study
from ..core.support.arrays import Floats
from .population import Population
from .rounds import ALPHA

SEARCHED = list(combinations(np.linspace(0, 1, 6).round(1).tolist(), 2))


def sample(design: Population, number: int) -> Study:
    return design.draw(np.random.default_rng(number))


def true_rates(design: Population, cutoff: Any, marker: int = 0) -> tuple[Any, Any]:
    """A marker's FPR and TPR in the population."""
    return ndtr(-cutoff), ndtr((design.shifts[marker] - cutoff) / design.spreads[marker])


def _share(part: float, rest: float) -> float:
    return part / (part + rest) if part + rest else np.nan


class Screened(NamedTuple):
    """Of some people who are all tested."""

    tp: float
    fp: float
    fn: float
    tn: float

    @classmethod
    def of(cls, people: int, prevalence: float, fpr: float, tpr: float) -> "Screened":
        """Return the expected table in whole people, so that a student can check its rates."""
        diseased = round(people * prevalence)
        tp, fp = round(diseased * tpr), round((people - diseased) * fpr)
        return cls(tp, fp, diseased - tp, people - diseased - fp)

    @property
    def sensitivity(self) -> float:
        return _share(self.tp, self.fn)

    @property
    def specificity(self) -> float:
        return _share(self.tn, self.fp)

    @property
    def ppv(self) -> float:
        return _share(self.tp, self.fp)

    @property
    def npv(self) -> float:
        return _share(self.tn, self.fn)


def repeated_areas(design: Population, studies: int) -> Floats:
    """By (marker, study). The same noise serves every design, so the studies move smoothly."""
    (m, n), generator = design.sizes, np.random.default_rng(0)
    scores = design.noise(generator, studies * (m + n)).T.reshape(-1, studies, m + n)
    scores[..., m:] = (scores[..., m:].T * design.spreads + design.shifts).T
    ranks = rankdata(scores, axis=-1)[..., m:]
    return np.asarray((ranks.sum(axis=-1) - n * (n + 1) / 2) / (m * n))


def searched_pvalues(a: Curve, b: Curve) -> dict[tuple[float, float], float]:
    return {window: compare_auc(a, b, fpr=window).pvalue for window in SEARCHED}


def search_alarms(design: Population, number: int) -> tuple[bool, bool, bool]:
    """Whether a difference is claimed in a fixed range, in any range, and by the scan."""
    study = sample(design, number)
    a, b = study["a"], study["b"]
    pvalues = searched_pvalues(a, b)
    scan = window_scan(a, b, step=SEARCHED[0][1], n_resamples=199, rng=number)
    return pvalues[SEARCHED[0]] < ALPHA, min(pvalues.values()) < ALPHA, scan.pvalue <= ALPHA


class Chosen(NamedTuple):
    """A sample's best cutoff: its (FPR, TPR) there, and in the population."""

    curve: Curve
    apparent: tuple[float, float]
    true: tuple[float, float]

    @classmethod
    def of(cls, design: Population, number: int) -> "Chosen":
        curve = sample(design, number)["a"]
        best = best_cutoffs(curve).to_frame().iloc[0]
        return cls(curve, (best["fpr"], best["sensitivity"]), true_rates(design, best["cutoff"]))


@dataclass(frozen=True, eq=False)
class Banded:
    """A sample's band, and the rates at which the true curve lies outside it."""

    curve: Curve
    band: Band
    escapes: Floats
    held_throughout: bool

    @classmethod
    def of(cls, design: Population, method: BandMethod, number: int) -> "Banded":
        curve = sample(design, number)["a"]
        band = confidence_band(curve, method=method, n_resamples=399, rng=number)
        at = np.arange(1, 100) / 100
        return cls(curve, band, at[~design.inside(0, band, at)], design.is_covered(0, band))

    def held(self, low: float, high: float) -> bool:
        return not ((low <= self.escapes) & (self.escapes <= high)).any()


class Pooled(NamedTuple):
    """A reader study's area, with the readings counted as cases and with each case counted once."""

    estimate: float
    by_reading: Interval
    by_case: Interval

    @classmethod
    def of(cls, design: Population, number: int) -> "Pooled":
        study = sample(design, number)
        rows = Study(study.data, "truth", "a")
        wrong, right = (auc(each["a"], inference="asymptotic") for each in (rows, study))
        return cls(right.estimate, wrong.ci, right.ci)
