"""The curves that the settings pick out of a Study."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from ..core.study.curve import Curve, Direction, facing
from ..core.study.study import Study
from .groups import chosen_groups, groupings
from .palette import marker_color
from .settings import Settings


@dataclass(frozen=True)
class Selection:
    """Every marker's curve, or one marker's in every group; and which of them are A and B."""

    curves: tuple[Curve, ...]
    keys: tuple[Any, ...]  # Each curve's marker or group.
    chosen: tuple[int, ...]  # A, then B if there is one.

    @property
    def compared(self) -> tuple[Curve, ...]:
        return tuple(self.curves[index] for index in self.chosen)

    @property
    def colors(self) -> tuple[str, ...]:
        return tuple(map(marker_color, self.chosen))

    @property
    def others(self) -> list[tuple[Curve, str]]:
        """The remaining curves, with their colours."""
        return [(c, marker_color(i)) for i, c in enumerate(self.curves) if i not in self.chosen]

    def side(self, letter: str) -> int:
        """The position in `compared` of "a" or "b"; A stands in for a missing B."""
        return min("ab".index(letter), len(self.chosen) - 1)


class Selector:
    """Gives the same Curve object for the same choice, so that results can be kept."""

    def __init__(self, study: Study) -> None:
        self.study = self._read = study
        self._excluded: tuple[Any, ...] = ()
        self._parts: dict[tuple[Hashable, Any], Study] = {}
        self._curves: dict[tuple[Curve, Direction], Curve] = {}

    def _part(self, group: Hashable, value: Any) -> Study:
        if (group, value) not in self._parts:
            self._parts[group, value] = self._read._part(group, value)
        return self._parts[group, value]

    def _curve(self, study: Study, marker: Hashable, settings: Settings) -> Curve:
        curve = study[marker]
        key = curve, settings.directions.get(marker, curve.direction)
        if key not in self._curves:
            self._curves[key] = facing(*key)
        return self._curves[key]

    def select(self, settings: Settings) -> Selection:
        s = settings
        if s.excluded_readers != self._excluded:
            kept = [reader for reader in self.study.readers if reader not in s.excluded_readers]
            self._read = self.study.select_readers(kept) if s.excluded_readers else self.study
            self._excluded = s.excluded_readers
            self._parts.clear()
            self._curves.clear()
        if s.group is None:
            keys = self.study.markers
            curves = [self._curve(self._read, marker, s) for marker in keys]
            chosen = [keys.index(m) for m in (s.marker_a, s.marker_b) if m is not None]
        else:
            keys = tuple(groupings(self.study)[s.group])
            curves = [self._curve(self._part(s.group, value), s.marker_a, s) for value in keys]
            chosen = [keys.index(value) for value in chosen_groups(s)]
        return Selection(tuple(curves), keys, tuple(chosen))
