"""Running the trials in blocks, each of which is saved as it finishes."""

import hashlib
import json
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

import roc_widgets as rw
from roc_widgets.core.support.threads import one_thread
from roc_widgets.simulation.power import Workers, mapper

from .designs import Design
from .methods import METHODS
from .trials import Trial

BLOCK = 50  # Studies.
_FURTHER = 100_000  # The first block of a second look.


def default_store() -> Path:
    """It is named after the code that is measured, so a change to that starts afresh."""
    here, core = Path(__file__).parent, Path(rw.__file__).with_name("core")
    own = [*here.glob("*trials.py"), here / "populations.py", here / "designs.py"]
    digest = hashlib.sha256(b"".join(k.read_bytes() for k in sorted([*core.rglob("*.py"), *own])))
    return here.parent / "build" / "error-rates" / f"{digest.hexdigest()[:12]}.jsonl"


def _block(job: tuple[Design, int, list[str]]) -> list[dict[str, Any]]:
    """For each method, the count and the sums of its outcomes."""
    design, block, methods = job
    sums: dict[str, dict[tuple[str, str], list[float]]] = {method: {} for method in methods}
    with warnings.catch_warnings(action="ignore"), one_thread():
        for run in range(block * BLOCK, (block + 1) * BLOCK):
            trial = Trial(design, run)
            for method in methods:
                for name, kind, ours, published in METHODS[method](trial):
                    count, first, second = sums[method].get((name, kind), (0, 0, 0))
                    sums[method][name, kind] = [
                        count + 1,
                        first + float(ours),
                        second + float(published),
                    ]
    return [
        {
            "design": str(design),
            "block": block,
            "method": method,
            "sums": [[*k, *v] for k, v in own.items()],
        }
        for method, own in sums.items()
    ]


def _saved(store: Path) -> dict[tuple[str, int, str], list[Any]]:
    found = {}
    for line in store.read_text().splitlines() if store.exists() else []:
        with suppress(json.JSONDecodeError):  # A run that is cut off can leave half a line.
            entry = json.loads(line)
            found[entry["design"], entry["block"], entry["method"]] = entry["sums"]
    return found


def measure(
    designs: Sequence[Design], methods: Iterable[str], runs: int, store: Path, workers: Workers = 1
) -> pd.DataFrame:
    """The mean of each outcome by design. Only what `store` lacks is computed."""
    return _measure(list(product(methods, designs)), _blocks(runs), store, workers)


def measure_again(
    pairs: Sequence[tuple[str, Design]], runs: int, store: Path, workers: Workers = 1
) -> pd.DataFrame:
    """Some methods in some designs, on studies that `measure` never draws.

    The worst of many rates is partly bad luck. That of new studies is not.
    """
    return _measure(pairs, [_FURTHER + block for block in _blocks(runs)], store, workers)


def _blocks(runs: int) -> range:
    return range(-(-runs // BLOCK))


def _measure(
    pairs: Sequence[tuple[str, Design]], blocks: Sequence[int], store: Path, workers: Workers
) -> pd.DataFrame:
    saved, lacking = _saved(store), defaultdict(list)
    for block, (method, design) in product(blocks, pairs):
        if (str(design), block, method) not in saved:
            lacking[design, block].append(method)
    jobs = [(*key, methods) for key, methods in lacking.items()]
    store.parent.mkdir(parents=True, exist_ok=True)
    with mapper(workers) as mapped:
        for done, entries in enumerate(mapped(_block, jobs), start=1):
            with store.open("a") as file:
                file.write("".join(f"\n{json.dumps(entry)}" for entry in entries))
            print(
                f"\r{done} of {len(jobs)} blocks", end="\n" * (done == len(jobs)), file=sys.stderr
            )
    saved = _saved(store)
    rows = [
        [method, str(design), *row]
        for (method, design), block in product(pairs, blocks)
        for row in saved[str(design), block, method]
    ]
    keys = ["method", "design", "name", "kind"]
    table = pd.DataFrame(rows, columns=[*keys, "runs", "ours", "published"])
    table = table.groupby(keys, sort=False).sum(min_count=1)
    table[["ours", "published"]] = table[["ours", "published"]].div(table.runs, axis=0)
    return table.reset_index()
