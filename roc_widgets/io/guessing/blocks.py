"""A column of labels that splits the rows into blocks which must not be pooled.

The blocks may be several models' scores for the same subjects, different tests in one column, or
a model's training and test rows. An ordinary column, such as sex or site, splits the rows too, so
each sign asks for more than that.
"""

import re
from collections.abc import Hashable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ...core.support.arrays import Bools, Floats
from ...core.support.formatting import exact, listing, quoted
from ..names import MODALITY, READER, SUBJECT, words
from .markers import measured_columns
from .measures import are_probabilities, interquartile_range, present, rough_auc
from .state import Guess, flag

OTHERWISE = "If the rows are different subjects and belong together, say --shape rows."

_FEWEST_IN_A_BLOCK = 4
_LARGE_BLOCK = 20  # From this size, equal numbers of each class are no coincidence.
_MOST_BLOCKS_COMPARED = 8
_MEMORISED = 0.985  # An AUC that a model reaches only on the rows that it was fitted to.
_SPREAD_RATIO = 5  # Of two blocks' interquartile ranges, from which they are on different scales.
_NO_OVERLAP = 0.95  # The AUC of one block against another, from which they are too.
_BEYOND_CHANCE = 3  # In standard errors.

_TRAINING = re.compile(
    r"(?:train\w*|trn|tr|fit(?:ted|ting)?|learn\w*|in sample|in bag)(?: set| data)?"
)
_HELD_OUT = re.compile(
    r"(?:test\w*|tst|te|h[eo]ld ?out|out of \w+|oo[bfs]|eval\w*|external\w*|val|valid\w*|dev)"
    r"(?: set| data)?"
)
_DEVELOPMENT = re.compile(
    r"(?:dev|develop\w*|deriv\w*|discovery|internal)(?: set| cohort| sample)?"
)
_FLAG_OF_A_SPLIT = re.compile(
    r"(?:is |in )?(train|test|val|holdout)(?:ing|id|idation)?(?: set| flag)?"
)


class Blocks(NamedTuple):
    """The rows of each label of one column, among those of known class."""

    name: Hashable
    labels: list[Any]
    rows: list[Bools]
    positive: Bools
    scores: list[Hashable]  # The other columns that hold measurements.

    @property
    def outcomes(self) -> list[Bools]:
        return [self.positive[rows] for rows in self.rows]


def check_blocks(guess: Guess) -> None:
    """Ask about each column of labels that shows one of the signs."""
    if guess.layout.shape is not None and not guess.layout.long:
        return
    for blocks in _every_split(guess):
        if _training_rows(guess, blocks):
            break
    layout = guess.layout
    if layout.long or layout.subject is not None:
        return
    for blocks in _every_split(guess):
        if layout.count is not None:
            _stacked_counts(guess, blocks)
        elif _stacked(guess, blocks) or _different_scales(guess, blocks):
            break


def _every_split(guess: Guess) -> list[Blocks]:
    classes, names = guess.class_rows(), guess.label_columns()
    if not (classes and names):
        return []
    positive, negative = classes
    measured, found = measured_columns(guess), []
    for name in names:
        labels, values = guess.labels(name), guess.values(name)
        if not (scores := [k for k in measured if k != name]):
            continue
        rows = [values.eq(x).to_numpy(bool, na_value=False) & (positive | negative) for x in labels]
        if min(own.sum() for own in rows) >= _FEWEST_IN_A_BLOCK:
            found.append(Blocks(name, labels, rows, positive, scores))
    return found


def _stacked(guess: Guess, blocks: Blocks) -> bool:
    """Blocks with the same outcomes are probably the same subjects, scored several times."""
    first, *others = blocks.outcomes
    if first.all() or not first.any():
        return False
    if any((len(own), own.sum()) != (len(first), first.sum()) for own in others):
        return False
    same_order = all(np.array_equal(own, first) for own in others)
    one_score, ordinary = len(blocks.scores) == 1, guess.is_ordinary(blocks.name)
    beyond_chance = same_order and not _is_regular(first) and len(first) > 6
    if beyond_chance:
        likely = one_score or not ordinary
    else:  # A balanced design has this pattern too, so the rest of the table must fit.
        likely = one_score and not ordinary and _may_name_models(guess, blocks, same_order)
    if not likely:
        return False
    name, labels = blocks.name, blocks.labels
    opening = f"Are {listing(labels)} in {quoted(name)}"
    if not beyond_chance and _may_be_folds(guess, blocks):
        guess.doubt(
            f"{opening} the folds of a cross-validation? Each has the same number of each class.",
            f"If so, say {flag('fold', name)}. {OTHERWISE}",
            fold=name,
        )
        return True
    text = (
        f"{opening} different models or tests on the same subjects? Each has "
        f"{'the same sequence of outcomes' if same_order else 'the same number of each class'}. "
        "Pooled, they would give one curve that belongs to none of them."
    )
    if one_score and same_order:
        way_out = f"To compare them, paired by the order of their rows, say {flag('marker', name)}."
        guess.doubt(text, f"{way_out} {OTHERWISE}", shape="long", marker=name)
    elif one_score:
        way_out = (
            f"To pair them, add an identifier and give --subject and {flag('marker', name)}. For a "
            f"curve each, unpaired, say {flag('group', name)}."
        )
        guess.doubt(text, f"{way_out} {OTHERWISE}", group=name)
    else:
        way_out = f"Keep one with {flag('where', name, labels[0])}."
        guess.doubt(text, f"{way_out} {OTHERWISE}", where={**guess.layout.where, name: labels[:1]})
    return True


def _stacked_counts(guess: Guess, blocks: Blocks) -> None:
    """In a table of counts, blocks with the same totals probably count the same subjects."""
    counts, positive = np.nan_to_num(guess.numbers(guess.layout.count)), blocks.positive
    if len(counts) != len(positive):  # An earlier answer has left rows out.
        blocks = next((own for own in _every_split(guess) if own.name == blocks.name), blocks)
        positive = blocks.positive
    if len(counts) != len(positive) or guess.is_ordinary(blocks.name):
        return
    totals = {(counts[own & positive].sum(), counts[own & ~positive].sum()) for own in blocks.rows}
    if len(totals) > 1:
        return
    name, first, layout = blocks.name, blocks.labels[0], guess.layout
    text = (
        f"Do {listing(blocks.labels)} in {quoted(name)} count the same subjects, under different "
        "tests or readers? Each has the same number of each class, and pooling would count them "
        "again."
    )
    keep = f"Keep one with {flag('where', name, first)}."
    if layout.group is None and not READER.fullmatch(str(name)):
        way_out = f"{keep} For a curve each, unpaired, say {flag('group', name)}."
        guess.doubt(text, f"{way_out} {OTHERWISE}", group=name)
    else:
        guess.doubt(text, f"{keep} {OTHERWISE}", where={**layout.where, name: (first,)})


def _is_regular(outcomes: Bools) -> bool:
    """Whether the outcomes are sorted, or repeat a pattern as matched sets do."""
    starts = np.flatnonzero(np.append(True, outcomes[1:] != outcomes[:-1]))
    run_lengths = np.diff(np.append(starts, len(outcomes)))
    return len(set(run_lengths[::2])) <= 1 and len(set(run_lengths[1::2])) <= 1


def _may_name_models(guess: Guess, blocks: Blocks, same_order: bool) -> bool:
    if MODALITY.fullmatch(str(blocks.name)):
        return True
    if any(guess.table[name].is_unique for name in guess.free(SUBJECT)):
        return False  # Every row has a subject of its own.
    is_text = all(isinstance(label, str) and len(label) > 1 for label in blocks.labels)
    answers = {exact(x).casefold() for x in blocks.labels} <= {"yes", "no", "true", "false"}
    if same_order and all(np.ptp(np.flatnonzero(rows)) < rows.sum() for rows in blocks.rows):
        return not answers  # The blocks follow one another.
    probabilities = are_probabilities(guess.numbers(blocks.scores[0]))
    return (
        not answers and (is_text or _may_be_folds(guess, blocks)) and (same_order or probabilities)
    )


def _may_be_folds(guess: Guess, blocks: Blocks) -> bool:
    numbered = blocks.labels in ([*range(k, k + len(blocks.labels))] for k in (0, 1))
    free = guess.layout.fold is None and not MODALITY.fullmatch(str(blocks.name))
    probabilities = are_probabilities(guess.numbers(blocks.scores[0]))
    return numbered and free and probabilities and len(blocks.labels) > 2


def _different_scales(guess: Guess, blocks: Blocks) -> bool:
    """One column of scores on several scales probably holds several tests."""
    if len(blocks.scores) > 1 or guess.is_ordinary(blocks.name):
        return False
    if len(blocks.labels) > _MOST_BLOCKS_COMPARED or guess.kinds[blocks.name] not in "OU":
        return False
    name, scores = blocks.name, guess.numbers(blocks.scores[0])
    for one, other in combinations(blocks.rows, 2):
        if _scales_differ(scores, one, other, blocks.positive):
            guess.doubt(
                f"Are {listing(blocks.labels)} in {quoted(name)} different tests? Their values of "
                f"{quoted(blocks.scores[0])} are on different scales, so one curve of them all "
                "would mean nothing.",
                f"For a curve each, say {flag('group', name)}. {OTHERWISE}",
                group=name,
            )
            return True
    return False


def _scales_differ(scores: Floats, one: Bools, other: Bools, positive: Bools) -> bool:
    """Whether two blocks' scores differ in kind, in level or in spread, within each class."""
    pairs = [(present(scores[one & c]), present(scores[other & c])) for c in (positive, ~positive)]
    if min(len(part) for pair in pairs for part in pair) < 3:
        return False
    for first, second in ((one, other), (other, one)):
        outside = np.mean((scores[second] < 0) | (scores[second] > 1))
        if are_probabilities(scores[first]) and first.sum() >= 12 and outside > 0.5:
            return True
    aucs = [rough_auc(*pair)[0] for pair in pairs]
    if min(aucs) >= _NO_OVERLAP or max(aucs) <= 1 - _NO_OVERLAP:
        return True
    if min(len(part) for pair in pairs for part in pair) < 8:
        return False
    spreads = np.array([[interquartile_range(part) for part in pair] for pair in pairs])
    narrow, wide = spreads.T if spreads[0, 0] < spreads[0, 1] else spreads.T[::-1]
    return bool(np.all(narrow > 0) and np.all(wide > _SPREAD_RATIO * narrow))


def _training_rows(guess: Guess, blocks: Blocks) -> bool:
    """A model's scores for the rows that it was fitted to make it look too good."""
    if len(blocks.labels) > 4:
        return False
    predictions = [k for k in blocks.scores if are_probabilities(guess.numbers(k))]
    held_out = _named_held_out(blocks, bool(predictions))
    evidence = ""
    same_subjects = len({(len(own), own.sum()) for own in blocks.outcomes}) == 1
    stacked = same_subjects and len(blocks.outcomes[0]) >= _LARGE_BLOCK
    if held_out is None and predictions and not (stacked or guess.is_ordinary(blocks.name)):
        held_out = _worst_block(guess.numbers(predictions[0]), blocks)
        evidence = " The scores separate the classes far better in some than in others."
    if held_out is None:
        return False
    name = blocks.name
    guess.doubt(
        f"Are {listing(blocks.labels)} in {quoted(name)} a model's training and test rows?"
        f"{evidence} Training rows make a model look better than it is.",
        f"Keep the test rows with {flag('where', name, held_out)}. {OTHERWISE}",
        where={**guess.layout.where, name: (held_out,)},
    )
    return True


def _named_held_out(blocks: Blocks, are_predictions: bool) -> Any:
    """The label of the test rows, if the words show a split; otherwise None."""
    said = {words(label): label for label in blocks.labels}
    if (named := _FLAG_OF_A_SPLIT.fullmatch(words(blocks.name))) and set(blocks.labels) == {0, 1}:
        is_a_test_result = words(blocks.name) == "test"
        return None if is_a_test_result else blocks.labels[named[1] != "train"]
    training = [k for k in said if _TRAINING.fullmatch(k)]
    training = training or [k for k in said if are_predictions and _DEVELOPMENT.fullmatch(k)]
    rest = [k for k in said if k not in training]
    held_out = [k for k in rest if _HELD_OUT.fullmatch(k)]
    if not (training and rest) and len(held_out) < 2:
        return None
    tests = [k for k in held_out if k.startswith(("te", "h", "ex"))]
    return said[(tests or held_out or rest)[0]]


def _worst_block(scores: Floats, blocks: Blocks) -> Any:
    """The label with the lowest AUC, if another's is far higher; otherwise None."""
    is_a_marker = not isinstance(blocks.labels[0], str) and any(
        np.ptp(np.flatnonzero(rows)) >= rows.sum() for rows in blocks.rows
    )
    if is_a_marker or min(min(own.sum(), (~own).sum()) for own in blocks.outcomes) < 3:
        return None
    found = [_auc_and_error(scores[rows], blocks.positive[rows]) for rows in blocks.rows]
    (low, low_error), (high, high_error) = min(found), max(found)
    memorised = high >= _MEMORISED and high - low > max(0.08, 1.2 * low_error)
    differ = high - low > max(_BEYOND_CHANCE * np.hypot(low_error, high_error), 0.05)
    return blocks.labels[found.index(min(found))] if memorised or differ else None


def _auc_and_error(scores: Floats, positive: Bools) -> tuple[float, float]:
    """With the standard error of Hanley and McNeil (1982)."""
    auc = rough_auc(scores[positive], scores[~positive])[0]
    m, n = positive.sum(), (~positive).sum()
    q1, q2 = auc / (2 - auc), 2 * auc**2 / (1 + auc)
    variance = (auc * (1 - auc) + (m - 1) * (q1 - auc**2) + (n - 1) * (q2 - auc**2)) / (m * n)
    return auc, float(np.sqrt(max(variance, 0)))
