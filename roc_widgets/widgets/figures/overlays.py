"""What the tabs point out on the ROC figure."""

from collections.abc import Callable, Sequence

import bqplot as bq
import numpy as np

from ...core.methods.bands.kolmogorov import KolmogorovSmirnov
from ...core.methods.campbell import CampbellResult
from ...core.methods.cutoffs.regions import Rectangles, SensitivityResult
from ...topics.palette import EXTREME, NEUTRAL
from .marks import Handles, draw, draw_lines, draw_span, line, shape


class Overlays:
    def __init__(
        self, scales: dict[str, bq.LinearScale], cutoff_dragged: Callable[[float, float], None]
    ) -> None:
        self._ks = line(scales, NEUTRAL, stroke_width=2.2, line_style="dotted")
        self._arrow = line(scales, EXTREME, stroke_width=2.2, apply_clip=False)
        self._rectangle = shape(scales, EXTREME, 0.07, stroke_width=1, close_path=True)
        self._mantel = line(scales, EXTREME, stroke_width=1.6)
        self._cutoff = Handles(scales, EXTREME, lambda _, x, y: cutoff_dragged(x, y))
        self.lines = [self._ks, self._arrow, self._rectangle, self._mantel]
        self.handle = self._cutoff.mark

    def show_ks(self, results: Sequence[KolmogorovSmirnov], colors: Sequence[str]) -> None:
        draw_lines(self._ks, [([r.fpr, r.fpr], [r.fpr, r.tpr]) for r in results], colors)

    def show_gap(self, result: CampbellResult | None) -> None:
        """An arrow with a head at each end. Points are complex numbers, which turn easily."""
        if result is None or not result.statistic:
            draw(self._arrow)
            return
        a, b = complex(result.fpr_a, result.tpr_a), complex(result.fpr_b, result.tpr_b)
        barb = (b - a) * min(0.022 / abs(b - a), 0.35)
        left, right = barb * np.exp(0.5j), barb * np.exp(-0.5j)
        path = np.array([a + left, a, a + right, a, b, b - left, b, b - right])
        draw(self._arrow, path.real, path.imag)

    def show_cutoff(self, rectangle: Rectangles | None, mantel: SensitivityResult | None) -> None:
        if rectangle is None:
            draw(self._rectangle)
            self._cutoff.place([], [])
        else:
            box = rectangle.to_frame().iloc[0]
            draw_span(self._rectangle, box.fpr_low, box.fpr_high, box.tpr_high, box.tpr_low)
            self._cutoff.place([box.fpr], [box.tpr])
        if mantel is None or np.isnan(mantel.se):
            draw(self._mantel)
        else:
            caps = np.array([-1, 1, 0, 0, -1, 1]) * 0.012
            draw(self._mantel, 1 - mantel.specificity + caps, np.repeat(mantel.ci, 3))
