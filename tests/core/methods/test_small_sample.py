"""Small-sample inference: what it promises of every study, and its values against exact ones."""

import itertools
import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.inference import infer, rules
from roc_widgets.core.resampling import draws

from ...data import BASE, LIKE, binormal, curves, one, pair, paired, published, ranges, tables

SMALL = {"inference": "small-sample"}
METHODS = {
    "auc": lambda a, _, **options: rw.auc(a, fpr=(0, 0.3), **options),
    "compare": rw.compare_auc,
    "window": rw.wieand_test,
    "point": partial(rw.wieand_test, specificity=0.75),
    "density": partial(rw.wieand_test, weight=stats.beta(8, 2)),
    "sensitivity": lambda a, _, **options: rw.sensitivity_interval(a, specificity=0.7, **options),
    "equivalence": partial(rw.equivalence_test, bounds=0.2),
    "noninferiority": partial(rw.noninferiority_test, margin=0.2),
    "contrast": lambda a, b, **options: rw.contrast_test([a, b], **options),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
quick = settings(max_examples=10)


def inferred(result):
    return [*getattr(result, "ci", [math.nan] * 2), getattr(result, "pvalue", math.nan)]


@every_method
def test_only_the_interval_and_p_change_and_the_published_ones_are_kept(method):
    a, b = paired(binormal(9, 14, decimals=1))
    ours, theirs = method(a, b), method(a, b, inference="asymptotic")
    assert (ours.inference, theirs.inference) == ("small-sample", "asymptotic")
    assert (bool(ours.warnings), bool(theirs.warnings)) == (False, True)
    for field in ("estimate", "se", "statistic"):
        assert getattr(ours, field, 0) == approx(getattr(theirs, field, 0))
    for result in (ours, theirs):
        kept = [*result.asymptotic_ci, result.asymptotic_pvalue]
        assert kept == approx(inferred(theirs), nan_ok=True)
    assert inferred(ours) != approx(inferred(theirs), nan_ok=True)
    assert "small-sample" in str(ours)


@every_method
def test_a_large_study_keeps_the_published_method_and_both_agree_there(method):
    a, b = paired(binormal(600, 500, shifts=(1.1, 1)))
    ours, asked = method(a, b), method(a, b, **SMALL)
    assert (ours.inference, ours.warnings, asked.inference) == ("asymptotic", (), "small-sample")
    assert inferred(ours) == approx([*ours.asymptotic_ci, ours.asymptotic_pvalue], nan_ok=True)
    assert inferred(asked)[:2] == approx(
        inferred(ours)[:2], abs=0.35 * np.max(ours.se), nan_ok=True
    )


@pytest.mark.slow
@every_method
@quick
@given(table=tables(), seed=st.integers(0, 99))
def test_the_order_of_rows_counts_and_copies_make_no_difference(method, table, seed):
    expected = approx(inferred(method(*paired(table), **SMALL)), nan_ok=True, abs=1e-9)
    counted = table.groupby(["y", "a", "b"]).size().reset_index(name="n")
    twice = pd.concat([table.assign(id=table.index)] * 2)
    for same in (
        paired(table.sample(frac=1, random_state=seed)),
        paired(counted, count="n"),
        paired(twice, subject="id"),
        paired(table.assign(a=-table.a), direction={"a": "lower"}),
    ):
        assert inferred(method(*same, **SMALL)) == expected


@given(table=tables(), fpr=ranges)
def test_p_is_alpha_where_the_interval_touches_the_null_value(table, fpr):
    a, b = paired(table)
    result = rw.compare_auc(a, b, fpr=fpr, **SMALL)
    assert -np.ptp(fpr) - 1e-12 <= result.ci.low <= result.estimate <= result.ci.high
    assert result.ci.low < result.ci.high
    if result.pvalue < 0.999:
        for factor, excludes in ((1.001, True), (0.999, False)):
            ci = rw.compare_auc(a, b, fpr=fpr, confidence=1 - factor * result.pvalue, **SMALL).ci
            assert (ci.low > 0 or ci.high < 0) == excludes
    back = rw.compare_auc(b, a, fpr=fpr, **SMALL)
    assert [-back.ci.high, -back.ci.low, back.pvalue] == approx(inferred(result))
    assert rw.contrast_test([a, b], fpr=fpr, **SMALL).pvalue == approx(result.pvalue)


def test_margins_and_one_sided_tests_read_the_same_limits():
    a, b = paired(binormal(12, 15, shifts=(1, 1.5)))
    low, high = rw.compare_auc(a, b, confidence=0.9, **SMALL).ci
    assert rw.noninferiority_test(a, b, margin=-low, **SMALL).pvalue == approx(0.05)
    both = rw.equivalence_test(a, b, bounds=(-1, high), **SMALL)
    assert [*both.ci, both.pvalue, both.pvalue_upper] == approx([low, high, 0.05, 0.05])
    less, greater = (
        rw.compare_auc(a, b, alternative=k, **SMALL).pvalue for k in ("less", "greater")
    )
    assert [2 * less, less + greater] == approx([rw.compare_auc(a, b, **SMALL).pvalue, 1])


def test_perfect_separation_has_about_newcombes_interval_and_the_exact_pvalue():
    result = rw.auc(one(np.repeat([0, 1], 10), range(20)))
    assert (result.estimate, result.se, result.asymptotic_ci, result.warnings) == (1, 0, (1, 1), ())
    assert result.ci == approx((0.800, 1), abs=0.02)
    assert 1 < result.pvalue * math.comb(20, 10) < 5


@pytest.mark.parametrize("missed", [0, 3, 10])
def test_with_a_known_cutoff_a_sensitivity_has_about_jeffreyss_interval(missed):
    """Every positive lies far above or far below the 500 negatives."""
    scores = [*range(500), *[-1] * missed, *[999] * (20 - missed)]
    result = rw.sensitivity_interval(one([0] * 500 + [1] * 20, scores), specificity=0.5, **SMALL)
    assert result.ci == approx(stats.beta.interval(0.95, 20.5 - missed, missed + 0.5), abs=0.02)


def test_the_draws_are_those_of_a_plain_bayesian_bootstrap_of_clusters():
    study = rw.simulate(60, 60, auc=0.7, cluster_size=(1, 4), icc=0.8, rng=0)
    data, rng = study.data, np.random.default_rng(0)
    x, y = (data[data.truth == k] for k in (0, 1))
    wins = (y.a.to_numpy()[:, None] > x.a.to_numpy()).astype(float)
    weights = rng.exponential(size=(8000, 121))
    u, v = weights[:, x.subject], weights[:, y.subject]
    areas = np.sum(v @ wins * u, axis=1) / (u.sum(axis=1) * v.sum(axis=1))
    assert rw.auc(study["a"], **SMALL).ci == approx(np.quantile(areas, [0.025, 0.975]), abs=0.008)


def test_independent_limits_add_in_squares():
    a, b = rw.simulate(12, 15, auc=0.9, rng=0)["a"], rw.simulate(20, 11, auc=0.7, rng=1)["a"]
    first, second, gap = rw.auc(a, **SMALL), rw.auc(b, **SMALL), rw.compare_auc(a, b, **SMALL)
    below = math.hypot(first.estimate - first.ci.low, second.ci.high - second.estimate)
    assert gap.ci.low == approx(gap.estimate - below, abs=1e-4)


def test_a_tie_at_the_specificity_gives_an_interval_for_the_polygon_and_the_estimate():
    curve = one([0, 0, 1, 1], [1, 2, 1, 2], count=[6000, 4000, 2000, 8000])
    result = rw.sensitivity_interval(curve, specificity=0.8)  # Halfway up the first diagonal.
    assert (result.estimate, result.ci.low, result.warnings) == (0, 0, ())
    assert result.ci.high == approx(0.4 + 1.96 * 0.4 * math.hypot(0.01225, 0.005), abs=0.001)


def test_a_fitted_curve_takes_students_t():
    """With a hundred times as many negatives, the degrees of freedom are the positives'."""
    result = rw.wieand_parametric_test(*paired(binormal(1200, 12)))
    assert result.inference == "small-sample"
    assert result.ci == approx(stats.t.interval(0.95, 11, result.estimate, result.se), abs=0.01)


def test_limits_move_smoothly_with_the_range():
    a, b = paired(binormal(20, 30))
    results = [rw.compare_auc(a, b, fpr=(0, high), **SMALL) for high in np.arange(5, 101) / 100]
    assert np.abs(np.diff([result.ci for result in results], axis=0)).max() < 0.01


def test_each_pair_is_its_own_comparison():
    study = rw.simulate(40, 40, auc=(0.7, 0.75, 0.995), rng=0)
    table = rw.pairwise_auc(study)
    assert (table.inference, table.warnings) == ("small-sample", ())
    rows = table.to_frame()
    assert list(rows.inference) == ["asymptotic", "small-sample", "small-sample"]
    for row, two in zip(rows.itertuples(), itertools.combinations(curves(study), 2), strict=True):
        assert [row.ci_low, row.ci_high, row.pvalue] == inferred(rw.compare_auc(*two))
        kept = [row.asymptotic_ci_low, row.asymptotic_ci_high, row.asymptotic_pvalue]
        assert kept == inferred(published.compare_auc(*two))


def test_a_contrast_without_variance_is_tested():
    y = np.repeat([0, 1], 12)
    study = rw.Study.from_arrays(y, {"a": range(24), "b": range(24), "c": 0 * y})
    result = rw.contrast_test(study)
    assert math.isnan(result.asymptotic_pvalue)
    assert rw.compare_auc(study["a"], study["c"]).pvalue / 10 < result.pvalue < 0.01


def test_a_seed_changes_the_draws_a_little_and_a_whole_auc_not_at_all(base):
    default, zero, first, again, second = (
        rw.auc(base["B"], fpr=(0, 0.5), rng=rng).ci for rng in (None, 0, 1, 1, 2)
    )
    assert default == zero != first == again != second
    assert first == approx(default, abs=0.02)
    assert rw.auc(base["B"], rng=1, **SMALL).ci == rw.auc(base["B"], rng=2, **SMALL).ci


def test_naming_a_part_of_the_published_method_asks_for_it(base):
    a, b = curves(base)
    assert rw.auc(a, interval="logit").inference == "asymptotic"
    assert rw.wieand_test(a, b, specificity=0.5, h=0.25).inference == "asymptotic"
    assert rw.sensitivity_interval(a, specificity=0.5, h=0.25).inference == "asymptotic"
    with pytest.raises(rw.DataError, match="interval= belongs to the asymptotic method"):
        rw.auc(a, interval="wald", **SMALL)
    with pytest.raises(rw.DataError, match="inference must be one of"):
        rw.auc(a, inference="exact")
    with pytest.raises(rw.DataError, match="rng must be"):
        rw.auc(a, rng="seed")


@pytest.mark.parametrize(
    ("size", "fpr", "inference"),
    [
        (99, (0, 1), "small-sample"),
        (100, (0, 1), "asymptotic"),
        (1_500, (0, 0.5), "small-sample"),
        (2_500, (0, 0.5), "asymptotic"),
    ],
)
def test_where_ties_alone_leave_delong(size, fpr, inference):
    study = rw.simulate(size, size, ratings=[0, 1], correlation=0.9, rng=0)
    result = rw.compare_auc(*curves(study), fpr=fpr)
    assert (result.inference, result.warnings) == (inference, ())
    assert result.inference_reasons == ("coarse-scale",) * (inference == "small-sample")


@pytest.mark.parametrize(("negatives", "inference"), [(100, "asymptotic"), (2000, "small-sample")])
def test_a_rare_class_needs_more_overlap_for_the_published_method(negatives, inference):
    """Each of 40 positives lies below a tenth of the negatives, give or take."""
    scores = np.append(np.linspace(0, 1, negatives), np.linspace(0.8001, 1.0001, 40))
    result = rw.auc(one(np.repeat([0, 1], [negatives, 40]), scores))
    assert (result.inference, result.warnings) == (inference, ())


def test_so_does_a_combination():
    study = rw.simulate(80, 80, auc=(0.94, 0.94), rng=0).combine(["a", "b"])
    scores = one(study.data[study.truth], study.data["combined"])
    assert rw.auc(scores).estimate == rw.auc(study["combined"]).estimate
    assert [rw.auc(x).inference for x in (scores, study["combined"])] == [
        "asymptotic",
        "small-sample",
    ]


def test_a_single_subject_still_has_no_interval():
    result = rw.auc(one([0, 0, 0, 1], [1, 2, 4, 3]), **SMALL)
    assert np.isnan(inferred(result)).all()
    assert "only one positive" in result.warnings[0]


def test_draws_that_are_not_kept_are_the_same_and_too_many_are_refused(monkeypatch):
    monkeypatch.setattr(draws, "number_of_draws", lambda _: 999)
    kept = rw.compare_auc(*pair(BASE.y, BASE.A, BASE.B), fpr=(0, 0.5))
    monkeypatch.setattr(draws, "KEPT_CELLS", 1)
    assert rw.compare_auc(*pair(BASE.y, BASE.A, BASE.B), fpr=(0, 0.5)).ci == kept.ci
    for module in (rules, infer):
        monkeypatch.setattr(module, "MAX_CELLS", 3)
    with pytest.raises(rw.DataError, match="up to 3 clusters or corners"):
        rw.auc(one(BASE.y, BASE.A), **SMALL)
    fallback = rw.auc(one(BASE.y, BASE.A))
    assert (fallback.inference, bool(fallback.warnings)) == ("asymptotic", True)


def test_a_large_curve_is_drawn_only_near_the_range(monkeypatch):
    def intervals():
        curve = rw.simulate(1500, 600, rng=0)["a"]
        area = rw.auc(curve, fpr=(0.3, 0.35), **SMALL)
        return np.divide(
            [area.ci, rw.sensitivity_interval(curve, specificity=0.995).ci], [[0.05], [1]]
        )

    whole = intervals()
    monkeypatch.setattr(draws, "KEPT_CELLS", 1)
    assert intervals() == approx(whole, abs=0.008)


def test_kept_draws_make_room_and_go_with_their_study(monkeypatch):
    monkeypatch.setattr(draws, "_ROOM", 3 * 5 * 3_999)
    studies = [rw.simulate(200, 200, ratings=LIKE, rng=seed) for seed in range(6)]
    for study in studies:
        rw.auc(study["a"], fpr=(0, 0.5), **SMALL)
    assert len(draws._kept) == 3
    del studies[-1], study
    assert len(draws._kept) == 2
