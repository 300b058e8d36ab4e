"""Classifiers' predictions as the table of a Study."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from ..cells.columns import as_frame
from ..cells.scores import record_probabilities
from ..shapes.arrays import table_of_arrays
from .cross_validation import Predictions


def table_of_predictions(found: Predictions) -> tuple[pd.DataFrame, list[Hashable], dict[str, Any]]:
    """Return the table, its markers, and its other columns by the keywords of `Study`.

    The table records which of the models gave probabilities.
    """
    arrays = dict(found.roles)
    columns, markers, roles = table_of_arrays(found.scores, truth=arrays.pop("y_true"), **arrays)
    roles.pop("group", None)  # It is in the table, but has no role.
    data = as_frame(columns)
    record_probabilities(data, found.are_probabilities)
    return data, markers, roles
