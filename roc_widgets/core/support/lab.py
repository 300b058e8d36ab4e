"""Results as a laboratory writes them: with a unit, a flag or a limit, as a titre, or in words."""

import re
from typing import NamedTuple

_LIMIT = r"(?:l?lo[dq]|l?ld|m?dl|u?loq|uloq|(?:the )?(?:detection )?(?:limit|range)(?: of \w+)?)"
_BELOW = re.compile(
    rf"(?:[<≤]=?|below|under) ?(?:{_LIMIT}|min|detection)|l?lo[dq]|b(?:lq|ql|dl|ld|lo[dq])|oor ?<"
    r"|n\.? ?d\.?|nil|tnd|(?:target )?no(?:t|ne?)[- ]?detect(?:ed|able)?|undetect(?:ed|able)"
    r"|neg\.?|negativ[eo]?|non[- ]?reactive|no growth|<|under[- ]?(?:flow|range)|too low",
    re.I,
)
_ABOVE = re.compile(
    rf"(?:[>≥]=?|above|over) ?(?:{_LIMIT}|ulo?d|max)|uloq|a(?:lq|ql|loq)|oor ?>|tntc|>"
    r"|ove?r[- ]?(?:flo?w|range|load)|#?over|#?sat(?:\.|urated)?|off[- ]scale(?: high)?|too high"
    r"|out of range[ ,(]+high\)?|range ?>",
    re.I,
)
_KNOWN_UNIT = re.compile(
    r"(?:[x×] ?)?(?:10[\^*e]?[\d³⁶⁹]+ ?|[a-zµμ]{0,6})/ ?[\d.]*[a-zµμ][\w^/.]{0,12}(?: ?m[2²])?"
    r"|[kcmµμun]?(?:m[23²³]?|g|l|s|iu|u|mol|pa)|dl|mmhg|cmh2o|bpm|hu|min|sec|h|%|°[cf]?|fl|pg",
    re.I,
)
_FLAG = r"(?:HH?|LL?|N|A|[Hh]igh|HIGH|[Ll]ow|LOW|[*!↑↓]+)"
_RESULT = re.compile(
    r"(?P<limit>[<>≤≥]=?|(?i:less than|under|below|more than|greater than|over|above))? ?"
    r"(?P<titre>1 ?[:/] ?)?(?P<number>[-+−]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?)"
    rf"(?P<unit> ?(?:[x×]? ?10\S*/|[^\W\d]|[/%°]).{{0,24}}?)??"
    rf"(?P<flag> ?(?:{_FLAG}|[(\[]{_FLAG}[)\]]))?"
)


# What stands for a result outside the measuring range, where the user says that a cell means so.
ABOVE_RANGE, BELOW_RANGE = "above range", "below range"


class Written(NamedTuple):
    number: str
    side: int  # -1 for "under this", 1 for "over this".
    titre: bool
    unit: str
    flag: str

    @property
    def is_known(self) -> bool:
        """Whether one such cell is enough. Any other word may be a slip, as in "3o"."""
        return not self.unit or bool(_KNOWN_UNIT.fullmatch(self.unit))


def split_result(text: str) -> Written | None:
    if len(text) > 60 or not (found := _RESULT.fullmatch(text.strip())):
        return None
    limit = (found["limit"] or "").lower()
    side = 0 if not limit else -1 if limit[0] in "<≤lub" else 1
    unit, flag = ((found[part] or "").strip() for part in ("unit", "flag"))
    if unit and flag[:1].isalpha() and found["flag"] == flag:  # The L of mg/L.
        unit, flag = unit + flag, ""
    return Written(found["number"], side, bool(found["titre"]), unit, flag)


def unmeasured_side(text: str) -> int:
    """-1 for words such as "not detected", 1 for ">ULOQ", and otherwise 0."""
    text = text.strip()
    return -1 if _BELOW.fullmatch(text) else 1 if _ABOVE.fullmatch(text) else 0
