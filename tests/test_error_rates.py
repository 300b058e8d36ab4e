"""A small seeded sample of benchmarks/error_rates.py."""

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw
from benchmarks import calibration, causes, papers

pytestmark = pytest.mark.slow


def test_no_default_errs_often_without_a_warning():
    designs = ["50 + 50, area 0.75", "25 + 25, area 0.99", "100 + 100, unlike ratings"]
    runs = 60
    found = calibration.measure(designs, runs)
    assert found.silent.max() <= stats.binom.ppf(0.999, runs, 0.07) / runs
    ordinary = found[(found.design == designs[0]) & found.method.str.endswith(("(0, 1)", "_test"))]
    assert ordinary[ordinary.method != "contrast_test"].warned.max() < 0.1
    assert found.erred.max() > 0.3  # The hard designs are hard.


def test_the_exact_count_gives_campbells_kolmogorov_row():
    found = [1000 * causes.campbell_misses(causes.to_curve, 1, c) for c in range(5, 10)]
    assert found == pytest.approx([167.8, 52.4, 12.3, 2.1, 0.2], abs=0.05)


def test_our_bands_miss_campbells_curves_as_often_as_the_exact_count_says():
    """His printed rows for k > 1 do not; docs/error-rates.md says why."""
    runs, exact = 500, causes.campbell_cells("", causes.to_curve)
    for ours, cell in zip(papers.campbell_cells(runs), exact, strict=True):
        assert stats.binomtest(round(ours.ours * runs), runs, cell.ours).pvalue > 0.001


def test_our_point_mass_test_is_wieands_recipe():
    draws = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], (2, 20, 30))
    negatives, positives = draws[0], draws[1] + [1.956, 1.282]
    for x, y, z in zip(
        negatives, positives, causes.point_mass_z(negatives, positives), strict=True
    ):
        scores = dict(zip("ab", np.vstack([x, y]).T, strict=True))
        study = rw.Study.from_arrays(np.repeat([0, 1], 30), scores)
        with pytest.warns(rw.RocWarning):  # Only three negatives lie beyond the cutoff.
            result = rw.wieand_test(study["a"], study["b"], specificity=0.9, h=1 / 30)
        assert result.statistic == pytest.approx(z)


def test_two_quadratures_agree_on_wieands_power_for_a_window():
    design = (0.8, 0.9), 0.5, (1.956, 1.282)
    expected = causes.midpoint_power(*design, step=0.005)
    assert papers.asymptotic_power(*design) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(("column", "weight"), [(0, 0.9), (4, "T")])
def test_wieands_asymptotic_power(column, weight):
    printed = papers.WIEAND[0.5, 1.956][column][0] / 1000
    assert papers.asymptotic_power(weight, 0.5, (1.956, 1.282)) == pytest.approx(printed, abs=0.011)
