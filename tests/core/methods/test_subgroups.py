"""Subgroups: each row is the plain method's on that group, and Q is Cochran's."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import roc_widgets as rw

from ...data import binormal, paired

TABLE = binormal(150, 120, shifts=(1.0, 0.6)).assign(
    sex=lambda t: np.where(t.index % 2, "f", "m"), site=lambda t: t.index % 3
)


def study(table=TABLE, **roles):
    return rw.Study(table, "y", ["a", "b"], **roles)


def test_procs_values(asah):
    found = rw.subgroup_analysis(asah, "gender")
    areas = found.to_frame().set_index(["marker", "group"])["estimate"]
    assert areas["s100b"].tolist() == pytest.approx([0.720000, 0.772727], abs=1e-6)
    assert areas["wfns"].tolist() == pytest.approx([0.778571, 0.876136], abs=1e-6)
    assert found.heterogeneity["statistic"][:2].tolist() == pytest.approx(
        [0.251884, 1.631328], 1e-5
    )


@pytest.mark.parametrize("roles", [{}, {"count": "k"}, {"weight": "k"}], ids=str)
def test_rows_and_q_follow_from_the_split_study(roles):
    whole = study(TABLE.assign(k=1 + TABLE.index % 4), **roles)
    found = rw.subgroup_analysis(whole, ["sex", "site"], cutoffs={"a": 0.5})
    table = found.to_frame().query("variable == 'site'")
    parts = list(whole.split("site").values())
    for marker, results in {
        "a": [rw.auc(part["a"]) for part in parts],
        "a − b": [rw.compare_auc(part["a"], part["b"]) for part in parts],
    }.items():
        rows = table[table.marker == marker]
        assert rows[["estimate", "ci_low", "ci_high", "n_positive"]].to_numpy() == pytest.approx(
            np.array([[r.estimate, *r.ci, r.n_positive] for r in results])
        )
        values, weights = np.array([[r.estimate, r.se**-2] for r in results]).T
        q = weights @ (values - np.average(values, weights=weights)) ** 2
        test = found.heterogeneity.query("variable == 'site' and marker == @marker").iloc[0]
        assert [test.statistic, test.df, test.pvalue] == pytest.approx([q, 2, stats.chi2.sf(q, 2)])
    rates = [rw.cutoff_table(part["a"], cutoffs=0.5).sensitivity.item() for part in parts]
    assert table[table.marker == "a"].sensitivity.tolist() == pytest.approx(rates)


def test_groups_that_share_subjects_are_tested_as_pairs():
    """With a row for each subject in each group, Q is the square of DeLong's paired z."""
    long = TABLE.reset_index().melt(["index", "y"], ["a", "b"], "eye", "score")
    found = rw.subgroup_analysis(rw.Study(long, "y", "score", subject="index"), "eye")
    z = rw.compare_auc(*paired(TABLE)).statistic
    assert found.heterogeneity["statistic"].item() == pytest.approx(z**2)


def test_a_group_that_lacks_a_class_is_listed_and_left_out_of_the_test():
    table = TABLE.assign(site=TABLE.site.mask(TABLE.index < 5, 9).mask(TABLE.index == 7))
    found = rw.subgroup_analysis(study(table), "site", markers="a")
    last = found.to_frame().iloc[-1]
    assert (last.group, last.n_positive, last.n_negative, np.isnan(last.estimate)) == (
        9,
        0,
        5,
        True,
    )
    assert found.heterogeneity["df"].item() == 2
    assert "Left out of the groups by site: 1 with no value for it." in found.notes


@pytest.mark.parametrize("by", [[("sex", "site")], "sex*site"])
def test_crossed_columns(by):
    table = rw.subgroup_analysis(study(), by, markers=["b"]).to_frame()
    assert table.group.tolist() == [f"{sex}, {site}" for sex in "fm" for site in range(3)]
    rows = TABLE.query("sex == 'm' and site == 2")
    assert table.estimate.iloc[-1] == pytest.approx(rw.auc(study(rows)["b"]).estimate)


def test_small_groups_bring_a_caution():
    assert any("heterogeneity" in t for t in rw.subgroup_analysis(study(), "sex*site").warnings)
    assert rw.subgroup_analysis(study(), "sex").warnings == ()


@pytest.mark.parametrize(
    ("by", "options", "said"),
    [
        ("age", {}, "no column 'age'.*'sex', 'site'"),
        ("y", {}, "true status"),
        ("a", {}, "270 values.*pandas.cut"),
        ([], {}, "at least one"),
        (pd.Series([1]), {}, "must name columns"),
        ("sex", {"cutoffs": {"c": 1}}, "by marker"),
        ("sex", {"cutoffs": {"a": [0, 1]}}, "one cutoff"),
    ],
)
def test_bad_input(by, options, said):
    with pytest.raises(rw.DataError, match=said):
        rw.subgroup_analysis(study(), by, **options)
