"""Plans for one AUC, independent groups, rates and readers, against their formulas written out."""

from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import roc_widgets as rw
from roc_widgets.simulation.size_search import size_by_simulation

Z_ALPHA, Z_BETA = 1.959964, 0.841621
PILOT = rw.simulate(40, 30, auc=(0.85, 0.8), readers=5, reader_sd=0.6, rng=3)


def placement_variance(area):
    corner = [stats.norm.ppf(area)] * 2
    return stats.multivariate_normal.cdf(corner, cov=[[1, 0.5], [0.5, 1]]) - area**2


def planned(auc, **options):
    return rw.sample_size(auc, n_runs=0, **options).n_positive


def test_one_auc_against_chance():
    errors = np.sqrt(2 / 12), np.sqrt(2 * placement_variance(0.6))
    expected = (np.dot([Z_ALPHA, Z_BETA], errors) / 0.1) ** 2
    assert planned(0.6) == pytest.approx(expected, rel=0.02)
    # pROC's approximation gives 29.7 positives.
    assert planned(0.73, power=0.95, ratio=1.7) == pytest.approx(29.7, abs=2)


def test_the_width_of_an_interval():
    expected = 1.5 * placement_variance(0.85) * (2 * Z_ALPHA / 0.05) ** 2
    assert planned(0.85, width=0.05, ratio=2) == pytest.approx(expected, rel=0.02)


def test_independent_groups_ignore_the_correlation():
    variance = 2 * (placement_variance(0.8) + placement_variance(0.7))
    expected = variance * ((Z_ALPHA + Z_BETA) / 0.1) ** 2
    assert planned((0.8, 0.7), paired=False, correlation=0.9) == pytest.approx(expected, rel=0.02)


def test_buderers_number_and_wilsons():
    plan = rw.sample_size_for_rates(0.9, 0.8, prevalence=0.2)
    assert (plan.n_positive, plan.n_negative, plan.n_total) == (139, 246, 692)

    def half_width(total):
        n = 0.2 * total
        return Z_ALPHA * np.sqrt(0.09 / n + Z_ALPHA**2 / (4 * n**2)) / (1 + Z_ALPHA**2 / n)

    assert half_width(plan.n_total_wilson) <= 0.05 < half_width(plan.n_total_wilson - 1)
    assert rw.sample_size_for_rates(0.9, 0.8).n_total == 139 + 246


def hillis_power(readers, cases, effect):
    """From the covariance matrix of all ten AUCs, by DeLong's placement values."""
    areas, of_positives, of_negatives = [], [], []
    for marker in "ab":
        for _, own in PILOT.data.sort_values("subject").groupby("reader"):
            scores = own[marker].to_numpy()
            ill = own[PILOT.truth].to_numpy() == 1
            wins = (np.sign(scores[ill, None] - scores[~ill]) + 1) / 2
            areas.append(wins.mean())
            of_positives.append(wins.mean(axis=1))
            of_negatives.append(wins.mean(axis=0))
    covariance = np.cov(of_positives) / 30 + np.cov(of_negatives) / 40
    same_marker, same_reader = (
        np.kron(np.eye(2), np.ones((5, 5))),
        np.kron(np.ones((2, 2)), np.eye(5)),
    )
    var, cov1, cov2, cov3 = (
        covariance[(same_marker == x) & (same_reader == y)].mean()
        for x, y in ((1, 1), (0, 1), (1, 0), (0, 0))
    )
    table = np.reshape(areas, (2, 5))
    residuals = table - table.mean(axis=0) - table.mean(axis=1)[:, None] + table.mean()
    h = max(cov2 - cov3, 0)
    s = max(np.sum(residuals**2) / 4 - var + cov1 + h, 0)
    d = s + 70 / cases * (var - cov1 + (readers - 1) * h)
    df = (readers - 1) * d**2 / (s + 70 / cases * (var - cov1 - h)) ** 2
    return stats.ncf.sf(stats.f.isf(0.05, 1, df), 1, df, readers * effect**2 / (2 * d))


def test_a_reader_study_from_a_pilot():
    given = rw.reader_sample_size(PILOT["a"], PILOT["b"], n_readers=8, n_cases=140, effect=0.07)
    assert given.power == pytest.approx(hillis_power(8, 140, 0.07), abs=0.005)
    assert given.simulated_power == pytest.approx(given.power, abs=0.04)
    assert (given.n_positive, given.n_negative) == (60, 80)
    plan = rw.reader_sample_size(PILOT["a"], PILOT["b"], n_readers=20, effect=0.1)
    assert hillis_power(20, plan.n_cases, 0.1) == pytest.approx(0.8, abs=0.015)
    # Near a power of 0.8, one-sided at 0.025 is the same as two-sided at 0.05.
    margin = rw.reader_sample_size(PILOT["a"], PILOT["b"], n_readers=20, margin=0.1, alpha=0.025)
    assert margin.n_cases == plan.n_cases


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: planned(0.5), "no better than chance"),
        (lambda: planned(0.8, width=0.1, margin=0.05), "not both"),
        (lambda: rw.sample_size_for_rates(90, 80), "sensitivity"),
        (lambda: rw.reader_sample_size(PILOT["a"], PILOT["b"], effect=0.01), "more readers"),
        (lambda: rw.reader_sample_size(*(rw.simulate(rng=0)[k] for k in "ab")), "reader"),
    ],
)
def test_an_impossible_aim_gets_a_sentence(make, said):
    with pytest.raises(rw.DataError, match=said):
        make()


def pretended(true_power):
    """Stands for a simulation of 2,000 studies whose power is known, and lists the sizes tried."""
    tried = []

    def simulate(size):
        tried.append(size)
        return SimpleNamespace(estimate=true_power(size), n_runs=2_000)

    return simulate, tried


def test_the_search_keeps_a_good_start_and_mends_a_bad_one():
    def true_power(size):
        return stats.norm.cdf((Z_ALPHA + Z_BETA) * np.sqrt(size / 100) - Z_ALPHA)

    simulate, tried = pretended(true_power)
    assert (size_by_simulation(simulate, 102, 0.8, Z_ALPHA)[0], tried) == (102, [102])
    for start in (20, 80, 400):
        assert size_by_simulation(simulate, start, 0.8, Z_ALPHA)[0] == pytest.approx(100, abs=2)


def test_the_search_takes_the_larger_size_where_the_power_jumps_past_the_aim():
    simulate, _ = pretended(lambda size: 0.7 if size < 9 else 0.86)
    assert size_by_simulation(simulate, 7, 0.8, Z_ALPHA)[0] == 9


@pytest.mark.slow
def test_a_small_study_that_is_planned_by_simulation_has_its_power():
    """Here the formula's size has about 6 points more power than was asked for."""
    design = {"auc": (0.85, 0.68), "spread": (1, 2), "correlation": 0.8}
    aim = {"ratio": 9, "power": 0.9}
    plan = rw.sample_size(**design, **aim, method="simulation", n_runs=400)
    assert plan.n_positive < rw.sample_size(**design, **aim, n_runs=0).n_positive
    sizes = plan.n_negative, plan.n_positive
    found = rw.power(rw.compare_auc, *sizes, **design, n_runs=600, rng=5)
    assert found.estimate == pytest.approx(0.9, abs=0.04)


def test_a_plan_for_a_width_is_checked_and_can_be_drawn():
    plan = rw.sample_size(0.8, width=0.1, n_runs=50)
    assert plan.simulated_width == pytest.approx(0.1, abs=0.005)
    assert plan.plot(ax=Figure().subplots()).get_ylabel() == "Width of the interval"
    rates = rw.sample_size_for_rates(0.9, 0.8, prevalence=0.2)
    assert rates.simulated_half_width == pytest.approx(0.05, abs=0.002)
