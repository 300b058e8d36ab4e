"""From settings to the library calls behind each result.

A result is computed again only when its call changes, so this is also the table of what
depends on what.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from scipy import stats

from ..core.area import auc, compare_auc
from ..core.bands import confidence_band
from ..core.curve import Curve
from ..core.options import check_range
from ..core.venkatraman import venkatraman_test
from ..core.wieand import WieandResult, wieand_test
from .selection import Selection
from .settings import Settings

MAIN_RESULTS = frozenset({"auc", "partial_auc", "wieand", "venkatraman"})


@dataclass(frozen=True)
class Call:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    options: dict[str, Any]

    @property
    def resamples(self) -> bool:
        """Such a call runs in the background, and takes a `progress` callback."""
        return "rng" in self.options


def _call(function: Callable[..., Any], *arguments: Any, **options: Any) -> Call:
    return Call(function, arguments, options)


def plan(settings: Settings, selection: Selection) -> dict[str, Call]:
    s, curves = settings, selection.compared
    level = {"confidence": s.confidence}
    area = auc if len(curves) == 1 else compare_auc
    calls = {
        "auc": _call(area, *curves, **level),
        "partial_auc": _call(area, *curves, fpr=s.fpr_range, **level),
    }
    for side, curve in zip("ab", curves, strict=False):
        calls[f"auc_{side}"] = _call(auc, curve, **level)
        if s.band is not None:
            calls[f"band_{side}"] = _call(
                confidence_band, curve, method=s.band, rng=s.seed, **level
            )
    if len(curves) == 2:
        calls["wieand"] = _call(_wieand, *curves, s.specificity_window, s.wieand_weight, **level)
        calls["venkatraman"] = _call(
            venkatraman_test,
            *curves,
            exchange=s.exchange,
            ties=s.ties,
            n_resamples=s.n_permutations,
            rng=s.seed,
        )
    return calls


def _wieand(
    a: Curve, b: Curve, window: tuple[float, float], shape: str, confidence: float
) -> WieandResult:
    """Wieand's test with one of the explorer's shapes of weight laid over the window."""
    if shape == "point" and window[0] == window[1]:
        return wieand_test(a, b, specificity=window[0], confidence=confidence)
    low, high = check_range(window, "The specificity window")
    if shape == "triangular":
        return wieand_test(a, b, weight=stats.triang(0.5, low, high - low), confidence=confidence)
    where = round((low + high) / 2, 12) if shape == "point" else (low, high)
    return wieand_test(a, b, specificity=where, confidence=confidence)
