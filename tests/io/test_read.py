import gzip
import io
import sys
import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
import xlsxwriter
import xlwt

import roc_widgets as rw
from roc_widgets.io import limits

CLEAN = "état,score,grade\nYes,1.5,low\nNo,-0.25,high\nYes,1200.125,low\nNo,,low\n"
EXPECTED = pd.read_csv(io.StringIO(CLEAN))
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [list(EXPECTED.columns), *EXPECTED.astype(object).where(EXPECTED.notna(), None).values]

SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
    "windows": EUROPEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "sep line": "sep=;\n" + EUROPEAN,
    "titles": "Study 7, draft;;\nExported;2026\n\n" + EUROPEAN + ";;\nSource: our lab\n",
    "empty rows and columns": "\n" + "".join(f",{row},\n,,,,\n" for row in CLEAN.splitlines()),
    "spaces": CLEAN.replace(",", "\xa0 , ").replace("é", "e\u0301"),
    "case": CLEAN.replace("\nYes,12", "\nyes,12").replace("No,,low", "No,,LOW"),
    "minus and thousands": EUROPEAN.replace("-", "−").replace("1200", "1.200"),
    "quoted commas": CLEAN.replace("1200.125", '"1,200.125"').replace("-0.25", "(0.25)"),
    "percent": CLEAN.replace("1.5", "150%").replace("-0.25", "-25 %").replace("0.125", "012.5%"),
    "missing words": CLEAN.replace(",,", ",#N/A,"),
    "write.csv": EXPECTED.set_axis(list("1234")).to_csv(na_rep="NA"),
    "write.table": EXPECTED.to_csv(sep=" ", na_rep="NA", index_label=False),
    "units": CLEAN.replace("grade\n", "grade\n-,(mg/L),\n"),
    "trailing minus": CLEAN.replace("-0.25", "0.25-"),
    "bare units": CLEAN.replace("grade\n", "grade\n,ng/mL,\n"),
    "savetxt": "# made by us, today\n# " + CLEAN,
    "savetxt with spaces": "# " + CLEAN.replace(",,", ",nan,").replace(",", " "),
    "total": CLEAN + "Total,1201.375,\n",
    "pasted twice": CLEAN.replace("No,,", "état,score,grade\nNo,,"),
    "gzip": gzip.compress(CLEAN.encode()),
}


def read(content, **options):
    return rw.read_table(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def same(table):
    pd.testing.assert_frame_equal(table, EXPECTED, check_dtype=False, check_exact=True)


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(form):
    same(read(SAVED[form]))


def test_what_was_assumed_is_said():
    said = " ".join(read(SAVED["titles"].encode("cp1252")).attrs["assumptions"])
    for fact in ("cp1252", "semicolons", "header is row 4", "comma is the decimal", "our lab"):
        assert fact in said


@pytest.mark.parametrize(
    ("name", "encoding"), [("Диагноз пациента", "cp1251"), ("診断の結果です", "cp932")]
)
def test_other_scripts(name, encoding):
    assert read(CLEAN.replace("état", name).encode(encoding)).columns[0] == name


def workbook(sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, (corner, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            for offset, row in enumerate(rows):
                sheet.write_row(corner[0] + offset, corner[1], row)
    return file.getvalue()


def test_a_workbook_opens_at_its_table():
    rows = [["A title"], [], *ROWS[:2], ["No", " -0,25", "high"], *ROWS[3:]]
    content = workbook({"Notes": ((0, 0), [["Read me", "first"]]), "Data": ((2, 1), rows)})
    same(read(content))
    same(read(content, sheet=1))
    with pytest.raises(rw.DataError, match=r"no sheet 'x'\. The sheets are 'Notes', 'Data'"):
        read(content, sheet="x")


@pytest.mark.parametrize("suffix", ["ods", "xls", "dta", "parquet", "sav"])
def test_other_formats(tmp_path, suffix):
    path = tmp_path / f"table.{suffix}"
    if suffix == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Data")
        for (row, column), value in np.ndenumerate(np.array(ROWS, dtype=object)):
            sheet.write(row, column, value)
        book.save(path)
    elif suffix == "dta":
        EXPECTED.to_stata(path, write_index=False, version=118)
    elif suffix == "sav":
        pyreadstat.write_sav(EXPECTED.astype({"état": object, "grade": object}), str(path))
    elif suffix == "parquet":
        EXPECTED.to_parquet(path)
    else:
        EXPECTED.to_excel(path, index=False)
    same(rw.read_table(path))
    with pytest.raises(rw.DataError, match="damaged"):
        read(path.read_bytes()[:200])


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(rw.DataError, match=r"roc-widgets\[spss\]"):
        read(b"$FL2")


def test_detection_limits_labels_and_identifiers():
    table = read("id;y;a;b\n007;+;< 4,5;TRUE\n7;-;5;false\n08;?;≥9;none\n")
    assert table.iloc[:2].to_numpy().tolist() == [["007", "+", "<4.5", True], ["7", "-", 5, False]]
    assert (table.a[2], table[["y", "b"]].iloc[2].isna().all()) == (">9", True)


def test_a_typo_is_neither_text_nor_missing():
    with pytest.warns(rw.RocWarning, match="'a' has '2,5o' in row 3"):
        table = read("y;a\n0;1,5\n1;2,5o\n1;3,5\n")
    with pytest.raises(rw.DataError, match="'2,5o'"):
        rw.Study(table, "y", "a")


def test_a_table_without_a_header_loses_no_row():
    assert read("0,1.5\n1,2.5\n").to_dict("list") == {"column 1": [0, 1], "column 2": [1.5, 2.5]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('y,a\n0,12\n1,"1,234"\n', "'a' has '1,234' in row 3, which may be 1.234 or 1234"),
        ("y;a\n0;950\n1;1.234\n", "'a' has '1.234' in row 3"),
        ("y\ta\n0\t950\n1\t1.200\n", "'a' has '1.200' in row 3"),
        ("y;a\n0;950\n1;1,200\n", "'a' has '1,200' in row 3"),
        ("y,a\n0,12%\n1,13%\n1,14\n", "only some of its numbers have a percent sign"),
        ("y,a\n0,1,5\n1,2,5\n", "Row 2 has more cells"),
        ("y,a\n" + "0,1\n" * 300 + "1,2,5\n", "Row 302 has more cells"),
        ('y,a,b\n0,"1,2\n1,2,3\n1,3,4\n', "quotation mark in row 2"),
        ("", "is empty"),
        ("y\n0\n1\n", "only one column"),
        ("y,a\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a table"),
        ("<html><table>", "web page"),
    ],
)
def test_what_is_ambiguous_or_broken_is_named(content, message):
    with pytest.raises(rw.DataError, match=message):
        read(content)


def test_the_decimal_option_settles_it():
    assert [read("y;a\n0;950\n1;1.234\n", decimal=mark).a[1] for mark in ".,"] == [1.234, 1234]


def test_limits(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(rw.DataError, match="limit is 200 MB"):
        rw.read_table(tmp_path / "huge.csv")
    with pytest.raises(rw.DataError, match="rows, and the limit is 10,000,000"):
        read("y,a\n" + "0,1\n" * (limits.MAX_ROWS + 1))
    with pytest.raises(rw.DataError, match="columns, and the limit is 25,000"):
        read(("a," * 26_000 + "\n") * 3)
    far = io.BytesIO()
    with xlsxwriter.Workbook(far) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    with pytest.raises(rw.DataError, match="too large to read"):
        read(far.getvalue())
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w") as archive:
        archive.writestr("xl/sheet.xml", "")
        archive.filelist[0].file_size = limits.MAX_UNPACKED_BYTES + 1
    with pytest.raises(rw.DataError, match="unpacks to more"):
        read(bomb.getvalue())


def test_polars_and_arrays():
    columns = {"y": [0, 0, 1, 1, None], "a": [1, 3, 2, 4, 5], "g": ["lo", "hi", "hi", "hi", "lo"]}
    frame = pl.DataFrame(columns, schema_overrides={"g": pl.Enum(["lo", "hi"])})
    study = rw.Study(frame, "y", ["a", "g"])
    assert (rw.auc(study["a"]).estimate, rw.auc(study["g"]).estimate, study.n_dropped) == (
        0.75,
        0.75,
        1,
    )
    assert rw.Study.from_arrays(frame["y"], frame.select("a", "g")).markers == ("a", "g")
    assert rw.auc(rw.Study(frame.select("y", "a").to_numpy(), 0, [1])[1]).estimate == 0.75


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("name,y,a\nAnn,0,1\nMax,1,2\n", ["Ann", "Max"]),
        ("y,a,b\nyes,ND,ND\nyes,1,2\nno,2,1\n", ["yes", "yes", "no"]),
        ("patient,y,a\n1.1,0,1\n1.10,1,2\n", ["1.1", "1.10"]),
        ('note,y,a\n"seen\nfever, cough, 3 days",0,1\n', ["seen fever, cough, 3 days"]),
        ("protein,y\n0,0\n0,0\n2+,1\n", ["0", "0", "2+"]),
    ],
)
def test_data_that_only_looks_like_something_else(content, first):
    assert read(content).iloc[:, 0].tolist() == first
