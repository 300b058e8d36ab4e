"""The questions. One's panel is built when it is first opened, and works only while it shows."""

from collections.abc import Callable

from ...topics.all_settings import Settings
from ...topics.framework.view import View
from ..controls import box, button, set_visible
from ..setting_controls import setting_control
from .base import Panel
from .topic import TopicPanel


class TabsPanel(Panel):
    def __init__(
        self, settings: Settings, stop: Callable[[], None], resume: Callable[[], None]
    ) -> None:
        super().__init__(settings, "roc-right")
        self._built: dict[str, Panel] = {}
        self._stop = button("Stop", stop, "Stop the resampling")
        self._resume = button("Run again", resume, "Run what was stopped")
        strip = setting_control(self.controls, "tab", lambda: self.view)
        self._strip = box("roc-strip", strip, box("roc-running", self._stop, self._resume))
        self.arrange(self._strip)

    def show(self, view: View) -> None:
        states = {outcome.state for outcome in view.outcomes.values()}
        wanted = (
            self._stop if "running" in states else self._resume if "stopped" in states else None
        )
        if wanted:  # It shows before the other goes, so that it can take the focus.
            set_visible(wanted, True)
        for own in (self._stop, self._resume):
            set_visible(own, own is wanted)
        if view.topic.name not in self._built:
            self._built[view.topic.name] = TopicPanel(self.settings, view.topic)
        # First brought up to date, then shown: an outdated number must never appear.
        self._built[view.topic.name].update(view)
        for tab, panel in self._built.items():
            set_visible(panel.widget, tab == view.topic.name)
        self.arrange(self._strip, *(panel.widget for panel in self._built.values()))
