"""What a panel is given to show."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..widgets.runner import Outcome
from .selection import Selection


@dataclass(frozen=True)
class View:
    selection: Selection
    outcomes: Mapping[str, Outcome]
    tab: str

    def result(self, name: str) -> Any:
        """The current result of that name, or None."""
        outcome = self.outcomes.get(name)
        return outcome.value if outcome else None


class Memo:
    """Lets a figure or a table skip its work when its inputs are those of last time."""

    def __init__(self) -> None:
        self._inputs: dict[str, tuple[Any, ...]] = {}

    def changed(self, part: str, *inputs: Any) -> bool:
        if self._inputs.get(part) == inputs:
            return False
        self._inputs[part] = inputs
        return True
