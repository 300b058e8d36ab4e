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
    """Bayesian bootstrap draws of a − b, for a measure that has a value at each of some rates."""

    def __init__(self, a: Ranking, b: Ranking, measure: Measure) -> None:
        if a.design == b.design:
            a_first, b_first = [BayesianBootstrap(a, b)], [BayesianBootstrap(b, a)]
        else:
            a_first = [BayesianBootstrap(a), BayesianBootstrap(b)]
            b_first = a_first[::-1]
        # The data decide which comes first, so that b less a gets the very same draws.
        self._sign = 1 if a_first[0].signature <= b_first[0].signature else -1
        self._bootstraps = a_first if self._sign > 0 else b_first
        self._measure, self._rankings = measure, (a, b)
        first, second = (measure(Polygons.of(segments(ranking)[None])) for ranking in (a, b))
        (self.observed,) = first - second
        self._inflation = max(inflation(a), inflation(b))
        self.cells = sum(each.cells for each in self._bootstraps) // 2 + 2 * len(self.observed)
        self.unit = fewest_lanes(4 * self.cells) // 2
        # Where the markers agree on every positive, no draw shows any spread. So the spread in
        # sensitivity is taken to be at least that of one positive.
        self.least_spread = 1 / min(ranking.design.effective_sizes[1] for ranking in (a, b))

    def deviations(self, generator: np.random.Generator, _: int, size: int) -> Floats:
        """Return the drawn differences less the observed one, by (draw, rate)."""
        first, second = (drawn for each in self._bootstraps for drawn in each.draw(generator, size))
        drawn = self._sign * (self._measure(first) - self._measure(second))
        return np.asarray((drawn - self.observed) * self._inflation)

    def shifts(self, unseen: float, *, discordant: bool = False) -> Floats:
        """Return how far `unseen` pseudo-observations would move the difference.

        It is by (down or up, class, rate), with a's two classes followed by b's. If the curves are
        paired, a `discordant` positive is found by one marker and missed by the other, so it moves
        both curves at once.
        """
        first, second = (self._shifts(ranking, unseen) for ranking in self._rankings)
        second = -second[::-1]  # What raises b lowers a − b.
        if discordant and len(self._bootstraps) == 1:
            first[:, 1], second[:, 1] = first[:, 1] + second[:, 1], 0
        return np.concatenate([first, second], axis=1)

    def _shifts(self, ranking: Ranking, unseen: float) -> Floats:
        """Return the shifts of one curve. A made-up subject has the largest weight of its class."""
        typical, largest = ranking.design.typical_and_largest_weights
        counts, by_class = np.unique(unseen * largest / typical, return_inverse=True)
        return np.asarray(
            PseudoObservations(ranking, counts).shifts(self._measure)[:, [0, 1], by_class]
        )
