"""The design that the curves of one Study share: how its rows form subjects, and what follows."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np
import pandas as pd

from ..support import formatting as fmt
from ..support.arrays import Bools, Floats, Ints, dot
from ..support.errors import DataError
from ..support.formatting import counted, exact
from ..support.randomness import draws, tally
from ..support.remark import Remark
from .censoring import Censoring
from .exclusions import LeftOut
from .units import Units

MAX_PERMUTED = 5_000_000

_ON_CENSORING = (
    "Subjects were weighted by the inverse of the Kaplan-Meier probability of being uncensored, "
    "and standard errors allowed for the estimation of those weights (Blanche et al. 2013). This "
    "assumes that censoring did not depend on the markers."
)
_ON_COMPETING = "A subject with a competing event by the horizon counted as free of the event."


class Counts(NamedTuple):
    """What a result rests on, as a named tuple.

    Attributes
    ----------
    n_positive, n_negative : int
        The rows in each class. A row with a count adds its count.
    n_dropped : int
        The rows that were left out.
    n_subjects : int
        The subjects. They are fewer than the rows only with clusters.
    positive_means : str
        Who is positive, in words.
    n_readers : int
        The readers; 0 unless it is a reader study.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> print(rw.auc(a).samples[0])
    21 positive (melanoma = 1), 51 negative
    """

    n_positive: int
    n_negative: int
    n_dropped: int
    n_subjects: int
    positive_means: str
    n_readers: int = 0

    def __str__(self) -> str:
        text = f"{self.n_positive:,} positive ({self.positive_means}), {self.n_negative:,} negative"
        if self.n_subjects != self.n_positive + self.n_negative:
            text += f", from {counted(self.n_subjects, 'subject')}"
        if self.n_readers:
            text += f", {counted(self.n_readers, 'reader')}"
        return text


class HorizonCounts(Counts):
    """The counts at a horizon. The subjects who were censored before it are in neither class."""

    def __str__(self) -> str:
        text = f"{self.n_positive:,} positive ({self.positive_means}), {self.n_negative:,} negative"
        return f"{text}, from {counted(self.n_subjects, 'subject')}, with censoring"


@dataclass(frozen=True, eq=False)
class Lineage:
    """Which table some rows come from. It survives copying, pickling and splitting."""

    study: int = field(default_factory=lambda: uuid4().int)
    rows: Ints | None = None  # Positions in the table that the first Study was given; None is all.
    draw: float | None = None  # Tells simulated studies apart, whose subjects are numbered alike.
    expanded: bool = False  # Whether a row with a count has become that many rows.

    def at(self, rows: Ints) -> "Lineage":
        """Return the lineage of some of the rows."""
        return replace(self, rows=rows if self.rows is None else self.rows[rows])


@dataclass(frozen=True, eq=False)
class Design:
    """The usable rows of a Study, negatives first.

    The independent unit is the subject, and `weights` says what a row stands for:

    - Without `subjects`, a row with the count w is w subjects.
    - With `subjects`, it is w rows of its subject.
    - With `sampling`, it is one row. `weights` are then the sampling weights scaled to a mean of 1
      in each class, or None if that makes them all 1.

    Variances and resampling both start from here, so no method asks whether there are counts or
    clusters.

    Two designs are equal if they are the same rows of one Study. Curves are paired if their
    designs are equal but for each marker's own gaps.
    """

    rows: Ints  # Positions in the Study's table.
    lineage: Lineage
    positive: Bools
    weights: Floats | None
    subjects: Ints | None  # Numbered in the order of their identifiers, not of the rows.
    identifiers: "pd.Index[Any]"  # Each row's subject, or else its label in the table's index.
    left_out: tuple[LeftOut, ...]
    positive_means: str
    label: str  # Which part of a split Study this is; otherwise empty.
    notes: tuple[Remark, ...]
    readers: Ints | None = None  # Positions in `reader_names`.
    reader_names: tuple[Any, ...] = ()
    gaps: tuple[Hashable, ...] = ()  # The markers for whose missing scores it lacks some rows.
    uncut: "Design | None" = None  # The design before those rows were taken out.
    sampling: Floats | None = None  # The sampling weights as they were given.
    folded: bool = False  # Whether the scores come from the folds of a cross-validation.
    class_sizes: tuple[tuple[Any, int], ...] = ()  # Of a macro average: each class, with its rows.
    # For a survey or a cohort under follow-up, whose variances come from these alone. A survey's
    # PSUs are also its `subjects`, for the methods that resample.
    units: Units | None = None
    censoring: Censoring | None = None
    has_identifiers: bool = False  # Whether `identifiers` name the rows' subjects.

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Design)
            and self.lineage.study == other.lineage.study
            and np.array_equal(self._origins, other._origins)
        )

    def __hash__(self) -> int:
        return hash((self.lineage.study, len(self.rows)))

    @property
    def _origins(self) -> Ints:
        """Each row's position in the table that the first Study was given."""
        assert self.lineage.rows is not None
        return self.lineage.rows

    @property
    def whole(self) -> "Design":
        """The Study's own design, with the rows that a marker's gaps have taken out."""
        return self.uncut or self

    @property
    def n_dropped(self) -> int:
        return sum(entry.size for entry in self.left_out)

    def having(self, scored: Bools, markers: tuple[Hashable, ...]) -> "Design":
        """Return the design of the `scored` rows, with a note on those that the markers lack."""
        if scored.all():
            return self
        names = " or ".join(map(fmt.quoted, markers)) if len(markers) < 4 else "some marker"
        for name, rows in zip(("negative", "positive"), self.classes, strict=True):
            if not scored[rows].any():
                raise DataError(f"Every {name} lacks a value for {names}, so there is no curve.")
        part = self.part(np.flatnonzero(scored))
        lost = LeftOut(sum(self.sizes) - sum(part.sizes), f"with no value for {names}")
        noun = "row" if self.weights is None or self.has_unequal_weights else "observation"
        said = Remark(
            "own-gaps", f"Left out of this curve: {counted(lost.size, noun)} {lost.reason}."
        )
        return replace(
            part,
            left_out=(*self.left_out, lost),
            notes=(*self.notes, said),
            gaps=markers,
            uncut=self,
        )

    def shared_by(
        self, parts: Sequence["Design"], gaps: tuple[Hashable, ...], names: Sequence[str]
    ) -> "Design":
        """Return the design of the rows that all of some curves have, with a note on that.

        `parts` are the curves' designs, `names` their names, and `gaps` the columns whose missing
        values cut them.
        """
        scored = np.logical_and.reduce([np.isin(self._origins, part._origins) for part in parts])
        if not all(scored[rows].any() for rows in self.classes):
            raise DataError(
                f"{fmt.listing(names)} have no subjects of both classes in common, so they cannot "
                "be compared in pairs. For independent samples, make a Study of each."
            )
        common = self.having(scored, gaps)
        said = (
            f"{fmt.listing(names)} are compared where {'both' if len(names) == 2 else 'all'} have "
            f"a value: in {sum(common.sizes):,} of {counted(sum(self.sizes), 'row')}. Each curve "
            "by itself keeps all of its own."
        )
        return replace(common, notes=(*self.notes, Remark("shared-rows", said)))

    def places_of(self, part: "Design") -> Ints:
        """Return the positions in this design of the rows of a part of it."""
        return np.flatnonzero(np.isin(self._origins, part._origins))

    def embedded(self, part: "Design", influence: Floats) -> Floats:
        """Return a part's influence values as those of this design's rows, with 0 elsewhere."""
        order = np.argsort(self._origins)
        rows = order[np.searchsorted(self._origins, part._origins, sorter=order)]
        values = np.zeros(len(order))
        values[rows] = influence * self.rescaling(part, rows)
        return values

    def with_positives(self, positive: Bools, meaning: str) -> tuple["Design", Ints]:
        """Return the design in which other rows are the positives, and its rows' positions here."""
        rows = np.concatenate([np.flatnonzero(~positive), np.flatnonzero(positive)])
        return replace(self, positive=positive, positive_means=meaning).part(rows), rows

    def part(self, rows: Ints) -> "Design":
        """Return the design of some rows, with their subjects and readers numbered afresh."""
        found: dict[str, Any] = {}
        if self.subjects is not None:
            found["subjects"] = np.unique(self.subjects[rows], return_inverse=True)[1]
        if self.readers is not None:
            present, found["readers"] = np.unique(self.readers[rows], return_inverse=True)
            found["reader_names"] = tuple(self.reader_names[reader] for reader in present)
        found["weights"] = None if self.weights is None else self.weights[rows]
        if self.sampling is not None:
            found |= sampled(self.sampling[rows], self.positive[rows])
        return replace(
            self,
            rows=self.rows[rows],
            lineage=self.lineage.at(rows),
            positive=self.positive[rows],
            identifiers=self.identifiers[rows],
            **found,
        )

    @cached_property
    def classes(self) -> tuple[slice, slice]:
        """The rows of the negatives and of the positives."""
        boundary = len(self.positive) - int(np.count_nonzero(self.positive))
        return slice(0, boundary), slice(boundary, len(self.positive))

    @cached_property
    def sizes(self) -> tuple[int, int]:
        """(m, n): the negatives and the positives, with counts honoured."""
        m, n = (
            rows.stop - rows.start
            if self.weights is None or self.has_unequal_weights
            else int(self.weights[rows].sum())
            for rows in self.classes
        )
        return m, n

    @cached_property
    def subject_sizes(self) -> tuple[int, int]:
        """The subjects that have a negative row, and those that have a positive row."""
        if self.subjects is None:
            return self.sizes
        m, n = np.count_nonzero(self.by_subject(np.ones(len(self.positive))), axis=1)
        return int(m), int(n)

    @cached_property
    def effective_sizes(self) -> tuple[float, float]:
        """Kish's effective number of subjects in each class: (Σw)²/Σw².

        w is a subject's total weight in the class: its number of rows, or their sampling weights.
        """
        if self.subjects is None and not self.has_unequal_weights:
            return self.sizes
        if self.subjects is None:
            weights_by_class = [self.row_weights[rows] for rows in self.classes]
        else:
            weights_by_class = list(self.by_subject(np.ones(len(self.positive))))
        m, n = (weights.sum() ** 2 / (weights**2).sum() for weights in weights_by_class)
        return float(m), float(n)

    @property
    def weight_adjusted_sizes(self) -> tuple[float, float]:
        """The `effective_sizes` if sampling weights are unequal, or else the `subject_sizes`."""
        return self.effective_sizes if self.has_unequal_weights else self.subject_sizes

    @cached_property
    def typical_and_largest_weights(self) -> Floats:
        """The typical sampling weight Σw²/Σw in each class, and then the largest in each."""
        if not self.has_unequal_weights:
            return np.ones((2, 2))
        weights = (self.row_weights[rows] for rows in self.classes)
        return np.transpose([(own @ own / own.sum(), own.max()) for own in weights])

    @property
    def independent_rows(self) -> tuple[float, float]:
        """The effective size of each class if no two of its rows were correlated."""
        if self.has_unequal_weights and not self.clustered:
            return self.effective_sizes
        return self.sizes

    @property
    def has_unequal_weights(self) -> bool:
        """Whether sampling weights differ within a class, and so shape the curve."""
        return self.sampling is not None and self.weights is not None

    @property
    def has_counts(self) -> bool:
        """Whether a row can stand for several subjects, or for several rows of its subject."""
        return self.sampling is None and self.weights is not None

    @cached_property
    def class_weights(self) -> tuple[float, float]:
        """The mean sampling weight of the negatives and of the positives, over that of all rows."""
        if self.sampling is None:
            return 1, 1
        relative = self.sampling / self.sampling.max()
        overall = _mean_in_any_order(relative)
        m, n = (_mean_in_any_order(relative[rows]) / overall for rows in self.classes)
        return m, n

    @property
    def prevalence(self) -> float:
        """The share of positives, with any sampling weights honoured."""
        return self.sizes[1] * self.class_weights[1] / sum(self.sizes)

    @property
    def has_sampling_weights(self) -> bool:
        return self.sampling is not None

    @cached_property
    def n_subjects(self) -> int:
        return sum(self.sizes) if self.subjects is None else int(self.subjects.max()) + 1

    @property
    def is_survey(self) -> bool:
        return self.units is not None and self.units.is_survey

    @property
    def n_censored(self) -> int:
        """The rows that were censored before the horizon. They are analysed, but in no class."""
        return self.censoring.tallies[3] if self.censoring else 0

    @cached_property
    def n_people(self) -> int:
        """The subjects as a reader counts them: with the censored, and not by a survey's PSUs."""
        if self.censoring and self.units and not (self.is_survey or self.gaps):
            return len(self.units.strata)
        if self.is_survey:
            rows = self.identifiers.nunique() if self.has_identifiers else sum(self.sizes)
            return rows + self.n_censored
        return self.n_subjects + self.n_censored

    @property
    def with_the_censored(self) -> float:
        """The factor that makes weighted counts add up to all the rows, censored or not."""
        return 1 + self.n_censored / sum(self.sizes)

    @cached_property
    def at_the_horizon(self) -> str:
        """Such as "85 with the event, 159 at risk and 68 censored", of the rows that it has."""
        assert self.censoring is not None
        cohort, (negatives, events) = self.censoring.cohort, self.sizes
        at_risk = int(np.isin(cohort.origins[self.censoring.is_at_risk], self._origins).sum())
        competing = f", {negatives - at_risk:,} with a competing event" * (negatives > at_risk)
        return (
            f"{events:,} with the event, {at_risk:,} at risk{competing} and "
            f"{self.n_censored:,} censored"
        )

    @property
    def repeats_subjects(self) -> bool:
        """Whether some subject has several rows."""
        return self.n_people < sum(self.sizes) + self.n_censored

    @property
    def df(self) -> float:
        """The degrees of freedom of its variances, which are infinite but for a survey."""
        return self.units.df if self.units else math.inf

    @property
    def clustered(self) -> bool:
        """Whether some subject has more than one row."""
        return self.n_subjects < sum(self.sizes)

    @property
    def has_independent_rows(self) -> bool:
        """Whether a variance is a plain sum over the rows."""
        return not self.clustered and self.units is None

    @property
    def has_independent_parts(self) -> bool:
        """Whether estimates from the parts of a split Study are uncorrelated."""
        return not (self.clustered or self.is_survey)

    def size_among(self, chosen: Bools) -> int:
        """Return how many of its rows are among some rows of the Study's table."""
        return sum(Design.sizes_among(self, chosen))

    def sizes_among(self, chosen: Bools) -> tuple[int, int]:
        """Return the negatives and the positives among some rows of the Study's table."""
        inside = chosen[self.rows] * (self.row_weights if self.has_counts else 1)
        m, n = (int(inside[rows].sum()) for rows in self.classes)
        return m, n

    @property
    def variance_by(self) -> str:
        """Who published the variance of an empirical AUC in a design like this one."""
        return "Obuchowski" if self.clustered else "DeLong"

    @property
    def clusters(self) -> int:
        """The number of subjects if they are clusters, and otherwise 0."""
        return self.n_subjects if self.clustered else 0

    @property
    def binomial(self) -> bool:
        """Whether the rows of a class are independent trials, as exact limits need."""
        return self.has_independent_rows and not self.has_unequal_weights

    @property
    def methods(self) -> list[str]:
        """The sentences that a methods paragraph needs about this design."""
        is_clustered = self.clustered and not self.is_survey
        is_only_weighted = self.is_weighted_sample and not self.is_survey
        facts = [
            (self.censoring, _ON_CENSORING),
            (self.censoring and self.censoring.cohort.has_competing.any(), _ON_COMPETING),
            (self.units and self.is_survey, self._on_the_survey),
            (is_clustered, "Errors allow for several rows of one subject (Obuchowski 1997)."),
            (is_only_weighted, "Rates are weighted, and errors linearised for that."),
            (self.reader_names[1:], "The curves pool the readers' scores (Lee and Rosner 2001)."),
        ]
        return [sentence for holds, sentence in facts if holds]

    @property
    def _on_the_survey(self) -> str:
        return (
            "Standard errors were linearised for the survey's "
            f"{self.units and self.units.described}, and intervals and tests used Student's t on "
            f"{self.df:,.0f} degrees of freedom."
        )

    @property
    def is_weighted_sample(self) -> bool:
        """Whether the user gave sampling weights, beyond any that make up for censoring."""
        if self.censoring:
            return bool(np.any(self.censoring.cohort.sampling != 1))
        return self.has_sampling_weights

    @property
    def counts(self) -> Counts:
        (m, n), kind = self.sizes, HorizonCounts if self.censoring else Counts
        return kind(
            n, m, self.n_dropped, self.n_people, self.positive_means, len(self.reader_names)
        )

    @cached_property
    def by_reader(self) -> dict[Any, tuple["Design", Ints]]:
        """Each reader who saw both classes: their own design, and its rows in this one."""
        assert self.readers is not None
        order = np.argsort(self.readers, kind="stable")
        parts = np.split(order, np.cumsum(np.bincount(self.readers))[:-1])
        return {
            name: (self._of_reader(rows, name), rows)
            for name, rows in zip(self.reader_names, parts, strict=True)
            if self.positive[rows[0]] != self.positive[rows[-1]]
        }

    def _of_reader(self, rows: Ints, reader: Any) -> "Design":
        """Return the design of one reader's rows, labelled with that reader."""
        return replace(
            self.part(rows),
            label=", ".join(filter(None, [self.label, f"reader {exact(reader)}"])),
            uncut=self.uncut and self.uncut.by_reader[reader][0],
        )

    @property
    def row_weights(self) -> Floats:
        """What each row counts for: its count or sampling weight, and otherwise 1."""
        return self.weighted(np.ones(len(self.positive)))

    def weighted(self, values: Floats) -> Floats:
        """Return the rows' values times their counts or sampling weights."""
        return values if self.weights is None else values * self.weights

    def in_population(self, values: Floats) -> Floats:
        """Return `weighted` values, with the classes in the proportions of the population."""
        return self.weighted(values) * np.where(self.positive, *self.class_weights[::-1])

    def rescaling(self, part: "Design", rows: Ints) -> Floats:
        """Return the factors that turn a part's influence values into those on these rows.

        They are needed because a part's sampling weights are scaled to a mean of 1 afresh.
        """
        return part.row_weights / (1 if self.weights is None else self.weights[rows])

    @cached_property
    def mirrored(self) -> tuple["Design", Ints]:
        """The design with the classes swapped, and the positions of its rows in this one."""
        rows = np.r_[self.classes[1], self.classes[0]]
        part = self.part(rows)
        return replace(part, positive=~part.positive, uncut=None), rows

    def by_subject(self, values: Floats) -> Floats:
        """Return each subject's weighted sum of the values, by (class, subject)."""
        assert self.subjects is not None
        values = self.weighted(values)
        return np.array(
            [np.bincount(self.subjects[r], values[r], self.n_subjects) for r in self.classes]
        )

    def covariance(self, x: Floats, y: Floats) -> float:
        """Return the covariance of two estimates, from each row's influence values x and y.

        Each value is centred within its class and divided by the size of that class. Without
        clusters, the covariance is that of DeLong et al. (1988)::

            m/(m − 1) Σ x y over the negatives + n/(n − 1) Σ x y over the positives

        With clusters it is Obuchowski's (1997). The values are first added up by subject, and a
        third term allows for subjects with rows in both classes. It is NaN if a class has a single
        subject.
        """
        if self.units:
            return self.cohort_covariance(x, y)
        m, n = self.subject_sizes
        if min(m, n) < 2:
            return math.nan
        if self.subjects is None:
            # A count repeats a row's product, so it enters once. A sampling weight scales the
            # row's influence, so it enters twice.
            x = self.weighted(x)
            if self.has_unequal_weights:
                y = self.weighted(y)
            negatives, positives = (dot(x[rows], y[rows]) for rows in self.classes)
            return m / (m - 1) * negatives + n / (n - 1) * positives
        # u is a subject's sum over its negative rows, and v that over its positive rows.
        (ux, vx), (uy, vy) = self.by_subject(x), self.by_subject(y)
        total = self.n_subjects
        return float(
            m / (m - 1) * np.sum(ux * uy)
            + n / (n - 1) * np.sum(vx * vy)
            + total / (total - 1) * np.sum(ux * vy + vx * uy)
        )

    def cohort_covariance(self, x: Floats, y: Floats) -> float:
        """Return the covariance of two estimates whose error includes that of the prevalence.

        The influence values are centred over all the rows, and not within each class. For N
        subjects, it is N/(N − 1) Σ x y, with each subject's values added up first.
        """
        if self.units:
            first = self.by_unit(x)
            return dot(first, first if y is x else self.by_unit(y))
        size = self.n_subjects
        if self.subjects is not None:
            x, y = (self.by_subject(values).sum(axis=0) for values in (x, y))
        else:
            x, y = self.weighted(x), self.weighted(y) if self.has_unequal_weights else y
        return size / (size - 1) * dot(x, y)

    def by_unit(self, influence: Floats) -> Floats:
        """Return a value for each of its `units`, whose products add up to a covariance."""
        assert self.units is not None
        origins, values = self._origins, self.weighted(influence)
        if self.censoring:
            values = self.censoring.with_the_weights_error(origins, values)
            origins = self.censoring.cohort.origins
        return self.units.deviations(origins, values)

    @property
    def squared_weights(self) -> Floats:
        """What an independent row's squared influence counts for: its count, or its weight²."""
        return self.row_weights**2 if self.has_unequal_weights else self.row_weights

    def observations(self, method: str) -> Ints:
        """Return the rows' positions, each repeated by its count.

        If that would make too many, it refuses in the name of `method`.
        """
        if sum(self.sizes) > MAX_PERMUTED:
            raise DataError(
                f"{method} resamples single observations, up to a limit of {MAX_PERMUTED:,}, and "
                f"this study has {sum(self.sizes):,}. Compare the areas instead."
            )
        rows = np.arange(len(self.positive))
        return rows if self.weights is None else np.repeat(rows, self.weights.astype(np.intp))

    @cached_property
    def _strata(self) -> list[Ints]:
        assert self.subjects is not None
        return strata(self.subjects, self.positive)

    def draw(self, generator: np.random.Generator, size: int) -> Ints:
        """Return how often each of `size` bootstrap samples takes each cluster.

        Clusters are drawn within `strata`, so that every sample has both classes.
        """
        drawn = np.hstack([s[draws(generator, len(s), size, len(s))] for s in self._strata])
        return np.asarray(tally(drawn, self.n_subjects))

    def numbered_subjects(self, order: Ints) -> Ints:
        """Return each row's subject. Rows with no identifier are numbered in the given order."""
        return np.argsort(order) if self.subjects is None else self.subjects

    def deal(self, folds: int, generator: np.random.Generator, order: Ints) -> Ints:
        """Return a fold for each row. A subject's rows share one, and each gets both classes."""
        subjects = self.numbered_subjects(order)
        dealt = np.concatenate([generator.permutation(k) for k in strata(subjects, self.positive)])
        return np.asarray(np.argsort(dealt)[subjects] % folds)

    @cached_property
    def missing_readings(self) -> int:
        """How many more readings there would be if every reader had read every case."""
        assert self.subjects is not None
        assert self.readers is not None
        n_readers = len(self.reader_names)
        cases = 2 * self.subjects + self.positive  # A subject may be a case in each class.
        pairs, pair_of_row = np.unique(cases * n_readers + self.readers, return_inverse=True)
        readings = np.bincount(pair_of_row, None if self.has_unequal_weights else self.weights)
        # A case is taken to need as many readings from each reader as any reader gave it.
        first_pair_of_case = np.flatnonzero(np.diff(pairs // n_readers, prepend=-1))
        needed = np.maximum.reduceat(readings, first_pair_of_case)
        return int(needed.sum() * n_readers - readings.sum())

    def jackknifed(self, part: "Design", influence: Floats) -> Floats:
        """Return, for each subject, how far leaving it out would move an estimate.

        The estimate rests on a `part` of this design, and has these influence values there. The
        result is exact for an empirical AUC or rate with one row for each subject.
        """
        assert self.subjects is not None
        m, n = (k / (k - 1) if k > 1 else math.nan for k in part.subject_sizes)
        moves = -part.weighted(influence) * np.where(part.positive, n, m)
        return np.asarray(np.bincount(self.subjects[self.places_of(part)], moves, self.n_subjects))

    def resembles(self, other: "Design") -> bool:
        """Return whether two samples have the same identifiers, with the same truths."""
        if self.censoring and other.censoring and not (self.label or other.label):
            # One cohort at two horizons.
            return np.array_equal(self.censoring.cohort.times, other.censoring.cohort.times)
        return (
            self.lineage.draw == other.lineage.draw
            and self.sizes == other.sizes
            and all(
                self.identifiers[mine].isin(other.identifiers[theirs]).all()
                for mine, theirs in zip(self.classes, other.classes, strict=True)
            )
        )

    def is_expansion_of(self, other: "Design") -> bool:
        """Return whether it holds, one by one, some subjects that the other holds as counts."""
        related = self.lineage.study == other.lineage.study
        expanded = self.lineage.expanded and not other.lineage.expanded
        return related and expanded and bool(np.isin(self._origins, other._origins).any())

    def shares_subjects(self, other: "Design") -> bool:
        """Return whether two parts of a Study hold the same row, or rows of one subject."""
        related = self.lineage.study == other.lineage.study
        if self.subjects is None or other.subjects is None:
            return related and bool(np.isin(self._origins, other._origins).any())
        parts = related or bool(self.label and other.label)
        return parts and bool(self.identifiers.isin(other.identifiers).any())


def sampled(sampling: Floats, positive: Bools) -> dict[str, Any]:
    """Return a Design's fields `sampling` and `weights`, for some sampling weights."""
    weights = np.empty(len(sampling))
    for rows in (positive, ~positive):
        if rows.any():
            relative = sampling[rows] / sampling[rows].max()
            weights[rows] = relative / _mean_in_any_order(relative)
    return {"sampling": sampling, "weights": None if (weights == 1).all() else weights}


def _mean_in_any_order(values: Floats) -> float:
    """Return the mean, with a last digit that does not depend on the order of the values."""
    return math.fsum(values.tolist()) / len(values)


def strata(subjects: Ints, positive: Bools) -> list[Ints]:
    """Return the subjects with negative rows only, with positive rows only, and with both.

    A group that is empty is left out.
    """
    kind = np.zeros(subjects.max() + 1, dtype=np.intp)
    kind[subjects[~positive]] = 1  # One bit for each class.
    kind[subjects[positive]] |= 2
    return [np.flatnonzero(kind == value) for value in np.unique(kind)]
