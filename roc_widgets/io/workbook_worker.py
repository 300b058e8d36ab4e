"""Reads one sheet of a workbook, as a program of its own.

The reader lays a sheet out as a full rectangle, so one far-off cell in a tiny file can ask for
hundreds of gigabytes. Here that meets a memory cap and ends this process, not the user's kernel.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

_MEMORY_CAP = 3 * 2**30


def _has_a_table(sheet: Any) -> bool:
    rows = sheet.to_python(nrows=50) if sheet.width > 1 else []
    return sum(any(type(cell) in (int, float) for cell in row) for row in rows) > 3


def read(data: bytes, wanted: str | int | None, most_cells: int, most_columns: int) -> Any:
    """The sheets' names, and the chosen sheet's name, shape and rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
        chosen = next(
            (name for name in visible if _has_a_table(book.get_sheet_by_name(name))), None
        )
        chosen = chosen or max(visible, key=lambda name: book.get_sheet_by_name(name).height)
    elif wanted in names or wanted in range(len(names)):
        chosen = wanted if isinstance(wanted, str) else names[wanted]
    else:
        return names, None, (0, 0), []
    sheet = book.get_sheet_by_name(chosen)
    shape = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
    if shape[0] * shape[1] > most_cells or shape[1] > most_columns or not sheet.end:
        return names, chosen, shape, []
    rows = sheet.to_python(skip_empty_area=False)
    # A cell merged downwards, such as a patient over their lesions, holds for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right < shape[1]:
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return names, chosen, shape, rows


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Not every system has such a cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP, _MEMORY_CAP))
    sys.path[:], *request = pickle.load(sys.stdin.buffer)
    pickle.dump(read(*request), sys.stdout.buffer)
