"""Every topic, in the order of a report, and the calls that they ask for."""

from collections.abc import Mapping

from . import all_curves, compare, cutoffs, figure, margins, readers, whole_curve, windows
from .calls import Call
from .topic import Topic
from .view import View

_FILES = (figure, compare, whole_curve, windows, all_curves, readers, margins, cutoffs)
TOPICS: dict[str, Topic] = {file.TOPIC.name: file.TOPIC for file in _FILES}


def topics_of(view: View) -> list[Topic]:
    """Those that have something to say of these curves."""
    return [topic for topic in TOPICS.values() if topic.applies(view)]


def plan(view: View) -> dict[str, dict[str, Call]]:
    """By topic, its calls by name."""
    return {topic.name: topic.calls(view) for topic in topics_of(view)}


def merged(planned: Mapping[str, Mapping[str, Call]]) -> dict[str, Call]:
    return {name: call for calls in planned.values() for name, call in calls.items()}
