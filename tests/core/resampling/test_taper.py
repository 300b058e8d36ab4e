import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import trapezoid

import roc_widgets as rw
from roc_widgets.core.resampling.bootstrap import Bootstrap
from roc_widgets.core.resampling.taper import Taper
from roc_widgets.core.study.curve import ranking_of
from roc_widgets.simulation.population import Population

from ... import plain
from ...data import binormal, one, tables


def tapered(curve, **options):
    return rw.confidence_band(curve, method="tapered", **({"rng": 0} | options))


def taper_of(curve):
    return Taper(curve, Bootstrap(ranking_of(curve)))


def stretched(points, curve):
    """A polygon's many points, by the formula in docs/methods.md."""
    points, sizes = np.array(points, dtype=float), np.array([curve.n_negative, curve.n_positive])
    fine = np.vstack(np.linspace(points[:-1], points[1:], 200, axis=1))
    return sizes**0.5 * np.arcsin((2 * fine - 1) / (1 + 0.5 / sizes**0.5))


@given(tables(most=30))
def test_distances_equal_their_plain_twin(table):
    curve = one(table.y, table.a)
    taper = taper_of(curve)
    drawn = taper.curves(np.random.default_rng(0), 5)
    centre = stretched(np.transpose(taper.centre), curve)
    expected = [
        plain.slanted_distance(centre, stretched(np.transpose(c), curve), 1)
        for c in zip(*drawn, strict=True)
    ]
    assert np.maximum(*taper.largest_gaps(*drawn)) == pytest.approx(expected, abs=0.01)


@given(tables(most=30))
def test_the_edges_lie_one_radius_from_the_curve(table):
    curve, at = one(table.y, table.a), np.random.default_rng(0).random(200)
    fpr, lower, upper = taper_of(curve).edges(0.7)
    x, y = stretched(plain.curve(table.y, table.a), curve).T
    for edge, sign in ((lower, 1), (upper, -1)):
        assert (np.diff(edge) >= -1e-12).all()
        points = np.column_stack([at, np.interp(at, fpr, edge)])
        for point in points[(points[:, 1] > 1e-9) & (points[:, 1] < 1 - 1e-9)][:10]:
            u, v = stretched([point, point], curve)[0]
            assert u - np.interp(u + v, x + y, x) == pytest.approx(sign * 0.7, abs=0.005)
    assert (fpr[0], fpr[-1], lower[0], upper[-1]) == (0, 1, 0, 1)


def test_the_smoothed_curve_keeps_the_corners_of_a_large_rating_study():
    curve = rw.simulate(5000, 5000, ratings=5, rng=0)["a"]
    assert np.array(taper_of(curve).centre) == pytest.approx(np.array([curve.fpr, curve.tpr]))


def test_a_perfect_curve_gets_the_floor():
    band = tapered(one(np.repeat([0, 1], 40), np.arange(80)), confidence=0.99)
    assert "widened to its floor" in band.notes[0]
    gamma = 6.638  # The 99% point of a gamma(2).
    assert band.lower[-1] <= 1 - gamma / 2 / 40 + 1e-4
    assert band.fpr[band.lower > 0][0] >= gamma / 2 / 40 - 1e-4


@pytest.mark.parametrize(
    "design", [{"auc": 0.5}, {"auc": 0.9, "spread": 2}, {"ratings": 5}, {"cluster_size": (1, 3)}]
)
@pytest.mark.slow
def test_an_80_percent_band_covers_about_that_often(design):
    population, rng = Population.of(150, 100, **design), np.random.default_rng(0)
    bands = (
        tapered(population.draw(rng)["a"], confidence=0.8, n_resamples=99, rng=rng)
        for _ in range(200)
    )
    most = 1 if "cluster_size" in design else 0.92  # The bootstrap of clusters is not smoothed.
    assert 0.74 < np.mean([population.is_covered(0, band) for band in bands]) < most


@pytest.mark.parametrize("size", [500, 20_000])
def test_a_large_study_gets_less_area_than_with_a_fixed_width(size):
    table = binormal(size, size)
    curve = one(table.y, table.a)
    bands = tapered(curve, n_resamples=399), rw.confidence_band(curve, n_resamples=399, rng=0)
    ours, fixed = (trapezoid(band.upper - band.lower, band.fpr) for band in bands)
    assert 0.75 * fixed < ours < fixed
    assert np.isnan(bands[0].half_width)


def test_one_edge_alone_lies_closer():
    table = binormal(200, 200)
    curve = one(table.y, table.a)
    both, lower, upper = (tapered(curve, side=side) for side in ("two-sided", "lower", "upper"))
    assert (set(lower.upper), set(upper.lower)) == ({1}, {0})
    assert trapezoid(lower.lower, lower.fpr) > trapezoid(both.lower, both.fpr)
    assert trapezoid(upper.upper, upper.fpr) < trapezoid(both.upper, both.fpr)


def test_either_edge_alone_moves_by_the_larger_of_their_quantiles():
    """The lower edge's own quantile misses a good marker's curve too often."""
    table = binormal(100, 100, shifts=(2, 2))
    curve, at = one(table.y, table.a), 0.1234
    x, y = stretched(plain.curve(table.y, table.a), curve).T
    moved = []
    for side in ("lower", "upper"):
        band = tapered(curve, side=side)
        u, v = stretched([(at, np.interp(at, band.fpr, getattr(band, side)))] * 2, curve)[0]
        moved.append(abs(u - np.interp(u + v, x + y, x)))
    taper = taper_of(curve)
    gaps = taper.largest_gaps(*taper.curves(np.random.default_rng(1), 5000))
    least, most = np.sort(np.quantile(gaps, 0.95, axis=1)) + 1 / (2 * 100**0.5)
    assert moved == pytest.approx([most, most], abs=(most - least) / 2)
