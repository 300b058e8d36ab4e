"""Which is better? The whole area, a partial area, a Wieand window and the permutation test."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
import scipy

from ...core.inference.rules import SMALL_SAMPLE
from ...core.inference.scales import are_unlike
from ...core.methods.area import AreaResult, auc, compare_auc
from ...core.methods.parametric import wieand_parametric_test
from ...core.methods.wieand import wieand_test
from ...core.models.likelihood import WAY_OUT
from ...core.models.table import FOR_SCALES, MODELS
from ...core.support import formatting as fmt
from ...core.support.options import check_range
from ...core.support.remark import Remark
from ..common.areas import (
    MODEL,
    area_options,
    by_each_method,
    difference,
    is_plain,
    level_options,
    model_options,
    p_cell,
    partial_range,
    range_control,
    range_overlay,
)
from ..common.choice import primary_of, secondary_of
from ..common.curve_values import has_readers_mean, shown_curves
from ..common.details import foot, options
from ..common.findings import auc_name, extent, places
from ..common.inference import (
    beside,
    inference_options,
    is_small_sample,
)
from ..common.resampled import resampled_test
from ..common.verdicts import against_chance, disagreement, p_text, which_is_larger, wrong_direction
from ..framework.blocks import Block, Cell, Cue, Key, Problem, remarks, sentence, with_interval
from ..framework.calls import Call, call, or_refusal
from ..framework.charts import Overlay, rectangle
from ..framework.palette import WEIGHT
from ..framework.topic import Blocks, Control, Group, Include, Tab, Topic, section
from ..framework.view import View
from ..markers import adjusting, combining
from ..settings.shared import SharedSettings
from ..where import over_time
from ..where.where import advice, in_its_place, searched, searched_cell
from . import averages
from .findings import (
    ANALYSES,
    auc_methods,
    main_comparison,
    partial_methods,
    pooled,
    wieand_methods,
    window_is_the_range,
)
from .margins import MARGINS

_REFERENCES = {
    "Wieand et al. 1989": "Wieand S, Gail MH, James BR, James KL. A family of nonparametric "
    "statistics for comparing diagnostic markers with paired or unpaired data. Biometrika "
    "1989;76:585-592. doi:10.1093/biomet/76.3.585"
}
_ROWS = {
    "auc": "AUC",
    "partial_auc": "Partial AUC",
    "wieand": "Wieand window",
    "venkatraman": "Whole curve",
}
MAIN_RESULTS = frozenset(_ROWS)
_WEIGHT_HEIGHT = 0.035


def _calls(view: View) -> dict[str, Call]:
    s, curves, model = view.settings, view.curves, model_options(view)
    area, level = compare_auc if view.compares else auc, level_options(view)
    own = level if view.compares else area_options(view)
    calls = {"auc": call(area, *curves, **model, **own)}
    if view.compares and view.model.transforms:  # A model that takes the scores as measurements.
        how = {"transform": s.transform, "confidence": s.confidence}
        calls["parametric"] = call(
            wieand_parametric_test, *curves, **how, **inference_options(view, draws=False)
        )
    calls["partial_auc"] = call(area, *curves, **partial_range(view), **model, **own)
    if view.compares and view.printed and "partial_auc" in (primary_of(view), *secondary_of(view)):
        options = partial_range(view) | model | area_options(view)
        for side, curve in zip("ab", shown_curves(view), strict=True):
            calls[f"partial_auc_{side}"] = call(auc, curve, **options)
    if view.compares:
        calls["wieand"] = or_refusal(lambda: call(wieand_test, *curves, **_weight(s), **level))
    if view.compares and not view.model.smooth and is_plain(view) and are_unlike(*curves):
        calls["smooth_auc"] = call(compare_auc, *curves, model=FOR_SCALES, **level)
        calls["smooth_partial_auc"] = call(
            compare_auc, *curves, **partial_range(view), model=FOR_SCALES, **level
        )
    return calls


def _weight(s: SharedSettings) -> dict[str, Any]:
    """Wieand's options for one of the explorer's shapes of weight, laid over the window."""
    window, shape = s.specificity_window, s.wieand_weight
    if shape == "point" and window[0] == window[1]:
        return {"specificity": window[0]}
    low, high = check_range(window, "The specificity window")
    if shape == "triangular":
        return {"weight": call(scipy.stats.triang, 0.5, low, round(high - low, 15))}
    return {"specificity": round((low + high) / 2, 12) if shape == "point" else (low, high)}


def _one_area(view: View, area: AreaResult) -> list[Block]:
    decimals = places(view, area)

    def cells(own: AreaResult) -> list[Cell]:
        return [
            Cell("Chance", fmt.number(own.chance, decimals)),
            Cell("Standardized", fmt.number(own.standardized, view.decimals)),
            with_interval(view.name(own.markers[0]), own, decimals),
            *([Cell("SE", fmt.number(own.se, decimals))] if view.printed else []),
            p_cell("p, one-sided", own),
        ]

    return by_each_method(view, area, fmt.capitalized(auc_name(area)), cells)


def _may_have_searched(view: View) -> bool:
    """A report says nothing of a search if no range was ever given."""
    return is_plain(view) and bool(view.settings._given or not view.printed)


def _pooled(view: View) -> Iterator[Block]:
    if has_readers_mean(view):
        yield Key("These rows pool the readers' ratings. Readers has their mean, for new readers.")


def _numbers(name: str) -> Blocks:
    def blocks(view: View, result: Any) -> Iterator[Block]:
        if not view.compares:
            yield from _one_area(view, result)
        else:
            local = (
                [searched_cell(view, result)]
                if name != "auc" and "scan" in view.outcomes and _may_have_searched(view)
                else []
            )
            yield from difference(view, result, *local)

    return Blocks(lambda view: view.blocks(name, partial(blocks, view)))


def _said(view: View) -> Iterator[Block]:
    """Each remark once. One that holds for a single row, and not for the data, names the row."""
    shared = Counter(remark for result in view.present(*_ROWS) for remark in remarks(result))
    general = remarks(view["auc"], view["auc_a"], view["auc_b"])
    general += [r for r, count in shared.items() if count > 1 or r.code == SMALL_SAMPLE]
    yield from dict.fromkeys(general)
    for name, title in _ROWS.items():
        for remark in remarks(view[name], but=general):
            yield remark if view.printed else replace(remark, text=f"{title}: {remark.text}")
    if (point := view["wieand"]) and not math.isnan(point.h):
        at = f"Sensitivity at specificity {point.specificity:.6g}"
        yield Remark("slope-step", f"{at}; slope step h = {point.h:.3g}.")
    if view.compares and (view.settings._given or not view.printed):
        yield from advice(view)


def _smooth(name: str) -> Blocks:
    """Where the scales are cut differently, the same comparison of the curves behind them."""

    def blocks(view: View) -> Iterator[Block]:
        if (result := view[name]) and view.printed:
            yield from difference(view, result)
        elif result:
            decimals = places(view, result)
            areas = " and ".join(fmt.number(value, decimals) for value in result.estimates)
            yield Remark(
                "smooth-curves",
                f"Smooth curves behind the scales (binormal, maximum likelihood): {areas}, "
                f"difference {fmt.estimate(result.estimate, result.ci, decimals)}, "
                f"{fmt.p_equals(result.pvalue)}{beside(result, decimals)}.",
            )
        elif name == "smooth_auc":
            for problem in view.failures(name):
                yield Remark("no-smooth-curves", cast(Problem, problem).text.removesuffix(WAY_OUT))

    return Blocks(blocks, "roc-smooth")


def _parametric(view: View) -> Iterator[Block]:
    if (t := view["parametric"]) and view.printed:
        yield from difference(view, t)
    elif t:
        test = fmt.p_equals(t.pvalue) + beside(t, view.decimals)
        test = test if is_small_sample(t) else f"z = {fmt.number(t.statistic, 2)}, {test}"
        yield Remark("parametric", f"Wieand's parametric T = {fmt.number(t.estimate)} ({test}).")


def _local_sentences(view: View) -> Iterator[str]:
    """What the comparisons over a part of the axis add, if anything; and on what condition."""
    names = ["partial_auc"] if window_is_the_range(view) else ["partial_auc", "wieand"]
    for name in names:
        found = view.finding(name)
        if not (found and found.leader) or (name == "partial_auc" and not extent(view[name])):
            continue
        said = which_is_larger(found).removesuffix(".")
        if view.printed and not view.settings._given:
            yield f"{said}."
        elif (searched(view, view[name]) or 1) <= found.alpha:
            yield f"{said}, even allowing for a search."
        else:
            yield f"{said}, provided that you chose where to look before seeing the curves."


def _summary(view: View) -> list[Block]:
    """The conclusions of the rows above."""
    if (whole := view.finding("auc")) is None:
        return []
    said = [wrong_direction(whole.names, whole.values or (whole.estimate,))]
    if not view.compares:
        said.append(against_chance(whole, view["auc"].chance))
    else:
        said.append(which_is_larger(whole))
        for test in view.findings("venkatraman"):
            differ = (
                "The ROC curves differ"
                if test.is_significant
                else "No evidence that the ROC curves differ"
            )
            said.append(f"{differ} as a whole ({p_text(test)}).")
        said += _local_sentences(view)
    what = "a difference" if view.compares else "it better than chance"
    return [*sentence(*filter(None, said)), *(disagreement(whole, what) if view.printed else [])]


def _overlays(view: View) -> Iterator[Overlay]:
    yield from range_overlay(view)
    if result := view["wieand"]:
        high, low = 1 - np.broadcast_to(result.specificity, 2)
        if low == high:
            line = rectangle(low - 0.002, high + 0.002, 0, 2.5 * _WEIGHT_HEIGHT)
        elif result.uniform:
            line = rectangle(low, high, 0, _WEIGHT_HEIGHT)
        else:
            line = [low, (low + high) / 2, high], [0, 2 * _WEIGHT_HEIGHT, 0]
        yield Overlay("weight", [line], Key("Wieand weight", cues=[Cue(WEIGHT, "block")]))


def _methods(view: View) -> Iterator[str]:
    yield from auc_methods(view)
    if view["smooth_auc"]:
        yield "The scales are cut differently, so the smooth curves behind them were compared too."
        yield MODELS[FOR_SCALES].methods(None)
    yield from partial_methods(view)
    yield from wieand_methods(view, "wieand", "parametric")


TOPIC = Topic(
    name="compare",
    css="roc-results",
    heading="Results",
    tab=Tab("Compare", 1, ["margins"]),
    calls=_calls,
    layout=[
        Include("precision", lambda view: view.settings.x_axis == "recall"),
        section(
            "roc-auc",
            _ROWS["auc"],
            "the chance that a subject with the condition outscores one without",
            _numbers("auc"),
            Group("roc-stack", [Blocks(_pooled, "roc-heading")], when=has_readers_mean),
            Blocks(_parametric, "roc-parametric"),
            _smooth("smooth_auc"),
        ),
        section(
            "roc-partial-auc",
            _ROWS["partial_auc"],
            "only at the rates that matter to you",
            range_control("roc-fpr-range"),
            _numbers("partial_auc"),
            _smooth("smooth_partial_auc"),
        ),
        section(
            "roc-wieand",
            _ROWS["wieand"],
            "the mean sensitivity at these specificities",
            Control("specificity_window", "roc-wieand-window"),
            _numbers("wieand"),
            when=lambda view: view.compares,
        ),
        section(
            "roc-venkatraman",
            _ROWS["venkatraman"],
            "is the gap larger than shuffling gives?",
            resampled_test("venkatraman", "Summed gap, E"),
            beside=[Control("n_permutations", "roc-permutations")],
            when=lambda view: view.compares and is_plain(view),
            only="screen",
        ),
        section(
            "roc-in-its-place",
            _ROWS["venkatraman"],
            "by the band for the difference",
            Blocks(in_its_place, "roc-summary"),
            when=lambda view: view.compares and not (is_plain(view) or averages.applies(view)),
            only="screen",
        ),
        Include("averages", averages.applies),
        Include("over_time", lambda view: over_time.applies(view) and not view.compares),
        *MARGINS,
        foot(
            _said,
            options(MODEL, Group("roc-group", ["wieand_weight", "seed"]), "risk_scale"),
            Blocks(_summary, "roc-summary"),
            Include("combining", combining.is_offered),
            Include("adjusting", adjusting.is_offered),
            Include("whole_curve", lambda view: not view.compares),
        ),
    ],
    methods=_methods,
    references=_REFERENCES,
    borrows=["venkatraman", "scan"],
    essential=["auc", "partial_auc", "wieand"],
    findings={
        "main_comparison": main_comparison,
        **{name: partial(pooled, name) for name in ("auc", "partial_auc", "wieand")},
    },
    analyses=ANALYSES,
    overlays=_overlays,
)
