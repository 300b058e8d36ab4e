"""Workbooks and statistics programs' files, with what their writers add."""

import bz2
import gzip
import io
import zipfile

import pandas as pd
import pyreadstat
import pytest
import xlwt
from odf import opendocument, text
from odf import table as ods

import roc_widgets as rw
from roc_widgets.io import limits

from .files import areas, origin, saved, workbook
from .test_cases import AB, ROWS

TABLE = pd.DataFrame(ROWS[1:], columns=ROWS[0])


def spreadsheet(merged=False, hidden=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), ods.Table(name="Data")
    for number, values in enumerate(ROWS):
        row = ods.TableRow(**({"visibility": "filter"} if number in hidden else {}))
        for place, value in enumerate(values):
            kind = {"valuetype": "float", "value": value} if number else {"valuetype": "string"}
            cell = ods.TableCell(**kind)
            cell.addElement(text.P(text=str(value)))
            if merged and number and not place:
                cell.setAttribute("numberrowsspanned", 4)
                cell = cell if number in (1, 5) else ods.CoveredTableCell()
            row.addElement(cell)
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.write(file := io.BytesIO())
    return file.getvalue()


def old_workbook(hidden):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for number, values in enumerate(ROWS):
        sheet.row(number).hidden = number in hidden
        for place, value in enumerate(values):
            sheet.write(number, place, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def repacked(content, rename=str, edit=bytes):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in filter(rename, old.namelist()):
            new.writestr(rename(name), edit(old.read(name)))
    return file.getvalue()


XLSX = workbook({"Data": ROWS})
ODD = {
    "merged downwards in ods": spreadsheet(merged=True),
    "parts at the root": repacked(
        XLSX, lambda name: name.removeprefix("xl/"), lambda part: part.replace(b"xl/", b"")
    ),
    "two timestamps": XLSX[:10] + b"\x21\x43\x21\x43" + XLSX[14:],
    "no mimetype": repacked(spreadsheet(), lambda name: name != "mimetype" and name),
    "bzip2": bz2.compress(TABLE.to_csv(index=False).encode()),
}


@pytest.mark.parametrize("kind", ODD)
def test_valid_files_of_other_writers(tmp_path, kind):
    assert areas(origin(saved(tmp_path, ODD[kind])).study) == AB


@pytest.mark.parametrize(
    "content",
    [
        workbook(
            {"Data": ROWS}, lambda s: [s.set_row(k, None, None, {"hidden": 1}) for k in (2, 7)]
        ),
        spreadsheet(hidden=(2, 7)),
        old_workbook(hidden=(2, 7)),
    ],
    ids=["xlsx", "ods", "xls"],
)
def test_hidden_rows_are_counted(tmp_path, content):
    found = origin(saved(tmp_path, content))
    assert (areas(found.study), "2 hidden or filtered rows" in found.doubts[0]) == (AB, True)


CODED = pd.concat([TABLE, pd.DataFrame({"disease": [9, 0], "a": [9, 99], "b": [9, 98]})])
LABELS = {"disease": {0: "Good", 1: "Poor", 9: "Unknown"}, "a": {99: "missing"}}


@pytest.mark.parametrize("positive", ["1", "Poor"])
def test_spss_codes_that_are_labelled_or_declared_missing(tmp_path, positive):
    path = str(tmp_path / "table.sav")
    pyreadstat.write_sav(CODED, path, variable_value_labels=LABELS, missing_ranges={"b": [98]})
    study = origin(path, f"--positive {positive}").study
    assert (areas(study), study.n_dropped) == (AB, 2)


def test_stata_codes_that_are_labelled_missing(tmp_path):
    path = str(tmp_path / "table.dta")
    CODED.to_stata(path, write_index=False, value_labels=LABELS | {"b": {98: "not done"}})
    assert areas(origin(path, "--positive 1").study) == AB


def test_a_date_that_python_cannot_hold(tmp_path):
    path = str(tmp_path / "table.sav")
    pyreadstat.write_sav(TABLE.assign(seen=9e13), path, variable_format={"seen": "DATE11"})
    assert areas(origin(path).study) == AB


@pytest.mark.parametrize("start", [b"X\n\0\0\0\3\0\4\3\1", b"RDX3\nX\n\0\0\0\3"])
def test_an_r_file_gets_the_line_that_exports_it(start):
    with pytest.raises(rw.DataError, match=r"write\.csv"):
        rw.read_table(gzip.compress(start + bytes(40)))


def test_a_file_just_over_the_limit_shows_two_figures():
    with pytest.raises(rw.DataError, match=r"200\.0*1 MB.* 200 MB"):
        limits.check_bytes(limits.MAX_BYTES + 1)
