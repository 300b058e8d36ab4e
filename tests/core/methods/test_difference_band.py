"""The band for a difference, and the scan of coarse scores, which share their draws."""

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx  # noqa: PT013
from scipy import stats

import roc_widgets as rw

from ...data import LIKE, binormal, curves, independent, pair, paired, tables


@settings(max_examples=15)
@given(table=tables())
def test_swapping_mirrors_the_band_and_the_order_of_rows_is_nothing(table):
    for a, b in (paired(table), independent(table) if (table.y == 0).sum() > 2 else paired(table)):
        band, back = (rw.difference_band(*two, n_resamples=39) for two in ((a, b), (b, a)))
        assert back.lower == approx(-band.upper)
        assert np.all((band.lower >= -1) & (band.lower < band.estimate + 1e-12))
    shuffled = rw.difference_band(*paired(table[::-1]), n_resamples=39)
    assert shuffled.upper == approx(rw.difference_band(*paired(table), n_resamples=39).upper)


def test_the_estimate_is_the_gap_between_the_polygons():
    a, b = curves(rw.simulate(200, 200, auc=(0.8, 0.7), ratings=LIKE, rng=0))
    band = rw.difference_band(a, b, n_resamples=39)
    assert band.estimate == approx(
        np.interp(band.fpr, a.fpr, a.tpr) - np.interp(band.fpr, b.fpr, b.tpr)
    )
    assert (band.fpr[0], band.fpr[-1]) == (0, 1)
    assert list(band.to_frame()) == ["fpr", "estimate", "lower", "upper"]


def test_regions_are_where_the_band_excludes_0_on_either_side_of_a_crossing():
    """The true curves cross at an FPR of 0.24."""
    band = rw.difference_band(*curves(rw.simulate(800, 800, spread=(2.5, 0.5), rng=0)))
    inside = np.any([(low <= band.fpr) & (band.fpr <= high) for low, high in band.regions], axis=0)
    assert list(inside) == list((band.lower > 0) | (band.upper < 0))
    first, second = band.leads
    assert first[-1][1] < 0.24 < second[0][0]
    assert f"b is ahead  FPR {second[0][0]:g} to" in str(band)


def test_where_one_proportion_decides_the_band_is_as_wide_as_its_own_interval():
    """With two-point scales and next to no error in the FPR, every rate tells the same story."""
    y, counts = [0, 0, 1, 1, 1], [10**7, 10**7, 200, 300, 500]
    band = rw.difference_band(
        *pair(y, [0, 1, 0, 1, 1], [0, 1, 0, 0, 1], count=counts), n_resamples=9_999
    )
    at = np.searchsorted(band.fpr, 0.5)
    expected = stats.beta.interval(0.95, 300, 700)
    assert [band.lower[at], band.upper[at]] == approx(expected, abs=0.0015)


def test_identical_markers_leave_room_for_subjects_who_would_tell_them_apart():
    y = np.repeat([0, 1], 30)
    band = rw.difference_band(*pair(y, range(60), range(60)))
    assert band.regions == ()
    assert band.lower[band.fpr == 0.5] == approx(-3 / 33, abs=0.02)  # The rule of three.
    overlapping = np.tile(np.arange(30), 2)
    band = rw.difference_band(*pair(y, overlapping, overlapping))
    assert band.lower[band.fpr == 0.5] < -3 / 33  # Each takes from one curve and adds to the other.


def test_bad_options_and_cancelling(base):
    with pytest.raises(rw.DataError, match="10,000,000"):
        rw.difference_band(*curves(base), n_resamples=10**8)
    with pytest.raises(rw.Cancelled):
        rw.difference_band(*curves(base), progress=lambda *_: False)
    assert "too few" in rw.difference_band(*curves(base), n_resamples=9).warnings[0]


def test_the_scan_permutes_unless_one_score_holds_a_fair_part_of_a_class():
    table = binormal(200, 100, shifts=(3.5, 3.5), decimals=3)
    assert not rw.window_scan(*paired(table), n_resamples=9).weighted
    floored = table.assign(a=table.a.clip(lower=0))  # Hardly a positive ties with a negative.
    assert rw.window_scan(*paired(floored), n_resamples=9).weighted
    assert not rw.window_scan(*paired(floored), exchange="values", n_resamples=9).weighted


@pytest.mark.slow
def test_the_scan_of_like_ratings_holds_its_level_and_finds_a_shift():
    """Swapping ranks rejects 22% of these true nulls."""
    design = {"options": {"step": 0.05}, "ratings": LIKE, "rng": 0}
    assert rw.power(rw.window_scan, 25, 25, n_runs=200, **design).estimate < 0.07
    assert rw.power(rw.window_scan, 50, 50, auc=(0.9, 0.7), n_runs=40, **design).estimate > 0.8


def test_under_weights_those_subjects_are_heavy_and_tell_them_apart_fully():
    y, weights = np.repeat([0, 1], 300), np.where(np.arange(600) == 599, 10, 1)
    band = rw.difference_band(*pair(y, range(600), range(600), weight=weights))
    # Three positives of weight 10 beside 309, whom only b finds. The draws add a little.
    assert band.lower[band.fpr == 0.5] == approx(-30 / 339, abs=0.003)
    overlapping = np.tile(np.arange(300), 2)
    band = rw.difference_band(*pair(y, overlapping, overlapping, weight=weights))
    assert band.lower[band.fpr == 0.5] == approx(-30 / 339, abs=0.003)
