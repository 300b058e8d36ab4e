"""What the panels behind the header's buttons share: a title, and work in the background."""

from collections.abc import Callable
from typing import Any

from ...topics.calls import call
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import html
from ..runner import Runner, explain
from .base import Panel


class Drawer(Panel):
    def __init__(self, settings: Settings, css_class: str, lock: Any) -> None:
        super().__init__(settings, f"roc-drawer {css_class}")
        self.status = html("roc-status")
        self.runner = Runner(self._progressed, lock)
        self._finish: Callable[[Any], object] = bool
        self._fail: Callable[[str], None] = self.complain

    def say(self, text: str) -> None:
        self.status.value = markup.tag("p", "roc-note", text) if text else ""

    def complain(self, text: str) -> None:
        self.status.value = markup.problem(text)

    def work(
        self,
        task: Callable[..., Any],
        finish: Callable[[Any], object],
        fail: Callable[[str], None] | None = None,
    ) -> None:
        """Run `task(progress=…)` in the background. A newer task cancels it."""
        with self.runner.lock:
            self._finish, self._fail = finish, fail or self.complain
            self.runner.run("task", call(task))

    def _progressed(self) -> None:
        outcome = self.runner.outcomes["task"]
        if outcome.state == "running":
            return
        del self.runner.outcomes["task"]
        try:
            if outcome.state == "done":
                self._finish(outcome.value)
            elif outcome.message:
                self._fail(outcome.message)
        except Exception as error:
            self.complain(explain(error))

    def show(self, view: View) -> None:
        """Most drawers show nothing of the results."""
