"""How near the true power of a planned study comes to its aim, in designs drawn at random.

Each study is planned twice: by the formula, and as the planner does it, with a search by
simulation. The power at each size is then measured on studies that played no part in the plan.
"""

import argparse
import json
import statistics
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

import roc_widgets as rw
from roc_widgets.topics.planning.calls import CHECK_RUNS

from .calibration import default_store
from .tables import print_table

AIMS = ("paired", "independent", "window", "non-inferiority", "one AUC", "readers")
MOST_SUBJECTS = 2_000  # The formula is at its best in larger studies, and they are slow.
PLANNING_SEED, MEASURING_SEED = 0, 1


def random_plan(aim: str, rng: np.random.Generator) -> dict[str, Any]:
    """Return the arguments of `sample_size` for assumptions that the planner's sliders allow."""

    def one_of(*values: Any) -> Any:
        return values[rng.integers(len(values))]

    def spread() -> float:
        return one_of(0.5, 1.0, 1.0, 1.5, 2.0)

    plan: dict[str, Any] = {"power": one_of(0.8, 0.9), "ratio": one_of(0.5, 1, 2, 4, 9)}
    better = round(rng.uniform(0.7, 0.97), 2)
    if aim == "one AUC":
        return plan | {"auc": round(rng.uniform(0.58, 0.9), 2), "spread": spread()}
    plan |= {"auc": (better, round(better - rng.uniform(0.04, 0.2), 2))}
    plan |= {"spread": (spread(), spread()), "correlation": one_of(0.0, 0.3, 0.6, 0.8)}
    if aim == "independent":
        plan["paired"] = False
    if aim == "window":
        plan["fpr"] = one_of((0.0, 0.1), (0.0, 0.2), (0.1, 0.4))
    if aim == "non-inferiority":
        plan |= {"auc": (better, better), "margin": one_of(0.05, 0.1), "alpha": 0.025}
    return plan


def power_at(plan: dict[str, Any], size: Any, runs: int) -> float:
    design = {name: plan[name] for name in ("auc", "spread", "paired") if name in plan}
    if plan.get("paired", True):
        design["correlation"] = plan.get("correlation", 0.5)
    options = {name: plan[name] for name in ("fpr", "margin") if name in plan}
    test: Any = rw.noninferiority_test if "margin" in plan else rw.compare_auc
    alpha = plan.get("alpha", 0.05)
    if np.isscalar(plan["auc"]):  # The p-value of `auc` is one-sided.
        test, alpha, design["auc"] = rw.auc, alpha / 2, [plan["auc"]]
    sizes = size.n_negative, size.n_positive
    settings: Any = {"options": options, "alpha": alpha, "n_runs": runs, "rng": MEASURING_SEED}
    return rw.power(test, *sizes, **settings, **design).estimate


def measure_plan(aim: str, rng: np.random.Generator, runs: int) -> dict[str, Any]:
    while True:
        plan = random_plan(aim, rng)
        by_formula = rw.sample_size(**plan, n_runs=0)
        if by_formula.n_negative + by_formula.n_positive <= MOST_SUBJECTS:
            break
    searched = rw.sample_size(**plan, method="simulation", n_runs=CHECK_RUNS, rng=PLANNING_SEED)
    formula = planner = power_at(plan, by_formula, runs)
    if searched.n_positive != by_formula.n_positive:
        planner = power_at(plan, searched, runs)
    sizes = [searched.n_negative, searched.n_positive]
    return {"plan": plan, "sizes": sizes, "formula": formula, "planner": planner}


def measure_readers(rng: np.random.Generator, runs: int) -> dict[str, Any]:
    """The pilot is very large, so that this measures the formula and not a pilot's luck."""
    readers, worse = int(rng.integers(5, 13)), round(rng.uniform(0.7, 0.85), 2)
    effect, reader_sd = round(rng.uniform(0.06, 0.1), 2), round(rng.uniform(0.05, 0.2), 2)
    design: Any = {"auc": (worse + effect, worse), "reader_sd": reader_sd}
    pilot = rw.simulate(600, 600, readers=100, rng=PLANNING_SEED, **design)
    size = rw.reader_sample_size(pilot["a"], pilot["b"], n_readers=readers, effect=effect)
    sizes = [size.n_negative, size.n_positive]
    settings: Any = {"readers": readers, "n_runs": runs, "rng": MEASURING_SEED}
    found = rw.power(rw.reader_test, *sizes, **settings, **design).estimate
    plan = design | {"readers": readers, "power": 0.8}
    return {"plan": plan, "sizes": sizes, "formula": found, "planner": found}


def measurements(aim: str, designs: int, runs: int) -> Iterator[dict[str, Any]]:
    """Yield each design's powers. They are saved as they come, so a run resumes."""
    store = default_store().with_suffix(".planning.json")
    store.parent.mkdir(parents=True, exist_ok=True)
    for design in range(designs):
        saved = json.loads(store.read_text()) if store.exists() else {}
        if (key := f"{aim}, design {design}, {runs} runs") not in saved:
            rng = np.random.default_rng([AIMS.index(aim), design])
            is_readers = aim == "readers"
            saved[key] = measure_readers(rng, runs) if is_readers else measure_plan(aim, rng, runs)
            store.write_text(json.dumps(saved))
            print(key, saved[key], flush=True)
        yield saved[key]


def summary(aim: str, found: list[dict[str, Any]]) -> list[str]:
    """Return how many points the power lies above its aim, for each way of planning."""
    row = [aim]
    for way in ("formula", "planner"):
        gaps = [100 * (one[way] - one["plan"]["power"]) for one in found]
        row.append(f"{statistics.median(gaps):+.1f} ({min(gaps):+.1f} to {max(gaps):+.1f})")
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=2, help="designs for each aim")
    parser.add_argument("--runs", type=int, default=4_000, help="studies that measure a power")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rows = [summary(aim, list(measurements(aim, options.designs, options.runs))) for aim in AIMS]
    print_table("Power less its aim: median (range)", ["Aim", "Formula", "Planner"], rows)


if __name__ == "__main__":
    main()
