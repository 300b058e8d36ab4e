"""A setting either takes effect or is refused, and looking or exporting changes nothing."""

import asyncio
import copy
import subprocess
import threading
import traceback
import warnings

import matplotlib
import pytest
import traitlets
from IPython.core.interactiveshell import InteractiveShell
from matplotlib.figure import Figure
from traitlets.config import Config

import roc_widgets as rw

from ..data import BASE, curves
from ..servers import until
from .probe import control, text


@pytest.mark.parametrize(
    ("wrong", "right"),
    [("fpr", "fpr_range"), ("permutations", "n_permutations"), ("Confidence", "confidence")],
)
def test_a_misspelt_trait(explore, wrong, right):
    with pytest.raises(AttributeError, match=f"Did you mean '{right}'"):
        setattr(explore(), wrong, 1)
    with pytest.raises(TypeError, match=f"Did you mean '{right}'"):
        explore(**{wrong: 1})


def test_the_playground_refuses_one_too_and_a_subclass_keeps_its_own():
    game = rw.playground()
    with pytest.raises(AttributeError, match="Did you mean 'auc_a'"):
        game.auc = 0.9
    game.close()
    own = type("Own", (rw.Explorer,), {})(n_permutations=99)
    own.remark = "mine"
    assert own.remark == "mine"
    own.close()


def test_a_dict_that_is_edited_in_place(explore):
    explorer = explore(BASE.drop(columns="C"), costs={"fp": 1, "tn": 0, "fn": 1, "tp": 0})
    seen = []
    explorer.observe(lambda change: seen.append(dict(change.new)), ["directions", "costs"])
    for change in ({"A": "Lower"}, {"x": "lower"}):
        with pytest.raises(traitlets.TraitError):
            explorer.directions.update(change)
    with pytest.raises(traitlets.TraitError):
        explorer.directions["A"] = "Lower"
    assert (explorer.directions, seen) == ({}, [])
    explorer.directions["A"] = "lower"
    assert "A AUC 0.062" in text(explorer, "roc-legend")
    assert explorer.directions.pop("A") == "lower"
    assert "A AUC 0.938" in text(explorer, "roc-legend")
    explorer.costs["fn"] = 5
    assert seen == [{"A": "lower"}, {}, {"fp": 1, "tn": 0, "fn": 5, "tp": 0}]
    copy.deepcopy(explorer.costs)["fn"] = 9
    assert explorer.costs["fn"] == 5


@pytest.mark.slow
def test_reading_the_results_cancels_nothing(explore):
    explorer = explore(tab="cutoffs", n_permutations=99_999)
    with pytest.raises(TimeoutError):
        explorer.wait(timeout=0)
    assert not explorer.errors
    assert until(lambda: explorer.results.get("venkatraman")).n_resamples == 99_999


def test_a_control_that_moves_while_another_thread_draws_is_heard(explore, monkeypatch):
    """JupyterLab delivers a widget's messages on one thread, while results arrive on another."""
    explorer = explore()
    explorer.wait()
    picker = control(explorer, "Permutations")
    user = threading.Thread(target=lambda: setattr(picker, "label", "999"))
    hold_sync = picker.hold_sync

    def interrupted():
        monkeypatch.undo()
        user.start()
        user.join(0.2)
        return hold_sync()

    monkeypatch.setattr(picker, "hold_sync", interrupted)
    explorer.fpr_range = (0.1, 0.3)
    user.join()
    assert (explorer.n_permutations, picker.label) == (999, "999")


def test_errors_do_not_depend_on_what_was_read_before(explore):
    assert set(explore(tab="cutoffs", fpr_range=(0.3, 0.1)).errors) == {"partial_auc"}


@pytest.mark.parametrize("kind", ["png", "svg", "pdf", "html"])
@pytest.mark.slow
def test_an_export_keeps_what_the_user_sets_meanwhile(kind, tmp_path, monkeypatch):
    during = Figure.get_layout_engine

    def meanwhile(figure):
        if any(frame.name == "savefig" for frame in traceback.extract_stack()):
            matplotlib.rcParams["lines.linewidth"] = 7
            warnings.filterwarnings("error", "mine")
        return during(figure)

    monkeypatch.setattr(Figure, "get_layout_engine", meanwhile)
    study = rw.Study(BASE.rename(columns={"A": "癌"}), "y", ["癌", "B"])
    with matplotlib.rc_context(), warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        settings, filters = dict(matplotlib.rcParams.copy()), list(warnings.filters)
        rw.write_report(study, tmp_path / f"figure.{kind}", n_permutations=99)
        assert dict(matplotlib.rcParams.copy()) == settings | {"lines.linewidth": 7}
        assert warnings.filters[0][1].pattern == "mine"
        assert warnings.filters[1:] == filters
    # A machine with no Chinese font is told so in our words, and never in Matplotlib's.
    assert all("No font on this machine has 癌" in str(warning.message) for warning in raised)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (r"C:\data\x.csv", r"C:\data\x.csv"),
        (r'"\\ward\new data\x.csv"', r"\\ward\new data\x.csv"),
        (r"my\ data.csv", "my data.csv"),
    ],
)
def test_the_magic_keeps_a_paths_backslashes(typed, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    BASE.to_csv(name, index=False)  # Here, a backslash is one more letter of a name.
    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    rw.load_ipython_extension(shell)
    explorer = shell.run_line_magic("roc", f"{typed} --permutations 99")
    assert explorer.results["auc"].estimates == (0.9375, 0.5)
    explorer.close()


@pytest.fixture
def no_threads(monkeypatch):
    def refuse(*_, **__):
        raise RuntimeError("can't start new thread")

    def no_process(*_, **__):
        raise OSError("no processes here")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(subprocess, "run", no_process)
    monkeypatch.setenv("ROC_WIDGETS_THREADS", "2")


def test_everything_works_where_no_thread_can_start(explore, request, tmp_path):
    a, b = curves(rw.simulate(300, 300, rng=0))
    expected = rw.venkatraman_test(a, b, rng=0).pvalue
    BASE.to_excel(tmp_path / "base.xlsx", index=False)
    request.getfixturevalue("no_threads")
    assert rw.venkatraman_test(a, b, rng=0).pvalue == expected
    explorer = explore(tmp_path / "base.xlsx")
    assert "Resamples 99" in text(explorer, "roc-venkatraman")
    explorer.n_permutations = 49
    assert explorer.results["venkatraman"].n_resamples == 49
    game = rw.playground(n_negative=10, n_positive=10)
    game.draw(11)
    assert game.n_samples == 12
    game.close()


@pytest.mark.usefixtures("no_threads")
def test_without_threads_an_event_loop_shows_the_quick_results_first(explore):
    async def notebook():
        explorer = explore()
        assert "venkatraman" not in explorer.results
        while "venkatraman" not in explorer.results:
            await asyncio.sleep(0.01)
        explorer.n_permutations = 49
        explorer.wait()
        return text(explorer, "roc-venkatraman")

    loop = asyncio.new_event_loop()
    assert "Resamples 49" in loop.run_until_complete(asyncio.wait_for(notebook(), 60))
    loop.close()
