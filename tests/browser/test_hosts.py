"""When Python goes away, when the page is left, and when a notebook is opened again."""

import asyncio
import re
import signal
import sys
import threading
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect

from .. import servers
from .driver import Screen

pytestmark = pytest.mark.browser

FOUR = b"ill,score\n0,1\n0,3\n1,2\n1,4\n"


def process_of(screen, server):
    (found,) = [k for k in servers.kernels(server) if screen.kernel_id in " ".join(k.cmdline())]
    return found


def is_greyed(screen, greyed=True):
    expect(screen[".roc-auc .roc-numbers"]).to_have_css("opacity", "0.3" if greyed else "1")


def slider_is_stuck(screen):
    handle = screen[".roc-fpr-range .noUi-handle-upper"]
    before = handle.get_attribute("aria-valuenow")
    screen.drag(handle, 80)
    return handle.get_attribute("aria-valuenow") == before


class Relay:
    """Stands between the browser and a server, on loopback, as a network that can fail."""

    def __init__(self, url):
        self.port, self.works, self._writers = urlparse(url).port, True, []
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._server = self._run(asyncio.start_server(self._join, "127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}/"

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _join(self, reader, writer):
        back, forth = await asyncio.open_connection("127.0.0.1", self.port)
        self._writers += [writer, forth]
        both = self._pass(reader, forth), self._pass(back, writer)
        await asyncio.gather(*both, return_exceptions=True)

    async def _pass(self, reader, writer):
        while data := await reader.read(2**16):
            if self.works:
                writer.write(data)
        writer.close()

    def reset(self):
        """End every connection, as happens when a computer joins a network again."""
        for writer in list(self._writers):
            self._loop.call_soon_threadsafe(writer.close)

    def close(self):
        self.reset()
        self._loop.call_soon_threadsafe(self._server.close)


def test_a_kernel_that_does_not_answer_for_a_while_and_then_dies(browser, voila):
    screen = Screen(browser, voila.url).settle().melanoma()
    is_greyed(screen, False)
    kernel = process_of(screen, voila)
    kernel.send_signal(signal.SIGSTOP)
    try:
        screen.type_range(".roc-fpr-range", 0.1, 0.3)
        is_greyed(screen)
        expect(screen[".roc-watch"]).to_contain_text("busy or not answering")
    finally:
        kernel.send_signal(signal.SIGCONT)
    is_greyed(screen, False)
    expect(screen[".roc-partial-auc"]).to_contain_text("0.1723")

    kernel.kill()
    expect(screen[".roc-watch"]).to_contain_text("session has ended")
    is_greyed(screen)
    assert slider_is_stuck(screen)
    with screen.page.expect_navigation():
        screen.press("Reload")
    assert not slider_is_stuck(screen.settle())
    is_greyed(screen, False)
    screen.close()


def test_a_network_that_goes_silent_and_comes_back(browser, voila):
    relay = Relay(voila.url)
    screen = Screen(browser, relay.url).settle().melanoma()
    relay.works = False
    screen.type(screen[".roc-fpr-range input"].last, 0.7)  # This never arrives.
    expect(screen[".roc-watch"]).to_contain_text("connection to Python is lost")
    is_greyed(screen)
    assert slider_is_stuck(screen)
    relay.works = True
    relay.reset()
    is_greyed(screen, False)
    expect(screen[".roc-fpr-range input"].last).to_have_value("0.2")
    screen.type_range(".roc-fpr-range", 0.1, 0.3)
    expect(screen[".roc-partial-auc"]).to_contain_text("0.1723")
    screen.close()
    relay.close()


def test_an_upload_is_not_lost_unasked_and_kernels_are_given_back(browser, voila):
    screen = Screen(browser, voila.url).settle()
    page, kernel = screen.page, process_of(screen, voila)
    screen.data().upload("four.csv", FOUR)
    expect(screen[".roc-legend"]).to_contain_text("AUC 0.750")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Lessons").click()
    lessons = opened.value
    expect(lessons.get_by_role("heading", name="lessons")).to_be_visible()

    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    screen.choose("Direction of A", "lower is positive")  # The page that stayed is still alive.
    expect(screen[".roc-answer"]).to_contain_text("0.250")

    index = process_of(Screen.of(lessons), voila)
    lessons.get_by_role("link", name="Cutoffs and the ROC curve").click()
    expect(lessons.locator(".roc-step").first).to_be_visible()
    lesson = process_of(Screen.of(lessons), voila)
    lessons.close(run_before_unload=True)
    screen.until(lambda: not {index, lesson} & set(servers.kernels(voila)))
    assert kernel in servers.kernels(voila)
    screen.close()
    servers.until(lambda: kernel not in servers.kernels(voila))


# The time-out falls only once the page is open, however long a busy machine takes over that.
IMPATIENT = """
import signal
from roc_widgets import cli
from roc_widgets.dashboard import server

server.CULL_SECONDS = 3600
config = server._config()
config.MappingKernelManager.cull_interval = 1
server._config = lambda: config
manager = lambda: server.Dashboard.instance().kernel_manager
signal.signal(signal.SIGUSR1, lambda *_: setattr(manager(), "cull_idle_timeout", 1))
cli.main()
"""


def test_a_token_opens_the_dashboard_and_only_abandoned_kernels_are_culled(browser, tmp_path):
    command = [sys.executable, "-c", IMPATIENT]
    with servers.dashboard(tmp_path, "--ip", "127.0.0.2", command=command) as server:
        address, token = server.url.split("?token=")
        # No browser ever connects to this page's kernel.
        found = re.search(r'"kernelId": "(.*?)"', servers.fetch(server.url)[1])
        abandoned = f"{address}api/kernels/{found[1]}?token={token}"
        assert servers.fetch(abandoned)[0] == 200
        screen = Screen(browser, address + "lessons.ipynb")
        screen.type(screen.page.get_by_label("Token"), token)
        expect(screen.page.get_by_role("heading", name="lessons")).to_be_visible()
        screen.page.goto(address)
        screen.settle().melanoma()
        server.send_signal(signal.SIGUSR1)
        screen.until(lambda: servers.fetch(abandoned)[0] == 404)
        screen.page.wait_for_timeout(3000)
        screen.type_range(".roc-fpr-range", 0.1, 0.3)
        expect(screen[".roc-partial-auc"]).to_contain_text("0.1723")
        screen.page.goto(address + "logout")
        screen.page.goto(address)
        expect(screen.page.get_by_label("Token")).to_be_visible()
        screen.close()


def test_a_notebook_whose_kernel_restarts_and_that_is_opened_again(browser, lab):
    server, folder = lab
    screen = Screen.in_lab(browser, *lab, "kept", "import roc_widgets as rw\nrw.explore()").settle()
    page = screen.page
    expect(page.get_by_alt_text("ROC curves")).to_be_hidden()
    screen.command("docmanager:save")
    screen.until(lambda: "roc-understudy" in (folder / "kept.ipynb").read_text())
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(screen[".roc-watch"]).to_contain_text("Run the cell again")
    is_greyed(screen)
    page.close()

    for route in ("lab/workspaces/again/tree", "notebooks"):
        page = Screen(browser, f"{server.url}{route}/kept.ipynb?token=test").page
        expect(page.get_by_text("model not found")).to_be_attached()
        expect(page.get_by_text("model not found")).to_be_hidden()
        expect(page.get_by_alt_text("ROC curves")).to_be_visible()
        expect(page.get_by_text("There is no evidence of a difference in AUC")).to_be_visible()
        page.close()


def test_where_no_thread_can_start(browser, lab):
    setup = """
import threading
start = threading.Thread.start
def refuse(thread):
    if thread.name.startswith("roc-widgets"):
        raise RuntimeError("can't start new thread")
    start(thread)
threading.Thread.start = refuse
import roc_widgets as rw
rw.explore()
"""
    screen = Screen.in_lab(browser, *lab, "alone", setup, height=1200).settle()
    expect(screen[".roc-venkatraman"]).to_contain_text("Resamples 9,999")
    screen.choose("Permutations", "999")
    expect(screen[".roc-venkatraman"]).to_contain_text("Resamples 999")
    screen.data().upload("four.csv", FOUR)
    expect(screen[".roc-legend"]).to_contain_text("AUC 0.750")
    screen.page.close()
