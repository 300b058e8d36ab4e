"""How often each default is wrong in simulated studies, and whether it then warned."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import trapezoid

import roc_widgets as rw
from roc_widgets.core.threads import one_thread
from roc_widgets.simulation.design import Design
from roc_widgets.simulation.power import Workers, mapper

from .tables import print_table

AIMS = {"test": 0.065, "interval": 0.07}
RESAMPLES = 99  # A resampled test's level does not depend on their number.
PEER_RUNS = 100  # An area varies little, and the peer is slow.

LIKE = (-0.3, 0.3, 0.9, 1.5)
UNLIKE = ((-0.8, -0.3, 0.2, 0.7), (0.7, 1.2, 1.7, 2.2))
SIZES = ((12, 12), (25, 25), (50, 50), (150, 150), (500, 500), (12, 100), (100, 12))
DESIGNS: dict[str, dict[str, Any]] = {
    f"{m} + {n}, {label}": {"n_negative": m, "n_positive": n, **design}
    for sizes, label, design in [
        *((SIZES, f"area {area}", {"auc": area}) for area in (0.5, 0.75, 0.9, 0.99)),
        *((SIZES[1:4:2], f"spread {spread}", {"spread": spread}) for spread in (0.5, 2)),
        (((25, 25), (100, 100)), "like ratings", {"ratings": LIKE}),
        (((25, 25), (100, 100)), "unlike ratings", {"ratings": UNLIKE}),
    ]
    for m, n in sizes
}
CLUSTERED: dict[str, dict[str, Any]] = {
    "20 + 20, 1 to 5 rows": {"n_negative": 20, "n_positive": 20, "cluster_size": (1, 5)},
    "60 + 60, 1 to 5 rows": {"n_negative": 60, "n_positive": 60, "cluster_size": (1, 5)},
    "50 + 50, 5 like readers": {"readers": 5, "reader_sd": 0},
    "50 + 50, 5 unlike readers": {"readers": 5, "reader_sd": 0.4},
}

Outcome = tuple[str, str, bool, bool]  # The method, its kind, whether it erred, whether it warned.


def rejects(name: str, result: Any) -> Outcome:
    return name, "test", result.pvalue <= 0.05, bool(result.warnings)


def misses(name: str, result: Any, truth: float) -> Outcome:
    return name, "interval", not result.ci.low <= truth <= result.ci.high, bool(result.warnings)


@dataclass(frozen=True)
class Trial:
    """Every default on one study. The curves are equal before any cut into ratings."""

    name: str

    @cached_property
    def design(self) -> Design:
        return Design.of(**(DESIGNS | CLUSTERED)[self.name])

    @cached_property
    def truths(self) -> dict[tuple[float, float], float]:
        return {fpr: self.design.area(0, fpr) for fpr in ((0, 1), (0, 0.2), (0.05, 0.1))}

    @cached_property
    def inferior(self) -> tuple[Design, float]:
        """The first marker made worse, and by how much area."""
        worse = replace(self.design, shifts=self.design.shifts - [0.35, 0])
        smooth = replace(worse, cuts=None)
        return worse, smooth.area(1) - smooth.area(0)

    def analytic(self, rng: np.random.Generator, study: rw.Study) -> Iterator[Outcome]:
        a, b, design = study["a"], study["b"], self.design
        for fpr, truth in self.truths.items():
            yield misses(f"auc {fpr}", rw.auc(a, fpr=fpr), truth)
            yield rejects(f"compare_auc {fpr}", rw.compare_auc(a, b, fpr=fpr))
        yield rejects("wieand_test at 0.9", rw.wieand_test(a, b, specificity=0.9))
        point = rw.sensitivity_interval(a, specificity=0.8)
        yield misses("sensitivity_interval at 0.8", point, float(design.sensitivity(0, 0.2)))
        if design.cuts is None:
            yield misses("auc, binormal", rw.auc(a, model="binormal"), self.truths[0, 1])
            yield rejects("compare_auc, binormal", rw.compare_auc(a, b, model="binormal"))
            yield rejects("wieand_parametric_test", rw.wieand_parametric_test(a, b))
        if not design.shifts.any():
            yield rejects("auc against chance", rw.auc(a))
        worse, margin = self.inferior
        other = worse.draw(rng)
        pair = other["a"], other["b"]
        yield rejects("noninferiority_test", rw.noninferiority_test(*pair, margin=margin))
        yield misses("compare_auc, interval", rw.compare_auc(*pair), -margin)
        apart = design.draw(rng)["b"]
        yield rejects("compare_auc, independent", rw.compare_auc(a, apart))
        yield rejects("contrast_test", rw.contrast_test([a, b, apart]))

    def resampled(self, rng: np.random.Generator, study: rw.Study) -> Iterator[Outcome]:
        for suffix, b in (("", study["b"]), (", independent", self.design.draw(rng)["b"])):
            for test in (rw.venkatraman_test, rw.campbell_test, rw.window_scan):
                result = test(study["a"], b, n_resamples=RESAMPLES, rng=rng)
                yield rejects(test.__name__ + suffix, result)
        yield self.band_misses(rw.confidence_band(study["a"], n_resamples=999, rng=rng))

    def band_misses(self, band: Any) -> Outcome:
        missed = not self.design.is_covered(0, band)
        return "confidence_band", "interval", missed, bool(band.warnings)

    def clustered(self, rng: np.random.Generator, study: rw.Study) -> Iterator[Outcome]:
        a, b = study["a"], study["b"]
        yield rejects("compare_auc", rw.compare_auc(a, b))
        rows = rw.Study(study.data, "truth", ["a", "b"])
        yield rejects("compare_auc, clusters ignored", rw.compare_auc(rows["a"], rows["b"]))
        if study.readers:
            yield rejects("reader_test", rw.reader_test(a, b))
        if not (study.readers and self.design.reader_sd):
            for test in (rw.venkatraman_test, rw.window_scan):
                yield rejects(test.__name__, test(a, b, n_resamples=RESAMPLES, rng=rng))
            yield misses("auc (0, 1)", rw.auc(a), self.truths[0, 1])
            yield self.band_misses(rw.confidence_band(a, n_resamples=399, rng=rng))

    def band_areas(self, run: int, study: rw.Study) -> tuple[float, float]:
        ours = rw.confidence_band(study["a"], rng=run)
        theirs = import_module("rocci").roc_band(
            study.data.truth, study.data.a, random_state=run, n_threads=1
        )
        return trapezoid(ours.upper - ours.lower, ours.fpr), trapezoid(
            theirs.upper - theirs.lower, theirs.fpr
        )

    def draw(self, run: int) -> tuple[np.random.Generator, rw.Study]:
        rng = np.random.default_rng([run, *self.name.encode()])
        return rng, self.design.draw(rng)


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
    parts: tuple[str, ...] = ("analytic", "resampled"),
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


def _span(rates: "pd.Series[float]", show: Callable[[float], str] = "{:.1%}".format) -> str:
    return f"{show(rates.min())} to {show(rates.max())}" if len(rates) else "–"


def report(runs: int, workers: Workers, save: str | None = None) -> None:
    found = measure([*DESIGNS, *CLUSTERED], runs, workers)
    if save:
        found.to_csv(save, index=False, float_format="%.4f")
    plain, rows = found[found.design.isin(list(DESIGNS))], []
    for (method, kind), own in plain.groupby(["method", "kind"], sort=False):
        missed = own[own.erred > AIMS[kind]]
        rows.append(
            [
                f"`{method}`",
                "rejects" if kind == "test" else "misses",
                f"{len(own) - len(missed)} of {len(own)}",
                _span(missed.erred),
                _span(missed.warned, "{:.0%}".format),
                f"{own.silent.max():.1%}",
            ]
        )
    header = [
        "Method",
        "Error",
        "Designs within the aim",
        "Rate in the others",
        "Warned there",
        "Most, unwarned",
    ]
    print_table("Error rates", header, rows)
    quiet = plain[(plain.erred > plain.kind.map(AIMS)) & (plain.warned < 0.5)]
    error = stats.binom.std(runs, 0.05) / runs
    print_table(
        f"Beyond the aim, and mostly without a warning (Monte Carlo error {error:.1%})",
        ["Method", "Design", "Rate", "Warned"],
        [
            [f"`{r.method}`", r.design, f"{r.erred:.1%}", f"{r.warned:.0%}"]
            for r in quiet.itertuples()
        ],
    )
    clustered = found[found.design.isin(list(CLUSTERED))]
    wide = clustered.pivot_table("erred", "method", "design", sort=False).reindex(
        columns=list(CLUSTERED)
    )
    cells = wide.map(lambda rate: "–" if np.isnan(rate) else f"{rate:.1%}")
    print_table(
        "Clusters and readers",
        ["Method", *wide.columns],
        [[f"`{k}`", *v] for k, v in cells.iterrows()],
    )
    if find_spec("rocci"):
        with mapper(workers) as mapped:
            ratios = pd.Series([a / b for a, b in mapped(_peer_areas, DESIGNS)], list(DESIGNS))
        groups = ratios.groupby(lambda name: name.partition(", ")[2], sort=False)
        rows = [[label, _span(own, "{:.2f}".format)] for label, own in groups]
        print_table("Our band's area over rocci's", ["Designs", "Ratio"], rows)
        larger = [[name, f"{ratio:.2f}"] for name, ratio in ratios[ratios >= 1].items()]
        print_table("Where ours is the larger", ["Design", "Ratio"], larger)
