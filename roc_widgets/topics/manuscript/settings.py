"""The author's choices for the manuscript."""

import re
from collections.abc import Mapping
from typing import Any

import traitlets as tr

from ..settings.declare import PLAN, STUDY, setting
from ..settings.traits import as_tuples


class ManuscriptSettings(tr.HasTraits):
    """Which analyses the manuscript holds, and the author's own words."""

    primary = setting(
        tr.Unicode("auc"),
        "The manuscript's primary analysis, such as auc, partial_auc or noninferiority",
        "Primary",
        belongs_to=PLAN,
        flag="--primary",
    )
    secondary = setting(
        tr.Any(),
        "Its secondary analyses. By default, those for which a range, a margin, a cutoff or a "
        "covariate was given",
        "Secondary",
        belongs_to=STUDY,
        flag="--secondary",
        words="*",
    )
    reported_cutoffs = setting(
        tr.Any({}),
        "By marker, one or more cutoffs for the accuracy table, as in crp=5",
        belongs_to=STUDY,
        flag="--reported-cutoffs",
        words="+",
    )
    condition = setting(
        tr.Unicode(),
        "The condition's name in the manuscript, as in 'subjects with cancer'",
        "Condition",
        belongs_to=STUDY,
        flag="--condition",
        placeholder="the condition",
    )
    _given = setting(
        tr.Any(()), "The settings that were given, even at their defaults", belongs_to=PLAN
    )


def cutoffs_by_marker(given: Any) -> dict[Any, tuple[Any, ...]]:
    """Return a tuple of cutoffs for each marker, from a dict or from words such as "crp=5"."""
    pairs = list(given.items()) if isinstance(given, Mapping) else []
    for word in () if isinstance(given, Mapping) else given:
        if not (found := re.fullmatch(r"(.*[^<>=])=(.+)", str(word))):
            raise tr.TraitError(f"Give a marker and its cutoff, as in crp=5, not {word!r}.")
        number = re.fullmatch(r"-?\d*\.?\d+(e-?\d+)?", found[2])
        pairs.append((found[1], float(found[2]) if number else found[2]))
    cutoffs: dict[Any, tuple[Any, ...]] = {}
    for marker, own in pairs:
        own = as_tuples(own)
        cutoffs[marker] = (*cutoffs.get(marker, ()), *(own if isinstance(own, tuple) else [own]))
    return cutoffs
