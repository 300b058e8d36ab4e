import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy import integrate, stats

import roc_widgets as rw

from ... import plain
from ...data import BASE, binormal, curves, ncss, one, paired, published, ranges

BINORMAL = {"model": "binormal"}


@pytest.mark.parametrize(
    ("method", "printed"),
    [
        ("Method1", (0.8118, 0.0660, 4.723, 0.0, 0.6368, 0.9072)),
        ("Method2", (0.7082, 0.0766, 2.720, 0.0033, 0.5245, 0.8290)),
    ],
)
def test_ncss_example_2(method, printed):
    r = rw.auc(ncss(method), **BINORMAL)
    area, se, p, low, high = np.round([r.estimate, r.se, r.pvalue, *r.ci], 4)
    assert (area, se, round(r.statistic, 3), p, low, high) == printed
    assert not r.warnings


def test_partial_area_and_percent_difference():
    a, b = ncss("Method1"), ncss("Method2")
    partial = rw.auc(a, fpr=(0.1, 0.3), **BINORMAL)
    assert (partial.estimate, partial.se) == pytest.approx((0.133180, 0.022000), abs=5e-7)
    assert partial.interval == "transformed"
    assert round(rw.compare_auc(a, b).percent_difference, 3) == -13.020
    assert round(rw.compare_auc(a, b, **BINORMAL).percent_difference, 3) == -12.753


@given(fpr=ranges)
def test_paired_errors_equal_the_delta_method_by_finite_differences(fpr):
    table = binormal(25, 18, shifts=(1.2, 0.5))
    table.loc[table.y == 1, "b"] *= 2
    x, y = (table.loc[table.y == c, ["a", "b"]] for c in (0, 1))
    fits = np.column_stack([y.mean() - x.mean(), x.var(), y.var()])

    def area(shift, var_x, var_y):
        def height(f):
            return stats.norm.cdf((shift + var_x**0.5 * stats.norm.ppf(f)) / var_y**0.5)

        return integrate.fixed_quad(np.vectorize(height), *fpr, n=40)[0]

    areas = np.array([area(*fit) for fit in fits])
    slopes = np.array([[area(*(f + d)) - area(*(f - d)) for d in 1e-5 * np.eye(3)] for f in fits])
    parts = [x.cov() / 25 + y.cov() / 18, 2 * x.cov() ** 2 / 24, 2 * y.cov() ** 2 / 17]
    cov = sum(np.outer(g, g) * c.to_numpy() for g, c in zip(slopes.T / 2e-5, parts, strict=True))
    width = fpr[1] - fpr[0]
    theta = np.log((width + areas) / (width - areas))
    by_area = 2 * width / (width**2 - areas**2) * [1, -1]
    result = rw.compare_auc(*paired(table), fpr=fpr, **BINORMAL)
    assert result.estimates == pytest.approx(areas, abs=1e-4)
    assert result.se == pytest.approx(np.sqrt(cov @ [1, -1] @ [1, -1]), rel=5e-3)
    z = (theta[0] - theta[1]) / np.sqrt(by_area @ cov @ by_area)
    assert result.statistic == pytest.approx(z, rel=5e-3, abs=5e-3)
    assert result.ci.high == pytest.approx(result.estimate + 1.959964 * result.se)


def test_wieands_parametric_test():
    table = binormal(30, 22, shifts=(1.5, 0.7))
    t, se = plain.wieand_t(table.y, table.a, table.b)
    result = rw.wieand_parametric_test(*paired(table), alternative="greater")
    assert (result.estimate, result.se) == pytest.approx((t, se))
    assert result.pvalue == pytest.approx(stats.norm.sf(t / se))


def test_independent_fits_add_their_variances():
    a, b = ncss("Method1"), ncss("Method2")
    result = rw.compare_auc(a, b, **BINORMAL)
    assert (result.se, result.paired) == (pytest.approx(np.hypot(0.0660, 0.0766), abs=1e-4), False)


def test_the_fit_draws_the_area():
    fit = rw.binormal_fit(ncss("Method1"))
    assert (fit.fpr[[0, -1]].tolist(), fit.tpr[[0, -1]].tolist()) == ([0, 1], [0, 1])
    assert integrate.trapezoid(fit.tpr, fit.fpr) == pytest.approx(0.8118, abs=2e-4)


@pytest.mark.parametrize(("scale", "shift"), [(1e-200, 0), (1e300, 0), (1, 1e12), (-3, 0)])
def test_units_change_nothing(scale, shift):
    moved = one(BASE.y, BASE.A * scale + shift, direction="higher" if scale > 0 else "lower")
    expected, found = (rw.auc(c, fpr=(0, 0.3), **BINORMAL) for c in (one(BASE.y, BASE.A), moved))
    assert found.ci == pytest.approx(expected.ci)


def test_identical_markers_do_not_differ():
    result = rw.compare_auc(*paired(binormal(9, 9).eval("b = 3 * a")), **BINORMAL)
    assert (result.se, result.pvalue) == (0, 1)


@pytest.mark.slow
def test_transforms():
    table = binormal(300, 300)
    skewed = one(table.y, np.exp(table.a))
    logged = rw.auc(skewed, transform="log", **BINORMAL)
    assert logged.ci == pytest.approx(rw.auc(one(table.y, table.a), **BINORMAL).ci)
    assert not logged.warnings
    assert "not normal (skewness" in rw.auc(skewed, **BINORMAL).warnings[0]
    scores = (table.a + 5) ** 2
    powers = np.arange(-1, 2, 0.002)
    likelihood = [sum(stats.boxcox_llf(p, scores[table.y == c]) for c in (0, 1)) for p in powers]
    fit = rw.binormal_fit(one(table.y, scores), transform="box-cox")
    assert fit.power == pytest.approx(powers[np.argmax(likelihood)], abs=0.002)


def test_the_pancreas_markers_are_plainly_not_normal(pancreas):
    assert len(rw.compare_auc(*curves(pancreas), **BINORMAL).warnings) == 2


@pytest.mark.parametrize("size", [8, 30, 300])
def test_normal_scores_seldom_warn(size):
    tables = (binormal(size, size, seed) for seed in range(100))
    assert sum("not normal" in str(rw.binormal_fit(one(t.y, t.a))) for t in tables) <= 3


def test_two_humps_warn():
    table = binormal(200, 200)
    humps = table.a + 8 * (table.index % 2)
    assert "not bell-shaped" in rw.binormal_fit(one(table.y, humps)).warnings[0]


@pytest.mark.parametrize(
    ("scores", "options", "message"),
    [
        ([1, 3, 2, np.inf], BINORMAL, "has inf"),
        (["<1", 3, 2, 4], BINORMAL, "has <1"),
        ([1, 1, 2, 4], BINORMAL, "do not among the negatives"),
        (pd.Categorical(list("abbc"), ordered=True), BINORMAL, "grades such as 'c'"),
        ([0, 3, 2, 4], BINORMAL | {"transform": "log"}, "above 0, but s has 0"),
        ([1, 3, 2, 4], BINORMAL | {"transform": "root"}, "one of 'log'"),
        ([1, 3, 2, 4], {"transform": "log"}, 'model="binormal"'),
    ],
)
def test_refusals(scores, options, message):
    with pytest.raises(rw.DataError, match=message):
        rw.auc(one([0, 0, 1, 1], scores), **options)


def test_the_test_keeps_its_scale_near_a_perfect_area():
    studies = (paired(binormal(30, 30, shifts=(shift, 3))) for shift in (5, 9, 14))
    results = [published.compare_auc(*two, **BINORMAL) for two in studies]
    assert 0.05 > results[0].pvalue > results[1].pvalue > results[2].pvalue
    assert all(r.ci.low < 0 and "disagree" in r.warnings[-1] for r in results)
