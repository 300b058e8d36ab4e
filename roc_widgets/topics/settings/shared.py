"""The explorer's settings, as traits that a notebook can set and observe."""

import re
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import traitlets as tr

from ...core.study.cells.labels import as_values, matching
from ...core.support.formatting import listing
from ..declarations import LAYERS, SETTINGS, TRAITS, Declarations
from .combined import combination
from .groups import MAX_GROUPS, chosen_groups, covariates_of, groupings
from .traits import no_such_setting

_NO_STUDY = "There is no study yet. Choose its columns in the Data panel."
_CHOICE_OF_CURVES = ("marker_a", "marker_b", "group", "group_a", "group_b")
_PAIRS_OF_CUTOFFS = ("compared_cutoffs", "reader_cutoff")  # One for A, and one for B.


class Settings(Declarations):
    """The settings, kept valid and in step with their study."""

    _combination: Any = None  # Keeps the combination in use alive; see `combined.py`.

    def _values(self) -> dict[str, Any]:
        """Every setting by name. A dict is copied, so that later edits leave these alone."""
        values = {name: getattr(self, name) for name in TRAITS}
        return {k: dict(v) if isinstance(v, dict) else v for k, v in values.items()}

    def _restore(self, values: Mapping[str, Any]) -> None:
        """Take the `_values` of other settings."""
        if "group" in values:
            self.group = None  # Leaving the groups later could change the B that is restored.
        self._apply({name: value for name, value in values.items() if name in SETTINGS})
        for name in TRAITS.keys() & values.keys() - {*SETTINGS}:
            setattr(self, name, values[name])
        self._keep_paired_cutoffs()

    def _apply(self, values: Mapping[str, Any]) -> None:
        """Set several traits, each after those that it depends on, and fill in the rest."""
        check_names(values)
        first = ("seed",)  # A combination is made with it.
        last = "cutoff", "cutoff_page", *_PAIRS_OF_CUTOFFS
        for name in (*first, *(name for name in SETTINGS if name not in first + last)):
            if name in values:
                setattr(self, name, values[name])
        self._fit_study(keep=values)
        for name in last:
            if name in values:
                setattr(self, name, values[name])

    @property
    def _markers(self) -> tuple[Hashable, ...]:
        """The study's, and any combination of them."""
        return combination(self).study.markers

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

    def _curve_key(self, side: str) -> str:
        """Text that names the curve on side "a" or "b", and goes with it to the other side."""
        second = side == "b"
        if (
            self.group is not None
            and self.study is not None
            and self.group in groupings(self.study)
        ):
            return repr((str(self.marker_a), str(self.group), str(chosen_groups(self)[second])))
        return repr(str(self.marker_b if second else self.marker_a))

    def _cutoffs_owner(self) -> str:
        """The key of the curve whose cutoffs are shown. A stands in for a missing B."""
        has_b = self.group is not None or self.marker_b is not None
        return self._curve_key(self.cutoff_curve if has_b else "a")

    @tr.observe("cutoff")
    def _keep_cutoff(self, _: Any) -> None:
        self._chosen_cutoffs[self._cutoffs_owner()] = self.cutoff

    @tr.observe("cutoff_curve", *_CHOICE_OF_CURVES)
    def _recall_cutoff(self, _: Any) -> None:
        self.cutoff = self._chosen_cutoffs.get(self._cutoffs_owner())

    @tr.observe(*_PAIRS_OF_CUTOFFS)
    def _keep_paired_cutoffs(self, change: Any = None) -> None:
        for name in [change["name"]] if change else _PAIRS_OF_CUTOFFS:
            if isinstance(pair := getattr(self, name), tuple):
                for side, cutoff in zip("ab", pair, strict=True):
                    key = f"{name} {self._curve_key(side)}"
                    if cutoff is None:
                        self._paired_cutoffs.pop(key, None)
                    else:
                        self._paired_cutoffs[key] = cutoff

    @tr.observe(*_CHOICE_OF_CURVES)
    def _recall_paired_cutoffs(self, _: Any) -> None:
        """Each cutoff of a pair follows its curve."""

        def recalled(name: str, otherwise: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(
                self._paired_cutoffs.get(f"{name} {self._curve_key(side)}", default)
                for side, default in zip("ab", otherwise, strict=True)
            )

        self.compared_cutoffs = recalled("compared_cutoffs", (None, None))
        if isinstance(self.reader_cutoff, tuple):  # The readers' rates cannot do without one.
            self.reader_cutoff = recalled("reader_cutoff", self.reader_cutoff)

    def _recall_cutoffs(self) -> None:
        """Set every cutoff to the one that its curve was given."""
        self._recall_cutoff(None)
        self._recall_paired_cutoffs(None)

    @tr.observe("group")
    def _compare_two_markers(self, _: Any) -> None:
        """Among groups B is hidden, so A may have become the same marker."""
        if self.group is None and self.marker_b is not None and self.marker_b == self.marker_a:
            self.marker_b = next((m for m in self._markers if m != self.marker_a), None)

    @tr.observe("rank_order")
    def _first_page(self, _: Any) -> None:
        self._rank_page = 0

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

    @tr.validate("compared_cutoffs", "reader_cutoff")
    def _valid_cutoffs(self, proposal: Any) -> Any:
        """Text that is a number, as on the command line, becomes one."""
        value, both = _tuples(proposal["value"]), proposal["trait"].name == "compared_cutoffs"
        if isinstance(value, str) and re.fullmatch(r"[-.\d]+ +[-.\d]+", value):
            value = tuple(value.split())
        given = tuple(map(_cutoff, value if isinstance(value, tuple) else [value]))
        if len(given) != 2 and (both or len(given) != 1):
            raise tr.TraitError(f"Give a cutoff for A and one for B, not {proposal['value']!r}.")
        return given if given[1:] else given[0]

    @tr.validate("bounds")
    def _bounds_chosen(self, proposal: Any) -> Any:
        """Also where they are the default ones, which no observer would hear of."""
        self._claims = True
        return proposal["value"]

    @tr.validate("_chosen_cutoffs", "_paired_cutoffs")
    def _own_copy(self, proposal: Any) -> Any:
        return dict(proposal["value"])

    @tr.validate("figure_layers")
    def _valid_layers(self, proposal: Any) -> Any:
        given = as_values(proposal["value"])
        if unknown := [name for name in given if name not in tuple(LAYERS)]:
            raise tr.TraitError(f"There is no layer {listing(unknown)}, only {listing(LAYERS)}.")
        return tuple(name for name in LAYERS if name in given)

    @tr.observe("group")
    def _forget_groups(self, _: Any) -> None:
        self.group_a = self.group_b = None

    @tr.observe("cutoff", "cutoff_list")
    def _forget_page(self, _: Any) -> None:
        self.cutoff_page = None

    @tr.validate("cost_ratio", "cutoff_list", "contrast")
    def _comparable(self, proposal: Any) -> Any:
        """Lists and arrays become tuples, which can be compared and cannot change unseen."""
        return _tuples(proposal["value"])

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
        for name in {"combine", "adjust"} - {*keep}:
            setattr(self, name, ())
        markers = self._markers
        if self.marker_a not in markers:
            self.marker_a = next((m for m in markers if m != self.marker_b), markers[0])
        if "marker_b" not in keep and self.marker_b not in set(markers) - {self.marker_a}:
            self.marker_b = next((m for m in markers if m != self.marker_a), None)
        if "directions" not in keep:
            self.directions = {}
        if "excluded_readers" not in keep:
            self.excluded_readers = ()
        if self.group is not None and self.group not in groupings(self.study):
            self.group = None


def check_names(values: Mapping[str, Any]) -> None:
    for name in values.keys() - SETTINGS:
        raise TypeError(no_such_setting(name, SETTINGS))


def _cutoff(value: Any) -> Any:
    plain = isinstance(value, str) and re.fullmatch(r"-?\d*\.?\d+(e-?\d+)?", value)
    return float(value) if plain else None if value == "none" else value


def _tuples(value: Any) -> Any:
    if isinstance(value, np.ndarray | pd.Series):
        value = value.tolist()
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value
