"""Two tests, each at its own cutoff."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import minimize_scalar

import roc_widgets as rw

from ...data import binormal, one, paired

TABLE = binormal(50, 40, shifts=(1.4, 0.8), decimals=1)
CUTOFFS = (0.3, 0.7)
CALLS = pd.DataFrame({"y": TABLE.y, "a": TABLE.a >= 0.3, "b": TABLE.b >= 0.7})
Z = stats.norm.isf(0.025)


def rates(calls, y, w):
    tp, fn, fp, tn = (w[(y == d) & (calls == c)].sum() for d in (1, 0) for c in (True, False))
    return [tp / (tp + fn), tn / (tn + fp), tp / (tp + fp), tn / (tn + fn)]


def tango_score(first, second, total, gap):
    """With the share of the second kind of discordant pair at its greatest likelihood."""
    cells = [first, second, total - first - second]
    share = minimize_scalar(
        lambda q: -np.dot(cells, np.log([q + gap, q, 1 - 2 * q - gap])),
        bounds=(max(0, -gap), (1 - gap) / 2),
        options={"xatol": 1e-12},
    ).x
    return (first - second - total * gap) / np.sqrt(total * (2 * share + gap * (1 - gap)))


def test_asah(asah):
    found = rw.compare_at_cutoffs(asah["wfns"], asah["s100b"], cutoffs=(3, 0.22))
    expected = [
        [0.024390, -0.131504, 0.181328, 0.753906],
        [-0.013889, -0.10026, 0.069655, 0.726563],
    ]
    for rate, row in zip((found.sensitivity, found.specificity), expected, strict=True):
        assert (rate.estimate, *rate.ci, rate.pvalue) == pytest.approx(row, abs=1e-6)
    assert (found.positives[0, 1], found.positives[1, 0]) == (5, 4)


@pytest.mark.parametrize(("name", "y"), [("sensitivity", 1), ("specificity", 0)])
def test_paired_rates_take_tangos_interval_and_the_mid_p(name, y):
    found, own = rw.compare_at_cutoffs(*paired(TABLE), cutoffs=CUTOFFS), CALLS[CALLS.y == y]
    table = pd.crosstab(~own.a, ~own.b).to_numpy()
    assert (found.positives if y else found.negatives).tolist() == table.tolist()
    only = (table[0, 1], table[1, 0]) if y else (table[1, 0], table[0, 1])
    rate, split = getattr(found, name), stats.binom(sum(only), 0.5)
    assert rate.estimate == pytest.approx((only[0] - only[1]) / len(own))
    assert [tango_score(*only, len(own), end) for end in rate.ci] == pytest.approx([Z, -Z])
    assert rate.pvalue == pytest.approx(2 * split.cdf(min(only)) - split.pmf(min(only)))


def test_independent_rates_take_newcombes_interval():
    # His example (a): 56/70 − 48/80.
    a, b = (one([1, 1, 0, 0], [1, 0, 1, 0], count=[*k, 3, 9]) for k in ((56, 14), (48, 32)))
    found = rw.compare_at_cutoffs(a, b)
    assert (found.paired, found.positives) == (False, None)
    assert found.sensitivity.ci == pytest.approx((0.0524, 0.3339), abs=5e-5)
    border = rw.compare_at_cutoffs(a, b, confidence=1 - found.sensitivity.pvalue)
    assert border.sensitivity.ci.low == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("prevalence", [None, 0.05])
@pytest.mark.parametrize("weights", ["none", "by class", "by row"])
def test_the_four_rates_and_in_a_large_sample_their_errors(weights, prevalence):
    copies, w = 100, np.where(TABLE.y, 1, 1 if weights == "none" else 4.0)
    if weights == "by row":
        w *= np.random.default_rng(0).uniform(0.3, 3, 90)
    y, calls = TABLE.y.to_numpy(), CALLS[["a", "b"]].to_numpy().T

    def gaps(w):
        if prevalence:
            w = w * np.where(y, prevalence / (w @ y), (1 - prevalence) / (w @ (1 - y)))
        return np.subtract(*(rates(own, y, w) for own in calls))

    slopes = np.array([gaps(w * (1 + h)) - gaps(w * (1 - h)) for h in 1e-5 * np.eye(90)]) / 2e-5
    large = pd.concat([TABLE.assign(w=w)] * copies, ignore_index=True)
    a, b = paired(large, weight="w")
    found = rw.compare_at_cutoffs(a, b, cutoffs=CUTOFFS, prevalence=prevalence).to_frame()
    assert found.estimate.to_numpy() == pytest.approx(gaps(w))
    errors = (found.ci_high - found.ci_low).to_numpy() / (2 * Z)
    ratios = errors / np.sqrt((slopes**2).sum(axis=0) / copies)
    assert ratios.min() > 0.99
    # With uneven weights, no rate counts as surer than Kish's effective size allows.
    assert ratios.max() < (1.05 if weights == "by row" else 1.01)


def test_copying_rows_under_their_subject_gains_nothing():
    table = TABLE.assign(id=range(90))
    once, thrice = (
        rw.compare_at_cutoffs(*paired(pd.concat([table] * k), subject="id"), cutoffs=CUTOFFS)
        for k in (1, 3)
    )
    for name in ("sensitivity", "specificity", "ppv", "npv"):
        assert getattr(thrice, name).ci == pytest.approx(getattr(once, name).ci, abs=0.015)


def test_swapping_the_tests_changes_the_sign_alone():
    a, b = paired(TABLE)
    forward = rw.compare_at_cutoffs(a, b, cutoffs=CUTOFFS).to_frame()
    backward = rw.compare_at_cutoffs(b, a, cutoffs=CUTOFFS[::-1]).to_frame()
    np.testing.assert_allclose(backward[["estimate", "ci_low"]], -forward[["estimate", "ci_high"]])
    np.testing.assert_allclose(backward.pvalue, forward.pvalue)


def test_yes_or_no_tests_need_no_cutoff_and_lower_scores_may_be_positive():
    expected = rw.compare_at_cutoffs(*paired(TABLE), cutoffs=CUTOFFS).to_frame()
    pd.testing.assert_frame_equal(rw.compare_at_cutoffs(*paired(CALLS)).to_frame(), expected)
    mixed = paired(TABLE.assign(a=-TABLE.a, b=CALLS.b), direction={"a": "lower"})
    found = rw.compare_at_cutoffs(*mixed, cutoffs=(-0.3, None))
    pd.testing.assert_frame_equal(found.to_frame(), expected)
    assert found.rules[0] == "≤ -0.3"


def test_tests_that_always_agree_still_have_an_interval():
    found = rw.compare_at_cutoffs(*paired(CALLS.assign(b=CALLS.a)))
    reach = Z**2 / (40 + Z**2)
    assert (*found.sensitivity.ci, found.sensitivity.pvalue) == pytest.approx((-reach, reach, 1))
    assert found.ppv.ci.low < 0 < found.ppv.ci.high


@pytest.mark.parametrize(
    ("cutoffs", "said"),
    [
        (
            (50, 0),
            "The cutoff 50 calls nobody positive on a. Its scores run from .* check the units",
        ),
        ((0, -50), "The cutoff -50 calls everyone positive on b"),
        (None, "a is no yes/no test, so give its cutoff"),
        (0.5, "cutoffs must be a pair"),
        ((np.nan, 0), "must be numbers"),
    ],
)
def test_bad_cutoffs(cutoffs, said):
    with pytest.raises(rw.DataError, match=said):
        rw.compare_at_cutoffs(*paired(TABLE), cutoffs=cutoffs)


def test_with_few_clusters_each_rates_limits_take_students_t():
    """Every subject is entered twice. Test b calls nobody positive among the 8 negatives."""
    y = np.repeat([0, 1], [8, 30])
    a = np.where(y, 1, np.arange(38) < 3)
    rows = np.repeat(np.arange(38), 2)
    study = rw.Study.from_arrays(y[rows], {"a": a[rows], "b": y[rows]}, subject=rows)
    found = rw.compare_at_cutoffs(study["a"], study["b"]).specificity
    level = 2 * stats.norm.cdf(stats.t.ppf(0.975, 7) * (8 / 7) ** 0.5) - 1
    low = stats.binomtest(5, 8).proportion_ci(level, "wilson").low
    assert (found.estimate, found.ci.low) == pytest.approx((-3 / 8, low - 1))
