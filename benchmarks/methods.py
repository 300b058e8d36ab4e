"""Every trial by name, in groups that each take about as long."""

from collections.abc import Callable, Iterator

from . import (
    cohort_trials,
    cutoff_trials,
    model_trials,
    question_trials,
    reader_trials,
    risk_trials,
    sample_trials,
)
from .trials import Outcome, Trial

_CURVES = (
    *("auc", "sensitivity_interval", "compare_auc", "wieand_test", "margins", "contrasts"),
    *("binormal", "cutoff_table", "venkatraman_test", "campbell_test", "window_scan"),
    *("confidence_band", "difference_band"),
)
_TRIALS = {
    "curves": [getattr(Trial, name) for name in _CURVES],
    "questions": question_trials.TRIALS,
    "cutoffs": cutoff_trials.TRIALS,
    "readers": reader_trials.TRIALS,
    "models": model_trials.TRIALS,
    "risk-models": risk_trials.TRIALS,
    "cohorts": cohort_trials.TRIALS,
    "samples": sample_trials.TRIALS,
}
GROUPS = {group: [trial.__name__ for trial in own] for group, own in _TRIALS.items()}
METHODS: dict[str, Callable[[Trial], Iterator[Outcome]]] = {
    trial.__name__: trial for own in _TRIALS.values() for trial in own
}
