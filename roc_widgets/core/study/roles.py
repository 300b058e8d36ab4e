"""From a table and the roles of its columns to a Design and its curves."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..support.arrays import Bools, Floats, Ints
from ..support.errors import DataError
from ..support.formatting import counted, exact, listing, quoted
from ..support.options import check_choice
from ..support.remark import Remark
from ..support.threads import threaded
from .columns import Truth, column, is_missing, read_counts, read_identifiers, read_truth
from .curve import Curve, Direction, Ranking
from .design import Design, Lineage
from .long_form import check_readings
from .scores import read_scores

Directions = Direction | Mapping[Any, Direction]


@dataclass(frozen=True, eq=False)
class Roles:
    columns: dict[str, Hashable]  # "truth", and any of "count", "subject" and "reader".
    directions: dict[Hashable, Direction]  # By marker.
    positive: object
    notes: dict[Hashable, Remark] = field(default_factory=dict)  # On where a marker comes from.

    @classmethod
    def of(
        cls,
        data: pd.DataFrame,
        markers: Iterable[Hashable] | str,
        direction: Directions,
        positive: object,
        truth: Hashable,
        **optional: Hashable | None,
    ) -> "Roles":
        columns = {"truth": truth} | {k: name for k, name in optional.items() if name is not None}
        if "reader" in columns and "subject" not in columns:
            raise DataError(
                "reader= needs subject= too, to tell which readings are of the same subject."
            )
        names = _marker_names(data, markers, list(columns.values()))
        return cls(columns, _directions(direction, names), positive)

    def read(
        self, data: pd.DataFrame, label: str, lineage: Lineage
    ) -> tuple["Roles", Design, dict[Hashable, Curve]]:
        """These roles with the positive label filled in, the usable rows, and their curves."""
        given = {role: column(data, name) for role, name in self.columns.items()}
        truth = read_truth(given["truth"], self.positive)
        scores = {marker: read_scores(column(data, marker)) for marker in self.directions}
        counts = read_counts(given["count"]) if "count" in given else None
        missing = {self.columns["truth"]: truth.missing}
        missing |= {marker: np.isnan(found.values) for marker, found in scores.items()}
        missing |= {self.columns[k]: is_missing(v) for k, v in given.items() if k != "truth"}
        kept, n_dropped, dropped_notes = _complete_rows(missing, counts)
        _check_classes(self.columns["truth"], truth, kept, dropped_notes)
        rows = np.concatenate(
            [np.flatnonzero(kept & ~truth.is_positive), np.flatnonzero(kept & truth.is_positive)]
        )
        design = Design(
            rows=rows,
            lineage=lineage.at(rows),
            positive=truth.is_positive[rows],
            weights=None if counts is None else counts[rows],
            n_dropped=n_dropped,
            positive_means=f"{self.columns['truth']} = {exact(truth.label)}",
            label=label,
            notes=(*(Remark("dropped-rows", text) for text in dropped_notes), *truth.notes),
            **_identities(given, rows, truth),
        )

        def curve(marker: Hashable) -> Curve:
            usable = replace(scores[marker], values=scores[marker].values.take(rows))
            if marker in self.notes:
                usable = replace(usable, notes=(*usable.notes, self.notes[marker]))
            return Curve(str(marker), Ranking.of(design, usable, self.directions[marker]))

        curves = threaded(curve, scores, len(rows) * (len(scores) > 1))
        return replace(self, positive=truth.label), design, dict(zip(scores, curves, strict=True))


def _identities(given: dict[str, "pd.Series[Any]"], rows: Ints, truth: Truth) -> dict[str, Any]:
    """The Design's fields that say whose each row is, and who read it."""
    if "subject" not in given:
        return {"subjects": None, "identifiers": given["truth"].index[rows]}
    subjects, names = read_identifiers(given["subject"].iloc[rows])
    found = {"subjects": subjects, "identifiers": names[subjects]}
    if "reader" not in given:
        return found
    readers, reader_names = read_identifiers(given["reader"].iloc[rows])
    labels, positive = given["truth"].iloc[rows], truth.is_positive[rows]
    check_readings(labels, positive, subjects, readers, names[subjects])
    return found | {"readers": readers, "reader_names": tuple(reader_names.tolist())}


def _check_classes(name: Hashable, truth: Truth, kept: Bools, dropped_notes: list[str]) -> None:
    for missing, rows, relation in (
        ("positives", truth.is_positive, "equal to"),
        ("negatives", ~truth.is_positive, "other than"),
    ):
        if not (kept & rows).any():
            problem = (
                f"There are no {missing}: no usable row has {quoted(name)} {relation} "
                f"{quoted(truth.label)}. A ROC curve needs both classes."
            )
            raise DataError(" ".join([problem, *dropped_notes]))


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
