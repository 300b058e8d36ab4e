"""How far a best cutoff can be trusted."""

import numpy as np
import pytest

import roc_widgets as rw

from ...data import binormal, one

TABLE = binormal(40, 30, shifts=(1.3, 0), decimals=1)
Y, SCORES = TABLE.y.to_numpy(), TABLE.a.to_numpy()


def out_of_bag(merit, weights, n_resamples=1500):
    """The mean cutoff of a plain bootstrap, and its mean sensitivity and specificity."""
    rng, found = np.random.default_rng(0), []
    for _ in range(n_resamples):
        times = np.concatenate([rng.multinomial(k, np.ones(k) / k) for k in (40, 30)])
        cutoffs = np.unique(SCORES[times > 0])
        right = (cutoffs[:, None] <= SCORES) == Y
        inside, outside = (
            [right @ (w * k) / (w @ k) for k in (Y, 1 - Y)]
            for w in (weights * times, weights * (times == 0))
        )
        merits = merit(*inside)
        best = rng.choice(np.flatnonzero(merits >= merits.max() - 1e-12))
        found.append([cutoffs[best], outside[0][best], outside[1][best]])
    return np.mean(found, axis=0)


def test_asah(asah):
    found = rw.cutoff_stability(asah["s100b"])
    assert found.cutoff == 0.22
    assert found.ci == pytest.approx((0.13, 0.52), abs=0.035)
    assert (found.sensitivity, found.specificity) == pytest.approx((0.57, 0.80), abs=0.015)
    apparent = found.apparent_sensitivity, found.apparent_specificity
    assert apparent == pytest.approx((26 / 41, 58 / 72))


@pytest.mark.parametrize(
    ("options", "merit", "weights"),
    [
        ({}, np.add, np.ones(70)),
        ({}, np.add, 1 + np.arange(70) % 4),
        ({"sensitivity": 0.9}, lambda se, sp: np.where(se >= 0.9, sp + se / 1e3, -1), np.ones(70)),
    ],
    ids=["youden", "weights", "required"],
)
def test_against_a_plain_bootstrap(options, merit, weights):
    found = rw.cutoff_stability(one(Y, SCORES, weight=weights), **options)
    cutoff, *rates = out_of_bag(merit, weights)
    assert found.cutoffs.mean() == pytest.approx(cutoff, abs=0.04)
    assert [found.sensitivity, found.specificity] == pytest.approx(rates, abs=0.015)
    low, high = np.quantile(found.cutoffs, [0.025, 0.975])
    assert found.ci.low <= low <= found.cutoff <= high <= found.ci.high


def test_noise_flatters_itself_but_not_out_of_bag():
    apparent, honest = [], []
    for seed in range(40):
        found = rw.cutoff_stability(one(Y, binormal(40, 30, seed, (0, 0)).a), n_resamples=59)
        apparent.append(found.apparent_sensitivity + found.apparent_specificity - 1)
        honest.append(found.sensitivity + found.specificity - 1)
    assert np.mean(apparent) > 0.1
    assert np.mean(honest) == pytest.approx(0, abs=0.03)


def test_lower_scores_mirror_the_interval():
    found = rw.cutoff_stability(one(Y, -SCORES, direction="lower"), n_resamples=199)
    expected = rw.cutoff_stability(one(Y, SCORES), n_resamples=199)
    assert found.ci == (-expected.ci.high, -expected.ci.low)
    assert found.cutoffs.tolist() == (-expected.cutoffs).tolist()


def test_the_seed_decides_the_resamples():
    first, again, other = (
        rw.cutoff_stability(one(Y, SCORES), n_resamples=99, rng=k).cutoffs.tolist()
        for k in (1, 1, 2)
    )
    assert first == again != other


def test_grades_keep_their_names():
    grades = ["low", "middle", "high"]
    table = TABLE.assign(a=np.array(grades)[np.digitize(SCORES, [0, 1])])
    found = rw.cutoff_stability(rw.Study(table, "y", "a", grades={"a": grades})["a"])
    assert {found.cutoff, *found.ci, *found.cutoffs} == {"middle", "high"}
