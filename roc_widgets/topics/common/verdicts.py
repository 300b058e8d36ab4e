"""A Finding in plain words, for the screen. A large p-value never becomes "the same"."""

from ...core.inference.rules import RULES_BY_CODE, Reason
from ...core.support import formatting as fmt
from ..framework.blocks import DAGGER, Block, Sentence
from ..framework.finding import Conclusion, Finding

# Why the two methods can differ, for a clinician.
_PLAINLY = {
    Reason.FEW_SUBJECTS: "With so few subjects, that method is unreliable",
    Reason.LITTLE_OVERLAP: "Few subjects here were misclassified. A sample of this size can easily "
    "miss the hard cases, and that method makes no allowance for that",
    Reason.NARROW_PART: "So few subjects lie in this part of the curve that the method is "
    "unreliable",
    Reason.TIES: "With so many tied scores, that method is unreliable",
    Reason.DESIGN: "With weights, clusters, strata or fitted scores, that method is too sure of "
    "itself",
    Reason.DISAGREEMENT: "The result is borderline, and by that method the test and interval "
    "disagree",
}


def dagger(found: Finding) -> str:
    """What follows a number of the small-sample method."""
    return f"\N{NO-BREAK SPACE}{DAGGER}" if found.published else ""


def p_text(found: Finding) -> str:
    """Such as "p = 0.012" or "p < 0.001 †"."""
    return fmt.p_equals(found.pvalue) + dagger(found)


def with_interval_text(found: Finding, with_p: bool = True) -> str:
    """Such as "0.003 (95% CI −0.045 to 0.050, p = 0.915)"."""
    value = fmt.number(found.estimate, found.decimals)
    if not found.has_interval:
        return value
    shows_p = with_p and found.has_pvalue and found.conclusion is not Conclusion.INVALID
    p = f", {fmt.p_equals(found.pvalue)}" if shows_p else ""
    level, limits = fmt.percent(found.confidence), fmt.interval(found.ci, found.decimals)
    return f"{value} ({level} CI {limits}{p}{dagger(found)})"


def values_sentence(found: Finding, measure: str = "") -> str:
    """Each curve's value, and their difference. `measure` may spell out the finding's own."""
    each = zip(found.values, found.names, strict=True)
    values = " and ".join(f"{fmt.number(value, found.decimals)} for {name}" for value, name in each)
    if found.conclusion is Conclusion.INVALID:
        return f"The {measure or found.measure} is {values}."
    return (
        f"The {measure or found.measure} is {values}, a difference of {with_interval_text(found)}."
    )


def which_is_better(found: Finding, respect: str) -> str:
    """The verdict on a difference. `respect` follows "better", as " overall" does."""
    if found.conclusion is Conclusion.UNTESTABLE:
        return "The two cannot be compared; see the caution."
    if found.conclusion is Conclusion.INVALID:
        return "No verdict: the test of two AUCs does not hold here; see the caution."
    whom = f", for {found.whom}" if found.whom else ""
    doubt = "; but see the caution" if found.cautions else ""
    return f"{found.leader or 'No evidence that either'} is better{respect}{whom}{doubt}."


def which_is_larger(found: Finding) -> str:
    """The verdict on a difference, naming its measure and its p-value."""
    whom = f"For {found.whom}, " if found.whom else ""
    if found.conclusion in (Conclusion.UNTESTABLE, Conclusion.INVALID):
        said = f"the {found.measure} cannot be compared by this test; see the caution."
    elif found.leader:
        said = f"{found.leader} has the larger {found.measure} ({p_text(found)})."
        return whom + said
    else:
        said = f"there is no evidence of a difference in {found.measure} ({p_text(found)})."
    return fmt.capitalized(whom + said)


def against_chance(found: Finding, chance: float) -> str:
    """The verdict on one curve."""
    name, pvalue = found.names[0], f"one-sided {fmt.p_equals(found.pvalue)}"
    if found.conclusion is Conclusion.UNTESTABLE:
        return f"{name} cannot be tested against chance; see the caution."
    if not found.is_significant:
        return f"No evidence that {name} does better than chance ({pvalue})."
    return f"{name} {'may do' if found.ci.low < chance else 'does'} better than chance ({pvalue})."


def wrong_direction(names: tuple[str, ...], aucs: tuple[float, ...]) -> str:
    """A sentence if some AUC is below 0.5; otherwise nothing."""
    low = [name for name, auc in zip(names, aucs, strict=True) if auc < 0.5 - 1e-12]
    return f"First check the direction of {' and '.join(low)}: its AUC is below 0.5." if low else ""


def disagreement(found: Finding, what: str) -> list[Block]:
    """If the published method would conclude otherwise: that, and why it is not followed.

    `what` is what a significant result finds, such as "a difference".
    """
    if not (found.methods_disagree and (published := found.published)):
        return []
    finds = "would find" if published.is_significant else "would not find"
    said = f"{fmt.capitalized(published.method)} {finds} {what} ({fmt.p_equals(published.pvalue)})."
    for code in found.reasons[:1]:
        why = _PLAINLY[RULES_BY_CODE[code].reason]
        return [Sentence(f"{said} {why}, so the small-sample method ({DAGGER}) is used instead.")]
    return [Sentence(f"{said} The small-sample method ({DAGGER}) is used because you chose it.")]
