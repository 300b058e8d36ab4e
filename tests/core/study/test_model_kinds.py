"""`Study.from_estimators` beyond plain classifiers and splits, against scikit-learn."""

import joblib
import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn import model_selection as ms
from sklearn.ensemble import IsolationForest
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.feature_selection import RFECV
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.mixture import GaussianMixture
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import OneClassSVM

import roc_widgets as rw

from ...data import binormal, published

TABLE = binormal(72, 48).sample(frac=1, random_state=0)
X, Y = TABLE[["a", "b"]].to_numpy(), TABLE.y.to_numpy()
SITE = np.array(["north", "east", "south", "west"])[np.arange(120) % 4]
SHIFTED = X + 2 * (np.arange(120) % 4)[:, None]  # Each site measures on a scale of its own.
LOGISTIC = LogisticRegression()


def area(model, x, y, **options):
    return published.auc(rw.Study.from_estimators({"m": model}, x, y, **options)["m"]).estimate


def mean_of_scikit_learn(model, x, y, **options):
    return pytest.approx(ms.cross_val_score(model, x, y, scoring="roc_auc", **options).mean())


@pytest.mark.parametrize(
    "cv",
    [
        ms.LeaveOneGroupOut(),
        ms.GroupKFold(4),
        ms.GroupKFold(3),
        ms.StratifiedGroupKFold(4),
        ms.LeavePGroupsOut(2),
        ms.GroupShuffleSplit(6, test_size=1, random_state=0),
    ],
    ids=lambda cv: type(cv).__name__,
)
def test_sites_that_are_left_out_give_the_mean_of_their_areas(cv):
    options = {"cv": cv, "groups": SITE}
    expected = mean_of_scikit_learn(LOGISTIC, SHIFTED, Y, **options)
    assert area(LOGISTIC, SHIFTED, Y, **options) == expected


def test_the_error_of_sites_that_are_left_out_is_that_of_their_own_subjects():
    study = rw.Study.from_estimators({"m": LOGISTIC}, X, Y, cv=ms.LeaveOneGroupOut(), groups=SITE)
    errors = [
        published.auc(rw.Study(site, "truth", "m")["m"]).se
        for _, site in study.data.groupby("group")
    ]
    found = published.auc(study["m"])
    assert (len(errors), study.n_subjects) == (4, 120)
    assert found.se == pytest.approx(np.linalg.norm(errors) / 4)
    assert "The interval is about these groups" in " ".join(found.notes)


def test_patients_of_one_class_who_are_left_out_stay_clusters_and_are_pooled():
    patient = pd.Series(Y).groupby(Y).cumcount().to_numpy() // 12 * 2 + Y
    options = {"cv": ms.LeaveOneGroupOut(), "groups": patient}
    study = rw.Study.from_estimators({"m": LOGISTIC}, X, Y, **options)
    pooled = ms.cross_val_predict(LOGISTIC, X, Y, method="predict_proba", **options)[:, 1]
    assert study.n_subjects == 10
    assert published.auc(study["m"]).estimate == pytest.approx(roc_auc_score(Y, pooled))


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_joblib_may_be_set_to_several_jobs(backend):
    expected = mean_of_scikit_learn(LOGISTIC, X, Y, cv=3)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert area(LOGISTIC, X, Y, cv=3) == expected


SEARCH = ms.GridSearchCV(LOGISTIC, {"C": [0.001, 1]}, cv=ms.GroupKFold(2))


@pytest.mark.parametrize(
    ("model", "parameter"),
    [
        (make_pipeline(StandardScaler(), SEARCH), "gridsearchcv__groups"),
        (make_pipeline(StandardScaler(), make_pipeline(SEARCH)), "pipeline__gridsearchcv__groups"),
        (make_pipeline(RFECV(LOGISTIC, cv=ms.GroupKFold(2)), LOGISTIC), "rfecv__groups"),
    ],
    ids=["last step", "nested", "first step"],
)
@pytest.mark.parametrize("routing", [False, True])
def test_groups_reach_a_search_inside_a_pipeline(model, parameter, routing):
    if routing and parameter == "rfecv__groups" and sklearn.__version__.startswith("1.5."):
        pytest.skip("RFECV has metadata routing from scikit-learn 1.6")
    options = {"cv": ms.GroupKFold(2), "groups": np.arange(120) // 6}
    expected = mean_of_scikit_learn(model, X, Y, params={parameter: options["groups"]}, **options)
    with sklearn.config_context(enable_metadata_routing=routing):
        assert area(model, X, Y, **options) == expected


@pytest.mark.parametrize(
    "detector",
    [
        IsolationForest(n_estimators=9, random_state=0),
        make_pipeline(StandardScaler(), OneClassSVM()),
    ],
    ids=["forest", "pipeline"],
)
def test_outlier_detectors(detector):
    x, inlier = X * (1 + 2 * Y[:, None]), 1 - 2 * Y
    assert area(detector, x, inlier, cv=3) == mean_of_scikit_learn(detector, x, inlier, cv=3)
    with pytest.raises(rw.DataError, match="'m' is not fitted"):
        area(detector, x, inlier)
    fitted = sklearn.clone(detector).fit(x)
    expected = roc_auc_score(inlier, fitted.decision_function(x))
    assert expected > 0.7
    for positive in (1, -1):
        assert area(fitted, x, inlier, positive=positive) == pytest.approx(expected)
    found = rw.auc(rw.Study.from_estimators({"m": fitted}, x, Y)["m"])
    assert found.estimate == pytest.approx(roc_auc_score(Y, fitted.decision_function(x)))
    assert "the label 0 is taken to mark the outliers" in " ".join(found.warnings)


def test_a_fitted_model_without_classes_is_not_called_unfitted():
    with pytest.raises(rw.DataError, match=r"decision_function\. For other models"):
        area(GaussianMixture(2).fit(X), X, Y)


STAGE = Y * (1 + np.arange(120) % 2)


@pytest.mark.parametrize(("rule", "stages"), [(">=1", [1, 2]), (">1", [2]), ("0 to 1", [0, 1])])
def test_a_rule_names_the_classes_that_meet_it(rule, stages):
    model = LogisticRegression().fit(X, STAGE)
    expected = roc_auc_score(np.isin(STAGE, stages), model.predict_proba(X)[:, stages].sum(axis=1))
    assert area(model, X, STAGE, positive=rule) == pytest.approx(expected)
    by_labels = area(LOGISTIC, X, STAGE, positive=stages, cv=3)
    assert area(LOGISTIC, X, STAGE, positive=rule, cv=3) == pytest.approx(by_labels)


def test_a_rule_cuts_a_measurement():
    level = 6 + Y + np.random.default_rng(0).normal(0, 0.4, 120)
    ill = level >= 6.5
    expected = mean_of_scikit_learn(LOGISTIC, X, ill, cv=3)
    assert area(LOGISTIC, X, level, positive=">=6.5", cv=3) == expected
    model = LogisticRegression().fit(X, ill)
    found = rw.auc(rw.Study.from_estimators({"m": model}, X, level, positive=">=6.5")["m"])
    assert found.estimate == pytest.approx(roc_auc_score(ill, model.decision_function(X)))
    assert "is taken to mean y ≥ 6.5" in " ".join(found.notes)
    with pytest.raises(rw.DataError, match=r"not clear which of them mean y < 6\.5"):
        area(model, X, level, positive="<6.5")


@pytest.mark.parametrize("cv", [None, 3])
def test_a_series_of_features_must_have_the_index_of_the_truth(cv):
    texts, y = pd.Series(np.where(X[:, 0] > 0.5, "cough fever", "well today")), pd.Series(Y)
    model = make_pipeline(CountVectorizer(), MultinomialNB()).fit(texts, y)
    assert area(model, texts, y, cv=cv) > 0.6
    with pytest.raises(rw.DataError, match="different indexes"):
        area(model, texts, y.sample(frac=1, random_state=0), cv=cv)
