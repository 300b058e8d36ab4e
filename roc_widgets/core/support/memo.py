"""Results that are worked out once, and kept by the object that they are about."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Protocol, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


class Memo(dict[Any, Any]):
    """What has been worked out about one object. A pickle or a deep copy of it is empty."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Memo, ()


class Owner(Protocol):
    """An object that never changes, such as a Study, a Curve or a Ranking."""

    @property
    def _memo(self) -> Memo: ...


def remembered(function: Function) -> Function:
    """Keep a function's results in the `_memo` of its first argument, and free them with it.

    This is `cached_property` for a function in a later layer than the class. Any other arguments
    must be positional and hashable. A result should not refer to its owner, or both would wait for
    the garbage collector. Two threads may both compute a result, but they get the same one back.
    """

    @wraps(function)
    def recall(owner: Owner, *arguments: Any) -> Any:
        memo, key = owner._memo, (function, *arguments)
        if key in memo:
            return memo[key]
        return memo.setdefault(key, function(owner, *arguments))

    return cast(Function, recall)
