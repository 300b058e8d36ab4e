"""Values as plain Python, which JSON and the like can hold."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd


def plain(value: Any, number: Callable[[float], Any] = float) -> Any:
    """Return a value as numbers, text, lists and dicts. A table becomes a list of its rows.

    Every float goes through `number`, which may replace those that a format cannot hold.
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, Mapping):
        return {str(key): plain(item, number) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, number) for item in value]
    if isinstance(value, float):
        return number(value)
    return value if isinstance(value, str | int | None) else str(value)
