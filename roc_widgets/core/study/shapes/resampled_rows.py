"""Tables of predictions from cross-validation, as caret and tidymodels save them."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ...support.arrays import Bools, Ints
from ...support.errors import DataError
from ...support.formatting import exact, quoted
from ..cells.columns import column, read_identifiers
from ..strata import Strata

RESAMPLED_ROW = re.compile(r"\.row|row_?index", re.I)
REPEAT_LABEL = re.compile(r"rep(?:eat)?[ _]?(\d+)", re.I)  # As in caret's Fold1.Rep2.

# A model that was fitted to every row, and scored on the same rows.
APPARENT = ("Apparent", "AllData")
_RESAMPLE_COLUMNS = ("Resample", "id")


def fold_columns(data: pd.DataFrame, fold: Any) -> list[Any]:
    """Return the columns that the option `fold` names. A tuple may also be one column's name."""
    if isinstance(fold, list) or (isinstance(fold, tuple) and fold not in list(data)):
        return list(fold)
    return [] if fold is None else [fold]


def apparent_rows(folds: "pd.Series[Any]") -> Bools:
    """Return which rows were scored by a model fitted to them, and so belong to no fold."""
    return np.asarray(folds.isin(APPARENT), dtype=bool)


def read_folds(given: dict[str, "pd.Series[Any]"], rows: Ints) -> Strata | None:
    """Return a stratum for each fold of each repeat, or None without folds. `given` is by role."""
    if "fold" not in given:
        return None
    codes, labels = read_identifiers(given["fold"].iloc[rows])
    repeats = len({found[1] for label in labels if (found := REPEAT_LABEL.search(str(label)))})
    if "repeat" in given:
        rounds, names = read_identifiers(given["repeat"].iloc[rows])
        codes, repeats = rounds * len(labels) + codes, len(names)
    if repeats > 1 and "subject" not in given:
        raise DataError(
            f"The folds are of {repeats} repeats, whose rows would count as new subjects. Name the "
            "column that says whose row it is with subject=."
        )
    return Strata(codes)


def check_predicted_once(
    data: pd.DataFrame, rows: Ints, folds: Strata | None, has_subject: bool
) -> None:
    """Refuse predictions that were saved twice, as the numbers of their rows show."""
    for name in (k for k in data.columns if RESAMPLED_ROW.fullmatch(str(k))):
        numbers = pd.Series(column(data, name).to_numpy()[rows])
        if folds:
            _check_folds(name, numbers, folds, has_subject)
        elif is_leave_one_out(data, name):
            _check_leave_one_out(name, numbers)


def is_leave_one_out(data: pd.DataFrame, name: Hashable) -> bool:
    """Return whether `name` numbers the rows of caret's or tidymodels' leave-one-out table."""
    from_caret = name == "rowIndex" and {"pred", "obs"} <= set(data.columns)
    from_tidymodels = name == ".row" and ".config" in data.columns
    return (from_caret or from_tidymodels) and not any(k in data for k in _RESAMPLE_COLUMNS)


def _check_leave_one_out(name: Hashable, numbers: "pd.Series[Any]") -> None:
    """Refuse a row that is predicted more than once."""
    if (twice := numbers[numbers.duplicated()].dropna()).size:
        raise DataError(
            f"{quoted(name)} {exact(twice.iloc[0])} is predicted more than once. If there are "
            "several tuning settings or models, keep one with where=."
        )


def _check_folds(
    name: Hashable, numbers: "pd.Series[Any]", folds: Strata, has_subject: bool
) -> None:
    """Refuse a row that is predicted twice in one fold, or in two with no subject named."""
    in_one_fold = pd.DataFrame({"row": numbers, "fold": folds.codes}).duplicated()
    if (twice := numbers[in_one_fold].dropna()).size:
        raise DataError(
            f"{quoted(name)} {exact(twice.iloc[0])} is predicted twice in one fold. If there "
            "are several tuning settings or models, keep one with where=. If there are "
            "repeats, name both columns, as in fold=[repeat, fold]."
        )
    if not has_subject and numbers.dropna().duplicated().any():
        raise DataError(
            f"{quoted(name)} repeats, so the same subjects would count as new ones. Name it "
            "with subject=."
        )
