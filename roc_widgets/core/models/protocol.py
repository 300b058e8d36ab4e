"""What a way of estimating a curve has to offer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from numpy.typing import ArrayLike

from ..study.curve import Curve
from ..study.supports import NOT_SIMPLE, Restriction
from ..support.arrays import Floats
from ..support.remark import Remark
from .estimate import Estimate

Transform = Literal["log", "box-cox"]

BINORMAL_MODEL = Restriction(
    NOT_SIMPLE, "The binormal model does not carry over to {design}. Use the empirical model."
)


class Fit(Protocol):
    """One marker's curve under one model."""

    @property
    def remarks(self) -> tuple[Remark, ...]: ...

    def points(self) -> tuple[Floats, Floats]:
        """The FPR and TPR of a line to draw."""

    def sensitivity(self, fpr: ArrayLike) -> Floats: ...

    def area(self, fpr: tuple[float, float]) -> Estimate:
        """The area over a range, with each row's influence on it."""


@dataclass(frozen=True)
class CurveModel:
    """A row of the table of models. Its functions are given the transform, or None."""

    fit: Callable[[Curve, Any], Fit]
    name: Callable[[Any], str]
    methods: Callable[[Any], str]  # How its areas and their errors are found, for a paper.
    whole_area_by: str = ""  # Whose standard error the whole area has.
    transforms: tuple[Transform, ...] = ()
    is_maximum_likelihood: bool = False
    method: str | None = None  # Its name in `binormal_fit`, whose fields its Fit then has too.

    @property
    def smooth(self) -> bool:
        """Whether it is a fitted curve, to draw over the polygon."""
        return self.method is not None
