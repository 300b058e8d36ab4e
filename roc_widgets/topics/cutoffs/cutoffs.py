"""Which cutoff, and what does it cost? This file puts the question's parts together."""

from collections.abc import Iterator
from dataclasses import replace

from ...core.study.strata import at_cutoffs, takes_cutoffs
from ..common.curve_values import shows_shared_subjects
from ..common.details import foot
from ..common.rates import rates_table
from ..framework.blocks import Block, Sentence, Table, remarks
from ..framework.calls import Call
from ..framework.charts import Overlay
from ..framework.topic import Blocks, Group, Include, Part, Tab, Topic
from ..framework.view import SHOWN, View
from . import all_cutoffs, best, one_cutoff, scores_chart, zones
from .all_cutoffs import cutoffs_frame as cutoffs_frame
from .chosen import (
    chosen_curve,
    curve_of_cutoffs,
    move_cutoff,
    nearest_point,
    shown_sides,
    shows_one_cutoff,
)
from .two_tests import are_yes_or_no

_PRINTED_COLUMNS = ("sensitivity", "specificity", "ppv", "npv", "cost_index")
_MOST_PRINTED = 20


def _calls(view: View) -> dict[str, Call]:
    calls = _calls_at_one_cutoff(view)
    if shows_shared_subjects(view):
        on_own_subjects = replace(view, selection=replace(view.selection, shared=()))
        twins = {SHOWN + name: twin for name, twin in calls.items()}
        calls = _calls_at_one_cutoff(on_own_subjects) | twins
    return calls | zones.calls(view)


def _calls_at_one_cutoff(view: View) -> dict[str, Call]:
    chosen, calls = view.settings.cutoff, {}
    if view.printed:  # A single cutoff means something only if the user chose it.
        for side, curve in shown_sides(view):
            calls[f"best_cutoffs_{side}"] = best.best_call(view, curve)
        for side, curve in shown_sides(view):
            calls[f"cutoff_stability_{side}"] = best.stability_call(view, curve)
        calls |= {} if chosen is None else one_cutoff.calls_at(view, chosen)
    elif TOPIC.name in view.live:
        curve, key = chosen_curve(view), "best of shared" if view.selection.shared else "best"
        calls["best_cutoffs"], first_best = view.once(
            key, best.with_first_cutoff, best.best_call(view, curve)
        )
        cutoff = first_best if chosen is None else chosen
        calls |= one_cutoff.calls_at(view, cutoff)
        calls["cutoff_page"] = all_cutoffs.page_call(view, cutoff)
        calls["cutoff_stability"] = best.stability_call(view, curve)
    elif chosen is not None:  # Even planning the rest takes work, so it waits for the question.
        calls["cutoff"] = one_cutoff.rates_call(view, chosen)
    return calls


def _printed(view: View) -> Iterator[Block]:
    """Where the screen has one curve's best cutoff and a choice, a report has both curves'."""
    yield from (Sentence(f"{found.method}.") for found in view.present("best_cutoffs_a"))
    of_best = [(curve, "best", f"best_cutoffs_{side}") for side, curve in shown_sides(view)]
    for curve, kind, name in [*of_best, (chosen_curve(view), "chosen", "cutoff")]:
        if (result := view[name]) is not None:
            frame = result if kind == "chosen" else result.to_frame().head(_MOST_PRINTED)
            table = rates_table(at_cutoffs(curve), frame, _PRINTED_COLUMNS, view.decimals)
            yield Table([f"{view.name(curve.label)}, {kind}", *table.header[1:]], table.rows)
        yield from (*view.failures(name), *remarks(result))
    for side, _ in view.sides:
        yield from best.stability(view, f"cutoff_stability_{side}")
    yield from zones.printed(view)


def _said(view: View) -> list[Block]:
    return [*one_cutoff.said(view), *remarks(view["zones"])]


def _overlays(view: View) -> Iterator[Overlay]:
    yield from zones.handles(view) if zones.are_on(view) else one_cutoff.handle(view)
    yield from one_cutoff.other_intervals(view)


def _handle_dragged(view: View, fpr: float, tpr: float, handle: int | None = None) -> None:
    """Follow a drag on the ROC figure. The figure of precision names no `handle`: it has one."""
    point = nearest_point(curve_of_cutoffs(view), fpr, tpr)
    if zones.are_on(view) and handle is not None:
        zones.move(view, handle, point)
    else:
        move_cutoff(view, point)


def _methods(view: View) -> Iterator[str]:
    if found := view["best_cutoffs_a"]:
        yield f"{found.method} were chosen on the same data; their rates have Wilson intervals."
        for stability in view.present("cutoff_stability_a"):
            yield (
                f"Each was chosen again in {stability.n_resamples:,} bootstrap samples, for its "
                "percentile interval and for its rates in the subjects that each sample left out."
            )
        if (prevalence := view.settings.prevalence) is not None:
            yield f"Predictive values are for a prevalence of {prevalence:g}, with logit intervals."
    yield from zones.methods(view)


_CHOSEN: list[Part] = [
    Group(
        "roc-row",
        [
            "cutoff_curve",
            Group("roc-row", ["zones"], when=zones.are_on),
            Group("roc-row roc-one-cutoff", one_cutoff.CONTROLS, when=shows_one_cutoff),
        ],
    ),
    scores_chart.CHART,
    Group(
        "roc-row roc-rule-row",
        [Group("roc-stack", [one_cutoff.RULE], when=shows_one_cutoff), zones.SWITCH],
    ),
    Group("roc-stack", [zones.NUMBERS], when=zones.are_on),
    Group("roc-stack", one_cutoff.NUMBERS, when=shows_one_cutoff),
]
_ON_SCREEN: list[Part] = [
    Include("two_tests", are_yes_or_no),
    Group("roc-section roc-cutoff", _CHOSEN),
    best.SECTION,
    Include("two_tests", lambda view: view.compares and not are_yes_or_no(view)),
    foot(_said, one_cutoff.OTHER_INTERVALS, all_cutoffs.SECTION),
]

TOPIC = Topic(
    name="cutoffs",
    css="roc-cutoffs",
    heading="Cutoffs",
    tab=Tab("Cutoffs", 3, opens_first=are_yes_or_no),
    calls=_calls,
    layout=[
        Group("roc-stack", _ON_SCREEN, only="screen"),
        Group("roc-stack", [Blocks(_printed), scores_chart.CHART], only="report"),
    ],
    methods=_methods,
    references=zones.REFERENCES,
    applies=lambda view: takes_cutoffs(view.curves[0]),
    essential=["best_cutoffs_a", "cutoff", "zones"],
    overlays=_overlays,
    handle_dragged=_handle_dragged,
)
