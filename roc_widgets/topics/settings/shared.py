"""The rules that keep the shared settings valid and in step with their study."""

from collections.abc import Collection, Hashable
from typing import TYPE_CHECKING, Any

import traitlets as tr

from ...core.study.cells.labels import as_values, matching
from ...core.study.study import Study
from ...core.support.errors import DataError
from ...core.support.formatting import listing
from .analysis import AnalysisSettings
from .combined import at_horizon, combination
from .export import LAYERS, ExportSettings
from .groups import MAX_GROUPS, chosen_groups, covariates_of, groupings
from .screen import ScreenSettings

_NO_STUDY = "There is no study yet. Choose its columns in the Data panel."


class SharedSettings(AnalysisSettings, ScreenSettings, ExportSettings):
    """What a topic is given. At run time it also has the settings of every question."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

        def __setattr__(self, name: str, value: Any) -> None: ...

    _combination: Any = None  # Keeps the combination in use alive; see `combined.py`.
    _at_horizon: Any = None  # Likewise.

    @property
    def _study_at_horizon(self) -> Study:
        return at_horizon(self, self.horizon)

    @property
    def _markers(self) -> tuple[Hashable, ...]:
        """The study's, and any combination of them."""
        return (combination(self) if self.combine else self).study.markers

    def _choose(self, side: str, key: Any) -> None:
        """Make a marker, or among groups a group, A or B. Choosing the other's swaps the two."""
        grouped, place = self.group is not None, "AB".index(side)
        pair = list(chosen_groups(self) if grouped else (self.marker_a, self.marker_b))
        if key == pair[1 - place] and pair[place] is not None:
            pair.reverse()
        pair[place] = key
        with self.hold_trait_notifications():
            for name, value in zip("ab", pair, strict=True):
                setattr(self, f"{'group' if grouped else 'marker'}_{name}", value)

    @tr.observe("group")
    def _compare_two_markers(self, _: Any) -> None:
        """Among groups B is hidden, so A may have become the same marker."""
        if self.group is None and self.marker_b is not None and self.marker_b == self.marker_a:
            self.marker_b = next((m for m in self._markers if m != self.marker_a), None)

    @tr.observe("combine")
    def _follow_combination(self, _: Any) -> None:
        """A or B, if it was the combination, stays so for as long as there is one."""
        markers = self._markers
        for name, other in (("marker_a", self.marker_b), ("marker_b", self.marker_a)):
            if getattr(self, name) not in (None, *markers):
                rest = [marker for marker in markers if marker != other] or [other]
                setattr(self, name, rest[-1] if len(markers) > len(self.study.markers) else rest[0])

    @tr.validate("combine", "adjust")
    def _valid_columns(self, proposal: Any) -> Any:
        given, combining = as_values(proposal["value"]), proposal["trait"].name == "combine"
        if given and self.study is None:
            raise tr.TraitError(_NO_STUDY)
        known = given and (self.study.markers if combining else covariates_of(self.study))
        names = tuple(dict.fromkeys(matching(name, known) for name in given))
        if unknown := [name for name in names if name not in known]:
            kind = "marker" if combining else "column to adjust for called"
            raise tr.TraitError(
                f"There is no {kind} {listing(unknown)}. There are {listing(known) or 'none'}."
            )
        return names

    @tr.validate("horizon")
    def _valid_horizon(self, proposal: Any) -> Any:
        own = None if self.study is None else self.study.horizon
        if proposal["value"] is None:
            return own
        if own is None:
            raise tr.TraitError("A horizon needs follow-up times. Name their column with time=.")
        try:
            return at_horizon(self, proposal["value"]).horizon
        except DataError as error:
            raise tr.TraitError(str(error)) from None

    @tr.validate("figure_layers")
    def _valid_layers(self, proposal: Any) -> Any:
        given = as_values(proposal["value"])
        if unknown := [name for name in given if name not in tuple(LAYERS)]:
            raise tr.TraitError(f"There is no layer {listing(unknown)}, only {listing(LAYERS)}.")
        return tuple(name for name in LAYERS if name in given)

    @tr.observe("group")
    def _forget_groups(self, _: Any) -> None:
        self.group_a = self.group_b = None

    @tr.validate("excluded_readers")
    def _valid_readers(self, proposal: Any) -> Any:
        value, readers = proposal["value"], self.study.readers
        excluded = list(value) if isinstance(value, list | tuple | set) else [value]
        if excluded and not set(excluded) < set(readers):
            raise tr.TraitError(
                f"Exclude some, but not all, of the readers: {listing(readers) or 'it has none'}."
            )
        return tuple(reader for reader in readers if reader in excluded)

    @tr.validate("group")
    def _valid_group(self, proposal: Any) -> Any:
        if proposal["value"] is not None and proposal["value"] not in groupings(self.study):
            raise tr.TraitError(
                f"Column {proposal['value']!r} does not divide the study into 2 to {MAX_GROUPS} "
                f"groups with both classes. These do: {listing(groupings(self.study)) or 'none'}."
            )
        return proposal["value"]

    @tr.validate("group_a", "group_b")
    def _valid_group_value(self, proposal: Any) -> Any:
        if proposal["value"] is None:
            return None
        values = groupings(self.study).get(self.group, [])
        if proposal["value"] not in values:
            raise tr.TraitError(
                f"There is no group {proposal['value']!r}. The groups are "
                f"{listing(values) or 'not chosen: set group first'}."
            )
        return proposal["value"]

    @tr.validate("study")
    def _valid_study(self, proposal: Any) -> Any:
        if proposal["value"] is None:
            raise tr.TraitError("study must be a Study, not None.")
        return proposal["value"]

    def _check_marker(self, name: Hashable, combined: bool = True) -> None:
        if self.study is None:
            raise tr.TraitError(_NO_STUDY)
        if name not in (known := self._markers if combined else self.study.markers):
            raise tr.TraitError(f"There is no marker {name!r}. The markers are {listing(known)}.")

    @tr.validate("marker_a", "marker_b")
    def _valid_marker(self, proposal: Any) -> Any:
        if proposal["value"] is not None or proposal["trait"].name == "marker_a":
            self._check_marker(proposal["value"])
        return proposal["value"]

    @tr.validate("directions")
    def _valid_directions(self, proposal: Any) -> Any:
        for name in proposal["value"]:
            self._check_marker(name, combined=False)
        return proposal["value"]

    def _fit_study(self, keep: Collection[str]) -> None:
        """Fill in or reset the choices that do not suit the study, but for those in `keep`."""
        for name in {"combine", "adjust", "by"} - {*keep}:
            setattr(self, name, ())
        if "horizon" not in keep:
            self.horizon = self.study.horizon
        markers = self._markers
        if self.marker_a not in markers:
            self.marker_a = next((m for m in markers if m != self.marker_b), markers[0])
        if "marker_b" not in keep and self.marker_b not in set(markers) - {self.marker_a}:
            self.marker_b = next((m for m in markers if m != self.marker_a), None)
        for name in {"directions", "risk_scale"} - {*keep}:
            setattr(self, name, {})
        if "excluded_readers" not in keep:
            self.excluded_readers = ()
        if self.group is not None and self.group not in groupings(self.study):
            self.group = None
