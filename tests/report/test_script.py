"""The script, and the results on the screen, for Studies that were made from others."""

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import roc_widgets as rw

from ..data import BASE
from ..widgets.test_data import assert_script_repeats

pytestmark = pytest.mark.slow

ASSAYS = rw.datasets.assays()


def run(explorer):
    explorer.wait()
    names = {"data": explorer.study.data}
    exec(explorer.script(), names)
    pyplot.close("all")
    return names


@pytest.mark.parametrize("rng", [None, 3, np.random.default_rng(1)])
def test_the_script_of_a_combined_study_allows_for_the_fit(explore, rng):
    weak = rw.simulate(40, 40, auc=(0.6, 0.58), rng=0)
    study = weak.combine(["a", "b"], name="both", cv=4, rng=rng)
    explorer = explore(study, marker_a="both", marker_b="b")
    assert_script_repeats(explorer, data=study.data)
    as_fixed = rw.Study(study.data, "truth", ["both", "b"])
    too_small = rw.compare_auc(as_fixed["both"], as_fixed["b"]).pvalue
    assert run(explorer)["results"]["auc"].pvalue > too_small


def test_the_script_of_an_adjusted_study_draws_what_can_be_drawn(explore):
    explorer = explore(ASSAYS.adjust("site"), x_axis="recall")
    names = run(explorer)
    assert "precision_a" in explorer.errors
    assert names["ax"].get_ylabel() == "Sensitivity"
    assert names["results"]["auc"].ci == explorer.results["auc"].ci


def test_the_script_with_columns_that_are_named_by_dates(explore):
    days = pd.date_range("2026-03-01", periods=3, freq="30D", tz="America/New_York")
    study = rw.Study(BASE.set_axis(["y", *days], axis=1), "y", list(days[:2]))
    assert run(explore(study))["results"]["auc"].estimates == (15 / 16, 8 / 16)


@pytest.mark.parametrize("name", ["analysis.zip", "report.json"])
def test_an_export_leaves_the_finished_results_alone(explore, tmp_path, name):
    explorer = explore(ASSAYS, combine=["alpha", "beta"], seed=1, band="pointwise")
    explorer.wait()
    before = dict(explorer.results)
    (explorer.save if name == "analysis.zip" else explorer.write_report)(tmp_path / name)
    explorer.panel = "report"
    assert "venkatraman" in before
    assert [key for key in before if explorer.results.get(key) is not before[key]] == []


def test_two_explorers_on_one_study_keep_their_results(explore):
    both = [explore(ASSAYS, combine=["alpha", "beta"], seed=seed, band=None) for seed in (1, 2)]
    for explorer in both:
        explorer.wait()
    found = [explorer.results["venkatraman"] for explorer in both]
    for explorer in both:
        explorer.figure_title = "Title"
    assert all(x.results["venkatraman"] is own for x, own in zip(both, found, strict=True))
