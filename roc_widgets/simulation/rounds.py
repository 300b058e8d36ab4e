"""One sample from a known population, put to every test and band."""

from dataclasses import dataclass

import numpy as np

from ..core.area import compare_auc
from ..core.bands import Band, confidence_band
from ..core.campbell import campbell_test
from ..core.curve import Curve
from ..core.scan import window_scan
from ..core.venkatraman import venkatraman_test
from ..core.wieand import wieand_test
from .design import Design

ALPHA = 0.05

_RESAMPLES = 199  # Enough for a decision at 5%, and quick enough to follow a slider.


@dataclass(frozen=True, eq=False)
class Round:
    curves: tuple[Curve, Curve]
    bands: tuple[Band, Band]
    pvalues: dict[str, float]
    covered: dict[str, bool]

    @classmethod
    def of(cls, design: Design, seed: int, number: int) -> "Round":
        rng = np.random.default_rng([seed, number])
        study = design.draw(rng)
        a, b = study["a"], study["b"]
        pvalues = {
            "Whole area (DeLong)": compare_auc(a, b).pvalue,
            "Specificity 0.8 to 1 (Wieand)": wieand_test(a, b).pvalue,
        }
        resampled = {
            "Summed gap (Venkatraman-Begg)": venkatraman_test(
                a, b, n_resamples=_RESAMPLES, rng=rng
            ),
            "Widest gap (Campbell)": campbell_test(a, b, n_resamples=_RESAMPLES, rng=rng),
            "Window scan": window_scan(a, b, n_resamples=_RESAMPLES, rng=rng),
        }
        pvalues |= {name: result.pvalue for name, result in resampled.items()}
        first, second = (
            confidence_band(c, n_resamples=2 * _RESAMPLES + 1, rng=rng) for c in (a, b)
        )
        pointwise = confidence_band(a, method="pointwise", n_resamples=2 * _RESAMPLES + 1, rng=rng)
        low, high = (
            np.interp(0.2, pointwise.fpr, edge) for edge in (pointwise.lower, pointwise.upper)
        )
        covered = {
            "Simultaneous band of a, whole curve": design.is_covered(0, first),
            "Simultaneous band of b, whole curve": design.is_covered(1, second),
            "Pointwise band of a, at FPR 0.2": bool(low <= design.sensitivity(0, 0.2) <= high),
            "Pointwise band of a, whole curve": design.is_covered(0, pointwise),
        }
        return cls((a, b), (first, second), pvalues, covered)

    @property
    def events(self) -> dict[str, bool]:
        """Which tests rejected, and which bands covered."""
        return {name: p <= ALPHA for name, p in self.pvalues.items()} | self.covered
