"""What every file does to a manuscript's text before it adds its own markup."""

import re
from collections.abc import Iterator

INDENT = "\N{EM SPACE}"  # A table's row that starts with it belongs to the row above.
NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"

_LINE_BREAK = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
# XML cannot hold most of these, and the marks of direction would reorder the numbers beside them.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)

_NUMBER = r"[−-]?\d(?:[\d,]*\d)?(?:\.\d+)?(?:e-?\d+)?%?"
_PHRASE = re.compile(
    rf"(?<![\w.])(?:{_NUMBER} to {_NUMBER}|(?:[Pnα] )?[=<>≤≥] {_NUMBER}|{_NUMBER} CI\b"
    r"|(?:Table|Figure) \d+)"
)
_P_VALUE = re.compile(
    r"(?<![\w-])P(?=\s[=<>≤≥]\s|[\s-]values?\b)|^P(?=$|\s\(|\sfor\s)|(?<=\bmid-)P\b"
)


def printable(text: str) -> str:
    """Return the text with "\\n" for each line break, and "?" for each control character."""
    return _UNPRINTABLE.sub("?", _LINE_BREAK.sub("\n", text)).replace("\t", " ")


def one_line(text: str) -> str:
    """Return printable text with spaces in place of its line breaks."""
    return re.sub(" *\n[ \n]*", " ", printable(text)).strip(" ")


def unbroken(text: str) -> str:
    """Return the text with no-break spaces inside each interval, "P = 0.03" and the like."""
    return _PHRASE.sub(lambda found: found[0].replace(" ", NO_BREAK_SPACE), text)


def runs(text: str) -> Iterator[tuple[str, bool]]:
    """Yield the text's pieces, each with whether it is the P of a P value, and so in italics."""
    start = 0
    for found in _P_VALUE.finditer(text):
        if before := text[start : found.start()]:
            yield before, False
        yield found[0], True
        start = found.end()
    if rest := text[start:]:
        yield rest, False
