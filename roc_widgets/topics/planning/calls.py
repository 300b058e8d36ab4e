"""The library's calls for a plan, for its check and for the comparison of three tests."""

import math
from collections.abc import Sequence
from typing import Any

from ...core.methods.area import compare_auc
from ...core.methods.venkatraman import venkatraman_test
from ...core.methods.wieand import wieand_test
from ...core.study.curve import Curve
from ...core.support.progress import Progress
from ...simulation.planning import sample_size
from ...simulation.power import power
from ...simulation.rate_planning import sample_size_for_rates
from ...simulation.reader_planning import reader_sample_size
from ..framework.calls import Call, background_call, call
from .assumptions import Assumptions

CHECK_RUNS = 2_000
COMPARED_SIZES, COMPARED_RUNS = (25, 50, 100, 200), 400  # The sizes are of the smaller class.
COMPARED_TESTS = ("AUC (DeLong)", "Window (Wieand)", "Permutation (Venkatraman)")


def plan_call(s: Assumptions, readers: Sequence[Curve]) -> Call:
    """Return the call that gives the plan at once. `readers` are a reader study's two curves."""
    if s.aim == "readers":
        design = {"n_readers": s.n_readers, "effect": s.effect}
        return call(reader_sample_size, *readers, **design, power=s.power, alpha=s.alpha)
    if s.aim == "rates":
        precision = {"half_width": s.half_width, "confidence": round(1 - s.alpha, 9)}
        rates = s.sensitivity, s.specificity
        return call(sample_size_for_rates, *rates, prevalence=s.prevalence, **precision)
    return call(sample_size, _aucs(s), **_options(s), n_runs=0)


def check_call(s: Assumptions) -> Call | None:
    """Return the call that simulates the plan, or None for a plan that checks itself at once."""
    if s.aim in ("readers", "rates"):
        return None
    options = _options(s) | ({} if s.aim == "width" else {"method": "simulation"})
    return background_call(sample_size, _aucs(s), **options, n_runs=CHECK_RUNS)


def _aucs(s: Assumptions) -> Any:
    return (s.auc_a, s.auc_b) if s._has_two_curves else s.auc_a


def _population(s: Assumptions) -> dict[str, Any]:
    if not s._has_two_curves:
        return {"spread": s.spread_a}
    design = {"correlation": s.correlation} if s.paired else {"paired": False}
    spreads = s.spread_a, s.spread_b
    return design if spreads == (1, 1) else {"spread": spreads, **design}


def _options(s: Assumptions) -> dict[str, Any]:
    options = _population(s) | {"ratio": s._ratio, "alpha": s.alpha}
    if s.aim == "width":
        return options | {"width": s.width}
    if s.aim == "noninferiority":
        options |= {"margin": s.margin, "alpha": s.alpha / 2}
    if s.aim == "window":
        options["fpr"] = s._fpr
    return options | {"power": s.power}


def compared_classes(s: Assumptions) -> list[tuple[int, int]]:
    """Return the negatives and the positives of each study in which the tests are compared."""
    larger = max(s._ratio, 1 / s._ratio)
    pairs = [(math.ceil(round(size * larger, 3)), size) for size in COMPARED_SIZES]
    return pairs if s._ratio >= 1 else [(size, more) for more, size in pairs]


def comparison_calls(s: Assumptions) -> dict[str, Call]:
    """Return a call for each size. Each gives the power of the three `COMPARED_TESTS`."""
    design = _population(s) | {"auc": _aucs(s), "alpha": s.alpha}
    return {
        f"tests {row}": background_call(three_powers, *sizes, s.specificity_window, design)
        for row, sizes in enumerate(compared_classes(s))
    }


def three_powers(
    n_negative: int,
    n_positive: int,
    window: tuple[float, float],
    design: dict[str, Any],
    progress: Progress | None = None,
) -> list[float]:
    """Return how often each of the three tests rejects, in the same simulated studies."""
    tests: Any = (compare_auc, {}), (wieand_test, {"specificity": window}), (venkatraman_test, {})
    shared: Any = {"n_runs": COMPARED_RUNS, "rng": 0, "progress": progress, **design}
    return [
        power(test, n_negative, n_positive, options=options, **shared).estimate
        for test, options in tests
    ]


def as_python(planned: Call) -> str:
    """Return the call as a line of Python, in which a pilot's curves are `a` and `b`."""
    arguments = [
        name if isinstance(value, Curve) else repr(value)
        for name, value in zip("ab", planned.arguments, strict=False)
    ]
    options = [f"{name}={value!r}" for name, value in planned.essence.options.items()]
    return f"rw.{planned.function.__name__}({', '.join([*arguments, *options])})"
