"""The specificity at a sensitivity, and the rule-out, grey and rule-in zones, on one study."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

import roc_widgets as rw

from .populations import Marker, Z
from .trials import Outcome, Trial, covers

PREVALENCE = 0.1


@cache
def true_specificity(marker: Marker, sensitivity: float) -> float:
    """Where the true polygon reaches this sensitivity."""
    if marker.polygon(1e-9) >= sensitivity:
        return 1.0
    return 1 - brentq(lambda fpr: marker.polygon(fpr) - sensitivity, 1e-9, 1)


def specificity_interval(trial: Trial) -> Iterator[Outcome]:
    for sensitivity in (0.8, 0.95):
        result = rw.specificity_interval(trial.curves[0], sensitivity=sensitivity)
        truth = true_specificity(trial.design.markers["a"], sensitivity)
        yield from covers(f"`specificity_interval` at {sensitivity}", result, truth)


def _misses(
    how: str, result: rw.CutoffZones, fpr: list[float], tpr: list[float], prevalence: float
) -> Iterator[Outcome]:
    """`fpr` and `tpr` are the true rates at the low cutoff and at the high one.

    A zone that holds nobody has no likelihood ratio or probability, and so no miss.
    """
    of_negatives, of_positives = (-np.diff([1, *rates, 0]) for rates in (fpr, tpr))
    share = prevalence * of_positives + (1 - prevalence) * of_negatives
    with np.errstate(invalid="ignore", divide="ignore"):
        truths = {
            "share": share,
            "likelihood_ratio": of_positives / of_negatives,
            "probability": prevalence * of_positives / share,
        }
    table = {name: column.to_numpy() for name, column in result.to_frame().items()}
    for name, truth in truths.items():
        low, high = table[f"{name}_low"] - 1e-9, table[f"{name}_high"] + 1e-9
        for zone, missed in zip(table["zone"], (truth < low) | (truth > high), strict=True):
            yield Outcome(f"`cutoff_zones`{how}, {name}, {zone}", "miss", missed)


def cutoff_zones(trial: Trial) -> Iterator[Outcome]:
    """At cutoffs near a true sensitivity and specificity of 0.9, which were fixed beforehand."""
    marker, curve, (m, n) = trial.design.markers["a"], trial.curves[0], trial.design.sizes
    for_sensitivity = max(float(np.interp(ndtri(0.1), Z, marker.quantiles)), marker.floor + 0.1)
    latent = sorted([for_sensitivity, float(ndtri(0.9))])
    cutoffs, fpr, tpr = map(list, zip(*map(marker.point, latent), strict=True))
    yield from _misses("", rw.cutoff_zones(curve, cutoffs=cutoffs), fpr, tpr, n / (m + n))
    known = rw.cutoff_zones(curve, cutoffs=cutoffs, prevalence=PREVALENCE)
    yield from _misses(" at a prevalence", known, fpr, tpr, PREVALENCE)


def chosen_zones(trial: Trial) -> Iterator[Outcome]:
    """At the cutoffs with those rates in the sample, against the truth at those very cutoffs."""
    marker, curve, (m, n) = trial.design.markers["a"], trial.curves[0], trial.design.sizes
    chosen = rw.cutoff_zones(curve, sensitivity=0.9, specificity=0.9)
    recorded, *rates = (values[::-1] for values in marker.points)
    fpr, tpr = (list(np.interp(chosen.cutoffs, recorded, own, right=0)) for own in rates)
    yield from _misses(" chosen on the data", chosen, fpr, tpr, n / (m + n))


TRIALS = [specificity_interval, cutoff_zones, chosen_zones]
