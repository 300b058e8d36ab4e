"""A Finding in a journal's words, for the manuscript."""

from collections.abc import Iterable, Iterator

from ...core.inference.infer import because
from ...core.support import formatting as fmt
from ..framework.finding import Conclusion, Finding
from .verdicts import dagger


def listed(items: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def p_cell(pvalue: float) -> str:
    """For a table: "0.012" or "<0.001"."""
    return fmt.bounded_pvalue(pvalue).replace("< ", "<")


def p_is(pvalue: float) -> str:
    """For a sentence: "P = 0.012" or "P < 0.001"."""
    return fmt.capitalized(fmt.p_equals(pvalue))


def estimate_cell(found: Finding) -> str:
    return fmt.estimate(found.estimate, found.ci, found.decimals) + dagger(found)


def with_ci(found: Finding, *more: str) -> str:
    """Such as "0.731 (95% CI, 0.615 to 0.818)". `more` follows the interval in the brackets."""
    said = [_ci(found)] * found.has_interval + list(more)
    value = fmt.number(found.estimate, found.decimals)
    return f"{value} ({'; '.join(said)}){dagger(found)}" if said else value


def _ci(found: Finding) -> str:
    return f"{fmt.percent(found.confidence)} CI, {fmt.interval(found.ci, found.decimals)}"


def each_value(found: Finding) -> str:
    """Such as "0.731 for s100b and 0.612 for ndka"."""
    each = zip(found.values, found.names, strict=True)
    return " and ".join(f"{fmt.number(value, found.decimals)} for {name}" for value, name in each)


def difference_sentences(found: Finding, opening: str) -> Iterator[str]:
    """The difference with its test. `opening` is the start of the sentence, up to the number."""
    if found.conclusion is Conclusion.INVALID:
        yield (
            f"{opening} {fmt.number(found.estimate, found.decimals)}. It was not tested, because "
            "one score is a combination that contains the other."
        )
        return
    test = [p_is(found.pvalue)] * found.has_pvalue
    yield f"{opening} {with_ci(found, *test)}."
    yield from published_sentences(found)


def published_sentences(found: Finding, with_p: bool = True) -> Iterator[str]:
    """After a result of the small-sample method: the published method's, and any disagreement."""
    if not (other := found.published):
        return
    said = [f"the {_ci(other).replace(', ', ' was ')}"] * other.has_interval
    if other.margin is not None:
        said = [deciding_limits(other)] * other.has_interval
    if with_p and other.has_pvalue:
        said = [f"{said[0]} ({p_is(other.pvalue)})" if said else p_is(other.pvalue)]
    if not said:
        return
    yield f"By {other.method if with_p else other.interval_method}, {said[0]}."
    if with_p and found.methods_disagree:
        why = f", because {because(found.reasons)}" if found.reasons else ""
        yield f"The two methods thus disagree, and the small-sample result is preferred{why}."


def deciding_limits(found: Finding) -> str:
    """The confidence limit, or limits, that a margin is judged by; as a clause."""
    assert found.margin is not None
    if found.margin.is_one_sided:
        level, limit = fmt.percent(1 - found.alpha), fmt.number(found.ci.low, limit_decimals(found))
        return f"the one-sided {level} lower confidence limit was {limit}"
    limits = fmt.interval(found.ci, limit_decimals(found))
    return f"the {fmt.percent(1 - 2 * found.alpha)} CI was {limits}"


def limit_decimals(found: Finding) -> int:
    """Enough decimals that a limit does not print as the margin that it is compared with."""
    assert found.margin is not None
    pairs = ((found.ci.low, found.margin.low), (found.ci.high, found.margin.high))
    for decimals in range(found.decimals, found.decimals + 3):
        if all(round(limit, decimals) != bound or abs(bound) > 1e9 for limit, bound in pairs):
            break
    return decimals


def signed(value: float) -> str:
    """A number that the user gave, with a true minus sign."""
    return f"{value:g}".replace("-", "−", value < 0)
