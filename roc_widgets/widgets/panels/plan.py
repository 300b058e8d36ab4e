"""The planner inside the explorer, with the open study as its pilot."""

from functools import partial
from typing import Any

from ...topics.all_settings import Settings
from ...topics.framework.view import View
from ..controls import box, button
from .base import heading
from .drawer import Drawer


class PlanPanel(Drawer):
    _planner: Any = None

    def __init__(self, settings: Settings, lock: Any) -> None:
        super().__init__(settings, "roc-plan", lock)
        close = button("Close", partial(setattr, settings, "panel", None))
        self._top = box("roc-row", heading("The next study", "with this one as its pilot"), close)

    def show(self, view: View) -> None:
        from ..planner import Planner  # It is loaded only when somebody plans.

        if self._planner is None:
            self._planner = Planner(list(view.curves), offers_pilots=False)
            self.arrange(self._top, self.status, self._planner)
            self.memo.changed("curves", *view.curves)
        elif self.memo.changed("curves", *view.curves):
            self._planner._start_from(list(view.curves), "")

    def close(self) -> None:
        if self._planner is not None:
            self._planner.close()
        super().close()
