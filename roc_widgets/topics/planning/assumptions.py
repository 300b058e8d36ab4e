"""What a study is planned for, and what is assumed about it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import traitlets as tr

from ...simulation.pilot import MOST_CORRELATION, Pilot
from ..settings.traits import Pair, Spelt, on_its_slider, slider_trait


class Aim(NamedTuple):
    """`uses` names the assumptions that the plan depends on, in the order of their controls."""

    title: str
    uses: tuple[str, ...]


_ONE_CURVE = ("auc_a", "spread_a")
_TWO_CURVES = ("auc_a", "auc_b", "spread_a", "spread_b", "correlation", "paired")
_STUDY = ("prevalence", "alpha", "losses")
AIMS = {
    "compare": Aim("Show that two AUCs differ", (*_TWO_CURVES, "power", *_STUDY)),
    "window": Aim(
        "Show that two tests differ in a window of specificity",
        (*_TWO_CURVES, "specificity_window", "power", *_STUDY),
    ),
    "noninferiority": Aim(
        "Show that A is not much worse than B", (*_TWO_CURVES, "margin", "power", *_STUDY)
    ),
    "chance": Aim("Show that one test is better than chance", (*_ONE_CURVE, "power", *_STUDY)),
    "width": Aim("Estimate one AUC precisely", (*_ONE_CURVE, "width", *_STUDY)),
    "rates": Aim(
        "Estimate a sensitivity and a specificity",
        ("sensitivity", "specificity", "half_width", *_STUDY),
    ),
    "readers": Aim(
        "Compare two tests in a reader study", ("n_readers", "effect", "power", "alpha", "losses")
    ),
}
CROSSING = {"auc_a": 0.75, "auc_b": 0.75, "spread_a": 1.0, "spread_b": 2.5}


class Assumptions(Spelt):
    aim: Any = tr.Enum(list(AIMS), "compare", help="What the study is to show")
    auc_a = slider_trait(0.85, 0.5, 0.99, 0.005, "AUC of A", "The true AUC of test A")
    auc_b = slider_trait(0.75, 0.5, 0.99, 0.005, "AUC of B", "The true AUC of test B")
    spread_a = slider_trait(
        1.0, 0.25, 4, 0.05, "SD ratio of A", "A's SD with the condition over its SD without"
    )
    spread_b = slider_trait(
        1.0, 0.25, 4, 0.05, "SD ratio of B", "B's SD with the condition over its SD without"
    )
    correlation = slider_trait(
        0.5,
        -MOST_CORRELATION,
        MOST_CORRELATION,
        0.05,
        "Correlation",
        "Between the scores of A and B, among subjects of one true status",
    )
    paired: Any = tr.Bool(True, help="Whether every subject has both tests")
    specificity_window: Any = Pair((0.8, 1.0), help="The specificities of Wieand's test")
    margin = slider_trait(0.05, 0.01, 0.2, 0.005, "Margin", "The loss of AUC that is acceptable")
    width = slider_trait(
        0.1, 0.02, 0.3, 0.005, "Width of the CI", "From the lower to the upper limit"
    )
    sensitivity = slider_trait(0.9, 0.5, 0.99, 0.01, "Sensitivity", "The expected sensitivity")
    specificity = slider_trait(0.8, 0.5, 0.99, 0.01, "Specificity", "The expected specificity")
    half_width = slider_trait(
        0.05, 0.01, 0.2, 0.005, "Precision, ±", "Half of the width of each CI"
    )
    n_readers = slider_trait(8, 2, 40, 1, "Readers", "The readers of the planned study")
    effect = slider_trait(0.08, 0.01, 0.2, 0.005, "AUC difference", "In the readers' mean AUC")
    prevalence = slider_trait(
        0.5, 0.01, 0.99, 0.01, "Prevalence", "The share of the subjects who have the condition"
    )
    power = slider_trait(0.8, 0.5, 0.99, 0.01, "Power", "The chance that the study succeeds")
    alpha = slider_trait(
        0.05,
        0.005,
        0.2,
        0.005,
        "α, two-sided",
        "The significance level. Non-inferiority is tested one-sided at half of it",
    )
    losses = slider_trait(
        0.0, 0, 0.5, 0.01, "Losses", "The share of recruits who will not be analysed"
    )
    compare_tests: Any = tr.Bool(False, help="Whether to simulate the power of three tests")

    @property
    def _ratio(self) -> float:
        """The subjects without the condition for each one with it."""
        return float(f"{(1 - self.prevalence) / self.prevalence:.5g}")

    @property
    def _fpr(self) -> tuple[float, float]:
        """The window, as a range of false positive rates."""
        low, high = self.specificity_window
        return round(1 - high, 9), round(1 - low, 9)

    @property
    def _has_two_curves(self) -> bool:
        return "auc_b" in AIMS[self.aim].uses

    @property
    def _compares_tests(self) -> bool:
        """Whether the aim is one for which three tests can be set side by side."""
        return self.aim in ("compare", "window")


NAMES = tuple(name for name, value in vars(Assumptions).items() if isinstance(value, tr.TraitType))


def on_sliders(values: Mapping[str, float | None]) -> dict[str, Any]:
    """Return each assumption that has a value, as the nearest that its slider can take."""
    known = {name: value for name, value in values.items() if value is not None}
    return {name: on_its_slider(getattr(Assumptions, name), x) for name, x in known.items()}


def from_pilot(pilot: Pilot) -> dict[str, Any]:
    """Return the assumptions that a pilot suggests. A curve with no binormal fit is symmetric."""
    found = {name: getattr(pilot, name) for name in ("correlation", "prevalence")}
    found |= {"sensitivity": pilot.sensitivity, "specificity": pilot.specificity}
    for side, area, spread in zip("ab", pilot.aucs, pilot.spreads, strict=False):
        found |= {f"auc_{side}": area, f"spread_{side}": spread or 1.0}
    return on_sliders(found) | {"paired": pilot.paired}
