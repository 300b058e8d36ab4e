"""The errors and warnings that the library raises."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class DataError(ValueError):
    """The data or an option cannot be used. The message names the cause and the way out.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> try:
    ...     rw.auc(a, fpr=(0.2, 0))
    ... except rw.DataError as error:
    ...     print(error)
    The FPR range 0.2 to 0 is reversed. Put the smaller number first.
    """


class RocWarning(UserWarning):
    """A result was computed, but there is reason to doubt it. Its `warnings` say the same.

    Examples
    --------
    >>> import warnings
    >>> import roc_widgets as rw
    >>> a = rw.Study.from_arrays([0, 1, 0, 1], [1, 2, 3, 4])["score"]
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", rw.RocWarning)
    ...     result = rw.auc(a, inference="asymptotic")
    >>> str(caught[0].message) == result.warnings[0]
    True
    """


class Cancelled(Exception):  # noqa: N818 - a request by the caller, not an error
    """A `progress` callback stopped a run by returning False.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> try:
    ...     rw.venkatraman_test(a, b, progress=lambda done, total: False)
    ... except rw.Cancelled:
    ...     print("Stopped")
    Stopped
    """


_quiet: ContextVar[bool] = ContextVar("quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Raise no RocWarning, for callers that show `result.warnings` themselves.

    Unlike `warnings.catch_warnings`, this affects the current thread alone.
    """
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def warn(message: str) -> None:
    """Raise a RocWarning that points at the caller's own line."""
    if _quiet.get():
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("roc_widgets."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RocWarning, stacklevel=level)
