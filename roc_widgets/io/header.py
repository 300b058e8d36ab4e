"""Finding a table's header among the first rows of a grid of cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..core.study.shapes.reshape import TOTAL
from ..core.support.errors import DataError
from ..core.support.formatting import counted
from ..core.support.lab import split_result, unmeasured_side
from ..core.support.numbers import MISSING_AMONG_NUMBERS, is_number, read_number
from .values import Log

SAMPLE_ROWS = 200
_MOST_PRINTED = 12  # Rows of a table of counts whose header is numbers.

Spans = Sequence[tuple[int, int, int]]  # Cells merged across: the row, the first and last column.
Rows = dict[int, list[str]]


@dataclass
class Header:
    names: list[str]  # Empty where a column has none.
    start: int  # The position of the first row of data.
    printed: bool = False  # Whether it is the ratings over a table of counts.


def is_word(text: str) -> bool:
    return bool(text) and text.lower() not in MISSING_AMONG_NUMBERS and not read_number(text)


def _is_name(text: str) -> bool:
    """Not a number, nor a laboratory's word for one."""
    parts = split_result(text)
    return is_word(text) and not unmeasured_side(text) and not (parts and parts.is_known)


def _over_one_column(rows: Rows) -> Header:
    first = next((i for i, row in rows.items() if not any(map(_is_name, row))), None)
    if first is None:
        raise DataError("The sheet has no numbers.")
    above = [row for i, row in rows.items() if i < first]
    return Header(above[-1] if above else [], first)


def _ratings_row(wide: Rows) -> int | None:
    """In a small table of counts, the row that counts up the ratings, such as 1 2 3 4 5."""
    if not 2 < len(wide) <= _MOST_PRINTED:
        return None
    for index in list(wide)[:2]:
        below = [row for i, row in wide.items() if i > index]
        first = min((j for row in below for j, text in enumerate(row) if text), default=0)
        corner, *cells = wide[index][first:]
        steps = [text for text in cells if text and not TOTAL.fullmatch(text)]
        if (
            len(steps) < 2
            or len(below) < 2
            or read_number(corner)
            or not all(map(str.isdecimal, steps))
        ):
            continue
        names = [row[first] for row in below]
        counting = {int(b) - int(a) for a, b in pairwise(steps)} in ({1}, {-1}) and int(
            min(steps, key=int)
        ) < 2
        if counting and len({corner, *names}) == len(names) + 1:
            return index
    return None


def _two_rows(rows: Rows, numeric: list[int], spans: Spans, log: Log) -> Header | None:
    """Headings over groups of columns, joined with the names beneath, if those need them."""
    order = list(rows)
    merged = {row for row, _, _ in spans}
    for upper, lower, data in zip(order, order[1:], order[2:], strict=False):
        top, names = rows[upper], rows[lower]
        if any(read_number(rows[upper][j]) for j in numeric):
            return None
        has_data = sum(bool(read_number(rows[data][j])) for j in numeric) * 2 > len(numeric)
        if lower != upper + 1 or not has_data:
            continue
        timed = upper in merged and any(map(is_word, names))  # Such as hours 0 and 24 under CRP.
        if not all(
            is_word(names[j])
            or not names[j]
            or (timed and not is_word(rows[data][j]) and _under(spans, upper, j))
            for j in numeric
        ):
            return None
        own = [name for name in names if name]
        lacking = any(a and not b and c for a, b, c in zip(top, names, rows[data], strict=True))
        headings = _spread(top, names, [span for span in spans if span[0] == upper])
        grouped = any(
            a == b != "" and x and y
            for (a, x), (b, y) in pairwise(zip(headings, names, strict=True))
        )
        joined = [
            " ".join(dict.fromkeys(filter(None, pair)))
            for pair in zip(headings, names, strict=True)
        ]
        complete = all(name for name, cell in zip(joined, rows[data], strict=True) if cell)
        distinct = len(set(filter(None, joined))) == sum(map(bool, joined))
        needed = lacking or len(set(own)) < len(own) or any(map(read_number, own))
        title = lacking and sum(map(bool, top)) == 1
        if grouped and needed and complete and distinct and not title:
            log.assumptions.append(
                f"Rows {upper + 1} and {lower + 1} are one header; their names are joined."
            )
            return Header(joined, lower + 1)
        return None
    return None


def _under(spans: Spans, row: int, column: int) -> bool:
    return any(top == row and first <= column <= last for top, first, last in spans)


def _spread(top: list[str], names: list[str], spans: Spans) -> list[str]:
    """Each heading over all of its columns. Saved as text, a merged cell has blanks beside it."""
    headings = list(top)
    for j in range(1, len(top)):
        merged = any(first < j <= last for _, first, last in spans)
        if not top[j] and (merged or (not spans and names[j] and names[j - 1])):
            headings[j] = headings[j - 1]
    return headings


def _uncommented(sample: Sequence[Sequence[str]]) -> list[list[str]]:
    """NumPy writes the header as the last comment before the data. Other comments are titles."""
    rows = [list(row) for row in sample]
    for row, below in pairwise(rows):
        if row and (row[0].startswith("# ") or (row[0] == "#" and len(row) != len(below))):
            names = row[1:] if row[0] == "#" else [re.sub("^# (?!of )", "", row[0]), *row[1:]]
            is_header = len(names) == len(below) and any(map(read_number, below))
            row[:] = names if is_header else [" ".join(row)]
    return rows


def find_header(
    sample: Sequence[Sequence[str]], log: Log, spans: Spans = (), narrow: bool = False
) -> Header:
    """The header is the first row that reaches over the table's columns.

    With `narrow`, one column is enough, as on a sheet that holds one class.
    """
    header = _find_header(_uncommented(sample), log, spans, narrow)
    log.notes += [" ".join(row) for row in sample[: header.start] if sum(map(bool, row)) == 1]
    log.notes += [cell for row in sample[: header.start] for cell in row if re.search("[=:]", cell)]
    return header


def _find_header(sample: Sequence[Sequence[str]], log: Log, spans: Spans, narrow: bool) -> Header:
    width = max(map(len, sample), default=0)
    rows = {i: [*row, *[""] * (width - len(row))] for i, row in enumerate(sample) if any(row)}
    wide = {i: r for i, r in rows.items() if sum(map(bool, r)) > 1}
    if rows and not wide and narrow:
        return _over_one_column(rows)
    if (at := _ratings_row(wide)) is not None:
        return Header(rows[at], at + 1, printed=True)
    if not wide:
        problem = "has only one column" if rows else "is empty"
        raise DataError(f"The table {problem}. It needs a column for the truth and one for scores.")
    columns = list(zip(*list(wide.values())[len(wide) // 4 :], strict=True))
    used = [j for j, cells in enumerate(columns) if 2 * sum(map(bool, cells)) > len(cells)]
    numeric = [j for j in used if 2 * sum(map(is_number, columns[j])) >= len(columns[j])]

    def has_words_over_numbers(row: list[str]) -> bool:
        cells = [row[j] for j in numeric if row[j]]
        return bool(cells) and all(map(is_word, cells))

    if header := _two_rows(rows, numeric, spans, log):
        return header
    order = list(wide)
    # The first column may hold row names, and R then writes a header that is one short.
    spanning = (i for i in order if all(wide[i][j] for j in used[1:]) or _one_short(wide, i, used))
    at = order.index(next(spanning, order[0]))
    if not _is_header(wide, order[at], numeric):
        if at and has_words_over_numbers(wide[order[at - 1]]):
            at -= 1
        else:
            log.assumptions.append("No header was found, so the columns are numbered.")
            first = next(i for i in order if i == order[at] or any(map(read_number, wide[i])))
            return Header([], first)
    following = [i for i in rows if i > order[at]][:1]
    second = next((i for i in following if _is_second_header(rows, i, numeric)), None)
    if second in wide and (second != order[at] + 1 or wide[order[at]][used[0]].endswith(":")):
        at, second = at + 1, None  # The first was a title after all.
    if titles := sum(i < order[at] for i in rows):
        log.assumptions.append(
            f"The header is row {order[at] + 1}, below {counted(titles, 'title row')}."
        )
    if second is not None:
        log.assumptions.append(
            f"Row {second + 1} is a second header, such as units, and is left out."
        )
    return Header(list(sample[order[at]]), (order[at] if second is None else second) + 1)


def _is_second_header(rows: Rows, index: int, numeric: list[int]) -> bool:
    """Units or descriptions. One word among numbers is more likely a slip."""
    row, below = rows[index], [r for i, r in rows.items() if i > index]
    recurs = (is_word(t) and any(r[j] == t for r in below) for j, t in enumerate(row))
    if any(read_number(row[j]) for j in numeric) or any(recurs):
        return False
    units = all(re.fullmatch(r"|[-–—%]|[(\[].*[)\]]|\D+/\D+", cell) for cell in row)
    return units or sum(is_word(row[j]) for j in numeric) > 1


def _one_short(rows: Rows, index: int, used: list[int]) -> bool:
    row, below = rows[index], rows.get(index + 1)
    all_words = len(used) > 2 and all(is_word(row[j]) for j in used[:-1])
    return all_words and below is not None and any(map(read_number, below))


def _is_header(rows: Rows, index: int, numeric: list[int]) -> bool:
    """It has a word over numbers, or one that does not recur over a column of a few labels."""
    row, below = rows[index], [r for i, r in rows.items() if i > index]
    if not any(map(read_number, row)) or any(is_word(row[j]) for j in numeric):
        return True
    labels = [Counter(r[j].lower() for r in below) for j in range(len(row))]
    return any(
        is_word(text) and text.lower() not in seen and 2 * len(seen) <= len(below)
        for text, seen in zip(row, labels, strict=True)
    )
