"""The area over a range of sensitivity."""

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import quad
from scipy.stats import norm

import roc_widgets as rw

from ... import plain
from ...data import binormal, one, paired, published, ranges, tables

TABLE = binormal(30, 24, decimals=1)


def test_asah(asah):
    found = rw.auc(asah["s100b"], sensitivity=(0.9, 1))
    assert found.estimate == pytest.approx(0.0137636, abs=1e-7)
    assert (found.se, found.standardized) == pytest.approx((0.006718, 0.546124), abs=1e-6)
    assert (found.sensitivity, found.n_positive, found.n_negative) == ((0.9, 1), 41, 72)


@given(table=tables(), ends=ranges)
def test_a_difference_and_its_error_from_the_definition(table, ends):
    # The specificity as a function of the sensitivity.
    turned = [[(tpr, 1 - fpr) for fpr, tpr in plain.curve(table.y, table[k])] for k in "ab"]
    mirrored = round(1 - ends[1], 2), round(1 - ends[0], 2)
    values = [plain.influence(1 - table.y, -table[k], mirrored) for k in "ab"]
    found = published.compare_auc(*paired(table), sensitivity=ends)
    expected = [plain.trapezoids(points, *ends) for points in turned]
    assert found.estimates == pytest.approx(expected, abs=1e-12)
    assert found.se == pytest.approx(plain.paired_error(*values), abs=1e-12)


@pytest.mark.parametrize("role", ["count", "subject", "fold", "weight"])
def test_the_whole_range_is_the_whole_area(role):
    values = np.arange(54) % 20 if role == "subject" else 1 + np.arange(54) % 3
    a = one(TABLE.y, TABLE.a, **{role: values})
    found, expected = published.auc(a, sensitivity=(0, 1)), published.auc(a)
    assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se))


def test_a_binormal_curve():
    negatives, positives = (part.a for _, part in TABLE.groupby("y"))

    def specificity(sensitivity):
        cutoff = norm.isf(sensitivity, positives.mean(), positives.std())
        return norm.cdf(cutoff, negatives.mean(), negatives.std())

    found = rw.auc(one(TABLE.y, TABLE.a), sensitivity=(0.6, 0.9), model="binormal")
    assert found.estimate == pytest.approx(quad(specificity, 0.6, 0.9)[0])


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"sensitivity": (0.9, 0.8)}, "sensitivity range 0.9 to 0.8 is reversed"),
        ({"sensitivity": (90, 100)}, "sensitivity range"),
        ({"sensitivity": (0.9, 1), "fpr": (0, 0.2)}, "either fpr= or sensitivity=, not both"),
    ],
)
def test_refusals(options, said):
    with pytest.raises(rw.DataError, match=said):
        rw.auc(one(TABLE.y, TABLE.a), **options)
