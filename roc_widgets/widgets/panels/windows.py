"""The Windows tab: the evidence in every range of FPR, allowing for the search."""

import numpy as np

from ...core.methods.scan import ScanResult
from ...core.support import formatting as fmt
from ...report import sentences
from ...topics.palette import WEIGHT
from ...topics.settings import Settings
from ...topics.view import View
from .. import markup
from ..controls import box, html
from ..figures.windows import LEVELS, OPACITIES, GapFigure, WindowMap
from .base import Panel, outcome_html, section
from .compare import comparison_html
from .resampled import exchange_control


class WindowsPanel(Panel):
    needs = frozenset({"scan", "partial_auc"})

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "roc-windows")
        self._map, self._gap = WindowMap(self._chosen), GapFigure()
        self._key, self._numbers = html("roc-legend"), html("roc-numbers")
        self._summary = html("roc-summary")
        swap = exchange_control(self.controls)
        every = section("roc-scan", "Every window", "click the map to choose one", swap)
        every.children += (box("roc-figures", self._map.widget, self._gap.widget), self._key)
        chosen = section("roc-window", "This window", "the area within it")
        chosen.children += (self.controls.range("FPR", "fpr_range"), self._numbers)
        self.arrange(every, chosen, self._summary)

    def _chosen(self, x: float, y: float) -> None:
        low, high = sorted(min(max(round(100 * end), 0), 100) for end in (x, y))
        low, high = min(low, 99), max(high, low + 1) if low < 100 else 100
        with self.settings.hold_trait_notifications():
            self.settings.fpr_range = low / 100, high / 100
            self.settings.specificity_window = (100 - high) / 100, (100 - low) / 100

    def show(self, view: View) -> None:
        s, scan = self.settings, view.result("scan")
        self._map.show(scan, view.selection.colors, s.fpr_range)
        self._gap.show(scan, s.confidence, s.fpr_range)
        self._key.value = self._legend(view)
        self._numbers.value = outcome_html(
            view.outcomes.get("partial_auc"),
            lambda result: comparison_html(result, view, True, scan.notes if scan else ()),
        )
        self._summary.value = outcome_html(view.outcomes.get("scan"), self._conclusion)

    def _conclusion(self, scan: ScanResult) -> str:
        said = markup.sentence(sentences.scan_sentence(scan, self.settings.confidence))
        return said + markup.notes([sentences.WHICH_P]) + markup.remarks([scan])

    def _legend(self, view: View) -> str:
        shades = 1 - np.cumprod(1 - np.array(OPACITIES))
        keys = []
        for curve, color in zip(view.selection.compared, view.selection.colors, strict=True):
            ramp = "".join(markup.swatch(color, "block", shade) for shade in shades)
            keys.append(markup.key(ramp, curve.label, "ahead"))
        keys.append(markup.key("", "", f"with p if searched ≤ {', '.join(map(str, LEVELS))}"))
        band = f"difference, with a rough {fmt.percent(self.settings.confidence)} band at each FPR"
        return "".join([*keys, markup.key(markup.swatch(WEIGHT), "", band)])
