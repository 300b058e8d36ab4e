"""Finding a sample size by simulation, where the large-sample formula is off."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from .power import PowerResult

_MOST_TRIALS = 7
_FEWEST = 2


def size_by_simulation(
    simulate: Callable[[int], PowerResult], start: int, target: float, z_alpha: float
) -> tuple[int, PowerResult]:
    """Return a size whose simulated power is the target, with that simulation.

    The formula's size, `start`, stays if its power is within two Monte Carlo errors of the target.
    Otherwise sizes are tried until one is within one error. If none is, as when one more subject
    adds more power than that, this is the smallest that exceeded the target, or else the largest.
    """
    tried: dict[int, PowerResult] = {}
    size = start
    while len(tried) < _MOST_TRIALS:
        found = tried[size] = simulate(size)
        error = np.sqrt(target * (1 - target) / found.n_runs)
        if abs(found.estimate - target) <= (2 if size == start else 1) * error:
            return size, found
        too_few = max((n for n in tried if tried[n].estimate < target), default=_FEWEST - 1)
        enough = min((n for n in tried if tried[n].estimate > target), default=np.inf)
        if enough - too_few <= 1:
            break
        guess = size * _growth(found.estimate, target, z_alpha)
        size = int(np.clip(round(guess), too_few + 1, enough - 1))
    size = min((n for n in tried if tried[n].estimate > target), default=max(tried))
    return size, tried[size]


def _growth(power: float, target: float, z_alpha: float) -> float:
    """Return by what factor to change the size, from ½ to 2, if z_α + z_β grows as its root."""
    reached = max(z_alpha + ndtri(power), 1e-9)
    return float(np.clip(((z_alpha + ndtri(target)) / reached) ** 2, 0.5, 2))
