"""How near the simulated power of a planned study comes to its aim of 0.8."""

import argparse
import json
import warnings
from collections.abc import Iterator
from typing import Any

import roc_widgets as rw

from .calibration import default_store
from .tables import print_table

PLANS: list[dict[str, Any]] = [
    {"auc": 0.62},
    {"auc": 0.7, "ratio": 3},
    {"auc": 0.85},
    {"auc": (0.8, 0.7), "paired": False},
    {"auc": (0.92, 0.8), "paired": False, "ratio": 2},
    {"auc": 0.8, "margin": 0.1, "paired": False},
]
READERS = [(6, 0.1, 0.08), (10, 0.2, 0.08)]  # Readers, how much they differ, and the effect.


def reader_plan(readers: int, reader_sd: float, effect: float, runs: int) -> tuple[str, float]:
    """The pilot is large, so that this measures the formula and not a pilot's luck."""
    design: Any = {"auc": (0.8 + effect, 0.8), "reader_sd": reader_sd}
    pilot = rw.simulate(600, 600, readers=100, rng=0, **design)
    plan = rw.reader_sample_size(pilot["a"], pilot["b"], n_readers=readers, effect=effect)
    sizes = plan.n_negative, plan.n_positive
    found = rw.power(rw.reader_test, *sizes, readers=readers, n_runs=runs, rng=0, **design)
    return "{} + {}".format(*sizes), found.estimate


def rows(runs: int) -> Iterator[list[str]]:
    store = default_store().with_suffix(".planning.json")
    store.parent.mkdir(parents=True, exist_ok=True)
    saved = json.loads(store.read_text()) if store.exists() else {}
    for plan in [*PLANS, *READERS]:
        if (key := f"{plan}, {runs}") not in saved:
            if isinstance(plan, dict):
                found = rw.sample_size(**plan, n_runs=runs)
                saved[key] = f"{found.n_negative} + {found.n_positive}", found.simulated_power
            else:
                saved[key] = reader_plan(*plan, runs)
            store.write_text(json.dumps(saved))
        yield [str(plan), saved[key][0], f"{saved[key][1]:.3f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2_000, help="simulated studies a plan")
    warnings.simplefilter("ignore")
    header = ["Plan", "Negatives + positives", "Power"]
    print_table("Planned studies", header, list(rows(parser.parse_args().runs)))
