"""Time roc-widgets on every pattern of ties, from arrays in memory to the result. Print ratios.

A peer that is not installed shows as a dash. pROC needs Rscript; `make bench` installs the rest.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, softmax

import roc_widgets as rw

from .calibration import default_store
from .cohort_trials import Population
from .patterns import PATTERNS, Data, simulated
from .peers_timed import peer, proc, seconds, sorting_loop
from .tables import print_table

METHODS: dict[str, Callable[..., object]] = {
    "Permutation test": rw.venkatraman_test,
    "Scan": rw.window_scan,
    "Campbell": rw.campbell_test,
    "Band": lambda a, _, **options: rw.confidence_band(a, **options),
    "Difference band": rw.difference_band,
}
MARKERS = {  # Positives, and decimals.
    "200 positives": (200, 5),
    "200 positives, whole numbers": (200, 0),
    "25 positives": (25, 5),
}


def curves(data: Data) -> list[rw.Curve]:
    study = rw.Study.from_arrays(*data)
    return [study[name] for name in study]


def timed(name: str, size: int, pattern: str, total: int = 9_999) -> float:
    data = simulated(size, pattern)
    return seconds(lambda: METHODS[name](*curves(data), n_resamples=total, rng=0))


def loop(size: int, pattern: str) -> float:
    """It runs a part of the 9,999 permutations, and its time is scaled up."""
    data, part = simulated(size, pattern), 3 * 10**6 // size
    return seconds(lambda: sorting_loop(data, part)) * 9_999 / part


def permutations(pattern: str) -> list[float]:
    found = []
    for size in (1_000, 10_000):
        ours = timed("Permutation test", size, pattern)
        found += [1000 * ours, loop(size, pattern) / ours]
    return found


def others(pattern: str) -> list[float]:
    scans = [timed("Scan", n, pattern) / timed("Scan", n, "no ties") for n in (1_000, 10_000)]
    untied = timed("Permutation test", 10_000, "no ties")
    return [*scans, timed("Campbell", 10_000, pattern) / untied]


def band(pattern: str) -> list[float]:
    def ratio(size: int) -> float:
        truth, scores = simulated(size, pattern)

        def ours() -> object:
            curve = rw.Study.from_arrays(truth, scores["a"])["score"]
            return rw.confidence_band(curve, n_resamples=2_000, rng=0)

        return peer("rocci", lambda m: m.roc_band(truth, scores["a"], n_boot=2_000)) / seconds(ours)

    return [ratio(10_000), ratio(100_000)]


def report(pattern: str) -> list[float]:
    truth, scores = simulated(10_000, pattern)
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        pd.DataFrame({"truth": truth, **scores}).to_csv(file.name, index=False)
        command = [sys.executable, "-m", "roc_widgets", "report", file.name]
        ours = seconds(lambda: subprocess.run(command, capture_output=True, check=True))
    return [ours, ours / loop(10_000, pattern)]


def growth(pattern: str) -> list[float]:
    def small_sample(size: int) -> float:
        data = simulated(size, pattern)
        return seconds(lambda: rw.compare_auc(*curves(data), inference="small-sample"))

    found = []
    for clock in (*(partial(timed, k, pattern=pattern, total=999) for k in METHODS), small_sample):
        small, middle, large = map(clock, (1_000, 10_000, 100_000))
        found.append(max(middle / small, large / middle))
    return found


def memory(pattern: str) -> list[float]:
    pair = curves(simulated(10_000, pattern))

    def peak(name: str, total: int) -> int:
        tracemalloc.start()
        METHODS[name](*pair, n_resamples=total, rng=0)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    return [peak(name, 9_999) / peak(name, 999) for name in METHODS]


def delong(row: str) -> list[float]:
    size, _, pattern = row.partition(", ")
    truth, scores = data = simulated(int(size.replace(",", "")), pattern)
    ours = seconds(lambda: rw.compare_auc(*curves(data)))
    peers = [
        peer("sklearn.metrics", lambda m: [m.roc_auc_score(truth, x) for x in scores.values()]),
        peer("MLstatkit", lambda m: m.Delong_test(truth, *scores.values())),
        proc(data, 'method = "delong"'),
    ]
    a, b = curves(data)
    moved = seconds(lambda: rw.compare_auc(a, b, fpr=(0.1, 0.3)))
    return [1000 * ours, *(other / ours for other in peers), 1000 * moved]


def ranking(row: str) -> list[float]:
    positives, decimals = MARKERS[row]
    truth, rng = np.arange(500) < positives, np.random.default_rng(0)
    shifts = rng.normal(size=1_000) * (rng.random(1_000) < 0.1)
    scores = (rng.normal(size=(1_000, 500)) + np.outer(shifts, truth)).round(decimals)
    ours = seconds(lambda: rw.rank_markers(rw.Study.from_arrays(truth, dict(enumerate(scores)))))
    return [
        ours,
        peer("sklearn.metrics", lambda m: [m.roc_auc_score(truth, x) for x in scores]) / ours,
    ]


def rare(role: str) -> list[float]:
    rng, size = np.random.default_rng(0), 10**6
    truth = np.arange(size) < 100
    scores = {k: rng.normal(size=size) + shift * truth for k, shift in (("a", 1.8), ("b", 1.4))}
    roles = {"fold": np.arange(size) % 5, "weight": rng.uniform(1, 3, size)}
    given, start = {k: v for k, v in roles.items() if k == role}, time.perf_counter()
    study = rw.Study.from_arrays(truth, scores, **given)
    rw.compare_auc(study["a"], study["b"], fpr=(0, 0.2))
    first, ends = time.perf_counter() - start, iter(rng.uniform(0.01, 0.2, 1_000))
    moved = seconds(lambda: rw.compare_auc(study["a"], study["b"], fpr=(0, next(ends))))
    other = peer("sklearn.metrics", lambda m: [m.roc_auc_score(truth, x) for x in scores.values()])
    return [first, other / first, 1000 * moved]


def classes(row: str) -> list[float]:
    size, count = (int(word.replace(",", "")) for word in row.split(" × "))
    rng = np.random.default_rng(0)
    truth = rng.integers(count, size=size)
    logits = rng.normal(size=(2, size, count)) + 2 * np.eye(count)[truth]
    scores = dict(zip("ab", softmax(logits, axis=2), strict=True))

    def compare() -> None:
        study = rw.Study.from_multiclass(truth, scores)
        rw.compare_auc(study["a"], study["b"])

    def bare_areas(metrics: Any) -> None:
        for own in scores.values():
            metrics.roc_auc_score(truth, own, multi_class="ovr")

    ours, other = seconds(compare), peer("sklearn.metrics", bare_areas)
    return [ours, other / ours]


def benefit(row: str) -> list[float]:
    truth, scores = simulated(int(row.replace(",", "")), "no ties")
    risks, thresholds = {k: expit(x) for k, x in scores.items()}, np.arange(1, 100) / 100
    ours = seconds(lambda: rw.net_benefit(*curves((truth, risks)), thresholds=thresholds))
    areas = peer("sklearn.metrics", lambda m: [m.roc_auc_score(truth, x) for x in risks.values()])
    table = pd.DataFrame({"y": truth, **risks})
    other = peer("dcurves", lambda m: m.dca(table, "y", list(risks), list(thresholds)))
    return [ours, ours / areas, other / ours]


def follow_up(row: str) -> list[float]:
    def compare(table: pd.DataFrame) -> None:
        study = rw.FollowUp(table, "time", "status", ["a", "c"]).at(1)
        rw.compare_auc(study["a"], study["c"])

    def peak(table: pd.DataFrame) -> int:
        tracemalloc.start()
        compare(table)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    def bare_areas(metrics: Any) -> None:
        y = np.rec.fromarrays([table["status"] == 1, table["time"]])
        for marker in "ac":
            metrics.cumulative_dynamic_auc(y, y, table[marker], [1])

    population, size = Population(0.3, 0.8, 0), int(row.replace(",", ""))
    table = population.draw(np.random.default_rng(0), size, 0.4)
    tenth, ours = table[::10], seconds(lambda: compare(table))
    growth = ours / seconds(lambda: compare(tenth)), peak(table) / peak(tenth)
    return [1000 * ours, peer("sksurv.metrics", bare_areas) / ours, *growth]


class Part(NamedTuple):
    title: str
    header: list[str]
    measure: Callable[[str], list[float]]
    rows: Any = PATTERNS


PARTS = {
    "permutations": Part(
        "The permutation test, and how many times as fast as the loop it is",
        ["1,000 subjects, ms", "Ratio", "10,000 subjects, ms", "Ratio"],
        permutations,
    ),
    "others": Part(
        "The scan over the untied scan, and Campbell's test over the untied permutation test",
        ["Scan, 1,000", "Scan, 10,000", "Campbell, 10,000"],
        others,
    ),
    "band": Part("How many times as fast as rocci the band is", ["10,000", "100,000"], band),
    "report": Part("The report command at 10,000 rows", ["Seconds", "Over the loop"], report),
    "growth": Part("Time for ten times the rows", [*METHODS, "Small-sample"], growth),
    "memory": Part("Peak memory for ten times the resamples", list(METHODS), memory),
    "delong": Part(
        "A Study and DeLong's test, and how many times as fast as others they are",
        ["Ours, ms", "scikit-learn, two areas", "MLstatkit", "pROC", "A new range, ms"],
        delong,
        [f"{n:,}, {k}" for n, k in product((100, 10_000, 10**6), ("no ties", "1 decimal"))],
    ),
    "markers": Part(
        "A Study of 1,000 markers and 500 subjects, ranked",
        ["Seconds", "Times as fast as scikit-learn's areas alone"],
        ranking,
        MARKERS,
    ),
    "rare": Part(
        "A million rows with 100 positives: a Study and a partial comparison",
        ["Seconds", "Times as fast as scikit-learn's two areas", "A new range, ms"],
        rare,
        ["plain", "fold", "weight"],
    ),
    "classes": Part(
        "A Study of several classes, and a comparison of two macro AUCs",
        ["Seconds", "Times as fast as scikit-learn's two areas"],
        classes,
        ["50,000 × 100"],
    ),
    "benefit": Part(
        "A Study, and two decision curves at 99 thresholds with their intervals",
        ["Seconds", "Over scikit-learn's two areas", "Times as fast as dcurves"],
        benefit,
        ["1,000,000"],
    ),
    "follow-up": Part(
        "A FollowUp, and two markers compared at one horizon",
        ["ms", "Times as fast as scikit-survival's areas", "Time over a tenth", "Memory likewise"],
        follow_up,
        ["100,000", "1,000,000"],
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    parser.add_argument("--again", action="store_true", help="measure the saved rows too")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    store = Path(default_store()).with_suffix(".speed.json")
    store.parent.mkdir(parents=True, exist_ok=True)
    saved = json.loads(store.read_text()) if store.exists() else {}
    for name in options.only:
        part, rows = PARTS[name], []
        for row in part.rows:
            if options.again or f"{name}: {row}" not in saved:
                saved[f"{name}: {row}"] = part.measure(row)
                store.write_text(json.dumps(saved))
            values = saved[f"{name}: {row}"]
            rows.append([row, *("–" if math.isnan(x) else f"{x:,.{1 + (x < 2)}f}" for x in values)])
        print_table(part.title, ["", *part.header], rows)


if __name__ == "__main__":
    main()
