"""A Study: a table validated, oriented and sorted once."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Bools, Floats
from .columns import (
    Truth,
    as_frame,
    column,
    is_missing,
    is_polars,
    read_counts,
    read_identifiers,
    read_truth,
)
from .curve import Curve, Direction, Ranking
from .cutoff_lists import as_list
from .errors import DataError, warn
from .estimators import estimator_scores
from .formatting import counted, exact, listing, quoted
from .long_form import check_readings, widened
from .options import check_choice
from .sample import Sample
from .scores import read_scores
from .threads import threaded

Directions = Direction | Mapping[Any, Direction]


class Study:
    """The true status and the markers' scores for one set of subjects.

    Curves of one Study are paired; curves of two Studies are independent. A row with a missing
    value in any column named here is dropped for every marker, so that the pairing holds.

    Parameters
    ----------
    data : a pandas or Polars DataFrame, a dict of columns, or a 2-D array
    truth : the column with the true status
    markers : the columns with scores: numbers, or an ordered Categorical
    positive : the label that means "has the condition"; all other labels are negative.
        Needed unless the labels are 0/1, -1/1 or booleans.
    direction : "higher" or "lower": which scores point to the condition. A dict sets it by
        marker, with "higher" for the rest. It is never guessed.
    count : a column with the number of subjects that each row stands for
    subject : a column of identifiers; the rows of one subject form a cluster
    reader : a column that says who gave the scores. It needs `subject`. The curves pool the
        readers' scores, and each has its readers' own in `.readers`.
    name : a title for the explorer

    Examples
    --------
    >>> table = {"ill": [0, 0, 1, 1], "score": [1, 3, 2, 4]}
    >>> Study(table, truth="ill", markers=["score"])["score"].tpr.tolist()
    [0.0, 0.5, 0.5, 1.0, 1.0]
    """

    _drawn = False

    def __init__(
        self,
        data: Any,
        truth: Hashable,
        markers: Iterable[Hashable] | str,
        *,
        positive: object = None,
        direction: Directions = "higher",
        count: Hashable | None = None,
        subject: Hashable | None = None,
        reader: Hashable | None = None,
        name: str = "",
    ) -> None:
        self._data = as_frame(data)
        self._name = name
        self._truth, self._positive = truth, positive
        self._count, self._subject, self._reader = count, subject, reader
        if reader is not None and subject is None:
            raise DataError(
                "reader= needs subject= too, to tell which readings are of the same subject."
            )
        self._markers = _marker_names(self._data, markers, [truth, count, subject, reader])
        self._directions = _directions(direction, self._markers)
        self._prepare("")

    @classmethod
    def from_arrays(
        cls,
        y_true: Any,
        scores: Any,
        *,
        positive: object = None,
        direction: Directions = "higher",
        count: Any = None,
        subject: Any = None,
        reader: Any = None,
        name: str = "",
    ) -> "Study":
        """Make a Study from arrays matched by position; `scores` is a dict of them, or just one."""
        if is_polars(scores) and hasattr(scores, "lazy"):
            scores = {series.name: series for series in scores.lazy().collect()}
        elif isinstance(scores, pd.DataFrame):
            scores = {marker: column(scores, marker) for marker in scores.columns}
        elif not isinstance(scores, Mapping):
            scores = {getattr(scores, "name", None) or "score": scores}
        table = dict(scores)

        def add(role: str, values: Any) -> str | None:
            if values is None:
                return None
            key = str(getattr(values, "name", None) or role)
            while key in table:
                key += "_"
            table[key] = values
            return key

        return cls(
            table,
            add("truth", y_true),
            list(scores),
            positive=positive,
            direction=direction,
            count=add("count", count),
            subject=add("subject", subject),
            reader=add("reader", reader),
            name=name,
        )

    @classmethod
    def from_long(
        cls,
        data: Any,
        *,
        truth: Hashable,
        score: Hashable,
        marker: Hashable,
        subject: Hashable,
        reader: Hashable | None = None,
        unit: Hashable | None = None,
        positive: object = None,
        direction: Directions = "higher",
        name: str = "",
    ) -> "Study":
        """Make a Study from one row per reading. The values of `marker` name the curves.

        Where a subject has several lesions or the like, `unit` is the column that tells them
        apart. A repeated reading, or a truth that differs between readings, is an error.
        `data` of the new Study has the readings side by side, with a column for each marker.
        """
        wide, markers = widened(as_frame(data), truth, score, marker, subject, reader, unit)
        roles: Any = {"subject": subject, "reader": reader, "positive": positive}
        return cls(wide, truth, markers, direction=direction, name=name, **roles)

    @classmethod
    def from_estimators(
        cls,
        estimators: Any,
        X: Any,  # noqa: N803 - scikit-learn's name
        y: Any,
        *,
        positive: object = None,
        count: Any = None,
        subject: Any = None,
        name: str = "",
    ) -> "Study":
        """Make a Study from fitted classifiers, as a dict by name or a list, and a test set.

        The scores are the positive class's `predict_proba`, or else its `decision_function`.
        """
        label = read_truth(as_frame({"y": y})["y"], positive).label
        scores = estimator_scores(estimators, X, label)
        return cls.from_arrays(y, scores, positive=label, count=count, subject=subject, name=name)

    def _prepare(self, label: str) -> None:
        data = self._data
        truth = read_truth(column(data, self._truth), self._positive)
        scores = {marker: read_scores(column(data, marker)) for marker in self._markers}
        missing = {self._truth: truth.missing} | {k: np.isnan(s.values) for k, s in scores.items()}
        counts = None
        if self._count is not None:
            counts = read_counts(column(data, self._count))
            missing[self._count] = np.isnan(counts)
        for name in (self._subject, self._reader):
            if name is not None:
                missing[name] = is_missing(column(data, name))
        kept, n_dropped, dropped_notes = _complete_rows(missing, counts)
        rows = np.concatenate(
            [np.flatnonzero(kept & ~truth.is_positive), np.flatnonzero(kept & truth.is_positive)]
        )
        self._check_classes(truth, kept, dropped_notes)

        subjects = readers = None
        identifiers = data.index[rows]
        reader_names: tuple[Any, ...] = ()
        if self._subject is not None:
            subjects, names = read_identifiers(column(data, self._subject).iloc[rows])
            identifiers = names[subjects]
        if self._reader is not None and subjects is not None:
            readers, names = read_identifiers(column(data, self._reader).iloc[rows])
            reader_names = tuple(names.tolist())
            check_readings(
                column(data, self._truth).iloc[rows],
                truth.is_positive[rows],
                subjects,
                readers,
                identifiers,
            )
        self._positive = truth.label
        self._sample = Sample(
            rows=rows,
            positive=truth.is_positive[rows],
            weights=None if counts is None else counts[rows],
            subjects=subjects,
            identifiers=identifiers,
            n_dropped=n_dropped,
            positive_means=f"{self._truth} = {exact(truth.label)}",
            label=label,
            notes=(*dropped_notes, *truth.notes),
            readers=readers,
            reader_names=reader_names,
            drawn=self._drawn,
        )

        def curve(marker: Hashable) -> Curve:
            usable = replace(scores[marker], values=scores[marker].values.take(rows))
            return Curve(str(marker), Ranking.of(self._sample, usable, self._directions[marker]))

        curves = threaded(curve, self._markers, len(rows) * (len(scores) > 1))
        self._curves = dict(zip(self._markers, curves, strict=True))

    def _check_classes(self, truth: Truth, kept: Bools, dropped_notes: list[str]) -> None:
        for name, rows, relation in (
            ("positives", truth.is_positive, "equal to"),
            ("negatives", ~truth.is_positive, "other than"),
        ):
            if not (kept & rows).any():
                problem = (
                    f"There are no {name}: no usable row has {quoted(self._truth)} {relation} "
                    f"{quoted(truth.label)}. A ROC curve needs both classes."
                )
                raise DataError(" ".join([problem, *dropped_notes]))

    @property
    def data(self) -> pd.DataFrame:
        """The table as it was given, dropped rows included. Editing it changes no curve."""
        return self._data

    @property
    def name(self) -> str:
        return self._name

    @property
    def truth(self) -> Hashable:
        return self._truth

    @property
    def positive(self) -> object:
        return self._positive

    @property
    def markers(self) -> tuple[Hashable, ...]:
        return self._markers

    @property
    def n_negative(self) -> int:
        return self._sample.sizes[0]

    @property
    def n_positive(self) -> int:
        return self._sample.sizes[1]

    @property
    def n_dropped(self) -> int:
        """The rows left out for a missing value. A row with a count adds its count."""
        return self._sample.n_dropped

    @property
    def n_subjects(self) -> int:
        return self._sample.n_subjects

    @property
    def readers(self) -> tuple[Any, ...]:
        return self._sample.reader_names

    def split(self, by: Hashable, values: Iterable[Any] | None = None) -> dict[Any, "Study"]:
        """Divide the rows by a column, into an independent Study for each or some of its values."""
        groups = column(self._data, by)
        if values is not None:
            return {value: self._part(by, value) for value in as_list(values, "groups")}
        missing = is_missing(groups)
        if missing.any():
            warn(f"Left out of the split: {counted(int(missing.sum()), 'row')} without {by!r}.")
        return self.split(by, pd.factorize(groups.mask(missing), sort=True)[1].tolist())

    def select_readers(self, readers: Iterable[Any]) -> "Study":
        """The study with only these readers."""
        chosen = as_list(readers, "readers")
        for reader in chosen:
            if reader not in self.readers:
                known = (
                    f"The readers are {listing(self.readers)}" if self.readers else "Use reader="
                )
                raise DataError(f"There is no reader {quoted(reader)}. {known}.")
        return self._where(column(self._data, self._reader).isin(chosen), "")

    def _part(self, by: Hashable, value: Any) -> "Study":
        label = f"{by} = {exact(value)}"
        try:
            return self._where(column(self._data, by).eq(value), label)
        except DataError as error:
            raise DataError(f"Where {label}: {error}") from None

    def _where(self, rows: "pd.Series[bool]", label: str) -> "Study":
        part = Study.__new__(Study)
        kept = self._data[rows.to_numpy(dtype=bool, na_value=False)].copy()
        part.__dict__.update(self.__dict__, _data=kept)
        part._prepare(", ".join(filter(None, [self._sample.label, label])))
        return part

    @property
    def _columns(self) -> dict[str, Hashable]:
        """The columns besides the markers, by the keyword that names them."""
        roles = {"truth": self._truth, "count": self._count, "subject": self._subject}
        roles["reader"] = self._reader
        return {role: name for role, name in roles.items() if name is not None}

    def __getitem__(self, marker: Hashable) -> Curve:
        if marker not in self._curves:
            raise UnknownMarkerError(
                f"There is no marker {quoted(marker)}. The markers are {listing(self._markers)}."
            )
        return self._curves[marker]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._markers)

    def __repr__(self) -> str:
        dropped = f", {self.n_dropped:,} dropped" if self.n_dropped else ""
        return f"<Study of {listing(self._markers)}: {self._sample.counts}{dropped}>"


class UnknownMarkerError(DataError, KeyError):
    """Both kinds of error that a caller may expect of `study[name]`."""

    __str__ = DataError.__str__


def _marker_names(
    data: pd.DataFrame, markers: Iterable[Hashable] | str, others: list[Hashable]
) -> tuple[Hashable, ...]:
    single = isinstance(markers, str) or not isinstance(markers, Iterable)
    names: tuple[Hashable, ...] = (markers,) if single else tuple(markers)  # type: ignore[assignment]
    if not names:
        raise DataError("A Study needs at least one marker. Name its column in markers=.")
    seen = set()
    for name in (*names, *(other for other in others if other is not None)):
        column(data, name)
        if name in seen:
            raise DataError(f"Column {quoted(name)} is named twice. Give each column one role.")
        seen.add(name)
    return names


def _directions(direction: Directions, markers: tuple[Hashable, ...]) -> dict[Hashable, Direction]:
    given = direction if isinstance(direction, Mapping) else dict.fromkeys(markers, direction)
    for marker, value in given.items():
        if marker not in markers:
            raise DataError(
                f"direction names {quoted(marker)}, but the markers are {listing(markers)}."
            )
        check_choice(value, "direction", "higher", "lower")
    return {marker: given.get(marker, "higher") for marker in markers}


def _complete_rows(
    missing: Mapping[Hashable, Bools], counts: Floats | None
) -> tuple[Bools, int, list[str]]:
    """The rows to keep, how many were dropped, and a note if any were."""
    incomplete = np.logical_or.reduce(list(missing.values()))
    kept, dropped = ~incomplete, incomplete
    n_dropped = int(np.count_nonzero(dropped))
    if counts is not None:
        # A row with a count of 0 stands for nobody, so nobody is lost with it.
        kept, dropped = kept & (counts > 0), dropped & (counts != 0)
        n_dropped = int(np.nan_to_num(counts[dropped], nan=1).sum())
    if not n_dropped:
        return kept, 0, []
    columns = listing(name for name, absent in missing.items() if (absent & dropped).any())
    lost = counted(n_dropped, "row" if counts is None else "observation")
    return kept, n_dropped, [f"{lost} dropped from every marker for a missing value in {columns}."]
