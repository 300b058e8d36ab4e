"""A report as sections of sentences, tables and remarks, whatever form it then takes."""

import platform
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

from ..core.inference.results import Result
from ..core.methods.area import AreaResult
from ..core.study.curve import design_of
from ..core.support import formatting as fmt
from ..core.support.errors import DataError
from ..core.support.options import check_number
from . import figures, sentences, tables
from .findings import Findings
from .methods import methods
from .tables import Table

_RATES = ["sensitivity", "specificity", "ppv", "npv", "cost_index"]


@dataclass
class Section:
    title: str
    paragraphs: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    figure: Callable[[], Any] | None = None  # Drawn only if the format shows figures.
    caption: str = ""
    remarks: list[tuple[str, str]] = field(default_factory=list)  # Each with its kind.


def check_decimals(decimals: object) -> int:
    if check_number(decimals, "The number of decimals") not in range(1, 11):
        raise DataError(f"The number of decimals must be from 1 to 10, not {decimals!r}.")
    return int(check_number(decimals, ""))


def default_title(findings: Findings) -> str:
    name = findings.study.name
    return f"ROC analysis: {name}" if name else "ROC analysis"


def software() -> dict[str, str]:
    packages = ("roc-widgets", "numpy", "scipy", "pandas")
    return {name: version(name) for name in packages} | {"python": platform.python_version()}


def area_table(areas: Iterable[AreaResult], confidence: float, decimals: int) -> Table:
    header = [
        "",
        f"Area ({fmt.percent(confidence)} interval)",
        "SE",
        "p against chance (one-sided)",
    ]
    return header, [
        [
            area.markers[0] + ("" if area.fpr == (0, 1) else f", FPR {fmt.span(area.fpr)}"),
            fmt.estimate(area.estimate, area.ci, decimals),
            fmt.number(area.se, decimals),
            fmt.pvalue(area.pvalue),
        ]
        for area in areas
    ]


def main_tables(findings: Findings, decimals: int) -> list[Table]:
    """Each curve's area, and the comparisons of areas."""
    confidence = findings.settings.confidence
    if len(findings.selection.compared) == 1:
        return [area_table(findings.present("auc", "partial_auc"), confidence, decimals)]
    found = [area_table(findings.present("auc_a", "auc_b"), confidence, decimals)]
    if compared := findings.present("auc", "partial_auc", "wieand", "parametric"):
        found.append(tables.differences_table(compared, findings.results.get("scan"), decimals))
    return found


class _Writer:
    def __init__(self, findings: Findings, decimals: int) -> None:
        self.findings, self.decimals = findings, decimals
        self._said: set[str] = set()

    def section(self, title: str, names: Iterable[str], **parts: Any) -> Section:
        """A section with the remarks of these results that no earlier one has made."""
        remarks = []
        for name in names:
            result = self.findings.results.get(name)
            if name in self.findings.errors:
                remarks.append(("Not computed", self.findings.errors[name]))
            elif result is not None:
                about = vars(result) if isinstance(result, Result) else result.attrs
                remarks += [
                    ("Warning" if t in about["warnings"] else "Note", t) for t in about["notes"]
                ]
        remarks = [remark for remark in dict.fromkeys(remarks) if remark[1] not in self._said]
        self._said.update(text for _, text in remarks)
        return Section(title, remarks=remarks, **parts)

    def data(self) -> Section:
        findings, curves = self.findings, self.findings.selection.compared
        origin = findings.origin
        rows = [[c.label, f"{c.direction} is positive", str(design_of(c).counts)] for c in curves]
        section = Section("Data", tables=[(["Curve", "Direction", "Rows"], rows)])
        if origin:
            section.remarks = [("Reading", text) for text in origin.reading.assumptions]
            section.remarks += [("Warning", text) for text in origin.hints]
            section.remarks += [
                ("Reading", f"The grades of {fmt.quoted(name)} rise as {fmt.listing(order, 50)}.")
                for name, order in origin.layout.grades.items()
            ]
        return section

    def areas(self) -> Section:
        findings = self.findings
        said = sentences.summary(findings.results)
        shaded = " The shading marks the range of the partial area." * (
            "partial_auc" in findings.results
        )
        bands = "".join(
            f" with {fmt.percent(b.confidence)} bands" for b in findings.present("band_a")
        )
        section = self.section(
            "Results",
            ("auc", "auc_a", "auc_b", "partial_auc", "wieand", "parametric", "band_a", "band_b"),
            paragraphs=[" ".join(said)] * bool(said),
            tables=main_tables(findings, self.decimals),
            figure=lambda: figures.roc_figure(findings, self.decimals),
            caption=f"ROC curves{bands}.{shaded}",
        )
        section.remarks += [("Note", sentences.WHICH_P)] * ("scan" in findings.results)
        return section

    def whole_curves(self) -> Section:
        names = ("venkatraman", "campbell", "scan")
        tests = self.findings.present(*names)
        return self.section(
            "Whole curves",
            names,
            tables=[tables.resampled_table(tests)],
            figure=lambda: figures.null_figure(self.findings),
            caption="What equal curves would give, and the observed value.",
        )

    def all_curves(self) -> Section:
        findings, confidence = self.findings, self.findings.settings.confidence
        said = [
            f"{sentences.contrast_sentence(test, confidence)} χ² = "
            f"{fmt.number(test.statistic, self.decimals)} on {test.df} degrees of freedom."
            for test in findings.present("contrast")
        ]
        found = [
            tables.pairs_table(p, confidence, self.decimals) for p in findings.present("pairs")
        ]
        return self.section("All curves", ("contrast", "pairs"), paragraphs=said, tables=found)

    def readers(self) -> Section:
        findings, areas = self.findings, ("reader_areas_a", "reader_areas_b")
        fixed, general = map(findings.results.get, ("lee_rosner", "reader_test"))
        found = [tables.reader_tests(fixed, general, self.decimals)] if fixed else []
        return self.section(
            "Readers",
            ("lee_rosner", "reader_test", *areas),
            paragraphs=[" ".join(sentences.reader_sentences(fixed, general))] if fixed else [],
            tables=found
            + [tables.reader_table(r, self.decimals) for r in findings.present(*areas)],
            figure=lambda: figures.forest_figure(findings),
            caption="Each reader's difference in area, with its interval.",
        )

    def margins(self) -> Section:
        names = ("equivalence", "noninferiority")
        tests = self.findings.present(*names)
        said = [" ".join(map(sentences.margin_sentence, tests))]
        found = [tables.margins_table(tests, self.decimals)]
        return self.section("Margins", names, paragraphs=said, tables=found)

    def cutoffs(self) -> Section:
        findings, selection = self.findings, self.findings.selection
        rows = [
            (curve, "best", findings.results[name].to_frame().head(20))
            for curve, name in zip(
                selection.compared, ("best_cutoffs_a", "best_cutoffs_b"), strict=False
            )
            if name in findings.results
        ]
        chosen = selection.compared[selection.side(findings.settings.cutoff_curve)]
        rows += [(chosen, "chosen", frame) for frame in findings.present("cutoff")]
        found = []
        for curve, kind, frame in rows:
            header, body = tables.rates_table(curve, frame, _RATES, self.decimals)
            found.append(([f"{curve.label}, {kind}", *header[1:]], body))
        said = [f"{best.method}." for best in findings.present("best_cutoffs_a")]
        names = ("best_cutoffs_a", "best_cutoffs_b", "cutoff")
        return self.section("Cutoffs", names, paragraphs=said, tables=found)

    def closing(self) -> list[Section]:
        paragraph, references = methods(self.findings)
        settings = [[k, fmt.exact(v)] for k, v in self.findings.changed_settings().items()]
        used = ", ".join(f"{name} {number}" for name, number in software().items())
        return [
            Section("Methods", [paragraph]),
            Section("References", references),
            Section("Settings", [f"Computed with {used}."], [(["Setting", "Value"], settings)]),
        ]


def document(findings: Findings, decimals: int) -> list[Section]:
    writer, calls = _Writer(findings, check_decimals(decimals)), findings.calls
    optional = {
        "venkatraman": writer.whole_curves,
        "pairs": writer.all_curves,
        "reader_areas_a": writer.readers,
        "equivalence": writer.margins,
        "best_cutoffs_a": writer.cutoffs,
    }
    opening = [writer.data(), writer.areas()]
    return opening + [write() for k, write in optional.items() if k in calls] + writer.closing()
