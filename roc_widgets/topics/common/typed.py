"""What a user types in a box, read as it was meant.

Each function returns the value, or raises a DataError whose text is a hint to show beside the box.
"""

import math
import re
from collections.abc import Callable

from ...core.support import formatting as fmt
from ...core.support.errors import DataError
from ...core.support.numbers import read_number


def readings(text: str) -> list[float]:
    """Return the numbers that a text can mean: none, one, or for "1,250" two."""
    text = text.strip()
    found = read_number(text)
    if found is None or found.limit or text.startswith("(") or text.endswith("-"):
        return []
    # A lone point is always a decimal point. A lone comma may also stand between thousands.
    values = found.values.values() if "," in text else [found.value]
    return sorted({value for value in values if math.isfinite(value)})


def number(
    text: str, wanted: str = "a number", is_usable: Callable[[float], bool] = lambda _: True
) -> float:
    """Return the one usable number that the text means. `wanted` says which are usable."""
    return only_one(text, [value for value in readings(text) if is_usable(value)], wanted)


def only_one(text: str, values: list[float], wanted: str) -> float:
    """Return the value, if the text can mean just one."""
    shown = fmt.quoted(text.strip())
    if len(values) > 1:
        raise DataError(f"{shown} was not used. Type {' or '.join(map(fmt.exact, values))}.")
    if not values:
        raise DataError(f"{shown} was not used. Type {wanted}." if text else f"Type {wanted}.")
    return values[0]


def whole_number(text: str, least: int = 0, most: int = 2**53) -> int:
    wanted = f"a whole number from {least:,}" + (" up" if most == 2**53 else f" to {most:,}")
    return int(number(text, wanted, lambda value: value.is_integer() and least <= value <= most))


def rate(text: str) -> float:
    return number(text, "a number from 0 to 1, such as 0.9 or 90%", lambda value: 0 <= value <= 1)


def proportion(text: str) -> float:
    return number(text, "a number between 0 and 1, such as 0.1 or 10%", lambda value: 0 < value < 1)


def prevalence(text: str) -> float | None:
    """Return a proportion, which may also be typed as "1/200" or "1 in 200". Blank is None."""
    if not text.strip():
        return None
    share = quotient(text, r"/|\bin\b")
    return share if share is not None and 0 < share < 1 else proportion(text)


def quotient(text: str, sign: str) -> float | None:
    """Return the value of two numbers with this sign between them, or None for any other text."""
    parts = [readings(part) for part in re.split(sign, text)]
    if len(parts) != 2 or not all(parts):
        return None
    top, bottom = map(max, parts)  # In "1/1,000" the comma stands between thousands.
    return top / bottom if bottom else None


def margin(text: str) -> tuple[float, float] | None:
    """Return the lower and the upper bound, for one margin or for both bounds. Blank is None."""
    plain = re.sub(r"\s+%", "%", re.sub(r"^(±|\+/?-)", "", text.strip()))
    parts = re.split(r"\s*(?:;|,\s|\sto\s|\s)\s*", plain.strip())
    if not text.strip() or plain.lower() == "none":
        return None
    ends = [[value for value in readings(part) if abs(value) < 1] for part in parts]
    if len(ends) == 2 and all(ends) and ends[0][0] < ends[1][0]:
        return ends[0][0], ends[1][0]
    sizes = [abs(value) for value in ends[0] if value] if len(ends) == 1 else []
    size = only_one(text, sizes, "a difference in AUC, such as 0.05 or 5%")
    return -size, size


def number_or_words(text: str) -> float | str | None:
    """Return a number if the text is one. A list or a name stays text, for its method to judge."""
    may_be_list = re.search(r"\d\s+\d", text)
    values = [] if may_be_list else readings(text)
    return values[0] if len(values) == 1 else text.strip() or None
