"""The Report and Python code panels."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import ipywidgets as w

from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..browser.widgets import Downloads, Save
from ..controls import box, html
from ..runner import explain
from .base import titled
from .drawer import Drawer

_OFFERS = {
    "Report": [("HTML report", "html"), ("JSON", "json")],
    "Figure": [("SVG", "svg"), ("PDF", "pdf"), ("PNG", "png"), ("Flow diagram", "flow")],
    "Tables": [("Excel", "xlsx"), ("Results CSV", "csv"), ("Cutoffs CSV", "cutoffs")],
}
_ENDINGS = {"cutoffs": "-cutoffs.csv", "flow": "-flow.svg"}


def _stem(settings: Settings) -> str:
    return re.sub(r"[^\w-]+", "-", PurePath(settings.study.name).stem).strip("-")[:60] or "roc"


class ReportPanel(Drawer):
    def __init__(
        self, settings: Settings, lock: Any, maker: Callable[..., Callable[..., bytes]]
    ) -> None:
        """`maker(kind, title, decimals)` fixes the current state, and returns the slow work."""
        super().__init__(settings, "roc-report", lock)
        self._maker = maker
        self._title = w.Text(description="Title", placeholder="ROC analysis").add_class("roc-wide")
        self._decimals = w.Dropdown(description="Decimals", options=range(1, 9), value=3)
        self._heading = html("roc-heading")
        block = box("roc-section", box("roc-row", self._heading, self._title, self._decimals))
        offers = [
            box(
                "roc-group",
                html("roc-offer", name),
                Downloads(kinds, self._asked).add_class("roc-downloads"),
            )
            for name, kinds in _OFFERS.items()
        ]
        block.children += (box("roc-row roc-pickers", *offers), self.status)
        self.arrange(block)

    def show(self, view: View) -> None:
        title = markup.tag("b", "", f"Report on {self.settings.study.name or 'your data'}")
        self._heading.value = f"{title} {markup.tag('small', '', 'as it is on the screen')}"

    def _asked(self, kind: str, save: Save) -> None:
        name = _stem(self.settings) + _ENDINGS.get(kind, f"-roc.{kind}")

        def finish(content: bytes) -> None:
            save(name, content)
            self.say(f"{name} is in your downloads.")

        self.say(f"Preparing {name}…")
        try:
            self.work(self._maker(kind, self._title.value, self._decimals.value), finish)
        except Exception as error:  # Under Voilà it would otherwise vanish without a trace.
            self.complain(explain(error))


class CodePanel(Drawer):
    def __init__(self, settings: Settings, lock: Any, code: Callable[[], str]) -> None:
        super().__init__(settings, "roc-code", lock)
        self._code, self._text = code, html("roc-script")
        save = Downloads([("Download script", "py")], self._asked).add_class("roc-downloads")
        block = titled("Python code", "for what the screen shows", save)
        block.children += (self._text,)
        self.arrange(block)

    def _asked(self, _: str, save: Save) -> None:
        save(f"{_stem(self.settings)}-roc.py", self._code().encode())

    def show(self, view: View) -> None:
        self._text.value = markup.tag("pre", "", self._code())
