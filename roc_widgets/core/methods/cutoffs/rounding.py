"""Cutoffs with few enough digits to print, which still classify every subject as before."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import Any

import numpy as np
from scipy.special import expit, logit

from ...study.curve import Curve, Ranking, ranking_of
from ...study.strata import unstratified

_MOST_KEPT = 6  # A cutoff with no more digits was typed or measured so, and is left alone.
_FEWEST_SHOWN = 3
_MOST_SHOWN = 15


def rounded_cutoff(curve: Curve, cutoff: Any) -> Any:
    """Return a short number that calls the same subjects positive as this cutoff does.

    A grade, a detection limit and a number that is short already are returned as they are.
    """
    ranking = unstratified(ranking_of(curve))
    if ranking.scores.graded or not _is_finite_number(cutoff):
        return cutoff
    if float(f"{cutoff:.{_MOST_KEPT}g}") == cutoff:
        return cutoff
    shorter = _shortest(float(cutoff), _classifies_like(ranking, cutoff))
    return cutoff if shorter is None else shorter


def cutoff_as_probability(curve: Curve, cutoff: Any) -> float | None:
    """Return a combination's cutoff of log odds as a short probability with the same effect.

    It is None for any other marker, and where the probabilities are too near 0 or 1 to be divided.
    """
    ranking = unstratified(ranking_of(curve))
    if ranking.scores.combination is None or not _is_finite_number(cutoff):
        return None
    is_alike = _classifies_like(ranking, cutoff)
    probability = float(expit(rounded_cutoff(curve, cutoff)))
    return _shortest(probability, lambda p: 0 < p < 1 and is_alike(float(logit(p))))


def _is_finite_number(cutoff: Any) -> bool:
    return isinstance(cutoff, int | float | np.number) and math.isfinite(cutoff)


def _classifies_like(ranking: Ranking, cutoff: float) -> Callable[[float], bool]:
    """Return a test of whether another cutoff calls the same subjects positive."""
    rising = ranking.values[:: -ranking.sign]

    def scores_below(value: float) -> int:
        if ranking.scores.single:
            with np.errstate(over="ignore"):
                value = float(np.float32(value))
        return int(np.searchsorted(rising, value, side="left" if ranking.sign > 0 else "right"))

    expected = scores_below(cutoff)
    return lambda other: scores_below(other) == expected


def _shortest(value: float, is_acceptable: Callable[[float], bool]) -> float | None:
    """Return the acceptable rounding with the fewest digits. Only decimals are ever dropped."""
    exact = Decimal(repr(value))
    if exact.adjusted() >= _MOST_SHOWN:  # It has no decimals to drop.
        return None
    for digits in range(_FEWEST_SHOWN, _MOST_SHOWN + 1):
        last_place = Decimal(1).scaleb(min(exact.adjusted() - digits + 1, 0))
        for rounding in (ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING):
            candidate = float(exact.quantize(last_place, rounding))
            if is_acceptable(candidate):
                return candidate
    return None
