"""A call of the library as a value, which can be compared, run, or written out as code."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NoReturn

from ...core.support.arrays import Floats
from ...core.support.errors import DataError, quietly
from ...core.support.formatting import time_left


@dataclass(frozen=True)
class Call:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    options: dict[str, Any]  # An option may itself be a Call.
    background: bool = False  # It runs on a thread, and takes a `progress` callback.

    @cached_property
    def essence(self) -> "Call":
        """Without the options that are at their defaults."""
        if not inspect.isfunction(self.function):
            return self
        known = inspect.signature(self.function).parameters
        options = {k: v for k, v in self.options.items() if v != known[k].default}
        return Call(self.function, self.arguments, options, self.background)

    def run(self, **extra: Any) -> Any:
        return self._result if not extra else self._run(**extra)

    def outcome(self, **extra: Any) -> "Outcome":
        """The result, which holds its own warnings, or the reason that the data allow none."""
        try:
            with quietly():
                return Outcome(self, "done", self.run(**extra))
        except DataError as error:
            return Outcome(self, "failed", message=str(error))

    @cached_property
    def _result(self) -> Any:
        """Kept, because a plan may need it before the runner does."""
        return self._run()

    def _run(self, **extra: Any) -> Any:
        options = {k: v.run() if isinstance(v, Call) else v for k, v in self.options.items()}
        return self.function(*self.arguments, **options, **extra)


def call(function: Callable[..., Any], *arguments: Any, **options: Any) -> Call:
    return Call(function, arguments, options)


def background_call(function: Callable[..., Any], *arguments: Any, **options: Any) -> Call:
    """A call that may take long. Its function must take `progress`."""
    return Call(function, arguments, options, background=True)


def quick_names(calls: Mapping[str, Call]) -> set[str]:
    return {name for name, call in calls.items() if not call.background}


def refuse(message: str) -> NoReturn:
    raise DataError(message)


def or_refusal(make: Callable[[], Call]) -> Call:
    """Settings that give no call fail when the call is run, and so in the right panel."""
    try:
        return make()
    except DataError as error:
        return call(refuse, str(error))


@dataclass(frozen=True, eq=False)
class Outcome:
    """Where one call stands. A test under way also has its statistics so far."""

    call: Call
    state: Literal["running", "done", "failed", "stopped"]
    value: Any = None
    message: str = ""
    done: int = 0
    total: int = 0
    seconds_left: float = 0.0
    observed: float = 0.0
    null_so_far: Floats | None = None

    @property
    def time_left(self) -> str:
        return time_left(self.seconds_left) if self.seconds_left >= 2 else ""
