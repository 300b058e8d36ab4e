"""A lesson: steps that each have one figure, a question, and its answer on a click."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeVar

import ipywidgets as w

from ...core.support.errors import quietly
from ...core.support.progress import Progress, advance
from ...topics.framework.blocks import Block, Cell, Cue, Key, Numbers, Sentence
from ...topics.framework.calls import call
from .. import markup
from ..browser.widgets import Disclosure
from ..controls import box, html, set_visible
from ..explorer import Explorer
from ..lifetime import Root
from ..runner import Runner
from ..typed_box import with_typed_boxes

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Step:
    title: str
    story: str
    question: str
    answer: Callable[[Progress], str]  # Worked out on the click, in the background.
    figure: w.Widget
    controls: Sequence[w.Widget] = ()
    readout: w.Widget | None = None
    legend: Sequence[Key] = ()


class Readout(w.HTML):
    """The numbers beside a step's controls."""

    def __init__(self) -> None:
        super().__init__()
        self.add_class("roc-readout")

    def show(self, cells: dict[str, str], *more: Block) -> None:
        numbers = Numbers([Cell(name, value) for name, value in cells.items()])
        self.value = "".join(map(markup.block, (numbers, *more)))


def key(name: str, color: str, style: str = "solid") -> Key:
    return Key(name, cues=[Cue(color, style)])


def slider(label: str, value: float, low: float, high: float, step: float) -> w.Widget:
    if isinstance(step, int):
        return w.IntSlider(value, description=label, min=low, max=high, step=step)
    return w.FloatSlider(value, description=label, min=low, max=high, step=step)


def range_slider(label: str, value: tuple[float, float], step: float) -> w.Widget:
    """Of rates. Its ends stay a step apart."""
    made = w.FloatRangeSlider(value=value, description=label, min=0, max=1, step=step)

    def keep_apart(change: Any) -> None:
        if change["new"][1] - change["new"][0] < step / 2:
            made.value = change["old"]

    made.observe(keep_apart, "value")
    return made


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


def share(events: Iterable[object]) -> str:
    listed = list(map(bool, events))
    return f"{sum(listed) / len(listed):.0%}"


class Lesson(Root):
    _runner: Runner | None = None

    def __init__(self, name: str, steps: Sequence[Callable[["Lesson"], Step]]) -> None:
        super().__init__()
        self._name = name
        self._explorers: list[Explorer] = []
        self._then: dict[str, tuple[Callable[[Any], None], w.HTML]] = {}
        self._runner = Runner(self._arrived, self._lock)
        with quietly():
            self._arrange(*map(self._laid_out, count(1), (step(self) for step in steps)))
        self.add_class("roc-lesson")

    def wait(self, timeout: float | None = None) -> None:
        if self._runner:
            self._runner.wait(timeout)

    def close(self) -> None:
        runner, self._runner = self._runner, None
        if runner:
            runner.close()
            for explorer in self._explorers:
                explorer.close()
        super().close()

    def _explorer(self, *data: Any, **settings: Any) -> Explorer:
        """For a step to take parts from. It closes with the lesson."""
        self._explorers.append(Explorer(*data, band=None, n_permutations=99, **settings))
        return self._explorers[-1]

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

    def _laid_out(self, number: int, step: Step) -> w.Widget:
        opener = Disclosure(description="Show the answer").add_class("roc-disclosure")
        answer = html("roc-reveal")

        def say(text: str) -> None:
            answer.value = markup.block(Sentence(text))

        def toggled(_: Any) -> None:
            set_visible(answer, opener.value)
            if opener.value and not answer.value:
                self._work(lambda progress: step.answer(progress), say, answer)

        opener.observe(toggled, "value")
        words = markup.tag("h2", "", f"{number}. {step.title}") + markup.tag("p", "", step.story)
        question = html("roc-question", markup.block(Sentence(step.question, "Predict first.")))
        legend = html("roc-legend", "".join(map(markup.block, step.legend)))
        controls = map(with_typed_boxes, step.controls)
        beside = [*controls, *filter(None, [step.readout]), opener, answer]
        body = box(
            "roc-step-body", box("roc-stack", step.figure, legend), box("roc-stack", *beside)
        )
        return box("roc-stack roc-step", html("roc-prose", words), question, body)

    def __repr__(self) -> str:
        return f"<Lesson {self._name!r}>"
