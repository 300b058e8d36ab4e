"""Which columns of a table are the truth and the markers, where that is plain."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from ..core.columns import column
from ..core.errors import DataError
from ..core.formatting import exact, listing, quoted
from ..core.study import Study

_IDENTIFIER = re.compile(
    r"(.*[\W_])?id|id[\W_].*|patient|subject|case|index|row|unnamed: \d+", re.I
)
_STRUCTURE = re.compile(r"count|freq|frequency|n|reader|rater", re.I)


def guess_study(
    table: pd.DataFrame,
    *,
    truth: Hashable | None = None,
    markers: Sequence[Hashable] | None = None,
    positive: object = None,
    lower: Sequence[Hashable] = (),
    name: str = "",
) -> Study:
    """A Study with what was not given filled in. Where there is doubt, it asks by raising."""
    if truth is None:
        truth = _truth(table)
    if markers is None:
        markers = _markers(table, truth)
    if isinstance(positive, str):  # From a command line, where 1 and "1" look alike.
        labels = column(table, truth).dropna().unique()
        positive = next((x for x in labels if positive in (str(x), exact(x))), positive)
    return Study(
        table, truth, markers, positive=positive, direction=dict.fromkeys(lower, "lower"), name=name
    )


def _truth(table: pd.DataFrame) -> Hashable:
    binary = [name for name in table.columns if column(table, name).nunique() == 2]
    if len(binary) != 1:
        found = f"{listing(binary)} each have" if binary else "no column has exactly"
        raise DataError(f"Name the truth column with truth=, since {found} two values.")
    return binary[0]


def _markers(table: pd.DataFrame, truth: Hashable) -> list[Hashable]:
    markers: list[Hashable] = []
    for name in (name for name in table.columns if name != truth):
        values = column(table, name)
        identifier = _IDENTIFIER.fullmatch(str(name))
        # Taking such rows as independent subjects would give wrong errors without a sign.
        if _STRUCTURE.fullmatch(str(name)) or (identifier and values.dropna().duplicated().any()):
            raise DataError(
                f"Column {quoted(name)} suggests that a row is not one subject. Make a Study with "
                "count= or subject=, or name the markers with markers= to go on regardless."
            )
        if not identifier and _holds_scores(values):
            markers.append(name)
    if not markers:
        raise DataError("No column looks like a marker. Name the markers with markers=.")
    return markers


def _holds_scores(values: "pd.Series[Any]") -> bool:
    """Mostly numbers is enough, so that one typo is reported and does not hide a marker."""
    if isinstance(values.dtype, pd.CategoricalDtype) and values.dtype.ordered:
        return True
    if values.dtype.kind in "mM":
        return False
    return bool(pd.to_numeric(values.astype(object), errors="coerce").count() > values.count() / 2)
