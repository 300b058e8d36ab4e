"""Codes for a missing value that a file explains in a title, a heading or a footnote."""

import re
from collections.abc import Iterable

from ..core.study.cells.codes import looks_like_a_code
from ..core.support.numbers import says_missing

NOTED_CODES = "noted_codes"  # The key in a table's `attrs`.

_NUMBER = re.compile(r"(?<![\w.-])-?\d{1,6}(?:\.\d+)?(?![\w%])")
_CLAUSES = re.compile(r"[;,()\[\]]|\. ")
_LINK = re.compile(r"[=:]|\b(?:means?|denotes?|indicates?|stands for|coded(?: as)?|is|are)\b", re.I)
_SIZE = re.compile(r"\W*(?:n|total)\W*", re.I)


def noted_codes(texts: Iterable[str]) -> list[float]:
    """The numbers that such texts give a meaning, as in "999 = not measured".

    Where the words are not known to mean missing, the number must look like a code.
    """
    codes: list[float] = []
    for text in texts:
        for clause in _CLAUSES.split(text[:500].replace("−", "-")):
            sides = [side.strip(" *.") for side in _LINK.split(_NUMBER.sub("", clause))]
            missing = any(says_missing(side) or "missing" in side.lower() for side in sides if side)
            explained = len(sides) > 1 and any(sides) and not any(map(_SIZE.fullmatch, sides))
            for number in map(float, _NUMBER.findall(clause)):
                if (missing and explained) or (
                    looks_like_a_code(number) and (missing or explained)
                ):
                    codes.append(number)
    return list(dict.fromkeys(codes))
