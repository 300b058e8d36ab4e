"""What a manuscript is made of. Each file format renders these, and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass

from .blocks import Table
from .plot import Plot


@dataclass(frozen=True)
class NumberedTable:
    """A row whose first cell starts with an em space is indented under the row above it."""

    label: str  # Such as "Table 1".
    caption: str
    table: Table
    note: str  # Stands beneath it.


@dataclass(frozen=True)
class NumberedFigure:
    """The report draws it by its `kind`, and writes its caption."""

    label: str  # Such as "Figure 1".
    kind: str  # "flow", "roc" or "readers"; or the name of the analysis whose `plots` it shows.
    plots: Sequence[Plot] = ()


@dataclass(frozen=True)
class Manuscript:
    """All of its text is plain, and may hold anything that a user typed."""

    methods: list[str]  # Paragraphs.
    results: list[str]
    tables: list[NumberedTable]
    figures: list[NumberedFigure]
    references: list[str]
    cautions: list[str]  # For the author to read before using the rest; not part of the text.
