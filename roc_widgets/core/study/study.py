"""A Study: a table validated, oriented and sorted once."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..support.errors import DataError, warn
from ..support.formatting import counted, exact, listing, quoted
from ..support.options import as_list
from .columns import as_frame, column, columns_of, is_missing, read_truth
from .curve import Curve
from .design import Lineage
from .estimators import estimator_scores
from .long_form import widened
from .roles import Directions, Roles


class Study:
    """The true status and the markers' scores for one set of subjects.

    Curves of one Study are paired, also once they are copied or pickled; curves of two Studies are
    independent. A row with a missing value in any column named here is dropped for every marker,
    so that the pairing holds. A Study never changes.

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
        self._roles: Roles = Roles.of(
            self._data,
            markers,
            direction,
            positive,
            truth,
            count=count,
            subject=subject,
            reader=reader,
        )
        self._lineage = self._new_lineage()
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
        if (columns := columns_of(scores)) is not None:
            scores = columns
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
        Where probabilities round to 0 or 1, and so tie subjects whom the model tells apart, the
        scores are its log odds or decision function instead, and every result says so.
        """
        label = read_truth(as_frame({"y": y})["y"], positive).label
        scores, notes = estimator_scores(estimators, X, label)
        study = cls.from_arrays(y, scores, positive=label, count=count, subject=subject, name=name)
        if notes:
            study._roles = replace(study._roles, notes=notes)
            study._prepare("")
        return study

    def _new_lineage(self) -> Lineage:
        return Lineage()

    def _prepare(self, label: str) -> None:
        self._roles, self._design, self._curves = self._roles.read(self._data, label, self._lineage)

    @property
    def data(self) -> pd.DataFrame:
        """A copy of the table as it was given, dropped rows included."""
        return self._data.copy()

    @property
    def name(self) -> str:
        return self._name

    @property
    def truth(self) -> Hashable:
        return self._roles.columns["truth"]

    @property
    def positive(self) -> object:
        return self._roles.positive

    @property
    def markers(self) -> tuple[Hashable, ...]:
        return tuple(self._curves)

    @property
    def n_negative(self) -> int:
        return self._design.sizes[0]

    @property
    def n_positive(self) -> int:
        return self._design.sizes[1]

    @property
    def n_dropped(self) -> int:
        """The rows left out for a missing value. A row with a count adds its count."""
        return self._design.n_dropped

    @property
    def n_subjects(self) -> int:
        return self._design.n_subjects

    @property
    def readers(self) -> tuple[Any, ...]:
        return self._design.reader_names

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
        return self._where(column(self._data, self._roles.columns["reader"]).isin(chosen), "")

    def _part(self, by: Hashable, value: Any) -> "Study":
        label = f"{by} = {exact(value)}"
        try:
            return self._where(column(self._data, by).eq(value), label)
        except DataError as error:
            raise DataError(f"Where {label}: {error}") from None

    def _where(self, rows: "pd.Series[bool]", label: str) -> "Study":
        part = Study.__new__(Study)
        kept = np.flatnonzero(rows.to_numpy(dtype=bool, na_value=False))
        part.__dict__.update(self.__dict__)
        part._data, part._lineage = self._data.take(kept), self._lineage.at(kept)
        part._prepare(", ".join(filter(None, [self._design.label, label])))
        return part

    def __getitem__(self, marker: Hashable) -> Curve:
        if marker not in self._curves:
            raise UnknownMarkerError(
                f"There is no marker {quoted(marker)}. The markers are {listing(self._curves)}."
            )
        return self._curves[marker]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._curves)

    def __repr__(self) -> str:
        dropped = f", {self.n_dropped:,} dropped" if self.n_dropped else ""
        return f"<Study of {listing(self._curves)}: {self._design.counts}{dropped}>"


class UnknownMarkerError(DataError, KeyError):
    """Both kinds of error that a caller may expect of `study[name]`."""

    __str__ = DataError.__str__
