"""The settings of the files that are exported."""

import traitlets as tr

from .declare import EXPLORER, STUDY, setting
from .traits import LiveDict, Whole

LAYERS = {
    "bands": "bands",
    "areas": "AUCs",
    "chance": "chance line",
    "others": "other curves",
    "marks": "cutoff, gaps and points",
    "difference": "difference",
    "range": "FPR range",
    "weight": "Wieand weight",
}
DEFAULT_WIDTH = 127.0  # In mm.
SLIDE_WIDTH = 254.0  # From here on a figure has large type, and its legend beside it.


def _widths(current: float | None) -> dict[float | None, str]:
    known = {85.0: "one column (85 mm)", None: "127 mm", 170.0: "two columns (170 mm)"}
    known[SLIDE_WIDTH] = "a slide, in large type"
    return known if current in known else known | {current: f"{current:g} mm"}


class ExportSettings(tr.HasTraits):
    """How figures and reports are written."""

    figure_width = setting(
        tr.Float(None, allow_none=True, min=50, max=300),
        "The width of a figure's file, in mm; None is 127. From 254 it is a slide, in large type",
        "Width",
        belongs_to=EXPLORER,
        flag="--figure-width",
        labels=lambda view: _widths(view.settings.figure_width),
    )
    figure_dpi = setting(
        Whole(300, min=50, max=1200),
        "The resolution of PNG and TIFF files",
        "Resolution",
        belongs_to=EXPLORER,
        flag="--dpi",
        presets=((300, 600), "{} dpi".format),
    )
    greyscale = setting(
        tr.Bool(False),
        "Whether a figure's file is in greyscale",
        "Greyscale",
        belongs_to=EXPLORER,
        flag="--greyscale",
    )
    figure_title = setting(
        tr.Unicode(), "The title above the figure in its file", "Title", belongs_to=STUDY
    )
    figure_labels = setting(
        LiveDict(value_trait=tr.Unicode()),
        "By a curve's label, its name in figures and in the manuscript",
        belongs_to=STUDY,
    )
    figure_layers = setting(
        tr.Any(tuple(LAYERS)[:6]),
        'What a figure file may show. Also `"range"` and `"weight"`',
        "Draw",
        belongs_to=EXPLORER,
    )
    _title = setting(
        tr.Unicode(),
        "The title of a report from the screen",
        "Report title",
        belongs_to=STUDY,
        placeholder="ROC analysis",
    )
    _decimals = setting(
        Whole(3, min=1, max=10),
        "The decimals in that report",
        "Decimals",
        belongs_to=EXPLORER,
        presets=(range(1, 7), str),
    )
