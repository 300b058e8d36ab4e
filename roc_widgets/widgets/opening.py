"""The ways to an Explorer: from a Study, a table, a file or a saved analysis."""

import os
from collections.abc import Mapping
from typing import Any

from ..core.study.columns import as_frame
from ..core.study.reshape import ragged_frame
from ..core.study.study import Study
from ..io.guessing.guess import guess_layout
from ..io.layout import Layout
from ..io.read import File, Reading, content_of, read
from ..report.saved import Saved, from_bytes, saved_at
from ..topics.settings import Settings, check_names
from .explorer import _ASK, Explorer


def _reopened(saved: Saved, settings: dict[str, Any]) -> Explorer:
    panel = settings.pop("panel", None)
    check_names(settings)
    values = saved.changed(settings)
    Settings()._restore(values)  # A refusal must leave no widget behind.
    explorer = Explorer(_ASK)
    explorer._reopen(saved._replace(settings=values))
    explorer.panel = panel
    return explorer


def load(path: File) -> Explorer:
    """Open an analysis that `Explorer.save` or the dashboard saved, with its data and settings.

    A file that is damaged, over the limits or from a newer release raises DataError.
    """
    return _reopened(from_bytes(content_of(path)), {})


def open_table(
    data: Any, given: Layout, settings: dict[str, Any], reading: Mapping[str, Any] | None = None
) -> Explorer:
    """An explorer on a table or a file. It opens at the Data panel if it has to ask."""
    is_file = isinstance(data, str | os.PathLike)
    if is_file and (saved := saved_at(data, given, reading or {})):
        return _reopened(saved, settings)
    if is_file:
        table = read(data, classes=given.sheet_names, **reading or {})
    else:
        table = Reading(ragged_frame(data) if given.truth is None else as_frame(data))
    guess = guess_layout(table.table, given)
    explorer = Explorer(_ASK, **settings)
    if not explorer._drawer("data").offer_file(table, guess):
        explorer.panel = "data"
    return explorer


def explore(data: Any = None, **settings: Any) -> Explorer:
    """Open the explorer on a Study, a table or a file's path; with none, on an example.

    For a table or a file, the keywords of `Study` and `Study.from_long` say what its columns are,
    and `shape` is as on the command line. What is not given is guessed; if that is not plain, the
    explorer opens at its Data panel and asks. Any trait of `Explorer` can be given as a keyword.
    """
    data = settings.pop("study", data)
    if data is None or isinstance(data, Study):
        return Explorer(data, **settings)
    names = vars(Layout()).keys() - {"lower", "own_codes"}
    given = {name: settings.pop(name) for name in names if name in settings}
    return open_table(data, Layout(**given), settings)
