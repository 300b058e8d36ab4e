"""Calibration and net benefit, against R's values and the plain definitions."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import brier_score_loss

import roc_widgets as rw

from ...data import public

TABLE = rw.datasets.risk_models().data[::4].set_axis(["y", "a", "b"], axis=1)
TABLE = TABLE.reset_index(drop=True).assign(k=lambda t: 1 + t.index % 3, row=lambda t: t.index)
REPEATED = TABLE.loc[TABLE.index.repeat(TABLE.k)]
Y, A, B = (TABLE[name].to_numpy() for name in "yab")


def curves(table=TABLE, **roles):
    study = rw.Study(table, "y", ["a", "b"], **roles)
    return study["a"], study["b"]


def one(y, risks, **options):
    return rw.calibration(rw.Study.from_arrays(y, risks)["score"], **options)


def worth(called, t):
    return called * (Y - (1 - Y) * t / (1 - t))


def test_rs_values_for_adnex():
    risk = rw.Study(public("adnex.csv"), "malignant", "risk")["risk"]
    found = rw.calibration(risk)
    assert found.observed_expected.estimate == pytest.approx(1.228075, abs=1e-6)
    assert found.intercept[:2] == pytest.approx((0.809578, 0.099821), abs=1e-6)
    assert found.slope[:2] == pytest.approx((0.933824, 0.059414), abs=1e-5)
    assert found.brier[:2] == pytest.approx((0.132565, 0.007689), abs=1e-6)
    assert found.scaled_brier.estimate == pytest.approx(0.469289, abs=1e-6)
    assert found.ici == pytest.approx(0.082, abs=5e-4)
    table = rw.net_benefit(risk, thresholds=[0.1, 0.2, 0.4]).to_frame()
    expected = [
        [0.442704, 0.400447, 0.340790],
        [0.017368, 0.017594, 0.018037],
        [0.428287, 0.356823, 0.142431],
    ]
    assert (
        pytest.approx(np.array(expected), abs=1e-6)
        == table[["net_benefit_a", "se", "treat_all"]].to_numpy().T
    )


def test_the_line_and_the_curve_are_logistic_regressions():
    found, x = rw.calibration(curves()[1]), logit(B)
    model = LogisticRegression(C=1e12, tol=1e-10, max_iter=2000)
    assert found.slope.estimate == pytest.approx(model.fit(x[:, None], Y).coef_.item(), 1e-5)
    fitted = expit(found.intercept.estimate + x)
    assert fitted.mean() == pytest.approx(Y.mean())
    # The slope is far from 1, so the intercept has the sandwich's error.
    sandwich = np.std(Y - fitted, ddof=1) * len(Y) ** 0.5 / np.sum(fitted * (1 - fitted))
    assert found.intercept.se == pytest.approx(sandwich)

    knots = np.quantile(x, [0.05, 0.35, 0.65, 0.95], method="inverted_cdf")

    def natural_spline(at):  # Hastie, Tibshirani and Friedman's basis, which spans the same curves.
        d = [
            (np.maximum(at - k, 0) ** 3 - np.maximum(at - knots[3], 0) ** 3) / (knots[3] - k)
            for k in knots[:3]
        ]
        return np.column_stack([at, d[0] - d[2], d[1] - d[2]])

    smooth = model.fit(natural_spline(x), Y).predict_proba(natural_spline(logit(found.risk)))[:, 1]
    assert found.observed == pytest.approx(smooth, abs=1e-4)
    assert np.all((found.lower < found.observed) & (found.observed < found.upper))
    top = np.argsort(B)[-50:]
    assert found.groups.iloc[-1].tolist() == pytest.approx(
        [
            B[top].mean(),
            Y[top].mean(),
            *stats.binomtest(int(Y[top].sum()), 50).proportion_ci(method="wilson"),
            0.1,
        ]
    )


def test_the_ratios_have_the_jackknifes_errors():
    found, n = rw.calibration(curves()[1]), len(Y)
    mean = {k: (v.sum() - v) / (n - 1) for k, v in {"y": Y, "p": B, "brier": (Y - B) ** 2}.items()}
    for ours, left_out in (
        (found.observed_expected, mean["y"] / mean["p"]),
        (found.scaled_brier, 1 - mean["brier"] / (mean["y"] * (1 - mean["y"]))),
    ):
        assert ours.se == pytest.approx(np.sqrt((n - 1) * left_out.var()), rel=0.02)
        assert ours.ci.low < left_out.mean() < ours.ci.high


def test_the_brier_scores_are_compared_in_pairs():
    found, gaps = rw.compare_brier(*curves()), (Y - A) ** 2 - (Y - B) ** 2
    assert found.estimates == pytest.approx([brier_score_loss(Y, A), brier_score_loss(Y, B)])
    assert found.ci == pytest.approx(stats.norm.interval(0.95, gaps.mean(), stats.sem(gaps)))


def test_net_benefit_is_a_mean_of_contributions():
    for row in rw.net_benefit(*curves()).to_frame()[::7].itertuples():
        t = row.threshold
        gaps, avoided = (
            worth(t <= A, t) - worth(t <= B, t),
            (worth(t <= B, t) - worth(1, t)) * (1 - t) / t,
        )
        assert (row.net_benefit_a, row.difference, row.se) == pytest.approx(
            (worth(t <= A, t).mean(), gaps.mean(), stats.sem(gaps))
        )
        assert row.avoided_b_high == pytest.approx(
            100 * (avoided.mean() + 1.959964 * stats.sem(avoided))
        )
        assert row.sensitivity_b == pytest.approx(np.mean(B[Y == 1] >= t))


def test_a_given_prevalence_is_not_random():
    row = rw.net_benefit(curves()[0], thresholds=0.2, prevalence=0.05).to_frame().iloc[0]
    hits, alarms = A[Y == 1] >= 0.2, A[Y == 0] >= 0.2
    assert row.difference == pytest.approx(0.05 * hits.mean() - 0.95 * alarms.mean() / 4)
    assert row.se == pytest.approx(np.hypot(0.05 * stats.sem(hits), 0.95 / 4 * stats.sem(alarms)))
    # A case-control sample with every case twice says the same of the population.
    doubled = TABLE.loc[TABLE.index.repeat(1 + Y)]
    cohort, weighted = (
        rw.calibration(curves()[0]),
        rw.calibration(curves(doubled)[0], prevalence=0.25),
    )
    for name in ("intercept", "slope", "brier"):
        assert getattr(weighted, name).estimate == pytest.approx(getattr(cohort, name).estimate)


@pytest.mark.parametrize("prevalence", [None, 0.1])
def test_counts_weights_and_clusters(prevalence):
    def numbers(pair):
        benefit = rw.net_benefit(*pair, prevalence=prevalence).to_frame()
        found = rw.calibration(pair[1], prevalence=prevalence)
        own = [x for k in ("intercept", "slope", "scaled_brier") for x in getattr(found, k).ci]
        brier = rw.compare_brier(*pair, prevalence=prevalence).ci
        return [*benefit.ci_low, *benefit.avoided_a_high, *own, *found.upper, found.ici, *brier]

    assert numbers(curves(count="k")) == pytest.approx(numbers(curves(REPEATED)))
    assert numbers(curves(weight="k")) == pytest.approx(numbers(curves(REPEATED, subject="row")))


def test_a_yes_no_test_and_a_marker_at_a_cutoff_stand_beside_a_model():
    marker = curves(TABLE.assign(b=1000 * B))
    at_cutoff = rw.net_benefit(*marker, cutoffs=(None, 300), thresholds=[0.1, 0.4]).to_frame()
    yes_no = rw.net_benefit(*curves(TABLE.assign(b=B >= 0.3)), thresholds=[0.1, 0.4]).to_frame()
    assert at_cutoff.equals(yes_no)
    assert yes_no.net_benefit_b.tolist() == pytest.approx(
        [worth(B >= 0.3, t).mean() for t in (0.1, 0.4)]
    )
    with pytest.raises(rw.DataError, match="needs a cutoff"):
        rw.net_benefit(*marker)


def test_percentages_log_odds_and_the_other_class():
    expected = rw.net_benefit(curves(TABLE.assign(a=A.round(2)))[0]).to_frame().difference
    percent = curves(TABLE.assign(a=(100 * A.round(2)).round()))[0]
    reversed_ = curves(TABLE.assign(a=1 - A.round(2)), direction="lower")[0]
    assert rw.net_benefit(percent, scale="percent").to_frame().difference.equals(expected)
    assert rw.net_benefit(reversed_).to_frame().difference.equals(expected)
    combined = rw.Study(TABLE.assign(a=logit(A), b=logit(B)), "y", ["a", "b"]).combine(["a", "b"])
    assert rw.calibration(combined["combined"]).mean_risk == pytest.approx(Y.mean(), abs=0.01)


def test_odd_risks_each_get_a_sentence():
    certain = one(Y, np.append([0, 1], A[2:]))
    assert "exactly 0 or 1 to 2 rows, and is wrong for 1" in certain.warnings[0]
    assert certain.slope.estimate == pytest.approx(one(Y[2:], A[2:]).slope.estimate)
    constant = one(Y, np.full(len(Y), 0.2))
    assert "no calibration slope" in constant.warnings[0]
    assert constant.intercept.estimate == pytest.approx(logit(0.25) - logit(0.2))
    assert "separate the classes" in one(Y, 0.2 + 0.5 * Y + A / 10).warnings[0]
    few = one(Y[110:], A[110:])
    assert "at least 20 subjects in each class" in str(few)
    assert "With only 15 subjects" in few.warnings[0]
    assert np.isnan(one(Y, Y).slope.estimate)
    with pytest.raises(rw.DataError, match=r'not probabilities.*scale="percent"'):
        one(Y, 100 * A)
    with pytest.raises(rw.DataError, match="strictly between 0 and 1"):
        rw.net_benefit(*curves(), thresholds=[10, 20])
