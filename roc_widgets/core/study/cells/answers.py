"""A test whose result is one of two words, such as yes and no."""

import re
from collections.abc import Sequence
from typing import Any

from .grades import Rungs

_NO = (
    *("no", "n", "false", "negative", "neg", "absent", "none", "nil", "normal", "benign"),
    *("non reactive", "nonreactive", "not reactive", "not detected"),
)
_YES = (
    *("yes", "y", "true", "positive", "pos", "present", "abnormal", "malignant"),
    *("reactive", "detected"),
)


def answer_order(labels: Sequence[Any]) -> Rungs:
    """Return the labels that say no and then those that say yes, or nothing if any says neither.

    A part of a study may hold only one of the answers, which is then the only grade.
    """
    noes: list[str] = []
    yeses: list[str] = []
    for label in sorted(labels, key=str):
        word = re.sub(r"[-_\s]+", " ", str(label)).strip().removesuffix(".").casefold()
        if not isinstance(label, str) or word not in (*_NO, *_YES):
            return ()
        (yeses if word in _YES else noes).append(label)
    return tuple(tuple(answers) for answers in (noes, yeses) if answers)
