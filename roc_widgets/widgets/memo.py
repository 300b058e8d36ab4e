"""Skipping work whose inputs have not changed."""

from collections.abc import Hashable
from typing import Any


class Memo:
    """Lets a figure or a table skip its work when its inputs are those of last time."""

    def __init__(self) -> None:
        self._inputs: dict[Hashable, tuple[Any, ...]] = {}

    def changed(self, part: Hashable, *inputs: Any) -> bool:
        if self._inputs.get(part) == inputs:
            return False
        self._inputs[part] = inputs
        return True

    def is_new(self, part: Hashable, thing: object) -> bool:
        """By identity, for what holds arrays."""
        new = part not in self._inputs or self._inputs[part][0] is not thing
        self._inputs[part] = (thing,)
        return new
