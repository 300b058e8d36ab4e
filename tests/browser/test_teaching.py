"""From the dashboard to the playground, the lessons and the planner, under Voilà."""

import re

import pytest
from playwright.sync_api import expect

from .driver import MARK, Screen

pytestmark = pytest.mark.browser


def lines(screen):
    """The outline of each line in the page's first figure."""
    drawn = screen[".roc-chart"].first.locator(f"{MARK} path.line")
    return {*drawn.evaluate_all("paths => paths.map(path => path.getAttribute('d'))")}


def test_the_playground(browser, voila):
    screen = Screen(browser, voila.url).settle()
    screen.page.get_by_role("link", name="Playground").click()
    expect(screen[".roc-tally"]).to_contain_text("of 1 (")
    screen.until(lambda: len(lines(screen)) > 4)
    before = lines(screen)
    screen.press("Draw another sample")
    expect(screen[".roc-tally"]).to_contain_text("of 2 (")
    screen.until(lambda: len(lines(screen) - before) >= 3)  # The two curves, and a band.
    assert lines(screen) & before  # The true curves stay.
    screen.choose("Preset", "Crossing, with equal AUCs")
    expect(screen[".roc-tally"]).to_contain_text("The true curves differ")

    tables = screen[".roc-two-tables"].inner_text()
    screen.drag(screen.dot(screen[".roc-left"]), 80)
    screen.until(lambda: screen[".roc-two-tables"].inner_text() != tables)
    assert float(screen.field("Cutoff: value").input_value().replace("−", "-")) < 1
    assert (screen.clipped(), screen.faults(), screen.errors) == ([], [], [])
    screen.close()


def test_the_lessons(browser, voila, tmp_path):
    """The other lessons show no widget that these lack; test_lessons.py works through them."""
    screen = Screen(browser, voila.url + "lessons.ipynb")
    page = screen.page
    page.get_by_role("link", name="Cutoffs and the ROC curve").click()
    first = page.locator(".roc-step").first
    expect(first.locator(".roc-readout")).to_contain_text("Sensitivity")
    screen.type(first.get_by_label("Cutoff: value"), "high")
    expect(first.locator(".roc-typed-hint")).to_contain_text("Type a number from")
    screen.type(first.get_by_label("Cutoff: value"), 60)
    screen.drag(screen.dot(first), -400)
    expect(first.locator(".roc-readout")).to_contain_text("400/400 = 100%")
    expect(first.locator(".roc-reveal")).to_be_hidden()
    first.get_by_role("button", name="Show the answer").click()
    expect(first.locator(".roc-reveal")).to_contain_text("The sensitivity rises from 70% to 94%")
    with page.expect_download() as download:
        first.get_by_role("button", name="Save as PNG").click()
    download.value.save_as(tmp_path / "slide.png")
    assert (tmp_path / "slide.png").read_bytes().startswith(b"\x89PNG")
    assert screen.faults() == []

    page.set_viewport_size({"width": 400, "height": 800})
    page.goto(voila.url + "lesson-4-crossing.ipynb")
    for name in ("Toss the coins", "Rank again", "Count the errors", "Add E* below"):
        page.get_by_role("button", name=name).click()
    expect(page.locator(".roc-story")).to_contain_text("histogram")
    expect(page.locator(".roc-problem, .roc-warning")).to_have_count(0)
    assert page.evaluate("document.body.scrollWidth") <= 400
    assert (screen.clipped(), screen.outside, screen.errors) == ([], [], [])
    screen.close()


def test_the_planner(browser, voila):
    screen = Screen(browser, voila.url + "plan.ipynb")
    answer = screen[".roc-answer"]
    expect(answer).to_contain_text(re.compile(r"\d+ subjects"))
    screen.until(lambda: len(lines(screen)) > 2)
    before = lines(screen)
    screen.type(screen.field("AUC of B: value"), 0.85)
    expect(answer).to_contain_text("This aim cannot be reached")
    screen.until(lambda: lines(screen) != before)

    screen.choose("Aim", "Estimate a sensitivity and a specificity")
    screen.type(screen.field("Prevalence: value"), 0.2)
    expect(screen[".roc-protocol"]).to_contain_text("a sensitivity of 90%")
    screen.drag(screen.dot(screen[".roc-chart"].first.locator("..")), 0, 60)
    expect(screen[".roc-protocol"]).to_contain_text(re.compile(r"a sensitivity of [67]\d"))
    screen.page.set_viewport_size({"width": 400, "height": 800})
    screen.until(lambda: screen.page.evaluate("document.body.scrollWidth") <= 400)
    assert (screen.clipped(), screen.faults(), screen.errors) == ([], [], [])
    screen.close()
