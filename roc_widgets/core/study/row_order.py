"""An order of a table's rows that follows from what they hold, so that a seed gives one result."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..support.arrays import Ints


def order_by_content(columns: Iterable[Any]) -> Ints:
    """Return the rows' positions, sorted by the first column, then by the second, and so on.

    Only rows that are alike in every column stay in the order in which they came, and it makes no
    difference which of those is which. No more columns are read once every row has its place.
    """
    remaining = iter(columns)
    places = _ranks(next(remaining))
    for values in remaining:
        if places.max() == len(places) - 1:
            break
        ranks = _ranks(values)
        places = _ranks(places * (ranks.max() + 1) + ranks)
    return np.argsort(places, kind="stable")


def _ranks(values: Any) -> Ints:
    """Return 0 for the lowest value, 1 for the next, and so on. A gap comes last."""
    cells = pd.Series(values)
    try:
        codes, distinct = pd.factorize(cells, sort=True)
    except (TypeError, NotImplementedError):  # Such as lists, which go by their text.
        codes, distinct = pd.factorize(pd.Series([str(cell) for cell in cells]), sort=True)
    return np.where(codes < 0, len(distinct), codes).astype(np.int64)
