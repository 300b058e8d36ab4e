"""Sampling weights that their name does not give away, and the other columns of a survey."""

import re
from collections.abc import Hashable

import numpy as np

from ...core.support.arrays import Bools
from ...core.support.formatting import exact, listing, quoted
from ..names import MAYBE_WEIGHT, SURVEY_DESIGN, words
from .blocks import OTHERWISE
from .measures import are_whole, present, rough_auc
from .state import MOST_EXAMINED, Doubt, Guess, flag

_DESIGN = "a survey's stratum or sampling unit"


def check_survey(guess: Guess) -> None:
    """Ask about likely weights, and about strata and sampling units."""
    if not (classes := guess.class_rows()) or guess.layout.count is not None:
        return
    design = [name for name in guess.free() if SURVEY_DESIGN.search(words(name))]
    weight, evidence = guess.layout.weight, ""
    if weight is None and guess.layout.shape != "rows":
        weight, evidence = _likely_weight(guess, classes, bool(design))
    if weight is None:
        guess.explained |= {name: _DESIGN for name in design if len(design) > 1}
        return
    if evidence:
        design = design or _unnamed_design(guess, classes, weight)
    guess.explained |= dict.fromkeys(design, _DESIGN)
    roles = {} if guess.layout.long else _design_roles(guess, design)
    if guess.given.stratum is not None or guess.given.psu is not None:
        design, roles = [], {}
    flags = " ".join(flag(role, name) for role, name in roles.items())
    unused = (
        f" {listing(design)} may hold a survey's strata or sampling units. Intervals that allow "
        "for the weights but not for those may be too narrow."
    )
    if guess.given.weight is not None:
        guess.warnings += (
            [Doubt(unused.strip(), flags and f"If so, say {flags}.")] if design else []
        )
    elif evidence or design:
        flags = f"{flag('weight', weight)} {flags}".strip()
        guess.doubt(
            f"Does {quoted(weight)} hold sampling weights?{evidence}{unused if design else ''}",
            f"If so, say {flags}. {OTHERWISE if evidence else ''}".strip(),
            weight=weight,
            **roles,
        )


def _design_roles(guess: Guess, design: list[Hashable]) -> dict[str, Hashable]:
    """The likely stratum and PSU: by their names, or else the PSU has the fewer labels."""
    strata = [name for name in design if re.search("str", words(name))]
    units = [name for name in design if name not in strata]
    if len(units) == 2 and not strata:
        *units, stratum = sorted(units, key=lambda name: guess.table[name].nunique())
        strata = [stratum]
    return {role: own[0] for role, own in (("stratum", strata), ("psu", units)) if len(own) == 1}


def _likely_weight(
    guess: Guess, classes: list[Bools], is_a_survey: bool
) -> tuple[Hashable | None, str]:
    """A column that may hold weights, with a sentence of evidence; or None."""
    numeric = [name for name in guess.free() if guess.kinds[name] in "iuf"]
    for position, name in enumerate(numeric):
        named = bool(MAYBE_WEIGHT.search(words(name)))
        if not (named or position < MOST_EXAMINED) or guess.is_identifier(name):
            continue
        numbers = guess.numbers(name)
        weights = present(numbers)
        if len(numeric) < 2 or len(weights) < len(numbers) or weights.min() < 0:
            continue
        positives, negatives = (np.unique(numbers[rows]) for rows in classes)
        if len(positives) == len(negatives) == 1:
            low, high = sorted([positives[0], negatives[0]])
            if low > 0 and low != high and (low, high) != (1, 2):  # Not the truth in other codes.
                return name, (
                    f" It is {exact(positives[0])} for every positive and {exact(negatives[0])} "
                    "for every negative."
                )
            continue
        # People's and babies' weights vary much less than this, and do not average 1.
        varies_widely = weights.std() > 0.4 * weights.mean()
        averages_one = abs(weights.mean() - 1) < 0.02
        if named and (averages_one or (varies_widely and not _names_a_mass(name))):
            return name, " Its name and its values suggest so."
        if not varies_widely or np.median(weights) < 1000:
            continue
        auc, error = rough_auc(*(numbers[rows] for rows in classes))
        unrelated = abs(auc - 0.5) < max(3 * error, 0.1)
        if unrelated and (is_a_survey or len(_unnamed_design(guess, classes, name)) == 2):
            return name, " Its values are large, and say little about the truth."
    return None, ""


def _names_a_mass(name: Hashable) -> bool:
    parts = {"g", "kg", "mg", "lb", "lbs", "grams", "birth", "body", "tumor", "tumour", "loss"}
    return bool(parts & {*words(str(name).replace("(", " ")).split()})


def _unnamed_design(guess: Guess, classes: list[Bools], weight: Hashable) -> list[Hashable]:
    """Two columns that number strata, and the two or three sampling units within each."""
    numbered = {}
    for name in guess.free()[:MOST_EXAMINED]:
        if name == weight or guess.kinds[name] not in "iuf" or guess.is_ordinary(name):
            continue
        numbers = guess.numbers(name)
        levels = np.unique(present(numbers))
        auc, error = rough_auc(*(numbers[rows] for rows in classes))
        consecutive = are_whole(levels) and levels[0] > 0 and np.all(np.diff(levels) == 1)
        if consecutive and 1 < len(levels) <= len(numbers) / 3 and abs(auc - 0.5) < 3 * error:
            numbered[name] = levels
    units = [name for name, levels in numbered.items() if levels[-1] <= 3]
    strata = [name for name in numbered if name not in units]
    return [units[0], strata[0]] if units and strata else []
