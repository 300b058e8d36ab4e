"""From settings to the library calls behind each result.

A result is computed again only when its call changes, so this is also the table of what
depends on what.
"""

import re
from typing import Any

import scipy

from ..core.methods.area import WHOLE, auc, compare_auc
from ..core.methods.bands.bands import RESAMPLED_BANDS, band_coverage, confidence_band
from ..core.methods.bands.kolmogorov import ks_distance
from ..core.methods.campbell import campbell_test
from ..core.methods.contrasts import contrast_test, pairwise_auc
from ..core.methods.cutoffs.lists import parse_numbers
from ..core.methods.margins import equivalence_test, noninferiority_test
from ..core.methods.parametric import binormal_fit, wieand_parametric_test
from ..core.methods.readers import reader_areas, reader_differences, reader_test
from ..core.methods.scan import window_scan
from ..core.methods.venkatraman import venkatraman_test
from ..core.methods.wieand import wieand_test
from ..core.study.curve import Curve, are_paired
from ..core.support.options import check_range
from .calls import Call, call, or_refusal
from .cutoffs import best_call, cutoff_calls
from .selection import Selection
from .settings import Settings

MAIN_RESULTS = frozenset({"auc", "partial_auc", "wieand", "venkatraman"})


def plan(settings: Settings, selection: Selection, *, cutoffs: bool) -> dict[str, Call]:
    """The calls by name. Planning those for cutoffs takes work, so they come on request."""
    s, curves = settings, selection.compared
    area = auc if len(curves) == 1 else compare_auc
    options = _model(s) | {"confidence": s.confidence}
    calls = {
        "auc": call(area, *curves, **options),
        "partial_auc": call(area, *curves, fpr=s.fpr_range, **options),
    }
    for side, curve in zip("ab", curves, strict=False):
        calls |= {f"{name}_{side}": found for name, found in _one_curve(s, curve).items()}
    if len(curves) == 2:
        calls |= _two_curves(s, *curves)
    if len(selection.curves) > 2:
        every, area_options = selection.curves, _chosen_area(s)
        calls["contrast"] = or_refusal(
            lambda: call(contrast_test, every, contrast=_contrast(s.contrast), **area_options)
        )
        calls["pairs"] = call(pairwise_auc, every, confidence=s.confidence, **area_options)
    if "readers" in selection.tabs:
        calls |= _readers(s, curves)
    if cutoffs:
        calls |= cutoff_calls(s, curves[selection.side(s.cutoff_curve)])
    return calls


def _model(s: Settings) -> dict[str, Any]:
    return {"model": s.model, "transform": s.transform} if s.model == "binormal" else {}


def _chosen_area(s: Settings) -> dict[str, Any]:
    return {"fpr": s.fpr_range if s.area == "partial" else WHOLE, **_model(s)}


def _one_curve(s: Settings, curve: Curve) -> dict[str, Call]:
    calls = {
        "auc": call(auc, curve, confidence=s.confidence, **_model(s)),
        "chance": call(auc, curve, confidence=s.confidence, **_chosen_area(s)),
        "best_cutoffs": best_call(s, curve),
        "ks": call(ks_distance, curve),
        "coverage": call(band_coverage, curve, half_width=s.coverage_half_width, rng=s.seed),
    }
    if s.model == "binormal":
        calls["fit"] = call(binormal_fit, curve, transform=s.transform)
    if s.band is not None:
        level = (s.band == "kolmogorov" and s.class_confidence) or s.confidence
        seed = {"rng": s.seed} if s.band in RESAMPLED_BANDS else {}
        calls["band"] = call(
            confidence_band, curve, method=s.band, confidence=level, side=s.band_side, **seed
        )
    return calls


def _two_curves(s: Settings, a: Curve, b: Curve) -> dict[str, Call]:
    paired = are_paired(a, b)
    resampled = {"n_resamples": s.n_permutations, "rng": s.seed}
    margins = {"alpha": s.alpha, **_chosen_area(s)}
    ties = s.ties if paired else "interpolate"
    calls = {
        "wieand": or_refusal(
            lambda: call(wieand_test, a, b, **_weight(s), confidence=s.confidence)
        ),
        "venkatraman": call(venkatraman_test, a, b, exchange=s.exchange, ties=ties, **resampled),
        "campbell": call(campbell_test, a, b, slope=s.slope if paired else "sizes", **resampled),
        "scan": call(window_scan, a, b, exchange=s.exchange, rng=s.seed),
        "equivalence": call(equivalence_test, a, b, bounds=s.bounds, **margins),
        "noninferiority": call(noninferiority_test, a, b, margin=-s.bounds[0], **margins),
    }
    if s.model == "binormal":
        calls["parametric"] = call(
            wieand_parametric_test, a, b, transform=s.transform, confidence=s.confidence
        )
    return calls


def _readers(s: Settings, curves: tuple[Curve, ...]) -> dict[str, Call]:
    options = {"fpr": _chosen_area(s)["fpr"], "confidence": s.confidence}
    sides = zip("ab", curves, strict=False)
    calls = {f"reader_areas_{side}": call(reader_areas, curve, **options) for side, curve in sides}
    if len(curves) == 2:
        calls["reader_differences"] = call(reader_differences, *curves, **options)
        calls["lee_rosner"] = call(compare_auc, *curves, **options)
        calls["reader_test"] = call(reader_test, *curves, **options)
    return calls


def _weight(s: Settings) -> dict[str, Any]:
    """Wieand's options for one of the explorer's shapes of weight, laid over the window."""
    window, shape = s.specificity_window, s.wieand_weight
    if shape == "point" and window[0] == window[1]:
        return {"specificity": window[0]}
    low, high = check_range(window, "The specificity window")
    if shape == "triangular":
        return {"weight": call(scipy.stats.triang, 0.5, low, round(high - low, 15))}
    return {"specificity": round((low + high) / 2, 12) if shape == "point" else (low, high)}


def _contrast(contrast: Any) -> Any:
    """Typed contrasts have a semicolon between rows."""
    if not isinstance(contrast, str):
        return contrast
    rows = filter(str.strip, re.split(r"[;\n]", contrast))
    return tuple(tuple(parse_numbers(row, "contrast weights")) for row in rows) or None
