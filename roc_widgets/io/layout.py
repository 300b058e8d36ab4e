"""What each column of a table is, and the Study that this gives."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..core.study.cells.grades import flattened
from ..core.study.cells.labels import as_values
from ..core.study.cells.meaning import Meaning
from ..core.study.curve import ranking_of
from ..core.study.exclusions import Source
from ..core.study.follow_up import FollowUp, as_study
from ..core.study.shapes.matrices import MatrixTable
from ..core.study.shapes.reshape import CLASS, COUNT, stacked, unfolded
from ..core.study.study import Study
from ..core.support.errors import DataError
from ..core.support.lab import ABOVE_RANGE, BELOW_RANGE
from ..core.support.options import check_choice
from .preparation import JoinRecords, LogOdds, OutOfRange, StackReaders, Step, TruthFromRows
from .read import Reading
from .shapes import SHAPES

ROLES: tuple[str, ...] = ("truth", "count", "subject", "reader", "group", "score", "marker", "unit")
ROLES += ("weight", "fold", "repeat", "time", "stratum", "psu")

_CELLS = ("missing", "missing_codes", "grades", "tie_limits")
_SAMPLE = ("weight", "fold", "stratum", "psu")
_KEYWORDS = {
    "rows": ("truth", "markers", "count", "subject", "reader", *_SAMPLE, *_CELLS, "where"),
    "long": (
        *("truth", "score", "marker", "unit", "subject", "reader", "weight", "fold"),
        *(*_CELLS, "where"),
    ),
    "columns": _CELLS,
    "counts": ("grades",),
    "counts-across": ("classes", "grades"),
}

ByColumn = Mapping[Hashable, tuple[Any, ...]]


@dataclass(frozen=True)
class Layout:
    """None is for a guess to fill in. Where the table has no truth, the classes name its parts."""

    truth: Hashable | None = None
    positive: tuple[Any, ...] = ()
    markers: tuple[Hashable, ...] = ()
    negative: tuple[Any, ...] = ()
    lower: tuple[Hashable, ...] = ()
    shape: str | None = None
    count: Hashable | None = None
    subject: Hashable | None = None
    reader: Hashable | None = None
    group: Hashable | None = None
    score: Hashable | None = None
    marker: Hashable | None = None
    unit: Hashable | None = None
    missing: str | None = None
    missing_codes: tuple[Any, ...] | None = None  # For the truth and every marker.
    own_codes: ByColumn = field(default_factory=dict)
    grades: ByColumn = field(default_factory=dict)  # Lowest first.
    tie_limits: bool = False
    where: ByColumn = field(default_factory=dict)
    weight: Hashable | None = None
    fold: Hashable | None = None
    repeat: Hashable | None = None
    adjusted_for: tuple[Hashable, ...] = ()
    stratum: Hashable | None = None
    psu: Hashable | None = None
    # With follow-up times, the truth says how each one ended. No horizon means a likely one.
    time: Hashable | None = None
    competing: tuple[Any, ...] = ()
    horizon: float | None = None
    # These prepare the table. The fields above name the columns of the prepared one.
    truth_rows: bool = False
    wide_readers: tuple[Any, ...] = ()
    join_by: Hashable | None = None
    above_range: ByColumn = field(default_factory=dict)
    below_range: ByColumn = field(default_factory=dict)
    logits: tuple[tuple[Hashable, ...], ...] = ()  # For each model, the positive class's first.
    # For a Study of several classes or training runs, whose markers each have several columns.
    score_columns: ByColumn = field(default_factory=dict)
    class_labels: tuple[Any, ...] = ()
    label_columns: tuple[Hashable, ...] = ()

    def __post_init__(self) -> None:
        several = ("positive", "negative", "markers", "lower", "adjusted_for", "wide_readers")
        several += ("class_labels", "label_columns", "competing")  # type: ignore[assignment]
        tidy = {k: as_values(getattr(self, k)) for k in several}
        models = as_values(self.logits)
        one_model = models and not isinstance(models[0], list | tuple)
        tidy["logits"] = (models,) if one_model else tuple(map(tuple, models))
        if isinstance(self.fold, list) and len(self.fold) == 2:  # As `Study` takes them.
            tidy["repeat"], tidy["fold"] = self.fold
        codes: Any = self.missing_codes
        by_column = {"own_codes": codes if isinstance(codes, Mapping) else self.own_codes}
        by_column |= {
            k: getattr(self, k)
            for k in ("grades", "where", "above_range", "below_range", "score_columns")
        }
        for name, given in by_column.items():
            if not isinstance(given, Mapping | None):
                raise DataError(f"{name} must be a dict by column, not {given!r}.")
            tidy[name] = {k: as_values(v) for k, v in (given or {}).items()}  # type: ignore[assignment]
        general = None if codes is None or isinstance(codes, Mapping) else as_values(codes)
        for name, value in (tidy | {"missing_codes": general}).items():
            object.__setattr__(self, name, value)
        if self.shape is not None:
            check_choice(self.shape, "shape", *SHAPES)

    @classmethod
    def of(cls, study: Study) -> "Layout":
        """For the Study's own table."""
        roles: Any = study._roles
        return cls(
            positive=study.positive,  # type: ignore[arg-type]
            negative=roles.classes.negative and roles.classes.negative.given,
            markers=study.markers,
            lower=tuple(name for name, way in roles.directions.items() if way == "lower"),
            missing=roles.missing,
            missing_codes=roles.meaning.missing_codes,
            grades={name: flattened(rungs) for name, rungs in roles.meaning.grades.items()},
            tie_limits=roles.meaning.tie_limits,
            where={name: choice.given for name, choice in roles.where.choices.items()},
            adjusted_for=roles.covariates,
            competing=roles.competing and roles.competing.given,
            horizon=roles.horizon,
            score_columns=getattr(roles, "score_columns", {}),
            class_labels=study.classes,
            label_columns=getattr(roles, "label_columns", ()),
            **roles.columns,
        )

    @property
    def roles(self) -> dict[str, Hashable]:
        """By role, the columns that have one."""
        return {role: name for role in ROLES if (name := getattr(self, role)) is not None}

    @property
    def long(self) -> bool:
        return self.shape == "long"

    @property
    def has_truth(self) -> bool:
        return self.shape in (None, "rows", "long")

    @property
    def scored(self) -> tuple[Hashable, ...]:
        """In a table with a truth, the columns that hold scores."""
        return ((self.score,) if self.score is not None else ()) if self.long else self.markers

    @property
    def sheet_names(self) -> tuple[Any, ...]:
        """With no truth named, the classes may be sheets."""
        return (*self.positive, *self.negative) if self.truth is None else ()

    @property
    def classes(self) -> str:
        return "columns" if self.shape == "counts-across" else "rows"

    @property
    def steps(self) -> list[Step]:
        """What is done to the table before it becomes a Study, in order."""
        steps: list[Step] = []
        if self.truth_rows:
            steps.append(TruthFromRows())
        if self.wide_readers:
            steps.append(StackReaders(self.wide_readers))
        if self.join_by is not None:
            steps.append(JoinRecords(self.join_by))
        for cells, word in ((self.above_range, ABOVE_RANGE), (self.below_range, BELOW_RANGE)):
            if cells:
                steps.append(OutOfRange(cells, word))
        return [*steps, *map(LogOdds, self.logits)]

    def prepared(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table after its `steps`."""
        attrs = table.attrs
        for step in self.steps:
            table = step.apply(table)
            table.attrs = attrs
        return table

    def steps_with_tables(self, table: pd.DataFrame) -> Iterator[tuple[Step, pd.DataFrame]]:
        """Each of the `steps`, with the table that it is applied to."""
        for step in self.steps:
            yield step, table
            table = step.apply(table)

    def reshaped(self, table: pd.DataFrame) -> pd.DataFrame:
        """The scores of a table that has no truth, under their markers' names."""
        if self.shape != "columns":
            return unfolded(table, self.classes).drop(columns=[CLASS, COUNT])
        rest = self.negative or [name for name in table.columns if name not in self.positive]
        return stacked(table, [*rest, *self.positive]).drop(columns=CLASS)

    def codes_for(self, names: Iterable[Hashable]) -> Any:
        general = self.missing_codes
        if not any(name in self.own_codes for name in names):
            return general if general is None else list(general)
        each = {name: [*(general or ()), *self.own_codes.get(name, ())] for name in names}
        return {k: v for k, v in each.items() if v or general == () or k in self.own_codes}

    def meaning(self, table: pd.DataFrame, name: Hashable) -> Meaning:
        grades = {name: self.grades[name]} if name in self.grades else None
        return Meaning.of(table, self.codes_for([name]), grades, self.tie_limits)

    @property
    def constructor(self) -> Callable[..., Study | FollowUp]:
        if self.time is not None:
            return FollowUp
        if self.shape in (None, "rows"):
            return Study
        makers: Any = {"long": Study.from_long, "columns": Study.from_columns}
        return makers.get(self.shape, Study.from_counts)  # type: ignore[no-any-return]

    def keywords(self) -> dict[str, Any]:
        """Those for the constructor, but for its defaults."""
        used = [self.truth, *self.scored] if self.has_truth else list(self.grades)
        # Another column may become a filter, a covariate or a group, and keeps its codes for that.
        coded = list(dict.fromkeys([*used, *self.own_codes]))
        if self.own_codes:
            coded += [name for name in (*self.where, *self.adjusted_for) if name not in coded]
        given = {k: getattr(self, k) for k in _KEYWORDS[self.shape or "rows"]}
        written = {
            "markers": list(self.markers),
            "missing": None if self.missing == "complete" else self.missing,
            "missing_codes": self.codes_for(coded),
            "grades": {k: list(v) for k, v in self.grades.items() if k in used} or None,
            "fold": self.fold if self.repeat is None else [self.repeat, self.fold],
            "tie_limits": self.tie_limits or None,
            "where": {name: _one_or_list(kept) for name, kept in self.where.items()} or None,
        }
        given |= {keyword: value for keyword, value in written.items() if keyword in given}
        given |= {"positive": _one_or_list(self.positive), "negative": _one_or_list(self.negative)}
        if self.time is not None:
            given = {"time": self.time, "event": given.pop("truth")} | given
            given["competing"] = _one_or_list(self.competing)
        given["direction"] = dict.fromkeys(self.lower, "lower") or None
        return {keyword: value for keyword, value in given.items() if value is not None}

    def _check_together(self) -> None:
        """Refuse roles that lack, or cannot go with, some other."""
        if self.fold is None and self.repeat is not None:
            raise DataError("Repeats are of folds, so name their column too, with fold=.")
        if self.competing and self.time is None:
            raise DataError("Competing events need follow-up times. Name their column with time=.")
        if self.shape not in (None, "rows") and {"time", "stratum", "psu"} & {*self.roles}:
            raise DataError(
                "Times, strata and sampling units need a table with a column per marker."
            )
        if self.time is not None and {"reader", "fold"} & {*self.roles}:
            raise DataError("Follow-up times cannot be analysed with readers or folds.")
        if self.time is not None and self.negative:
            raise DataError(
                "With follow-up times, leave out negative=. A label that is neither the event nor "
                "in competing= means censored."
            )

    def study(self, table: pd.DataFrame, name: str = "") -> Study:
        if self.score_columns:
            averaged = dict(self.score_columns), self.class_labels, self.label_columns
            classes = _one_or_list(self.positive), _one_or_list(self.negative)
            return Study._from_matrices(MatrixTable(table, self.roles, *averaged), name, classes)
        if self.has_truth:
            needed = ("truth", *(("score", "marker") if self.long else ()))
            for role in needed:
                if getattr(self, role) is None:
                    raise DataError(f"Name the {role} column with {role}=.")
        elif not self.positive:
            raise DataError("Name the class that has the condition with positive=.")
        self._check_together()
        prepared = self.prepared(table)
        study = as_study(self.constructor(prepared, name=name, **self.keywords()), self.horizon)
        if len(prepared) != len(table) and not self.long:
            step = "With a row for each reader" if self.wide_readers else "With each record joined"
            study = study._made_from(Source(len(table), [], step))
        return study.adjust(self.adjusted_for) if self.adjusted_for else study


def _one_or_list(values: tuple[Any, ...]) -> Any:
    return list(values) if len(values) > 1 else values[0] if values else None


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a Study came from, for a report to say and for a script to repeat."""

    study: Study
    reading: Reading
    layout: Layout
    hints: tuple[str, ...] = ()  # Doubts about the layout that nobody was there to answer.
    passed: Mapping[Hashable, str] = field(default_factory=dict)  # Why a column is no marker.

    @property
    def assumptions(self) -> list[str]:
        """What was assumed in reading the table, and what was then done to it."""
        steps = self.layout.steps_with_tables(self.reading.table)
        return [*self.reading.assumptions, *(step.describe(table) for step, table in steps)]

    @property
    def warnings(self) -> list[str]:
        return [*self.reading.log.cautions, *self.hints]

    @property
    def doubts(self) -> list[str]:
        """With those on suspect codes, which each result carries itself."""
        rankings = [ranking_of(self.study[marker]) for marker in self.study.markers]
        notes = [note for r in rankings for note in (*r.design.notes, *r.scores.notes)]
        codes = [note.text for note in dict.fromkeys(notes) if note.severity == "warning"]
        return [*self.warnings, *codes]
