"""Scores from fitted classifiers that follow scikit-learn's conventions."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from ..support.arrays import Floats
from ..support.errors import DataError
from ..support.formatting import listing, quoted
from ..support.remark import Remark
from .columns import without_tensors

_SATURATED = 1e-6  # Probabilities this near 0 or 1 may tie through rounding or clipping alone.
_WRAPPED = ("best_estimator_", "final_estimator_", "estimator_", "estimator")


def estimator_scores(
    estimators: Any, features: Any, positive: tuple[Any, ...]
) -> tuple[dict[Any, Any], dict[Any, Remark]]:
    """Each classifier's scores by name, and a note on those that are not its probabilities."""
    if not isinstance(estimators, Mapping):
        listed = estimators if isinstance(estimators, list | tuple) else [estimators]
        names = [type(estimator).__name__ for estimator in listed]
        names = [f"{n} {i + 1}" if names.count(n) > 1 else n for i, n in enumerate(names)]
        estimators = dict(zip(names, listed, strict=True))
    scores: dict[Any, Any] = {}
    notes = {}
    for name, estimator in estimators.items():
        each = [_Classifier(estimator, name, features, label) for label in positive]
        scores[name], instead = (
            (sum(c.probability() for c in each), "") if each[1:] else each[0].scores()
        )
        if instead:
            notes[name] = Remark(
                "rounded-probabilities",
                f"The probabilities of {quoted(name)} round to 0 or 1 for subjects whom it tells "
                f"apart, so its scores and cutoffs are its {instead}.",
            )
        if isinstance(features, pd.DataFrame):  # So that a truth with another index is refused.
            scores[name] = pd.Series(scores[name], features.index)
    return scores, notes


class _Classifier:
    def __init__(self, estimator: Any, name: object, features: Any, positive: object) -> None:
        scored = hasattr(estimator, "predict_proba") or hasattr(estimator, "decision_function")
        if not scored or not hasattr(estimator, "classes_"):
            raise DataError(
                f"{quoted(name)} must be a fitted classifier with predict_proba or "
                "decision_function. For other models, pass their scores to Study.from_arrays."
            )
        classes = list(estimator.classes_)
        if positive not in classes:
            raise DataError(
                f"{quoted(name)} was not trained on the label {quoted(positive)}, only on "
                f"{listing(classes)}."
            )
        if len(classes) > 2 and _one_against_one(estimator):
            # Its columns are for pairs of classes, and three classes have three pairs.
            estimator = deepcopy(estimator)
            _one_against_one(estimator).decision_function_shape = "ovr"
        self._estimator, self._name, self._features = estimator, name, features
        self._n_classes, self._position = len(classes), classes.index(positive)

    def probability(self) -> Floats:
        if not hasattr(self._estimator, "predict_proba"):
            raise DataError(
                f"{quoted(self._name)} has no predict_proba, so its scores for several labels "
                "cannot be added. Give one positive label, or train it on the two classes."
            )
        return self._own(self._output("predict_proba"))

    def scores(self) -> tuple[Floats, str]:
        """The scores, and what they are if they stand in for the probabilities."""
        if not hasattr(self._estimator, "predict_proba"):
            return self._own(self._output("decision_function")), ""
        output = self._output("predict_proba")
        if output.ndim == 1:  # The probability of the second class.
            output = np.column_stack([1 - output, output])
        best = own = self._own(output), ""
        saturated = np.minimum(own[0], 1 - own[0]) <= _SATURATED
        if len(np.unique(own[0][saturated])) == np.count_nonzero(saturated):
            return own
        for found in self._unrounded(output):
            finer = len(np.unique(found[0][saturated])) > len(np.unique(best[0][saturated]))
            rising = own[0][np.lexsort((own[0], found[0]))]
            in_order = (np.maximum.accumulate(rising) - rising).max() <= _SATURATED
            if finer and in_order and not np.isnan(found[0]).any():
                best = found
        return best

    def _unrounded(self, probabilities: Floats) -> Iterator[tuple[Floats, str]]:
        """Scores that may put the subjects in the probabilities' order, with more digits."""
        if hasattr(self._estimator, "decision_function"):
            output = self._output("decision_function")
            yield self._own(output), "decision function"
            if output.ndim == 2:
                yield self._log_odds(output), "log odds"
        with np.errstate(divide="ignore"):
            exact = hasattr(self._estimator, "predict_log_proba")
            logs = self._output("predict_log_proba") if exact else np.log(probabilities)
        if logs.ndim == 2:
            yield self._log_odds(logs), "log odds"

    def _output(self, method: str) -> Floats:
        output = np.asarray(without_tensors(getattr(self._estimator, method)(self._features)))
        if output.shape[1:] == (self._n_classes,):
            return output
        if self._n_classes == 2 and output.shape[1:] in ((), (1,)):
            return output.ravel()
        raise DataError(
            f"The {method} of {quoted(self._name)} has the shape {output.shape}, and not a column "
            f"for each of its {self._n_classes} classes. Pass its scores to Study.from_arrays."
        )

    def _own(self, output: Floats) -> Floats:
        if output.ndim == 1:  # A decision function for two classes favours the second.
            return output if self._position else -output
        return output[:, self._position]

    def _log_odds(self, logs: Floats) -> Floats:
        with np.errstate(all="ignore"):
            others = logsumexp(np.delete(logs, self._position, axis=1), axis=1)
            return np.asarray(logs[:, self._position] - others)


def _one_against_one(estimator: Any) -> Any:
    """The support vector machine with that setting at the end of any pipelines and searches."""
    if getattr(estimator, "steps", None):
        return _one_against_one(estimator.steps[-1][1])
    for name in _WRAPPED:
        if (inner := getattr(estimator, name, None)) is not None:
            return _one_against_one(inner)
    return estimator if getattr(estimator, "decision_function_shape", "") == "ovo" else None
