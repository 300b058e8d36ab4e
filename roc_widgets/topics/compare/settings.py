"""The settings of the question Compare."""

from typing import Any

import traitlets as tr

from ..settings.declare import PLAN, RATE_LIMITS, STUDY, choice, setting
from ..settings.traits import Pair


class CompareSettings(tr.HasTraits):
    """Wieand's window, and the margins."""

    specificity_window = setting(
        Pair((0.8, 1.0)),
        "Wieand's window of specificities",
        "Specificity",
        belongs_to=PLAN,
        flag="--specificity",
        limits=RATE_LIMITS,
    )
    wieand_weight = choice(
        {"uniform": "even", "triangular": "peaked", "point": "midpoint"},
        "How Wieand's window is weighted; a point lies at its middle",
        "Weight",
        belongs_to=PLAN,
    )
    bounds = setting(
        Pair((-0.05, 0.05)),
        "The bounds of equivalence; the lower is that of non-inferiority. Giving them adds "
        "non-inferiority to the manuscript",
        "Bounds",
        belongs_to=STUDY,
        flag="--bounds",
        limits=(-0.3, 0.3, 0.001),
    )
    _claims = setting(
        tr.Bool(False), "Whether somebody has chosen the bounds", "Margin", belongs_to=STUDY
    )
    alpha = setting(
        tr.Float(0.05),
        "The one-sided level of the tests at `bounds`",
        "α",
        belongs_to=PLAN,
        flag="--alpha",
        presets=((0.01, 0.025, 0.05, 0.1), "{:g}".format),
    )

    _alpha_chosen = setting(tr.Bool(False), "Whether somebody has set `alpha`", belongs_to=PLAN)

    @tr.validate("alpha")
    def _alpha_is_chosen(self, proposal: Any) -> Any:
        """A margin that is typed on the screen then leaves it alone, even at its default."""
        self._alpha_chosen = True
        return proposal["value"]

    @tr.validate("bounds")
    def _bounds_chosen(self, proposal: Any) -> Any:
        """Also where they are the default ones, which no observer would hear of."""
        self._claims = True
        return proposal["value"]
