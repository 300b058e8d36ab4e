import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error

from .. import servers
from .driver import chromium


# Not for the whole session: Playwright keeps an event loop running while it is open.
@pytest.fixture(scope="package")
def browser():
    with ExitStack() as stack:
        try:
            opened = stack.enter_context(chromium())
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip(
                "needs Chromium: install it, or run `.venv/bin/playwright install chromium`"
            )
        yield opened


@pytest.fixture(scope="package")
def voila(tmp_path_factory):
    with servers.dashboard(tmp_path_factory.mktemp("voila")) as server:
        yield server


@pytest.fixture(scope="package")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with servers.jupyter(folder) as server:
        yield server, folder
