"""Chromium, and the explorer as a user handles it."""

import json
import os
import re
import shutil
from contextlib import contextmanager
from urllib.parse import urlparse

import nbformat
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from ..servers import until

# In seconds. A page is very slow while another test opens twelve beside it.
PATIENCE = 90
expect.set_options(timeout=1000 * PATIENCE)

# The order in which the ROC figure draws its marks.
MARKS = [
    *(
        "range",
        "diagonal",
        "band a",
        "band b",
        "hatch",
        "weight",
        "edges",
        "others",
        "curve a",
        "curve b",
    ),
    *("fit a", "fit b", "ks", "arrow", "rectangle", "mantel", "points a", "points b", "cutoff"),
]

MARK = ".svg-figure > g > g:first-of-type > g:not(.g_legend)"


@contextmanager
def chromium():
    lightest = os.environ.get("CHROMIUM", "chromium-headless-shell")  # A third less work a page.
    names = [lightest, "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)  # None is Playwright's own.
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        yield browser
        browser.close()


def shows(screen, section, value, decimals):
    expect(screen[section]).to_contain_text(f"{value:.{decimals}f}".replace("-", "−"))


class Screen:
    """A tab. It records script errors, and records and blocks requests to other hosts."""

    def __init__(self, browser, url, width=1366, height=768):
        # The context outlives the tab, as a browser does, so that a last request can be sent.
        context = browser.new_context(viewport={"width": width, "height": height})
        self.page = page = context.new_page()
        self.outside, self.errors = [], []
        page.set_default_timeout(1000 * PATIENCE)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.route(
            lambda address: not (urlparse(address).hostname or "127.").startswith("127."),
            self._block,
        )
        page.goto(url)
        self.root = page.locator(".roc-explorer").first

    @classmethod
    def of(cls, page):
        """A tab that a link has opened."""
        screen = cls.__new__(cls)
        screen.page, screen.root = page, page.locator(".roc-explorer").first
        return screen

    def _block(self, route):
        self.outside.append(route.request.url)
        route.abort()

    @classmethod
    def in_lab(cls, browser, server, folder, name, *cells, notebook_7=False, **size):
        """Open a new notebook with these cells, and run it."""
        kernel = {"name": "python3", "display_name": "Python 3"}
        notebook = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_code_cell(cell) for cell in cells],
            metadata={"kernelspec": kernel},
        )
        nbformat.write(notebook, folder / f"{name}.ipynb")
        route = "notebooks" if notebook_7 else f"lab/workspaces/{name}/tree"
        url = f"{server.url}{route}/{name}.ipynb?token=test"
        screen = cls(browser, url, **size)
        screen.page.wait_for_function(
            """() => {
                const panel = window.jupyterapp?.shell.currentWidget;
                const kernel = panel?.sessionContext?.session?.kernel;
                return kernel?.connectionStatus === "connected" && kernel.status === "idle";
            }"""
        )
        if not notebook_7:
            screen.command("application:toggle-left-area")
        screen.command("notebook:run-all-cells")
        return screen

    @property
    def kernel_id(self):
        """Under Voilà."""
        return json.loads(self.page.locator("#jupyter-config-data").text_content())["kernelId"]

    def close(self):
        """As a user does, so that the page can give its kernel back."""
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.goto("about:blank")
        self.page.context.close()

    def command(self, name, **arguments):
        self.page.evaluate("([n, a]) => { jupyterapp.commands.execute(n, a) }", [name, arguments])

    def __getitem__(self, selector):
        return self.root.locator(selector)

    def until(self, condition):
        return until(lambda: self.page.wait_for_timeout(30) or condition(), PATIENCE)

    def settle(self):
        """Wait until the curves are drawn and nothing is running."""
        self.root.wait_for()
        self.page.locator("#roc-cover").wait_for(state="detached")
        self.until(lambda: self.paths().get("curve a"))
        expect(self.root.get_by_role("button", name="Stop")).to_be_hidden()
        self.until(self._still)
        return self

    def _still(self):
        before = self.root.inner_html()
        self.page.wait_for_timeout(250)
        return self.root.inner_html() == before

    def marks(self, figure=".roc-figure"):
        return self[f"{figure} {MARK}"]

    def paths(self):
        """The outline of each mark of the ROC figure."""
        outlines = self.marks().evaluate_all(
            "marks => marks.map(m => [...m.querySelectorAll('path.line')]"
            ".map(p => p.getAttribute('d') || '').join(''))"
        )
        return dict(zip(MARKS, outlines, strict=False))

    def extent(self, mark):
        """Where a mark begins and ends on the x axis, from 0 to 1."""
        line = self.mark(mark).locator("path.line")
        ends = line.evaluate("e => { const box = e.getBBox(); return [box.x, box.x + box.width] }")
        return [round(x / self.plot_width(), 2) for x in ends]

    def choose(self, label, option):
        self.field(label).select_option(label=option)

    def tab(self, name):
        self.root.get_by_role("tab", name=name).click()
        panel = {"Compare": "results", "Where": "windows", "Markers": "all-curves"}.get(
            name, name.lower()
        )
        expect(self[f".roc-right > .roc-{panel}"]).to_be_visible()
        for figure in self[f".roc-{panel} .roc-plot:visible"].all():
            expect(figure.locator(MARK).first).to_be_attached()
        return self.settle()

    def melanoma(self):
        self.choose("Study", "Melanoma")
        expect(self[".roc-answer"]).to_contain_text("dermoscope")
        return self.settle()

    def data(self):
        self.root.get_by_role("button", name=re.compile("Open your file|Your data")).click()
        return self

    def faults(self):
        """What axe-core finds serious."""
        found = Axe().run(self.page, context=".roc-explorer").response["violations"]
        grave = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        return [(fault["id"], node["html"]) for fault in grave for node in fault["nodes"]]

    def details(self, opened=True):
        button = self.root.get_by_role("button", name="Details").locator("visible=true")
        if button.get_attribute("aria-expanded") != str(opened).lower():
            button.click()
        expect(self[".roc-details:visible"]).to_have_count(int(opened))
        return self.settle()

    def press(self, name):
        self.root.get_by_role("button", name=name, exact=True).click()
        return self

    def upload(self, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self[".roc-upload input"].set_input_files(file)

    def download(self, label, path):
        with self.page.expect_download() as download:
            self.press(label)
        download.value.save_as(path)
        return path.read_bytes()

    def field(self, label):
        return self.root.get_by_label(label, exact=True).locator("visible=true")

    def mark(self, name):
        return self.marks().nth(MARKS.index(name))

    def type(self, field, text):
        field.fill(str(text))
        field.press("Enter")

    def type_range(self, control, low, high):
        for end, value in ((1, high), (0, low)):
            self.type(self[f"{control} input"].nth(end), value)

    def drag(self, handle, dx, dy=0, release=True):
        handle.scroll_into_view_if_needed()
        box = None
        while box != (box := handle.bounding_box()):  # A new figure takes a while to find its size.
            self.page.wait_for_timeout(400)
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + dx, y + dy, steps=6)
        if release:
            self.page.mouse.up()

    def dot(self, within):
        """A point that can be dragged: the last one drawn, since handles lie on top."""
        return within.locator(".roc-chart .object_grp:visible .dot").last

    def plot_width(self):
        return self[".roc-figure .plotarea_background"].bounding_box()["width"]

    def clipped(self):
        """Labels that are cut short, and anything that sticks out sideways."""
        return self.root.evaluate(
            """root => [...root.querySelectorAll('label, .roc-label, .roc-value, select, input')]
                .filter(e => e.offsetParent && !e.closest('.roc-unlabelled'))
                .filter(e => e.scrollWidth > e.clientWidth + 1
                    || e.getBoundingClientRect().right > root.getBoundingClientRect().right + 1)
                .map(e => e.outerHTML)"""
        )
