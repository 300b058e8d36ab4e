"""A lesson: steps that each have a figure, a question to predict, and its answer on a click."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeVar

import ipywidgets as w

from ...core.support import formatting as fmt
from ...core.support.errors import quietly
from ...core.support.progress import Progress, advance
from ...topics.framework.blocks import Block, Cell, Numbers, Sentence
from ...topics.framework.calls import call
from .. import markup
from ..browser.widgets import Disclosure
from ..controls import box, html, set_visible
from ..figures.plot import Moved
from ..figures.slides import Figures
from ..lifetime import Working
from ..runner import Runner
from ..typed_box import with_typed_boxes

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Step:
    """In the `story`, an empty line starts a paragraph, and a new term is between ** and **."""

    title: str
    story: str
    question: str
    answer: Callable[[Progress], str]  # Worked out on the click, in the background.
    figure: Figures | w.Widget
    controls: Sequence[w.Widget] = ()
    readout: w.Widget | None = None


class Readout(w.HTML):
    """The numbers beside a step's controls."""

    def __init__(self) -> None:
        super().__init__()
        self.add_class("roc-readout")

    def show(self, cells: dict[str, str], *more: Block) -> None:
        numbers = Numbers([Cell(name, value) for name, value in cells.items()])
        self.value = "".join(map(markup.block, (numbers, *more)))


def slider(label: str, value: float, low: float, high: float, step: float) -> w.Widget:
    if isinstance(step, int):
        return w.IntSlider(value, description=label, min=low, max=high, step=step)
    return w.FloatSlider(value, description=label, min=low, max=high, step=step)


def slide_to(control: Any, value: float) -> None:
    """Move a slider to its step that is nearest to the value."""
    control.value = round(round(value / control.step) * control.step, 9)


def moves(control: w.Widget) -> Moved:
    """Return what moves a slider with a handle that is dragged along the x axis."""
    return lambda _, x, __: slide_to(control, x)


def range_slider(label: str, value: tuple[float, float], step: float) -> w.Widget:
    """Of rates. Its ends stay a step apart."""
    made = w.FloatRangeSlider(value=value, description=label, min=0, max=1, step=step)

    def keep_apart(change: Any) -> None:
        if change["new"][1] - change["new"][0] < step / 2:
            made.value = change["old"]

    made.observe(keep_apart, "value")
    return made


def move_end(control: Any, end: int, value: float) -> None:
    """Move the lower (0) or the upper (1) end of a range slider, but not past the other."""
    low, high = control.value
    value = round(value / control.step) * control.step
    ends = (low, max(value, low + control.step)) if end else (min(value, high - control.step), high)
    control.value = tuple(round(x, 9) for x in ends)


def follow(show: Callable[..., None], *controls: w.Widget) -> Callable[[], None]:
    """Call `show` with the controls' values, now and after each change. The result does so too."""

    def changed(_: Any = None) -> None:
        with quietly():
            show(*(control.value for control in controls))

    for control in controls:
        control.observe(changed, "value")
    changed()
    return changed


def repeated(one: Callable[[int], _Value], numbers: range, progress: Progress) -> list[_Value]:
    found = []
    for number in numbers:
        found.append(one(number))
        advance(progress, len(found), len(numbers))
    return found


def percent(rate: float) -> str:
    """Return a whole percentage. It says 0% and 100% only if that is exact."""
    if rate != rate:
        return fmt.MISSING
    if 0 < rate < 0.001 or 0.999 < rate < 1:
        return "<0.1%" if rate < 0.5 else ">99.9%"
    return f"{rate:.1%}" if 0 < min(rate, 1 - rate) < 0.01 else f"{rate:.0%}"


def share(events: Iterable[object]) -> str:
    listed = list(map(bool, events))
    return percent(sum(listed) / len(listed))


def _paragraphs(story: str) -> str:
    escaped = (markup.tag("p", "", text) for text in story.split("\n\n") if text.strip())
    return "".join(re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", text) for text in escaped)


class Lesson(Working):
    """Each of `steps` makes one Step. They are numbered if there are several."""

    def __init__(self, name: str, steps: Sequence[Callable[["Lesson"], Step]]) -> None:
        super().__init__()
        self._name = name
        self._then: dict[str, tuple[Callable[[Any], None], w.HTML]] = {}
        self._runner = Runner(self._arrived, self._lock)
        numbers = (f"{number}. " if steps[1:] else "" for number in count(1))
        with quietly():
            self._arrange(*map(self._laid_out, numbers, (step(self) for step in steps)))
        self.add_class("roc-lesson")

    def _work(
        self, task: Callable[..., Any], finish: Callable[[Any], None], status: w.HTML
    ) -> None:
        """Run `task(progress=…)` in the background, in place of any that has the same `status`."""
        with self._lock:
            if self._runner:
                self._then[status.model_id] = finish, status
                self._runner.run(status.model_id, call(task))

    def _arrived(self) -> None:
        assert self._runner
        for name, outcome in list(self._runner.outcomes.items()):
            finish, status = self._then[name]
            if outcome.state == "running":
                status.value = markup.notes([f"Simulating: {outcome.done} of {outcome.total}…"])
            elif self._runner.outcomes.pop(name, None):
                status.value = outcome.message and markup.problem(outcome.message)
                if outcome.state == "done":
                    finish(outcome.value)

    def _laid_out(self, number: str, step: Step) -> w.Widget:
        opener = Disclosure(description="Show the answer").add_class("roc-disclosure")
        answer = html("roc-reveal")

        def say(text: str) -> None:
            answer.value = markup.block(Sentence(text))

        def toggled(_: Any) -> None:
            set_visible(answer, opener.value)
            if opener.value:
                self._work(lambda progress: step.answer(progress), say, answer)

        opener.observe(toggled, "value")
        words = markup.tag("h2", "", number + step.title) + _paragraphs(step.story)
        question = html("roc-question", markup.block(Sentence(step.question, "Predict first.")))
        controls = map(with_typed_boxes, step.controls)
        beside = box("roc-stack", *controls, *filter(None, [step.readout]), opener, answer)
        figure = step.figure
        if isinstance(figure, Figures):
            figure.controls = step.controls
            figure = figure.widget
        body = box("roc-step-body", figure, beside)
        return box("roc-stack roc-step", html("roc-prose", words), question, body)

    def _described(self) -> str:
        return f"This is the interactive lesson {self._name!r} of roc-widgets."

    def __repr__(self) -> str:
        return f"<Lesson {self._name!r}>"
