"""Colours that stay apart for colour-blind readers, and legible on light and dark themes."""

from typing import Literal

# Okabe and Ito's hues, at a middle lightness.
MARKER_COLORS = (
    "#2581c4",
    "#dd6b0d",
    "#0f9d76",
    "#c76a9f",
    "#a68b00",
    "#45aadd",
    "#9a6b4f",
    "#7f8c99",
)

NEUTRAL = "#8a8f98"
WEIGHT = "#8f6fd0"
SHOWN = "#0f9d76"
EXTREME = "#d1495b"

LINE_STYLES: tuple[Literal["solid", "dashed"], ...] = ("solid", "dashed")  # Of A and of B.
BAND_STYLES = ("block", "hatch")  # Two tints would mix into grey.
LAYER_OPACITIES = (0.1, 0.17, 0.45, 0.7)  # Of layers that lie over each other, each smaller.


def marker_color(index: int) -> str:
    return MARKER_COLORS[index % len(MARKER_COLORS)]
