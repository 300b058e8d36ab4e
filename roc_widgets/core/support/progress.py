"""Telling a caller how far some work has come, and letting it stop the work."""

from collections.abc import Callable

import numpy as np

from .errors import Cancelled, DataError

Progress = Callable[[int, int], object]


def advance(progress: Progress | None, done: int, total: int) -> None:
    if progress is not None and not callable(progress):
        raise DataError(f"progress must be a function of (done, total), not {progress!r}.")
    answer = progress(done, total) if progress else None
    if answer is False or answer is np.False_:
        raise Cancelled(f"Stopped after {done:,} of {total:,}.")
