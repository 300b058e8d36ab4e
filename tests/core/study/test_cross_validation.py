"""`Study.from_estimators` with `cv`."""

import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from sklearn import model_selection as ms
from sklearn.linear_model import LinearRegression, LogisticRegression, RidgeClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import roc_widgets as rw

from ...data import binormal

TABLE = binormal(36, 24).sample(frac=1, random_state=0)
X, Y, GROUPS = TABLE[["a", "b"]], TABLE.y, np.arange(60) // 3
BAYES = GaussianNB()


def validated(model=BAYES, y=Y, **options):
    return rw.Study.from_estimators({"m": model}, X, y, **{"cv": 3} | options)


@pytest.mark.parametrize(
    ("model", "cv"),
    [
        (BAYES, 3),
        (RidgeClassifier(), ms.KFold(3, shuffle=True, random_state=1)),
        (make_pipeline(StandardScaler(), LogisticRegression()), 2),
        (ms.GridSearchCV(BAYES, {"var_smoothing": [1e-9, 1]}, cv=2), 2),
        (BAYES, ms.RepeatedStratifiedKFold(n_splits=2, n_repeats=2, random_state=0)),
        (BAYES, ms.StratifiedShuffleSplit(3, test_size=0.4, random_state=0)),
    ],
    ids=["number", "splitter", "pipeline", "search", "repeated", "shuffled"],
)
def test_the_mean_area_is_that_of_scikit_learn(model, cv):
    curve = validated(model, cv=cv)["m"]
    expected = ms.cross_val_score(model, X, Y, cv=cv, scoring="roc_auc").mean()
    assert rw.auc(curve).estimate == pytest.approx(expected)
    assert not hasattr(model, "classes_")


def test_average_precision_is_that_of_scikit_learn_where_the_folds_have_one_prevalence():
    expected = ms.cross_val_score(BAYES, X, Y, cv=3, scoring="average_precision").mean()
    assert rw.average_precision(validated()["m"]).estimate == pytest.approx(expected)


@pytest.mark.parametrize("method", ["predict_proba", "decision_function", "predict_log_proba"])
def test_the_scores_are_those_of_cross_val_predict(method):
    model, rows = LogisticRegression(), np.concatenate([k for _, k in ms.KFold(2).split(X)])
    expected = ms.cross_val_predict(model, X, Y, cv=ms.KFold(2), method=method)
    found = validated(model, cv=ms.KFold(2), response_method=method).data["m"]
    assert found.to_numpy() == pytest.approx(expected.reshape(60, -1)[rows, -1])


def test_the_positive_label_may_be_the_first_class():
    found = validated(y=Y.map({0: "well", 1: "ill"}), positive="ill")
    expected = ms.cross_val_score(BAYES, X, Y, cv=3, scoring="roc_auc").mean()
    assert rw.auc(found["m"]).estimate == pytest.approx(expected)


def test_repeating_a_split_does_not_shrink_the_error():
    splits = list(ms.StratifiedKFold(3).split(X, Y))
    once, twice = validated(cv=splits), validated(cv=iter(splits * 2))
    assert twice.n_subjects == 60
    assert rw.auc(twice["m"]).se == pytest.approx(rw.auc(once["m"]).se)


def test_weights_follow_their_rows():
    w = 1 + np.arange(60) % 4
    study = validated(weight=w)
    rows = np.concatenate([test for _, test in ms.StratifiedKFold(3).split(X, Y)])
    assert study.data["weight"].tolist() == w[rows].tolist()


def test_groups_become_clusters_and_reach_a_search():
    cv = ms.GroupKFold(2)
    search = ms.GridSearchCV(BAYES, {"var_smoothing": [1e-9]}, cv=cv)
    with warnings.catch_warnings():
        warnings.simplefilter("error", rw.RocWarning)
        study = validated(search, cv=cv, groups=GROUPS)
    assert study.n_subjects == 20
    expected = ms.cross_val_score(BAYES, X, Y, cv=cv, groups=GROUPS, scoring="roc_auc").mean()
    assert rw.auc(study["m"]).estimate == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore:The groups parameter is ignored")
@pytest.mark.parametrize("role", ["groups", "subject"])
def test_a_subject_on_both_sides_of_a_split_is_warned_of(role):
    with pytest.warns(rw.RocWarning, match="both trained and tested on, so the models look"):
        validated(**{role: np.arange(60) % 20})


def test_progress_counts_the_fits_and_can_stop_them():
    seen = []
    rw.Study.from_estimators([BAYES, BAYES], X, Y, cv=2, progress=lambda *at: seen.append(at))
    assert seen == [(1, 4), (2, 4), (3, 4), (4, 4)]
    with pytest.raises(rw.Cancelled, match="after 2 of 3"):
        validated(progress=lambda done, _: done < 2)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"cv": 1}, "cv cannot split these data"),
        ({"cv": [(np.arange(40), np.arange(30, 60))]}, "not among their training rows"),
        ({"cv": ms.RepeatedKFold(), "count": [2] * 60}, "count= does not carry over to splits"),
        ({"groups": GROUPS, "subject": GROUPS}, "either groups= or subject="),
        ({"response_method": "predict"}, "response_method must be one of"),
        ({"model": LinearRegression()}, "or decision_function. For other models, pass"),
        ({"model": LogisticRegression(C=-1)}, "'m' failed in fold 1"),
        ({"y": Y[::-1]}, "different indexes"),
    ],
)
def test_refusals(options, said):
    with pytest.raises(rw.DataError, match=said):
        validated(**options)


def test_only_cross_validation_needs_scikit_learn(monkeypatch):
    for name in [name for name in sys.modules if name.partition(".")[0] == "sklearn"]:
        monkeypatch.setitem(sys.modules, name, None)
    model = SimpleNamespace(classes_=[0, 1], decision_function=lambda x: x["a"].to_numpy())
    assert validated(model, cv=None).data["m"].equals(X["a"].rename("m"))
    with pytest.raises(rw.DataError, match="cv= needs scikit-learn: pip install scikit-learn"):
        validated(model)
