"""Whatever the table, the design and the settings: what is saved opens, and the script agrees.

ROC_WIDGETS_EXAMPLES=500 tries more of them.
"""

import os
from contextlib import closing

import pandas as pd
import pytest
from matplotlib import pyplot

import roc_widgets as rw
from roc_widgets.topics.all_settings import SETTINGS

from ..widgets.probe import control, text
from .random_analyses import random_analysis

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")]

SEEDS = range(int(os.environ.get("ROC_WIDGETS_EXAMPLES", "12")))


def numbers(result):
    """A result as a table, without the notes, which also tell of the table's past."""
    table = result if isinstance(result, pd.DataFrame) else result.to_frame()
    return table.drop(columns="notes", errors="ignore")


def opened(explore, seed):
    analysis = random_analysis(seed)
    print(analysis.described, analysis.keywords)
    explorer = explore(analysis.data, **analysis.keywords)
    if explorer.study is None:
        control(explorer, "Show the curves").click()
    assert explorer.study is not None, text(explorer, "roc-status")
    explorer.wait()
    return explorer


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_saved_opens_with_the_same_settings_and_numbers(explore, tmp_path, seed):
    explorer = opened(explore, seed)
    before = explorer.results
    explorer.save(tmp_path / "saved.zip")
    assert all(explorer.results[name] is result for name, result in before.items())
    with closing(rw.load(tmp_path / "saved.zip")) as again:
        again.wait()
        assert list(again.study.data.columns) == list(explorer.study.data.columns)
        for name in set(SETTINGS) - {"study"}:
            assert str(getattr(again, name)) == str(getattr(explorer, name)) or (
                getattr(again, name) == getattr(explorer, name)
            ), name
        assert again.errors.keys() == explorer.errors.keys()
        for name in before.keys() - {"cutoff_page", "shown_cutoff_page"}:
            assert numbers(again.results[name]).to_csv() == numbers(before[name]).to_csv(), name


@pytest.mark.parametrize("seed", SEEDS)
def test_the_script_gives_the_screens_numbers(explore, seed):
    explorer = opened(explore, seed + 10_000)
    names = {"data": explorer.study.data}
    print(explorer.script())
    exec(explorer.script(), names)
    pyplot.close("all")
    assert "auc_a" in names["results"] or "auc_a" in explorer.errors
    for name, result in names["results"].items():
        ours, theirs = (
            numbers(r).select_dtypes("number") for r in (result, explorer.results[name])
        )
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True, obj=name)
