"""Classifiers scored on a test set, or out of fold. Only the latter needs scikit-learn."""

import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..support.arrays import Ints
from ..support.errors import DataError, warn
from ..support.formatting import quoted
from ..support.progress import Progress, advance
from ..support.remark import Remark
from .columns import as_frame
from .estimators import Scorer, by_name, on_one_scale

_QUIET_FOR = 1.0  # Seconds.


def _line() -> Callable[[int, int], None]:
    """Progress that shows in a notebook or a terminal once the fits have taken a while."""
    start = time.monotonic()

    def show(done: int, total: int) -> None:
        if time.monotonic() - start > _QUIET_FOR and ("ipykernel" in sys.modules or _is_terminal()):
            print(f"\rFitted {done} of {total} models", end="\n" * (done == total), flush=True)

    return show


def _is_terminal() -> bool:
    return bool(sys.stdout and sys.stdout.isatty())


def _splits(cv: Any, features: Any, y: Any, groups: Any) -> list[tuple[Ints, Ints]]:
    try:
        from sklearn.model_selection import check_cv
    except ImportError:
        raise DataError("cv= needs scikit-learn: pip install scikit-learn.") from None
    try:
        splits = list(check_cv(cv, y, classifier=True).split(features, y, groups))
    except (TypeError, ValueError) as error:
        raise DataError(f"cv cannot split these data: {error}") from None
    every = np.arange(len(y))
    splits = [(every[train], every[test]) for train, test in splits]  # Masks serve too.
    if not splits or any(np.isin(test, train).any() for train, test in splits):
        raise DataError("cv must give splits whose test rows are not among their training rows.")
    return splits


def _check_subjects(splits: list[tuple[Ints, Ints]], table: pd.DataFrame) -> None:
    if "subject" in table:
        codes = pd.factorize(table["subject"])[0]
        if any(np.isin(codes[test], codes[train]).any() for train, test in splits):
            warn(
                "Some groups are both trained and tested on, which flatters the models. As in "
                "scikit-learn, only groups= with a splitter such as StratifiedGroupKFold keeps a "
                "subject's rows together."
            )
    elif "count" in table and np.bincount(np.concatenate([test for _, test in splits])).max() > 1:
        raise DataError(
            "count= does not carry over to splits that test a row more than once. Give each "
            "subject a row of its own, or use a single split into folds."
        )


def classifier_table(
    estimators: Any,
    features: Any,
    roles: dict[str, Any],
    positive: tuple[Any, ...],
    method: Any,
    cv: Any,
    groups: Any,
    progress: Progress | None,
) -> tuple[dict[str, Any], dict[Any, Remark]]:
    """The arrays for `Study.from_arrays`, and a note on scores that are not probabilities."""
    named, scorer = by_name(estimators), partial(Scorer, positive=positive, method=method)
    arrays = {role: values for role, values in roles.items() if values is not None}
    arrays |= {} if groups is None else {"subject": groups}
    index = features.index if isinstance(features, pd.DataFrame) else None
    if cv is None:
        held = {name: [scorer(estimator, name, features)] for name, estimator in named.items()}
    else:
        # A truth with another index than the features is refused before anything is fitted.
        table = as_frame(arrays | ({} if index is None else {"X": pd.Series(0, index)}))
        y, groups = table["y_true"].to_numpy(), None if groups is None else table["subject"]
        splits = _splits(cv, features, y, groups)
        _check_subjects(splits, table)
        held = _fitted(named, features, y, scorer, splits, groups, progress or _line())
        tests = [test for _, test in splits]
        rows, index = np.concatenate(tests), None
        arrays = {role: table[role].array.take(rows) for role in arrays}
        arrays["fold"] = np.repeat(np.arange(1, len(tests) + 1), list(map(len, tests)))
        if len(np.unique(rows)) < len(rows):
            arrays.setdefault("subject", rows)
    found = {name: on_one_scale(name, scorers) for name, scorers in held.items()}
    arrays["scores"] = {
        k: x if index is None else pd.Series(x, index) for k, (x, _) in found.items()
    }
    return arrays, {name: note for name, (_, note) in found.items() if note}


def _fitted(
    estimators: Mapping[Any, Any],
    features: Any,
    y: Any,
    scorer: Callable[[Any, Any, Any], Scorer],
    splits: list[tuple[Ints, Ints]],
    groups: Any,
    progress: Progress,
) -> dict[Any, list[Scorer]]:
    """Each classifier's scores in each test fold."""
    from sklearn.model_selection import cross_validate

    held: dict[Any, list[Scorer]] = {name: [] for name in estimators}
    for name, estimator in estimators.items():

        def keep(fitted: Any, tested: Any, _: Any, name: Any = name) -> float:
            held[name].append(scorer(fitted, name, tested))
            return 0.0

        inner = getattr(estimator, "cv", None)  # A search, which may keep groups together too.
        grouped = "Group" in type(inner).__name__ and groups is not None
        options = {"params": {"groups": groups}} if grouped else {}
        for number, split in enumerate(splits, start=1):
            try:
                cross_validate(
                    estimator, features, y, cv=[split], scoring=keep, error_score="raise", **options
                )
            except DataError:
                raise
            except (AttributeError, TypeError, ValueError) as error:
                raise DataError(f"{quoted(name)} failed in fold {number}: {error}") from error
            advance(progress, sum(map(len, held.values())), len(held) * len(splits))
    return held
