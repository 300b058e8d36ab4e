"""What the user says that cells mean: codes for a missing value, grades, and limits."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...support.arrays import Bools
from ...support.errors import DataError
from ...support.formatting import counted, exact, listing, quoted
from ...support.numbers import read_number
from ...support.remark import Remark
from .codes import SUSPECT_CODE, distinctive
from .columns import column
from .grades import Rungs, as_rungs
from .labels import VALUE_LABELS, as_values, distinct, matching
from .scores import Scores, read_scores


def labels_by_code(data: pd.DataFrame, name: Hashable) -> Mapping[Any, str]:
    """Return the label of each code in a column, if its file had them, as SPSS files do."""
    found: Mapping[Any, str] = data.attrs.get(VALUE_LABELS, {}).get(name, {})
    return found


@dataclass(frozen=True)
class Meaning:
    """A Study's options `missing_codes`, `grades` and `tie_limits`.

    `missing_codes` is by column, or else holds for every column that is used.
    """

    missing_codes: Mapping[Hashable, tuple[Any, ...]] | tuple[Any, ...] | None = None
    grades: Mapping[Hashable, Rungs] = field(default_factory=dict)
    tie_limits: bool = False

    @classmethod
    def of(cls, data: pd.DataFrame, codes: Any, grades: Any, tie_limits: bool) -> "Meaning":
        """Return the options in one form, checked against the table's columns."""
        if not isinstance(grades, Mapping | None):
            raise DataError("grades must give the order by column, as in {'x': ['low', 'high']}.")
        if isinstance(codes, Mapping):
            codes = {name: as_values(given) for name, given in codes.items()}
        elif codes is not None:
            codes = as_values(codes)
        for name in (*(grades or {}), *(codes if isinstance(codes, dict) else ())):
            column(data, name)
        orders = {name: as_rungs(as_values(order)) for name, order in (grades or {}).items()}
        return cls(codes, orders, bool(tie_limits))

    def settles(self, name: Hashable) -> bool:
        """Return whether the user has said that this column has no codes."""
        codes = self.missing_codes
        return (codes.get(name) if isinstance(codes, Mapping) else codes) == ()

    def codes_of(self, name: Hashable) -> tuple[Any, ...]:
        """Return the codes that mean a missing value in this column."""
        codes = self.missing_codes or ()
        return codes.get(name, ()) if isinstance(codes, Mapping) else codes

    @property
    def every_code(self) -> tuple[Any, ...]:
        """The codes that are declared for any column."""
        codes = self.missing_codes or ()
        return (
            tuple(x for own in codes.values() for x in own) if isinstance(codes, Mapping) else codes
        )

    def undeclared_codes(self, data: pd.DataFrame, name: Hashable) -> tuple[Remark, ...]:
        """Return a warning if a column holds a code that is declared missing only in another."""
        values = self.cleaned(data, name)[0]
        if self.settles(name) or values.dtype.kind not in "iuf":
            return ()
        codes = [code for code in distinctive(self.every_code) if values.eq(code).any()]
        doubt = (
            f"In {quoted(name)}, {' and '.join(map(exact, codes))} is taken as a value, though it "
            "means missing in another column. If it does here too, declare it with missing_codes=."
        )
        return (Remark(SUSPECT_CODE, doubt, "warning"),) if codes else ()

    def cleaned(
        self, data: pd.DataFrame, name: Hashable
    ) -> tuple["pd.Series[Any]", tuple[Remark, ...]]:
        """Return a column with its codes emptied, and a note if it had any."""
        values, by_code = column(data, name), labels_by_code(data, name)
        found = {code: _holding(values, code, by_code) for code in self.codes_of(name)}
        found = {code: rows for code, rows in found.items() if rows.any()}
        if not found:
            return values, ()
        gone = np.logical_or.reduce(list(found.values()))
        values = values.mask(gone)
        if isinstance(values.dtype, pd.CategoricalDtype):
            values = values.cat.remove_unused_categories()
        said = (
            f"In {quoted(name)}, {listing(map(_as_number, found))} was declared missing "
            f"({counted(int(gone.sum()), 'cell')})."
        )
        return values, (Remark("declared-missing", said),)

    def scores(self, data: pd.DataFrame, name: Hashable, rows: Bools | None = None) -> Scores:
        """Return a marker's scores. With `rows`, the others are missing, whatever they hold."""
        if rows is not None and not rows.all():
            part = column(data, name)[rows].to_frame(name)
            part.attrs = data.attrs
            scores, values = self.scores(part, name), np.full(len(rows), np.nan)
            values[rows] = scores.values
            return replace(scores, values=values)
        cells, notes = self.cleaned(data, name)
        scores = read_scores(cells, self.order(cells, labels_by_code(data, name)), self.tie_limits)
        return replace(scores, notes=(*notes, *scores.notes))

    def spread(self, data: pd.DataFrame, name: Hashable, markers: list[Hashable]) -> dict[str, Any]:
        """Return a Study's keywords for several markers that all come from one column."""
        codes, order = (
            self.missing_codes,
            self.order(column(data, name), labels_by_code(data, name)),
        )
        if isinstance(codes, Mapping):
            codes = dict.fromkeys(markers, codes[name]) if name in codes else None
        grades = dict.fromkeys(markers, order) if order else None
        return {"missing_codes": codes, "grades": grades, "tie_limits": self.tie_limits}

    def order(self, cells: "pd.Series[Any]", by_code: Mapping[Any, str]) -> Rungs:
        """Return the declared order of a column's grades, spelt as its cells spell them."""
        order = self.grades.get(cells.name, ())
        known = distinct(cells) if order else []
        return tuple(tuple(matching(grade, known, by_code) for grade in rung) for rung in order)


def _as_number(code: Any) -> Any:
    """Return a code that was given as the text of a plain number as that number."""
    number = read_number(code) if isinstance(code, str) else None
    plain = number and not (number.limit or number.percent) and code[-1].isdigit()
    return number.value if number and plain else code


def _holding(values: "pd.Series[Any]", code: Any, by_code: Mapping[Any, str]) -> Bools:
    """Return which cells hold a code. A number also matches its text, and case is ignored."""
    code = _as_number(code)
    if isinstance(code, bool) or not pd.api.types.is_scalar(code):
        raise DataError(f"A missing code must be a number or a word, not {code!r}.")
    texts = {exact(code).strip().casefold()}
    pairs = [{exact(x).casefold() for x in pair} for pair in by_code.items()]
    texts = texts.union(*(pair for pair in pairs if pair & texts))
    if pd.api.types.is_numeric_dtype(values.dtype):
        numbers = [x for x in map(_as_number, texts) if not isinstance(x, str)]
        precision = np.float32 if str(values.dtype).lower() == "float32" else float
        return np.asarray(values.isin(np.array(numbers, precision)))
    same = [x for x in distinct(values) if exact(_as_number(x)).strip().casefold() in texts]
    return np.asarray(values.isin(same))
