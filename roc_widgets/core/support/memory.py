"""Two hints to glibc's allocator. Elsewhere they do nothing."""

import ctypes
import sys
from functools import cache

import numpy as np

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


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
