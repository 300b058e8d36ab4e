"""Time the explorer in Chromium against a bare bqplot page, and weigh it at a million rows."""

import shutil
import statistics
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import psutil

import roc_widgets as rw
from tests import servers
from tests.browser.driver import MARK, Screen, chromium

from .tables import print_table

# The explorer's marks with as many points, and a range that follows a slider.
BARE = """
import bqplot as bq, ipywidgets as w, numpy as np
scales = {{"x": bq.LinearScale(min=0, max=1), "y": bq.LinearScale(min=0, max=1)}}
x = np.linspace(0, 1, {points})
shade = bq.Lines(x=[0, 0, 0.2, 0.2], y=[0, 1, 1, 0], scales=scales, fill="inside")
marks = [shade] + [bq.Lines(x=x, y=x**k, scales=scales) for k in (0.3, 0.4)]
marks += [
    bq.Lines(x=np.r_[x, x[::-1]], y=np.r_[x**k, x[::-1] ** (k + 0.1)], scales=scales, fill="inside")
    for k in (0.25, 0.35)
]
marks += [bq.Scatter(x=x[::6], y=x[::6] ** k, scales=scales, opacities=[0.0]) for k in (0.3, 0.4)]
at = np.linspace(0, 1, 64)
marks.append(bq.Lines(x=np.c_[at, at], y=np.c_[at**0.35, at**0.45], scales=scales))
edges = bq.Lines(x=[[0, 0], [0.2, 0.2]], y=[[0, 1], [0, 1]], scales=scales)
handles = bq.Scatter(x=[0, 0.2], y=[0.1, 0.1], scales=scales, enable_move=True)
axes = [bq.Axis(scale=scales["x"]), bq.Axis(scale=scales["y"], orientation="vertical")]
figure = bq.Figure(marks=[*marks, edges, handles], axes=axes).add_class("roc-figure")
slider = w.FloatRangeSlider(value=(0, 0.2), max=1, step=0.01).add_class("roc-fpr-range")
def move(change):
    ends = change.new
    shade.x, edges.x, handles.x = np.repeat(ends, 2), np.c_[ends, ends], ends
slider.observe(move, "value")
w.VBox([slider, figure])
"""
PAGES = {
    "small": "from roc_widgets.dashboard.page import page\npage()",
    "bare-small": BARE.format(points=73),
    "large": "import ipywidgets as w, roc_widgets as rw\n"
    "w.Box([rw.explore(rw.simulate(50_000, 50_000, rng=0), n_permutations=9_999_999)])",
    "bare-large": BARE.format(points=2_240),
}

# From a key press on the slider to the frame after the shaded range has changed.
REPAINT = """async ([handle, shade]) => {
    const path = document.querySelector(shade), times = [];
    for (let press = 0; press < 21; press++) {
        const before = path.getAttribute("d"), start = performance.now();
        const key = new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true });
        document.querySelector(handle).dispatchEvent(key);
        do await new Promise(requestAnimationFrame); while (path.getAttribute("d") === before);
        await new Promise(setTimeout);
        times.push(performance.now() - start);
        await new Promise((resolve) => setTimeout(resolve, 400));
    }
    return times;
}"""
SHADE = f".roc-figure {MARK} path.line"
CURVE = f"""() => [...document.querySelectorAll("{SHADE}")]
    .some((path) => (path.getAttribute("d") || "").split("L").length > 70)"""


def tour(browser: Any, folder: Path) -> float:
    """The server and its kernels at their largest, in MB, as the links lead through every page."""
    with servers.dashboard(folder) as server:
        screen, peak = Screen(browser, server.url).settle(), 0
        for name in [f"lesson-{number}" for number in range(1, 7)] + ["playground"]:
            screen.page.locator("a[href='lessons.ipynb']").first.click()
            screen.page.wait_for_url("**/lessons.ipynb")
            screen.page.locator(f"a[href^='{name}']").first.click()
            screen.page.wait_for_url(f"**/{name}*")
            screen[".roc-plot"].first.wait_for()
            for _ in range(10):
                family = [psutil.Process(server.pid), *servers.kernels(server)]
                with suppress(psutil.Error):
                    peak = max(peak, sum(process.memory_info().rss for process in family))
                screen.page.wait_for_timeout(100)
        screen.close()
    return peak / 1e6


def timed_page(browser: Any, folder: Path, name: str) -> tuple[float, float]:
    """Seconds to the first curve from a preheated kernel, and milliseconds to a repaint."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(PAGES[name])])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / f"{name}.ipynb")
    port = servers.free_port()
    command = [servers.BIN / "voila", f"{name}.ipynb", "--no-browser", f"--port={port}"]
    loads, repaint = [], float("nan")
    with servers.process([*command, "--preheat_kernel=True", "--Voila.ip=127.0.0.1"], folder):
        for _ in range(1 if "large" in name else 5):
            time.sleep(8)  # For the next kernel to warm up.
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            start = time.perf_counter()
            page.goto(f"http://127.0.0.1:{port}/", wait_until="commit")
            page.wait_for_function(CURVE, timeout=120_000)
            loads.append(time.perf_counter() - start)
            if "large" in name:
                page.wait_for_timeout(25_000)  # The bands arrive; the permutations go on.
                times = page.evaluate(REPAINT, [".roc-fpr-range .noUi-handle-upper", SHADE])
                repaint = statistics.median(times)
            page.close()
    return statistics.median(loads), repaint


def million_rows() -> list[list[str]]:
    process, peak, done = psutil.Process(), 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.01):
            peak = max(peak, process.memory_info().rss)

    threading.Thread(target=watch).start()
    study, opener = rw.simulate(500_000, 500_000, rng=0), rw.explore
    start = time.perf_counter()
    explorer = opener(study)
    opened = time.perf_counter() - start
    for tab in ("compare", "whole_curve", "cutoffs", "margins"):
        explorer.tab = tab
        time.sleep(6)
        explorer.fpr_range = (0.1, explorer.fpr_range[1] + 0.1)
    explorer.tab = "compare"
    time.sleep(6)
    start = time.perf_counter()
    explorer.close()
    done.set()
    return [
        ["Curves and analytic results", f"{opened:.1f} s"],
        ["Peak memory of the process, over four tabs", f"{peak / 2**20:,.0f} MB"],
        ["Stopping every run", f"{time.perf_counter() - start:.1f} s"],
    ]


if __name__ == "__main__":
    print_table("The explorer at a million rows", ["", ""], million_rows())
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        shutil.copy(Path(rw.__file__).parent / "dashboard/voila.json", folder)
        found = {name: timed_page(browser, Path(folder), name) for name in PAGES}
        print(
            f"The dashboard, each lesson and the playground: {tour(browser, Path(folder)):,.0f} MB"
        )
    loads, repaints = (
        (found["small"][0], found["bare-small"][0]),
        (found["large"][1], found["bare-large"][1]),
    )
    print_table(
        "In Chromium",
        ["", "Explorer", "Bare bqplot", "Ratio"],
        [
            [
                "Page load to first curve",
                *(f"{t:.2f} s" for t in loads),
                f"{loads[0] / loads[1]:.2f}",
            ],
            [
                "Slider to repaint, 100,000 rows",
                *(f"{t:.0f} ms" for t in repaints),
                f"{repaints[0] / repaints[1]:.2f}",
            ],
        ],
    )
