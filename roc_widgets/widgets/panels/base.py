"""What every panel does: name the results that it needs, show them, and own its failures."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from ...core.inference.normal import Difference
from ...core.support import formatting as fmt
from ...topics.settings import Settings
from ...topics.view import Memo, View
from .. import markup
from ..controls import Controls, box, html
from ..figures.roc import LINE_STYLES
from ..runner import Outcome, explain


class Panel:
    needs: frozenset[str] = frozenset()

    def __init__(self, settings: Settings, css_class: str) -> None:
        self.settings = settings
        self.controls = Controls(settings)
        self.memo = Memo()
        self._failure = html("roc-failure")
        self.widget = box(f"roc-panel {css_class}", self._failure)

    def arrange(self, *children: w.Widget) -> None:
        self.widget.children = (self._failure, *children)

    def update(self, view: View) -> None:
        try:
            self.controls.refresh()
            self.show(view)
            self._failure.value = ""
        except Exception as error:  # Under Voilà it would otherwise vanish without a trace.
            self._failure.value = markup.problem(explain(error))

    def show(self, view: View) -> None:
        raise NotImplementedError


def section(css_class: str, title: str, hint: str, *controls: w.Widget) -> w.Box:
    """A titled block, to which a panel adds what stands beneath the title and the controls."""
    heading = html("roc-heading", markup.tag("b", "", title) + " " + markup.tag("small", "", hint))
    return box(f"roc-section {css_class}", box("roc-row", heading, *controls))


def time_left(outcome: Outcome) -> str:
    seconds = outcome.seconds_left
    if seconds < 2:
        return ""
    return f"about {seconds:.0f} s left" if seconds < 90 else f"about {seconds / 60:,.0f} min left"


def outcome_html(outcome: Outcome | None, shown: Callable[[Any], str]) -> str:
    """A result's numbers; otherwise a sentence on why there are none."""
    if outcome is None:
        return ""
    if outcome.state == "done":
        return shown(outcome.value)
    if outcome.state == "failed":
        return markup.problem(outcome.message)
    if outcome.state == "stopped":
        return markup.stats(markup.stat("Stopped", "No result"))
    so_far = f"{outcome.done:,} of {outcome.total:,}" if outcome.total else "Starting…"
    return markup.stats(markup.stat("Running", so_far, time_left(outcome)))


def failures(view: View, *names: str) -> str:
    """Why some of these results are missing, each reason once."""
    outcomes = [view.outcomes[name] for name in names if name in view.outcomes]
    return "".join(map(markup.problem, dict.fromkeys(o.message for o in outcomes if o.message)))


def difference_stats(result: Difference, view: View, decimals: int = 3, *more: str) -> str:
    cues = map(markup.swatch, view.selection.colors, LINE_STYLES)
    return markup.stats(
        *(
            markup.stat(name, fmt.number(value, decimals), cue=cue)
            for name, value, cue in zip(result.markers, result.estimates, cues, strict=True)
        ),
        markup.stat(
            f"{' − '.join(result.markers)} ({fmt.percent(result.confidence)} interval)",
            fmt.number(result.estimate, decimals),
            f"({fmt.interval(result.ci, decimals)})",
        ),
        markup.stat("p", fmt.pvalue(result.pvalue)),
        *more,
    )
