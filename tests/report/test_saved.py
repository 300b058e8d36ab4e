"""A saved analysis opens whole, or is refused with the cause."""

import io
import json
import zipfile
from contextlib import closing
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw
from roc_widgets.cli import main
from roc_widgets.io import limits
from roc_widgets.io.plain_table import from_csv, to_csv
from roc_widgets.topics.all_settings import TRAITS

from ..data import BASE, ROOT
from ..io.files import saved
from ..io.test_cases import CASES
from ..widgets.probe import control, text
from ..widgets.test_data import upload

VERSION_1 = ROOT / "tests/released/saved/version-1.zip"
ZIP = VERSION_1.read_bytes()
ASSAYS = rw.datasets.assays()


def test_every_kind_of_value_comes_back_and_no_text_can_run():
    texts = ["=1+1", "007", "", "'x", "true", "NA", ' a,\r\n"b"', "größe\r"]
    table = pd.DataFrame(
        {
            "=text": texts,
            0: [0.1 + 0.2, np.inf, -np.inf, np.nan, 1e-300, -0.0, 5e-324, 1.0],
            "single": np.float32([0.1] * 8),
            "large": [2**62 + 1] * 8,
            "gaps": pd.array([1, None] * 4, "Int64"),
            "mixed": ["<4", 4.5, None, 7, "ND", True, "-", -2.5],
            "grade": pd.Categorical(["2+", "-", None, "-"] * 2, ["-", "1+", "2+"], ordered=True),
            "seen": pd.to_datetime(["2026-01-02", None] * 4),
            "flag": [True, False] * 4,
        },
        index=[f"{k} of Sheet" for k in range(8)],
    )
    content, about = to_csv(table)
    again = from_csv(content, json.loads(json.dumps(about)), 8)
    pd.testing.assert_frame_equal(again, table, check_exact=True)
    cells = pd.read_csv(io.BytesIO(content), header=None, dtype=str).stack()
    assert not cells.str.startswith("=").any()


def assert_reopens(explorer, path):
    explorer.wait()
    explorer.save(path)
    with closing(rw.load(path)) as again:
        again.wait()
        for name in TRAITS.keys() - {"study", "group_a", "group_b"}:
            assert getattr(again, name) == getattr(explorer, name), name
        for name in explorer.results.keys() - {"cutoff_page"}:
            assert repr(again.results[name]) == repr(explorer.results[name]), name
        assert again._analysis().account == explorer._analysis().account
        assert again.script() == explorer.script() or explorer.group


LONG = pd.melt(rw.datasets.readers().data, ["case", "reader", "disease"], var_name="arm")
STUDIES = {
    "cutoffs": lambda: (
        ASSAYS,
        {"tab": "cutoffs", "cutoff": np.inf, "costs": {"fp": 1, "tn": 0, "fn": 3, "tp": 0}},
    ),
    "margins": lambda: (ASSAYS, {"bounds": (-0.05, 0.05), "marker_b": "gamma", "log_fpr": True}),
    "a part": lambda: (ASSAYS.split("site")["hospital"], {"marker_b": None}),
    "intervals": lambda: (
        rw.Study(ASSAYS.data.assign(g=lambda t: pd.qcut(t.gamma, 2)), "disease", "alpha"),
        {"group": "g"},
    ),
    "long": lambda: (
        rw.Study.from_long(
            LONG.assign(arm=LONG.arm.eq("standard") + 1),
            **{
                "truth": "disease",
                "score": "value",
                "marker": "arm",
                "subject": "case",
                "reader": "reader",
            },
        ),
        {"excluded_readers": ["R2"], "directions": {2: "lower"}},
    ),
}


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.slow
def test_a_study_and_its_settings(explore, tmp_path, name):
    study, settings = STUDIES[name]()
    assert_reopens(explore(study, band=None, **settings), tmp_path / "saved.zip")


@pytest.mark.parametrize(
    "name", ["999", "a sheet for each class", "counts", "summary rows", "trace"]
)
@pytest.mark.slow
def test_a_file_and_the_choices_about_it(explore, tmp_path, name):
    explorer = explore(saved(tmp_path, CASES[name].content), band=None, panel="data")
    control(explorer, "Show the curves").click()
    assert_reopens(explorer, tmp_path / "saved.zip")


@pytest.mark.slow
def test_version_1_opens_everywhere(explore, capsys):
    """It holds the testicular data, whose areas pROC gives as 0.787083 and 0.567917."""
    uploaded = explore(panel="data")
    upload(uploaded, VERSION_1.read_bytes(), "analysis.zip")
    with closing(rw.load(VERSION_1)) as loaded:
        for explorer in (loaded, uploaded, explore(VERSION_1)):
            assert explorer.results["auc"].estimates == pytest.approx(
                (0.567917, 0.787083), abs=1e-6
            )
            assert (explorer.fpr_range, explorer.cutoff, explorer.panel) == ((0.1, 0.3), 5, None)
            assert explorer.results["equivalence"].bounds == (-0.4, 0.1)
    assert main(["report", str(VERSION_1), "--format", "json", "--fpr", "0", "0.5"]) == 0
    settings = json.loads(capsys.readouterr().out)["settings"]
    assert (settings["marker_a"], settings["fpr_range"]) == ("test_y", [0, 0.5])
    assert b"holds the study's data" in zipfile.ZipFile(VERSION_1).read("README.txt")


def edited(part, change):
    file = io.BytesIO()
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return file.getvalue()


def with_table(change):
    def rewritten(content):
        table = pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)
        return change(table).to_csv(index=False).encode("utf-8-sig")

    return edited("csv", rewritten)


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def in_a_folder():
    """As macOS zips a folder, with a hidden file beside each."""
    with zipfile.ZipFile(VERSION_1) as archive:
        files = {f"analysis/{name}": archive.read(name) for name in archive.namelist()}
    return zipped(files | {"__MACOSX/analysis/._roc-widgets.json": b"\0\5"})


@pytest.mark.parametrize(
    "make",
    [
        lambda: with_table(lambda table: table.iloc[:, ::-1]),
        in_a_folder,
        lambda: zipped({"for you/analysis.zip": ZIP, "for you/letter.txt": b"Hello"}),
    ],
    ids=["columns in another order", "unpacked and zipped again", "zipped in a folder"],
)
@pytest.mark.slow
def test_a_file_that_was_rearranged_opens_as_it_was_saved(explore, tmp_path, make):
    """pROC gives the areas of test_y and test_x as 0.567917 and 0.787083."""
    (tmp_path / "file.zip").write_bytes(make())
    uploaded = explore(panel="data", band=None)
    upload(uploaded, make(), "file.zip")
    with closing(rw.load(make())) as loaded:
        for explorer in (loaded, uploaded, explore(tmp_path / "file.zip")):
            areas = explorer.results["auc"]
            assert areas.markers == ("test_y", "test_x")
            assert areas.estimates == pytest.approx((0.567917, 0.787083), abs=1e-6)


def test_the_command_names_an_unknown_setting(tmp_path, capsys):
    (tmp_path / "a.zip").write_bytes(edited("json", lambda x: x.replace(b'"seed"', b'"sead"')))
    assert main(["report", str(tmp_path / "a.zip")]) == 1
    assert "does not know: 'sead'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "areas"),
    [
        ("unused-zoned-dates", [13 / 16, 8 / 16]),
        ("where-zoned-date", [3 / 4, 2 / 4]),
        ("groups-by-zoned-date", [4 / 4, 3 / 4]),
        ("tuple-names", [13 / 16, 8 / 16]),
        ("part-without-a-label", [4 / 4]),
    ],
)
@pytest.mark.slow
def test_what_release_0_2_saved_and_could_not_open_opens(name, areas):
    """The areas are counts of pairs in the table of write.py, which stands beside the files."""
    with closing(rw.load(ROOT / f"tests/report/saved-0.2.0/{name}.zip")) as explorer:
        found = [explorer.results[k].estimate for k in ("auc_a", "auc_b")[: len(areas)]]
        assert found == pytest.approx(areas)


def test_dates_and_names_come_back_as_they_were():
    days = pd.date_range("2026-03-07 02:30:00.25", periods=3, freq="50h", tz="America/New_York")
    columns = {
        ("seen", 1): days.insert(1, pd.NaT),
        days[0]: pd.cut([1, 2, 3, 9], [0, 2, 10]),
        2: pd.Series([2**60 + 1, None, 2**60 + 2, 3], dtype=object),
        2.5: pd.Series([Decimal("0.10"), None, Decimal(2), Decimal(3)]),
        "nul\0": pd.Series(["a\0b", "a\0c", "\ud800", "a"], dtype=object),
        "wait": pd.to_timedelta([9, 10, None, 1], unit="D"),
    }
    table = pd.DataFrame(dict(enumerate(columns.values())))
    table.columns = pd.Index(list(columns), object, tupleize_cols=False)
    content, about = to_csv(table)
    again = from_csv(content, json.loads(json.dumps(about)), 4)
    assert list(again.columns) == list(columns)
    pd.testing.assert_frame_equal(again, table, check_dtype=False, check_exact=True)
    assert str(again.iloc[0, 0].tz) == "America/New_York"


@pytest.mark.slow
def test_what_would_not_open_as_it_is_is_not_saved(explore, tmp_path):
    class Patient:
        def __str__(self):
            return "a patient"

        def __lt__(self, other):
            return id(self) < id(other)

    table = BASE.assign(id=[Patient() for _ in BASE.index])
    explorer = explore(rw.Study(table, "y", "A", subject="id"), band=None)
    (tmp_path / "saved.zip").write_text("before")
    with pytest.raises(rw.DataError, match=r"not saved.*the curve of 'A' would change"):
        explorer.save(tmp_path / "saved.zip")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: VERSION_1.read_bytes()[:-200], "damaged"),
        (lambda: edited("csv", lambda x: x.rsplit(b"\n", 3)[0]), "should have 70 rows"),
        (lambda: edited("json", lambda x: x[:-9]), "damaged"),
        (lambda: edited("json", lambda x: x.replace(b'"empirical"', b'"other"')), "damaged"),
        (lambda: edited("json", lambda x: x.replace(b'version": 1', b'version": 2')), "newer"),
        (
            lambda: edited("json", lambda x: x.replace(b'"rows": 70', b'"rows": 10e9')),
            "holds up to",
        ),
        (lambda: BASE.to_csv().encode(), "not a saved analysis"),
        (lambda: edited("json", lambda x: x.replace(b'"seed"', b'"sead"')), "not know: 'sead'"),
        (lambda: edited("json", lambda x: x.replace(b'"lower"', b'"upper"')), "not know: 'upper'"),
        (lambda: edited("csv", lambda x: x.replace(b"test_x", b"x")), "lost the column 'test_x'"),
        (lambda: with_table(lambda table: table.assign(age="1")), "gained the column 'age'"),
        (lambda: zipped({"a.zip": ZIP, "b/c.zip": ZIP}), "several saved analyses: 'a.zip', 'b/c"),
        (lambda: zipped({"a/roc-widgets.json": b"{}"}), "its table, data.csv, is missing"),
    ],
)
def test_a_bad_file_is_refused(make, message):
    with pytest.raises(rw.DataError, match=message):
        rw.load(make())


@pytest.mark.slow
def test_a_failure_loses_neither_the_old_file_nor_the_open_study(explore, tmp_path, monkeypatch):
    explorer = explore(panel="data", band=None)
    (tmp_path / "saved.zip").write_text("before")
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(rw.DataError, match="limit"):
        explorer.save(tmp_path / "saved.zip")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]
    upload(explorer, VERSION_1.read_bytes(), "analysis.zip")
    assert ("limit" in text(explorer, "roc-status"), explorer.study.name) == (True, "Melanoma")


def test_nullable_floats_keep_their_last_digit_and_their_gaps(explore, tmp_path):
    table = rw.simulate(60, 60, rng=0).data.astype({"a": "Float64", "b": "Float32"})
    table.loc[3, ["a", "b"]] = pd.NA
    explore(rw.Study(table, table.columns[0], ["a", "b"])).save(tmp_path / "saved.zip")
    again = rw.load(tmp_path / "saved.zip")
    assert again.study.data.equals(table)
    again.close()
