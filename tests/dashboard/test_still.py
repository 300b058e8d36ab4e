"""The still picture in the page template is today's opening screen."""

import re

import pytest

from roc_widgets.dashboard import still

from ..data import ROOT


@pytest.mark.slow
def test_it_is_up_to_date():
    def without_lines(page):  # A band's last digit may differ between versions of NumPy.
        return re.sub(r' d="[^"]*"', "", page)

    stored = (ROOT / "roc_widgets/dashboard/template" / still.FILE_NAME).read_text(encoding="utf-8")
    assert without_lines(stored) == without_lines(still.opening_screen()), "run `make still`"
