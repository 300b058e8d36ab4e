"""The clock, and the other programs that roc-widgets is timed against. A missing one gives NaN."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from .patterns import Data


def seconds(work: Callable[[], object]) -> float:
    """The best of a few runs, and of more if they are quick."""
    times: list[float] = []
    while not times or (sum(times) < (1.5 if len(times) < 3 else 0.3)):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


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
