"""The page "Plan a study": assumptions on sliders, and the sample size that they need."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import ipywidgets as w

from .. import datasets
from ..core.study.curve import Curve
from ..core.study.study import Study
from ..core.support.errors import DataError
from ..core.support.signatures import keywords, with_keywords
from ..simulation.pilot import Pilot
from ..topics.framework.blocks import Sentence
from ..topics.framework.calls import Outcome
from ..topics.planning import calls, charts, wording
from ..topics.planning.assumptions import AIMS, CROSSING, NAMES, Assumptions, from_pilot
from ..topics.settings.traits import no_such_setting
from . import markup
from .browser.widgets import Copy, Disclosure
from .controls import Controls, box, button, html, set_visible
from .explorer import Explorer
from .figures.slides import Figures
from .lifetime import Working
from .memo import Memo
from .panels.base import heading
from .runner import Runner

_PILOTS: dict[str, Callable[[], Study]] = {
    "Melanoma": datasets.melanoma,
    "Two assays (simulated)": datasets.screening,
    "Five readers (simulated)": datasets.readers,
}
_READERS_EXAMPLE = "Five readers (simulated)"
_OWN_PILOT = (
    "To start from your own study, open it in the explorer, and press “Plan the next study” under "
    "Export."
)
_SD_RATIO = (
    "The SD ratio is the standard deviation of the scores with the condition over that without it. "
    "At 1 the curve is symmetric. The prevalence is the share of your subjects with the condition."
)


class Planner(Working, Assumptions):
    """A plan that follows its assumptions at once, and is then checked in the background."""

    def __init__(
        self, pilot: Sequence[Curve] = (), offers_pilots: bool = True, **settings: Any
    ) -> None:
        if unknown := settings.keys() - {*NAMES}:
            raise TypeError(no_such_setting(unknown.pop(), NAMES))
        Assumptions(**settings)  # A bad value is refused before any widget is made.
        estimates = Pilot.of(list(pilot)) if pilot else None
        super().__init__()
        self._controls, self._memo, self._held = Controls(self), Memo(), False
        self._pilot: Sequence[Curve] = ()
        self._pilot_name, self._pilot_remarks = "", ""
        self._reader_example: list[Curve] = []
        self._offers_pilots = offers_pilots
        self._lay_out()
        if estimates:
            self._start_from(pilot, "", estimates)
        self._set(settings)
        self._runner = Runner(self._arrived, self._lock)
        self._refresh()
        self.observe(self._refresh, list(NAMES))

    @property
    def plan(self) -> Any:
        """The library's result: by the formula at first, and as checked once that is done.

        It is None if no study can reach the aim.
        """
        return self._checked or self._by_formula

    @property
    def sentence(self) -> str:
        """The paragraph for a protocol, or why there is no plan."""
        if self._by_formula is None:
            return self._refusal
        name = self._pilot_name if self._has_reader_pilot else _READERS_EXAMPLE
        return wording.protocol(self, self._by_formula, self._checked, self._readers, name)

    @property
    def powers(self) -> dict[tuple[int, int], dict[str, float]]:
        """By (negatives, positives), how often each test rejected. It needs `compare_tests`."""
        rows = zip(calls.compared_classes(self), self._compared, strict=False)
        return {sizes: dict(zip(calls.COMPARED_TESTS, row, strict=True)) for sizes, row in rows}

    def _lay_out(self) -> None:
        controls = self._controls
        self._answer, self._remarks = html("roc-answer"), html("roc-remarks")
        self._figures = Figures("plan", self._rates_dragged, self._size_dragged)
        self._protocol = Copy(label="text for the protocol").add_class("roc-copy")
        self._python = html("roc-script")
        aims = [(aim.title, name) for name, aim in AIMS.items()]
        top = [controls.choice("Aim", "aim", lambda: aims).add_class("roc-aim")]
        if self._offers_pilots:
            top.insert(0, html("roc-title", "<b>Plan a study</b>"))
            top.append(controls.picker("Pilot", self._pilots, self._chosen_pilot, self._choose))
        self._result = box("roc-stack roc-protocol", self._protocol, self._python)
        assumed = box("roc-stack", box("roc-sliders", *self._sliders()), self._remarks)
        self._arrange(
            box("roc-panel roc-header", box("roc-row roc-top-row", *top)),
            self._answer,
            box("roc-plan-body", self._figures.widget, assumed),
            self._result,
            self._three_tests(),
        )
        self.add_class("roc-planner")

    def _sliders(self) -> Iterable[w.Widget]:
        controls, designs = self._controls, [("the same subjects", True), ("two groups", False)]
        for name in NAMES:
            if name == "paired":
                control = controls.choice("A and B in", name, lambda: designs)
            elif name == "specificity_window":
                control = controls.range("Specificity", name, 0, 1, 0.01)
            elif name not in ("aim", "compare_tests"):
                control = controls.slider(name)
            else:
                continue
            yield controls.reveal(control, lambda name=name: self._uses(name))  # type: ignore[misc]

    def _uses(self, name: str) -> bool:
        if name == "specificity_window" and self._is_comparing:
            return True
        return name in AIMS[self.aim].uses and (name != "correlation" or self.paired)

    def _three_tests(self) -> w.Widget:
        controls = self._controls
        opener = Disclosure(description="Compare the power of three tests")
        self._tests_figure, self._tests_table = Figures("power"), html("roc-powers")
        crossing = button("Try crossing curves", lambda: self._set(CROSSING))
        title = box("roc-row", heading("Power", "in simulated studies"), crossing)
        beside = box("roc-stack", title, self._tests_table)
        body = box("roc-plan-body", self._tests_figure.widget, beside)
        section = box(
            "roc-stack",
            controls.field(opener.add_class("roc-disclosure"), "compare_tests"),
            controls.reveal(body, lambda: self.compare_tests),
        )
        return controls.reveal(section, lambda: self._compares_tests)

    def _pilots(self) -> list[tuple[str, str | None]]:
        own = [("Your study", "")] if self._pilot and not self._pilot_name else []
        return [("None", None), *own, *((name, name) for name in _PILOTS)]

    def _chosen_pilot(self) -> str | None:
        return self._pilot_name if self._pilot else None

    def _choose(self, name: str | None) -> None:
        if name is None:
            self._pilot, self._pilot_name, self._pilot_remarks = (), "", ""
            self._refresh()
        elif name:
            self._start_from(_curves_of(_PILOTS[name]()), name)

    def _start_from(self, curves: Sequence[Curve], name: str, pilot: Pilot | None = None) -> None:
        """Take the assumptions from a pilot's one or two curves, and an aim that suits them."""
        pilot = pilot or Pilot.of(list(curves))
        note, cautions = wording.about_pilot(pilot, curves)
        self._pilot, self._pilot_name = curves, name
        self._pilot_remarks = markup.notes(cautions, "warning") + markup.notes([note])
        aim = self.aim
        if self._has_reader_pilot:
            aim = "readers"
        elif aim == "readers" or (len(curves) == 1 and self._has_two_curves):
            aim = "compare" if len(curves) == 2 else "width"
        self._set(from_pilot(pilot) | {"aim": aim})

    def _set(self, values: Mapping[str, Any]) -> None:
        """Change several assumptions, and plan once."""
        with self._lock:
            self._held = True
            try:
                for name, value in values.items():
                    setattr(self, name, value)
            finally:
                self._held = False
            self._refresh()

    def _rates_dragged(self, _: int, x: float, y: float) -> None:
        self._set(charts.rates_dragged(x, y))

    def _size_dragged(self, _: int, x: float, __: float) -> None:
        if self._by_formula is not None:
            self._set(charts.size_dragged(self, self._by_formula, x))

    @property
    def _has_reader_pilot(self) -> bool:
        return len(self._pilot) == 2 and all(len(curve.readers) > 1 for curve in self._pilot)

    @property
    def _readers(self) -> Sequence[Curve]:
        """The curves from which a reader study is planned: the pilot's, or else an example's."""
        if self.aim != "readers":
            return ()
        if self._has_reader_pilot:
            return self._pilot
        self._reader_example = self._reader_example or _curves_of(_PILOTS[_READERS_EXAMPLE]())
        return self._reader_example

    @property
    def _is_comparing(self) -> bool:
        return bool(self.compare_tests and self._compares_tests)

    def _outcome(self, name: str) -> Outcome | None:
        with self._lock:
            return self._runner.outcomes.get(name) if self._runner else None

    def _value(self, name: str) -> Any:
        outcome = self._outcome(name)
        return outcome.value if outcome else None

    @property
    def _refusal(self) -> str:
        outcome = self._outcome("plan")
        return wording.why_impossible(self, outcome.value, outcome.message) if outcome else ""

    @property
    def _by_formula(self) -> Any:
        return None if self._refusal else self._value("plan")

    @property
    def _checked(self) -> Any:
        return self._value("check") if calls.check_call(self) else self._by_formula

    @property
    def _compared(self) -> list[list[float]]:
        return [row for row in map(self._value, calls.comparison_calls(self)) if row]

    def _refresh(self, _: Any = None) -> None:
        """Ask for the plan, then for its check, and for the three tests one size at a time."""
        with self._lock:
            if self._runner is None or self._held:
                return
            self._controls.refresh()
            self._request()
            self._show()

    def _request(self) -> None:
        assert self._runner
        planned, check = {"plan": calls.plan_call(self, self._readers)}, calls.check_call(self)
        compared = calls.comparison_calls(self) if self._is_comparing else {}
        planned |= compared | ({"check": check} if check else {})
        self._runner.request(planned, {"plan", *self._runner.running})
        waiting = [name for name in compared if not self._value(name)]
        checks = ["check"] if self._by_formula is not None else []
        self._runner.request(planned, {"plan", *checks, *waiting[:1]})

    def _arrived(self) -> None:
        self._request()
        self._show()

    def _show(self) -> None:
        values = [getattr(self, name) for name in NAMES]
        by_formula, checked = self._by_formula, self._checked
        self._answer.value = self._answered(by_formula, checked)
        if self._memo.changed("plan", values, by_formula, checked, self._pilot_remarks):
            curves = charts.assumed_plot(self, self._readers)
            self._figures.show(curves, charts.power_plot(by_formula, checked))
            self._remarks.value = self._remarked(checked)
            self._show_protocol()
        if self._is_comparing:
            self._show_tests(values)

    def _answered(self, by_formula: Any, checked: Any) -> str:
        if by_formula is None:
            return markup.block(Sentence(self._refusal, "This aim cannot be reached."))
        check = self._outcome("check")
        if checked:
            said = f"{wording.simulated(self, checked)} {wording.adjusted(by_formula, checked)}"
        elif check and check.message:
            said = f"The simulation failed: {check.message}"
        else:
            done = f" ({check.done:,} of {check.total:,} studies)" if check and check.total else ""
            said = f"That is by the formula. A simulation is checking it{done}…"
        return markup.block(Sentence(said, wording.headline(self, checked or by_formula)))

    def _remarked(self, checked: Any) -> str:
        notes = [_SD_RATIO] if "spread_a" in AIMS[self.aim].uses else []
        cautions = list(checked.warnings) if checked else []
        cautions += wording.doubts(self, self._has_reader_pilot)
        if self._offers_pilots and not self._pilot:
            notes.append(_OWN_PILOT)
        return markup.notes(cautions, "warning") + self._pilot_remarks + markup.notes(notes)

    def _show_protocol(self) -> None:
        set_visible(self._result, self._by_formula is not None)
        self._protocol.html = f"<p>{markup.escape(self.sentence)}</p>"
        line = calls.as_python(calls.check_call(self) or calls.plan_call(self, self._readers))
        self._python.value = f'<pre tabindex="0">{markup.escape(line)}</pre>'

    def _show_tests(self, values: list[Any]) -> None:
        powers = self._compared
        outcomes = filter(None, map(self._outcome, calls.comparison_calls(self)))
        failure = next((outcome.message for outcome in outcomes if outcome.message), "")
        if self._memo.changed("tests", values, powers, failure):
            self._tests_figure.show(replace(charts.tests_plot(self, powers), css="roc-wide-plot"))
            table = markup.block(charts.tests_table(self, powers))
            said = markup.problem(failure) if failure else markup.notes([wording.about_tests(self)])
            self._tests_table.value = table + said

    def _described(self) -> str:
        return f"This is the roc-widgets planner. As it first opened, it said: “{self.sentence}”"

    def __repr__(self) -> str:
        return f"<Planner: {AIMS[self.aim].title}>"


def _curves_of(pilot: Any) -> list[Curve]:
    if isinstance(pilot, Explorer):
        pilot._current_origin()  # It refuses if there is no study.
        return list(pilot._view.curves)
    if isinstance(pilot, Study):
        return [pilot[marker] for marker in pilot.markers[:2]]
    curves = list(pilot) if isinstance(pilot, list | tuple) else [pilot]
    if len(curves) not in (1, 2) or not all(isinstance(curve, Curve) for curve in curves):
        raise DataError("The pilot must be a Study, an Explorer, or one or two curves of a Study.")
    return curves


@with_keywords(keywords(**{name: getattr(Assumptions, name).default() for name in NAMES}))
def planner(pilot: Study | Explorer | Sequence[Curve] | None = None, **settings: Any) -> Planner:
    """Open the planner: the sample size that your assumptions need, with text for a protocol.

    Parameters
    ----------
    pilot : Study, Explorer, or one or two curves, optional
        A study whose estimates replace the defaults below: a Study's first two markers, or an
        explorer's A and B. A reader study is planned from its pilot's variances.
    aim : {"compare", "window", "noninferiority", "chance", "width", "rates", "readers"}
        What the study is to show; by default, that two AUCs differ.
    auc_a, auc_b : float, default 0.85 and 0.75
        The true AUCs. An aim for one test uses the first.
    spread_a, spread_b : float, default 1.0
        The standard deviation of the scores with the condition over that without it.
    correlation : float, default 0.5
        Between the two tests' scores, among subjects of one true status.
    paired : bool, default True
        Whether every subject has both tests.
    specificity_window : (float, float), default (0.8, 1.0)
        For the aim "window", and for Wieand's test among the three that are compared.
    margin : float, default 0.05
        For "noninferiority": the loss of AUC that is acceptable.
    width : float, default 0.1
        For "width": the whole width of the AUC's confidence interval.
    sensitivity, specificity, half_width : float, default 0.9, 0.8 and 0.05
        For "rates": the expected rates, and half of the width of each interval.
    n_readers, effect : default 8 and 0.08
        For "readers": how many will read, and the true difference in their mean AUC.
    prevalence : float, default 0.5
        The share of the study's subjects who have the condition.
    power : float, default 0.8
        The chance of success that the study should have.
    alpha : float, default 0.05
        The two-sided level. Non-inferiority is tested one-sided at half of it.
    losses : float, default 0
        The share of those recruited who will not be analysed.
    compare_tests : bool, default False
        Whether to simulate the power of the AUC test, Wieand's test and the permutation test.

    Returns
    -------
    ipywidgets.Widget
        Each setting is a trait. ``plan`` is the library's result, or None if the aim is impossible.
        ``sentence`` is the text for a protocol, and ``powers`` has the three tests' rates.
        ``wait()`` blocks until the simulations are done, and ``close()`` frees it.

    Notes
    -----
    The plans are those of `sample_size`, `sample_size_for_rates` and `reader_sample_size`. One for
    the power of a test of AUCs is checked on 2,000 simulated studies, and changed if it is off.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> page = rw.planner(aim="rates", sensitivity=0.9, prevalence=0.2)
    >>> page.plan.n_total
    692
    >>> page.close()
    """
    return Planner(() if pilot is None else _curves_of(pilot), **settings)
