"""Calibration, Brier scores and net benefit, in one simulated cohort."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit, ndtri

import roc_widgets as rw

from .model_trials import judged
from .trials import Outcome, Trial

# How a model's log odds follow from the true ones, x: an intercept, a slope and a bend.
MODELS = {"calibrated": (0, 1, 0), "overfitted": (-0.4, 1.6, 0), "bent": (0.3, 0.8, 0.5)}
_NODES = ndtri((np.arange(4000) + 0.5) / 4000)


def _risks(name: str, true_log_odds: np.ndarray) -> np.ndarray:
    intercept, slope, bend = MODELS[name]
    return expit(intercept + slope * true_log_odds + bend * np.tanh(true_log_odds + 1))


def _true_log_odds(z: np.ndarray, y: np.ndarray, shift: float, prevalence: float) -> np.ndarray:
    return logit(prevalence) + shift * (z + shift * y) - shift**2 / 2


class Truth:
    """The population's values, by quadrature over each class."""

    def __init__(self, shift: float, prevalence: float) -> None:
        self.y = np.repeat([0.0, 1.0], len(_NODES))
        self.weights = np.where(self.y, prevalence, 1 - prevalence) / len(_NODES)
        self.x = _true_log_odds(np.tile(_NODES, 2), self.y, shift, prevalence)
        self.prevalence = prevalence
        self.measures = {name: self._measures(_risks(name, self.x)) for name in MODELS}

    def _measures(self, risks: np.ndarray) -> dict[str, float]:
        y, w, own = self.y, self.weights, logit(risks)

        def intercept(slope: float) -> float:
            return brentq(lambda a: w @ (y - expit(a + slope * own)), -60, 60)

        slope = brentq(lambda b: (w * own) @ (y - expit(intercept(b) + b * own)), 0.05, 4)
        brier = w @ (y - risks) ** 2
        return {
            "observed_expected": self.prevalence / (w @ risks),
            "intercept": intercept(1),
            "slope": slope,
            "brier": brier,
            "scaled_brier": 1 - brier / (self.prevalence * (1 - self.prevalence)),
        }

    def benefit(self, name: str, t: float) -> float:
        worth = self.y - (1 - self.y) * t / (1 - t)
        return float(self.weights @ ((_risks(name, self.x) >= t) * worth))

    def observed_at(self, name: str, risk: float) -> float:
        return float(expit(brentq(lambda x: _risks(name, np.array(x)) - risk, -40, 40)))


truth_of = cache(Truth)


def _missed(name: str, limits: Any, truth: float, result: Any) -> Iterator[Outcome]:
    if not math.isnan(limits[0]):
        missed = not limits[0] - 1e-7 <= truth <= limits[1] + 1e-7
        yield from judged(name, "miss", missed, bool(result.warnings))


def risks(trial: Trial) -> Iterator[Outcome]:
    """A cohort four times the design's size; and of odd runs a case-control sample of that."""
    design, rng = trial.design, trial.rng(30)
    prevalence = design.sizes[1] / sum(design.sizes)
    size = min(4 * sum(design.sizes), 8000)
    shift = math.sqrt(2) * ndtri(min(max(design.area, 0.6), 0.95))
    truth, given = truth_of(shift, prevalence), None
    y = rng.random(size) < prevalence
    if trial.run % 2:
        y, given = np.arange(2 * max(y.sum(), 2)) % 2 == 1, prevalence
    shared = math.sqrt(design.correlation) * rng.standard_normal(len(y))
    noise = shared + math.sqrt(1 - design.correlation) * rng.standard_normal((4, len(y)))
    x = _true_log_odds(noise, y, shift, prevalence)
    scores = {name: _risks(name, own) for name, own in zip(MODELS, x, strict=False)}
    study = rw.Study.from_arrays(y, scores | {"twin": expit(x[3])})

    for name in MODELS:
        found = rw.calibration(study[name], prevalence=given)
        for measure, value in truth.measures[name].items():
            yield from _missed(
                f"`calibration`, {measure}", getattr(found, measure).ci, value, found
            )
        for place in (10, 50) if len(found.risk) else ():
            limits = found.lower[place], found.upper[place]
            value = truth.observed_at(name, found.risk[place])
            yield from _missed("`calibration`, the band at one risk", limits, value, found)

    a, b = study["calibrated"], study["overfitted"]
    gap = truth.measures["calibrated"]["brier"] - truth.measures["overfitted"]["brier"]
    found = rw.compare_brier(a, b, prevalence=given)
    yield from _missed("`compare_brier`", found.ci, gap, found)
    found = rw.compare_brier(a, study["twin"], prevalence=given)
    yield from judged("`compare_brier`", "false", found.pvalue <= 0.05, bool(found.warnings))
    for t in expit(logit(prevalence) + np.array([-1, 0, 1])):
        found = rw.net_benefit(a, b, thresholds=t, prevalence=given)
        row, own = found.to_frame().iloc[0], truth.benefit("calibrated", t)
        limits = row["net_benefit_a_low"], row["net_benefit_a_high"]
        yield from _missed("`net_benefit`", limits, own, found)
        limits, gap = (row["ci_low"], row["ci_high"]), own - truth.benefit("overfitted", t)
        yield from _missed("`net_benefit`, the difference", limits, gap, found)
        avoided = 100 * (own - prevalence + (1 - prevalence) * t / (1 - t)) * (1 - t) / t
        limits = row["avoided_a_low"], row["avoided_a_high"]
        yield from _missed("`net_benefit`, interventions avoided", limits, avoided, found)


TRIALS = [risks]
