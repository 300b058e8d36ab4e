"""A classifier's scores and cutoffs are probabilities, and its ranking is exact."""

import contextlib
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from scipy.special import expit, logsumexp
from sklearn.datasets import load_breast_cancer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold, train_test_split
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

import roc_widgets as rw
from roc_widgets.core.study.strata import is_probability

from ...data import binormal, one

TABLE = binormal(60, 60)
X, Y = TABLE[["a", "b"]].to_numpy(), TABLE.y.to_numpy()


def overconfident(slope=60, dtype=float):
    """Return a model whose log odds are `slope` times the first feature."""

    def log_odds(x):
        return (slope * x[:, 0]).astype(dtype)

    return SimpleNamespace(
        classes_=[0, 1], decision_function=log_odds, predict_proba=lambda x: expit(log_odds(x))
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_cutoff_from_validation_data_holds_on_test_data(seed):
    features, benign = load_breast_cancer(return_X_y=True)
    x, x_rest, y, y_rest = train_test_split(features, 1 - benign, random_state=seed, test_size=0.5)
    x_val, x_test, y_val, y_test = train_test_split(
        x_rest, y_rest, random_state=seed, test_size=0.5
    )
    model = make_pipeline(StandardScaler(), LogisticRegression(C=30, max_iter=999)).fit(x, y)
    validation = rw.Study.from_estimators({"m": model}, x_val, y_val)
    test = rw.Study.from_estimators({"m": model}, x_test, y_test)
    cutoff = rw.best_cutoffs(validation["m"]).cutoffs[0]
    row, p = rw.cutoff_table(test["m"], cutoffs=[cutoff]).iloc[0], model.predict_proba(x_test)[:, 1]
    assert 0 < cutoff < 1
    assert (row.tp, row.tn) == (np.sum(p[y_test == 1] >= cutoff), np.sum(p[y_test == 0] < cutoff))
    assert test.data["m"].to_numpy() == pytest.approx(p, rel=0, abs=1e-13)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("slope", [60, 2000])
@pytest.mark.parametrize("positive", [0, 1])
def test_the_ranking_is_that_of_the_log_odds(positive, slope, dtype):
    model, x, y = overconfident(slope, dtype), np.vstack([X, X[:30]]), np.append(Y, 1 - Y[:30])
    study = rw.Study.from_estimators({"m": model}, x, y, positive=positive)
    exact, p = roc_auc_score(y, x[:, 0]), model.predict_proba(x)
    assert roc_auc_score(y, p) != pytest.approx(exact, abs=1e-3)
    assert rw.auc(study["m"]).estimate == pytest.approx(exact, abs=1e-12)
    scores = study.data["m"]
    assert scores.between(0, 1).all()
    assert scores.to_numpy() == pytest.approx(p if positive else 1 - p, rel=0, abs=1e-13)
    assert scores.nunique() == 120  # Subjects whom the model cannot tell apart still tie.


@pytest.mark.parametrize("positive", [2, [1, 2], ">=1"])
def test_three_classes_are_ranked_by_the_log_odds_of_the_positive_ones(positive):
    y = Y + (Y & (np.arange(120) % 2))
    model, far = LogisticRegression().fit(X, y), 150 * X
    logits, own = model.decision_function(far), [2] if positive == 2 else [1, 2]
    log_odds = logsumexp(logits[:, own], axis=1) - logsumexp(np.delete(logits, own, 1), axis=1)
    study = rw.Study.from_estimators({"m": model}, far, y, positive=positive)
    assert rw.auc(study["m"]).estimate == pytest.approx(roc_auc_score(np.isin(y, own), log_odds))
    assert study.data["m"].to_numpy() == pytest.approx(model.predict_proba(far)[:, own].sum(axis=1))


def test_each_fold_keeps_its_exact_ranking():
    x, areas, probabilities = np.tile(X, 40), [], []  # Copied features make it overconfident.
    for train, test in StratifiedKFold(3).split(x, Y):
        model = GaussianNB().fit(x[train], Y[train])
        areas.append(roc_auc_score(Y[test], np.diff(model.predict_joint_log_proba(x[test]))))
        probabilities.extend(model.predict_proba(x[test])[:, 1])
    study = rw.Study.from_estimators({"m": GaussianNB()}, x, Y, cv=3)
    assert probabilities.count(1) > 10
    assert rw.auc(study["m"]).estimate == pytest.approx(np.mean(areas))
    assert study.data["m"].to_numpy() == pytest.approx(probabilities, rel=0, abs=1e-11)


def test_a_decision_function_in_another_order_breaks_no_ties():
    model = overconfident()
    model.decision_function = lambda x: x[:, 1]
    study = rw.Study.from_estimators({"m": model}, X, Y)
    assert np.array_equal(study.data["m"], model.predict_proba(X))


def test_the_table_the_saved_analysis_and_the_script_keep_the_ranking(tmp_path):
    study, exact = (
        rw.Study.from_estimators({"m": overconfident(2000)}, X, Y),
        roc_auc_score(Y, X[:, 0]),
    )
    with contextlib.closing(rw.explore(study, band=None)) as explorer:
        explorer.save(tmp_path / "saved.zip")
        script = explorer.script()
    with contextlib.closing(rw.load(tmp_path / "saved.zip")) as explorer:
        loaded = explorer.study
    assert np.array_equal(loaded.data["m"], study.data["m"])
    assert is_probability(loaded["m"])
    names = {"data": study.data}
    with contextlib.chdir(tmp_path):
        exec(script, names)
    pyplot.close("all")
    for rebuilt in (loaded, names["study"]):
        assert rw.auc(rebuilt["m"]).estimate == pytest.approx(exact, abs=1e-12)


def test_a_cutoff_among_probabilities_that_round_alike_is_warned_of():
    curve = rw.Study.from_estimators({"m": overconfident()}, X + 9, Y)["m"]
    assert "divides probabilities that round alike" in " ".join(rw.best_cutoffs(curve).warnings)
    curve = rw.Study.from_estimators({"m": overconfident()}, X, Y)["m"]
    for cutoffs, warned in ((1, True), (0.5, False), ("Data", False)):
        said = " ".join(rw.cutoff_table(curve, cutoffs=cutoffs).attrs["warnings"])
        assert ("round alike" in said) == warned


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ([0, 0.2, 0.7, 1], True),
        ([0.1, np.nan, 0.7, 0.9], True),
        (["0.1", "0.2", "0.7", "0.9"], True),
        ([0, 0.2, 0.7, 1.01], False),
        ([-0.01, 0.2, 0.7, 1], False),
        ([0, 1, 0, 1], False),
        ([False, True, False, True], False),
        (["no", "yes", "no", "yes"], False),
        (["<0.1", "0.2", "0.7", "0.9"], False),
        (pd.Categorical([0, 0.5, 0.5, 1], ordered=True), False),
    ],
)
def test_which_plain_columns_are_probabilities(scores, expected):
    assert is_probability(one([0, 0, 1, 1], scores)) is expected


def test_a_model_says_itself_whether_it_gives_probabilities():
    margin = SimpleNamespace(classes_=[0, 1], decision_function=lambda x: expit(x[:, 0]))
    models = {"tree": DecisionTreeClassifier().fit(X, Y), "margin": margin}
    study = rw.Study.from_estimators(models, X, Y)
    assert set(study.data["tree"]) == {0, 1}
    for made in (study, rw.Study(study.data, "truth", list(models))):
        assert [is_probability(made[name]) for name in models] == [True, False]


def test_folds_and_adjustment_keep_the_record_and_a_combination_is_log_odds():
    table = pd.DataFrame(np.random.default_rng(0).random((600, 2)), columns=["a", "b"])
    table = table.assign(y=np.arange(600) % 8 < 5, k=np.arange(600) % 3)
    study = rw.Study(table, "y", ["a", "b"])
    assert is_probability(rw.Study(table, "y", "a", fold="k")["a"])
    assert is_probability(study.adjust("k")["a"])
    combined = study.combine(["a", "b"])
    assert combined.data["combined"].between(0, 1).all()
    assert not is_probability(combined["combined"])
