"""The methods, intervals and p-values that a release gave are given again."""

import contextlib
import json
import math
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats

import roc_widgets as rw

from .analyses import DESIGNS, quoted
from .intervals import numbers, reported
from .rules import RULES

pytestmark = pytest.mark.slow

RELEASE = Path(__file__).parent / "664828e"
INTERVALS = json.loads((RELEASE / "intervals.json").read_text(encoding="utf-8"))
ANALYSES = json.loads((RELEASE / "analyses.json").read_text(encoding="utf-8"))

# Two runs differ with √2 times the error of one, so this is four standard errors.
MONTE_CARLO_ERRORS = 4 * np.sqrt(2)


def is_close(now, then, allowed=1e-9):
    """For numbers and lists of them. Text and None, which stands for NaN, must be equal."""
    if isinstance(then, list):
        return all(is_close(*pair, allowed) for pair in zip(now, then, strict=True))
    if isinstance(then, float) and isinstance(now, float):
        return math.isclose(now, then, rel_tol=1e-6, abs_tol=allowed)
    return now == then


def test_every_rule_and_design_is_recorded():
    assert INTERVALS.keys() == RULES.keys()
    assert ANALYSES.keys() == DESIGNS.keys()
    for first, second in INTERVALS.values():
        assert {first["inference"], second["inference"]} == {"asymptotic", "small-sample"}


# In these, a warning that has nothing to do with the method had switched it on, or ties alone had
# in a study of ordinary size. docs/upgrading.md lists them.
NOW_ASYMPTOTIC = {
    "scores_that_are_not_normal",
    "auc_below_chance",
    "range_below_the_diagonal",
    "two_studies_that_look_alike",
    "contrast_that_does_not_add_up",
    "ties_in_a_study_of_ordinary_size",
    "ties_on_one_marker_in_a_study_of_ordinary_size",
    "ties_in_a_large_study",
}


# In these, `combine` dealt its folds by the order of the rows. Other folds move an area by about
# this much, and the rest of a result with it.
DEALT_AFRESH = {"little_overlap_for_a_combination", "weak_combination", "combined"}
FOLD_NOISE = 0.02


def is_far_tail(result):
    """A p against chance below 0.001 was too small, and has been corrected."""
    return isinstance(result, rw.AreaResult) and result.asymptotic_pvalue < 0.001


@pytest.mark.parametrize("rule", INTERVALS)
def test_both_sides_of_a_rule(rule):
    for then in INTERVALS[rule]:
        result = RULES[rule].run(then["value"])
        if rule in DEALT_AFRESH:
            assert is_close(numbers(result.estimate), then["exact"]["estimate"], FOLD_NOISE)
            assert is_close(numbers(result.ci), then["limits_and_deviate"][:2], FOLD_NOISE)
            continue
        for name, values in then["exact"].items():
            assert is_close(numbers(getattr(result, name)), values, 1e-15), name
        if rule in NOW_ASYMPTOTIC and then["inference"] == "small-sample":
            assert (result.inference, result.inference_reasons) == ("asymptotic", ())
            if rule.startswith("ties"):
                assert result.ci == pytest.approx(then["limits_and_deviate"][:2], abs=0.003)
            continue
        if then["inference"] == "asymptotic" and result.inference == "small-sample":
            low, _, deviate = then["limits_and_deviate"]  # Only if they contradicted each other.
            assert (low > result.chance) != (deviate > stats.norm.isf(0.0125))
            continue
        assert result.inference == then["inference"]
        assert bool(result.inference_reasons) >= (result.inference == "small-sample")
        found = numbers(reported(result))
        if result.inference == "asymptotic" and is_far_tail(result):
            assert result.asymptotic_pvalue <= result.pvalue < 0.025
            del found[2]
        for now, value, error in zip(
            found, then["limits_and_deviate"], then["monte_carlo_errors"], strict=False
        ):
            assert is_close(now, value, MONTE_CARLO_ERRORS * error + 1e-9), (now, value)


def _width(settings):
    low, high = settings.get("sensitivity_range") or settings["fpr_range"]
    return high - low


def allowed_change(field, then):
    """How far a number may move. Only what is simulated may, and by about its Monte Carlo error."""
    if field == "pvalue" and then.get("monte_carlo_se"):
        return MONTE_CARLO_ERRORS * then["monte_carlo_se"]
    if then.get("inference") == "small-sample" and field == "ci":
        low, high = then["ci"]
        return 0.06 * (min(float(high), 1) - float(low))
    if then.get("inference") == "small-sample" and field == "pvalue":
        return 0.15 * np.sqrt(then["pvalue"] or 0)
    return 1e-9


@pytest.mark.parametrize("design", ANALYSES)
def test_a_saved_analysis_opens_with_its_settings_and_numbers(design):
    then = ANALYSES[design]
    with contextlib.closing(rw.load(RELEASE / "saved" / f"{design}.zip")) as explorer:
        now = quoted(explorer)
    assert now["settings"] | then["settings"] == now["settings"]
    for name, fields in then["results"].items():
        for field, value in fields.items():
            found = now["results"][name][field]
            if design == "weights" and name.startswith("cutoff_stability") and field == "ci":
                assert is_close(found, value, 0.1 * (value[1] - value[0]))  # It followed row order.
                continue
            if design in DEALT_AFRESH and name in ("contrast", "combined_auc"):
                assert "pvalue" in field or is_close(found, value, FOLD_NOISE), (name, field)
                continue
            if field == "pvalue" and "estimates" not in fields and 0 < (value or 0) < 0.001:
                assert value / 3 <= found < 0.025, name  # The far tail against chance.
                continue
            if field == "asymptotic_ci" and name in ("partial_auc", "wieand"):
                largest = _width(then["settings"]) if name == "partial_auc" else 1
                value = np.clip(value, -largest, largest).tolist()  # Now cut to what is possible.
            assert is_close(found, value, allowed_change(field, fields)), (name, field, found)


@pytest.mark.parametrize("design", ANALYSES)
def test_its_script_gives_its_estimates(design, capsys):
    then = ANALYSES[design]
    with contextlib.closing(rw.load(RELEASE / "saved" / f"{design}.zip")) as explorer:
        names = {"data": explorer.study.data}
    with contextlib.chdir(RELEASE / "saved"):
        exec(then["script"], names)
    pyplot.close(names["ax"].figure)
    both = [name for name in names["results"] if "estimate" in then["results"].get(name, ())]
    assert "auc_a" in both
    for name in both:
        allowed = {"abs": FOLD_NOISE} if design in DEALT_AFRESH else {}
        expected = pytest.approx(then["results"][name]["estimate"], **allowed)
        assert names["results"][name].estimate == expected
