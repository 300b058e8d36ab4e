"""The curves that the settings pick out of a Study."""

from collections.abc import Hashable
from dataclasses import dataclass

from ..core.curve import Curve, Direction, facing
from ..core.study import Study
from .palette import marker_color
from .settings import Settings


@dataclass(frozen=True)
class Selection:
    """The curves being compared: A, then B if there is one."""

    compared: tuple[Curve, ...]
    colors: tuple[str, ...]


class Selector:
    """Gives the same Curve object for the same choice, so that results can be kept."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._curves: dict[tuple[Hashable, Direction], Curve] = {}

    def _curve(self, marker: Hashable, settings: Settings) -> Curve:
        curve = self.study[marker]
        key = marker, settings.directions.get(marker, curve.direction)
        if key not in self._curves:
            self._curves[key] = facing(curve, key[1])
        return self._curves[key]

    def select(self, settings: Settings) -> Selection:
        markers = [m for m in (settings.marker_a, settings.marker_b) if m is not None]
        return Selection(
            tuple(self._curve(marker, settings) for marker in markers),
            tuple(marker_color(self.study.markers.index(marker)) for marker in markers),
        )
