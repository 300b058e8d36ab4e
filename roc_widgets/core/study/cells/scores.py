"""A marker's column as float64 scores: numbers, ordered grades and laboratory results."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...support.arrays import Floats, Ints
from ...support.errors import DataError
from ...support.formatting import exact, listing, quoted
from ...support.remark import Remark
from .answers import answer_order
from .assay import Assay
from .columns import cell, is_missing
from .grades import Rungs, written_order

# The key in a table's `attrs`: by the name of a model's column, whether it holds probabilities.
PROBABILITIES = "probabilities"


class Combination(NamedTuple):
    """How a marker was made from others."""

    of: list[str]
    formula: str
    inflation: float  # Of its AUC's standard error, for the noise of the fit.


@dataclass(frozen=True)
class Scores:
    """One marker's scores as numbers, with what is needed to show them as they were given."""

    values: Floats  # NaN where missing
    names: Mapping[float, object] = field(default_factory=dict)  # of grades, titres and limits
    graded: bool = False
    notes: tuple[Remark, ...] = ()
    measured: tuple[float, float] = (-np.inf, np.inf)  # The detection limits.
    single: bool = False  # From float32, in which a cutoff must then be compared too.
    title: str = ""  # For a marker whose own name says too little, such as "1".
    combination: Combination | None = None
    probability: bool = False  # Whether each score is the probability of a class.
    from_a_model: bool = False  # Whether a classifier said so, and not only the scores' range.

    def measurements(self) -> Floats:
        """Return the scores for a regression, with any beyond a detection limit at that limit."""
        finite = self.values[np.isfinite(self.values)]
        seen = (finite.min(), finite.max()) if len(finite) else (0, 0)
        low, high = np.where(np.isfinite(self.measured), self.measured, seen)
        return np.nan_to_num(self.values, neginf=min(low, seen[0]), posinf=max(high, seen[1]))


def read_scores(values: "pd.Series[Any]", order: Rungs = (), tie_limits: bool = False) -> Scores:
    """Return a column's scores. An `order` makes them grades."""
    scores = _read(values, order, tie_limits)
    recorded = values.attrs.get(PROBABILITIES)
    said = recorded.get(str(values.name)) if isinstance(recorded, Mapping) else None
    return replace(scores, probability=_are_probabilities(scores, said), from_a_model=bool(said))


def record_probabilities(table: pd.DataFrame, by_marker: Mapping[Hashable, bool]) -> None:
    """Note in the table which models' columns are probabilities, so that any Study of it knows."""
    known = {str(marker): answer for marker, answer in by_marker.items()}
    table.attrs = {**table.attrs, PROBABILITIES: table.attrs.get(PROBABILITIES, {}) | known}


def _are_probabilities(scores: Scores, said: bool | None) -> bool:
    """Return whether they are plain numbers from 0 to 1, and more than the two of a yes/no test.

    For such numbers from a model, what it said of them decides: a tree's probabilities may all be
    0 or 1, and a decision function may happen to lie between those.
    """
    values = scores.values
    if scores.graded or scores.names or not len(values):
        return False
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    if not 0 <= lowest <= highest <= 1:
        return False
    if said is not None:
        return bool(said)
    return bool(np.any((values > lowest) & (values < highest)))


def _is_float32(dtype: Any) -> bool:
    """Return whether its numbers are float32, also in a nullable, sparse or Arrow column."""
    for attribute in ("numpy_dtype", "subtype"):
        dtype = getattr(dtype, attribute, dtype)
    return bool(dtype == np.float32)


def _read(values: "pd.Series[Any]", order: Rungs, tie_limits: bool) -> Scores:
    """Return a column's scores: as grades, as plain numbers, or else as laboratory results."""
    dtype = values.dtype
    if order:
        return _graded(values, *_factorized(values), order)
    if isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:
        codes = values.cat.codes.to_numpy(dtype=float)
        names = {float(code): grade for code, grade in enumerate(dtype.categories)}
        return Scores(np.where(codes < 0, np.nan, codes), names, graded=True)
    if dtype.kind in "mMc":
        raise DataError(
            f"Column {quoted(values.name)} holds {dtype} values. Convert them to real numbers."
        )
    if pd.api.types.is_numeric_dtype(dtype):
        return Scores(values.to_numpy(dtype=float, na_value=np.nan), single=_is_float32(dtype))
    places, cells = _factorized(values)
    if order := written_order(cells) or answer_order(cells):
        return _graded(values, places, cells, order)
    assay = Assay(values, places, cells, tie_limits)
    single = isinstance(dtype, pd.CategoricalDtype) and _is_float32(dtype.categories.dtype)
    notes = tuple(assay.notes)
    return Scores(assay.values, assay.names, notes=notes, measured=assay.measured, single=single)


def _factorized(values: "pd.Series[Any]") -> tuple[Ints, list[Any]]:
    """Return each row's place among the distinct cells, or −1 if it is empty, and those cells."""
    try:
        places, cells = pd.factorize(values.astype(object).mask(is_missing(values)))
    except TypeError:
        raise DataError(
            f"Column {quoted(values.name)} must hold one number per row. From predict_proba, take "
            "the positive class's column, such as p[:, 1]."
        ) from None
    return places, list(cells)


def written_rungs(order: Rungs) -> str:
    """Return an order of grades as text, such as "low < medium = moderate < high"."""
    return " < ".join(" = ".join(map(exact, rung)) for rung in order)


def _graded(values: "pd.Series[Any]", places: Ints, cells: Sequence[Any], order: Rungs) -> Scores:
    """Return the grades as 0, 1, 2 and so on, and refuse a cell that is not in the order."""
    steps = {grade: float(step) for step, rung in enumerate(order) for grade in rung}
    if len(steps) < sum(map(len, order)):
        raise DataError(f"The order of {quoted(values.name)} has a grade twice. Give each once.")
    for place, grade in enumerate(cells):
        if grade not in steps:
            raise DataError(
                f"{cell(values, places == place)}, which is not among {listing(steps)}. Give it "
                "a place with grades=, or declare it missing with missing_codes=."
            )
    said = f"The grades of {quoted(values.name)} rise as {written_rungs(order)}."
    return Scores(
        np.array([*map(steps.get, cells), np.nan])[places],
        {float(step): rung[0] for step, rung in enumerate(order)},
        graded=True,
        notes=(Remark("grades", said),),
    )
