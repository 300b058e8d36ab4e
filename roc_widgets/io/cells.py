"""A column as it was read: the cells that are surely numbers, and the text of the rest."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..core.support.arrays import Bools, Floats, Ints

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x00\x1a"))

# By decimal mark: the characters of plain numbers, and what shows that it is no thousands mark.
_PLAIN = {mark: dict.fromkeys(map(ord, f"0123456789{mark}eE+-\n")) for mark in ".,"}
_CODE = re.compile(r"\n(?:[+-]?0[0-9]|[0-9]{16,}\n)")  # A leading zero, or too many digits.
_SURELY_DECIMAL = {
    mark: re.compile(rf"^-?0[{mark}]|[{mark}](?![0-9]{{3}}$)", re.M) for mark in ".,"
}


def tidy(text: str) -> str:
    """Without stray spaces and invisible characters, and with accents in one form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    elif text.isprintable() and " " not in text:
        return text
    return " ".join(text.translate(_INVISIBLE).split())


@dataclass
class Cells:
    numbers: Floats  # NaN where a cell is empty or holds text.
    codes: Ints  # Into `texts`; -1 where a cell is empty or a number.
    texts: list[str]
    marks: set[str] = field(default_factory=set)  # The decimal marks that `numbers` had.

    @classmethod
    def of_text(cls, values: Any, identifiers: bool) -> "Cells":
        """From an object array of strings. Most long columns are plain numbers, read at once."""
        codes, distinct = pd.factorize(values)
        joined = "\n".join(distinct)
        mark = "," if "," in joined else "."
        verbatim = identifiers and re.search("[.,eE]", joined)
        if not (verbatim or joined.translate(_PLAIN[mark]) or _CODE.search(f"\n{joined}\n")) and (
            mark not in joined or _SURELY_DECIMAL[mark].search(joined)
        ):
            try:
                found = [float(text or "nan") for text in joined.replace(",", ".").split("\n")]
            except ValueError:
                found = []
            if len(found) == len(distinct):
                numbers = np.append(found, np.nan)[codes]
                return cls(
                    numbers,
                    np.full(len(codes), -1, np.int32),
                    [],
                    {mark} if mark in joined else set(),
                )
        return cls._tidied(np.full(len(codes), np.nan), codes, distinct)

    @classmethod
    def of_values(cls, values: Sequence[Any]) -> "Cells":
        """From a spreadsheet's cells, which know whether they are numbers."""
        numeric = [type(value) in (int, float) for value in values]
        numbers = np.array(
            [v if n else np.nan for v, n in zip(values, numeric, strict=True)], float
        )
        texts = [None if n or v is None else str(v) for v, n in zip(values, numeric, strict=True)]
        return cls._tidied(numbers, *pd.factorize(np.array(texts, dtype=object)))

    @classmethod
    def _tidied(cls, numbers: Floats, codes: Ints, texts: Any) -> "Cells":
        merged, distinct = pd.factorize(np.array([tidy(t) or None for t in texts], dtype=object))
        return cls(numbers, np.append(merged, -1)[codes], list(distinct))

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        known: dict[str, int] = {}
        codes = [
            np.array([*(known.setdefault(t, len(known)) for t in part.texts), -1], np.int32)[
                part.codes
            ]
            for part in parts
        ]
        numbers = np.concatenate([part.numbers for part in parts])
        marks = set().union(*(part.marks for part in parts))
        return cls(numbers, np.concatenate(codes), list(known), marks)

    @property
    def filled(self) -> Bools:
        return np.asarray((self.codes >= 0) | ~np.isnan(self.numbers))

    def where(self, rows: Bools) -> "Cells":
        codes = self.codes[rows]
        used = np.flatnonzero(np.bincount(codes + 1, minlength=len(self.texts) + 1)[1:])
        renumbered = np.full(len(self.texts) + 1, -1)
        renumbered[used] = np.arange(len(used))
        return Cells(
            self.numbers[rows], renumbered[codes], [self.texts[i] for i in used], self.marks
        )

    def without(self, rows: Bools) -> "Cells":
        """The same column, with these rows empty."""
        numbers, codes = np.where(rows, np.nan, self.numbers), np.where(rows, -1, self.codes)
        return Cells(numbers, codes, self.texts, self.marks).where(np.ones(len(rows), bool))

    def equal_to(self, text: str) -> Bools:
        return np.asarray(self.codes == (self.texts.index(text) if text in self.texts else -2))

    def text_at(self, row: int) -> str:
        return self.texts[self.codes[row]] if self.codes[row] >= 0 else ""
