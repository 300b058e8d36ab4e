"""Cutoffs and costs as a user types them. A DataError's text is a hint to show beside the box."""

import re
from typing import Any

import numpy as np
from scipy.special import logit

from ...core.methods.cutoffs.lists import read_numbers
from ...core.study.curve import Curve, ranking_of
from ...core.study.strata import unstratified
from ...core.support import formatting as fmt
from ...core.support.errors import DataError
from ..common import typed
from ..common.rates import cutoff_text


def cutoff(text: str, curve: Curve) -> Any:
    """Return the number, grade or detection limit that is meant. Blank is None."""
    ranking, text = unstratified(ranking_of(curve)), text.strip()
    if not text:
        return None
    own_sign = "≥|>=" if curve.direction == "higher" else "≤|<="
    bare = re.sub(rf"^({own_sign})\s*", "", text)
    names = {fmt.exact(name): name for name in ranking.scores.names.values()}
    any_case = {written.casefold(): name for written, name in names.items()}
    for found in (names.get(text), names.get(bare), any_case.get(bare.casefold())):
        if found is not None:
            return found
    if ranking.scores.graded:
        raise DataError(f"{fmt.quoted(text)} was not used. The grades are {fmt.listing(names)}.")

    if ranking.scores.combination is not None and bare.endswith("%"):  # Its scores are log odds.
        return float(logit(typed.proportion(bare)))

    # "30%" is 0.3 or 30, and "1,250" is 1.25 or 1250. The scores tell which is meant.
    values = sorted({*typed.readings(bare), *typed.readings(bare.removesuffix("%"))})
    measured = ranking.values[np.isfinite(ranking.values)]
    if not len(measured):
        return typed.only_one(text, values, "a number")
    low, high = float(measured.min()), float(measured.max())
    among_scores = [value for value in values if low <= value <= high]
    wanted = f"a number from {cutoff_text(curve, low)} to {cutoff_text(curve, high)}"
    return typed.only_one(text, among_scores or values, wanted)


def cost_ratio(text: str) -> float | str | None:
    """Return a ratio, which may be typed as "1:3" or "1/3", or a list of them as text."""
    if (ratio := typed.quotient(text, "[:/]")) is not None and ratio >= 0:
        return ratio
    found = typed.number_or_words(text)
    try:
        is_usable = found is None or bool((read_numbers(found, "cost ratios") >= 0).all())
    except DataError:
        is_usable = False
    if not is_usable:
        raise DataError(f"{fmt.quoted(text.strip())} was not used. Type a ratio, such as 2 or 1:3.")
    return found
