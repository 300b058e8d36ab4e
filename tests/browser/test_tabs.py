"""Each of the other tabs, under Voilà."""

import re

import pytest
from playwright.sync_api import expect

import roc_widgets as rw

from ..data import curves
from .driver import Screen, shows

pytestmark = pytest.mark.browser

ASSAYS = rw.datasets.assays()
A, B, _ = curves(ASSAYS)


@pytest.fixture(scope="module")
def page(browser, voila):
    opened = Screen(browser, voila.url).settle()
    opened.choose("Permutations", "999")
    opened.details()
    yield opened
    opened.close()


@pytest.fixture
def screen(page):
    page.choose("Study", "Three assays (simulated)")
    expect(page[".roc-answer"]).to_contain_text("alpha")
    yield page.settle()
    assert (page.outside, page.errors, page.clipped()) == ([], [], [])
    expect(page[".roc-failure .roc-problem"]).to_have_count(0)


def test_whole_curve(screen):
    screen.tab("Where")
    result = rw.campbell_test(A, B, n_resamples=999, rng=0)
    shows(screen, ".roc-campbell", result.pvalue, 3)
    assert screen.extent("arrow") == pytest.approx(sorted([result.fpr_a, result.fpr_b]), abs=0.015)
    assert screen.paths()["ks"]
    for figure in screen[".roc-whole-curve .roc-plot"].all():
        assert figure.locator("path.line").first.get_attribute("d").count("L") > 20
    screen.type(screen.field("Try half-width"), 0.08)
    coverage = rw.band_coverage(A, half_width=0.08, rng=0).estimate
    expect(screen[".roc-each-curve"]).to_contain_text(f"{coverage:.1%}")
    screen.choose("Band", "Kolmogorov")
    screen.choose("Level for the negatives", "99%")
    band = rw.confidence_band(A, method="kolmogorov", confidence=(0.99, 0.99))
    shows(screen, ".roc-each-curve", band.half_width, 3)
    screen.choose("Band", "simultaneous")


def test_one_cutoff_moves_on_the_scores_and_on_the_curve(screen):
    screen.tab("Cutoffs")
    on_scores = screen.marks(".roc-scores").last.locator(".dot")
    on_curve = screen.mark("cutoff").locator(".dot")

    def agree():
        cutoff = float(screen.settle().field("Cutoff").input_value())
        called, ill = ASSAYS.data.alpha >= cutoff, ASSAYS.data.disease == 1
        counts = [(x & y).sum() for x in (called, ~called) for y in (ill, ~ill)]
        expect(screen[".roc-fourfold tbody td"]).to_have_text([str(count) for count in counts])
        expect(screen[".roc-marked"]).to_contain_text(f"≥ {cutoff:g}")
        return on_scores.bounding_box()["x"], on_curve.bounding_box()["x"]

    screen.type(screen.field("Cutoff"), 8.46)
    first = agree()
    screen.drag(on_scores, -90)
    second = agree()
    screen.drag(on_curve, -150, 100)
    third = agree()
    assert (second[0] < first[0], second[1] > first[1]) == (True, True)
    assert (third[0] > second[0], third[1] < second[1]) == (True, True)
    screen.type(screen.field("List"), "1 TO 40 BY 3")
    screen.root.get_by_role("button", name="Next").click()
    expect(screen[".roc-cutoff-table tbody th"]).to_have_text(["≥ 31", "≥ 34", "≥ 37", "≥ 40"])


def test_two_cutoffs_move_on_the_scores_and_on_the_curve(screen):
    screen.tab("Cutoffs").press("Use rule-out and rule-in cutoffs")
    ill = ASSAYS.data.alpha[ASSAYS.data.disease == 1]

    def cutoffs():
        boxes = (screen.settle().field(label) for label in ("Rule out <", "Rule in ≥"))
        low, high = (float(box.input_value()) for box in boxes)
        counts = (ill < low).sum(), ill.between(low, high, "left").sum(), (ill >= high).sum()
        row = screen[".roc-zones tbody tr"].filter(has_text="With the condition")
        expect(row.locator("td")).to_have_text([str(count) for count in counts])
        return low, high

    screen.type(screen.field("Rule out <"), "4,5")
    expect(screen.field("Rule out <")).to_have_value("4.5")
    low, high = cutoffs()
    screen.drag(screen.marks(".roc-scores").last.locator(".dot").first, 60)
    screen.until(lambda: cutoffs()[1] > high)
    screen.drag(screen.mark("cutoff").locator(".dot").last, 80)
    screen.until(lambda: cutoffs()[0] < low)
    screen.press("Back to one cutoff")
    expect(screen[".roc-fourfold"]).to_be_visible()


def test_a_click_on_the_map_sets_the_window(screen):
    screen.tab("Where")
    assert screen.marks(".roc-map").nth(1).locator("path.line").get_attribute("d").count("L") > 100
    assert screen.marks(".roc-gap").nth(3).locator("path.line").get_attribute("d").count("L") > 400
    box = screen[".roc-map .plotarea_background"].bounding_box()
    screen.page.mouse.click(box["x"] + 0.3 * box["width"], box["y"] + 0.25 * box["height"])
    expect(screen[".roc-window input:visible"].last).to_have_value("0.75")
    assert screen.settle().extent("range") == [0.3, 0.75]
    shows(
        screen, ".roc-window", rw.window_scan(A, B, n_resamples=999, rng=0).adjusted((0.3, 0.75)), 3
    )
    expect(screen.marks(".roc-map").last.locator(".dot")).to_have_count(1)
    expect(screen.tab("Compare")[".roc-wieand-window input"].first).to_have_value("0.25")
    screen.choose("Study", "Two assays (simulated)")
    expect(screen.tab("Where")[".roc-region-buttons"]).to_contain_text("standard ahead")
    above, box = (
        screen[f"{k} .plotarea_background"].bounding_box() for k in (".roc-figure", ".roc-gap")
    )
    assert (box["x"], box["width"]) == pytest.approx((above["x"], above["width"]), abs=1)
    screen.page.mouse.click(box["x"] + 0.7 * box["width"], box["y"] + 0.7 * box["height"])
    low, _ = rw.difference_band(*curves(rw.datasets.screening()), rng=0).regions[-1]
    expect(screen[".roc-window input"].first).to_have_value(f"{low:g}")
    screen.tab("Compare").type_range(".roc-fpr-range", 0, 0.2)


def test_a_narrow_range_is_marked_and_the_published_recipe_is_a_click_away(screen):
    screen.tab("Compare").type_range(".roc-fpr-range", 0, 0.03)
    result, row = rw.compare_auc(A, B, fpr=(0, 0.03)), screen[".roc-partial-auc"]
    shows(screen, ".roc-partial-auc", result.ci.high, 4)
    expect(row).to_contain_text("†")
    screen.choose("Inference", "asymptotic")
    shows(screen, ".roc-partial-auc", result.asymptotic_ci.high, 4)
    expect(screen[".roc-results .roc-cautions"]).to_contain_text(
        "Partial AUC: The range spans only"
    )
    screen.choose("Inference", "auto")
    screen.type_range(".roc-fpr-range", 0, 0.2)


def test_margins(screen):
    screen.tab("Compare").type(screen.field("Margin"), 0.05)
    tests = screen[".roc-margin-tests"]
    expect(screen.marks(".roc-margin-figure").last.locator(".dot")).to_have_count(1)
    screen.press("Test equivalence too")
    expect(tests).to_contain_text(re.compile(r"Equivalence.*not established"))
    screen.settle()[".roc-margin-figure"].evaluate("e => e.scrollIntoView({ block: 'center' })")
    width = screen[".roc-margin-figure .plotarea_background"].bounding_box()["width"]
    screen.drag(screen.marks(".roc-margin-figure").last.locator(".dot").nth(1), width / 3)
    expect(screen[".roc-margins .roc-summary"]).to_contain_text("Equivalence in AUC is established")
    upper = float(screen.settle()[".roc-bounds input"].last.input_value())
    expected = rw.equivalence_test(A, B, bounds=(-0.05, upper), alpha=0.025)
    shows(screen, ".roc-margin-tests", expected.ci.high, 3)
    screen.type(screen.field("Margin"), "")
    expect(tests).to_be_hidden()


def test_all_curves(screen):
    screen.tab("Markers")
    assert screen.paths()["others"].count("L") > 100
    shows(screen, ".roc-contrast", rw.contrast_test(ASSAYS).statistic, 3)
    expect(screen[".roc-pairs tbody tr"]).to_have_count(3)
    screen.type(screen.field("Contrast"), "1 1 -2")
    shows(screen, ".roc-contrast", rw.contrast_test(ASSAYS, contrast=[1, 1, -2]).statistic, 3)


def test_the_tabs_work_from_the_keyboard(screen):
    screen.tab("Compare").page.keyboard.press("ArrowRight")
    expect(screen.root.get_by_role("tab", selected=True)).to_have_text("Where")
    expect(screen[".roc-campbell"]).to_be_visible()
    expect(screen[".roc-results"]).to_be_hidden()


def test_the_binormal_fit_and_the_specificity_axis(screen):
    screen.tab("Compare").choose("Model", "binormal")
    expect(screen[".roc-answer"]).to_contain_text("alpha is plainly not normal")
    screen.choose("Transform", "log")
    shows(screen, ".roc-auc", rw.auc(A, model="binormal", transform="log").estimate, 3)
    assert screen.settle().extent("fit a") == [0, 1]
    screen.root.get_by_text("Empirical curves behind the fit").click()
    expect(screen.mark("curve a").locator("path.line")).to_be_hidden()
    screen.choose("Model", "empirical")
    screen.choose("X axis", "specificity")
    expect(screen[".roc-figure .axislabel"].first).to_have_text("Specificity")
    assert screen.settle().extent("range") == [0.8, 1]
    screen.drag(screen.marks().last.locator(".dot").nth(1), -0.1 * screen.plot_width())
    expect(screen[".roc-fpr-range input"].last).to_have_value("0.3")
    screen.choose("X axis", "FPR")
    screen.field("Log FPR").check()
    ticks = screen[".roc-figure .axis"].first.locator(".tick")
    expect(ticks).to_have_text(["0.001", "0.01", "0.1", "1"])
    assert screen.settle().extent("range") == [0, 0.83]
    screen.field("Log FPR").uncheck()
    screen.field("Zoom to the range").check()
    expect(ticks).to_have_text(["0", "0.1", "0.2", "0.3"])
    screen.field("Zoom to the range").uncheck()


def test_groups_and_one_marker_alone(screen):
    screen.tab("Compare").choose("Compare", "groups by site")
    hospital, screening = (part["alpha"] for part in ASSAYS.split("site").values())
    shows(screen, ".roc-auc", rw.compare_auc(hospital, screening).estimate, 3)
    expect(screen[".roc-title"]).to_contain_text("independent samples")
    screen.choose("Compare", "two markers")
    screen.choose("B", "(none)")
    expect(screen[".roc-wieand"]).to_be_hidden()
    expect(screen.root.get_by_role("tab", name="Where")).to_have_count(0)
    assert not screen.settle().paths()["curve b"]
    screen.choose("B", "beta")


def test_readers(screen):
    study = rw.datasets.readers()
    screen.choose("Study", "Five readers (simulated)")
    screen.tab("Readers")
    expect(screen.mark("others").locator("path.line")).to_have_count(10)
    shows(screen, ".roc-reader-tests", rw.reader_test(*curves(study)).se, 4)
    screen.field("R2").uncheck()
    fewer = curves(study.select_readers(["R1", "R3", "R4", "R5"]))
    shows(screen, ".roc-reader-tests", rw.reader_test(*fewer).se, 4)
    shows(screen, ".roc-reader-tests", rw.compare_auc(*fewer).se, 4)
    expect(screen.mark("others").locator("path.line")).to_have_count(8)
    expect(screen[".roc-forest"].first).not_to_contain_text("R2")
    screen.page.set_viewport_size({"width": 400, "height": 900})
    for tab in screen.root.get_by_role("tab").all_inner_texts():
        assert not screen.tab(tab).clipped()


def test_a_click_in_the_ranked_table_chooses_a_marker(screen):
    screen.tab("Markers").press("Sort by Marker")
    expect(screen[".roc-ranks tbody th"]).to_contain_text(["alpha", "beta", "gamma"])
    screen.press("Make gamma B")
    expect(screen[".roc-answer"]).to_contain_text("for gamma")
    assert screen.settle().faults() == []
    screen.press("Make beta B")
    expect(screen[".roc-answer"]).to_contain_text("for beta")


def test_a_range_of_sensitivity_and_the_precision_view(screen):
    switch = screen.tab("Compare")[".roc-partial-auc .roc-either-range select"]
    switch.select_option(label="Sensitivity")
    shows(screen, ".roc-partial-auc", rw.auc(A, sensitivity=(0.8, 1)).estimate, 4)
    assert screen.settle().extent("range") == [0, 1]
    switch.select_option(label="FPR")
    screen.tab("Cutoffs").choose("X axis", "recall, with precision")
    screen.type(screen.field("Cutoff"), before := "8")
    screen.drag(screen.marks(".roc-recall").last.locator(".dot"), -120, -30)
    expect(screen.field("Cutoff")).not_to_have_value(before)
    assert float(screen.field("Cutoff").input_value()) > float(before)
    screen.choose("X axis", "FPR")


def click_at(screen, chart, across, down=0.5):
    area = screen[f"{chart} .plotarea_background"].first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    screen.page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])


def test_a_group_and_a_class_are_a_click_away(screen):
    screen.tab("Groups")
    click_at(screen, ".roc-by-group", 0.5, 0.2)
    expect(screen[".roc-legend"].first).to_contain_text("site: ")
    screen.choose("Study", "Four classes (simulated)")
    lesions = rw.datasets.lesions()
    screen.choose("Class", lesions.classes[1])
    own = rw.auc(lesions.of_class(lesions.classes[1])[lesions.markers[0]])
    expect(screen[".roc-answer"]).to_contain_text(f"{own.estimate:.3f}")


def test_the_threshold_moves_the_sentence_and_the_points_on_the_curves(screen):
    screen.choose("Study", "Two risk models (simulated)")
    expect(screen[".roc-answer"]).to_contain_text("badly calibrated")
    screen.settle().tab("Risks")
    expect(screen[".roc-decision"]).to_contain_text("At 10%")
    before = screen[".roc-figure"].inner_html()
    screen.drag(screen[".roc-first-charts .dot"].first, 60)
    expect(screen[".roc-decision"]).not_to_contain_text("At 10%")
    assert screen[".roc-figure"].inner_html() != before


def test_the_horizon_follows_its_slider_its_box_and_a_click(screen):
    screen.choose("Study", "Prognosis (simulated)")
    screen.type(screen.field("Horizon (years)"), 1)
    expect(screen[".roc-answer"]).to_contain_text("At 1 year: acute")
    before = screen.settle().paths()["curve a"]
    screen[".roc-horizon .noUi-handle"].press("ArrowRight")
    expect(screen[".roc-answer"]).to_contain_text("At 1.1 years")
    assert screen.paths()["curve a"] != before
    screen.tab("Where")
    click_at(screen, ".roc-time", 0.9)
    expect(screen[".roc-answer"]).to_contain_text(re.compile(r"At [89][.\d]* years: chronic"))
