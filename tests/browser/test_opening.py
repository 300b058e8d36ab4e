"""Opening a page: with a whole class at once, before Python is ready, by a link, and in vain."""

import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect

from .. import servers
from . import crowd
from .driver import Screen

pytestmark = pytest.mark.browser

FOUR = b"ill,score\n0,1\n0,3\n1,2\n1,4\n"
# Lets the test look into the still picture.
OPEN_ROOTS = """
const attach = Element.prototype.attachShadow;
Element.prototype.attachShadow = function () { return attach.call(this, { mode: "open" }); };
"""


def test_twelve_visitors_at_once_each_get_a_live_dashboard(browser, tmp_path):
    with servers.dashboard(tmp_path) as server:
        urls = [server.url] * 10 + [server.url + "?example=melanoma"]
        screens = crowd.arrive_together(browser, [*urls, server.url + "lesson-2-areas.ipynb"])
        assert crowd.notices(screens) == ["live"] * 12
        uploader, *others, linked, student = screens
        uploader.data().upload("four.csv", FOUR)
        expect(uploader[".roc-legend"]).to_contain_text("0.750")
        for screen in others:
            screen.type(screen[".roc-fpr-range input"].last, 1)
        for screen in others:  # Over the whole range, the partial AUC is the AUC.
            expect(screen[".roc-partial-auc"]).to_contain_text("0.785")
        expect(linked[".roc-answer"]).to_contain_text("dermoscope")
        expect(student[".roc-step"].first).to_be_visible()
        assert [screen.errors for screen in screens] == [[]] * 12
        assert len(server.log.read_text().splitlines()) == 2, server.log.read_text()
        for screen in screens:
            screen.close()


def test_many_lessons_at_once_are_all_sent_whole(tmp_path):
    with servers.dashboard(tmp_path) as server, ThreadPoolExecutor(crowd.SIZE) as pool:
        pages = list(pool.map(servers.fetch, [server.url + "lesson-1-cutoffs.ipynb"] * crowd.SIZE))
    assert [(status, crowd.has_its_widget(page)) for status, page in pages] == [
        (200, True)
    ] * crowd.SIZE


def held_back(browser, url, **size):
    """A page that has all of its HTML, and a function that lets its widgets load."""
    screen, held = Screen(browser, "about:blank", **size), []
    screen.page.add_init_script(OPEN_ROOTS)
    screen.page.route("**/voila.js", lambda route: held.append(route))
    screen.page.goto(url, wait_until="commit")
    screen.until(lambda: held)
    return screen, held[0].continue_


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (400, 900)])
def test_the_still_picture_gives_way_to_the_live_one_without_a_jump(browser, voila, width, height):
    screen, release = held_back(browser, voila.url, width=width, height=height)
    expect(screen.page.get_by_role("status")).to_contain_text(re.compile("Starting|Still starting"))
    parts = [".roc-title", ".roc-answer", ".roc-band", ".roc-figure", ".roc-legend", ".roc-auc"]
    parts += [".roc-fpr-range", ".roc-wieand-window", ".roc-null"]

    def layout():
        return [side for part in parts for side in screen[part].first.bounding_box().values()]

    expect(screen[".roc-still-marks path"].first).to_be_visible()
    still, answer = layout(), screen[".roc-answer"].inner_text()
    release()
    assert crowd.notices([screen]) == ["live"]
    assert screen.paths()["curve a"]
    assert screen.settle()[".roc-answer"].inner_text() == answer
    assert layout() == pytest.approx(still, abs=2)
    screen.close()


def test_a_link_opens_its_view_and_the_address_follows_the_screen(browser, voila):
    query = "example=melanoma&fpr_range=0.1,0.3"
    screen, release = held_back(browser, f"{voila.url}?token=secret&{query}")
    expect(screen[".roc-answer .roc-sentence"].first).to_be_hidden()  # It is another example's.
    release()
    assert crowd.notices([screen]) == ["live"]
    assert "0.1723" in screen[".roc-partial-auc"].inner_text()
    expect(screen.page).to_have_url(f"{voila.url}?{query}")
    screen.tab("Cutoffs").press("Export")
    moved = f"{voila.url}?example=melanoma&tab=cutoffs&fpr_range=0.1,0.3"
    expect(screen.page).to_have_url(moved)
    expect(screen[".roc-link .roc-sheet"]).to_have_text(moved)
    screen.data().upload("four.csv", FOUR)
    expect(screen.page).to_have_url(voila.url)
    screen.close()


def fails(screen, server, sentence, logged):
    alert = screen.page.locator("#roc-notice[role=alert]")
    expect(alert).to_contain_text(sentence)
    expect(alert.get_by_role("button", name="Reload")).to_be_visible()
    screen.until(lambda: logged in server.log.read_text())


@pytest.mark.parametrize("script", [r"/bqplot/static/\d", r"/voila/static/voila\.js"])
def test_a_script_that_does_not_arrive(browser, voila, script):
    screen = Screen(browser, "about:blank")
    pattern = re.compile(script)
    screen.page.route(pattern, lambda route: route.abort())
    screen.page.goto(voila.url)
    fails(screen, voila, "A part of this page failed to load", "did not load in the browser")
    screen.page.unroute(pattern)
    with screen.page.expect_navigation():
        screen.page.locator("#roc-notice button").click()
    screen.settle().close()


def test_a_widget_that_anywidget_gives_up_on(browser, voila):
    screen = Screen(browser, "about:blank")
    screen.page.add_init_script(
        """const timeout = AbortSignal.timeout.bind(AbortSignal);
        AbortSignal.timeout = (limit) => timeout(limit > 100_000 ? 0 : limit);"""
    )
    screen.page.goto(voila.url)
    fails(screen, voila, "A part of this page failed to load", "did not load in the browser")
    screen.close()


# A server that waits no time at all for a cell's output, as if the machine were very busy.
HASTY = """
from roc_widgets import cli
from roc_widgets.dashboard import server

config = server._config()
config.VoilaExecutor.iopub_timeout = 0
server._config = lambda: config
cli.main()
"""


def test_a_kernels_output_that_does_not_arrive(browser, tmp_path):
    with servers.dashboard(tmp_path, command=[sys.executable, "-c", HASTY]) as server:
        screen = Screen(browser, server.url + "lesson-2-areas.ipynb")
        fails(screen, server, "Python did not send", "its kernel's output did not arrive")
        screen.close()


def test_a_page_that_is_cut_off(browser, voila):
    screen, whole = Screen(browser, "about:blank"), servers.fetch(voila.url + "playground.ipynb")[1]
    half = whole[: whole.index('<script id="jupyter-config-data"')]
    screen.page.route(voila.url, lambda route: route.fulfill(body=half, content_type="text/html"))
    screen.page.goto(voila.url)
    fails(screen, voila, "stopped sending this page", "cut off before its end")
    screen.close()
