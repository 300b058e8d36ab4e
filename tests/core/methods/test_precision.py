"""Average precision."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit, logit
from sklearn.metrics import average_precision_score

import roc_widgets as rw

from ...data import binormal, one, paired, published, tables
from . import twins

TABLE = binormal(40, 15, shifts=(1.5, 0.5), decimals=1)


def test_asah(asah):
    found = rw.average_precision(asah["s100b"])
    assert (found.estimate, found.prevalence) == pytest.approx((0.685621, 41 / 113), abs=1e-6)


@given(table=tables(), seed=st.integers(0, 99), weighted=st.booleans())
def test_it_is_that_of_scikit_learn(table, seed, weighted):
    w = np.random.default_rng(seed).uniform(0.1, 5, len(table)) if weighted else None
    found = published.average_precision(one(table.y, table.a, weight=w))
    expected = average_precision_score(table.y, table.a, sample_weight=w)
    assert found.estimate == pytest.approx(expected)


@given(table=tables(), seed=st.integers(0, 99), prevalence=st.sampled_from([0.01, 0.4]))
def test_a_difference_and_its_error_from_the_definition(table, seed, prevalence):
    w = np.random.default_rng(seed).uniform(0.5, 2, len(table)) ** (seed % 2)

    def gap(w):
        a, b = (twins.step_sum(table.y, table[k], w, prevalence) for k in "ab")
        return a - b

    a, b = paired(table.assign(w=w), weight="w")
    found = published.compare_average_precision(a, b, prevalence=prevalence)
    assert found.estimate == pytest.approx(gap(w), abs=1e-12)
    assert found.se == pytest.approx(twins.linearised_error(gap, table.y, w), abs=1e-7)


def test_the_asymptotic_interval_is_on_the_logit_scale():
    found = published.average_precision(one(TABLE.y, TABLE.a))
    se = twins.linearised_error(lambda w: twins.step_sum(TABLE.y, TABLE.a, w, 15 / 55), TABLE.y)
    reach = np.array([-1.959964, 1.959964]) * se / (found.estimate * (1 - found.estimate))
    assert found.ci == pytest.approx(expit(logit(found.estimate) + reach))


@pytest.mark.parametrize("scores", [TABLE.a, TABLE.y, -TABLE.y, TABLE.a + 3 * TABLE.y])
@pytest.mark.parametrize("prevalence", [None, 0.001])
def test_the_interval_stays_inside_0_to_1(scores, prevalence):
    found = rw.average_precision(one(TABLE.y, scores), prevalence=prevalence)
    assert 0 <= found.ci.low < found.ci.high <= 1


def test_independent_samples_share_one_prevalence():
    a, b = one(TABLE.y, TABLE.a), one(TABLE.y[25:], TABLE.b[25:])
    found = published.compare_average_precision(a, b, alternative="greater")
    each = [published.average_precision(curve, prevalence=30 / 85) for curve in (a, b)]
    assert not found.paired
    assert found.estimates == pytest.approx([own.estimate for own in each])
    assert found.se == pytest.approx(np.hypot(*(own.se for own in each)))
    assert found.estimate > 0
    assert found.pvalue < 0.5


@pytest.mark.parametrize("prevalence", [0, 1, 5])
def test_a_bad_prevalence(prevalence):
    with pytest.raises(rw.DataError, match="The prevalence must"):
        rw.average_precision(one(TABLE.y, TABLE.a), prevalence=prevalence)
