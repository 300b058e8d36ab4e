"""The subgroups of a Study, by one column or by several that are crossed."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..support.arrays import Bools
from ..support.errors import DataError
from ..support.formatting import exact, listing, quoted
from ..support.memo import remembered
from .cells.columns import is_missing
from .study import Study

MAX_SUBGROUPS = 100
CROSS = " × "

Variable = tuple[Hashable, ...]  # The columns that it crosses; usually just one.


class Subgroup(NamedTuple):
    """One value of a variable."""

    value: Any  # For crossed columns, their values as one text.
    rows: Bools  # Of the Study's table.
    study: Study | None  # None if it has no curves, as when it lacks a class.


def variables_of(study: Study, by: Any) -> list[Variable]:
    """Return the variables that `by` names: a column, a list of them, or a crossing in a list."""
    columns: list[Any] = list(study._data.columns)

    def crossed(given: Any) -> Variable:
        if not isinstance(given, list) and given in columns:
            return (given,)
        parts = given.replace(CROSS, "*").split("*") if isinstance(given, str) else given
        names = tuple(parts) if isinstance(parts, list | tuple) else (parts,)
        for name in names:
            if name not in columns:
                free = [k for k in columns if k not in study._roles.used_columns]
                raise DataError(
                    f"There is no column {quoted(name)} to form groups by. These have no other "
                    f"role: {listing(free) or 'none'}."
                )
        return names

    if isinstance(by, pd.Series | pd.DataFrame | np.ndarray | dict):
        raise DataError("by must name columns of the Study's table. Add the values to that first.")
    several = isinstance(by, list) or (isinstance(by, tuple) and by not in columns)
    found = list(dict.fromkeys(map(crossed, by if several else [by])))
    if not found or not all(found):
        raise DataError("Name at least one column in by.")
    if outcomes := [name for own in found for name in own if name == study.truth]:
        raise DataError(
            f"{quoted(outcomes[0])} is the true status, so each group would lack a class."
        )
    return found


def name_of(variable: Variable) -> Any:
    return variable[0] if len(variable) == 1 else CROSS.join(map(str, variable))


@remembered
def subgroups(study: Study, variable: Variable) -> list[Subgroup]:
    """Return a variable's groups, in order. A row that lacks a value is in none."""
    codes, values = [], []
    for name in variable:
        cells = study._roles.meaning.cleaned(study._data, name)[0]
        try:
            own_codes, own_values = pd.factorize(cells.mask(is_missing(cells)), sort=True)
        except TypeError:
            raise DataError(f"The cells of {quoted(name)} are not labels.") from None
        codes.append(own_codes)
        values.append(own_values.tolist())
    by_row = np.column_stack(codes)
    analysed = by_row[study._design.rows]
    present = pd.DataFrame(analysed[(analysed >= 0).all(axis=1)]).drop_duplicates()
    if len(present) > MAX_SUBGROUPS:
        raise DataError(
            f"{quoted(name_of(variable))} has {len(present):,} values, and the limit is "
            f"{MAX_SUBGROUPS}. Cut a measurement into a few ranges first, as pandas.cut does."
        )
    found = []
    for key in sorted(present.itertuples(index=False)):
        own = [labels[code] for labels, code in zip(values, key, strict=True)]
        value = own[0] if len(own) == 1 else ", ".join(map(exact, own))
        rows = (by_row == key).all(axis=1)
        label = f"{name_of(variable)} = {exact(value)}"
        found.append(Subgroup(value, rows, _study_of(study, rows, label)))
    return found


def _study_of(study: Study, rows: Bools, label: str) -> Study | None:
    try:
        return study._where(pd.Series(rows), label)
    except DataError:
        return None
