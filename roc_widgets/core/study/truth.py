"""What the classes are: which labels are positive, which negative, and which neither."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..support.arrays import Bools
from ..support.errors import DataError
from ..support.formatting import exact, listing, quoted
from ..support.remark import Remark
from .codes import SUSPECT_CODE, is_code_among_labels
from .columns import cell, is_missing
from .labels import Choice, distinct

_MOST_NAMED = 8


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
        name, labels = quoted(values.name), distinct(values)
        if not labels:
            raise DataError(f"Column {name} has no labels, so there are no positives or negatives.")
        negatives = None if negative is None else Choice.of(negative, labels, codes, "negative")
        if positive is None and negatives:
            positive = distinct(values[~negatives.rows(values)])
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
            if choice and (unknown := [x for x in choice.labels if x not in labels]):
                none = len(unknown) == len(choice.labels) + len(choice.rules)
                opening = f"There are no {keyword}s: column" if none else "Column"
                raise DataError(
                    f"{opening} {name} never has {listing(unknown)}, only {listing(labels)}. "
                    f"Check {keyword}={'; a ROC curve needs both classes' if none else ''}."
                )
        return cls(positives, negatives)

    def read(self, values: "pd.Series[Any]") -> Truth:
        missing, positive = is_missing(values), self.positive.rows(values)
        if self.negative is None:
            negative = ~(positive | missing)
            return Truth(positive, negative, missing, self._on_the_rest(values[negative]))
        negative = self.negative.rows(values)
        if (both := positive & negative).any():
            raise DataError(
                f"{cell(values, both)}, which is named both positive and negative. Give each "
                "label one class."
            )
        said = Remark("negative-means", f"Negative means {self.negative.said(values.name)}.")
        return Truth(positive, negative, missing, (said,))

    def _on_the_rest(self, rest: "pd.Series[Any]") -> tuple[Remark, ...]:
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
