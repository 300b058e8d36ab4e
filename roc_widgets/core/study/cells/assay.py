"""A column of laboratory results as numbers, with a remark on each thing that was assumed."""

import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ...support.arrays import Ints
from ...support.errors import DataError
from ...support.formatting import exact, listing, quoted
from ...support.lab import BELOW_RANGE, Written, split_result, unmeasured_side
from ...support.numbers import read_number, unwrapped
from ...support.remark import Remark
from .codes import MOST_CYCLES, names_cycles
from .columns import cell


class UnorderedLimitError(DataError):
    """A measured value lies beyond a detection limit, which `tie_limits` settles."""

    problem = ""


class Assay:
    """One column of laboratory results, read into `values`.

    `cells` are the column's distinct entries, and `places` gives each row's among them, or −1 if it
    is empty. A side is −1 for below the measuring range, and 1 for above it.
    """

    def __init__(
        self, column: "pd.Series[Any]", places: Ints, cells: list[Any], tie_limits: bool
    ) -> None:
        self._column, self._places, self._cells = column, places, cells
        self.names: dict[float, object] = {}
        self.notes: list[Remark] = []
        self._numbers = np.full(len(cells) + 1, np.nan)  # The last serves the empty rows.
        self._limits: dict[int, dict[int, float]] = {-1: {}, 1: {}}
        self._words: dict[int, list[int]] = {-1: [], 1: []}
        self._read()
        self.measured = self._tie(-1, tie_limits), self._tie(1, tie_limits)
        self.values = self._numbers[places]

    def _cell(self, place: int) -> str:
        """Return the words that name the first cell with this entry, for a message."""
        return cell(self._column, self._places == place)

    def _note(self, code: str, text: str) -> None:
        self.notes.append(Remark(code, f"In {quoted(self._column.name)}, {text}."))

    def _read(self) -> None:
        """Read each distinct entry as a number, a detection limit, or a word for one."""
        written: dict[int, Written] = {}
        words = []
        for place, text in enumerate(self._cells):
            try:
                self._numbers[place] = float(text)
            except (TypeError, ValueError):
                if (inner := unwrapped(str(text).strip())) is not None:
                    self._numbers[place] = inner
                elif parts := split_result(str(text)):
                    written[place] = parts
                else:
                    words.append(place)
        self._check_units(written, len(self._cells) - len(words))
        for place, parts in written.items():
            number = self._number(place, parts)
            if parts.side:
                self._limits[parts.side][place] = number
            else:
                self._numbers[place] = number
                self.names |= {number: f"1:{exact(number)}"} if parts.titre else {}
        for place in words:
            self._words[self._side(place)].append(place)
        for titre in [place for place, parts in written.items() if parts.titre][:1]:
            example = f"{quoted(self._cells[titre])} as {written[titre].number}"
            self._note("titres", f"titres are read by their dilution: {example}")
        if flags := sorted({parts.flag for parts in written.values()} - {""}):
            self._note(
                "flags", f"the flag{'s' if flags[1:] else ''} {listing(flags)} had no effect"
            )

    def _number(self, place: int, parts: Written) -> float:
        """Return the number in a result that also has a unit, a flag, a titre or a limit."""
        number = read_number(parts.number)
        bare = not (parts.unit or parts.flag or parts.titre or parts.side)
        if number is None or bare or (number.ambiguous and "," in parts.number):
            raise self._no_number(place)
        return number.value

    def _side(self, place: int) -> int:
        """Return the side of the measuring range that a word such as "undetected" stands for."""
        text, measured = str(self._cells[place]), self._numbers[~np.isnan(self._numbers)]
        # In PCR, a target that is never detected has more cycles than any other.
        cycles = names_cycles(self._column.name) and np.all(measured <= MOST_CYCLES)
        side = unmeasured_side(text)
        if cycles and re.fullmatch(r"undet\w*\.?|no c[tq]|no amp\w*", text, re.I):
            side = 1
        if not side or not (len(measured) or any(self._limits.values())):
            raise self._no_number(place)
        return 1 if cycles and text[0] not in "<≤" and text != BELOW_RANGE else side

    def _no_number(self, place: int) -> DataError:
        """Return the error for an entry that cannot be read."""
        if any(re.match(r"[-<>]?\.?\d", str(x)) for x in self._cells[:50]):
            advice = (
                "declare it missing with missing_codes=. If it means that the result was outside "
                "the measuring range, write 'above range' or 'below range'."
            )
        else:
            advice = "if the column holds grades, give their order with grades=."
        return DataError(f"{self._cell(place)}, which is not a number. Correct it, or {advice}")

    def _check_units(self, written: dict[int, Written], n_numbers: int) -> None:
        """Refuse mixed units, and note a single one, which is dropped.

        A word that is no known unit counts as one only if it follows most of the numbers.
        """
        units = {
            k: re.sub("µ|μ|^mc", "u", p.unit.lower().replace(" ", "")) for k, p in written.items()
        }
        if {"ml", "dl", "ul"} & set(units.values()):  # Then L is litres, not low.
            units |= {place: "l" for place, parts in written.items() if parts.flag == "L"}
        tally = Counter(filter(None, units.values()))
        for place, unit in units.items():
            usual = len(unit) > 1 and tally[unit] > max(n_numbers / 2, 1)
            if not (written[place].is_known or usual) or (unit == "%" and tally[unit] < n_numbers):
                raise self._no_number(place)
        firsts = [
            next(k for k, v in units.items() if v == unit) for unit, _ in tally.most_common(2)
        ]
        if len(firsts) > 1:
            raise DataError(
                f"{self._cell(firsts[1])}, but also {quoted(self._cells[firsts[0]])}, in another "
                "unit. Convert them to one."
            )
        for place in firsts:
            self._note("unit", f"every number is taken to be in {written[place].unit}")

    def _tie(self, side: int, tie_limits: bool) -> float:
        """Tie all that lies beyond the innermost limit on a side, and return that limit."""
        limits, words, numbers = self._limits[side], self._words[side], self._numbers
        if not (limits or words):
            return side * np.inf
        where = "below" if side < 0 else "above"
        inner = min(limits, key=lambda place: side * limits[place]) if limits else words[0]
        name, finite = str(self._cells[inner]).strip(), numbers[np.isfinite(numbers)]
        limit = limits.get(inner, side * np.max(side * finite, initial=-np.inf))
        beyond = side * numbers > side * limit
        crossed = [k for k, value in self._limits[-side].items() if side * value > side * limit]
        if (limits and crossed) or (beyond.any() and not tie_limits):
            other = self._cells[crossed[0]] if crossed else exact(numbers[beyond][0])
            problem = f"{self._cell(inner)}, but also the value {other}, so their order is unknown."
            if crossed:
                raise DataError(f"{problem} Correct one of them.")
            error = UnorderedLimitError(
                f"{problem} Tie every value {where} that limit with tie_limits=."
            )
            error.problem = problem
            raise error
        tied = listing(sorted(str(self._cells[place]) for place in (*limits, *words)))
        if beyond.any():
            said = f"{tied} and the measured values {where} {exact(limit)} are read as one tie"
        elif side < 0 and not limits and limit == 0:  # Nothing is less than none.
            beyond, said = numbers == 0, f"{tied} is read as one tie with 0"
        else:
            said = f"{tied} is read as one tie {where} every measured value"
        if any(re.fullmatch(r"n\.? ?d\.?", self._cells[place], re.I) for place in words):
            said += ", as “not detected”. If it means “not done”, declare it missing"
        self._note("detection-limit", said)
        numbers[beyond] = numbers[[*limits, *words]] = side * np.inf
        self.names[side * np.inf] = name
        return float(limit)
