"""Where do the curves differ? The evidence in every range of FPR, allowing for the search."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...core.methods.area import AreaComparison
from ...core.methods.bands.difference import difference_band
from ...core.methods.scan import ScanResult, clearest_windows, window_scan
from ...core.models.table import MODELS
from ...core.study.averages import is_average
from ...core.support import formatting as fmt
from ...core.support.remark import Remark
from ..common.areas import difference, is_plain, range_control, range_overlay
from ..common.details import foot, options
from ..common.fpr_axis import choose_range
from ..common.resampled import rejects, resampled_numbers
from ..framework.blocks import Block, Cell, Sentence, remarks
from ..framework.calls import Call, background_call
from ..framework.plot import Plot
from ..framework.topic import Blocks, Button, Chart, Group, Include, Tab, Topic, section
from ..framework.view import View
from . import over_time
from .charts import RIBBON, map_legend, window_chosen, window_map
from .findings import WHOLE_CURVES, band_methods, regions, regions_text

_WHICH_P = (
    "Report p if you chose the range before seeing the curves. If you moved it to find a "
    "difference, report the p for having searched."
)
_NO_SCAN = "These p-values hold for ranges that were chosen before seeing the curves."
_SCAN = "The scan compares the mean sensitivity over every range. Allowing for that search,"
_AVERAGES = "A mean can differ where no single rate does, so the map need not match the band."


def _calls(view: View) -> dict[str, Call]:
    s = view.settings
    return {
        "difference_band": background_call(
            difference_band, *view.curves, confidence=s.confidence, rng=s.seed
        ),
        "scan": background_call(
            window_scan, *view.curves, exchange=s.exchange, n_resamples=s.n_permutations, rng=s.seed
        ),
    }


def _scanned_range(result: Any) -> tuple[float, float] | None:
    """The scan covers empirical areas and even weights."""
    if isinstance(result, AreaComparison):
        return None if MODELS[result.model].smooth or result.sensitivity else result.fpr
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
        return Cell("p if searched", fmt.bounded_pvalue(pvalue))
    running = "scan" in view.outcomes and view.outcomes["scan"].state == "running"
    return Cell("p if searched", "", "…" if running else "not scanned")


def advice(view: View) -> list[Block]:
    """For wherever a p stands beside its p if searched."""
    if not is_plain(view):
        return [Remark("which-p", _NO_SCAN)]
    scan, text = view["scan"], _WHICH_P
    ranges = filter(None, map(_scanned_range, view.present("partial_auc", "wieand")))
    if scan and any(not np.allclose(scan.nearest(r), r, rtol=0, atol=1e-9) for r in ranges):
        text += f" That is read at the nearest steps of {scan.step:g}."
    return view.failures("scan") or [Remark("which-p", text)]


def _widest(view: View, side: int) -> tuple[float, float] | None:
    """A ragged edge can cross 0 many times, so the button takes the widest region."""
    regions = view["difference_band"].leads[side] if view["difference_band"] else []
    return max(regions, key=lambda ends: ends[1] - ends[0], default=None)


def _region_button(side: int) -> Button:
    def label(view: View) -> str:
        name = view.name(view.curves[side].label)
        return f"{name} ahead: FPR {fmt.span(_widest(view, side) or (0, 1))}"

    return Button(
        label,
        lambda view: choose_range(view, *_widest(view, side) or (0, 1)),
        when=lambda view: _widest(view, side),
    )


def _this_window(view: View, result: AreaComparison) -> list[Block]:
    searched_p = [searched_cell(view, result)] * is_plain(view)
    return [*difference(view, result, *searched_p), *_band_and_scan(view)]


def _sentence(view: View, scan: ScanResult) -> str:
    """What the scan finds. It names ranges only where the band, which goes first, has none."""
    pvalue, has_regions = fmt.p_equals(scan.pvalue), bool(regions(view))
    if not rejects(view, scan):
        also = " It is a separate test from the band, and does not undo it." * has_regions
        return f"{_SCAN} no range shows a difference ({pvalue}).{also}"
    differ = f"{_SCAN} some range shows a difference ({pvalue})"
    clearest = clearest_windows(scan, 1 - view.settings.confidence)
    if has_regions:
        return f"{differ}. {_AVERAGES}"
    if not clearest:
        return f"{differ}, but only narrow, rough ones such as FPR {fmt.span(scan.fpr)}."
    ahead = [f"{view.name(name)} over FPR {fmt.span(window)}" for name, window in clearest.items()]
    return f"{differ}. Ahead on average: {', and '.join(ahead)}."


def _conclusion(view: View) -> Iterator[Block]:
    a, b = (view.name(curve.label) for curve in view.curves)
    ahead = f"Ahead on average: {a} over FPR 0.01 to 0.99, and {b} over FPR 0.01 to 0.99."
    room = f"{_SCAN} some range shows a difference (p < 0.001). {max(ahead, _AVERAGES, key=len)}"
    if scan := view["scan"]:
        given = scan, view["difference_band"], view.settings.confidence, (a, b)
        yield Sentence(view.once("leads", lambda *_: _sentence(view, scan), *given), room=room)
        yield from [resampled_numbers(view, scan, "")] if view.printed else []
    elif not view.printed:
        stopped = view.outcomes["scan"].state != "running"
        yield Sentence("No scan." if stopped else "Scanning every range…", room=room)


def _regions(view: View) -> Iterator[Block]:
    opening = "By the band for the difference, which compares the curves at each single rate,"
    longest = {view.name(curve.label): [(0.005, 0.995)] * 2 for curve in view.curves}
    room = f"{opening} {regions_text(longest)}."
    if view["difference_band"]:
        found = regions(view)
        nowhere = "The band for the difference includes 0 at every single FPR."
        yield Sentence(f"{opening} {regions_text(found)}." if found else nowhere, room=room)
    elif not view.printed:
        stopped = view.outcomes["difference_band"].state != "running"
        yield Sentence("No band." if stopped else "Computing the band…", room=room)


def _band_and_scan(view: View) -> Iterator[Block]:
    """Where the band shows a difference over the chosen range and the scan does not, say why."""
    area, level = view["partial_auc"], 1 - view.settings.confidence
    pvalue = searched(view, area) if area and is_plain(view) else None
    if pvalue is None or pvalue <= level:
        return
    low, high = area.fpr
    for name, own in regions(view).items():
        if any(start - 1e-9 <= low and high <= end + 1e-9 for start, end in own):
            yield Remark(
                "band-and-scan",
                f"The band has {name} ahead at every rate of this range, and it allows for the "
                "search too. “p if searched” comes from the scan of averages, a separate test that "
                "is the less sensitive here.",
            )


def in_its_place(view: View) -> Iterator[Block]:
    """Of the tests that permute subjects, where they do not carry over."""
    yield from _regions(view)
    yield Remark("no-permutations", view.outcomes["venkatraman"].message)


def _said(view: View) -> list[Block]:
    which = Remark("which-p", _WHICH_P if is_plain(view) else _NO_SCAN)
    own = [] if view.printed else [*remarks(view["partial_auc"]), which]
    said = dict.fromkeys([*remarks(view["scan"], view["difference_band"]), *own])
    refused = view.failures("scan") if is_plain(view) or view.printed else []
    return [*refused, *view.failures("difference_band"), *said]


def _methods(view: View) -> Iterator[str]:
    yield from band_methods(view)
    if scan := view["scan"]:
        drawn = f"permutations of the {scan.exchange}"
        drawn = "draws of the Bayesian bootstrap (Rubin 1981)" if scan.weighted else drawn
        yield (
            f"P-values that allow for searching over all ranges, in steps of {scan.step:g}, come "
            f"from the largest standardized difference in {scan.n_resamples:,} {drawn}. This "
            "scan is the software's own."
        )


TOPIC = Topic(
    name="windows",
    css="roc-windows",
    heading="Whole curves",
    tab=Tab("Where", 2, ["whole_curve", "where"]),
    calls=_calls,
    layout=[
        Include("over_time", over_time.applies),
        section(
            "roc-regions",
            "Where is one more sensitive?",
            "where the band under the curves leaves 0; click there",
            replace(RIBBON, when=lambda view: "figure" not in view.live),
            Blocks(_regions, "roc-summary"),
            Group("roc-row roc-region-buttons", [_region_button(0), _region_button(1)]),
        ),
        section(
            "roc-window",
            "This range",
            "the partial AUC within it",
            range_control(),
            Blocks(lambda view: view.blocks("partial_auc", partial(_this_window, view))),
            only="screen",
        ),
        section(
            "roc-scan",
            "Every range",
            "click the map to choose one",
            Group(
                "roc-figures",
                [
                    Chart(Plot, window_map, (window_chosen,)),
                    Group(
                        "roc-stack",
                        [
                            Blocks(_conclusion, "roc-summary"),
                            Blocks(map_legend, "roc-legend", "screen"),
                        ],
                    ),
                ],
            ),
            when=is_plain,
        ),
        foot(
            _said,
            options("n_permutations", "seed", "exchange", "inference"),
            Include("whole_curve", lambda _: True),
        ),
    ],
    methods=_methods,
    analyses=[WHOLE_CURVES],
    applies=lambda view: view.compares and not is_average(view.curves[0]),
    borrows=["partial_auc"],
    overlays=range_overlay,
)
