"""Scores for the binormal model: their transforms, and whether they look normal."""

import math

import numpy as np
import scipy
from scipy.special import ndtr

from ..study.curve import Curve, Ranking, ranking_of
from ..support import formatting as fmt
from ..support.arrays import Floats
from ..support.errors import DataError
from .protocol import Transform

_CLASSES = ("negatives", "positives")
_MAX_POWER = 5.0


def transformed(curve: Curve, transform: Transform | None) -> tuple[Floats, float]:
    """Each level's score, higher being positive, and the Box-Cox power that gave it.

    The scores are moved into -1 to 1. That changes no fit, and lets no square overflow.
    """
    ranking = ranking_of(curve)
    values, power = _numbers(curve), 1.0
    if transform:
        if values.min() <= 0:
            raise DataError(
                f"A {'log' if transform == 'log' else 'Box-Cox'} transform needs scores above 0, "
                f"but {curve.label} has {fmt.exact(values.min())}. Add a constant to the column, "
                "or use no transform."
            )
        logs = np.log(values)
        logs -= np.average(logs, weights=ranking.negatives + ranking.positives)
        power = 0.0 if transform == "log" else _best_power(ranking, logs)
        values = _box_cox(logs, power)
    centred = values / 2 - values[len(values) // 2] / 2
    scores = ranking.sign * centred / (np.abs(centred).max() or 1)
    for name, counts in zip(_CLASSES, (ranking.negatives, ranking.positives), strict=True):
        if np.ptp(scores[counts > 0]) < 1e-100:
            raise DataError(
                f"The binormal model needs scores that vary within each class, but those of "
                f"{curve.label} do not among the {name}. Use the empirical model."
            )
    return scores, power


def _numbers(curve: Curve) -> Floats:
    ranking = ranking_of(curve)
    values = ranking.values
    if ranking.scores.graded:
        try:
            values = np.array(curve.thresholds[1:], dtype=float)
            ordered = bool(np.all(ranking.sign * np.diff(values) < 0))
        except (TypeError, ValueError):
            ordered = False
        if not ordered:
            raise DataError(
                f"The binormal model needs measurements, but {curve.label} holds grades such as "
                f"{fmt.quoted(curve.thresholds[1])}. Use the empirical model."
            )
    if not np.isfinite(values).all():
        raise DataError(
            f"The binormal model needs finite scores, but {curve.label} has "
            f"{ranking.name_of(values[~np.isfinite(values)][0])}. Use the empirical model."
        )
    return values


def _box_cox(logs: Floats, power: float) -> Floats:
    return np.expm1(power * logs) / power if power else logs


def _best_power(ranking: Ranking, logs: Floats) -> float:
    """Maximize the likelihood of a normal for each class. Centred logs need no Jacobian."""
    classes = [(logs[c > 0], c[c > 0]) for c in (ranking.negatives, ranking.positives)]

    def deviance(power: float) -> float:
        total = 0.0
        for values, counts in classes:
            scores = _box_cox(values, power)
            spread = np.average((scores - np.average(scores, weights=counts)) ** 2, weights=counts)
            total += counts.sum() / sum(ranking.design.sizes) * math.log(max(spread, 1e-300))
        return total

    limit = min(_MAX_POWER, 200 / max(np.abs(logs).max(), 1))  # Keeps every square finite.
    search = {"bounds": (-limit, limit), "method": "bounded", "options": {"xatol": 1e-7}}
    return float(scipy.optimize.minimize_scalar(deviance, **search).x)


def departure(ranking: Ranking, scores: Floats) -> str:
    """How the scores are plainly not normal, or nothing.

    A departure must be large, so that a big sample alone does not raise it, and must be beyond
    chance, so that a small one does not.
    """
    classes = zip(
        _CLASSES, (ranking.negatives, ranking.positives), ranking.design.subject_sizes, strict=True
    )
    for name, counts, size in classes:
        shares, x = counts[counts > 0] / counts.sum(), scores[counts > 0]
        z = x - shares @ x
        z /= math.sqrt(shares @ z**2)
        skewness, kurtosis = float(shares @ z**3), float(shares @ z**4) - 3
        # The distribution function at the middle of each step, so that ties alone pass.
        gap = np.abs(np.cumsum(shares) - shares / 2 - ndtr(-z)).max()
        if abs(skewness) > max(0.7, 3.3 * math.sqrt(6 / (size + 6))):
            return f"skewness {fmt.number(ranking.sign * skewness, 1)} among the {name}"
        if kurtosis > max(2, 6 * math.sqrt(24 / size)):
            return f"outliers among the {name}"
        if gap > max(0.05, 1.15 / math.sqrt(size)) or (len(x) < 3 and size >= 10):
            return f"the scores of the {name} are not bell-shaped"
    return ""
