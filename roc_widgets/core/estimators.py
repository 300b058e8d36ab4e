"""Scores from fitted classifiers that follow scikit-learn's conventions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .errors import DataError
from .formatting import listing, quoted


def estimator_scores(estimators: Any, features: Any, positive: object) -> dict[Any, Any]:
    if not isinstance(estimators, Mapping):
        listed = estimators if isinstance(estimators, list | tuple) else [estimators]
        names = [type(estimator).__name__ for estimator in listed]
        names = [f"{n} {i + 1}" if names.count(n) > 1 else n for i, n in enumerate(names)]
        estimators = dict(zip(names, listed, strict=True))
    scores = {k: _scores(estimator, k, features, positive) for k, estimator in estimators.items()}
    if isinstance(features, pd.DataFrame):  # So that a truth with another index is refused.
        return {name: pd.Series(values, features.index) for name, values in scores.items()}
    return scores


def _scores(estimator: Any, name: object, features: Any, positive: object) -> Any:
    method = getattr(estimator, "predict_proba", None) or getattr(
        estimator, "decision_function", None
    )
    if method is None or not hasattr(estimator, "classes_"):
        raise DataError(
            f"{quoted(name)} must be a fitted classifier with predict_proba or decision_function. "
            "For other models, pass their scores to Study.from_arrays."
        )
    classes = list(estimator.classes_)
    if positive not in classes:
        raise DataError(
            f"{quoted(name)} was not trained on the label {quoted(positive)}, only on "
            f"{listing(classes)}."
        )
    scores, position = np.asarray(method(features)), classes.index(positive)
    if scores.ndim == 1:  # A decision function for two classes favours the second.
        return scores if position else -scores
    return scores[:, position]
