"""Are the predicted risks right, and do they help a decision?"""

from collections.abc import Callable, Iterator

from ..common.details import foot, options
from ..framework.blocks import Block, Cue, Key, Sentence, remarks, sentence
from ..framework.palette import NEUTRAL
from ..framework.plot import Plot
from ..framework.topic import Blocks, Control, Group, Tab, Topic, section
from ..framework.view import View
from . import charts, manuscript, wording
from .models import CALIBRATIONS, calls, has_models, lacking_a_cutoff

_RESULTS = (*CALIBRATIONS, "brier", "net_benefit")


def _in_patients(view: View) -> Iterator[Block]:
    """It keeps the room of its longest form, so that the charts hold still during a drag."""
    if said := wording.in_patients(view):
        yield Sentence(
            said, room=view.once("room", lambda *_: _longest(said), view.curves, view.condition)
        )
    yield from view.failures("net_benefit", "decision_curve")


def _longest(said: str) -> str:
    return f"{said.removesuffix(' That could be chance.')} 0,000 That could be chance."


def _at_the_threshold(view: View) -> Iterator[Block]:
    if result := view["net_benefit"]:
        yield wording.threshold_table(view, result)
    for name in lacking_a_cutoff(view):
        yield Key(f"To set {name} beside the model, give it a cutoff under Cutoffs.")


def _calibration(view: View) -> Iterator[Block]:
    yield from sentence(*wording.calibration_verdicts(view))
    yield from filter(None, [wording.calibration_table(view)])
    yield from view.failures(*CALIBRATIONS)


def _keys(_: View) -> list[Block]:
    return [
        Key("treat all", cues=[Cue(NEUTRAL, "dashed")]),
        Key("treat nobody; ideal calibration", cues=[Cue(NEUTRAL, "thin")]),
    ]


def _prevalence(view: View) -> Iterator[Block]:
    if view.settings.prevalence is None:
        yield Key("A case-control sample needs the population's prevalence.")


def _printed(view: View) -> Iterator[Block]:
    yield from sentence(*wording.calibration_sentences(view))
    yield from sentence(*wording.benefit_sentences(view))
    yield from filter(None, [wording.calibration_table(view), wording.benefit_table(view)])
    yield from view.failures(*_RESULTS, "decision_curve")


def _side_by_side(css: str, *makers: Callable[[View], Plot | None]) -> Group:
    return Group(f"roc-risk-charts {css}", list(map(charts.with_threshold, makers)))


TOPIC = Topic(
    name="risks",
    css="roc-risks",
    heading="Predicted risks",
    tab=Tab("Risks", 7),
    calls=calls,
    layout=[
        section(
            "roc-decision",
            "Do the risks help a decision?",
            "drag the threshold on any chart",
            Blocks(_in_patients, "roc-summary"),
            _side_by_side("roc-first-charts", charts.decision, charts.calibration),
            Blocks(_keys, "roc-legend"),
            Blocks(_at_the_threshold, "roc-tables"),
            _side_by_side("roc-second-charts", charts.gain, charts.distribution),
            Control("threshold_range", "roc-threshold-range"),
            beside=[Control("threshold", "roc-short")],
            only="screen",
        ),
        section(
            "roc-calibration",
            "Are the risks right?",
            "calibration",
            Blocks(_calibration, "roc-tables"),
            Group("roc-row", ["risk_scale", "prevalence", Blocks(_prevalence, "roc-heading")]),
            only="screen",
        ),
        Blocks(_printed, only="report"),
        foot(lambda view: remarks(*view.present(*_RESULTS)), options("condition", "intervention")),
    ],
    methods=lambda view: [*manuscript.calibration_methods(view), *manuscript.benefit_methods(view)],
    references=manuscript.REFERENCES,
    analyses=manuscript.ANALYSES,
    applies=has_models,
    overlays=charts.overlays,
    handle_dragged=charts.handle_dragged,
)
