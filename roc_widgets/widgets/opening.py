"""The ways to an Explorer: from a Study, a table, a file or a saved analysis."""

import os
from collections.abc import Mapping
from typing import Any

from ..core.study.cells.columns import as_frame
from ..core.study.follow_up import FollowUp
from ..core.study.shapes.reshape import ragged_frame
from ..core.study.study import Study
from ..io.guessing.guess import guess_layout
from ..io.layout import Layout
from ..io.read import File, Reading, content_of, read
from ..report.saved import Saved, from_bytes, saved_at
from ..topics.all_settings import Settings, check_names
from ..topics.manual import takes_settings
from .explorer import _ASK, Explorer

# The keywords that say what a table's columns are, with their defaults.
_NOT_FOR_USERS = {"lower", "own_codes", "adjusted_for", "truth_rows", "horizon"}
_NOT_FOR_USERS |= {"score_columns", "class_labels", "label_columns"}
_COLUMNS = {k: v for k, v in vars(Layout()).items() if k not in _NOT_FOR_USERS}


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
    """Open an analysis that `Explorer.save` or the dashboard saved.

    Parameters
    ----------
    path : path, file object or bytes
        The zip file.

    Returns
    -------
    Explorer
        With the saved data and settings.

    Raises
    ------
    DataError
        If the file is damaged, over the limits or from a newer release.

    Examples
    --------
    >>> import tempfile
    >>> import roc_widgets as rw
    >>> explorer = rw.explore(n_permutations=99)
    >>> explorer.fpr_range = (0.1, 0.3)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     explorer.save(f"{folder}/analysis.zip")
    ...     again = rw.load(f"{folder}/analysis.zip")
    >>> again.fpr_range
    (0.1, 0.3)
    >>> explorer.close()
    >>> again.close()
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
    if "marker_a" in settings:
        guess.notes.clear()  # The user has said which markers to compare.
    explorer = Explorer(_ASK, **settings)
    if not explorer._drawer("data").offer_file(table, guess):
        explorer.panel = "data"
    return explorer


@takes_settings(**_COLUMNS, study=None, panel=None, layout=None)
def explore(data: Any = None, **settings: Any) -> Explorer:
    """Open the explorer on a Study, a table or a file.

    Parameters
    ----------
    data : Study, DataFrame, dict or path, optional
        The data, or a saved analysis; by default, the melanoma example.
    truth, markers, positive, negative, count, subject, reader, weight, fold : optional
        For a table or a file, its columns and classes, as in `Study`.
    missing, missing_codes, grades, tie_limits, where : optional
        For a table or a file, its cells and rows, as in `Study`.
    stratum, psu : column name, optional
        A survey's design, as in `Study`.
    time, competing : optional
        The follow-up times and any competing events, as in `FollowUp`. `truth` is then its `event`.
    repeat : column name, optional
        The repeats, if each numbers its folds afresh.
    score, marker, unit : column name, optional
        For a row per reading, as in `Study.from_long`.
    wide_readers : list, optional
        The readers, where each has a column for each test, such as "reader1_ai".
    join_by : column name, optional
        The identifier of records whose marker and outcome lie on different rows.
    above_range, below_range : dict, optional
        By column, the values that mean a result beyond the measuring range, as a Ct of 0 may.
    logits : list, optional
        One model's outputs for the classes, the positive class's first; or a list of such lists.
    shape : {"rows", "long", "columns", "counts", "counts-across"}, optional
        What the table has: a row for each subject, a row for each reading, a column for each class,
        or counts with a row or a column for each class.
    group : column name, optional
        A column, to compare `marker_a` between two of its values.
    study : Study, optional
        Another name for `data`.
    panel, layout : optional
        As in `Explorer`.
    **settings
        Any setting of `Explorer`.

    Returns
    -------
    Explorer
        The widget. End a notebook's cell with it to show it.

    Notes
    -----
    What is not said of a table is guessed; if that is not plain, the explorer opens at its Data
    panel and asks. A direction is never guessed: give `directions`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.datasets.assays().data  # Simulated.
    >>> explorer = rw.explore(table, truth="disease", markers=["beta", "gamma"], n_permutations=99)
    >>> explorer.marker_a, explorer.marker_b
    ('beta', 'gamma')
    >>> explorer.close()
    """
    data = settings.pop("study", data)
    if data is None or isinstance(data, Study | FollowUp):
        return Explorer(data, **settings)
    given = {name: settings.pop(name) for name in _COLUMNS if name in settings}
    return open_table(data, Layout(**given), settings)
