"""A rule-out and a rule-in cutoff together, and the table of the three zones that they form."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...core.methods.cutoffs.rounding import cutoff_as_probability
from ...core.methods.cutoffs.zones import CutoffZones, cutoff_zones, zone_rules
from ...core.study.curve import Curve
from ...core.support import formatting as fmt
from ...core.support.errors import quietly
from ..common.fpr_axis import axis_of
from ..common.rates import count_text, cutoff_text, rate_text
from ..framework.blocks import Block, Cue, Key, Sentence, Table, remarks
from ..framework.calls import Call, call
from ..framework.charts import Overlay
from ..framework.palette import EXTREME
from ..framework.topic import Blocks, Button
from ..framework.view import View
from .chosen import chosen_curve, curve_of_cutoffs, cutoff_at

ZONE_NAMES = ("Rule out", "Grey zone", "Rule in")
RULE_IN, RULE_OUT = 0, 1  # The handles, in the order in which they lie along the ROC curve.

_STARTING_RATES = (0.9, 0.95, 0.99, 1.0)  # The first that leaves a grey zone is used.

REFERENCES = {
    "Koopman 1984": "Koopman PAR. Confidence intervals for the ratio of two binomial proportions. "
    "Biometrics 1984;40:513-517.",
    "Simel et al. 1991": "Simel DL, Samsa GP, Matchar DB. Likelihood ratios with confidence: "
    "sample size estimation for diagnostic test studies. Journal of Clinical Epidemiology "
    "1991;44:763-770. doi:10.1016/0895-4356(91)90128-V",
    "Zou et al. 2009": "Zou GY, Huang W, Zhang X. A note on confidence interval estimation for a "
    "linear function of binomial proportions. Computational Statistics & Data Analysis "
    "2009;53:1080-1085.",
}


def are_on(view: View) -> bool:
    return view.settings.zones is not None


def calls(view: View) -> dict[str, Call]:
    s = view.settings
    if s.zones is None:
        return {}
    options = {"cutoffs": s.zones, "prevalence": s.prevalence, "confidence": s.confidence}
    return {"zones": call(cutoff_zones, chosen_curve(view), **options)}


def _low_and_high(curve: Curve, rule_out: Any, rule_in: Any) -> tuple[Any, Any]:
    return (rule_out, rule_in) if curve.direction == "higher" else (rule_in, rule_out)


def _starting_cutoffs(curve: Curve) -> tuple[Any, Any]:
    """Return cutoffs for a sensitivity and a specificity of 90%, or more if one cutoff has both.

    They are different cutoffs, and each of the outer zones holds somebody.
    """
    for rate in _STARTING_RATES:
        with quietly():
            rule_out, rule_in = cutoff_zones(curve, sensitivity=rate, specificity=rate)._points
        if rule_in < rule_out:
            break
    last_inside = len(curve.fpr) - 2
    rule_out = min(max(rule_out, 2), last_inside)
    rule_in = min(max(rule_in, 1), rule_out - 1)
    return _low_and_high(curve, cutoff_at(curve, rule_out), cutoff_at(curve, rule_in))


def _switch(view: View) -> None:
    view.settings.zones = None if are_on(view) else _starting_cutoffs(curve_of_cutoffs(view))


def move(view: View, handle: int, point: int) -> None:
    """Move one of the two cutoffs to a point of the curve. It stops at the other cutoff."""
    if (result := view["zones"]) is None:
        return
    curve = curve_of_cutoffs(view)
    rule_out, rule_in = _low_and_high(curve, *view.settings.zones)  # The swap undoes itself.
    at_rule_out, at_rule_in = result._points
    if handle == RULE_OUT:
        rule_out = cutoff_at(curve, point) if point > at_rule_in else rule_in
    else:
        rule_in = cutoff_at(curve, point) if point < at_rule_out else rule_out
    view.settings.zones = _low_and_high(curve, rule_out, rule_in)


def handles(view: View) -> Iterator[Overlay]:
    """Yield the two cutoffs' points on the ROC figure."""
    if (result := view["zones"]) is None:
        return
    curve, (rule_out, rule_in) = curve_of_cutoffs(view), result._points
    is_in_view = curve.fpr[rule_out] <= axis_of(view).high
    points = [rule_in, rule_out] if is_in_view else [rule_in]
    key = Key("the rule-in and rule-out cutoffs: drag them", cues=[Cue(EXTREME, "dot")])
    yield Overlay("handle", [(curve.fpr[points].tolist(), curve.tpr[points].tolist())], key)


def rules_of(curve: Curve, result: CutoffZones) -> list[str]:
    """Return each zone's scores, rounded. Those of a combination are also probabilities."""
    rules = zone_rules(curve, *result.cutoffs, write=partial(cutoff_text, curve))
    as_probability = partial(cutoff_as_probability, curve)
    if None in map(as_probability, result.cutoffs):
        return list(rules)
    others = zone_rules(curve, *result.cutoffs, write=lambda cutoff: str(as_probability(cutoff)))
    return [
        rule if rule == other else f"{rule} (probability {other})"
        for rule, other in zip(rules, others, strict=True)
    ]


def zones_table(view: View, result: CutoffZones) -> Table:
    """Return a table with a column for each zone, which fits beside the figure."""
    zones = result.to_frame().to_dict("records")

    def estimates(name: str) -> list[str]:
        return [rate_text(zone, name, view.decimals) for zone in zones]

    curve = curve_of_cutoffs(view)
    is_clustered = result.samples[0].n_subjects < result.n_positive + result.n_negative
    rows = [
        [view.name(curve.label), *rules_of(curve, result)],
        ["With the condition", *(count_text(zone["n_positive"]) for zone in zones)],
        ["Without it", *(count_text(zone["n_negative"]) for zone in zones)],
        ["Share of results" if is_clustered else "Share of patients", *estimates("share")],
        ["Likelihood ratio", *estimates("likelihood_ratio")],
        ["Probability of the condition", *estimates("probability")],
    ]
    return Table([f"Estimate ({fmt.percent(result.confidence)} CI)", *ZONE_NAMES], rows)


def _on_screen(view: View, result: CutoffZones) -> Iterator[Block]:
    yield zones_table(view, result)
    whose = "the sample's" if view.settings.prevalence is None else "a"
    yield Key(
        f"At {whose} prevalence of {result.prevalence:.3g}. If you chose the cutoffs on these "
        "data, expect less of them in new patients."
    )


def printed(view: View) -> Iterator[Block]:
    """Yield the zones as a report has them."""
    for result in view.present("zones"):
        curve = curve_of_cutoffs(view)
        rule_out, _, rule_in = rules_of(curve, result)
        yield Sentence(
            f"The zones of {view.name(curve.label)} are: rule out, {rule_out}; rule in, {rule_in}; "
            "and the grey zone between them."
        )
        yield zones_table(view, result)
    yield from (*view.failures("zones"), *remarks(view["zones"]))


def methods(view: View) -> Iterator[str]:
    for result in view.present("zones"):
        ratios = result.to_frame()["likelihood_ratio"]
        lacks_a_class = ratios.isin([0, np.inf]).any()
        koopman = ", or a score interval where the zone lacked a class (Koopman 1984)"
        yield (
            "Two cutoffs divided the scores into rule-out, grey and rule-in zones. Each zone's "
            "likelihood ratio has an interval by the log method (Simel et al. 1991)"
            f"{koopman if lacks_a_class else ''}."
        )
        if view.settings.prevalence is None:
            yield "The zones' shares of subjects and their probabilities have Wilson intervals."
        else:
            yield (
                f"At a prevalence of {result.prevalence:g}, the zones' probabilities follow from "
                "their likelihood ratios, and their shares have limits that are recovered from "
                "each class's Wilson limits (Zou et al. 2009)."
            )


SWITCH = Button(
    lambda view: "Back to one cutoff" if are_on(view) else "Use rule-out and rule-in cutoffs",
    _switch,
    # Three zones need three different scores.
    when=lambda view: are_on(view) or len(curve_of_cutoffs(view).fpr) > 3,
)
NUMBERS = Blocks(lambda view: view.blocks("zones", partial(_on_screen, view)), "roc-zones")
