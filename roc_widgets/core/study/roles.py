"""From a table and the roles of its columns to a Design and its curves."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..support.arrays import Ints
from ..support.errors import DataError
from ..support.formatting import exact, listing, quoted
from ..support.options import check_choice
from ..support.remark import Remark
from ..support.threads import threaded
from .codes import SUSPECT_CODE, suspect_codes
from .columns import column, is_missing, read_counts, read_identifiers, read_weights
from .covariates import adjusted
from .curve import Curve, Direction, Ranking
from .design import Design, Lineage, sampled
from .exclusions import Exclusions, Filter
from .long_form import check_readings
from .meaning import Meaning, labels_by_code
from .scores import Combination, Scores
from .strata import Strata, stratified
from .truth import Classes, Truth

Directions = Direction | Mapping[Any, Direction]
Missing = Literal["complete", "available"]

_APART = {
    ("count", "weight"): "Give each subject a row of its own, with its weight.",
    ("reader", "fold"): "Keep one of the two.",
}
RESAMPLED_ROW = re.compile(r"\.row|row_?index", re.I)  # Of tidymodels and caret.
REPEAT_LABEL = re.compile(r"rep(?:eat)?[ _]?(\d+)", re.I)  # As in caret's Fold1.Rep2.


@dataclass(frozen=True, eq=False)
class Roles:
    columns: dict[str, Hashable]  # "truth", and any of "count", "subject", "reader", "weight",
    # "fold" and "repeat".
    directions: dict[Hashable, Direction]  # By marker.
    classes: Classes
    missing: Missing
    meaning: Meaning
    where: Filter
    notes: dict[Hashable, tuple[Remark, ...]] = field(default_factory=dict)  # By marker.
    combinations: dict[Hashable, Combination] = field(default_factory=dict)
    titles: dict[Hashable, str] = field(default_factory=dict)
    covariates: tuple[Hashable, ...] = ()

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
        return cls(columns, _directions(direction, names), classes, missing, meaning, where)

    def read(
        self, data: pd.DataFrame, label: str, lineage: Lineage
    ) -> tuple[Design, dict[Hashable, Curve | DataError]]:
        """The usable rows, and each marker's curve or the reason that it has none."""
        given = {role: column(data, name) for role, name in self.columns.items()}
        name = self.columns["truth"]
        given["truth"], declared = self.meaning.cleaned(data, name)
        truth = self.classes.read(given["truth"])
        counts = read_counts(given["count"]) if "count" in given else None
        out = Exclusions(len(data), counts)
        self.where.apply(data, out)
        out.by_label(given["truth"], truth.neither)
        if "weight" in given:
            sampling = read_weights(given.pop("weight"), out.kept & ~truth.missing)
            out.leave_out(sampling == 0, "with a sampling weight of 0")
        # What a row holds does not matter once it is left out, so a slip there is no error.
        scores = {m: self.meaning.scores(data, m, out.kept) for m in self.directions}
        gaps = {marker: np.isnan(found.values) for marker, found in scores.items()}
        roles = {self.columns[k]: is_missing(v) for k, v in given.items()}
        if self.missing == "complete":
            out.by_gaps({name: truth.missing} | gaps | roles)
        else:
            out.by_gaps(roles)
            out.without_scores(gaps)
        self._check_classes(truth, out)
        rows = np.concatenate(
            [np.flatnonzero(out.kept & c) for c in (truth.negative, truth.positive)]
        )
        settled = self.meaning.settles(name)
        on_truth = [note for note in truth.notes if note.code != SUSPECT_CODE or not settled]
        design = Design(
            rows=rows,
            lineage=lineage.at(rows),
            positive=truth.positive[rows],
            folded="fold" in given,
            left_out=tuple(out.left_out),
            positive_means=self.classes.positive.said(name),
            label=label,
            notes=(*declared, *out.notes, *on_truth),
            **_identities(given, rows, truth),
            **sampled(sampling[rows], truth.positive[rows])
            if "weight" in self.columns
            else {"weights": None if counts is None else counts[rows]},
        )
        if folds := _folds(given, rows):
            _check_resampled(data, rows, folds, "subject" in given)

        def curve(marker: Hashable) -> Curve | DataError:
            scored = ~gaps[marker].take(rows)
            try:
                ranking = self._ranking(marker, design.having(scored, (marker,)), scores[marker])
                if folds:
                    ranking = stratified(ranking, folds.take(np.flatnonzero(scored)))
                own = Curve(str(marker), ranking)
                return (
                    adjusted(own, data, self.covariates, self.meaning) if self.covariates else own
                )
            except DataError as error:
                return error

        curves = threaded(curve, scores, len(rows) * (len(scores) > 1))
        return design, dict(zip(scores, curves, strict=True))

    def _ranking(self, marker: Hashable, design: Design, scores: Scores) -> Ranking:
        notes = (*scores.notes, *self.notes.get(marker, ()))
        values, title = scores.values.take(design.rows), self.titles.get(marker, "")
        combination = self.combinations.get(marker)
        scores = replace(scores, values=values, notes=notes, title=title, combination=combination)
        ranking = Ranking.of(design, scores, self.directions[marker])
        rising = slice(None, None, -ranking.sign)
        if not (scores.graded or self.meaning.settles(marker)) and (
            codes := suspect_codes(
                ranking.values[rising], (ranking.negatives + ranking.positives)[rising]
            )
        ):
            doubt = (
                f"In {quoted(marker)}, {' and '.join(map(exact, codes))} may be a code for a "
                "missing value, but is ranked as a score. If so, declare it with missing_codes=."
            )
            notes += (Remark(SUSPECT_CODE, doubt, "warning"),)
            ranking = replace(ranking, scores=replace(scores, notes=notes))
        return ranking

    def _check_classes(self, truth: Truth, out: Exclusions) -> None:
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
                if len(self.directions) > 1 and any(n.code == "dropped-rows" for n in out.notes):
                    said.append('With missing="available", each marker keeps its own rows.')
                raise DataError(" ".join(said))


def _folds(given: dict[str, "pd.Series[Any]"], rows: Ints) -> Strata | None:
    if "fold" not in given:
        return None
    codes, labels = read_identifiers(given["fold"].iloc[rows])
    repeats = len({found[1] for label in labels if (found := REPEAT_LABEL.search(str(label)))})
    if "repeat" in given:
        rounds, names = read_identifiers(given["repeat"].iloc[rows])
        codes, repeats = rounds * len(labels) + codes, len(names)
    if repeats > 1 and "subject" not in given:
        raise DataError(
            f"The folds are of {repeats} repeats, whose rows would count as new subjects. Name the "
            "column that says whose row it is with subject=."
        )
    return Strata(codes)


def _check_resampled(data: pd.DataFrame, rows: Ints, folds: Strata, has_subject: bool) -> None:
    """caret and tidymodels number the rows, which shows predictions that were saved twice."""
    for name in (k for k in data.columns if RESAMPLED_ROW.fullmatch(str(k))):
        own = pd.DataFrame({"row": column(data, name).to_numpy()[rows], "fold": folds.codes})
        if (twice := own["row"][own.duplicated()].dropna()).size:
            raise DataError(
                f"{quoted(name)} {exact(twice.iloc[0])} is predicted twice in one fold. If there "
                "are several tuning settings or models, keep one with where=. If there are "
                "repeats, name both columns, as in fold=[repeat, fold]."
            )
        if not has_subject and own["row"].dropna().duplicated().any():
            raise DataError(
                f"{quoted(name)} repeats, so the same subjects would count as new ones. Name it "
                "with subject=."
            )


def _identities(given: dict[str, "pd.Series[Any]"], rows: Ints, truth: Truth) -> dict[str, Any]:
    """The Design's fields that say whose each row is, and who read it."""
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
    given = direction if isinstance(direction, Mapping) else dict.fromkeys(markers, direction)
    for marker, value in given.items():
        if marker not in markers:
            raise DataError(
                f"direction names {quoted(marker)}, but the markers are {listing(markers)}."
            )
        check_choice(value, "direction", "higher", "lower")
    return {marker: given.get(marker, "higher") for marker in markers}
