"""Is it only age, or the site? Each curve adjusted for covariates, beside the crude one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ...core.methods.area import auc, compare_auc
from ...core.study.covariates import ADJUSTING
from ...core.study.curve import ranking_of
from ...core.study.strata import ADJUSTED
from ...core.support import formatting as fmt
from ..common.areas import area_options, level_options
from ..common.findings import finding_of
from ..common.inference import as_published, is_small_sample, mark, published_row
from ..common.journal_style import listed
from ..framework.blocks import Block, Cue, Key, Table, remarks
from ..framework.calls import Call, call, refuse
from ..framework.charts import Overlay
from ..framework.finding import Finding
from ..framework.palette import NEUTRAL
from ..framework.topic import Blocks, Reportable, Topic, section
from ..framework.view import View
from ..settings.groups import covariates_of

_REFERENCES = {
    "Janes and Pepe 2009": "Janes H, Pepe MS. Adjusting for covariate effects on classification "
    "accuracy using the covariate-adjusted receiver operating characteristic curve. Biometrika "
    "2009;96:371-382."
}
_NAMES = ("adjusted_a", "adjusted_b", "adjusted_auc")


def is_offered(view: View) -> bool:
    s = view.settings
    return bool(s.adjust or (covariates_of(s.study) and not ADJUSTING.obstacle(view.curves[0])))


def _calls(view: View) -> dict[str, Call]:
    curves, level = view.selection.adjusted, level_options(view)
    if isinstance(curves, str):
        return {"adjusted_a": call(refuse, curves)}
    calls = {
        name: call(auc, curve, **area_options(view))
        for name, curve in zip(_NAMES, curves, strict=False)
    }
    return calls | ({"adjusted_auc": call(compare_auc, *curves, **level)} if curves[1:] else {})


def _blocks(view: View) -> Iterator[Block]:
    def interval(result: Any) -> str:
        return fmt.estimate(result.estimate, result.ci, view.decimals) + mark(result)

    def pvalue(result: Any) -> str:
        return fmt.bounded_pvalue(result.pvalue) + mark(result)

    def rows_for(label: str, names: tuple[str, str], cell: Callable[[Any], str]) -> list[list[str]]:
        """Crude and adjusted, and beneath any small-sample numbers the published ones."""
        results = [view[name] for name in names]
        rows = [[label, *(cell(result) if result else "" for result in results)]]
        if small := list(filter(is_small_sample, results)):
            published = (cell(as_published(r)) if is_small_sample(r) else "" for r in results)
            rows.append([published_row(small[-1]), *published])
        return rows

    labels = [view.name(curve.label) for curve in view.curves]
    each = zip([*labels, " − ".join(labels)], ("auc_a", "auc_b", "auc"), _NAMES, strict=False)
    rows = [
        row
        for label, crude, name in each
        if view[name]
        for row in rows_for(label, (crude, name), interval)
    ]
    if view["adjusted_auc"]:
        rows += rows_for("p", ("auc", "adjusted_auc"), pvalue)
    crude = f"Crude ({view.settings.model})" if view.model.smooth else "Crude"
    yield Table(["AUC", crude, f"Adjusted for {', '.join(map(str, view.settings.adjust))}"], rows)
    yield from view.failures(*_NAMES)
    said = remarks(*view.present(*_NAMES), but=remarks(view["auc_a"], view["auc_b"]))
    yield from (r for r in said if view.printed or r.severity == "warning" or r.code == "own-gaps")


def overlays(view: View) -> Iterator[Overlay]:
    if not isinstance(curves := view.selection.adjusted, str) and curves:
        key = Key("adjusted", cues=[Cue(NEUTRAL, "dotted")])
        yield Overlay("dotted", [(c.fpr, c.tpr) for c in curves], key, view.selection.colors)


def _measure(view: View) -> str:
    return f"AUC adjusted for {listed(map(str, view.settings.adjust))}"


def _finding(view: View) -> Finding | None:
    if (result := view["adjusted_auc" if view.compares else "adjusted_a"]) is None:
        return None
    names = tuple(view.name(curve.label) for curve in view.curves)
    found = replace(finding_of(view, result, _measure(view)), names=names)
    return replace(found, published=found.published and replace(found.published, names=names))


def _methods(view: View) -> Iterator[str]:
    if view["adjusted_a"] and not isinstance(curves := view.selection.adjusted, str):
        for note in ranking_of(curves[0]).scores.notes:
            if note.code == ADJUSTED:
                yield f"Each curve was also adjusted {note.values['how']}."


TOPIC = Topic(
    name="adjusting",
    css="roc-adjusting",
    heading="Adjusted curves",
    calls=_calls,
    layout=[
        section(
            "roc-adjustment",
            "Is it only age, or the site?",
            "tick what to adjust for",
            "adjust",
            Blocks(_blocks, "roc-tables"),
        )
    ],
    methods=_methods,
    findings={"adjusted_auc": _finding},
    analyses=[
        Reportable(
            name="adjusted_auc",
            title=lambda view: f"the {_measure(view)}",
            results=_NAMES,
            methods=_methods,
            findings=["adjusted_auc"],
            set_by=["adjust"],
            always=lambda _: True,
        )
    ],
    references=_REFERENCES,
    applies=lambda view: view.settings.adjust,
    essential=["adjusted_a"],
    overlays=overlays,
)
