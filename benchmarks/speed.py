"""Time roc-widgets and its peers side by side, input handling included, and print the ratios.

A ratio above 1 means that roc-widgets is faster. A peer that is not installed shows as a dash:
pROC needs Rscript, and `make bench` installs the rest.
"""

import shutil
import subprocess
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import count, product
from typing import Any

import numpy as np

import roc_widgets as rw

from .tables import print_table

SIZES = (100, 1_000, 10_000, 100_000, 1_000_000)

Data = tuple[np.ndarray, dict[str, np.ndarray]]


def seconds(work: Callable[[], object]) -> float:
    """The best of a few runs, and of more if they are quick."""
    times: list[float] = []
    while not times or (sum(times) < (4 if len(times) < 3 else 0.7)):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def simulated(size: int, tied: bool) -> Data:
    """Half are positive. Tied scores are rounded to one decimal, which leaves about 70 values."""
    rng = np.random.default_rng(size)
    truth = rng.permutation(size) % 2
    scores = {name: truth + rng.normal(size=size) for name in "ab"}
    return truth, {name: x.round(1) if tied else x for name, x in scores.items()}


def curves(data: Data) -> list[rw.Curve]:
    study = rw.Study.from_arrays(*data)
    return [study[name] for name in study]


def peer(module: str, work: Callable[[Any], object]) -> float:
    if not find_spec(module.split(".")[0]):
        return np.nan
    loaded = import_module(module)
    return seconds(lambda: work(loaded))


def proc(data: Data, options: str) -> float:
    """pROC's own clock, from the vectors in memory to the result."""
    if not shutil.which("Rscript"):
        return np.nan
    with tempfile.NamedTemporaryFile() as file:
        np.array([data[0], *data[1].values()], dtype=float).tofile(file.name)
        code = f"""
            suppressMessages(library(pROC))
            x <- matrix(readBin("{file.name}", "double", {3 * len(data[0])}), ncol = 3)
            curve <- function(j) roc(x[, 1], x[, j], levels = 0:1, direction = "<")
            once <- function() {{
                start <- Sys.time(); roc.test(curve(2), curve(3), {options})
                as.numeric(Sys.time() - start, units = "secs")
            }}
            first <- once(); cat(if (first < 1) min(replicate(3, once())) else first)"""
        done = subprocess.run(["Rscript", "-e", code], capture_output=True, text=True)
    return float(done.stdout) if done.returncode == 0 else np.nan


def sorting_loop(data: Data, resamples: int) -> list[int]:
    """Venkatraman and Begg's null distribution with two sorts for each permutation."""
    (truth, scores), rng, null = data, np.random.default_rng(0), []
    ranks = np.array([values.argsort().argsort() for values in scores.values()])
    for _ in range(resamples):
        swapped = np.where(rng.random(len(truth)) < 0.5, ranks, ranks[::-1])
        below = truth[(swapped + rng.random(swapped.shape)).argsort()].cumsum(axis=1)
        null.append(2 * np.abs(below[0] - below[1]).sum())
    return null


def delong(data: Data) -> list[float]:
    truth, scores = data
    ours = seconds(lambda: rw.compare_auc(*curves(data)))
    return [
        ours,
        peer("sklearn.metrics", lambda m: [m.roc_auc_score(truth, x) for x in scores.values()]),
        peer("MLstatkit", lambda m: m.Delong_test(truth, *scores.values())),
        proc(data, 'method = "delong"'),
    ]


def new_range(data: Data) -> list[float]:
    a, b = curves(data)
    ours = seconds(lambda: rw.compare_auc(a, b, fpr=(0.1, 0.3)))
    return [ours, seconds(lambda: [values.argsort() for values in data[1].values()])]


def permutation(data: Data) -> list[float]:
    """Of 9,999 permutations the peers run a part, and their times are scaled up."""
    size = len(data[0])
    part = min(9_999, max(5 * 10**6 // size, 10))
    ours = seconds(lambda: rw.venkatraman_test(*curves(data), rng=0))
    times = [ours, seconds(lambda: sorting_loop(data, part)) * 9_999 / part]
    options = 'method = "venkatraman", boot.n = 200'
    return [*times, proc(data, options) * 9_999 / 200 if size <= 1_000 else np.nan]


def band(data: Data) -> list[float]:
    truth, scores = data
    total = 2_000

    def ours() -> object:
        curve = rw.Study.from_arrays(truth, scores["a"])["score"]
        return rw.confidence_band(curve, n_resamples=total, rng=0)

    return [seconds(ours), peer("rocci", lambda m: m.roc_band(truth, scores["a"], n_boot=total))]


def race(title: str, work: Callable[[Data], list[float]], peers: list[str]) -> None:
    rows = []
    for tied in (False, True):
        before = np.nan
        for size in SIZES:
            ours, *others = work(simulated(size, tied))
            ratios = ["–" if np.isnan(t) else f"{t / ours:,.1f}×" for t in others]
            growth = ours / before
            grew = "" if np.isnan(growth) else f"{growth:.1f}"
            rows.append(
                [f"{size:,}", "yes" if tied else "no", f"{1000 * ours:,.1f}", grew, *ratios]
            )
            before = ours
    print_table(title, ["Subjects", "Ties", "Ours, ms", "Growth", *peers], rows)


def small_sample() -> None:
    """An area near 0.5 gives a curve the most corners, and so is the slowest."""
    rows, highs = [], count(2)
    for size, area in product((100, 1_000), (0.55, 0.9)):
        a, b = (study := rw.simulate(size // 2, size // 2, auc=area, rng=0))["a"], study["b"]

        def moved(inference: str, a: rw.Curve = a, b: rw.Curve = b) -> object:
            high = 0.1 + next(highs) % 80 / 100
            return rw.compare_auc(a, b, fpr=(0.05, high), inference=inference)

        start = time.perf_counter()
        moved("small-sample")
        first = time.perf_counter() - start
        ours, published = (seconds(partial(moved, k)) for k in ("small-sample", "asymptotic"))
        times = (f"{1000 * t:,.1f}" for t in (first, ours))
        rows.append([f"{size:,}", str(area), *times, f"{ours / published:.0f}×"])
    header = ["Subjects", "Area", "First call, ms", "A new range, ms", "Over the asymptotic"]
    print_table("Small-sample inference", header, rows)


def working_memory() -> None:
    a, b = curves(simulated(20_000, False))
    methods = {
        "venkatraman_test": lambda n: rw.venkatraman_test(a, b, n_resamples=n, rng=0),
        "campbell_test": lambda n: rw.campbell_test(a, b, n_resamples=n, rng=0),
        "confidence_band": lambda n: rw.confidence_band(a, n_resamples=n, rng=0),
        "window_scan": lambda n: rw.window_scan(a, b, n_resamples=n, rng=0),
    }
    rows = []
    for name, run in methods.items():
        peaks = []
        for total in (999, 9_999):
            tracemalloc.start()
            run(total)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        rows.append([name, f"{peaks[0] / 2**20:.1f}", f"{peaks[1] / peaks[0]:.2f}"])
    header = ["Method", "MB at 999 resamples", "Ratio at 9,999"]
    print_table("Peak working memory, 20,000 subjects", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    race("Study and DeLong test", delong, ["scikit-learn, two areas", "MLstatkit", "pROC"])
    race("A new FPR range", new_range, ["Sorting the two markers"])
    small_sample()
    race("Permutation test, 9,999 permutations", permutation, ["NumPy loop", "pROC"])
    race("Bootstrap band, 2,000 resamples", band, ["rocci"])
    working_memory()
