"""A plain ROC figure as a Plot, for curves that need none of the explorer's marks."""

from numpy.typing import ArrayLike

from ..framework.axis import FprAxis
from ..framework.plot import Axis, Handles, Layer, Line, LineStyle, Plot


def roc_square(*layers: Layer, handles: Handles | None = None, chance: str = "") -> Plot:
    """Return these layers on the axes of a ROC curve. `chance` names the diagonal in a legend."""
    across, up = Axis(title=FprAxis().title), Axis(title="Sensitivity")
    diagonal = Line([0, 1], [0, 1], width=1, label=chance)
    return Plot(across, up, [diagonal, *layers], handles=handles, shape="square")


def curve_line(
    fpr: ArrayLike, tpr: ArrayLike, color: str, style: LineStyle = "solid", label: str = ""
) -> Line:
    return Line(fpr, tpr, clipped=False, color=color, width=2.5, style=style, label=label)
