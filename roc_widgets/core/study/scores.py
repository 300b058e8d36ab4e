"""A marker's column as float64 scores: numbers, ordered grades and detection limits."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..support.arrays import Floats
from ..support.errors import DataError
from ..support.formatting import exact, listing, quoted
from ..support.remark import Remark
from .columns import cell, is_missing

_LIMIT = re.compile(r"\s*(<=?|>=?|≤|≥)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")
_BLANK = ", or empty the cell to leave that row out."
_GRADES = (
    ", or if the column holds grades, give their order with "
    "pd.Categorical(column, categories=[…], ordered=True)."
)


@dataclass(frozen=True)
class Scores:
    values: Floats  # NaN where missing
    names: Mapping[float, object] = field(default_factory=dict)  # of grades and limits
    graded: bool = False
    notes: tuple[Remark, ...] = ()
    measured: tuple[float, float] = (-np.inf, np.inf)  # The detection limits.
    single: bool = False  # From float32, in which a cutoff must then be compared too.


def read_scores(values: "pd.Series[Any]") -> Scores:
    dtype = values.dtype
    if isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:
        codes = values.cat.codes.to_numpy(dtype=float)
        names = {float(code): grade for code, grade in enumerate(dtype.categories)}
        return Scores(np.where(codes < 0, np.nan, codes), names, graded=True)
    if dtype.kind in "mMc":
        raise DataError(
            f"Column {quoted(values.name)} holds {dtype} values. Convert them to real numbers."
        )
    if pd.api.types.is_numeric_dtype(dtype):
        single = str(dtype).lower() == "float32"
        return Scores(values.to_numpy(dtype=float, na_value=np.nan), single=single)
    return _read_text(values)


def _read_text(values: "pd.Series[Any]") -> Scores:
    try:
        codes, distinct = pd.factorize(values.astype(object).mask(is_missing(values)))
    except TypeError:
        raise DataError(f"Column {quoted(values.name)} must hold one number per row.") from None
    numbers = np.full(len(distinct) + 1, np.nan)  # The last entry serves the missing code, -1.
    below: dict[int, float] = {}
    above: dict[int, float] = {}
    for code, text in enumerate(distinct):
        if limit := _LIMIT.fullmatch(str(text)):
            (below if limit[1][0] in "<≤" else above)[code] = float(limit[2])
            continue
        try:
            numbers[code] = float(text)
        except (TypeError, ValueError):
            advice = (
                _BLANK if any(re.match(r"[-<>]?\.?\d", str(x)) for x in distinct[:50]) else _GRADES
            )
            raise DataError(
                f"{cell(values, codes == code)}, which is not a number. Correct it" + advice
            ) from None

    names: dict[float, object] = {}
    notes = []
    measured = {-1: -np.inf, 1: np.inf}
    for limits, sign, side in ((below, -1, "below"), (above, 1, "above")):
        if not limits:
            continue
        # A measured value beyond the innermost limit cannot be ordered against that limit.
        inner = min(limits, key=lambda code: sign * limits[code])
        opposite = above if limits is below else below
        beyond = [exact(v) for v in numbers[sign * numbers > sign * limits[inner]][:1]]
        beyond += [distinct[c] for c, v in opposite.items() if sign * v > sign * limits[inner]]
        if beyond:
            raise DataError(
                f"{cell(values, codes == inner)}, but also the value {beyond[0]}, so their order "
                f"is unknown. Write every value {side} the limit as {quoted(distinct[inner])}."
            )
        names[sign * np.inf] = str(distinct[inner]).strip()
        measured[sign] = limits[inner]
        said = (
            f"In {quoted(values.name)}, {listing(sorted(distinct[code] for code in limits))} is "
            f"read as one tie {side} every measured value."
        )
        notes.append(Remark("detection-limit", said))
    numbers[list(below)], numbers[list(above)] = -np.inf, np.inf
    return Scores(numbers[codes], names, notes=tuple(notes), measured=(measured[-1], measured[1]))
