"""What lies behind a mean curve: each class of a macro average, or each training run."""

from collections.abc import Iterator
from statistics import fmean, stdev
from typing import Any

from ...core.methods.by_class import auc_by_class
from ...core.study.averages import is_average, member_curves
from ...core.study.curve import design_of, ranking_of
from ...core.support import formatting as fmt
from ..common.areas import level_options
from ..common.inference import is_small_sample, mark, published_row
from ..common.journal_style import listed, p_cell
from ..framework.blocks import Block, Table, remarks, sentence
from ..framework.calls import Call, call
from ..framework.topic import Blocks, Reportable, Topic, section
from ..framework.view import View

_MOST_NAMED = 6
_REFERENCES = {
    "Hillis 2014": "Hillis SL. A marginal-mean ANOVA approach for analyzing multireader multicase "
    "radiological imaging data. Statistics in Medicine 2014;33:330-360."
}


def applies(view: View) -> bool:
    return is_average(view.curves[0])


def _has_classes(view: View) -> bool:
    return bool(design_of(view.curves[0]).class_sizes)


def _calls(view: View) -> dict[str, Call]:
    if not _has_classes(view):
        return {}
    return {"by_class": call(auc_by_class, *view.curves, **level_options(view))}


def _class_table(view: View, result: Any) -> Table:
    decimals, level = view.decimals, f"({fmt.percent(result.confidence)} CI)"
    header = ["Class", "Subjects", f"AUC {level}"]
    if view.compares:
        header[2:] = [*view.names(result), f"Difference {level}", "P value", "Holm-adjusted"]
    rows = []
    for row in result.to_frame().to_dict("records"):
        value = fmt.estimate(row["estimate"], (row["ci_low"], row["ci_high"]), decimals) + mark(row)
        limits = row["asymptotic_ci_low"], row["asymptotic_ci_high"]
        cells, published = [value], [fmt.estimate(row["estimate"], limits, decimals)]
        if view.compares:
            areas = [fmt.number(row[name], decimals) for name in ("area_a", "area_b")]
            cells = [*areas, value, p_cell(row["pvalue"]), p_cell(row["pvalue_holm"])]
            published = ["", "", *published, p_cell(row["asymptotic_pvalue"]), ""]
        rows.append([fmt.exact(row["class"]), f"{row['n_positive']:,}", *cells])
        if is_small_sample(row):
            rows.append([published_row(result), "", *published])
    return Table(header, rows)


def _class_sentences(view: View) -> Iterator[str]:
    if (result := view["by_class"]) is None:
        return
    table = result.to_frame()
    if not view.compares:
        ends = (
            table.loc[place] for place in (table["estimate"].idxmin(), table["estimate"].idxmax())
        )
        low, high = (
            f"{fmt.number(r['estimate'], view.decimals)} for {fmt.exact(r['class'])}" for r in ends
        )
        yield f"By class, the AUC ranged from {low} to {high}."
        return
    differing = table[table["pvalue_holm"] < 1 - result.confidence]
    said = []
    for name, ahead in zip(view.names(result), (1, -1), strict=True):
        classes = list(map(fmt.exact, differing.loc[ahead * differing["estimate"] > 0, "class"]))
        if classes:
            which = listed(classes) if len(classes) <= _MOST_NAMED else f"{len(classes)} classes"
            said.append(f"{name} had the larger AUC for {which}")
    found = " and ".join(said) or "no class showed a significant difference in AUC"
    yield f"After Holm's adjustment for the {len(table)} classes, {found}."


def _run_table(view: View) -> Table:
    rows = []
    for curve in view.curves:
        areas = [ranking_of(run).area for run in member_curves(curve).values()]
        figures = fmean(areas), stdev(areas), min(areas), max(areas)
        mean, sd, *ends = (fmt.number(value, view.decimals) for value in figures)
        rows.append([view.name(curve.label), str(len(areas)), mean, sd, " to ".join(ends)])
    return Table(["Model", "Runs", "Mean AUC", "SD", "Range"], rows)


def _sentences(view: View) -> Iterator[str]:
    if _has_classes(view):
        yield from _class_sentences(view)
        return
    each = (
        f"{sd} over the {runs} runs of {name}" for name, runs, _, sd, _ in _run_table(view).rows
    )
    yield f"The standard deviation of the AUC was {listed(each)}."


def _class_blocks(view: View) -> Iterator[Block]:
    yield from view.blocks("by_class", lambda result: [_class_table(view, result)])
    yield from (remark for remark in remarks(view["by_class"]) if remark.severity == "warning")


def _for_a_paper(view: View) -> tuple[str, Table, str] | None:
    if not _has_classes(view):
        return (
            "The AUCs of each model's training runs.",
            _run_table(view),
            "SD, standard deviation.",
        )
    if (result := view["by_class"]) is None:
        return None
    note = "Differences are {} minus {}.".format(*view.names(result)) if view.compares else ""
    return "The AUC of each class against the rest.", _class_table(view, result), note


def average_methods(view: View) -> Iterator[str]:
    """Say what the curves are the mean of."""
    if _has_classes(view):
        yield (
            "Each class was set against all the others, and the classes' AUCs and ROC curves were "
            "averaged with equal weights (the macro average). A subject's influence on the AUCs "
            "was averaged likewise, so that standard errors allowed for the shared subjects."
        )
    elif applies(view):
        yield (
            "Each model was trained several times, and the runs' AUCs and ROC curves were "
            "averaged. Intervals and tests treated both the runs and the subjects as random, by "
            "Obuchowski and Rockette's model with runs nested in models (Hillis 2014), and used "
            "Student's t with Satterthwaite's degrees of freedom."
        )


def _methods(view: View) -> Iterator[str]:
    if view["by_class"] and view.compares:
        yield "The classes' P values were adjusted for their number by Holm's method (Holm 1979)."


TOPIC = Topic(
    name="averages",
    css="roc-averages",
    heading="Behind the mean",
    calls=_calls,
    layout=[
        section(
            "roc-by-class",
            "Each class",
            "choose one above for its cutoffs and bands",
            Blocks(lambda view: sentence(*_class_sentences(view)), "roc-summary"),
            Blocks(_class_blocks, "roc-tables"),
            when=_has_classes,
        ),
        section(
            "roc-by-run",
            "Training runs",
            "how much the AUC varies from one run to the next",
            Blocks(lambda view: [_run_table(view)], "roc-tables"),
            when=lambda view: not _has_classes(view),
        ),
    ],
    methods=lambda view: [*average_methods(view), *_methods(view)],
    references=_REFERENCES,
    analyses=[
        Reportable(
            name="by_class",
            title=lambda view: f"the AUC of each {'class' if _has_classes(view) else 'run'}",
            results=["by_class"],
            methods=_methods,
            sentences=_sentences,
            table=_for_a_paper,
            always=lambda _: True,
        )
    ],
    applies=applies,
)
