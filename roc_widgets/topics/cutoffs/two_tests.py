"""Which test is better at the cutoffs that we use?"""

import math
from collections.abc import Iterator

from ...core.methods.cutoffs.lists import is_yes_or_no
from ...core.methods.cutoffs.paired import RATES, CutoffComparison, compare_at_cutoffs
from ...core.study.curve import Curve, design_of
from ...core.study.strata import is_adjusted
from ...core.support import formatting as fmt
from ..common.rates import RATE_NAMES, count_text
from ..framework.blocks import Block, Table, remarks
from ..framework.calls import Call, call
from ..framework.topic import Blocks, Group, Topic, section
from ..framework.view import View

_REFERENCES = {
    "Newcombe 1998": "Newcombe RG. Interval estimation for the difference between independent "
    "proportions: comparison of eleven methods. Statistics in Medicine 1998;17:873-890.",
    "Tango 1998": "Tango T. Equivalence test and confidence interval for the difference in "
    "proportions for the paired-sample design. Statistics in Medicine 1998;17:891-908.",
}


def needs_cutoff(curve: Curve) -> bool:
    return not is_yes_or_no(curve)


def are_yes_or_no(view: View) -> bool:
    return view.compares and all(map(is_yes_or_no, view.curves))


def _applies(view: View) -> bool:
    """No claim is made about cutoffs that nobody chose."""
    each = zip(view.curves, view.settings.compared_cutoffs, strict=False)
    chosen = all(cutoff is not None or is_yes_or_no(curve) for curve, cutoff in each)
    return view.compares and chosen and not is_adjusted(view.curves[0])


def _calls(view: View) -> dict[str, Call]:
    s = view.settings
    cutoffs = None if s.compared_cutoffs == (None, None) else s.compared_cutoffs
    options = {"cutoffs": cutoffs, "prevalence": s.prevalence, "confidence": s.confidence}
    return {"at_cutoffs": call(compare_at_cutoffs, *view.curves, **options)}


def finding(result: CutoffComparison, name: str) -> str:
    """A large p-value never becomes "the same"."""
    rate, more = getattr(result, name), {"sensitivity": "sensitive", "specificity": "specific"}
    if math.isnan(rate.pvalue):
        return f"The {name} cannot be compared."
    ahead = result.markers[rate.estimate < 0] if rate.pvalue < 1 - result.confidence else None
    return f"{ahead or 'No evidence that either'} is more {more[name]}."


def _rates(view: View, result: CutoffComparison) -> list[Block]:
    rows = []
    for name in RATES:
        rate = getattr(result, name)
        each = [fmt.number(value, view.decimals) for value in rate.estimates]
        gap = fmt.estimate(rate.estimate, rate.ci, view.decimals)
        rows.append([RATE_NAMES[name], *each, gap, fmt.pvalue(rate.pvalue)])
    tests = [f"{name} {rule}" for name, rule in zip(result.markers, result.rules, strict=True)]
    header = ["", *tests, f"Difference ({fmt.percent(result.confidence)} interval)", "p"]
    said = remarks(result, but=remarks(view["auc_a"], view["auc_b"]))
    return [Table(header, rows), *(r for r in said if view.printed or r.severity == "warning")]


def _table(name: str) -> Blocks:
    def blocks(view: View) -> Iterator[Block]:
        if (result := view["at_cutoffs"]) and result.paired:
            a, b = ([f"{marker} {sign}" for sign in "+−"] for marker in result.markers)
            rows = [
                [k, *map(count_text, row)] for k, row in zip(a, getattr(result, name), strict=True)
            ]
            yield Table([name.capitalize(), *b], rows)

    return Blocks(blocks, "roc-tables roc-paired-table")


def _methods(view: View) -> Iterator[str]:
    for result in view.present("at_cutoffs"):
        rules = " and ".join(map(" ".join, zip(result.markers, result.rules, strict=True)))
        exact = result.paired and design_of(view.curves[0]).binomial
        yield f"The tests were compared at {rules}."
        if exact:
            yield (
                "Their sensitivities and specificities have score intervals (Tango 1998) and "
                "McNemar's mid-p."
            )
        yield (
            f"Differences in {'predictive values' if exact else 'rates'} combine each test's own "
            f"limits (Newcombe 1998){', with their correlation' if result.paired else ''}."
        )


TOPIC = Topic(
    name="two_tests",
    css="roc-two-tests",
    heading="Two tests at their cutoffs",
    calls=_calls,
    layout=[
        section(
            "roc-at-cutoffs",
            "Which is better at the cutoffs that you use?",
            "",
            "compared_cutoffs",
            Blocks(lambda view: view.blocks("at_cutoffs", lambda r: _rates(view, r)), "roc-tables"),
            Group("roc-row roc-top", [_table("positives"), _table("negatives")]),
        )
    ],
    methods=_methods,
    references=_REFERENCES,
    applies=_applies,
    essential=["at_cutoffs"],
)
