"""The units that were sampled independently: subjects, or a survey's PSUs within its strata."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..support import formatting as fmt
from ..support.arrays import Bools, Floats, Ints
from ..support.errors import DataError
from ..support.remark import Remark
from .cells.columns import is_missing, read_identifiers


@dataclass(frozen=True, eq=False)
class Units:
    """Each row's unit, and each unit's stratum, for every row of a Study's first table.

    Rows that an analysis leaves out still count as part of the design, with an influence of 0.
    """

    of_row: Ints  # −1 for a row that is in no unit.
    strata: Ints  # By unit.
    is_survey: bool = False

    @classmethod
    def of_survey(
        cls, stratum: "pd.Series[str] | None", unit: "pd.Series[str] | None", size: int
    ) -> "Units":
        """Return a survey's units, whose names may recur by stratum; or else its rows."""
        known = np.ones(size, dtype=bool)
        codes: list[Ints] = [np.zeros(size, np.intp), np.arange(size)]
        for place, values in enumerate((stratum, unit)):
            if values is not None:
                known &= ~is_missing(values)
                codes[place] = read_identifiers(values.mask(is_missing(values)))[0]
        keys, numbers = np.unique((codes[0] * size + codes[1])[known], return_inverse=True)
        of_row = np.full(size, -1)
        of_row[known] = numbers
        units = cls(of_row, np.unique(keys // size, return_inverse=True)[1], is_survey=True)
        if units.df < 1:
            raise DataError(
                "No stratum has two sampling units, so the design gives no standard error. Check "
                "which column is stratum= and which is psu=."
            )
        return units

    @classmethod
    def of_cohort(cls, origins: Ints, subjects: Ints) -> "Units":
        """Return the units of a simple sample, from its rows' positions and their subjects."""
        of_row = np.full(origins.max() + 1, -1)
        of_row[origins] = subjects
        return cls(of_row, np.zeros(subjects.max() + 1, np.intp))

    @cached_property
    def _sizes(self) -> Ints:
        return np.bincount(self.strata)

    @cached_property
    def _is_alone(self) -> Bools:
        return np.asarray(self._sizes[self.strata] == 1)

    @property
    def df(self) -> float:
        """A survey's degrees of freedom: its units less its strata."""
        return len(self.strata) - len(self._sizes) if self.is_survey else math.inf

    def deviations(self, origins: Ints, influence: Floats) -> Floats:
        """Return a value for each unit, such that a covariance is the sum of their products.

        With z the sum of the weighted influence values in a unit, and n units in its stratum, it
        is sqrt(n/(n − 1)) (z − z̄). A unit that is alone in its stratum is measured from the mean
        of all units, which is 0.
        """
        totals = np.bincount(self.of_row[origins], influence, len(self.strata))
        sizes = self._sizes[self.strata]
        means = np.bincount(self.strata, totals)[self.strata] / sizes
        centred = (totals - means) * np.sqrt(sizes / np.maximum(sizes - 1, 1))
        return np.where(self._is_alone, totals, centred)

    @property
    def described(self) -> str:
        """Such as "20 sampling units in 4 strata"."""
        strata = f" in {len(self._sizes):,} strata" if len(self._sizes) > 1 else ""
        return fmt.counted(len(self.strata), "sampling unit") + strata

    @property
    def notes(self) -> tuple[Remark, ...]:
        said = (
            f"Errors follow the survey's design of {self.described}, on {self.df:,.0f} degrees of "
            "freedom. Bands, and intervals at a cutoff, allow for the units and not for the strata."
        )
        lonely = (
            f"A stratum with one sampling unit cannot show its own variance, and there are "
            f"{self._is_alone.sum():,}. Each such unit is measured from the mean of all units, "
            "which errs on the wide side. To do better, merge each with a like stratum."
        )
        warning = (Remark("lonely-unit", lonely, "warning"),) * bool(self._is_alone.any())
        return Remark("survey", said), *warning
