import math

import pytest
from scipy import stats

import roc_widgets as rw

from ...data import binormal, curves, paired, published

A, B = curves(rw.datasets.melanoma())
# pROC's difference and z for these two.
DIFFERENCE = 0.905695611578 - 0.9000933706816
SE = DIFFERENCE / 0.148795905193


def test_equivalence_is_two_one_sided_tests():
    result = published.equivalence_test(A, B, bounds=(-0.05, 0.1))
    lower, upper = stats.norm.sf([(DIFFERENCE + 0.05) / SE, (0.1 - DIFFERENCE) / SE])
    found = result.pvalue_lower, result.pvalue_upper, result.pvalue
    assert found == pytest.approx((lower, upper, lower))
    assert result.ci == pytest.approx(stats.norm.interval(0.9, DIFFERENCE, SE))
    assert (result.established, result.confidence) == (False, 0.9)
    assert published.equivalence_test(A, B, bounds=(-0.05, 0.1), alpha=0.1).established


def test_what_a_margin_test_reports_beside_its_pvalue():
    result = published.equivalence_test(A, B, bounds=(-0.05, 0.1))
    assert result.estimates == pytest.approx((0.905695611578, 0.9000933706816))
    assert result.percent_difference == pytest.approx(-100 * DIFFERENCE / 0.905695611578)
    assert result.statistic == pytest.approx((DIFFERENCE + 0.05) / SE)
    for alpha, verdict in ((0.05, "not established"), (0.1, "established")):  # p is 0.07.
        printed = str(published.equivalence_test(A, B, bounds=(-0.05, 0.1), alpha=alpha))
        assert f"At α = {alpha} {verdict}" in " ".join(printed.split())


def test_noninferiority_is_one_sided():
    result = published.noninferiority_test(B, A, margin=0.1)
    assert result.pvalue == pytest.approx(stats.norm.sf((0.1 - DIFFERENCE) / SE))
    assert result.ci == pytest.approx((-DIFFERENCE - 1.6448536 * SE, math.inf))


@pytest.mark.parametrize("model", ["empirical", "binormal"])
def test_the_interval_touches_the_bound_where_p_is_alpha(model):
    a, b = paired(binormal(60, 40, shifts=(1, 1.2)))
    options = {"fpr": (0.1, 0.4), "model": model}
    low, high = published.compare_auc(a, b, confidence=0.9, **options).ci
    assert published.noninferiority_test(a, b, margin=-low, **options).pvalue == pytest.approx(0.05)
    assert published.equivalence_test(a, b, bounds=(-1, high), **options).pvalue == pytest.approx(
        0.05
    )


def test_doubtful_margins():
    assert "too wide" in rw.equivalence_test(A, B, bounds=0.1, fpr=(0, 0.2)).warnings[-1]
    same = published.equivalence_test(A, A, bounds=0.05)
    assert (math.isnan(same.pvalue), same.established) == (True, False)
    assert "standard error is 0" in str(same)


def test_refusals():
    with pytest.raises(rw.DataError, match="either side of 0"):
        rw.equivalence_test(A, B, bounds=(0.05, 0.1))
    with pytest.raises(rw.DataError, match="above 0"):
        rw.noninferiority_test(A, B, margin=-0.1)
    with pytest.raises(rw.DataError, match="alpha"):
        rw.noninferiority_test(A, B, margin=0.1, alpha=0.95)


@pytest.mark.parametrize(("correlation", "warns"), [(0.9, True), (0.2, False)])
def test_a_margin_warns_when_good_markers_mostly_agree(correlation, warns):
    study = rw.simulate(80, 300, auc=0.9, correlation=correlation, rng=0)
    said = " ".join(published.noninferiority_test(study["a"], study["b"], margin=0.05).warnings)
    assert ("disagree on few subjects" in said, bool(said)) == (warns, warns)
    assert not published.compare_auc(study["a"], study["b"]).warnings
