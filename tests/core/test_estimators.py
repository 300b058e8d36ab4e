import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.metrics import roc_auc_score

import roc_widgets as rw

from ..data import binormal

TABLE = binormal(40, 30)
X, Y = TABLE[["a", "b"]], TABLE.y.map({0: "well", 1: "ill"})


def test_scores_are_those_of_the_positive_class():
    logistic, ridge = LogisticRegression().fit(X, Y), RidgeClassifier().fit(X, Y)
    study = rw.Study.from_estimators([logistic, ridge], X, Y, positive="ill")
    assert study.markers == ("LogisticRegression", "RidgeClassifier")
    for name, model in zip(study.markers, (logistic, ridge), strict=True):
        expected = roc_auc_score(Y == "well", model.decision_function(X))
        assert rw.auc(study[name]).estimate == pytest.approx(expected)


def test_one_class_of_three():
    y = np.where(TABLE.index % 5 == 0, "other", Y)
    model = RidgeClassifier().fit(X, y)
    study = rw.Study.from_estimators({"ridge": model}, X, y, positive="well")
    expected = roc_auc_score(y == "well", model.decision_function(X)[:, 2])
    assert rw.auc(study["ridge"]).estimate == pytest.approx(expected)


def test_refusals():
    with pytest.raises(rw.DataError, match="must be a fitted classifier"):
        rw.Study.from_estimators(LogisticRegression(), X, TABLE.y)
    with pytest.raises(rw.DataError, match="not trained on the label 1"):
        rw.Study.from_estimators(LogisticRegression().fit(X, Y), X, TABLE.y)
    with pytest.raises(rw.DataError, match="different indexes"):
        rw.Study.from_estimators(LogisticRegression().fit(X, Y), X, Y[::-1], positive="ill")
