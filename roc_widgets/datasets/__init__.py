"""Example studies: two tables printed in the papers, and simulated studies named as such."""

from .published import melanoma, testicular
from .simulated import crossing

__all__ = ["crossing", "melanoma", "testicular"]
