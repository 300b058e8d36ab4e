"""`cutoff_zones`, against its definition and the published intervals written out plainly."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import roc_widgets as rw

from ...data import binormal, one, public

pytestmark = pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")

Z = stats.norm.ppf(0.975)
ESTIMATES = ("share", "likelihood_ratio", "probability")


def with_limits(row, name):
    return [row[name], row[f"{name}_low"], row[f"{name}_high"]]


def wilson(hits, trials):
    return [hits / trials, *stats.binomtest(hits, trials).proportion_ci(0.95, "wilson")]


def log_method(x1, n1, x0, n0):
    ratio, se = (x1 / n1) / (x0 / n0), np.sqrt(1 / x1 - 1 / n1 + 1 / x0 - 1 / n0)
    return [ratio, ratio * np.exp(-Z * se), ratio * np.exp(Z * se)]


def koopman_chi_square(ratio, x1, n1, x0, n0):
    """Pearson's χ² about the rates that a search finds most likely under this ratio."""

    def misfit(p0):
        return -stats.binom.logpmf(x1, n1, ratio * p0) - stats.binom.logpmf(x0, n0, p0)

    bounds = (0, min(1, 1 / ratio))
    p0 = optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-12}).x
    each = [(x1, n1, ratio * p0), (x0, n0, p0)]
    return sum((x - n * p) ** 2 / (n * p * (1 - p)) for x, n, p in each)


def from_counts(positives, negatives):
    """Scores 0, 1 and 2, with so many subjects of each class."""
    truth = np.repeat([1, 0], [sum(positives), sum(negatives)])
    return one(truth, np.repeat([0, 1, 2] * 2, [*positives, *negatives]))


def test_the_zones_of_s100b():
    study = rw.Study(public("asah.csv"), "outcome", ["s100b"], positive="Poor")
    found = rw.cutoff_zones(study["s100b"], cutoffs=(0.07, 0.44)).to_frame()
    assert found.zone.tolist() == ["rule out", "grey", "rule in"]
    assert (found.n_positive.tolist(), found.n_negative.tolist()) == ([1, 24, 16], [10, 55, 7])
    expected = [0.175610, 0.766297, 4.013937]
    assert found.likelihood_ratio.tolist() == pytest.approx(expected, abs=1e-6)


def test_the_intervals_are_wilsons_and_the_log_methods():
    positives, negatives = (3, 17, 30), (45, 30, 5)
    result = rw.cutoff_zones(from_counts(positives, negatives), cutoffs=(1, 2))
    assert result.rules == ("< 1", "≥ 1 and < 2", "≥ 2")
    for row, x1, x0 in zip(result.to_frame().iloc, positives, negatives, strict=True):
        assert with_limits(row, "share") == pytest.approx(wilson(x1 + x0, 130))
        assert with_limits(row, "probability") == pytest.approx(wilson(x1, x1 + x0))
        assert with_limits(row, "likelihood_ratio") == pytest.approx(log_method(x1, 50, x0, 80))


def test_a_zone_that_lacks_a_class_has_koopmans_interval():
    found = rw.cutoff_zones(from_counts((0, 20, 30), (45, 35, 0)), cutoffs=(1, 2)).to_frame()
    ratio, low, high = with_limits(found.iloc[0], "likelihood_ratio")
    assert (ratio, low) == (0, 0)
    assert koopman_chi_square(high, 0, 50, 45, 80) == pytest.approx(Z**2, rel=1e-5)
    ratio, low, high = with_limits(found.iloc[2], "likelihood_ratio")
    assert (ratio, high) == (np.inf, np.inf)
    assert koopman_chi_square(low, 30, 50, 0, 80) == pytest.approx(Z**2, rel=1e-5)


def test_at_a_known_prevalence_the_classes_are_weighted_by_it():
    curve = from_counts((3, 17, 30), (45, 30, 5))
    row = rw.cutoff_zones(curve, cutoffs=(1, 2), prevalence=0.1).to_frame().iloc[2]
    odds = np.array(log_method(30, 50, 5, 80)) / 9
    assert with_limits(row, "probability") == pytest.approx(odds / (1 + odds))
    (p1, l1, u1), (p0, l0, u0) = wilson(30, 50), wilson(5, 80)
    share = 0.1 * p1 + 0.9 * p0
    low = share - np.hypot(0.1 * (p1 - l1), 0.9 * (p0 - l0))
    high = share + np.hypot(0.1 * (u1 - p1), 0.9 * (u0 - p0))
    assert with_limits(row, "share") == pytest.approx([share, low, high])


def test_lower_scores_and_grades_give_the_same_zones():
    data = binormal(40, 30, decimals=1)
    expected = rw.cutoff_zones(one(data.y, data.a), cutoffs=(0, 1)).to_frame()
    negated = rw.cutoff_zones(one(data.y, -data.a, direction="lower"), cutoffs=(-1, 0))
    pd.testing.assert_frame_equal(negated.to_frame(), expected)
    assert negated.rules == ("> 0", "> -1 and ≤ 0", "≤ -1")
    grades = pd.cut(data.a, [-9, 0, 1, 9], right=False, labels=["none", "mild", "bad"])
    graded = rw.cutoff_zones(one(data.y, grades), cutoffs=("mild", "bad"))
    pd.testing.assert_frame_equal(graded.to_frame(), expected)
    with pytest.raises(rw.DataError, match="reversed"):
        rw.cutoff_zones(one(data.y, grades), cutoffs=("bad", "mild"))


@pytest.mark.parametrize("sign", [1, -1])
def test_required_rates_choose_the_cutoffs(sign):
    data = binormal(80, 60)
    positives, negatives = (np.sort(data.a[data.y == k]) for k in (1, 0))
    rule_out = positives[3]  # 57 of 60 are at least this.
    rule_in = positives[positives > negatives[71]][0]  # 72 of 80 are below it.
    curve = one(data.y, sign * data.a, direction="higher" if sign > 0 else "lower")
    result = rw.cutoff_zones(curve, sensitivity=0.95, specificity=0.9)
    assert list(result.cutoffs) == sorted([sign * rule_out, sign * rule_in])
    assert "chosen on these data" in " ".join(result.notes)


def test_a_detection_limit_can_be_a_cutoff():
    curve = one([0, 0, 1, 0, 1, 1], ["<1", "2", "3", "4", "5", ">9"])
    result = rw.cutoff_zones(curve, cutoffs=(3, ">9"))
    assert result.rules == ("< 3", "≥ 3 and not >9", ">9")
    assert result.to_frame().n_positive.tolist() == [0, 2, 1]


def test_one_cutoff_with_both_rates_leaves_no_grey_zone():
    result = rw.cutoff_zones(one([0] * 5 + [1] * 5, range(10)), sensitivity=0.6, specificity=0.6)
    found = result.to_frame()
    assert result.cutoffs == (5, 5)
    assert (found.n_positive.tolist(), found.n_negative.tolist()) == ([0, 0, 5], [5, 0, 0])
    assert with_limits(found.iloc[1], "share") == [0, 0, 0]
    assert np.isnan(found.likelihood_ratio[1])


def test_a_specificity_that_no_cutoff_has_leaves_nobody_ruled_in():
    result = rw.cutoff_zones(from_counts((0, 20, 30), (45, 30, 5)), sensitivity=1, specificity=1)
    assert result.rules == ("< 1", "≥ 1", "none")
    assert "No score of s falls in the rule-in zone" in " ".join(result.warnings)


@pytest.mark.parametrize("prevalence", [None, 0.2])
def test_counts_are_subjects_and_copied_rows_are_not(prevalence):
    data = binormal(40, 30, decimals=1).assign(id=range(70), n=3)
    tripled = data.loc[data.index.repeat(3)]

    def zones(rows, **roles):
        curve = rw.Study(rows, "y", ["a"], **roles)["a"]
        return rw.cutoff_zones(curve, cutoffs=(0, 1), prevalence=prevalence).to_frame()

    pd.testing.assert_frame_equal(zones(data, count="n"), zones(tripled))
    once, copied = (found.loc[:, "share":] for found in (zones(data), zones(tripled, subject="id")))
    pd.testing.assert_frame_equal(copied, once)


@pytest.mark.parametrize("roles", [{"subject": "id"}, {"weight": "w"}, {"fold": "fold"}])
def test_the_outer_zones_agree_with_the_cutoff_table_in_every_design(roles):
    data = binormal(60, 45).assign(id=np.arange(105) % 31, fold=np.arange(105) % 3)
    data["w"] = 1 + data.fold + data.y
    curve = rw.Study(data, "y", ["a"], **roles)["a"]
    found = rw.cutoff_zones(curve, cutoffs=(0, 1)).to_frame()
    low, high = rw.cutoff_table(curve, cutoffs=(0, 1)).iloc
    ruled_out, _, ruled_in = found.iloc
    assert with_limits(ruled_out, ESTIMATES[1]) == pytest.approx(with_limits(low, "lr_negative"))
    assert with_limits(ruled_in, ESTIMATES[1]) == pytest.approx(with_limits(high, "lr_positive"))
    assert with_limits(ruled_in, "probability") == pytest.approx(with_limits(high, "ppv"))
    weights = data.w if "weight" in roles else None
    assert ruled_out.share == pytest.approx(np.average(data.a < 0, weights=weights))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "Give either"),
        ({"sensitivity": 0.9}, "Give either"),
        ({"cutoffs": (0, 1), "specificity": 0.9}, "Give either"),
        ({"cutoffs": 1}, "Give two cutoffs"),
        ({"cutoffs": (2, 1)}, "reversed"),
        ({"cutoffs": (None, 1)}, "must be numbers"),
        ({"sensitivity": 95, "specificity": 0.9}, "from 0 to 1"),
        ({"cutoffs": (1, 2), "prevalence": 10}, "prevalence"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(rw.DataError, match=cause):
        rw.cutoff_zones(from_counts((3, 17, 30), (45, 30, 5)), **options)
