"""Clusters reach every method, or it refuses them by name."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import roc_widgets as rw

from ... import plain
from ...data import BASE, binormal, clustered_tables, one, paired, published, ranges

SEEDED = {"n_resamples": 199, "rng": 0}


def lesions(seed, patients=40):
    """Simulated: one to five lesions a patient, of either class, with equal curves."""
    rng = np.random.default_rng(seed)
    patient = np.repeat(np.arange(patients), rng.integers(1, 6, patients))
    y = (rng.random(len(patient)) < rng.beta(0.3, 0.3, patients)[patient]).astype(int)
    a, b = (
        y + 0.9 * rng.normal(size=patients)[patient] + 0.4 * rng.normal(size=len(y)) for _ in "ab"
    )
    return pd.DataFrame({"y": y, "a": a, "b": b, "id": patient})


def plain_covariances(rows, values):
    return np.array(
        [[plain.clustered_covariance(rows.y, rows.id, x, z) for z in values] for x in values]
    )


@given(clustered_tables(), st.just((0, 1)) | ranges)
def test_clustered_covariances_equal_their_plain_twin(table, fpr):
    rows = table.loc[table.index.repeat(table.n)]
    expected = plain_covariances(rows, [plain.influence(rows.y, rows[k], fpr) for k in "ab"])
    a, b = paired(table, subject="id", count="n")
    assert rw.contrast_test([a, b], fpr=fpr).covariance == pytest.approx(expected)
    assert rw.auc(a, fpr=fpr).se ** 2 == pytest.approx(expected[0, 0])
    assert rw.compare_auc(a, b, fpr=fpr).se ** 2 == pytest.approx(expected @ [1, -1] @ [1, -1])
    apart = one(table.y, table.b, subject=table.id, count=table.n)
    assert rw.compare_auc(a, apart, fpr=fpr).se ** 2 == pytest.approx(np.trace(expected))


@given(clustered_tables())
def test_a_clustered_point_mass_equals_its_plain_twin(table):
    rows = table.loc[table.index.repeat(table.n)]
    values = [plain.point_influence(rows.y, rows[k], 0.5, 0.25) for k in "ab"]
    result = rw.wieand_test(*paired(table, subject="id", count="n"), specificity=0.5, h=0.25)
    assert result.se**2 == pytest.approx(plain_covariances(rows, values) @ [1, -1] @ [1, -1])


@pytest.mark.parametrize("seed", range(3))
def test_the_clustered_parametric_test_equals_its_plain_twin(seed):
    table = lesions(seed, 15)
    result = rw.wieand_parametric_test(*paired(table, subject="id"))
    expected = plain.clustered_wieand_t(table.y, table.id, table.a, table.b)
    assert (result.estimate, result.se) == pytest.approx(expected)


def test_the_exact_error_is_that_of_every_way_to_choose_the_ill_subjects():
    scores, subjects = np.array([1, 2, 2, 4, 3, 3, 5, 7, 4, 6]), np.arange(10) // 2
    truths = [np.isin(subjects, ill) for ill in combinations(range(5), 2)]
    areas = [float(plain.trapezoids(plain.curve(y, scores), 0, 1)) for y in truths]
    assert rw.auc(one(truths[-1], scores, subject=subjects)).null_se == pytest.approx(np.std(areas))


@pytest.mark.parametrize("subjects", [[0, 0, 1, 2, 2, 1, 3, 3], [0, 0, 0, 1, 2, 2, 3, 3]])
def test_mixed_or_unequal_clusters_have_no_exact_error(subjects):
    result = rw.auc(one(BASE.y, BASE.B, subject=subjects))
    assert np.isnan(result.null_se)
    assert "clusters of equal size, each within one class" in " ".join(result.notes)


def band(method):
    def edges(a, b):
        found = rw.confidence_band(a, method=method, **SEEDED)
        return np.concatenate([found.fpr, found.lower, found.upper])

    return edges


INTERVALS = {
    "partial": lambda a, b: rw.auc(a, fpr=(0, 0.3)).ci,
    "binormal": lambda a, b: rw.compare_auc(a, b, fpr=(0, 0.3), model="binormal").ci,
    "parametric": lambda a, b: rw.wieand_parametric_test(a, b).ci,
    "equivalence": lambda a, b: rw.equivalence_test(a, b, bounds=0.1).ci,
    "contrast": lambda a, b: rw.contrast_test([a, b]).se,
    "mantel": lambda a, b: rw.sensitivity_interval(a, specificity=0.8).ci,
    "cutoffs": lambda a, b: rw.cutoff_table(a).filter(regex="low|high"),
    "prevalence": lambda a, b: rw.cutoff_table(a, prevalence=0.1).filter(regex="low|high"),
    "rectangles": lambda a, b: rw.confidence_rectangles(a, method="wald").to_frame(),
    "band": band("bootstrap"),
    "tapered": band("tapered"),
    "pointwise": band("pointwise"),
}


@pytest.mark.parametrize("name", INTERVALS)
def test_copying_every_row_narrows_nothing(name):
    single = binormal(20, 15, decimals=1).assign(id=range(35))
    for table, roles in ((single, {}), (lesions(0), {"subject": "id"})):
        once = INTERVALS[name](*paired(table, **roles))
        thrice = INTERVALS[name](*paired(table.loc[table.index.repeat(3)], subject="id"))
        np.testing.assert_allclose(thrice, once, atol=1e-9)


def test_cutoff_intervals_are_those_of_a_ratio_of_cluster_sums():
    table = lesions(1)
    row = rw.cutoff_table(one(table.y, table.a, subject=table.id), cutoffs=0.5).iloc[0]
    called = table.a >= 0.5
    cells = {
        "tp": called & (table.y == 1),
        "fp": called & (table.y == 0),
        "n": table.y,
        "m": 1 - table.y,
    }
    sums = pd.DataFrame(cells).groupby(table.id).sum()
    for name, hits, trials in (
        ("sensitivity", sums.tp, sums.n),
        ("ppv", sums.tp, sums.tp + sums.fp),
    ):
        p = hits.sum() / trials.sum()
        size = p * (1 - p) * trials.sum() ** 2 / ((hits - p * trials) ** 2).sum()
        for limit in row[[f"{name}_low", f"{name}_high"]]:  # Wilson's defining equation.
            assert (p - limit) ** 2 * size / (limit * (1 - limit)) == pytest.approx(1.959964**2)
    shares = sums / sums.sum()
    se = np.sqrt(((shares.tp - shares.n - shares.fp + shares.m) ** 2).sum())
    independent = 1 / sums.sum() @ [1, 1, -1, -1]
    se = max(se, np.sqrt(independent))
    assert row.lr_positive_high == pytest.approx(row.lr_positive * np.exp(1.959964 * se))


@pytest.mark.parametrize(
    "method",
    [
        lambda a: rw.confidence_band(a, method="kolmogorov"),
        lambda a: rw.confidence_band(a, method="large-sample"),
        lambda a: rw.confidence_rectangles(a),
        lambda a: rw.confidence_rectangles(a, method="kolmogorov"),
    ],
)
def test_refusals(method):
    with pytest.raises(rw.DataError, match=r"(Kolmogorov|large-sample|binomial).*clusters"):
        method(paired(lesions(0), subject="id")[0])


def apart(table, **roles):
    halves = table[table.id % 2 == 0], table[table.id % 2 == 1]
    return [paired(half, **roles)[0] for half in halves]


@pytest.mark.parametrize(
    ("test", "design"),
    [
        (rw.compare_auc, paired),
        (lambda a, b: rw.compare_auc(a, b, model="binormal"), paired),
        (lambda a, b: rw.venkatraman_test(a, b, n_resamples=39, rng=0), paired),
        (lambda a, b: rw.campbell_test(a, b, n_resamples=39, rng=0), paired),
        (lambda a, b: rw.venkatraman_test(a, b, n_resamples=39, rng=0), apart),
    ],
)
@pytest.mark.slow
def test_the_clustered_test_holds_its_level_where_the_plain_one_does_not(test, design):
    tables = [lesions(seed, 60) for seed in range(120)]
    clustered, unclustered = (
        sum(test(*design(table, **roles)).pvalue <= 0.05 for table in tables)
        for roles in ({"subject": "id"}, {})
    )
    assert clustered <= stats.binom.ppf(0.995, 120, 0.05)
    assert unclustered >= max(2 * clustered, 11)


@pytest.mark.parametrize("test", [rw.venkatraman_test, rw.campbell_test])
def test_samples_with_unlike_clusters_are_not_permuted(test):
    table = binormal(30, 30)
    for subjects in (table.index // 3, table.index % 30):
        with pytest.raises(rw.DataError, match="their clusters differ"):
            test(one(table.y, table.a, subject=subjects), one(table.y, table.b))


@pytest.mark.parametrize(
    "method", [published.auc, rw.confidence_band, lambda curve: rw.best_cutoffs(curve, by="corner")]
)
def test_a_few_subjects_with_most_of_the_rows_give_a_warning(method):
    def curve(rows):
        subject = np.repeat(np.arange(80), np.tile(rows, 8))
        y = subject >= 40
        return one(y, np.random.default_rng(0).normal(y), subject=subject)

    with pytest.warns(rw.RocWarning, match="40 in a class are worth only about 8"):
        method(curve([20] + [1] * 9))  # Kish's number is 116² / 1636.
    assert not method(curve([2, 3] * 5)).warnings
