"""The tabs. A tab's panel is built when it is first opened, and works only while it shows."""

from ...topics.plan import TOPICS
from ...topics.settings import TABS, Settings
from ...topics.view import View
from ..browser.widgets import TabStrip
from ..controls import set_visible
from .base import Panel
from .topic import TopicPanel


class TabsPanel(Panel):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-right")
        self._built: dict[str, Panel] = {}
        self._strip = TabStrip().add_class("roc-tabs")
        self.controls.bind(
            self._strip,
            lambda: setattr(self._strip, "value", self.view.topic.name),
            lambda tab: setattr(settings, "tab", tab),
        )
        self.arrange(self._strip)

    def show(self, view: View) -> None:
        self._strip.options = [
            (title, tab) for tab, title in TABS.items() if TOPICS[tab].applies(view)
        ]
        if view.topic.name not in self._built:
            self._built[view.topic.name] = TopicPanel(self.settings, view.topic)
        # First brought up to date, then shown: an outdated number must never appear.
        self._built[view.topic.name].update(view)
        for tab, panel in self._built.items():
            set_visible(panel.widget, tab == view.topic.name)
        self.arrange(self._strip, *(panel.widget for panel in self._built.values()))
