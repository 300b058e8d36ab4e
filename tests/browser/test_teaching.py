"""From the dashboard to the playground and through the lessons, under Voilà."""

import pytest
from playwright.sync_api import expect

from .driver import Screen

pytestmark = pytest.mark.browser


def test_the_playground_and_the_lessons(browser, voila):
    """The other lessons show no widget that these lack; test_project.py runs their cells."""
    screen = Screen(browser, voila.url).settle()
    page = screen.page
    page.get_by_role("link", name="Playground").click()
    expect(screen[".roc-tally"]).to_contain_text("of 1 (")
    before = screen.settle().paths()
    screen.press("Draw another sample")
    expect(screen[".roc-tally"]).to_contain_text("of 2 (")
    after = screen.settle().paths()
    assert (after["others"], after["curve a"] != before["curve a"]) == (before["others"], True)
    screen.choose("Band drawn", "pointwise")
    screen.until(lambda: screen.paths()["band a"] != after["band a"])
    assert screen.paths()["curve a"] == after["curve a"]
    screen.choose("Preset", "Crossing, with equal areas")
    expect(screen[".roc-tally"]).to_contain_text("The true curves differ")
    assert screen.settle().paths()["others"] != before["others"]

    page.get_by_role("link", name="Lessons").click()
    page.get_by_role("link", name="Cutoffs and the curve").click()
    for number in (1, 4):
        expect(page.locator("body")).to_contain_text(f"Lesson {number}:")
        screen.until(lambda: screen.paths().get("curve a"))
        answer = page.locator("details p").first
        expect(answer).to_be_hidden()
        page.locator("summary").first.click()
        expect(answer).to_be_visible()
        expect(page.locator(".roc-problem")).to_have_count(0)
        if number == 4:
            for name in ("Toss the coins", "Rank again", "Count the errors", "Drop E* in"):
                page.get_by_role("button", name=name).click()
            expect(page.locator(".roc-story")).to_contain_text("joins the histogram")
        if number < 4:
            page.get_by_role("link", name="Lessons").click()
            page.locator("a[href^='lesson-4']").click()
    assert (screen.outside, screen.errors) == ([], [])
    screen.close()
