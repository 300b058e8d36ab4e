"""All the settings as one flat class of traits, which a notebook can set and observe."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from .cutoffs.remembered import PAIRS_OF_CUTOFFS, RememberedCutoffs
from .declarations import DECLARED, Declarations
from .groups.variables import GroupRules
from .manuscript.rules import ManuscriptRules
from .plan import TABS, TOPICS
from .settings.declare import EXPLORER, Owner, choice
from .settings.traits import no_such_setting


class Settings(RememberedCutoffs, ManuscriptRules, GroupRules, Declarations):
    """Everything that the results and the figure depend on."""

    tab = choice(
        TABS, "The question that is open; a reader study starts at its own", belongs_to=EXPLORER
    )

    _analyses = MappingProxyType({a.name: a for topic in TOPICS.values() for a in topic.analyses})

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
        last = "cutoff", "zones", "cutoff_page", *PAIRS_OF_CUTOFFS, "secondary"
        for name in (*first, *(name for name in SETTINGS if name not in first + last)):
            if name in values:
                setattr(self, name, values[name])
        self._fit_study(keep=values)
        for name in last:
            if name in values:
                setattr(self, name, values[name])


TRAITS: dict[str, Any] = DECLARED | {"tab": vars(Settings)["tab"]}
SETTINGS = tuple(name for name in TRAITS if not name.startswith("_"))
NEED_A_STUDY = frozenset(
    {"marker_a", "marker_b", "directions", "group", "group_a", "group_b", "excluded_readers"}
    | {"combine", "adjust", "reported_cutoffs", "by", "risk_scale", "horizon"}
)


def belonging_to(*owners: Owner) -> tuple[str, ...]:
    """The names of those owners' settings, in the order in which they are declared."""
    return tuple(name for name, trait in TRAITS.items() if trait.metadata["belongs_to"] in owners)


def check_names(values: Mapping[str, Any]) -> None:
    for name in values.keys() - SETTINGS:
        raise TypeError(no_such_setting(name, SETTINGS))
