"""Filling in a layout.

A table goes straight to its curves only if it plainly has one row for each subject. Each `check_`
looks for one thing that would be left unexplained, by the table's structure first and by its
names second, and asks about it.
"""

from dataclasses import replace

import pandas as pd

from ...core.study.cells.labels import matching
from ...core.support.formatting import listing
from ..layout import Layout
from . import design
from .arrangement import guess_arrangement
from .blocks import check_blocks
from .cells import guess_cells
from .classes import guess_labels, guess_truth
from .follow_up import check_follow_up
from .markers import guess_markers
from .outputs import check_outputs, explain_outputs
from .repeats import check_repeats
from .shape import guess_shape
from .state import Doubt, Guess
from .survey import check_survey
from .tallies import check_tallies


def guess_layout(table: pd.DataFrame, given: Layout | None = None, *, asks: bool = True) -> Guess:
    """Fill in what is not given.

    Without `asks`, named markers mean that the rest is as given: a column that suggests subjects,
    readers or counts is then not used, and gives a warning. Any other doubt about a table with
    named markers is only ever a warning.
    """
    guess = Guess(table, given or Layout())
    guess_arrangement(guess)
    guess_shape(guess)
    named = bool(guess.given.scored or (not guess.layout.has_truth and guess.given.positive))
    if guess.layout.has_truth:
        _guess_roles(guess, asks or not named)
        scores, names = guess.table, list(guess.layout.scored)
    else:
        scores = guess.layout.reshaped(guess.table) if guess.layout.positive else pd.DataFrame()
        names = list(scores.columns)
    if guess.layout.shape in (None, "rows", "long", "columns"):
        guess_cells(guess, scores, names, named)
        _check_codes(guess, scores)
    layout = guess.layout
    curves = guess.labels(layout.marker) if layout.long and layout.marker is not None else names
    guess.set(
        lower=[matching(name, curves) for name in layout.lower],
        shape=layout.shape or "rows",
        missing=layout.missing or ("complete" if guess.given.scored else "available"),
    )
    return guess


def _guess_roles(guess: Guess, asks: bool) -> None:
    before = guess.layout
    doubts = list(design.by_name(guess))
    guess.questions += doubts if asks else []
    guess_truth(guess)
    later = list(design.by_pattern(guess))
    sampling = list(design.by_sampling(guess))  # Every result says so, and so needs no question.
    if asks:
        guess.questions += later
    else:
        guess.set(**vars(replace(before, truth=guess.layout.truth)))
        taken = "Each row is taken as one subject."
        guess.warnings += [Doubt(f"{taken} {d.text}", d.way_out) for d in doubts + later]
        guess.warnings += [Doubt(f"{d.text} It is not used.", d.way_out) for d in sampling]
    guess_labels(guess)
    check_repeats(guess)
    check_tallies(guess)
    check_survey(guess)
    check_blocks(guess)
    check_follow_up(guess)
    check_outputs(guess)
    explain_outputs(guess)
    if not guess.layout.scored:
        guess_markers(guess)


def _check_codes(guess: Guess, table: pd.DataFrame) -> None:
    """A code that no cell holds is probably misspelt."""
    layout = guess.given
    if layout.missing_codes and not table.empty:
        alone = {code: Layout(missing_codes=(code,)) for code in layout.missing_codes}
        unused = [
            code
            for code, own in alone.items()
            if not any(
                own.meaning(table, k).cleaned(table, k)[1]
                for k in table.columns.drop_duplicates(keep=False)
            )
        ]
        if unused and len(unused) == len(alone):
            guess.warnings.append(Doubt(f"No cell holds the missing code {listing(unused)}.", ""))
