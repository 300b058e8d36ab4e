import numpy as np
import pytest
from hypothesis import given
from pytest import approx  # noqa: PT013
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.resampling.bootstrap import Bootstrap, largest_gaps
from roc_widgets.core.study.curve import ranking_of

from ... import plain
from ...data import BASE, binormal, one, tables


def plain_bootstrap(table, runs):
    """Resample the rows and draw each curve anew."""
    rng = np.random.default_rng(0)
    classes = [table.a[table.y == d].to_numpy() for d in (0, 1)]
    cutoffs = np.append(np.inf, np.unique(table.a)[::-1])[:, None]
    for _ in range(runs):
        yield np.column_stack([(rng.choice(c, len(c)) >= cutoffs).mean(axis=1) for c in classes])


@given(tables())
def test_distances_equal_their_plain_twin(table):
    bootstrap = Bootstrap(ranking_of(one(table.y, table.a)))
    fpr, tpr = bootstrap.curves(np.random.default_rng(0), 20)
    observed = plain.curve(table.y, table.a)
    expected = [
        plain.slanted_distance(observed, np.transpose(c), 0.7) for c in zip(fpr, tpr, strict=True)
    ]
    assert np.maximum(*largest_gaps(bootstrap, fpr, tpr, 0.7)) == approx(expected)


@pytest.mark.parametrize("decimals", [0, 1, 12])
@pytest.mark.slow
def test_the_half_width_is_a_plain_bootstraps(decimals):
    table = binormal(120, 60, decimals=decimals)
    observed = plain.curve(table.y, table.a)
    gaps = [plain.slanted_distance(observed, c, 2**0.5) for c in plain_bootstrap(table, 3000)]
    band = rw.confidence_band(one(table.y, table.a), confidence=0.9, n_resamples=9999, rng=0)
    assert band.half_width == approx(np.quantile(gaps, 0.9), rel=0.05)


@given(tables())
def test_the_edges_are_the_moved_curve(table):
    curve = one(table.y, table.a)
    band = rw.confidence_band(curve, confidence=0.5, n_resamples=99, rng=0)
    d, e = band.half_width, band.half_width * (curve.n_negative / curve.n_positive) ** 0.5
    at = np.random.default_rng(0).random(200)
    for edge, sign in ((band.upper, 1), (band.lower, -1)):
        moved = np.clip(np.interp(at + sign * d, curve.fpr, curve.tpr) + sign * e, 0, 1)
        assert np.interp(at, band.fpr, edge) == approx(moved)
        assert (np.diff(edge) >= -1e-12).all()
    assert (band.fpr[0], band.fpr[-1], band.lower[0], band.upper[-1]) == (0, 1, 0, 1)


def test_many_negatives_do_not_vouch_for_a_few_positives():
    """All 20 may be found although the true sensitivity is 0.86, one time in 20."""
    band = rw.confidence_band(one([0] * 400 + [1] * 20, range(420)), rng=0)
    assert 0.14 < band.half_height < 0.2
    assert not band.warnings


def test_a_perfect_curve_gets_the_floor():
    band = rw.confidence_band(one(np.repeat([0, 1], [25, 25]), np.arange(50)), rng=0)
    assert band.half_width == approx(0.75 * 4.744 / 25, rel=1e-3)
    assert "widened" in band.notes[-1]


@pytest.mark.parametrize(("size", "area"), [(30, 0.75), (30, 0.99)])
@pytest.mark.slow
def test_the_band_covers_the_true_curve(size, area):
    shift = 2**0.5 * stats.norm.ppf(area)
    fpr = np.linspace(1e-4, 1 - 1e-4, 1000)
    truth = stats.norm.cdf(shift + stats.norm.ppf(fpr))
    covered = []
    for seed in range(150):
        table = binormal(size, size, seed, (shift, shift))
        band = rw.confidence_band(one(table.y, table.a), n_resamples=399, rng=seed)
        lower, upper = (np.interp(fpr, band.fpr, edge) for edge in (band.lower, band.upper))
        covered.append(((lower <= truth) & (truth <= upper)).all())
    assert np.mean(covered) >= 0.9


@pytest.mark.parametrize("decimals", [0, 12])
@pytest.mark.slow
def test_the_pointwise_band_is_a_plain_bootstraps_percentiles(decimals):
    table = binormal(40, 100, decimals=decimals)
    at = np.array([0.06, 0.21, 0.43, 0.71])
    heights = [np.interp(at, *curve.T) for curve in plain_bootstrap(table, 4000)]
    band = rw.confidence_band(one(table.y, table.a), method="pointwise", n_resamples=9999, rng=0)
    for edge, level in ((band.lower, 0.025), (band.upper, 0.975)):
        assert np.interp(at, band.fpr, edge) == approx(
            np.quantile(heights, level, axis=0), abs=0.021
        )


def test_doubtful_bands_warn():
    with pytest.warns(rw.RocWarning, match="no width"):
        rw.confidence_band(one(BASE.y, range(8)), method="pointwise")
    with pytest.warns(rw.RocWarning, match="too few"):
        rw.confidence_band(one(BASE.y, BASE.A), n_resamples=10)
    with pytest.warns(rw.RocWarning, match="single subject"):
        rw.confidence_band(one([0, 0, 0, 1], [1, 2, 4, 3]))


def test_the_pointwise_band_follows_a_steep_start():
    curve = rw.Study.from_arrays([0, 0, 1, 1], [1, 2, 1, 2], count=[999_000, 1000, 100, 900])[
        "score"
    ]
    band = rw.confidence_band(curve, method="pointwise", rng=0)
    for fpr, tpr in ((0.0005, 0.45), (0.0012, 0.9)):
        low, high = (np.interp(fpr, band.fpr, edge) for edge in (band.lower, band.upper))
        assert tpr - 0.04 < low < tpr < high < tpr + 0.04
