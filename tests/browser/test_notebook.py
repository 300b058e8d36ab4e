import pytest
from playwright.sync_api import expect

from .driver import Screen

pytestmark = pytest.mark.browser

NAME = "<img src=x onerror=alert(1)>$x$"


def test_two_explorers_traits_and_close(browser, lab):
    setup = f"""
import roc_widgets as rw
table = rw.datasets.melanoma().data.rename(columns={{"clinical": {NAME!r}}})
first = rw.explore(rw.Study(table, "melanoma", [{NAME!r}, "dermoscope"]))
second = rw.explore(rw.datasets.testicular())
first.observe(lambda change: change.new == 999 and second.close(), "n_permutations")
display(first, second)
first.fpr_range = (0.1, 0.3)
first.wait()
print("E is", first.results["venkatraman"].statistic)
"""
    screen = Screen.in_lab(browser, *lab, "two", setup, height=2200).settle()
    page, second = screen.page, screen.page.locator(".roc-explorer").nth(1)
    expect(page.locator(".jp-OutputArea")).to_contain_text("E is 64.0")
    expect(screen[".roc-fpr-range input"].last).to_have_value("0.3")
    expect(second.locator(".roc-fpr-range input").last).to_have_value("0.2")
    expect(second.locator(".roc-auc")).to_contain_text("0.787")
    for part in (".roc-auc", ".roc-legend", ".roc-answer"):
        expect(screen[part]).to_contain_text(NAME)
    expect(screen["img, mjx-container"]).to_have_count(0)
    screen.choose("Permutations", "999")
    expect(page.locator(".roc-explorer")).to_have_count(1)
    page.close()


def test_notebook_7_with_the_magic(browser, lab):
    setup = "%load_ext roc_widgets\nimport roc_widgets as rw\ndf = rw.datasets.melanoma().data"
    cells = setup, "%roc df --truth melanoma --markers clinical dermoscope"
    screen = Screen.in_lab(browser, *lab, "seven", *cells, notebook_7=True, height=1200).settle()
    screen.type_range(".roc-fpr-range", 0.1, 0.3)
    expect(screen[".roc-partial-auc"]).to_contain_text("0.1723")
    expect(screen.tab("Cutoffs")[".roc-fourfold"]).to_contain_text("20")
    screen.data().upload("four.csv", b"ill,score\n0,1\n0,3\n1,2\n1,4\n")
    expect(screen[".roc-legend"].first).to_contain_text("AUC 0.750")
    screen.page.close()


def test_the_axis_is_labelled_rightly_after_changes_within_one_frame(browser, lab):
    setup = """
import ipywidgets as w
from roc_widgets.topics.framework.axis import FprAxis
from roc_widgets.widgets.figures.roc import RocFigure
figure, button = RocFigure(), w.Button(description="Next axis")
figure.show_axis(FprAxis())
steps = iter([
    [FprAxis(0.001, 1, log=True)],
    [FprAxis(0, 0.7)],
    [FprAxis(), FprAxis(0, 0.5)],  # The same places, with other texts.
    [FprAxis(0, 0.3), FprAxis(), FprAxis(0, 0.05)],
    [FprAxis(), FprAxis(specificity=True)],
])
button.on_click(lambda _: [figure.show_axis(axis) for axis in next(steps)])
figure.widget.layout.height = "400px"
display(button, figure.widget)
"""
    screen = Screen.in_lab(browser, *lab, "axis", setup, height=1200)
    ticks = screen.page.locator(".roc-figure .axis").first.locator(".tick")

    def left_to_right():
        screen.page.wait_for_timeout(400)  # The right texts could be overwritten a frame later.
        placed = ticks.evaluate_all("all => all.map(t => [t.getCTM().e, t.textContent])")
        return " ".join(text for _, text in sorted(placed))

    expect(ticks).to_have_count(6)
    for texts in (
        "0.001 0.01 0.1 1",
        "0 0.2 0.4 0.6",
        "0 0.1 0.2 0.3 0.4 0.5",
        "0 0.01 0.02 0.03 0.04 0.05",
        "0.0 0.2 0.4 0.6 0.8 1.0",
    ):
        screen.page.get_by_role("button", name="Next axis").click()
        screen.until(lambda texts=texts: left_to_right() == texts == left_to_right())
    screen.close()
