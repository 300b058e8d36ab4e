"""What a topic is given: the settings, the chosen curves and where each result stands."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from ...core.models.protocol import CurveModel
from ...core.models.table import MODELS
from ...core.study.curve import Curve, are_paired
from ..settings.shared import SharedSettings
from .blocks import Block, Cell, Numbers, Problem
from .calls import Outcome
from .finding import Finding
from .selection import Selection

_Value = TypeVar("_Value")

# Where A and B have different gaps, a result such as "cutoff" is of its marker's own subjects, as
# programs expect. Its twin with this prefix is of those that both have, and is the one shown.
SHOWN = "shown_"


@dataclass(frozen=True, eq=False)
class View:
    settings: SharedSettings
    selection: Selection
    outcomes: Mapping[str, Outcome] = field(default_factory=dict)
    topic: Any = None  # The question that is open on the screen; None in a report.
    beside: tuple[Any, ...] = ()  # The topics that it includes.
    topics: Mapping[str, Any] = field(default_factory=dict)  # Every topic, by name.
    live: frozenset[str] = frozenset()  # Every topic that shows somewhere, by name.
    decimals: int = 3
    kept: dict[str, tuple[tuple[Any, ...], Any]] = field(default_factory=dict)

    @property
    def printed(self) -> bool:
        return self.topic is None

    @property
    def detailed(self) -> bool:
        return bool(self.printed or self.settings.details or self.settings.tab == "whole_curve")

    @property
    def curves(self) -> tuple[Curve, ...]:
        return self.selection.compared

    @property
    def sides(self) -> list[tuple[str, Curve]]:
        return list(zip("ab", self.curves, strict=False))

    @property
    def compares(self) -> bool:
        return len(self.curves) == 2

    @property
    def paired(self) -> bool:
        return are_paired(self.curves[0], self.curves[-1])

    @property
    def model(self) -> CurveModel:
        return MODELS[self.settings.model]

    def outcome(self, name: str) -> Outcome | None:
        """Where the result of that name stands, or its twin if it has one."""
        return self.outcomes.get(SHOWN + name) or self.outcomes.get(name)

    def __getitem__(self, name: str) -> Any:
        """The current result of that name, or None."""
        outcome = self.outcome(name)
        return outcome.value if outcome else None

    def name(self, label: str) -> str:
        """A curve's name as the user wants it."""
        return str(self.settings.figure_labels.get(label) or label)

    @property
    def condition(self) -> str:
        """The condition's name as the author gave it, to follow "with"."""
        return str(self.settings.condition.strip() or "the condition")

    def names(self, result: Any) -> tuple[str, ...]:
        """The names of a result's curves."""
        return tuple(map(self.name, result.markers))

    def finding(self, name: str) -> Finding | None:
        """What some topic concludes under that name; None while its results are missing."""
        make = next(
            topic.findings[name] for topic in self.topics.values() if name in topic.findings
        )
        return cast(Finding | None, make(self))

    def findings(self, *names: str) -> list[Finding]:
        """Those of these findings that exist."""
        return [found for name in names if (found := self.finding(name))]

    def present(self, *names: str) -> list[Any]:
        return [self[name] for name in names if self[name] is not None]

    def failures(self, *names: str, before: str = "") -> list[Block]:
        """Why some of these results are missing, each reason once."""
        messages = [outcome.message for name in names if (outcome := self.outcome(name))]
        return [Problem(before + message) for message in dict.fromkeys(messages) if message]

    def blocks(self, name: str, make: Callable[[Any], Iterable[Block]]) -> list[Block]:
        """What `make` says of a result; otherwise why there is none."""
        outcome = self.outcome(name)
        if outcome is None or outcome.state == "failed":
            return self.failures(name)
        if outcome.state == "done":
            return list(make(outcome.value))
        if outcome.state == "stopped":
            return [Numbers([Cell("Stopped", "No result")])]
        so_far = f"{outcome.done:,} of {outcome.total:,}" if outcome.total else "Starting…"
        return [Numbers([Cell("Running", so_far, outcome.time_left)])]

    def once(self, key: str, make: Callable[..., _Value], *inputs: Any) -> _Value:
        """`make(*inputs)`, which is worked out again only if the inputs differ from last time."""
        if key not in self.kept or self.kept[key][0] != inputs:
            self.kept[key] = inputs, make(*inputs)
        return cast(_Value, self.kept[key][1])
