"""Tables that must be rearranged first: a reader study's formats, and records on several rows."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from ...core.study.cells.columns import is_missing
from ...core.support.errors import DataError
from ...core.support.formatting import listing
from ..names import OCCASION, SUBJECT, is_identifier, words
from ..preparation import StackReaders, reader_columns
from ..reader_formats import CASE, MODALITY, RATING, READER, READINGS, TRUTH, imrmc_columns
from .classes import MOST_CLASSES
from .measures import are_whole, present
from .state import MOST_EXAMINED, Guess, flag

_NAMED_READER = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    r"(?:(?i:reader|rater|observer|radiologist|pathologist|clinician|doctor|expert|resident)"
    r"[ _.-]?(?:\d+|[A-Za-z](?![a-z]))|(?i:rdr|rad|obs|r)[ _.]?\d+)"
)
_MOST_COLUMNS = 400


def guess_arrangement(guess: Guess) -> None:
    """Fill in the steps that rearrange the table, and the roles that they make plain."""
    _imrmc(guess)
    _wide_readers(guess)
    if guess.layout.join_by is None and (record := _scattered_record(guess)) is not None:
        guess.set(join_by=record)


def _fill(guess: Guess, **roles: object) -> None:
    """Give these roles, but for those that the user gave, or whose columns have another."""
    free = [*guess.free(), "long"]
    guess.set(**{k: v for k, v in roles.items() if getattr(guess.layout, k) is None and v in free})


def _imrmc(guess: Guess) -> None:
    names: list[Hashable] = [READER, CASE, MODALITY, RATING]
    if not guess.table.attrs.get(READINGS):
        if not (names := imrmc_columns(guess.table)) or TRUTH in guess.names:
            return
        guess.set(truth_rows=True)
    if guess.given.markers or guess.given.shape not in (None, "long"):
        return
    reader, case, modality, score = names
    _fill(guess, shape="long", truth=TRUTH, reader=reader, subject=case, marker=modality)
    guess.explained |= dict.fromkeys(set(guess.free()) - {score}, "not among the format's columns")


def _wide_readers(guess: Guess) -> None:
    given = guess.given
    free_to_guess = not given.scored and given.shape is None and guess.layout.reader is None
    if free_to_guess and not given.wide_readers and len(guess.names) <= _MOST_COLUMNS:
        names = [k for k in guess.free() if guess.kinds[k] in "iuf"]
        if readers := _named_readers(names):
            guess.set(wide_readers=readers)
        elif readers := _unnamed_readers(guess, names):
            guess.doubt(
                f"Are {listing(readers)} the readers of a reader study, with a column for each "
                "reader and test?",
                f"If so, say {flag('wide-readers', *readers)}. If not, say --shape rows.",
                wide_readers=readers,
            )
    if guess.layout.wide_readers:
        step = StackReaders(guess.layout.wide_readers)
        case, reader = step.keys(guess.raw)
        # A patient with several rows in the wide table is one cluster.
        patients = [k for k in guess.free(SUBJECT) if k in guess.raw and not guess.raw[k].is_unique]
        _fill(guess, subject=next(iter(patients), case), reader=reader)
        if not given.markers:
            tests = step.tests(guess.raw)
            guess.first_markers = [*tests]
            guess.explained |= {case: "numbers the cases"} if patients else {}


def _is_a_grid(names: list[Hashable], readers: list[str]) -> bool:
    """Whether two or more readers each have a column for the same two or more tests."""
    try:
        columns = StackReaders(tuple(readers)).columns(pd.DataFrame(columns=pd.Index(names)))
    except DataError:
        return False
    tests = [set(own.values()) for own in columns.values()]
    return len(tests) > 1 and len(set.intersection(*tests)) > 1


def _named_readers(names: list[Hashable]) -> list[str]:
    """Such as reader1 and reader2, from reader1_ai, reader1_alone, reader2_ai and reader2_alone."""
    found = (_NAMED_READER.search(str(name)) for name in names)
    readers = list(dict.fromkeys(part[0] for part in found if part))
    return readers if _is_a_grid(names, readers) else []


def _unnamed_readers(guess: Guess, names: list[Hashable]) -> list[str]:
    """The longer side of a grid of column names, if all of its columns share one rating scale."""
    parts = [own for name in names if len(own := re.split(r"[ _.:-]+", str(name))) > 1]
    sides = []
    for end in (0, -1):
        words_there = [own[end] for own in parts]
        side = [k for k in dict.fromkeys(words_there) if words_there.count(k) > 1]
        if len(side) > 2 and _is_a_grid(names, side):
            sides.append(side)
    if not sides:
        return []
    readers = max(sides, key=len)
    if any(OCCASION.search(words(reader)) or reader.isdecimal() for reader in readers):
        return []
    columns = [present(guess.numbers(k)) for r in readers for k in reader_columns(names, r)]
    if not all(len(values) for values in columns):
        return []
    ranges = np.array([(values.min(), values.max()) for values in columns])
    shared = ranges[:, 1].min() - ranges[:, 0].max() >= 0.5 * np.ptp(ranges) > 1 / 2
    numbered = len({re.sub(r"\d+$", "#", reader) for reader in readers}) == 1
    ratings = all(map(are_whole, columns)) and ranges.min() >= 0 and ranges.max() <= 100
    return readers if shared and (ratings or numbered) else []


def _scattered_record(guess: Guess) -> Hashable | None:
    """The identifier of records that have their outcome on one row and a marker on another."""
    given, table = guess.given, guess.table
    if given.shape not in (None, "rows") or guess.layout.long or guess.layout.wide_readers:
        return None
    names = list(dict.fromkeys([*guess.names[:MOST_EXAMINED], *given.markers]))
    names = [name for name in names if name in guess.names]
    names += [given.truth] if given.truth is not None and given.truth not in names else []
    partial = [name for name in names if table[name].hasnans]
    filled = {name: ~is_missing(table[name]) for name in partial}
    truths = [k for k in partial if 1 < len(guess.labels(k)) <= MOST_CLASSES]
    truths = truths if given.truth is None else [k for k in partial if k == given.truth]
    scores = [k for k in given.markers or partial if k in filled and table[k].nunique() > 2]
    apart = [(t, s) for t in truths for s in scores if not (filled[t] & filled[s]).any()]
    if not apart:
        return None
    records = [k for k in names if k not in partial and (is_identifier(k) or k == names[0])]
    for record in records:
        for truth, score in apart:
            with_truth, with_score = (table[record][filled[k]] for k in (truth, score))
            one_truth = table[truth].groupby(table[record].to_numpy()).nunique().max() == 1
            if one_truth and with_truth.isin(with_score).mean() > 0.5:
                return record
    return None
