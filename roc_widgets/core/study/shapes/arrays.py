"""Separate arrays, matched by position, as the columns of one table."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from ..cells.columns import columns_of


class ArrayTable(NamedTuple):
    """The arrays by column name, and which of those names has which role."""

    columns: dict[Hashable, Any]
    markers: list[Hashable]
    roles: dict[str, Any]  # By the keywords of `Study`. None where no array was given.


def table_of_arrays(scores: Any, **by_role: Any) -> ArrayTable:
    """Return a table of the scores and of the other arrays, which are given by their roles.

    `scores` is a dict or a DataFrame of markers, or else the array of a single marker.
    """
    if (by_marker := columns_of(scores)) is not None:
        scores = by_marker
    elif not isinstance(scores, Mapping):
        scores = {getattr(scores, "name", None) or "score": scores}
    columns = dict(scores)
    roles = {role: _add_column(columns, role, values) for role, values in by_role.items()}
    return ArrayTable(columns, list(scores), roles)


def _add_column(columns: dict[Hashable, Any], role: str, values: Any) -> str | None:
    """Put an array in the table under its own name or its role's, and return the name it got."""
    if values is None:
        return None
    name = str(getattr(values, "name", None) or role)
    while name in columns:
        name += "_"
    columns[name] = values
    return name
