"""The site of `make docs`: it builds without a warning, its links hold, and it works offline."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import Error

import roc_widgets as rw

from .browser.driver import chromium
from .data import ROOT

pytestmark = pytest.mark.slow


class Page(HTMLParser):
    """Its anchors, the addresses that it links to, and those that it loads."""

    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.loads = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        for name, value in attrs:
            if name == "id":
                self.anchors.add(value)
            elif name in ("href", "src", "srcset", "data", "action") and value:
                (self.links if tag == "a" else self.loads).append(value)


def is_outside(address):
    parts = urlsplit(address)
    return bool(parts.netloc) or parts.scheme not in ("", "data")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site").resolve()
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "-c", "docs", ".", folder]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return {path: Page(path) for path in site.rglob("*.html")}


def test_it_has_every_page_and_every_public_name(site, pages):
    manual = {f"docs/{path.stem}.html" for path in (ROOT / "docs").glob("*.md")}
    manual |= {"notebooks/quickstart.html", "notebooks/models.html"}
    assert manual <= set(pages[site / "index.html"].links)
    names = {*rw.__all__, *(f"datasets.{name}" for name in rw.datasets.__all__)} - {"datasets"}
    names |= {"Study.from_long", "Curve.fpr", "Explorer.part", "AreaResult.to_frame"}
    anchors = {anchor for page in pages.values() for anchor in page.anchors}
    assert {f"roc_widgets.{name}" for name in names} - anchors == set()
    assert "roc_widgets.Explorer.add_class" not in anchors  # That is ipywidgets' to describe.


def test_the_notebooks_are_run_and_show_a_picture_of_the_explorer(site):
    page = (site / "notebooks/quickstart.html").read_text(encoding="utf-8")
    assert "0.906" in page  # The AUC of the clinical score, as Venkatraman and Begg's data give it.
    assert re.search("<svg[^>]*pt|data:image", page)
    assert "widget-state" not in page


def test_every_link_and_anchor_leads_somewhere(site, pages):
    broken = []
    for path, page in pages.items():
        for address in {*page.links, *page.loads}:
            if is_outside(address) or address.startswith("data:"):
                continue
            parts = urlsplit(unquote(address))
            target = (path.parent / parts.path).resolve() if parts.path else path
            there = target.is_file() and target.is_relative_to(site)
            if not there or (parts.fragment and parts.fragment not in pages[target].anchors):
                broken.append(f"{path.relative_to(site)}: {address}")
    assert broken == []


def test_nothing_is_loaded_from_another_host(site, pages):
    loaded = [address for page in pages.values() for address in page.loads]
    for sheet in site.rglob("*.css"):
        text = sheet.read_text(encoding="utf-8")
        loaded += re.findall(r"""(?:url\(|@import\s+(?=["']))["']?([^"')]+)""", text)
    assert any(address.endswith("searchindex.js") for address in loaded)
    assert [address for address in loaded if is_outside(address)] == []


@pytest.fixture
def browser():
    with ExitStack() as stack:
        try:
            opened = stack.enter_context(chromium())
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("needs Chromium")
        yield opened


@pytest.mark.browser
def test_search_works_from_a_file(site, browser):
    page, requests = browser.new_page(offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site / "index.html").as_uri())
    page.get_by_placeholder("Search").fill("Hillis")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="reader_test", exact=True).click()
    assert "degrees of freedom" in page.locator("section#reader-test").inner_text()
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
