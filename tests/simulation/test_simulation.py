from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw
from roc_widgets.simulation.population import Population


def test_a_large_study_has_the_population_that_was_asked_for():
    design = {"auc": (0.9, 0.7, 0.6), "spread": (1, 2, 0.5), "correlation": 0.3}
    study = rw.simulate(20_000, 20_000, scores="skewed", rng=0, **design)
    assert [rw.auc(study[k]).estimate for k in "abc"] == pytest.approx(design["auc"], abs=0.007)
    logs = np.log(study.data.query("truth == 1")[list("abc")])
    assert list(logs.std()) == pytest.approx(design["spread"], rel=0.02)
    assert logs.corr().a.c == pytest.approx(0.3, abs=0.02)
    assert Population.of(**design).area(1) == pytest.approx(0.7)
    assert "Simulated" in study.name


def test_ratings_clusters_and_readers():
    cuts = [(-0.8, -0.3, 0.2, 0.7), (0.7, 1.2, 1.7, 2.2)]
    rated = rw.simulate(20_000, 20_000, ratings=cuts, rng=0)["b"]
    assert rated.fpr[1:-1] == pytest.approx(stats.norm.sf(cuts[1][::-1]), abs=0.008)
    assert rated.tpr == pytest.approx(
        Population.of(ratings=cuts).sensitivity(1, rated.fpr), abs=0.02
    )
    study = rw.simulate(3000, 10, readers=2, icc=0.7, rng=0)
    readings = study.data.query("truth == 0").pivot(index="subject", columns="reader", values="a")
    assert readings.corr().loc[1, 2] == pytest.approx(0.7, abs=0.03)
    assert set(rw.simulate(cluster_size=(1, 3), rng=0).data.subject.value_counts()) == {1, 2, 3}


@pytest.mark.parametrize(
    "bad",
    [
        {"auc": 1},
        {"auc": (0.7, 0.8), "spread": (1, 2, 3)},
        {"auc": (0.7, 0.7, 0.7), "correlation": -0.9},
        {"n_positive": 10**9},
        {"ratings": 1},
        {"ratings": 2.5},
        {"ratings": []},
        {"icc": 2},
    ],
)
def test_impossible_designs(bad):
    with pytest.raises(rw.DataError):
        rw.simulate(**bad)


@pytest.mark.slow
def test_power_agrees_with_venkatraman_and_begg():
    design = {"auc": (0.6, 0.8), "correlation": 0.5, "n_runs": 400, "rng": 0}  # Their Table 2.
    for test, printed in ((rw.compare_auc, 0.647), (rw.venkatraman_test, 0.600)):
        result = rw.power(test, 20, 20, **design)
        assert result.estimate == pytest.approx(printed, abs=3.5 * result.monte_carlo_se)


def test_a_number_of_categories_may_be_a_float():
    assert rw.simulate(ratings=5.0, rng=0).data.equals(rw.simulate(ratings=5, rng=0).data)


def test_power_takes_the_tests_own_alpha():
    run = partial(rw.power, rw.noninferiority_test, n_runs=40, rng=0)
    own = run(options={"margin": 0.1, "alpha": 0.01})
    assert (own.alpha, own.estimate) == (0.01, np.mean(own.pvalues <= 0.01))
    with pytest.raises(rw.DataError, match="Give it once"):
        run(options={"margin": 0.1, "alpha": 0.01}, alpha=0.05)
    with pytest.raises(TypeError, match=r"options=\{'margin'"):
        run(margin=0.1)


@pytest.mark.parametrize("answer", [True, np.False_, 1.96, -0.5, "0.3", None])
def test_only_a_pvalue_passes_for_one(answer):
    with pytest.raises(rw.DataError, match="p-value from 0 to 1"):
        rw.power(lambda a, b: answer, n_runs=1)


def test_unlike_readers_are_not_passed_off_as_a_true_null():
    assert "reader_sd=0" in str(rw.power(rw.compare_auc, readers=3, n_runs=1))
    assert "reader_sd" not in str(rw.power(rw.compare_auc, readers=3, reader_sd=0, n_runs=1))


def test_the_workers_change_nothing():
    run = partial(rw.power, rw.campbell_test, 10, 10, n_runs=45, rng=5)
    with ThreadPoolExecutor(2) as pool:
        found = [list(run(workers=workers).pvalues) for workers in (1, 2, pool.map)]
    assert found[0] == found[1] == found[2]
    with pytest.raises(rw.DataError, match="not a lambda"):
        rw.power(lambda a, b: 0.5, workers=2)
    with pytest.raises(rw.Cancelled, match="20 of 45"):
        run(progress=lambda done, total: False)


@pytest.mark.parametrize(
    ("test", "keywords"),
    [
        (rw.auc, {}),
        (rw.contrast_test, {"auc": (0.95, 0.6, 0.6)}),
        (rw.reader_test, {"readers": 5}),
        (rw.wieand_parametric_test, {"paired": False}),
        (rw.noninferiority_test, {"options": {"margin": 0.05}}),
        (lambda a, b: rw.wieand_test(a, b).pvalue, {}),
    ],
)
def test_any_test_will_do(test, keywords):
    result = rw.power(test, **({"auc": (0.95, 0.6), "n_runs": 10, "rng": 0} | keywords))
    assert result.estimate == 1
    assert "simulated" in str(result)


@pytest.mark.parametrize(
    "plan",
    [
        {"auc": (0.85, 0.75), "ratio": 2},
        {"auc": 0.8, "margin": 0.07, "correlation": 0.7, "power": 0.9},
        {"auc": (0.85, 0.7), "fpr": (0, 0.3), "ratings": 6},
    ],
)
@pytest.mark.slow
def test_a_planned_study_has_its_power(plan):
    result = rw.sample_size(n_runs=400, **plan)
    assert result.simulated_power == pytest.approx(result.power, abs=3.5 * result.monte_carlo_se)


def test_sample_size_from_the_closed_form_for_independent_markers():
    def variance(area):  # Of a placement value, which is a bivariate normal probability.
        corner = [stats.norm.ppf(area)] * 2
        return stats.multivariate_normal.cdf(corner, cov=[[1, 0.5], [0.5, 1]]) - area**2

    expected = 2 * (variance(0.8) + variance(0.7)) * (1.959964 + 0.841621) ** 2 / 0.1**2
    assert rw.sample_size((0.8, 0.7), correlation=0, n_runs=0).n_positive == pytest.approx(
        expected, rel=0.015
    )
    with pytest.raises(rw.DataError, match="truly inferior"):
        rw.sample_size((0.7, 0.8), margin=0.05)
