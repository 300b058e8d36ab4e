"""The results that a report is made from, with everything needed to repeat them."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..core.study.study import Study
from ..io.layout import Origin
from ..topics.all_settings import SETTINGS, Settings
from ..topics.common.account import Account, account
from ..topics.framework.calls import Call, Outcome
from ..topics.framework.selection import Selection
from ..topics.framework.view import View
from ..topics.plan import TOPICS, merged, plan

_MAIN_SETTINGS = (
    *("marker_a", "marker_b", "confidence", "seed", "fpr_range", "specificity_window"),
    *("n_permutations", "band", "model", "inference"),
)


@dataclass(frozen=True, eq=False)
class Analysis(View):
    calls: Mapping[str, Call] = field(default_factory=dict)
    origin: Origin | None = None

    @classmethod
    def planned(cls, settings: Settings, selection: Selection, origin: Origin | None) -> "Analysis":
        """On a copy of the settings, which no control can change."""
        copy = Settings()
        copy._restore(settings._values())
        analysis = cls(copy, selection, topics=TOPICS, decimals=settings._decimals, origin=origin)
        return replace(analysis, calls=merged(plan(analysis)))

    @property
    def study(self) -> Study:
        study: Study = self.settings.study
        return study

    @property
    def account(self) -> Account:
        return account(self.settings._study_at_horizon, self.curves)

    @property
    def results(self) -> dict[str, Any]:
        return {name: o.value for name, o in self.outcomes.items() if o.state == "done"}

    @property
    def errors(self) -> dict[str, str]:
        return {name: o.message for name, o in self.outcomes.items() if o.message}

    def computed(
        self,
        known: Iterable[Outcome] = (),
        progress: Callable[[int, int], object] | None = None,
        only: Collection[str] | None = None,
        begin: Callable[[str], object] = bool,
    ) -> "Analysis":
        """Run each call once, but for those whose results are `known` already.

        `begin` is told of each one that resamples, before its `progress`.
        """
        done = [outcome for outcome in known if outcome.state == "done"]
        calls = {name: call for name, call in self.calls.items() if only is None or name in only}
        slow = [name for name, call in calls.items() if call.background]
        outcomes = {}
        for name, call in calls.items():
            found = next((other for other in done if other.call.essence == call.essence), None)
            if found is None and call.background:
                begin(f"{call.function.__name__} ({slow.index(name) + 1} of {len(slow)})")
                found = call.outcome(progress=progress)
            done.append(found or call.outcome())
            outcomes[name] = done[-1]
        return replace(self, outcomes=outcomes)

    def on(self, screen: View) -> View:
        """These results as the screen's question has them, beside its own."""
        outcomes = {**screen.outcomes, **self.outcomes}
        return replace(self, topic=screen.topic, beside=screen.beside, outcomes=outcomes)

    def changed_settings(self) -> dict[str, Any]:
        """The main settings, and any other that is not at its default."""
        defaults = Settings()
        values = {
            k: getattr(self.settings, k) for k in SETTINGS if k not in ("study", "tab", "details")
        }
        return {k: v for k, v in values.items() if k in _MAIN_SETTINGS or v != getattr(defaults, k)}
