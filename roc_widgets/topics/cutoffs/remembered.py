"""Each cutoff belongs to its curve, and follows it when A and B change."""

import re
from typing import Any

import traitlets as tr

from ..settings.groups import chosen_groups, groupings
from ..settings.shared import SharedSettings
from ..settings.traits import as_tuples
from .settings import as_cutoff

_CHOICE_OF_CURVES = ("marker_a", "marker_b", "group", "group_a", "group_b")
PAIRS_OF_CUTOFFS = ("compared_cutoffs", "reader_cutoff")  # One for A, and one for B.


class RememberedCutoffs(SharedSettings):
    """The rules that keep the cutoffs' settings in step with the choice of curves."""

    reader_cutoff: Any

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

    @tr.observe("zones")
    def _keep_zones(self, _: Any) -> None:
        self._chosen_cutoffs[f"zones {self._cutoffs_owner()}"] = self.zones

    @tr.observe("cutoff_curve", *_CHOICE_OF_CURVES)
    def _recall_cutoff(self, _: Any) -> None:
        """The chosen cutoff and the zones are those of the curve that is now shown."""
        self.cutoff = self._chosen_cutoffs.get(self._cutoffs_owner())
        self.zones = self._chosen_cutoffs.get(f"zones {self._cutoffs_owner()}")

    @tr.observe(*PAIRS_OF_CUTOFFS)
    def _keep_paired_cutoffs(self, change: Any = None) -> None:
        for name in [change["name"]] if change else PAIRS_OF_CUTOFFS:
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

    @tr.validate("compared_cutoffs", "reader_cutoff")
    def _valid_cutoffs(self, proposal: Any) -> Any:
        """Text that is a number, as on the command line, becomes one."""
        value, both = as_tuples(proposal["value"]), proposal["trait"].name == "compared_cutoffs"
        if isinstance(value, str) and re.fullmatch(r"[-.\d]+ +[-.\d]+", value):
            value = tuple(value.split())
        given = tuple(map(as_cutoff, value if isinstance(value, tuple) else [value]))
        if len(given) != 2 and (both or len(given) != 1):
            raise tr.TraitError(f"Give a cutoff for A and one for B, not {proposal['value']!r}.")
        return given if given[1:] else given[0]

    @tr.validate("_chosen_cutoffs", "_paired_cutoffs")
    def _own_copy(self, proposal: Any) -> Any:
        return dict(proposal["value"])
