"""What the tests of a margin conclude, on the screen and in a manuscript."""

import math
from collections.abc import Iterator

from ...core.inference.results import measure_of
from ...core.support import formatting as fmt
from ..common.curve_values import OBUCHOWSKI_ROCKETTE, has_readers_mean
from ..common.findings import auc_name, finding_of
from ..common.journal_style import limit_decimals, signed
from ..common.verdicts import p_text
from ..framework.finding import Conclusion, Finding, Margin
from ..framework.topic import Reportable
from ..framework.view import View

_JUSTIFY = "Say why this margin does not matter clinically, and whether it was set beforehand."


def is_for_new_readers(view: View) -> bool:
    """Whether the margins are tested with the error of the test for new readers."""
    of_a_rate = view.settings.reader_measure != "area"
    return has_readers_mean(view) and (of_a_rate or not view.model.transforms)


def wants_equivalence(view: View) -> bool:
    """Equivalence is claimed only if it was asked for: by name, or by an upper bound of its own."""
    s = view.settings
    if s.primary == "equivalence" or s.secondary is not None:
        return "equivalence" in (s.primary, *(s.secondary or ()))
    return bool(s.bounds[0] != -s.bounds[1] or s.tab == "margins")


def claim(name: str, view: View) -> Finding | None:
    """The Finding of "noninferiority" or "equivalence"."""
    if (test := view[name]) is None:
        return None
    known = {"alpha": test.alpha, "margin": Margin(*test.bounds)}
    if not is_for_new_readers(view):
        return finding_of(view, test, auc_name(test), **known)
    measure = auc_name(test) if view.settings.reader_measure == "area" else measure_of(test)
    known |= {"whom": "new readers", "method": OBUCHOWSKI_ROCKETTE}
    return finding_of(view, test, f"readers' mean {measure}", **known)


def verdict(found: Finding, established: bool | None = None) -> str:
    """The claim with its measure, margin, level and deciding limit; or as if `established`."""
    margin, (a, b) = found.margin, found.names
    assert margin is not None
    kind = "Non-inferiority" if margin.is_one_sided else "Equivalence"
    if found.conclusion in (Conclusion.UNTESTABLE, Conclusion.INVALID):
        return f"{kind} cannot be tested; see the caution."
    established = found.is_significant if established is None else established
    shown = "is established" if established else "is not established"
    whom, decimals = f", for {found.whom}" if found.whom else "", limit_decimals(found)
    level = f"one-sided α = {found.alpha:g}, {p_text(found)}"
    if margin.is_one_sided:
        return (
            f"Non-inferiority of {a} to {b} in {found.measure} {shown}{whom}: the lower "
            f"{fmt.percent(1 - found.alpha)} limit of the difference, "
            f"{fmt.number(found.ci.low, decimals)}, is {'above' if established else 'not above'} "
            f"{signed(margin.low)} ({level})."
        )
    return (
        f"Equivalence in {found.measure} {shown}{whom}: the {fmt.percent(1 - 2 * found.alpha)} CI, "
        f"{fmt.interval(found.ci, decimals)}, {'lies' if established else 'does not lie'} within "
        f"{signed(margin.low)} to {signed(margin.high)} ({level})."
    )


def level_advice(view: View) -> Iterator[str]:
    """If a claim stands beside a two-sided interval that crosses the margin: why it can."""
    for found in view.findings("noninferiority"):
        main = view.finding("main_comparison")
        assert found.margin is not None
        if not (found.is_significant and main and main.measure == found.measure):
            continue
        if main.ci.low <= found.margin.low:
            yield (
                f"The two-sided {fmt.percent(main.confidence)} CI reaches below the margin. It "
                f"stands for a one-sided α of {(1 - main.confidence) / 2:.6g}, which many journals "
                f"expect, and by which non-inferiority would not be established."
            )


def methods(name: str, view: View) -> Iterator[str]:
    for found in view.findings(name):
        margin, (a, b) = found.margin, found.names
        assert margin is not None
        if math.isinf(margin.high):
            yield (
                f"Non-inferiority of {a} to {b} was tested with a margin of {-margin.low:g} in "
                f"{found.measure}, at a one-sided α of {found.alpha:g}. It was concluded if the "
                f"one-sided {fmt.percent(1 - found.alpha)} lower confidence limit of the "
                f"difference was above {signed(margin.low)}."
            )
        else:
            yield (
                f"Equivalence in {found.measure} within {signed(margin.low)} to "
                f"{signed(margin.high)} was tested by two one-sided tests, each at an α of "
                f"{found.alpha:g}."
            )
        if found.whom:
            yield "That test took the Obuchowski-Rockette standard error and degrees of freedom."


ANALYSES = [
    Reportable(
        name="noninferiority",
        title=lambda view: f"non-inferiority with a margin of {-view.settings.bounds[0]:g}",
        results=["noninferiority"],
        methods=lambda view: methods("noninferiority", view),
        findings=["noninferiority"],
        advice=lambda view: [*level_advice(view), _JUSTIFY],
        set_by=["_claims"],
        always=lambda _: True,
    ),
    Reportable(
        name="equivalence",
        title=lambda view: "equivalence within {} to {}".format(*map(signed, view.settings.bounds)),
        results=["equivalence"],
        methods=lambda view: methods("equivalence", view),
        findings=["equivalence"],
        always=wants_equivalence,
    ),
]
