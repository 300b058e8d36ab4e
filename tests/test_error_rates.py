"""A small seeded sample of benchmarks/error_rates.py."""

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw
from benchmarks import calibration, causes, cautions, papers, summary
from benchmarks.designs import Design
from benchmarks.populations import SHAPES, integral
from benchmarks.trials import METHODS

pytestmark = pytest.mark.slow


def test_hard_designs_keep_their_level_where_the_published_recipe_does_not(tmp_path):
    designs = [
        Design((12, 12), "Lehmann", 0.99, "continuous", 0.5),
        Design((13, 60), "heavy tails", 0.85, "ratings", 0.3),
    ]
    found = calibration.measure(designs, METHODS, 50, tmp_path / "store")
    rates = summary.error_rates(found)
    assert rates.ours.max() <= stats.binom.ppf(0.999, 50, 0.07) / 50
    assert rates.ours.mean() < 0.05
    assert rates.published.max() > 0.5  # The hard designs are hard.
    summary.print_tables(found)
    summary.picture(found).savefig(tmp_path / "rates.png")


def test_the_benchmark_resumes_and_runs_only_what_is_missing(tmp_path, monkeypatch):
    designs, store = [Design((200, 200), "mixture", 0.8, "floor", 0.5)], tmp_path / "store"
    monkeypatch.setattr(calibration, "BLOCK", 2)
    whole = calibration.measure(designs, ["auc", "margins"], 4, tmp_path / "other")
    calibration.measure(designs, ["auc"], 2, store)
    store.write_text(store.read_text() + '\n{"design": "cut o')
    assert calibration.measure(designs, ["auc", "margins"], 4, store).equals(whole)
    assert store.read_text().count('"method"') == 4


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("scale", ["continuous", "floor", "unlike ratings"])
def test_a_very_large_sample_shows_each_designs_true_curve(shape, scale):
    design, middles = Design((40_000, 40_000), shape, 0.85, scale, 0.5), np.arange(0.05, 1, 0.1)
    curve = design.draw(np.random.default_rng(0))["a"]
    truth = design.markers["a"].polygon(middles)
    assert np.interp(middles, curve.fpr, curve.tpr) == pytest.approx(truth, abs=0.02)
    assert integral(design.markers["a"].smooth, (0, 1)) == pytest.approx(0.85, abs=1e-3)


@pytest.mark.parametrize("scale", cautions.SCALES)
def test_few_ordinary_studies_open_with_a_caution(scale):
    assert sum(bool(cautions.first_screen(cautions.ordinary(scale, run))) for run in range(15)) < 4


def test_the_exact_count_gives_campbells_kolmogorov_row():
    found = [1000 * causes.campbell_misses(causes.to_curve, 1, c) for c in range(5, 10)]
    assert found == pytest.approx([167.8, 52.4, 12.3, 2.1, 0.2], abs=0.05)


def test_our_bands_miss_campbells_curves_as_often_as_the_exact_count_says():
    """His printed rows for k > 1 do not; docs/methods.md says why."""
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
