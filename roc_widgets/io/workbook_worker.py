"""Reads sheets of a workbook, as a program of its own.

The reader lays a sheet out as a full rectangle, so one far-off cell in a tiny file can ask for
hundreds of gigabytes. Here that meets a memory cap and ends this process, not the user's kernel.
"""

import io
import pickle
import posixpath
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

_MEMORY_CAP = 3 * 2**30
_MOST_SHEETS, _SAMPLE = 40, 1000
_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\b[^>]*?\bhidden=["'](?:1|true)["'][^>]*>""")

Merge = tuple[tuple[int, int], tuple[int, int]]  # The first and the last cell, as (row, column).


def _repacked(data: bytes) -> bytes:
    """The same parts in a plain archive, laid out as the reader expects them."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        parts = {
            p.filename.replace("\\", "/").lstrip("/"): p for p in old.infolist() if not p.is_dir()
        }
        book = next((name for name in parts if name.lower().endswith("workbook.xml")), "")
        home = posixpath.dirname(book)
        if not book:
            parts.pop("mimetype", None)
            new.writestr("mimetype", _ODS)
            if "META-INF/manifest.xml" not in parts:
                new.writestr("META-INF/manifest.xml", "<manifest/>")
        for name, part in parts.items():
            content = old.read(part)
            if book and name != "[Content_Types].xml":
                if name == "_rels/.rels":
                    content = content.replace(book.encode(), b"xl/workbook.xml")
                else:
                    name = "xl/" + name.removeprefix(f"{home}/")
                    if name.endswith(".rels"):
                        start = f'Target="/{home}/'.replace("//", "/").encode()
                        content = content.replace(start, b'Target="')
            new.writestr(name, content)
    return file.getvalue()


def _local(element: Any) -> tuple[str, dict[str, str]]:
    """An XML element's name and attributes, without their namespaces."""
    attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
    return element.tag.rpartition("}")[2], attributes


def _xlsx_hidden(archive: zipfile.ZipFile, sheet: str) -> Iterator[int]:
    def listed(part: str, key: str, value: str) -> dict[str, str]:
        each = (_local(e)[1] for e in ElementTree.fromstring(archive.read(part)).iter())
        return next(attributes for attributes in each if attributes.get(key) == value)

    link = listed("xl/workbook.xml", "name", sheet)["id"]
    target = listed("xl/_rels/workbook.xml.rels", "Id", link)["Target"]
    content = archive.read(posixpath.normpath(posixpath.join("/xl", target))[1:])
    for row in _HIDDEN_ROW.finditer(content) if b"hidden=" in content else ():
        yield from map(int, re.findall(rb"""\br=["'](\d+)""", row[0]))


def _ods_structure(content: bytes, sheet: str, height: int) -> tuple[list[int], list[Merge]]:
    hidden: list[int] = []
    merged: list[Merge] = []
    if not re.search(rb'visibility="[cf]|-spanned=', content):
        return hidden, merged
    inside, row = False, 0
    for event, element in ElementTree.iterparse(io.BytesIO(content), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            inside = _local(element)[1].get("name") == sheet
        if event == "start" or not element.tag.endswith("}table-row"):
            continue
        if inside:
            about, place = _local(element)[1], 0
            below = row + int(about.get("number-rows-repeated", 1))
            if about.get("visibility", "visible") != "visible":
                hidden += range(row + 1, min(below, height) + 1)
            for cell in (_local(child)[1] for child in element):
                down, across = (
                    int(cell.get(f"number-{k}-spanned", 1)) for k in ("rows", "columns")
                )
                if down > 1 or across > 1:
                    merged.append(((row, place), (row + down - 1, place + across - 1)))
                place += int(cell.get("number-columns-repeated", 1))
            row = below
        element.clear()
    return hidden, merged


def _structure(data: bytes, sheet: Any, height: int) -> tuple[list[int], list[Merge]]:
    """The hidden rows, numbered from 1, and the merged cells."""
    if not data.startswith(b"PK"):
        import xlrd

        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        rows = book.sheet_by_name(sheet.name).rowinfo_map
        return [k + 1 for k, row in rows.items() if row.hidden], sheet.merged_cell_ranges or []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _ods_structure(archive.read("content.xml"), sheet.name, height)
        return list(_xlsx_hidden(archive, sheet.name)), sheet.merged_cell_ranges or []


def _sheet(data: bytes, sheet: Any, limits: tuple[int, int], sampled: bool) -> dict[str, Any]:
    shape = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
    found: dict[str, Any] = {"shape": shape, "rows": [], "whole": True, "hidden": [], "across": []}
    if shape[0] * shape[1] > limits[0] or shape[1] > limits[1] or not sheet.end:
        return found
    rows = sheet.to_python(skip_empty_area=False)
    try:
        hidden, merged = _structure(data, sheet, shape[0])
    except Exception:  # The cells are worth having without it, as in an xlsb file.
        hidden, merged = [], sheet.merged_cell_ranges or []
    # A cell merged downwards, such as a patient over their lesions, holds for each of its rows.
    for (top, left), (bottom, right) in merged:
        if left == right < shape[1]:
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    across = [(top, left, right) for (top, left), (_, right) in merged if left < right]
    if sampled and len(rows) > _SAMPLE:
        rows, found["whole"] = rows[:100] + rows[100 :: len(rows) // 500], False
    return found | {"rows": rows, "hidden": hidden, "across": across}


def read(data: bytes, wanted: list[str | int], *limits: int) -> Any:
    """The sheets' names, and the wanted sheets by name. With none wanted, a sample of each."""
    try:
        return _read(data, wanted, (limits[0], limits[1]))
    except MemoryError:
        raise
    except Exception:
        if not data.startswith(b"PK"):
            raise
        return _read(_repacked(data), wanted, (limits[0], limits[1]))


def _read(data: bytes, wanted: list[str | int], limits: tuple[int, int]) -> Any:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if not names:
        raise ValueError("no sheets")
    visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    known = [
        k if isinstance(k, str) else names[k] for k in wanted if k in (*names, *range(len(names)))
    ]
    chosen = known if wanted else visible[:_MOST_SHEETS]
    sampled = not wanted and len(chosen) > 1
    return names, {k: _sheet(data, book.get_sheet_by_name(k), limits, sampled) for k in chosen}


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Not every system has such a cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP, _MEMORY_CAP))
    sys.path[:], *request = pickle.load(sys.stdin.buffer)
    pickle.dump(read(*request), sys.stdout.buffer)
