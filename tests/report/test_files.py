import csv
import html
import io
import json
import os
import pty
import signal
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pytest
from matplotlib.figure import Figure

import roc_widgets as rw
from roc_widgets.cli import main
from roc_widgets.report import files
from roc_widgets.topics.framework.calls import Call

from ..data import BASE, curves

MELANOMA = rw.datasets.melanoma()
A, B = curves(MELANOMA)
QUICK = {"n_permutations": 99}
NAMES = ["=1+1", "<script>x</script>", "_$\\bad{$"]
AWKWARD = rw.Study(BASE.set_axis(["@y$", *NAMES], axis=1), "@y$", NAMES)


@pytest.fixture
def lesions(tmp_path):
    MELANOMA.data.to_csv(tmp_path / "lesions.csv", index=False, sep=";", decimal=",")
    return str(tmp_path / "lesions.csv")


def report(capsys, *arguments, warning=""):
    assert main(["report", *arguments, "--permutations", "99"]) == 0
    output = capsys.readouterr()
    assert (warning in output.err, bool(output.err)) == (True, bool(warning))
    return output.out


@pytest.mark.slow
def test_text_json_and_html_hold_the_librarys_numbers(lesions, capsys):
    options = lesions, "--truth", "melanoma", "--markers", "dermoscope", "clinical"
    options += "--fpr", "0.1", "0.3", "--seed", "4", "--decimals", "5", "--title", "A & B"
    partial = rw.compare_auc(B, A, fpr=(0.1, 0.3))
    test = rw.venkatraman_test(B, A, n_resamples=99, rng=4)
    found = json.loads(report(capsys, *options, "--format", "json"), parse_constant=pytest.fail)
    assert found["format_version"] == 1
    assert found["results"]["partial_auc"]["ci"] == list(partial.ci)
    assert found["results"]["venkatraman"]["pvalue"] == test.pvalue
    assert found["results"]["wieand"]["h"] is None
    for kind in ("text", "html"):
        text = " ".join(html.unescape(report(capsys, *options, "--format", kind)).split())
        facts = "A & B", "0.90570", f"{partial.ci.high:.6f}", f"{test.pvalue:.3f}", "seed 4"
        for fact in (*facts, "Biometrika 1996", rw.__version__, "semicolons", "looks too good"):
            assert fact in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--markers", "clinicl"], "Did you mean 'clinical'"),
        (["--fpr", "0.3", "0.1"], "reversed"),
        (["--positive", "2"], "Check --positive;"),
        (["--lower", "x"], "direction names 'x'"),
        (["--permutations", "0"], "from 1 to"),
        (["--decimals", "99"], "from 1 to 10"),
        (["--group", "patient"], "does not divide"),
        (["--model", "binormal", "--transform", "log"], "above 0"),
        (["--colour"], "unrecognized"),
    ],
)
def test_bad_input_is_one_line_and_the_old_output_stays(
    lesions, tmp_path, capsys, arguments, message
):
    output = tmp_path / "report.html"
    output.write_text("before")
    assert main(["report", lesions, "-o", str(output), *arguments]) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert (output.read_text(), len(list(tmp_path.iterdir()))) == ("before", 2)


@pytest.mark.slow
def test_a_terminal_sees_progress_and_ctrl_c_leaves_the_old_output(lesions, tmp_path):
    output = tmp_path / "report.html"
    output.write_text("before")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "roc_widgets", "report", lesions, "-o", output]
    with subprocess.Popen(
        [*command, "--permutations", "10000000"],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b" left" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
    os.close(screen)
    assert (process.returncode, b"venkatraman_test (3 of 8)" in shown) == (130, True)
    assert (output.read_text(), len(list(tmp_path.iterdir()))) == ("before", 2)


@pytest.mark.slow
def test_a_report_computes_each_thing_once_and_with_the_given_permutations(monkeypatch):
    ran, run = [], Call._run
    monkeypatch.setattr(Call, "_run", lambda c, **more: ran.append(c.essence) or run(c, **more))
    results = files.analyse(rw.datasets.readers(), QUICK, "json", None).results
    assert [call for call in ran if ran.count(call) > 1] == []
    assert {results[name].n_resamples for name in ("venkatraman", "campbell", "scan")} == {99}


def test_the_output_is_neither_the_data_nor_left_half_written(lesions, tmp_path, capsys):
    assert main(["report", lesions, "-o", lesions]) == 1
    assert main(["report", lesions, "-o", str(tmp_path / "no/such.html")]) == 1
    assert [line[-20:] for line in capsys.readouterr().err.splitlines()] == [
        "nother name with -o.",
        "h file or directory.",
    ]
    with pytest.raises(ZeroDivisionError):
        files.write_whole(lesions, lambda: 1 / 0)
    assert len(rw.read_table(lesions)) == 72


@pytest.mark.slow
def test_a_reader_study_is_asked_about_and_then_reported(tmp_path, capsys):
    path = str(tmp_path / "readers.csv")
    rw.datasets.readers().data.to_csv(path, index=False)
    assert main(["report", path]) == 1
    assert "Say so with --subject" in capsys.readouterr().err
    doubt = "Each row is taken as one subject. Is 'case' the subject column?"
    printed = report(capsys, path, "--markers", "assisted", "standard", warning=doubt)
    assert f"Warning: {doubt}" in printed
    page = report(capsys, path, "--subject", "case", "--reader", "reader", "--format", "html")
    assert (page.partition("Exploratory")[0].count("<svg"), "Hillis SL" in page) == (3, True)


@pytest.mark.parametrize(
    ("study", "settings", "heading"),
    [
        (MELANOMA, {"marker_b": None, "band": None, "cutoff": 0.5}, "clinical, chosen"),
        (rw.datasets.assays(), {"model": "binormal", "bounds": (-0.1, 0.1)}, "Equivalence"),
        (
            rw.datasets.assays(),
            {"group": "site", "x_axis": "specificity"},
            "Venkatraman ES. A perm",
        ),
    ],
)
@pytest.mark.slow
def test_every_design_gives_every_file(tmp_path, study, settings, heading):
    explorer = rw.explore(study, tab="margins", **QUICK, **settings)
    starts = {"html": b"<!DOCTYPE", "json": b"{", "xlsx": b"PK", "pdf": b"%PDF", "png": b"\x89PNG"}
    explorer.wait()
    for kind, start in starts.items():
        explorer.write_report(tmp_path / f"out.{kind}")
        assert (tmp_path / f"out.{kind}").read_bytes().startswith(start)
    explorer.close()
    assert heading in (tmp_path / "out.html").read_text()


@pytest.mark.slow
def test_names_stay_text_in_every_file(tmp_path):
    def written(kind):
        rw.write_report(AWKWARD, tmp_path / "out", format=kind, title=NAMES[1], **QUICK)
        return (tmp_path / "out").read_bytes()

    page = written("html").decode()
    assert "<script" not in page
    assert 'src="http' not in page
    drawn = " ".join(ElementTree.fromstring(written("svg")).itertext())
    assert all(name in drawn and html.escape(name) in page for name in NAMES)
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx")))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert NAMES[0] in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}
    for kind in ("csv", "cutoffs"):
        texts = {
            c for row in csv.reader(written(kind).decode("utf-8-sig").splitlines()) for c in row
        }
        assert "'=1+1" in texts
        assert not [text for text in texts if text.startswith(("=", "@", "+"))]


def test_plot_draws_the_curves_as_they_are():
    ax = Figure().subplots()
    assert rw.plot(A, B, ax=ax, band="kolmogorov", fpr=(0, 0.2), x_axis="specificity") is ax
    _, first, second = ax.lines
    assert first.get_xydata().T.tolist() == [list(1 - A.fpr), list(A.tpr)]
    assert first.get_linestyle() != second.get_linestyle()
    assert (len(ax.collections), len(ax.patches)) == (2, 1)
    assert "melanoma = 1" in ax.get_legend().get_title().get_text()
