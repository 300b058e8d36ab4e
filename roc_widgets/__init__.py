"""Compare ROC curves: which test is better, where on the curve, and how sure can you be?"""

from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from . import datasets
from .core.area import auc, compare_auc
from .core.bands import confidence_band
from .core.curve import Curve
from .core.errors import Cancelled, DataError, RocWarning
from .core.study import Study
from .core.venkatraman import venkatraman_test
from .core.wieand import wieand_test

if TYPE_CHECKING:
    from .widgets.explorer import Explorer, explore

__version__ = version("roc-widgets")

__all__ = [
    "Cancelled",
    "Curve",
    "DataError",
    "Explorer",
    "RocWarning",
    "Study",
    "auc",
    "compare_auc",
    "confidence_band",
    "datasets",
    "explore",
    "venkatraman_test",
    "wieand_test",
]


def __getattr__(name: str) -> Any:
    """Load the widget stack only when a widget is asked for."""
    if name in ("Explorer", "explore"):
        from .widgets import explorer

        return getattr(explorer, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
