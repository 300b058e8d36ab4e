"""Does it hold in every group? A forest plot and a table by subgroup."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...core.methods.subgroups import Subgroups, subgroup_analysis
from ...core.study.curve import Curve, facing
from ...core.study.supports import takes
from ...core.support import formatting as fmt
from ...core.support.errors import DataError
from ..common.areas import area_options
from ..common.choice import primary_of, secondary_of
from ..common.curve_values import has_readers_mean
from ..common.details import foot, options
from ..common.findings import averaging
from ..common.journal_style import listed, p_is
from ..cutoffs.findings import chosen_cutoffs
from ..framework.blocks import Block, Cue, Key, Table, remarks, sentence
from ..framework.calls import Call, call
from ..framework.charts import Overlay
from ..framework.palette import NEUTRAL, marker_color
from ..framework.plot import Band, Plot
from ..framework.topic import Blocks, Chart, Group, Reportable, Tab, Topic, section
from ..framework.view import View
from ..settings.groups import groupings
from .charts import areas_forest, difference_forest
from .tables import areas_table, rates_table
from .variables import shown_groups, shown_variables

_REFERENCES = {
    "Cochran 1954": "Cochran WG. The combination of estimates from different experiments. "
    "Biometrics 1954;10:101-129. doi:10.2307/3001666"
}


def _applies(view: View) -> bool:
    s = view.settings
    return bool(s.by or groupings(s.study)) and takes(subgroup_analysis, view.curves[0])


def _is_wanted(view: View) -> bool:
    """A report has subgroups only if they were asked for."""
    is_chosen = "subgroups" in (primary_of(view), *secondary_of(view))
    return bool(not view.printed or view.settings.by or is_chosen)


def _markers(view: View) -> dict[Any, Curve]:
    """A and B by their markers; or where groups are compared, the one marker."""
    names = view.settings.marker_a, view.settings.marker_b
    return dict(zip(names, view.selection.ungrouped, strict=False))


def _calls(view: View) -> dict[str, Call]:
    if not _is_wanted(view):
        return {}
    s, curves = view.settings, view.selection.ungrouped
    markers = {curve.name: marker for marker, curve in _markers(view).items()}
    cutoffs: dict[Any, Any] = {}
    for curve, cutoff in chosen_cutoffs(view):
        if curve.name in markers:
            cutoffs.setdefault(markers[curve.name], cutoff)
    how = {"markers": curves, "cutoffs": cutoffs or None, "prevalence": s.prevalence}
    by = list(shown_variables(s))
    return {
        "subgroups": call(subgroup_analysis, view.selection.study, by, **how, **area_options(view))
    }


def _colors(view: View) -> tuple[str, ...]:
    return view.selection.colors if view.settings.group is None else (marker_color(0),)


def _compares(view: View) -> bool:
    return len(view.selection.ungrouped) == 2


def _plots(view: View, result: Subgroups) -> list[Plot]:
    names, printed = view.names(result), view.printed
    plots = [areas_forest(result, names, _colors(view), printed=printed)]
    return plots + ([difference_forest(result, names, printed=printed)] if _compares(view) else [])


def _on_screen(place: int) -> Chart:
    def make(view: View) -> Plot | None:
        if (result := view["subgroups"]) is None:
            return None
        inputs = result, view.names(result), _colors(view)
        plot = view.once("subgroups", lambda *_: _plots(view, result), *inputs)[place]
        row = view.settings._subgroup
        across = [] if row is None else [plot.x.low, plot.x.high]
        chosen = Band(across, -(row or 0) - 0.5, -(row or 0) + 0.5, opacity=0.15)
        return replace(plot, layers=[chosen, *plot.layers], clickable=True, css="roc-subgroups")

    return Chart(Plot, make, (_clicked,), only="screen", when=_compares if place else None)


def _clicked(view: View, _: int, x: float, y: float) -> None:
    """A second click on a row takes its curves away again."""
    row = min(max(round(-y), 0), len(shown_groups(view)) - 1)
    view.settings._subgroup = None if row == view.settings._subgroup else row


def _overlays(view: View) -> Iterator[Overlay]:
    row = view.settings._subgroup
    for name, study in [] if row is None else shown_groups(view)[row : row + 1]:
        if study is None:  # The table says that the group has no curve.
            return
        with suppress(DataError):
            own = [facing(study[marker], c.direction) for marker, c in _markers(view).items()]
            key = Key(name, cues=[Cue(NEUTRAL, "dotted")])
            yield Overlay("dotted", [(c.fpr, c.tpr) for c in own], key, _colors(view))


def _tests(view: View) -> Iterator[tuple[Any, str, float]]:
    """For each variable: its name, what is tested, and the p-value of the leading test."""
    if (result := view["subgroups"]) is None:
        return
    names, measure = view.names(result), f"{averaging(result)}AUC"
    what = f"the {measure} of {names[0]}"
    if _compares(view):
        what = f"the difference in {measure} between {names[0]} and {names[1]}"
    each = result._rows_for_each_group
    for row in result.heterogeneity.to_dict("records")[each - 1 :: each]:
        yield row["variable"], what, row["pvalue"]


def _own_tests(view: View) -> Iterator[tuple[Any, str, float]]:
    """With two markers, each one's own tests that are significant."""
    if (result := view["subgroups"]) is None or not _compares(view):
        return
    for place, row in enumerate(result.heterogeneity.to_dict("records")):
        if place % 3 < 2 and row["pvalue"] < 1 - result.confidence:
            what = f"the {averaging(result)}AUC of {view.name(row['marker'])}"
            yield row["variable"], what, row["pvalue"]


def _summary(view: View) -> list[Block]:
    said, alpha = [], 1 - view.settings.confidence
    for variable, what, pvalue in [*_tests(view), *_own_tests(view)]:
        if math.isnan(pvalue):
            said.append(f"The groups by {variable} cannot be compared.")
        else:
            opening = "There is evidence" if pvalue < alpha else "No evidence"
            said.append(f"{opening} that {what} varies with {variable} ({fmt.p_equals(pvalue)}).")
    return sentence(*said)


def _sentences(view: View) -> Iterator[str]:
    alpha = 1 - view.settings.confidence
    if (result := view["subgroups"]) is not None:
        each = result._rows_for_each_group
        values = result.to_frame()["estimate"][each - 1 :: each]
        what = f"{'difference in ' * _compares(view)}{averaging(result)}AUC"
        ends = fmt.interval((values.min(), values.max()), view.decimals)
        yield f"Across the subgroups, the {what} ranged from {ends}."
    for variable, what, pvalue in [*_tests(view), *_own_tests(view)]:
        if math.isnan(pvalue):
            yield f"Heterogeneity by {variable} could not be tested."
        else:
            varied = "varied" if pvalue < alpha else "did not vary significantly"
            test = p_is(pvalue).replace("P ", "P for heterogeneity ", 1)
            yield f"{fmt.capitalized(what)} {varied} with {variable} ({test})."


def _tables(view: View) -> list[Block]:
    def tables(result: Subgroups) -> list[Table]:
        return list(filter(None, [areas_table(view, result), rates_table(view, result)]))

    return view.blocks("subgroups", tables)


def _said(view: View) -> Iterator[Block]:
    if view["subgroups"] and has_readers_mean(view):
        yield Key("These AUCs pool the readers' ratings, and are about these readers only.")
    yield from remarks(view["subgroups"])


def _variables(view: View) -> str:
    return listed(map(str, shown_variables(view.settings)))


def _methods(view: View) -> Iterator[str]:
    if view["subgroups"]:
        what = (
            "empirical AUCs and their difference were" if _compares(view) else "empirical AUC was"
        )
        pooled = " from the pooled ratings" * has_readers_mean(view)
        yield (
            f"In each subgroup by {_variables(view)}, the {what} estimated{pooled}. "
            "Heterogeneity between the groups was tested by Cochran's Q with inverse-variance "
            "weights (Cochran 1954), without adjustment for the number of tests."
        )


def _table_for_a_paper(view: View) -> tuple[str, Table, str] | None:
    if (result := view["subgroups"]) is None:
        return None
    measure = f"{averaging(result)}AUC ({fmt.percent(result.confidence)} CI)"
    notes = ["Differences are {} minus {}.".format(*view.names(result))] if _compares(view) else []
    if result.to_frame()["estimate"].isna().any():
        notes.append("A group that lacks a class has no AUC, and is left out of the test.")
    notes += [remark.text for remark in remarks(result) if remark.code == "no-group"]
    return f"The {measure} by subgroup.", areas_table(view, result), " ".join(notes)


def _rates_for_a_paper(view: View) -> Iterator[tuple[str, Table, str]]:
    if (result := view["subgroups"]) and (table := rates_table(view, result)):
        yield "Sensitivity and specificity by subgroup.", table, ""


def _figures(view: View) -> Iterator[Sequence[Plot]]:
    if (result := view["subgroups"]) is None:
        return
    first, *rest = _plots(view, result)
    caption = (
        f"The {averaging(result)}area under the ROC curve (AUC) of {listed(view.names(result))} in "
        f"subgroups by {_variables(view)}. Lines are {fmt.percent(result.confidence)} confidence "
        "intervals (CI)."
    )
    if rest:
        caption += " The right panel gives the difference, with a vertical line at none."
    yield [replace(first, caption=caption), *rest]


TOPIC = Topic(
    name="groups",
    css="roc-groups",
    heading="Subgroups",
    tab=Tab("Groups", 6),
    calls=_calls,
    layout=[
        section(
            "roc-by-group",
            "Does it hold in every group?",
            "click a row to draw that group's curves",
            Group("roc-row", ["by", "_subgroup"]),
            Blocks(_summary, "roc-summary"),
            _on_screen(0),
            _on_screen(1),
            Blocks(_tables, "roc-tables"),
            when=_is_wanted,
        ),
        Group("roc-stack", [foot(_said, options("inference", "interval"))], when=_is_wanted),
    ],
    methods=_methods,
    references=_REFERENCES,
    analyses=[
        Reportable(
            name="subgroups",
            title=lambda view: f"the AUC in subgroups by {_variables(view)}",
            results=["subgroups"],
            methods=_methods,
            sentences=_sentences,
            table=_table_for_a_paper,
            further_tables=_rates_for_a_paper,
            figures=_figures,
            advice=lambda _: ["Say whether the subgroups were chosen before the data were seen."],
            set_by=["by"],
            always=lambda view: view.settings.by,
        )
    ],
    applies=_applies,
    overlays=_overlays,
)
