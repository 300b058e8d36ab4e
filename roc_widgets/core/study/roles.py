"""From a table and the roles of its columns to a Design and its curves."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ..support.arrays import Bools, Floats, Ints
from ..support.errors import DataError
from ..support.formatting import listing, quoted
from ..support.options import check_choice
from ..support.remark import Remark
from ..support.threads import threaded
from .cells.codes import SUSPECT_CODE, code_warnings
from .cells.columns import column, is_missing, read_counts, read_identifiers, read_weights
from .cells.labels import Choice, distinct
from .cells.meaning import Meaning, labels_by_code
from .cells.scores import Combination, Scores
from .cells.truth import Classes, Truth
from .censoring import Censoring, Cohort, read_times
from .covariates import adjusted
from .curve import Curve, Direction, Ranking
from .design import Design, Lineage, sampled
from .exclusions import Exclusions, Filter
from .shapes.long_form import check_readings
from .shapes.resampled_rows import apparent_rows, check_predicted_once, read_folds
from .strata import stratified
from .units import Units

Directions = Direction | Mapping[Any, Direction]
Missing = Literal["complete", "available"]

SURVEY_ROLES = ("stratum", "psu")

_APART = {
    ("count", "weight"): "Give each subject a row of its own, with its weight.",
    ("reader", "fold"): "Keep one of the two.",
    **{(role, own): "Keep one of the two." for role in ("reader", "fold") for own in SURVEY_ROLES},
    **{("count", own): "Give each subject a row of its own." for own in SURVEY_ROLES},
}


class Usable(NamedTuple):
    """A table's columns as they are read. `out.kept` marks the rows that can be analysed."""

    given: dict[str, "pd.Series[Any]"]  # By role.
    truth: Truth
    scores: dict[Hashable, Scores]
    gaps: dict[Hashable, Bools]
    counts: Floats | None
    sampling: Floats | None
    out: Exclusions
    notes: tuple[Remark, ...]


@dataclass(frozen=True, eq=False)
class Roles:
    """All that a Study was told about its table: its columns' roles, and how to read them."""

    columns: dict[str, Hashable]  # "truth", and any of "count", "subject", "reader", "weight",
    # "fold", "repeat", "stratum", "psu" and "time".
    directions: dict[Hashable, Direction]  # By marker.
    classes: Classes
    missing: Missing
    meaning: Meaning
    where: Filter
    notes: dict[Hashable, tuple[Remark, ...]] = field(default_factory=dict)  # By marker.
    combinations: dict[Hashable, Combination] = field(default_factory=dict)
    titles: dict[Hashable, str] = field(default_factory=dict)
    covariates: tuple[Hashable, ...] = ()
    survey: Units | None = None
    competing: Choice | None = None  # With a time, the truth's labels for a competing event.
    horizon: float | None = None

    @classmethod
    def of(
        cls,
        data: pd.DataFrame,
        markers: Iterable[Hashable] | str,
        direction: Directions,
        labels: tuple[object, object],
        missing: Missing,
        meaning: Meaning,
        where: Filter,
        truth: Hashable,
        **optional: Hashable | None,
    ) -> "Roles":
        """Return the roles, checked against the table. `labels` is (positive, negative)."""
        check_choice(missing, "missing", "complete", "available")
        columns = {"truth": truth} | {k: name for k, name in optional.items() if name is not None}
        for pair, way_out in _APART.items():
            if set(pair) <= columns.keys():
                raise DataError(f"A Study cannot have both {pair[0]}= and {pair[1]}=. {way_out}")
        if "reader" in columns and "subject" not in columns:
            raise DataError(
                "reader= needs subject= too, to tell which readings are of the same subject."
            )
        names = _marker_names(data, markers, list(columns.values()))
        classes = Classes.of(meaning.cleaned(data, truth)[0], *labels, labels_by_code(data, truth))
        directions, survey = _directions(direction, names), _survey(data, columns)
        return cls(columns, directions, classes, missing, meaning, where, survey=survey)

    @property
    def used_columns(self) -> set[Hashable]:
        """The columns that have a role."""
        return {*self.directions, *self.columns.values()}

    def read(
        self, data: pd.DataFrame, label: str, lineage: Lineage
    ) -> tuple[Design, dict[Hashable, Curve | DataError]]:
        """Return the design of the usable rows, and each marker's curve or why it has none."""
        table = self.usable(data)
        design = self._design(table, label, lineage)
        return design, self._curves(data, table, design)

    def usable(self, data: pd.DataFrame) -> Usable:
        """Return the table's columns as they are read, with the rows that can be analysed."""
        given = {role: column(data, name) for role, name in self.columns.items()}
        name = self.columns["truth"]
        given["truth"], declared = self.meaning.cleaned(data, name)
        truth = self.classes.read(given["truth"], is_missing(column(data, name)))
        counts, sampling = read_counts(given["count"]) if "count" in given else None, None
        # Until a horizon is chosen, an event does not yet say which class a subject is in.
        out = Exclusions(
            len(data), counts, () if "time" in given else (truth.positive, truth.negative)
        )
        if "time" in given:
            given["time"] = self.meaning.cleaned(data, self.columns["time"])[0]
        self.where.apply(data, out)
        out.by_label(given["truth"], truth.neither)
        if "fold" in given:
            out.leave_out(apparent_rows(given["fold"]), "scored by a model that was fitted to them")
        if "weight" in given:
            sampling = read_weights(given.pop("weight"), out.kept & ~truth.missing)
            out.leave_out(sampling == 0, "with a sampling weight of 0")
        # What a row holds does not matter once it is left out, so a slip there is no error.
        scores = {m: self.meaning.scores(data, m, out.kept) for m in self.directions}
        gaps = {marker: np.isnan(found.values) for marker, found in scores.items()}
        roles = {self.columns[k]: is_missing(v) for k, v in given.items()} | {name: truth.missing}
        if self.missing == "complete":
            out.by_gaps({name: truth.missing} | gaps | roles)
        else:
            out.by_gaps(roles)
            out.without_scores(gaps)
        if "time" not in given:
            self._check_classes(truth, out, gaps)
        settled = self.meaning.settles(name)
        on_truth = [note for note in truth.notes if note.code != SUSPECT_CODE or not settled]
        notes = (*declared, *out.notes, *on_truth)
        return Usable(given, truth, scores, gaps, counts, sampling, out, notes)

    def cohort(self, table: Usable, lineage: Lineage) -> Cohort:
        """Return the usable rows of a table with follow-up times."""
        rows = np.flatnonzero(table.out.kept)
        if not len(rows):
            raise DataError(" ".join(["No row can be analysed.", *(n.text for n in table.notes)]))
        times = read_times(table.given["time"].iloc[rows])
        order = np.argsort(times, kind="stable")
        rows, events = rows[order], table.given["truth"]
        competing = self.competing.rows(events) if self.competing else np.zeros(len(events), bool)
        origins = lineage.at(rows).rows
        assert origins is not None
        weights = np.ones(len(rows)) if table.sampling is None else table.sampling[rows]
        outcomes = table.truth.positive[rows], competing[rows]
        return Cohort(rows, origins, times[order], *outcomes, weights, self.columns["time"])

    def units_of(self, cohort: Cohort, table: Usable) -> Units:
        """Return a cohort's independent units: the survey's, or else its subjects."""
        subjects: Ints = np.arange(len(cohort.rows))
        if "subject" in table.given:
            subjects = read_identifiers(table.given["subject"].iloc[cohort.rows])[0]
        return self.survey or Units.of_cohort(cohort.origins, subjects)

    def _with_censoring_labels(self, table: Usable, cohort: Cohort) -> Iterator[Remark]:
        """The table's notes. Where several labels mean censored, one may be a competing event."""
        for note in table.notes:
            if note.code != "several-negatives":
                yield note
                continue
            labels = distinct(table.given["truth"].iloc[cohort.rows[cohort.is_censored]])
            if len(labels) > 1:
                yield Remark(
                    "several-censored",
                    f"The labels {listing(labels)} all count as censored. If one is an event after "
                    "which the event of interest cannot occur, name it with competing=.",
                    "warning",
                )

    def _design(self, table: Usable, label: str, lineage: Lineage) -> Design:
        given, truth, counts, sampling = table.given, table.truth, table.counts, table.sampling
        meaning, notes = self.classes.positive.said(self.columns["truth"]), table.notes
        units, censoring = self.survey, None
        if self.horizon is not None:
            censoring = Censoring(self.cohort(table, lineage), self.horizon)
            censoring.check()
            truth, sampling = _at_the_horizon(censoring, truth)
            units = self.units_of(censoring.cohort, table)
            meaning += f" by {censoring.when}"
            notes = (*self._with_censoring_labels(table, censoring.cohort), *censoring.notes)
        rows = np.concatenate(
            [np.flatnonzero(table.out.kept & c) for c in (truth.negative, truth.positive)]
        )
        own = lineage.at(rows)
        identities = _identities(given, rows, truth)
        if self.survey and "psu" in given:
            identities["subjects"] = np.unique(self.survey.of_row[own.rows], return_inverse=True)[1]
        return Design(
            rows=rows,
            lineage=own,
            positive=truth.positive[rows],
            folded="fold" in given,
            left_out=tuple(table.out.left_out),
            positive_means=meaning,
            label=label,
            notes=(*notes, *(self.survey.notes if self.survey else ())),
            units=units,
            censoring=censoring,
            has_identifiers="subject" in given,
            **identities,
            **{"weights": None if counts is None else counts[rows]}
            if sampling is None
            else sampled(sampling[rows], truth.positive[rows]),
        )

    def _curves(
        self, data: pd.DataFrame, table: Usable, design: Design
    ) -> dict[Hashable, Curve | DataError]:
        given, scores, gaps, rows = table.given, table.scores, table.gaps, design.rows
        folds = read_folds(given, rows)
        check_predicted_once(data, rows, folds, "subject" in given)
        scored = {marker: ~absent.take(rows) for marker, absent in gaps.items()}

        def rank(marker: Hashable) -> Ranking | DataError:
            try:
                own = design.having(scored[marker], (marker,))
                return self._ranking(marker, own, scores[marker])
            except DataError as error:
                return error

        work = len(rows) * (len(scores) > 1)
        rankings = dict(zip(scores, threaded(rank, scores, work), strict=True))
        warnings = self._code_warnings(rankings)

        def curve(marker: Hashable) -> Curve | DataError:
            if isinstance(ranking := rankings[marker], DataError):
                return ranking
            if marker in warnings:
                notes = (*ranking.scores.notes, warnings[marker])
                ranking = replace(ranking, scores=replace(ranking.scores, notes=notes))
            try:
                if folds:
                    ranking = stratified(ranking, folds.take(np.flatnonzero(scored[marker])))
                own = Curve(str(marker), ranking)
                if self.covariates:
                    return adjusted(own, data, self.covariates, self.meaning)
            except DataError as error:
                return error
            return own

        curves = threaded(curve, scores, work if folds or self.covariates else 0)
        return dict(zip(scores, curves, strict=True))

    def _ranking(self, marker: Hashable, design: Design, scores: Scores) -> Ranking:
        """Return one marker's ranking on a design, with its notes and title."""
        notes = (*scores.notes, *self.notes.get(marker, ()))
        values, title = scores.values.take(design.rows), self.titles.get(marker, "")
        combination = self.combinations.get(marker)
        scores = replace(scores, values=values, notes=notes, title=title, combination=combination)
        return Ranking.of(design, scores, self.directions[marker])

    def _code_warnings(
        self, rankings: Mapping[Hashable, Ranking | DataError]
    ) -> dict[Hashable, Remark]:
        """Return, by marker, a warning of values that may be undeclared codes for a gap."""
        tallies = {}
        for marker, ranking in rankings.items():
            if isinstance(ranking, DataError) or ranking.scores.graded:
                continue
            if not self.meaning.settles(marker):
                rising = slice(None, None, -ranking.sign)
                counts = ranking.negatives + ranking.positives
                tallies[marker] = ranking.values[rising], counts[rising]
        return code_warnings(tallies, self.meaning.every_code)

    def _check_classes(self, truth: Truth, out: Exclusions, gaps: Mapping[Hashable, Bools]) -> None:
        """Refuse a table in which a class has no usable row, and say what may be the cause."""
        name, classes = self.columns["truth"], self.classes
        for missing, rows in (("positives", truth.positive), ("negatives", truth.negative)):
            if not (out.kept & rows).any():
                own = classes.positive if missing == "positives" else classes.negative
                has = own.said(name) if own else f"anything but {classes.positive.said(name)}"
                problem = (
                    f"There are no {missing}: no usable row has {has}. A ROC curve needs both "
                    "classes."
                )
                said = [problem, *(note.text for note in out.notes)]
                apart = [
                    k for k, gap in gaps.items() if (gap | truth.missing).all() and not gap.all()
                ]
                if apart:
                    said.append(
                        f"{quoted(apart[0])} and {quoted(name)} are never on the same row. If a "
                        "record has several rows, join them first."
                    )
                elif len(self.directions) > 1 and any(n.code == "dropped-rows" for n in out.notes):
                    said.append('With missing="available", each marker keeps its own rows.')
                raise DataError(" ".join(said))


def _survey(data: pd.DataFrame, columns: Mapping[str, Hashable]) -> Units | None:
    """Return a survey's units. Without PSUs, each subject is one."""
    if not columns.keys() & {*SURVEY_ROLES}:
        return None
    names = columns.get("stratum"), columns.get("psu", columns.get("subject"))
    stratum, unit = (None if name is None else column(data, name) for name in names)
    return Units.of_survey(stratum, unit, len(data))


def _at_the_horizon(censoring: Censoring, truth: Truth) -> tuple[Truth, Floats]:
    """Return the classes at a horizon, and each row's weight. The censored are in neither class."""
    rows, size = censoring.cohort.rows, len(truth.positive)
    positive, weights = np.zeros(size, dtype=bool), np.zeros(size)
    positive[rows], weights[rows] = censoring.is_positive, censoring.weights
    return replace(truth, positive=positive, negative=~positive & (weights > 0)), weights


def _identities(given: dict[str, "pd.Series[Any]"], rows: Ints, truth: Truth) -> dict[str, Any]:
    """Return the Design's fields that say whose each row is, and who read it."""
    if "subject" not in given:
        return {"subjects": None, "identifiers": given["truth"].index[rows]}
    subjects, names = read_identifiers(given["subject"].iloc[rows])
    found = {"subjects": subjects, "identifiers": names[subjects]}
    if "reader" not in given:
        return found
    readers, reader_names = read_identifiers(given["reader"].iloc[rows])
    labels, positive = given["truth"].iloc[rows], truth.positive[rows]
    check_readings(labels, positive, subjects, readers, names[subjects])
    return found | {"readers": readers, "reader_names": tuple(reader_names.tolist())}


def _marker_names(
    data: pd.DataFrame, markers: Iterable[Hashable] | str, others: list[Hashable]
) -> tuple[Hashable, ...]:
    """Return the markers' names, and refuse a column that is absent or has two roles."""
    single = isinstance(markers, str) or not isinstance(markers, Iterable)
    names: tuple[Hashable, ...] = (markers,) if single else tuple(markers)  # type: ignore[assignment]
    if not names:
        raise DataError("A Study needs at least one marker. Name its column in markers=.")
    seen = set()
    for name in (*names, *others):
        column(data, name)
        if name in seen:
            raise DataError(f"Column {quoted(name)} is named twice. Give each column one role.")
        seen.add(name)
    return names


def _directions(direction: Directions, markers: tuple[Hashable, ...]) -> dict[Hashable, Direction]:
    """Return each marker's direction, with "higher" for any that is not given."""
    given = direction if isinstance(direction, Mapping) else dict.fromkeys(markers, direction)
    for marker, value in given.items():
        if marker not in markers:
            raise DataError(
                f"direction names {quoted(marker)}, but the markers are {listing(markers)}."
            )
        check_choice(value, "direction", "higher", "lower")
    return {marker: given.get(marker, "higher") for marker in markers}
