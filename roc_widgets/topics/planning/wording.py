"""What the planner says: the answer, the check, and the sentences for a protocol."""

import math
from collections.abc import Sequence
from typing import Any

from ... import __version__
from ...core.study.curve import Curve, design_of
from ...core.support import formatting as fmt
from ...simulation.pilot import Pilot
from ...simulation.rate_planning import SIMULATED_STUDIES
from .assumptions import Assumptions
from .calls import COMPARED_RUNS

MOST_SUBJECTS = 1_000_000  # A larger plan is called impossible.


def _total(plan: Any) -> int:
    return int(plan._curve.planned)


def _unit(plan: Any) -> str:
    return str(plan._curve.unit).lower()


def _to_recruit(s: Assumptions, plan: Any) -> int:
    return math.ceil(round(_total(plan) / (1 - float(s.losses)), 9))


def _size(s: Assumptions, plan: Any) -> str:
    """Such as "166 subjects (83 with the condition and 83 without)"."""
    total = f"{_total(plan):,} {_unit(plan)}"
    if s.aim == "rates":
        expected = round(_total(plan) * s.prevalence)
        return f"{total} (of whom about {expected:,} will have the condition)"
    classes = f"{plan.n_positive:,} with the condition and {plan.n_negative:,} without"
    if s.aim == "readers":
        return f"{plan.n_readers} readers and {total} ({classes})"
    each = ", in each of two groups" if s._has_two_curves and not s.paired else ""
    return f"{total} ({classes}{each})"


def headline(s: Assumptions, plan: Any) -> str:
    recruit = f" Recruit {_to_recruit(s, plan):,}, to allow for losses." if s.losses else ""
    return f"You need {_size(s, plan)}.{recruit}"


def why_impossible(s: Assumptions, plan: Any, refusal: str) -> str:
    """Return why there is no plan and what to try, or nothing if there is one."""
    if plan is not None and _total(plan) <= MOST_SUBJECTS:
        return ""
    if plan is not None:
        refusal = f"That would take over {MOST_SUBJECTS:,} subjects."
    if s.aim == "compare" and s.spread_a != s.spread_b:
        return (
            f"{refusal} But these curves cross, so another test can find a difference. Plan for a "
            "window of specificity, or compare the power of three tests below."
        )
    if s.aim == "window" and "equal" in refusal:
        refusal = "No study can show that, since the two curves are equally high in that window."
    advice = {
        "compare": "Assume a larger difference, or plan to show that A is not much worse than B.",
        "window": "Assume other curves, or choose another window.",
        "noninferiority": "The AUC of A must be above that of B less the margin.",
        "chance": "Assume an AUC above 0.5.",
    }
    return f"{refusal} {advice.get(s.aim, '')}".strip()


def simulated(s: Assumptions, plan: Any) -> str:
    """Return what the simulation found for a plan that has been checked."""
    if s.aim == "rates":
        return (
            f"In {SIMULATED_STUDIES:,} simulated studies of this size, the median half-width of "
            f"the wider interval was {plan.simulated_half_width:.3f}."
        )
    if s.aim == "readers":
        return (
            f"In {SIMULATED_STUDIES:,} studies simulated from the pilot’s variances, the power was "
            f"{plan.simulated_power:.0%}."
        )
    if not plan.n_runs:
        return "So large a study was not simulated."
    studies = f"In {plan.n_runs:,} simulated studies of this size"
    if s.aim == "width":
        return f"{studies}, the mean width of the interval was {plan.simulated_width:.3f}."
    return f"{studies}, the power was {plan.simulated_power:.0%}."


def adjusted(by_formula: Any, checked: Any) -> str:
    """Return a sentence if the simulation changed the size, and otherwise nothing."""
    if _total(checked) == _total(by_formula):
        return ""
    return f"The size was found by simulation; the formula gave {_total(by_formula):,}."


def _level(s: Assumptions) -> str:
    return fmt.percent(1 - s.alpha)


def _curves(s: Assumptions) -> str:
    if not s._has_two_curves:
        shape = f"an SD ratio of {s.spread_a:g}"
        return f"a binormal ROC curve with an AUC of {s.auc_a:g} and {shape}"
    curves = (
        f"binormal ROC curves with AUCs of {s.auc_a:g} for test A and {s.auc_b:g} for test B (SD "
        f"ratios {s.spread_a:g} and {s.spread_b:g})"
    )
    if not s.paired:
        return f"{curves}, each in its own group of subjects"
    return f"{curves}, a correlation of {s.correlation:g} between their scores in the same subjects"


def _assumed(s: Assumptions, readers: Sequence[Curve]) -> str:
    if s.aim == "readers":
        pilot = f"{len(readers[0].readers)} readers and {design_of(readers[0]).n_subjects:,} cases"
        return (
            f"We assumed a difference of {s.effect:g} in the readers’ mean AUC, and the variances "
            f"of a pilot study with {pilot}. Every reader will read every case with both tests."
        )
    if s.aim == "rates":
        tests = (
            f"a sensitivity of {fmt.percent(s.sensitivity)}, a specificity of "
            f"{fmt.percent(s.specificity)}"
        )
    else:
        tests = _curves(s)
    return f"We assumed {tests}, and a prevalence of {fmt.percent(s.prevalence)}."


def _purpose(s: Assumptions) -> str:
    power = f"with {fmt.percent(s.power)} power"
    test = f"{power} at a two-sided α of {s.alpha:g}"
    return {
        "compare": f"To detect this difference in AUC {test}",
        "window": (
            "To detect the difference in mean sensitivity over specificities of "
            f"{fmt.span(s.specificity_window)} {test}"
        ),
        "noninferiority": (
            f"To show that A is non-inferior to B, with a margin of {s.margin:g} in AUC, {power} "
            f"at a one-sided α of {s.alpha / 2:g}"
        ),
        "chance": f"To show that the AUC is above 0.5 {test}",
        "width": f"For a {_level(s)} confidence interval of the AUC with a width of {s.width:g}",
        "rates": (
            f"To estimate both rates to within ± {100 * s.half_width:g} percentage points with "
            f"Wilson’s {_level(s)} confidence interval"
        ),
        "readers": f"To detect this difference {test}",
    }[s.aim]


def _source(s: Assumptions, plan: Any, is_adjusted: bool) -> str:
    software = f"roc-widgets {__version__}"
    if s.aim == "rates":
        return f"Buderer’s (1996) formula for Wald’s interval gives {plan.n_total:,} ({software})."
    if s.aim == "readers":
        return f"The method is that of Hillis, Obuchowski and Berbaum (2011), in {software}."
    if is_adjusted:
        return f"The size was found by simulation, in {software}."
    return f"The size was calculated from the large-sample variance, in {software}."


def protocol(
    s: Assumptions, by_formula: Any, checked: Any, readers: Sequence[Curve], pilot_name: str
) -> str:
    """Return the paragraph for a protocol. `checked` is None until the simulation has ended."""
    plan = checked or by_formula
    losses = (
        f"To allow for a loss of {fmt.percent(s.losses)}, we will recruit "
        f"{_to_recruit(s, plan):,} {_unit(plan)}."
    )
    sentences = [
        _assumed(s, readers),
        f"The pilot was “{pilot_name}”." if s.aim == "readers" and pilot_name else "",
        f"{_purpose(s)}, the study needs {_size(s, plan)}.",
        _source(s, plan, bool(adjusted(by_formula, plan))),
        simulated(s, checked) if checked else "",
        losses if s.losses else "",
    ]
    return " ".join(filter(None, sentences))


def about_pilot(pilot: Pilot, curves: Sequence[Curve]) -> tuple[str, list[str]]:
    """Return what was taken from a pilot, and any cautions about planning from it."""
    named = zip("AB", curves, pilot.aucs, strict=False)
    found = " and ".join(f"{side} is {c.label} (AUC {area:.3f})" for side, c, area in named)
    note = (
        f"In the pilot, {found}. A pilot’s estimates are uncertain and often optimistic, so plan "
        "for the smallest difference that would matter."
    )
    cautions = []
    if min(pilot.aucs) < 0.5 or max(pilot.aucs) > 0.99:
        cautions.append("The planner takes AUCs from 0.5 to 0.99, and the pilot has one beyond.")
    if not pilot.has_independent_rows and not curves[0].readers:
        cautions.append(
            "The pilot has clusters, weights, folds or censoring. The plan is for independent "
            "subjects whose status is known, and a study like the pilot may need more."
        )
    return note, cautions


def about_tests(s: Assumptions) -> str:
    """Return how to read the table of the three tests."""
    error = 100 * math.sqrt(0.25 / COMPARED_RUNS)
    if s.auc_a != s.auc_b:
        truth = "The curves differ, so each rate is that test’s power."
    elif s.spread_a == s.spread_b:
        truth = "The curves are the same, so each rate is a type I error rate, and not a power."
    else:
        truth = (
            "The curves cross and their AUCs are equal, so the AUC test should reject in only "
            f"about {fmt.percent(s.alpha)} of studies. The other rates are powers."
        )
    return (
        f"{truth} Each is from {COMPARED_RUNS} simulated studies, with a standard error of up to "
        f"{error:.1f} points. The window must be chosen before the study. The permutation test "
        "needs no window, but does not say which test is better."
    )


def doubts(s: Assumptions, has_reader_pilot: bool) -> list[str]:
    """Return cautions about the assumptions themselves."""
    if s.aim == "readers" and not has_reader_pilot:
        return [
            "A reader study is planned from a pilot with several readers. These numbers rest on a "
            "simulated example."
        ]
    if s.aim == "noninferiority" and s.auc_a > s.auc_b:
        return [
            "You are assuming that A is truly better than B, which makes the study small. Most "
            "plans for non-inferiority assume equal AUCs."
        ]
    return []
