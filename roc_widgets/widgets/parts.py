"""Pieces of an explorer that stand alone, for a user's own layout."""

from collections.abc import Sequence
from dataclasses import replace

from ..core.support.errors import DataError
from ..core.support.formatting import listing
from ..topics.all_settings import SETTINGS, Settings
from ..topics.framework.view import View
from ..topics.plan import QUESTIONS, TABS, TAKEN_OVER, TOPICS
from ..topics.settings.traits import no_such_setting
from . import markup
from .controls import html, set_visible
from .lifetime import Root
from .panels.base import Panel
from .panels.topic import TopicPanel
from .setting_controls import setting_control

ALWAYS_SHOWN = ("answer", "figure")  # Whichever question is open.


class _ControlPanel(Panel):
    def __init__(self, settings: Settings, name: str) -> None:
        super().__init__(settings, f"roc-{name.replace('_', '-')}")
        self.arrange(setting_control(self.controls, name, lambda: self.view))

    def show(self, view: View) -> None:
        """The control follows its setting."""


class Part(Root):
    """One that is a question has it worked out, whichever is open in the explorer."""

    def __init__(self, settings: Settings, name: str) -> None:
        if name not in (*ALWAYS_SHOWN, *TABS, *SETTINGS):
            names = [*ALWAYS_SHOWN, *(title.lower() for title in QUESTIONS.values())]
            hint = no_such_setting(str(name), [*names, *SETTINGS]).partition(". ")[2]
            raise DataError(
                f"There is no part {name!r}. The parts are {listing(names)}, and each setting's "
                f"control. {hint}".strip()
            )
        super().__init__()
        self._name = name
        self._question = TAKEN_OVER.get(name, name) if name in TABS else None
        topic = TOPICS.get(self._question or name)
        self._panel = TopicPanel(settings, topic) if topic else _ControlPanel(settings, name)
        self._absent = html("roc-remarks")
        self._arrange(self._panel.widget, self._absent)
        self.add_class("roc-part")

    def _described(self) -> str:
        return f"This is the part {self._name!r} of a roc-widgets explorer."

    def __repr__(self) -> str:
        return f"<Part {self._name!r} of an Explorer>"

    def _update(self, view: View) -> None:
        applies = self._question in (None, view.topic.name)
        self._absent.value = markup.notes(() if applies else ["This study has no such question."])
        set_visible(self._panel.widget, applies)
        if applies:  # A question by itself draws what the figure would for it.
            self._panel.update(replace(view, live=view.live - {*ALWAYS_SHOWN}))


class Stack(Root):
    """Several parts, one above the other."""

    def __init__(self, parts: Sequence[Root], names: Sequence[str]) -> None:
        super().__init__()
        self._names = listing(names)
        self._arrange(*parts)
        self.add_class("roc-part")

    def _described(self) -> str:
        return f"This is a layout of the parts {self._names} of a roc-widgets explorer."

    def __repr__(self) -> str:
        return f"<Parts {self._names} of an Explorer>"
