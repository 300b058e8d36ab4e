"""The chosen analyses' findings, as rows of the table of comparisons and as sentences."""

from collections.abc import Iterator

from ...core.support import formatting as fmt
from ..common.choice import chosen_analyses
from ..common.journal_style import (
    deciding_limits,
    difference_sentences,
    each_value,
    estimate_cell,
    limit_decimals,
    p_cell,
    p_is,
    published_sentences,
    signed,
    with_ci,
)
from ..common.verdicts import dagger
from ..framework.blocks import Table
from ..framework.finding import Conclusion, Finding
from ..framework.view import View


def _heading(found: Finding) -> str:
    if margin := found.margin:
        level = f"one-sided α = {found.alpha:g}"
        if margin.is_one_sided:
            return f"Non-inferiority in {found.measure} (margin {-margin.low:g}; {level})"
        bounds = f"{signed(margin.low)} to {signed(margin.high)}"
        return f"Equivalence in {found.measure} ({bounds}; {level})"
    return fmt.capitalized(found.measure.removeprefix("the ")) + (
        f" at {found.setting}" if found.setting else ""
    )


def _difference(found: Finding) -> str:
    """A margin's row has the limits that decide it, which are at another level than the rest."""
    if found.margin is None or not found.has_interval:
        invalid = found.conclusion is Conclusion.INVALID
        value = fmt.number(found.estimate, found.decimals) if invalid else estimate_cell(found)
        return value if found.values else ""
    value, decimals = fmt.number(found.estimate, found.decimals), limit_decimals(found)
    if found.margin.is_one_sided:
        limits = f"lower {fmt.percent(1 - found.alpha)} limit, {fmt.number(found.ci.low, decimals)}"
    else:
        limits = f"{fmt.percent(1 - 2 * found.alpha)} CI, {fmt.interval(found.ci, decimals)}"
    return f"{value} ({limits}){dagger(found)}"


def _row(heading: str, found: Finding, values: bool = True) -> list[str]:
    each = [fmt.number(value, found.decimals) for value in found.values if values] or ["", ""]
    if found.conclusion is Conclusion.INVALID:
        return [heading, *each, _difference(found), fmt.MISSING, "Not tested"]
    article, _, rest = found.method.partition(" ")
    method = {"a": rest, "the": fmt.capitalized(rest)}.get(article, found.method)
    return [heading, *each, _difference(found), p_cell(found.pvalue), method]


def table(view: View) -> Table | None:
    """A row for each finding of the primary and the secondary analyses; None for one curve."""
    if not view.compares:
        return None
    rows = []
    analyses = chosen_analyses(view)
    for analysis in analyses:
        role = " (primary)" if analysis is analyses[0] and analyses[1:] else ""
        for found in view.findings(*analysis.findings):
            if len(found.names) != 2:
                continue  # One curve's value, or a test of several, has its sentence.
            rows.append(_row(_heading(found) + role, found))
            if found.published and found.conclusion is not Conclusion.INVALID:
                rows.append(_row("\N{EM SPACE}by the published method", found.published, False))
    names = [view.name(curve.label) for curve in view.curves]
    difference = f"Difference ({fmt.percent(view.settings.confidence)} CI)"
    return Table(["Measure", *names, difference, "P value", "Test"], rows) if rows else None


def sentences(found: Finding, values_are_known: bool = False) -> Iterator[str]:
    """A finding in words. The curves' own values are left out if they have just been given."""
    if found.margin is not None:
        yield from _margin_sentences(found)
    elif len(found.names) == 1:
        yield f"The {found.measure} of {found.names[0]} was {with_ci(found)}."
        yield from published_sentences(found, with_p=False)
    elif not found.values:
        yield from _test_sentences(found)
    elif values_are_known:
        a, b = found.names
        yield from difference_sentences(
            found, f"The difference in {found.measure}, {a} minus {b}, was"
        )
    else:
        opening = f"At {found.setting}, the" if found.setting else "The"
        yield from difference_sentences(
            found, f"{opening} {found.measure} was {each_value(found)}, a difference of"
        )


def _test_sentences(found: Finding) -> Iterator[str]:
    """For a test that has no estimate, such as that of the whole curves."""
    if found.conclusion in (Conclusion.UNTESTABLE, Conclusion.INVALID):
        yield f"Equality of {found.measure} could not be tested."
        return
    differed = "differed" if found.is_significant else "did not differ significantly"
    test = f"({p_is(found.pvalue)} by {found.method}){dagger(found)}"
    yield f"{fmt.capitalized(found.measure)} {differed} {test}."
    yield from published_sentences(found)


def _margin_sentences(found: Finding) -> Iterator[str]:
    margin, (a, b) = found.margin, found.names
    assert margin is not None
    claim = f"Equivalence of {a} and {b} in {found.measure}"
    against = f"against the bounds of {signed(margin.low)} to {signed(margin.high)}"
    if margin.is_one_sided:
        claim = f"Non-inferiority of {a} to {b} in {found.measure}"
        against = (
            f"{'above' if found.is_significant else 'not above'} the margin of {signed(margin.low)}"
        )
    if found.conclusion in (Conclusion.UNTESTABLE, Conclusion.INVALID):
        yield f"{claim} could not be tested."
        return
    shown = "was shown" if found.is_significant else "was not shown"
    yield (
        f"{claim} {shown} at a one-sided α of {found.alpha:g}: for the difference of "
        f"{fmt.number(found.estimate, found.decimals)}, {deciding_limits(found)}, {against} "
        f"({'one-sided ' * margin.is_one_sided}{p_is(found.pvalue)}){dagger(found)}."
    )
    yield from published_sentences(found)
