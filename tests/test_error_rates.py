"""A small seeded sample of benchmarks/error_rates.py."""

from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats

import roc_widgets as rw
from benchmarks import calibration, cautions, choices, papers, summary
from benchmarks.designs import Design
from benchmarks.methods import GROUPS, METHODS
from benchmarks.populations import SHAPES, integral
from benchmarks.trials import Outcome

pytestmark = pytest.mark.slow


def test_hard_designs_keep_their_level_where_the_published_recipe_does_not(tmp_path):
    designs = [
        Design((12, 12), "Lehmann", 0.99, "continuous", 0.5),
        Design((13, 60), "heavy tails", 0.85, "ratings", 0.3),
    ]
    found = calibration.measure(designs, GROUPS["curves"], 50, tmp_path / "store")
    rates = summary.error_rates(found)
    assert rates.ours.max() <= stats.binom.ppf(0.999, 50, 0.07) / 50
    assert rates.ours.mean() < 0.05
    assert rates.published.max() > 0.5  # The hard designs are hard.
    summary.print_tables(found)
    summary.picture(found).savefig(tmp_path / "rates.png")


@pytest.mark.parametrize("group", ["questions", "cutoffs", "readers", "samples"])
def test_the_other_trials_run_and_mostly_hold(group, tmp_path, monkeypatch):
    monkeypatch.setattr(calibration, "BLOCK", 5)
    designs = [Design((40, 30), "binormal", 0.8, "continuous", 0.5)]
    rates = summary.error_rates(calibration.measure(designs, GROUPS[group], 5, tmp_path / "store"))
    assert len(rates) > 5
    assert rates.ours.mean() < 0.2


def test_the_benchmark_resumes_and_runs_only_what_is_missing(tmp_path, monkeypatch):
    designs, store = [Design((200, 200), "mixture", 0.8, "floor", 0.5)], tmp_path / "store"
    monkeypatch.setattr(calibration, "BLOCK", 2)
    whole = calibration.measure(designs, ["auc", "margins"], 4, tmp_path / "other")
    calibration.measure(designs, ["auc"], 2, store)
    store.write_text(store.read_text() + '\n{"design": "cut o')
    assert calibration.measure(designs, ["auc", "margins"], 4, store).equals(whole)
    assert store.read_text().count('"method"') == 4


def test_the_worst_designs_are_measured_again_on_new_studies(tmp_path, monkeypatch, capsys):
    def unlucky(trial):
        """Design 20 always errs. Design 30 does so in the first studies alone."""
        size = trial.design.sizes[0]
        yield Outcome("test", "false", size == 20 or (size == 30 and trial.run < 40))

    monkeypatch.setitem(METHODS, "unlucky", unlucky)
    designs = [Design((size, 20), "binormal", 0.8, "continuous", 0.5) for size in (40, 30, 20)]
    found = calibration.measure(designs, ["unlucky"], 50, tmp_path / "store")
    assert summary.suspects(found, 3) == [("unlucky", str(d)) for d in designs[:0:-1]]
    assert len(summary.suspects(found, 1)) == 1
    again = calibration.measure_again([("unlucky", d) for d in designs[1:]], 50, tmp_path / "store")
    assert list(again.ours) == [0, 1]
    summary.print_second_look(again)
    assert "100.0% | beyond" in capsys.readouterr().out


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


def campbell_misses(k, c, size=10):
    """The exact chance that a sample's curve gets c/20 from x^(1/k), along slope -1.

    Walk down from (1, 1). Of i negatives and j positives, the least extreme is a negative with
    probability i/(i + j/k).
    """
    inside = np.zeros((size + 1, size + 1))
    inside[size, size] = 1
    for i, j in product(range(size, -1, -1), repeat=2):
        height = optimize.brentq(lambda v, s: v**k + v - s, 0, 1, ((i + j) / size,), xtol=1e-14)
        if abs(height - j / size) < c / 20 - 1e-9:
            if i:
                inside[i - 1, j] += inside[i, j] * i / (i + j / k)
            if j:
                inside[i, j - 1] += inside[i, j] * j / (k * i + j)
    return 1 - inside[0, 0]


def test_the_exact_count_gives_campbells_kolmogorov_row():
    found = [1000 * campbell_misses(1, c) for c in range(5, 10)]
    assert found == pytest.approx([167.8, 52.4, 12.3, 2.1, 0.2], abs=0.05)


def test_our_bands_miss_campbells_curves_as_often_as_the_exact_count_says():
    """His printed rows for k > 1 differ from both."""
    runs, exact = 500, [campbell_misses(k, c) for k in papers.CAMPBELL for c in range(5, 10)]
    for cell, chance in zip(papers.campbell_cells(runs), exact, strict=True):
        assert stats.binomtest(round(cell.ours * runs), runs, chance).pvalue > 0.001


def point_mass_z(negatives, positives):
    """Wieand's (2.1) and (2.4) at specificity 0.9 with h = 1/30, for 30 + 30 rows of two scores."""
    low, cutoff, high = np.sort(negatives, axis=0)[25:28]
    slopes = 15 * (np.mean(positives > low, axis=0) - np.mean(positives > high, axis=0))
    hits, false_alarms = (positives > cutoff) @ [1, -1], (slopes * (negatives > cutoff)) @ [1, -1]
    return hits.mean() / np.sqrt((hits.var(ddof=1) + false_alarms.var(ddof=1)) / 30)


def test_our_point_mass_test_is_wieands_recipe():
    draws = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], (2, 20, 30))
    for x, y in zip(draws[0], draws[1] + [1.956, 1.282], strict=True):
        scores = dict(zip("ab", np.vstack([x, y]).T, strict=True))
        study = rw.Study.from_arrays(np.repeat([0, 1], 30), scores)
        with pytest.warns(rw.RocWarning):  # Only three negatives lie beyond the cutoff.
            result = rw.wieand_test(study["a"], study["b"], specificity=0.9, h=1 / 30)
        assert result.statistic == pytest.approx(point_mass_z(x, y))


def test_wieands_asymptotic_power_for_a_window_is_that_of_a_very_large_study():
    """The printed 0.44 is lower than both."""
    size, window, means = 300_000, (0.8, 0.9), (1.956, 1.282)
    study = rw.simulate(size, size, auc=tuple(map(papers.area, means)), correlation=0.5, rng=0)
    result = rw.wieand_test(*(study[name] for name in study), specificity=window)
    power = stats.norm.cdf(result.statistic * np.sqrt(30 / size) - 1.645)
    assert papers.asymptotic_power(window, 0.5, means) == pytest.approx(power, abs=0.015)


@pytest.mark.parametrize(("column", "weight"), [(0, 0.9), (4, "T")])
def test_wieands_asymptotic_power(column, weight):
    printed = papers.WIEAND[0.5, 1.956][column][0] / 1000
    assert papers.asymptotic_power(weight, 0.5, (1.956, 1.282)) == pytest.approx(printed, abs=0.011)


def test_the_permutation_test_keeps_its_level_on_tied_scores_that_barely_overlap():
    design = Design((12, 12), "Lehmann", 0.99, "ratings", 0.5)
    (paired, published), (independent, _) = choices._rejections((design, 100))
    assert max(paired, independent) <= 0.065 < published


def test_ordinary_studies_keep_delongs_test():
    reasons = [choices._reasons((scale, run)) for scale in choices.SCALES for run in range(25)]
    assert sum(map(bool, reasons)) < 5
