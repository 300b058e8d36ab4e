"""The table of diagnostic accuracy: every marker's AUC, and its rates at the chosen cutoffs."""

from collections.abc import Iterator
from typing import Any

from ...core.methods.cutoffs.accuracy import accuracy_table
from ...core.methods.cutoffs.lists import is_yes_or_no
from ...core.study.curve import Curve, design_of
from ...core.study.strata import at_cutoffs
from ...core.support import formatting as fmt
from ..common.areas import area_options
from ..common.curve_values import has_readers_mean, own_aucs
from ..common.findings import auc_name, finding_of
from ..common.journal_style import estimate_cell, listed
from ..common.rates import rate_text, rule_text
from ..common.sizes import size_cell, size_heading
from ..cutoffs.findings import reported_curves
from ..framework.blocks import Table
from ..framework.calls import Call, call
from ..framework.finding import Finding
from ..framework.topic import Topic
from ..framework.view import View
from .cutoff_analyses import ANALYSES, WILSON

Row = dict[Any, Any]

# Each proportion's heading, and the counts of those who are right and wrong in it.
_PROPORTIONS = {
    "sensitivity": ("Sensitivity", "tp", "fn"),
    "specificity": ("Specificity", "tn", "fp"),
    "ppv": ("PPV", "tp", "fp"),
    "npv": ("NPV", "tn", "fn"),
}
_RATIOS = {"lr_positive": "LR+", "lr_negative": "LR−"}
_REFERENCES = {
    "Simel et al. 1991": "Simel DL, Samsa GP, Matchar DB. Likelihood ratios with confidence: "
    "sample size estimation for diagnostic test studies. Journal of Clinical Epidemiology "
    "1991;44:763-770. doi:10.1016/0895-4356(91)90128-V",
    "Wilson 1927": "Wilson EB. Probable inference, the law of succession, and statistical "
    "inference. Journal of the American Statistical Association 1927;22:209-212.",
}


def _curves(view: View) -> list[tuple[Curve, list[Any]]]:
    """A fitted model is for A and B, so other markers' empirical AUCs are not set beside it."""
    found = reported_curves(view)
    return found[: len(view.curves)] if view.model.smooth else found


def typed_cutoffs(view: View) -> list[tuple[Curve, list[Any]]]:
    """The curves with the cutoffs that somebody chose, which a yes/no test's is not."""
    return [(curve, own) for curve, own in _curves(view) if not is_yes_or_no(curve)]


def _calls(view: View) -> dict[str, Call]:
    if not view.printed or has_readers_mean(view):
        return {}
    curves = _curves(view)
    options = {"prevalence": view.settings.prevalence, **area_options(view)}
    cutoffs = {curve.label: own for curve, own in curves if own}
    return {
        "accuracy": call(accuracy_table, tuple(c for c, _ in curves), cutoffs=cutoffs, **options)
    }


def marker_aucs(view: View) -> list[Finding]:
    """The AUC of A, of B, and of each other marker in the table."""
    others = view["accuracy"]._areas[len(view.curves) :] if view["accuracy"] else ()
    own = own_aucs(view)
    return [*own, *(finding_of(view, area, auc_name(area)) for area in others)] if own else []


def rows_at_cutoffs(view: View) -> list[tuple[int, str, Row]]:
    """For each chosen cutoff: its marker's place in `marker_aucs`, its rule and its rates."""
    if (table := view["accuracy"]) is None:
        return []
    curves, rows = _curves(view), table.to_frame().to_dict("records")
    return [
        (place, rule_text(at_cutoffs(curves[place][0]), row["cutoff"]), row)
        for place, row in zip(table._places, rows, strict=True)
        if curves[place][1]
    ]


def _has_counts(view: View, name: str) -> bool:
    """Whether a proportion is the ratio of two counts of the sample."""
    weighted = any(design_of(curve).has_sampling_weights for curve in view.curves)
    return not weighted and (
        name in ("sensitivity", "specificity") or view.settings.prevalence is None
    )


def _counts(row: Row, name: str) -> str:
    _, right, wrong = _PROPORTIONS[name]
    return f"{row[right]:,.0f}/{row[right] + row[wrong]:,.0f}"


def _rate_cells(view: View, row: Row) -> list[str]:
    """The estimate stands over its interval, and a proportion's counts over both."""
    cells = []
    for name in (*_PROPORTIONS, *_RATIOS):
        lines = rate_text(row, name, view.decimals).split(" ", 1)
        counted = name in _PROPORTIONS and _has_counts(view, name)
        cells.append("\n".join([_counts(row, name), *lines] if counted else lines))
    return cells


def table(view: View) -> Table | None:
    """A row for each marker and cutoff. Without any cutoff, it has the AUCs alone."""
    if not (aucs := marker_aucs(view)):
        return None
    level, at = f"({fmt.percent(view.settings.confidence)} CI)", rows_at_cutoffs(view)
    rates = [*(heading for heading, _, _ in _PROPORTIONS.values()), *_RATIOS.values()]
    more = ["Test positive if", *(f"{heading} {level}" for heading in rates)] if at else []
    separator, rows = "\n" if at else " ", []
    for place, found in enumerate(aucs):
        sizes = size_cell(view, found.n_positive, found.n_negative)
        opening = [found.names[0], sizes, estimate_cell(found).replace(" ", separator, 1)]
        own = [[rule, *_rate_cells(view, row)] for marker, rule, row in at if marker == place]
        rows.append([*opening, *(own[0] if own else [""] * len(more))])
        if found.published:
            published = estimate_cell(found.published).replace(" ", separator, 1)
            rows.append([f"\N{EM SPACE}{_by(found.published)}", "", published, *[""] * len(more)])
        rows += [[found.names[0], "", "", *cells] for cells in own[1:]]
    measure = fmt.capitalized(aucs[0].measure)
    first = "Marker" if view.settings.group is None else "Group"
    return Table([first, size_heading(view), f"{measure} {level}", *more], rows)


def _by(published: Finding) -> str:
    """An interval is by a method, and not by a test."""
    return f"by {published.interval_method}"


def sentences(view: View) -> Iterator[str]:
    """Sensitivity and specificity at each chosen cutoff."""
    aucs, level = marker_aucs(view), fmt.percent(view.settings.confidence)
    for place, rule, row in rows_at_cutoffs(view) if aucs else ():
        said = []
        for name in ("sensitivity", "specificity"):
            limits = fmt.interval((row[f"{name}_low"], row[f"{name}_high"]), view.decimals)
            counts = f"{_counts(row, name)}; " * _has_counts(view, name)
            value = fmt.number(row[name], view.decimals)
            said.append(f"{name} was {value} ({counts}{level} CI, {limits})")
        yield f"With {aucs[place].names[0]} {rule} as test positive, {listed(said)}."


def methods(view: View) -> Iterator[str]:
    if not rows_at_cutoffs(view):
        return
    simple = all(design_of(curve).binomial for curve in view.curves)
    yield WILSON
    yield (
        "Likelihood ratios at a cutoff were given intervals by the log method (Simel et al. 1991)."
    )
    if not simple:
        yield "These intervals used the effective sample size of the design."
    if (prevalence := view.settings.prevalence) is not None:
        yield (
            f"Predictive values were for a prevalence of {prevalence:g}, by Bayes' theorem, with "
            "intervals on the logit scale."
        )
    else:
        yield "Predictive values were for the prevalence in the sample."


TOPIC = Topic(
    name="accuracy",
    css="roc-accuracy",
    heading="Results",
    calls=_calls,
    layout=[],
    methods=methods,
    references=_REFERENCES,
    analyses=ANALYSES,
    essential=["accuracy"],
)
