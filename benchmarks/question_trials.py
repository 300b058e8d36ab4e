"""Many markers, combinations, cutoffs, precision and a range of sensitivity, on one study."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri

import roc_widgets as rw
from roc_widgets.core.study.combination import Predictors
from roc_widgets.core.support.randomness import entropy_of

from .populations import Marker, integral
from .trials import Outcome, Trial, covers, rejects

NOISE, RANKED = 10, 20  # Markers.


def _with_noise(trial: Trial, count: int) -> tuple[rw.Study, list[str]]:
    """The trial's study with some markers that know nothing, on its kind of scale."""
    table, names = trial.study.data, [f"noise {k}" for k in range(count)]
    marker, rng = trial.design.markers["a"], trial.rng(5)
    noise = rng.standard_normal((count, len(table)))
    if "subject" in table:
        noise = (noise + rng.standard_normal(noise.shape)[:, table["subject"]]) / np.sqrt(2)
    table[names] = marker.scores(noise, np.False_).T
    subject = "subject" if "subject" in table else None
    return rw.Study(table, "truth", ["a", *names], subject=subject), names


def rank_markers(trial: Trial) -> Iterator[Outcome]:
    """Its intervals are those of `auc`."""
    study, names = _with_noise(trial, RANKED)
    for label, fpr in (("whole area", (0, 1)), ("FPR 0 to 0.2", (0, 0.2))):
        curves = [study[name] for name in names]
        table = rw.rank_markers(curves, fpr=fpr, inference="asymptotic").to_frame()
        yield Outcome(f"`rank_markers`, {label}, any q", "false", table.qvalue.min() <= 0.05)
        yield Outcome(f"`rank_markers`, {label}, one p", "false", (table.pvalue <= 0.05).mean())


def added_value_test(trial: Trial) -> Iterator[Outcome]:
    study, names = _with_noise(trial, 3)
    for added in (names[:1], names):
        with suppress(rw.DataError):  # Clusters, or a marker that happens to be constant.
            yield rejects(
                f"`added_value_test`, {len(added)} added", rw.added_value_test(study, "a", added)
            )


def combine(trial: Trial) -> Iterator[Outcome]:
    """Of noise the true area is 0.5. With a signal it is the mean of the folds' models' own."""
    study, names = _with_noise(trial, NOISE)
    with suppress(rw.DataError):
        area = rw.auc(study.combine(names, rng=trial.run)["combined"])
        yield from covers("`auc` of ten noise markers, combined", area, 0.5)
        yield Outcome("Area of ten noise markers, combined", "mean", area.estimate)
    (m, n), rng = trial.design.sizes, trial.rng(6)
    truth, shifts = np.arange(m + n) >= m, ndtri(trial.design.area) * np.array([1, 1, 0])
    x = rng.standard_normal((m + n, 3)) + np.outer(truth, shifts)
    study = rw.Study.from_arrays(truth, dict(zip("xyz", x.T, strict=True))).combine(list("xyz"))
    predictors = Predictors.of([study[name] for name in "xyz"])
    order = predictors.order_of_rows(study.data, study.markers)  # As `combine` does.
    folds = predictors.design.deal(5, np.random.default_rng(entropy_of(0)), order)
    slopes = (predictors.fit(folds != k, firth=True).coefficients[1:] for k in range(5))
    area = np.mean([ndtr(b @ shifts / np.sqrt(2 * b @ b)) for b in slopes])
    yield from covers("`auc` of three markers, combined", rw.auc(study["combined"]), area)


def compare_at_cutoffs(trial: Trial) -> Iterator[Outcome]:
    markers, (a, b, c) = trial.design.markers, trial.curves
    (first, *of_a), (second, *of_c) = markers["a"].point(0.8), markers["c"].point(0.5)
    with suppress(rw.DataError):  # A cutoff can lie outside a small sample's scores.
        for how, x, y in (("", b, c), (", independent", trial.other["b"], trial.other["c"])):
            same = rw.compare_at_cutoffs(a, x, cutoffs=(first, first))
            found = rw.compare_at_cutoffs(a, y, cutoffs=(first, second))
            gaps = _rates(*of_a, trial.design.sizes) - _rates(*of_c, trial.design.sizes)
            for rate, gap in zip(("sensitivity", "specificity", "ppv", "npv"), gaps, strict=True):
                name, (low, high) = f"`compare_at_cutoffs`, {rate}{how}", getattr(found, rate).ci
                yield Outcome(name, "false", getattr(same, rate).pvalue <= 0.05)
                yield Outcome(name, "miss", gap < low or gap > high)


def _rates(fpr: float, tpr: float, sizes: tuple[int, int]) -> np.ndarray:
    m, n = sizes
    ppv, npv = n * tpr / (n * tpr + m * fpr), m * (1 - fpr) / (m * (1 - fpr) + n * (1 - tpr))
    return np.array([tpr, 1 - fpr, ppv, npv])


def cutoff_stability(trial: Trial) -> Iterator[Outcome]:
    """At an area of 0.5, every cutoff is as good as the best."""
    cutoffs, fpr, tpr = trial.design.markers["a"].points
    found, youden = rw.cutoff_stability(trial.curves[0], n_resamples=399), tpr - fpr
    best = cutoffs[youden >= youden.max() - 1e-4]
    held = ((found.ci.low <= best) & (best <= found.ci.high)).any()
    yield Outcome("`cutoff_stability`, Youden's cutoff", "miss", not held)
    true = np.interp(found.cutoff, cutoffs[::-1], youden[::-1])
    for kind, own in (
        ("apparent", found.apparent_sensitivity + found.apparent_specificity),
        ("out of bag", found.sensitivity + found.specificity),
    ):
        yield Outcome(f"Sensitivity + specificity, {kind}, less the truth", "mean", own - 1 - true)


@cache
def true_precision(marker: Marker, prevalence: float) -> float:
    _, fpr, tpr = marker.points
    called = prevalence * tpr + (1 - prevalence) * fpr
    return float(np.diff(tpr, prepend=0) @ (prevalence * tpr / called))


def average_precision(trial: Trial) -> Iterator[Outcome]:
    m, n = trial.design.sizes
    share = n / (m + n)
    area = rw.average_precision(trial.curves[0], prevalence=share)
    yield from covers("`average_precision`", area, true_precision(trial.design.markers["a"], share))
    yield from trial.compared(
        "`compare_average_precision`",
        lambda *pair: rw.compare_average_precision(*pair, prevalence=share),
        trial.gap(lambda marker: true_precision(marker, share)),
    )


@cache
def _above(marker: Marker, low: float) -> float:
    """The area between the curve and FPR = 1, from this sensitivity up."""
    return integral(lambda fpr: np.maximum(marker.polygon(fpr) - low, 0), (0, 1))


def sensitivity_range(trial: Trial) -> Iterator[Outcome]:
    area = rw.auc(trial.curves[0], sensitivity=(0.8, 1))
    yield from covers("`auc`, sensitivity 0.8 to 1", area, _above(trial.design.markers["a"], 0.8))
    yield from trial.compared(
        "`compare_auc`, sensitivity 0.8 to 1",
        lambda *pair: rw.compare_auc(*pair, sensitivity=(0.8, 1)),
        trial.gap(lambda marker: _above(marker, 0.8)),
    )


TRIALS = [
    *(rank_markers, added_value_test, combine, compare_at_cutoffs, cutoff_stability),
    *(average_precision, sensitivity_range),
]
