"""The charts of the question Where."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.methods.scan import ScanResult
from ...core.methods.venkatraman import VenkatramanResult
from ...core.support import formatting as fmt
from ...core.support.arrays import Bools, Floats
from ..common.fpr_axis import axis_of, choose_range
from ..framework.axis import FprAxis
from ..framework.blocks import Block, Cue, Key
from ..framework.palette import LAYER_OPACITIES, WEIGHT
from ..framework.plot import (
    AXIS_TO_COME,
    Axis,
    Band,
    Handles,
    Labels,
    Layer,
    Line,
    Plot,
    Polygon,
    Rules,
    floats,
)
from ..framework.topic import Chart
from ..framework.view import View

_LEVELS = (0.5, 0.2, 0.05, 0.01)  # A window has a layer for each that its adjusted p reaches.
_MOST_COLUMNS = 500  # Of the chart of errors.


def _names(view: View) -> tuple[str, ...]:
    return tuple(view.name(curve.label) for curve in view.curves)


def _largest_difference(band: Any) -> float:
    """Return the top of the y axis. At the first few negatives the band would flatten the rest."""
    body = np.maximum(band.upper, -band.lower)[band.fpr >= 0.03]
    return min(1.15 * float(max(body.max(), np.abs(band.estimate).max())), 1) or 0.5


def _strips(
    regions: Sequence[Any], axis: FprAxis, edge: float, depth: float
) -> tuple[Floats, Floats]:
    """Return one polygon with a strip for each region, from the height `edge` in to `depth`."""
    ends = np.repeat(axis.across(np.ravel(regions)), 2)
    return ends, np.tile([edge, depth, depth, edge], len(regions))


def ribbon_of(band: Any, axis: FprAxis, colors: tuple[str, ...], names: tuple[str, ...]) -> Plot:
    top = _largest_difference(band) if band else 0.5
    x = estimate = lower = upper = floats([])
    if band:
        x, estimate = axis.cut(band.fpr, band.estimate)
        lower, upper = (axis.cut(band.fpr, edge)[1] for edge in (band.lower, band.upper))
    sides = list(zip(band.leads if band else ((), ()), (top, -top), colors, strict=True))
    layers: list[Layer] = [
        *(Polygon(*_strips(ahead, axis, edge, 0), color=color) for ahead, edge, color in sides),
        Band(axis.across(x), lower, upper, color=WEIGHT, opacity=0.22),
        Rules(y=[0]),
        Line(axis.across(x), estimate, color=WEIGHT),
        *(
            Polygon(*_strips(ahead, axis, edge, 0.93 * edge), color=color, opacity=0.9)
            for ahead, edge, color in sides
        ),
        Labels(
            [1, 1],
            [0.78 * top, -0.78 * top],
            [f"{name[:24]} higher" for name in names],
            align="end",
            right=-4,
        ),
    ]
    rates, texts = axis.ticks()
    caption = band and (
        f"The difference in sensitivity, {names[0]} − {names[1]}, with its simultaneous "
        f"{fmt.percent(band.confidence)} confidence band. A bar at the top or the bottom marks "
        "any region where the band excludes 0."
    )
    return Plot(
        Axis(title=axis.title, ticks=list(zip(axis.across(rates), texts, strict=True))),
        Axis(-top, top, "Sensitivity, A − B", most_ticks=5),
        layers,
        clickable=True,
        caption=caption or "",
        css="roc-gap",
    )


def ribbon(view: View) -> Plot:
    """Return the difference in sensitivity along the FPR axis, and where it is not 0."""
    band, colors = view["difference_band"], view.selection.colors
    return view.once("ribbon", ribbon_of, band, axis_of(view), colors, _names(view))


def _ribbon_with_range(view: View) -> Plot:
    plot, axis = ribbon(view), axis_of(view)
    low, high = np.nan_to_num(view.settings.fpr_range)
    chosen = Band(axis.across([low, max(low, high)]), plot.y.low, plot.y.high, opacity=0.1)
    return replace(plot, layers=[chosen, *plot.layers])


def has_ribbon(view: View) -> bool:
    return not view.printed and view.topic.name == "windows"


def _region_clicked(view: View, _: int, x: float, y: float) -> None:
    """A narrow region is hard to hit, so a click beside it counts."""
    axis, band = axis_of(view), view["difference_band"]
    regions = band.regions if band else ()
    misses = [abs(np.clip(x, *sorted(axis.across(ends))) - x) for ends in regions]
    if misses and min(misses) < 0.03:
        choose_range(view, *regions[int(np.argmin(misses))])


RIBBON = Chart(Plot, _ribbon_with_range, (_region_clicked,), only="screen", when=has_ribbon)


def _outline(cells: Bools) -> tuple[Floats, Floats]:
    """Return one polygon for the chosen cells: a bar for each run, joined by lines without area."""
    columns, edges = np.nonzero(np.diff(np.pad(cells, [(0, 0), (1, 1)]), axis=1))
    left, bottom, top = columns[::2] - 0.5, edges[::2] - 0.5, edges[1::2] - 0.5
    x = np.column_stack([left, left, left + 1, left + 1, left, left]).ravel()
    y = np.column_stack([0 * top, top, top, bottom, bottom, 0 * top]).ravel()
    return x / (len(cells) - 1), y / (len(cells) - 1)


def map_layers(scan: ScanResult | None, colors: tuple[str, ...]) -> list[Layer]:
    """Return the triangle of all windows, and for A and for B a layer for each level of p."""
    size = len(scan.grid) if scan else 2
    pvalues, leads = np.ones((size, size)), np.zeros((size, size))
    if scan:
        windows, upper = scan.windows, np.triu_indices(size, 1)
        pvalues[upper], leads[upper] = windows["adjusted_pvalue"], windows["estimate"]
    layers: list[Layer] = [Polygon([0, 0, 1], [0, 1, 1], opacity=0.06, edge=0.7)]
    for sign, color in zip((1, -1), colors, strict=True):
        for level, opacity in zip(_LEVELS, LAYER_OPACITIES, strict=True):
            cells = (pvalues <= level) & (sign * leads > 0)
            layers.append(Polygon(*_outline(cells), color=color, opacity=opacity))
    return layers


def window_map(view: View) -> Plot:
    """Return the map on which the point (x, y) is the window from FPR x to FPR y."""
    low, high = np.clip(np.nan_to_num(view.settings.fpr_range), 0, 1)
    layers = view.once("map", map_layers, view["scan"], view.selection.colors)
    caption = (
        "Each point is a range of FPR. It is darker for each of the levels "
        f"{', '.join(map(str, _LEVELS))} that its p reaches, allowing for the search."
    )
    if view.printed:
        sides = zip(_names(view), view.selection.colors, strict=True)
        keys = [Polygon([0], [0], color=c, opacity=0.7, label=f"{name} ahead") for name, c in sides]
        layers = [*layers, *keys]
    return Plot(
        Axis(title="From FPR"),
        Axis(title="To FPR"),
        layers,
        handles=Handles([low], [high]),
        clickable=True,
        caption=caption if view["scan"] else "",
        shape="square",
        css="roc-map",
    )


def window_chosen(view: View, _: int, x: float, y: float) -> None:
    low, high = sorted(min(max(round(100 * end), 0), 100) for end in (x, y))
    low, high = min(low, 99), max(high, low + 1) if low < 100 else 100
    choose_range(view, low / 100, high / 100)


def map_legend(view: View) -> Iterator[Block]:
    shades = 1 - np.cumprod(1 - np.array(LAYER_OPACITIES))
    for name, color in zip(_names(view), view.selection.colors, strict=True):
        yield Key("ahead", name, [Cue(color, "block", shade) for shade in shades])
    yield Key(f"with p if searched ≤ {', '.join(map(str, _LEVELS))}")


def _errors(
    test: VenkatramanResult | None, colors: tuple[str, ...], names: tuple[str, ...]
) -> Plot:
    """Its shaded area is E. Each stretch takes the colour of the marker that errs less there."""
    if test is None:
        blank = [Polygon(), Polygon(), Rules(), Labels()]  # The last is for the title.
        return Plot(AXIS_TO_COME, AXIS_TO_COME, blank, css="roc-errors")
    ranks, difference = test.ranks, test.error_difference
    starts = np.arange(0, len(ranks), -(-len(ranks) // _MOST_COLUMNS))
    x = np.append(ranks[starts], ranks[-1])
    below = np.minimum(np.minimum.reduceat(difference, starts), 0)
    above = np.maximum(np.maximum.reduceat(difference, starts), 0)
    top = float(np.abs(difference).max()) or 1.0
    return Plot(
        Axis(0, ranks[-1], most_ticks=5, grid=False),
        Axis(-top, top, most_ticks=5, grid=False),
        [
            Polygon(x, np.append(below, 0), color=colors[0], opacity=0.5),
            Polygon(x, np.append(above, 0), color=colors[1], opacity=0.5),
            Rules(y=[0]),
        ],
        title="A's errors − B's, by rank" if test.paired else "A's error rate − B's, by rank",
        caption=(
            f"The errors of {names[0]} (A) less those of {names[1]} (B), with the cutoff at each "
            "rank. The shaded area is Venkatraman's statistic E."
        ),
        shape="strip",
        css="roc-errors",
    )


def errors(view: View) -> Plot:
    return view.once("errors", _errors, view["venkatraman"], view.selection.colors, _names(view))


ERRORS = Chart(Plot, errors)
