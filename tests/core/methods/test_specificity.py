"""`specificity_interval`, against Greenhouse and Mantel's formula and the mirrored study."""

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw

from ...data import binormal, one

pytestmark = pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")


def test_the_asymptotic_interval_is_greenhouse_and_mantels():
    data = binormal(80, 100)
    negatives, positives = data.a[data.y == 0], np.sort(data.a[data.y == 1])
    lenient, at_90, strict = ((negatives < positives[k]).mean() for k in (5, 10, 15))
    slope = (strict - lenient) / 0.1
    se = np.sqrt(at_90 * (1 - at_90) / 79 + slope**2 * 0.9 * 0.1 / 99)
    result = rw.specificity_interval(one(data.y, data.a), sensitivity=0.9, h=0.05)
    assert (result.estimate, result.se) == pytest.approx((at_90, se))
    assert list(result.ci) == pytest.approx(at_90 + np.array([-1.959964, 1.959964]) * se)
    assert result.rule == f"≥ {positives[10]}"
    assert (result.n_positive, result.n_negative) == (100, 80)


@pytest.mark.parametrize("decimals", [12, 1])
@pytest.mark.parametrize(
    "roles", [{}, {"subject": "id"}, {"count": "n"}, {"weight": "n"}, {"fold": "site"}, "adjusted"]
)
def test_it_is_the_sensitivity_of_the_mirrored_study(roles, decimals):
    data = binormal(50, 40, decimals=decimals)
    data = data.assign(id=data.index % 37, n=1 + data.index % 3, site=data.index % 2)

    def curve(table):
        if roles == "adjusted":
            return rw.Study(table, "y", ["a"]).adjust("site")["a"]
        return rw.Study(table, "y", ["a"], **roles)["a"]

    found = rw.specificity_interval(curve(data), sensitivity=0.8)
    mirrored = curve(data.assign(y=1 - data.y, a=-data.a))
    expected = rw.sensitivity_interval(mirrored, specificity=0.8)
    numbers = [(each.estimate, each.se, *each.ci) for each in (found, expected)]
    assert numbers[0] == pytest.approx(numbers[1])


def test_the_rule_has_the_sensitivity_for_lower_scores_and_for_grades():
    truth, scores = [0, 0, 0, 0, 1, 1, 1, 1], np.array([1, 1, 2, 3, 2, 3, 3, 4])
    lower = rw.specificity_interval(one(truth, -scores, direction="lower"), sensitivity=0.75)
    assert (lower.rule, lower.estimate) == ("≤ -3", 0.75)
    grades = pd.Categorical.from_codes(scores - 1, ["I", "II", "III", "IV"], ordered=True)
    graded = rw.specificity_interval(one(truth, grades), sensitivity=0.8)
    assert (graded.rule, graded.estimate) == ("≥ II", 0.5)


def test_its_remarks_name_the_users_rates_and_classes():
    data = binormal(60, 20, decimals=0)
    result = rw.specificity_interval(one(data.y, data.a), sensitivity=0.8, inference="asymptotic")
    said = " ".join(result.notes)
    assert "positives lie beyond sensitivity 0.8" in said
    assert "tied scores at sensitivity 0.8, so its specificity is read at sensitivity" in said
    assert "negatives" not in said


@pytest.mark.parametrize(("positives", "warns"), [(19, True), (20, False)])
def test_a_sensitivity_beyond_the_sample_is_a_warning(positives, warns):
    data = binormal(60, positives)
    result = rw.specificity_interval(one(data.y, data.a), sensitivity=0.95)
    assert any("So few positives" in warning for warning in result.warnings) == warns


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sensitivity": 1}, "sensitivity between 0 and 1"),
        ({"sensitivity": 90}, "The sensitivity must"),
        ({"sensitivity": 0.9, "h": 0.2}, "takes sensitivity 0.9 outside"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(rw.DataError, match=cause):
        rw.specificity_interval(rw.datasets.melanoma()["clinical"], **options)
