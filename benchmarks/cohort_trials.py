"""Censored follow-up and survey designs, in one simulated cohort."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

import roc_widgets as rw

from .model_trials import judged, misses, rejects
from .trials import Outcome, Trial

HORIZONS = (0.6, 0.8, 1.0)
_NODES = ndtri((np.arange(600) + 0.5) / 600)


class Population:
    """The hazard is proportional to exp(1.5 z) for a normal z, which the markers measure."""

    def __init__(self, risk: float, area: float, competing: float) -> None:
        self.competing = competing  # The hazard of a competing event.
        self.rate = brentq(lambda rate: self._risks(rate, 1).mean() - risk, 1e-6, 1e4)
        self.loading = {"a": min(1.9 * (area - 0.5) + 0.15, 0.97)}
        self.loading["c"] = 0.8 * self.loading["a"]

    def _risks(self, rate: float, horizon: float) -> np.ndarray:
        own = rate * np.exp(1.5 * _NODES)
        return own / (own + self.competing) * -np.expm1(-(own + self.competing) * horizon)

    @cache  # noqa: B019 - The populations are kept anyway.
    def auc(self, marker: str, horizon: float) -> float:
        risks, loading = self._risks(self.rate, horizon), self.loading[marker]
        wins = ndtr(loading * (_NODES[:, None] - _NODES) / math.sqrt(2 - 2 * loading**2))
        return float(risks @ wins @ (1 - risks) / (risks.sum() * (1 - risks).sum()))

    def draw(self, rng: np.random.Generator, size: int, lost: float) -> pd.DataFrame:
        """The share `lost` of the censoring times fall before time 1."""
        z = rng.standard_normal(size)
        hazards = -math.log(1 - lost), self.rate * np.exp(1.5 * z), self.competing + 1e-12
        times = np.array([rng.exponential(size=size) / hazard for hazard in hazards])
        scores = {
            name: (own := self.loading.get(name, self.loading["a"])) * z
            + math.sqrt(1 - own**2) * rng.standard_normal(size)
            for name in "abc"
        }
        return pd.DataFrame({"time": times.min(axis=0), "status": times.argmin(axis=0), **scores})


population_of = cache(Population)


def follow_up(trial: Trial) -> Iterator[Outcome]:
    """About the design's positives, and at least 35, are seen to have the event by time 1.

    By the design, 20%, 40% or 60% of the censoring times come before that, with or without a
    competing event.
    """
    design, rng = trial.design, trial.rng(40)
    lost, competing = (0.2, 0.4, 0.6)[design.sizes[0] % 3], 0.2 * (design.sizes[1] % 2)
    risk = min(max(design.sizes[1] / sum(design.sizes), 0.05), 0.5)
    population = population_of(risk, design.area, competing)
    size = round(min(max(design.sizes[1], 35), 300) / risk / (1 - 0.45 * lost))
    table = population.draw(rng, size, lost)
    others = 2 if (table["status"] == 2).any() else None
    cohort = rw.FollowUp(table, "time", "status", [*"abc"], positive=1, competing=others)
    a, b, c = (study := cohort.at(1))["a"], study["b"], study["c"]
    true_a, true_c = (population.auc(marker, 1) for marker in "ac")
    yield from misses("`auc` at a horizon", rw.auc(a), true_a)
    yield from misses("`compare_auc` at a horizon", rw.compare_auc(a, c), true_a - true_c)
    yield from rejects("`compare_auc` at a horizon", rw.compare_auc(a, b))
    yield from rejects("Partial AUCs at a horizon", rw.compare_auc(a, b, fpr=(0, 0.2)))
    yield from rejects("`concordance`", rw.concordance(cohort, markers=["a", "b"]))
    band = rw.difference_band(a, b, n_resamples=499, rng=rng)
    name = "`difference_band` at a horizon"
    yield from judged(name, "false", bool(band.regions), bool(band.warnings))
    found = rw.auc_over_time(cohort, horizons=HORIZONS, markers=["a", "c"], rng=rng)
    rows, truths = found.to_frame(), [[population.auc(k, t) for k in "ac"] for t in HORIZONS]
    for place, name, weights in ((0, "one marker", [1, 0]), (2, "the difference", [1, -1])):
        own, truth = rows[place::3], np.array(truths) @ weights
        missed = bool(((truth < own["band_low"]) | (truth > own["band_high"])).any())
        yield from judged(f"`auc_over_time`, {name}", "miss", missed, bool(found.warnings))


def survey(trial: Trial) -> Iterator[Outcome]:
    """Five or 15 strata of two PSUs, whose scores share a part, with unequal weights."""
    design, rng = trial.design, trial.rng(41)
    units = 10 if design.sizes[0] % 2 else 30
    prevalence = min(max(design.sizes[1] / sum(design.sizes), 0.05), 0.5)
    psu = rng.integers(units, size=round(min(max(design.sizes[1], 35), 300) / prevalence))
    y, shared = rng.random(len(psu)) < prevalence, 0.1
    noise = math.sqrt(shared) * rng.standard_normal((2, 2, units))[:, y.astype(int), psu]
    noise += math.sqrt(1 - shared) * rng.standard_normal((2, len(y)))
    scores = dict(zip("ab", noise + y * math.sqrt(2) * ndtri(design.area), strict=True))
    weight = rng.lognormal(0, 0.5, len(y))
    study = rw.Study.from_arrays(y, scores, weight=weight, stratum=psu // 2, psu=psu)
    yield from misses("`auc` in a survey", rw.auc(study["a"]), design.area)
    yield from rejects("`compare_auc` in a survey", rw.compare_auc(study["a"], study["b"]))


TRIALS = [follow_up, survey]
