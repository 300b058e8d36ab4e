"""The made-up blood test of the first lessons, and its two figures with a cutoff to drag."""

from typing import Any

import ipywidgets as w
import numpy as np

from ....simulation.experiments import Screened, true_rates
from ....simulation.population import Population
from ....topics.common.roc_square import curve_line, roc_square
from ....topics.framework.palette import marker_color
from ....topics.framework.plot import Axis, Handles, Layer, Plot
from ...figures.plot import Moved
from ..lesson import slide_to, slider
from ..plots import DIAGONAL, bells, cutoff_point, nearest

_TEST = Population.of(auc=[0.86])
_SD = 10
MEAN_WITHOUT = 50
MEAN_WITH = MEAN_WITHOUT + _SD * float(_TEST.shifts[0])
LOWEST, HIGHEST = 15, 100
CUTOFFS = np.arange(LOWEST, HIGHEST + 1)
COLOR = marker_color(0)


def rates(cutoff: Any) -> tuple[Any, Any]:
    """Return the true false positive rate and sensitivity."""
    return true_rates(_TEST, (cutoff - MEAN_WITHOUT) / _SD)


def screened(people: int, prevalence: float, cutoff: float) -> Screened:
    return Screened.of(people, prevalence, *rates(cutoff))


def cutoff_slider(start: int) -> w.Widget:
    return slider("Cutoff", start, LOWEST, HIGHEST, 1)


def along_the_curve(control: w.Widget) -> Moved:
    """Return what moves the cutoff's slider with a point that is dragged on the ROC figure."""
    return lambda _, x, y: slide_to(control, CUTOFFS[nearest(*rates(CUTOFFS), x, y)])


def scores_plot(cutoff: float, prevalence: float = 0.5) -> Plot:
    across = Axis(LOWEST, HIGHEST, "Score", grid=False)
    return bells(across, (MEAN_WITH, MEAN_WITHOUT), (_SD, _SD), cutoff, prevalence=prevalence)


def roc_plot(cutoff: float, *more: Layer, down_to: float = LOWEST) -> Plot:
    """Return the ROC curve of the cutoffs from the highest `down_to` one, with this one marked."""
    line = curve_line(*rates(np.linspace(HIGHEST, down_to, 150)), COLOR, label="ROC curve")
    fpr, tpr = rates(cutoff)
    handle = Handles([fpr], [tpr])
    return roc_square(line, *more, cutoff_point(fpr, tpr), handles=handle, chance=DIAGONAL)
