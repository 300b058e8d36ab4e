"""Do two together do better? Their combination, and what each adds to the rest."""

from collections.abc import Iterator

from ...core.methods.added_value import added_value_test
from ...core.methods.area import auc
from ...core.study.combination import COMBINED, COMBINING
from ...core.study.curve import Curve, ranking_of
from ...core.support import formatting as fmt
from ..common.areas import area_options
from ..common.findings import finding_of
from ..common.inference import beside, inference_options, is_small_sample, mark, rows_of
from ..common.journal_style import listed, p_is, published_sentences, with_ci
from ..common.verdicts import dagger
from ..framework.blocks import Block, Key, Problem, Sentence, Table, remarks
from ..framework.calls import Call, call
from ..framework.charts import Overlay
from ..framework.finding import Finding
from ..framework.palette import marker_color
from ..framework.topic import Blocks, Button, Reportable, Topic, section
from ..framework.view import View
from ..settings.combined import combination, combined_name

_REFERENCES = {
    "Firth 1993": "Firth D. Bias reduction of maximum likelihood estimates. Biometrika "
    "1993;80:27-38."
}
_MOST_TESTED = 12
ADDED_VALUES = tuple(f"added_value_{k + 1}" for k in range(_MOST_TESTED))


def is_offered(view: View) -> bool:
    s = view.settings
    return s.group is None and len(s.study.markers) > 1 and not COMBINING.obstacle(view.curves[0])


def _curve(view: View) -> Curve | None:
    """The combination is the last marker."""
    made = len(view.selection.keys) > len(view.settings.study.markers)
    return view.selection.curves[-1] if made and is_offered(view) else None


def _names(view: View) -> list[str]:
    return list(ADDED_VALUES[: len(view.settings.combine)])


def _calls(view: View) -> dict[str, Call]:
    if (curve := _curve(view)) is None:
        return {}
    s, calls = view.settings, {"combined_auc": call(auc, curve, **area_options(view))}
    for name, added in zip(_names(view), s.combine, strict=False):
        base = [marker for marker in s.combine if marker != added]
        calls[name] = call(
            added_value_test,
            view.selection.study,
            base=base,
            added=[added],
            **inference_options(view, draws=False),
        )
    return calls


def _blocks(view: View) -> Iterator[Block]:
    if problem := combination(view.settings).problem:
        yield Problem(problem)
    if (curve := _curve(view)) is None or (model := ranking_of(curve).scores.combination) is None:
        return
    for area in view.present("combined_auc"):
        value = fmt.estimate(area.estimate, area.ci, view.decimals)
        value += beside(area, view.decimals, with_p=False)
        yield Sentence(
            f"Together, scored out of fold, the AUC is {value}. Fitted to everyone, "
            f"{model.formula}."
        )
    tests = view.present(*_names(view))
    rows = [
        [
            name,
            "" if is_small_sample(t) else fmt.number(t.statistic, 2),
            fmt.bounded_pvalue(t.pvalue) + mark(t),
        ]
        for test in tests
        for name, t in rows_of(view.name(test.markers[-1]), test)
    ]
    yield Table(["Does it add to the rest?", "χ²", "p"], rows)
    yield from view.failures(*_names(view))
    yield from (r for r in remarks(*tests) if view.printed or r.severity == "warning")


def _overlays(view: View) -> Iterator[Overlay]:
    if (curve := _curve(view)) and curve not in view.curves and view.topic.name != "all_curves":
        color = marker_color(len(view.selection.curves) - 1)
        yield Overlay("others", [(curve, color)], Key(""))


def added_values(view: View) -> list[Finding]:
    """For each combined marker, the test that it adds to the others. Its name comes last."""
    tests = view.present(*_names(view)) if _curve(view) else []
    return [
        finding_of(view, test, "added value", method="a likelihood ratio test") for test in tests
    ]


def _sentences(view: View) -> Iterator[str]:
    names = listed(view.name(view.settings.study._title_of(k)) for k in view.settings.combine)
    for area in view.present("combined_auc"):
        value = with_ci(finding_of(view, area))
        yield f"The combination of {names} had a cross-validated AUC of {value}."
    for found in added_values(view):
        others = listed(found.names[:-1])
        adds = "added" if found.is_significant else "did not add significantly"
        pvalue = f"({p_is(found.pvalue)}){dagger(found)}"
        yield f"In logistic regression, {found.names[-1]} {adds} to {others} {pvalue}."
        yield from published_sentences(found)


def _methods(view: View) -> Iterator[str]:
    if curve := _curve(view):
        yield from (note.text for note in ranking_of(curve).scores.notes if note.code == COMBINED)
    if view.present(*_names(view)):
        yield (
            "Each marker's added value was tested by the likelihood ratio of the logistic models "
            "with and without it."
        )


TOPIC = Topic(
    name="combining",
    css="roc-combining",
    heading="Combined markers",
    calls=_calls,
    layout=[
        section(
            "roc-combination",
            "Do they do better together?",
            "tick two or more",
            "combine",
            Blocks(_blocks, "roc-tables"),
            beside=[
                Button(
                    "Show it as A",
                    lambda view: view.settings._choose("A", combined_name(view.settings)),
                    when=lambda view: _curve(view) not in (None, *view.curves),
                )
            ],
        )
    ],
    methods=_methods,
    analyses=[
        Reportable(
            name="added_value",
            title=lambda _: "the added value of each marker in a combination",
            results=["combined_auc", *ADDED_VALUES],
            methods=_methods,
            sentences=_sentences,
            set_by=["combine"],
            always=lambda _: True,
        )
    ],
    references=_REFERENCES,
    applies=lambda view: is_offered(view) and len(view.settings.combine) > 1,
    essential=["combined_auc"],
    overlays=_overlays,
)
