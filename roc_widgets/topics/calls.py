"""A call of the library as a value, which can be compared, run, or written out as code."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

from ..core.support.errors import DataError


@dataclass(frozen=True)
class Call:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    options: dict[str, Any]  # An option may itself be a Call.

    @property
    def resamples(self) -> bool:
        """Such a call runs in the background, and takes a `progress` callback."""
        return "rng" in self.options

    def run(self, **extra: Any) -> Any:
        options = {k: v.run() if isinstance(v, Call) else v for k, v in self.options.items()}
        return self.function(*self.arguments, **options, **extra)


def call(function: Callable[..., Any], *arguments: Any, **options: Any) -> Call:
    return Call(function, arguments, options)


def refuse(message: str) -> NoReturn:
    raise DataError(message)


def or_refusal(make: Callable[[], Call]) -> Call:
    """Settings that give no call fail when the call is run, and so in the right panel."""
    try:
        return make()
    except DataError as error:
        return call(refuse, str(error))
