"""The best cutoff by the user's criterion, and how far it can be trusted."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from ...core.methods.cutoffs.stability import cutoff_stability
from ...core.methods.cutoffs.table import BestCutoffs, best_cutoffs
from ...core.study.curve import Curve
from ...core.support import formatting as fmt
from ..common.rates import cutoff_text, rates_table, with_minus_sign
from ..framework.blocks import Block, Sentence, remarks
from ..framework.calls import Call, background_call, call
from ..framework.topic import Blocks, Group, section
from ..framework.view import View
from .chosen import chosen_row, curve_of_cutoffs, rate_options

_MOST_IN_TABLE, _MOST_LISTED = 6, 50


def best_call(view: View, curve: Curve) -> Call:
    s = view.settings
    is_required = s.cutoff_criterion in ("sensitivity", "specificity")
    goal = {s.cutoff_criterion: s.required_rate} if is_required else {"by": s.cutoff_criterion}
    return call(best_cutoffs, curve, **goal, **rate_options(s))


def stability_call(view: View, curve: Curve) -> Call:
    options = best_call(view, curve).options
    return background_call(cutoff_stability, curve, **options, rng=view.settings.seed)


def with_first_cutoff(best: Call) -> tuple[Call, Any]:
    """Return the call, which now holds its result, and its first cutoff.

    If the criterion cannot be met, that is Youden's cutoff.
    """
    found = best.outcome().value or call(best_cutoffs, *best.arguments).outcome().value
    return best, found.cutoffs[0]


def _table(view: View, best: BestCutoffs) -> Iterator[Block]:
    curve, names = curve_of_cutoffs(view), ["sensitivity", "specificity", "youden", "cost_index"]
    table = rates_table(curve, best.to_frame().head(_MOST_IN_TABLE), names, view.decimals)
    if rest := best.cutoffs[_MOST_IN_TABLE:]:
        listed = [cutoff_text(curve, cutoff) for cutoff in rest[:_MOST_LISTED]]
        table.rows.append([f"and {', '.join(listed)}{', …' if rest[_MOST_LISTED:] else ''}"])
    yield table
    yield from remarks(best, but=remarks(view["cutoff"]))


def stability(view: View, name: str) -> list[Block]:
    """Return the sentence on a `cutoff_stability`. It keeps its room while it is worked out."""

    def words(ends: Sequence[str], level: float, rates: Sequence[float]) -> str:
        new_sensitivity, new_specificity, *seen = (fmt.number(x, view.decimals) for x in rates)
        return (
            f"In another sample the best cutoff could well lie from {' to '.join(ends)} "
            f"({fmt.percent(level)} CI). In new subjects, expect a sensitivity of "
            f"{new_sensitivity} and a specificity of {new_specificity} (out of bag), against "
            f"{' and '.join(seen)} here."
        )

    room = words(["0.0000"] * 2, 0.95, [0] * 4)
    if found := view[name]:
        out_of_bag = found.sensitivity, found.specificity
        apparent = found.apparent_sensitivity, found.apparent_specificity
        whose = f"{view.name(found.markers[0])}: " if view.printed else ""
        text = words(
            [*map(with_minus_sign, found._ends)], found.confidence, [*out_of_bag, *apparent]
        )
        return [Sentence(whose + text, room=room)]
    outcome = view.outcome(name)
    is_running = outcome is not None and outcome.state == "running"
    return [Sentence("Resampling the best cutoff…", room=room)] if is_running else []


def _blocks(view: View) -> list[Block]:
    return view.blocks("best_cutoffs", partial(_table, view)) if chosen_row(view) else []


SECTION = section(
    "roc-best",
    "Best cutoff",
    "",
    Group(
        "roc-row",
        ["costs", "cost_ratio"],
        when=lambda view: view.detailed or view.settings.cutoff_criterion == "cost",
    ),
    Blocks(_blocks, "roc-tables"),
    Blocks(lambda view: stability(view, "cutoff_stability"), "roc-summary roc-stability"),
    beside=["cutoff_criterion", "required_rate", "prevalence"],
)
