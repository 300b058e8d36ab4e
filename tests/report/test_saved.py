"""A saved analysis opens whole, or is refused with the cause."""

import io
import json
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw
from roc_widgets.cli import main
from roc_widgets.io import limits
from roc_widgets.io.plain_table import from_csv, to_csv
from roc_widgets.topics.declarations import TRAITS

from ..data import BASE, ROOT
from ..io.files import saved
from ..io.test_cases import CASES
from ..widgets.probe import control, text
from ..widgets.test_data import upload

VERSION_1 = ROOT / "tests/released/saved/version-1.zip"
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
        assert again._findings().account == explorer._findings().account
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
