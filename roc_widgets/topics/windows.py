"""Where do the curves differ? The evidence in every range of FPR, allowing for the search."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..core.methods.area import AreaComparison
from ..core.methods.bands.difference import DifferenceBand, difference_band
from ..core.methods.scan import ScanResult, clearest_windows, window_scan
from ..core.models.table import MODELS
from ..core.support import formatting as fmt
from ..core.support.arrays import Bools
from ..core.support.remark import Remark
from .areas import difference, range_overlay
from .blocks import Block, Cell, Cue, Key, remarks, sentence
from .calls import Call, call
from .charts import Ribbon, Windows
from .palette import LAYER_OPACITIES, WEIGHT
from .resampled import rejects, resampled_numbers
from .topic import Blocks, Chart, Group, Topic, section
from .view import View

_WHICH_P = (
    "Report p if you chose the range before seeing the curves. If you moved it to find a "
    "difference, report the p for having searched."
)
_LEVELS = (0.5, 0.2, 0.05, 0.01)  # A window has a layer for each that its adjusted p reaches.


def _calls(view: View) -> dict[str, Call]:
    s = view.settings
    return {
        "difference_band": call(difference_band, *view.curves, confidence=s.confidence, rng=s.seed),
        "scan": call(
            window_scan, *view.curves, exchange=s.exchange, n_resamples=s.n_permutations, rng=s.seed
        ),
    }


def _scanned_range(result: Any) -> tuple[float, float] | None:
    """The scan covers empirical areas and even weights."""
    if isinstance(result, AreaComparison):
        return None if MODELS[result.model].smooth else result.fpr
    return (1 - result.specificity[1], 1 - result.specificity[0]) if result.uniform else None


def searched(view: View, result: Any) -> float | None:
    """A window's p-value that allows for the search, if the scan covers it."""
    scan, fpr = view["scan"], _scanned_range(result)
    if scan is None or fpr is None:
        return None
    # The two come from different tests, and a search must never seem to strengthen the evidence.
    return float(max(scan.adjusted(scan.nearest(fpr)), result.pvalue))


def searched_cell(view: View, result: Any) -> Cell:
    if pvalue := searched(view, result):
        return Cell("p if searched", fmt.pvalue(pvalue))
    running = "scan" in view.outcomes and view.outcomes["scan"].state == "running"
    return Cell("p if searched", "", "…" if running else "not scanned")


def advice(view: View) -> list[Block]:
    """For wherever a p stands beside its p if searched."""
    scan, text = view["scan"], _WHICH_P
    ranges = filter(None, map(_scanned_range, view.present("partial_auc", "wieand")))
    if scan and any(not np.allclose(scan.nearest(r), r, rtol=0, atol=1e-9) for r in ranges):
        text += f" That is read at the nearest steps of {scan.step:g}."
    return view.failures("scan") or [Remark("which-p", text)]


def _layers(scan: ScanResult | None, colors: tuple[str, ...]) -> list[tuple[Bools, str]]:
    size = len(scan.grid) if scan else 2
    pvalues, leads = np.ones((size, size)), np.zeros((size, size))
    if scan:
        windows, upper = scan.windows, np.triu_indices(size, 1)
        pvalues[upper], leads[upper] = windows["adjusted_pvalue"], windows["estimate"]
    sides = zip((1, -1), colors, strict=True)
    return [((pvalues <= p) & (sign * leads > 0), color) for sign, color in sides for p in _LEVELS]


def _map(view: View) -> Windows:
    layers = view.once("map", _layers, view["scan"], view.selection.colors)
    return Windows(layers, view.settings.fpr_range)


def _chosen(view: View, x: float, y: float) -> None:
    low, high = sorted(min(max(round(100 * end), 0), 100) for end in (x, y))
    low, high = min(low, 99), max(high, low + 1) if low < 100 else 100
    with view.settings.hold_trait_notifications():
        view.settings.fpr_range = low / 100, high / 100
        view.settings.specificity_window = (100 - high) / 100, (100 - low) / 100


def _ribbon(view: View) -> Ribbon:
    return Ribbon(view["difference_band"], view.settings.fpr_range, view.selection.colors)


def _legend(view: View) -> Iterator[Block]:
    shades = 1 - np.cumprod(1 - np.array(LAYER_OPACITIES))
    for curve, color in zip(view.curves, view.selection.colors, strict=True):
        yield Key("ahead", curve.label, [Cue(color, "block", shade) for shade in shades])
    yield Key(f"with p if searched ≤ {', '.join(map(str, _LEVELS))}")
    level = fmt.percent(view.settings.confidence)
    yield Key(
        f"difference, with a {level} band for all FPRs at once; bars mark where it excludes 0",
        cues=[Cue(WEIGHT)],
    )


def _this_window(view: View, result: AreaComparison) -> list[Block]:
    numbers = difference(view, result, "", searched_cell(view, result))
    return [numbers, *remarks(result, but=remarks(view["scan"]))]


def _sentence(view: View, scan: ScanResult) -> str:
    pvalue = fmt.p_equals(scan.pvalue)
    if not rejects(view, scan):
        return f"Allowing for the search, no window shows a difference ({pvalue})."
    differ = f"Allowing for the search, the curves differ somewhere ({pvalue})"
    leads = clearest_windows(scan, 1 - view.settings.confidence)
    if not leads:
        return f"{differ}, but only in narrow, rough windows such as FPR {fmt.span(scan.fpr)}."
    ahead = [f"{name} over FPR {fmt.span(window)}" for name, window in leads.items()]
    return f"{differ}. Most clearly ahead: {', and '.join(ahead)}."


def _conclusion(view: View, scan: ScanResult) -> list[Block]:
    more: Block = resampled_numbers(view, scan, "") if view.printed else Remark("which-p", _WHICH_P)
    said = [_sentence(view, scan), *map(_regions, view.present("difference_band"))]
    return [*sentence(*said), *view.failures("difference_band"), more, *remarks(scan)]


def _regions(band: DifferenceBand) -> str:
    """A ragged edge can cross 0 many times, so only each marker's widest region is named."""
    said = [
        f"{name} is the more sensitive at FPR {fmt.span(max(regions, key=lambda r: r[1] - r[0]))}"
        + (", among others" if regions[1:] else "")
        for name, regions in zip(band.markers, band.leads, strict=True)
        if regions
    ]
    if not said:
        return "The band for the difference includes 0 at every single FPR."
    return f"By the band for the difference, {'; '.join(said)}."


def _methods(view: View) -> Iterator[str]:
    if band := view["difference_band"]:
        yield (
            f"The band for the difference in sensitivity holds at all rates at once. It comes from "
            f"{band.n_resamples:,} draws of the Bayesian bootstrap (Rubin 1981), widened to allow "
            "for unseen extreme subjects."
        )
    if scan := view["scan"]:
        drawn = "draws of that kind" if scan.weighted else f"permutations of the {scan.exchange}"
        yield (
            f"P-values that allow for searching over all ranges, in steps of {scan.step:g}, come "
            f"from the largest standardized difference in {scan.n_resamples:,} {drawn}."
        )


TOPIC = Topic(
    name="windows",
    css="roc-windows",
    heading="Whole curves",
    calls=_calls,
    layout=[
        section(
            "roc-scan",
            "Every window",
            "click the map to choose one",
            Group("roc-figures", [Chart(Windows, _map, (_chosen,)), Chart(Ribbon, _ribbon)]),
            Blocks(_legend, "roc-legend"),
            beside=["exchange"],
            only="screen",
        ),
        section(
            "roc-window",
            "This window",
            "the area within it",
            "fpr_range",
            Blocks(lambda view: view.blocks("partial_auc", partial(_this_window, view))),
            only="screen",
        ),
        Blocks(lambda view: view.blocks("scan", partial(_conclusion, view)), "roc-summary"),
    ],
    methods=_methods,
    applies=lambda view: view.compares,
    borrows=["partial_auc"],
    overlays=range_overlay,
)
