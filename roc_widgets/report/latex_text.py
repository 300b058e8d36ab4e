"""Any text as ASCII that pdflatex prints, and that can never be a command."""

import re
import unicodedata

from .characters import one_line, runs, unbroken

_TEXT = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    # After the end of a row or an \item, LaTeX would read these as options.
    **{letter: f"{{{letter}}}" for letter in "[]*"},
    "\N{NO-BREAK SPACE}": "~",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
    "\N{THIN SPACE}": r"\,",
    "\N{EM SPACE}": r"\quad{}",
    "\N{EN DASH}": "--{}",
    "\N{EM DASH}": "---{}",
    "\N{HYPHEN}": "-{}",
    "\N{NON-BREAKING HYPHEN}": r"\mbox{-}",
    "‘": "{`}",
    "’": "{'}",
    "“": "{``}",
    "”": "{''}",
}
_COMMANDS = {
    "\\": "textbackslash",
    "~": "textasciitilde",
    "^": "textasciicircum",
    "`": "textasciigrave",
    '"': "textquotedbl",
    "|": "textbar",
    "†": "dag",
    "‡": "ddag",
    "§": "S",
    "¶": "P",
    "…": "dots",
    "•": "textbullet",
    "°": "textdegree",
    "µ": "textmu",
    "‰": "textperthousand",
    "®": "textregistered",
    "©": "textcopyright",
    "™": "texttrademark",
    "€": "texteuro",
    "£": "pounds",
    "¥": "textyen",
    "«": "guillemotleft",
    "»": "guillemotright",
    "„": "quotedblbase",
    "¿": "textquestiondown",
    "¡": "textexclamdown",
    "½": "textonehalf",
    "¼": "textonequarter",
    "¾": "textthreequarters",
    **dict(
        zip(
            "ßæÆœŒøØłŁıðÐþÞđĐ",
            [
                "ss",
                "ae",
                "AE",
                "oe",
                "OE",
                "o",
                "O",
                "l",
                "L",
                "i",
                "dh",
                "DH",
                "th",
                "TH",
                "dj",
                "DJ",
            ],
            strict=True,
        )
    ),
}
_MATHEMATICS = {
    "<": "<",
    ">": ">",
    "−": "-",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "±": r"\pm",
    "×": r"\times",
    "÷": r"\div",
    "·": r"\cdot",
    "∞": r"\infty",
    "∫": r"\int",
    "∑": r"\sum",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "√": r"\surd",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "↑": r"\uparrow",
    "↓": r"\downarrow",
    "′": "{}'",
    "∆": r"\Delta",
    "ς": r"\varsigma",
    "ο": "o",
    **{
        raised: f"^{{{plain}}}"
        for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)
    },
    **{low: f"_{{{plain}}}" for low, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)},
}
_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING DOT BELOW}": "d",
    "\N{COMBINING COMMA BELOW}": "c",
    "\N{COMBINING CEDILLA}": "c",
    "\N{COMBINING OGONEK}": "k",
}
# TeX has no commands for the Greek capitals that look like Latin ones.
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
_LONG_WORD = re.compile(r"(\S{25,})")
_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=,)(?=,)|(?<=')(?=')")
UNKNOWN = "{[}U+"  # What the code of a letter that pdflatex lacks begins with.


def _greek(letter: str) -> str | None:
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not found or not "Α" <= letter <= "ω":
        return None
    name = found[2].lower().replace("lamda", "lambda")
    return _LIKE_LATIN.get(letter) or f"$\\{name if found[1] == 'SMALL' else name.title()}$"


def _accented(letter: str) -> str | None:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if not (base.isascii() and base.isalpha() and marks and all(m in _ACCENTS for m in marks)):
        return None
    for mark in marks:
        base = f"\\{_ACCENTS[mark]}{{{base}}}"
    return base


def _letter(letter: str) -> str:
    if letter in _TEXT:
        return _TEXT[letter]
    if letter in _COMMANDS:
        return f"\\{_COMMANDS[letter]}{{}}"
    if letter in _MATHEMATICS:
        return f"${_MATHEMATICS[letter]}$"
    if letter.isascii():
        return letter
    if unicodedata.category(letter) == "Cf":  # It has no shape of its own.
        return ""
    if known := _greek(letter) or _accented(letter):
        return known
    if (plainer := unicodedata.normalize("NFKC", letter)) != letter:
        return "".join(map(_letter, plainer))
    return f"{UNKNOWN}{ord(letter):04X}{{]}}\\allowbreak{{}}"


def _letters(text: str) -> str:
    """TeX would join two hyphens, commas or apostrophes into another sign."""
    return "{}".join("".join(map(_letter, part)) for part in _LIGATURE.split(text))


def _divisible(text: str) -> str:
    """A very long name may be divided, so that it stays on the page."""
    pieces = []
    for position, part in enumerate(_LONG_WORD.split(text)):
        is_long = position % 2 and not part.startswith("doi:")
        parts = re.findall(".{1,6}", part) if is_long else [part]
        pieces.append(r"\allowbreak{}".join(map(_letters, parts)))
    return "".join(pieces)


def latex(text: str) -> str:
    """Return the text on one line, with italic P and with no interval broken across lines."""
    text = unbroken(unicodedata.normalize("NFC", one_line(text)))
    return "".join(r"\textit{P}" if italic else _divisible(piece) for piece, italic in runs(text))
