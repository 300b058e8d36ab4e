"""The likelihood-ratio test of two nested logistic models."""

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw

from ...data import binormal, public
from . import twins

TABLE = binormal(70, 50, shifts=(0.8, 0.6)).assign(c=np.random.default_rng(1).normal(size=120))


def study(table=TABLE, **roles):
    return rw.Study(table, "y", ["a", "b", "c"], **roles)


def test_asah():
    asah = rw.Study(public("asah.csv"), "outcome", ["s100b", "ndka"], positive="Poor")
    found = rw.added_value_test(asah, base=["s100b"], added=["ndka"])
    assert found.coefficients == pytest.approx([-2.378592, 5.334062, 0.031263], abs=1e-6)
    assert (found.apparent_area, found.pvalue) == pytest.approx((0.781843, 0.048739), abs=1e-6)
    assert (found.statistic, found.df) == pytest.approx((3.88431, 1), abs=1e-5)
    assert found.formula == "log odds = −2.379 + 5.334 × s100b + 0.03126 × ndka"


@pytest.mark.parametrize(("base", "added"), [("a", "b"), ("b", "a"), ("c", "ab"), ("ab", "c")])
def test_from_the_definition(base, added):
    beta, larger = twins.logistic(TABLE[[*base, *added]], TABLE.y)
    statistic = 2 * (larger - twins.logistic(TABLE[[*base]], TABLE.y)[1])
    found = rw.added_value_test(study(), [*base], [*added], inference="asymptotic")
    assert found.coefficients == pytest.approx(beta, abs=1e-5)
    assert (found.statistic, found.df) == pytest.approx((statistic, len(added)))
    assert found.pvalue == pytest.approx(stats.chi2.sf(statistic, len(added)))


def test_both_models_take_the_rows_that_have_every_marker():
    gap = study(TABLE.assign(b=TABLE.b.mask(TABLE.index < 5)), missing="available")
    found, expected = (rw.added_value_test(own, "a", "b") for own in (gap, study(TABLE[5:])))
    assert found.statistic == pytest.approx(expected.statistic)
    assert found.n_negative == 65


def test_downsampled_negatives_move_only_the_intercept():
    weighted = study(TABLE.assign(w=np.where(TABLE.y, 1, 50)), weight="w")
    found, expected = (rw.added_value_test(own, "a", "b") for own in (weighted, study()))
    assert (found.statistic, found.pvalue) == pytest.approx((expected.statistic, expected.pvalue))
    assert found.coefficients == pytest.approx(expected.coefficients - [np.log(50), 0, 0])


def test_separation_takes_firths_penalty():
    separated = study(TABLE.assign(c=TABLE.y + TABLE.c / 100))
    adds, adds_nothing = (rw.added_value_test(separated, *pair) for pair in ("ac", "ca"))
    assert adds.inference == adds_nothing.inference == "small-sample"
    assert adds.pvalue < 1e-6
    assert adds_nothing.pvalue > 0.5
    assert np.abs(adds.coefficients).max() < 20
    assert "The classes separate" in " ".join(adds.notes)


def test_firths_coefficients_add_a_half_to_each_cell():
    # Two tests of which at most one is positive make three groups, and a saturated model.
    cells = {"y": [0, 1, 0, 1, 1], "a": [0, 0, 1, 1, 0], "b": [0, 0, 0, 0, 1], "n": [9, 2, 4, 5, 6]}
    found = rw.added_value_test(rw.Study(cells, "y", ["a", "b"], count="n"), "a", "b")
    neither, first, second = np.log([2.5 / 9.5, 5.5 / 4.5, 6.5 / 0.5])
    expected = [neither, first - neither, second - neither]
    assert found.coefficients == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("given", "added", "said"),
    [
        (study(), "a", "'a' is named twice"),
        (study(), [], "The list of markers is empty"),
        (study(), "d", "There is no marker 'd'"),
        (study(TABLE.assign(c=TABLE.a - TABLE.b)), ["b", "c"], "'c' is collinear with 'a', 'b'"),
        (study(TABLE.assign(c=0)), "c", "'c' is the same for everyone"),
        (study().combine(["b", "c"]), "combined", "is itself a fit. Name its own markers"),
        (TABLE, "b", "takes a Study, not DataFrame"),
    ],
)
def test_refusals(given, added, said):
    with pytest.raises(rw.DataError, match=said):
        rw.added_value_test(given, "a", added)
