"""Downloads, long names, narrow tables and the keyboard's focus."""

import pytest
from playwright.sync_api import expect

from .driver import Screen

pytestmark = pytest.mark.browser

CUT_SHORT = """elements => elements
    .filter(e => e.scrollWidth > e.clientWidth + 1 || e.scrollHeight > e.clientHeight + 1)
    .map(e => e.innerText)"""


@pytest.fixture
def screen(browser, voila):
    opened = Screen(browser, voila.url, width=1400).settle()
    yield opened
    assert (opened.outside, opened.errors) == ([], [])
    opened.close()


def test_downloads_in_a_row_all_arrive(screen):
    arrived = []
    screen.page.on("download", lambda download: arrived.append(download.suggested_filename))
    screen.press("Export")
    expect(screen[".roc-report button:visible"].first).to_have_text("Word")
    expect(screen[".roc-sheet table"].first).to_be_visible()
    distance = "e => e.getBoundingClientRect().y - e.parentElement.getBoundingClientRect().y"
    place = screen[".roc-halves"].evaluate(distance)
    for label in ("Word", "LaTeX", "Markdown"):
        screen.press(label)
    screen.until(lambda: len(arrived) == 3)
    assert sorted(name.rpartition(".")[2] for name in arrived) == ["docx", "md", "tex"]
    assert screen[".roc-halves"].evaluate(distance) == pytest.approx(place, abs=2)
    for label in ("Report title", "Title", "Label of A"):
        assert screen.field(label).bounding_box()["width"] > 230
    assert screen.faults() == []


def test_groups_headings_and_a_phones_tables_are_whole(screen):
    screen.choose("Study", "Three assays (simulated)")
    screen.choose("Compare", "groups by site")
    expect(screen[".roc-results .roc-label"].first).to_contain_text("site")
    assert screen.settle()[".roc-label:visible"].evaluate_all(CUT_SHORT) == []
    screen.page.set_viewport_size({"width": 400, "height": 1600})
    screen.tab("Cutoffs").details()
    tables = screen[".roc-right .roc-table:visible"]
    assert tables.count() > 1
    assert tables.evaluate_all("all => all.filter(e => e.scrollWidth > e.clientWidth + 1)") == []


def test_the_focus_outlives_stop(screen):
    stop, again = (screen.root.get_by_role("button", name=k) for k in ("Stop", "Run again"))
    screen.choose("Permutations", "999,999")
    stop.press("Enter")
    expect(again).to_be_focused()
    screen.page.keyboard.press("Enter")
    expect(stop).to_be_focused()
    screen.field("Permutations").evaluate(  # The run ends while Stop has the focus.
        "e => { e.selectedIndex = 0; e.dispatchEvent(new Event('change', {bubbles: true})) }"
    )
    expect(screen.root.get_by_role("tab", selected=True)).to_be_focused()
