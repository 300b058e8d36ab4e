"""What a planned study would achieve at other sizes."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple


class PlanCurve(NamedTuple):
    """A plan's power, or the width of its interval, as a function of the study's size.

    `achieved_by` takes an array of sizes, which count what `unit` names. `planned` is the plan's.
    """

    achieved_by: Callable[[Any], Any]
    planned: int
    measure: Literal["Power", "Width of the interval", "Half-width of the wider interval"]
    unit: str = "Subjects"
