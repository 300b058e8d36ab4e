"""Numbers as people write them."""

import re
import unicodedata
from typing import NamedTuple

MISSING_WORDS = frozenset(
    {
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "n/d",
        "#n/a",
        "#na",
        "<na>",
        "nan",
        "-nan",
        "nat",
        "null",
        "#null!",
    }
    | {"\\n", "missing", "(missing)", "(blank)", "unknown", "not available", "not done", "?", "."}
)
_SPREADSHEET_ERRORS = frozenset({"#div/0!", "#value!", "#ref!", "#num!", "#name?"})
# These are missing among numbers, but can be true labels: "none" beside "mild", "-" beside "+".
DASHES = frozenset({"-", "--", "---", "–", "—", "−"})
MISSING_AMONG_NUMBERS = MISSING_WORDS | DASHES | {"none"} | _SPREADSHEET_ERRORS

_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | {"’": "'", "≤": "<", "≥": ">"})
_PARTS = re.compile(
    r"(?:(?P<limit>[<>])=? ?)?(?P<open>\()?(?P<sign>[-+]?) ?(?P<digits>[0-9.,][0-9.,' ]*?)"
    r"(?:e(?P<power>[-+]?[0-9]{1,3}))?(?P<percent> ?%)?(?(open)\))"
)
_SIMPLE = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
_FORMS = {
    mark: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
# How Python prints a number that is still inside a tensor, an array, a list or a tuple.
_WRAPPED = re.compile(
    r"(?:(?:tf\.)?tensor|(?:device)?array|(?:np|numpy)\.(?:u?int|float)\d*)"
    r"\(\[*\s*(?P<called>[-+.\w]+)\s*\]*(?:, ?\w+=.*)?\)"
    r"|\[+\s*(?P<listed>[-+]?[.\d][-+.\de]*)\s*\]+|\((?P<single>[-+]?[.\d][-+.\de]*),\)",
    re.I,
)
_NO_ANSWER = re.compile(
    r"(?:system[- ]|value |data )?missing(?: .*)?|unknown|unk|not (?:known|stated|recorded|reported"
    r"|assessed|measured|tested|performed|applicable|answered|asked|specified|evaluable)|refused"
    r"|declined|pending|do(?:n['’]?t| not) know|dk|no (?:answer|response|data|result|sample)|qns"
    r"|insufficient(?: sample)?|ha?emoly[sz]ed|fehlend|unbekannt|keine angabe|manquant|inconnu"
    r"|desconocido|perdido|onbekend"
)


def says_missing(label: str) -> bool:
    """Whether a label, such as "9 = refused", stands for no value."""
    text = re.sub(r"^-?\d+ ?[-=:.)] ?", "", label.strip().casefold())
    return any(
        part in MISSING_WORDS or _NO_ANSWER.fullmatch(part)
        for part in (text, *re.split(r" ?[/,;] ?| or ", text)[:1])
    )


class Number(NamedTuple):
    """A cell's value under each decimal mark with which it can be read."""

    values: dict[str, float]
    limit: str = ""  # "<" or ">" for a detection limit.
    percent: bool = False

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1

    @property
    def value(self) -> float:
        """With a point as the decimal mark, if it can be read so."""
        return self.values.get(".", min(self.values.values()))


def is_number(text: str) -> bool:
    """Whether `read_number` finds one. For plain digits this is much the quicker."""
    return bool(_SIMPLE.fullmatch(text) or read_number(text))


def unwrapped(text: str) -> float | None:
    """The number in a cell such as "tensor(0.04)" or "[0.15]"; None for any other text."""
    found = _WRAPPED.fullmatch(text) if text.endswith((")", "]")) and len(text) < 400 else None
    try:
        return float(found["called"] or found["listed"] or found["single"]) if found else None
    except ValueError:
        return None


def read_number(text: str) -> Number | None:
    """The number that a cell holds, however it is written; None if it holds none."""
    if (inner := unwrapped(text)) is not None:
        return None if inner != inner else Number(dict.fromkeys(".,", inner))
    text = text.lower() if text.isascii() else _plain(text)
    if text.startswith(("'", '="')):  # The ways to make a spreadsheet keep a number as text.
        text = text.strip("'=\"")
    if text.lstrip("+-") in ("inf", "infinity") and len(text) - len(text.lstrip("+-")) < 2:
        return Number(dict.fromkeys(".,", float(text)))
    if text.endswith("-"):  # As accounting programs write it.
        text = "-" + text[:-1]
    parts = _PARTS.fullmatch(text) if len(text) < 400 else None
    if parts is None or not any(map(str.isdigit, parts["digits"])):
        return None
    sign = "-" if parts["open"] else parts["sign"]
    power = int(parts["power"] or 0) - 2 * bool(parts["percent"])
    values = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(parts["digits"]):
            digits = re.sub(rf"[^0-9{mark}]", "", parts["digits"]).replace(",", ".")
            values[mark] = float(f"{sign}{digits}e{power}")
    return Number(values, parts["limit"] or "", bool(parts["percent"])) if values else None


def _plain(text: str) -> str:
    if re.search("[²³¹⁰-⁹¼-¾]", text):  # Normalizing would turn 10² into 102.
        return ""
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("∞", "inf").lower()
