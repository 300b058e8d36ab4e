"""What a user types for one study stays with that study."""

import pytest
from playwright.sync_api import expect

import roc_widgets as rw

from ..widgets.test_studies import FILE, PDF
from .driver import Screen

pytestmark = pytest.mark.browser


@pytest.fixture
def screen(browser, voila):
    opened = Screen(browser, voila.url, height=1100).settle()
    yield opened
    assert (opened.outside, opened.errors) == ([], [])
    opened.close()


def open_file(screen, name, content):
    screen.data().upload(name, content)
    expect(screen[".roc-title b"]).to_have_text(name)
    return screen.data().settle()


def chosen(screen, label):
    return screen.field(label).locator("option:checked")


def test_a_new_file_starts_clean_and_each_study_comes_back_as_it_was_left(screen):
    open_file(screen, "first.csv", FILE)
    screen.choose("Direction of B", "lower is positive")
    screen.type(screen.field("Margin"), 0.2)
    screen.tab("Cutoffs").type(screen.field("Cutoff"), 7.5)
    screen.type(screen.field("Prevalence"), 0.1)
    screen.press("Export").type(screen.field("Label of A"), "New assay")
    screen.type(screen.field("Title"), "Our trial")
    expect(screen[".roc-report"]).to_contain_text("inferior")

    open_file(screen, "second.csv", FILE).press("Export")
    expect(screen[".roc-report"]).to_contain_text("alpha")
    for label in ("Label of A", "Title", "Prevalence", "Cutoff"):
        expect(screen.field(label)).to_have_value("")
    expect(screen[".roc-report"]).not_to_contain_text("inferior")
    expect(chosen(screen, "Direction of B")).to_have_text("higher is positive")

    screen.melanoma().choose("Study", "first.csv")
    typed = {"Label of A": "New assay", "Title": "Our trial", "Prevalence": "0.1", "Cutoff": "7.5"}
    for label, value in typed.items():
        expect(screen.field(label)).to_have_value(value)
    expect(chosen(screen, "Direction of B")).to_have_text("lower is positive")
    expect(screen.settle().tab("Compare").field("Margin")).to_have_value("0.2")


def test_a_file_that_fails_or_asks_does_not_cost_the_open_studys_columns(screen):
    open_file(screen, "first.csv", FILE).data().upload("paper.pdf", PDF)
    expect(screen[".roc-data .roc-status"]).to_contain_text("The study below is unchanged")
    expect(screen[".roc-markers input:checked"]).to_have_count(2)
    expect(chosen(screen, "Truth")).to_have_text("disease")
    screen.upload("other.csv", b"y,a\nGood,1\nPoor,2\nGood,3\nPoor,4\n")
    expect(chosen(screen, "Truth")).to_have_text("y")
    screen.press("Back to the open study")
    expect(chosen(screen, "Truth")).to_have_text("disease")


def test_cutoffs_follow_their_groups_and_two_markers_differ_afterwards(screen):
    screen.choose("Study", rw.datasets.assays().name)
    screen.choose("Compare", "groups by site")
    screen.choose("Marker", "beta")
    boxes = screen.settle().tab("Cutoffs")[".roc-at-cutoffs input, .roc-compared-cutoffs input"]
    screen.type(boxes.nth(0), 50)
    screen.type(boxes.nth(1), 120)
    screen.settle().choose("Group A", "screening")
    expect(boxes.nth(0)).to_have_value("120")
    expect(boxes.nth(1)).to_have_value("50")
    screen.choose("Compare", "two markers")
    expect(chosen(screen, "A")).to_have_text("beta")
    expect(chosen(screen, "B")).to_have_text("alpha")
