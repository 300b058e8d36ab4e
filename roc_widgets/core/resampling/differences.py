"""The difference between two curves under random weights, paired or not."""

import numpy as np

from ..study.curve import Ranking
from ..support.arrays import Floats
from .allowances import inflation
from .lanes import fewest_lanes
from .polygons import Polygons
from .pseudo_observations import PseudoObservations, segments
from .weighted import BayesianBootstrap, Measure


class Differences:
    """Of a measure with a value at each of some rates, by a less b."""

    def __init__(self, a: Ranking, b: Ranking, measure: Measure) -> None:
        if a.design == b.design:
            forth, back = [BayesianBootstrap(a, b)], [BayesianBootstrap(b, a)]
        else:
            forth = [BayesianBootstrap(a), BayesianBootstrap(b)]
            back = forth[::-1]
        # The data decide which comes first, so that b less a gets the very same draws.
        self._sign = 1 if forth[0].signature <= back[0].signature else -1
        self._bootstraps = forth if self._sign > 0 else back
        self._measure, self._rankings = measure, (a, b)
        first, second = (measure(Polygons.of(segments(ranking)[None])) for ranking in (a, b))
        (self.observed,) = first - second
        self._inflation = max(inflation(a), inflation(b))
        self.cells = sum(each.cells for each in self._bootstraps) // 2 + 2 * len(self.observed)
        self.unit = fewest_lanes(4 * self.cells) // 2
        # In sensitivity. Where the markers agree on every positive, no draw shows a spread.
        self.least_spread = 1 / min(ranking.design.effective_sizes[1] for ranking in (a, b))

    def deviations(self, generator: np.random.Generator, _: int, size: int) -> Floats:
        """From the observed difference, by (draw, rate)."""
        first, second = (drawn for each in self._bootstraps for drawn in each.draw(generator, size))
        drawn = self._sign * (self._measure(first) - self._measure(second))
        return np.asarray((drawn - self.observed) * self._inflation)

    def shifts(self, unseen: float, *, discordant: bool = False) -> Floats:
        """What so many unseen subjects would add, by (down or up, class of either curve, rate).

        A `discordant` positive is found by one marker and missed by the other, if they are paired.
        """
        first, second = (self._shifts(ranking, unseen) for ranking in self._rankings)
        second = -second[::-1]
        if discordant and len(self._bootstraps) == 1:
            first[:, 1], second[:, 1] = first[:, 1] + second[:, 1], 0
        return np.concatenate([first, second], axis=1)

    def _shifts(self, ranking: Ranking, unseen: float) -> Floats:
        """Under unequal weights, each is as heavy as the heaviest of its class."""
        usual, heaviest = ranking.design.typical_and_largest_weights
        counts, by_class = np.unique(unseen * heaviest / usual, return_inverse=True)
        return np.asarray(
            PseudoObservations(ranking, counts).shifts(self._measure)[:, [0, 1], by_class]
        )
