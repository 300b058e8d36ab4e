import pytest
from playwright.sync_api import expect

from .driver import Screen

pytestmark = pytest.mark.browser


def test_a_laptop_needs_no_scrolling_and_a_phone_stacks(browser, voila):
    screen = Screen(browser, voila.url).settle()
    for part in (".roc-figure", ".roc-fpr-range", ".roc-wieand-window", ".roc-permutations"):
        box = screen[part].first.bounding_box()
        assert box["y"] + box["height"] <= 768
    screen.page.set_viewport_size({"width": 400, "height": 1600})
    figure, results = (
        screen.settle()[part].bounding_box() for part in (".roc-figure", ".roc-results")
    )
    assert results["y"] >= figure["y"] + figure["height"]
    assert 250 < screen.plot_width() < 400
    assert not screen.clipped()
    screen.close()


def test_the_dark_theme_has_light_text(browser, voila):
    screen = Screen(browser, voila.url + "?theme=dark").settle()
    for part, style in ((".roc-value", "color"), (".roc-figure .axislabel", "fill")):
        color = screen[part].first.evaluate(f"e => getComputedStyle(e).{style}")
        assert int(color.split("(")[1].split(",")[0]) > 200
    assert not screen.outside
    screen.close()


def test_every_control_has_a_name_and_the_sliders_take_keys(browser, voila):
    screen = Screen(browser, voila.url).settle()
    screen[".roc-fpr-range .noUi-handle-upper"].press("ArrowRight")
    expect(screen[".roc-fpr-range input"].last).to_have_value("0.21")
    screen.choose("Study", "Five readers (simulated)")
    for tab in ("Readers", "Whole curve", "Windows", "Cutoffs", "Margins"):
        screen.tab(tab)
    screen.press("Report").press("Data").upload("a.csv", b"y,a\nu,1\nv,2\n")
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
