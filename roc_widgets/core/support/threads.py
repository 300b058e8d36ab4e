"""Threads for work in which NumPy releases the GIL. No result depends on their number."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import TypeVar

from .errors import DataError
from .memory import keep_freed_blocks

VARIABLE = "ROC_WIDGETS_THREADS"

_MOST_BY_DEFAULT = 4  # Beyond this, the threads mostly wait for the GIL.
_WORTHWHILE = 200_000  # Array cells; for fewer, starting threads costs more than it saves.

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
_alone: ContextVar[bool] = ContextVar("alone", default=False)


@contextmanager
def one_thread() -> Iterator[None]:
    """For callers that already run several things side by side."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def thread_count() -> int:
    given = os.environ.get(VARIABLE, "")
    if given and not (given.isdecimal() and int(given)):
        raise DataError(f"{VARIABLE} must be a whole number above 0, not {given!r}.")
    return 1 if _alone.get() else int(given) if given else min(cores(), _MOST_BY_DEFAULT)


def threaded(
    work: Callable[[_Item], _Value], items: Iterable[_Item], cells: int
) -> Generator[_Value, None, None]:
    """`map`, in order and only a few items ahead. `cells` is the size of the whole job."""
    keep_freed_blocks()
    count = thread_count() if cells >= _WORTHWHILE else 1
    if count == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(count, "roc-widgets")
    ahead: deque[Callable[[], _Value]] = deque()
    try:
        for item in items:
            try:
                ahead.append(pool.submit(work, item).result)
            except RuntimeError:  # No thread can start on this host.
                ahead.append(partial(work, item))
            if len(ahead) > count:
                yield ahead.popleft()()
        while ahead:
            yield ahead.popleft()()
    finally:
        pool.shutdown(cancel_futures=True)
