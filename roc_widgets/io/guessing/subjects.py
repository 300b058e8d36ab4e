"""A column that names subjects, which only its values give away."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ...core.study.cells.grades import written_order
from ...core.support.arrays import Ints
from ..names import is_identifier
from .measures import are_whole
from .state import MOST_EXAMINED, Guess

FEWEST_SUBJECTS = 8  # Among fewer, a pattern of repeats may be chance.

_CODE = re.compile(r"[^\W\d][\w ./#-]*\d[\w.-]*|\d+[-_/][\w-]*")  # Such as P017 or 03-117.
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*")
_MOST_ROWS_EACH = 6  # On average, of a subject whose rows may differ in their truth.


def names_subjects(guess: Guess, name: Hashable, truth: Ints) -> bool:
    """Whether a column's values recur as those of a subject with several rows would."""
    values = guess.table[name]
    kind = _kind(guess, name, values)
    if not kind:
        return False
    try:
        codes = pd.factorize(values)[0]
    except TypeError:
        return False
    truth, codes = truth[codes >= 0], codes[codes >= 0]
    sizes = np.bincount(codes)
    if len(sizes) < FEWEST_SUBJECTS - 2 or sizes.max() < 2:
        return False
    last = np.zeros(len(sizes), dtype=truth.dtype)
    last[codes] = truth
    one_truth_each = bool(np.all(truth == last[codes]))
    equal_sizes = sizes.min() == sizes.max()
    together = np.count_nonzero(np.diff(codes)) + 1 == len(sizes)  # Each one's rows are adjacent.
    if kind == "named":
        return one_truth_each and int(np.count_nonzero(sizes > 1)) >= FEWEST_SUBJECTS
    if one_truth_each and equal_sizes:
        return True
    if one_truth_each and kind == "code":
        return len(sizes) >= FEWEST_SUBJECTS and (together or sizes.mean() <= _MOST_ROWS_EACH)
    if one_truth_each:
        # A marker's tied values, or the names of diagnoses, can also agree with the truth.
        agreement = np.sum((np.unique(truth, return_counts=True)[1] / len(truth)) ** 2)
        unlikely = agreement ** (len(codes) - len(sizes)) < 1e-3 and sizes.mean() > 1.3
        if kind == "words":
            return bool(unlikely and sizes.mean() <= 4 and len(sizes) > 2 * FEWEST_SUBJECTS)
        return bool(unlikely and (together or not _ranks_the_truth(values, truth)))
    if len(sizes) < 1.5 * FEWEST_SUBJECTS or sizes.mean() > _MOST_ROWS_EACH or kind == "words":
        return False
    return bool(equal_sizes or (together and (kind == "code" or _counts_up(values))))


def _kind(guess: Guess, name: Hashable, values: "pd.Series[Any]") -> str:
    """ "named", "code", "words" or "numbers"; or "" for a column that cannot name subjects."""
    if is_identifier(name):
        return "named"
    if name not in guess.names[:MOST_EXAMINED] or guess.is_ordinary(name):
        return ""
    if values.dtype.kind in "iuf":
        others = [k for k in (*guess.layout.scored, *guess.free()[:MOST_EXAMINED]) if k != name]
        has_another_score = any(guess.kinds[k] in "iuf" for k in others)
        return "numbers" if has_another_score and are_whole(guess.numbers(name)) else ""
    first = values.dropna().head(50).astype(str)
    if values.dtype.kind != "O" or first.str.fullmatch(_DATE).all():
        return ""
    if first.str.fullmatch(_CODE).all() or first.str.fullmatch(r"0\d+|\d{3,}").all():
        return "" if written_order(first.unique().tolist()) else "code"
    return "" if first.str.match(r"[-<>.\d]").mean() > 0.5 else "words"


def _ranks_the_truth(values: "pd.Series[Any]", truth: Ints) -> bool:
    """Whether the classes change only rarely as the values rise, as for a very good marker."""
    in_order = truth[np.argsort(values.dropna().to_numpy(), kind="stable")]
    return bool(np.count_nonzero(np.diff(in_order)) < values.nunique() / 5)


def _counts_up(values: "pd.Series[Any]") -> bool:
    """Whether the values number things, as in 1, 1, 2, 3, 3 or 101, 101, 102."""
    numbers = values.dropna().to_numpy(dtype=float)
    return bool(np.isin(np.diff(numbers), (0, 1)).all() and numbers[0] % 100 in (0, 1))
