"""The Data panel: from a file or pasted cells to a Study. A failure keeps the study there is."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePath
from typing import Any

import ipywidgets as w
from traitlets import TraitError

from ...core.support.errors import DataError, quietly
from ...io.guessing.guess import guess_layout
from ...io.guessing.state import Guess
from ...io.layout import Origin
from ...io.limits import MAX_BYTES
from ...io.read import File, Reading, read
from ...io.text import SEPARATORS
from ...io.values import Log
from ...report.archive import holds_saved
from ...report.saved import Saved, from_bytes
from ...report.script import PASTED
from ...topics.all_settings import Settings
from ...topics.common.account import account
from ...topics.framework.blocks import Sentence
from ...topics.framework.view import View
from .. import markup
from ..browser.widgets import Upload
from ..controls import Options, box, button, html, set_visible
from .base import titled
from .columns import ColumnChoices
from .draft import Draft
from .drawer import Drawer
from .evidence import MOST_COLUMNS, describe, evidence, role_of

_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "mac_roman", "cp932", "gb18030", "utf-16")


_CONTROLS = {
    "missing_codes": "Also missing",
    "tie_limits": "Tie all values",
    "where": "Keep rows by",
}


def _on_screen(message: str) -> str:
    """A message that names keywords, for someone who has pickers."""
    return re.sub(
        r"(with|needs|Check) (\w+)=(?=[ .,;]|$)",
        lambda m: f"{m[1].replace('with', 'under')} “{_CONTROLS.get(m[2], m[2].capitalize())}”",
        message,
    )


@dataclass
class _Source:
    """A file as it came, which is kept so that it can be read again another way."""

    file: File | None = None
    name: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    log: Log = field(default_factory=Log)

    def may_be_read_another_way(self, refusal: str) -> bool:
        """Whether a choice of sheet, separator, decimal mark or encoding might mend a refusal."""
        if self.options or self.log.sheets or re.search("separator|decimal|encoding", refusal):
            return True
        start = self.file[:4096] if isinstance(self.file, bytes) else b""
        return not (start.startswith(b"%PDF") or b"\0" in start)


class DataPanel(Drawer):
    def __init__(
        self,
        settings: Settings,
        lock: Any,
        adopt: Callable[[Origin], None],
        done: Callable[[], None],
        reopen: Callable[[Saved], None],
    ) -> None:
        super().__init__(settings, "roc-data", lock)
        self._adopt, self._done, self._reopen = adopt, done, reopen
        self._source = _Source()  # The file that the pickers for reading are about.
        self._reading: Reading | None = None  # The table that is shown.
        self._applied: Origin | None = None
        self._applied_source = _Source()
        self._live = False  # Whether the curves follow each change of the layout.
        self._draft = Draft(self._layout_changed)
        self._doubts: list[str] = []
        upload = Upload(self._arrived, self.complain).add_class("roc-upload")
        formats = (
            f"CSV, Excel, ods, Stata or a saved analysis, up to {MAX_BYTES // 2**20} MB. "
            "It stays in this session."
        )
        block = titled("Your data", formats)
        self._preview, self._assumed = html("roc-preview"), html("roc-remarks")
        self._open = button("Show the curves", self._confirm).add_class("roc-main")
        self._account = html("roc-account")
        self._back = button("Back to the open study", lambda: self.resume(self._applied))
        choices = box(
            "roc-stack roc-choices",
            ColumnChoices(self.controls, self._draft).widget,
            box("roc-row", self._open, self._back),
        )
        self._from_the_table = choices, self._preview, self._assumed
        shown = box("roc-stack roc-evidence", self._preview, self._assumed, self._account)
        chosen = box("roc-chosen", choices, shown)
        block.children += (upload, self._how_to_read(), self.status, chosen)
        self.arrange(block)
        self._redraw()

    def _how_to_read(self) -> w.Box:
        def option(name: str, options: Callable[[], Options], shown: Callable[[], object]) -> Any:
            def read_option() -> Any:
                source = self._source
                given = source.options.get(name, source.log.sheet if name == "sheet" else None)
                return given if given in [value for _, value in options()] else options()[0][1]

            def write(value: Any) -> None:
                source = self._source
                self._read(_Source(source.file, source.name, source.options | {name: value}))

            picker = self.controls.picker(name.capitalize(), options, read_option, write)
            return self.controls.reveal(picker, shown)

        def guessed(*options: tuple[str, Any]) -> Callable[[], Options]:
            return lambda: [("automatic", None), *options]

        def is_text() -> bool:
            return self._source.file is not None and not self._source.log.sheets

        return box(
            "roc-row",
            option(
                "sheet",
                self._sheets,
                lambda: self._source.file is not None and len(self._source.log.sheets) > 1,
            ),
            option("separator", guessed(*((v, k) for k, v in SEPARATORS.items())), is_text),
            option("decimal", guessed(("point", "."), ("comma", ",")), lambda: self._source.file),
            option("encoding", guessed(*((name, name) for name in _ENCODINGS)), is_text),
        )

    def _sheets(self) -> Options:
        sheets, now = self._source.log.sheets, self._source.log.sheet
        several = now if isinstance(now, list) else sheets
        return [*((name, name) for name in sheets), ("a sheet for each class", several)]

    def _arrived(self, content: bytes, name: str) -> None:
        self.widget.add_class("roc-uploaded")  # The dashboard's page then asks before it is left.
        self._read(_Source(content, name or PASTED))

    def _read(self, source: _Source) -> None:
        file, name = source.file, source.name
        assert file is not None

        def task(progress: Any) -> Saved | tuple[Reading, Guess]:
            if isinstance(file, bytes) and holds_saved(file):
                return from_bytes(file)
            reading = read(file, name, source.log, **source.options)
            return reading, guess_layout(reading.table)

        def finish(found: Any) -> None:
            if isinstance(found, Saved):
                self._reopen(found)
            else:
                self._source = source
                self.offer(*found)

        def fail(message: str) -> None:
            if source.may_be_read_another_way(message):
                self._source = source
            self._redraw()
            kept = "" if self.settings.study is None else " The study below is unchanged."
            self.complain(f"{PurePath(name).name}: {_on_screen(message)}{kept}")

        self.say(f"Reading {PurePath(name).name}…")
        self.work(task, finish, fail)

    def resume(self, origin: Origin | None) -> None:
        """Show the table of a study that was saved or left. The file it names is never read."""
        if origin is not self._applied or origin is None:
            self._applied, self._applied_source = origin, _Source()
        self._source, self._live = self._applied_source, True
        self._reading = origin.reading if origin else None
        if origin:
            self._draft.show(origin.reading.table, origin.layout, dict(origin.passed))
            self._doubts = list(origin.hints)
        self.say("")
        self._redraw()

    def offer(self, reading: Reading, guess: Guess) -> bool:
        """Show a table with the guesses at it, and return whether nothing is left to ask.

        If the guesses are plain, its curves are drawn at once. They are also drawn beside a
        question that only concerns which of the markers are A and B.
        """
        self._reading, self._source.log = reading, reading.log
        self._draft.show(reading.table, guess.layout, guess.passed)
        self._doubts = [_on_screen(doubt.text) for doubt in guess.warnings]
        self._live = not guess.questions
        self._redraw()
        asked = [_on_screen(question.text) for question in guess.questions]
        asked = [*asked, "The choices below are our guess."] if asked else []
        self.status.value = "".join(markup.block(Sentence(text)) for text in asked)
        if not (self._live and self._apply()):
            return False
        if guess.notes:
            asked = [note.text for note in guess.notes]
            asked.append("Choose others above the figure, or untick markers here.")
            self.status.value += "".join(markup.block(Sentence(text)) for text in asked)
        return not guess.notes

    def offer_file(self, reading: Reading, guess: Guess) -> bool:
        """As `offer`, for a table that did not come through the browser."""
        if reading.name:
            self._source = _Source(reading.name, reading.name, dict(reading.options))
        return self.offer(reading, guess)

    def show(self, view: View) -> None:
        study, origin = self.settings.study, self._applied
        unread = origin.reading.log.left_out if origin and origin.study is study else ()
        self._offer_the_way_back()
        if self.memo.changed("account", (study, view.curves)):
            self._account.value = markup.block(account(study, view.curves, unread).table)

    def _layout_changed(self) -> None:
        if self._shows_the_applied_table():  # The user has moved on from any file that failed.
            self._source = self._applied_source
        self._redraw()
        self._doubts = []  # They were about the guess.
        if self._live:
            self._apply()

    def _confirm(self) -> None:
        if self._apply():
            self._live = True
            self._redraw()
            self._done()

    def _apply(self) -> bool:
        reading, layout = self._reading, self._draft.layout
        assert reading
        try:
            origin = self._applied
            if not (
                origin
                and origin.reading is reading
                and origin.layout == layout
                and origin.study is self.settings.study
            ):
                with quietly():
                    study = layout.study(reading.table, PurePath(reading.name).name)
                passed = {k: v for k, v in self._draft.passed.items() if k not in layout.scored}
                self._applied = Origin(study, reading, layout, tuple(self._doubts), passed)
                self._applied_source = self._source
                self._adopt(self._applied)
        except (DataError, TraitError) as error:
            self.complain(_on_screen(str(error)))
            return False
        self.say(f"Loaded: {self.settings.study._design.counts}.")
        self._offer_the_way_back()
        return True

    def _shows_the_applied_table(self) -> bool:
        return self._applied is not None and self._applied.reading is self._reading

    def _offer_the_way_back(self) -> None:
        """While another table waits for its columns, the open study's own are out of sight."""
        is_open = self._applied is not None and self._applied.study is self.settings.study
        set_visible(self._back, is_open and not self._shows_the_applied_table())

    def _redraw(self) -> None:
        self.controls.refresh()
        self._offer_the_way_back()
        reading = self._reading
        for part in self._from_the_table:
            set_visible(part, reading is not None)
        set_visible(self._account, reading is None or self._live)
        if reading:
            self._preview.value = self._evidence()
        if reading and self.memo.changed("reading", reading):
            assumed = markup.notes([" ".join(reading.assumptions)])
            self._assumed.value = markup.notes(reading.log.warnings, "warning") + assumed

    def _evidence(self) -> str:
        draft = self._draft
        roles = {name: role_of(name, draft.layout, draft.passed) for name in draft.names}
        shown = set(sorted(roles, key=lambda name: not roles[name][1])[:MOST_COLUMNS])
        rows: list[Any] = [
            (
                name,
                *draft.once(("holds", name), partial(describe, draft.table, name)),
                _on_screen(role),
                used,
            )
            for name, (role, used) in roles.items()
            if name in shown
        ]
        return evidence(rows, len(draft.table), len(roles) - len(rows))
