"""Campbell's rectangles and fixed-width bands."""

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import roc_widgets as rw

from ... import plain
from ...data import binormal, one, published, tables

# Simulated scores with the size of Campbell's study, and its point (3/7, 33/49) at 197.
SCORES = np.concatenate([np.arange(169, 218), np.arange(181, 230)])
CURVE = one(np.repeat([0, 1], 49), SCORES)
TABLE = binormal(40, 25)
UNEQUAL = one(TABLE.y, TABLE.a)


def rectangle(**options):
    return rw.confidence_rectangles(CURVE, cutoffs=197, **options).to_frame().iloc[0]


def test_local_rectangles():
    wald = rectangle(method="wald", confidence=0.95**2)
    assert (wald.fpr, wald.tpr) == pytest.approx((3 / 7, 33 / 49))
    widths = wald.fpr_high - wald.fpr, wald.tpr - wald.tpr_low
    assert widths == pytest.approx((0.1386, 0.1313), abs=5e-5)
    exact = rectangle(confidence=(0.9, 0.99))
    assert exact[["fpr_low", "fpr_high", "tpr_low", "tpr_high"]].tolist() == pytest.approx(
        [*stats.binomtest(21, 49).proportion_ci(0.9), *stats.binomtest(33, 49).proportion_ci(0.99)]
    )
    worst = rectangle(confidence=(0.9, 0.9), side="lower")
    limit = stats.binomtest(33, 49, alternative="greater").proportion_ci(0.9).low
    assert (worst.fpr_low, worst.tpr_low, worst.tpr_high) == pytest.approx((0, limit, 1))


def test_kolmogorov_half_widths():
    options = {"method": "kolmogorov", "confidence": 0.95**2}
    assert round(rw.confidence_band(CURVE, **options).half_width, 4) == 0.1903
    assert round(rw.confidence_band(CURVE, exact=False, **options).half_height, 3) == 0.194
    assert round(rectangle(**options).fpr_high - 3 / 7, 4) == 0.1903
    band = rw.confidence_band(UNEQUAL, method="kolmogorov", confidence=(0.9, 0.99), side="lower")
    levels = stats.ksone.cdf([band.half_width, band.half_height], [40, 25])
    assert (*levels, band.confidence) == pytest.approx((0.9, 0.99, 0.891))
    assert (band.upper == 1).all()


def test_the_kolmogorov_expansion_for_large_classes():
    curve = one([0, 1], [1, 2], count=[10_001, 10**9])
    band = rw.confidence_band(curve, method="kolmogorov", confidence=(0.95, 0.95))
    assert band.half_width == pytest.approx(stats.kstwo.ppf(0.95, 10_001), abs=1e-6)


def test_the_kolmogorov_band_is_the_outline_of_its_rectangles():
    band = rw.confidence_band(UNEQUAL, method="kolmogorov")
    boxes = rw.confidence_rectangles(UNEQUAL, method="kolmogorov").to_frame()
    for x in np.linspace(0.003, 0.997, 40):
        over = boxes[(boxes.fpr_low <= x) & (x <= boxes.fpr_high)]
        edges = [np.interp(x, band.fpr, edge) for edge in (band.lower, band.upper)]
        assert edges == pytest.approx([over.tpr_low.min(), over.tpr_high.max()])


def test_the_large_sample_band():
    band = rw.confidence_band(CURVE, method="large-sample", confidence=0.9)
    assert (round(band.half_width, 4), band.n_resamples) == (0.1236, 0)
    unequal = rw.confidence_band(UNEQUAL, method="large-sample")
    width = stats.kstwobign.ppf(0.95) * (1 / 40 + 1 / 25) ** 0.5
    assert unequal.half_width + unequal.half_height == pytest.approx(width)


@pytest.mark.slow
def test_coverage_and_one_sided_bands_against_a_plain_bootstrap():
    rng = np.random.default_rng(0)
    observed, slope = plain.curve(TABLE.y, TABLE.a), (40 / 25) ** 0.5
    t = UNEQUAL.tpr + slope * UNEQUAL.fpr
    gaps, below = [], []
    for _ in range(500):
        rows = TABLE.iloc[np.append(rng.integers(40, size=40), 40 + rng.integers(25, size=25))]
        drawn = one(rows.y.to_numpy(), rows.a.to_numpy())
        gaps.append(plain.slanted_distance(np.c_[drawn.fpr, drawn.tpr], observed, slope))
        below.append(max(drawn.fpr - np.interp(drawn.tpr + slope * drawn.fpr, t, UNEQUAL.fpr)))
    coverage = rw.band_coverage(UNEQUAL, half_width=0.11, rng=0)
    assert coverage.estimate == pytest.approx(np.mean(np.array(gaps) <= 0.11), abs=0.06)
    assert coverage.monte_carlo_se == pytest.approx(stats.binom.std(1999, coverage.estimate) / 1999)
    lower = rw.confidence_band(UNEQUAL, side="lower", confidence=0.8, rng=0)
    assert lower.half_width == pytest.approx(np.quantile(below, 0.8), abs=0.01)
    width = rw.confidence_band(UNEQUAL, rng=0).half_width
    assert 0.95 <= rw.band_coverage(UNEQUAL, half_width=width, rng=0).estimate < 0.97


def test_a_one_sided_pointwise_band_is_half_of_a_two_sided_one():
    both = rw.confidence_band(UNEQUAL, method="pointwise", confidence=0.9, rng=0)
    upper = rw.confidence_band(UNEQUAL, method="pointwise", side="upper", rng=0)
    assert (upper.upper.tolist(), upper.lower.max()) == (both.upper.tolist(), 0)


@given(table=tables())
def test_the_ks_distance_is_scipys(table):
    result = rw.ks_distance(one(table.y, table.a))
    expected = stats.ks_2samp(*plain.split(table.y, table.a), method="asymp").statistic
    assert result.statistic == pytest.approx(expected)
    assert abs(result.tpr - result.fpr) == pytest.approx(expected)
    rates = (table.a >= result.cutoff).groupby(table.y).mean()
    assert (result.fpr, result.tpr) == pytest.approx(tuple(rates))


def test_greenhouse_and_mantels_variance():
    x, y = (np.sort(TABLE.a[TABLE.y == c]) for c in (0, 1))
    low, at, high = (np.mean(y > x[order - 1]) for order in (24, 28, 32))
    variance = at * (1 - at) / 24 + ((high - low) / 0.2) ** 2 * 0.7 * 0.3 / 39
    result = rw.sensitivity_interval(UNEQUAL, specificity=0.7, h=0.1)
    assert (result.estimate, result.se**2) == pytest.approx((at, variance))
    assert result.ci.low == pytest.approx(at - 1.959964 * variance**0.5)
    narrow = rw.sensitivity_interval(UNEQUAL, specificity=0.7, h=0.1, confidence=0.8)
    assert narrow.ci == pytest.approx(stats.norm.interval(0.8, at, variance**0.5))


def test_greenhouse_and_mantels_rule_gives_their_rates():
    result = rw.sensitivity_interval(CURVE, specificity=4 / 7)
    assert (result.rule, result.estimate) == ("≥ 197", pytest.approx(33 / 49))


@pytest.mark.parametrize(
    ("m", "spread", "warns"), [(300, 0.5, True), (400, 0.5, False), (300, 2, False)]
)
def test_greenhouse_and_mantel_warn_of_a_steep_curve_with_few_negatives(m, spread, warns):
    curve = rw.simulate(m, 500, auc=0.85, spread=spread, rng=0)["a"]
    said = " ".join(published.sensitivity_interval(curve, specificity=0.8).warnings)
    assert ("steep" in said, bool(said)) == (warns, warns)
