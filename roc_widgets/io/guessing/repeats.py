"""Why a subject has several rows: several tests, readers or tuning settings must not be pooled."""

from collections.abc import Hashable
from itertools import combinations

from ...core.study.shapes.resampled_rows import RESAMPLED_ROW
from ...core.support.formatting import listing, quoted
from ..names import OCCASION, UNIT, words
from .design import is_fold
from .markers import measured_columns
from .state import Doubt, Guess, flag

_OTHERWISE = "If such rows are repeated measurements that belong in one curve, say --shape rows."
_MOSTLY_CROSSED = 0.6  # The share of all combinations of subject and label that must occur.


def check_repeats(guess: Guess) -> None:
    """Ask about the columns that tell a subject's rows apart."""
    layout = guess.layout
    if layout.subject is None or layout.truth is None or guess.given.shape == "rows":
        return
    if layout.wide_readers:
        return
    unit = layout.unit if layout.unit is not None else next(iter(guess.free(UNIT)), None)
    roles = (layout.subject, unit, layout.reader, layout.marker, layout.fold, layout.repeat)
    keys = [name for name in roles if name is not None]
    if not guess.table.duplicated(keys).any():
        return
    if (guess.table.groupby(keys, observed=True)[[layout.truth]].nunique() > 1).any(axis=None):
        return  # Rows that differ in their truth are different lesions or occasions.
    crossed = _crossed_columns(guess, keys)
    if crossed and RESAMPLED_ROW.fullmatch(str(layout.subject)):
        _tuning_settings(guess, crossed)
    elif layout.reader is not None:
        _reader_has_a_case_twice(guess, crossed, unit)
    elif crossed := [name for name in crossed if not _is_an_occasion(guess, name)]:
        _tests_or_readers(guess, crossed, unit)


def _crossed_columns(guess: Guess, keys: list[Hashable]) -> list[Hashable]:
    """One or two columns of labels that, with the keys, tell every row apart; the smaller first."""
    table = guess.table
    subjects = len(table.drop_duplicates(keys))
    varying = [
        k for k in guess.label_columns() if len(table.drop_duplicates([*keys, k])) > subjects
    ]
    for size in (1, 2):
        for names in combinations(varying[:8], size):
            combined = len(table.drop_duplicates(list(names)))
            crossed = len(table) >= _MOSTLY_CROSSED**size * subjects * combined
            if crossed and not table.duplicated([*keys, *names]).any():
                return sorted(names, key=lambda name: len(guess.labels(name)))
    return []


def _is_an_occasion(guess: Guess, name: Hashable) -> bool:
    return bool(OCCASION.search(words(name))) or is_fold(guess, name) or name == "id"


def _tuning_settings(guess: Guess, crossed: list[Hashable]) -> None:
    if settings := [name for name in crossed if not _is_an_occasion(guess, name)]:
        first = {name: guess.table[name].iloc[:1].tolist() for name in settings}
        keep = " ".join(flag("where", name, *value) for name, value in first.items())
        guess.doubt(
            f"Which setting of {listing(settings)} is wanted? Each row is predicted under several.",
            f"Keep one, as with {keep}.",
            where={**guess.layout.where, **first},
        )


def _has_one_score(guess: Guess, crossed: list[Hashable]) -> bool:
    return len([name for name in measured_columns(guess) if name not in crossed]) <= 1


def _reader_has_a_case_twice(guess: Guess, crossed: list[Hashable], unit: Hashable | None) -> None:
    if guess.layout.long:
        return  # The Study refuses it, and names the rows.
    twice = "A reader has the same case more than once"
    if crossed and _has_one_score(guess, crossed):
        name, *others = crossed
        guess.doubt(
            f"{twice}. Does {quoted(name)} name the test or modality "
            f"({listing(guess.labels(name))})?",
            f"If so, say {flag('marker', name)}. {_OTHERWISE}",
            shape="long",
            marker=name,
            unit=others[0] if others and unit is None else unit,
        )
    else:
        which = f", as {listing(crossed)} shows" if crossed else ""
        guess.needs_named_shape = True
        guess.doubt(
            f"{twice}{which}. Do those readings belong in one curve?",
            f"If not, keep one of them with --where, or name the test's column with --marker. "
            f"{_OTHERWISE}",
        )


def _tests_or_readers(guess: Guess, crossed: list[Hashable], unit: Hashable | None) -> None:
    """With one column of scores, the first column of labels names tests, and the next readers."""
    roles = ["marker", "reader"]
    if guess.layout.long or not _has_one_score(guess, crossed):
        roles = [] if guess.layout.fold is not None else ["reader"]
    if not (proposal := dict(zip(roles, crossed, strict=False))):
        return
    meanings = {"marker": "the test or model", "reader": "the reader"}
    named = " and ".join(f"{quoted(name)} name {meanings[role]}" for role, name in proposal.items())
    flags = " ".join(flag(role, name) for role, name in proposal.items())
    text = f"Does {named}? A subject has a row under each, and pooling those mixes their curves."
    way_out = f"If so, say {flags}. {_OTHERWISE}"
    if guess.given.subject is not None and len(crossed) == 1 and not guess.layout.long:
        # The user knows that subjects repeat, and may well mean repeated measurements.
        guess.warnings.append(Doubt(text, way_out))
    elif "marker" in proposal:
        guess.doubt(text, way_out, shape="long", unit=unit, **proposal)
    else:
        guess.doubt(text, way_out, **proposal)
