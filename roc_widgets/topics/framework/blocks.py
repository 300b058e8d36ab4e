"""What a topic says, in forms that suit any result. The screen and the report each draw them.

All text here is plain. A Remark is a block too.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ...core.inference.results import remarks_of
from ...core.inference.rules import SMALL_SAMPLE
from ...core.support import formatting as fmt
from ...core.support.remark import Remark

DAGGER = "†"


@dataclass(frozen=True)
class Sentence:
    text: str
    lead: str = ""  # Stands before it, in bold.
    room: str = ""  # On the screen, it takes at least the room of this.


@dataclass(frozen=True)
class Problem:
    """Why a result does not exist."""

    text: str


@dataclass(frozen=True)
class Table:
    """The first column names the rows."""

    header: list[str]
    rows: list[list[str]]
    marked: Collection[int] = ()


class Cue(NamedTuple):
    """As on the figure: "solid", "thin", "dashed" or "dotted"; a "block", "hatch" or "dot"."""

    color: str
    style: str = "solid"
    opacity: float | None = None


class Cell(NamedTuple):
    label: str
    value: str
    detail: str = ""
    cue: Cue | None = None
    drawn: tuple[float, float, float] | None = None  # An interval about 0: low, estimate and high.


@dataclass(frozen=True)
class Numbers:
    """Labelled numbers. A report joins those with the same labels into a table, by `name`."""

    cells: list[Cell]
    name: str = ""


@dataclass(frozen=True)
class Key:
    """An entry of a legend, or with no cue and no name a caption."""

    detail: str
    name: str = ""
    cues: Sequence[Cue] = ()


Block = Sentence | Problem | Remark | Table | Numbers | Key


def sentence(*texts: str) -> list[Block]:
    return [Sentence(" ".join(texts))] if texts else []


def with_interval(label: str, result: Any, decimals: int) -> Cell:
    """The cell for a result's `estimate`, `ci` and `confidence`."""
    value, _, around = fmt.estimate(result.estimate, result.ci, decimals).partition(" ")
    return Cell(f"{label} ({fmt.percent(result.confidence)} CI)", value, around)


def remarks(*results: Any, but: Collection[Remark] = ()) -> list[Remark]:
    """The warnings and notes of some results, each once."""
    said = (
        replace(remark, text=f"{DAGGER} {remark.text}") if remark.code == SMALL_SAMPLE else remark
        for result in results
        for remark in remarks_of(result)
    )
    return [remark for remark in dict.fromkeys(said) if remark not in but]
