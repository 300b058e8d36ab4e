"""A small seeded sample of benchmarks/error_rates.py."""

from itertools import islice

import pytest
from scipy import stats

from benchmarks import calibration, papers


def test_no_default_errs_often_without_a_warning():
    designs = ["50 + 50, area 0.75", "25 + 25, area 0.99", "100 + 100, unlike ratings"]
    runs = 60
    found = calibration.measure(designs, runs)
    assert found.silent.max() <= stats.binom.ppf(0.999, runs, 0.07) / runs
    ordinary = found[(found.design == designs[0]) & found.method.str.endswith(("(0, 1)", "_test"))]
    assert ordinary.warned.max() < 0.1
    assert found.erred.max() > 0.3  # The hard designs are hard.


def test_campbells_coverage_of_the_diagonal():
    """His other rows do not reproduce; docs/error-rates.md says why."""
    assert max(abs(cell.errors_off) for cell in islice(papers.campbell_cells(500), 5)) < 3


@pytest.mark.parametrize(("column", "weight"), [(0, 0.9), (4, "T")])
def test_wieands_asymptotic_power(column, weight):
    printed = papers.WIEAND[0.5, 1.956][column][0] / 1000
    assert papers.asymptotic_power(weight, 0.5, (1.956, 1.282)) == pytest.approx(printed, abs=0.011)
