"""Rows that are about the data and not of them: means, totals and footnotes."""

import re
from collections.abc import Iterator

import numpy as np

from ..core.study.cells.grades import written_order
from ..core.support.arrays import Bools, Floats, Ints
from ..core.support.lab import split_result, unmeasured_side
from ..core.support.numbers import read_number
from .cells import Cells
from .header import is_word

_MOST_ROWS = 40  # Under a table.
_SURE = (
    r"(?:grand |sub)?totals?|sum|summe|gesamt|totale?|mean|average|avg|median|mittelwert|moyenne"
    r"|médiane|promedio|mediana|gemiddelde|geomean|geometric mean"
)
_OTHER = (
    r"sd|s\.d\.|st\.? ?dev\w*(?:\.[ps])?|std\.?(?: ?(?:dev|err)\w*\.?)?(?: of mean)?|se|sem|min|max"
    r"|standard (?:deviation|error)|minimum|maximum|n|count|number(?: of \w+)?|var|variance|cv"
    r"|iqr|q[13]|range|mode|media|anzahl|écart[- ]type|(?:lower |upper )?(?:\d\d ?% )?ci(?: .*)?"
    r"|\d\d?(?:th|%)(?: percentile)?|p[- ]value|auc|missing|valid"
)
_SUMMARY = re.compile(
    rf"(?:\w+ )?(?P<sure>{_SURE})(?:[ ,(±/].*)?:?|(?:{_OTHER})(?: ?[(=].*| (?:cases|controls))?:?",
    re.I,
)


def _is_note(text: str) -> bool:
    """The longest of several columns of scores may end on a result such as ND."""
    parts = split_result(text)
    return not (unmeasured_side(text) or (parts and parts.is_known) or written_order([text]))


def cell_numbers(cells: Cells) -> Floats:
    """A column's numbers, however they are written; NaN for its other cells."""
    read = [read_number(text) for text in cells.texts]
    known = np.array([*(min(n.values.values()) if n else np.nan for n in read), np.nan])
    return np.where(cells.codes < 0, cells.numbers, known[cells.codes])


def _sums_up(columns: list[Cells], row: int, above: Ints, counts: bool = False) -> bool:
    """Whether a row's numbers are the means, medians or sums of those above; or their counts."""
    found = []
    for cells in columns:
        if not np.isnan(cells.numbers[row]) or read_number(cells.text_at(row)):
            numbers = cell_numbers(cells)
            value, own = numbers[row], numbers[above][np.isfinite(numbers[above])]
            if len(own) < 4 or np.isnan(value):
                continue
            places = next((k for k in range(7) if round(value, k) == value), 7)
            given = [len(own)] if counts else [own.mean(), np.median(own), own.sum()]
            found.append(np.isclose(value, given, 0, 0.51 * 10.0**-places))
    return bool(found) and bool(np.all(found, axis=0).any())


class _Words:
    """One column's words, and how often each occurs."""

    def __init__(self, cells: Cells, kept: Bools) -> None:
        self.cells = cells
        self.counts = np.bincount(cells.codes[kept] + 1, minlength=len(cells.texts) + 1)[1:]
        # Among names, every word occurs once, and so that shows nothing.
        self.few = np.count_nonzero(self.counts == 1) <= max(int(kept.sum()) // 2, 3)

    def at(self, row: int) -> str:
        text = self.cells.text_at(row)
        return text if is_word(text) else ""

    def alone(self, row: int) -> bool:
        return bool(self.at(row)) and self.counts[self.cells.codes[row]] == 1


def summary_rows(columns: list[Cells], kept: Bools, filled: Ints) -> dict[int, str]:
    """By position, the word that marks each such row."""
    found: dict[int, str] = {}
    worded = [_Words(cells, kept) for cells in columns if cells.texts]
    rows = np.flatnonzero(kept)
    while len(rows) > 1 and filled[rows[-1]] == 1:  # Footnotes.
        notes = [words for words in worded if words.alone(rows[-1])]
        if not notes or len(found) > _MOST_ROWS or not _is_note(notes[0].at(rows[-1])):
            break
        found[int(rows[-1])], rows = notes[0].at(rows[-1]), rows[:-1]
    for words in worded:
        found |= _closing(words, columns, rows, filled)
        found |= dict(_between(words, columns, rows))
    return dict(sorted(found.items()))


def _closing(words: _Words, columns: list[Cells], rows: Ints, filled: Ints) -> dict[int, str]:
    """From the first summary that cannot be data, to the end."""
    start = None
    for at in range(len(rows) - 1, max(len(rows) - _MOST_ROWS, 1) - 1, -1):
        row = rows[at]
        text, alone = words.at(row), words.alone(row)
        known = _SUMMARY.fullmatch(text)
        if not (known or (alone and words.few) or (filled[row] == 1 and alone)):
            break
        first = words.cells is next(cells for cells in columns if cells.filled[row])
        others = sum(bool(_SUMMARY.fullmatch(words.at(k))) for k in rows[at + 1 :])
        # Alone, Max may be a name, and SD or N a label.
        sure = known and (
            known["sure"] or others or (first and text.lower() == "sd" and not words.few)
        )
        counts = text.lower() in ("n", "count")
        suspect = (alone and sure) or (words.few and (alone or (counts and start == at + 1)))
        if (alone and sure and (first or others)) or (
            suspect and _sums_up(columns, row, rows[:at], counts)
        ):
            start = at
    return {} if start is None else {int(row): words.at(row) for row in rows[start:]}


def _between(words: _Words, columns: list[Cells], rows: Ints) -> Iterator[tuple[int, str]]:
    """A block of summaries under each group. One of its rows must sum up that group."""
    if len(words.cells.texts) > 10_000:
        return
    known = np.array([*(bool(_SUMMARY.fullmatch(text)) for text in words.cells.texts), False])
    known[:-1] &= words.counts <= 20
    sure = [bool(m and m["sure"]) for m in map(_SUMMARY.fullmatch, words.cells.texts)]
    places = np.flatnonzero(known[words.cells.codes[rows]])
    if not any(sure) or not 0 < len(places) <= 200:
        return
    blocks, start = [], 0
    for block in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
        candidates = [row for row in rows[block] if sure[words.cells.codes[row]]]
        groups = rows[start : block[0]], np.delete(rows[: block[0]], places[places < block[0]])
        if any(_sums_up(columns, row, group) for row in candidates for group in groups):
            blocks.append(block)
            start = block[-1] + 1
    # A word that also stands in rows of data, such as N for no, marks no summary.
    inside = rows[np.concatenate(blocks)] if blocks else rows[:0]
    tally = np.bincount(words.cells.codes[inside], minlength=len(words.counts))
    only = tally == words.counts
    yield from ((int(row), words.at(row)) for row in inside if only[words.cells.codes[row]])
