"""Every default on one simulated study, beside the published recipe."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

import roc_widgets as rw
from roc_widgets.core.support.polyline import heights

from .designs import Design
from .populations import Marker, integral

RANGES = {"whole area": (0, 1), "FPR 0 to 0.2": (0, 0.2), "FPR 0.05 to 0.1": (0.05, 0.1)}
RANGES["FPR 0.3 to 0.6"] = (0.3, 0.6)
RESAMPLES = 199  # A resampled test's level hardly depends on their number.
BAND_RESAMPLES = 399


class Outcome(NamedTuple):
    """`kind` is "miss", "false" for a false rejection, "width", "power", "refused" or "mean"."""

    name: str
    kind: str
    ours: float
    published: float = math.nan


def rejects(name: str, result: Any, kind: str = "false") -> Outcome:
    published = result.asymptotic_pvalue <= 0.05 if hasattr(result, "inference") else math.nan
    return Outcome(name, kind, result.pvalue <= 0.05, published)


def covers(name: str, result: Any, truth: float) -> Iterator[Outcome]:
    both = result.ci, result.asymptotic_ci
    yield Outcome(name, "miss", *(not low - 1e-7 <= truth <= high + 1e-7 for low, high in both))
    yield Outcome(name, "width", *(high - low for low, high in both))


@cache
def true_area(marker: Marker, fpr: tuple[float, float], smooth: bool = False) -> float:
    return integral(marker.smooth if smooth else marker.polygon, fpr)


@dataclass(frozen=True)
class Trial:
    """Curves a and b are equal and c differs. Those of `other` come from a second sample."""

    design: Design
    run: int

    def rng(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.run, purpose, *str(self.design).encode()])

    def draw(self, rng: np.random.Generator) -> rw.Study:
        return self.design.draw(rng)

    @cached_property
    def study(self) -> rw.Study:
        return self.draw(self.rng(0))

    @cached_property
    def other(self) -> rw.Study:
        return self.draw(self.rng(1))

    @cached_property
    def curves(self) -> tuple[rw.Curve, ...]:
        return tuple(self.study[name] for name in "abc")

    def gap(self, truth: Callable[[Marker], Any]) -> Any:
        return truth(self.design.markers["a"]) - truth(self.design.markers["c"])

    def compared(self, name: str, test: Callable[..., Any], truth: float) -> Iterator[Outcome]:
        a, b, c = self.curves
        yield rejects(name, test(a, b))
        differing = test(a, c)
        yield from covers(name, differing, truth)
        yield rejects(name, differing, "power")

    def auc(self) -> Iterator[Outcome]:
        for label, fpr in RANGES.items():
            result, truth = (
                rw.auc(self.curves[0], fpr=fpr),
                true_area(self.design.markers["a"], fpr),
            )
            yield from covers(f"`auc`, {label}", result, truth)
            if fpr == (0, 1) and abs(truth - 0.5) < 1e-3:
                yield rejects("`auc` against chance, one-sided", result)

    def sensitivity_interval(self) -> Iterator[Outcome]:
        result = rw.sensitivity_interval(self.curves[0], specificity=0.8)
        truth = float(self.design.markers["a"].polygon(0.2))
        yield from covers("`sensitivity_interval` at 0.8", result, truth)

    def compare_auc(self) -> Iterator[Outcome]:
        for label, fpr in RANGES.items():
            yield from self.compared(
                f"`compare_auc`, {label}",
                lambda *pair, fpr=fpr: rw.compare_auc(*pair, fpr=fpr),
                self.gap(lambda marker, fpr=fpr: true_area(marker, fpr)),
            )
        a, b, _ = self.curves
        yield rejects("`compare_auc`, one-sided", rw.compare_auc(a, b, alternative="greater"))
        yield from self.compared(
            "`compare_auc`, independent",
            lambda first, second: rw.compare_auc(first, self.other[second.name]),
            self.gap(lambda marker: true_area(marker, (0, 1))),
        )

    def wieand_test(self) -> Iterator[Outcome]:
        yield from self.compared(
            "`wieand_test` at 0.9",
            lambda *pair: rw.wieand_test(*pair, specificity=0.9),
            float(self.gap(lambda marker: marker.polygon(0.1))),
        )

    def margins(self) -> Iterator[Outcome]:
        """The worse marker is inferior by exactly the margin."""
        a, _, c = self.curves
        for label, fpr in list(RANGES.items())[:2]:
            gap = self.gap(lambda marker, fpr=fpr: true_area(marker, fpr))
            pair = (c, a) if gap > 0 else (a, c)
            found = rw.noninferiority_test(*pair, margin=abs(gap), fpr=fpr)
            yield rejects(f"`noninferiority_test`, {label}", found)
            if fpr == (0, 1):
                yield rejects("`equivalence_test`", rw.equivalence_test(*pair, bounds=abs(gap)))

    def contrasts(self) -> Iterator[Outcome]:
        (a, b, c), x, y = self.curves, self.other["a"], self.other["b"]
        yield rejects("`contrast_test`, 3 curves", rw.contrast_test([a, b, x]))
        yield rejects("`contrast_test`, 3 curves", rw.contrast_test([a, c, x]), "power")
        yield rejects("`contrast_test`, 4 curves", rw.contrast_test([a, b, x, y]))
        table = rw.pairwise_auc([a, b, x]).to_frame()
        found = table.pvalue_holm.min() <= 0.05, 3 * table.asymptotic_pvalue.min() <= 0.05
        yield Outcome("`pairwise_auc`, any pair", "false", *found)

    def binormal(self) -> Iterator[Outcome]:
        """Against the smooth curve. A degenerate fit is refused, which is counted apart."""
        design, (a, b, _) = self.design, self.curves
        if not design.shape.startswith("binormal"):
            return
        for model in ["binormal-ml"] + ["binormal"] * (design.scale == "continuous"):
            refused = True
            with suppress(rw.DataError):
                truth = true_area(design.markers["a"], (0, 1), smooth=True)
                area, refused = rw.auc(a, model=model), False
                yield from covers(f"`auc`, {model}", area, truth)
                if model == "binormal":
                    yield rejects("`wieand_parametric_test`", rw.wieand_parametric_test(a, b))
                else:
                    yield rejects("`binormal_test`", rw.binormal_test(a, b))
                yield from self.compared(
                    f"`compare_auc`, {model}",
                    lambda *pair, model=model: rw.compare_auc(*pair, model=model),
                    self.gap(lambda marker: true_area(marker, (0, 1), smooth=True)),
                )
            yield Outcome(f"`auc`, {model}", "refused", refused)

    def cutoff_table(self) -> Iterator[Outcome]:
        """At a cutoff fixed beforehand. An empty cell gives a ratio no interval, and so no miss."""
        cutoff, fpr, tpr = self.design.markers["a"].point(0.8)
        truths = {"sensitivity": tpr, "specificity": 1 - fpr, "lr_positive": tpr / fpr}
        truths["lr_negative"] = (1 - tpr) / (1 - fpr)
        row = rw.cutoff_table(self.curves[0], cutoffs=cutoff).to_dict("records")[0]
        for name, truth in truths.items():
            missed = truth < row[f"{name}_low"] or truth > row[f"{name}_high"]
            yield Outcome(f"`cutoff_table`, {name}", "miss", missed)

    def _whole_curves(self, test: Callable[..., Any], *, apart: bool = False) -> Iterator[Outcome]:
        name, options = f"`{test.__name__}`", {"n_resamples": RESAMPLES, "rng": self.rng(2)}
        a, b, _ = self.curves
        yield rejects(name, test(a, b, **options))
        if apart and self.design.rows == 1:  # Samples with unlike clusters cannot be permuted.
            yield rejects(f"{name}, independent", test(a, self.other["b"], **options))

    def venkatraman_test(self) -> Iterator[Outcome]:
        return self._whole_curves(rw.venkatraman_test)

    def campbell_test(self) -> Iterator[Outcome]:
        return self._whole_curves(rw.campbell_test)

    def window_scan(self) -> Iterator[Outcome]:
        return self._whole_curves(rw.window_scan, apart=True)

    def confidence_band(self) -> Iterator[Outcome]:
        band = rw.confidence_band(self.curves[0], n_resamples=BAND_RESAMPLES, rng=self.rng(3))
        yield Outcome("`confidence_band`", "miss", leaves(band, self.design.markers["a"].polygon))

    def difference_band(self) -> Iterator[Outcome]:
        a, _, c = self.curves
        band = rw.difference_band(a, c, n_resamples=BAND_RESAMPLES, rng=self.rng(4))
        missed = leaves(band, lambda fpr: self.gap(lambda marker: marker.polygon(fpr)))
        yield Outcome("`difference_band`", "miss", missed)


def leaves(band: Any, truth: Callable[[np.ndarray], np.ndarray]) -> bool:
    """Whether the true line gets outside a band, at its vertices or between them."""
    at = np.unique(np.append(band.fpr, np.linspace(0, 1, 401)))[1:-1]
    low, high = (
        heights(band.fpr, band.lower, at, "right"),
        heights(band.fpr, band.upper, at, "left"),
    )
    return bool(np.any((truth(at) < low - 1e-7) | (truth(at) > high + 1e-7)))
