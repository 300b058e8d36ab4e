"""From a table with several columns of scores for each model, to curves that are their means."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import pandas as pd

from ..support.arrays import Bools, Floats, Ints
from ..support.errors import DataError
from ..support.formatting import counted, exact, listing, quoted
from ..support.remark import Remark
from ..support.threads import threaded
from .averages import MACRO_AVERAGE, MEAN_OF_RUNS, Average, ClassesDesign
from .cells.columns import column, is_missing
from .cells.meaning import Meaning
from .cells.scores import Scores
from .curve import Curve, Ranking
from .design import Design, Lineage
from .exclusions import Filter, LeftOut
from .roles import Roles
from .shapes.resampled_rows import read_folds
from .strata import Part, Strata, stratified

_Curves = dict[Hashable, Curve | DataError]


@dataclass(frozen=True, eq=False)
class AveragedRoles(Roles):
    """Each marker has a column for each class, or if there are no `labels` for each run.

    With `label_columns`, a subject may have several labels, and each has a column of 0 and 1.
    """

    score_columns: Mapping[Hashable, tuple[Hashable, ...]] = field(default_factory=dict)
    labels: tuple[Any, ...] = ()
    label_columns: tuple[Hashable, ...] = ()

    @classmethod
    def for_table(
        cls,
        data: pd.DataFrame,
        roles: Mapping[str, Hashable],
        score_columns: Mapping[Hashable, tuple[Hashable, ...]],
        classes: tuple[object, object],
        **averaged: Any,
    ) -> "AveragedRoles":
        """Return the roles. `classes` are the positive and the negative labels of the truth."""
        shell = data[list(roles.values())].copy()
        if averaged.get("labels"):  # Each class is positive in turn.
            shell[roles["truth"]], classes = np.arange(len(shell)) % 2, (1, None)
        for marker in score_columns:
            shell[marker] = 0.0
        plain = _plain_roles(shell, roles, list(score_columns), classes)
        own = {each.name: getattr(plain, each.name) for each in fields(plain)}
        return cls(**own, score_columns=score_columns, **averaged)

    @property
    def used_columns(self) -> set[Hashable]:
        scores = (name for names in self.score_columns.values() for name in names)
        return {*self.columns.values(), *self.label_columns, *scores}

    def read(self, data: pd.DataFrame, label: str, lineage: Lineage) -> tuple[Design, _Curves]:
        """Return the design of the rows that have every score, and each model's mean curve."""
        scores = {
            marker: [_numbers(data, name) for name in names]
            for marker, names in self.score_columns.items()
        }
        # The usual rules choose the rows, from a table with one column for each model.
        table = data[list(self.columns.values())].copy()
        for marker, own in scores.items():
            table[marker] = np.where(np.logical_or.reduce(np.isnan(own)), np.nan, 0.0)
        if self.labels:
            design, designs = self._by_class(data, table, label, lineage)
        else:
            design = Roles.read(self, table, label, lineage)[0]
            designs = [(design, np.arange(len(design.rows)))] * max(map(len, scores.values()))
        folds = read_folds({k: table[name] for k, name in self.columns.items()}, design.rows)
        return design, {
            marker: self._curve(marker, own, design, designs, folds)
            for marker, own in scores.items()
        }

    def _membership(self, data: pd.DataFrame) -> tuple[list[Bools], Bools]:
        """Return who is in each class, and whose true class is not known."""
        if self.label_columns:
            marks = [_numbers(data, name) for name in self.label_columns]
            return [own == 1 for own in marks], np.logical_or.reduce(np.isnan(marks))
        truth = column(data, self.columns["truth"])
        codes = pd.Index(self.labels).get_indexer(pd.Index(truth))
        return [codes == place for place in range(len(self.labels))], is_missing(truth)

    def _by_class(
        self, data: pd.DataFrame, table: pd.DataFrame, label: str, lineage: Lineage
    ) -> tuple[Design, list[tuple[Design, Ints]]]:
        """Return the design of the macro average, and each class's with its rows in that one."""
        in_class, unknown = self._membership(data)
        self._check_sizes([(int(np.sum(~own)), int(own.sum())) for own in in_class])
        rarest = min(in_class, key=np.count_nonzero)
        table[self.columns["truth"]] = np.where(unknown, np.nan, rarest)
        roles = _plain_roles(table, self.columns, list(self.score_columns), (1, None))
        host = roles.read(table, label, lineage)[0]
        each = zip(in_class, self.labels, strict=True)
        designs = [host.with_positives(own[host.rows], self.meaning_of(k)) for own, k in each]
        self._check_sizes([design.subject_sizes for design, _ in designs])
        members = dict(zip(self.labels, (design for design, _ in designs), strict=True))
        kind = "labels" if self.label_columns else "classes"
        return ClassesDesign.of(
            host,
            members,
            positive_means=f"each of {len(members)} {kind} against the rest",
            left_out=tuple(LeftOut(gone.size, gone.reason) for gone in host.left_out),
        ), designs

    def meaning_of(self, label: Any) -> str:
        """Return who is positive in one class's curve, in words."""
        if self.label_columns:
            return f"{self.label_columns[self.labels.index(label)]} = 1"
        return f"{self.columns['truth']} = {exact(label)}"

    def of_class(self, data: pd.DataFrame, label: Any) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Return the table of one class against the rest, and the keywords for its Study."""
        place, roles = self.labels.index(label), dict(self.columns)
        others = {*self.used_columns} - {*roles.values()}
        if self.label_columns:
            roles["truth"] = self.label_columns[place]
            others = {*others, self.columns["truth"]} - {roles["truth"]}
        table = data[[name for name in data.columns if name not in others]].copy()
        complete = data[list(self.used_columns)].notna().all(axis=1)  # As for the macro average.
        for marker, names in self.score_columns.items():
            table[marker] = data[names[place]].where(complete)
        positive = 1 if self.label_columns else [label]
        return table, {**roles, "markers": list(self.score_columns), "positive": positive}

    def _check_sizes(self, sizes: list[tuple[int, int]]) -> None:
        """Refuse a class with under two subjects in it, or outside it."""
        for name, (outside, inside) in zip(self.labels, sizes, strict=True):
            if min(outside, inside) < 2:
                has = f"has {counted(inside, 'subject')}" if inside else "never occurs"
                has = has if inside < 2 else "has nearly every subject"
                raise DataError(
                    f"The class {quoted(name)} {has}, and its AUC needs at least two with it and "
                    "two without. Leave out its column of scores, and name the classes that "
                    "remain in classes=."
                )

    def _curve(
        self,
        marker: Hashable,
        scores: list[Floats],
        design: Design,
        designs: list[tuple[Design, Ints]],
        folds: Strata | None,
    ) -> Curve:
        """Return one model's mean curve."""

        def member(place: int) -> Part:
            own, rows = designs[place]
            ranking = Ranking.of(own, Scores(scores[place][own.rows]), self.directions[marker])
            if folds:
                ranking = stratified(ranking, folds.take(rows))
            return Part(ranking, rows, 1 / len(scores))

        members = list(threaded(member, range(len(scores)), len(design.rows) * len(scores)))
        names = self.labels or tuple(range(1, len(scores) + 1))
        notes = (self._note(folds is not None), *self.notes.get(marker, ()))
        about = Scores(np.empty(0), notes=notes, title=self.titles.get(marker, ""))
        return Curve(str(marker), Average(design, about, members, names))

    def _note(self, folded: bool) -> Remark:
        """Return the note that says what the curves are the mean of."""
        if not self.labels:
            runs = dict.fromkeys(str(len(names)) for names in self.score_columns.values())
            return Remark(
                MEAN_OF_RUNS,
                f"Each AUC is the mean over a model's {' or '.join(runs)} training runs. Intervals "
                "and tests allow for both a new run and new subjects.",
            )
        said = (
            f"Each AUC is the macro average: the mean of {len(self.labels)} AUCs, each of one "
            f"{'label' if self.label_columns else 'class'} against the rest."
        )
        if folded:
            said += (
                " It is cross-validated. Its interval is about these fitted models, and can be too "
                "narrow for one that is close to chance."
            )
        return Remark(MACRO_AVERAGE, said)


def _plain_roles(
    table: pd.DataFrame,
    roles: Mapping[str, Hashable],
    markers: list[Hashable],
    classes: tuple[object, object],
) -> Roles:
    """Return the roles of a table that has one column for each marker."""
    meaning = Meaning.of(table, [], None, False)
    everyone = Filter.of(table, None, meaning)
    return Roles.of(table, markers, "higher", classes, "complete", meaning, everyone, **roles)


def _numbers(data: pd.DataFrame, name: Hashable) -> Floats:
    try:
        return column(data, name).to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise DataError(f"{listing([name])} must hold numbers.") from None
