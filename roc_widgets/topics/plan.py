"""Every topic, in the order of a report, and the calls that they ask for."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from . import answer, figure
from .compare import averages, compare, margins, precision
from .cutoffs import cutoffs, two_tests
from .framework.calls import Call
from .framework.topic import Group, Include, Part, Topic
from .framework.view import View
from .groups import groups
from .manuscript import accuracy
from .markers import adjusting, combining, markers, ranked
from .readers import readers
from .risks import risks
from .where import over_time, where, whole_curve

TOPICS: dict[str, Topic] = {
    topic.name: topic
    for topic in (
        answer.TOPIC,
        figure.TOPIC,
        compare.TOPIC,
        precision.TOPIC,
        averages.TOPIC,
        over_time.TOPIC,
        whole_curve.TOPIC,
        where.TOPIC,
        ranked.TOPIC,
        markers.TOPIC,
        combining.TOPIC,
        adjusting.TOPIC,
        readers.TOPIC,
        groups.TOPIC,
        margins.TOPIC,
        two_tests.TOPIC,
        cutoffs.TOPIC,
        risks.TOPIC,
        accuracy.TOPIC,
    )
}
_TABS = {name: topic.tab for name, topic in TOPICS.items() if topic.tab}
# The questions' titles, from the left, by the value of `tab`.
QUESTIONS = {name: _TABS[name].title for name in sorted(_TABS, key=lambda k: _TABS[k].place)}
# The question that each other value of `tab` opens.
TAKEN_OVER = {other: name for name in QUESTIONS for other in _TABS[name].other_names}
TABS = QUESTIONS | {other: QUESTIONS[name] for other, name in TAKEN_OVER.items()}


def topics_of(view: View) -> list[Topic]:
    """Those that have something to say of these curves."""
    return [topic for topic in TOPICS.values() if topic.applies(view)]


def questions(view: View) -> dict[str, str]:
    """Those on offer: their titles, by the value of `tab`."""
    return {tab: title for tab, title in QUESTIONS.items() if TOPICS[tab].applies(view)}


def first_question(view: View) -> str | None:
    """The one that a new study opens on, if it has its own."""
    return next((name for name in reversed(QUESTIONS) if _TABS[name].opens_first(view)), None)


def opened(view: View, tab: str) -> View:
    """The view of the question that a value of `tab` leads to."""
    view = replace(view, topic=TOPICS[TAKEN_OVER.get(tab, tab)], topics=TOPICS)
    if not view.topic.applies(view):
        view = replace(view, topic=TOPICS["compare"])
    return replace(view, beside=tuple(_included(view.topic.layout, view)))


def _included(parts: Iterable[Part], view: View) -> Iterator[Topic]:
    for part in parts:
        if isinstance(part, Include) and part.when(view):
            yield TOPICS[part.topic]
        elif isinstance(part, Group) and _holds_topics(part) and (not part.when or part.when(view)):
            yield from _included(part.parts, view)


def _holds_topics(part: Part) -> bool:
    """Other parts may ask about results, which a plan does not have yet."""
    inner = part.parts if isinstance(part, Group) else ()
    return isinstance(part, Include) or any(map(_holds_topics, inner))


def plan(view: View) -> dict[str, dict[str, Call]]:
    """By topic, its calls by name."""
    return {topic.name: topic.calls(view) for topic in topics_of(view)}


def merged(planned: Mapping[str, Mapping[str, Call]]) -> dict[str, Call]:
    return {name: call for calls in planned.values() for name, call in calls.items()}
