"""Small pieces of HTML. Every text that comes in here is escaped here."""

import math
import re
from collections.abc import Iterable
from html import escape as escape

from ..core.support.remark import Remark
from ..report.pages import table_html
from ..topics.framework.blocks import Block, Cell, Cue, Key, Numbers, Problem, Sentence

# A number, an interval or a p-value with its name, none of which may break across lines.
_NUMBER = r"[−-]?\d[\d,]*(?:\.\d+)?(?:e-?\d+)?%?"
_WHOLE = re.compile(
    rf"((?<![\w.])(?:(?:[pα] =|p <|[<>≤≥]) {_NUMBER}(?![\d.,]* to )"
    rf"|{_NUMBER} to {_NUMBER}|[−-]{_NUMBER}|[\d.]+e-\d+))"
)


def unbroken(text: str) -> str:
    parts = enumerate(map(escape, _WHOLE.split(text)))
    return "".join(f'<span class="roc-n">{part}</span>' if k % 2 else part for k, part in parts)


def tag(name: str, css_class: str, text: str) -> str:
    return f'<{name} class="{css_class}">{unbroken(text)}</{name}>'


def _swatch(cue: Cue | None) -> str:
    if cue is None:
        return ""
    shade = "" if cue.opacity is None else f"; opacity: {cue.opacity:.2f}"
    return f'<i class="roc-swatch roc-{cue.style}" style="color: {cue.color}{shade}"></i>'


def _drawn(ends: tuple[float, float, float] | None) -> str:
    """An interval beside a tick at 0."""
    if ends is None or not all(map(math.isfinite, ends)):
        return ""
    reach = 2.15 * max(*map(abs, ends), 1e-9)
    low, middle, high = (100 * (0.5 + end / reach) for end in ends)
    style = f"--low: {low:.1f}%; --middle: {middle:.1f}%; --high: {high:.1f}%"
    return f'<i class="roc-interval" style="{style}"><i></i></i>'


def _cell(cell: Cell) -> str:
    label, small = escape(cell.label), cell.detail and f" <small>{escape(cell.detail)}</small>"
    return (
        f'<div class="roc-stat"><div class="roc-label" title="{label}">{_swatch(cell.cue)}{label}'
        f'</div> <div class="roc-value">{escape(cell.value)}{small}{_drawn(cell.drawn)}</div></div>'
    )


def block(said: Block) -> str:
    match said:
        case Sentence():
            lead = said.lead and f"<b>{unbroken(said.lead)}</b> "
            words = f"<span>{lead}{unbroken(said.text)}</span>"
            return f'<p class="roc-sentence" data-room="{escape(said.room)}">{words}</p>'
        case Problem():
            return problem(said.text)
        case Remark():
            return tag("p", f"roc-{said.severity}", said.text)
        case Numbers():
            return f'<div class="roc-stats">{" ".join(map(_cell, said.cells))}</div>'
        case Key():
            cues, name = "".join(map(_swatch, said.cues)), escape(said.name)
            return f'<span class="roc-key">{cues}<b>{name}</b> {unbroken(said.detail)}</span> '
    table = table_html(said, unbroken)  # It scrolls sideways if it must.
    return f'<div class="roc-table" tabindex="0">{table}</div>' if said.rows else ""


def problem(text: str) -> str:
    return f'<p class="roc-problem" role="alert">{escape(text)}</p>'


def notes(texts: Iterable[str], severity: str = "note") -> str:
    return "".join(tag("p", f"roc-{severity}", text) for text in dict.fromkeys(texts) if text)
