"""The settings of the question Where."""

from typing import Any

import traitlets as tr

from ..settings.declare import EXPLORER, PLAN, choice, setting


def _paired(view: Any) -> bool:
    return bool(view.paired)


class WhereSettings(tr.HasTraits):
    """The options of the tests of whole curves."""

    exchange = choice(
        {"ranks": "ranks", "values": "values (one scale)"},
        "What the permutation test and the scan swap",
        "Swap",
        belongs_to=PLAN,
    )
    ties = choice(
        {"interpolate": "interpolate", "common": "common ranks"},
        "How Venkatraman and Begg's test treats ties",
        "Ties",
        belongs_to=EXPLORER,
        when=_paired,
    )
    slope = choice(
        {"sizes": "from the sizes", "spearman": "with correlations"},
        "The slope along which Campbell's test measures",
        "Slope",
        belongs_to=EXPLORER,
        when=_paired,
    )
    coverage_half_width = setting(
        tr.Float(0.1),
        "The half-width of a band whose coverage is estimated",
        "Try half-width",
        belongs_to=EXPLORER,
    )
    show_ks = setting(
        tr.Bool(True), "Mark the Kolmogorov-Smirnov distance", "Mark KS", belongs_to=EXPLORER
    )
