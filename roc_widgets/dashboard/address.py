"""Opens the view that a page's address names, and keeps the address in step with the screen."""

import os
from typing import Any

import ipywidgets as w

from ..core.study.study import Study
from ..core.support.errors import DataError
from ..report.saved import Saved
from ..topics.all_settings import TRAITS, Settings
from ..topics.settings.examples import open_as_example
from ..widgets import markup
from ..widgets.browser.widgets import AddressBar, Copy
from ..widgets.controls import box, html, set_visible
from ..widgets.explorer import Explorer
from . import link


class Address:
    """The browser says what its address is, since a warm kernel starts before there is one."""

    def __init__(self, explorer: Explorer, is_the_usual_start: bool) -> None:
        """If the server opens at the usual start, the address of that view has no query."""
        self._explorer, self._is_the_usual_start = explorer, is_the_usual_start
        self._page = ""  # The address without its query, once the browser has said it.
        self._example: tuple[Study | None, str | None] = None, None
        self._copy: Copy | None = None
        self._bar = AddressBar(self._arrive).add_class("roc-address").add_class("roc-style")
        self._complaint = html("roc-bad-link")
        explorer.children = (self._bar, self._complaint, *explorer.children)
        explorer._link_offer = self._offer
        explorer.observe(self._follow, list(TRAITS))

    def _arrive(self, page: str, query: str) -> None:
        if self._page:  # A second view of the same kernel must not undo the user's work.
            return
        try:
            if given := link.settings_of(query):
                self._open(given)
            complaint = ""
        except DataError as error:
            complaint = f"This link does not work, because {error}, so here is the usual start."
        self._page = page
        self._follow()
        self._complaint.value = complaint and markup.problem(complaint)

    def _open(self, given: dict[str, Any]) -> None:
        """A link means the same on every server, whatever flags that was started with."""
        settings = Settings()
        settings._apply(given)
        open_as_example(settings)
        self._explorer._reopen(Saved(settings._values(), None))
        if "tab" not in given:
            self._explorer._open_first_question()

    def _query(self) -> str:
        """Empty for a user's own data."""
        study = self._explorer.study
        if self._example[0] is not study:
            self._example = study, link.example_of(study)
        example = self._example[1]
        return link.query_of(self._explorer, example) if example else ""

    def _follow(self, _: Any = None) -> None:
        if not self._page:
            return
        query = self._query()
        is_the_start = query == "example=screening" and self._is_the_usual_start
        self._bar.query = "" if is_the_start else query
        self._complaint.value = ""
        if self._copy:
            self._copy.html = query and markup.escape(link.shareable(self._page, query, os.environ))
            set_visible(self._copy, bool(query))

    def _offer(self) -> w.Widget:
        """For the Export panel."""
        self._copy = Copy(label="link to this view").add_class("roc-copy").add_class("roc-link")
        set_visible(self._copy, False)
        self._follow()
        return box("roc-stack", self._copy)
