"""One decision, in one place: the rules, and that nothing else steers the method."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

import roc_widgets as rw
from roc_widgets.core.inference.remarks import Remarks
from roc_widgets.core.inference.rules import RULES, Reason

from ...data import curves
from ...released.studies import curves_of, rated, study_of, table


def numbers(result):
    return [result.inference, result.inference_reasons, approx(result.pvalue)]


def test_every_rule_has_its_own_code_and_one_of_six_reasons():
    assert len({rule.code for rule in RULES}) == len(RULES)
    assert {rule.reason for rule in RULES} == set(Reason)
    assert len(Reason) == 6


@pytest.mark.parametrize("design", [(400, 400, (0.8, 0.75)), (30, 30, (0.98, 0.85)), (8, 9, 0.8)])
def test_reversing_both_directions_changes_neither_the_method_nor_p(design):
    m, n, auc = design
    data = rw.simulate(m, n, auc=auc, rng=0).data
    upright, reversed_ = (
        rw.compare_auc(*curves(rw.Study(data, "truth", ["a", "b"], direction=direction)))
        for direction in ("higher", "lower")
    )
    assert "below 0.5" in reversed_.warnings[0]
    assert numbers(reversed_) == numbers(upright)
    assert (-reversed_.ci.high, -reversed_.ci.low) == approx(upright.ci)


def test_renumbering_a_table_changes_a_warning_and_nothing_else():
    data = table(200, 200)
    first = curves_of(data)[0]
    same, renumbered = (
        rw.compare_auc(first, curves_of(rows)[1])
        for rows in (data, data.set_axis(data.index + 999))
    )
    assert (len(same.warnings), renumbered.warnings) == (1, ())
    assert numbers(same) == numbers(renumbered) == ["asymptotic", (), same.asymptotic_pvalue]


def test_a_new_warning_cannot_change_an_interval(monkeypatch):
    a, b = curves_of(table(60, 60))
    before, start = rw.compare_auc(a, b), Remarks.__init__

    def with_a_warning(self, *given, **options):
        start(self, *given, **options)
        self.warn("small-class", "Something new.")

    monkeypatch.setattr(Remarks, "__init__", with_a_warning)
    after = rw.compare_auc(a, b)
    assert (after.warnings, after.ci) == (("Something new.",), before.ci)


@pytest.mark.parametrize("seed", range(8))
def test_one_pair_has_one_answer_in_any_company(seed):
    data = rated(table(40, 35, (0.8, 0.78, 0.7), 0.97, seed), a=5, b=5)
    data["c"] = table(40, 35, seed=99).a
    study = study_of(data)
    for row in rw.pairwise_auc(study).to_frame().itertuples():
        alone = rw.compare_auc(study[row.a], study[row.b])
        assert (row.inference, row.inference_reasons.split()) == (
            alone.inference,
            list(alone.inference_reasons),
        )
        assert [row.ci_low, row.ci_high, row.pvalue] == [*alone.ci, alone.pvalue]


def test_the_reasons_are_those_that_applied():
    weighted = table(600, 600).assign(w=np.arange(1200) % 3 + 1)
    assert rw.auc(curves_of(weighted, weight="w")[0]).inference_reasons == ("sampling-weights",)
    a, b = curves_of(table(9, 40, (0.99, 0.7)))
    result = rw.compare_auc(a, b, fpr=(0, 0.2))
    assert result.inference_reasons == ("small-class", "unbalanced-classes", "narrow-range")
    assert result.to_frame().inference_reasons[0] == "small-class unbalanced-classes narrow-range"
    published = rw.compare_auc(a, b, fpr=(0, 0.2), inference="asymptotic")
    assert published.inference_reasons == result.inference_reasons
    assert rw.auc(curves_of(table(60, 60))[0], inference="small-sample").inference_reasons == ()


def test_a_result_credits_delong_only_with_his_own_numbers():
    a, b = curves_of(table(8, 9))
    ours, his = rw.compare_auc(a, b), rw.compare_auc(a, b, inference="asymptotic")
    assert ("DeLong" in ours.method, "(DeLong)" in his.method) == (False, True)
    (line,) = [line for line in str(ours).splitlines() if "DeLong" in line]
    assert f"p = {his.pvalue:.3f}" in line


def test_a_p_and_its_interval_agree():
    data = pd.read_csv(Path(__file__).with_name("interval-and-p.csv"))
    curve = rw.Study(data, "disease", ["marker"])["marker"]
    published = rw.auc(curve, inference="asymptotic")
    assert [*published.ci, published.pvalue] == approx([0.445, 0.958, 0.002], abs=6e-4)
    assert "disagree" in published.warnings[0]
    result = rw.auc(curve)
    assert result.inference_reasons == ("test-contradicts-interval",)
    assert (result.ci.low > 0.5) == (result.pvalue < 0.025)


@pytest.mark.parametrize("fpr", [(0, 1), (0, 0.5)])
def test_they_do_so_in_many_borderline_studies(fpr):
    for seed in range(60):
        curve = rw.simulate(32, 30, auc=0.65, rng=seed)["a"]
        result = rw.auc(curve, fpr=fpr)
        assert (result.ci.low > result.chance) == (result.pvalue < 0.025), seed


def test_no_p_against_chance_is_below_what_ranks_can_show():
    curve = rw.datasets.melanoma()["clinical"]
    result = rw.auc(curve)
    assert result.asymptotic_pvalue == approx(7.7e-28, rel=0.01, abs=0)
    assert 1 / math.comb(72, 21) < result.pvalue < 0.001
    assert 2 * result.pvalue == approx(rw.rank_markers([curve]).to_frame().pvalue[0], abs=0)
    assert rw.auc(curve, inference="asymptotic").pvalue == result.asymptotic_pvalue


def test_no_limit_of_a_difference_lies_beyond_1():
    tiny = rw.Study.from_arrays([0, 0, 1, 1], {"a": [1, 3, 2, 4], "b": [4, 2, 1, 3]})
    assert rw.compare_auc(*curves(tiny), inference="asymptotic").ci.high == 1
    bounded = rw.equivalence_test(*curves(tiny), bounds=0.1, inference="asymptotic")
    assert bounded.ci.high == 1
    two = rw.reader_test(*curves(rw.simulate(20, 20, readers=2, reader_sd=1.5, rng=1)))
    assert (two.ci, two.se > 0.1) == ((-1, 1), True)
