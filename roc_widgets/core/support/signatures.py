"""Showing `help` and `inspect.signature` the keywords that a function takes as `**options`."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def with_keywords(keywords: Iterable[inspect.Parameter]) -> Callable[[Function], Function]:
    """Put these in place of the function's `**options`. How it is called does not change."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        shown = {k: p for k, p in signature.parameters.items() if p.kind != p.VAR_KEYWORD}
        for keyword in keywords:
            shown.setdefault(keyword.name, keyword.replace(kind=keyword.KEYWORD_ONLY))
        function.__signature__ = signature.replace(parameters=list(shown.values()))  # type: ignore[attr-defined]
        return function

    return decorate


def keywords(**defaults: Any) -> list[inspect.Parameter]:
    kind = inspect.Parameter.KEYWORD_ONLY
    return [inspect.Parameter(name, kind, default=value) for name, value in defaults.items()]
