"""One model's outputs for each class, which would otherwise be compared as rival tests."""

import re
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import numpy as np

from ...core.support.arrays import Bools
from ...core.support.formatting import listing, quoted
from ..names import guess_positive, words
from ..preparation import LogOdds
from .markers import measured_columns
from .measures import present, rough_auc
from .state import MOST_EXAMINED, Guess, flag

_OUTPUT = re.compile(r"logit|output|\bout\b|log ?prob|\blogp|decision|activation|margin")


def check_outputs(guess: Guess) -> None:
    """Ask whether columns are one model's logits, whose difference is its score."""
    layout = guess.layout
    if not (classes := guess.class_rows()) or layout.logits or layout.long:
        return
    names = [k for k in measured_columns(guess)[:MOST_EXAMINED] if guess.kinds[k] == "f"]
    names = [name for name in names if np.any(guess.numbers(name) < 0)]
    models = _named_after_classes(guess, names, classes) or _mirrored(guess, names, classes)
    if not models:
        return
    first = models[0]
    guess.doubt(
        f"Are {listing(first)} one model's outputs for the classes, with {quoted(first[0])} for "
        "the positive one? They are not rival tests then: the model's score is their difference.",
        f"If so, say {' '.join(flag('logits', *model) for model in models)}. If not, name the "
        "markers with --markers.",
        logits=models,
    )


def explain_outputs(guess: Guess) -> None:
    """Keep the outputs that make up a score from being markers themselves."""
    for model in guess.layout.logits:
        guess.explained |= dict.fromkeys(
            model, f"a part of {quoted(LogOdds(model).name(guess.raw))}"
        )


def _auc(guess: Guess, name: Hashable, classes: list[Bools]) -> float:
    return rough_auc(*(guess.numbers(name)[rows] for rows in classes))[0]


def _named_after_classes(
    guess: Guess, names: list[Hashable], classes: list[Bools]
) -> list[tuple[Hashable, ...]]:
    """For each model, columns that differ only in a class at the end of their names."""
    groups: dict[str, dict[str, Hashable]] = {}
    for name in names:
        if found := re.fullmatch(r"(.*?) ?(\d+|(?<![^ ])[^ ]+)", words(name)):
            groups.setdefault(found[1], {})[found[2]] = name
    labels = guess.labels(guess.layout.truth)
    models = []
    for stem, columns in groups.items():
        positive = _positive_ending(list(columns), labels, guess.layout.positive)
        if len(columns) != max(len(labels), 2) or positive is None:
            continue
        model = (columns[positive], *(name for k, name in columns.items() if k != positive))
        # Two markers may be numbered too, but then the first does not fall with the condition.
        aucs = [_auc(guess, name, classes) for name in model]
        if _OUTPUT.search(stem) or aucs[0] > 0.5 > min(aucs[1:]):
            models.append(model)
    return models


def _positive_ending(endings: list[str], labels: list[Any], positive: tuple[Any, ...]) -> Any:
    """Which ending of the columns' names stands for the positive class; None if it is unclear."""
    if len(positive) != 1 or positive[0] not in labels:
        return None
    if {words(label) for label in labels} == set(endings):
        return words(positive[0])
    if sorted(endings) == [str(k) for k in range(len(endings))] and len(endings) == len(labels):
        return "1" if len(labels) == 2 else str(labels.index(positive[0]))
    likely, plain = guess_positive(list(endings))
    return likely if plain else None


def _mirrored(
    guess: Guess, names: list[Hashable], classes: list[Bools]
) -> list[tuple[Hashable, ...]]:
    """Neighbouring columns on one scale that move against each other, even within a class."""
    models: list[tuple[Hashable, ...]] = []
    only_these = len(measured_columns(guess)) == 2
    for pair in pairwise(names):
        first, second = (guess.numbers(name) for name in pair)
        both = ~np.isnan(first + second)
        spreads = sorted(present(values).std() for values in (first, second))
        if (
            both.sum() < 8
            or not 0 < spreads[1] < 2 * spreads[0]
            or (models and pair[0] in models[-1])
        ):
            continue
        if not np.corrcoef(first[both], second[both])[0, 1] < (-0.6 if only_these else -0.9):
            continue
        rising, falling = sorted(pair, key=lambda name: -_auc(guess, name, classes))
        if _auc(guess, rising, classes) > 0.5 > _auc(guess, falling, classes):
            models.append((rising, falling))
    return models
