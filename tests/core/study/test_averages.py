"""Several classes, training runs and folds, against scikit-learn and the plain formulas."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.datasets import load_wine
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_score
from sklearn.naive_bayes import GaussianNB

import roc_widgets as rw

X, WINE = load_wine(return_X_y=True, as_frame=True)
RNG = np.random.default_rng(0)
Y = RNG.choice(4, 90, p=[0.4, 0.3, 0.2, 0.1])
MARKS = np.eye(4)[Y]
SCORES = {
    name: (MARKS * gain + RNG.normal(size=(90, 4))).round(1)
    for name, gain in zip("ab", (1.5, 1), strict=True)
}
ILL = np.arange(80) % 2 == 0
RUNS = {
    name: RNG.normal(size=80) + RNG.normal(size=(size, 80)) + ILL * RNG.normal(1.5, 0.5, (size, 1))
    for name, size in (("a", 4), ("b", 3))
}


def influences(positive, scores):
    """DeLong's, pair by pair, each with the square root of its class's factor k/(k − 1)."""
    wins = (np.sign(scores[positive][:, None] - scores[~positive]) + 1) / 2
    values = np.empty(len(scores))
    for rows, placements in ((positive, wins.mean(axis=1)), (~positive, wins.mean(axis=0))):
        values[rows] = (placements - wins.mean()) / np.sqrt(rows.sum() * (rows.sum() - 1))
    return values


def both(study):
    return study["a"], study["b"]


def test_the_wine_data():
    scores = np.column_stack([X.proline, -X.alcohol, X.color_intensity])
    curve = rw.Study.from_multiclass(WINE, scores)["score"]
    assert (rw.auc(curve).estimate, rw.auc(curve).se) == pytest.approx((0.927492, 0.0116), abs=5e-5)
    by_class = rw.auc_by_class(curve).to_frame()["estimate"]
    assert by_class.tolist() == pytest.approx([0.984190, 0.931618, 0.866667], abs=1e-6)
    assert np.sum(np.diff(curve.fpr) * (curve.tpr[1:] + curve.tpr[:-1]) / 2) == pytest.approx(
        0.927492, 1e-6
    )


@pytest.mark.parametrize(
    "truth", [Y, MARKS, np.array(list("wxyz"))[Y]], ids=["ints", "marks", "text"]
)
def test_a_macro_average_allows_for_the_shared_subjects(truth):
    found = rw.compare_auc(*both(rw.Study.from_multiclass(truth, SCORES)))
    assert found.estimates == pytest.approx([roc_auc_score(MARKS, s) for s in SCORES.values()])
    each = [
        influences(k == Y, SCORES["a"][:, k]) - influences(k == Y, SCORES["b"][:, k])
        for k in range(4)
    ]
    assert found.se == pytest.approx(np.linalg.norm(np.mean(each, axis=0)))


def test_counts_clusters_and_weights():
    k = 1 + np.arange(90) % 3
    rows = np.repeat(np.arange(90), k)
    repeated = {name: own[rows] for name, own in SCORES.items()}

    def compared(*data, **roles):
        return rw.compare_auc(*both(rw.Study.from_multiclass(*data, **roles)))

    assert compared(Y, SCORES, count=k).ci == pytest.approx(compared(Y[rows], repeated).ci)
    weighted = compared(Y, SCORES, weight=k)
    assert weighted.estimates[0] == pytest.approx(
        roc_auc_score(MARKS, SCORES["a"], sample_weight=k)
    )
    assert weighted.se == pytest.approx(compared(Y[rows], repeated, subject=rows).se)


def test_each_class_is_an_ordinary_study_and_holm_adjusts():
    study = pickle.loads(pickle.dumps(rw.Study.from_multiclass(Y, SCORES)))
    table = rw.auc_by_class(*both(study)).to_frame()
    each = [rw.compare_auc(*both(study.of_class(label))) for label in study.classes]
    assert table.pvalue.tolist() == pytest.approx([result.pvalue for result in each])
    assert each[2].estimates[1] == pytest.approx(roc_auc_score(Y == 2, SCORES["b"][:, 2]))
    assert table.pvalue_holm.min() == pytest.approx(min(4 * table.pvalue.min(), 1))


def test_columns_go_by_their_names_and_a_row_with_a_gap_is_left_out():
    named = pd.DataFrame(SCORES["a"])[[3, 1, 0, 2]]
    named.iloc[0, 1] = np.nan
    found = rw.auc(rw.Study.from_multiclass(Y, named)["score"])
    assert found.estimate == pytest.approx(roc_auc_score(MARKS[1:], SCORES["a"][1:]))
    assert found.n_dropped == 1


def test_estimators_on_several_classes_and_labels():
    features = X.iloc[:, :2].assign(vat=np.arange(178) % 2)
    study = rw.Study.from_estimators(GaussianNB(), features, WINE, cv=4, by="vat")
    expected = cross_val_score(GaussianNB(), features, WINE, cv=4, scoring="roc_auc_ovr").mean()
    assert rw.auc(study["GaussianNB"]).estimate == pytest.approx(expected)
    assert list(study.split("vat")) == [0, 1]
    marks = np.eye(3, dtype=int)[WINE]
    forest = RandomForestClassifier(5, max_depth=2, random_state=0).fit(features, marks)
    scores = np.transpose([own[:, 1] for own in forest.predict_proba(features)])
    study = rw.Study.from_estimators({"forest": forest}, features, marks)
    assert rw.auc(study["forest"]).estimate == pytest.approx(roc_auc_score(marks, scores))


def test_grouping_columns_follow_their_rows_through_the_folds():
    by = {"proline": X.proline, "is 1": WINE == 1}
    study = rw.Study.from_estimators(GaussianNB(), X, WINE, positive=1, cv=3, by=by)
    assert study.data["is 1"].equals(study.data[study.truth] == 1)


def test_runs_are_a_random_factor():
    """Obuchowski and Rockette's variance, with the runs nested in the models."""
    areas = {k: np.array([roc_auc_score(ILL, run) for run in own]) for k, own in RUNS.items()}
    each = {k: np.array([influences(ILL, run) for run in own]) for k, own in RUNS.items()}
    between = {k: own.var(ddof=1) / len(own) for k, own in areas.items()}
    within = [(own @ own.T)[~np.eye(len(own), dtype=bool)].mean() for own in each.values()]
    variance = sum(between.values()) + max(sum(within) - 2 * (each["a"] @ each["b"].T).mean(), 0)
    df = variance**2 / (between["a"] ** 2 / 3 + between["b"] ** 2 / 2)
    gap, se = areas["a"].mean() - areas["b"].mean(), np.sqrt(variance)
    a, b = both(rw.Study.from_runs(ILL, RUNS))
    found = rw.compare_auc(a, b)
    assert found.ci == pytest.approx(stats.t.interval(0.95, df, gap, se))
    assert found.pvalue == pytest.approx(2 * stats.t.sf(abs(gap) / se, df))
    margin = rw.noninferiority_test(a, b, margin=0.1)
    assert margin.pvalue == pytest.approx(stats.t.sf((gap + 0.1) / se, df))
    assert "runs" in str(found)
    assert "reader" not in str(found)


def test_the_corrected_t_test():
    folds = np.arange(80) // 16
    a, b = both(rw.Study.from_arrays(ILL, {k: own[0] for k, own in RUNS.items()}, fold=folds))
    areas = np.array(
        [[roc_auc_score(ILL[folds == f], RUNS[k][0][folds == f]) for f in range(5)] for k in "ab"]
    )
    gaps, found = areas[0] - areas[1], rw.compare_folds(a, b)
    se = np.sqrt((1 / 5 + 16 / 64) * gaps.var(ddof=1))
    assert pytest.approx(areas) == found.by_fold[["a", "b"]].to_numpy().T
    assert found.sds == pytest.approx(areas.std(axis=1, ddof=1))
    assert found.ci == pytest.approx(stats.t.interval(0.95, 4, gaps.mean(), se))
    assert found.pvalue == pytest.approx(2 * stats.t.sf(abs(gaps.mean()) / se, 4))


def test_a_comparison_of_pooled_ratings_says_whom_it_is_about():
    study = rw.datasets.readers()
    assert "these readers only" in str(rw.compare_auc(study["assisted"], study["standard"]))


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: rw.Study.from_multiclass(Y, SCORES["a"].T), "Transpose"),
        (lambda: rw.Study.from_multiclass(Y, SCORES["a"][:, :3]), r"\(90, 3\).*4 classes"),
        (
            lambda: rw.Study.from_multiclass(Y % 3, SCORES, classes=range(4)),
            "3 never occurs.*Leave",
        ),
        (lambda: rw.Study.from_multiclass(2 * MARKS, SCORES), "0 and 1"),
        (lambda: rw.Study.from_multiclass(Y, SCORES).of_class(7), "no class 7"),
        (lambda: rw.Study.from_runs(ILL, {"a": RUNS["a"][0]}), "has 1 run.*two or more"),
        (lambda: rw.Study.from_runs(ILL, {"a": RUNS["a"].T}), "Transpose"),
        (lambda: rw.Study.from_runs(ILL, {"a": [[1], [1, 2]]}), "equally long"),
        (lambda: rw.auc(rw.datasets.lesions()["large"], inference="small-sample"), "over classes"),
        (lambda: rw.cutoff_table(rw.datasets.lesions()["large"]), "Study.of_class"),
    ],
)
def test_bad_input(make, said):
    with pytest.raises(rw.DataError, match=said):
        make()
