"""How soon the product starts, and how a page's memory behaves while it is used."""

import itertools
import os
import random
import shutil
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import nbformat
import psutil

import roc_widgets as rw
from roc_widgets.dashboard.page import page
from tests import servers
from tests.browser import crowd
from tests.browser.driver import chromium

from .pages import CURVE, PAGES
from .tables import print_table

ROOT = Path(__file__).parents[1]
LOADS = 7
# Our own server, on a folder with another dashboard.ipynb.
SERVE_FOLDER = """
import pathlib
from roc_widgets import cli
from roc_widgets.dashboard import server
server._notebooks = lambda: pathlib.Path("notebooks")
cli.main()
"""
# When the first frame was painted, and when the page became live, in seconds from the request.
WATCH = f"""
const look = () => {{
    const isLive = document.querySelector('{crowd.LIVE}') && ({CURVE})();
    if (isLive) window.liveAt = performance.now();
    else setTimeout(look, 20);
}};
look();
"""
TIMES = """() => window.liveAt && [
    performance.getEntriesByName("first-contentful-paint")[0].startTime / 1000, liveAt / 1000
]"""


def serving(stack: ExitStack, folder: Path, name: str) -> Any:
    (folder / name / "notebooks").mkdir(parents=True)
    notebook = nbformat.read(ROOT / "notebooks/dashboard.ipynb", 4)
    notebook.cells[-1].source = PAGES[name]
    nbformat.write(notebook, folder / name / "notebooks/dashboard.ipynb")
    command = [sys.executable, "-c", SERVE_FOLDER]
    return stack.enter_context(servers.dashboard(folder / name, command=command))


def timed_load(browser: Any, url: str, slowed: int = 1) -> list[float]:
    time.sleep(7)  # For the next kernel to warm up.
    tab = browser.new_page(viewport={"width": 1366, "height": 768})
    tab.context.new_cdp_session(tab).send("Emulation.setCPUThrottlingRate", {"rate": slowed})
    tab.add_init_script(WATCH)
    tab.goto(url, wait_until="commit")
    times = tab.wait_for_function(TIMES, polling=500, timeout=120_000).json_value()
    tab.goto("about:blank")
    tab.close()
    return list(times)


def page_load(folder: Path) -> None:
    """The two pages take turns, so that a change in the machine's load falls on both."""
    with ExitStack() as stack:
        browser = stack.enter_context(chromium())
        urls = [serving(stack, folder, name).url for name in ("small", "bare-small")]
        loads = [[timed_load(browser, url) for url in urls] for _ in range(LOADS)]
        slow_still, slow_live = timed_load(browser, urls[0], slowed=4)
    still = statistics.median(ours[0] for ours, _ in loads)
    live, bare = (statistics.median(pair[side][1] for pair in loads) for side in (0, 1))
    print_table(
        "Page load, with a warm kernel and an empty browser cache",
        ["", "Explorer", "Bare bqplot", "Ratio"],
        [
            ["To the still picture", f"{still:.2f} s", "", f"{still / bare:.2f}"],
            ["To a live curve", f"{live:.2f} s", f"{bare:.2f} s", f"{live / bare:.2f}"],
            ["Browser slowed 4 times: still", f"{slow_still:.2f} s", "", ""],
            ["Browser slowed 4 times: live", f"{slow_live:.2f} s", "", ""],
        ],
    )


def twelve_at_once(folder: Path) -> None:
    rows = []
    for path in ("", "lesson-2-areas.ipynb"):
        with servers.dashboard(folder) as server, chromium() as browser:
            time.sleep(5)
            screens = crowd.arrive_together(browser, [server.url + path] * 12)
            start = time.perf_counter()
            live = crowd.notices(screens).count("live")
            waited = time.perf_counter() - start
            paint = "performance.getEntriesByName('first-contentful-paint')[0].startTime / 1000"
            painted = max(screen.page.evaluate(paint) for screen in screens)
            memory = sum(kernel.memory_info().rss for kernel in servers.kernels(server)) / 12e6
        figures = [f"{live} of 12", f"{painted:.0f} s", f"{waited:.0f} s", f"{memory:.0f} MB"]
        rows.append([path or "The dashboard", *figures])
    header = ["", "Live", "Last first paint", "Last live", "Kernels, for each page"]
    print_table("Twelve visitors at once, with their browsers on this machine too", header, rows)


def seconds(command: list[Any], **options: Any) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, **options)
    return time.perf_counter() - start


def imports(folder: Path) -> None:
    program = servers.BIN / "roc-widgets"
    codes = ["import numpy, pandas, scipy.special", "import roc_widgets"]
    codes += ["from roc_widgets import Study, compare_auc"]
    commands = {code: [sys.executable, "-c", code] for code in codes}
    commands |= {f"roc-widgets {flag}": [program, flag] for flag in ("--version", "--help")}
    rounds = [{name: seconds(command) for name, command in commands.items()} for _ in range(9)]
    times = {name: statistics.median(found[name] for found in rounds) for name in commands}
    rows = [[f"`{k}`", f"{t:.2f} s", f"{t / times[codes[0]]:.2f}"] for k, t in times.items()]
    print_table("Starting Python", ["", "Time", "Ratio"], rows)


def install(folder: Path) -> None:
    """What `make dashboard` does before it starts the server, with no cache and no uv at hand."""
    times = {}
    path = os.pathsep.join(p for p in os.get_exec_path() if not shutil.which("uv", path=p))
    for installer in ("pip", "uv"):
        clone = shutil.copytree(ROOT, folder / installer, ignore=shutil.ignore_patterns(".*"))
        caches = {"UV_CACHE_DIR": str(clone / "cache"), "PIP_NO_CACHE_DIR": "1", "PATH": path}
        command = ["make", "dashboard", f"INSTALLER={installer}", "ARGS=--version"]
        command += [f"PYTHON={sys.executable}"]
        times[installer] = seconds(command, cwd=clone, env=os.environ | caches)
    rows = [[name, f"{t:.0f} s", f"{t / times['pip']:.2f}"] for name, t in times.items()]
    print_table("Installing in a fresh clone", ["", "Time", "Ratio"], rows)


def random_changes(seed: int) -> Any:
    """Settings as a restless user would change them, the example and the drawers among them."""
    chance = random.Random(seed)
    examples = [getattr(rw.datasets, name) for name in rw.datasets.__all__ if name != "prognosis"]
    examples.append(lambda: rw.datasets.prognosis().at(5))  # The trait takes only a Study.
    choices = {
        "study": lambda: chance.choice(examples)(),
        "tab": lambda: chance.choice(
            ["compare", "where", "cutoffs", "markers", "readers", "risks"]
        ),
        "details": lambda: chance.random() < 0.5,
        "band": lambda: chance.choice(["bootstrap", "tapered", "pointwise", None]),
        "confidence": lambda: chance.choice([0.8, 0.9, 0.95, 0.99]),
        "n_permutations": lambda: chance.choice([999, 9_999]),
        "seed": lambda: chance.randrange(100),
        "specificity_window": lambda: (chance.randrange(50, 95) / 100, 1),
        "fpr_range": lambda: (0, chance.randrange(5, 60) / 100),
        "panel": lambda: chance.choice([None, None, "code", "report", "data"]),
    }
    while True:
        name = chance.choice(list(choices))
        yield name, choices[name]()


def memory(folder: Path) -> None:
    """Run this in a process of its own."""
    (explorer,), changes, rows = page().children, random_changes(0), []
    for done in range(0, 600, 100):
        sizes = []
        for name, value in itertools.islice(changes, 100):
            setattr(explorer, name, value)
            explorer.wait()
            sizes.append(psutil.Process().memory_info().rss / 1e6)
        rows.append([f"{done + 1} to {done + 100}", f"{statistics.median(sizes):.0f} MB"])
    explorer.close()
    print_table("Memory of one page over random changes", ["Changes", "Median"], rows)
