"""Several markers as the predictors of one logistic model, scored out of fold."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..support import formatting as fmt
from ..support.arrays import Floats, Ints
from ..support.errors import DataError
from ..support.logistic import Logistic, fit_logistic
from ..support.options import check_number
from ..support.randomness import Rng, entropy_of
from ..support.remark import Remark
from .cells.scores import Combination, record_probabilities
from .curve import Curve, Ranking, ranking_of
from .design import Design
from .row_order import order_by_content
from .shared import on_shared_rows
from .strata import unstratified
from .supports import AVERAGES, Feature, Restriction

COMBINED = "combined"
MAX_PREDICTORS = 100

COMBINING = Restriction(
    frozenset({Feature.FOLDS, Feature.POOLED_FOLDS, Feature.CENSORING, *AVERAGES}),
    "Combining does not carry over to {design}. Cross-validate the combined model as a whole "
    "instead, and give its scores as a marker.",
)


class Predictors(NamedTuple):
    """Some markers as the columns of `x`, on the rows that have them all."""

    names: list[str]
    design: Design
    x: Floats
    notes: list[Remark]

    @classmethod
    def of(cls, curves: Sequence[Curve]) -> "Predictors":
        """Return the predictors, and refuse any that a logistic model could not be fitted to."""
        names = [curve.name for curve in curves]
        if twice := [name for k, name in enumerate(names) if name in names[:k]]:
            raise DataError(f"{fmt.quoted(twice[0])} is named twice. Give each marker once.")
        if len(names) > MAX_PREDICTORS:
            raise DataError(f"A model takes up to {MAX_PREDICTORS} markers, not {len(names):,}.")
        rankings = [unstratified(ranking_of(curve)) for curve in on_shared_rows(curves)]
        x = np.column_stack([ranking.scores.measurements() for ranking in rankings])
        _check_columns(x, names)
        notes = [note for each in zip(rankings, names, strict=True) for note in _on_units(*each)]
        return cls(names, rankings[0].design, x, notes)

    def order_of_rows(self, data: pd.DataFrame, markers: Sequence[Hashable]) -> Ints:
        """Return the design's rows in an order that depends on what they hold alone.

        Subjects who tie on the predictors may differ in another marker that the combination is
        compared with, or in a column that it is split by. So those columns break the ties.
        """
        design = self.design

        def keys() -> Iterator[Any]:
            yield design.positive
            yield from self.x.T[np.argsort(self.names)]
            yield from (own for own in (design.subjects, design.sampling) if own is not None)
            is_marker = np.array([name in markers for name in data.columns])
            for place in (*np.flatnonzero(is_marker), *np.flatnonzero(~is_marker)):
                yield data.iloc[design.rows, place]

        return order_by_content(keys())

    def fit(self, rows: object = slice(None), *, firth: bool = False, free: int = -1) -> Logistic:
        """Return the logistic model of some rows, on the first `free` markers or on all.

        Sampling one class more heavily moves only the intercept, which is corrected afterwards. To
        weight the classes instead would lose precision, and the likelihood ratio would not follow
        χ².
        """
        weights = self.design.row_weights
        x = self.x if firth or free < 0 else self.x[:, :free]
        y, own = self.design.positive, None if free < 0 else free
        model = fit_logistic(x[rows], y[rows], weights[rows], firth=firth, free=own)  # type: ignore[call-overload]
        negative, positive = self.design.class_weights
        model.coefficients[0] += np.log(positive / negative)
        return model

    def log_odds(self, model: Logistic, rows: Ints | slice = slice(None)) -> Floats:
        """Return the model's scores for some rows. Like rows tie exactly.

        A matrix product would not promise that, since its rounding depends on where a row stands.
        """
        intercept, slopes = model.coefficients[0], model.coefficients[1:]
        return np.asarray(intercept + (self.x[rows] * slopes).sum(axis=1))

    def formula(self, model: Logistic) -> str:
        """Return the model as text, such as "log odds = −2.1 + 0.8 × age"."""
        first, *rest = model.coefficients
        terms = (
            f" {'−' if value < 0 else '+'} {abs(value):.4g} × {name}"
            for value, name in zip(rest, self.names, strict=True)
        )
        return f"log odds = {first:.4g}".replace("= -", "= −") + "".join(terms)


def _on_units(ranking: Ranking, name: str) -> list[Remark]:
    """Return a note on how grades, or values beyond a detection limit, enter a model."""
    scores = ranking.scores
    if scores.graded:
        return [Remark("grade-steps", f"In the model, the grades of {name} count as 0, 1, 2 …")]
    beyond = f"In the model, values of {name} beyond a detection limit count as that limit."
    return [] if np.isfinite(scores.values).all() else [Remark("at-limit", beyond)]


def _check_columns(x: Floats, names: list[str]) -> None:
    """Refuse too few rows, a constant marker, or one that is collinear with those before it."""
    if len(x) <= len(names) + 1:
        raise DataError(f"{len(x)} rows are too few to fit {len(names)} markers. Use fewer.")
    if (flat := np.ptp(x, axis=0) == 0).any():
        name = fmt.quoted(names[int(np.argmax(flat))])
        raise DataError(f"{name} is the same for everyone, so it can add nothing. Leave it out.")
    z = (x - x.mean(axis=0)) / x.std(axis=0) / np.sqrt(len(x))
    if (repeats := np.abs(np.asarray(np.linalg.qr(z, mode="r")).diagonal()) < 1e-6).any():
        k = int(np.argmax(repeats))
        raise DataError(
            f"{fmt.quoted(names[k])} is collinear with {fmt.listing(names[:k])}: it can be worked "
            "out from them exactly. Leave one out."
        )


def with_combined_column(
    data: pd.DataFrame,
    curves: Sequence[Curve],
    markers: Sequence[Hashable],
    name: Hashable,
    cv: int,
    rng: Rng,
) -> tuple[pd.DataFrame, Combination, tuple[Remark, ...]]:
    """Return the table with the curves' combination as a new column, the model, and its notes.

    `markers` are all those of the Study. A row that lacks a predictor gets no score.
    """
    predictors = Predictors.of(curves)
    data = data.copy(deep=False)
    order = predictors.order_of_rows(data, markers)
    scores, combination, note = out_of_fold(predictors, order, name, cv, rng)
    values = np.full(len(data), np.nan)
    values[predictors.design.rows] = scores
    data[name] = values
    record_probabilities(data, {name: False})  # Log odds may happen to lie from 0 to 1.
    return data, combination, (note, *predictors.notes)


def out_of_fold(
    predictors: Predictors, order: Ints, name: Hashable, cv: int, rng: Rng
) -> tuple[Floats, Combination, Remark]:
    """Return each row's log odds from a model fitted without its subject, the model, and a note.

    The rows are dealt and fitted in the given `order`. Even rounding then does not depend on the
    table's own order, and it can decide which of two like subjects in different folds is higher.
    """
    design = predictors.design
    if check_number(cv, "cv") not in range(2, design.n_subjects + 1):
        raise DataError(
            f"cv must be a number of folds from 2 to {design.n_subjects:,}, not {cv!r}."
        )
    if min(design.subject_sizes) < 2:
        raise DataError("To be scored out of fold, each class needs at least two subjects.")
    generator = np.random.default_rng(entropy_of(0 if rng is None else rng))
    folds = design.deal(int(cv), generator, order)[order]
    held_out = [order[folds == fold] for fold in range(int(cv))]
    for firth in (False, True):
        whole = predictors.fit(order, firth=firth)
        models = [predictors.fit(order[folds != fold], firth=firth) for fold in range(int(cv))]
        if all(model.converged for model in (whole, *models)):
            break
    scores = np.empty(len(folds))
    for model, rows in zip(models, held_out, strict=True):
        scores[rows] = predictors.log_odds(model, rows)
    null = predictors.fit(order, firth=firth, free=0)
    chi_square = 2 * (whole.log_likelihood - null.log_likelihood)
    chi_square *= sum(design.effective_sizes) / sum(design.sizes)
    # Each fold's model is fitted to the other folds. Where the models are mostly noise, the folds'
    # errors are therefore correlated, and the AUC's variance is up to twice that of a fixed marker.
    # With k markers, noise alone gives a χ² of about k.
    k = len(predictors.names)
    noise = k / max(chi_square, k)
    how = "with Firth's penalty, since the classes separate (Firth 1993), " if firth else ""
    formula = predictors.formula(whole)
    said = (
        f"{name} is a logistic regression, {how}scored out of fold in {len(held_out)} folds. "
        f"Fitted to everyone, {formula}."
    )
    combination = Combination(predictors.names, formula, float(np.sqrt(1 + noise)))
    return scores, combination, Remark(COMBINED, said)
