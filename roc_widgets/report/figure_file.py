"""The figure that the screen exports, written without a screen. A saved script calls this."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..core.study.study import Study
from ..topics.all_settings import Settings
from ..topics.figure import DRAWN
from ..topics.framework.calls import Outcome
from ..topics.framework.selection import Selector
from ..topics.plan import opened
from .analysis import Analysis
from .files import format_of, render, write_whole


def write_figure(
    study: Study,
    path: str | os.PathLike[str],
    results: Mapping[str, Any],
    *,
    decimals: int = 3,
    **settings: Any,
) -> None:
    """Write the figure as Export does, with the marks of the question that `tab` opens.

    `path` ends in .png, .tiff, .pdf or .svg. `results` are the script's: the bands and the other
    results that take resampling come from there, and are not computed again.
    """
    chosen = Settings()
    chosen._restore(settings | {"study": study})
    planned = Analysis.planned(chosen, Selector(study).select(chosen), None)
    screen = opened(planned, chosen.tab)
    topics = (screen.topic, *screen.beside)
    screen = replace(screen, live=frozenset(topic.name for topic in topics))
    calls = {name: call for name, call in planned.calls.items() if name in DRAWN}
    calls |= {name: call for topic in topics for name, call in topic.calls(screen).items()}
    outcomes = {
        name: Outcome(call, "done", results[name]) if call.background else call.outcome()
        for name, call in calls.items()
        if name in results or not call.background
    }
    analysis = replace(planned, outcomes=outcomes)
    write_whole(path, lambda: render(analysis, format_of(path, None), "", decimals, screen))
