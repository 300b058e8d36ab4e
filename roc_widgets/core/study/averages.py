"""Curves that are the mean of several whole curves: over classes, or over training runs.

Unlike folds, these curves are all of the same subjects. Their mean has an area and influence
values, but no single table of scores, so nothing that cuts or resamples such a table takes it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NoReturn

from ..support.arrays import Bools, Floats
from ..support.errors import DataError
from ..support.memo import remembered
from .cells.scores import Scores
from .curve import Curve, Direction, Ranking, ranking_of
from .design import Counts, Design
from .strata import Part, fold_curves, vertical_mean
from .supports import AVERAGES, ONE_MEMBER, name_of_first

MACRO_AVERAGE, MEAN_OF_RUNS = "macro-average", "mean-of-runs"  # The codes of their notes.


class ClassCounts(Counts):
    """The counts of a macro average. Every row is a positive once, and otherwise a negative."""

    def __str__(self) -> str:
        rows = f"{self.n_positive:,} rows from " * (self.n_subjects != self.n_positive)
        return f"{rows}{self.n_subjects:,} subjects; {self.positive_means}"


@dataclass(frozen=True, eq=False)
class ClassesDesign(Design):
    """The design of a macro average. Its own positives are those of the rarest class.

    The mean of K classes' AUCs, with n₁, …, n_K positives, varies as one AUC with K²/Σ(1/n_k)
    positives does. Those are its sizes wherever the precision of an estimate is judged.
    """

    members: tuple[Design, ...] = ()

    @classmethod
    def of(cls, design: Design, members: dict[Any, Design], **changes: Any) -> "ClassesDesign":
        own = {field.name: getattr(design, field.name) for field in fields(design)} | changes
        own["class_sizes"] = tuple((label, one.sizes[1]) for label, one in members.items())
        return cls(**own, members=tuple(members.values()))

    def _as_one_curve(self, sizes: Sequence[tuple[float, float]]) -> tuple[float, float]:
        """Return the negatives and the positives of one curve that is as precise as the mean."""
        everyone = max(m + n for m, n in sizes)
        positives = len(sizes) ** 2 / sum(1 / n for _, n in sizes)
        return everyone, min(positives, everyone)

    @cached_property
    def subject_sizes(self) -> tuple[int, int]:
        m, n = self._as_one_curve([one.subject_sizes for one in self.members])
        return round(m), round(n)

    @cached_property
    def effective_sizes(self) -> tuple[float, float]:
        return self._as_one_curve([one.effective_sizes for one in self.members])

    def sizes_among(self, chosen: Bools) -> tuple[int, int]:
        return (self.size_among(chosen),) * 2

    @property
    def counts(self) -> Counts:
        rows = sum(self.sizes)
        return ClassCounts(rows, rows, self.n_dropped, self.n_subjects, self.positive_means)


class Average(Ranking):
    """The unweighted vertical mean of its `members`, which `names` names."""

    members: list[Part]
    names: tuple[Any, ...]

    def __init__(
        self, design: Design, scores: Scores, members: list[Part], names: tuple[Any, ...]
    ) -> None:
        direction = members[0].ranking.direction
        given = {"design": design, "scores": scores, "members": members, "names": names}
        vars(self).update(given, direction=direction)  # A Ranking is frozen.

    def _no_table(self) -> NoReturn:
        design = name_of_first(AVERAGES, [self])
        raise DataError(f"This method does not carry over to {design}. {ONE_MEMBER}")

    # A method that reads the table of scores is refused, even if it has forgotten to check.
    level = values = negatives = positives = property(_no_table)  # type: ignore[assignment]

    __repr__ = object.__repr__
    has_cutoffs = is_coarse = has_heavy_ties = False
    is_average = True

    @property
    def is_mean_of_runs(self) -> bool:
        return not self.design.class_sizes

    def facing(self, direction: Direction) -> Ranking:
        if direction == self.direction:
            return self
        members = [one._replace(ranking=one.ranking.facing(direction)) for one in self.members]
        return Average(self.design, self.scores, members, self.names)

    @cached_property
    def area(self) -> float:
        return sum(one.share * one.ranking.area for one in self.members)

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        return vertical_mean(self.members)


@remembered
def member_curves(curve: Curve) -> dict[Any, Curve]:
    """Return by name the classes' or the runs' curves that it is the mean of; or none."""
    if not isinstance(ranking := ranking_of(curve), Average):
        return {}
    each = zip(ranking.names, ranking.members, strict=True)
    return {name: Curve(curve.name, one.ranking) for name, one in each}


def is_average(curve: Curve) -> bool:
    """Return whether the curve is a mean over classes or over training runs."""
    return ranking_of(curve).is_average


def curves_behind(curve: Curve) -> list[Curve]:
    """Return the curves of the folds, classes or runs that it is the mean of; or none."""
    return fold_curves(curve) or list(member_curves(curve).values())
