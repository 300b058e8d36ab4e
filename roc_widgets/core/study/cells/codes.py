"""Numbers and words that are commonly typed for "no value", such as 999."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...support.arrays import Floats
from ...support.formatting import exact, quoted
from ...support.numbers import read_number, says_missing
from ...support.remark import Remark

SUSPECT_CODE = "suspect-code"

_HIGH = re.compile(r"9+[6-9]|9+\.9+|888*|777*|666+|[89]")
_LOW = re.compile(r"-(?:[1-9]|9+[6-9]|9+\.9+|888*|777*|666+|1000*|32768)")
_INSIDE = (999.0, 9999.0, 99999.0, 999.9, 99.9)
_CYCLES = re.compile(r"(?<![a-z])(?:c[tq](?![a-z])|cycle)", re.I)
FEWEST_CYCLES, MOST_CYCLES = 5, 50  # The range in which a PCR can cross its threshold.
_NEAR = 6  # The values on each side that show how far apart, and how tied, values are here.


def is_code_among_labels(label: Any, labels: Sequence[Any]) -> bool:
    """Return whether a label looks like a code, as 9 beside 0 and 1 does, or "refused"."""
    if isinstance(label, str):
        return says_missing(label)
    text = exact(label)
    others = [x for x in labels if isinstance(x, int | float) and not _HIGH.fullmatch(exact(x))]
    if _HIGH.fullmatch(text):
        return bool(others) and label > max(others) + 2
    return bool(_LOW.fullmatch(text)) and (label < -6 or {0, 1} == set(others) - {label})


def is_distinctive(code: float) -> bool:
    """Whether a code, such as 999 or -9, is rarely a real value in another column, unlike 0."""
    return code >= 77 or code <= -9


def looks_like_a_code(number: float) -> bool:
    """Whether it is one of the numbers that people type for "no value", such as 999 or -88."""
    text = exact(number)
    return is_distinctive(number) and bool(_HIGH.fullmatch(text) or _LOW.fullmatch(text))


def names_cycles(name: object) -> bool:
    """Whether a column is called after PCR cycles, as in "Ct" or "Cq mean"."""
    return bool(_CYCLES.search(str(name)))


def impossible_cycles(values: Floats) -> list[float]:
    """Return those of a PCR's distinct values that no run gives: codes for "no amplification".

    The list is empty unless all the other values could be numbers of cycles.
    """
    values = values[np.isfinite(values)]
    outside = values[(values < FEWEST_CYCLES) | (values > MOST_CYCLES)]
    all_are_codes = all(x in (0, -1) or looks_like_a_code(x) for x in outside)
    return outside.tolist() if all_are_codes and len(values) - len(outside) > 1 else []


def suspect_codes(values: Floats, counts: Floats) -> list[float]:
    """Return those of a marker's distinct values, given in rising order, that may be codes.

    A code looks like one and stands apart from the rest. A tail that runs up to 999 has none.
    """
    start = int(np.searchsorted(values, -np.inf, "right"))
    stop = int(np.searchsorted(values, np.inf))
    values, counts = values[start:stop], counts[start:stop]
    low = _leading_codes(values, _LOW)
    high = len(values) - _leading_codes(values[::-1], _HIGH)
    top = next(
        (
            k
            for k in range(max(high, low + 2), len(values))
            if _is_code_above(values, counts, low, k)
        ),
        len(values),
    )
    bottom = next(
        (k for k in range(min(low, top - 2), 0, -1) if _is_code_below(values[:top], counts, k)), 0
    )
    rest, tally = values[bottom:top], counts[bottom:top]
    found = [
        *values[:bottom],
        *_zero_as_code(rest, tally),
        *_codes_within_range(rest, tally),
        *values[top:],
    ]
    return [float(value) for value in found]


def _leading_codes(values: Floats, pattern: "re.Pattern[str]") -> int:
    """Return how many of the first values look like codes."""
    head = values[:_NEAR]
    return next((k for k, x in enumerate(head) if not pattern.fullmatch(exact(x))), len(head))


def _is_code_above(values: Floats, counts: Floats, low: int, k: int) -> bool:
    """Return whether `values[k]` stands too far above `values[low:k]` to be one of them."""
    code, rest, times = values[k], values[low:k], counts[k:].sum()
    gap, span = code - rest[-1], rest[-1] - rest[0]
    if code < 10:  # As the last step of a short scale: 1 to 5, and 9.
        short = len(rest) <= 7 and np.all(rest == np.rint(rest)) and values[-1] in (9, 99)
        return bool(short and gap >= 3 and times > 1 and counts[low:k].sum() >= 2 * len(rest))
    tail = rest[-_NEAR:]
    steps = np.diff(np.log(tail[tail > 0]))
    skewed = len(steps) > 1 and np.log(code / rest[-1]) < 1.5 * steps.max() and gap < 5 * span
    return bool(gap > span * (0.9 if times > 1 else 2) and not skewed)


def _is_code_below(values: Floats, counts: Floats, k: int) -> bool:
    """Return whether `values[k - 1]` stands too far below `values[k:]` to be one of them."""
    code, rest = values[k - 1], values[k:]
    if rest[0] < 0:
        return bool(code < -20 and rest[0] - code > 2 * (rest[-1] - rest[0]))
    if code <= -9:
        return True
    # Scores of change have small negative values too, each about as far from the next as the rest.
    step = np.diff(rest[:_NEAR]).max()
    apart = rest[0] - code > max(2 * step, 1) or np.any(rest != np.rint(rest))
    codes = set(values[:k][values[:k] > -9])
    usual = codes <= {-8, -7, -1} or codes == {-1, -2}
    return bool(apart and usual and counts[k - 1] > 1 and len(rest) > 2)


def _zero_as_code(values: Floats, counts: Floats) -> list[float]:
    """Return [0] if a few zeros lie far below the rest, as for a blood pressure not taken."""
    if len(values) < 20 or values[0] != 0 or not 1 < counts[0] < 0.1 * counts.sum():
        return []
    apart = values[1] > max(0.2 * (values[-1] - values[1]), 2 * np.diff(values[1:_NEAR]).max())
    return [0.0] if apart else []


def _codes_within_range(values: Floats, counts: Floats) -> list[float]:
    """Return the codes that lie among real values, and recur far more than their neighbours."""
    found = []
    for code, at in zip(_INSIDE, np.searchsorted(values, _INSIDE), strict=True):
        if 0 < at < len(values) - 1 and values[at] == code:
            near = np.append(counts[max(at - _NEAR, 0) : at], counts[at + 1 : at + 1 + _NEAR])
            found += [code] if counts[at] >= 3 * near.max() else []
    return found


def code_warnings(
    tallies: Mapping[Hashable, tuple[Floats, Floats]], declared: Iterable[Any]
) -> dict[Hashable, Remark]:
    """Return, by marker, a warning about values that may be codes but are ranked as scores.

    `tallies` has each marker's distinct values, in rising order, and their counts. A code that is
    suspected in one marker, or `declared` for another column, is suspect wherever it stands.
    """
    suspects = {name: suspect_codes(*tally) for name, tally in tallies.items()}
    elsewhere = distinctive([*declared, *(code for codes in suspects.values() for code in codes)])
    warnings = {}
    for name, (values, _) in tallies.items():
        if names_cycles(name) and (codes := impossible_cycles(values)):
            doubt = (
                f"In {quoted(name)}, {' and '.join(map(exact, codes))} may mean that nothing was "
                "amplified, but is ranked as a number of cycles. If so, write 'undetermined' in "
                "its place."
            )
        elif codes := sorted({*suspects[name], *(x for x in elsewhere if x in values)}):
            doubt = (
                f"In {quoted(name)}, {' and '.join(map(exact, codes))} may be a code for a "
                "missing value, but is ranked as a score. If so, declare it with missing_codes=."
            )
        else:
            continue
        warnings[name] = Remark(SUSPECT_CODE, doubt, "warning")
    return warnings


def distinctive(codes: Iterable[Any]) -> list[float]:
    """Return those of some codes, given as numbers or as text, that `is_distinctive` accepts."""
    numbers = (read_number(exact(code)) for code in codes)
    return sorted({n.value for n in numbers if n and is_distinctive(n.value)})
