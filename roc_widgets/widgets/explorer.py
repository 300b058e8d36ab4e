"""The Explorer: settings, a runner and panels, wired together."""

from collections.abc import Callable, Mapping
from importlib.resources import files
from types import MappingProxyType
from typing import Any

import ipywidgets as w
import pandas as pd
import traitlets as tr

from .. import datasets
from ..analysis.plan import MAIN_RESULTS, plan
from ..analysis.selection import Selector
from ..analysis.settings import SETTINGS, Settings
from ..core.errors import DataError
from ..core.study import Study
from ..tables.guess import guess_study
from . import markup
from .controls import box, html
from .lifetime import descendants
from .panels.base import Panel
from .panels.header import HeaderPanel
from .panels.plot import PlotPanel
from .panels.tabs import TabsPanel
from .runner import Outcome, Runner
from .view import View


class Explorer(w.Box, Settings):  # type: ignore[misc]
    """A widget for comparing ROC curves. Its settings are traits, linked with its controls.

    >>> import roc_widgets as rw
    >>> explorer = rw.explore(rw.datasets.melanoma(), n_permutations=999)
    >>> explorer.fpr_range = (0.1, 0.3)
    >>> explorer.wait()
    >>> round(explorer.results["partial_auc"].estimate, 4)
    0.0059
    >>> explorer.close()
    """

    children: tuple[w.Widget, ...]
    _runner: Runner | None = None

    def __init__(self, study: Study | None = None, **settings: Any) -> None:
        super().__init__(**({"layout": settings.pop("layout")} if "layout" in settings else {}))
        try:
            self._apply(settings | {"study": datasets.melanoma() if study is None else study})
        except (tr.TraitError, TypeError):
            self.close()
            raise

        self._selector = Selector(self.study)
        self._fitting = False
        self._problem = html("roc-remarks")
        header = HeaderPanel(self, self.stop, self._resume)
        plot, self._tabs = PlotPanel(self), TabsPanel(self)
        self._panels: list[Panel] = [header, plot, self._tabs]
        css = (files("roc_widgets.widgets") / "style.css").read_text(encoding="utf-8")
        self.add_class("roc-explorer")
        self.children = (
            html("roc-style", f"<style>{css}</style>"),
            header.widget,
            self._problem,
            box("roc-body", plot.widget, self._tabs.widget),
        )
        self._runner = Runner(self._render)
        self._refresh()
        self.observe(self._refresh, list(SETTINGS))
        # Voilà drops what is sent while a page loads, so a new view gets the state again.
        self._view_count = 0
        self.observe(self._resend, "_view_count")

    @property
    def results(self) -> Mapping[str, Any]:
        """The current results by name. One that is under way or has failed is absent.

        The four main results are here whichever tab is showing, though "venkatraman" may need
        a `wait()`. The others come with their tabs.
        """
        self._refresh(also=MAIN_RESULTS - {"venkatraman"})
        return MappingProxyType(
            {k: o.value for k, o in self._outcomes().items() if o.state == "done"}
        )

    @property
    def errors(self) -> Mapping[str, str]:
        """For each result that failed, the sentence that its panel shows."""
        return MappingProxyType({k: o.message for k, o in self._outcomes().items() if o.message})

    def wait(self, timeout: float | None = None) -> None:
        """Block until the results are up to date, or raise TimeoutError after `timeout` seconds."""
        self._refresh(also=MAIN_RESULTS)
        if self._runner:
            self._runner.wait(timeout)

    def stop(self) -> None:
        """Cancel the resampling that is under way."""
        if self._runner:
            with self._runner.lock:
                self._runner.stop()
                self._render()

    def close(self) -> None:
        """Stop the background work, and free every widget of this explorer."""
        runner, self._runner = self._runner, None
        if runner:
            runner.close()
            self._panels.clear()
            del self._selector, self._selection, self._tabs
        if self.comm is not None:
            parts = descendants(self)
            super().close()
            self.children = ()
            for widget in parts:
                widget.close()

    def _outcomes(self) -> dict[str, Outcome]:
        if not self._runner:
            return {}
        with self._runner.lock:
            return dict(self._runner.outcomes)

    def _resume(self) -> None:
        if self._runner:
            self._runner.forget_stopped()
            self._refresh()

    def _refresh(self, _: Any = None, also: frozenset[str] = frozenset()) -> None:
        runner = self._runner
        if runner is None:
            return
        with runner.lock:
            if self._fitting:
                return
            if self._selector.study is not self.study:
                self._adopt_study()
            try:
                self._selection = self._selector.select(self)
                self._problem.value = ""
            except DataError as error:  # Such as a group whose only reader was left out.
                self._problem.value = markup.problem(f"Every reader is included again. {error}")
                self._refit(lambda: setattr(self, "excluded_readers", ()))
                self._selection = self._selector.select(self)
            tab = self.tab if self.tab in self._selection.tabs else "compare"
            self._tabs.open(tab)
            wanted = also.union(*(panel.needs for panel in self._panels))
            runner.request(plan(self, self._selection, cutoffs=tab == "cutoffs"), wanted)
            self._render()

    def _adopt_study(self) -> None:
        previous, self._selector = self._selector.study, Selector(self.study)
        alone = self.marker_b is None and len(previous.markers) > 1
        self._refit(lambda: self._fit_study(keep=["marker_b"] if alone else []))

    def _refit(self, change: Callable[[], None]) -> None:
        """Change settings in the middle of a refresh, without starting another."""
        self._fitting = True
        try:
            change()
        finally:
            self._fitting = False

    def _render(self) -> None:
        if self._runner:
            view = View(self._selection, self._runner.outcomes, self._tabs.current)
            for panel in self._panels:
                panel.update(view)

    def _resend(self, change: Any) -> None:
        if self._runner and change["new"] > (change["old"] or 0):
            with self._runner.lock:
                for widget in descendants(self):
                    widget.send_state()

    def __repr__(self) -> str:
        return f"<Explorer of {self.study!r}>"


def explore(data: Study | pd.DataFrame | None = None, **settings: Any) -> Explorer:
    """Open the explorer on a Study, on a DataFrame whose columns are plain, or on an example.

    Any trait of `Explorer` can be given as a keyword.
    """
    if isinstance(data, pd.DataFrame):
        data = guess_study(data)
    if data is not None and not isinstance(data, Study):
        raise DataError(f"explore takes a Study or a DataFrame, not {type(data).__name__}.")
    return Explorer(settings.pop("study", data), **settings)
