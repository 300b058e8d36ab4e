"""Which test is better at the cutoffs that we use?"""

from collections.abc import Iterator
from functools import partial

from ...core.methods.cutoffs.lists import is_yes_or_no
from ...core.methods.cutoffs.paired import RATES, CutoffComparison, compare_at_cutoffs
from ...core.study.curve import Curve, design_of
from ...core.study.strata import takes_cutoffs
from ...core.support import formatting as fmt
from ..common.findings import conclusion_of
from ..common.rates import RATE_NAMES, count_text
from ..framework.blocks import Block, Table, remarks
from ..framework.calls import Call, call
from ..framework.finding import Finding
from ..framework.topic import Blocks, Group, Reportable, Topic, section
from ..framework.view import View

_REFERENCES = {
    "Fagerland et al. 2013": "Fagerland MW, Lydersen S, Laake P. The McNemar test for binary "
    "matched-pairs data: mid-p and asymptotic are better than exact conditional. BMC Medical "
    "Research Methodology 2013;13:91.",
    "Newcombe 1998": "Newcombe RG. Interval estimation for the difference between independent "
    "proportions: comparison of eleven methods. Statistics in Medicine 1998;17:873-890.",
    "Tango 1998": "Tango T. Equivalence test and confidence interval for the difference in "
    "proportions for the paired-sample design. Statistics in Medicine 1998;17:891-908.",
}
_CLASSES = {"positives": "With the condition", "negatives": "Without it"}


def needs_cutoff(curve: Curve) -> bool:
    return not is_yes_or_no(curve)


def are_yes_or_no(view: View) -> bool:
    return view.compares and all(map(is_yes_or_no, view.curves))


def _applies(view: View) -> bool:
    """No claim is made about cutoffs that nobody chose."""
    if not (view.compares and takes_cutoffs(view.curves[0])):
        return False
    each = zip(view.curves, view.settings.compared_cutoffs, strict=False)
    return all(cutoff is not None or is_yes_or_no(curve) for curve, cutoff in each)


def _calls(view: View) -> dict[str, Call]:
    s = view.settings
    cutoffs = None if s.compared_cutoffs == (None, None) else s.compared_cutoffs
    options = {"cutoffs": cutoffs, "prevalence": s.prevalence, "confidence": s.confidence}
    return {"at_cutoffs": call(compare_at_cutoffs, *view.curves, **options)}


def _finding(name: str, view: View) -> Finding | None:
    """The difference in "sensitivity" or "specificity"."""
    if (result := view["at_cutoffs"]) is None:
        return None
    rate, alpha = getattr(result, name), 1 - result.confidence
    return Finding(
        measure=name,
        names=view.names(result),
        method="McNemar's mid-P test" if _is_exact(view) else "Newcombe's method",
        conclusion=conclusion_of(rate.pvalue, alpha),
        estimate=rate.estimate,
        ci=rate.ci,
        confidence=result.confidence,
        pvalue=rate.pvalue,
        alpha=alpha,
        values=tuple(rate.estimates),
        setting=_rules(view),
        n_positive=result.n_positive,
        n_negative=result.n_negative,
        decimals=view.decimals,
        cautions=result.warnings,
    )


def _is_exact(view: View) -> bool:
    return bool(view["at_cutoffs"].paired and design_of(view.curves[0]).binomial)


def _tests(view: View) -> list[str]:
    """Each test with its rule, such as "crp ≥ 5"."""
    result = view["at_cutoffs"]
    return [f"{name} {rule}" for name, rule in zip(view.names(result), result.rules, strict=True)]


def _rules(view: View) -> str:
    """The cutoffs, to follow "at"; nothing for two yes/no tests."""
    return "" if are_yes_or_no(view) else " and ".join(_tests(view))


def _rates(view: View, result: CutoffComparison) -> list[Block]:
    rows = []
    for name in RATES:
        rate = getattr(result, name)
        each = [fmt.number(value, view.decimals) for value in rate.estimates]
        gap = fmt.estimate(rate.estimate, rate.ci, view.decimals)
        rows.append([RATE_NAMES[name], *each, gap, fmt.bounded_pvalue(rate.pvalue)])
    header = ["", *_tests(view), f"Difference ({fmt.percent(result.confidence)} CI)", "p"]
    said = remarks(result, but=remarks(view["auc_a"], view["auc_b"]))
    return [Table(header, rows), *(r for r in said if view.printed or r.severity == "warning")]


def _table(name: str) -> Blocks:
    def blocks(view: View) -> Iterator[Block]:
        if (result := view["at_cutoffs"]) and result.paired:
            a, b = ([f"{marker} {sign}" for sign in "+−"] for marker in view.names(result))
            rows = [
                [k, *map(count_text, row)] for k, row in zip(a, getattr(result, name), strict=True)
            ]
            yield Table([_CLASSES[name], *b], rows)

    return Blocks(blocks, "roc-tables roc-paired-table")


def _discordant_pairs(view: View) -> Iterator[str]:
    """McNemar's test rests on these counts, so a reader needs them to check it."""
    if (result := view["at_cutoffs"]) and _is_exact(view):
        (a, b), ill, well = view.names(result), result.positives, result.negatives
        yield (
            f"Among the subjects with {view.condition}, {count_text(ill[0, 1])} were test positive "
            f"by {a} alone and {count_text(ill[1, 0])} by {b} alone; among those without, "
            f"{count_text(well[0, 1])} and {count_text(well[1, 0])}."
        )


def _rate_methods(view: View) -> Iterator[str]:
    for result in view.present("at_cutoffs"):
        opening = "Sensitivities and specificities were compared"
        if _is_exact(view):
            yield (
                f"{opening} with McNemar's mid-P test (Fagerland et al. 2013), and their "
                "differences were given score intervals (Tango 1998)."
            )
        else:
            correlated = ", allowing for their correlation" * result.paired
            yield f"{opening} by combining each one's own limits (Newcombe 1998){correlated}."


def _methods(view: View) -> Iterator[str]:
    for result in view.present("at_cutoffs"):
        yield f"The tests were compared at {' and '.join(_tests(view))}."
        yield from _rate_methods(view)
        correlated = ", with their correlation" * result.paired
        yield f"Differences in predictive values combine their limits (Newcombe 1998){correlated}."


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
    findings={name: partial(_finding, name) for name in ("sensitivity", "specificity")},
    analyses=[
        Reportable(
            name="at_cutoffs",
            title=lambda _: "the differences in sensitivity and specificity",
            results=["at_cutoffs"],
            methods=_rate_methods,
            sentences=_discordant_pairs,
            findings=["sensitivity", "specificity"],
            set_by=["compared_cutoffs"],
            always=lambda _: True,
        )
    ],
    references=_REFERENCES,
    applies=_applies,
    essential=["at_cutoffs"],
)
