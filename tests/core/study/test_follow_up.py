"""Censored follow-up, against R's values and against the definitions written out in loops."""

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw

from ...data import public

RNG = np.random.default_rng(5)
# Whole times and scores, so that both have ties. Status 1 is the event, and 2 a competing one.
TABLE = pd.DataFrame(
    {"time": RNG.integers(1, 12, 70), "status": RNG.choice(3, 70, p=[0.3, 0.55, 0.15])}
)
TABLE["a"] = np.round(RNG.normal(size=70) - TABLE.time / 4)
TABLE["b"] = np.round(RNG.normal(size=70) - TABLE.time / 8, 1)
ONES = np.ones(len(TABLE))


def cohort(table=TABLE, **options):
    return rw.FollowUp(table, "time", "status", ["a", "b"], positive=1, competing=2, **options)


def pbc(**options):
    return rw.FollowUp(
        public("pbc.csv"), "time", "status", ["bili", "protime"], positive=2, **options
    )


def plain_weights(mass, horizon):
    """One over the Kaplan-Meier probability of being uncensored, for subjects of these masses."""
    time, censored = TABLE.time.to_numpy(), TABLE.status.to_numpy() == 0

    def uncensored(through):
        value = 1.0
        for u in range(1, through + 1):
            lost = mass[censored & (time == u)].sum()
            value *= 1 - lost / (lost + mass[time > u].sum())
        return value

    known = [
        1 / uncensored(horizon) if t > horizon else 0 if lost else 1 / uncensored(t - 1)
        for t, lost in zip(time, censored, strict=True)
    ]
    return mass * known, (TABLE.status.to_numpy() == 1) & (time <= horizon)


def wins(marker):
    scores = TABLE[marker].to_numpy()
    return (np.sign(scores[:, None] - scores) + 1) / 2


def plain_auc(marker, mass=ONES, horizon=6):
    weights, ill = plain_weights(mass, horizon)
    return (weights * ill) @ wins(marker) @ (weights * ~ill) / (weights @ ill) / (weights @ ~ill)


def plain_c(marker, mass=ONES):
    time, status = np.where(TABLE.status == 2, np.inf, TABLE.time), TABLE.status.to_numpy()
    later = (time[:, None] < time) | ((time[:, None] == time) & (status != 1))
    pairs = np.outer(mass * (status == 1), mass) * later
    return (pairs * wins(marker)).sum() / pairs.sum()


def jackknife_error(measure):
    """The infinitesimal jackknife, from numerical derivatives in each subject's mass."""
    slopes = [(measure(ONES + 1e-6 * one) - measure(ONES)) / 1e-6 for one in np.eye(len(ONES))]
    return np.sqrt(np.sum(np.square(slopes)))


@pytest.mark.parametrize(
    ("competing", "expected"),
    [
        (None, [(0.875764, 0.022920), (0.722608, 0.036084), (0.153156, 0.038134)]),
        (1, [(0.862461, 0.023704), (0.728288, 0.035375), (0.134173, 0.038185)]),
    ],
)
def test_timerocs_values_for_pbc(competing, expected):
    study = pbc(competing=competing).at(1825)
    a, b = study["bili"], study["protime"]
    for found, (estimate, se) in zip(
        (rw.auc(a), rw.auc(b), rw.compare_auc(a, b)), expected, strict=True
    ):
        assert found.estimate == pytest.approx(estimate, abs=1e-6)
        assert found.se == pytest.approx(se, abs=5e-5)
    assert (study.n_subjects, study.n_positive) == (312, 85)


def test_survivals_concordance_for_pbc():
    found = rw.concordance(pbc())
    assert found.estimates == pytest.approx((0.793955, 0.723027), abs=1e-6)
    assert found.se == pytest.approx(0.028560, abs=5e-6)
    assert rw.concordance(pbc(), markers="bili").se == pytest.approx(0.019651, abs=5e-6)


class TestAgainstTheDefinitions:
    def test_the_auc_and_its_error(self):
        study = cohort().at(6)
        found = rw.compare_auc(study["a"], study["b"])
        assert found.estimates == pytest.approx((plain_auc("a"), plain_auc("b")))
        error = jackknife_error(lambda mass: plain_auc("a", mass) - plain_auc("b", mass))
        assert found.se == pytest.approx(error * np.sqrt(70 / 69), rel=0.01)

    def test_harrells_c_and_its_error(self):
        found = rw.concordance(cohort())
        assert found.estimates == pytest.approx((plain_c("a"), plain_c("b")))
        error = jackknife_error(lambda mass: plain_c("a", mass) - plain_c("b", mass))
        assert found.se == pytest.approx(error, rel=1e-4)

    def test_sampling_weights_and_counts(self):
        mass = 1.0 + np.arange(70) % 3
        for role in ("weight", "count"):
            own = cohort(TABLE.assign(k=mass), **{role: "k"})
            assert rw.auc(own.at(6)["a"]).estimate == pytest.approx(plain_auc("a", mass))
            assert rw.concordance(own).estimates[0] == pytest.approx(plain_c("a", mass))

    def test_a_count_of_0_is_nobody(self):
        mass = np.arange(70.0) % 3
        found = rw.auc(cohort(TABLE.assign(k=mass), count="k").at(6)["a"])
        assert found.estimate == pytest.approx(plain_auc("a", mass))

    def test_predictive_values_and_net_benefit_use_the_risk_at_the_horizon(self):
        weights, ill = plain_weights(ONES, 6)
        study = cohort(TABLE.assign(b=1 / (1 + np.exp(-TABLE.b)))).at(6)
        called = TABLE.a.to_numpy() >= -1
        ppv, tp = rw.cutoff_table(study["a"], cutoffs=[-1])[["ppv", "tp"]].iloc[0]
        assert tp == pytest.approx((weights * called) @ ill)  # The weights add up to everyone.
        assert ppv == pytest.approx((weights * called) @ ill / (weights @ called))
        worth = weights * (TABLE.b >= 0).to_numpy() @ np.where(ill, 1, -1) / weights.sum()
        found = rw.net_benefit(study["b"], thresholds=0.5).to_frame()
        assert found["net_benefit_a"].item() == pytest.approx(worth)

    def test_the_auc_over_time(self):
        table = rw.auc_over_time(cohort(), horizons=[8, 4]).to_frame()
        a, b = ([plain_auc(marker, horizon=t) for t in (4, 8)] for marker in "ab")
        assert table["estimate"].tolist() == pytest.approx(
            [a[0], b[0], a[0] - b[0], a[1], b[1], a[1] - b[1]]
        )
        # The band is wider than one interval, and no wider than Bonferroni's for two.
        widths = ((table.band_high - table.estimate) / table.se)[2::3]
        assert widths.between(1.97, 2.26).all()

    def test_the_order_of_rows_and_the_form_of_the_input_do_not_matter(self):
        table = TABLE[TABLE.status < 2]
        y = np.rec.fromarrays([table.status == 1, table.time.astype(float)])
        first = rw.FollowUp.from_arrays(y, {"a": table.a.to_numpy()})
        second = rw.FollowUp(table[::-1], "time", "status", "a")
        assert rw.auc(first.at(6)["a"]).ci == pytest.approx(rw.auc(second.at(6)["a"]).ci)
        assert rw.concordance(first).ci == pytest.approx(rw.concordance(second).ci)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: cohort(TABLE.assign(time=TABLE.time - 2)), "cannot be negative"),
        (lambda: cohort(TABLE.assign(time="soon")), "no time"),
        (lambda: cohort().at(0.5), "nobody has had the event. Choose a horizon from"),
        (lambda: cohort().at(12), "follow-up has ended: the longest time is 11"),
        (lambda: cohort(TABLE[TABLE.status < 2]), "Check competing="),
        (lambda: rw.venkatraman_test(*(cohort().at(6)[k] for k in "ab")), "Use the band"),
        (lambda: rw.concordance(cohort().at(6)), "takes a FollowUp"),
    ],
)
def test_a_refusal_says_what_to_do(make, said):
    with pytest.raises(rw.DataError, match=said):
        make()


def test_cautions_and_a_missing_time():
    found = rw.auc(cohort(TABLE.assign(time=TABLE.time.mask(TABLE.index < 3))).at(10)["a"])
    assert found.n_dropped == 3
    assert "take an earlier horizon" in " ".join(found.warnings)
    assert "take a later horizon" in " ".join(rw.auc(cohort().at(2)["a"]).warnings)
    unnamed = rw.FollowUp(TABLE, "time", "status", "a", positive=1).at(6)
    assert "name it with competing=" in " ".join(rw.auc(unnamed["a"]).warnings)
