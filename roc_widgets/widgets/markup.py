"""Small pieces of HTML. Every text that comes in here is escaped here."""

from collections.abc import Container, Iterable
from html import escape

from ..core.inference.results import Result
from ..report.pages import table_html


def tag(name: str, css_class: str, text: str) -> str:
    return f'<{name} class="{css_class}">{escape(text)}</{name}>'


def swatch(color: str, style: str = "solid", opacity: float | None = None) -> str:
    """A short line as on the figure: "solid", "thin", "dashed" or "dotted"; or a "block"."""
    shade = "" if opacity is None else f"; opacity: {opacity:.2f}"
    return f'<i class="roc-swatch roc-{style}" style="color: {color}{shade}"></i>'


def stat(label: str, value: str, detail: str = "", cue: str = "") -> str:
    """A number under its label. `cue` is a swatch."""
    small = f" <small>{escape(detail)}</small>" if detail else ""
    return (
        f'<div class="roc-stat"><div class="roc-label" title="{escape(label)}">{cue}'
        f'{escape(label)}</div> <div class="roc-value">{escape(value)}{small}</div></div>'
    )


def key(cue: str, name: str, detail: str) -> str:
    """An entry of a legend. `cue` is a swatch."""
    return f'<span class="roc-key">{cue}<b>{escape(name)}</b> {escape(detail)}</span> '


def stats(*cells: str) -> str:
    return f'<div class="roc-stats">{" ".join(cells)}</div>'


def problem(text: str) -> str:
    return f'<p class="roc-problem" role="alert">{escape(text)}</p>'


def remarks(results: Iterable[Result | None], but: Iterable[str] = ()) -> str:
    """The warnings and notes of some results, each once, leaving out those in `but`."""
    present = [result for result in results if result is not None]
    warnings = {text for result in present for text in result.warnings}
    skipped = set(but)
    return notes((t for result in present for t in result.notes if t not in skipped), warnings)


def notes(texts: Iterable[str], warnings: Container[str] = ()) -> str:
    return "".join(
        tag("p", "roc-warning" if text in warnings else "roc-note", text)
        for text in dict.fromkeys(texts)
    )


def table(header: list[str], rows: list[list[str]], marked: Container[int] = ()) -> str:
    """A table that scrolls sideways if it must."""
    return f'<div class="roc-table" tabindex="0">{table_html((header, rows), marked)}</div>'


def sentence(*texts: str) -> str:
    return tag("p", "roc-sentence", " ".join(texts)) if texts else ""
