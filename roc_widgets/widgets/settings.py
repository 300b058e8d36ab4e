"""The explorer's settings, as traits that a notebook can set and observe."""

from collections.abc import Collection, Hashable
from numbers import Integral, Real
from typing import Any

import traitlets as tr

from ..core.formatting import listing
from ..core.study import Study


class Pair(tr.TraitType[tuple[float, float], Any]):
    """Two numbers. Whether they make sense is for the method to say, in its own panel."""

    info_text = "a pair of numbers"

    def validate(self, obj: Any, value: Any) -> tuple[float, float]:
        try:
            first, second = value
        except (TypeError, ValueError):
            self.error(obj, value)
        if not (isinstance(first, Real) and isinstance(second, Real)):
            self.error(obj, value)
        return float(first), float(second)


class Whole(tr.Int[int, int]):
    """An Int that also takes NumPy's integers."""

    def validate(self, obj: Any, value: Any) -> int:
        return super().validate(obj, int(value) if isinstance(value, Integral) else value)


class Settings(tr.HasTraits):
    """Everything that the results and the figure depend on. docs/api.md describes each trait."""

    study = tr.Instance(Study)
    marker_a = tr.Any()
    marker_b = tr.Any()
    directions: "tr.Dict[Any, Any]" = tr.Dict(value_trait=tr.Enum(["higher", "lower"]))

    fpr_range = Pair((0.0, 0.2))
    specificity_window = Pair((0.8, 1.0))
    wieand_weight = tr.Enum(["uniform", "triangular", "point"], "uniform")
    n_permutations = Whole(9_999)
    exchange = tr.Enum(["ranks", "values"], "ranks")
    ties = tr.Enum(["interpolate", "common"], "interpolate")

    band = tr.Enum(["bootstrap", "pointwise"], "bootstrap", allow_none=True)
    confidence = tr.Float(0.95)
    seed = Whole(0, min=0)

    def _check_marker(self, name: Hashable) -> None:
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
        return dict(proposal["value"])

    def _fit_study(self, keep: Collection[str]) -> None:
        """Fill in or reset the choices that do not suit the study, but for those in `keep`."""
        markers = self.study.markers
        if self.marker_a not in markers:
            self.marker_a = next((m for m in markers if m != self.marker_b), markers[0])
        if "marker_b" not in keep and self.marker_b not in set(markers) - {self.marker_a}:
            self.marker_b = next((m for m in markers if m != self.marker_a), None)
        if "directions" not in keep:
            self.directions = {}


SETTINGS = frozenset(Settings.class_trait_names())
