"""Time the product's start and its screen against bare bqplot, and weigh its pages."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import psutil

import roc_widgets as rw
from tests import servers
from tests.browser.driver import MARK, MARKS, Screen, chromium
from tests.data import ROOT

from . import opening
from .pages import CURVE
from .tables import print_table

# From a key press on a slider, or a move of a handle, to the frame after some lines changed.
REPAINT = """async ([selector, lines]) => {
    const handle = document.querySelector(selector), times = [];
    const drawn = () =>
        [...document.querySelectorAll(lines)].map((e) => e.getAttribute("d")).join();
    const box = handle.getBoundingClientRect(), isSlider = handle.matches(".noUi-handle");
    const mouse = (kind, dx) => handle.dispatchEvent(new MouseEvent(kind, {
        clientX: box.x + box.width / 2 + dx, clientY: box.y + box.height / 2,
        bubbles: true, view: window, buttons: 1,
    }));
    if (!isSlider) mouse("mousedown", 0);
    for (let step = 1; step <= 21; step++) {
        const before = drawn(), start = performance.now();
        const key = new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true });
        if (isSlider) handle.dispatchEvent(key); else mouse("mousemove", 7 * step);
        do await new Promise(requestAnimationFrame); while (drawn() === before);
        await new Promise(setTimeout);
        times.push(performance.now() - start);
        await new Promise((resolve) => setTimeout(resolve, 400));
    }
    return times;
}"""
_LINES, _RANGE = f".roc-figure {MARK} path.line", ".roc-fpr-range .noUi-handle-upper"
_NTH = f".roc-figure {MARK}:nth-child({{}}) path.line".format
# By what is moved: the page, its handle and the lines that follow; then the same for bare bqplot.
MOVES = {
    "The FPR range, 100,000 rows": [("large", _RANGE, _NTH(1)), ("bare-large", _RANGE, _NTH(1))],
    "The horizon, 10,000 subjects": [
        ("cohort", ".roc-horizon .noUi-handle", _NTH(1 + MARKS.index("curve a"))),
        ("bare-cohort", _RANGE, _NTH(2)),
    ],
    "The threshold, 100,000 rows": [
        ("risks", ".roc-first-charts .dot", _LINES),
        ("bare-risks", ".roc-first-charts .dot", _LINES),
    ],
}


def tour(folder: Path) -> None:
    """The server and its kernels at their largest, as the links lead through every page."""
    with servers.dashboard(folder) as server, chromium() as browser:
        screen, peak = Screen(browser, server.url).settle(), 0
        lessons = sorted(path.stem for path in (ROOT / "notebooks").glob("lesson-*.ipynb"))
        for name in [*lessons, "playground"]:
            screen.page.locator("#rendered_cells a[href='lessons.ipynb']").first.click()
            screen.page.wait_for_url("**/lessons.ipynb")
            screen.page.locator(f"#rendered_cells a[href^='{name}']").first.click()
            screen.page.wait_for_url(f"**/{name}*")
            screen[".roc-plot"].first.wait_for()
            for _ in range(10):
                family = [psutil.Process(server.pid), *servers.kernels(server)]
                with suppress(psutil.Error):
                    peak = max(peak, sum(process.memory_info().rss for process in family))
                screen.page.wait_for_timeout(100)
        screen.close()
    print(f"The dashboard, each lesson and the playground: {peak / 1e6:,.0f} MB")


def milliseconds_to_repaint(browser: Any, folder: Path, name: str, *selectors: str) -> float:
    with ExitStack() as stack:
        page = Screen(browser, opening.serving(stack, folder, name).url).page
        page.wait_for_function(CURVE, timeout=120_000)
        page.wait_for_timeout(15_000)  # The bands arrive; the permutations go on.
        times = page.evaluate(REPAINT, list(selectors))
        page.close()
    return float(statistics.median(times))


def repaint(folder: Path) -> None:
    rows = []
    with chromium() as browser:
        for moved, pages in MOVES.items():
            ours, bare = (milliseconds_to_repaint(browser, folder, *page) for page in pages)
            rows.append([moved, f"{ours:.0f} ms", f"{bare:.0f} ms", f"{ours / bare:.2f}"])
            print(*rows[-1], sep="; ", file=sys.stderr)
    print_table("From a move to the repaint", ["", "Explorer", "Bare bqplot", "Ratio"], rows)


def million_rows(folder: Path) -> None:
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
    rows = [
        ["Curves and analytic results", f"{opened:.1f} s"],
        ["Peak memory of the process, over four tabs", f"{peak / 2**20:,.0f} MB"],
        ["Stopping every run", f"{time.perf_counter() - start:.1f} s"],
    ]
    print_table("The explorer at a million rows", ["", ""], rows)


PARTS = {
    "load": opening.page_load,
    "class": opening.twelve_at_once,
    "imports": opening.imports,
    "install": opening.install,
    "memory": opening.memory,
    "repaint": repaint,
    "million": million_rows,
    "tour": tour,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="one part, which takes under 5 minutes")
    if only := parser.parse_args().only:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[only](Path(scratch))
    else:
        for part in PARTS:  # Each in a process of its own, since some weigh theirs.
            subprocess.run([sys.executable, "-m", "benchmarks.screen", "--only", part], check=True)
