"""Step 2: subjects of a kind that the sample lacks, such as a diseased one who looks healthy.

No resampling can show such a subject. So a few are made up and put beyond every observed score,
as many as a sample of this size could have missed.
"""

import numpy as np
from scipy.special import gammainccinv, ndtr

from ...resampling.pseudo_observations import PseudoObservations, segments
from ...resampling.weighted import WHOLE_AREA, CurveMeasure
from ...study.curve import Ranking
from ...support.arrays import Floats
from .limits import Z

# The manual's w at each of Z: Jeffreys's upper limit for a count of 0. At 95% it is 2.5 subjects.
MISSED = gammainccinv(0.5, ndtr(-Z))


def pseudo_observation_distances(
    ranking: Ranking, measure: CurveMeasure
) -> tuple[float, Floats, Floats]:
    """Return the observed value, and the manual's distances N and P.

    N is how far made-up negatives would move the value, and P how far made-up positives would. Each
    has a row for the lower limit and one for the upper, and a column for each of Z.
    """
    negatives, positives = segments(ranking)
    # The share of the positives above each segment of the curve, with half of those in it.
    positives_above = (np.cumsum(positives) - positives / 2) / positives.sum()
    if measure == WHOLE_AREA:  # A made-up subject loses every comparison, or wins every one.
        observed = float(negatives @ positives_above / negatives.sum())
        by_negatives, by_positives = (
            np.outer([observed, 1 - observed], MISSED / (size + MISSED))
            for size in ranking.design.effective_sizes
        )
    else:
        curves = PseudoObservations(ranking, MISSED)
        observed = float(measure(curves.observed)[0])
        by_negatives, by_positives = np.abs(curves.shifts(measure)).swapaxes(0, 1)
    # The more positives a new negative would have to pass, the less likely it is to. The manual
    # calls their shares t and t′: those above the highest negative, and below the lowest.
    at_negatives = positives_above[negatives > 0]
    t = np.array([[at_negatives[0]], [1 - at_negatives[-1]]])
    return observed, by_negatives * (1 - t / 2), by_positives
