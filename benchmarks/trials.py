"""Every default on one simulated study: whether it erred, and whether it warned."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np
from scipy import stats
from scipy.integrate import trapezoid

import roc_widgets as rw
from roc_widgets.simulation.population import Population

from .designs import DESIGNS

RESAMPLES = 99  # A resampled test's level does not depend on their number.
BANDS = ("bootstrap", "tapered")

Outcome = tuple[str, str, bool, bool]  # The method, its kind, whether it erred, whether it warned.


def rejects(name: str, result: Any) -> Outcome:
    return name, "test", result.pvalue <= 0.05, bool(result.warnings)


def misses(name: str, result: Any, truth: float) -> Outcome:
    return name, "interval", not result.ci.low <= truth <= result.ci.high, bool(result.warnings)


@dataclass(frozen=True)
class Trial:
    name: str

    @cached_property
    def design(self) -> Population:
        return Population.of(**DESIGNS[self.name])

    @cached_property
    def truths(self) -> dict[tuple[float, float], float]:
        return {fpr: self.design.area(0, fpr) for fpr in ((0, 1), (0, 0.2), (0.05, 0.1))}

    @cached_property
    def inferior(self) -> tuple[Population, float]:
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
        yield rejects("equivalence_test", rw.equivalence_test(*pair, bounds=margin))
        yield misses("compare_auc, interval", rw.compare_auc(*pair), -margin)
        apart = design.draw(rng)["b"]
        yield rejects("compare_auc, independent", rw.compare_auc(a, apart))
        yield rejects("contrast_test", rw.contrast_test([a, b, apart]))
        pairs = rw.pairwise_auc([a, b, apart])
        any_pair = pairs.to_frame().pvalue_holm.min() <= 0.05
        yield "pairwise_auc, any pair", "test", any_pair, bool(pairs.warnings)
        six = [a, b, *(more[k] for more in (design.draw(rng), design.draw(rng)) for k in "ab")]
        yield rejects("contrast_test, 6 curves", rw.contrast_test(six))

    def cutoffs(self, _: np.random.Generator, study: rw.Study) -> Iterator[Outcome]:
        """At a cutoff fixed beforehand. An empty cell gives a ratio no interval, and so no miss."""
        design, (m, n) = self.design, self.design.sizes
        latent = design.cuts[0][2] if design.cuts else stats.norm.ppf(0.8)
        cutoff, fpr = 4 if design.cuts else latent, stats.norm.sf(latent)
        tpr = float(design.sensitivity(0, fpr))
        truths = {
            "sensitivity": tpr,
            "specificity": 1 - fpr,
            "ppv": n * tpr / (n * tpr + m * fpr),
            "npv": m * (1 - fpr) / (m * (1 - fpr) + n * (1 - tpr)),
            "lr_positive": tpr / fpr,
            "lr_negative": (1 - tpr) / (1 - fpr),
            "odds_ratio": tpr / fpr * (1 - fpr) / (1 - tpr),
        }

        def outside(row: Any, name: str, truth: float) -> bool:
            return bool(truth < row[f"{name}_low"] or truth > row[f"{name}_high"])

        table = rw.cutoff_table(study["a"], cutoffs=cutoff)
        row, warned = table.to_dict("records")[0], bool(table.attrs["warnings"])
        for name, truth in truths.items():
            yield f"cutoff_table, {name}", "interval", outside(row, name, truth), warned
        boxes = rw.confidence_rectangles(study["a"], cutoffs=cutoff)
        box = boxes.to_frame().iloc[0]
        missed = outside(box, "fpr", fpr) or outside(box, "tpr", tpr)
        yield "confidence_rectangles", "interval", missed, bool(boxes.warnings)

    def resampled(self, rng: np.random.Generator, study: rw.Study) -> Iterator[Outcome]:
        for suffix, b in (("", study["b"]), (", independent", self.design.draw(rng)["b"])):
            for test in (rw.venkatraman_test, rw.campbell_test, rw.window_scan):
                result = test(study["a"], b, n_resamples=RESAMPLES, rng=rng)
                yield rejects(test.__name__ + suffix, result)

    def one_scale(self, rng: np.random.Generator, study: rw.Study) -> Iterator[Outcome]:
        if self.design.cuts:
            for suffix, b in (("", study["b"]), (", independent", self.design.draw(rng)["b"])):
                found = rw.window_scan(
                    study["a"], b, exchange="values", n_resamples=RESAMPLES, rng=rng
                )
                yield rejects(f"window_scan of values{suffix}", found)

    def bands(self, rng: np.random.Generator, study: rw.Study) -> Iterator[Outcome]:
        for method in BANDS:
            band = rw.confidence_band(study["a"], method=method, n_resamples=399, rng=rng)
            missed = not self.design.is_covered(0, band)
            yield f"confidence_band, {method}", "interval", missed, bool(band.warnings)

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
            yield from self.bands(rng, study)

    def band_areas(self, run: int, study: rw.Study) -> list[float]:
        """Of each of our bands, and then of rocci's."""
        ours = [rw.confidence_band(study["a"], method=method, rng=run) for method in BANDS]
        theirs = import_module("rocci").roc_band(
            study.data.truth, study.data.a, random_state=run, n_threads=1
        )
        return [trapezoid(band.upper - band.lower, band.fpr) for band in (*ours, theirs)]

    def draw(self, run: int) -> tuple[np.random.Generator, rw.Study]:
        rng = np.random.default_rng([run, *self.name.encode()])
        return rng, self.design.draw(rng)
