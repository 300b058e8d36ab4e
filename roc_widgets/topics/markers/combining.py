"""Do two together do better? Their combination, and what each adds to the rest."""

from collections.abc import Iterator

from ...core.methods.added_value import added_value_test
from ...core.methods.area import auc
from ...core.study.combination import COMBINED
from ...core.study.curve import Curve, ranking_of
from ...core.support import formatting as fmt
from ..common.areas import area_options
from ..common.inference import beside, inference_options, is_small_sample, mark, rows_of
from ..framework.blocks import Block, Key, Problem, Sentence, Table, remarks
from ..framework.calls import Call, call
from ..framework.charts import Overlay
from ..framework.palette import marker_color
from ..framework.topic import Blocks, Button, Topic, section
from ..framework.view import View
from ..settings.combined import combination, combined_name

_REFERENCES = {
    "Firth 1993": "Firth D. Bias reduction of maximum likelihood estimates. Biometrika "
    "1993;80:27-38."
}
_MOST_TESTED = 12


def is_offered(view: View) -> bool:
    return view.settings.group is None and len(view.settings.study.markers) > 1


def _curve(view: View) -> Curve | None:
    """The combination is the last marker."""
    made = len(view.selection.keys) > len(view.settings.study.markers)
    return view.selection.curves[-1] if made and is_offered(view) else None


def _names(view: View) -> list[str]:
    return [f"added_value_{k + 1}" for k in range(len(view.settings.combine[:_MOST_TESTED]))]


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
            f"Together, scored out of fold, the area is {value}. Fitted to everyone, "
            f"{model.formula}."
        )
    tests = view.present(*_names(view))
    rows = [
        [
            name,
            "" if is_small_sample(t) else fmt.number(t.statistic, 2),
            fmt.pvalue(t.pvalue) + mark(t),
        ]
        for test in tests
        for name, t in rows_of(test.markers[-1], test)
    ]
    yield Table(["Does it add to the rest?", "χ²", "p"], rows)
    yield from view.failures(*_names(view))
    yield from (r for r in remarks(*tests) if view.printed or r.severity == "warning")


def _overlays(view: View) -> Iterator[Overlay]:
    if (curve := _curve(view)) and curve not in view.curves and view.topic.name != "all_curves":
        color = marker_color(len(view.selection.curves) - 1)
        yield Overlay("others", [(curve, color)], Key(""))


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
    references=_REFERENCES,
    applies=lambda view: is_offered(view) and len(view.settings.combine) > 1,
    essential=["combined_auc"],
    overlays=_overlays,
)
