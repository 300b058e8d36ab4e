"""Whether a row is one subject. Taking repeats as independent gives wrong errors with no sign."""

import re
from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd

from ...core.study.shapes.resampled_rows import APPARENT, REPEAT_LABEL, RESAMPLED_ROW
from ...core.support.arrays import Ints
from ...core.support.formatting import exact, quoted
from ..names import (
    COUNT,
    FOLD,
    FOLD_LABEL,
    MODALITY,
    READER,
    REPEAT,
    ROW_NUMBER,
    SUBJECT,
    UNIT,
    WEIGHT,
    is_identifier,
    words,
)
from ..sheets import SHEET
from .state import Doubt, Guess, flag
from .subjects import FEWEST_SUBJECTS, names_subjects


def is_fold(guess: Guess, name: Hashable) -> bool:
    first = guess.table[name].dropna().head(20) if guess.kinds[name] == "O" else ()
    labels = [str(label) for label in first if label not in APPARENT]
    if guess.kinds[name] == "O" and len(first) and not labels:  # The rows of a fold come later.
        labels = [str(label) for label in guess.labels(name) if label not in APPARENT]
    labelled = labels and all(map(FOLD_LABEL.fullmatch, labels))
    return bool(labelled or FOLD.fullmatch(words(name)))


def _repeats(guess: Guess, name: Hashable) -> bool:
    """Each class's sheet may number its own subjects from 1."""
    within = [SHEET] if guess.table.attrs.get(SHEET) and name != SHEET else []
    return bool(guess.table[[name, *within]].dropna().duplicated().any())


def _take(guess: Guess, role: str, name: Hashable, evidence: str) -> Doubt:
    guess.set(**{role: name})
    return Doubt(
        f"Is {quoted(name)} the {role} column?{evidence}", f"Say so with {flag(role, name)}."
    )


def _take_subject(guess: Guess, name: Hashable) -> Doubt:
    values = guess.table[name]
    evidence = f" Its {values.count():,} rows have {values.nunique():,} different values."
    doubt = _take(guess, "subject", name, evidence)
    if is_identifier(name):
        return doubt
    return doubt._replace(way_out=f"{doubt.way_out} If not, say --shape rows.")


def _named_subject(guess: Guess) -> Hashable | None:
    """Row numbers may also start again in each class, so most count only beside folds."""
    folded = any(is_fold(guess, name) for name in guess.names)
    for pattern in (RESAMPLED_ROW, SUBJECT, *([ROW_NUMBER] if folded else [])):
        for name in guess.free(pattern):
            identifies = len(guess.labels(name)) not in (1, 2) and guess.is_identifier(name)
            if identifies and not is_fold(guess, name) and _repeats(guess, name):
                return name
    return None


def by_name(guess: Guess) -> Iterator[Doubt]:
    """Columns that are called a subject, a reader or a count, and long form."""
    table = guess.table
    if guess.layout.subject is None and (name := _named_subject(guess)) is not None:
        yield _take_subject(guess, name)
    counts = [name for name in guess.free(COUNT) if table[name].dtype.kind in "iuf"]
    if counts and guess.layout.count is None:
        yield _take(guess, "count", counts[0], "")
    if guess.layout.subject is not None and guess.layout.reader is None:
        yield from (_take(guess, "reader", name, "") for name in guess.free(READER)[:1])
    layout = guess.layout
    if layout.subject is None or layout.wide_readers or layout.shape is not None or layout.markers:
        return
    for name in guess.free(MODALITY):
        if table[name].groupby(table[layout.subject].to_numpy()).nunique().max() > 1:
            guess.set(shape="long", marker=name, unit=next(iter(guess.free(UNIT)), None))
            yield Doubt(
                f"Is each row one reading, with its marker in {quoted(name)}?",
                f"Say so with {flag('marker', name)}.",
            )
            return


def by_sampling(guess: Guess) -> Iterator[Doubt]:
    """Columns that plainly hold cross-validation's folds, or sampling weights."""
    table, layout = guess.table, guess.layout
    numbered = [k for k in guess.free() if is_fold(guess, k) and not table[k].isna().any()]
    repeats = [k for k in numbered if _numbers_repeats(guess, k)]
    folds = [
        k
        for k in numbered
        if k not in repeats and words(k) != "split" and 1 < table[k].nunique() <= len(table) / 4
    ]
    if folds and layout.fold is None and layout.reader is None:
        yield _take(guess, "fold", folds[0], "")
    if repeats and guess.layout.fold is not None and layout.subject is not None:
        guess.set(repeat=layout.repeat or repeats[0])
    for name in guess.free() if layout.weight is None and layout.count is None else ():
        if (
            WEIGHT.fullmatch(words(name))
            and table[name].dtype.kind in "iuf"
            and (table[name] >= 0).all()
        ):
            yield _take(guess, "weight", name, "")
            return


def _numbers_repeats(guess: Guess, name: Hashable) -> bool:
    labels = map(str, guess.table[name].head(20))
    named = all(map(REPEAT_LABEL.fullmatch, labels))
    return named or bool(REPEAT.fullmatch(words(name)))


def by_pattern(guess: Guess) -> Iterator[Doubt]:
    """Repeats that only the values show, once the truth is known."""
    layout = guess.layout
    if layout.truth is None or layout.subject is not None or layout.count is not None:
        return
    truth = pd.factorize(guess.table[layout.truth])[0]
    copies = _copies(guess)
    for name in guess.free():
        if copies > 1 and guess.kinds[name] != "O" and not is_identifier(name):
            continue  # In a table of copies, every marker's values recur as a subject's would.
        if not is_fold(guess, name) and _is_subject(guess, name, truth):
            yield _take_subject(guess, name)
            return
    for name in guess.free():
        if kept := _first_repeat(guess, name, truth):
            guess.set(where={**layout.where, name: kept})
            yield Doubt(
                f"Does {quoted(name)} repeat the same subjects? Each repeat has the same number "
                "of each class, and would be counted as new subjects.",
                f"Keep one with {flag('where', name, *kept)}, or give each subject an identifier "
                "and name it with --subject.",
            )
            return
    if copies > 1:
        yield Doubt(
            f"Every row occurs {copies} times over. Are these copies of the same subjects? They "
            "would be counted as new ones.",
            "Remove the copies, or give each subject an identifier and name it with --subject.",
            guessed=False,
        )


def _is_subject(guess: Guess, name: Hashable, truth: Ints) -> bool:
    """With `--shape rows`, the user has said that a column of another name is no subject."""
    open_to_doubt = guess.given.shape != "rows" or is_identifier(name)
    return open_to_doubt and names_subjects(guess, name, truth) and _repeats(guess, name)


def _first_repeat(guess: Guess, name: Hashable, truth: Ints) -> tuple[object, ...]:
    """The first repeat's labels, such as Fold1.Rep1 and Fold2.Rep1, if the repeats are alike."""
    if not is_fold(guess, name):
        return ()
    codes, labels = pd.factorize(guess.table[name])
    found = [re.search(r"rep(?:eat)?[ _]?(\d+)", exact(label), re.I) for label in labels]
    if (codes < 0).any() or not (all(found) or REPEAT.fullmatch(words(name))):
        return ()
    repeat = pd.factorize(np.array([m[1] for m in found if m]) if all(found) else labels)[0]
    tally = pd.crosstab(repeat[codes], truth).to_numpy()
    alike = len(tally) > 1 and (tally == tally[0]).all()
    return tuple(labels[repeat == 0].tolist()) if alike else ()


def _copies(guess: Guess) -> int:
    """How many times over the table holds the same rows, apart from their numbering."""
    names = [k for k in guess.names if not (guess.is_identifier(k) or is_fold(guess, k))]
    same = np.arange(len(guess.table))
    for name in names:  # Most tables show at their first row that they have no copies.
        values = guess.table[name].iloc[same]
        try:
            same = same[pd.factorize(values, use_na_sentinel=False)[0] == 0]
        except TypeError:
            return 1
        if len(same) < 2:
            return 1
    columns = pd.DataFrame({k: guess.table[name].array for k, name in enumerate(names)})
    sizes = columns.value_counts(dropna=False).to_numpy() if names else np.ones(1, int)
    sizes = sizes[sizes > 0]
    # Ratings recur too, but some far more often than others.
    even = len(sizes) >= FEWEST_SUBJECTS and 2 * sizes.min() > np.median(sizes)
    return int(np.gcd.reduce(sizes)) if even else 1
