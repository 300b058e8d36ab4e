"""Scores from fitted classifiers that follow scikit-learn's conventions."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from ...support.arrays import Floats
from ...support.errors import DataError
from ...support.formatting import listing, quoted
from ...support.options import as_list, check_choice
from ...support.remark import Remark
from ..cells.columns import without_tensors
from ..cells.labels import Choice
from .saturation import best_tie_breaker, orders_alike, set_apart

_METHODS = ("predict_proba", "decision_function", "predict_log_proba")
_WRAPPED = ("best_estimator_", "final_estimator_", "estimator_", "estimator")


class Target(NamedTuple):
    """What the models are to score."""

    positive: Choice
    labels: list[Any]  # All those of the truth.


class ModelScores(NamedTuple):
    """One fitted model's scores for some subjects. Higher scores point to the positive class."""

    values: Floats
    are_probabilities: bool
    unrounded: dict[str, Floats]  # By name, scores that may tell rounded probabilities apart.
    notes: tuple[Remark, ...] = ()


def by_name(estimators: Any) -> Mapping[Any, Any]:
    """Return the estimators by name: a dict's own, or their classes', numbered if they repeat."""
    if isinstance(estimators, Mapping):
        return estimators
    listed = estimators if isinstance(estimators, list | tuple) else [estimators]
    names = [type(estimator).__name__ for estimator in listed]
    names = [f"{n} {i + 1}" if names.count(n) > 1 else n for i, n in enumerate(names)]
    return dict(zip(names, listed, strict=True))


def is_outlier_detector(estimator: Any) -> bool:
    """Return whether it says so, in the way of scikit-learn from 1.6 on or in the earlier way."""
    try:
        kind = estimator.__sklearn_tags__().estimator_type
    except (AttributeError, TypeError):
        kind = getattr(estimator, "_estimator_type", None)
    return bool(kind == "outlier_detector")


def model_scores(
    estimator: Any, name: object, features: Any, target: Target, method: Any
) -> ModelScores:
    """Return one fitted model's scores. With `method` "auto", probabilities come first."""
    wanted = _METHODS[:2] if method == "auto" else as_list(method, "response methods")
    for each in wanted:
        check_choice(each, "response_method", "auto", *_METHODS)
    response = next((each for each in wanted if hasattr(estimator, each)), "")
    if response == "decision_function" and is_outlier_detector(estimator):
        return _outlier_scores(estimator, name, features, target)
    if not response or not hasattr(estimator, "classes_"):
        unfitted = "Give cv= to have it fitted. " if response and _is_unfitted(estimator) else ""
        raise DataError(
            f"{quoted(name)} must be a fitted classifier with {' or '.join(wanted)}. {unfitted}"
            "For other models, pass their scores to Study.from_arrays."
        )
    classifier = _Classifier(estimator, name, features, target)
    if response != "predict_proba":
        return ModelScores(classifier.single_score(response), False, {}, classifier.notes)
    by_class = classifier.probabilities()
    unrounded = classifier.unrounded(by_class) if method == "auto" else {}
    return ModelScores(classifier.of_positives(by_class), True, unrounded, classifier.notes)


def class_scores(
    estimator: Any, name: object, features: Any, labels: Sequence[Any] | None, method: Any
) -> Floats:
    """Return a fitted model's scores with a column for each of `labels`, in their order.

    With None, the model has a yes/no output for each of several labels, which keep its order.
    """
    wanted = _METHODS[:2] if method == "auto" else as_list(method, "response methods")
    response = next((each for each in wanted if each in _METHODS and hasattr(estimator, each)), "")
    if not response or _is_unfitted(estimator):
        raise DataError(
            f"{quoted(name)} must be a fitted classifier with {' or '.join(wanted)}. Give cv= to "
            "have it fitted, or pass its scores to Study.from_multiclass."
        )
    if labels is None:
        output = getattr(estimator, response)(features)
        # A forest gives a list, with the probabilities of no and yes for each label.
        columns = [own[:, -1] for own in output] if isinstance(output, list) else None
        return np.asarray(without_tensors(output) if columns is None else np.transpose(columns))
    target = Target(Choice(tuple(labels)), list(labels))
    return _Classifier(estimator, name, features, target).by_class(response)


def joined(name: object, folds: Sequence[ModelScores]) -> ModelScores:
    """Return the folds' scores end to end, with the ties broken that only rounding has made."""
    values = np.concatenate([fold.values for fold in folds])
    notes = tuple(dict.fromkeys(note for fold in folds for note in fold.notes))
    tie_breakers = [
        best_tie_breaker(fold.values, fold.unrounded.values()) if fold.unrounded else None
        for fold in folds
    ]
    if any(tie_breaker is not None for tie_breaker in tie_breakers):
        values = _without_ties(values, folds, tie_breakers)
        said = (
            f"The probabilities of {quoted(name)} round to 0 or 1 for subjects whom it tells "
            "apart. Their last digits were changed to keep those subjects in the model's own order."
        )
        notes = (*notes, Remark("rounded-probabilities", said))
    return ModelScores(values, all(fold.are_probabilities for fold in folds), {}, notes)


def _without_ties(
    values: Floats, folds: Sequence[ModelScores], tie_breakers: Sequence[Floats | None]
) -> Floats:
    """Return the probabilities set apart: across the folds if one scale orders them all.

    A cutoff pools the folds, so their order among each other matters too.
    """
    shared = [scale for scale in folds[0].unrounded if all(scale in f.unrounded for f in folds)]
    pooled = (np.concatenate([fold.unrounded[scale] for fold in folds]) for scale in shared)
    if (tie_breaker := best_tie_breaker(values, pooled)) is not None:
        return set_apart(values, tie_breaker)
    each = zip(folds, tie_breakers, strict=True)
    return np.concatenate(
        [f.values if own is None else set_apart(f.values, own) for f, own in each]
    )


def _is_unfitted(estimator: Any) -> bool:
    """Return whether it lacks the attributes that fitting leaves, which end in an underscore."""
    if getattr(estimator, "steps", None):
        return _is_unfitted(estimator.steps[-1][1])
    return not any(name.endswith("_") for name in getattr(estimator, "__dict__", ()))


def _outlier_scores(estimator: Any, name: object, features: Any, target: Target) -> ModelScores:
    """Return an outlier detector's decision function, which is higher for inliers.

    As in scikit-learn's scorers, the inliers are those with the greater of the two labels.
    """
    way_out = "Give y as −1 for outliers and 1 for inliers, and positive=-1 to find the outliers."
    if len(target.labels) != 2:
        raise DataError(
            f"{quoted(name)} is an outlier detector, which needs two labels, and y has "
            f"{listing(target.labels)}. {way_out}"
        )
    try:
        values = np.asarray(without_tensors(estimator.decision_function(features)))
    except (AttributeError, ValueError):
        if _is_unfitted(estimator):
            raise DataError(f"{quoted(name)} is not fitted. Fit it, or give cv=.") from None
        raise
    outlier, inlier = sorted(target.labels)
    said = (
        f"{quoted(name)} is an outlier detector. As in scikit-learn, the label {quoted(outlier)} "
        f"is taken to mark the outliers, and {quoted(inlier)} the inliers."
    )
    note = Remark("outlier-detector", said)
    if (outlier, inlier) != (-1, 1):
        note = Remark(note.code, f"{said} Is it the other way round? {way_out}", "warning")
    inliers_are_positive = target.positive.rows(pd.Series([inlier]))[0]
    return ModelScores(values if inliers_are_positive else -values, False, {}, (note,))


def _positive_classes(
    name: object, classes: list[Any], target: Target
) -> tuple[list[int], tuple[Remark, ...]]:
    """Return the places of the positive labels among a model's classes, and any assumption made."""
    positive = target.positive
    for label in positive.labels:
        if label not in classes:
            raise DataError(
                f"{quoted(name)} was not trained on the label {quoted(label)}, only on "
                f"{listing(classes)}."
            )
    if not positive.rules:
        return [classes.index(label) for label in positive.labels], ()
    rule, is_text = positive.said("y"), any(isinstance(label, str) for label in classes)
    if is_text and not set(classes) & set(target.labels):
        places = []
    else:
        places = np.flatnonzero(positive.rows(pd.Series(classes, name="classes_"))).tolist()
    trained_on_two = set(classes) == {0, 1} and not set(target.labels) <= {0, 1}
    if trained_on_two and classes.index(0) not in places:
        said = f"The class {quoted(max(classes))} of {quoted(name)} is taken to mean {rule}."
        return [classes.index(1)], (Remark("model-class", said),)
    if trained_on_two or len(places) in (0, len(classes)):
        raise DataError(
            f"{quoted(name)} was trained on the labels {listing(classes)}, and it is not clear "
            f"which of them mean {rule}. Give y with those labels, and name the positive one."
        )
    return places, ()


class _Classifier:
    """A fitted classifier's outputs for some subjects, reduced to the positive classes'."""

    def __init__(self, estimator: Any, name: object, features: Any, target: Target) -> None:
        classes = list(estimator.classes_)
        self._positives, self.notes = _positive_classes(name, classes, target)
        if len(classes) > 2 and _one_against_one(estimator):
            # Its columns are for pairs of classes, and three classes have three pairs.
            estimator = deepcopy(estimator)
            _one_against_one(estimator).decision_function_shape = "ovr"
        self._estimator, self._name, self._features = estimator, name, features
        self._n_classes = len(classes)

    def single_score(self, method: str) -> Floats:
        """Return the positive class's output from a method whose outputs cannot be added."""
        if len(self._positives) > 1:
            raise DataError(
                f"{quoted(self._name)} has no predict_proba, so its scores for several labels "
                "cannot be added. Give one positive label, or train it on the two classes."
            )
        return self._own(self._output(method))

    def by_class(self, method: str) -> Floats:
        """Return a method's output with a column for each positive class."""
        return self._output(method)[:, self._positives]

    def probabilities(self) -> Floats:
        """Return them by (subject, class)."""
        output = self._output("predict_proba")
        if output.ndim == 1:  # The probability of the second class.
            return np.column_stack([1 - output, output])
        return output

    def of_positives(self, probabilities: Floats) -> Floats:
        """Return the probability of any positive class. Rounding may not take a sum above 1."""
        if len(self._positives) == 1:
            return self._own(probabilities)
        return np.asarray(np.minimum(probabilities[:, self._positives].sum(axis=1), 1))

    def unrounded(self, probabilities: Floats) -> dict[str, Floats]:
        """Return, by name and the most exact first, scores that order the subjects alike."""
        found = {}
        if hasattr(self._estimator, "decision_function"):
            output = self._output("decision_function")
            if output.ndim == 2:
                found["log odds of the softmax"] = self._log_odds(output)
            if len(self._positives) == 1:
                found["decision function"] = self._own(output)
        with np.errstate(divide="ignore", invalid="ignore"):
            exact = hasattr(self._estimator, "predict_log_proba")
            logs = self._output("predict_log_proba") if exact else np.log(probabilities)
        if logs.ndim == 2:
            found["log odds"] = self._log_odds(logs)
        own = self.of_positives(probabilities)
        return {scale: scores for scale, scores in found.items() if orders_alike(own, scores)}

    def _output(self, method: str) -> Floats:
        """Return a method's output by (subject, class), or as one column for two classes."""
        output = np.asarray(without_tensors(getattr(self._estimator, method)(self._features)))
        if output.dtype.kind != "f":
            output = output.astype(float)
        if output.shape[1:] == (self._n_classes,):
            return output
        if self._n_classes == 2 and output.shape[1:] in ((), (1,)):
            return output.ravel()
        raise DataError(
            f"The {method} of {quoted(self._name)} has the shape {output.shape}, and not a column "
            f"for each of its {self._n_classes} classes. Pass its scores to Study.from_arrays."
        )

    def _own(self, output: Floats) -> Floats:
        """Return the output for the one positive class."""
        (position,) = self._positives
        if output.ndim == 1:  # A decision function for two classes favours the second.
            return output if position else -output
        return output[:, position]

    def _log_odds(self, logs: Floats) -> Floats:
        """Return the log odds of the positive classes, from each class's log probability."""
        with np.errstate(all="ignore"):
            positives = logsumexp(logs[:, self._positives], axis=1)
            others = logsumexp(np.delete(logs, self._positives, axis=1), axis=1)
            return np.asarray(positives - others)


def _one_against_one(estimator: Any) -> Any:
    """Return the one-against-one SVM at the end of any pipelines and searches, or else None."""
    if getattr(estimator, "steps", None):
        return _one_against_one(estimator.steps[-1][1])
    for name in _WRAPPED:
        if (inner := getattr(estimator, name, None)) is not None:
            return _one_against_one(inner)
    return estimator if getattr(estimator, "decision_function_shape", "") == "ovo" else None
