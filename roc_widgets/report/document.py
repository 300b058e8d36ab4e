"""A report as sections of sentences, figures, tables and remarks, whatever form it then takes."""

import platform
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.metadata import version
from itertools import groupby
from typing import Any

from ..core.study.curve import design_of
from ..core.support import formatting as fmt
from ..core.support.errors import DataError
from ..core.support.options import check_number
from ..core.support.remark import Remark
from ..topics.framework.blocks import Numbers, Problem, Sentence, Table
from ..topics.framework.manuscript_parts import NumberedTable
from ..topics.framework.plot import Plot
from ..topics.framework.topic import Blocks, Chart, Group, Part
from ..topics.framework.view import View
from ..topics.manuscript.assemble import manuscript, references
from ..topics.plan import TOPICS, topics_of
from .analysis import Analysis
from .figures import roc_caption, roc_figure
from .manuscript_figures import drawn
from .printed_plot import plot_figure

_MOST_PASSED = 30
_EXPLORATORY = (
    "The rest is everything that the program computes, whether or not it was chosen for the "
    "manuscript. Its p-values do not allow for their number. Report any of it as exploratory, or "
    "choose it as a primary or secondary analysis if it was planned."
)


@dataclass
class Section:
    title: str
    paragraphs: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    remarks: list[tuple[str, str]] = field(default_factory=list)  # Each with its kind.
    figures: list[tuple[Callable[[], Any], str]] = field(default_factory=list)  # With captions.
    numbered: list[NumberedTable] = field(default_factory=list)  # Tables with captions and notes.
    level: int = 1  # 2 for a part of the section before it.


def check_decimals(decimals: object) -> int:
    if check_number(decimals, "The number of decimals") not in range(1, 11):
        raise DataError(f"The number of decimals must be from 1 to 10, not {decimals!r}.")
    return int(check_number(decimals, ""))


def software() -> dict[str, str]:
    packages = ("roc-widgets", "numpy", "scipy", "pandas")
    return {name: version(name) for name in packages} | {"python": platform.python_version()}


def _printed(parts: Iterable[Part], view: View) -> Iterator[Any]:
    """The blocks and charts of a layout, without its controls."""
    for part in parts:
        when = getattr(part, "when", None)
        if getattr(part, "only", None) == "screen" or (when and not when(view)):
            continue
        if isinstance(part, Group):
            yield from _printed(part.parts, view)
        elif isinstance(part, Blocks):
            yield from part.make(view)
        elif isinstance(part, Chart) and part.kind is Plot:
            yield part.make(view)


def _tables(blocks: list[Any]) -> list[Table]:
    """Numbers whose labels begin alike become the rows of one table."""
    tables: list[Table] = []
    for block in blocks:
        if isinstance(block, Table) and block.rows:
            tables.append(block)
        elif isinstance(block, Numbers):
            header = ["", *(cell.label for cell in block.cells)]
            if not tables or not all(map(str.__eq__, header, tables[-1].header)):
                tables.append(Table([], []))
            tables[-1].header[: len(header)] = header
            texts = (f"{cell.value} {cell.detail}".strip() for cell in block.cells)
            tables[-1].rows.append([block.name, *texts])
    return tables


def topic_sections(analysis: Analysis) -> Iterator[Section]:
    """A remark stands in the first section that makes it."""
    said: set[str] = set()
    for title, topics in groupby(topics_of(analysis), lambda topic: topic.heading):
        blocks = [block for topic in topics for block in _printed(topic.layout, analysis)]
        section = Section(
            title, [b.text for b in blocks if isinstance(b, Sentence)], _tables(blocks)
        )
        for block in blocks:
            if isinstance(block, Problem | Remark) and block.text not in said:
                kind = "Not computed" if isinstance(block, Problem) else block.severity.capitalize()
                section.remarks.append((kind, block.text))
                said.add(block.text)
        if title == TOPICS["figure"].heading:
            section.figures.append(
                (partial(roc_figure, analysis, shaded=True), roc_caption(analysis, shaded=True))
            )
        for plot in (block for block in blocks if isinstance(block, Plot) and block.caption):
            draw = partial(plot_figure, plot, grey=analysis.settings.greyscale)
            section.figures.append((draw, plot.caption))
        if blocks:
            yield section


def _data(analysis: Analysis) -> Section:
    rows = [
        [analysis.name(c.label), f"{c.direction} is positive", str(design_of(c).counts)]
        for c in analysis.curves
    ]
    account = analysis.account
    section = Section("Data", tables=[Table(["Curve", "Direction", "Rows"], rows), account.table])
    if origin := analysis.origin:
        read = [text for text in origin.assumptions if text not in origin.warnings]
        if passed := [f"{fmt.quoted(k)} ({why.rstrip('.')})" for k, why in origin.passed.items()]:
            more = f"; and {len(passed) - _MOST_PASSED:,} more" if passed[_MOST_PASSED:] else ""
            read.append(f"Not taken as markers: {'; '.join(passed[:_MOST_PASSED])}{more}.")
        section.remarks = [("Reading", text) for text in read]
        section.remarks += [("Warning", text) for text in origin.warnings]
    return section


def methods(analysis: Analysis) -> tuple[str, list[str]]:
    """A paragraph on everything that was computed, and its references."""
    s, topics = analysis.settings, topics_of(analysis)
    said = dict.fromkeys(text for topic in topics for text in topic.methods(analysis))
    closing = (
        f"Intervals have a confidence of {fmt.percent(s.confidence)}, and comparisons are "
        f"two-sided unless stated. The analysis used roc-widgets {version('roc-widgets')} with "
        f"seed {s.seed}."
    )
    text = " ".join([*said, closing])
    return text, references(analysis, text)


def document(analysis: Analysis) -> list[Section]:
    """The manuscript, and after it the exploratory analyses."""
    paper, (paragraph, sources) = manuscript(analysis), methods(analysis)
    figures = []
    for numbered in paper.figures:
        draw, words = drawn(analysis, numbered)
        figures.append((draw, f"{numbered.label}. {words}"))
    cautions = [("Caution", text) for text in paper.cautions]
    settings = [[k, fmt.exact(v)] for k, v in analysis.changed_settings().items()]
    used = ", ".join(f"{name} {number}" for name, number in software().items())
    first, *others = topic_sections(analysis)
    rest = [
        replace(first, title="The curves and their comparison"),
        *others,
        Section("Methods of all the analyses", [paragraph]),
        Section(
            "Further references", [entry for entry in sources if entry not in paper.references]
        ),
    ]
    return [
        Section("Results", paper.results, remarks=cautions, figures=figures, numbered=paper.tables),
        Section("Methods", paper.methods),
        Section("References", paper.references),
        _data(analysis),
        Section("Exploratory analyses", [_EXPLORATORY]),
        *(replace(section, level=2) for section in rest if section != Section(section.title)),
        Section("Settings", [f"Computed with {used}."], [Table(["Setting", "Value"], settings)]),
    ]
