"""What every panel does: show a view, and own its failures."""

import ipywidgets as w

from ...topics.all_settings import Settings
from ...topics.framework.view import View
from .. import markup
from ..controls import Controls, box, html
from ..memo import Memo
from ..runner import explain


class Panel:
    view: View  # The latest.

    def __init__(self, settings: Settings, css_class: str) -> None:
        self.settings = settings
        self.controls = Controls(settings)
        self.memo = Memo()
        self._failure = html("roc-failure")
        self.widget = box(f"roc-panel {css_class}", self._failure)

    def arrange(self, *children: w.Widget) -> None:
        self.widget.children = (self._failure, *children)

    def update(self, view: View) -> None:
        self.view = view
        try:
            self.controls.refresh()
            self.show(view)
            self._failure.value = ""
        except Exception as error:  # Under Voilà it would otherwise vanish without a trace.
            self._failure.value = markup.problem(explain(error))

    def show(self, view: View) -> None:
        raise NotImplementedError


def heading(title: str, hint: str) -> w.HTML:
    return html("roc-heading", markup.tag("b", "", title) + " " + markup.tag("small", "", hint))


def titled(title: str, hint: str, *controls: w.Widget) -> w.Box:
    """A block, to which a panel adds what stands beneath the title and the controls."""
    return box("roc-section", box("roc-row", heading(title, hint), *controls))
