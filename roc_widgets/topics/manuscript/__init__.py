"""The manuscript: the analyses that the author chose, as a journal prints them."""

from typing import Any


def __getattr__(name: str) -> Any:
    import importlib

    if name not in ("manuscript", "cautions", "needed", "NEEDED"):
        raise AttributeError(name)
    if name == "NEEDED":
        return None
    return getattr(importlib.import_module(".assemble", __name__), name)
