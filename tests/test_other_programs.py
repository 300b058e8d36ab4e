"""What docs/other-programs.md says of pROC, NCSS, scikit-learn, cutpointr and MRMCaov.

The pROC values come from pROC 1.18.0 on R 4.2.2. In the R calls, M, T and S are the tables of the
melanoma, testicular and screening studies, each random call follows set.seed(1), and:

    R <- function(y, x) roc(y, x, levels = c(0, 1), direction = "<")
    a <- R(M$melanoma, M$clinical);  b <- R(M$melanoma, M$dermoscope)
    x <- R(T$metastasis, T$test_x);  y <- R(T$metastasis, T$test_y)  # Heavily tied.
    u <- R(S$disease, S$new);        v <- R(S$disease, S$standard)
"""

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import average_precision_score, roc_auc_score
from sklearn.model_selection import KFold, cross_val_predict, cross_val_score

import roc_widgets as rw

from .data import BASE, binormal, curves, ncss, one, pair, published

approx = pytest.approx

STUDIES = rw.datasets.melanoma(), rw.datasets.testicular(), rw.datasets.screening()
M, T, S = (study.data for study in STUDIES)
a, b, x, y, u, v = (curve for study in STUDIES for curve in curves(study))
COLUMNS = {
    a.name: (M.melanoma, M.clinical),
    b.name: (M.melanoma, M.dermoscope),
    x.name: (T.metastasis, T.test_x),
    y.name: (T.metastasis, T.test_y),
}


def same(expected):
    """Equal to a value that R printed with nine significant digits."""
    return approx(expected, rel=1e-8, abs=1e-9)


# pROC: the data


def test_proc_curve_has_the_same_rates_at_midpoints():
    # y$thresholds, 30 * y$sensitivities and 40 * y$specificities
    midpoints = [3.95, 4.15, 4.45, 4.75, 4.95, 5.25, 5.55, 5.75, 6.1, 6.45, 6.95, 7.45, 8.45]
    tp = [30, 11, 11, 10, 10, 7, 7, 7, 6, 5, 4, 3, 3, 2, 0]
    tn = [0, 29, 30, 32, 33, 35, 36, 37, 38, 38, 39, 39, 40, 40, 40]
    assert 30 * y.tpr[::-1] == same(tp)
    assert 40 * (1 - y.fpr[::-1]) == same(tn)
    ours = y.thresholds[:0:-1]
    assert ours.tolist() == sorted(set(T.test_y))
    assert (ours[1:] + ours[:-1]) / 2 == same(midpoints)


def test_proc_direction_and_levels():
    # auc(roc(M$melanoma, M$clinical, levels = c(0, 1), direction = ">"))
    assert rw.auc(one(M.melanoma, M.clinical, direction="lower")).estimate == same(0.0943043884)
    # auc(roc(M$melanoma, M$clinical, levels = c(1, 0), direction = "<"))
    swapped = one(M.melanoma, M.clinical, positive=0, negative=1)
    assert rw.auc(swapped).estimate == same(0.0943043884)


def test_proc_chooses_the_direction_and_we_do_not():
    # auc(roc(M$melanoma, -M$clinical))
    assert rw.auc(one(M.melanoma, -M.clinical)).estimate == same(1 - 0.905695612)


def test_proc_drops_a_third_label_and_we_count_it_as_negative():
    labels, scores = list("aabbcc"), [1, 3, 2, 4, 5, 6]
    # auc(roc(c("a", "a", "b", "b", "c", "c"), c(1, 3, 2, 4, 5, 6), direction = "<"))
    assert rw.auc(one(labels, scores, positive="b", negative="a")).estimate == same(0.75)
    assert rw.auc(one(labels, scores, positive="b")).estimate == same(3 / 8)
    with pytest.raises(rw.DataError, match="positive"):
        one(labels, scores)


def test_proc_controls_and_cases():
    # auc(roc(controls = T$test_x[T$metastasis == 0], cases = T$test_x[T$metastasis == 1],
    #         direction = "<"))
    columns = {k: T.test_x[T.metastasis == i].tolist() for i, k in enumerate(["controls", "cases"])}
    study = rw.Study.from_columns(columns, positive="cases")
    assert rw.auc(study["score"]).estimate == same(0.787083333)


# pROC: areas and tests


@pytest.mark.parametrize(
    ("curve", "area", "se", "at_95", "at_90"),
    [  # auc(r), sqrt(var(r)), ci.auc(r) and ci.auc(r, conf.level = 0.9)
        (a, 0.905695612, 0.0373102047, (0.832568954, 0.978822269), (0.844325786, 0.967065437)),
        (b, 0.900093371, 0.0353217722, (0.830863969, 0.969322772), (0.841994226, 0.958192516)),
        (x, 0.787083333, 0.0555601632, (0.678187414, 0.895979252), (0.695694997, 0.878471669)),
        (y, 0.567916667, 0.0594282711, (0.451439396, 0.684393938), (0.470165859, 0.665667474)),
    ],
    ids=list("abxy"),
)
def test_proc_auc(curve, area, se, at_95, at_90):
    result = rw.auc(curve, interval="wald")
    assert (result.estimate, result.se, *result.ci) == same((area, se, *at_95))
    assert rw.auc(curve, interval="wald", confidence=0.9).ci == same(at_90)
    assert published.auc(curve).ci != approx(at_95, abs=0.005)  # That one is NCSS's.


def test_proc_interval_stops_at_1():
    # ci.auc(R(c(0, 0, 0, 0, 1, 1, 1, 1), c(1, 2, 3, 5, 4, 6, 7, 8)))
    assert rw.auc(one(BASE.y, BASE.A), interval="wald").ci == same((0.764262022, 1))


@pytest.mark.parametrize(
    ("curve", "by_fpr", "by_sensitivity"),
    [  # auc(r, partial.auc = c(1, 0.8)) and auc(r, partial.auc = c(1, 0.9),
        # partial.auc.focus = "sensitivity"), each without and with partial.auc.correct = TRUE
        (a, (0.125863679, 0.794065774), (0.0598506069, 0.788687405)),
        (b, (0.11372549, 0.760348584), (0.0663865546, 0.82308713)),
        (x, (0.10375, 0.732638889), (0.015, 0.552631579)),
        (y, (0.0458333333, 0.571759259), (0.00572368421, 0.503808864)),
    ],
    ids=list("abxy"),
)
def test_proc_partial_auc(curve, by_fpr, by_sensitivity):
    first, second = published.auc(curve, fpr=(0, 0.2)), published.auc(curve, sensitivity=(0.9, 1))
    assert (first.estimate, first.standardized) == same(by_fpr)
    assert (second.estimate, second.standardized) == same(by_sensitivity)


def test_proc_does_not_standardize_below_the_diagonal_and_we_do():
    # auc(roc(M$melanoma, M$clinical, levels = c(0, 1), direction = ">"), partial.auc = c(1, 0.8))
    # is 0, and with partial.auc.correct = TRUE it is NA.
    result = published.auc(one(M.melanoma, M.clinical, direction="lower"), fpr=(0, 0.2))
    assert (result.estimate, result.standardized) == same((0, (1 - 0.02 / 0.18) / 2))


def test_proc_bootstrap_error_of_a_partial_auc_is_near_ours():
    # sqrt(var(roc(S$disease, S$new, levels = c(0, 1), direction = "<", partial.auc = c(1, 0.8)),
    #          boot.n = 2000)). Its Monte Carlo error is 1.6%, and we allow three of those.
    assert published.auc(u, fpr=(0, 0.2)).se == approx(0.00610389412, rel=0.05)


@pytest.mark.parametrize(
    ("curve", "fitdistr", "default"),
    # auc(smooth(r, method = "fitdistr")) and auc(smooth(r))
    [(a, 0.897141006, 0.898773162), (x, 0.91435095, 0.795917633)],
    ids=list("ax"),
)
def test_proc_smooth_curves_are_not_our_binormal_ones(curve, fitdistr, default):
    truth, scores = COLUMNS[curve.name]
    classes = scores.groupby(truth)
    plain = stats.norm.cdf(classes.mean().diff()[1] / classes.var().sum() ** 0.5)
    moments, ml = (published.auc(curve, model=k).estimate for k in ("binormal", "binormal-ml"))
    assert moments == approx(plain)
    assert np.abs(np.subtract.outer([moments, ml], [fitdistr, default])).min() > 0.001


@pytest.mark.parametrize(
    ("first", "second", "test", "covariance"),
    [  # z, p and the interval of roc.test(r, s, method = "delong"); var(r), cov(r, s) and var(s)
        (
            a,
            b,
            (0.148795905, 0.881714682, -0.0681913919, 0.0793958737),
            (0.00139205137, 0.000611059239, 0.00124762759),
        ),
        (
            x,
            y,
            (2.70560042, 0.00681810312, 0.0604001427, 0.377933191),
            (0.00308693173, 2.84353817e-05, 0.00353171941),
        ),
    ],
    ids=["ab", "xy"],
)
def test_proc_delong_test_and_covariance(first, second, test, covariance):
    result = published.compare_auc(first, second)
    assert (result.statistic, result.pvalue, *result.ci) == same(test)
    matrix = np.asarray(published.contrast_test([first, second]).covariance)
    assert matrix[np.triu_indices(2)] == approx(covariance, rel=1e-8)


def test_the_default_keeps_the_published_numbers_too():
    # roc.test(x, y, method = "delong")
    result = rw.compare_auc(x, y)
    found = result.asymptotic_pvalue, *result.asymptotic_ci
    assert found == same((0.00681810312, 0.0604001427, 0.377933191))


def test_proc_refers_independent_areas_to_students_t():
    # roc.test(a, x, method = "delong")
    statistic, df, pvalue = 1.77231101, 121.292, 0.0788536148
    result = published.compare_auc(a, x)
    assert result.statistic == same(statistic)
    assert result.pvalue == same(2 * stats.norm.sf(statistic))
    assert 2 * stats.t.sf(result.statistic, df) == approx(pvalue, abs=1e-7)


def test_proc_pairs_curves_by_their_responses_and_we_by_their_study():
    # var(a) and var(b). pROC finds that a and b are paired without being told, as above.
    result = published.compare_auc(one(M.melanoma, M.clinical), one(M.melanoma, M.dermoscope))
    assert not result.paired
    assert result.se == same((0.00139205137 + 0.00124762759) ** 0.5)


def test_proc_test_at_a_specificity_has_the_same_estimates():
    # coords(r, 0.9, input = "specificity") for u and v. With boot.n = 2000,
    # roc.test(u, v, method = "specificity", specificity = 0.9) has D = 5.48. Our z is larger by
    # more than D's Monte Carlo error of 1.6%, so the page claims no match for it.
    result = published.wieand_test(u, v, specificity=0.9)
    assert result.estimates == same((0.670833333, 0.308333333))
    assert 1.05 < result.statistic / 5.4800247 < 1.2


def test_proc_venkatraman_test():
    # roc.test(a, b, method = "venkatraman", boot.n = 5000). The difference between two such
    # p-values has a Monte Carlo error of 0.006, and we allow three of those.
    result = rw.venkatraman_test(a, b, n_resamples=4999, rng=0)
    assert result.statistic == same(64)
    assert result.pvalue == approx(0.906, abs=0.018)


def test_proc_breaks_ties_by_the_order_of_the_rows_and_we_do_not():
    # roc.test(x, y, method = "venkatraman") has E = 262, and with the rows reversed E = 930.
    ours = []
    for table, theirs in (T, 262), (T[::-1], 930):
        markers = table[["test_x", "test_y"]]
        tied, broken = (
            rw.venkatraman_test(*pair(table.metastasis, k.test_x, k.test_y), n_resamples=99, rng=0)
            for k in (markers, markers.rank(method="first"))
        )
        assert broken.statistic == same(theirs)
        ours.append(tied.statistic)
    assert ours[0] == approx(ours[1])


def test_proc_venkatraman_test_of_independent_curves_is_near_ours():
    # roc.test(a, R(M$melanoma[-1], M$dermoscope[-1]), method = "venkatraman", boot.n = 2000).
    # The p-values' difference has a Monte Carlo error of 0.007, and we allow three of those.
    other = one(M.melanoma[1:], M.dermoscope[1:])
    result = rw.venkatraman_test(a, other, n_resamples=1999, rng=0)
    assert result.statistic == approx(0.0117515486, rel=0.01)
    assert result.pvalue == approx(0.947, abs=0.021)


def test_proc_sample_size_is_of_the_same_order():
    # power.roc.test(x, y, power = 0.8) asks for 30.6 cases. It takes the variances from these
    # data, in which the markers are uncorrelated, and we take them from binormal curves.
    plan = rw.sample_size((0.787083333, 0.567916667), ratio=40 / 30, correlation=0, n_runs=0)
    assert plan.n_positive == approx(30.6329213, rel=0.25)


# pROC: cutoffs and bands


def test_proc_coords():
    # coords(x, c(5, 5.6, 10), ret = c("tp", "fp", "fn", "tn", "sensitivity", "specificity",
    #                                  "ppv", "npv", "youden", "closest.topleft"))
    theirs = [
        [21, 12, 9, 28, 0.7, 0.7, 0.636363636, 0.756756757, 1.4, 0.18],
        [19, 5, 11, 35, 0.633333333, 0.875, 0.791666667, 0.760869565, 1.50833333, 0.150069444],
        [9, 0, 21, 40, 0.3, 1, 1, 0.655737705, 1.3, 0.49],
    ]
    theirs, table = np.array(theirs), rw.cutoff_table(x, cutoffs=[5, 5.6, 10])
    columns = ["tp", "fp", "fn", "tn", "sensitivity", "specificity", "ppv", "npv"]
    assert table[columns].to_numpy() == same(theirs[:, :8])
    assert table.sensitivity_plus_specificity.to_numpy() == same(theirs[:, 8])
    assert table.youden.to_numpy() + 1 == same(theirs[:, 8])
    assert table.corner_distance.to_numpy() == same(theirs[:, 9] ** 0.5)


def test_proc_bootstrap_intervals_at_a_cutoff_are_near_wilsons():
    # ci.coords(u, 30, input = "threshold", ret = c("sensitivity", "specificity"), boot.n = 2000).
    # The tolerance is one of the 240 positives, and three Monte Carlo errors of 0.002.
    row = rw.cutoff_table(u, cutoffs=[30]).iloc[0]
    found = [row[f"{k}_{end}"] for k in ("sensitivity", "specificity") for end in ("low", "high")]
    assert found == approx([0.633333333, 0.750104167, 0.783333333, 0.863888889], abs=0.01)
    wilson = stats.binomtest(167, 240).proportion_ci(method="wilson")
    assert found[:2] == approx(list(wilson))


@pytest.mark.parametrize(
    ("curve", "youden", "corner", "cost"),
    [  # The threshold, tp and fp of coords(r, "best"); with best.method = "closest.topleft";
        # and with best.weights = c(1 / 0.25, 0.1)
        (a, (-1.584, 20, 12), (-1.015, 18, 8), (-1.015, 18, 8)),
        (b, (-0.7875, 19, 10), (-0.7875, 19, 10), (-0.2165, 15, 5)),
        (x, (5.55, 19, 5), (5.55, 19, 5), (9.15, 11, 0)),
    ],
    ids=list("abx"),
)
def test_proc_best_cutoffs(curve, youden, corner, cost):
    scores = COLUMNS[curve.name][1]
    criteria = {}, {"by": "corner"}, {"cost_ratio": 0.25, "prevalence": 0.1}
    for options, (midpoint, tp, fp) in zip(criteria, (youden, corner, cost), strict=True):
        found = rw.best_cutoffs(curve, **options).to_frame()[["cutoff", "tp", "fp"]]
        assert found.to_numpy().tolist() == [[scores[scores > midpoint].min(), tp, fp]]


def test_proc_can_lose_an_equally_good_cutoff_to_rounding():
    # coords(y, "best") gives only tp = 7 and fp = 3, though 7/30 - 3/40 = 10/30 - 7/40.
    found = rw.best_cutoffs(y).to_frame()
    assert found[["tp", "fp"]].to_numpy().tolist() == [[10, 7], [7, 3]]


def test_proc_weights_the_corner_distance_and_we_do_not():
    # coords(y, "best", best.method = "closest.topleft") has tp = 11 and fp = 10. With
    # best.weights = c(1 / 0.25, 0.1), it has tp = 10 and fp = 7.
    found = rw.best_cutoffs(y, by="corner", cost_ratio=0.25, prevalence=0.1).to_frame()
    assert found[["tp", "fp"]].to_numpy().tolist() == [[11, 10]]


SPECIFICITIES = 0.5, 0.7, 0.8, 0.9
# ci.se(u, specificities = c(0.5, 0.7, 0.8, 0.9), boot.n = 4000)
CI_SE = np.array(
    [[0.7375, 0.854167], [0.670833, 0.791667], [0.641667, 0.758333], [0.595833, 0.729167]]
)


def test_proc_sensitivity_at_a_specificity():
    # coords(r, c(0.5, 0.7, 0.8, 0.9), input = "specificity", ret = "sensitivity") for a and u.
    # The limits may differ by two of the 240 positives, and two Monte Carlo errors of 0.0015.
    small, large = (
        [published.sensitivity_interval(curve, specificity=p) for p in SPECIFICITIES]
        for curve in (a, u)
    )
    assert [r.estimate for r in small] == same([0.952380952, 0.952380952, 0.904761905, 0.714285714])
    assert [r.estimate for r in large] == same([0.795833333, 0.7375, 0.7, 0.670833333])
    assert np.array([r.ci for r in large]) == approx(CI_SE, abs=0.012)


def test_proc_interpolates_across_ties_and_we_take_a_real_cutoff():
    # coords(y, 0.5, input = "specificity", ret = "sensitivity"). In y$sensitivities, the first
    # real cutoff with a specificity of 0.5 or more finds 11 of the 30 positives.
    assert np.interp(0.5, y.fpr, y.tpr) == same(0.563218391)
    assert published.sensitivity_interval(y, specificity=0.5).estimate == same(11 / 30)


def test_proc_band_is_our_pointwise_one_and_narrower_than_our_default():
    def edges(**options):
        band, at = rw.confidence_band(u, rng=0, **options), 1 - np.array(SPECIFICITIES)
        return np.column_stack([np.interp(at, band.fpr, k) for k in (band.lower, band.upper)])

    # The tolerance is one of the 240 positives, and three Monte Carlo errors of 0.002.
    assert edges(method="pointwise") == approx(CI_SE, abs=0.01)
    assert (np.diff(edges()) > np.diff(CI_SE)).all()


# NCSS, chapter 547. Its examples are read with count=, its Frequency Variable.
# core/methods/test_cutoffs.py::test_ncss_cutoff_tables has both cutoff tables in full.


@pytest.mark.parametrize(
    ("method", "model", "printed", "z"),
    [  # The AUC, its standard error, p and the interval, in Examples 1 and 2
        ("Method1", "empirical", (0.8193, 0.0730, 0.0000, 0.6165, 0.9201), 4.372),
        ("Method2", "empirical", (0.7126, 0.0797, 0.0038, 0.5190, 0.8366), 2.667),
        ("Method1", "binormal", (0.8118, 0.0660, 0.0000, 0.6368, 0.9072), 4.723),
        ("Method2", "binormal", (0.7082, 0.0766, 0.0033, 0.5245, 0.8290), 2.720),
    ],
)
@pytest.mark.parametrize("options", [{"inference": "asymptotic"}, {"interval": "transformed"}])
def test_ncss_auc(method, model, printed, z, options):
    result = rw.auc(ncss(method), model=model, **options)
    assert (result.estimate, result.se, result.pvalue, *result.ci) == approx(printed, abs=5e-5)
    assert result.statistic == approx(z, abs=5e-4)


@pytest.mark.parametrize(
    ("model", "difference", "percent"),
    [("empirical", 0.1067, -13.020), ("binormal", 0.1035, -12.753)],
)
def test_ncss_difference(model, difference, percent):
    # The pairing is not printed, so the paired errors of the examples cannot be rebuilt.
    result = published.compare_auc(ncss("Method1"), ncss("Method2"), model=model)
    assert result.estimate == approx(difference, abs=5e-5)
    assert result.percent_difference == approx(percent, abs=5e-4)


def test_ncss_partial_binormal_auc_by_its_definition():
    x0, x1 = (M.clinical[M.melanoma == k] for k in (0, 1))
    fpr = 0.1 + 0.2 * (np.arange(2000) + 0.5) / 2000
    tpr = stats.norm.sf(stats.norm.isf(fpr, x0.mean(), x0.std()), x1.mean(), x1.std())
    assert published.auc(a, model="binormal", fpr=(0.1, 0.3)).estimate == approx(0.2 * tpr.mean())


def test_ncss_margins_by_their_definitions():
    # The chapter prints no data for these. The difference and its error are pROC's, as above.
    difference = 0.905695612 - 0.900093371
    se = (0.00139205137 + 0.00124762759 - 2 * 0.000611059239) ** 0.5
    above, below = stats.norm.sf((difference + 0.1) / se), stats.norm.sf((0.05 - difference) / se)
    limits = stats.norm.interval(0.9, difference, se)
    result = published.noninferiority_test(a, b, margin=0.1)
    assert (result.pvalue, result.ci.low) == approx((above, limits[0]))
    result = published.equivalence_test(a, b, bounds=(-0.1, 0.05))
    found = result.pvalue_lower, result.pvalue_upper, result.pvalue, *result.ci
    assert found == approx((above, below, max(above, below), *limits))


@pytest.mark.parametrize("cutoffs", ["1 TO 10 BY 3", "1:10(3)", "1 4 7 10"])
def test_ncss_cutoff_lists(cutoffs):
    printed = [  # For Method2: the cutoff, A, B, C, D, TPR, TNR and TPR + TNR
        [1, 15, 45, 0, 0, 1.0000, 0.0000, 1.0000],
        [4, 13, 29, 2, 16, 0.8667, 0.3556, 1.2222],
        [7, 7, 8, 8, 37, 0.4667, 0.8222, 1.2889],
        [10, 1, 0, 14, 45, 0.0667, 1.0000, 1.0667],
    ]
    rates = "sensitivity", "specificity", "sensitivity_plus_specificity"
    table = rw.cutoff_table(ncss("Method2"), cutoffs=cutoffs)
    found = table[["cutoff", "tp", "fp", "fn", "tn", *rates]].to_numpy()
    assert found == approx(np.array(printed), abs=5e-5)


def test_ncss_data_means_every_observed_score():
    assert rw.cutoff_table(ncss("Method1"), cutoffs="Data").cutoff.tolist() == [*range(1, 10)]


@pytest.mark.parametrize(
    "costs", [{"cost_ratio": 0.5}, {"costs": {"fp": 3, "tn": 1, "fn": 7, "tp": 3}}]
)
def test_ncss_prevalence_and_costs_by_their_definitions(costs):
    tpr, fpr = 10 / 15, 5 / 45  # Printed for Method1 at 7.
    row = rw.cutoff_table(ncss("Method1"), cutoffs=[7], prevalence=0.1, **costs).iloc[0]
    assert row.cost_index == approx(tpr - 0.5 * 0.9 / 0.1 * fpr)
    assert row.ppv == approx(0.1 * tpr / (0.1 * tpr + 0.9 * fpr))
    assert row.npv == approx(0.9 * (1 - fpr) / (0.9 * (1 - fpr) + 0.1 * (1 - tpr)))


# scikit-learn


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("marker", COLUMNS)
def test_scikit_learn_metrics(marker, sign, weighted):
    truth, scores = COLUMNS[marker][0], sign * COLUMNS[marker][1]
    weight = np.random.default_rng(0).uniform(0.5, 3, len(truth)) if weighted else None
    curve, theirs = one(truth, scores, weight=weight), {"sample_weight": weight}
    assert published.auc(curve).estimate == approx(roc_auc_score(truth, scores, **theirs))
    partial = roc_auc_score(truth, scores, max_fpr=0.2, **theirs)
    assert published.auc(curve, fpr=(0, 0.2)).standardized == approx(partial)
    precision = average_precision_score(truth, scores, **theirs)
    assert rw.average_precision(curve).estimate == approx(precision)


@pytest.mark.parametrize("cv", [5, KFold(4, shuffle=True, random_state=0)], ids=["5", "uneven"])
def test_scikit_learn_cross_validation(cv):
    table = binormal(47, 26)
    given = LogisticRegression(), table[["a", "b"]], table.y
    (curve,) = curves(rw.Study.from_estimators(*given, cv=cv))
    ours = rw.auc(curve).estimate
    assert ours == approx(cross_val_score(*given, cv=cv, scoring="roc_auc").mean())
    pooled = cross_val_predict(*given, cv=cv, method="predict_proba")[:, 1]
    assert ours != approx(roc_auc_score(table.y, pooled), abs=0.001)


# cutpointr was not run. These follow its manual, with direction = ">=" and pos_class = 1.


def plain_youden(negatives, positives):
    """Every observed score that maximizes Youden's index, under the rule score >= cutoff."""
    cutoffs = np.union1d(negatives, positives)
    tpr, fpr = ((k[:, None] >= cutoffs).mean(axis=0) for k in (positives, negatives))
    return cutoffs[tpr - fpr >= (tpr - fpr).max() - 1e-6]


def by_class(truth, scores):
    return [np.asarray(scores)[np.asarray(truth) == k] for k in (0, 1)]


@pytest.mark.parametrize(
    "columns", [*COLUMNS.values(), ([0, 1, 0, 1], [1, 2, 3, 4])], ids=[*COLUMNS, "two best"]
)
def test_cutpointr_best_cutoffs_by_their_definition(columns):
    assert rw.best_cutoffs(one(*columns)).cutoffs == tuple(plain_youden(*by_class(*columns)))


@pytest.mark.parametrize("curve", [a, x], ids=list("ax"))
def test_cutpointr_plain_percentiles_lie_within_our_interval(curve):
    rng, classes = np.random.default_rng(0), by_class(*COLUMNS[curve.name])
    cutoffs = [
        np.median(plain_youden(*(rng.choice(k, len(k)) for k in classes))) for _ in range(1000)
    ]
    low, high = np.quantile(cutoffs, [0.025, 0.975])
    ours = rw.cutoff_stability(curve, rng=0).ci
    assert ours.low <= low < high <= ours.high


# MRMCaov 0.3.0's values for Franken's data are in core/methods:
# - empirical_auc with cov = DeLong: test_readers.py::test_obuchowski_rockette_agrees_with_mrmcaov
# - binormal_auc: test_likelihood.py::test_frankens_readers_as_in_mrmcaov, and
#   test_reader_designs.py::test_franken[binormal]
# - binary_sens: test_reader_designs.py::test_franken[sensitivity]
# - the jackknife, where readings are missing: test_reader_designs.py::test_franken[missing]
