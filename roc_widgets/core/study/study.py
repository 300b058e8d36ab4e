"""A Study: a table validated, oriented and sorted once."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..support.errors import DataError, warn
from ..support.formatting import counted, exact, listing, quoted
from ..support.options import as_list, check_choice
from .columns import as_frame, column, columns_of, is_missing
from .curve import Curve
from .design import Lineage
from .estimators import estimator_scores
from .exclusions import Exclusions, Filter, Source
from .labels import as_values, matching
from .long_form import widened
from .meaning import Meaning
from .reshape import CLASS, COUNT, RATING, ragged_frame, stacked, unfolded
from .roles import Directions, Missing, Roles
from .truth import Classes

ByColumn = Mapping[Any, Any] | None


class Study:
    """The true status and the markers' scores for one set of subjects.

    Curves of one Study are paired, also once they are copied or pickled; curves of two Studies are
    independent. A Study never changes.

    Parameters
    ----------
    data : a pandas or Polars DataFrame, a dict of columns, or a 2-D array
    truth : the column with the true status
    markers : the columns with scores: numbers, laboratory results, or grades
    positive : the label that means "has the condition", a list of them, or for a numeric truth
        a rule such as ">=6.5" or "3 to 5". Needed unless the labels are 0/1, -1/1 or booleans.
    negative : the same for the other class; rows of neither are left out. By default, every
        other label is negative.
    direction : "higher" or "lower": which scores point to the condition. A dict sets it by
        marker, with "higher" for the rest. It is never guessed.
    count : a column with the number of subjects that each row stands for
    subject : a column of identifiers; the rows of one subject form a cluster
    reader : a column that says who gave the scores. It needs `subject`. The curves pool the
        readers' scores, and each has its readers' own in `.readers`.
    missing : "complete" drops a row with any missing score, for every marker. "available" gives
        each curve all of its rows, and each comparison the rows that its markers share.
    missing_codes : numbers or words that mean "no value" in the truth and the markers, such as
        [999, "refused"]; or a dict of them by column. An empty list says that there are none.
    grades : by column, its grades from the lowest up. Those in an inner list tie.
    tie_limits : tie every value below the highest detection limit, or above the lowest
    where : by column, the labels or the rule that a row must have to be kept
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
        negative: object = None,
        direction: Directions = "higher",
        count: Hashable | None = None,
        subject: Hashable | None = None,
        reader: Hashable | None = None,
        missing: Missing = "complete",
        missing_codes: Any = None,
        grades: ByColumn = None,
        tie_limits: bool = False,
        where: ByColumn = None,
        name: str = "",
    ) -> None:
        self._data = as_frame(data)
        self._name = name
        meaning = Meaning.of(self._data, missing_codes, grades, tie_limits)
        self._roles: Roles = Roles.of(
            self._data,
            markers,
            direction,
            (positive, negative),
            missing,
            meaning,
            Filter.of(self._data, where, meaning),
            truth,
            count=count,
            subject=subject,
            reader=reader,
        )
        self._source: Source | None = None
        self._lineage = self._new_lineage()
        self._prepare("")
        for marker in self._curves:
            self[marker]  # A part of a Study may lack a curve, but the whole may not.

    @classmethod
    def from_arrays(
        cls,
        y_true: Any,
        scores: Any,
        *,
        positive: object = None,
        negative: object = None,
        direction: Directions = "higher",
        count: Any = None,
        subject: Any = None,
        reader: Any = None,
        missing: Missing = "complete",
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
            negative=negative,
            missing=missing,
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
        negative: object = None,
        direction: Directions = "higher",
        missing: Missing = "complete",
        missing_codes: Any = None,
        grades: ByColumn = None,
        tie_limits: bool = False,
        where: ByColumn = None,
        name: str = "",
    ) -> "Study":
        """Make a Study from one row per reading. The values of `marker` name the curves.

        Where a subject has several lesions or the like, `unit` is the column that tells them
        apart. A repeated reading, or a truth that differs between readings, is an error.
        `data` of the new Study has the readings side by side, with a column for each marker.
        """
        data = as_frame(data)
        meaning = Meaning.of(data, missing_codes, grades, tie_limits)
        out = Exclusions(len(data))
        Filter.of(data, where, meaning).apply(data, out)
        readings = data[out.kept].copy()
        readings[truth], declared = meaning.cleaned(readings, truth)
        keys = truth, score, marker, subject, reader, unit
        wide, markers = widened(readings, meaning, missing == "complete", *keys)
        wide.attrs = data.attrs
        study = cls(
            wide,
            truth,
            markers,
            positive=positive,
            negative=negative,
            direction=direction,
            subject=subject,
            reader=reader,
            missing=missing,
            **meaning.spread(data, score, markers),
            name=name,
        )
        step = "With their readings side by side"
        notes = {name: own for name in markers if (own := (*declared, *out.notes))}
        titles = {k: f"{marker} {exact(k)}" for k in markers if exact(k).isdecimal()}
        return study._made_from(Source(len(data), out.left_out, step), notes=notes, titles=titles)

    @classmethod
    def from_columns(
        cls,
        data: Any,
        *,
        positive: object,
        negative: object = None,
        direction: Directions = "higher",
        missing: Missing = "complete",
        missing_codes: Any = None,
        grades: ByColumn = None,
        tie_limits: bool = False,
        name: str = "",
    ) -> "Study":
        """Make a Study from a column of scores for each class, of any lengths.

        `positive` and `negative` name the columns; without `negative`, all others are negative.
        The marker is called "score". Columns such as "Cases CRP" and "Controls CRP" give a marker
        for each ending, with `positive="Cases"` and `negative="Controls"`.

        >>> table = {"Controls": [1, 3, 0], "Patients": [2, 4]}
        >>> Study.from_columns(table, positive="Patients")["score"].n_negative
        3
        """
        data = ragged_frame(data)
        positives = [matching(label, data.columns) for label in as_values(positive)]
        negatives = as_values(negative) or [k for k in data.columns if k not in positives]
        table = stacked(data, [*negatives, *positives])
        study = cls(
            table,
            CLASS,
            table.columns[1:],
            positive=positive,
            negative=negative if set(as_values(negative)) & set(positives) else None,
            direction=direction,
            missing=missing,
            missing_codes=missing_codes,
            grades=grades,
            tie_limits=tie_limits,
            name=name,
        )
        return study._made_from(Source(len(data), [], "Subjects in those columns"))

    @classmethod
    def from_counts(
        cls,
        data: Any,
        *,
        positive: object = None,
        negative: object = None,
        classes: Literal["rows", "columns"] = "rows",
        direction: Directions = "higher",
        grades: ByColumn = None,
        name: str = "",
    ) -> "Study":
        """Make a Study from a printed table of counts, by class and rating. Totals are left out.

        The rows are named in the first column, or in a labelled index. `classes` says whether the
        rows or the columns are the classes. The marker is called "rating". Its ratings rise by
        their numbers or words, or else as printed; `grades={"rating": [...]}` sets their order.

        >>> table = {"truth": ["well", "ill"], "negative": [45, 10], "positive": [5, 40]}
        >>> Study.from_counts(table, positive="ill")["rating"].tpr.tolist()
        [0.0, 0.8, 1.0]
        """
        check_choice(classes, "classes", "rows", "columns")
        data = as_frame(data)
        table = unfolded(data, classes)
        if grades is None and not pd.api.types.is_numeric_dtype(table[RATING]):
            grades = {RATING: list(table[RATING].cat.categories)}  # So that results say the order.
        study = cls(
            table,
            CLASS,
            RATING,
            positive=positive,
            negative=negative,
            direction=direction,
            count=COUNT,
            missing_codes=[],
            grades=grades,
            name=name,
        )
        return study._made_from(Source(len(data), [], "Counted in the table"))

    @classmethod
    def from_estimators(
        cls,
        estimators: Any,
        X: Any,  # noqa: N803 - scikit-learn's name
        y: Any,
        *,
        positive: object = None,
        negative: object = None,
        count: Any = None,
        subject: Any = None,
        missing: Missing = "complete",
        name: str = "",
    ) -> "Study":
        """Make a Study from fitted classifiers, as a dict by name or a list, and a test set.

        The scores are the positive class's `predict_proba`, or else its `decision_function`.
        Where probabilities round to 0 or 1, and so tie subjects whom the model tells apart, the
        scores are its log odds or decision function instead, and every result says so. With
        several positive labels, the score is the sum of their probabilities.
        """
        labels = Classes.of(as_frame({"y": y})["y"], positive, negative).positive
        scores, notes = estimator_scores(estimators, X, as_values(labels.given))
        roles: Any = {"count": count, "subject": subject, "missing": missing, "name": name}
        study = cls.from_arrays(y, scores, positive=labels.given, negative=negative, **roles)
        return study._made_from(None, notes={name: (note,) for name, note in notes.items()})

    def _new_lineage(self) -> Lineage:
        return Lineage()

    def _prepare(self, label: str) -> None:
        self._design, self._curves = self._roles.read(self._data, label, self._lineage)

    def _made_from(self, source: Source | None, label: str = "", **about: Any) -> "Study":
        """`about` are the markers' notes and titles."""
        self._source = source
        if label or any(about.values()):
            self._roles = replace(self._roles, **about)
            self._prepare(label)
        return self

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
        return self._roles.classes.positive.given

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
        """The rows that no curve has, for whatever reason. A row with a count adds its count."""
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

    def _title_of(self, marker: Hashable) -> str:
        return self._roles.titles.get(marker, str(marker))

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
        if isinstance(curve := self._curves[marker], DataError):
            raise DataError(f"{self._design.label and f'Where {self._design.label}: '}{curve}")
        return curve

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._curves)

    def __repr__(self) -> str:
        dropped = f", {self.n_dropped:,} dropped" if self.n_dropped else ""
        return f"<Study of {listing(self._curves)}: {self._design.counts}{dropped}>"


class UnknownMarkerError(DataError, KeyError):
    """Both kinds of error that a caller may expect of `study[name]`."""

    __str__ = DataError.__str__
