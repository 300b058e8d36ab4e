"""The curves that the settings pick out of a Study."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from ...core.study.curve import Curve, Direction, facing
from ...core.study.shared import on_shared_rows
from ...core.study.study import Study
from ...core.support.errors import DataError
from ..settings.combined import combination
from ..settings.groups import chosen_groups, groupings
from ..settings.shared import SharedSettings
from .palette import marker_color


@dataclass(frozen=True)
class Selection:
    """Every marker's curve, or one marker's in every group; and which of them are A and B."""

    curves: tuple[Curve, ...]
    keys: tuple[Any, ...]  # Each curve's marker or group.
    chosen: tuple[int, ...]  # A, then B if there is one.
    study: Study  # With any combination, and without the readers who are left out.
    adjusted: tuple[Curve, ...] | str = ()  # A and B for the covariates, or why there are none.
    shared: tuple[
        Curve, ...
    ] = ()  # A and B on the subjects that both have, if each has others too.

    ungrouped: tuple[Curve, ...] = ()  # A and B; or among groups, the marker's curve on everyone.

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
        self._source: tuple[Study, tuple[Any, ...]] = study, ()
        self._adjusted: tuple[Any, tuple[Curve, ...] | str] = None, ()
        self._shared: tuple[list[Curve], tuple[Curve, ...]] = [], ()
        self._parts: dict[tuple[Hashable, Any], Study] = {}
        self._curves: dict[tuple[Curve, Direction], Curve] = {}

    def _part(self, group: Hashable, value: Any) -> Study:
        if (group, value) not in self._parts:
            self._parts[group, value] = self._read._part(group, value)
        return self._parts[group, value]

    def _curve(self, study: Study, marker: Hashable, settings: SharedSettings) -> Curve:
        curve = study[marker]
        key = curve, settings.directions.get(marker, curve.direction)
        if key not in self._curves:
            self._curves[key] = facing(*key)
        return self._curves[key]

    def select(self, settings: SharedSettings) -> Selection:
        s = settings
        if (source := (study := combination(s).study, s.excluded_readers)) != self._source:
            kept = [reader for reader in study.readers if reader not in s.excluded_readers]
            self._read = study.select_readers(kept) if s.excluded_readers else study
            self._source = source
            self._parts.clear()
            self._curves.clear()
        if s.group is None:
            keys = study.markers
            curves = [self._curve(self._read, marker, s) for marker in keys]
            chosen = [keys.index(m) for m in (s.marker_a, s.marker_b) if m is not None]
        else:
            keys = tuple(groupings(self.study)[s.group])
            curves = [self._curve(self._part(s.group, value), s.marker_a, s) for value in keys]
            chosen = [keys.index(value) for value in chosen_groups(s)]
        owners = [self._read if s.group is None else self._part(s.group, keys[k]) for k in chosen]
        adjusted = self._adjust(owners, [curves[k] for k in chosen], s.adjust)
        shared = self._on_shared_rows([curves[k] for k in chosen])
        markers = [s.marker_a] if s.group is not None else [keys[k] for k in chosen]
        ungrouped = tuple(self._curve(self._read, marker, s) for marker in markers)
        return Selection(
            tuple(curves), keys, tuple(chosen), self._read, adjusted, shared, ungrouped
        )

    def _on_shared_rows(self, curves: list[Curve]) -> tuple[Curve, ...]:
        if self._shared[0] != curves:
            try:
                shared = on_shared_rows(curves)
            except DataError:  # The comparison says why.
                shared = ()
            self._shared = curves, () if list(shared) == curves else shared
        return self._shared[1]

    def _adjust(
        self, owners: list[Study], curves: list[Curve], covariates: tuple[Hashable, ...]
    ) -> tuple[Curve, ...] | str:
        if self._adjusted[0] != (key := (curves, covariates)):
            try:
                each = zip(owners, curves, strict=True) if covariates else ()
                self._adjusted = key, tuple(own._adjusted(curve, covariates) for own, curve in each)
            except DataError as error:
                self._adjusted = key, str(error)
        return self._adjusted[1]
