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
    """The fields of a ResampledTest, but for `paired`."""
    hits = int(np.count_nonzero(null >= observed - tolerance * observed - 1e-12))
    total = len(null)
    pvalue = hits / total if exact else (hits + 1) / (total + 1)
    return {
        "statistic": observed,
        "pvalue": pvalue,
        "monte_carlo_se": 0.0 if exact else math.sqrt(pvalue * (1 - pvalue) / total),
        "null_distribution": frozen(null),
        "n_resamples": total,
        "exact": exact,
    }
