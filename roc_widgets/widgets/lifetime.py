"""The root of a tree of widgets, which styles it, keeps it in step and closes it."""

import operator
import threading
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets as w
from IPython.display import display

from ..topics.settings.traits import Spelt
from . import lean
from .browser.widgets import Labeller, Watch
from .runner import Runner
from .understudy import understudy

_VIEW = "application/vnd.jupyter.widget-view+json"


class Root(w.Box, Spelt):
    children: tuple[w.Widget, ...]
    _fetched: dict[str, list[Any]] | None = None  # Each widget's values when a page last took them.

    def __init__(self, **options: Any) -> None:
        self._lock = threading.RLock()
        super().__init__(**options)

    def _arrange(self, *children: w.Widget) -> None:
        css = (files("roc_widgets.widgets") / "style.css").read_text(encoding="utf-8")
        self.add_class("roc-explorer")
        unseen = lean.HTML(f"<style>{css}</style>"), Labeller()
        watch = Watch(self._resend).add_class("roc-watch")
        self.children = (*(widget.add_class("roc-style") for widget in unseen), watch, *children)
        self._view_count = 0
        self.observe(self._viewed, "_view_count")

    def _viewed(self, change: Any) -> None:
        """Voilà drops what is sent while a page loads, so a new view gets what has changed."""
        if change["new"] > (change["old"] or 0):
            with self._lock:
                fetched, self._fetched = self._fetched or {}, None
                for widget in descendants(self):
                    if not _are_same(fetched.get(widget.model_id), _values_of(widget)):
                        widget.send_state()

    def get_state(self, key: Any = None, drop_defaults: bool = False) -> Any:
        """A page that loads asks for every widget's whole state, and for the root's first."""
        if key is None:
            with self._lock:
                self._fetched = {part.model_id: _values_of(part) for part in descendants(self)}
        return super().get_state(key, drop_defaults)

    def _resend(self) -> list[str]:
        with self._lock:
            parts = descendants(self)
            for widget in parts:
                widget.send_state()
            return [widget.model_id for widget in parts]

    def _described(self) -> str:
        """Return a sentence that says what this is, for where it cannot run."""
        return "This is a live part of roc-widgets."

    def _still(self) -> dict[str, str]:
        """Return what a saved notebook shows in its place, by MIME type."""
        said = escape(f"{self._described()} It shows when the notebook is run.")
        return {"text/html": f'<p class="tex2jax_ignore mathjax_ignore">{said}</p>'}

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """Hosts that run widgets choose the widget; the rest show a picture or a sentence."""
        bundle: dict[str, Any] = {"text/plain": repr(self)}
        if self.comm is not None:
            bundle[_VIEW] = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
            bundle |= self._still()
        return bundle

    def _ipython_display_(self, **_: Any) -> None:
        bundle = self._repr_mimebundle_()
        display(bundle, raw=True)
        if "text/html" in bundle:
            display({"text/html": understudy(bundle["text/html"])}, raw=True)

    def close(self) -> None:
        if self.comm is not None:
            parts = descendants(self)
            super().close()
            self.children = ()
            for widget in parts:
                widget.close()


class Working(Root):
    """A root with background work of its own, which ends when it is closed."""

    _runner: Runner | None = None

    def wait(self, timeout: float | None = None) -> None:
        """Block until the simulations under way are done, or for at most `timeout` seconds."""
        if self._runner:
            self._runner.wait(timeout)

    def close(self) -> None:
        runner, self._runner = self._runner, None
        if runner:
            runner.close()
        super().close()


def _values_of(widget: w.Widget) -> list[Any]:
    return [getattr(widget, key) for key in widget.keys]


def _are_same(before: list[Any] | None, now: list[Any]) -> bool:
    """By identity, since some values are arrays."""
    return before is not None and all(map(operator.is_, before, now))


def descendants(root: w.Widget) -> list[w.Widget]:
    """Every widget that `root` refers to in its synced state: layouts, marks and scales too."""
    found = {id(root): root}
    queue = [root]
    while queue:
        widget = queue.pop()
        for key in widget.keys:
            for child in _widgets_in(getattr(widget, key)):
                if id(child) not in found:
                    found[id(child)] = child
                    queue.append(child)
    return list(found.values())[1:]


def _widgets_in(value: Any) -> Iterator[w.Widget]:
    if isinstance(value, w.Widget):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _widgets_in(item)
