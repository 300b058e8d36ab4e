"""The playground: known curves, samples from them, and a tally of how the methods fare."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np
import traitlets as tr

from ...core.support import formatting as fmt
from ...core.support.options import check_choice
from ...core.support.signatures import keywords, with_keywords
from ...simulation.population import Population, check_count
from ...simulation.rounds import BANDS, Round, warnings_of
from ...topics.framework.blocks import Sentence, Table
from ...topics.framework.calls import call
from ...topics.settings.traits import no_such_setting, on_its_slider, slider_trait
from .. import markup
from ..controls import Controls, box, button, html, set_visible
from ..figures.slides import Figures
from ..lifetime import Working
from ..panels.base import titled
from ..runner import Runner
from . import playground_figures as drawn
from .lesson import repeated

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
    "crossing": "Crossing, with equal AUCs",
    "high specificity": "Better only at high specificity",
}
_SHAPE = ("auc_a", "auc_b", "spread_a", "spread_b")
_POPULATION = (*_SHAPE, "n_positive", "n_negative", "correlation")
_AT_A_CUTOFF = ("cutoff", "prevalence")
_SETTINGS = (*_POPULATION, *_AT_A_CUTOFF, "seed", "band")
_AT_A_TIME = 5
# The names in `tally` are fixed, and the screen has these words for them.
_ON_SCREEN = {"Whole area": "AUC", " of a,": " of A,", " of b,": " of B,"}
_FIRST_STEPS = (
    "New here? Change the AUC of A and drag a red dot. Then press “Draw 100 samples”, and see how "
    "often the row “AUC” is significant."
)
_TERMS = (
    "An SD ratio is the spread (standard deviation) of the scores with the disease, divided by "
    "that without it. FPR is the false positive rate. A caution is a warning that a result may "
    "mislead. The advanced lessons explain the bands, and the other ways to compare A and B.",
)


def _on_screen(name: str) -> str:
    for old, new in _ON_SCREEN.items():
        name = name.replace(old, new)
    return name


class Playground(Working):
    """Two markers with known binormal curves. A new population or seed starts the tally anew."""

    auc_a = slider_trait(0.8, 0.5, 0.99, 0.01, "AUC of A", "The true AUC of a")
    auc_b = slider_trait(0.8, 0.5, 0.99, 0.01, "AUC of B", "The true AUC of b")
    spread_a = slider_trait(
        1.0, 0.25, 4.0, 0.05, "SD ratio of A", "The SD of a's positives over its negatives'"
    )
    spread_b = slider_trait(
        1.0, 0.25, 4.0, 0.05, "SD ratio of B", "The SD of b's positives over its negatives'"
    )
    correlation = slider_trait(
        0.5, -0.95, 0.95, 0.05, "Correlation", "Between a and b, within a class"
    )
    n_negative = slider_trait(60, 5, 500, 1, "Without disease", "The negatives in each sample")
    n_positive = slider_trait(60, 5, 500, 1, "With disease", "The positives in each sample")
    cutoff = slider_trait(1.0, -3.0, 6.0, 0.05, "Cutoff", "A score at or above it tests positive")
    prevalence = slider_trait(
        0.4, 0.01, 0.99, 0.01, "Prevalence", "The share with the disease, in the 2 × 2 tables"
    )
    seed = tr.Int(0, min=0, help="For the samples")
    band = tr.Enum(list(BANDS), "bootstrap", help="The band that is drawn")

    def __init__(self, preset: str = "equal", **settings: Any) -> None:
        check_choice(preset, "preset", *PRESETS)
        if unknown := settings.keys() - {*_SETTINGS}:
            raise TypeError(no_such_setting(unknown.pop(), _SETTINGS))
        super().__init__(**dict(zip(_SHAPE, PRESETS[preset], strict=True)) | settings)
        self._controls = Controls(self)
        self._latest: Round | None = None
        self._sampled: list[Any] = []  # The layers of the latest sample.
        self._lay_out()
        self._runner = Runner(self._arrived, self._lock)
        self._restart()
        self.observe(self._restart, [*_POPULATION, "seed"])
        self.observe(self._show_sample, "band")
        self.observe(self._show_cutoff, _AT_A_CUTOFF)

    def _lay_out(self) -> None:
        controls = self._controls
        self._roc = Figures("playground", lambda _, x, __: self._move_cutoff(drawn.cutoff_at(x)))
        self._scores = Figures("scores", *[lambda _, x, __: self._move_cutoff(x)] * 2)
        self._fourfolds, self._warnings = html("roc-two-tables"), html("roc-remarks")
        self._table, self._count = html("roc-tally"), html("roc-heading")
        self._stop = button("Stop", self.stop)
        title = "<b>Playground</b> <span>simulated data, where the truth is known</span>"
        presets = controls.picker("Preset", self._presets, self._preset, self._choose)
        bands = controls.choice("Band drawn", "band", lambda: [(v, k) for k, v in BANDS.items()])
        population = titled(
            "Two tests",
            "“With disease” and “Without disease” count the people in a sample",
        )
        population.children += (box("roc-sliders", *map(controls.slider, _POPULATION)),)
        at_cutoff = titled(
            "One cutoff", f"tables are per {drawn.PEOPLE:,} people, rounded; ticks are the sample"
        )
        at_cutoff.children += (
            box("roc-sliders", *map(controls.slider, _AT_A_CUTOFF)),
            self._scores.widget,
            self._fourfolds,
        )
        buttons = (
            button("Draw another sample", self.draw),
            button("Draw 100 samples", lambda: self.draw(100)),
        )
        tally = box("roc-section", box("roc-row", self._count, self._stop, *buttons), self._table)
        terms = html("roc-remarks", markup.notes(_TERMS))
        self._arrange(
            box("roc-panel roc-header", box("roc-row", html("roc-title", title), presets, bands)),
            html("roc-remarks", markup.notes([_FIRST_STEPS])),
            box(
                "roc-body",
                box("roc-panel roc-left", self._roc.widget, self._warnings, terms),
                box("roc-right", population, at_cutoff, tally),
            ),
        )
        self.add_class("roc-playground")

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

    def stop(self) -> None:
        """Draw no more than the samples that are under way."""
        with self._lock:
            self._wanted = self._drawn

    def _move_cutoff(self, score: float) -> None:
        self.cutoff = on_its_slider(Playground.cutoff, score)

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
            self._truths = drawn.true_curves(self._design)
            self._show_cutoff()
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
            if latest := self._latest:
                self._sampled = drawn.sampled(latest, self.band)
                bands = [warnings_of(band) for band in latest.bands[self.band]]
                tests = [latest.warnings[name] for name in latest.pvalues]
                said = [text for texts in (*tests, *bands) for text in texts]
                self._warnings.value = markup.notes(said, "warning")
            self._show_cutoff()

    def _show_cutoff(self, _: Any = None) -> None:
        """Draw all that the cutoff is on. Layers that have not changed are skipped."""
        with self._lock:
            self._controls.refresh()
            at = self._design, self.cutoff, self.prevalence
            self._roc.show(drawn.roc_plot([*self._sampled, *self._truths], *at[:2]))
            self._scores.show(*drawn.scores_plots(*at, self._latest))
            tables = ("".join(map(markup.block, own)) for own in drawn.tables(*at))
            self._fourfolds.value = "".join(f"<div>{table}</div>" for table in tables)

    def _moral(self) -> str:
        if not np.isclose(self.auc_a, self.auc_b):
            return "The true curves differ, so each share of significant results is a power."
        if np.isclose(self.spread_a, self.spread_b):
            return (
                "The true curves are equal, so every significant result is a false finding (a "
                "type I error). Expect at most about 5% from a method that gives no caution."
            )
        return (
            "The true curves differ, but their AUCs are equal. So DeLong’s significant results are "
            "type I errors, and for the other methods the share is their power."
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

        tests = [
            [_on_screen(name), fmt.bounded_pvalue(p), *shares(name)]
            for name, p in latest.pvalues.items()
        ]
        bands = [
            [_on_screen(k), "covers" if held else "misses", *shares(k)]
            for k, held in latest.covered.items()
        ]
        self._count.value = markup.tag("b", "", fmt.counted(self._drawn, "sample"))
        self._table.value = (
            markup.block(Table(["A against B", "Latest p", "Significant at 5%", "Caution"], tests))
            + markup.block(
                Table(["95% band", "Latest", "Covered the true curve", "Caution"], bands)
            )
            + markup.block(Sentence(self._moral()))
        )
        self._table.remove_class("roc-outdated")

    def _described(self) -> str:
        return (
            "This is the roc-widgets playground, which draws simulated studies from two known ROC "
            f"curves. It opened with AUCs of {self.auc_a:g} and {self.auc_b:g}."
        )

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
        The true AUCs, in place of the preset's.
    spread_a, spread_b : float
        The positives' standard deviation over the negatives', in place of the preset's.
    n_negative, n_positive : int, default 60
        The size of each sample.
    correlation : float, default 0.5
        Between the two markers, within a class.
    cutoff : float, default 1.0
        A score at or above it tests positive, on both markers.
    prevalence : float, default 0.4
        The share with the disease, in the cutoff's 2 × 2 tables.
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
    standard deviation ``spread``, and the mean that gives the true AUC.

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
