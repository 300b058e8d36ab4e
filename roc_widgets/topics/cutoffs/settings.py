"""The settings of the question Cutoffs."""

import re
from numbers import Real
from typing import Any

import traitlets as tr

from ..settings.declare import EXPLORER, PLAN, STUDY, choice, same, setting
from ..settings.traits import LiveDict, Pair, Whole, as_tuples

COLUMNS = {
    "counts and rates": ("tp", "fp", "fn", "tn", "sensitivity", "specificity"),
    "predictive values": ("ppv", "npv", "false_discovery_rate", "false_omission_rate"),
    "errors": ("fnr", "fpr", "accuracy", "error_rate", "prevalence"),
    "ratios": ("lr_positive", "lr_negative", "odds_ratio"),
    "indices and costs": (
        "youden",
        "sensitivity_plus_specificity",
        "corner_distance",
        "cost_index",
    ),
}
_CRITERIA = {"youden": "Youden index", "corner": "corner distance", "cost": "cost"}
_REQUIRED = {rate: f"required {rate}" for rate in ("sensitivity", "specificity")}


def as_cutoff(value: Any) -> Any:
    """Return the value, but text that is a number, as on the command line, as that number."""
    is_number = isinstance(value, str) and re.fullmatch(r"-?\d*\.?\d+(e-?\d+)?", value)
    return float(value) if is_number else None if value == "none" else value


class PairOfCutoffs(Pair):
    """Two numbers or grades. Whether they suit the curve is for the method to say."""

    info_text = "a low and a high cutoff"

    def validate(self, obj: Any, value: Any) -> tuple[Any, Any]:
        given = as_tuples(value)
        pair = list(map(as_cutoff, given)) if isinstance(given, tuple) else []
        if len(pair) != 2 or not all(isinstance(end, Real | str) for end in pair):
            self.error(obj, value)
        low, high = (end if isinstance(end, str | bool) else float(end) for end in pair)
        return low, high


class CutoffSettings(tr.HasTraits):
    """The chosen cutoffs, what makes one the best, and the table."""

    cutoff_curve = setting(
        tr.Enum(["a", "b"], "a"),
        "Whose cutoffs are shown",
        "Curve",
        belongs_to=PLAN,
        labels=lambda view: {side: curve.label for side, curve in view.sides},
        when=lambda view: view.compares,
    )
    cutoff_criterion = choice(
        _CRITERIA | _REQUIRED, "What makes a cutoff the best", "By", belongs_to=PLAN
    )
    required_rate = setting(
        tr.Float(0.9),
        "The sensitivity or specificity that the criterion requires",
        "At least",
        belongs_to=PLAN,
        when=lambda view: view.settings.cutoff_criterion in _REQUIRED,
    )
    rectangle = choice(
        {"exact": "exact", "wald": "Wald", "kolmogorov": "simultaneous"},
        "The region for a cutoff's two rates; clusters always get Wald's",
        "Rectangle",
        belongs_to=EXPLORER,
    )
    cost_ratio = setting(
        tr.Any(),
        "The cost of a false positive over that of a false negative",
        "Cost ratio",
        belongs_to=STUDY,
        placeholder="FP : FN",
        when=lambda view: view.settings.costs is None,
    )
    costs = setting(
        LiveDict(default_value=None, allow_none=True),
        "All four costs in place of `cost_ratio`, as in `cutoff_table`",
        belongs_to=STUDY,
    )
    cutoff_list = setting(
        tr.Any("Data"),
        "The cutoffs in the table",
        "List",
        belongs_to=STUDY,
        placeholder="Data, or 1 TO 10 BY 3",
    )
    cutoff = setting(
        tr.Any(), "The chosen cutoff; None follows the best one", "Cutoff", belongs_to=STUDY
    )
    compared_cutoffs = setting(
        tr.Any((None, None)),
        "The cutoffs at which A and B are compared; a yes/no test needs none",
        belongs_to=STUDY,
        flag="--cutoffs",
        words=2,
    )
    zones = setting(
        PairOfCutoffs(None, allow_none=True),
        "The low and the high cutoff of the rule-out, grey and rule-in zones, in the units of the "
        "curve whose cutoffs are shown",
        belongs_to=STUDY,
        flag="--zones",
        words=2,
        metavar=("LO", "HI"),
    )
    _chosen_cutoffs = setting(
        tr.Dict(), "By curve, for when the user comes back to it", belongs_to=STUDY
    )
    _paired_cutoffs = setting(
        tr.Dict(),
        "By setting and curve, the cutoffs that were given in a pair for A and B",
        belongs_to=STUDY,
    )
    cutoff_page = setting(
        Whole(None, allow_none=True, min=0),
        "The page of the table of cutoffs; None is the one with the cutoff",
        "Page",
        belongs_to=STUDY,
    )
    _cutoff_columns = choice(
        same(*COLUMNS), "Which rates the table shows", "Columns", belongs_to=EXPLORER
    )

    @tr.observe("cutoff", "cutoff_list")
    def _forget_page(self, _: Any) -> None:
        self.cutoff_page = None

    @tr.validate("cost_ratio", "cutoff_list")
    def _cutoffs_as_tuples(self, proposal: Any) -> Any:
        return as_tuples(proposal["value"])
