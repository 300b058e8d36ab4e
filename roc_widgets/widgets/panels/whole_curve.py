"""The Whole curve tab: the two tests of equal curves, and what else holds for all cutoffs."""

from typing import Any

import ipywidgets as w

from ...core.methods.bands.bands import Band
from ...core.study.curve import are_paired
from ...core.support import formatting as fmt
from ...report import sentences
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import box, html, set_visible
from ..figures.errors import ErrorFigure
from .base import Panel, failures, section
from .resampled import ResampledBlock, exchange_control, permutation_controls

_TIES = [("interpolate", "interpolate"), ("common ranks", "common")]
_SLOPES = [("from the sizes", "sizes"), ("with correlations", "spearman")]
_SIDES = [("both", "two-sided"), ("lower", "lower"), ("upper", "upper")]
_LEVELS = (0.9, 0.95, 0.975, 0.99)


class WholeCurvePanel(Panel):
    needs = frozenset({"venkatraman", "campbell", "ks_a", "ks_b", "coverage_a", "coverage_b"})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-whole-curve")
        controls = self.controls
        self._errors = ErrorFigure()
        self._tests = {
            "venkatraman": ResampledBlock("E", self._errors.widget),
            "campbell": ResampledBlock("Distance"),
        }
        ties, slope = (
            controls.choice("Ties", "ties", _TIES),
            controls.choice("Slope", "slope", _SLOPES),
        )
        self._paired_only = ties, slope
        summed = section(
            "roc-summed-gap",
            "Venkatraman and Begg",
            "summed gap",
            exchange_control(controls),
            ties,
        )
        widest = section("roc-campbell", "Campbell", "widest gap, at the arrow", slope)
        summed.children += (self._tests["venkatraman"].widget,)
        widest.children += (self._tests["campbell"].widget,)
        self._summary = html("roc-summary")
        count = box("roc-section", box("roc-row", *permutation_controls(controls)))
        self._comparison = box("roc-stack", count, summed, widest, self._summary)

        levels = box("roc-row", self._level_picker(0), self._level_picker(1))
        each = section(
            "roc-each-curve",
            "Each curve",
            "",
            controls.choice("Band edges", "band_side", _SIDES),
            controls.number("Try half-width", "coverage_half_width"),
            controls.check("Mark KS", "show_ks"),
        )
        self._table = html("roc-numbers")
        each.children += (
            controls.reveal(levels, lambda: settings.band == "kolmogorov"),
            self._table,
        )
        self.arrange(self._comparison, each)

    def _level_picker(self, side: int) -> w.Dropdown:
        """The Kolmogorov band's level for one class."""
        settings = self.settings

        def read() -> Any:
            return settings.class_confidence and settings.class_confidence[side]

        def write(level: float | None) -> None:
            pair: list[float | None] = list(settings.class_confidence or (level, level))
            pair[side] = level
            settings.class_confidence = level and pair

        def options() -> list[tuple[str, float | None]]:
            levels = sorted({*_LEVELS, read() or _LEVELS[0]})
            return [("equal share", None), *((fmt.percent(level), level) for level in levels)]

        label = ("Level for the negatives", "Level for the positives")[side]
        return self.controls.picker(label, options, read, write)

    def show(self, view: View) -> None:
        curves = view.selection.compared
        set_visible(self._comparison, len(curves) == 2)
        for control in self._paired_only:
            set_visible(control, are_paired(curves[0], curves[-1]))
        results = [view.result(name) for name in self._tests]
        general = next((result.notes for result in results[::-1] if result), ())
        for name, block in self._tests.items():
            block.show(view.outcomes.get(name), general)
        self._errors.show(results[0], view.selection.colors)
        said = []
        if all(results):
            said = sentences.two_tests(results[0], results[1], self.settings.confidence)
        self._summary.value = markup.sentence(*said) + markup.remarks([results[1] or results[0]])
        self._table.value = self._each_curve(view)

    def _each_curve(self, view: View) -> str:
        header = ["", "KS distance", "Band half-width", "Bootstrap coverage of your half-width"]
        rows, coverages = [], []
        for side, curve in zip("ab", view.selection.compared, strict=False):
            ks, coverage = view.result(f"ks_{side}"), view.result(f"coverage_{side}")
            rows.append(
                [
                    curve.label,
                    f"{fmt.number(ks.statistic)} at {ks.rule}" if ks else fmt.MISSING,
                    _width(view.result(f"band_{side}")),
                    f"{coverage.estimate:.1%}" if coverage else fmt.MISSING,
                ]
            )
            coverages.append(coverage)
        said = [note for s in "ab" if (ks := view.result(f"ks_{s}")) for note in ks.notes]
        problems = failures(view, "coverage_a", "coverage_b")
        return markup.table(header, rows) + problems + markup.remarks(coverages, but=said)


def _width(band: Band | None) -> str:
    return fmt.number(band.half_width) if band else fmt.MISSING
