"""What is drawn by code of its own and is not a Plot: the ROC figure, and the table of ranks."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from ...core.study.curve import Curve
from ...core.support.arrays import Floats
from .axis import FprAxis
from .blocks import Key

MOST_DRAWN = 100  # Thin curves behind A and B.

Line = tuple[ArrayLike, ArrayLike]


class Share(NamedTuple):
    """Of some work that is under way."""

    done: float


class RankedRow(NamedTuple):
    place: int  # Among the curves.
    cells: list[str]
    drawn: tuple[float, ...]  # The lower limit, the estimate and the upper limit, from 0 to 1.
    color: str
    side: str  # "A", "B" or neither.
    reversible: bool
    published: str  # Beneath a small-sample interval, the published method's.


class Ranks(NamedTuple):
    header: dict[str, str]  # By the name that sorts on it.
    rows: list[RankedRow]
    order: str
    chance: float


class Precisions(NamedTuple):
    """Lines of precision against recall."""

    lines: list[tuple[Floats, Floats]]
    colors: tuple[str, ...]
    chance: float
    cutoff: tuple[float, float] | None


class Overlay(NamedTuple):
    """Lines on the ROC figure, in (FPR, TPR), with their entry in its legend."""

    kind: Literal[
        "range",
        "heights",
        "others",
        "weight",
        "dotted",
        "points",
        "arrow",
        "handle",
        "cutoff",
        "box",
        "whisker",
        "isoline",
    ]
    lines: Sequence[Any]  # The two ends of a "range" of FPR or of "heights"; for "others" curves.
    key: Key
    colors: Sequence[str] = ()  # Of the lines, if they are the markers' own.


class Layer(NamedTuple):
    curve: Curve
    color: str
    fit: Any  # With `fpr` and `tpr`, or None.
    band: Any  # With `fpr`, `lower` and `upper`, or None.
    area: Any = None  # With `estimate` and `ci`.
    name: str = ""  # As the user wants it.
    is_pooled: bool = False  # Whether `area` is that of several readers' ratings taken together.


class Curves(NamedTuple):
    """The ROC figure."""

    layers: list[Layer]
    overlays: list[Overlay]
    axis: FprAxis
    fit_alone: bool
    zoomed: bool


def rectangle(left: float, right: float, bottom: float, top: float) -> Line:
    return [left, left, right, right], [bottom, top, top, bottom]
