"""Matching the names in a saved analysis's JSON with its table's columns and labels.

JSON has only numbers, text and lists. A tuple is written as a list, or as its text where it is a
key, and a date or any other value as its text. The table has the values themselves.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from ..core.study.cells.labels import VALUE_LABELS, distinct, matching
from ..core.study.curve import ranking_of
from ..core.study.study import Study
from ..io.layout import ROLES, Layout
from ..io.plain_table import column_index
from ..io.plain_values import scalar, tuple_or_text
from ..topics.settings.groups import groupings

Finder = Callable[[Any], Any]

_CUTOFFS = (
    *("cutoff", "compared_cutoffs", "reader_cutoff", "cutoff_list"),
    *("_chosen_cutoffs", "_paired_cutoffs"),
)


def _as_written(value: Any) -> Hashable:
    """The same for a value as for its JSON."""
    return tuple(map(_as_written, value)) if isinstance(value, list | tuple) else scalar(value)


def finder(known: Iterable[Any]) -> Finder:
    """A function that gives the known value that was written so, or else what was written."""
    values = list(known)
    by_text = {scalar(value): value for value in values}
    by_parts = {_as_written(value): value for value in values if isinstance(value, tuple)}
    plain = {value: value for value in values if isinstance(value, str | int | float)}
    found = by_text | by_parts | plain
    moments = {value: value for value in values if isinstance(value, pd.Timestamp | pd.Timedelta)}

    def find(written: Any) -> Any:
        key = _as_written(written)
        if key not in found and moments and isinstance(written, str):
            with suppress(ValueError, TypeError):  # The same instant may be written in many ways.
                return moments.get(type(next(iter(moments)))(written), written)
        return key if key in plain else found.get(key, key)

    return find


def with_tuple_names(table: pd.DataFrame, layout: Mapping[str, Any]) -> pd.DataFrame:
    """The table, with the tuples back that release 0.2.0 left as text in its columns' names."""
    named = [*(layout.get(role) for role in ROLES), *layout["markers"], *layout["adjusted_for"]]
    column = finder(table.columns)
    is_prepared = layout["score_columns"] or any(
        _preparation(layout, table).values()
    )  # Which that release could not do.
    if is_prepared or all(name is None or column(name) in table.columns for name in named):
        return table
    return table.set_axis(column_index([tuple_or_text(name) for name in table.columns]), axis=1)


def matched_attrs(attrs: dict[Any, Any], table: pd.DataFrame) -> dict[Any, Any]:
    """The table's `attrs`, with the labels of its codes under their columns' names."""
    if not isinstance(labels := attrs.get(VALUE_LABELS), Mapping):
        return attrs
    column = finder(table.columns)
    return attrs | {VALUE_LABELS: {column(name): own for name, own in labels.items()}}


def _labels(table: pd.DataFrame, name: Any, written: list[Any]) -> list[Any]:
    """Some labels of a column. An inner list holds grades that tie."""
    if not written or name is None or name not in table.columns:
        return written
    find = finder(distinct(table[name]))
    return [list(map(find, x)) if isinstance(x, list) else find(x) for x in written]


def _by_column(table: pd.DataFrame, written: Mapping[Any, list[Any]]) -> dict[Any, list[Any]]:
    column = finder(table.columns)
    return {column(name): _labels(table, column(name), own) for name, own in written.items()}


def _preparation(layout: Mapping[str, Any], table: pd.DataFrame) -> dict[str, Any]:
    """The fields of a Layout that prepare the table, and so name its columns as they were read."""
    column = finder(table.columns)
    return {
        "truth_rows": layout["truth_rows"],
        "wide_readers": layout["wide_readers"],
        "join_by": None if layout["join_by"] is None else column(layout["join_by"]),
        "above_range": _by_column(table, layout["above_range"]),
        "below_range": _by_column(table, layout["below_range"]),
        "logits": [list(map(column, model)) for model in layout["logits"]],
    }


def matched_layout(layout: Mapping[str, Any], table: pd.DataFrame) -> Layout:
    """The Layout of these fields, in the table's own names and labels."""
    preparation = _preparation(layout, table)
    table = Layout(**preparation).prepared(table)
    column, fields = finder(table.columns), {**layout, **preparation}
    for role in ROLES:
        fields[role] = None if fields[role] is None else column(fields[role])
    for field in ("markers", "adjusted_for"):
        fields[field] = list(map(column, fields[field]))
    for field in ("own_codes", "grades", "where"):
        fields[field] = _by_column(table, fields[field])
    for field in ("positive", "negative", "competing"):
        if fields["shape"] == "columns":
            fields[field] = list(map(column, fields[field]))
        else:
            fields[field] = _labels(table, fields["truth"], fields[field])
    if not fields["label_columns"]:
        fields["class_labels"] = _labels(table, fields["truth"], list(fields["class_labels"]))
    marker = finder(distinct(table[fields["marker"]])) if fields["shape"] == "long" else column
    fields["lower"] = list(map(marker, fields["lower"]))
    return Layout(**fields)


def matched_settings(settings: Mapping[str, Any], study: Study) -> dict[str, Any]:
    """The settings, in the Study's own names and labels."""
    values = dict(settings)
    marker, column = finder(study.markers), finder(study._data.columns)

    def change(name: str, find: Finder, several: bool = False) -> None:
        if values.get(name) is not None:
            values[name] = list(map(find, values[name])) if several else find(values[name])

    change("marker_a", marker)
    change("marker_b", marker)
    change("combine", marker, several=True)
    change("directions", lambda ways: {marker(name): way for name, way in ways.items()})
    change("risk_scale", lambda scales: {marker(name): own for name, own in scales.items()})
    change("adjust", column, several=True)
    change("by", column, several=True)
    change("group", column)
    change("excluded_readers", finder(study.readers), several=True)
    groups = groupings(study).get(values["group"], []) if values.get("group") is not None else []
    for name in ("group_a", "group_b"):
        change(name, finder(groups))
        change(name, lambda value: matching(value, groups))

    grade = finder(x for k in study.markers for x in ranking_of(study[k]).scores.names.values())

    def cutoffs(written: Any) -> Any:
        if isinstance(written, dict):
            return {curve: grade(cutoff) for curve, cutoff in written.items()}
        return list(map(grade, written)) if isinstance(written, list) else grade(written)

    for name in _CUTOFFS:
        change(name, cutoffs)
    return values
