"""The tutorial's steps give the manuscript that it quotes, and the same one as its Python."""

import re
import shutil

import docx
import pytest

from ..data import ROOT
from . import tutorial
from .driver import Screen

pytestmark = pytest.mark.browser


def paragraphs(path):
    """Without the title, which on the dashboard names the file."""
    return [" ".join(one.text.split()) for one in docx.Document(str(path)).paragraphs[1:]]


def test_from_the_spreadsheet_to_the_manuscript(browser, voila, tmp_path, monkeypatch):
    screen = Screen(browser, voila.url).settle()
    tutorial.follow(screen, reached=lambda _: None)
    screen.download("Word", tmp_path / "downloaded.docx")
    screen.close()
    downloaded = paragraphs(tmp_path / "downloaded.docx")

    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    quoted = " ".join(re.findall("^> (.+)", page, re.M)).replace("*", "")
    assert quoted
    assert quoted in " ".join(downloaded)
    for estimate in re.findall(r"\b0\.\d{3,}", page):
        assert estimate in " ".join(downloaded)

    monkeypatch.chdir(tmp_path)
    shutil.copy(tutorial.FILE, tmp_path)
    exec(re.search("```python\n(.*?)```", page, re.S)[1], {})
    assert paragraphs(tmp_path / "paper.docx") == downloaded
