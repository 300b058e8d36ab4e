import pytest
from playwright.sync_api import expect

from .driver import Screen

pytestmark = pytest.mark.browser


PLACES = """root => [...root.querySelectorAll(
    ".roc-answer, .roc-figure, .roc-section, .noUi-base, .roc-disclosure, .roc-tabs, select"
)].filter(e => e.offsetParent).map(e => Object.values(e.getBoundingClientRect().toJSON()))"""


def test_a_laptop_a_large_screen_and_a_phone(browser, voila):
    screen = Screen(browser, voila.url).settle()
    expect(screen[".roc-answer"]).to_contain_text("The ROC curves differ")
    for part in (".roc-figure", ".roc-fpr-range", ".roc-wieand-window", ".roc-permutations"):
        box = screen[part].first.bounding_box()
        assert box["y"] + box["height"] <= 768
    before = screen.plot_width()
    screen.page.set_viewport_size({"width": 1920, "height": 1080})
    screen.until(lambda: screen.plot_width() > 1.4 * before)
    screen.page.set_viewport_size({"width": 400, "height": 1600})
    answer, figure, results = (
        screen.settle()[part].bounding_box()
        for part in (".roc-answer", ".roc-figure", ".roc-results")
    )
    assert answer["y"] < 120
    assert results["y"] >= figure["y"] + figure["height"]
    assert 250 < screen.plot_width() < 400
    assert not screen.clipped()

    for width in (400, 1366):  # Nothing moves while a result is under way.
        screen.page.set_viewport_size({"width": width, "height": 2400})
        places = screen.settle().root.evaluate(PLACES)
        screen.choose("Permutations", "999,999")
        expect(screen[".roc-answer"]).to_contain_text("Testing the whole ROC curves")
        assert screen.root.evaluate(PLACES) == places
        screen.choose("Permutations", "9,999")
    places = screen.tab("Cutoffs").root.evaluate(PLACES)
    screen.drag(screen[".roc-cutoff-slider .noUi-handle"], -120, release=False)
    assert screen.settle().root.evaluate(PLACES) == places
    screen.close()


def test_the_dark_theme_has_light_text(browser, voila):
    screen = Screen(browser, voila.url + "?theme=dark").settle()
    for part, style in ((".roc-value", "color"), (".roc-figure .axislabel", "fill")):
        color = screen[part].first.evaluate(f"e => getComputedStyle(e).{style}")
        assert int(color.split("(")[1].split(",")[0]) > 200
    assert (screen.outside, screen.faults()) == ([], [])
    screen.close()


def test_every_control_has_a_name_and_the_sliders_take_keys(browser, voila):
    screen = Screen(browser, voila.url).settle()
    screen[".roc-fpr-range .noUi-handle-upper"].press("ArrowRight")
    expect(screen[".roc-fpr-range input"].last).to_have_value("0.21")
    screen.choose("Study", "Five readers (simulated)")
    expect(screen.root.get_by_role("tab", selected=True)).to_have_text("Readers")
    screen[".roc-readers .roc-disclosure button"].press("Enter")
    for tab in ("Readers", "Where", "Cutoffs", "Compare"):
        assert screen.tab(tab).faults() == []
    screen.press("Export").data().upload("a.csv", b"y,a\nu,1\nv,2\n")
    expect(screen[".roc-columns"]).to_be_visible()
    unnamed = """all => all
        .filter(e => !(e.ariaLabel || e.tagName == "BUTTON" && (e.textContent || e.title)
            || [...e.labels ?? []].some(label => label.textContent.trim())) || e.tabIndex < 0
            && e.role != "tab")
        .map(e => e.outerHTML)"""
    controls = screen["input, select, textarea, button, [role=slider]"]
    screen.page.wait_for_timeout(700)
    assert controls.count() > 60
    assert controls.evaluate_all(unnamed) == []
    screen.close()
