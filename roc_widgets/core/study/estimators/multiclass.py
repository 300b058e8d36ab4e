"""Classifiers' scores for every class, where the truth has three or more, or several labels."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...support.progress import Progress
from ..cells.columns import as_frame
from ..cells.labels import distinct
from ..shapes.matrices import labels_of
from .classifiers import by_name, class_scores
from .cross_validation import check_subjects, has_repeats, progress_line, scores_by_fold, splits_of


def has_several_classes(y: Any) -> bool:
    """Return whether y is a matrix of labels, or holds three or more classes and no fraction."""
    if len(shape := getattr(y, "shape", None) or np.shape(y)) == 2 and shape[1] > 1:
        return True
    labels = distinct(as_frame({"y": y})["y"])
    return len(labels) > 2 and not any(isinstance(k, float) and not k.is_integer() for k in labels)


def class_predictions(
    estimators: Any,
    features: Any,
    y: Any,
    roles: dict[str, Any],
    kept: pd.DataFrame | None,
    method: Any,
    cv: Any,
    groups: Any,
    progress: Progress | None,
) -> dict[str, Any]:
    """Return the keywords for `Study.from_multiclass`: on a test set, or with `cv` out of fold."""
    named, (labels, marks) = by_name(estimators), labels_of(y, None)
    roles = {role: values for role, values in roles.items() if values is not None}
    roles |= {} if groups is None else {"subject": groups}
    scorer = partial(class_scores, labels=None if marks else labels, method=method)
    if isinstance(features, pd.DataFrame):  # A truth with another index is refused.
        as_frame((marks or {"y": y}) | {"X": pd.Series(0, features.index)})
    if cv is None:
        scores = {name: scorer(estimator, name, features) for name, estimator in named.items()}
        return {"y": y, "scores": scores, "classes": labels, "by": kept, **roles}

    truth = as_frame(marks).to_numpy(int) if marks else as_frame({"y": y})["y"].to_numpy()
    table = as_frame(roles) if roles else pd.DataFrame()
    groups = None if groups is None else table["subject"].to_numpy()
    splits = splits_of(cv, features, truth, groups, stratify=True)
    check_subjects(splits, table)
    held = scores_by_fold(
        named, features, truth, scorer, splits, groups, progress or progress_line()
    )
    tests = [test for _, test in splits]
    rows = np.concatenate(tests)
    roles = {role: table[role].array.take(rows) for role in roles}
    if has_repeats(rows):
        roles.setdefault("subject", rows)
    return {
        "y": truth[rows],
        "scores": {name: np.vstack(folds) for name, folds in held.items()},
        "classes": labels,
        "fold": np.repeat(np.arange(1, len(tests) + 1), list(map(len, tests))),
        "by": None if kept is None else kept.take(rows).reset_index(drop=True),
        **roles,
    }
