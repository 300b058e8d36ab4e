"""Classifiers' predictions as the table of a Study."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from ...support.errors import DataError
from ...support.formatting import listing
from ..cells.columns import as_frame, columns_of
from ..cells.scores import record_probabilities
from ..shapes.arrays import table_of_arrays
from ..shapes.matrices import beside, grouping_columns
from .cross_validation import Predictions


def table_of_predictions(
    found: Predictions, kept: pd.DataFrame | None
) -> tuple[pd.DataFrame, list[Hashable], dict[str, Any]]:
    """Return the table, its markers, and its other columns by the keywords of `Study`.

    `kept` are the grouping columns, with a row for each row of the features. The table
    records which of the models gave probabilities.
    """
    arrays = dict(found.roles)
    columns, markers, roles = table_of_arrays(found.scores, truth=arrays.pop("y_true"), **arrays)
    roles.pop("group", None)  # It is in the table, but has no role.
    if kept is not None:
        own = kept if found.rows is None else kept.take(found.rows).reset_index(drop=True)
        columns = beside(columns, grouping_columns(own))
    data = as_frame(columns)
    record_probabilities(data, found.are_probabilities)
    return data, markers, roles


def grouping_table(by: Any, features: Any) -> pd.DataFrame | None:
    """Return the grouping columns, which are given as values or as names of the features."""
    if by is None:
        return None
    size = features.shape[0] if hasattr(features, "shape") else len(features)
    if isinstance(by, str) or (isinstance(by, list | tuple) and len(by) != size):
        names, known = [by] if isinstance(by, str) else by, columns_of(features) or {}
        if absent := [name for name in names if name not in known]:
            raise DataError(
                f"X has no column {listing(absent)}. Give the values themselves, as in "
                "by={'sex': values}."
            )
        by = {name: known[name] for name in names}
    table = as_frame(grouping_columns(by))
    if len(table) != size:
        raise DataError(f"by has {len(table):,} rows, and X has {size:,}.")
    if isinstance(features, pd.DataFrame) and isinstance(table.index, pd.RangeIndex):
        return table.set_axis(features.index)
    return table
