"""What the panels behind the header's buttons share: a title, and work in the background."""

from collections.abc import Callable
from typing import Any

from ...topics.all_settings import Settings
from ...topics.framework.calls import call
from ...topics.framework.view import View
from .. import markup
from ..controls import html
from ..runner import Runner, explain
from .base import Panel


class Drawer(Panel):
    def __init__(self, settings: Settings, css_class: str, lock: Any) -> None:
        super().__init__(settings, f"roc-drawer {css_class}")
        self.status = html("roc-status")
        self.runner = Runner(self._progressed, lock)
        self._then: dict[str, tuple[Callable[[Any], object], Callable[[str], None]]] = {}

    def close(self) -> None:
        """Stop its background work for good."""
        self.runner.close()

    def say(self, text: str) -> None:
        self.status.value = markup.tag("p", "roc-note", text) if text else ""

    def complain(self, text: str) -> None:
        self.status.value = markup.problem(text)

    def work(
        self,
        task: Callable[..., Any],
        finish: Callable[[Any], object],
        fail: Callable[[str], None] | None = None,
        name: str = "task",
    ) -> None:
        """Run `task(progress=…)` in the background. A newer task of that name cancels it."""
        with self.runner.lock:
            self._then[name] = finish, fail or self.complain
            self.runner.run(name, call(task))

    def _progressed(self) -> None:
        for name, outcome in list(self.runner.outcomes.items()):
            if outcome.state == "running" or self.runner.outcomes.pop(name, None) is None:
                continue
            finish, fail = self._then.pop(name)
            try:
                if outcome.state == "done":
                    finish(outcome.value)
                elif outcome.message:
                    fail(outcome.message)
            except Exception as error:
                self.complain(explain(error))

    def show(self, view: View) -> None:
        """Most drawers show nothing of the results."""
