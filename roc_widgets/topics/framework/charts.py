"""What a topic can have drawn, as plain coordinates."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.study.curve import Curve
from ...core.support.arrays import Bools, Floats
from .axis import FprAxis
from .blocks import Key

MOST_DRAWN = 100  # Thin curves behind A and B.

Line = tuple[ArrayLike, ArrayLike]


class Histogram(NamedTuple):
    """Resampled values, of `total` to come, against an observed one."""

    values: Floats
    observed: float
    total: int
    run: object  # While it stays the same, so do the bins.
    caption: str = ""


class Share(NamedTuple):
    """Of some work that is under way."""

    done: float


class SignedArea(NamedTuple):
    x: Floats
    y: Floats
    colors: tuple[str, ...]  # Below 0 and above.
    caption: str


class Forest(NamedTuple):
    """A series has an (estimate, low, high) for each name, and a colour. NaN is left out."""

    title: str
    names: list[str]
    series: list[tuple[Floats, str]]
    reference: list[float]
    caption: str = ""


class Bounded(NamedTuple):
    """An estimate and its limits, either of which may be empty, against bounds to drag."""

    estimate: list[float]
    limits: list[float]
    bounds: tuple[float, float]
    color: str
    ends: list[str]  # What the left and the right mean.


class Windows(NamedTuple):
    """Layers of (cells, colour), where cell (i, j) is the window from step i to step j."""

    layers: list[tuple[Bools, str]]
    chosen: tuple[float, float]


class Ribbon(NamedTuple):
    """A difference along the FPR axis. `colors` are of the regions above 0 and below."""

    band: Any  # With `fpr`, `estimate`, `lower`, `upper` and `leads`, or None.
    chosen: tuple[float, float]
    colors: tuple[str, ...]
    names: tuple[str, ...]
    axis: FprAxis

    @property
    def reach(self) -> float:
        """At the first few negatives the band is as wide as can be, and would flatten the rest."""
        band = self.band
        body = np.maximum(band.upper, -band.lower)[band.fpr >= 0.03]
        return min(1.15 * float(max(body.max(), np.abs(band.estimate).max())), 1)

    def in_view(self) -> tuple[Any, Any, Any, Any]:
        """The rates that the axis shows, and there the estimate, the lower and the upper edge."""
        band = self.band
        (x, middle), (_, lower), (_, upper) = (
            self.axis.cut(band.fpr, values) for values in (band.estimate, band.lower, band.upper)
        )
        return x, middle, lower, upper


class Distributions(NamedTuple):
    curve: Curve
    color: str
    cutoff: Any
    spread: Any = None  # The best points of the curve in many resamples.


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
        "box",
        "whisker",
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


class Curves(NamedTuple):
    """The ROC figure."""

    layers: list[Layer]
    overlays: list[Overlay]
    axis: FprAxis
    fit_alone: bool
    zoomed: bool


def rectangle(left: float, right: float, bottom: float, top: float) -> Line:
    return [left, left, right, right], [bottom, top, top, bottom]
