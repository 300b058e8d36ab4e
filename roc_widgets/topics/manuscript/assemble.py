"""The manuscript: the analyses that the author chose, and no others."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from importlib.metadata import version

from ...core.inference.results import remarks_of
from ...core.methods.bands.bands import band_name
from ...core.study.curve import design_of, ranking_of
from ...core.support import formatting as fmt
from ..common import inference
from ..common.areas import model_methods
from ..common.choice import chosen_analyses, compares_all_groups
from ..common.curve_values import OWN_AUCS, has_readers_mean, own_auc_names, own_aucs
from ..common.journal_style import listed, with_ci
from ..figure import DRAWN
from ..figure_for_print import printed_layers
from ..framework.blocks import DAGGER, Table
from ..framework.manuscript_parts import Manuscript, NumberedFigure, NumberedTable
from ..framework.plot import Plot
from ..framework.view import View
from . import accuracy, comparisons, readers, subjects

_ABBREVIATIONS = {
    "AUC": "area under the ROC curve",
    "CI": "confidence interval",
    "FPR": "false positive rate",
    "LR+": "positive likelihood ratio",
    "LR−": "negative likelihood ratio",
    "NPV": "negative predictive value",
    "PPV": "positive predictive value",
}
# Notes on how cells were read. The author has to say these in the terms of their own study.
_ABOUT_CELLS = ("detection-limit", "declared-missing", "several-negatives", "grades", "titres")
_CHOSEN_CUTOFFS = (
    "Say whether the cutoffs were chosen before the data were seen, as STARD asks. Rates at a "
    "cutoff that was chosen from these data are too optimistic."
)
_CHOSEN_HORIZON = (
    "Say whether the horizon was chosen before the data were seen, and give its unit. Unless you "
    "set it, it is a round time by which about half of the events had occurred."
)
_OWN_METHOD = (
    f"Results marked {DAGGER} are by this program's own small-sample method, and a referee may ask "
    "about it. Its page in the manual has the rules, the equations and the measured error rates, "
    "and "
    "can go in a supplement. To report the published methods alone, set Inference to asymptotic."
)
_ONLY_THE_AUTHOR = (
    "STARD also asks for what no table holds: the reference standard, the tests' full names and "
    "units, any indeterminate results, and how the sample size was chosen."
)


def needed(view: View) -> set[str]:
    """The names of the results that the manuscript rests on."""
    chosen = {name for analysis in chosen_analyses(view) for name in analysis.results}
    return {*chosen, *OWN_AUCS, *DRAWN, *readers.RESULTS, "accuracy", "reader_test", "auc"}


def _reported(view: View) -> View:
    """The view with only the results whose numbers the manuscript prints."""
    names = {name for analysis in chosen_analyses(view) for name in analysis.results}
    names -= {*OWN_AUCS, *(["auc"] if has_readers_mean(view) and view["reader_test"] else [])}
    names |= {*own_auc_names(view), "accuracy"}
    return replace(view, outcomes={k: o for k, o in view.outcomes.items() if k in names})


def _note(caption: str, table: Table, *more: str) -> str:
    """What stands beneath a table: its abbreviations, and what its marks mean."""
    cells = " ".join([caption, *(cell for row in (table.header, *table.rows) for cell in row)])
    used = [f"{short}, {long}" for short, long in _ABBREVIATIONS.items() if short in cells]
    said = [f"{'; '.join(used)}."] * bool(used) + list(filter(None, more))
    if DAGGER in cells:
        said.append(
            f"{DAGGER} By the small-sample method; the published method's result is beneath."
        )
    return " ".join(said)


def _tables(view: View) -> dict[str, NumberedTable]:
    """By what they hold: "accuracy", "comparisons", or the name of an analysis."""
    found: dict[str, tuple[str, Table, str]] = {}
    if has_readers_mean(view):
        if table := readers.table(view):
            rounding = (
                "Differences are the first minus the second, before rounding." * view.compares
            )
            found["accuracy"] = readers.caption(view), table, rounding
    elif table := accuracy.table(view):
        prevalence = view.settings.prevalence
        at = f"Predictive values are for a prevalence of {prevalence:g}." if prevalence else ""
        names = listed(dict.fromkeys(found.names[0] for found in accuracy.marker_aucs(view)))
        target = "" if view.settings.study.classes else f" for {view.condition}"
        caption = f"Diagnostic accuracy of {names}{target}."
        if censoring := design_of(view.curves[0]).censoring:
            caption = f"Prognostic accuracy of {names}{target} by {censoring.when}."
        found["accuracy"] = caption, table, at * bool(accuracy.rows_at_cutoffs(view))
    if table := comparisons.table(view):
        a, b = (view.name(curve.label) for curve in view.curves)
        found["comparisons"] = (
            f"Comparison of {a} and {b}.",
            table,
            f"Differences are {a} minus {b}.",
        )
    for analysis in chosen_analyses(view):
        if own := analysis.table(view):
            found[analysis.name] = own
        for number, further in enumerate(analysis.further_tables(view), 2):
            found[f"{analysis.name} {number}"] = further
    return {
        name: NumberedTable(f"Table {number}", caption, table, _note(caption, table, note))
        for number, (name, (caption, table, note)) in enumerate(found.items(), 1)
    }


def _cited(sentences: Iterable[str], *labels: str) -> list[str]:
    """The sentences, with a reference to some tables or figures at the end of the first."""
    first, *rest = [*sentences] or [""]
    if not (first and labels):
        return list(filter(None, [first, *rest]))
    if first.endswith(").") and len(labels) == 1:
        return [f"{first.removesuffix(').')}; {labels[0]}).", *rest]
    return [f"{first.removesuffix('.')} ({', '.join(labels)}).", *rest]


def _auc_sentences(view: View) -> Iterator[str]:
    aucs = own_aucs(view) if has_readers_mean(view) else accuracy.marker_aucs(view)
    if aucs:
        named = aucs if len(aucs) <= 4 or compares_all_groups(view) else aucs[: len(view.curves)]
        each = listed(f"{with_ci(found)} for {found.names[0]}" for found in named)
        yield f"The {aucs[0].measure} was {each}."
        for found in named:
            if found.published and found.published.has_interval:
                limits = fmt.interval(found.published.ci, found.decimals)
                by = found.published.interval_method
                yield f"By {by}, the CI for {found.names[0]} was {limits}."


def _results(
    view: View, tables: dict[str, NumberedTable], figures: list[NumberedFigure]
) -> list[str]:
    def label(name: str) -> list[str]:
        own = [table.label for k, table in tables.items() if k.partition(" ")[0] == name]
        return own + [figure.label for figure in figures if figure.plots and figure.kind == name]

    own = own_aucs(view)
    of_curves = [figure.label for figure in figures[1:] if not figure.plots]
    first = [*subjects.results(view), *_cited(_auc_sentences(view), *label("accuracy"), *of_curves)]
    paragraphs = [[*first, *accuracy.sentences(view)], []]
    analyses = chosen_analyses(view)
    for analysis in analyses:
        said: list[str] = []
        for found in view.findings(*analysis.findings):
            known = bool(own) and found.measure == own[0].measure
            said += comparisons.sentences(found, values_are_known=known)
        said += analysis.sentences(view)
        cited = label(analysis.name) or (label("comparisons") if analysis is analyses[0] else [])
        paragraphs[1] += _cited(said, *cited)
    paragraphs[1] += readers.sentences(view)
    texts = [" ".join(sentences) for sentences in paragraphs if sentences]
    if DAGGER in "".join(texts):
        texts[-1] += f" Results marked {DAGGER} are by the small-sample method."
    return texts


def _plan(view: View) -> Iterator[str]:
    primary, *secondary = (analysis.title(view) for analysis in chosen_analyses(view))
    names = [found.names[0] for found in accuracy.marker_aucs(view)]
    pair = f"Comparisons were between {listed(names[:2])}" if view.compares and names[2:] else ""
    yield f"The primary analysis was {primary}."
    if pair and "contrast" not in [analysis.name for analysis in chosen_analyses(view)]:
        yield f"{pair}; {listed(names[2:])} {'were' if names[3:] else 'was'} only described."
    if secondary:
        opening = "Secondary analyses were" if secondary[1:] else "The secondary analysis was"
        adjusted = " P values were not adjusted for the number of analyses." * view.compares
        yield f"{opening} {listed(secondary)}.{adjusted}"


def _band_methods(view: View) -> Iterator[str]:
    names = listed(view.name(curve.label) for curve in view.curves)
    for band in view.present("band_a") if "bands" in printed_layers(view) else ():
        kind = band_name(view.settings.band, band.side, by="Campbell 1994")
        resamples = f", from {band.n_resamples:,} resamples" if band.n_resamples else ""
        whose = f"The ROC curve of {'each of ' * view.compares}{names}"
        yield f"{whose} was drawn with its {fmt.percent(band.confidence)} {kind}{resamples}."


def _methods(view: View) -> list[str]:
    s, reported = view.settings, _reported(view)
    opening = (
        "Diagnostic accuracy was described by receiver operating characteristic (ROC) curves and "
        "the area under the curve (AUC)."
    )
    estimation = [
        model_methods(view),
        *readers.methods(view),
        *(text for analysis in chosen_analyses(view) for text in analysis.methods(view)),
        *accuracy.methods(view),
        *_band_methods(view),
    ]
    sides = ", and tests were two-sided unless stated" * view.compares
    closing = (
        f"Confidence intervals (CI) were at the {fmt.percent(s.confidence)} level{sides}. Analyses "
        f"were done with roc-widgets {version('roc-widgets')}, with random seed {s.seed}."
    )
    paragraphs = (
        [*subjects.methods(view), opening, *_plan(view)],
        estimation,
        [*inference.methods(reported, tests_against_chance=False), closing],
    )
    return [" ".join(dict.fromkeys(sentences)) for sentences in paragraphs]


def references(view: View, text: str) -> list[str]:
    """The sources that a text cites, in alphabetical order."""
    known = {
        key: entry for topic in view.topics.values() for key, entry in topic.references.items()
    }
    return sorted(entry for key, entry in known.items() if key in text)


def cautions(view: View) -> list[str]:
    """What the author must read before using the manuscript. None of it is for pasting."""
    reported = _reported(view)
    results = reported.present(*reported.outcomes)
    said = [r.text for result in results for r in remarks_of(result) if r.severity == "warning"]
    said += [f"Not computed: {o.message}" for o in reported.outcomes.values() if o.message]
    said += [text for analysis in chosen_analyses(view) for text in analysis.advice(view)]
    has_cutoffs = any(own for _, own in accuracy.typed_cutoffs(view)) or reported["zones"]
    said += [_CHOSEN_CUTOFFS] * bool(has_cutoffs)
    said += [_CHOSEN_HORIZON] * (view.settings.horizon is not None)
    said += [_OWN_METHOD] * any(map(inference.is_small_sample, results))
    for ranking in map(ranking_of, view.curves):
        notes = (*ranking.design.notes, *ranking.scores.notes)
        said += [f"Describe this in the methods: {n.text}" for n in notes if n.code in _ABOUT_CELLS]
    return [*dict.fromkeys(said), _ONLY_THE_AUTHOR]


def manuscript(view: View) -> Manuscript:
    """The methods, results, tables and figures of the chosen analyses."""
    kinds = ["flow", "roc", *["readers"] * has_readers_mean(view)]
    content: list[tuple[str, Sequence[Plot]]] = [(kind, ()) for kind in kinds]
    content += [(own.name, plots) for own in chosen_analyses(view) for plots in own.figures(view)]
    figures = [NumberedFigure(f"Figure {number}", *own) for number, own in enumerate(content, 1)]
    tables, methods = _tables(view), _methods(view)
    return Manuscript(
        methods=methods,
        results=_results(view, tables, figures),
        tables=list(tables.values()),
        figures=figures,
        references=references(view, " ".join(methods)),
        cautions=cautions(view),
    )
