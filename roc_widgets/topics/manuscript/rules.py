"""The rules that keep the author's choices valid, and add an analysis when it is set."""

from collections.abc import Mapping
from typing import Any, ClassVar

import traitlets as tr

from ...core.study.cells.labels import as_values, matching
from ...core.support.formatting import listing
from ..framework.topic import Reportable
from ..settings.shared import SharedSettings
from .settings import cutoffs_by_marker

# These have a usable default, so only the act of giving one shows that it was chosen.
RANGES = ("fpr_range", "sensitivity_range", "specificity_window", "wieand_weight")

_OTHER_NAMES = {
    "whole_curve": "venkatraman",
    "cutoffs": "at_cutoffs",
    "adjusted": "adjusted_auc",
    "non_inferiority": "noninferiority",
    "reader_test": "auc",
}


class ManuscriptRules(SharedSettings):
    _analyses: ClassVar[Mapping[str, Reportable]]  # Every topic's, by name.
    secondary: Any
    _given: Any

    def _analysis_named(self, given: Any) -> str:
        name = str(given).strip().lower().replace("-", "_")
        name = _OTHER_NAMES.get(name, name)
        if name not in self._analyses:
            known = listing(self._analyses, 20)
            raise tr.TraitError(f"There is no analysis {given!r}. The analyses are {known}.")
        return name

    @tr.validate("primary")
    def _valid_primary(self, proposal: Any) -> str:
        return self._analysis_named(proposal["value"])

    @tr.validate("secondary")
    def _valid_secondary(self, proposal: Any) -> tuple[str, ...] | None:
        if proposal["value"] is None:
            return None
        return tuple(dict.fromkeys(map(self._analysis_named, as_values(proposal["value"]))))

    @tr.validate("reported_cutoffs")
    def _valid_reported_cutoffs(self, proposal: Any) -> dict[Any, tuple[Any, ...]]:
        given = proposal["value"] or {}
        cutoffs = cutoffs_by_marker(given if isinstance(given, Mapping) else as_values(given))
        named = {
            matching(name, self._markers if self.study else ()): v for name, v in cutoffs.items()
        }
        for name in named:
            self._check_marker(name)
        return named

    @tr.validate("_given")
    def _given_as_a_tuple(self, proposal: Any) -> tuple[str, ...]:
        return tuple(sorted(proposal["value"]))

    @tr.validate(*RANGES)
    def _range_given(self, proposal: Any) -> Any:
        """Also where it is the default, which no observer would hear of."""
        if proposal["value"] is not None:
            self._given = {*self._given, proposal["trait"].name}
        return proposal["value"]

    @tr.observe(tr.All)
    def _add_what_is_set(self, change: Any) -> None:
        """Once the author has ticked a list, an analysis that is set afterwards joins it."""
        if change["name"] == "secondary" or self.secondary is None:
            return
        added = [k for k, own in self._analyses.items() if change["name"] in own.set_by]
        if added and change["new"] not in (None, False, (), (None, None)):
            self.secondary = (*self.secondary, *added)
