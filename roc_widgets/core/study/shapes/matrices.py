"""Matrices of scores, with a column for each class or a row for each run, as one table."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...support.errors import DataError
from ...support.formatting import counted, exact, listing, quoted
from ..cells.columns import as_frame, columns_of, is_missing, without_tensors
from .arrays import table_of_arrays

MAX_CLASSES = 2_000


class MatrixTable(NamedTuple):
    """The table, and what its columns are."""

    data: pd.DataFrame
    roles: dict[str, Hashable]
    score_columns: dict[Hashable, tuple[Hashable, ...]]  # By model.
    labels: tuple[Any, ...] = ()
    label_columns: tuple[Hashable, ...] = ()


def table_of_class_scores(
    y: Any, scores: Any, classes: Any, by: Any, **by_role: Any
) -> MatrixTable:
    """Return the table for a truth with several classes, or a column for each label."""
    labels, marks = labels_of(y, classes)
    size = len(next(iter(marks.values()))) if marks else len(y)
    columns = {}
    for name, given in _by_model(scores).items():
        if isinstance(given, pd.DataFrame) and set(labels) <= set(given.columns):
            given = given[list(labels)]
        matrix = _matrix(name, given)
        if matrix.shape != (size, len(labels)):
            transposed = matrix.shape == (len(labels), size)
            way_out = "Transpose them." if transposed else _ORDER.format(listing(labels))
            raise DataError(
                f"The scores of {quoted(name)} have the shape {matrix.shape}, but need a row for "
                f"each of {size:,} subjects and a column for each of {len(labels)} classes. "
                f"{way_out}"
            )
        columns[name] = dict(zip(map(exact, labels), _with_index(matrix.T, given), strict=True))
    truth = next(iter(marks.values())) if marks else y
    return _table(columns, truth, by, by_role, marks)._replace(labels=labels)


_ORDER = (
    "The classes are {}. If the model knows others, name them all in classes=, in the order of "
    "its columns."
)


def labels_of(y: Any, classes: Any) -> tuple[tuple[Any, ...], dict[Hashable, Any]]:
    """Return the classes; and if y is a matrix of 0 and 1, its columns by name."""
    named = None if classes is None else tuple(pd.Index(classes).tolist())
    if named and len(set(named)) < len(named):
        raise DataError("classes names a class twice.")
    y = y.toarray() if hasattr(y, "toarray") else without_tensors(y)
    if np.ndim(y) == 2 and np.shape(y)[1] > 1:
        return _labels_of_matrix(y, named)
    truth = as_frame({"y": y})["y"]
    found = pd.factorize(truth.mask(is_missing(truth)), sort=True)[1].tolist()
    labels = tuple(_in_model_order(found)) if named is None else named
    if len(labels) < 2 or len(labels) > MAX_CLASSES:
        raise DataError(
            f"y must have from 2 to {MAX_CLASSES:,} classes, not {len(labels):,}. For a "
            "measurement, use Study.from_arrays with a rule such as positive='>=6.5'."
        )
    if found and not set(found) & set(labels):
        raise DataError(f"classes are {listing(labels)}, but y holds {listing(found)}.")
    return labels, {}


def _in_model_order(labels: list[Any]) -> list[Any]:
    """Return the labels sorted, as scikit-learn has them, even if they are ordered categories."""
    try:
        return sorted(labels)
    except TypeError:
        return labels


def _labels_of_matrix(
    y: Any, named: tuple[Any, ...] | None
) -> tuple[tuple[Any, ...], dict[Hashable, Any]]:
    matrix = _matrix("y", y)
    if not np.isin(matrix[~np.isnan(matrix)], (0, 1)).all():
        raise DataError("A matrix y must hold 0 and 1, with a column for each label.")
    labels = named or tuple(getattr(y, "columns", range(matrix.shape[1])))
    if len(labels) != matrix.shape[1]:
        raise DataError(f"classes names {len(labels)} labels, and y has {matrix.shape[1]} columns.")
    names = (f"has {exact(label)}" for label in labels)
    return labels, dict(zip(names, _with_index(matrix.T, y), strict=True))


def table_of_runs(y: Any, scores: Any, by: Any, **by_role: Any) -> MatrixTable:
    """Return the table for models that were each trained several times."""
    columns, size = {}, len(y)
    for name, given in _by_model(scores).items():
        matrix = np.atleast_2d(_matrix(name, given))
        if matrix.ndim != 2 or matrix.shape[1] != size:
            way_out = " Transpose them." * (len(matrix) == size)
            raise DataError(
                f"The scores of {quoted(name)} have the shape {matrix.shape}, but need a row for "
                f"each run and a column for each of {size:,} subjects.{way_out}"
            )
        columns[name] = {f"run {k}": own for k, own in enumerate(matrix, start=1)}
        if len(matrix) < 2:
            raise DataError(
                f"{quoted(name)} has {counted(len(matrix), 'run')}, which cannot show how runs "
                "vary. Give two or more. For a model that always gives the same scores, give its "
                "row twice; and if no model varies, use Study.from_arrays."
            )
    return _table(columns, y, by, by_role, {})


def _by_model(scores: Any) -> Mapping[Hashable, Any]:
    models = scores if isinstance(scores, Mapping) else {"score": scores}
    if not models:
        raise DataError("Give the scores of at least one model.")
    return models


def _matrix(name: object, given: Any) -> np.ndarray:
    try:
        if isinstance(given, pd.DataFrame):
            return given.to_numpy(dtype=float, na_value=np.nan)
        is_list = isinstance(given, list | tuple)
        rows = [without_tensors(row) for row in given] if is_list else without_tensors(given)
        return np.asarray(rows, dtype=float)
    except (TypeError, ValueError):
        raise DataError(
            f"{quoted(name)} must be a matrix of numbers, with rows that are equally long."
        ) from None


def _with_index(columns: np.ndarray, given: Any) -> Sequence[Any]:
    """Return the columns, the first with a DataFrame's index, which must then match the truth's."""
    first, *rest = np.ascontiguousarray(columns)
    return [pd.Series(first, given.index) if isinstance(given, pd.DataFrame) else first, *rest]


def grouping_columns(by: Any) -> dict[Hashable, Any]:
    """Return by name the columns that were given as a table, a dict or a single array."""
    if by is None:
        return {}
    if (columns := columns_of(by)) is not None:
        return dict(columns)
    if isinstance(by, str):
        raise DataError(f"by must hold the values themselves, as in by={{{by!r}: values}}.")
    return dict(by) if isinstance(by, Mapping) else {getattr(by, "name", None) or "group": by}


def beside(columns: Mapping[Hashable, Any], others: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
    """Return the columns followed by the grouping columns, whose names must be new."""
    if taken := [name for name in others if name in columns]:
        raise DataError(f"by has the column {listing(taken)}, and that name is taken. Rename it.")
    return {**columns, **others}


def _table(
    scores: Mapping[Hashable, Mapping[str, Any]],
    truth: Any,
    by: Any,
    by_role: Mapping[str, Any],
    marks: Mapping[Hashable, Any],
) -> MatrixTable:
    """Return the table of the roles, the labels' columns, the scores and the grouping columns."""
    given = {**({} if marks else {"truth": truth}), **by_role}
    # No role's column may take the name of a model.
    columns, markers, roles = table_of_arrays(dict.fromkeys(scores), **given)
    columns = {name: own for name, own in columns.items() if name not in markers} | dict(marks)
    roles = {role: name for role, name in roles.items() if name is not None}
    roles.setdefault("truth", next(iter(marks), None))
    names = {}
    for marker, own in scores.items():
        named: dict[Hashable, Any] = {f"{marker}: {part}": values for part, values in own.items()}
        names[marker], columns = tuple(named), beside(columns, named)
    data = as_frame(beside(columns, grouping_columns(by)))
    return MatrixTable(data, roles, names, label_columns=tuple(marks))  # type: ignore[arg-type]
