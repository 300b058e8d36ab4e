"""A table with a row for each combination of class and score, beside the number who have it."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ...core.support.formatting import listing, quoted
from .blocks import OTHERWISE
from .measures import are_whole
from .state import Guess, flag

_MOST_ROWS, _MOST_COLUMNS = 5000, 12
_MOST_LEVELS = 0.72  # As a share of the rows: both classes must have many of the same scores.
_BY_CHANCE = 0.002


def check_tallies(guess: Guess) -> None:
    """Ask whether a column of whole numbers counts subjects, if all rows differ without it."""
    layout, table = guess.layout, guess.table
    taken = (layout.count, layout.subject, layout.weight, layout.shape)
    if layout.truth is None or any(role is not None for role in taken):
        return
    names = [name for name in (*layout.markers, *guess.free()) if not guess.is_identifier(name)]
    if len(table) > _MOST_ROWS or len(names) > _MOST_COLUMNS:
        return
    try:
        levels = {name: table[name].nunique() for name in names}
    except TypeError:  # Cells that hold lists.
        return
    recurring = [name for name in names if 1 < levels[name] <= _MOST_LEVELS * len(table)]
    for name in sorted(guess.free(), key=lambda name: -levels.get(name, 0)):
        keys = [key for key in recurring if key != name]
        if keys and name in names and _may_count(guess, name) and _each_occurs_once(guess, keys):
            guess.doubt(
                f"Does {quoted(name)} count the subjects? Each combination of "
                f"{listing([layout.truth, *keys])} occurs exactly once.",
                f"If so, say {flag('count', name)}. {OTHERWISE}",
                count=name,
            )
            guess.explained |= {
                other: "differs between rows of counts, as a share or a total does"
                for other in guess.free()
                if other not in recurring and not guess.given.scored
            }
            return


def _may_count(guess: Guess, name: Hashable) -> bool:
    numbers = guess.numbers(name)
    if guess.kinds[name] not in "iuf" or not are_whole(numbers):
        return False
    smallest, largest = float(np.nanmin(numbers)), float(np.nanmax(numbers))
    return smallest >= 0 and largest > max(smallest, 1)


def _each_occurs_once(guess: Guess, keys: list[Hashable]) -> bool:
    """Whether the rows differ in their class and these columns more than subjects' rows would."""
    table = guess.table[[guess.layout.truth, *keys]]
    if table.duplicated().any():
        return False
    cells_per_class = np.prod([float(table[key].nunique()) for key in keys])
    sizes = pd.Series(table.iloc[:, 0].value_counts()).to_numpy()
    if np.all(sizes == cells_per_class):
        return True
    # The chance that so many subjects all fall in different cells, as in the birthday problem.
    chance = np.prod([np.prod(1 - np.arange(size) / cells_per_class) for size in sizes])
    nearly_full = len(keys) == 1 and sizes.mean() >= 0.7 * cells_per_class
    return bool(nearly_full or chance < _BY_CHANCE)
