"""Checks of the options that several methods share."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from .errors import DataError
from .formatting import listing, span

MAX_RESAMPLES = 10_000_000
MAX_LISTED = 100_000


def check_number(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise DataError(f"{name} must be a finite number, not {value!r}.")
    return float(str(value) if isinstance(value, np.float32) else value)  # 0.8, not 0.80000001.


def check_probability(value: object, name: str, example: float = 0.95) -> float:
    probability = check_number(value, name)
    if not 0 < probability < 1:
        raise DataError(
            f"{name} must lie strictly between 0 and 1, such as {example}, not {probability:g}."
        )
    return probability


def check_pair(value: Any, name: str) -> tuple[float, float]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise DataError(f"{name} must be a pair of numbers, not {value!r}.") from None
    return check_number(first, f"{name}[0]"), check_number(second, f"{name}[1]")


def check_class_levels(confidence: object) -> tuple[float, float]:
    """The levels for the negatives and the positives: a pair, or a joint level split equally."""
    if isinstance(confidence, tuple | list):
        first, second = check_pair(confidence, "confidence")
        return check_probability(first, "confidence"), check_probability(second, "confidence")
    each = math.sqrt(check_probability(confidence, "confidence"))
    return each, each


def check_range(value: object, name: str) -> tuple[float, float]:
    """A range of rates. `name` begins a sentence that is also shown on screen."""
    low, high = check_pair(value, name)
    stated = f"{name} {span((low, high))}"
    if min(low, high) < -1e-12 or max(low, high) > 1 + 1e-12:
        raise DataError(f"{stated} goes outside 0 to 1. Give proportions, not percentages.")
    if abs(high - low) < 1e-8:
        raise DataError(f"{stated} has no width. Move its ends apart.")
    if low > high:
        raise DataError(f"{stated} is reversed. Put the smaller number first.")
    return max(low, 0.0), min(high, 1.0)


def check_choice(value: object, name: str, *choices: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise DataError(f"{name} must be one of {listing(choices)}, not {value!r}.")


def check_resamples(value: object) -> int:
    count = check_number(value, "The number of resamples")
    if not count.is_integer() or not 1 <= count <= MAX_RESAMPLES:
        raise DataError(
            f"The number of resamples must be a whole number from 1 to {MAX_RESAMPLES:,}, "
            f"not {value!r}."
        )
    return int(count)


def as_list(values: object, name: str) -> list[Any]:
    """One value or several, without ever building a list that is too long."""
    if isinstance(values, np.ndarray) and not values.ndim:
        return [values.item()]
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    listed = [value for value, _ in zip(values, range(MAX_LISTED + 1), strict=False)]
    if len(listed) > MAX_LISTED:
        raise too_long(name)
    if not listed:
        raise DataError(f"The list of {name} is empty.")
    return listed


def too_long(name: str) -> DataError:
    return DataError(f"The list of {name} has more than the limit of {MAX_LISTED:,} values.")
