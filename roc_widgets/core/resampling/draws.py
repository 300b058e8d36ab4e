"""One curve's Bayesian bootstrap draws. They are kept, so that a new range of FPR is quick."""

import threading
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from ..study.curve import Ranking
from ..support.arrays import Floats
from ..support.randomness import stream
from .polygons import Polygons
from .weighted import BayesianBootstrap, CurveMeasure

KEPT_CELLS = 2_000  # The draws of a curve with more are made again for each measure.

_ROOM = 8_000_000  # Cells times draws, over all kept curves: about 200 MB.
_RECENT = 8  # Several results on one screen share a measure's values.


def cells_of(ranking: Ranking) -> int:
    """Return how many weights one draw needs: the curve's segments, or its clusters if more."""
    return max(int(np.count_nonzero(ranking.segment_begins)), ranking.design.clusters)


def number_of_draws(ranking: Ranking) -> int:
    """Return how many draws a curve gets. One with many cells gets fewer, to save time."""
    return 3_999 if cells_of(ranking) <= KEPT_CELLS // 2 else 1_999


def _batches(ranking: Ranking, entropy: list[int], near: tuple[float, ...]) -> Iterator[Polygons]:
    """Yield all the drawn curves, in batches. They are exact only `near` these rates."""
    bootstrap, total = BayesianBootstrap(ranking, near=near), number_of_draws(ranking)
    step = max(2**20 // bootstrap.cells, 1)
    for start in range(0, total, step):
        yield from bootstrap.draw(stream(entropy, start), min(step, total - start))


class _Draws:
    """One curve's draws for one seed: the curves if they are small, and the latest measures."""

    def __init__(self, ranking: Ranking, entropy: list[int]) -> None:
        self.entropy = entropy
        self._recent: dict[CurveMeasure, Floats] = {}
        keep = cells_of(ranking) <= KEPT_CELLS
        self._curves = list(_batches(ranking, entropy, (0, 1))) if keep else []
        self.size = number_of_draws(ranking) * (cells_of(ranking) if keep else _RECENT)

    def ordered(self, ranking: Ranking, measure: CurveMeasure) -> Floats:
        """Return the measure in every draw, in rising order."""
        if (values := self._recent.get(measure)) is None:
            batches = self._curves or _batches(ranking, self.entropy, measure.rates)
            values = np.sort(np.concatenate([measure(batch) for batch in batches]))
            self._recent = dict(list(self._recent.items())[-_RECENT:]) | {measure: values}
        return values


# Draws are too large for each Ranking to keep its own: a study of many markers would fill the
# memory. So all curves share one allowance of `_ROOM`, and this store belongs to the process.
_kept: WeakKeyDictionary[Ranking, _Draws] = WeakKeyDictionary()
_lock = threading.Lock()


def draws_of(ranking: Ranking, measure: CurveMeasure, entropy: list[int]) -> Floats:
    """Return the measure in every draw, in rising order.

    To make room for the draws, those of the curves that were used longest ago are freed.
    """
    with _lock:
        found = _kept.pop(ranking, None)
    if found is None or found.entropy != entropy:
        found = _Draws(ranking, entropy)
    with _lock:
        while _kept and found.size + sum(other.size for other in _kept.values()) > _ROOM:
            del _kept[next(iter(_kept))]
        _kept[ranking] = found
    return found.ordered(ranking, measure)


def forget_draws() -> None:
    """Free the kept draws, as when the user has moved on to another study."""
    with _lock:
        _kept.clear()
