"""Classifiers scored on a test set, or out of fold. Only the latter needs scikit-learn."""

import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ...support.arrays import Bools, Ints
from ...support.errors import DataError, warn
from ...support.formatting import quoted
from ...support.progress import Progress, advance
from ...support.remark import Remark
from ..cells.columns import as_frame, is_missing
from ..cells.labels import Choice, distinct
from ..cells.truth import Classes
from ..strata import FOLDS
from .classifiers import Target, by_name, is_outlier_detector, joined, model_scores

_Scores = TypeVar("_Scores")

_QUIET_FOR = 1.0  # Seconds.
_MOST_CLASSES = 10  # A truth with more values than this, which a rule cuts, is a measurement.


def progress_line() -> Callable[[int, int], None]:
    """Return a callback that shows progress in a notebook or terminal, once fitting is slow."""
    start = time.monotonic()

    def show(done: int, total: int) -> None:
        if time.monotonic() - start > _QUIET_FOR and ("ipykernel" in sys.modules or _is_terminal()):
            print(f"\rFitted {done} of {total} models", end="\n" * (done == total), flush=True)

    return show


def _is_terminal() -> bool:
    return bool(sys.stdout and sys.stdout.isatty())


def splits_of(
    cv: Any, features: Any, y: Any, groups: Any, stratify: bool
) -> list[tuple[Ints, Ints]]:
    """Return the training rows and the test rows of each split."""
    try:
        from sklearn.model_selection import check_cv
    except ImportError:
        raise DataError("cv= needs scikit-learn: pip install scikit-learn.") from None
    try:
        splits = list(check_cv(cv, y, classifier=stratify).split(features, y, groups))
    except (TypeError, ValueError) as error:
        raise DataError(f"cv cannot split these data: {error}") from None
    every = np.arange(len(y))
    splits = [(every[train], every[test]) for train, test in splits]  # Masks serve too.
    if not splits or any(np.isin(test, train).any() for train, test in splits):
        raise DataError("cv must give splits whose test rows are not among their training rows.")
    return splits


def check_subjects(splits: list[tuple[Ints, Ints]], table: pd.DataFrame) -> None:
    """Warn of subjects on both sides of a split, and refuse counts that are tested twice."""
    if "subject" in table:
        codes = pd.factorize(table["subject"])[0]
        if any(np.isin(codes[test], codes[train]).any() for train, test in splits):
            warn(
                "Some groups are both trained and tested on, so the models look too good. As in "
                "scikit-learn, only groups= with a splitter such as StratifiedGroupKFold keeps a "
                "subject's rows together."
            )
    elif "count" in table and np.bincount(np.concatenate([test for _, test in splits])).max() > 1:
        raise DataError(
            "count= does not carry over to splits that test a row more than once. Give each "
            "subject a row of its own, or use a single split into folds."
        )


class Predictions(NamedTuple):
    """The models' scores, and what else is known of each row that they scored."""

    roles: dict[str, Any]  # By the keywords of `Study.from_arrays`.
    scores: dict[Any, Any]  # By model, as are the next two.
    are_probabilities: dict[Any, bool]
    notes: dict[Any, tuple[Remark, ...]]
    rows: Ints | None  # With folds, each one's position in the features.


def predictions_of(
    estimators: Any,
    features: Any,
    roles: dict[str, Any],
    classes: Classes,
    method: Any,
    cv: Any,
    groups: Any,
    progress: Progress | None,
) -> Predictions:
    """Return the scores of fitted models; or with `cv`, those of their clones out of fold."""
    named = by_name(estimators)
    roles = {role: values for role, values in roles.items() if values is not None}
    roles |= {} if groups is None else {"subject": groups}
    index = features.index if isinstance(features, pd.DataFrame | pd.Series) else None
    # A truth with another index than the features is refused before anything is fitted.
    table = as_frame(roles | ({} if index is None else {"X": pd.Series(0, index)}))
    target, rows = Target(classes.positive, distinct(table["y_true"])), None
    if cv is None:
        held = {
            name: [model_scores(estimator, name, features, target, method)]
            for name, estimator in named.items()
        }
    else:
        y, target, trainable = _training_labels(table["y_true"], classes, target)
        groups = None if groups is None else table["subject"].to_numpy()
        stratify = not all(map(is_outlier_detector, named.values()))
        splits = splits_of(cv, features, y, groups, stratify)
        check_subjects(splits, table)
        splits = [(train[trainable[train]], test) for train, test in splits]
        scorer = partial(model_scores, target=target, method=method)
        held = scores_by_fold(
            named, features, y, scorer, splits, groups, progress or progress_line()
        )
        tests = [test for _, test in splits]
        rows, index = np.concatenate(tests), None
        roles = {role: table[role].array.take(rows) for role in roles}
        roles["fold"] = np.repeat(np.arange(1, len(tests) + 1), list(map(len, tests)))
        if has_repeats(rows):
            roles.setdefault("subject", rows)
    found = {name: joined(name, folds) for name, folds in held.items()}
    return Predictions(
        roles,
        {
            k: own.values if index is None else pd.Series(own.values, index)
            for k, own in found.items()
        },
        {name: own.are_probabilities for name, own in found.items()},
        {name: own.notes for name, own in found.items() if own.notes},
        rows,
    )


def groups_as_strata(found: Predictions) -> Predictions | None:
    """Return the predictions with each row as a subject, if some fold is one group; else None.

    Such a group is a site or the like. As one cluster it would leave its fold with no variance.
    """
    if found.rows is None:
        return None
    groups = found.roles["subject"]
    if pd.Series(groups).groupby(found.roles["fold"]).nunique().min() > 1:
        return None
    roles = found.roles | {
        "subject": found.rows if has_repeats(found.rows) else None,
        "group": groups,
    }
    said = (
        "A fold that is one group cannot show how groups vary, so the rows of a group count as "
        "independent subjects. The interval is about these groups, and is too narrow for a new one."
    )
    notes = {name: (*found.notes.get(name, ()), Remark(FOLDS, said)) for name in found.scores}
    return found._replace(roles=roles, notes=notes)


def has_repeats(rows: Ints) -> bool:
    return len(np.unique(rows)) < len(rows)


def _training_labels(
    truth: "pd.Series[Any]", classes: Classes, target: Target
) -> tuple[Any, Target, Bools]:
    """Return the labels to fit to, the target among those, and the rows that can be fitted to.

    They are the truth as it is, unless it is a measurement that a rule such as ">=6.5" cuts in two.
    """
    labels = target.labels
    fractions = any(isinstance(label, float) and not label.is_integer() for label in labels)
    if not (classes.positive.rules and (fractions or len(labels) > _MOST_CLASSES)):
        return truth.to_numpy(), target, np.ones(len(truth), dtype=bool)
    positive = classes.positive.rows(truth)
    negative = ~is_missing(truth) if classes.negative is None else classes.negative.rows(truth)
    return positive.astype(int), Target(Choice((1,)), [0, 1]), positive | negative


def _group_parameters(estimator: Any) -> list[str]:
    """Return the names by which `fit` passes groups to each search whose splitter needs them."""
    if steps := getattr(estimator, "steps", None):
        return [f"{step}__{name}" for step, inner in steps for name in _group_parameters(inner)]
    splitter = type(getattr(estimator, "cv", None))
    names = ["groups"] if any("Group" in kind.__name__ for kind in splitter.__mro__) else []
    if (inner := getattr(estimator, "estimator", None)) is not None:
        names = list(dict.fromkeys([*names, *_group_parameters(inner)]))
    return names


def scores_by_fold(
    estimators: Mapping[Any, Any],
    features: Any,
    y: Any,
    scorer: Callable[[Any, Any, Any], _Scores],
    splits: list[tuple[Ints, Ints]],
    groups: Any,
    progress: Progress,
) -> dict[Any, list[_Scores]]:
    """Return each classifier's scores in each test fold."""
    from sklearn import get_config
    from sklearn.model_selection import cross_validate

    held: dict[Any, list[_Scores]] = {name: [] for name in estimators}
    for name, estimator in estimators.items():

        def keep(fitted: Any, tested: Any, _: Any, name: Any = name) -> float:
            held[name].append(scorer(fitted, name, tested))
            return 0.0

        parameters = [] if groups is None else _group_parameters(estimator)
        if parameters and get_config().get("enable_metadata_routing"):
            parameters = ["groups"]  # scikit-learn then finds the searches itself.
        for number, split in enumerate(splits, start=1):
            try:
                cross_validate(
                    estimator,
                    features,
                    y,
                    cv=[split],
                    scoring=keep,
                    params=dict.fromkeys(parameters, groups),
                    n_jobs=1,  # Whatever joblib is set to, `keep` must run in this process.
                    error_score="raise",
                )
            except DataError:
                raise
            except (AttributeError, TypeError, ValueError) as error:
                raise DataError(f"{quoted(name)} failed in fold {number}: {error}") from error
            advance(progress, sum(map(len, held.values())), len(held) * len(splits))
    return held
