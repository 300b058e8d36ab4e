"""The columns that a Study's curves are adjusted for."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from ..support.arrays import Bools, Ints
from ..support.errors import DataError
from ..support.formatting import exact, listing, quoted
from .cells.columns import cell, column, is_missing, read_identifiers
from .cells.meaning import Meaning
from .curve import Curve, ranking_of
from .strata import Strata, stratified, unstratified
from .supports import AVERAGES, Feature, Restriction

MAX_COVARIATES = 20

ADJUSTING = Restriction(
    frozenset({Feature.FOLDS, Feature.POOLED_FOLDS, *AVERAGES}),
    "Adjusting does not carry over to {design}. Adjust a held-out test set.",
)


def adjusted(
    curve: Curve, data: pd.DataFrame, names: tuple[Hashable, ...], meaning: Meaning
) -> Curve:
    """Return a curve adjusted for some columns, on those of its rows that have them all."""
    ranking = unstratified(ranking_of(curve))
    design, whole = ranking.design, ranking.design.whole
    ADJUSTING.check(curve)
    if len(names) > MAX_COVARIATES:
        raise DataError(f"Give up to {MAX_COVARIATES} covariates, not {len(names):,}.")
    strata, known = _read(data, names, meaning, design.rows)
    if not known.all():
        rows, kept = np.flatnonzero(known), np.zeros(len(whole.rows), bool)
        kept[whole.places_of(design)[rows]] = True
        ranking = ranking.within(whole.having(kept, (*design.gaps, *names)), rows)
        strata = strata.take(rows)
    doubts = [doubt for name in names for doubt in meaning.undeclared_codes(data, name)]
    scores = replace(
        ranking.scores,
        title=f"{ranking.scores.title or curve.name}, adjusted",
        notes=tuple(dict.fromkeys([*ranking.scores.notes, *doubts])),
    )
    return Curve(curve.name, stratified(replace(ranking, scores=scores), strata))


def _read(
    data: pd.DataFrame, names: tuple[Hashable, ...], meaning: Meaning, rows: Ints
) -> tuple[Strata, Bools]:
    """Return the strata of some rows, and whether each of those has every covariate.

    A column of numbers is a measurement, unless it has only two values.
    """
    columns = [meaning.cleaned(data, name)[0].iloc[rows].infer_objects() for name in names]
    gaps = np.array([is_missing(values) for values in columns])
    if (empty := gaps.all(axis=1)).any():
        raise DataError(f"{quoted(names[int(empty.argmax())])} is empty. Leave it out.")
    known = np.asarray(~gaps.any(axis=0))
    if not known.any():
        raise DataError(f"No row has all of {listing(names)}. Leave one out.")
    numbers, codes, labels = [], np.zeros(len(rows), np.intp), [""]
    for name, values in zip(names, columns, strict=True):
        own, levels = read_identifiers(values.where(known))
        if len(levels) < 2:
            raise DataError(
                f"{quoted(name)} is {quoted(levels[0])} for everyone, so there is nothing to "
                "adjust for. Leave it out."
            )
        if column(data, name).dtype.kind in "mM":
            raise DataError(f"{quoted(name)} holds dates or times. Convert them to numbers.")
        if values.dtype.kind in "iuf" and len(levels) > 2:
            numbers.append(values.to_numpy(dtype=float, na_value=np.nan))
            if (endless := np.isinf(numbers[-1])).any():
                raise DataError(f"{cell(values, endless)}. Correct it, or leave it empty.")
            continue
        pairs, codes = np.unique(codes * len(levels) + np.maximum(own, 0), return_inverse=True)
        labels = [
            ", ".join(filter(None, [labels[before], f"{name} = {exact(levels[level])}"]))
            for before, level in zip(*divmod(pairs, len(levels)), strict=True)
        ]
    return Strata(codes, names, labels, np.column_stack(numbers) if numbers else None), known
