"""Grades whose order shows in how they are written: 4a, 4-, 2+, IIIb, 3+4, or low and high."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from ...support.formatting import exact

Rungs = tuple[tuple[Any, ...], ...]  # From the lowest up. The grades of one rung tie.

MAX_GRADES = 50

_PREFIX = re.compile(
    r"(?:[a-z]{1,3}[- ]?rads|grade?|stage|stadium|class|category|cat\.?|score|level|gleason|nyha"
    r"|[cp]?t|[fgn])[ :]*(?=\d|[ivx]+[a-d]?\d?$)"
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_STEP = re.compile(rf"(\d{{1,3}}|{'|'.join(_ROMAN)})(?: ?([a-d])(\d?))? ?([-+]?)")
_GLEASON = re.compile(r"(?:\d+ ?\()?([1-5]) ?\+ ?([1-5])\)?(?: ?= ?\d+)?")
_DESCRIBED = re.compile(r"(\d{1,2}) ?[-=:.)] ?[^\W\d].*")
_NUMBER = r"\d+(?:\.\d+)?"
_RANGE = re.compile(rf"({_NUMBER}) ?(?:-|to) ?({_NUMBER})")
_OPEN = re.compile(rf"([<>≤≥])=? ?({_NUMBER})")
_NOTHING = re.compile(r"-+|neg\.?|negative?|nil|none")
_TRACE = re.compile(r"±|\+/?-|-/\+|trace|tr\.?")
_PLAIN = str.maketrans(dict.fromkeys("−–—", "-") | {"＋": "+"})

_SCALES = (
    "absent|none|no|nil|neg|negative, normal, trace|minimal, very low, low|mild|slight|weak|small, "
    "medium|moderate|intermediate, high|marked|strong|large, severe, very high|very severe",
    "normal|negative|definitely benign, benign, probably benign|likely benign, "
    "atypical|equivocal|indeterminate|uncertain, suspicious, "
    "probably malignant|likely malignant|highly suspicious, malignant, definitely malignant",
    "definitely normal, normal, probably normal, possibly normal, "
    "questionable|equivocal|unsure|uncertain, possibly abnormal, probably abnormal, abnormal, "
    "definitely abnormal",
    "definitely absent|definitely negative, absent|negative|neg|no|non reactive, "
    "probably absent|probably negative, equivocal|borderline|indeterminate|questionable, "
    "possibly present, probably present|probably positive|weakly positive|weak positive, "
    "present|positive|pos|yes|reactive, "
    "definitely present|definitely positive|strongly positive|strong positive",
    "very unlikely, unlikely, possible|possibly, likely|probable, very likely, definite|certain",
    "never, rarely, sometimes, often, always",
)


def as_rungs(order: Iterable[Any]) -> Rungs:
    """Return an order of grades with each one, or each list that ties, as a tuple."""
    return tuple(tuple(x) if isinstance(x, list | tuple) else (x,) for x in order)


def flattened(rungs: Rungs) -> tuple[Any, ...]:
    """Return an order as a user gives it, in which only grades that tie are nested."""
    return tuple(rung[0] if len(rung) == 1 else rung for rung in rungs)


def _text(label: Any) -> str:
    """Return a grade in lower case, with plain signs and no brackets around them."""
    text = exact(label).strip().casefold().translate(_PLAIN)
    return text[1:-1] if re.fullmatch(r"\([-+/±]+\)", text) else text


def _key(text: str, ranges: bool) -> tuple[float, int, int, int] | None:
    """Return what a grade sorts by: its number, letter, that letter's digit, and sign.

    It is None for text that is no such grade. With `ranges`, "<5" is a grade like "5-10".
    """
    if prefix := _PREFIX.match(text):
        text = text[prefix.end() :]
    if _NOTHING.fullmatch(text) or _TRACE.fullmatch(text):
        return 0, 0, 0, bool(_TRACE.fullmatch(text))
    if re.fullmatch(r"\++|\+[1-5]", text):
        return int(text[1:]) if text[-1].isdigit() else len(text), 0, 0, 1
    if found := _STEP.fullmatch(text):
        step, letter, digit, sign = found.groups()
        number = _ROMAN.index(step) + 1 if step in _ROMAN else int(step)
        if number <= 10 or not (letter or sign == "-"):
            return number, ord(letter or "\0"), int(digit or 0), {"-": -1, "": 0, "+": 1}[sign]
    if found := _GLEASON.fullmatch(text):
        return int(found[1]) + int(found[2]), int(found[1]), 0, 0
    if found := _DESCRIBED.fullmatch(text):
        return int(found[1]), 0, 0, 0
    if (found := _RANGE.fullmatch(text)) and float(found[1]) < float(found[2]):
        return (float(found[1]) + float(found[2])) / 2, 0, 0, 0
    if ranges and (found := _OPEN.fullmatch(text)):
        return float(found[2]), 0, 0, -1 if found[1] in "<≤" else 1
    return None


def _grouped(labels: Sequence[Any], keys: Sequence[Any]) -> Rungs:
    """Return the labels in the order of their keys. Those with equal keys tie."""
    pairs = list(zip(labels, keys, strict=True))
    return tuple(tuple(x for x, key in pairs if key == step) for step in sorted(set(keys)))


def written_order(labels: Sequence[Any]) -> Rungs:
    """Return the order of numbered or signed grades. It is empty for plain numbers or words."""
    if len(labels) > MAX_GRADES:
        return ()
    texts = [_text(label) for label in labels]
    if all(re.fullmatch(r"\d+|[ivx]", t) or _NOTHING.fullmatch(t) for t in texts):
        return ()
    if all(re.fullmatch(r"\+?\d+", text) for text in texts):
        return ()
    ranges = any(map(_RANGE.fullmatch, texts))
    keys = [_key(text, ranges) for text in texts]
    prefixes = {re.sub(r"\W|^[cp](?=t)", "", p[0]) for t in texts if (p := _PREFIX.match(t))}
    return () if None in keys or len(prefixes) > 1 else _grouped(labels, keys)


def worded_order(labels: Sequence[Any]) -> Rungs:
    """Return the order of grades that are all words of one known scale, or else nothing."""
    texts = [re.sub(r"[-_\s]+", " ", _text(label)) for label in labels]
    if len(labels) < 2 or {"low", "normal"} <= set(texts):  # Low may be below normal, or above.
        return ()
    for scale in _SCALES:
        steps = {word: k for k, step in enumerate(scale.split(", ")) for word in step.split("|")}
        if all(text in steps for text in texts) and len({steps[text] for text in texts}) > 1:
            return _grouped(labels, [steps[text] for text in texts])
    return ()
