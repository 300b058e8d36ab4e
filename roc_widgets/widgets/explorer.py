"""The Explorer: settings, a runner and panels, wired together."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import ipywidgets as w
import traitlets as tr

from .. import datasets
from ..core.resampling.draws import forget_draws
from ..core.study.follow_up import FollowUp, as_study
from ..core.study.study import Study
from ..core.support.errors import DataError
from ..io.layout import Origin
from ..report import files
from ..report.analysis import Analysis
from ..report.document import check_decimals
from ..report.formats import FIGURE_FORMATS
from ..report.saved import Saved, to_bytes
from ..report.script import script
from ..report.snapshot import snapshot
from ..topics.all_settings import NEED_A_STUDY, TRAITS, Settings, check_names
from ..topics.compare.compare import MAIN_RESULTS
from ..topics.framework.calls import Outcome, quick_names
from ..topics.framework.selection import Selection, Selector
from ..topics.framework.view import View
from ..topics.manual import takes_settings
from ..topics.plan import TOPICS, first_question, merged, opened, plan
from . import markup
from .controls import box, html, set_visible
from .lifetime import Root
from .panels.base import Panel
from .panels.data import DataPanel
from .panels.drawer import Drawer
from .panels.header import DRAWERS, HeaderPanel
from .panels.outputs import CodePanel, ExportPanel
from .panels.plan import PlanPanel
from .panels.tabs import TabsPanel
from .panels.topic import TopicPanel
from .parts import ALWAYS_SHOWN, Part, Stack
from .runner import Runner, explain
from .shelf import Shelf

_ASK: Any = object()  # In place of a study: wait for the Data panel to give one.


@takes_settings(panel=None, layout=None)
class Explorer(Root, Settings):  # type: ignore[misc]
    """A widget for comparing ROC curves. Its settings are traits, linked with its controls.

    Parameters
    ----------
    study : Study, optional
        The data; by default, the melanoma example. `explore` also takes a table or a file.
    panel : {"data", "report", "code", "plan"}, optional
        The drawer that is open above the figure.
    layout : ipywidgets.Layout or dict, optional
        As for any widget.
    **settings
        Any other trait. ``help(Explorer)`` lists them, with their defaults.

    Notes
    -----
    Each setting can be read, assigned and observed under its name. Three act once they are given,
    even at their default: ``marker_b=None`` shows one curve, `bounds` adds the tests of equivalence
    and non-inferiority, and `tab` keeps a reader study from opening at its own question.

    Assigning to a misspelt name raises an AttributeError, and a value of the wrong kind a
    TraitError. A value that a method cannot use, such as a reversed range, shows as a sentence in
    its panel and in `errors`.

    Cutoffs, bounds, the prevalence, costs, directions, labels and titles belong to a study. They
    start from their defaults when a new one is assigned to `study`, and come back with their own.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> explorer = rw.Explorer(rw.datasets.melanoma(), n_permutations=99)
    >>> explorer.fpr_range = (0.1, 0.3)
    >>> explorer.wait()
    >>> round(explorer.results["partial_auc"].estimate, 4)
    0.0059
    >>> explorer.close()
    """

    panel: Any = tr.Enum(
        [*DRAWERS, "plan"], None, allow_none=True, help="The drawer that is open above the figure"
    )

    _runner: Runner | None = None
    _unannounced: Any = None  # A change of study, until the settings that go with it are set.
    _link_offer: Callable[[], w.Widget] | None = None  # A dashboard's page has a link to give.

    def __init__(self, study: Study | FollowUp | None = None, **settings: Any) -> None:
        layout, panel = settings.pop("layout", None), settings.pop("panel", None)
        check_names(settings)
        super().__init__(**({"layout": layout} if layout else {}))
        self._postponed = settings if study is _ASK else {}
        try:
            self.panel = panel
            for name in self._postponed.keys() - NEED_A_STUDY:
                setattr(self, name, settings[name])
            if study is not _ASK:
                given = datasets.melanoma() if study is None else as_study(study)
                self._apply(settings | {"study": given})
        except tr.TraitError:
            self.close()
            raise
        self._selector: Selector | None = None if self.study is None else Selector(self.study)
        self._shelf = Shelf(settings)
        if self.study is not None:
            self._shelf.add_assigned(self.study)
        self._held = False
        self._kept: dict[str, Any] = {}
        self._drawers: dict[str, Drawer] = {}
        self._parts: dict[str, Part] = {}
        self._stacks: list[Stack] = []
        self._header = HeaderPanel(self, self._toggle)
        answer, plot = (TopicPanel(self, TOPICS[name]) for name in ALWAYS_SHOWN)
        tabs = TabsPanel(self, self.stop, self._resume)
        self._panels: list[Panel] = [self._header, answer, plot, tabs]
        self._above, self._problem = box("roc-stack roc-above"), html("roc-troubles")
        self._body = box("roc-body", plot.widget, tabs.widget)
        self._with_a_study = self._header.widget, answer.widget, self._body
        self._arrange(self._header.widget, answer.widget, self._above, self._problem, self._body)
        if "tab" not in settings and self.study is not None:
            self._open_first_question()
        self._runner = Runner(self._render, self._lock)
        self._refresh()
        # A closed question's panel still refers to the last study, which would keep its draws.
        self.observe(lambda _: forget_draws(), "study")
        self.observe(self._refresh, [*TRAITS, "panel"])

    @property
    def results(self) -> Mapping[str, Any]:
        """The current results by name. One that is under way or has failed is absent.

        The four main results are here whichever question is open, though "venkatraman" may need
        a `wait()`. The others come with their questions.
        """
        outcomes = self._with_main_results()
        return MappingProxyType({k: o.value for k, o in outcomes.items() if o.state == "done"})

    @property
    def errors(self) -> Mapping[str, str]:
        """For each result that failed, the sentence that its panel shows."""
        outcomes = self._with_main_results()
        return MappingProxyType({k: o.message for k, o in outcomes.items() if o.message})

    def wait(self, timeout: float | None = None) -> None:
        """Block until the results are up to date.

        Parameters
        ----------
        timeout : float, optional
            In seconds; by default there is no limit.

        Raises
        ------
        TimeoutError
            If the work takes longer.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> explorer = rw.explore(n_permutations=99)
        >>> explorer.wait()
        >>> explorer.results["venkatraman"].statistic
        64.0
        >>> explorer.close()
        """
        for drawer in list(self._drawers.values()):
            drawer.runner.wait(timeout)
        self._refresh(also=MAIN_RESULTS)
        if self._runner:
            self._runner.wait(timeout)
        for drawer in list(self._drawers.values()):  # One may have been waiting for the results.
            drawer.runner.wait(timeout)

    def stop(self) -> None:
        """Cancel the resampling that is under way.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> explorer = rw.explore(n_permutations=9_999_999)
        >>> explorer.stop()
        >>> "venkatraman" in explorer.results
        False
        >>> explorer.close()
        """
        if self._runner:
            with self._lock:
                self._runner.stop()
                self._render()

    def script(self) -> str:
        """Python code that computes what the screen shows.

        Returns
        -------
        str
            A script that needs no widget.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> explorer = rw.explore(n_permutations=99)
        >>> "rw.compare_auc(a, b" in explorer.script()
        True
        >>> explorer.close()
        """
        with self._lock:
            origin, selection = self._current_origin(), self._view.selection
            return script(
                Analysis(self, selection, self._outcomes(), calls=self._shown, origin=origin)
            )

    def write_report(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        title: str = "",
        decimals: int = 3,
    ) -> None:
        """Write the whole analysis to a file, for the current settings.

        Parameters
        ----------
        path : str or path
            The file to write.
        format, title, decimals : optional
            As in `roc_widgets.write_report`.

        Examples
        --------
        >>> import os, tempfile
        >>> import roc_widgets as rw
        >>> explorer = rw.explore(n_permutations=99)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     explorer.write_report(f"{folder}/results.csv")
        ...     os.listdir(folder)
        ['results.csv']
        >>> explorer.close()
        """
        files.write_whole(
            path, self._maker(files.format_of(path, format), title, check_decimals(decimals))
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the data and every setting to a zip file, which `load` opens.

        The file holds the whole table, so share it only as you would share the data.

        Parameters
        ----------
        path : str or path
            The file to write. An older one is replaced only by a complete one.

        Examples
        --------
        >>> import os, tempfile
        >>> import roc_widgets as rw
        >>> explorer = rw.explore(n_permutations=99)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     explorer.save(f"{folder}/analysis.zip")
        ...     os.listdir(folder)
        ['analysis.zip']
        >>> explorer.close()
        """
        files.write_whole(path, self._maker("saved"))

    def part(self, name: str | Sequence[str]) -> w.Widget:
        """A piece of the explorer as a live widget, for a layout of your own.

        Parameters
        ----------
        name : str or list of str
            "figure", "answer", a question ("compare", "where", "cutoffs", "markers" or "readers"),
            or a setting, for its control. A list gives those parts, one above the other.

        Returns
        -------
        ipywidgets.Widget
            The piece. It closes with the explorer.

        Examples
        --------
        >>> import ipywidgets
        >>> import roc_widgets as rw
        >>> explorer = rw.explore(n_permutations=99)
        >>> mine = ipywidgets.VBox([explorer.part("fpr_range"), explorer.part("figure")])
        >>> explorer.close()
        """
        if isinstance(name, list | tuple):
            self._stacks.append(Stack([self.part(each) for each in name], name))
            return self._stacks[-1]
        with self._lock:
            self._current_origin()
            key = name.lower() if isinstance(name, str) else repr(name)
            if key not in self._parts or self._parts[key].comm is None:
                self._parts[key] = Part(self, key)
                self._refresh()
            return self._parts[key]

    def close(self) -> None:
        """Stop the background work, and free every widget of this explorer.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> explorer = rw.explore(n_permutations=99)
        >>> explorer.close()
        >>> dict(explorer.results)
        {}
        """
        runner, self._runner = self._runner, None
        if runner:
            runner.close()
            for drawer in self._drawers.values():
                drawer.close()
            for part in (*self._parts.values(), *self._stacks):
                part.close()
            self._stacks.clear()
            self._parts.clear()
            self._panels.clear()
            self._drawers.clear()
            for name in ("_selector", "_view", "_shown", "_kept", "_shelf", "_header", "_views"):
                self.__dict__.pop(name, None)
        super().close()

    def _outcomes(self) -> dict[str, Outcome]:
        with self._lock:
            return dict(self._runner.outcomes) if self._runner else {}

    def _with_main_results(self) -> dict[str, Outcome]:
        """Looking cancels no work and draws nothing."""
        with self._lock:
            if self._runner and self.study is not None and not self._held:
                self._request(self._runner.running, quick=MAIN_RESULTS)
            return self._outcomes()

    def _current_origin(self) -> Origin | None:
        if self.study is None or not self._runner:
            raise DataError("The explorer has no study: it is closed, or its Data panel is asking.")
        return self._shelf.origin_of(self.study)

    def _analysis(self) -> Analysis:
        origin = self._current_origin()
        return Analysis.planned(self, self._view.selection, origin)

    def _screen(self) -> View:
        return replace(self._view, outcomes=self._outcomes())

    def _maker(self, kind: str, title: str = "", decimals: int = 0) -> Callable[..., bytes]:
        """Fix the current state, and return the slow work of making a file from it."""
        with self._lock:
            planned, screen = self._analysis(), self._screen()
            shown = {k for topic in (screen.topic, *screen.beside) for k in topic.calls(screen)}
            title, decimals = title or self._title, decimals or self._decimals

        def make(progress: Any = None) -> bytes:
            if kind == "saved":
                return to_bytes(planned.settings._values(), planned.origin)
            needs = files.needs(kind, planned)
            if kind in FIGURE_FORMATS:  # What the open question draws on it, too.
                own = {name: o.call for name, o in screen.outcomes.items() if name in shown}
                found = replace(planned, calls={**planned.calls, **own})
                found = found.computed(screen.outcomes.values(), progress, {*(needs or ()), *own})
            else:
                found = planned.computed(screen.outcomes.values(), progress, needs)
            return files.render(found, kind, title, decimals, screen)

        return make

    def _resume(self) -> None:
        if self._runner:
            self._runner.forget_stopped()
            self._refresh()

    def _toggle(self, panel: str) -> None:
        self.panel = None if self.panel == panel else panel

    def _drawer(self, name: str) -> Any:
        if name not in self._drawers:
            if name == "data":
                drawer: Drawer = DataPanel(
                    self, self._lock, self._adopt, lambda: self._toggle("data"), self._reopen
                )
            elif name == "report":
                link = [self._link_offer()] if self._link_offer else []
                drawer = ExportPanel(self, self._lock, self._maker, self._analysis, link)
            elif name == "plan":
                drawer = PlanPanel(self, self._lock)
            else:
                drawer = CodePanel(self, self._lock, self.script)
            self._drawers[name] = drawer
            self._above.children += (drawer.widget,)
        return self._drawers[name]

    def _adopt(self, origin: Origin) -> None:
        """Take a study from the Data panel, with the settings that were waiting for one."""
        postponed, self._postponed = self._postponed, {}
        choices = self._shelf.choices_for_table(origin)
        if self.study is None:  # What has been set so far was meant for this first study.
            choices = {"group": origin.layout.group}
        values = choices | postponed | {"study": origin.study}
        Settings()._restore(values)  # A refusal must change nothing.
        earlier = self._shelf.revised_by(origin)
        same_questions = earlier and (earlier.study.readers or not origin.study.readers)
        with self._holding():
            self._shelf.add(origin.study, origin)
            self._turn_to(values)
            if "tab" not in values and not same_questions:
                self._open_first_question()
        self._refresh()

    def _reopen(self, saved: Saved) -> None:
        """Show a saved analysis. A setting that its release lacked takes its default."""
        study = saved.settings["study"]
        with self._holding():
            self._postponed, self.panel = {}, None
            self._shelf.add(study, saved.origin)
            self._turn_to(Settings()._values() | saved.settings)
            if saved.origin or "data" in self._drawers:
                self._drawer("data").resume(saved.origin)
        self._refresh()

    def _choose_study(self, study: Study) -> None:
        """Open a study of the Study menu, as it was left."""
        with self._holding():
            self._shelf.add(study, self._shelf.origin_of(study))
            self._turn_to(self._shelf.choices_for(study) | {"study": study})
            self._show_its_table()
            self._open_first_question()
        self._refresh()

    def notify_change(self, change: Any) -> None:
        """Observers hear of a new study only once its own settings are in place."""
        with self._lock:
            if self._runner and self._held and change["name"] == "study":
                self._unannounced = change
                return
            if self._runner and not self._held:
                self._follow_assigned_study()
        super().notify_change(change)

    def _follow_assigned_study(self) -> None:
        before = self._selector.study if self._selector else None
        if self.study is before:
            return
        choices = {} if before is None else self._shelf.choices_for_assigned(self, before)
        with self._holding():
            self._shelf.add_assigned(self.study)
            self._turn_to(choices | {"study": self.study})
            self._show_its_table()
            self._open_first_question()

    def _turn_to(self, values: Mapping[str, Any]) -> None:
        """Set another study and its settings. The caller is holding the refresh."""
        self._selector = Selector(values["study"])
        if self.tab == "margins" and not values.get("_claims", True):
            self.tab = "compare"  # Or that tab would claim the default margin for this study.
        self._restore(values)

    def _show_its_table(self) -> None:
        origin = self._shelf.origin_of(self.study)
        if origin and "data" in self._drawers:
            self._drawer("data").resume(origin)

    def _open_first_question(self) -> None:
        assert self._selector
        with suppress(DataError):  # `_select` says why, and undoes the cause.
            self.tab = first_question(View(self, self._selector.select(self))) or self.tab

    @contextmanager
    def _holding(self) -> Iterator[None]:
        """Change several settings without a refresh for each."""
        with self._lock:
            was_held, self._held = self._held, True
            try:
                yield
            finally:
                self._held = was_held
                if not was_held and (change := self._unannounced):
                    self._unannounced = None
                    super().notify_change(change)

    def _refresh(self, _: Any = None, also: frozenset[str] = frozenset()) -> None:
        with self._lock:
            if self._runner is None or self._held:
                return
            waiting = self.study is None
            if shown := "data" if waiting else self.panel:
                self._drawer(shown)
            for name, drawer in self._drawers.items():
                set_visible(drawer.widget, name == shown)
            for part in self._with_a_study:
                set_visible(part, not waiting)
            if not waiting:
                origin = self._current_origin()
                self._header.mark_open(shown, origin is not None)
                self._problem.value = markup.notes(origin.warnings if origin else (), "warning")
                self._request(also)
                self._render()

    def _request(self, also: frozenset[str], quick: frozenset[str] = frozenset()) -> None:
        """Ask for what is on the screen, for `also`, and for those in `quick` that are so."""
        assert self._runner
        if self.tab == "margins":
            with self._holding():
                self._claims = True
        view = View(self, self._select(), topics=TOPICS, kept=self._kept)
        self._shelf.remember(self)
        self._parts = {name: part for name, part in self._parts.items() if part.comm is not None}
        tabs = {self.tab, *(part._question or self.tab for part in self._parts.values())}
        views = {tab: opened(view, tab) for tab in tabs}
        topics = [topic for own in views.values() for topic in (own.topic, *own.beside)]
        topics += [TOPICS[name] for name in ALWAYS_SHOWN]
        live = frozenset(topic.name for topic in topics)
        self._views = {tab: replace(own, live=live) for tab, own in views.items()}
        self._view = self._views[self.tab]
        planned = plan(self._view)
        calls = merged(planned)
        shown = {k for topic in topics for k in (*planned.get(topic.name, ()), *topic.borrows)}
        self._shown = {name: calls[name] for name in calls if name in shown}
        also |= planned["compare"].keys() if also >= MAIN_RESULTS else set()
        self._runner.request(calls, also | shown | (quick & quick_names(calls)))

    def _select(self) -> Selection:
        self._follow_assigned_study()
        assert self._selector
        try:
            return self._selector.select(self)
        except DataError as error:  # Such as a group whose only reader was left out.
            undone = "Every reader is included again" if self.excluded_readers else "No groups"
            self._problem.value = markup.problem(f"{undone}. {error}")
            with self._holding():
                self.group = self.group if self.excluded_readers else None
                self.excluded_readers = ()
            return self._selector.select(self)

    def _render(self) -> None:
        if self._runner and self.study is not None:
            view = replace(self._view, outcomes=self._runner.outcomes)
            for panel in (*self._panels, *filter(None, [self._drawers.get(self.panel)])):
                panel.update(view)
            for part in self._parts.values():
                if part.comm is not None:
                    part._update(
                        replace(self._views[part._question or self.tab], outcomes=view.outcomes)
                    )

    def _still(self) -> dict[str, str]:
        if self.study is None:
            return {}
        try:
            return snapshot(self._analysis())
        except DataError as error:
            return {"text/html": markup.problem(explain(error))}

    def __repr__(self) -> str:
        return f"<Explorer of {self.study!r}>"
