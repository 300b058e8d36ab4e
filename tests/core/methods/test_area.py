import json
import math
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from pytest import approx  # noqa: PT013
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.inference.normal import z_pvalue

from ... import plain
from ...data import (
    BASE,
    binormal,
    curves,
    one,
    pair,
    paired,
    paper_table,
    published,
    ranges,
    reference,
    tables,
)


@pytest.mark.parametrize(
    ("data", "marker", "whole", "partial", "standardized"),
    [
        (
            "melanoma",
            "clinical",
            (0.905695611578, 0.03731020468888, 0.8325689541319, 0.978822269024),
            (0.04715219421102, 0.1258636788049, 0.172268907563),
            (0.7218536537422, 0.7940657744579, 0.9133403361345),
        ),
        (
            "melanoma",
            "dermoscope",
            (0.9000933706816, 0.0353217721999, 0.8308639692997, 0.9693227720635),
            (0.03781512605042, 0.1137254901961, 0.1663865546218),
            (0.6727111897391, 0.760348583878, 0.8949579831933),
        ),
        (
            "testicular",
            "test_x",
            (0.7870833333333, 0.05556016319678, 0.6781874144925, 0.8959792521742),
            (0.04166666666667, 0.10375, 0.1291666666667),
            (0.6929824561404, 0.7326388888889, 0.7786458333333),
        ),
        (
            "testicular",
            "test_y",
            (0.5679166666667, 0.0594282711347, 0.4514393955792, 0.6843939377542),
            (0.0175, 0.04583333333333, 0.06443965517241),
            (0.5657894736842, 0.5717592592593, 0.5763739224138),
        ),
    ],
)
def test_areas_of_proc(data, marker, whole, partial, standardized):
    """As pROC 1.19.0.1 computes them."""
    curve = getattr(rw.datasets, data)()[marker]
    result = rw.auc(curve, interval="wald")
    assert [result.estimate, result.se, *result.ci] == approx(whole, abs=1e-11)
    parts = [rw.auc(curve, fpr=fpr) for fpr in ((0, 0.1), (0, 0.2), (0.1, 0.3))]
    assert [part.estimate for part in parts] == approx(partial, abs=1e-11)
    assert [part.standardized for part in parts] == approx(standardized, abs=1e-11)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("melanoma", (0.148795905193, 0.8817146818527, -0.0681913919011, 0.07939587369382)),
        ("testicular", (2.705600416335, 0.006818103123518, 0.06040014272434, 0.377933190609)),
    ],
)
def test_delongs_test_of_proc(data, expected):
    result = published.compare_auc(*curves(getattr(rw.datasets, data)()))
    assert [result.statistic, result.pvalue, *result.ci] == approx(expected, abs=1e-11)


@pytest.mark.parametrize("name", ["pancreas.csv", "asah.csv"])
def test_every_value_of_proc_on_the_public_data(name):
    sets = json.loads(reference("proc-values.json").read_text())["sets"]
    (expected,) = (found for found in sets if found["file"] == f"public/{name}")
    table = pd.read_csv(reference(expected["file"]))
    study = rw.Study(table, expected["truth"], expected["markers"], positive=expected["positive"])
    for marker, values in expected["markers"].items():
        result = published.auc(study[marker], interval="wald")
        assert [result.estimate, result.se, *result.ci] == approx(
            [values["auc"], values["se"], *values["wald_ci"]], abs=1e-11
        )
        for part in values["partial"]:
            result = published.auc(study[marker], fpr=part["fpr"])
            assert [result.estimate, result.standardized] == approx(
                [part["area"], part["standardized"]], abs=1e-11
            )
    for test in expected["delong"]:
        result = published.compare_auc(study[test["a"]], study[test["b"]])
        assert [result.statistic, result.pvalue, *result.ci] == approx(
            [test["z"], test["pvalue"], *test["ci"]], abs=1e-11
        )


@pytest.mark.parametrize(
    ("data", "fpr", "areas", "errors", "se", "z"),
    [
        ("pancreas", (0, 1), (0.861438, 0.705556), (0.03059, 0.04683), 0.05727, 2.722),
        ("pancreas", (0, 0.2), (0.142702, 0.045163), (0.01024, 0.01826), 0.02139, 4.561),
        ("pancreas", (0.1, 0.3), (0.155359, 0.090850), (0.00907, 0.02209), 0.02415, 2.671),
        ("asah", (0, 0.2), (0.080589, 0.093279), (0.01829, 0.01720), 0.01643, -0.773),
    ],
)
def test_reference_errors(request, data, fpr, areas, errors, se, z):
    a, b = curves(request.getfixturevalue(data))
    result = rw.compare_auc(a, b, fpr=fpr)
    assert result.estimates == approx(areas, abs=5e-7)
    assert [rw.auc(c, fpr=fpr).se for c in (a, b)] == approx(errors, abs=5e-6)
    assert (result.se, result.statistic) == (approx(se, abs=5e-6), approx(z, abs=5e-4))


@pytest.mark.parametrize(
    ("method", "printed", "z"),
    [
        ("Method1", (0.8193, 0.0730, 0.6165, 0.9201, 0.0000), 4.372),
        ("Method2", (0.7126, 0.0797, 0.5190, 0.8366, 0.0038), 2.667),
    ],
)
def test_ncss_example_1(method, printed, z):
    table = paper_table("ncss-example-1-counts.csv").query("method == @method")
    result = published.auc(
        rw.Study(table, "condition", "score", positive="Present", count="count")["score"]
    )
    assert [result.estimate, result.se, *result.ci, result.pvalue] == approx(printed, abs=5e-5)
    assert result.statistic == approx(z, abs=5e-4)


@given(tables())
def test_null_z_is_mann_whitneys(table):
    negatives, positives = plain.split(table.y, table.a)
    if table.a.nunique() > 1:
        peer = stats.mannwhitneyu(
            positives, negatives, use_continuity=False, alternative="greater", method="asymptotic"
        )
        assert stats.norm.sf(rw.auc(one(table.y, table.a)).null_statistic) == approx(peer.pvalue)


@given(tables(most=10), ranges)
def test_areas_and_errors_equal_their_plain_twins(table, fpr):
    a, b = paired(table)
    area = plain.trapezoids(plain.curve(table.y, table.a), *(Fraction(str(end)) for end in fpr))
    first, second = (plain.influence(table.y, table[name], fpr) for name in "ab")
    result = rw.auc(a, fpr=fpr)
    assert (result.estimate, result.se) == approx((float(area), plain.standard_error(*first)))
    assert 0 <= result.ci.low <= result.estimate + 1e-12
    assert result.estimate - 1e-12 <= result.ci.high <= fpr[1] - fpr[0]
    assert rw.compare_auc(a, b, fpr=fpr).se == approx(plain.paired_error(first, second))
    apart = math.hypot(plain.standard_error(*first), plain.standard_error(*second))
    assert rw.compare_auc(a, one(table.y, table.b), fpr=fpr).se == approx(apart)


def test_base(base):
    a, b = curves(base)
    result = published.compare_auc(a, b)
    assert result.estimates == (0.9375, 0.5)
    assert (result.statistic, result.pvalue) == approx((1.966830, 0.049203), abs=1e-6)
    swapped = published.compare_auc(b, a)
    assert swapped.statistic == approx(-1.966830, abs=1e-6)
    assert "B − A" in str(swapped)
    part = published.auc(a, fpr=(0.1, 0.3))
    assert (part.estimate, part.standardized) == approx((0.1625, 0.882812), abs=1e-6)
    assert part.statistic == approx((0.1625 - 0.04) / part.se)
    assert math.isnan(part.null_se)


@pytest.mark.parametrize(("sign", "direction"), [(1, "higher"), (-1, "lower")])
def test_one_sided(sign, direction):
    a, b = pair(BASE.y, sign * BASE.A, sign * BASE.B, direction=direction)
    assert published.compare_auc(a, b, alternative="greater").pvalue == approx(0.024601, abs=1e-6)
    assert published.compare_auc(a, b, alternative="less").pvalue == approx(1 - 0.024601, abs=1e-6)


def test_a_printed_comparison_says_which_way_it_runs(base):
    def printed(alternative):
        return " ".join(str(published.compare_auc(*curves(base), alternative=alternative)).split())

    assert "p (A > B) 0.025" in printed("greater")
    assert "p (A < B) 0.975" in printed("less")
    assert "B relative to A −46.7%" in printed("two-sided")
    assert re.search(r"A 0\.9375 \(.*\) B 0\.5000 \(.*\) A − B 0\.4375", printed("two-sided"))


def test_a_result_says_what_it_rests_on():
    a, b = curves(rw.datasets.testicular())
    assert "30 positive (metastasis = 1), 40 negative; paired" in str(rw.compare_auc(a, b))
    assert "; independent samples" in str(rw.compare_auc(a, one(BASE.y, BASE.A)))


def test_a_row_of_results_names_each_end():
    row = published.compare_auc(*curves(rw.datasets.testicular())).to_frame().iloc[0]
    found = row[["estimates_a", "estimates_b", "ci_low", "ci_high"]].tolist()
    assert found == approx([0.7870833, 0.5679167, 0.0604001, 0.3779332], abs=1e-7)  # pROC's.


def test_the_exact_error_is_printed_with_its_own_z(base):
    se = math.sqrt(9 / (12 * 4 * 4))  # Mann and Whitney's, (m + n + 1)/(12 m n).
    assert f"{se:.4f} (z = {(0.9375 - 0.5) / se:.3f})" in str(rw.auc(base["A"]))


@pytest.mark.parametrize("confidence", [0.8, 0.99])
def test_an_areas_interval_has_the_level_asked_for(confidence):
    area, se = 0.7870833333333, 0.05556016319678  # pROC's.
    result = rw.auc(rw.datasets.testicular()["test_x"], confidence=confidence)
    theta = stats.norm.interval(
        confidence, math.log((1 + area) / (1 - area)), 2 * se / (1 - area**2)
    )
    assert result.ci == approx(np.expm1(theta) / (np.exp(theta) + 1))


def test_a_perfect_marker_warns():
    with pytest.warns(rw.RocWarning, match="standard error is 0.*not to be trusted"):
        result = published.auc(one(BASE.y, range(8)))
    assert (result.estimate, result.se, result.ci) == (1, 0, (1, 1))


@pytest.mark.parametrize("fpr", [(0, 1), (0.1, 0.37)])
@pytest.mark.parametrize("size", [4, 7, 1001])
def test_perfect_against_constant_cannot_be_judged(fpr, size):
    y = np.repeat([0, 1], size)
    with pytest.warns(rw.RocWarning, match="standard error is 0"):
        result = published.compare_auc(*pair(y, np.arange(2 * size), 0 * y), fpr=fpr)
    assert result.estimate == approx((fpr[1] - fpr[0]) * (1 - sum(fpr) / 2))
    assert result.se == 0
    assert math.isnan(result.pvalue)


def test_identical_markers():
    a, b = pair(BASE.y, BASE.A, BASE.A)
    for result in (
        rw.compare_auc(a, b),
        rw.wieand_test(a, b),
        rw.wieand_test(a, b, specificity=0.5),
    ):
        assert (result.estimate, result.statistic, result.pvalue) == (0, 0, 1)
    result = rw.venkatraman_test(a, b)
    assert (result.statistic, result.pvalue) == (0, 1)


def test_one_positive_has_no_error():
    with pytest.warns(rw.RocWarning, match="only one positive"):
        result = rw.auc(one([0, 0, 0, 1], [1, 2, 4, 3]))
    assert result.estimate == approx(2 / 3)
    assert np.isnan([result.se, *result.ci, result.pvalue]).all()


def test_a_backwards_marker_is_never_flipped():
    with pytest.warns(rw.RocWarning, match="Check its direction") as caught:
        assert rw.auc(one([0, 0, 1, 1], [2, 4, 1, 3])).estimate == 0.25
    assert caught[0].filename == __file__


def test_a_partial_area_below_the_diagonal(base):
    with pytest.warns(rw.RocWarning, match="standardized"):
        assert rw.auc(base["B"], fpr=(0.25, 0.5)).estimate == 0.0625


def test_a_partial_interval_stays_in_range():
    result = published.auc(rw.datasets.melanoma()["dermoscope"], fpr=(0, 0.1))
    share, margin = result.estimate / 0.1, 1.959963985 * result.se / 0.1
    odds = share / (1 - share) * np.exp(np.array([-1, 1]) * margin / (share * (1 - share)))
    assert result.ci == approx(0.1 * odds / (1 + odds))
    assert 0 < result.ci.low < result.ci.high < 0.1


def test_small_p_values_keep_their_digits():
    assert z_pvalue(10, "two-sided") == approx(1.52e-23, rel=5e-3, abs=0)
    assert z_pvalue(50, "two-sided") > 0


def test_more_pairs_than_an_int32_holds():
    table = binormal(50_000, 50_000)
    negatives, positives = table.a[table.y == 0], table.a[table.y == 1]
    peer = stats.mannwhitneyu(positives, negatives).statistic / 50_000**2
    assert rw.auc(one(table.y, table.a)).estimate == approx(peer, abs=1e-12)


def test_huge_counts_are_not_expanded():
    counts = np.array([1, 3, 1, 2]) * 10**9
    a, b = pair([0, 0, 1, 1], [1, 3, 2, 4], [1, 2, 3, 4], count=counts)
    result = rw.auc(a)
    # v is 1/4 or 1 and u is 1 or 2/3, with variances 1/8 and 1/48.
    assert (result.estimate, result.se**2) == approx((0.75, 1 / 24e9 + 1 / 192e9), rel=1e-8, abs=0)
    assert rw.wieand_test(a, b, specificity=0.9).estimate == approx(-1 / 3)
    assert 0 < rw.confidence_band(a, rng=0).half_width < 1e-4
    with pytest.raises(rw.DataError, match="limit of 5,000,000"):
        rw.venkatraman_test(a, b)


def test_a_narrow_range_warns():
    a, b = curves(rw.datasets.melanoma())
    assert not published.compare_auc(a, b, fpr=(0, 0.2)).warnings
    with pytest.warns(rw.RocWarning, match="only 1 of the negatives"):
        published.compare_auc(a, b, fpr=(0, 0.02))


@pytest.mark.parametrize(
    ("ends", "message"),
    [
        ((0.2, 0.2), "no width"),
        ((0.3, 0.1), "reversed"),
        ((-0.1, 0.5), "outside 0 to 1"),
        ((80, 100), "not percentages"),
        ((0, np.nan), "finite number"),
        ((0, 0.1, 0.2), "pair"),
    ],
)
def test_bad_ranges(base, ends, message):
    a, b = curves(base)
    for call in (
        lambda: rw.auc(a, fpr=ends),
        lambda: rw.compare_auc(a, b, fpr=ends),
        lambda: rw.wieand_test(a, b, specificity=ends),
    ):
        with pytest.raises(rw.DataError, match=message):
            call()


@pytest.mark.parametrize("options", [{"confidence": 95}, {"alternative": "two.sided"}])
def test_bad_options(base, options):
    with pytest.raises(rw.DataError, match=next(iter(options))):
        rw.compare_auc(*curves(base), **options)


@pytest.mark.parametrize(
    ("m", "n", "warns"), [(60, 60, True), (100, 100, False), (100, 200, True), (150, 400, False)]
)
def test_one_partial_area_warns_of_few_negatives_sooner_than_a_difference(m, n, warns):
    a, b = curves(rw.simulate(m, n, rng=0))
    said = " ".join(published.auc(a, fpr=(0, 0.2)).warnings)
    assert (f"spans only {m // 5} of the negatives" in said, bool(said)) == (warns, warns)
    assert not published.auc(a).warnings
    assert "spans" not in " ".join(published.compare_auc(a, b, fpr=(0, 0.2)).warnings)


@pytest.mark.parametrize(
    ("b", "repeats", "inference", "warns"),
    [
        ([1, 2, 1, 3, 2, 3, 3, 2], 3, "asymptotic", False),
        ([1, 2, 1, 3, 2, 3, 3, 2], 24, "small-sample", False),
        ([1, 2, 1, 3, 2, 3, 3, 2], 25, "asymptotic", False),
        ([1, 1, 1, 1, 1, 1, 1, 2], 24, "small-sample", True),
        ([1, 1, 1, 1, 1, 1, 1, 2], 100, "asymptotic", True),
    ],
)
def test_ratings_are_noted_and_only_unlike_ones_are_warned_of(b, repeats, inference, warns):
    markers = {"a": [1, 1, 2, 3, 2, 2, 3, 3] * repeats, "b": b * repeats}
    study = rw.Study.from_arrays([0, 0, 0, 0, 1, 1, 1, 1] * repeats, markers)
    result = rw.compare_auc(*curves(study))
    assert "scores are coarse" in result.notes[0]
    assert result.inference == inference
    assert ["at different places" in text for text in result.warnings] == [True] * warns
