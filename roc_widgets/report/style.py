"""Matplotlib's own default style, for figures that must look the same on every machine."""

import re
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

# These say where and when a figure is shown, not what it looks like.
_NOT_STYLE = ("backend", "interactive", "toolbar", "webagg.", "tk.", "savefig.directory", "date.")
# Matplotlib warns in the name of its caller, so this hides nothing of anyone else's.
_QUIET = (
    "ignore",
    re.compile("Glyph|.*constrained_layout"),
    Warning,
    re.compile(re.escape(__package__)),
    0,
)
_lock = threading.RLock()  # Matplotlib's settings are global.


@contextmanager
def own_style(changes: Mapping[str, Any] | None = None) -> Iterator[None]:
    """Set the user's rcParams aside, for Matplotlib's defaults with some `changes`.

    A figure reads rcParams both as it is built and as it is saved, so every function that builds
    one for a file is decorated with `@own_style()`. Only the settings that differ are changed and
    put back: `rc_context` and `catch_warnings` would also undo what another thread sets meanwhile.
    """
    import matplotlib

    settings: Any = matplotlib.rcParams
    defaults: Any = matplotlib.rcParamsDefault
    filters: Any = warnings.filters
    with _lock:
        wanted = {name: defaults[name] for name in defaults if not name.startswith(_NOT_STYLE)}
        wanted.update(changes or {})
        before = {name: settings[name] for name in wanted if settings[name] != wanted[name]}
        settings.update({name: wanted[name] for name in before})
        filters.insert(0, _QUIET)
        try:
            yield
        finally:
            with suppress(ValueError):
                filters.remove(_QUIET)
            settings.update({k: v for k, v in before.items() if settings[k] == wanted[k]})
