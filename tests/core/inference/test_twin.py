"""The small-sample method against its plain twin, step by step and allowance by allowance."""

import re

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.inference.small_sample.bayesian_bootstrap import pearson_quantiles
from roc_widgets.core.resampling.moments import Moments, auc_moments
from roc_widgets.core.study.curve import ranking_of

from ...data import ROOT
from ...released.studies import in_turn, rated, study_of, table
from ..methods.twins import logistic
from . import twin

SMALL, Z = {"inference": "small-sample"}, stats.norm.ppf(0.975)
TABLES = {
    "a pilot": table(25, 15, (0.85, 0.75), 0.7),
    "nearly perfect": table(14, 12, (0.97, 0.85), 0.5, seed=1),
    "ratings": rated(table(20, 30, (0.8, 0.7), 0.9, seed=2), a=4, b=5),
    "below chance": table(9, 40, (0.3, 0.55), 0.3, seed=3),
}
every_table = pytest.mark.parametrize("data", TABLES.values(), ids=TABLES)


def arrays(data, *names):
    return data.y.to_numpy(bool), *(data[name].to_numpy(float) for name in names)


def distances_of(result):
    return np.array([result.estimate - result.ci.low, result.ci.high - result.estimate])


@every_table
def test_the_exact_moments_are_those_of_many_draws(data):
    y, a = arrays(data, "a")
    weights = np.random.default_rng(0).exponential(size=(100_000, len(y)))
    drawn = twin.area(*twin.roc(y, a, weights))
    mean, variance, third = auc_moments(ranking_of(study_of(data)["a"]))
    assert mean == approx(drawn.mean(), abs=0.015 * drawn.std())
    assert variance == approx(drawn.var(), rel=0.025)
    assert third / variance**1.5 == approx(stats.skew(drawn), rel=0.04, abs=0.03)


@pytest.mark.parametrize(
    "known",
    [
        stats.beta(2, 9, scale=0.8),
        stats.betaprime(3, 12, scale=0.2),
        stats.gamma(4, scale=0.02),
        stats.gamma(4, loc=0.4, scale=0.0001),
        stats.norm(0.3, 0.001),
    ],
)
def test_a_pearson_curve_comes_back_from_its_moments(known):
    mean, variance, skewness = known.stats("mvs")
    shares, third = np.array([0.005, 0.025, 0.5, 0.975]), skewness * variance**1.5
    assert pearson_quantiles(Moments(mean, variance, third), shares) == approx(known.ppf(shares))
    mirrored = pearson_quantiles(Moments(1 - mean, variance, -third), 1 - shares)
    assert mirrored == approx(1 - known.ppf(shares))


@every_table
@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_one_auc(data, confidence):
    expected = twin.distances(*arrays(data, "a"), stats.norm.ppf((1 + confidence) / 2))
    result = rw.auc(study_of(data)["a"], confidence=confidence, **SMALL)
    assert distances_of(result) == approx(expected, rel=0.025)


@every_table
def test_one_partial_auc(data):
    expected = twin.distances(*arrays(data, "a"), Z, fpr=(0.05, 0.4))
    result = rw.auc(study_of(data)["a"], fpr=(0.05, 0.4), **SMALL)
    room = [result.estimate, 0.35 - result.estimate]
    assert distances_of(result) == approx(np.minimum(expected, room), rel=0.05)


@every_table
def test_a_difference(data):
    low, high = twin.difference(*arrays(data, "a", "b"), Z)
    study = study_of(data)
    result = rw.compare_auc(study["a"], study["b"], **SMALL)
    assert result.ci == approx((low, high), abs=0.01 * (high - low))


def test_the_allowance_for_unequal_weights():
    data = table(24, 20, (0.75,))
    data["w"] = np.where(in_turn(data, 9), 1.0, 5.0)
    y, a, weights = arrays(data, "a", "w")
    allowance = twin.allowance_for_weights(y, weights)
    assert allowance > 1.2
    expected = allowance * twin.distances(y, a, Z, weights=weights)
    result = rw.auc(study_of(data, weight="w")["a"])
    assert distances_of(result) == approx(np.minimum(expected, [1, 1 - result.estimate]), rel=0.05)


def test_the_allowance_for_a_combination():
    data = table(30, 30, (0.62, 0.55), 0)
    y, a, b = arrays(data, "a", "b")
    chi_square = 2 * (logistic(np.column_stack([a, b]), y)[1] - len(y) * np.log(0.5))
    allowance = twin.allowance_for_a_combination(2, chi_square)
    assert 1.1 < allowance < 1.41
    study = study_of(data).combine(["a", "b"], name="both")
    expected = allowance * twin.distances(y, study.data["both"].to_numpy(), Z)
    assert distances_of(rw.auc(study["both"])) == approx(expected, rel=0.02)


def in_folds(count, negatives, positives, auc):
    data = table(negatives, positives, (auc,))
    data["k"] = in_turn(data, count)
    y, a, folds = arrays(data, "a", "k")
    mean = np.mean([twin.placements(y[folds == k], a[folds == k])[0] for k in range(count)])
    allowance = twin.allowance_for_strata(y, a, folds) * twin.allowance_for_a_learner(y, mean)
    return study_of(data, fold="k")["a"], y, twin.places_within(y, a, folds), allowance, mean


@pytest.mark.parametrize("auc", [0.58, 0.8])
def test_the_allowances_for_folds(auc):
    curve, y, places, allowance, _ = in_folds(4, 32, 40, auc)
    assert allowance > 1.1
    expected = allowance * twin.distances(y, places, Z)
    assert distances_of(rw.auc(curve)) == approx(expected, rel=0.025)


def test_the_bias_of_a_mean_of_staircases_moves_the_lower_limit_down():
    curve, y, places, allowance, mean = in_folds(10, 40, 160, 0.78)
    below, above = allowance * twin.distances(y, places, Z, fpr=(0, 0.25))
    bias = twin.staircase_bias(4, mean, (0, 0.25))
    assert bias > 0.3 * below
    found = distances_of(rw.auc(curve, fpr=(0, 0.25)))
    assert found == approx([below + bias, above], abs=0.2 * bias)


def test_one_misplaced_subject_shows_no_difference_between_two_curves():
    y = np.repeat([False, True], 12)
    a = np.where(y, 5, 1)
    b = np.append(a[:-1], 1)
    study = rw.Study.from_arrays(y, {"a": a, "b": b})
    result = rw.venkatraman_test(study["a"], study["b"], rng=0)
    assert (result.inference, result.inference_reasons) == ("small-sample", ("tied-overlap",))
    assert result.asymptotic_pvalue < 0.002
    assert "much too small" not in " ".join(result.warnings)
    assert result.pvalue == approx(twin.permutation_pvalue(y, a, b), abs=0.04)
    assert result.pvalue > 0.2
    published = rw.venkatraman_test(study["a"], study["b"], inference="asymptotic", rng=0)
    assert (published.pvalue, published.statistic) == (result.asymptotic_pvalue, result.statistic)
    assert "much too small" in " ".join(published.warnings)


def test_random_tie_orders_still_find_a_real_difference():
    data = rated(table(20, 20, (0.95, 0.7), 0.5), a=4, b=4)
    study = study_of(data)
    result = rw.venkatraman_test(study["a"], study["b"], rng=0, **SMALL)
    assert result.pvalue == approx(twin.permutation_pvalue(*arrays(data, "a", "b")), abs=0.015)
    assert result.pvalue < 0.1


@pytest.mark.parametrize("paired", [True, False])
def test_without_ties_it_is_the_published_test(paired):
    first = study_of(table(20, 16, (0.9, 0.75)))
    second = first if paired else study_of(table(25, 21, (0.9, 0.75), seed=1))
    result = rw.venkatraman_test(first["a"], second["b"], rng=0, **SMALL)
    assert result.pvalue == approx(result.asymptotic_pvalue, abs=5 * result.monte_carlo_se)


def test_the_manuals_worked_example():
    page = (ROOT / "docs/small-sample.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    y, study = np.array(names["truth"], dtype=bool), names["study"]

    def row(heading):
        return [float(x) for x in re.search(rf"^\| {heading} \|(.*)\|$", page, re.M)[1].split("|")]

    given = [(y, np.array(names[k], dtype=float), np.ones(18), (0, 1), Z) for k in "ab"]
    by_negatives, by_positives = np.hstack([twin.pseudo_observation_distances(*g) for g in given])
    assert (row("N"), row("P")) == (approx(by_negatives, abs=6e-5), approx(by_positives, abs=6e-5))
    assert row("D") == approx(np.hstack([twin.bootstrap_distances(*g) for g in given]), abs=0.004)
    assert row("Limit") == approx([*rw.auc(study["a"]).ci, *rw.auc(study["b"]).ci], abs=6e-5)
    low, high = rw.compare_auc(study["a"], study["b"]).ci
    assert f"the limits −{-low:.4f} to {high:.4f}" in page
