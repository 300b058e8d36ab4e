"""Lists of cutoffs as NCSS writes them, and the points of a curve that they give."""

import re
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inference.remarks import Remarks
from ...study.curve import Curve, ranking_of
from ...support.arrays import Floats, Ints
from ...support.errors import DataError
from ...support.formatting import exact, listing, quoted
from ...support.options import MAX_LISTED, as_list, too_long

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,3})?"
_ITEM = re.compile(
    rf"(?P<start>{_NUMBER})"
    rf"(?:\s*(?:to|:)\s*(?P<stop>{_NUMBER})"
    rf"(?:\s*by\s*(?P<by>{_NUMBER})|\s*\(\s*(?P<step>{_NUMBER})\s*\))?)?"
    r"(?:[\s,;]+|$)",
    re.IGNORECASE,
)


def parse_numbers(text: str, name: str) -> list[float]:
    """Read `1 2 3`, `1 TO 10 BY 3` or `1:10(3)`, or several of these in a row.

    Steps are taken in decimal, so that 0.1:0.3(0.1) ends on the 0.3 that is in the data.
    """
    text = text.strip().replace("−", "-")
    doubtful = text.count(",") == 1 or re.search(r"\d[\s;]+[-+.\d]|,0\d", text)
    if re.search(r"\d,\d", text) and doubtful:
        raise DataError(
            f"In the {name} {quoted(text)}, write decimals with a point, and put spaces between "
            "the numbers."
        )
    numbers: list[float] = []
    at = 0
    while at < len(text) or not numbers:
        item = _ITEM.match(text, at)
        if item is None:
            raise DataError(
                f"Cannot read the {name} at {quoted(text[at:])}. Write them as 1 2 3, as "
                "1 TO 10 BY 3 or as 1:10(3)."
            )
        start, stop = Decimal(item["start"]), Decimal(item["stop"] or item["start"])
        step = Decimal(item["by"] or item["step"] or (1 if stop >= start else -1))
        if step == 0 or (stop - start) / step < 0:
            raise DataError(f"In the {name}, steps of {step} never lead from {start} to {stop}.")
        steps = (stop - start) / step
        if len(numbers) + steps >= MAX_LISTED:
            raise too_long(name)
        numbers += [float(start + step * i) for i in range(int(steps) + 1)]
        at = item.end()
    return numbers


def read_numbers(values: object, name: str) -> Floats:
    """Return numbers that were given as text, as one number or as a list."""
    listed = parse_numbers(values, name) if isinstance(values, str) else as_list(values, name)
    for value in listed:
        if not isinstance(value, Real) or value != value:  # NaN
            raise DataError(f"The {name} must be numbers, not {quoted(value)}.")
    return np.array(listed, dtype=float)


def means_data(cutoffs: object) -> bool:
    """Return whether the option asks for every observed score, as "Data" does."""
    return cutoffs is None or (isinstance(cutoffs, str) and cutoffs.strip().lower() == "data")


def locate(curve: Curve, cutoffs: object, remarks: Remarks) -> tuple[NDArray[Any], Ints]:
    """Return the cutoffs, and the curve's point for each. Those of "Data" are in rising order."""
    ranking = ranking_of(curve)
    if means_data(cutoffs):
        points = np.arange(1, len(ranking.values) + 1)[:: -ranking.sign]
        return curve.thresholds[points], points
    given: NDArray[Any]
    if ranking.scores.graded:
        values = _grade_codes(curve, cutoffs)
        given = np.array([ranking.scores.names.get(code) for code in values], dtype=object)
    else:
        given = values = read_numbers(_without_limits(curve, cutoffs), "cutoffs")
        if ranking.scores.single:
            with np.errstate(over="ignore"):
                values = values.astype(np.float32).astype(float)
        low, high = ranking.scores.measured
        if len(outside := values[np.isfinite(values) & ((values < low) | (values > high))]):
            remarks.warn(
                "beyond-limit",
                f"The cutoff {exact(outside[0])} lies beyond a detection limit, so it is unknown "
                "on which side of it the censored scores fall.",
            )
    # The levels run from the most positive score, so the point is how many of them pass.
    if ranking.sign > 0:
        return given, len(ranking.values) - np.searchsorted(ranking.values[::-1], values)
    return given, np.searchsorted(ranking.values, values, side="right")


def is_yes_or_no(curve: Curve) -> bool:
    """Return whether the marker has just two values, and so only one useful cutoff."""
    return ranking_of(curve).has_cutoffs and len(curve.fpr) == 3


def single_point(curve: Curve, cutoff: object, remarks: Remarks) -> tuple[int, str]:
    """Return the point of one cutoff among the scores, and its rule. A yes/no test needs none."""
    ranking = ranking_of(curve)
    if cutoff is None and is_yes_or_no(curve):
        return 1, curve.rule(1)
    low, high = map(ranking.name_of, ranking.values[[-1, 0]][:: ranking.sign])
    scores = f"Its scores run from {low} to {high}"
    if cutoff is None or means_data(cutoff):
        raise DataError(f"{curve.label} is no yes/no test, so give its cutoff. {scores}.")
    given, points = locate(curve, cutoff if isinstance(cutoff, str) else [cutoff], remarks)
    if len(points) > 1:
        raise DataError(f"Give {curve.label} one cutoff, not {quoted(cutoff)}.")
    point, graded = int(points[0]), ranking.scores.graded
    if not point or (not graded and ranking.sign * (given[0] - ranking.values[-1]) < 0):
        raise DataError(
            f"The cutoff {quoted(cutoff)} calls {'everyone' if point else 'nobody'} positive on "
            f"{curve.label}. {scores}: check the units, and give a cutoff between them."
        )
    return point, curve.rule(point) if graded else ranking.rule(given[0])


def _without_limits(curve: Curve, cutoffs: object) -> object:
    """Return the cutoffs, with any detection limit such as ">9" replaced by its score."""
    limits = {name: value for value, name in ranking_of(curve).scores.names.items()}
    if isinstance(cutoffs, str):
        return limits.get(cutoffs, cutoffs)
    return [limits.get(x, x) if isinstance(x, str) else x for x in as_list(cutoffs, "cutoffs")]


def with_limits(curve: Curve, cutoffs: NDArray[Any]) -> NDArray[Any]:
    """Return the cutoffs for a table, in which a detection limit has its name."""
    scores = ranking_of(curve).scores
    if scores.graded or not scores.names or np.isfinite(cutoffs).all():
        return cutoffs
    return np.array([scores.names.get(value, value) for value in cutoffs.tolist()], dtype=object)


def _grade_codes(curve: Curve, cutoffs: object) -> Floats:
    """Return the scores of the grades that are named as cutoffs."""
    ranking = ranking_of(curve)
    codes = {exact(grade): code for code, grade in ranking.scores.names.items()}
    if (
        isinstance(cutoffs, str)
        and cutoffs not in codes
        and re.search(r"\d\s*(:|to)", cutoffs, re.I)
    ):
        cutoffs = parse_numbers(cutoffs, "cutoffs")
    elif isinstance(cutoffs, str) and cutoffs not in codes:
        cutoffs = re.split(r"\s*[,;]\s*" if re.search("[,;]", cutoffs) else r"\s+", cutoffs.strip())
    found = []
    for grade in as_list(cutoffs, "cutoffs"):
        if grade is not None and exact(grade) not in codes:
            raise DataError(
                f"{curve.label} has no grade {quoted(grade)}. Its grades are {listing(codes)}."
            )
        found.append(ranking.sign * np.inf if grade is None else codes[exact(grade)])
    return np.array(found)
