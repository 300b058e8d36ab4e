"""Fonts of this machine for the letters that Matplotlib's own lacks, such as Chinese or Arabic."""

import unicodedata
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _lacking(letters: frozenset[str], path: Any) -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(path))
    return frozenset(letter for letter in letters if not font.get_char_index(ord(letter)))


def _is_truetype(path: str) -> bool:
    with Path(path).open("rb") as file:
        return b"CFF " not in file.read(2048)


@lru_cache(maxsize=32)
def _fonts_for(letters: frozenset[str]) -> tuple[tuple[tuple[str, str], ...], frozenset[str]]:
    """Their names and files, and the letters that none has. Plain sans-serif ones come first."""
    from matplotlib import font_manager

    def plainness(path: str) -> tuple[bool, bool, str]:
        name = Path(path).name.lower()
        styled = any(
            word in name for word in ("bold", "italic", "oblique", "thin", "light", "emoji")
        )
        return styled, "serif" in name, name

    found = []
    for path in sorted(font_manager.findSystemFonts(), key=plainness):
        with suppress(OSError, RuntimeError, NotImplementedError):  # Not every file is a font.
            if letters and (left := _lacking(letters, path)) != letters:
                font_manager.fontManager.addfont(path)  # Its list may be older than the font.
                found.append((font_manager.get_font(path).family_name, path))
                letters = left
    return tuple(found), letters


def cover(figure: "Figure") -> tuple[str, bool]:
    """Give its texts the fonts that they need.

    It returns the letters that no font has, and whether a PDF can hold every font as text.
    """
    from matplotlib import font_manager
    from matplotlib.text import Text

    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    letters = frozenset(
        letter
        for text in texts
        for letter in text.get_text()
        if unicodedata.category(letter)[0] not in "CZ"
    )
    if texts and (
        letters := _lacking(letters, font_manager.findfont(texts[0].get_fontproperties()))
    ):
        fonts, letters = _fonts_for(letters)
        for text in texts:
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *dict(fonts)])))
        return "".join(sorted(letters)), all(_is_truetype(path) for _, path in fonts)
    return "", True
