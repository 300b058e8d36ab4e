"""The Data and Python code panels, the magic, and the still picture."""

import dataclasses

import nbformat
import pandas as pd
import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from matplotlib import pyplot
from nbconvert import HTMLExporter

import roc_widgets as rw

from ..data import BASE
from ..io.test_guess import GROUPS
from .probe import control, find, text


def upload(explorer, content, name="file.csv", size=None):
    (widget,) = find(explorer, "roc-upload")
    widget._receive(widget, {"id": 1, "name": name, "size": size or len(content)}, [])
    for start in range(0, len(content), 20):
        widget._receive(widget, {"id": 1}, [content[start : start + 20]])
    explorer.wait()


@pytest.mark.slow
def test_a_plain_table_opens_at_once_and_a_doubtful_one_asks(explore):
    assert explore(BASE).panel is None
    table = BASE.assign(y=["Good"] * 4 + ["Poor"] * 4, g=list("xyzxzzyz"))
    explorer = explore(table, marker_b="C")
    explorer.wait()
    assert (explorer.panel, explorer.study, dict(explorer.results)) == ("data", None, {})
    assert "Which label of 'y'" in text(explorer, "roc-status")
    control(explorer, "Show the curves").click()
    assert (explorer.panel, explorer.results["auc"].markers) == (None, ("A", "C"))
    (markers,) = find(find(explorer, "roc-markers")[0], "roc-checklist")
    markers.value = [0, 3]
    control(explorer, "rise as").value = "y < x < z"
    assert list(explorer.study["g"].thresholds) == [None, "z", "x", "y"]
    control(explorer, "rise as").value = "y < x"
    assert "'z' in row 2, which is not among" in text(explorer, "roc-status")
    assert explore(table, positive="Good", markers="A").study.n_positive == 4


@pytest.mark.slow
def test_a_failed_load_keeps_the_study(explore):
    explorer = explore(panel="data")
    before = explorer.study
    upload(explorer, b"y;a\n0;950\n1;1.234\n0;3\n")
    assert "may be 1.234 or 1234" in text(explorer, "roc-status")
    assert explorer.study is before
    control(explorer, "Decimal").label = "comma"
    explorer.wait()
    before = explorer.study
    assert list(before.data.a) == [950, 1234, 3]
    upload(explorer, b"y,a\n0,1\n1,2\n1,3o\n")
    assert "'3o' in row 4" in text(explorer, "roc-status")
    upload(explorer, b"", size=2**30)
    assert "limit is 200 MB" in text(explorer, "roc-status")
    assert explorer.study is before


def ticks(explorer, name):
    return find(find(explorer, f"roc-{name}")[0], "roc-checklist")[0]


@pytest.mark.slow
def test_classes_codes_and_a_filter_are_chosen_on_the_screen(explore, tmp_path):
    (tmp_path / "groups.csv").write_text(GROUPS)
    explorer = explore(tmp_path / "groups.csv", markers=["a", "b"])
    assert "benign (2), cancer (4), healthy (2) truth" in text(explorer, "roc-preview").replace(
        " ,", ","
    )
    ticks(explorer, "negative").value = [0]
    control(explorer, "Show the curves").click()
    assert (explorer.study.n_negative, explorer.study.n_dropped) == (2, 2)
    explorer.panel = "data"
    control(explorer, "Also missing").value = "8"
    control(explorer, "Keep rows by").label = "hba1c"
    control(explorer, "if").value = ">6"
    assert (explorer.study.n_positive, explorer.study.n_negative) == (3, 1)
    assert "Read 8 Left out outside the filter hba1c > 6 −3" in text(explorer, "roc-account")
    assert_script_repeats(explorer)
    control(explorer, "Truth").label = "hba1c"
    control(explorer, "Positive if").value = ">=7"
    assert (explorer.study.n_positive, explorer.study.n_negative) == (2, 2)
    assert_script_repeats(explorer)


def assert_script_repeats(explorer, **names):
    explorer.wait()
    exec(explorer.script(), names)
    pyplot.close(names["ax"].figure)
    assert {"auc_a", "precision_a" if explorer.x_axis == "recall" else "band_a"} < {
        *names["results"]
    }
    for name, result in names["results"].items():
        shown = explorer.results[name]
        frames = (r if isinstance(r, pd.DataFrame) else r.to_frame() for r in (result, shown))
        pd.testing.assert_frame_equal(*frames, check_exact=True)
        assert not dataclasses.is_dataclass(result) or result.notes == shown.notes


@pytest.mark.parametrize(
    ("study", "settings"),
    [
        (
            "melanoma",
            {"wieand_weight": "triangular", "directions": {"clinical": "lower"}, "seed": 3},
        ),
        ("testicular", {"tab": "whole_curve", "ties": "common", "marker_a": "test_y"}),
        ("assays", {"tab": "all_curves", "contrast": "1 1 -2", "model": "binormal"}),
        ("assays", {"tab": "cutoffs", "group": "site", "cutoff": 7.5, "cost_ratio": 2}),
        ("readers", {"tab": "readers", "excluded_readers": ["R2"], "area": "partial"}),
    ],
)
@pytest.mark.slow
def test_the_script_gives_the_same_numbers(explore, study, settings):
    assert_script_repeats(explore(getattr(rw.datasets, study)(), **settings))


@pytest.mark.slow
def test_the_script_with_awkward_names(explore, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ['it\'s "y"', "a\\b{0}", '"""); raise SystemExit #', "größe $x$"]
    table = BASE.assign(C=["low", "high", "medium", "low"] * 2).set_axis(names, axis=1)
    table.to_csv(tmp_path / "o'clock.csv", sep=";", index=False)
    explorer = explore(panel="data")
    upload(explorer, (tmp_path / "o'clock.csv").read_bytes(), "o'clock.csv")
    control(explorer, "Show the curves").click()
    explorer.marker_a, explorer.panel = names[3], "code"
    assert names[3] in text(explorer, "roc-script")
    assert_script_repeats(explorer)
    own = BASE.set_axis([0, "a\nb", 2.5, "c"], axis=1)
    assert_script_repeats(explore(rw.Study(own, 0, ["a\nb", 2.5])), data=own)


def test_the_magic():
    shell = InteractiveShell()
    shell.user_ns["df"] = BASE.rename(columns={"B": "$b c"})
    shell.run_line_magic("load_ext", "roc_widgets")
    explorer = shell.run_line_magic("roc", "df --truth y --markers A '$b c' --lower A --fpr 0 0.5")
    assert explorer.results["auc"].estimates == (0.0625, 0.5)
    assert explorer.fpr_range == (0, 0.5)
    explorer.close()
    for line, message in (("frame", "no variable 'frame'"), ("df --truth z", "no column 'z'")):
        with pytest.raises(UsageError, match=message):
            shell.run_line_magic("roc", line)


def test_a_saved_notebook_shows_a_figure_and_a_table(explore):
    bundle = explore()._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in bundle
    cell = nbformat.v4.new_code_cell(outputs=[nbformat.v4.new_output("display_data", bundle)])
    page, _ = HTMLExporter().from_notebook_node(nbformat.v4.new_notebook(cells=[cell]))
    assert 'alt="ROC curves"' in page
    assert "0.906 (0.799 to 0.957)" in page


@pytest.mark.slow
def test_the_headers_choices_outlive_other_changes(explore, tmp_path):
    explorer = explore(rw.datasets.assays().data, panel="data", bounds=(-0.1, 0.1))
    explorer.directions, explorer.group = {"alpha": "lower"}, "site"
    explorer.group_a = "screening"
    find(find(explorer, "roc-markers")[0], "roc-checklist")[0].value = [1, 2]
    assert explorer.study.markers == ("alpha", "beta")
    assert (explorer.directions, explorer.group) == ({"alpha": "lower"}, "site")
    explorer.group_a = "screening"
    explorer.group = None
    explorer.write_report(tmp_path / "report.txt")
    assert "Non-inferiority" in (tmp_path / "report.txt").read_text()


@pytest.mark.slow
def test_the_script_for_groups_that_are_intervals(explore):
    data = rw.datasets.assays().data.assign(level=lambda t: pd.qcut(t.gamma, 2))
    assert_script_repeats(explore(rw.Study(data, "disease", "alpha"), group="level"), data=data)
