"""The main methods again, with sampling weights, folds or covariates; and with a real learner."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import RepeatedStratifiedKFold

import roc_widgets as rw

from .question_trials import true_precision
from .trials import Outcome, Trial, covers, rejects, true_area

FOLDS, FEATURES = 5, 10


def _study(table: pd.DataFrame, **roles: Any) -> rw.Study:
    subject = "subject" if table["subject"].duplicated().any() else None
    return rw.Study(table, "truth", list("abc"), subject=subject, missing_codes=[], **roles)


class Weighted(Trial):
    """Two phases: those with the higher scores on a are four times as likely to be verified."""

    def draw(self, rng: np.random.Generator) -> rw.Study:
        larger = replace(self.design, sizes=tuple(4 * size for size in self.design.sizes))
        vars(larger)["markers"] = self.design.markers
        table = pd.DataFrame(larger.scores(rng))
        mean = table.groupby("subject")["a"].transform("mean")
        chance = np.where(mean > mean.groupby(table["truth"]).transform("median"), 0.4, 0.1)
        kept = rng.random(len(table))[table["subject"]] < chance
        return _study(table.assign(weight=1 / chance)[kept], weight="weight")


class Folded(Trial):
    """Stratified folds. That each is ranked by itself is tested, so they share a scale here."""

    def draw(self, rng: np.random.Generator) -> rw.Study:
        table = pd.DataFrame(self.design.scores(rng))
        return _study(table.assign(fold=table["subject"] % FOLDS), fold="fold")


class Adjusted(Trial):
    """A site that raises the scores has more of the positives. So, if continuous, does age."""

    def draw(self, rng: np.random.Generator) -> rw.Study:
        table = pd.DataFrame(self.design.scores(rng))
        subject, truth = table["subject"].to_numpy(), table["truth"].to_numpy()
        site = rng.random(len(table))[subject] < np.where(truth, 0.65, 0.35)
        age = rng.standard_normal(len(table))[subject] + 0.7 * truth
        continuous = self.design.scale == "continuous"
        table[list("abc")] = table[list("abc")].add(3 * site + continuous * age, axis=0)
        return _study(table.assign(site=site, age=age)).adjust(["site", "age"][: 1 + continuous])


def _main(trial: Trial) -> Iterator[Outcome]:
    (a, b, c), marker = trial.curves, trial.design.markers["a"]
    for label, fpr in (("whole area", (0, 1)), ("FPR 0 to 0.2", (0, 0.2))):
        yield from covers(f"`auc`, {label}", rw.auc(a, fpr=fpr), true_area(marker, fpr))
        yield from trial.compared(
            f"`compare_auc`, {label}",
            lambda *pair, fpr=fpr: rw.compare_auc(*pair, fpr=fpr),
            trial.gap(lambda marker, fpr=fpr: true_area(marker, fpr)),
        )
    yield from trial.wieand_test()
    gap = trial.gap(lambda marker: true_area(marker, (0, 1)))
    found = rw.noninferiority_test(*((c, a) if gap > 0 else (a, c)), margin=abs(gap))
    yield rejects("`noninferiority_test`", found)
    yield rejects("`contrast_test`", rw.contrast_test([a, b, trial.other["a"]]))
    yield from trial.confidence_band()
    yield from trial.difference_band()
    if not isinstance(trial, Adjusted):
        yield from list(trial.cutoff_table())[:2]
        share = trial.design.sizes[1] / sum(trial.design.sizes)
        precision = rw.average_precision(a, prevalence=share)
        yield from covers("`average_precision`", precision, true_precision(marker, share))


def _again(kind: type[Trial], trial: Trial, label: str) -> Iterator[Outcome]:
    refused = True
    with suppress(rw.DataError):  # Such as a site with one class.
        found, refused = list(_main(kind(trial.design, trial.run))), False
        yield from (outcome._replace(name=f"{label}: {outcome.name}") for outcome in found)
    yield Outcome(label, "refused", refused)


def weights(trial: Trial) -> Iterator[Outcome]:
    return _again(Weighted, trial, "Weights")


def folds(trial: Trial) -> Iterator[Outcome]:
    return _again(Folded, trial, "Folds")


def adjust(trial: Trial) -> Iterator[Outcome]:
    return _again(Adjusted, trial, "Adjusted")


class _Remembered(LogisticRegression):
    slopes: ClassVar[list[np.ndarray]] = []

    def fit(self, *data: Any) -> Any:
        self.slopes.append(super().fit(*data).coef_[0])
        return self


def learner(trial: Trial) -> Iterator[Outcome]:
    """Two of ten normal features carry the signal. The truth is the fitted models' mean area."""
    (m, n), rng = trial.design.sizes, trial.rng(9)
    truth, shifts = np.arange(m + n) >= m, ndtri(trial.design.area) * (np.arange(FEATURES) < 2)
    x = rng.standard_normal((m + n, FEATURES)) + np.outer(truth, shifts)
    for repeats in (1, 2):
        _Remembered.slopes.clear()
        cv = RepeatedStratifiedKFold(n_splits=FOLDS, n_repeats=repeats, random_state=trial.run)
        study = rw.Study.from_estimators({"model": _Remembered()}, x, truth, cv=cv)
        area = np.mean([ndtr(b @ shifts / np.sqrt(2 * b @ b)) for b in _Remembered.slopes])
        name = f"`auc` of a logistic regression, {repeats} × {FOLDS} folds"
        yield from covers(name, rw.auc(study["model"]), area)


TRIALS = [weights, folds, adjust, learner]
