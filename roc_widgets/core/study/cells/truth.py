"""What the classes are: which labels are positive, which negative, and which neither."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...support.arrays import Bools
from ...support.errors import DataError
from ...support.formatting import exact, listing, quoted
from ...support.remark import Remark
from .codes import SUSPECT_CODE, is_code_among_labels
from .columns import cell, is_missing
from .labels import Choice, as_values, distinct

BLANK = "(blank)"  # Among the negative labels, it stands for an empty cell.

_MOST_NAMED = 8
_MANY_BLANKS = 0.1  # The share of empty cells from which they are probably no accident.


def names_blank(label: Any) -> bool:
    """Whether a user means an empty cell by this label."""
    return isinstance(label, str) and label.strip().casefold() in ("", BLANK)


def blanks_may_be_negative(labels: list[Any], blank: Bools) -> bool:
    """Whether a truth looks like one in which only findings were filled in.

    Labels taken from radiology reports are often 1 for present, -1 for uncertain, and empty for
    not mentioned. A column of ticks has one label and blanks.
    """
    only_findings = len(labels) == 1 or set(labels) == {-1, 1}
    return bool(only_findings and blank.mean() >= _MANY_BLANKS)


@dataclass(frozen=True)
class Truth:
    """One column, read. A row is positive, negative, missing, or has a label of neither class."""

    positive: Bools
    negative: Bools
    missing: Bools
    notes: tuple[Remark, ...]

    @property
    def neither(self) -> Bools:
        return ~(self.positive | self.negative | self.missing)


@dataclass(frozen=True)
class Classes:
    """Which labels of the truth are positive, and which are negative."""

    positive: Choice
    negative: Choice | None  # None is every other label.

    @classmethod
    def of(
        cls,
        values: "pd.Series[Any]",
        positive: object,
        negative: object = None,
        codes: Mapping[Any, str] | None = None,
    ) -> "Classes":
        """Return the classes that the options name. Labels 0/1, −1/1 or booleans need no option."""
        name, labels = quoted(values.name), distinct(values)
        if not labels:
            raise DataError(f"Column {name} has no labels, so there are no positives or negatives.")
        negatives = None
        if negative is not None:
            if any(map(names_blank, as_values(negative))):
                negative = [BLANK if names_blank(x) else x for x in as_values(negative)]
            negatives = Choice.of(negative, labels, codes, "negative")
        if positive is None and negatives:
            positive = distinct(values[~negatives.rows(values)])
            if BLANK in negatives.labels and set(positive) == {-1, 1}:
                positive = [1]
            if not positive or len(positive) > _MOST_NAMED:
                raise DataError(f"Say with positive= which values of {name} mean the condition.")
        if positive is None:
            if not (set(labels) <= {0, 1} or set(labels) <= {-1, 1}):
                raise DataError(
                    f"Column {name} has the labels {listing(labels)}. "
                    "Say with positive= which of them means that the condition is present."
                )
            positive = True if isinstance(labels[0], bool | np.bool_) else 1
        positives = Choice.of(positive, labels, codes, "positive")
        for keyword, choice in (("positive", positives), ("negative", negatives)):
            known = [*labels, BLANK] if choice is negatives else labels
            if choice and (unknown := [x for x in choice.labels if x not in known]):
                none = len(unknown) == len(choice.labels) + len(choice.rules)
                opening = f"There are no {keyword}s: column" if none else "Column"
                raise DataError(
                    f"{opening} {name} never has {listing(unknown)}, only {listing(labels)}. "
                    f"Check {keyword}={'; a ROC curve needs both classes' if none else ''}."
                )
        return cls(positives, negatives)

    def read(self, values: "pd.Series[Any]", blank: Bools) -> Truth:
        """Return each row's class. `blank` marks the cells that the user left empty."""
        missing, positive = is_missing(values), self.positive.rows(values)
        if self.negative is None:
            negative = ~(positive | missing)
            notes = (*self._on_the_rest(values[negative]), *_on_blanks(values, blank))
            return Truth(positive, negative, missing, notes)
        negative = self.negative.rows(values)
        if BLANK in self.negative.labels:
            negative, missing = negative | blank, missing & ~blank
        if (both := positive & negative).any():
            raise DataError(
                f"{cell(values, both)}, which is named both positive and negative. Give each "
                "label one class."
            )
        said = Remark("negative-means", f"Negative means {self.negative.said(values.name)}.")
        return Truth(positive, negative, missing, (said,))

    def _on_the_rest(self, rest: "pd.Series[Any]") -> tuple[Remark, ...]:
        """Return a note if several labels count as negative, and a warning if one may be a code."""
        if self.positive.rules or len(others := distinct(rest)) < 2:
            return ()
        name = quoted(rest.name)
        said = (
            f"Every label of {name} other than {listing(self.positive.labels)} counts as "
            f"negative: {listing(others)}."
        )
        notes = [Remark("several-negatives", said)]
        every = [*others, *self.positive.labels]
        if codes := [label for label in others if is_code_among_labels(label, every)]:
            doubt = (
                f"In {name}, {' and '.join(map(exact, codes))} may stand for an unknown truth, but "
                "counts as negative. If it does, declare it with missing_codes=."
            )
            notes.append(Remark(SUSPECT_CODE, doubt, "warning"))
        return tuple(notes)


def _on_blanks(values: "pd.Series[Any]", blank: Bools) -> tuple[Remark, ...]:
    """Return a warning if −1 may mean uncertain, and an empty cell negative."""
    if not (
        blank.any() and values.eq(-1).any() and blanks_may_be_negative(distinct(values), blank)
    ):
        return ()
    doubt = (
        f"In {quoted(values.name)}, −1 counts as negative, and {int(blank.sum()):,} of the "
        f"{len(blank):,} rows are left out as empty. If −1 means uncertain and an empty cell means "
        f"negative, name {BLANK!r} with negative=."
    )
    return (Remark(SUSPECT_CODE, doubt, "warning"),)
