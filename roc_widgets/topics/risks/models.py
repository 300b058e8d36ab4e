"""Which of A and B are risk models, and the calls about them."""

from typing import Any, NamedTuple

import numpy as np

from ...core.methods.cutoffs.lists import is_yes_or_no
from ...core.methods.risks.brier import compare_brier
from ...core.methods.risks.calibration import Calibration, calibration
from ...core.methods.risks.net_benefit import net_benefit
from ...core.study.curve import Curve
from ...core.study.risks import AS_RISKS, guessed_scale, is_surely_a_risk
from ...core.study.strata import at_cutoffs
from ...core.support.errors import DataError
from ...core.support.options import check_range
from ..common.curve_values import shown_curves
from ..cutoffs.findings import reported_curves
from ..framework.calls import Call, call, or_refusal
from ..framework.view import View
from .settings import NOT_RISKS

CALIBRATIONS = ("calibration_a", "calibration_b")
_MOST_STEPS = 100


class Strategy(NamedTuple):
    """A or B as a way to decide: by its risks if it has a `scale`, and otherwise as a test."""

    side: str
    curve: Curve
    name: str
    color: str
    scale: str | None
    cutoff: Any


def marker_of(view: View, side: int) -> Any:
    s = view.settings
    return s.marker_b if side and s.group is None else s.marker_a


def scale_of(view: View, side: int) -> str:
    """What the scores of A or B are: as the user says, or else as they seem."""
    guess = guessed_scale(view.curves[side]) or NOT_RISKS
    return str(view.settings.risk_scale.get(marker_of(view, side), guess))


def has_models(view: View) -> bool:
    is_risk = (scale_of(view, side) != NOT_RISKS for side in range(len(view.curves)))
    return not AS_RISKS.obstacle(*view.curves) and any(is_risk)


def are_surely_models(view: View) -> bool:
    """Whether more than the range of some scores says that they are risks."""
    return view.settings._has_thresholds or any(
        scale_of(view, side) != NOT_RISKS
        and (marker_of(view, side) in view.settings.risk_scale or is_surely_a_risk(curve))
        for side, curve in enumerate(view.curves)
    )


def _sides(view: View) -> list[Strategy]:
    typed = [cutoffs for _, cutoffs in reported_curves(view)]
    found = []
    for side, curve in enumerate(shown_curves(view)):
        scale = None if (own := scale_of(view, side)) == NOT_RISKS else own
        cutoff = None if scale else next(iter(typed[side]), None)
        name, color = view.name(curve.label), view.selection.colors[side]
        found.append(Strategy("ab"[side], curve, name, color, scale, cutoff))
    return found


def models(view: View) -> list[Strategy]:
    """Those of A and B whose scores are risks."""
    return [own for own in _sides(view) if own.scale]


def calibrated(view: View) -> list[tuple[Strategy, Calibration]]:
    """Each model whose calibration is known, with that result."""
    return [(own, found) for own in models(view) if (found := view[f"calibration_{own.side}"])]


def strategies(view: View) -> list[Strategy]:
    """Those that have a decision curve. Of two groups, whose prevalences differ, only the first."""
    found = [
        own
        for own in _sides(view)
        if own.scale or own.cutoff is not None or is_yes_or_no(at_cutoffs(own.curve))
    ]
    return found if view.paired else found[:1]


def lacking_a_cutoff(view: View) -> list[str]:
    """The name of a plain marker that could stand beside the model, if it had a cutoff."""
    known = [own.side for own in strategies(view)]
    return [own.name for own in _sides(view) if view.paired and own.side not in known]


def _scale(scale: str | None) -> str:
    """As the library takes it. Its default is enough for probabilities."""
    return "auto" if scale in (None, "probability") else str(scale)


def _thresholds(view: View) -> tuple[float, ...]:
    """Evenly through the reasonable range: each percent, or finer in a narrow range."""
    low, high = check_range(view.settings.threshold_range, "The range of thresholds")
    if low <= 0 or high >= 1:
        raise DataError("The thresholds must lie strictly between 0 and 1, such as 0.05 to 0.5.")
    step = next(s for s in (0.0001, 0.001, 0.01) if (high - low) / s <= _MOST_STEPS + 1e-9)
    steps = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
    return tuple(np.unique(np.append(steps, [low, high]).round(8)).tolist())


def calls(view: View) -> dict[str, Call]:
    s, risks, deciding = view.settings, models(view), strategies(view)
    level = {"prevalence": s.prevalence, "confidence": s.confidence}
    found = {
        f"calibration_{own.side}": call(calibration, own.curve, scale=_scale(own.scale), **level)
        for own in risks
    }
    scales = tuple(_scale(own.scale) for own in deciding)
    level["scale"] = scales if set(scales) != {"auto"} else "auto"
    curves = [own.curve for own in deciding]
    if len(risks) == 2 and view.paired:
        found["brier"] = call(compare_brier, *curves, **level)
    if any(own.cutoff is not None for own in deciding):
        level["cutoffs"] = tuple(own.cutoff for own in deciding)
    found["net_benefit"] = call(net_benefit, *curves, thresholds=s.threshold, **level)
    found["decision_curve"] = or_refusal(
        lambda: call(net_benefit, *curves, thresholds=_thresholds(view), **level)
    )
    return found
