"""The explorer's settings, as traits that a notebook can set and observe."""

from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import traitlets as tr

from ..core.methods.bands.bands import BAND_NAMES
from ..core.study.study import Study
from ..core.support.formatting import listing
from .groups import MAX_GROUPS, groupings
from .traits import LiveDict, Pair, Whole, no_such_setting

TABS = {
    "compare": "Compare",
    "whole_curve": "Whole curve",
    "windows": "Windows",
    "cutoffs": "Cutoffs",
    "margins": "Margins",
    "all_curves": "All curves",
    "readers": "Readers",
}

AREA_TABS = ("margins", "all_curves", "readers")  # Those that heed `area`.


class Settings(tr.HasTraits):
    """Everything that the results and the figure depend on. docs/api.md describes each trait."""

    study: Any = tr.Instance(Study, allow_none=True)  # None only while the Data panel asks.
    marker_a = tr.Any()
    marker_b = tr.Any()
    directions: Any = LiveDict(value_trait=tr.Enum(["higher", "lower"]))
    group = tr.Any()
    group_a = tr.Any()
    group_b = tr.Any()
    excluded_readers = tr.Any(())

    tab = tr.Enum(list(TABS), "compare")
    x_axis = tr.Enum(["fpr", "specificity"], "fpr")
    confidence = tr.Float(0.95)
    seed: Any = Whole(0, min=0)

    model = tr.Enum(["empirical", "binormal"], "empirical")
    transform = tr.Enum(["log", "box-cox"], None, allow_none=True)
    show_empirical = tr.Bool(True)

    fpr_range: Any = Pair((0.0, 0.2))
    specificity_window: Any = Pair((0.8, 1.0))
    wieand_weight = tr.Enum(["uniform", "triangular", "point"], "uniform")
    n_permutations: Any = Whole(9_999)
    exchange = tr.Enum(["ranks", "values"], "ranks")
    ties = tr.Enum(["interpolate", "common"], "interpolate")
    slope = tr.Enum(["sizes", "spearman"], "sizes")

    band = tr.Enum(list(BAND_NAMES), "bootstrap", allow_none=True)
    band_side = tr.Enum(["two-sided", "lower", "upper"], "two-sided")
    class_confidence: Any = Pair(None, allow_none=True)
    coverage_half_width = tr.Float(0.1)
    show_ks = tr.Bool(True)

    cutoff_curve = tr.Enum(["a", "b"], "a")
    cutoff_criterion = tr.Enum(["youden", "corner", "cost", "sensitivity", "specificity"], "youden")
    required_rate = tr.Float(0.9)
    rectangle = tr.Enum(["exact", "wald", "kolmogorov"], "exact")
    prevalence = tr.Any()
    cost_ratio = tr.Any()
    costs: Any = LiveDict(default_value=None, allow_none=True)
    cutoff_list = tr.Any("Data")
    cutoff = tr.Any()
    cutoff_page: Any = Whole(None, allow_none=True, min=0)

    bounds: Any = Pair((-0.05, 0.05))
    alpha = tr.Float(0.05)
    area = tr.Enum(["whole", "partial"], "whole")
    contrast = tr.Any()

    def _apply(self, values: Mapping[str, Any]) -> None:
        """Set several traits, each after those that it depends on, and fill in the rest."""
        check_names(values)
        for name in SETTINGS:
            if name in values:
                setattr(self, name, values[name])
        self._fit_study(keep=values)
        for name in ("cutoff", "cutoff_page"):
            if name in values:
                setattr(self, name, values[name])

    @tr.observe("study", "marker_a", "marker_b", "cutoff_curve", "group")
    def _forget_cutoff(self, _: Any) -> None:
        self.cutoff = None

    @tr.observe("study", "group")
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

    def _check_marker(self, name: Hashable) -> None:
        if self.study is None:
            raise tr.TraitError("There is no study yet. Choose its columns in the Data panel.")
        if name not in self.study.markers:
            raise tr.TraitError(
                f"There is no marker {name!r}. The markers are {listing(self.study.markers)}."
            )

    @tr.validate("marker_a", "marker_b")
    def _valid_marker(self, proposal: Any) -> Any:
        if proposal["value"] is not None or proposal["trait"].name == "marker_a":
            self._check_marker(proposal["value"])
        return proposal["value"]

    @tr.validate("directions")
    def _valid_directions(self, proposal: Any) -> Any:
        for name in proposal["value"]:
            self._check_marker(name)
        return proposal["value"]

    def _fit_study(self, keep: Collection[str]) -> None:
        """Fill in or reset the choices that do not suit the study, but for those in `keep`."""
        markers = self.study.markers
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


def _tuples(value: Any) -> Any:
    if isinstance(value, np.ndarray | pd.Series):
        value = value.tolist()
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value


SETTINGS = tuple(name for name, x in vars(Settings).items() if isinstance(x, tr.TraitType))
NEED_A_STUDY = frozenset(
    {"marker_a", "marker_b", "directions", "group", "group_a", "group_b", "excluded_readers"}
)
