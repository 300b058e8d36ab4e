"""From the dashboard to the playground and through the lessons, under Voilà."""

import pytest
from playwright.sync_api import expect

from .driver import Screen

pytestmark = pytest.mark.browser


def test_the_playground_and_the_lessons(browser, voila):
    """The other lessons show no widget that these lack; test_lessons.py works through them."""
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

    expect(screen[".roc-bells"]).to_have_count(2)

    page.get_by_role("link", name="Lessons").click()
    page.get_by_role("link", name="Cutoffs and the curve").click()
    first = page.locator(".roc-step").first
    expect(first.locator(".roc-readout")).to_contain_text("17%")
    screen.type(first.get_by_label("Cutoff: value"), "high")
    expect(first.locator(".roc-typed-hint")).to_contain_text("Type a number from")
    screen.drag(first.locator(".noUi-handle"), -400)
    expect(first.locator(".roc-readout")).to_contain_text("Sensitivity 100%")
    expect(first.locator(".roc-reveal")).to_be_hidden()
    first.get_by_role("button", name="Show the answer").click()
    expect(first.locator(".roc-reveal")).to_contain_text("from 17% to 94%")
    assert screen.faults() == []

    page.set_viewport_size({"width": 400, "height": 800})
    page.goto(voila.url + "lesson-4-crossing.ipynb")
    for name in ("Toss the coins", "Rank again", "Count the errors", "Drop E* in"):
        page.get_by_role("button", name=name).click()
    expect(page.locator(".roc-story")).to_contain_text("joins the histogram")
    expect(page.locator(".roc-problem, .roc-warning")).to_have_count(0)
    assert page.evaluate("document.body.scrollWidth") <= 400
    assert (screen.clipped(), screen.outside, screen.errors) == ([], [], [])
    screen.close()
