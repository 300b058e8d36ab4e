"""The Export and Python code panels."""

import base64
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

import ipywidgets as w

from ...report import figures, journal, saved
from ...report.analysis import Analysis
from ...report.formats import MANUSCRIPT_FORMATS
from ...topics.all_settings import Settings
from ...topics.common.choice import offered, primary_of, secondary_of
from ...topics.framework.view import View
from ...topics.manuscript import assemble as paper
from .. import markup
from ..browser.widgets import Copy, Downloads, Save
from ..controls import box, button, html
from ..runner import explain
from ..setting_controls import setting_control
from .base import heading, titled
from .drawer import Drawer

_MANUSCRIPTS = [("Word", "docx"), ("LaTeX", "tex"), ("Markdown", "md")]
_MANUSCRIPTS += [("All figures", "figures"), ("Flow diagram", "flow")]
_FIGURES = [("SVG", "svg"), ("PDF", "pdf"), ("PNG", "png"), ("TIFF", "tiff")]
_REPORTS = [("HTML report", "html"), ("Excel", "xlsx"), ("JSON", "json")]
_REPORTS += [("Results CSV", "csv"), ("Cutoffs CSV", "cutoffs")]
_ENDINGS = {kind: f"-manuscript.{kind}" for kind in MANUSCRIPT_FORMATS} | {
    "cutoffs": "-cutoffs.csv",
    "flow": "-flow.svg",
    "figures": "-figures.zip",
    "saved": "-analysis.zip",
}
_PREVIEW_DPI = 170


def _stem(settings: Settings) -> str:
    return re.sub(r"[^\w-]+", "-", PurePath(settings.study.name).stem).strip("-")[:60] or "roc"


def _preview(view: View) -> str:
    figure = figures.roc_figure(view)
    width, lacking = round(96 * figure.get_figwidth()), figures.lacking_letters(figure)
    picture = base64.b64encode(figures.saved(figure, "png", _PREVIEW_DPI)).decode()
    source = f"data:image/png;base64,{picture}"
    image = f'<img alt="The figure as it is saved" width="{width}" src="{source}">'
    return image + markup.notes([lacking], "warning")


class ExportPanel(Drawer):
    def __init__(
        self,
        settings: Settings,
        lock: Any,
        maker: Callable[[str], Callable[..., bytes]],
        analysis: Callable[[], Analysis],
        more: Sequence[w.Widget] = (),
    ) -> None:
        """Both `analysis` and `maker(kind)` fix the state. The second returns the slow work."""
        super().__init__(settings, "roc-report", lock)
        self._maker, self._analysis = maker, analysis
        self._downloads: dict[str, str] = {}  # By kind, where each of the latest files stands.
        self._picture, self._cautions = html("roc-picture"), html("roc-remarks")
        self._copies = [
            Copy(label=label).add_class("roc-copy") for label in ("tables", "results", "methods")
        ]

        def row(*names: str) -> Any:
            return box(
                "roc-row", *(setting_control(self.controls, k, lambda: self.view) for k in names)
            )

        def offer(kinds: list[tuple[str, str]]) -> Any:
            return Downloads(kinds, self._asked).add_class("roc-downloads")

        figure = box(
            "roc-stack",
            box("roc-row", heading("Figure", "as on the screen"), offer(_FIGURES)),
            row("figure_width", "figure_dpi", "greyscale"),
            row("figure_layers"),
            row("figure_title", "figure_labels"),
            self._picture,
        )
        words = box(
            "roc-stack",
            box("roc-row", heading("Tables and text", "to paste into Word"), row("_decimals")),
            self._cautions,
            *self._copies,
        )
        manuscript = box(
            "roc-stack roc-manuscript",
            box("roc-row", heading("Manuscript", "only what you choose"), offer(_MANUSCRIPTS)),
            box("roc-row", self._primary(), row("_title", "condition")),
            self._secondary(),
        )
        files = box(
            "roc-row roc-files",
            box("roc-group", heading("Full report", "every analysis"), offer(_REPORTS)),
            box(
                "roc-group",
                offer([("Save the analysis", "saved")]),
                html("roc-offer", "It holds your data."),
            ),
            button("Plan the next study", partial(setattr, settings, "panel", "plan")),
        )
        halves = box("roc-halves", figure, words)
        self.arrange(box("roc-section", manuscript, files, *more, self.status, halves))

    def _primary(self) -> w.Widget:
        return self.controls.picker(
            "Primary analysis",
            lambda: [(title, name) for name, title in offered(self.view).items()],
            lambda: primary_of(self.view),
            partial(setattr, self.settings, "primary"),
            "The analysis that the study was planned for",
        )

    def _secondary(self) -> w.Widget:
        def others() -> list[str]:
            return [name for name in offered(self.view) if name != primary_of(self.view)]

        ticks = self.controls.checklist(
            "Secondary analyses",
            others,
            lambda name: name in secondary_of(self.view),
            lambda names: setattr(self.settings, "secondary", tuple(names)),
            text=lambda name: offered(self.view)[name],
        )
        group = box("roc-group roc-secondary", html("roc-offer", "Secondary analyses"), ticks)
        return self.controls.reveal(group, others)

    def show(self, view: View) -> None:
        """What is outdated goes at once. The rest follows when the results are in."""
        values = self.settings._values()
        ended = {name: o for name, o in view.outcomes.items() if o.state != "running"}
        if not self.memo.changed("state", values, ended):
            return
        self._picture.add_class("roc-outdated")
        for copy in self._copies:
            copy.html = ""
        if len(ended) == len(view.outcomes):
            analysis = self._analysis()

            def task(progress: Any) -> tuple[str, list[str], journal.Pieces]:
                found = analysis.computed(ended.values(), progress, paper.needed(analysis))
                parts = paper.manuscript(found)
                return _preview(found.on(view)), parts.cautions, journal.pieces(parts)

            self.work(task, self._show_ready, name="preview")
        else:
            self.runner.forget("preview")

    def _show_ready(self, ready: tuple[str, list[str], journal.Pieces]) -> None:
        self._picture.value = ready[0]
        self._picture.remove_class("roc-outdated")
        self._cautions.value = markup.notes(ready[1], "warning")
        for copy, piece in zip(self._copies, ready[2], strict=True):
            copy.html = piece

    def _asked(self, kind: str, save: Save) -> None:
        """Each kind of file is a task of its own, so that asking for another does not cancel it."""
        name = _stem(self.settings) + _ENDINGS.get(kind, f"-roc.{kind}")

        def finish(content: bytes) -> None:
            save(name, content)
            notice = f" {saved.NOTICE}" if kind == "saved" else ""
            self._report(kind, markup.notes([f"{name} is in your downloads.{notice}"]))

        def fail(message: str) -> None:
            self._report(kind, markup.problem(message))

        with self.runner.lock:
            if self.runner.running <= {"preview"}:
                self._downloads.clear()
            self._report(kind, markup.notes([f"Preparing {name}…"]))
            try:
                self.work(self._maker(kind), finish, fail, name=kind)
            except Exception as error:  # Under Voilà it would otherwise vanish without a trace.
                fail(explain(error))

    def _report(self, kind: str, line: str) -> None:
        self._downloads[kind] = line
        self.status.value = "".join(self._downloads.values())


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
        self._text.value = f'<pre tabindex="0">{markup.escape(self._code())}</pre>'
