"""The Data panel: from a file or pasted cells to a Study. A failure keeps the study there is."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import ipywidgets as w
import pandas as pd
from traitlets import TraitError

from ...core.support import formatting as fmt
from ...core.support.errors import DataError, quietly
from ...io.guess import guess_layout
from ...io.layout import Layout, Origin
from ...io.limits import MAX_BYTES
from ...io.read import File, Reading, read
from ...io.text import SEPARATORS
from ...io.values import Log
from ...report.script import PASTED
from ...topics.blocks import Sentence, Table
from ...topics.settings import Settings
from .. import markup
from ..browser.widgets import Upload
from ..controls import Options, box, button, html, set_visible
from .base import titled
from .columns import ColumnChoices
from .drawer import Drawer

_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "mac_roman", "cp932", "gb18030", "utf-16")
_PREVIEW = 5, 30


def _on_screen(message: str) -> str:
    """A message that names keywords, for someone who has pickers."""
    message = re.sub(r" (Name (it|them)|Say so) with (\w+=( and )?)+\.", "", message)
    return re.sub(
        r"(?:with|needs) (\w+)=(?=[ .,]|$)",
        lambda m: f"{'under' if m[0][0] == 'w' else 'needs'} “{m[1].capitalize()}”",
        message,
    )


class DataPanel(Drawer):
    def __init__(
        self,
        settings: Settings,
        lock: Any,
        adopt: Callable[[Origin], None],
        done: Callable[[], None],
    ) -> None:
        super().__init__(settings, "roc-data", lock)
        self._adopt, self._done = adopt, done
        self._file: tuple[File, str] | None = None  # Kept, to be read again another way.
        self._options: dict[str, Any] = {}
        self._log = Log()
        self._reading: Reading | None = None
        self._applied: Origin | None = None
        self._live = False  # Whether the curves follow each change of the layout.
        self._columns = ColumnChoices(self.controls, self._layout_changed)
        upload = Upload(self._arrived, self.complain).add_class("roc-upload")
        formats = (
            f"CSV, Excel, ods or Stata, up to {MAX_BYTES // 2**20} MB. It stays in this session."
        )
        block = titled("Your data", formats)
        self._preview, self._assumed = html("roc-preview"), html("roc-remarks")
        self._open = button("Show the curves", self._confirm).add_class("mod-primary")
        self._chosen = box("roc-stack", self._preview, self._assumed, self._columns.widget)
        block.children += (
            upload,
            self._how_to_read(),
            self._chosen,
            self.status,
            box("roc-row", self._open),
        )
        self.arrange(block)
        self._redraw()

    def _how_to_read(self) -> w.Box:
        def option(name: str, options: Callable[[], Options], shown: Callable[[], object]) -> Any:
            def read_option() -> Any:
                given = self._options.get(name, self._log.sheet if name == "sheet" else None)
                return given if given in [value for _, value in options()] else options()[0][1]

            def write(value: Any) -> None:
                self._options[name] = value
                self._read()

            picker = self.controls.picker(name.capitalize(), options, read_option, write)
            return self.controls.reveal(picker, shown)

        def guessed(*options: tuple[str, Any]) -> Callable[[], Options]:
            return lambda: [("automatic", None), *options]

        def is_text() -> bool:
            return self._file is not None and not self._log.sheets

        return box(
            "roc-row",
            option(
                "sheet",
                lambda: [(s, s) for s in self._log.sheets] or [("", None)],
                lambda: len(self._log.sheets) > 1,
            ),
            option("separator", guessed(*((v, k) for k, v in SEPARATORS.items())), is_text),
            option("decimal", guessed(("point", "."), ("comma", ",")), lambda: self._file),
            option("encoding", guessed(*((name, name) for name in _ENCODINGS)), is_text),
        )

    def _arrived(self, content: bytes, name: str) -> None:
        self._file, self._options = (content, name or PASTED), {}
        self.widget.add_class("roc-uploaded")  # The dashboard's page then asks before it is left.
        self._read()

    def _read(self) -> None:
        assert self._file
        (file, name), options, log = self._file, dict(self._options), Log()

        def task(progress: Any) -> tuple[Reading, Layout, list[str]]:
            reading = read(file, name, log, **options)
            return reading, *guess_layout(reading.table)

        def fail(message: str) -> None:
            self._reading, self._log = None, log
            self._redraw()
            kept = "" if self.settings.study is None else " The study below is unchanged."
            self.complain(f"{PurePath(name).name}: {_on_screen(message)}{kept}")

        self.say(f"Reading {PurePath(name).name}…")
        self.work(task, lambda found: self.offer(*found), fail)

    def offer(self, reading: Reading, layout: Layout, questions: list[str]) -> bool:
        """Show a table with the guesses at it. If they are plain, its curves are drawn at once."""
        self._reading, self._log = reading, reading.log
        self._columns.show(reading.table, layout)
        self._live = not questions
        self._redraw()
        asked = " ".join(["Please check the choices above.", *map(_on_screen, questions)])
        self.status.value = markup.block(Sentence(asked)) if questions else ""
        return self._live and self._apply()

    def offer_file(self, reading: Reading, layout: Layout, questions: list[str]) -> bool:
        """As `offer`, for a table that did not come through the browser."""
        if reading.name:
            self._file, self._options = (reading.name, reading.name), dict(reading.options)
        return self.offer(reading, layout, questions)

    def _layout_changed(self) -> None:
        self._redraw()
        if self._live:
            self._apply()

    def _confirm(self) -> None:
        if self._apply():
            self._live = True
            self._done()

    def _apply(self) -> bool:
        reading, layout = self._reading, self._columns.layout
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
                self._applied = Origin(study, reading, layout)
                self._adopt(self._applied)
        except (DataError, TraitError) as error:
            self.complain(_on_screen(str(error)))
            return False
        self.say(f"Loaded: {self.settings.study._design.counts}.")
        return True

    def _redraw(self) -> None:
        self.controls.refresh()
        reading = self._reading
        for widget in (self._chosen, self._open):
            set_visible(widget, reading is not None)
        if reading and self.memo.changed("reading", reading):
            self._preview.value = _preview(reading.table)
            assumed = markup.notes([" ".join(reading.assumptions)])
            self._assumed.value = markup.notes(reading.log.warnings, "warning") + assumed


def _preview(table: pd.DataFrame) -> str:
    part = table.iloc[: _PREVIEW[0], : _PREVIEW[1]]
    rows = [
        [
            str(row),
            *(fmt.MISSING if pd.isna(cell) is True else fmt.exact(cell)[:30] for cell in cells),
        ]
        for row, *cells in part.itertuples()
    ]
    size = f"{fmt.counted(len(table), 'row')}, {fmt.counted(len(table.columns), 'column')}"
    return markup.block(Table([size, *map(str, part.columns)], rows))
