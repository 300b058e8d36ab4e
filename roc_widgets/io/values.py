"""From a column's cells to its values, with a remark on everything that was assumed."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..core.study.cells.grades import MAX_GRADES, written_order
from ..core.study.exclusions import LeftOut
from ..core.support.arrays import Bools, Ints
from ..core.support.errors import DataError
from ..core.support.formatting import exact, listing, quoted
from ..core.support.lab import split_result, unmeasured_side
from ..core.support.numbers import DASHES, MISSING_AMONG_NUMBERS, MISSING_WORDS, Number, read_number
from .cells import Cells
from .names import is_identifier

_CODE = re.compile(r"0[0-9]+|[0-9]{16,}")  # An identifier, which a float would change.
_SIGNED = re.compile(r"\(?[+±].*|\d\+|trace|tr\.?", re.I)  # Beside which a dash is a grade.
_ANSWERS = frozenset({"yes", "no", "true", "false"})


@dataclass
class Log:
    """What a reading assumed, and the cells that look like slips."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str | list[str] | None = None
    left_out: list[LeftOut] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # The assumptions that nobody should miss.
    notes: list[str] = field(default_factory=list)  # The file's titles, headings and footnotes.


class Column:
    def __init__(self, name: Hashable, cells: Cells, rows: Ints, log: Log) -> None:
        self._name, self._cells, self._rows, self._log = name, cells, rows, log
        self._counts = np.bincount(cells.codes + 1, minlength=len(cells.texts) + 1)[1:]
        self._blank = [text.lower() in MISSING_AMONG_NUMBERS for text in cells.texts]
        self._parsed = [read_number(text) for text in cells.texts]
        # A result with a unit or a flag stays text, which a Study reads. Only its mark may change.
        self._written: dict[int, str] = {}
        unmeasured = np.zeros(len(cells.texts), dtype=bool)
        for code, text in enumerate(cells.texts):
            if self._parsed[code] or self._blank[code]:
                continue
            if (parts := split_result(text)) and parts.is_known:
                self._written[code], self._parsed[code] = parts.number, read_number(parts.number)
            unmeasured[code] = unmeasured_side(text)
        found = np.array([number is not None for number in self._parsed], dtype=bool)
        self._strays = np.flatnonzero(~found & ~unmeasured & ~np.array(self._blank, dtype=bool))
        self.numeric = self._is_numeric(found, unmeasured) and not self._holds_grades()
        self.marks = set(cells.marks)
        if self.numeric:
            self.marks.update(*(n.values for n in self._parsed if n and len(n.values) == 1))

    def _is_numeric(self, found: Bools, unmeasured: Bools) -> bool:
        """Mostly results; or many different numbers among a few words that recur."""
        plain = self._cells.numbers[~np.isnan(self._cells.numbers)]
        if not len(plain) and not found.any():
            return False
        if len(plain) + self._counts[found | unmeasured].sum() >= self._counts[self._strays].sum():
            return True
        return bool(len(np.unique(plain)) + found.sum() > 2 * len(self._strays))

    def _holds_grades(self) -> bool:
        """Such as 3, 4- and 4, where the minus is no sign; or -, +1 and +2."""
        texts = self._cells.texts
        if not 0 < len(texts) <= MAX_GRADES:
            return False
        labels = [text for text, blank in zip(texts, self._blank, strict=True) if not blank]
        numbers = list(
            map(
                exact,
                pd.unique(self._cells.numbers[~np.isnan(self._cells.numbers)])[: MAX_GRADES + 1],
            )
        )
        if any(text.endswith("-") for text in labels) and any(
            x.isdecimal() and int(x) > 10 for x in (*labels, *numbers)
        ):
            return False
        if labels and not numbers and all(text[0] == "+" for text in labels):
            return bool(DASHES & set(texts))
        return bool(written_order([*labels, *numbers]))

    def _cell(self, code: int) -> str:
        row = self._rows[np.argmax(self._cells.codes == code)]
        return f"Column {quoted(self._name)} has {quoted(self._cells.texts[code])} in row {row}"

    def _assume(self, text: str) -> None:
        self._log.assumptions.append(f"In {quoted(self._name)}, {text}.")

    def values(self, decimal: str | None, marks: set[str], separator: str) -> "pd.Series[Any]":
        """`marks` are the decimal marks that the whole table is known to use."""
        if self.numeric and not self._holds_codes():
            return self._numbers(decimal or self._mark(marks, separator))
        return self._labels()

    def _holds_codes(self) -> bool:
        """Whether these are identifiers that numbers would change, such as 007, or 1.1 and 1.10."""
        read = {
            t: min(n.values.values())
            for t, n in zip(self._cells.texts, self._parsed, strict=True)
            if n and t[-1].isdigit()
        }
        if is_identifier(self._name) and len(set(read.values())) < len(read):
            return True
        return not self.marks and any(map(_CODE.fullmatch, read)) and all(map(str.isdigit, read))

    def _mark(self, table_marks: set[str], separator: str) -> str:
        """The decimal mark by which to read a value such as 1,234."""
        unclear = [code for code, n in enumerate(self._parsed) if n and n.ambiguous]
        marks = self.marks or table_marks
        if len(marks) == 1 or not unclear:
            return min(marks, default=".")
        seen = {"," if "," in self._cells.texts[code] else "." for code in unclear}
        # Beside whole numbers of three digits, 1.234 may well be 1234.
        whole = [n.values["."] for n in self._parsed if n and "." in n.values and not n.ambiguous]
        grouped = separator != "," and np.any(np.abs(np.append(self._cells.numbers, whole)) >= 100)
        if not (self.marks or grouped) and (seen == {"."} or (seen, separator) == ({","}, ";")):
            return seen.pop()
        number = self._parsed[unclear[0]]
        assert number
        small, large = sorted(number.values.values(), key=abs)
        raise DataError(
            f"{self._cell(unclear[0])}, which may be {exact(small)} or {exact(large)}. Say whether "
            "the decimal mark is a point or a comma with decimal=."
        )

    def _numbers(self, mark: str) -> "pd.Series[Any]":
        cells, parsed = self._cells, self._parsed
        self._check_percent()
        read: list[Any] = [
            np.nan if blank else t for t, blank in zip(cells.texts, self._blank, strict=True)
        ]
        for code, number in enumerate(parsed):
            if number:
                value = number.values.get(mark, min(number.values.values()))
                if code not in self._written:
                    read[code] = number.limit + exact(value) if number.limit else value
                elif number.ambiguous or "," in self._written[code]:
                    read[code] = read[code].replace(self._written[code], exact(value), 1)
        self._report(mark, read)
        if any(isinstance(value, str) for value in read):
            mixed = np.where(
                cells.codes < 0, cells.numbers, np.array([*read, 0], object)[cells.codes]
            )
            return pd.Series(mixed, dtype=object)
        numbers = np.where(cells.codes < 0, cells.numbers, np.array([*read, 0], float)[cells.codes])
        whole = np.all(np.abs(numbers) < 2**53) and np.all(numbers == np.rint(numbers))
        return pd.Series(numbers.astype(np.int64) if whole else numbers)

    def _report(self, mark: str, read: list[Any]) -> None:
        texts, parsed = self._cells.texts, list(enumerate(self._parsed))
        if len(self.marks) > 1:
            self._assume("both the point and the comma are decimal marks")
        elif mark == "," and (self.marks or any(n and n.ambiguous for _, n in parsed)):
            self._log.assumptions.append("The comma is the decimal mark.")
        reread = (
            c
            for c, n in parsed
            if n and (n.percent or (n.ambiguous and mark not in texts[c]) or texts[c][-1] in ")]")
        )
        if (code := next(reread, None)) is not None:
            self._assume(f"{quoted(texts[code])} is read as {exact(read[code])}, and so on")
        self._report_missing(self._blank)
        if len(self._strays):
            others = int(self._counts[self._strays].sum()) - 1
            more = f" Nor are {others:,} more of its cells." * bool(others)
            self._log.warnings.append(
                f"{self._cell(self._strays[0])}, which is not a number.{more}"
            )

    def _report_missing(self, blank: list[bool]) -> None:
        if words := [text for text, gone in zip(self._cells.texts, blank, strict=True) if gone]:
            self._assume(f"{listing(words)} means missing")

    def _check_percent(self) -> None:
        """A bare number among percentages, or the reverse, could be on either scale."""
        numbers: list[tuple[int, Number]] = [(c, n) for c, n in enumerate(self._parsed) if n]
        signed = [code for code, number in numbers if number.percent]
        bare = [code for code, n in numbers if not n.percent and any(n.values.values())]
        if signed and (bare or np.nan_to_num(self._cells.numbers).any()):
            odd = bare[0] if 0 < len(bare) < len(signed) else signed[0]
            raise DataError(
                f"{self._cell(odd)}, but only some of its numbers have a percent sign. Write "
                "them all one way."
            )

    def _labels(self) -> "pd.Series[Any]":
        cells = self._cells
        folded = [text.casefold() for text in cells.texts]
        missing = set(MISSING_WORDS)
        numbered = np.any(cells.numbers > 0) or any(
            text.isdecimal() and int(text) for text in folded if len(text) < 9
        )
        if numbered or not any(map(_SIGNED.fullmatch, folded)):
            missing |= DASHES
        if set(folded) - MISSING_AMONG_NUMBERS <= _ANSWERS:
            missing |= {"none"}
        self._report_missing([text in missing for text in folded])
        spelling: dict[str, str] = {}
        for code in sorted(range(len(folded)), key=lambda c: (-self._counts[c], cells.texts[c])):
            spelling.setdefault(folded[code], cells.texts[code])
        odd = [
            t
            for t, f in zip(cells.texts, folded, strict=True)
            if spelling[f] != t and f not in missing
        ]
        if odd:
            self._assume(
                f"{quoted(odd[0])} is read as {quoted(spelling[odd[0].casefold()])}, and so on"
            )
        labels: list[Any] = [None if text in missing else spelling[text] for text in folded]
        plain = ~np.isnan(cells.numbers)
        if not plain.any() and set(folded) - missing <= {"true", "false"}:
            labels = [label and label.casefold() == "true" for label in labels]
        values = np.array([*labels, None], dtype=object)[cells.codes]
        values[plain] = [exact(number) for number in cells.numbers[plain]]
        return pd.Series(values.tolist())
