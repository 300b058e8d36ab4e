"""A Study: a table validated, oriented and sorted once."""

from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ..support.errors import DataError, warn
from ..support.formatting import counted, exact, listing, quoted
from ..support.memo import Memo, remembered
from ..support.options import as_list
from ..support.randomness import Rng
from .averaged_roles import AveragedRoles
from .cells.columns import as_frame, column, is_missing
from .cells.meaning import Meaning
from .combination import COMBINING, with_combined_column
from .constructors import ByColumn, Constructors
from .covariates import ADJUSTING, adjusted
from .curve import Curve
from .design import Lineage
from .exclusions import Filter, Source
from .roles import Directions, Missing, Roles
from .shapes.resampled_rows import fold_columns
from .shapes.reshape import (
    one_by_one,
)
from .standalone import beside_every_reader
from .supports import supports


class Study(Constructors):
    """The true status and the markers' scores for one set of subjects.

    ``study[marker]`` is that marker's `Curve`, and iterating gives the markers' names.

    Parameters
    ----------
    data : DataFrame, dict or array
        A pandas or Polars DataFrame, a dict of columns, or a 2-D array.
    truth : column name
        The column with the true status.
    markers : column name or list
        The columns with scores: numbers, laboratory results, grades, or yes and no.
    positive : label, list or str, optional
        The label that means "has the condition", a list of them, or for a numeric truth a rule such
        as ">=6.5" or "3 to 5". Needed unless the labels are 0/1, −1/1 or booleans.
    negative : label, list or str, optional
        The same for the other class; rows of neither are left out. By default, every other label is
        negative. "(blank)" stands for an empty cell.
    direction : {"higher", "lower"} or dict, default "higher"
        Which scores point to the condition. A dict sets it by marker, with "higher" for the rest.
        It is never guessed.
    count : column name, optional
        The number of subjects that each row stands for.
    subject : column name, optional
        Identifiers; the rows of one subject form a cluster.
    reader : column name, optional
        Who gave the scores. It needs `subject`. The curves pool the readers' scores, and each has
        its readers' own in `Curve.readers`. A marker that only one reader scored, beside others
        that several did, is a standalone test: its score stands for every reader.
    weight : column name, optional
        Sampling weights, as for downsampled negatives or a survey. Unlike counts, they add no
        subjects, and scaling them all changes nothing.
    fold : column name or pair of them, optional
        For cross-validated scores, which model gave each; or the repeat and the fold. Scores are
        compared only within a fold. Repeats need `subject`.
    stratum, psu : column name, optional
        A survey's strata, and its primary sampling units within them. Errors are then linearised
        for that design, with Student's t on the units less the strata. Rows that `where` leaves out
        still count as part of the design. A unit that is alone in its stratum is measured from the
        mean of all units.
    missing : {"complete", "available"}, default "complete"
        "complete" drops a row with any missing score, for every marker. "available" gives each
        curve all of its rows, and each comparison the rows that its markers share.
    missing_codes : list or dict, optional
        Numbers or words that mean "no value" in the truth, the markers, filters, covariates and
        groups, such as [999, "refused"]; or a dict of them by column. An empty list says that
        there are none.
    grades : dict, optional
        By column, its grades from the lowest up. Those in an inner list tie.
    tie_limits : bool, default False
        Tie every value below the highest detection limit, or above the lowest.
    where : dict, optional
        By column, the labels or the rule that a row must have to be kept.
    name : str, optional
        A title for the explorer.

    Raises
    ------
    DataError
        If the data cannot be used. The message names the cause and the way out.

    Notes
    -----
    Curves of one Study are paired, also once they are copied or pickled; curves of two Studies are
    independent. A Study never changes.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = {"ill": ["no", "no", "yes", "yes"], "score": [1, 3, 2, 4]}
    >>> study = rw.Study(table, truth="ill", markers=["score"], positive="yes")
    >>> study["score"].tpr.tolist()
    [0.0, 0.5, 0.5, 1.0, 1.0]
    """

    _parent: "tuple[Study, Any] | None" = None  # After `of_class`: the whole Study, and the class.
    _follow_up: Any = None  # The FollowUp that it is one horizon of.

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
        weight: Hashable | None = None,
        fold: Hashable | list[Hashable] | None = None,
        stratum: Hashable | None = None,
        psu: Hashable | None = None,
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
        *repeat, last = fold_columns(data, fold) or [None]
        if repeat[1:] or isinstance(last, list):
            raise DataError("fold must be one column, or two: the repeat and the fold.")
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
            weight=weight,
            fold=last,
            stratum=stratum,
            psu=psu,
            repeat=next(iter(repeat), None),
        )
        given, roles = self._data, self._roles
        self._data = beside_every_reader(given, roles.directions, roles.columns, meaning)
        step = "With the standalone scores beside each reader's"
        self._source = None if self._data is given else Source(len(given), [], step)
        self._lineage = self._new_lineage()
        self._prepare_whole("")

    @classmethod
    def _of_roles(
        cls, data: pd.DataFrame, roles: Roles, name: str, lineage: Lineage | None = None
    ) -> Self:
        """Return the Study of a table whose roles have been checked already."""
        study = cls.__new__(cls)
        study._data, study._roles, study._name, study._source = data, roles, name, None
        study._lineage = lineage or study._new_lineage()
        study._prepare_whole("")
        return study

    def _new_lineage(self) -> Lineage:
        """Return the identity of a new table, by which its curves know that they are paired."""
        return Lineage()

    @cached_property
    def _memo(self) -> Memo:
        """What `remembered` functions have worked out about it."""
        return Memo()

    def _prepare(self, label: str) -> None:
        """Read the table into a design and curves."""
        vars(self).pop("_memo", None)  # A derived Study starts as a copy, with the original's memo.
        self._design, self._curves = self._roles.read(self._data, label, self._lineage)

    def _prepare_whole(self, label: str) -> None:
        """Read the table, and raise the error of any marker that has no curve.

        A part of a Study may lack a curve, but the whole may not.
        """
        self._prepare(label)
        for marker in self._curves:
            self[marker]

    def _derived(self, data: pd.DataFrame, **roles: Any) -> "Study":
        """Return a Study of the same rows with other columns or roles. Their curves are paired."""
        study = copy(self)
        study._data, study._roles = data, replace(self._roles, **roles)
        study._prepare_whole(self._design.label)
        return study

    def _made_from(self, source: Source | None, label: str = "", **about: Any) -> Self:
        """Record what the table was made from, and return this Study. Only for one being built.

        `about` are the markers' notes, titles and combinations.
        """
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
        """The title that was given, or ""."""
        return self._name

    @property
    def truth(self) -> Hashable:
        """The name of the column with the true status."""
        return self._roles.columns["truth"]

    @property
    def positive(self) -> object:
        """The label, labels or rule that means "has the condition"."""
        return self.classes or self._roles.classes.positive.given

    @property
    def markers(self) -> tuple[Hashable, ...]:
        """The markers' names, in order."""
        return tuple(self._curves)

    @property
    def n_negative(self) -> int:
        """The negative rows that are analysed. A row with a count adds its count."""
        return self._design.sizes[0]

    @property
    def n_positive(self) -> int:
        """The positive rows that are analysed. A row with a count adds its count."""
        return self._design.sizes[1]

    @property
    def n_dropped(self) -> int:
        """The rows that no curve has, for whatever reason. A row with a count adds its count."""
        return self._design.n_dropped

    @property
    def n_subjects(self) -> int:
        """The subjects that are analysed. They are fewer than the rows only with clusters."""
        return self._design.n_people

    @property
    def readers(self) -> tuple[Any, ...]:
        """The readers' names; empty unless it is a reader study."""
        return self._design.reader_names

    @property
    def horizon(self) -> float | None:
        """The time at which the classes are taken, for a Study from `FollowUp.at`; or None."""
        return self._roles.horizon

    @property
    def classes(self) -> tuple[Any, ...]:
        """The classes or labels of a Study from `from_multiclass`; otherwise empty."""
        return tuple(label for label, _ in self._design.class_sizes)

    def of_class(self, label: Any) -> "Study":
        """One class against the rest, from a Study of several classes.

        Parameters
        ----------
        label : label
            One of `classes`.

        Returns
        -------
        Study
            An ordinary Study, with each model's scores for that class. Every method takes it.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> study = rw.datasets.lesions().of_class("melanoma")  # Simulated.
        >>> study.markers, study.n_positive
        (('large', 'small'), 90)
        """
        if label not in self.classes:
            known = f"They are {listing(self.classes)}" if self.classes else "Use from_multiclass"
            raise DataError(f"This Study has no class {quoted(label)}. {known}.")
        return _of_class(self, label)

    def split(self, by: Hashable, values: Iterable[Any] | None = None) -> dict[Any, "Study"]:
        """Divide the rows by a column, into an independent Study for each of its values.

        Parameters
        ----------
        by : column name
            Any column of `data`.
        values : list, optional
            The values to take. By default all of them, sorted; rows without one are left out with a
            `RocWarning`.

        Returns
        -------
        dict
            A Study by value.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> sites = rw.datasets.assays().split("site")  # Simulated.
        >>> rw.compare_auc(sites["hospital"]["alpha"], sites["screening"]["alpha"]).paired
        False
        """
        groups = self._roles.meaning.cleaned(self._data, by)[0]
        if values is not None:
            return {value: self._part(by, value) for value in as_list(values, "groups")}
        missing = is_missing(groups)
        if missing.any():
            warn(f"Left out of the split: {counted(int(missing.sum()), 'row')} without {by!r}.")
        return self.split(by, pd.factorize(groups.mask(missing), sort=True)[1].tolist())

    def select_readers(self, readers: Iterable[Any]) -> "Study":
        """The study with only some of its readers.

        Parameters
        ----------
        readers : list
            Names from `readers`.

        Returns
        -------
        Study
            A new Study, of those readers' rows.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> rw.datasets.readers().select_readers(["R1", "R3"]).readers
        ('R1', 'R3')
        """
        chosen = as_list(readers, "readers")
        for reader in chosen:
            if reader not in self.readers:
                known = (
                    f"The readers are {listing(self.readers)}" if self.readers else "Use reader="
                )
                raise DataError(f"There is no reader {quoted(reader)}. {known}.")
        return self._where(column(self._data, self._roles.columns["reader"]).isin(chosen), "")

    @supports(COMBINING)
    def combine(
        self,
        markers: Iterable[Hashable],
        *,
        name: Hashable = "combined",
        cv: int = 5,
        rng: Rng = None,
    ) -> "Study":
        """Add a marker that combines several by logistic regression, scored out of fold.

        Parameters
        ----------
        markers : list
            Two or more of `markers`.
        name : str, default "combined"
            Of the new marker.
        cv : int, default 5
            The number of folds.
        rng : int or numpy.random.Generator, optional
            For dealing the subjects into folds. Without it, the same table gives the same folds.
            The order of its rows plays no part.

        Returns
        -------
        Study
            With one more marker, in log odds. Every result on it has the formula among its notes.

        See Also
        --------
        added_value_test : Whether a marker adds to the others.

        Notes
        -----
        Each subject is scored by a model that was fitted without it, so the curve is not
        optimistic. A subject's rows share a fold. The formula is that of the fit to everyone. Where
        the classes separate, the fits take Firth's penalty. Rows with counts become single rows, so
        take both curves of a comparison from the new Study.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> study = rw.datasets.melanoma().combine(["clinical", "dermoscope"], name="both")
        >>> study.markers
        ('clinical', 'dermoscope', 'both')
        """
        chosen, roles = as_list(markers, "markers"), self._roles
        if len(chosen) < 2:
            raise DataError("Name two or more markers to combine, as a list.")
        if name in self._data.columns:
            raise DataError(f"There is a column {quoted(name)} already. Choose another name=.")
        COMBINING.check(*(curve for curve in self._curves.values() if isinstance(curve, Curve)))
        study = self._with_a_row_for_each_count()
        curves = [study[marker] for marker in chosen]
        data, model, notes = with_combined_column(study._data, curves, study.markers, name, cv, rng)
        return study._derived(
            data,
            directions=roles.directions | {name: "higher"},
            notes=roles.notes | {name: notes},
            combinations=roles.combinations | {name: model},
        )

    def _with_a_row_for_each_count(self) -> "Study":
        """Return a Study in which each row is repeated by its count, or this one if it has none."""
        if "count" not in self._roles.columns:
            return self
        self._design.observations("Combining")  # It refuses too many.
        table, rows = one_by_one(self._data, self._roles.columns["count"])
        study = copy(self)
        study._lineage = replace(self._lineage.at(rows), expanded=True)
        return study._derived(table)

    @supports(ADJUSTING)
    def adjust(self, covariates: Hashable | Iterable[Hashable]) -> "Study":
        """Adjust every curve for other columns, such as age or the site.

        Parameters
        ----------
        covariates : column name or list
            Columns of `data`. Numbers with more than two values are measurements; anything else,
            including a categorical column of numbers, has levels.

        Returns
        -------
        Study
            Its curves are paired with this one's, and have no cutoffs.

        Notes
        -----
        Each positive is placed among the negatives that are like it [1]_. Levels are compared
        within themselves, and weighted by their positives. For measurements, the marker is fitted
        by least squares among the negatives, and the residuals are ranked. Errors allow for that
        fit. A row that lacks a covariate is left out.

        References
        ----------
        .. [1] Janes H, Pepe MS. Adjusting for covariate effects on classification accuracy using
           the covariate-adjusted receiver operating characteristic curve. Biometrika
           2009;96:371-382.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> adjusted = rw.datasets.assays().adjust("site")  # Simulated.
        >>> adjusted["alpha"].label
        'alpha, adjusted'
        """
        ADJUSTING.check(*(curve for curve in self._curves.values() if isinstance(curve, Curve)))
        return self._derived(self._data, covariates=self._covariates(covariates))

    def _covariates(self, more: Any) -> tuple[Hashable, ...]:
        """Return its own covariates followed by some more, checked and without repeats."""
        names = (*self._roles.covariates, *as_list(more, "covariates"))
        for name in names:
            column(self._data, name)
            if name == self.truth or name in self._curves:
                role = "the truth" if name == self.truth else "a marker"
                raise DataError(f"{quoted(name)} is {role} of this Study. Name another column.")
        return tuple(dict.fromkeys(names))

    def _adjusted(self, curve: Curve, covariates: Any) -> Curve:
        """Return one of its curves, adjusted as `adjust` would do it."""
        return adjusted(curve, self._data, self._covariates(covariates), self._roles.meaning)

    def _title_of(self, marker: Hashable) -> str:
        return self._roles.titles.get(marker, str(marker))

    def _part(self, by: Hashable, value: Any) -> "Study":
        """Return the Study of the rows in which a column has one value."""
        label = f"{by} = {exact(value)}"
        try:
            return self._where(column(self._data, by).eq(value), label)
        except DataError as error:
            raise DataError(f"Where {label}: {error}") from None

    def _where(self, rows: "pd.Series[bool]", label: str) -> "Study":
        """Return the Study of some rows. `label` is added to the labels of its curves."""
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


@remembered
def _of_class(whole: Study, label: Any) -> Study:
    """Return the Study of one class. It is always the same one, so its curves stay paired."""
    assert isinstance(whole._roles, AveragedRoles)
    table, options = whole._roles.of_class(whole._data, label)
    name = f"{whole.name}: " * bool(whole.name) + f"{exact(label)} against the rest"
    study = Study(table, **options, name=name)
    study._parent = whole, label
    return study


class UnknownMarkerError(DataError, KeyError):
    """Both kinds of error that a caller may expect of `study[name]`."""

    __str__ = DataError.__str__
