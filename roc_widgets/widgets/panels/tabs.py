"""The tabs. A tab's panel is built when it is first opened, and works only while it shows."""

from collections.abc import Callable

from ...topics.settings import TABS, Settings
from ...topics.view import View
from ..browser.widgets import TabStrip
from ..controls import set_visible
from .all_curves import AllCurvesPanel
from .base import Panel
from .compare import ComparePanel
from .cutoffs import CutoffsPanel
from .margins import MarginsPanel
from .readers import ReadersPanel
from .whole_curve import WholeCurvePanel
from .windows import WindowsPanel

_PANELS: dict[str, Callable[[Settings], Panel]] = {
    "compare": ComparePanel,
    "whole_curve": WholeCurvePanel,
    "windows": WindowsPanel,
    "cutoffs": CutoffsPanel,
    "margins": MarginsPanel,
    "all_curves": AllCurvesPanel,
    "readers": ReadersPanel,
}


class TabsPanel(Panel):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-right")
        self.current = ""
        self._built: dict[str, Panel] = {}
        self._strip = TabStrip().add_class("roc-tabs")
        self.controls.bind(
            self._strip,
            lambda: setattr(self._strip, "value", self.current),
            lambda tab: setattr(settings, "tab", tab),
        )
        self.arrange(self._strip)

    def was_opened(self, tab: str) -> bool:
        return tab in self._built

    def open(self, tab: str) -> None:
        if tab not in self._built:
            self._built[tab] = _PANELS[tab](self.settings)
        self.current, self.needs = tab, self._built[tab].needs

    def show(self, view: View) -> None:
        self._strip.options = [(TABS[tab], tab) for tab in view.selection.tabs]
        # First brought up to date, then shown: an outdated number must never appear.
        self._built[self.current].update(view)
        for tab, panel in self._built.items():
            set_visible(panel.widget, tab == self.current)
        self.arrange(self._strip, *(panel.widget for panel in self._built.values()))
