"""Scores from fitted classifiers that follow scikit-learn's conventions."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np
from scipy.special import logsumexp

from ..support.arrays import Floats
from ..support.errors import DataError
from ..support.formatting import listing, quoted
from ..support.options import as_list, check_choice
from ..support.remark import Remark
from .columns import without_tensors

_SATURATED = 1e-6  # Probabilities this near 0 or 1 may tie through rounding or clipping alone.
_METHODS = ("predict_proba", "decision_function", "predict_log_proba")
_WRAPPED = ("best_estimator_", "final_estimator_", "estimator_", "estimator")


def by_name(estimators: Any) -> Mapping[Any, Any]:
    if isinstance(estimators, Mapping):
        return estimators
    listed = estimators if isinstance(estimators, list | tuple) else [estimators]
    names = [type(estimator).__name__ for estimator in listed]
    names = [f"{n} {i + 1}" if names.count(n) > 1 else n for i, n in enumerate(names)]
    return dict(zip(names, listed, strict=True))


class Scorer:
    """One fitted classifier's scores for the positive labels, on each scale that orders them."""

    def __init__(
        self, estimator: Any, name: object, features: Any, positive: tuple[Any, ...], method: Any
    ) -> None:
        each = [_Classifier(estimator, name, features, label, method) for label in positive]
        self.scales: dict[str, Any] = (
            {"": sum(c.probability() for c in each)} if each[1:] else each[0].scales()
        )


def on_one_scale(name: object, scorers: Sequence[Scorer]) -> tuple[Floats, Remark | None]:
    """Their scores end to end, and a note if these stand in for the probabilities."""
    plain = np.concatenate([scorer.scales[""] for scorer in scorers])
    saturated = np.minimum(plain, 1 - plain) <= _SATURATED
    best, instead = plain, ""
    for scale in scorers[0].scales:
        if all(scale in scorer.scales for scorer in scorers):
            found = np.concatenate([scorer.scales[scale] for scorer in scorers])
            if _distinct(found, saturated, scorers) > _distinct(best, saturated, scorers):
                best, instead = found, scale
    said = (
        f"The probabilities of {quoted(name)} round to 0 or 1 for subjects whom it tells apart, "
        f"so its scores and cutoffs are its {instead}."
    )
    return best, Remark("rounded-probabilities", said) if instead else None


def _distinct(scores: Floats, rows: Any, scorers: Sequence[Scorer]) -> int:
    """Within each model's own."""
    ends = np.cumsum([len(scorer.scales[""]) for scorer in scorers])[:-1]
    each = zip(np.split(scores, ends), np.split(rows, ends), strict=True)
    return sum(len(np.unique(own[chosen])) for own, chosen in each)


class _Classifier:
    def __init__(
        self, estimator: Any, name: object, features: Any, positive: object, method: Any
    ) -> None:
        self._may_replace = method == "auto"
        wanted = _METHODS[:2] if self._may_replace else as_list(method, "response methods")
        for each in wanted:
            check_choice(each, "response_method", "auto", *_METHODS)
        self._method = next((each for each in wanted if hasattr(estimator, each)), "")
        if not self._method or not hasattr(estimator, "classes_"):
            unfitted = "Give cv= to have it fitted. " if self._method else ""
            raise DataError(
                f"{quoted(name)} must be a fitted classifier with {' or '.join(wanted)}. {unfitted}"
                "For other models, pass their scores to Study.from_arrays."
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
        if self._method != "predict_proba":
            raise DataError(
                f"{quoted(self._name)} has no predict_proba, so its scores for several labels "
                "cannot be added. Give one positive label, or train it on the two classes."
            )
        return self._own(self._output("predict_proba"))

    def scales(self) -> dict[str, Floats]:
        """Its own scores under "", and by name those that could stand in for rounded ones."""
        if self._method != "predict_proba":
            return {"": self._own(self._output(self._method))}
        output = self._output("predict_proba")
        if output.ndim == 1:  # The probability of the second class.
            output = np.column_stack([1 - output, output])
        own = self._own(output)
        found = {"": own}
        for scores, scale in self._unrounded(output) if self._may_replace else ():
            rising = own[np.lexsort((own, scores))]
            in_order = (np.maximum.accumulate(rising) - rising).max() <= _SATURATED
            finer = scale not in found or len(np.unique(scores)) > len(np.unique(found[scale]))
            if in_order and finer and not np.isnan(scores).any():
                found[scale] = scores
        return found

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
