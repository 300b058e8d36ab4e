"""One sample from a known population, put to every test and band."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..core.inference.normal import Difference
from ..core.inference.resampled import ResampledTest
from ..core.inference.results import Result, remarks_of
from ..core.methods.area import compare_auc
from ..core.methods.bands.bands import Band, BandMethod, confidence_band
from ..core.methods.campbell import campbell_test
from ..core.methods.scan import window_scan
from ..core.methods.venkatraman import venkatraman_test
from ..core.methods.wieand import wieand_test
from ..core.study.curve import Curve, ranking_of
from ..core.support.arrays import Floats
from .population import Population

ALPHA = 0.05
BANDS: dict[BandMethod, str] = {"bootstrap": "simultaneous", "pointwise": "pointwise"}

_RESAMPLES = 199  # Enough for a decision at 5%, and quick enough to follow a slider.
_BELOW_CHANCE = "By chance, a test’s AUC in this sample is below 0.5."


def warnings_of(result: Result) -> tuple[str, ...]:
    """Return the result's warnings. Here an AUC below 0.5 is never a mistake in the data."""
    warned = (remark for remark in remarks_of(result) if remark.severity == "warning")
    return tuple(_BELOW_CHANCE if one.code == "below-chance" else one.text for one in warned)


@dataclass(frozen=True, eq=False)
class Round:
    curves: tuple[Curve, Curve]
    bands: dict[str, tuple[Band, Band]]  # By method.
    pvalues: dict[str, float]
    covered: dict[str, bool]
    warnings: dict[str, tuple[str, ...]]  # By test and band.

    @classmethod
    def of(cls, design: Population, seed: int, number: int) -> "Round":
        rng = np.random.default_rng([seed, number])
        study = design.draw(rng)
        a, b = study["a"], study["b"]
        resampled: dict[str, Any] = {"n_resamples": _RESAMPLES, "rng": rng}
        tests: dict[str, Difference | ResampledTest] = {
            "Whole area (DeLong)": compare_auc(a, b),
            "Specificity 0.8 to 1 (Wieand)": wieand_test(a, b),
            "Summed gap (Venkatraman-Begg)": venkatraman_test(a, b, **resampled),
            "Widest gap (Campbell)": campbell_test(a, b, **resampled),
            "Window scan": window_scan(a, b, **resampled),
        }
        band = partial(confidence_band, n_resamples=2 * _RESAMPLES + 1, rng=rng)
        bands = {str(k): (band(a, method=k), band(b, method=k)) for k in BANDS}
        (first, second), (pointwise, _) = bands.values()
        low, high = (np.interp(0.2, pointwise.fpr, y) for y in (pointwise.lower, pointwise.upper))
        at_point = bool(low <= design.sensitivity(0, 0.2) <= high)
        checks = {
            "Simultaneous band of a, whole curve": (first, design.is_covered(0, first)),
            "Simultaneous band of b, whole curve": (second, design.is_covered(1, second)),
            "Pointwise band of a, at FPR 0.2": (pointwise, at_point),
            "Pointwise band of a, whole curve": (pointwise, design.is_covered(0, pointwise)),
        }
        return cls(
            curves=(a, b),
            bands=bands,
            pvalues={name: test.pvalue for name, test in tests.items()},
            covered={name: held for name, (_, held) in checks.items()},
            warnings={name: warnings_of(test) for name, test in tests.items()}
            | {name: warnings_of(found) for name, (found, _) in checks.items()},
        )

    def scores(self, side: int) -> list[Floats]:
        """One marker's, of the negatives and of the positives."""
        ranking = ranking_of(self.curves[side])
        return [ranking.scores.values[rows] for rows in ranking.design.classes]

    @property
    def events(self) -> dict[str, bool]:
        """Which tests rejected, and which bands covered."""
        return {name: p <= ALPHA for name, p in self.pvalues.items()} | self.covered
