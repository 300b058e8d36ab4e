"""Readers in general: standalone tests, missing readings, rates, models and margins."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit, logit

import roc_widgets as rw

from ...data import curves, public
from . import twins

ROLES = {"truth": "truth", "score": "rating", "marker": "treatment", "subject": "case"}


def simulated():
    """Four readers, who find the same cases easier under each treatment."""
    rng = np.random.default_rng(5)
    index = pd.MultiIndex.from_product([(1, 2), (1, 2, 3, 4), range(32)])
    table = index.to_frame(index=False, name=["treatment", "reader", "case"])
    truth = (table.case >= 16).astype(int)
    latent = rng.normal(size=(3, 32))[table.treatment, table.case] + rng.normal(size=256) / 2
    return table.assign(truth=truth, rating=np.digitize(latent + truth, [-0.5, 0.2, 0.8, 1.5]) + 1)


READINGS = simulated()
DESIGNS = {
    "crossed": "case >= 0",
    "missing": "not (treatment == 1 and reader < 3 and case % 5 == reader)",
    "split-plot": "reader % 2 == case % 2",
    "crossover": "(reader + treatment) % 2 == case % 2",
}
FIGURES = {
    "area": lambda y, ratings: twins.area(y, ratings),
    "sensitivity": lambda y, ratings: np.mean(ratings[y == 1] >= 3),
    "specificity": lambda y, ratings: np.mean(ratings[y == 0] < 3),
}


def modalities(readings, **options):
    return curves(rw.Study.from_long(readings, reader="reader", **ROLES, **options))


def obuchowski_rockette(readings, figure, jackknife=True):
    """The mean difference, its error and Hillis's degrees of freedom, by leaving out each case."""
    columns = ["case", "truth", "rating"]
    cells = [own[columns].to_numpy().T for _, own in readings.groupby(["treatment", "reader"])]

    def gaps(without):
        values = [figure(y[case != without], x[case != without]) for case, y, x in cells]
        return np.subtract(*np.reshape(values, (2, -1)))

    moved = np.array([gaps(case) for case in range(32)])
    # With 16 cases in each class, DeLong's covariances are a fixed multiple of the jackknife's.
    covariance = np.cov(moved.T, ddof=0) * (31 if jackknife else 30)
    between = gaps(-1).var(ddof=1) / 4
    variance = between + max(np.mean([covariance[k] for k in combinations(range(4), 2)]), 0)
    return gaps(-1).mean(), variance**0.5, 3 * (variance / between) ** 2


@pytest.mark.parametrize(
    ("kept", "options", "expected"),
    [
        ("treatment == 1 or reader == 1", {}, (-0.001865672, 0.028616003, 132.610, 0.948115)),
        (
            "case > 0",
            {"measure": "sensitivity", "cutoff": 4},
            (0.052238806, 0.029699602, 3.3447, 0.167293),
        ),
        ("case > 0", {"model": "binormal-ml"}, (0.018249059, 0.006121272, 3, 0.058538)),
        (
            "not (treatment == 1 and reader == 1 and case % 10 == 0)",
            {},
            (0.013392601, 0.004436336, 3, 0.056811),
        ),
    ],
    ids=["standalone", "sensitivity", "binormal", "missing"],
)
def test_franken(kept, options, expected):
    a, b = modalities(public("franken.csv").query(kept), missing="available")
    found = rw.reader_test(a, b, **options)
    assert (found.estimate, found.se) == pytest.approx(expected[:2], abs=1e-7)
    assert (found.df, found.pvalue) == pytest.approx(expected[2:], rel=1e-5)


@pytest.mark.parametrize("measure", FIGURES)
@pytest.mark.parametrize("design", DESIGNS)
def test_against_leaving_out_each_case(design, measure):
    readings = READINGS.query(DESIGNS[design])
    a, b = modalities(readings, missing="available")
    found = rw.reader_test(a, b, measure=measure, cutoff=None if measure == "area" else 3)
    estimate, se, df = obuchowski_rockette(readings, FIGURES[measure], design != "crossed")
    assert (found.estimate, found.se, found.df) == pytest.approx((estimate, se, df))
    assert found.pvalue == pytest.approx(2 * stats.t.sf(abs(estimate) / se, df))
    assert ("Not every reader read every case" in " ".join(found.notes)) == (design != "crossed")


def test_by_default_a_reading_without_its_partner_is_dropped_and_the_way_out_is_named():
    found = rw.reader_test(*modalities(READINGS.query(DESIGNS["missing"])))
    pairs = READINGS.query("not (reader < 3 and case % 5 == reader)")
    assert (found.estimate, found.se, found.df) == pytest.approx(
        obuchowski_rockette(pairs, FIGURES["area"])
    )
    assert 'With missing="available", a reading counts' in " ".join(found.notes)


@pytest.mark.parametrize("name", [1, "algorithm"])
@pytest.mark.parametrize("missing", ["complete", "available"])
def test_a_standalone_test_stands_for_every_reader(name, missing):
    panel, alone = READINGS.query("treatment == 1"), READINGS.query("treatment == 2 & reader == 1")
    readings = pd.concat([panel, alone.assign(reader=name)], ignore_index=True)
    a, b = modalities(readings.astype({"reader": str}), missing=missing)
    copied = pd.concat([panel, *(alone.assign(reader=k) for k in (1, 2, 3, 4))])
    found = rw.reader_test(a, b)
    expected = obuchowski_rockette(copied, FIGURES["area"], jackknife=False)
    assert (found.estimate, found.se, found.df, found.n_readers) == pytest.approx((*expected, 4))
    assert "treatment 2 is a standalone test" in " ".join(found.notes)
    assert rw.reader_test(b, a).estimate == pytest.approx(-found.estimate)
    own = twins.delong_variance(twins.wins(alone.truth, alone.rating)) ** 0.5
    assert rw.auc(b).se == pytest.approx(own)


def test_each_marker_may_have_its_own_cutoff():
    moved = READINGS.assign(rating=READINGS.rating * READINGS.treatment)
    found = rw.reader_test(*modalities(moved), measure="specificity", cutoff=(3, 6))
    expected = rw.reader_test(*modalities(READINGS), measure="specificity", cutoff=3)
    assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se))


@pytest.mark.parametrize("design", ["crossed", "missing"])
def test_sampling_weights_shape_each_readers_area(design):
    readings = READINGS.query(DESIGNS[design]).assign(w=lambda t: 1 + t.case % 3)
    found, scaled = (
        rw.reader_test(*modalities(own, weight="w", missing="available"))
        for own in (readings, readings.assign(w=readings.w / 7))
    )
    cells = readings.groupby(["treatment", "reader"])
    areas = np.reshape([twins.area(t.truth, t.rating, t.w) for _, t in cells], (2, 4))
    assert found.estimates == pytest.approx(areas.mean(axis=1))
    assert scaled.se == pytest.approx(found.se)


@pytest.mark.parametrize(
    "options", [{}, {"measure": "sensitivity", "cutoff": 3}, {"model": "binormal-ml"}], ids=str
)
@pytest.mark.parametrize("design", ["crossed", "missing"])
def test_margins_take_the_same_error_and_degrees_of_freedom(design, options):
    a, b = modalities(READINGS.query(DESIGNS[design]), missing="available")
    test = rw.reader_test(a, b, confidence=0.9, **options)
    t, options = stats.t(test.df, test.estimate, test.se), options | {"inference": "asymptotic"}
    inferior = rw.noninferiority_test(a, b, margin=0.1, **options)
    assert (inferior.se, inferior.df) == pytest.approx((test.se, test.df))
    assert (inferior.pvalue, *inferior.ci) == pytest.approx((t.cdf(-0.1), t.ppf(0.05), np.inf))
    assert inferior.established == (test.ci.low > -0.1)
    equal = rw.equivalence_test(a, b, bounds=(-0.1, 0.2), **options)
    assert (equal.pvalue_lower, equal.pvalue_upper) == pytest.approx((t.cdf(-0.1), t.sf(0.2)))
    assert (*equal.ci, equal.pvalue) == pytest.approx((*test.ci, max(t.cdf(-0.1), t.sf(0.2))))


def test_near_a_perfect_area_a_margin_takes_each_means_limits_on_the_logit_scale():
    readings = READINGS.assign(rating=READINGS.rating + READINGS.truth * (READINGS.reader % 2 + 1))
    gap, se, df = obuchowski_rockette(readings, FIGURES["area"], jackknife=False)
    found = rw.equivalence_test(*modalities(readings), bounds=0.1)
    t, lows, highs, errors = stats.t.ppf(0.95, df), [], [], []
    for treatment in (1, 2):  # Against a marker that is constant, a difference's error is its own.
        alone = readings.assign(rating=readings.rating.where(readings.treatment == treatment, 0))
        above, error = obuchowski_rockette(alone, FIGURES["area"], jackknife=False)[:2]
        mean = 0.5 + abs(above)
        low, high = expit(logit(mean) + np.array([-t, t]) * error / (mean * (1 - mean)))
        lows, highs, errors = [*lows, mean - low], [*highs, high - mean], [*errors, error]
    r = (errors[0] ** 2 + errors[1] ** 2 - se**2) / (2 * errors[0] * errors[1])
    pairs = (lows[0], highs[1]), (highs[0], lows[1])
    down, up = (np.sqrt(x**2 + y**2 - 2 * r * x * y) for x, y in pairs)
    assert found.inference == "small-sample"
    assert (found.se, found.df) == pytest.approx((se, df))
    assert found.ci == pytest.approx((gap - down, gap + up), abs=2e-4)
    usual = rw.equivalence_test(*modalities(readings), bounds=0.1, inference="asymptotic")
    assert (usual.ci, usual.pvalue) == (found.asymptotic_ci, found.asymptotic_pvalue)
    assert usual.ci == pytest.approx(rw.reader_test(*modalities(readings), confidence=0.9).ci)
    at_the_limit = rw.noninferiority_test(*modalities(readings)[::-1], margin=found.ci.high)
    assert at_the_limit.pvalue == pytest.approx(0.05)


def test_a_margin_for_new_readers_is_the_published_one_where_the_classes_overlap():
    study = rw.datasets.readers()
    found = rw.equivalence_test(*curves(study), bounds=0.1)
    assert found.inference == "asymptotic"
    assert found.ci == pytest.approx(rw.reader_test(*curves(study), confidence=0.9).ci)
    asked = rw.equivalence_test(*curves(study), bounds=0.1, inference="small-sample")
    assert (asked.inference, asked.asymptotic_ci) == ("small-sample", found.ci)


def test_a_margin_for_fixed_readers_is_about_the_pooled_curves():
    a, b = modalities(READINGS)
    found, pooled = rw.noninferiority_test(a, b, margin=0.1, readers="fixed"), rw.compare_auc(a, b)
    assert (found.estimate, found.se) == pytest.approx((pooled.estimate, pooled.se))
    assert np.isnan(found.df)
    with pytest.raises(rw.DataError, match='needs readers="random"'):
        rw.noninferiority_test(a, b, margin=0.1, readers="fixed", measure="sensitivity", cutoff=3)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"measure": "sensitivity", "cutoff": 9}, "calls nobody positive .* run from 1 to 5"),
        ({"measure": "sensitivity"}, "is no yes/no test, so give its cutoff"),
        ({"cutoff": 3}, 'cutoff needs measure="sensitivity"'),
        ({"measure": "specificity", "cutoff": 3, "fpr": (0, 0.2)}, "has no range or model"),
        ({"measure": "specificity", "cutoff": (1, 2, 3)}, "one for both markers, or a pair"),
        ({"model": "binormal"}, 'Use the model "binormal-ml"'),
    ],
)
def test_bad_options(options, said):
    with pytest.raises(rw.DataError, match=said):
        rw.reader_test(*modalities(READINGS), **options)


def test_designs_that_it_cannot_take():
    with pytest.raises(rw.DataError, match="needs the same two or more readers"):
        rw.reader_test(
            *modalities(READINGS.query("treatment % 2 == reader % 2"), missing="available")
        )
    with pytest.raises(rw.DataError, match='use missing="available"'):
        modalities(READINGS.query(DESIGNS["crossover"]))
    with pytest.raises(rw.DataError, match=r"split a Study of 'rating' by 'treatment'\.$"):
        modalities(READINGS.query("treatment % 2 == case % 2"), missing="available")
    with pytest.raises(rw.DataError, match="both reader= and fold="):
        modalities(READINGS.assign(f=READINGS.case % 2), fold="f")
    study = rw.Study.from_long(READINGS.assign(age=READINGS.case % 7), reader="reader", **ROLES)
    with pytest.raises(rw.DataError, match="does not carry over to an adjusted curve"):
        rw.reader_test(*curves(study.adjust("age")))
