"""How often guessing asks about generated tables: python -m benchmarks.guessing."""

import argparse
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from roc_widgets.io.guessing.guess import guess_layout
from roc_widgets.io.layout import Layout

from .generated_tables import NOT_PLAIN, PLAIN, Generated, Rng
from .tables import print_table

TUNING, HELD_OUT = 0, 1  # Seeds. The signs' thresholds were set on the first alone.


class Shares(NamedTuple):
    asked: float
    right_answer_offered: float


def measure(make: Callable[[Rng], Generated], tables: int, seed: int) -> Shares:
    """The share of such tables that bring a question, and of those whose guess is right too."""
    asked = right = 0
    for number in range(tables):
        made = make(np.random.default_rng([seed, number]))
        guess = guess_layout(made.table, Layout(truth=made.truth), asks=False)
        asked += bool(guess.questions)
        right += bool(guess.questions) and all(
            getattr(guess.layout, name) == value for name, value in made.expected.items()
        )
    return Shares(asked / tables, right / tables)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=500, help="of each layout")
    parser.add_argument("--seed", type=int, default=HELD_OUT)
    options = parser.parse_args()
    rows = []
    for name, make in (PLAIN | NOT_PLAIN).items():
        shares = measure(make, options.tables, options.seed)
        right = f"{shares.right_answer_offered:.1%}" if name in NOT_PLAIN else ""
        rows.append([name, f"{shares.asked:.1%}", right])
    print_table("Guessing", ["Layout", "Asked", "With the right answer filled in"], rows)


if __name__ == "__main__":
    main()
