"""The settings of the question Markers."""

from typing import Any

import traitlets as tr

from ..settings.declare import EXPLORER, STUDY, choice, same, setting
from ..settings.traits import Whole, as_tuples

_RANKED = ("marker", "estimate", "pvalue", "pvalue_holm", "qvalue", "n")


class MarkerSettings(tr.HasTraits):
    """The contrast between the markers, and the order of their table."""

    contrast = setting(
        tr.Any(),
        "The contrasts that Markers tests; None tests that all areas are equal",
        "Contrast",
        belongs_to=STUDY,
        placeholder="all equal, or 1 -1 0; 0 1 -1",
    )
    rank_order = choice(
        same("rank", *(sign + k for k in _RANKED for sign in ("", "-"))),
        "The column that sorts the ranked markers, falling after a minus; rank is the furthest "
        "from chance first",
        "Sort by",
        belongs_to=EXPLORER,
    )
    _rank_page = setting(
        Whole(0, min=0), "The page of the ranked markers", "Page", belongs_to=STUDY
    )

    @tr.observe("rank_order")
    def _first_page(self, _: Any) -> None:
        self._rank_page = 0

    @tr.validate("contrast")
    def _markers_as_tuples(self, proposal: Any) -> Any:
        return as_tuples(proposal["value"])
