"""A p-value from a resampled null distribution."""

import math
from typing import Any

import numpy as np

from ..support import formatting as fmt
from ..support.arrays import Floats, frozen
from .results import Result, Rows


class ResampledTest(Result):
    """A test against a resampled null distribution, or an enumerated one if `exact`."""

    statistic: float
    pvalue: float
    monte_carlo_se: float
    null_distribution: Floats
    n_resamples: int
    exact: bool
    paired: bool

    def _rows(self) -> Rows:
        if self.exact:
            how = f"exact, over all {self.n_resamples:,} swaps"
        else:
            error = fmt.pvalue(self.monte_carlo_se) if self.monte_carlo_se else "0"
            how = f"Monte Carlo error {error}, {fmt.counted(self.n_resamples, 'resample')}"
        return [
            ("Curves", " against ".join(self.markers)),
            ("p", f"{fmt.pvalue(self.pvalue)} ({how})"),
        ]


def against_null(
    observed: float, null: Floats, *, exact: bool = False, tolerance: float = 1e-9
) -> dict[str, Any]:
    """Return the fields of a `ResampledTest`, but for `paired`.

    If k of the B null statistics are at least the observed one, p is k/B when they are `exact`, and
    otherwise (k + 1)/(B + 1). One that falls short by rounding error alone counts among the k.
    """
    at_least = int(np.count_nonzero(null >= observed - tolerance * observed - 1e-12))
    total = len(null)
    pvalue = at_least / total if exact else (at_least + 1) / (total + 1)
    return {
        "statistic": observed,
        "pvalue": pvalue,
        "monte_carlo_se": 0.0 if exact else math.sqrt(pvalue * (1 - pvalue) / total),
        "null_distribution": frozen(null),
        "n_resamples": total,
        "exact": exact,
    }
