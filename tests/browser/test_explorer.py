"""The first screen, under Voilà and in JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

import roc_widgets as rw

from ..data import curves
from .driver import Screen, shows

pytestmark = pytest.mark.browser

A, B = curves(rw.datasets.melanoma())


@pytest.fixture(scope="module")
def host(request, browser):
    server = request.getfixturevalue(request.param)
    if request.param == "voila":
        opened = Screen(browser, server.url).settle().melanoma()
    else:
        code = "import roc_widgets as rw\nrw.explore()"
        opened = Screen.in_lab(browser, *server, "explorer", code, height=1000)
    yield opened.settle()
    opened.close()


@pytest.fixture
def screen(host):
    """The explorer at its defaults. Afterwards, its figure must be the one that it began with."""
    marks = host.marks()
    marks.evaluate_all("all => all.forEach(e => e.seen = true)")
    yield host
    assert marks.evaluate_all("all => all.every(e => e.seen)")
    assert (host.outside, host.errors) == ([], [])
    host.choose("Study", "Melanoma")
    host.type_range(".roc-fpr-range", 0, 0.2)
    host.type_range(".roc-wieand-window", 0.8, 1)
    host.choose("Permutations", "9,999")
    host.settle()


one_host = pytest.mark.parametrize("host", ["voila"], indirect=True, scope="module")
both_hosts = pytest.mark.parametrize("host", ["voila", "lab"], indirect=True, scope="module")


def changed(before, after):
    return {mark for mark in before if before[mark] != after[mark]}


@both_hosts
def test_the_curves_draw(screen):
    paths = screen.paths()
    assert [paths[f"curve {side}"].count("L") + 1 for side in "ab"] == [len(A.fpr), len(B.fpr)]
    assert screen.extent("band a") == screen.extent("band b") == [0, 1]
    plot = screen[".roc-figure .plotarea_background"].bounding_box()
    assert plot["width"] == pytest.approx(plot["height"], abs=1)
    assert plot["width"] > 350
    expect(screen[".roc-results"]).to_contain_text(re.compile(r"0\.906.*0\.900.*0\.882", re.S))
    expect(screen[".roc-answer"]).to_contain_text("No evidence that the ROC curves differ")
    assert (screen.clipped(), screen.faults()) == ([], [])


@both_hosts
def test_the_fpr_slider_moves_the_range_and_its_numbers(screen):
    before, wieand = screen.paths(), screen[".roc-wieand"].inner_text()
    track = screen[".roc-fpr-range .noUi-base"].bounding_box()["width"]
    screen.drag(screen[".roc-fpr-range .noUi-handle-upper"], 0.3 * track, release=False)
    shows(screen, ".roc-partial-auc", rw.auc(A, fpr=(0, 0.5)).estimate, 4)  # While still held.
    screen.page.mouse.up()
    assert screen.settle().extent("range") == [0, 0.5]
    assert changed(before, screen.paths()) == {"range", "edges"}
    assert screen[".roc-wieand"].inner_text() == wieand


@both_hosts
def test_the_fpr_range_drags_on_the_figure(screen):
    handles = screen.marks().last.locator(".dot")
    screen.drag(handles.nth(1), 0.2 * screen.plot_width(), 30)
    shows(screen, ".roc-partial-auc", rw.auc(A, fpr=(0, 0.4)).estimate, 4)
    screen.settle().drag(handles.nth(0), 0.7 * screen.plot_width())  # Past the other handle.
    expect(screen[".roc-fpr-range input"].first).to_have_value("0.39")
    assert screen.settle().extent("range") == [0.39, 0.4]
    gap = handles.nth(1).bounding_box()["x"] - handles.nth(0).bounding_box()["x"]
    assert gap == pytest.approx(0.01 * screen.plot_width(), abs=1)


@one_host
def test_a_typed_range_keeps_its_digits(screen):
    screen.type_range(".roc-fpr-range", 0.125, 0.333)
    shows(screen, ".roc-partial-auc", rw.auc(A, fpr=(0.125, 0.333)).estimate, 4)
    expect(screen.settle()[".roc-fpr-range input"].first).to_have_value("0.125")


@one_host
def test_the_wieand_window_moves_the_weight_and_its_numbers(screen):
    before = screen.paths()
    track = screen[".roc-wieand-window .noUi-base"].bounding_box()["width"]
    screen.drag(screen[".roc-wieand-window .noUi-handle-lower"], -0.2 * track)
    shows(screen, ".roc-wieand", rw.wieand_test(A, B, specificity=(0.6, 1)).estimates[0], 3)
    assert screen.settle().extent("weight") == [0, 0.4]
    assert changed(before, screen.paths()) == {"weight"}


@both_hosts
def test_the_permutation_count_changes_the_test_alone(screen):
    before, bars = screen.paths(), screen[".roc-results .roc-null path.line"].first
    outline = bars.get_attribute("d")
    screen.choose("Permutations", "999")
    shows(screen, ".roc-venkatraman", rw.venkatraman_test(A, B, n_resamples=999, rng=0).pvalue, 3)
    assert not changed(before, screen.settle().paths())
    assert bars.get_attribute("d") not in (outline, None)


@one_host
def test_the_last_request_wins(screen):
    test, bars = screen[".roc-venkatraman"], screen[".roc-results .roc-null path.line"].first
    screen.choose("Study", "Crossing curves (simulated)")
    screen.settle().choose("Permutations", "999,999")
    expect(test).to_contain_text("of 999,999")
    expect(test).not_to_contain_text("Monte Carlo")  # The old result is gone.
    outline = screen.until(lambda: bars.get_attribute("d"))
    screen.until(lambda: bars.get_attribute("d") != outline)
    screen.choose("Permutations", "99,999")
    screen.choose("Permutations", "999")
    expect(test).to_contain_text(re.compile(r"Resamples\s+999\s"))
    final = screen.settle()[".roc-venkatraman"].inner_text()
    screen.page.wait_for_timeout(1000)
    assert test.inner_text() == final
    expected = rw.venkatraman_test(*curves(rw.datasets.crossing()), n_resamples=999, rng=0)
    shows(screen, ".roc-venkatraman", expected.pvalue, 3)


@one_host
def test_stop_and_run_again(screen):
    screen.choose("Permutations", "999,999")
    screen.root.get_by_role("button", name="Stop").click()
    expect(screen[".roc-venkatraman"]).to_contain_text("Stopped")
    screen.root.get_by_role("button", name="Run again").click()
    expect(screen[".roc-venkatraman"]).to_contain_text("of 999,999")


@one_host
def test_a_failure_is_a_sentence_in_its_panel(screen):
    screen.type_range(".roc-fpr-range", 0.5, 0.3)
    expect(screen[".roc-partial-auc .roc-problem"]).to_have_text(
        "The FPR range 0.5 to 0.3 is reversed. Put the smaller number first."
    )
    expect(screen[".roc-partial-auc .roc-stats"]).to_have_count(0)
    screen.type_range(".roc-wieand-window", 0.5, 1)
    shows(screen, ".roc-wieand", rw.wieand_test(A, B, specificity=(0.5, 1)).estimates[0], 3)
    expect(screen[".roc-problem"]).to_have_count(1)


@one_host
def test_hovering_names_the_cutoff(screen):
    point = screen.mark("points b").locator(".dot").nth(2)
    point.hover(force=True)
    expect(screen.page.locator(".roc-tooltip").last).to_contain_text(
        re.compile(r"dermoscope ≥ -?\d.*Sensitivity0\.\d{3}")
    )
    screen.page.mouse.move(0, 0)


@one_host
def test_pickers(screen):
    screen.choose("Direction of A", "lower is positive")
    expect(screen[".roc-auc"]).to_contain_text("0.094")
    expect(screen[".roc-cautions"]).to_contain_text("Check its direction")
    screen.choose("Study", "Testicular cancer")
    screen.settle().choose("A", "test_y")
    expect(screen[".roc-auc"]).to_contain_text(re.compile(r"test_y − test_x.*−0\.219", re.S))
