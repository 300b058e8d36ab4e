"""One marker's empirical ROC curve, with the sorted table that every method starts from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Bools, Floats, Ints, dot, frozen, running_total
from ..support.errors import DataError
from ..support.formatting import exact
from ..support.memo import Memo
from .cells.scores import Scores
from .design import Design

Direction = Literal["higher", "lower"]

_COARSE_TIES = 0.02  # The share of positive-negative pairs that tie.
_SHORT_SCALE = 10  # Levels.
_HEAVY_TIE_ROWS, _HEAVY_TIE_SHARE = 3, 0.02  # A heavy tie has more of one class than both.


class SubjectTable(NamedTuple):
    """An entry for each subject and level that occur together, ordered by both."""

    subject: Ints
    level: Ints
    counts: Floats  # The negative rows and the positive rows: shape (2, entries).


@dataclass(frozen=True, eq=False)
class Ranking:
    """A marker's rows grouped into levels of tied scores, the most positive level first."""

    design: Design
    scores: Scores  # Per row of the sample, in the user's units.
    direction: Direction
    level: Ints  # Per row.
    values: Floats  # Per level, in the user's units.
    negatives: Floats  # Per level. Held as floats, so that no product overflows.
    positives: Floats

    @classmethod
    def of(cls, design: Design, scores: Scores, direction: Direction) -> "Ranking":
        """Return a marker's ranking. This is the only place where its scores are sorted."""
        order = np.argsort(scores.values)[:: -1 if direction == "higher" else 1]
        ordered = scores.values.take(order)
        positive = order >= design.classes[0].stop  # The negatives' rows come first.
        begins_level = np.append(True, ordered[1:] != ordered[:-1])
        weights = 1.0 if design.weights is None else design.weights[order]
        negatives, positives = ~positive * weights, positive * weights
        level = np.empty(len(order), dtype=np.intp)
        if begins_level.all():  # No two scores tie, so each row is a level.
            level[order] = np.arange(len(order))
        else:
            level[order] = np.cumsum(begins_level) - 1
            starts = np.flatnonzero(begins_level)
            ordered = ordered[starts] + 0.0  # Never -0.0, which ties with 0.
            if design.has_unequal_weights:
                # Add the weights in a set order, so that rounding does not depend on the table's.
                by_weight = np.lexsort((positives, negatives, level[order]))
                negatives, positives = negatives[by_weight], positives[by_weight]
            negatives, positives = (np.add.reduceat(c, starts) for c in (negatives, positives))
        return cls(design, scores, direction, level, ordered, negatives, positives)

    def facing(self, direction: Direction) -> "Ranking":
        """Return the same marker's ranking when a given direction counts as positive."""
        if direction == self.direction:
            return self
        return replace(
            self,
            direction=direction,
            level=len(self.values) - 1 - self.level,
            values=self.values[::-1],
            negatives=self.negatives[::-1].copy(),
            positives=self.positives[::-1].copy(),
        )

    def within(self, design: Design, rows: Ints) -> "Ranking":
        """Return the ranking of some rows, which have the given design."""
        scores = replace(self.scores, values=self.scores.values[rows])
        return Ranking.of(design, scores, self.direction)

    @cached_property
    def _memo(self) -> Memo:
        """What `remembered` functions have worked out about it."""
        return Memo()

    @property
    def sign(self) -> int:
        """The factor that makes higher scores the more positive."""
        return 1 if self.direction == "higher" else -1

    @cached_property
    def false_positives(self) -> Floats:
        """The negatives above each level, then their total."""
        return self._running_total(self.negatives, self.design.sizes[0])

    @cached_property
    def true_positives(self) -> Floats:
        """The positives above each level, then their total."""
        return self._running_total(self.positives, self.design.sizes[1])

    def _running_total(self, counts: Floats, size: int) -> Floats:
        """Return 0 and then the running total of a class's counts, ending exactly on its size."""
        totals = running_total(counts)
        return totals / totals[-1] * size if self.design.has_unequal_weights else totals

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        """The curve's FPR and TPR."""
        m, n = self.design.sizes
        return self.false_positives / m, self.true_positives / n

    @property
    def has_cutoffs(self) -> bool:
        """Whether each point of the curve is given by one cutoff on the scores."""
        return True

    @property
    def is_adjusted(self) -> bool:
        """Whether it compares scores only among subjects with the same covariates."""
        return False

    @property
    def is_mean_of_folds(self) -> bool:
        """Whether it compares scores only within each fold of a cross-validation."""
        return False

    @property
    def is_average(self) -> bool:
        """Whether it is the mean of several classes' curves, or of several training runs'."""
        return False

    @property
    def is_mean_of_runs(self) -> bool:
        return False

    @property
    def is_simple(self) -> bool:
        """Whether the curve is a simple count of rows: not weighted, and no mean of others."""
        is_a_mean = self.is_adjusted or self.is_mean_of_folds or self.is_average
        return not (self.design.has_unequal_weights or self.design.units or is_a_mean)

    @property
    def table(self) -> Floats:
        """The counts by (curve, class, level), as a batch of one."""
        return np.array([[self.negatives, self.positives]])

    @property
    def mid_ranks(self) -> Floats:
        """Each level's mid-rank, counted from the most positive score."""
        above = self.false_positives + self.true_positives
        return (above[:-1] + above[1:] + 1) / 2

    @cached_property
    def area(self) -> float:
        """The empirical AUC, by the trapezoidal rule."""
        m, n = self.design.sizes
        ends = self.true_positives[:-1], self.true_positives[1:]
        return sum(dot(self.negatives, heights) for heights in ends) / (2 * m * n)

    @property
    def segment_begins(self) -> Bools:
        """By level, whether a straight piece of the curve begins there.

        Such a segment is a run of levels that hold one class only, or one level that holds both.
        """
        # 1 for a level with negatives alone, 2 for positives alone, and 3 for both.
        kind = (self.negatives > 0) + np.int8(2) * (self.positives > 0)
        return np.append(True, (kind[1:] != kind[:-1]) | (kind[1:] == 3))

    @cached_property
    def is_coarse(self) -> bool:
        """Whether ties between the classes shape the curve, as they do on a rating scale."""
        m, n = self.design.sizes
        tied_pairs = dot(self.negatives, self.positives) / (m * n)
        return tied_pairs > _COARSE_TIES or (tied_pairs > 0 and len(self.values) <= _SHORT_SCALE)

    @cached_property
    def has_heavy_ties(self) -> bool:
        """Whether it is coarse, or many of one class share a score, as after rounding."""
        copies = self.copies if self.design.clustered else 1
        each = zip((self.negatives, self.positives), self.design.sizes, strict=True)
        return self.is_coarse or any(
            counts.max() > max(_HEAVY_TIE_ROWS * copies, _HEAVY_TIE_SHARE * size)
            for counts, size in each
        )

    @cached_property
    def by_subject(self) -> "SubjectTable":
        """With clusters: each subject's rows at each level."""
        design, levels = self.design, len(self.values)
        assert design.subjects is not None
        keys, place = np.unique(design.subjects * levels + self.level, return_inverse=True)
        counts = [
            np.bincount(place[rows], design.row_weights[rows], len(keys)) for rows in design.classes
        ]
        return SubjectTable(keys // levels, keys % levels, np.array(counts))

    @cached_property
    def copies(self) -> int:
        """With clusters, how many times over the same data are entered. Copies add nothing."""
        if self.design.has_unequal_weights:
            return 1
        return int(np.gcd.reduce(self.by_subject.counts.astype(np.int64), axis=None))

    def rule(self, value: float) -> str:
        """Return who is called positive at a cutoff, such as "≥ 4".

        A detection limit such as ">9" is a rule already. At the other end of the scale, it calls
        everyone positive.
        """
        name = self.name_of(value)
        if np.isinf(value) and value in self.scores.names:
            return name if self.sign * value > 0 else "everyone"
        return f"{'≥' if self.sign > 0 else '≤'} {name}"

    def name_of(self, value: float) -> str:
        """Return a score as it is written: a number, or the name of its grade or limit."""
        return exact(self.scores.names.get(value, value))


class Curve:
    """The empirical ROC curve of one marker. Get one with ``study["name"]``.

    Notes
    -----
    It has a point for the rule score ≥ cutoff (≤ if lower is positive) at every observed value,
    after the point (0, 0). Ties between the classes draw diagonals. With folds it is the vertical
    mean of the folds' curves, and after `Study.adjust` that of the levels'.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.Study.from_arrays([0, 1, 0, 1], [1, 2, 3, 4])["score"]
    >>> a.thresholds.tolist()
    [inf, 4.0, 3.0, 2.0, 1.0]
    >>> a.fpr.tolist(), a.tpr.tolist()
    ([0.0, 0.0, 0.5, 0.5, 1.0], [0.0, 0.5, 0.5, 1.0, 1.0])
    """

    def __init__(self, name: str, ranking: Ranking) -> None:
        self._name = name
        self._ranking = ranking
        self._shared: dict[Any, Curve] = {}  # Itself on the rows of its latest comparison.
        self._pooled: Curve | None = None  # With folds, the curve of its cutoffs.

    @property
    def name(self) -> str:
        """The marker's name, as text."""
        return self._name

    @property
    def label(self) -> str:
        """The name to show, such as "treatment 1", and the group if it comes from `Study.split`."""
        name, group = self._ranking.scores.title or self.name, self._ranking.design.label
        return f"{name} ({group})" if group else name

    @property
    def direction(self) -> Direction:
        """Which scores point to the condition: "higher" or "lower"."""
        return self._ranking.direction

    @property
    def n_negative(self) -> int:
        """The negative rows behind the curve. A row with a count adds its count."""
        return self._ranking.design.sizes[0]

    @property
    def n_positive(self) -> int:
        """The positive rows behind the curve. A row with a count adds its count."""
        return self._ranking.design.sizes[1]

    @cached_property
    def fpr(self) -> Floats:
        """Each point's false positive rate, 1 − specificity, from 0 up to 1."""
        return frozen(self._ranking.points[0])

    @cached_property
    def tpr(self) -> Floats:
        """Each point's true positive rate, the sensitivity, from 0 up to 1."""
        return frozen(self._ranking.points[1])

    @cached_property
    def thresholds(self) -> NDArray[Any]:
        """Each point's cutoff in the user's units, or by name for ordered grades.

        The first calls nobody positive: it is infinite, or NaN if a score is infinite too, or
        None for grades. All are NaN with folds or after adjustment, where no one cutoff gives a
        point.
        """
        ranking = self._ranking
        if not ranking.has_cutoffs:
            return frozen(np.full(len(self.fpr), np.nan))
        if ranking.scores.graded:
            grades = [ranking.scores.names[value] for value in ranking.values]
            return frozen(np.array([None, *grades], dtype=object))
        beyond = ranking.sign * np.inf
        first = np.nan if ranking.values[0] == beyond else beyond
        return frozen(np.concatenate([[first], ranking.values]))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy works out its arrays again, so that they are read-only too."""
        return Curve, (self._name, self._ranking)

    @cached_property
    def _memo(self) -> Memo:
        """What `remembered` functions have worked out about it."""
        return Memo()

    @cached_property
    def _mirrored(self) -> "Curve":
        """The curve with the classes and the direction swapped. Its FPR is this one's 1 − TPR."""
        opposite: Direction = "lower" if self.direction == "higher" else "higher"
        ranking = self._ranking.facing(opposite)
        return Curve(self._name, ranking.within(*ranking.design.mirrored))

    @cached_property
    def readers(self) -> Mapping[Any, "Curve"]:
        """In a reader study, each reader's own curve. This curve pools their scores."""
        design = self._ranking.design
        parts = design.by_reader.items() if design.reader_names else ()
        return MappingProxyType({k: Curve(self.name, self._ranking.within(*v)) for k, v in parts})

    def rule(self, point: int) -> str:
        """The decision rule at one point of the curve.

        Parameters
        ----------
        point : int
            An index into `fpr`, `tpr` and `thresholds`.

        Returns
        -------
        str
            Who is called positive.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> a = rw.Study.from_arrays([0, 1, 0, 1], [1, 2, 3, 4])["score"]
        >>> a.rule(0), a.rule(1)
        ('nobody positive', '≥ 4')
        """
        point = range(len(self.fpr))[point]
        if point == 0:
            return "nobody positive"
        ranking = self._ranking
        return ranking.rule(ranking.values[point - 1]) if ranking.has_cutoffs else "cutoff varies"

    def __repr__(self) -> str:
        return (
            f"<Curve {self.label!r}: {self.direction} is positive, "
            f"{self._ranking.design.counts}, area {self._ranking.area:.3f}>"
        )


def ranking_of(curve: Curve) -> Ranking:
    """Return a Curve's ranking, and refuse anything that is not a Curve."""
    if not isinstance(curve, Curve):
        raise DataError(
            f"Expected a Curve, not {type(curve).__name__}. Make a Study, and pass study['marker']."
            " From arrays, that is study = rw.Study.from_arrays(y, {'marker': scores})."
        )
    return curve._ranking


def curve_list(curves: object, at_least: int) -> list[Curve]:
    """Return as a list some curves that were given as a list, a dict or a whole Study."""
    if hasattr(curves, "markers") or isinstance(curves, Mapping):
        curves = [curves[name] for name in curves]  # type: ignore[index, attr-defined]
    listed = list(curves) if isinstance(curves, Iterable) else []
    if len(listed) < at_least:
        raise DataError(f"Give a list of at least {at_least} curves, or a Study with that many.")
    for curve in listed:
        ranking_of(curve)
    return listed


def design_of(curve: Curve) -> Design:
    return ranking_of(curve).design


def are_paired(a: Curve, b: Curve) -> bool:
    """Return whether two curves come from the same rows of one Study, but for their own gaps."""
    return design_of(a).whole == design_of(b).whole


def facing(curve: Curve, direction: Direction) -> Curve:
    """Return the marker's curve in a given direction, still paired with its Study's others."""
    if direction == curve.direction:
        return curve
    return Curve(curve.name, ranking_of(curve).facing(direction))
