"""The binormal model by maximum likelihood."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013
from scipy import optimize, stats

import roc_widgets as rw

from ...data import LIKE, UNLIKE, binormal, curves, one, paired, public, published

ML = {"model": "binormal-ml"}
HANLEY = np.array([[33, 6, 6, 11, 2], [3, 2, 2, 11, 33]])


def from_counts(counts):
    size = len(counts[0])
    return one(np.repeat([0, 1], size), np.tile(range(size), 2), count=np.ravel(counts))


def plain_fit(counts):
    """(a, b) and their covariance, by a general optimizer and numerical second derivatives."""

    def deviance(x):
        below = stats.norm.cdf([x[2:], x[1] * x[2:] - x[0]])
        chances = np.diff(below, prepend=0, append=1)
        return -np.sum(counts * np.log(np.maximum(chances, 1e-300)))

    start = np.array([1, 1, *np.linspace(-1, 2, counts.shape[1] - 1)])
    x = optimize.minimize(deviance, start, method="BFGS", options={"gtol": 1e-7}).x
    steps = 1e-4 * np.eye(len(x))
    second = [
        [
            deviance(x + u + v) - deviance(x + u - v) - deviance(x - u + v) + deviance(x - u - v)
            for v in steps
        ]
        for u in steps
    ]
    return x[:2], np.linalg.inv(np.array(second) / 4e-8)[:2, :2]


def values(curve):
    fit, area = rw.binormal_fit(curve, method="ml"), rw.auc(curve, **ML)
    return [fit.a, fit.b, area.estimate, area.se]


def test_hanley_and_mcneils_ratings():
    assert values(from_counts(HANLEY)) == approx([1.656782, 0.713002, 0.911331, 0.029506], abs=1e-6)


def test_the_wfns_grades(asah):
    assert values(asah["wfns"]) == approx([1.540876, 1.139721, 0.845245, 0.038283], abs=1e-6)


def test_frankens_readers_as_in_mrmcaov():
    table = public("franken.csv")
    areas = {
        key: rw.auc(one(part.truth, part.rating), **ML).estimate
        for key, part in table.groupby(["treatment", "reader"])
    }
    means = pd.Series(areas).groupby(level=0).mean()
    assert means[1] - means[2] == approx(0.018249059, abs=1e-6)


def test_a_partial_area_and_the_test_against_a_plain_fit():
    other = np.array([[20, 14, 0, 6], [2, 9, 7, 25]])
    (first, first_covariance), (second, second_covariance) = map(plain_fit, (HANLEY, other))

    def area(x):
        middles = 0.1 + 0.3 * (np.arange(2000) + 0.5) / 2000
        return 0.3 * stats.norm.cdf(x[0] + x[1] * stats.norm.ppf(middles)).mean()

    slopes, found = (
        optimize.approx_fprime(second, area),
        rw.auc(from_counts(other), fpr=(0.1, 0.4), **ML),
    )
    expected = [area(second), math.sqrt(slopes @ second_covariance @ slopes)]
    assert [found.estimate, found.se] == approx(expected, rel=1e-4)
    gap = first - second
    wald = gap @ np.linalg.solve(first_covariance + second_covariance, gap)
    result = rw.binormal_test(from_counts(HANLEY), from_counts(other))
    assert [result.statistic, result.df, result.pvalue] == approx(
        [wald, 2, stats.chi2.sf(wald, 2)], rel=1e-3
    )
    assert result.estimate == approx(gap, abs=1e-4)


def test_a_paired_error_is_near_the_jackknifes():
    table = rw.simulate(150, 150, auc=(0.85, 0.8), correlation=0.8, ratings=LIKE, rng=0).data
    cells = table.groupby(["truth", "a", "b"]).size().reset_index(name="n")

    def gap(counts):
        study = rw.Study(cells.assign(n=counts), "truth", ["a", "b"], count="n")
        return published.compare_auc(*curves(study), **ML)

    left_out = np.array([gap(cells.n - (cells.index == i)).estimate for i in cells.index])
    variance = cells.n @ (left_out - np.average(left_out, weights=cells.n)) ** 2
    assert gap(cells.n).se == approx(math.sqrt(variance), rel=0.1)


def test_only_the_order_of_the_scores_and_the_subjects_count():
    table = binormal(40, 30)
    expected = approx(values(paired(table)[0]))
    assert values(one(table.y, np.exp(5 * table.a))) == expected
    assert values(one(table.y, -table.a, direction="lower")) == expected
    twice = pd.concat([table.assign(id=table.index)] * 2)
    assert values(one(twice.y, twice.a, subject=twice.id)) == expected


def test_very_many_categories_are_joined():
    fit = rw.binormal_fit(rw.simulate(20_000, 20_000, auc=0.8, spread=2, rng=0)["a"], method="ml")
    assert [fit.a, fit.b] == approx([stats.norm.ppf(0.8) * math.sqrt(5) / 2, 0.5], abs=0.02)


def test_scales_that_are_cut_differently_have_one_smooth_curve():
    a, b = curves(rw.simulate(2000, 2000, ratings=UNLIKE, rng=0))
    assert rw.compare_auc(a, b, fpr=(0, 0.2)).pvalue < 1e-6
    smooth = rw.compare_auc(a, b, fpr=(0, 0.2), **ML)
    assert (smooth.pvalue > 0.05, smooth.warnings) == (True, ())
    assert rw.binormal_test(a, b).pvalue > 0.05
    assert rw.binormal_test(a, a).pvalue == 1


def test_a_small_class_reads_the_statistic_as_hotellings():
    result = rw.binormal_test(*paired(binormal(1200, 12)))
    assert (result.inference, result.warnings) == ("small-sample", ())
    assert result.asymptotic_pvalue == approx(stats.chi2.sf(result.statistic, 2))
    assert result.pvalue == approx(stats.f.sf(result.statistic * 10 / 22, 2, 10), rel=0.05)


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        ([[5, 5, 0, 0], [0, 0, 5, 5]], "perfectly separated"),
        ([[9, 3, 0], [0, 4, 8]], "no interior point"),
        ([[9, 3], [2, 8]], "too few to give the curve a slope"),
        ([[9, 3, 4, 0], [2, 0, 0, 8]], "too few to give the curve a slope"),
    ],
)
def test_a_degenerate_fit_is_named(counts, reason):
    with pytest.raises(rw.DataError, match=f"degenerate: .*{reason}"):
        rw.auc(from_counts(counts), **ML)


def test_a_hook_is_noted():
    fit = rw.binormal_fit(rw.simulate(300, 300, auc=0.65, spread=2.5, rng=0)["a"], method="ml")
    crossing = optimize.brentq(lambda fpr: fit.sensitivity(fpr) - fpr, 0.1, 0.99)
    assert f"crosses the diagonal at FPR {crossing:.2f}" in fit.notes[0]
    assert not rw.binormal_fit(from_counts(HANLEY), method="ml").notes


def test_a_transform_is_refused():
    for call, options in ((rw.auc, ML), (rw.binormal_fit, {"method": "ml"})):
        with pytest.raises(rw.DataError, match="only the order of the scores"):
            call(from_counts(HANLEY), transform="log", **options)
