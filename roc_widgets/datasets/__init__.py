"""Example studies: two tables printed in the papers, and simulated studies named as such."""

from .published import melanoma, testicular
from .simulated import assays, crossing, readers

__all__ = ["assays", "crossing", "melanoma", "readers", "testicular"]
