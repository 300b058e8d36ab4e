"""Keeps results up to date: cheap calls at once, resampling in the background."""

import asyncio
import contextvars
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..core.resampling.batches import Monitor
from ..core.support.arrays import Floats
from ..core.support.errors import Cancelled, DataError
from ..core.support.memory import release_freed_blocks
from ..core.support.threads import one_thread
from ..topics.framework.calls import Call, Outcome

_SECONDS_BETWEEN_UPDATES = 0.15
_SECONDS_GIVEN_WAY = 0.15  # Background work pauses this long after a control has moved.
_LONG_RUN = 1.0  # One that has taken this many seconds pauses that much longer, for the next move.


def explain(error: Exception) -> str:
    """A sentence for the screen. The traceback of a surprise goes to the debug log."""
    if isinstance(error, DataError):
        return str(error)
    logging.getLogger("roc_widgets").debug("Unexpected failure", exc_info=error)
    return (
        f"This could not be computed, for an unexpected reason ({type(error).__name__}: {error})."
    )


def _evaluate(call: Call, **extra: Any) -> Outcome:
    try:
        return call.outcome(**extra)
    except Cancelled:
        return Outcome(call, "stopped")
    except Exception as error:
        return Outcome(call, "failed", message=explain(error))


class _Job(Monitor):
    def __init__(
        self, call: Call, announce: Callable[[], None], quiet_until: Callable[[], float]
    ) -> None:
        self.latest = Outcome(call, "running")
        self.cancelled = False
        self._announce, self._quiet_until = announce, quiet_until
        self._first: tuple[float, int] | None = None  # When the first batch was done, and its end.
        self._announced = time.monotonic()
        self._null: Floats | None = None

    def watch(self, observed: float, null_distribution: Floats) -> None:
        self.latest = replace(self.latest, observed=observed)
        self._null = null_distribution

    def _give_way(self, longer: float) -> None:
        while time.monotonic() < self._quiet_until() + longer and not self.cancelled:
            time.sleep(0.02)

    def __call__(self, done: int, total: int) -> bool:
        long = self._first is not None and time.monotonic() - self._first[0] > _LONG_RUN
        self._give_way(_LONG_RUN if long else 0)
        now = time.monotonic()
        started, before = self._first = self._first or (now, done)
        if (
            now - self._announced > _SECONDS_BETWEEN_UPDATES * (1 if now - started < 5 else 4)
            and not self.cancelled
        ):
            left = (now - started) * (total - done) / max(done - before, 1)
            so_far = None if self._null is None else self._null[:done]
            self.latest = replace(
                self.latest, done=done, total=total, seconds_left=left, null_so_far=so_far
            )
            self._announce()
            release_freed_blocks()
            self._announced = time.monotonic()
        return not self.cancelled

    def run(self) -> None:
        self._give_way(0)
        with one_thread():  # The jobs already run side by side.
            if not self.cancelled:
                self.latest = _evaluate(self.latest.call, progress=self)


class Runner:
    """Holds an Outcome for each named call, and calls `on_change` when one moves on.

    A name has at most one thread, so a newer request first waits for the one that it cancelled.
    Threads never touch `outcomes`: what they find is collected on the kernel's event loop, or by
    `wait`, or, where there is no loop, by the thread itself under the lock. The lock also keeps
    apart the kernel's shells, since JupyterLab sends widget messages to one of their own.

    Where no thread can start, as in Pyodide, the jobs run one by one on the caller's thread.
    """

    def __init__(self, on_change: Callable[[], None], lock: Any = None) -> None:
        self.lock = lock or threading.RLock()
        self.outcomes: dict[str, Outcome] = {}
        self._on_change: Callable[[], None] | None = on_change
        self._jobs: dict[str, _Job] = {}
        self._threads: dict[str, threading.Thread] = {}
        self._changed = threading.Condition(self.lock)
        self._collection_due = False
        self._quiet_until = 0.0
        self._in_foreground = False
        # ipykernel 7.0 can send a message only from a context that it has prepared.
        self._context = contextvars.copy_context()
        self._loop: asyncio.AbstractEventLoop | None
        try:
            self._loop = asyncio.get_running_loop()
        except RuntimeError:
            self._loop = None

    @property
    def running(self) -> frozenset[str]:
        with self.lock:
            return frozenset(self._jobs)

    def request(self, calls: Mapping[str, Call], wanted: Collection[str]) -> None:
        """Forget what `calls` outdates, and start the wanted ones that have no outcome."""
        with self.lock:
            for name, outcome in list(self.outcomes.items()):
                if calls.get(name) != outcome.call or (name in self._jobs and name not in wanted):
                    self._cancel(name)
                    del self.outcomes[name]
            missing = [name for name in calls if name in wanted and name not in self.outcomes]
            for name in sorted(missing, key=lambda name: calls[name].background):
                if calls[name].background:
                    self._start(name, calls[name])
                else:
                    self._quiet_until = time.monotonic() + _SECONDS_GIVEN_WAY
                    self.outcomes[name] = _evaluate(calls[name])
            self._see_to_threadless()

    def run(self, name: str, call: Call) -> None:
        """Run one call in the background, in place of any before it."""
        with self.lock:
            self._cancel(name)
            self._start(name, call)
            self._see_to_threadless()

    def forget(self, name: str) -> None:
        with self.lock:
            self._cancel(name)
            self.outcomes.pop(name, None)

    def stop(self) -> None:
        with self.lock:
            for name in list(self._jobs):
                self._cancel(name)
                self.outcomes[name] = Outcome(self.outcomes[name].call, "stopped")

    def forget_stopped(self) -> None:
        with self.lock:
            self.outcomes = {k: v for k, v in self.outcomes.items() if v.state != "stopped"}

    def wait(self, timeout: float | None) -> None:
        """Collect on this thread, because a blocked event loop would not."""
        deadline = None if timeout is None else time.monotonic() + timeout
        with self.lock:
            self._quiet_until = 0.0
            self._work_in_foreground()
            while self._collect():
                if deadline is not None and time.monotonic() >= deadline:
                    raise TimeoutError(
                        f"Still running after {timeout:g} s: {', '.join(self._jobs)}."
                    )
                self._changed.wait(_SECONDS_BETWEEN_UPDATES)

    def close(self) -> None:
        with self.lock:
            self.stop()
            self._quiet_until = 0.0
            self.outcomes.clear()
            self._on_change = None
            threads = list(self._threads.values())
        for thread in threads:
            if thread is not threading.current_thread():
                thread.join(timeout=5)

    def _cancel(self, name: str) -> None:
        if job := self._jobs.pop(name, None):
            job.cancelled = True

    def _start(self, name: str, call: Call) -> None:
        job = self._jobs[name] = _Job(call, self._announce, lambda: self._quiet_until)
        self.outcomes[name] = job.latest
        if name not in self._threads:
            work = partial(self._context.copy().run, self._work, name)
            thread = threading.Thread(target=work, name=f"roc-widgets {name}", daemon=True)
            with suppress(RuntimeError):  # It is then left to `_work_in_foreground`.
                thread.start()
                self._threads[name] = thread

    @property
    def _threadless(self) -> list[str]:
        unfinished = (name for name, job in self._jobs.items() if job.latest.state == "running")
        return [name for name in unfinished if name not in self._threads]

    def _see_to_threadless(self) -> None:
        """With an event loop, a control that is still moving goes first."""
        if not self._threadless:
            return
        if self._loop is None or not self._loop.is_running():
            self._work_in_foreground()
        elif (pause := self._quiet_until - time.monotonic()) > 0:
            self._loop.call_later(pause, self._see_to_threadless, context=self._context.copy())
        else:
            self._loop.call_soon(self._work_in_foreground, context=self._context.copy())

    def _work_in_foreground(self) -> None:
        with self.lock:
            if self._in_foreground or not self._threadless:
                return
            self._in_foreground, self._quiet_until = True, 0.0
            try:
                if self._on_change:  # What is outdated leaves the screen before the wait.
                    self._on_change()
                while waiting := self._threadless:
                    self._jobs[waiting[0]].run()
                    self._collect()
            except KeyboardInterrupt:
                self.stop()
                raise
            finally:
                self._in_foreground = False

    def _work(self, name: str) -> None:
        if sys.platform == "linux":  # Where a thread has its own priority, the browser goes first.
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
        while True:
            with self.lock:
                job = self._jobs.get(name)
                if job is None or job.latest.state != "running":
                    del self._threads[name]
                    return
            job.run()
            release_freed_blocks()
            self._announce()

    def _announce(self) -> None:
        with self.lock:
            if self._in_foreground or self._loop is None or not self._loop.is_running():
                self._collect()
            elif not self._collection_due:
                self._collection_due = True
                self._loop.call_soon_threadsafe(self._collect, context=self._context.copy())
            self._changed.notify_all()

    def _collect(self) -> bool:
        """Take in what the jobs have found, and say whether any is still running."""
        with self.lock:
            self._collection_due = False
            latest = {name: job.latest for name, job in self._jobs.items()}
            news = {name: now for name, now in latest.items() if now is not self.outcomes[name]}
            for name, outcome in news.items():
                self.outcomes[name] = outcome
                if outcome.state != "running":
                    del self._jobs[name]
            if news and self._on_change:
                self._on_change()
            return bool(self._jobs)
