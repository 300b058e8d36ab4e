"""The choice between the published recipe and the small-sample one."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from ..resampling.allowances import NOTABLE, for_the_fit, inflation
from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_choice
from ..support.randomness import Rng, entropy_of
from .diagnostics import DOUBTS
from .limits import Limits
from .remarks import Remarks
from .results import Interval, Result, Rows
from .small_sample import KEPT_CELLS, MAX_CELLS, Measured, cells_of, correlations

Inference = Literal["auto", "asymptotic", "small-sample"]

SMALL_SAMPLE = "small-sample"

_FEW = 100  # With a smaller class, a study is not large, however many clusters it has.


class Inferred(Result):
    """`inference` says whose interval and p-value these are. The published recipe's are kept too.

    Each of those is NaN in a result that has no such number.
    """

    inference: str
    asymptotic_ci: Interval
    asymptotic_pvalue: float

    def _table(self) -> Rows:
        *rows, data = super()._table()
        said = self.inference
        if said == SMALL_SAMPLE:
            published = fmt.interval(self.asymptotic_ci, 4), fmt.p_equals(self.asymptotic_pvalue)
            if known := [text for text in published if not text.endswith(fmt.MISSING)]:
                said += f" (asymptotic: {', '.join(known)})"
        return [*rows, ("Inference", said), data]


class Recipe:
    """What a caller asked for. `named` is an option that only the published recipe has."""

    def __init__(self, inference: Inference, rng: Rng, named: str = "") -> None:
        check_choice(inference, "inference", "auto", "asymptotic", SMALL_SAMPLE)
        if named and inference == SMALL_SAMPLE:
            raise DataError(
                f"{named}= belongs to the asymptotic recipe. Leave it out, or leave out "
                f'inference="{SMALL_SAMPLE}".'
            )
        self._asked = "asymptotic" if named else inference
        self._entropy = [0] if rng is None else entropy_of(rng)
        self._draws = True
        self._limits: dict[tuple[Measured, bool], Limits] = {}

    def is_small_sample(self, parts: Sequence[Measured], remarks: Remarks) -> bool:
        """Decide, once the diagnostics have spoken, and withdraw the cautions that this answers."""
        doubted = remarks.has(DOUBTS)
        if self._asked == "asymptotic" or remarks.has({"single-subject"}):
            if doubted and self._asked == "asymptotic":
                remarks.note("way-out", "The small-sample method allows for this; auto chooses it.")
            return False
        if self._asked == "auto" and not remarks.cautioned:
            return False
        cells = max((cells_of(part.ranking) for part in parts if part.measure), default=0)
        # In a large study, the draws are worth their time only if the approximation is in doubt.
        smaller = min(min(design.worth) for design in remarks.designs)
        large = smaller >= _FEW and max(cells, smaller) > KEPT_CELLS
        self._draws = self._asked != "auto" or (cells <= MAX_CELLS and (doubted or not large))
        if not self._draws:
            return self._allows_for_the_fit(parts, remarks)
        if cells > MAX_CELLS:
            raise DataError(
                f"Small-sample inference takes up to {MAX_CELLS:,} clusters or corners of a curve, "
                f'and this study has {cells:,}. Use inference="asymptotic".'
            )
        remarks.withdraw(DOUBTS)
        remarks.note(
            SMALL_SAMPLE,
            "Small-sample intervals and p-values stand in for the asymptotic ones, which can "
            "mislead where subjects are few, scores are tied or classes barely overlap.",
        )
        if parts:
            remarks.note_allowances(inflation if cells else for_the_fit)
        return True

    @staticmethod
    def _allows_for_the_fit(parts: Sequence[Measured], remarks: Remarks) -> bool:
        """A learner's noise does not fade with the size of the study, if its signal is weak."""
        if not any(for_the_fit(part.ranking) > NOTABLE for part in parts):
            return False
        how = "In a study this large, limits for fitted scores come from Student's t."
        remarks.note(SMALL_SAMPLE, how, how=how)
        remarks.note_allowances(for_the_fit)
        return True

    def own_limits(self, part: Measured) -> Limits:
        """By the method that `is_small_sample` last chose."""
        if (key := (part, self._draws)) not in self._limits:
            self._limits[key] = part.limits(self._entropy if self._draws else None)
        return self._limits[key]

    def limits(self, parts: Sequence[Measured]) -> Limits:
        """Of one estimate, or of the difference between two."""
        weights = np.array([1.0, -1.0][: len(parts)])
        return Limits.of_sum(
            weights, [self.own_limits(part) for part in parts], correlations(parts)
        )


def published(ci: Interval | None = None, pvalue: float = math.nan) -> dict[str, Any]:
    """The fields of an Inferred that keeps to the published recipe."""
    ci = ci or Interval(math.nan, math.nan)
    return {"inference": "asymptotic", "asymptotic_ci": ci, "asymptotic_pvalue": pvalue}


def within(interval: Interval, least: float, most: float) -> Interval:
    return Interval(max(interval.low, least), min(interval.high, most))
