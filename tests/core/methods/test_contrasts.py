import math

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.methods.contrasts import holm

from ... import plain
from ...data import BASE, curves, ncss, one, pair, published

STUDY = rw.Study(BASE, "y", ["A", "B", "C"])
A, B, C = curves(STUDY)


def test_three_markers_and_a_repeated_one():
    for given in (STUDY, [C, A, B], [A, B, C, A]):
        result = published.contrast_test(given)
        found = result.statistic, result.df, result.pvalue
        assert found == pytest.approx((4.227273, 2, 0.120798), abs=5e-7)
    assert "2 degrees of freedom and not 3" in result.notes[0]


def test_any_contrast_matrix():
    single = published.contrast_test(STUDY, contrast=[1, -1, 0])
    assert (single.statistic, single.pvalue) == pytest.approx((1.966830**2, 0.049203), abs=2e-6)
    assert single.estimate.tolist() == [0.4375]
    scaled = published.contrast_test(
        STUDY, contrast=[[1e-9, -1e-9, 0], [1e6, 1e6, -2e6], [0, 1, -1]]
    )
    assert (scaled.statistic, scaled.df) == pytest.approx((4.227273, 2))
    assert "does not add up" in published.contrast_test(STUDY, contrast=[1, 1, 0]).warnings[0]


@pytest.mark.parametrize("bad", [[1, -1], [[1, -1, 0], [1]], [0, 0, 0], "x", [1, np.nan, 0]])
def test_bad_contrasts(bad):
    with pytest.raises(rw.DataError, match="row of the contrast"):
        rw.contrast_test(STUDY, contrast=bad)


def test_contrasts_and_pairs_equal_their_plain_twins():
    values = {name: plain.influence(BASE.y, BASE[name], (0, 1)) for name in "ABC"}
    areas = {name: float(np.mean(v)) for name, (_, v) in values.items()}
    errors = [plain.paired_error(values[a], values[b]) for a, b in ("AB", "AC", "BC")]
    result = published.contrast_test(STUDY, contrast=[[1, -1, 0], [2, 0, -2]])
    assert result.se == pytest.approx([errors[0], 2 * errors[1]])
    pairs = published.pairwise_auc(STUDY, confidence=0.8).to_frame()
    for row, se in zip(pairs.itertuples(), errors, strict=True):
        assert (row.area_a, row.area_b) == pytest.approx((areas[row.a], areas[row.b]))
        expected = stats.norm.interval(0.8, areas[row.a] - areas[row.b], se)
        assert (row.ci_low, row.ci_high) == pytest.approx(expected)


def test_independent_curves():
    result = rw.contrast_test([ncss("Method1"), ncss("Method2")])
    expected = (0.8193 - 0.7126) ** 2 / (0.0730**2 + 0.0797**2)
    assert (result.statistic, result.paired) == (pytest.approx(expected, abs=2e-3), False)


def test_degenerate_contrasts():
    assert published.contrast_test([A, A]).pvalue == 1
    assert math.isnan(
        published.contrast_test(pair([0, 0, 1, 1], [1, 2, 3, 4], [1, 1, 1, 1])).pvalue
    )
    assert "only one" in published.contrast_test([A, one([0, 0, 1], [1, 3, 2])]).warnings[0]
    with pytest.raises(rw.DataError, match="at least 2"):
        published.contrast_test(A)


def test_holm():
    adjusted = holm(np.array([0.04, 0.01, np.nan, 0.03, 0.6]))
    np.testing.assert_allclose(adjusted, [0.12, 0.05, np.nan, 0.12, 1])


@pytest.mark.parametrize("model", ["empirical", "binormal"])
def test_all_pairs(model):
    table = rw.pairwise_auc(STUDY, fpr=(0, 0.5), model=model).to_frame()
    for row in table.itertuples():
        alone = rw.compare_auc(STUDY[row.a], STUDY[row.b], fpr=(0, 0.5), model=model)
        assert (row.pvalue, row.ci_low) == (alone.pvalue, alone.ci.low)
    assert list(table.a + table.b) == ["AB", "AC", "BC"]
    assert table.pvalue_holm.min() == pytest.approx(min(1, 3 * table.pvalue.min()))


@pytest.mark.parametrize(
    ("size", "markers", "warns"), [(40, 2, False), (59, 3, True), (60, 3, False), (140, 6, True)]
)
def test_many_curves_need_more_subjects(size, markers, warns):
    truth = np.repeat([0, 1], size)
    scores = truth + np.random.default_rng(0).normal(size=(markers, 2 * size))
    study = rw.Study.from_arrays(truth, {f"m{i}": x for i, x in enumerate(scores)})
    said = " ".join(published.contrast_test(study).warnings)
    assert (f"needs about {30 * (markers - 1)}." in said, bool(said)) == (warns, warns)
    assert not published.pairwise_auc(study).warnings
