"""The charts of the question Where."""

from collections.abc import Iterator

import numpy as np

from ...core.methods.scan import ScanResult
from ...core.methods.venkatraman import VenkatramanResult
from ...core.support.arrays import Bools
from ..common.fpr_axis import axis_of, choose_range
from ..framework.blocks import Block, Cue, Key
from ..framework.charts import Ribbon, SignedArea, Windows
from ..framework.palette import LAYER_OPACITIES
from ..framework.topic import Chart
from ..framework.view import View


def ribbon(view: View) -> Ribbon:
    names, s = tuple(curve.label for curve in view.curves), view.settings
    return Ribbon(view["difference_band"], s.fpr_range, view.selection.colors, names, axis_of(view))


def has_ribbon(view: View) -> bool:
    return not view.printed and view.topic.name == "windows"


def _region_clicked(view: View, fpr: float) -> None:
    """A narrow region is hard to hit, so a click beside it counts."""
    axis, regions = (
        axis_of(view),
        view["difference_band"].regions if view["difference_band"] else (),
    )
    misses = [abs(axis.place(np.clip(fpr, *ends)) - axis.place(fpr)) for ends in regions]
    if misses and min(misses) < 0.03:
        choose_range(view, *regions[int(np.argmin(misses))])


RIBBON = Chart(Ribbon, ribbon, (_region_clicked,), only="screen", when=has_ribbon)


_LEVELS = (0.5, 0.2, 0.05, 0.01)  # A window has a layer for each that its adjusted p reaches.


def _layers(scan: ScanResult | None, colors: tuple[str, ...]) -> list[tuple[Bools, str]]:
    size = len(scan.grid) if scan else 2
    pvalues, leads = np.ones((size, size)), np.zeros((size, size))
    if scan:
        windows, upper = scan.windows, np.triu_indices(size, 1)
        pvalues[upper], leads[upper] = windows["adjusted_pvalue"], windows["estimate"]
    sides = zip((1, -1), colors, strict=True)
    return [((pvalues <= p) & (sign * leads > 0), color) for sign, color in sides for p in _LEVELS]


def window_map(view: View) -> Windows:
    layers = view.once("map", _layers, view["scan"], view.selection.colors)
    return Windows(layers, view.settings.fpr_range)


def window_chosen(view: View, x: float, y: float) -> None:
    low, high = sorted(min(max(round(100 * end), 0), 100) for end in (x, y))
    low, high = min(low, 99), max(high, low + 1) if low < 100 else 100
    choose_range(view, low / 100, high / 100)


def map_legend(view: View) -> Iterator[Block]:
    shades = 1 - np.cumprod(1 - np.array(LAYER_OPACITIES))
    for curve, color in zip(view.curves, view.selection.colors, strict=True):
        yield Key("ahead", curve.label, [Cue(color, "block", shade) for shade in shades])
    yield Key(f"with p if searched ≤ {', '.join(map(str, _LEVELS))}")


def _errors(test: VenkatramanResult | None, colors: tuple[str, ...]) -> SignedArea | None:
    """Its shaded area is E. Each stretch takes the colour of the marker that errs less there."""
    if test is None:
        return None
    caption = "A's errors − B's, by rank" if test.paired else "A's error rate − B's, by rank"
    return SignedArea(test.ranks, test.error_difference, colors, caption)


ERRORS = Chart(
    SignedArea,
    lambda view: view.once("errors", _errors, view["venkatraman"], view.selection.colors),
)
