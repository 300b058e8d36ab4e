import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy import integrate, stats

import roc_widgets as rw

from ... import plain
from ...data import binormal, curves, paired, published, ranges, tables


@pytest.mark.parametrize(
    ("options", "delta", "z", "digits"),
    [
        ({"specificity": (0, 1)}, 0.1559, 2.722, 3),
        ({}, 0.4877, 4.561, 3),
        ({"specificity": 0.9, "h": 0.1}, 0.5222, 4.24, 2),
        ({"specificity": 0.9, "h": 1 / 30}, 0.5222, 5.22, 2),
    ],
)
def test_pancreas(pancreas, options, delta, z, digits):
    result = rw.wieand_test(*curves(pancreas), **options)
    assert (round(result.estimate, 4), round(result.statistic, digits)) == (delta, z)


def test_a_window_meets_the_sample_where_its_fpr_range_does():
    a, b = curves(rw.datasets.testicular())
    z = rw.compare_auc(a, b, fpr=(0, 0.1)).statistic
    assert rw.wieand_test(a, b, specificity=(0.9, 1)).statistic == approx(z, rel=1e-12)


@given(tables(most=10), ranges)
def test_a_uniform_distribution_is_a_window(table, window):
    a, b = paired(table)
    expected = rw.wieand_test(a, b, specificity=window)
    result = rw.wieand_test(a, b, weight=stats.uniform(window[0], window[1] - window[0]))
    assert (result.estimate, result.se) == approx((expected.estimate, expected.se), abs=1e-9)


@pytest.mark.parametrize(
    "weight", [stats.beta(8, 2), stats.triang(0.3, 0.6, 0.35), stats.beta(0.5, 0.5, 0.8, 0.1)]
)
@pytest.mark.parametrize("data", [rw.datasets.melanoma, rw.datasets.testicular])
def test_any_weight_integrates_the_curve(data, weight):
    a, b = curves(data())
    result = rw.wieand_test(a, b, weight=weight)
    fpr = 1 - weight.ppf((np.arange(40_000) + 0.5) / 40_000)
    expected = [np.interp(fpr, curve.fpr, curve.tpr).mean() for curve in (a, b)]
    assert result.estimates == approx(expected, abs=2e-5)
    assert 0.01 < result.se < 0.5


def test_a_linear_weight_is_a_mixture_of_windows():
    """The density 2p is the windows (q, 1) mixed over q, so its influence values mix likewise."""
    table = binormal(8, 7, decimals=0)
    ends = np.linspace(0, 1, 65)[1:]
    values = [[plain.influence(table.y, table[c], (0, end)) for end in ends] for c in "ab"]
    mixed = [
        [
            2
            * integrate.simpson(
                [[0.0] * len(v[0][k])] + [np.array(x[k], float) for x in v], dx=1 / 64, axis=0
            )
            for k in (0, 1)
        ]
        for v in values
    ]
    result = rw.wieand_test(*paired(table), weight=stats.beta(2, 1))
    assert result.se == approx(plain.paired_error(*mixed), rel=0.01)


@pytest.mark.skipif(not hasattr(stats, "Uniform"), reason="needs SciPy 1.15")
def test_scipys_newer_distributions():
    a, b = curves(rw.datasets.testicular())
    result = rw.wieand_test(a, b, weight=stats.Uniform(a=0.8, b=1.0))
    assert result.statistic == approx(rw.wieand_test(a, b).statistic)


@given(tables(most=12), st.sampled_from([(0.5, 0.25), (0.75, 0.25), (0.9, 0.1), (0.3, 0.3)]))
def test_a_point_mass_equals_its_plain_twin(table, point):
    p, h = point
    first, second = (plain.point_influence(table.y, table[name], p, h) for name in "ab")
    result = rw.wieand_test(*paired(table), specificity=p, h=h)
    assert result.estimates == approx([float(np.mean(v)) for _, v in (first, second)])
    assert result.se == approx(plain.paired_error(first, second))


@pytest.mark.parametrize(
    ("alternative", "tail"), [("greater", stats.norm.sf), ("less", stats.norm.cdf)]
)
def test_one_sided(alternative, tail):
    a, b = curves(rw.datasets.testicular())
    result = published.wieand_test(a, b, specificity=(0, 1), alternative=alternative)
    assert result.pvalue == approx(tail(2.705600416335))  # pROC's z for the whole areas.


def test_a_discrete_weight_mixes_point_masses():
    a, b = curves(rw.datasets.melanoma())
    weight = stats.rv_discrete(values=([0.7, 0.9], [0.25, 0.75]))
    parts = [rw.wieand_test(a, b, specificity=p).estimate for p in (0.7, 0.9)]
    assert rw.wieand_test(a, b, weight=weight).estimate == approx(np.dot(parts, [0.25, 0.75]))


def test_the_default_h_shrinks_and_is_shown():
    results = [
        rw.wieand_test(*paired(binormal(m, 30)), specificity=0.9) for m in (5, 30, 300, 3000)
    ]
    steps = [result.h for result in results]
    assert steps == sorted(set(steps), reverse=True)
    assert all(1 / result.n_negative <= result.h < 1 for result in results)
    assert f"{steps[2]:.4g}" in str(results[2])


def test_ties_at_a_point_mass_warn():
    a, b = curves(rw.datasets.testicular())
    with pytest.warns(rw.RocWarning, match="assumes no ties"):
        published.wieand_test(a, b, specificity=0.6)
    result = rw.wieand_test(a, b, specificity=0.6)
    assert "tied scores at specificity 0.6" in result.notes[0]
    assert not result.warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"specificity": 1.0}, "strictly between"),
        ({"specificity": 0.9, "h": 0.2}, "at most 0.1"),
        ({"h": 0.1}, "point mass only"),
        ({"specificity": 0.9, "weight": stats.beta(2, 2)}, "not both"),
        ({"weight": stats.norm()}, "inside 0 to 1"),
        ({"weight": stats.beta}, "parameters set"),
        ({"weight": "beta"}, "SciPy distribution"),
    ],
)
def test_bad_options(base, options, message):
    with pytest.raises(rw.DataError, match=message):
        rw.wieand_test(*curves(base), **options)


@pytest.mark.parametrize(
    ("m", "spread", "in_window", "at_point"),
    [
        (60, 0.5, True, True),
        (150, 0.5, False, True),
        (400, 0.5, False, False),
        (60, 3, False, False),
    ],
)
def test_a_steep_curve_warns_when_few_negatives_show_it(m, spread, in_window, at_point):
    a, b = curves(rw.simulate(m, m, auc=0.82, spread=spread, rng=0))
    results = (
        published.compare_auc(a, b, fpr=(0, 0.2)),
        published.wieand_test(a, b),
        published.wieand_test(a, b, specificity=0.9),
        published.compare_auc(a, b),
    )
    said = ["rests mostly on the few negatives" in " ".join(r.warnings) for r in results]
    assert said == [in_window, in_window, at_point, False]
