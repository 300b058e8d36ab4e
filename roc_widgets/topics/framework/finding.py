"""What a topic concludes, as data.

The answer, the panels, the legends and the manuscript all read a Finding, so a conclusion is drawn
once and cannot differ between them.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto

from ...core.inference.results import Interval

NO_INTERVAL = Interval(math.nan, math.nan)


class Conclusion(Enum):
    """What a test shows."""

    NO_TEST = auto()  # There is only an estimate.
    UNTESTABLE = auto()  # The data allow no test, and a caution says why.
    INVALID = auto()  # There is a p-value, but the test does not hold for these data.
    NOT_SIGNIFICANT = auto()
    SIGNIFICANT = auto()


@dataclass(frozen=True)
class Margin:
    """What a test of non-inferiority or equivalence is about. `high` is infinite for the first."""

    low: float
    high: float

    @property
    def is_one_sided(self) -> bool:
        return math.isinf(self.high)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """An estimate or a test, for one curve or for the difference A − B."""

    measure: str  # It fits inside a sentence: "AUC", or "partial AUC over FPR 0 to 0.2".
    names: tuple[str, ...]  # Of the curves, as the user wants them.
    method: str  # It fits after "by": "DeLong's test".
    interval_method: str = ""  # Likewise, where only its interval is shown: "DeLong's method".
    conclusion: Conclusion
    estimate: float = math.nan
    ci: Interval = NO_INTERVAL
    confidence: float = 0.95
    pvalue: float = math.nan
    alpha: float = 0.05
    values: tuple[float, ...] = ()  # For a difference, each curve's own estimate.
    margin: Margin | None = None
    setting: str = ""  # Where it is measured, to follow "at": "crp ≥ 5 and pct ≥ 0.5".
    whom: str = ""  # In a reader study: "new readers" or "these readers".
    n_positive: int = 0
    n_negative: int = 0
    decimals: int = 3
    # For a result of the small-sample method: the published method's, and why that is not used.
    published: "Finding | None" = None
    reasons: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    @property
    def is_significant(self) -> bool:
        return self.conclusion is Conclusion.SIGNIFICANT

    @property
    def has_interval(self) -> bool:
        return not math.isnan(self.ci.low)

    @property
    def has_pvalue(self) -> bool:
        return not math.isnan(self.pvalue)

    @property
    def leader(self) -> str | None:
        """The curve that is ahead, if the difference is significant."""
        return self.names[self.estimate < 0] if self.is_significant else None

    @property
    def methods_disagree(self) -> bool:
        """Whether just one of the small-sample and the published method finds it significant."""
        other = self.published
        return (
            other is not None and other.has_pvalue and other.is_significant != self.is_significant
        )
