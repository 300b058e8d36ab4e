"""An answer for those who call a method as they would call scikit-learn's metrics."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from ..support.errors import DataError
from .curve import Curve

Method = TypeVar("Method", bound=Callable[..., Any])


class ArraysGivenError(DataError, TypeError):
    """Both kinds of error that a caller may expect of a call with too many arguments."""


def explains_arrays(method: Method) -> Method:
    """Make a call such as ``compare_auc(y, p_new, p_old)`` answer with the lines to write."""
    n_curves = method.__code__.co_argcount

    @wraps(method)
    def checked(*arguments: Any, **options: Any) -> Any:
        if len(arguments) > n_curves and not isinstance(arguments[0], Curve):
            raise ArraysGivenError(_advice(method.__name__, len(arguments) - 1))
        return method(*arguments, **options)

    wrapped = cast(Method, checked)
    wrapped.__kwdefaults__ = method.__kwdefaults__  # `supports` reads them.
    return wrapped


def _advice(name: str, n_scores: int) -> str:
    scores, curves = '{"model": p}', 'study["model"]'
    if n_scores > 1:
        scores, curves = '{"new": p_new, "old": p_old}', 'study["new"], study["old"]'
    return (
        f"{name} takes the curves of a Study, and not arrays. Write:\n\n"
        f"    study = rw.Study.from_arrays(y, {scores})\n"
        f"    rw.{name}({curves})"
    )
