"""Curves that compare scores only among like subjects: within a fold, or at the same covariates.

Such a curve is the weighted vertical mean of its strata's curves. Its own table ranks each row by
its place among its stratum's negatives. That gives nearly the same curve from one ranking, so every
kind of resampling can start from it as it does from a plain marker.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.errors import DataError
from ..support.formatting import counted, listing, quoted
from ..support.polyline import corners, heights, paired_limits
from ..support.remark import Remark
from .cells.scores import Scores
from .curve import Curve, Direction, Ranking, ranking_of
from .design import Design
from .supports import AVERAGES, Feature, Restriction

FOLDS, ADJUSTED = "folds", "adjusted"  # The codes of the notes that say which it is.

_SLOPE_STEP_IN_SE = 1.5  # How far a fitted slope is moved, to see what depends on it.

AT_A_CUTOFF = Restriction(
    frozenset({Feature.ADJUSTED, *AVERAGES}),
    "A single cutoff does not carry over to {design}. Use the Study before adjustment, or split "
    "it.",
    pools_folds=True,
)


@dataclass(frozen=True, eq=False)
class Strata:
    """Each row's stratum: its level of the `covariates`, or without those its fold."""

    codes: Ints
    covariates: tuple[Hashable, ...] = ()
    names: Sequence[str] = ()  # By code.
    numbers: Floats | None = None  # The numeric covariates, by (row, covariate).

    def take(self, rows: Ints) -> "Strata":
        """Return the strata of some of the rows."""
        numbers = None if self.numbers is None else self.numbers[rows]
        return replace(self, codes=self.codes[rows], numbers=numbers)


class Part(NamedTuple):
    """One stratum of a curve."""

    ranking: Ranking
    rows: Ints  # In the whole design.
    share: float  # Its weight in the mean curve.


class SlopeSteps(NamedTuple):
    """What is needed to allow for the error in one fitted slope, by a central difference.

    `lower` and `higher` are the parts with the slope moved a step each way. `influence` is each
    row's influence on the slope, in such steps.
    """

    lower: list[Part]
    higher: list[Part]
    influence: Floats


@dataclass(frozen=True, eq=False)
class Stratified(Ranking):
    """The ranking of a folded or adjusted curve.

    Its own table is that of the placement values, but `area` and `points` come from its `parts`.
    """

    raw: Ranking  # Of the scores as they are.
    strata: Strata
    parts: list[Part]
    slope_steps: list[SlopeSteps]

    @property
    def is_adjusted(self) -> bool:
        return bool(self.strata.covariates)

    @property
    def is_mean_of_folds(self) -> bool:
        return not self.strata.covariates

    def facing(self, direction: Direction) -> Ranking:
        same = direction == self.direction
        return self if same else stratified(self.raw.facing(direction), self.strata)

    def within(self, design: Design, rows: Ints) -> Ranking:
        return stratified(self.raw.within(design, rows), self.strata.take(rows))

    @cached_property
    def area(self) -> float:
        return sum(part.share * part.ranking.area for part in self.parts)

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        return vertical_mean(self.parts)

    @cached_property
    def is_coarse(self) -> bool:
        return self.raw.is_coarse and not self.slope_steps

    @cached_property
    def has_heavy_ties(self) -> bool:
        return self.raw.has_heavy_ties and not self.slope_steps

    @cached_property
    def curves(self) -> list[Curve]:
        """Each fold's own curve."""
        return [Curve(f"fold {k}", part.ranking) for k, part in enumerate(self.parts, start=1)]

    @property
    def has_cutoffs(self) -> bool:
        return False

    @cached_property
    def at_cutoffs(self) -> Ranking:
        """The ranking of all the folds' scores together, with a note that they are pooled."""
        said = "At a cutoff, the calls of every fold's model are pooled."
        if (repeats := repeats_of(self)) > 1:
            said += (
                f" The cells count predictions: a subject is tested in {repeats:.3g} folds on "
                "average, but counts once in the intervals."
            )
        notes = (*self.raw.scores.notes, Remark("pooled-calls", said))
        return replace(self.raw, scores=replace(self.raw.scores, notes=notes))


def vertical_mean(parts: Sequence[Part]) -> tuple[Floats, Floats]:
    """Return the FPR and TPR of the parts' weighted vertical mean."""
    lines = [corners(*part.ranking.points) for part in parts]
    grid = np.unique(np.concatenate([x for x, _ in lines]))
    mean = sum(
        part.share * np.column_stack([heights(*line, grid, k) for k in ("left", "right")])
        for part, line in zip(parts, lines, strict=True)
    )
    assert isinstance(mean, np.ndarray)
    fpr, tpr, _ = paired_limits(grid, mean, mean)
    return fpr, np.maximum.accumulate(tpr) / tpr.max()


def fold_curves(curve: Curve) -> list[Curve]:
    """Return the folds' curves that it is the mean of, or an empty list without folds."""
    ranking = ranking_of(curve)
    return [] if is_adjusted(curve) or not isinstance(ranking, Stratified) else ranking.curves


def is_adjusted(curve: Curve) -> bool:
    """Return whether the curve is adjusted for covariates."""
    return ranking_of(curve).is_adjusted


def is_probability(curve: Curve) -> bool:
    """Return whether its marker's own scores are probabilities, also with folds or adjustment."""
    return unstratified(ranking_of(curve)).scores.probability


def takes_cutoffs(curve: Curve) -> bool:
    """Return whether a single cutoff on the scores means anything for this curve."""
    return not AT_A_CUTOFF.obstacle(curve)


def at_cutoffs(curve: Curve) -> Curve:
    """Return the curve whose points are cutoffs of the scores. Folds are pooled for that.

    A method that calls this declares `AT_A_CUTOFF`, which is checked here.
    """
    ranking = ranking_of(curve)
    AT_A_CUTOFF.check(curve)
    if not isinstance(ranking, Stratified):
        return curve
    if curve._pooled is None:
        curve._pooled = Curve(curve.name, ranking.at_cutoffs)
    return curve._pooled


def parts_of(ranking: Ranking) -> list[Part]:
    """Return its strata, or an empty list if it has none."""
    return ranking.parts if isinstance(ranking, Stratified) else []


def repeats_of(ranking: Ranking) -> float:
    """Return in how many folds a subject is tested, on average. It is 1 without folds."""
    if not (ranking.design.folded and isinstance(ranking, Stratified)):
        return 1
    return sum(part.ranking.design.n_subjects for part in ranking.parts) / ranking.design.n_subjects


def unstratified(ranking: Ranking) -> Ranking:
    """Return the ranking of the marker's own scores, with no regard to folds or covariates."""
    return ranking.raw if isinstance(ranking, Stratified) else ranking


def _divided(codes: Ints) -> list[Ints]:
    """Return the rows of each stratum that has any."""
    order = np.argsort(codes, kind="stable")
    return [rows for rows in np.split(order, np.cumsum(np.bincount(codes))[:-1]) if len(rows)]


def stratified(raw: Ranking, strata: Strata) -> Ranking:
    """Return a marker's ranking within strata.

    Folds count equally in the mean curve, and the levels of covariates by their positives. Folds
    that are too small for a variance are pooled instead, with a note.
    """
    design, groups = raw.design, _divided(strata.codes)
    designs = [design.part(rows) for rows in groups]
    scores, title = raw.scores, raw.scores.title
    if strata.covariates:
        _check_levels(strata, groups, designs)
        positives = design.weighted(design.positive.astype(float))
        shares = [positives[rows].sum() / design.sizes[1] for rows in groups]
        note = _on_adjustment(strata)
    elif min(min(part.subject_sizes) for part in designs) < 2:
        pooled = Remark(
            "folds-pooled",
            "A fold has under two subjects of a class, so the folds' scores are pooled, although "
            "they come from different models, which tends to understate the area. The interval is "
            "about these fitted models, not about the learning method.",
        )
        return replace(raw, scores=replace(scores, notes=(*scores.notes, pooled)))
    else:
        shares = [1 / len(groups)] * len(groups)
        said = (
            f"Each area is the mean over {counted(len(groups), 'fold')}, and its interval is about "
            "these fitted models on new subjects, not about the learning method."
        )
        note = Remark(FOLDS, said)

    def parts(values: Floats) -> list[Part]:
        each = zip(designs, groups, shares, strict=True)
        return [Part(Ranking.of(d, Scores(values[r]), raw.direction), r, s) for d, r, s in each]

    values, slope_steps = scores.values, []
    if strata.numbers is not None:
        values, steps = _residuals(design, scores.measurements(), strata)
        slope_steps = [
            SlopeSteps(parts(values + step), parts(values - step), own) for step, own in steps
        ]
    # The one table for resampling ranks each row by its placement value: the share of its
    # stratum's negatives that score higher, with half of those that tie.
    found, places = parts(values), np.empty(len(values))
    for part in found:
        fpr = part.ranking.points[0]
        places[part.rows] = (fpr[:-1] + fpr[1:])[part.ranking.level] / 2
    notes = (*scores.notes, note)
    table = Ranking.of(design, Scores(places, notes=notes, title=title), "lower")
    own: dict[str, Any] = {field.name: getattr(table, field.name) for field in fields(table)}
    own["direction"] = raw.direction
    return Stratified(**own, raw=raw, strata=strata, parts=found, slope_steps=slope_steps)


def _on_adjustment(strata: Strata) -> Remark:
    """Return the note that says how a curve is adjusted."""
    ways = ["within their level"] if len(strata.names) > 1 else []
    ways += [] if strata.numbers is None else ["by residuals from a straight line fitted to those"]
    how = (
        f"for {listing(strata.covariates)}: positives are placed among the negatives "
        f"{' and '.join(ways)} (Janes and Pepe 2009)"
    )
    return Remark(ADJUSTED, f"The curve is adjusted {how}.", "note", {"how": how})


def _check_levels(strata: Strata, groups: list[Ints], designs: list[Design]) -> None:
    """Refuse a level with no positive, or with fewer than two negatives."""
    for rows, design in zip(groups, designs, strict=True):
        m, n = design.subject_sizes
        if m < 2 or not n:
            where = strata.names[strata.codes[rows[0]]]
            has = "no positives" if not n else "only one negative" if m else "no negatives"
            raise DataError(
                f"{where and f'Where {where} '}there {'is' if n and m else 'are'} {has}, so its "
                "subjects cannot be compared with their like. Merge that level with another, or "
                "leave it out with where=."
            )


def _residuals(
    design: Design, values: Floats, strata: Strata
) -> tuple[Floats, list[tuple[Floats, Floats]]]:
    """Return the residuals from least squares among the negatives, and a pair for each slope.

    Each level has its own intercept. A pair holds, by row, how far one step in that slope moves the
    fitted value, and the row's influence on the slope in such steps.
    """
    assert strata.numbers is not None
    weights = design.weighted((~design.positive).astype(float))
    totals = np.maximum(np.bincount(strata.codes, weights), 1e-300)

    def centred(column: Floats) -> Floats:
        return column - (np.bincount(strata.codes, weights * column) / totals)[strata.codes]

    x, y = np.column_stack([centred(column) for column in strata.numbers.T]), centred(values)
    n_levels = np.sum(totals > 1e-200)
    residual_df = weights.sum() - x.shape[1] - n_levels
    # Scale the covariates to a length of 1, so that the test of collinearity has no units.
    lengths = np.sqrt(weights @ x**2)
    is_constant = lengths <= 1e-12 * np.sqrt(weights @ strata.numbers**2)
    x /= np.where(is_constant, np.inf, lengths)
    gram = x.T * weights @ x  # XᵀWX
    if np.linalg.eigvalsh(gram)[0] < 1e-10 or residual_df < 2:
        names = " and ".join(map(quoted, strata.covariates))
        too_few = residual_df < 2
        why = "the negatives are too few" if too_few else "one is constant or repeats the others"
        raise DataError(f"{names} cannot be fitted among the negatives: {why}. Leave one out.")

    leverage = x @ np.linalg.inv(gram)
    slopes = weights * y @ leverage
    residuals = y - (x * slopes).sum(axis=1)  # A matrix product may round like rows differently.
    # A marker that is only its covariates leaves rounding error, which is not to be ranked.
    residuals[np.abs(residuals) < 1e-12 * np.median(np.abs(y))] = 0

    # A negative's influence on the slopes is (XᵀWX)⁻¹ x e, corrected for the degrees of freedom.
    corrected = residuals * ~design.positive * np.sqrt(weights.sum() / residual_df)
    influence = leverage * corrected[:, None]
    steps = _SLOPE_STEP_IN_SE * np.sqrt(weights @ influence**2) + 1e-300
    each = zip(x.T, influence.T, steps, strict=True)
    return residuals, [(covariate * step, own / step) for covariate, own, step in each]
