"""The Readers tab: who is included, each reader's areas, and the two tests."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.support import formatting as fmt
from ...core.support.arrays import Floats
from ...report import sentences, tables
from ...topics.palette import WEIGHT
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..browser.widgets import Checklist
from ..controls import box, html, set_visible
from ..figures.forest import ForestFigure
from .areas import area_controls
from .base import Panel, failures, section

_AREAS = ("reader_areas_a", "reader_areas_b")
_TESTS = ("lee_rosner", "reader_test")


class ReadersPanel(Panel):
    needs = frozenset({*_AREAS, *_TESTS, "reader_differences"})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-readers")
        self._included = Checklist(label="Readers to include", fewest=1).add_class("roc-checklist")
        self.controls.bind(self._included, self._tick, self._ticked)
        self._areas, self._differences = ForestFigure("Area"), ForestFigure("A − B")
        each = section("roc-each-reader", "Readers", "", self._included)
        each.children += (box("roc-figures", self._areas.widget, self._differences.widget),)
        self._tests, self._summary = html("roc-numbers"), html("roc-summary")
        self._comparison = section("roc-reader-tests", "Two questions", "")
        self._comparison.children += (self._tests,)
        self._table = html("roc-numbers")
        listed = section("roc-reader-table", "Areas and operating points", "(FPR, TPR)")
        listed.children += (self._table,)
        area = area_controls(self.controls, settings, model=False)
        self.arrange(area, each, self._comparison, self._summary, listed)

    def _tick(self) -> None:
        readers, excluded = self.settings.study.readers, self.settings.excluded_readers
        with self._included.hold_sync():
            self._included.options = [fmt.exact(reader) for reader in readers]
            self._included.value = [i for i, reader in enumerate(readers) if reader not in excluded]

    def _ticked(self, positions: list[int]) -> None:
        readers = enumerate(self.settings.study.readers)
        self.settings.excluded_readers = [reader for i, reader in readers if i not in positions]

    def show(self, view: View) -> None:
        compared = len(view.selection.compared) == 2
        set_visible(self._comparison, compared)
        set_visible(self._differences.widget, compared)
        if not self.memo.changed("results", *(view.outcomes.get(name) for name in self.needs)):
            return
        areas = [result for name in _AREAS if (result := view.result(name))]
        fixed, general = (view.result(name) for name in _TESTS)
        frames = [result.to_frame() for result in areas]
        readers = list(frames[0]["reader"]) if frames else []
        names = [fmt.exact(reader) for reader in readers]
        series = [_aligned(frame, readers) for frame in frames]
        differences = view.result("reader_differences")
        rows = _aligned(differences.to_frame(), readers) if differences else np.empty((0, 3))
        if general:
            names.append("mean")
            rows = np.vstack([rows, [general.estimate, *general.ci]])
            means = zip(series, general.estimates, strict=True)
            series = [np.vstack([found, [mean, np.nan, np.nan]]) for found, mean in means]
        self._areas.show(names, list(zip(series, view.selection.colors, strict=False)), [])
        self._differences.show(names, [(rows, WEIGHT)], [0])
        table = markup.table(*tables.reader_tests(fixed, general)) if fixed else ""
        self._tests.value = table + failures(view, *_TESTS)
        said = sentences.reader_sentences(fixed, general) if fixed else []
        self._summary.value = markup.sentence(*said) + markup.remarks([general or fixed, *areas])
        listed = "".join(markup.table(*tables.reader_table(result)) for result in areas)
        self._table.value = listed + failures(view, *_AREAS) * (not compared)


def _aligned(frame: pd.DataFrame, readers: list[Any]) -> Floats:
    """The estimates and limits of these readers, the pooled curve's last."""
    own = frame.iloc[:-1].set_index("reader").reindex(readers[:-1])
    return np.vstack([part[["estimate", "ci_low", "ci_high"]] for part in (own, frame.tail(1))])
