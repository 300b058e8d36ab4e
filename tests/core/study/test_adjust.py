"""Curves adjusted for covariates."""

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw

from ...data import binormal, curves, public, published
from ..methods import twins


def confounded(m, n, seed):
    """The positives are older and more often at site v, and both raise marker a."""
    table, rng = binormal(m, n, seed), np.random.default_rng([seed, 1])
    age = rng.normal(size=m + n) + 1.5 * table.y
    v = rng.random(m + n) < 0.3 + 0.4 * table.y
    return table.assign(age=age, site=np.where(v, "v", "u"), a=table.a + age + v)


TABLE = confounded(40, 30, 0)


def adjusted(table, covariates, **options):
    return rw.Study(table, "y", ["a", "b"], **options).adjust(covariates)


def residuals(table, x, w=None):
    x, root = np.column_stack([np.ones(len(table)), x]), np.sqrt((1 - table.y) * (w or 1))
    return table.a - x @ np.linalg.lstsq(x * root.to_numpy()[:, None], table.a * root)[0]


def within_sites(table, scores, w):
    parts = [table.site == site for site in "uv"]
    areas = [twins.area(table.y[k], scores[k], w[k]) for k in parts]
    return np.average(areas, weights=[(w * table.y)[k].sum() for k in parts])


@pytest.mark.parametrize(
    ("marker", "covariate", "area"), [("ndka", "age", 0.624322), ("s100b", "gender", 0.745721)]
)
def test_asah(marker, covariate, area):
    study = rw.Study(public("asah.csv"), "outcome", marker, positive="Poor").adjust(covariate)
    found = rw.auc(study[marker])
    assert found.estimate == pytest.approx(area, abs=1e-6)
    assert f"adjusted for '{covariate}'" in " ".join(found.notes)


@pytest.mark.parametrize("dtype", [float, object, "Float64"])
def test_a_measurement_ranks_the_residuals_of_a_fit_to_the_negatives(dtype):
    found = rw.auc(adjusted(TABLE.astype({"age": dtype}), "age")["a"]).estimate
    assert found == pytest.approx(twins.area(TABLE.y, residuals(TABLE, TABLE.age)))


@pytest.mark.parametrize("weights", [np.ones(70), np.random.default_rng(2).uniform(0.3, 3, 70)])
def test_levels_and_measurements_together(weights):
    scores = residuals(TABLE, np.column_stack([TABLE.age, TABLE.site == "v"]), list(weights))
    study = adjusted(TABLE.assign(w=weights), ["age", "site"], weight="w")
    assert rw.auc(study["a"]).estimate == pytest.approx(within_sites(TABLE, scores, weights))


def test_levels_are_weighted_by_their_positives_and_the_error_allows_for_that():
    pairs = [twins.wins(part.y, part.a) for _, part in TABLE.groupby("site")]
    places = np.concatenate([own.mean(axis=0) for own in pairs])
    variance = places.var(ddof=1) / 30 + sum(
        (own.shape[1] / 30) ** 2 * own.mean(axis=1).var(ddof=1) / len(own) for own in pairs
    )
    found = rw.auc(adjusted(TABLE, "site")["a"])
    assert (found.estimate, found.se) == pytest.approx((places.mean(), variance**0.5))


def test_the_error_allows_for_the_fitted_slope():
    tables = [confounded(60, 60, seed) for seed in range(150)]
    scores = [residuals(table, table.age) for table in tables]
    spread = np.std([twins.area(t.y, s) for t, s in zip(tables, scores, strict=True)])
    errors = [published.auc(adjusted(table, "age")["a"]).se for table in tables[:20]]
    assert np.mean(errors) == pytest.approx(spread, rel=0.15)
    assert twins.delong_variance(twins.wins(tables[0].y, scores[0])) ** 0.5 < 0.8 * spread


def test_units_and_direction_change_nothing():
    moved = TABLE.assign(a=5 - 3 * TABLE.a, b=-TABLE.b, age=1990 - 12 * TABLE.age)
    found = rw.compare_auc(*curves(adjusted(moved, "age", direction="lower")))
    expected = rw.compare_auc(*curves(adjusted(TABLE, "age")))
    assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se))


def test_the_adjusted_curve_is_paired_with_the_crude_one():
    study = rw.Study(TABLE, "y", "a")
    found = rw.compare_auc(study["a"], study.adjust("age")["a"])
    assert found.paired
    fall = twins.area(TABLE.y, TABLE.a) - twins.area(TABLE.y, residuals(TABLE, TABLE.age))
    assert found.estimate == pytest.approx(fall)
    assert found.markers == ("a", "a, adjusted")


def test_a_marker_that_is_only_the_covariate_is_worth_nothing():
    found = published.auc(adjusted(TABLE.assign(a=0.3 * TABLE.age + 7), "age")["a"])
    assert found.estimate == 0.5


def test_a_row_without_the_covariate_is_left_out():
    found = rw.auc(adjusted(TABLE.assign(age=TABLE.age.mask(TABLE.index == 0)), "age")["a"])
    expected = rw.auc(adjusted(TABLE[1:], "age")["a"])
    assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se))
    assert (found.n_negative, found.n_dropped) == (39, 1)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        (3, "'z' is 3 for everyone, so there is nothing to adjust for. Leave it out"),
        (np.nan, "'z' is empty"),
        (2 * TABLE.age, "cannot be fitted among the negatives: one is constant or repeats"),
        (TABLE.b * TABLE.y, "cannot be fitted among the negatives"),
        (np.where(TABLE.index < 5, "x", "w"), "Where z = x there are no positives.* Merge"),
        (np.where(TABLE.index > 65, "x", "w"), "Where z = x there are no negatives.* Merge"),
        (np.where(TABLE.index.isin([0, 69]), "x", "w"), "Where z = x there is only one negative"),
        (TABLE.b.mask(TABLE.index == 4, np.inf), "has inf in row 4"),
        (pd.date_range("2020", periods=70), "holds dates or times. Convert them"),
    ],
)
def test_a_bad_covariate(values, said):
    with pytest.raises(rw.DataError, match=said):
        adjusted(TABLE.assign(z=values), ["age", "z"])


def test_other_refusals():
    for name, role in (("y", "the truth"), ("b", "a marker")):
        with pytest.raises(rw.DataError, match=f"is {role} of this Study. Name another"):
            adjusted(TABLE, name)
    with pytest.raises(rw.DataError, match="Adjusting does not carry over to folds"):
        adjusted(TABLE, "age", fold="site")
