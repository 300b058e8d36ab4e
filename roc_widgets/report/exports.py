"""Results at full precision: JSON, CSV and xlsx."""

import io
import json
import math
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ..core.inference.results import Result, TableResult
from ..core.support.options import MAX_LISTED
from ..core.support.plain import plain
from ..topics.common.account import Stage, compared_designs
from ..topics.cutoffs.cutoffs import TOPIC as CUTOFFS
from ..topics.cutoffs.cutoffs import cutoffs_frame
from ..topics.framework.manuscript_parts import Manuscript
from .analysis import Analysis
from .document import methods, software
from .summary_sheet import write_summary

FORMAT_VERSION = 1

_ROWS_MEASURED = 200  # To find the widths of a sheet's columns.
_WIDEST_COLUMN = 60

_LONG_ARRAYS = {"null_distribution", "ranks", "error_difference", "lower", "upper", "tpr"}
_LONG_ARRAYS |= {"grid", "difference", "spread", "cutoffs", "risk", "observed"}


def _in_json(number: float) -> float | str | None:
    """JSON has no NaN, which becomes null, and no infinity, which becomes "inf" or "-inf"."""
    if math.isfinite(number):
        return number
    return None if math.isnan(number) else str(number)


def _fields(result: Any) -> dict[str, Any]:
    if isinstance(result, pd.DataFrame):
        return {"table": result} | {str(name): value for name, value in result.attrs.items()}
    found = {f.name: getattr(result, f.name) for f in fields(result) if f.name[0] != "_"}
    found["samples"] = [counts._asdict() for counts in result.samples]
    for name, value in list(found.items()):
        if isinstance(value, np.ndarray) and name in (*_LONG_ARRAYS, "fpr"):
            del found[name]
        elif isinstance(value, tuple) and hasattr(value, "estimate"):
            found[name] = value._asdict()  # type: ignore[attr-defined]
    return found | ({"table": result.to_frame()} if isinstance(result, TableResult) else {})


def _stage(stage: Stage) -> dict[str, Any]:
    """A stage of the flow. Its classes are null before the truth has been read."""
    left_out = [
        {"n": size, "reason": reason, "n_positive": positives, "n_negative": negatives}
        for size, reason, positives, negatives in stage.left_out
    ]
    positives, negatives = stage.classes or (None, None)
    return {
        "stage": stage.label,
        "n": stage.size,
        "left_out": left_out,
        "n_positive": positives,
        "n_negative": negatives,
    }


def as_json(analysis: Analysis, title: str) -> str:
    study, origin = analysis.study, analysis.origin
    paragraph, references = methods(analysis)
    curves, account = analysis.curves, analysis.account
    counts = [design.counts for design in compared_designs(curves)]
    report = {
        "format_version": FORMAT_VERSION,
        "title": title,
        "software": software(),
        "data": {
            "name": study.name,
            "truth": study.truth,
            "positive": study.positive,
            **{
                name: sum(getattr(c, name) for c in counts)
                for name in ("n_positive", "n_negative", "n_dropped")
            },
            "curves": [{"label": c.label, "direction": c.direction} for c in curves],
            "assumptions": origin.assumptions if origin else [],
            "warnings": origin.doubts if origin else [],
            "passed_over": origin.passed if origin else {},
            "flow": [_stage(stage) for stage in (*account.stages, *account.branches)],
        },
        "settings": analysis.changed_settings(),
        "results": {name: _fields(result) for name, result in analysis.results.items()},
        "errors": analysis.errors,
        "methods": paragraph,
        "references": references,
    }
    return json.dumps(plain(report, _in_json), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def results_frame(analysis: Analysis) -> pd.DataFrame:
    """A row for each result that is one row."""
    rows = [
        {"result": name, **result.to_frame().to_dict("records")[0]}
        for name, result in analysis.results.items()
        if isinstance(result, Result) and type(result).to_frame is Result.to_frame
    ]
    table = pd.DataFrame(rows)
    return table[sorted(table.columns, key=lambda name: name == "notes")]


def sheets(analysis: Analysis) -> dict[str, pd.DataFrame]:
    found = {"results": results_frame(analysis)}
    if CUTOFFS.applies(analysis):
        found["cutoffs"] = cutoffs_frame(analysis)
    for name, result in analysis.results.items():
        if isinstance(result, Result) and type(result).to_frame is not Result.to_frame:
            table = result.to_frame()
            named = {} if "marker" in table else {"curves": ", ".join(result.markers)}
            found[name] = table.iloc[:: -(-len(table) // MAX_LISTED)].assign(**named)
    settings = analysis.changed_settings() | software()
    found["settings"] = pd.DataFrame(
        {"setting": list(settings), "value": map(str, settings.values())}
    )
    return found


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts so as a formula; an apostrophe keeps it text."""
    starts = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if starts else value


def as_csv(table: pd.DataFrame) -> bytes:
    text = {k: v.astype(object).map(_inert) for k, v in table.items() if v.dtype.kind not in "biuf"}
    safe = table.assign(**{str(name): values for name, values in text.items()})
    return safe.to_csv(index=False).encode("utf-8-sig")  # The mark tells Excel the encoding.


def _write_table(book: Any, name: str, table: pd.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    for column, (title, first_cells) in enumerate(table.head(_ROWS_MEASURED).items()):
        texts = [cell for cell in first_cells if isinstance(cell, str)]
        longest = max(map(len, [str(title), *texts]))
        sheet.set_column(column, column, min(max(longest, 12), _WIDEST_COLUMN) + 2)
        heading = book.add_format({"bold": True, "align": "left" if texts else "right"})
        sheet.write_string(0, column, str(title), heading)
    for row, values in enumerate(table.itertuples(index=False), start=1):
        for column, value in enumerate(plain(tuple(values), _in_json)):
            if isinstance(value, str):  # Never a formula or a link.
                sheet.write_string(row, column, value)
            elif value is not None:
                sheet.write(row, column, value)


def as_xlsx(title: str, manuscript: Manuscript, tables: Mapping[str, pd.DataFrame]) -> bytes:
    """Return the workbook's file: the manuscript, and then a sheet for each table.

    Its rows go through a temporary folder, which takes far less memory. If that disk is full they
    are held in memory after all, so that only saving the file can fail, as for the other formats.
    """
    from xlsxwriter.exceptions import FileCreateError

    try:
        with tempfile.TemporaryDirectory(prefix="roc-widgets-", ignore_cleanup_errors=True) as tmp:
            return _workbook(title, manuscript, tables, constant_memory=True, tmpdir=tmp)
    except (OSError, FileCreateError):
        return _workbook(title, manuscript, tables, in_memory=True)


def _workbook(
    title: str, manuscript: Manuscript, tables: Mapping[str, pd.DataFrame], **options: Any
) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, options)
    try:
        write_summary(book, title, manuscript)
        for name, table in tables.items():
            _write_table(book, name, table)
        book.close()
    finally:
        for sheet in book.worksheets():  # After a failure, each still has its temporary file open.
            if sheet.row_data_fh is not None:
                with suppress(OSError):
                    sheet.row_data_fh.close()
    return file.getvalue()
