"""The Study that the settings give, with any combination of its markers as one more."""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from ..core.study.study import Study
from ..core.support.errors import DataError, quietly


class Combination(NamedTuple):
    study: Study
    problem: str = ""  # Why it has no combination, although one is asked for.


_made: WeakKeyDictionary[Study, tuple[Any, Study | str]] = WeakKeyDictionary()


def combined_name(s: Any) -> str:
    few = len(s.combine) < 4
    name = " & ".join(map(s.study._title_of, s.combine)) if few else f"{len(s.combine)} combined"
    while name in s.study._data.columns:
        name += "′"
    return name


def combination(s: Any) -> Combination:
    """Of settings `s`. The latest is kept, so its curves and their results are too."""
    if len(s.combine) < 2 or not all(marker in s.study._curves for marker in s.combine):
        return Combination(s.study)
    if _made.get(s.study, (None,))[0] != (key := (s.combine, s.seed)):
        try:
            with quietly():
                _made[s.study] = key, s.study.combine(s.combine, name=combined_name(s), rng=s.seed)
        except DataError as error:
            _made[s.study] = key, str(error)
    made = _made[s.study][1]
    return Combination(s.study, made) if isinstance(made, str) else Combination(made)
