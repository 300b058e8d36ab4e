"""Small pieces of HTML. Every text that comes in here is escaped here."""

from collections.abc import Iterable
from html import escape

from ..core.support.remark import Remark
from ..report.pages import table_html
from ..topics.blocks import Block, Cell, Cue, Key, Numbers, Problem, Sentence


def tag(name: str, css_class: str, text: str) -> str:
    return f'<{name} class="{css_class}">{escape(text)}</{name}>'


def _swatch(cue: Cue | None) -> str:
    if cue is None:
        return ""
    shade = "" if cue.opacity is None else f"; opacity: {cue.opacity:.2f}"
    return f'<i class="roc-swatch roc-{cue.style}" style="color: {cue.color}{shade}"></i>'


def _cell(cell: Cell) -> str:
    label, small = escape(cell.label), cell.detail and f" <small>{escape(cell.detail)}</small>"
    return (
        f'<div class="roc-stat"><div class="roc-label" title="{label}">{_swatch(cell.cue)}{label}'
        f'</div> <div class="roc-value">{escape(cell.value)}{small}</div></div>'
    )


def block(said: Block) -> str:
    match said:
        case Sentence():
            return tag("p", "roc-sentence", said.text)
        case Problem():
            return problem(said.text)
        case Remark():
            return tag("p", f"roc-{said.severity}", said.text)
        case Numbers():
            return f'<div class="roc-stats">{" ".join(map(_cell, said.cells))}</div>'
        case Key():
            cues, name = "".join(map(_swatch, said.cues)), escape(said.name)
            return f'<span class="roc-key">{cues}<b>{name}</b> {escape(said.detail)}</span> '
    # It scrolls sideways if it must.
    return f'<div class="roc-table" tabindex="0">{table_html(said)}</div>' if said.rows else ""


def problem(text: str) -> str:
    return f'<p class="roc-problem" role="alert">{escape(text)}</p>'


def notes(texts: Iterable[str], severity: str = "note") -> str:
    return "".join(tag("p", f"roc-{severity}", text) for text in dict.fromkeys(texts) if text)
