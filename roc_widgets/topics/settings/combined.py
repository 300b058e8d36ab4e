"""The Study that the settings give, at its horizon, with any combination as one more marker."""

from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from ...core.study.follow_up import follow_up_of
from ...core.study.study import Study
from ...core.support.errors import DataError, quietly
from ...core.support.memo import remembered


class Combination(NamedTuple):
    study: Study
    problem: str = ""  # Why it has no combination, although one is asked for.


@remembered
def _in_use(study: Study) -> WeakValueDictionary[Any, Study]:
    """Return a Study's combinations and other horizons, for as long as some settings use them.

    A copy of the settings, as for an export, so gets the very same curves, and with them the
    results that are finished.
    """
    return WeakValueDictionary()


def at_horizon(s: Any, horizon: float | None) -> Study:
    """The Study of settings `s` at a horizon, which they then keep alive. None is its own."""
    study: Study = s.study
    if study.horizon is None or horizon in (None, study.horizon):
        return study
    if (found := _in_use(study).get(horizon)) is None:
        with quietly():
            found = _in_use(study)[horizon] = follow_up_of(study).at(horizon)
    s._at_horizon = found
    return found


def combined_name(s: Any) -> str:
    few = len(s.combine) < 4
    name = " & ".join(map(s.study._title_of, s.combine)) if few else f"{len(s.combine)} combined"
    while name in s.study._data.columns:
        name += "′"
    return name


def combination(s: Any) -> Combination:
    """The Study that settings `s` ask for. It is the same object until they ask for another."""
    if len(s.combine) < 2 or not all(marker in s.study._curves for marker in s.combine):
        return Combination(at_horizon(s, s.horizon))
    request = s.study, s.combine, s.seed
    if s._combination is None or s._combination[0] != request:
        s._combination = request, _shared_combination(s)
    found: Combination = s._combination[1]
    return found


def _shared_combination(s: Any) -> Combination:
    """The one that other settings have made already, or else a new one."""
    known, key = _in_use(s.study), (s.combine, s.seed)
    if (study := known.get(key)) is None:
        try:
            with quietly():
                study = known[key] = s.study.combine(s.combine, name=combined_name(s), rng=s.seed)
        except DataError as error:
            return Combination(at_horizon(s, s.horizon), str(error))
    return Combination(study)
