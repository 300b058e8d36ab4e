"""How often each default is wrong in simulated studies, and whether it then warned."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

from roc_widgets.core.support.threads import one_thread
from roc_widgets.simulation.power import Workers, mapper

from .designs import CLUSTERED, DESIGNS, GRID, RANDOM
from .tables import print_table
from .trials import BANDS, Trial

AIMS = {"test": 0.065, "interval": 0.07}
PEER_RUNS = 100  # An area varies little, and the peer is slow.


def _count(job: tuple[str, int, tuple[str, ...]]) -> pd.DataFrame:
    name, runs, parts = job
    trial, outcomes = Trial(name), []
    with warnings.catch_warnings(action="ignore"), one_thread():
        for run in range(runs):
            for part in ("clustered",) if name in CLUSTERED else parts:
                outcomes += getattr(trial, part)(*trial.draw(run))
    table = pd.DataFrame(outcomes, columns=["method", "kind", "erred", "warned"])
    table["silent"] = table.erred & ~table.warned
    return table.groupby(["method", "kind"], sort=False).mean().reset_index().assign(design=name)


def measure(
    designs: list[str],
    runs: int,
    workers: Workers = 1,
    parts: tuple[str, ...] = ("analytic", "cutoffs", "resampled", "one_scale", "bands"),
) -> pd.DataFrame:
    """By design and method, the shares of runs that erred, that warned, and that erred silently."""
    with mapper(workers) as mapped:
        return pd.concat(
            mapped(_count, [(name, runs, parts) for name in designs]), ignore_index=True
        )


def _peer_areas(name: str) -> np.ndarray:
    trial = Trial(name)
    with warnings.catch_warnings(action="ignore"), one_thread():
        return np.mean([trial.band_areas(r, trial.draw(r)[1]) for r in range(PEER_RUNS)], axis=0)


def _percent(rate: float) -> str:
    return "–" if np.isnan(rate) else f"{rate:.1%}"


def _span(rates: "pd.Series[float]", show: Callable[[float], str] = _percent) -> str:
    ends = dict.fromkeys(map(show, (rates.min(), rates.max())))
    return " to ".join(ends) if len(rates) else "–"


def _by_method(found: pd.DataFrame) -> None:
    rows = []
    for method, own in found.groupby("method", sort=False):
        missed = own[own.erred > own.aim]
        rows.append(
            [
                f"`{method}`",
                f"{len(own) - len(missed)} of {len(own)}",
                _span(missed.erred),
                _span(missed.warned, "{:.0%}".format),
                _percent(own.silent.max()),
            ]
        )
    header = ["Method", "Designs within the aim", "Rate in the others", "Warned there"]
    print_table("Error rates", [*header, "Most, unwarned"], rows)


def _unwarned(found: pd.DataFrame, runs: int) -> None:
    quiet = found[(found.erred > found.aim) & ((found.warned < 0.5) | (found.silent > found.aim))]
    error = stats.binom.std(runs, 0.05) / runs
    print_table(
        f"Beyond the aim, and often without a warning (Monte Carlo error {error:.1%})",
        ["Method", "Design", "Rate", "Warned", "Erred unwarned"],
        [
            [f"`{r.method}`", r.design, *map(_percent, (r.erred, r.warned, r.silent))]
            for r in quiet.itertuples()
        ],
    )


def _clustered(found: pd.DataFrame) -> None:
    wide = found.pivot_table("erred", "method", "design", sort=False)[list(CLUSTERED)]
    rows = [[f"`{method}`", *rates] for method, rates in wide.map(_percent).iterrows()]
    print_table("Clusters and readers", ["Method", *wide.columns], rows)


def report(runs: int, workers: Workers, save: str | None = None) -> None:
    found = measure(list(DESIGNS), runs, workers)
    if save:
        found.to_csv(save, index=False, float_format="%.4f")
    found["aim"], clustered = found.kind.map(AIMS), found.design.isin(list(CLUSTERED))
    for kind in AIMS:
        _by_method(found[~clustered & (found.kind == kind)])
    _unwarned(found[~clustered], runs)
    _clustered(found[clustered])


def report_peer(workers: Workers) -> None:
    names = list(GRID | RANDOM)
    with mapper(workers) as mapped:
        areas = pd.DataFrame(mapped(_peer_areas, names), names, [*BANDS, "rocci"])
    ratios = areas[list(BANDS)].div(areas.rocci, axis=0)
    smaller = [min(Trial(name).design.sizes) for name in names]
    groups = pd.cut(smaller, [11, 49, 149, 500], labels=["12 to 49", "50 to 149", "150 to 500"])
    rows = [
        [label, str(len(own)), *(_span(own[band], "{:.2f}".format) for band in BANDS)]
        for label, own in ratios.groupby(np.asarray(groups), sort=False)
    ]
    rows.append(["Smaller than rocci's", str(len(names)), *map(str, (ratios < 1).sum())])
    print_table("Our bands' area over rocci's", ["Smaller class", "Designs", *BANDS], rows)
    close = ratios[ratios.max(axis=1) > 0.95].map("{:.3f}".format)
    rows = [[str(name), *own] for name, own in close.iterrows()]
    print_table("Where one of ours is near it, or larger", ["Design", *BANDS], rows)
