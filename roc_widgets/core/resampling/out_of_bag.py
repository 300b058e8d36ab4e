"""Bootstrap samples with the subjects that each leaves out, as counts between candidate cutoffs."""

import numpy as np
import scipy

from ..study.curve import Ranking
from ..study.design import strata
from ..support.arrays import Floats, Ints
from ..support.randomness import draws, tally


class Bags:
    """Draws bootstrap samples of one curve, as counts in the bins between candidate cutoffs.

    Bin k holds the levels after `candidates[k - 1]`, up to and including `candidates[k]`.
    """

    def __init__(self, ranking: Ranking, candidates: Ints) -> None:
        design, bins = ranking.design, len(candidates) + 1
        self._bins, self.cells = bins, 4 * bins
        places = np.searchsorted(candidates, ranking.level) + bins * design.positive
        rows = design.row_weights
        self._counts = np.bincount(places, rows, 2 * bins).reshape(2, bins)
        self._strata: list[Ints] = []
        if not design.binomial:
            # Rows with the same bin and weight can stand in for each other.
            subjects = design.numbered_subjects(np.lexsort((rows, places)))
            self._strata = strata(subjects, design.positive)
            shape = 2 * bins, design.n_subjects
            self._counts_by_subject = scipy.sparse.csr_array((rows, (places, subjects)), shape)
            self.cells += 2 * design.n_subjects

    def draw(self, generator: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """Return the counts in the bag and those out of it, each by (resample, class, bin)."""
        if self._strata:
            drawn = np.hstack([s[draws(generator, len(s), size, len(s))] for s in self._strata])
            times = tally(drawn, self._counts_by_subject.shape[1]).T
            inside, outside = ((self._counts_by_subject @ own).T for own in (times, times == 0))
            return inside.reshape(size, 2, -1), outside.reshape(size, 2, -1)
        each = [generator.multinomial(round(c.sum()), c / c.sum(), size) for c in self._counts]
        inside = np.stack(each, axis=1).astype(float)
        # Of a bin with c subjects that was drawn k times, c (1 − 1/c)^k are expected to be missed.
        return inside, self._counts * (1 - 1 / np.maximum(self._counts, 1)) ** inside
