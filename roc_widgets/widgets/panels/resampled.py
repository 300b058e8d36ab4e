"""The block that shows a resampling test: its numbers, its progress and its histogram."""

from collections.abc import Iterable

import ipywidgets as w

from ...core.inference.resampled import ResampledTest
from ...core.support import formatting as fmt
from .. import markup
from ..controls import Controls, box, html, set_visible
from ..figures.null import NullFigure
from ..runner import Outcome
from .base import outcome_html

PERMUTATION_COUNTS = (999, 9_999, 99_999, 999_999)


def exchange_control(controls: Controls) -> w.Widget:
    return controls.choice(
        "Swap", "exchange", [("ranks", "ranks"), ("values (one scale)", "values")]
    )


def permutation_controls(controls: Controls) -> list[w.Widget]:
    count = controls.presets("Permutations", "n_permutations", PERMUTATION_COUNTS, "{:,}".format)
    seed = w.BoundedIntText(description="Seed", min=0, max=2**53)
    return [count.add_class("roc-permutations"), controls.field(seed, "seed")]


class ResampledBlock:
    def __init__(self, symbol: str, *beside: w.Widget) -> None:
        """`beside` is a figure to stand next to the histogram."""
        self._symbol = symbol
        self._numbers, self._remarks = html("roc-numbers"), html("roc-remarks")
        self._bar = w.FloatProgress(max=1, tooltip="Progress").add_class("roc-progress")
        self.figure = NullFigure()
        self._figures = box("roc-figures", *beside, self.figure.widget)
        self.widget = box("roc-stack", self._numbers, self._bar, self._figures, self._remarks)

    def show(self, outcome: Outcome | None, said_elsewhere: Iterable[str] = ()) -> None:
        self._numbers.value = outcome_html(outcome, self._stats)
        self._remarks.value = markup.remarks(
            [outcome.value if outcome else None], but=said_elsewhere
        )
        running = outcome is not None and outcome.state == "running"
        self._bar.value = outcome.done / outcome.total if outcome and outcome.total else 0
        self._bar.layout.visibility = None if running else "hidden"
        set_visible(self._figures, outcome is not None and outcome.state != "failed")
        self.figure.show(outcome)

    def _stats(self, result: ResampledTest) -> str:
        error = fmt.pvalue(result.monte_carlo_se) if result.monte_carlo_se else "0"
        return markup.stats(
            markup.stat(self._symbol, fmt.significant(result.statistic)),
            markup.stat("All swaps" if result.exact else "Resamples", f"{result.n_resamples:,}"),
            markup.stat("Monte Carlo error of p", "none: exact" if result.exact else f"± {error}"),
            markup.stat("p", fmt.pvalue(result.pvalue)),
        )
