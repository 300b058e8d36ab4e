"""The playground: known curves, samples from them, and a tally of how the methods fare."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets as tr

from ...core.support import formatting as fmt
from ...core.support.options import check_choice
from ...core.support.signatures import keywords, with_keywords
from ...simulation.population import Population, check_count
from ...simulation.rounds import BANDS, Round
from ...topics.framework.axis import FprAxis
from ...topics.framework.blocks import Cue, Key, Sentence, Table
from ...topics.framework.calls import call
from ...topics.framework.palette import LINE_STYLES, marker_color
from ...topics.settings.traits import no_such_setting
from .. import markup
from ..controls import Controls, box, button, html, set_visible
from ..figures.roc import RocFigure
from ..lifetime import Root
from ..panels.base import titled
from ..runner import Runner
from ..typed_box import with_typed_boxes
from .lesson import repeated
from .plots import Bells

# By name: auc_a, auc_b, spread_a and spread_b.
PRESETS = {
    "equal": (0.8, 0.8, 1.0, 1.0),
    "better": (0.87, 0.75, 1.0, 1.0),
    "crossing": (0.75, 0.75, 1.0, 2.5),
    "high specificity": (0.82, 0.78, 1.35, 0.75),
}
_TITLES = {
    "equal": "Equal curves",
    "better": "One better everywhere",
    "crossing": "Crossing, with equal areas",
    "high specificity": "Better only at high specificity",
}
_SHAPE = ("auc_a", "auc_b", "spread_a", "spread_b")
_SLIDERS = {
    "auc_a": ("Separation a", 0.01),
    "auc_b": ("Separation b", 0.01),
    "spread_a": ("Spread a", 0.05),
    "spread_b": ("Spread b", 0.05),
    "n_negative": ("Negatives", 1),
    "n_positive": ("Positives", 1),
    "correlation": ("Correlation", 0.05),
}
_SETTINGS = (*_SLIDERS, "seed", "band")
_AT_A_TIME = 5


def _legend() -> w.HTML:
    keys = [
        markup.block(Key(detail, name, [Cue(marker_color(i), style)]))
        for i, name in enumerate("ab")
        for style, detail in ((LINE_STYLES[i], "sample and 95% band"), ("thin", "truth"))
    ]
    return html("roc-legend", "".join(keys))


class Playground(Root):
    """Two markers with known binormal curves. A change of any trait but `band` starts anew."""

    auc_a = tr.Float(0.8, min=0.5, max=0.99, help="The true area of a")
    auc_b = tr.Float(0.8, min=0.5, max=0.99, help="The true area of b")
    spread_a = tr.Float(1.0, min=0.25, max=4.0, help="The SD of a's positives over its negatives'")
    spread_b = tr.Float(1.0, min=0.25, max=4.0, help="The SD of b's positives over its negatives'")
    correlation = tr.Float(0.5, min=-0.95, max=0.95, help="Between a and b, within a class")
    n_negative = tr.Int(60, min=5, max=500, help="The negatives in each sample")
    n_positive = tr.Int(60, min=5, max=500, help="The positives in each sample")
    seed = tr.Int(0, min=0, help="For the samples")
    band = tr.Enum(list(BANDS), "bootstrap", help="The band that is drawn")

    _runner: Runner | None = None

    def __init__(self, preset: str = "equal", **settings: Any) -> None:
        check_choice(preset, "preset", *PRESETS)
        if unknown := settings.keys() - {*_SETTINGS}:
            raise TypeError(no_such_setting(unknown.pop(), _SETTINGS))
        super().__init__(**dict(zip(_SHAPE, PRESETS[preset], strict=True)) | settings)
        controls = self._controls = Controls(self)
        self._figure = RocFigure()
        self._figure.show_axis(FprAxis())
        self._bells = [
            Bells("roc-bells", f"Scores of {name}; ticks are the sample", marker_color(side))
            for side, name in enumerate("ab")
        ]
        self._table, self._count = html("roc-tally"), html("roc-heading")
        self._stop = button("Stop", self.stop)
        presets = controls.picker("Preset", self._presets, self._preset, self._choose)
        title = html(
            "roc-title", "<b>Playground</b> <span>simulated data, where the truth is known</span>"
        )
        population = titled(
            "The population", "separation is the true area; spread is that of the positives"
        )
        population.children += (
            box("roc-sliders", *map(self._slider, _SLIDERS)),
            box("roc-twin", *(bells.widget for bells in self._bells)),
        )
        buttons = (
            button("Draw another sample", self.draw),
            button("Draw 100", lambda: self.draw(100)),
        )
        tally = box("roc-section", box("roc-row", self._count, self._stop, *buttons), self._table)
        drawn = controls.choice(
            "Band drawn", "band", lambda: [(name, k) for k, name in BANDS.items()]
        )
        self._latest: Round | None = None
        self._warnings = html("roc-remarks")
        self._arrange(
            box("roc-panel roc-header", box("roc-row", title, presets, drawn)),
            box(
                "roc-body",
                box("roc-panel roc-left", self._figure.widget, _legend(), self._warnings),
                box("roc-right", population, tally),
            ),
        )
        self._runner = Runner(self._arrived, self._lock)
        self._restart()
        self.observe(self._restart, [*_SLIDERS, "seed"])
        self.observe(self._show_sample, "band")

    @property
    def n_samples(self) -> int:
        return self._drawn

    @property
    def tally(self) -> Mapping[str, int]:
        """In how many samples each test rejected at 5%, and each band held the truth."""
        return MappingProxyType(dict(self._tally))

    def draw(self, count: int = 1) -> None:
        """Draw more samples, in the background."""
        with self._lock:
            self._wanted += check_count(count, "count")
            if self._runner and not self._runner.running:
                self._next()

    def wait(self, timeout: float | None = None) -> None:
        if self._runner:
            self._runner.wait(timeout)

    def stop(self) -> None:
        """Draw no more than the samples that are under way."""
        with self._lock:
            self._wanted = self._drawn

    def close(self) -> None:
        runner, self._runner = self._runner, None
        if runner:
            runner.close()
        super().close()

    def _slider(self, name: str) -> w.Widget:
        trait: Any = self.traits()[name]
        label, step = _SLIDERS[name]
        kind = w.IntSlider if step == 1 else w.FloatSlider
        slider = kind(description=label, min=trait.min, max=trait.max, step=step)
        return with_typed_boxes(self._controls.field(slider, name))

    def _preset(self) -> str | None:
        shape = [getattr(self, name) for name in _SHAPE]
        return next((name for name, values in PRESETS.items() if np.allclose(values, shape)), None)

    def _presets(self) -> list[tuple[str, str | None]]:
        own: list[tuple[str, str | None]] = [] if self._preset() else [("Your own", None)]
        return [*((title, name) for name, title in _TITLES.items()), *own]

    def _choose(self, preset: str | None) -> None:
        with self.hold_trait_notifications():
            for name, value in zip(_SHAPE, PRESETS.get(preset or "", ()), strict=False):
                setattr(self, name, value)

    def _restart(self, _: Any = None) -> None:
        with self._lock:
            self._design = Population.of(
                self.n_negative,
                self.n_positive,
                auc=(self.auc_a, self.auc_b),
                spread=(self.spread_a, self.spread_b),
                correlation=self.correlation,
            )
            self._tally: Counter[str] = Counter()
            self._warned: Counter[str] = Counter()
            self._drawn, self._wanted = 0, 1
            self._controls.refresh()
            lines = [self._design.points(side) for side in range(2)]
            for side, bells in enumerate(self._bells):
                bells.show((0, self._design.shifts[side]), (1, self._design.spreads[side]))
            self._figure.show_lines(lines, [marker_color(0), marker_color(1)])
            self._table.add_class("roc-outdated")
            self._next()

    def _next(self) -> None:
        numbers = range(self._drawn, min(self._wanted, self._drawn + _AT_A_TIME))
        set_visible(self._stop, self._wanted - self._drawn > 1)
        if numbers and self._runner:
            self._runner.run(
                "rounds", call(repeated, partial(Round.of, self._design, self.seed), numbers)
            )

    def _arrived(self) -> None:
        assert self._runner
        outcome = self._runner.outcomes["rounds"]
        if outcome.state == "failed":
            self._table.value = markup.problem(outcome.message)
        elif outcome.state == "done":
            for done in outcome.value:
                self._tally.update({name: int(event) for name, event in done.events.items()})
                self._warned.update(name for name, said in done.warnings.items() if said)
            self._drawn += len(outcome.value)
            self._wanted = max(self._wanted, self._drawn)
            self._show(outcome.value[-1])
            self._next()

    def _show_sample(self, _: Any = None) -> None:
        with self._lock:
            self._controls.refresh()
            if latest := self._latest:
                for side, band in enumerate(latest.bands[self.band]):
                    self._figure.show_curve(side, latest.curves[side], marker_color(side))
                    self._figure.show_band(side, band, marker_color(side))
                    self._bells[side].show_sample(*latest.scores(side))
                drawn = [band.warnings for band in latest.bands[self.band]]
                tests = [latest.warnings[name] for name in latest.pvalues]
                said = [text for texts in (*tests, *drawn) for text in texts]
                self._warnings.value = markup.notes(said, "warning")

    def _moral(self) -> str:
        if not np.isclose(self.auc_a, self.auc_b):
            return "The true curves differ, so the share of rejections is each test’s power."
        if np.isclose(self.spread_a, self.spread_b):
            return (
                "The true curves are equal, so every rejection is a false alarm. Expect at most "
                "about 5% from a test that does not warn."
            )
        return (
            "The true curves differ, but their areas are equal. So DeLong’s rejections are false "
            "alarms, and the other tests’ show their power."
        )

    def _show(self, latest: Round) -> None:
        self._latest = latest
        self._show_sample()

        def shares(name: str) -> list[str]:
            count, drawn = self._tally[name], self._drawn
            return [
                f"{count:,} of {drawn:,} ({count / drawn:.0%})",
                f"{self._warned[name] / drawn:.0%}",
            ]

        tests = [[name, fmt.pvalue(p), *shares(name)] for name, p in latest.pvalues.items()]
        bands = [
            [k, "covers" if held else "misses", *shares(k)] for k, held in latest.covered.items()
        ]
        self._count.value = markup.tag("b", "", fmt.counted(self._drawn, "sample"))
        self._table.value = (
            markup.block(Table(["Test", "Latest p", "Rejected at 5%", "Warned"], tests))
            + markup.block(Table(["95% band", "Latest", "Held the truth", "Warned"], bands))
            + markup.block(Sentence(self._moral()))
        )
        self._table.remove_class("roc-outdated")

    def __repr__(self) -> str:
        return f"<Playground of simulated studies, {fmt.counted(self._drawn, 'sample')}>"


@with_keywords(keywords(**{name: getattr(Playground, name).default() for name in _SETTINGS}))
def playground(preset: str = "equal", **settings: Any) -> Playground:
    """Open the playground: two markers with known curves, and samples drawn from them.

    Parameters
    ----------
    preset : {"equal", "better", "crossing", "high specificity"}, default "equal"
        The true curves to start from.
    auc_a, auc_b : float
        The true areas, in place of the preset's.
    spread_a, spread_b : float
        The positives' standard deviation over the negatives', in place of the preset's.
    n_negative, n_positive : int, default 60
        The size of each sample.
    correlation : float, default 0.5
        Between the two markers, within a class.
    seed : int, default 0
        For the samples.
    band : {"bootstrap", "pointwise"}, default "bootstrap"
        The band that is drawn.

    Returns
    -------
    ipywidgets.Widget
        ``draw(count)`` adds samples in the background, and ``wait()`` and ``stop()`` wait for or
        end that. ``tally`` has how often each test rejected and each band held the truth, of
        ``n_samples``. ``close()`` frees it.

    Notes
    -----
    The scores are simulated. Negatives are standard normal. Positives are normal with the
    standard deviation ``spread``, and the mean that gives the true area ``auc``.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> game = rw.playground("better", n_positive=30)
    >>> game.draw(2)
    >>> game.wait()
    >>> game.n_samples
    3
    >>> game.close()
    """
    return Playground(preset, **settings)
