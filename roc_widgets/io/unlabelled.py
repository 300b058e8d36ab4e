"""Means and totals that stand beneath columns of numbers with no word to say what they are."""

import numpy as np

from ..core.support.arrays import Floats, Ints
from .cells import Cells
from .summaries import cell_numbers

_MOST_SUMMARIES = 6  # Beneath one column, such as the number, mean, SD, median and range.
_FEWEST_VALUES = 4


def unlabelled_summaries(columns: list[Cells]) -> dict[int, int]:
    """By a column's position, the row at which its summaries begin.

    They are the few cells after the column's last gap, or else its last cell. One such cell could
    match by chance, so every column that reaches as far must agree.
    """
    starts = {}
    last_rows = {}
    for position, cells in enumerate(columns):
        if not len(filled := np.flatnonzero(cells.filled)):
            continue
        last_rows[position] = int(filled[-1])
        if (start := _summaries_start(cells, filled)) is not None:
            starts[position] = start
        elif filled[-1] == len(cells.codes) - 1:
            return {}  # The last row has data.
    others = [row for position, row in last_rows.items() if position not in starts]
    if len(starts) > 1 or (starts and max(others, default=-1) < min(starts.values()) - 1):
        return starts if max(others, default=-1) < max(starts.values()) else {}
    return {}


def _summaries_start(cells: Cells, filled: Ints) -> int | None:
    """The first row of a column's summaries; None if it has none."""
    gaps = np.flatnonzero(np.diff(filled[-_MOST_SUMMARIES - 1 :]) > 1)
    size = min(len(filled) - 1, _MOST_SUMMARIES) - int(gaps[-1]) if len(gaps) else 1
    if len(filled) - size < _FEWEST_VALUES or len(cells.texts) > 10_000:
        return None
    numbers = cell_numbers(cells)
    values, beneath = numbers[filled[:-size]], numbers[filled[-size:]]
    values = values[np.isfinite(values)]
    if len(values) < _FEWEST_VALUES or np.isnan(beneath).any():
        return None
    found = any(_sums_up(value, values, after_gap=bool(len(gaps))) for value in beneath)
    return int(filled[-size]) if found else None


def _decimals(value: float) -> int:
    return next((k for k in range(7) if round(value, k) == value), 7)


def _sums_up(value: float, values: Floats, after_gap: bool) -> bool:
    """Whether a number is the mean, total or median of some values, and hardly so by chance."""
    tolerance = 0.51 * 10.0 ** -_decimals(value)
    if np.ptp(values) == 0 or (np.isin(values, (0, 1)).all() and value in (0, 1)):
        return False
    if value > values.max() and abs(value - values.sum()) <= min(tolerance, 0.005 * abs(value)):
        return True
    is_mean = abs(value - values.mean()) <= tolerance
    if not after_gap:  # Then only its extra decimals set it apart from the data.
        return bool(is_mean and _decimals(value) > max(map(_decimals, values[-200:])))
    precise = tolerance < 0.1 * values.std()
    exactly = np.isclose(value, values.mean()) or (precise and np.isclose(value, np.median(values)))
    return bool(exactly or (is_mean and precise))
