"""The opening screen as plain HTML and SVG, which the page shows while Python starts.

It is made from the live explorer's own widgets and laid out by the same CSS, so nothing jumps when
the live one takes its place. `make still` writes it into the page template.
"""

import sys
from collections.abc import Iterator
from contextlib import closing
from html import escape
from pathlib import Path
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np

from .. import datasets
from ..core.support import formatting as fmt
from ..topics.settings.examples import open_as_example
from ..widgets.browser.widgets import Disclosure, TabStrip
from ..widgets.explorer import Explorer

FILE_NAME = "still.html"

_SIDE = 1000  # Of the square in which a figure's lines are drawn.


def opening_screen() -> str:
    with closing(Explorer(datasets.screening())) as explorer:
        open_as_example(explorer)
        explorer.wait()
        return f"<!-- Written by `make still`. -->\n{_markup(explorer)}"


def _markup(widget: Any) -> str:
    own = " ".join(widget._dom_classes)
    is_hidden = widget.layout is not None and widget.layout.display == "none"
    if is_hidden or own in ("roc-style", "roc-watch"):
        return ""
    kind, content = _kind_and_content(widget)
    tag = "button" if isinstance(widget, w.Button) else "div"
    return f'<{tag} class="{f"jupyter-widgets {kind} {own}".strip()}">{content}</{tag}>\n'


def _kind_and_content(widget: Any) -> tuple[str, str]:
    """The CSS classes that ipywidgets would give it, and what is inside."""
    text = escape(getattr(widget, "description", ""))
    label = f'<label class="widget-label">{text}</label>'
    match widget:
        case w.Box():
            return "widget-box", "".join(map(_markup, widget.children))
        case w.HTML():
            content = f'<div class="widget-html-content">{widget.value}</div>'
            return "widget-inline-hbox widget-html", content
        case w.Button():
            return "jupyter-button widget-button", text
        case w.Dropdown():
            options = "".join(
                f"<option{' selected' * (name == widget.label)}>{escape(name)}</option>"
                for name, _ in widget.options
            )
            return "widget-inline-hbox widget-dropdown", f"{label}<select>{options}</select>"
        case w.Checkbox():
            tick = f'<input type="checkbox"{" checked" * widget.value}>'
            return "widget-inline-hbox widget-checkbox", f"<label>{tick}{text}</label>"
        case w.Text():
            shown = f'value="{escape(widget.value)}" placeholder="{escape(widget.placeholder)}"'
            field = f'<input type="text" {shown}>'
            return "widget-inline-hbox widget-text", label + field
        case w.FloatRangeSlider():
            low, high = widget.value
            bar = f'<i class="noUi-connect" style="left: {low:.0%}; right: {1 - high:.0%}"></i>'
            track = f'<div class="slider-container">{bar}</div>'
            return "widget-inline-hbox widget-slider widget-hslider", label + track
        case w.FloatProgress():
            return "", ""
        case TabStrip():
            return "", "".join(
                f'<button aria-selected="{str(tab == widget.value).lower()}">{title}</button>'
                for title, tab in widget.options
            )
        case Disclosure():
            return "", f"<button>{text}</button>"
        case bq.Figure():
            return "", _figure(widget)
    raise TypeError(f"There is no still form of {type(widget).__name__}.")


def _figure(figure: bq.Figure) -> str:
    """Places are shares of the plot's area, so the figure takes any size, as the live one does."""
    inset = " ".join(f"{figure.fig_margin[side]}px" for side in ("top", "right", "bottom", "left"))
    shown = [mark for mark in figure.marks if mark.visible and mark.x.size]
    paths = "".join(path for mark in shown if isinstance(mark, bq.Lines) for path in _paths(mark))
    stretched = f'<svg viewBox="0 0 {_SIDE} {_SIDE}" preserveAspectRatio="none">{paths}</svg>'
    points = "".join(point for mark in shown for point in _points(mark))
    axes = "".join(map(_axis, figure.axes))
    marks = f'<g class="roc-still-marks">{stretched}{points}</g>'
    return f'<div class="roc-still-plot" style="inset: {inset}"><svg>{axes}{marks}</svg></div>'


def _shares(values: Any, scale: bq.LinearScale) -> Any:
    return (np.asarray(values, dtype=float) - scale.min) / (scale.max - scale.min)


def _places(mark: bq.Mark) -> tuple[Any, Any]:
    """From the top left corner."""
    return _shares(mark.x, mark.scales["x"]), 1 - _shares(mark.y, mark.scales["y"])


def _paths(mark: bq.Lines) -> Iterator[str]:
    style = f'stroke="{mark.colors[0]}" stroke-width="{mark.stroke_width:g}"'
    style += f' fill="{mark.fill_colors[0] if mark.fill == "inside" else "none"}"'
    style += "".join(f' fill-opacity="{opacity:g}"' for opacity in mark.fill_opacities[:1])
    style += "".join(f' opacity="{opacity:g}"' for opacity in mark.opacities[:1])
    style += ' stroke-dasharray="10 10"' * (mark.line_style == "dashed")
    x, y = (np.atleast_2d(np.rint(_SIDE * shares).astype(int)) for shares in _places(mark))
    lines = (" ".join(map("{},{}".format, *line)) for line in zip(x, y, strict=True))
    yield f'<path {style} d="M{"M".join(lines)}"/>\n'


def _points(mark: bq.Mark) -> Iterator[str]:
    """Handles and labels. The points that only a hover shows are left out."""
    places, color = zip(*_places(mark), strict=True), mark.colors[0]
    if isinstance(mark, bq.Label):
        style = f'fill="{color}" text-anchor="{mark.align}" dy="{mark.y_offset + 4}"'
        for (x, y), text in zip(places, mark.text, strict=True):
            yield f'<text x="{x:.1%}" y="{y:.1%}" {style}>{escape(text)}</text>'
    elif isinstance(mark, bq.Scatter) and mark.enable_move:
        radius = np.sqrt(mark.default_size / np.pi)
        for x, y in places:
            yield f'<circle cx="{x:.1%}" cy="{y:.1%}" r="{radius:.1f}" fill="{color}"/>'


def _axis(axis: bq.Axis) -> str:
    upright, has_grid = axis.orientation == "vertical", axis.grid_lines != "none"
    parts = []
    for value, share in zip(axis.tick_values, _shares(axis.tick_values, axis.scale), strict=True):
        number = f"{value:.1f}" if axis.tick_format == ".1f" else fmt.significant(value)
        if upright:
            at = f"{1 - share:.1%}"
            line = f'<line x2="100%" y1="{at}" y2="{at}"/>'
            text = f'<text y="{at}" dx="-7" dy="4" text-anchor="end">{number}</text>'
        else:
            at = f"{share:.1%}"
            line = f'<line x1="{at}" x2="{at}" y2="100%"/>'
            text = f'<text x="{at}" y="100%" dy="{14 if has_grid else 17}">{number}</text>'
        parts.append(f'<g class="tick">{line * has_grid}{text}</g>')
    place = (
        'class="axislabel roc-upright"' if upright else 'class="axislabel" x="50%" y="100%" dy="36"'
    )
    return f'<g class="axis">{"".join(parts)}<text {place}>{escape(axis.label)}</text></g>'


if __name__ == "__main__":
    (Path(sys.argv[1]) / FILE_NAME).write_text(opening_screen(), encoding="utf-8")
