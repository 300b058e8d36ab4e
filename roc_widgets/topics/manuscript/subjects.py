"""Who was studied, and what was done with their data."""

from collections.abc import Iterator

from ...core.study.curve import Curve, design_of, ranking_of
from ...core.study.design import Design
from ...core.study.strata import ADJUSTED, fold_curves
from ...core.support import formatting as fmt
from ..common.account import account, exclusions_sentence
from ..common.choice import studied_curves
from ..common.journal_style import listed
from ..common.participants import Participants, has_one_status_each, participants
from ..compare.averages import average_methods
from ..cutoffs.findings import reported_curves
from ..framework.view import View

_MOST_CLASSES = 12  # Whose sizes the results list.


def _people(view: View) -> Participants:
    return participants(view.settings._study_at_horizon, studied_curves(view), view.name)


def _by_class(view: View, design: Design, people: Participants) -> str:
    """Such as "113 subjects, 41 with the condition and 72 without"."""
    if design.class_sizes:
        subjects, sizes = fmt.counted(design.n_subjects, people.noun), design.class_sizes
        if len(sizes) > _MOST_CLASSES:
            return f"{subjects} in {len(sizes):,} classes"
        return f"{subjects}: {listed(f'{n:,} in the class {fmt.exact(k)}' for k, n in sizes)}"
    if censoring := design.censoring:
        status = design.at_the_horizon.replace("the event", view.condition, 1)
        among = f" in {sum(design.sizes) + design.n_censored:,} observations"
        subjects = fmt.counted(design.n_people, people.noun) + among * design.repeats_subjects
        return f"{subjects}, among whom at {censoring.when} there were {status}"
    without, with_it = design.subject_sizes if has_one_status_each(design) else design.sizes
    classes = f"{with_it:,} with {view.condition} and {without:,} without"
    subjects, rows = fmt.counted(design.n_people, people.noun), sum(design.sizes)
    if not design.repeats_subjects or people.row_noun == people.noun:
        return f"{fmt.counted(with_it + without, people.noun)}, {classes}"
    in_rows = fmt.counted(rows, people.row_noun)
    if has_one_status_each(design):
        each = "modality" if design.reader_names else "marker"
        return f"{subjects}, {classes} ({in_rows} for each {each})"
    return f"{in_rows} from {subjects}, {classes}"


def results(view: View) -> Iterator[str]:
    """The exclusions, and then those who were analysed."""
    people = _people(view)
    flow = account(view.settings._study_at_horizon, studied_curves(view))
    if excluded := exclusions_sentence(flow, view.name, view.settings.condition):
        yield excluded
    each = [
        _by_class(view, design, people) + (f", where {design.label}" if design.label else "")
        for design in people.designs
    ]
    readers = f"{fmt.counted(people.readers_analysed, 'reader')} and " * bool(
        people.readers_analysed
    )
    yield f"The analysis included {readers}{'; and '.join(each)} (Figure 1)."
    if any(design.folded for design in people.designs):
        yield "All results are from cross-validated scores."
    if any(design.is_weighted_sample for design in people.designs):
        yield "All estimates use the sampling weights."
    if censoring := people.designs[0].censoring:
        yield f"Unless stated otherwise, results are for the horizon of {censoring.when}."


def _directions(view: View, curves: list[Curve]) -> Iterator[str]:
    names: dict[str, dict[str, None]] = {}
    for curve in curves:
        name = curve.name if view.settings.group is not None else view.name(curve.label)
        names.setdefault(curve.direction, {})[name] = None
    what = "ratings" if design_of(curves[0]).reader_names else "values"
    if len(names) == 1:
        yield f"{next(iter(names)).capitalize()} {what} were taken to indicate {view.condition}."
    else:
        yield (
            f"Higher {what} of {listed(names['higher'])} and lower {what} of "
            f"{listed(names['lower'])} were taken to indicate {view.condition}."
        )


def methods(view: View) -> Iterator[str]:
    """The reference standard, the directions, missing values and the design."""
    design, curves = design_of(view.curves[0]), [curve for curve, _ in reported_curves(view)]
    if not design.class_sizes:
        yield f"{fmt.capitalized(view.condition)} was defined as {design.positive_means}."
        yield from _directions(view, curves)
    yield from average_methods(view)
    people = _people(view)
    if people.losses or people.filtered or any(design_of(curve).gaps for curve in curves):
        pair = listed(view.name(curve.label) for curve in view.curves)
        yield "Missing values were not imputed."
        if view.selection.shared:
            yield f"All results for {pair} rest on the {people.noun}s who had both."
    elif not design.reader_names:
        yield "No test result was missing."
    if design.reader_names:
        return  # The test for new readers says how their design is allowed for.
    if folds := len(fold_curves(view.curves[0])):
        yield (
            f"The scores were cross-validated. Each AUC is the mean over the {folds} folds, and "
            "its interval is about the models that were fitted, not about refitting them."
        )
    elif design.folded:
        yield "The scores were cross-validated, and pooled over the folds."
    for note in ranking_of(view.curves[0]).scores.notes:
        if note.code == ADJUSTED:
            yield f"The ROC curves were adjusted {note.values['how']}."
    yield from design.methods
