"""Hints to glibc's allocator. Elsewhere they do nothing."""

import ctypes
import sys
from functools import cache

import numpy as np

_library = ctypes.CDLL(None) if sys.platform == "linux" else None
_trim, _set_option = (getattr(_library, name, None) for name in ("malloc_trim", "mallopt"))
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


@cache
def keep_freed_blocks() -> None:
    """Once it has freed a block this large, glibc keeps smaller ones for reuse.

    Otherwise each batch's arrays go back to the system, and faulting them in again is slow.
    """
    np.empty(30 * 2**20, dtype=np.uint8)


def release_freed_blocks() -> None:
    """Each thread keeps its own freed blocks, which at a million rows add up to 400 MB."""
    if _trim:
        _trim(0)


def keep_few_freed_blocks() -> None:
    """For a process that is ours alone, since it holds for every library in it.

    Each of glibc's arenas would keep up to 60 MB of freed blocks, which `release_freed_blocks`
    cannot reach, and a page's threads come to use over a dozen arenas.
    """
    if _set_option:
        _set_option(_M_MMAP_THRESHOLD, 30 * 2**20)
        _set_option(_M_TRIM_THRESHOLD, 4 * 2**20)
