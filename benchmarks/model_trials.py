"""Subgroups, several classes, training runs and folds, on one simulated study."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

import roc_widgets as rw

from .trials import Outcome, Trial


def judged(name: str, kind: str, erred: bool, is_cautioned: bool) -> Iterator[Outcome]:
    """Over all studies, and again over those in which the user was given no caution."""
    yield Outcome(name, kind, erred)
    if not is_cautioned:
        yield Outcome(f"{name}, no caution", kind, erred)


def misses(name: str, result: Any, truth: float) -> Iterator[Outcome]:
    missed = not result.ci.low - 1e-9 <= truth <= result.ci.high + 1e-9
    return judged(name, "miss", missed, bool(result.warnings))


def rejects(name: str, result: Any) -> Iterator[Outcome]:
    return judged(name, "false", result.pvalue <= 0.05, bool(result.warnings))


def subgroups(trial: Trial) -> Iterator[Outcome]:
    """Each group is a sample of the design, so the groups are alike."""
    parts = [trial.draw(trial.rng(20 + k)).data.assign(group=k) for k in range(5)]
    for count in (2, 5):
        table = pd.concat(parts[:count], ignore_index=True)
        subject = "subject" if "subject" in table else None
        if subject:
            table["subject"] += 10**6 * table["group"]
        study = rw.Study(table, "truth", ["a", "c"], subject=subject)
        found = rw.subgroup_analysis(study, "group", inference="asymptotic")
        is_cautioned = any("heterogeneity" in text for text in found.warnings)
        of_a, _, of_difference = found.heterogeneity["pvalue"]
        for what, pvalue in (("AUC", of_a), ("difference", of_difference)):
            name = f"`subgroup_analysis`, {what}, {count} groups"
            yield from judged(name, "false", pvalue <= 0.05, is_cautioned)


def _correlated(rng: np.random.Generator, rho: float, *shape: int) -> np.ndarray:
    """Standard normals that correlate along the first axis."""
    shared = rng.standard_normal(shape[1:])
    return math.sqrt(rho) * shared + math.sqrt(1 - rho) * rng.standard_normal(shape)


def classes(trial: Trial) -> Iterator[Outcome]:
    """The classes' sizes run from the design's positives to its negatives, and their AUCs vary."""
    design, rng = trial.design, trial.rng(21)
    for count in (3, 10):
        ends = design.sizes[1], min(design.sizes[0], 500)
        y = np.repeat(np.arange(count), np.rint(np.geomspace(*ends, count)).astype(int))
        shifts = math.sqrt(2) * ndtri(design.area) * np.linspace(0.7, 1.2, count)
        gains = {"a": shifts, "b": shifts, "c": 0.8 * shifts}
        # A subject that is easy for one model is easy for the others, in every class.
        noise = _correlated(rng, design.correlation, 3, len(y), count)
        noise = math.sqrt(0.7) * noise + math.sqrt(0.3) * rng.standard_normal((len(y), 1))
        each = zip(gains.items(), noise, strict=True)
        study = rw.Study.from_multiclass(y, {k: z + np.eye(count)[y] * g for (k, g), z in each})
        true = {name: float(ndtr(gain / math.sqrt(2)).mean()) for name, gain in gains.items()}
        a, b, c = (study[name] for name in "abc")
        yield from misses(f"`auc`, {count} classes", rw.auc(a), true["a"])
        name = f"`compare_auc`, {count} classes"
        yield from rejects(name, rw.compare_auc(a, b))
        yield from misses(name, rw.compare_auc(a, c), true["a"] - true["c"])
        if count == 3:
            holm = rw.auc_by_class(a, b).to_frame()["pvalue_holm"]
            yield Outcome("`auc_by_class`, any class", "false", holm.min() <= 0.05)


def runs(trial: Trial) -> Iterator[Outcome]:
    """Each run has a shift of its own, and noise of its own on each subject."""
    design, rng = trial.design, trial.rng(22)
    y = np.repeat([0, 1], design.sizes)
    shift, spread = math.sqrt(2) * ndtri(design.area), (0.03, 0.1, 0.3)[design.sizes[0] % 3]
    for counts in ((3, 3), (5, 10)):
        by_model, scores = _correlated(rng, design.correlation, 3, len(y)), {}
        for name, size, z, gain in zip("abc", (*counts, 5), by_model, (1, 1, 0.8), strict=True):
            shifts = gain * shift + spread * rng.standard_normal((size, 1))
            scores[name] = 0.8 * z + 0.6 * rng.standard_normal((size, len(y))) + shifts * y
        study = rw.Study.from_runs(y, scores)
        true_a, true_c = ndtr(np.array([1, 0.8]) * shift / math.sqrt(2 + spread**2))
        a, b, c = (study[name] for name in "abc")
        name = "`compare_auc`, {} and {} runs".format(*counts)
        yield from misses(f"`auc`, {counts[0]} runs", rw.auc(a), true_a)
        yield from rejects(name, rw.compare_auc(a, b))
        yield from misses(name, rw.compare_auc(a, c), true_a - true_c)


def corrected_t(trial: Trial) -> Iterator[Outcome]:
    """Two methods each weight five features of their own by the gap between the classes' means."""
    design, rng = trial.design, trial.rng(23)
    y = np.repeat([0, 1], design.sizes)
    signal = ndtri(design.area) * np.array([1, 1, 0, 0, 0])
    features = _correlated(rng, design.correlation, 2, len(y), 5) + np.outer(y, signal)
    for repeats in (1, 3):
        tables = []
        for repeat in range(repeats):
            fold = np.concatenate([rng.permutation(size) % 5 for size in design.sizes])
            scores = np.empty((2, len(y)))
            for k in range(5):
                means = [features[:, (fold != k) & (y == c)].mean(axis=1) for c in (0, 1)]
                scores[:, fold == k] = np.einsum(
                    "mnf,mf->mn", features[:, fold == k], means[1] - means[0]
                )
            own = {"y": y, "a": scores[0], "b": scores[1], "fold": 5 * repeat + fold}
            tables.append(pd.DataFrame(own).assign(subject=np.arange(len(y))))
        study = rw.Study(pd.concat(tables), "y", ["a", "b"], fold="fold", subject="subject")
        with suppress(rw.DataError):
            found = rw.compare_folds(study["a"], study["b"])
            yield from rejects(f"`compare_folds`, {repeats} × 5 folds", found)


TRIALS = [subgroups, classes, runs, corrected_t]
