"""A line on a terminal that says how far a long run has got."""

import shutil
import time
from typing import TextIO

from .core.support.formatting import time_left

_QUIET_FOR, _REDRAWN_EVERY = 0.5, 0.1  # Seconds.


class ProgressLine:
    """It writes nothing to a file or a pipe, and leaves nothing behind."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._live, self._width = stream, stream.isatty(), 0
        self._next = time.monotonic() + _QUIET_FOR
        self.begin("")

    def begin(self, step: str) -> None:
        self._step, self._began = step, time.monotonic()
        self._show(f"{step}…")

    def __call__(self, done: int, total: int) -> None:
        left = (time.monotonic() - self._began) * (total - done) / max(done, 1)
        self._show(f"{self._step}: {done / total:.0%}, {time_left(max(left, 1))}")

    def _show(self, text: str) -> None:
        if self._live and time.monotonic() >= self._next:
            self._next = time.monotonic() + _REDRAWN_EVERY
            self._write(text[: shutil.get_terminal_size().columns - 1])

    def _write(self, text: str, end: str = "") -> None:
        print(f"\r{text:{self._width}}", end=end, file=self._stream, flush=True)
        self._width = len(text)

    def close(self) -> None:
        if self._width:
            self._write("", "\r")
