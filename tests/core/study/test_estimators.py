from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import roc_widgets as rw

from ...data import binormal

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


LINE, THIRDS = np.arange(9.0)[:, None], np.repeat([0, 1, 2], 3)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda model: model,
        lambda model: make_pipeline(StandardScaler(), model),
        lambda model: GridSearchCV(make_pipeline(model), {"svc__C": [1, 2]}, cv=2),
    ],
    ids=["bare", "pipeline", "search"],
)
def test_one_against_one(wrap):
    model = wrap(SVC(decision_function_shape="ovo")).fit(LINE, THIRDS)
    before = model.decision_function(LINE)
    for label in range(3):
        study = rw.Study.from_estimators({"svc": model}, LINE, THIRDS, positive=label)
        assert rw.auc(study["svc"]).estimate == 1
    assert np.array_equal(model.decision_function(LINE), before)


def test_columns_that_are_not_classes_are_refused():
    model = SimpleNamespace(classes_=[0, 1, 2], decision_function=lambda x: np.zeros((9, 6)))
    with pytest.raises(rw.DataError, match=r"shape \(9, 6\), and not a column for each of its 3"):
        rw.Study.from_estimators({"m": model}, LINE, THIRDS, positive=0)


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("model", [LogisticRegression(), GaussianNB()], ids=str)
def test_probabilities_that_round_to_0_or_1(model, classes):
    model.fit(LINE[: 3 * classes], THIRDS[: 3 * classes])
    far, y = np.arange(100.0, 106)[:, None], np.repeat([0, classes - 1], 3)
    assert roc_auc_score(y, model.predict_proba(far)[:, -1]) == 0.5
    for label in (0, classes - 1):
        study = rw.Study.from_estimators({"m": model}, far, y, positive=label)
        assert rw.auc(study["m"]).estimate == 1
    assert "round to 0 or 1" in " ".join(rw.auc(study["m"]).notes)


@pytest.mark.parametrize("model", [LogisticRegression(), RandomForestClassifier(5, random_state=0)])
def test_other_probabilities_are_kept(model):
    study = rw.Study.from_estimators({"m": model.fit(X, TABLE.y)}, X, TABLE.y)
    assert np.array_equal(study.data["m"], model.predict_proba(X)[:, 1])


class Tensor:
    """Refuses what one of PyTorch's refuses when it needs gradients and is in bfloat16."""

    def __init__(self, values, gradients=True, size=2):
        self.values, self.gradients, self.size = np.asarray(values), gradients, size

    def detach(self):
        return Tensor(self.values, False, self.size)

    def cpu(self):
        return self

    def float(self):
        return Tensor(self.values, self.gradients, 4)

    def is_floating_point(self):
        return True

    def element_size(self):
        return self.size

    def numpy(self, *_, **__):
        if self.gradients or self.size == 2:
            raise RuntimeError("not in this state")
        return self.values

    __array__ = numpy


@pytest.mark.parametrize(
    "shaped",
    [
        lambda values: np.array(values)[:, None],
        lambda values: np.array(values, dtype=np.float16),
        lambda values: [[value] for value in values],
        lambda values: pd.DataFrame({"only": values}),
        Tensor,
        lambda values: Tensor(np.array(values)[:, None]),
        lambda values: [Tensor(value) for value in values],
    ],
)
def test_scores_as_networks_give_them(shaped):
    study = rw.Study.from_arrays(shaped([0, 0, 1, 1]), {"net": shaped([1, 3, 2, 4])})
    assert rw.auc(study["net"]).estimate == 0.75
