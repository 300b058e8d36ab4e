"""Many markers, each against chance."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import roc_widgets as rw

from ...data import published
from . import twins

Y = np.repeat([0, 1], [70, 50])
SHIFTS = {"weak": 0.4, "noise": 0, "reversed": -1.6, "fair": 0.8, "strong": 2.4}
RNG = np.random.default_rng(4)
SCORES = pd.DataFrame({k: (RNG.normal(size=120) + d * Y).round(1) for k, d in SHIFTS.items()})
STUDY = rw.Study.from_arrays(Y, SCORES)


def test_the_order_is_by_distance_from_chance_and_nothing_is_reversed():
    found = published.rank_markers(STUDY)
    table = found.to_frame()
    assert " ".join(table) == (
        "marker estimate ci_low ci_high pvalue pvalue_holm qvalue n_positive n_negative "
        "inference asymptotic_ci_low asymptotic_ci_high inference_reasons"
    )
    assert table.marker.tolist() == ["strong", "reversed", "fair", "weak", "noise"]
    assert table.estimate.tolist() == pytest.approx(
        [twins.area(Y, SCORES[k]) for k in table.marker]
    )
    assert "lower scores may point to the condition: 'reversed'." in " ".join(found.notes)


@pytest.mark.parametrize("fpr", [(0, 1), (0, 0.2)])
@pytest.mark.parametrize("inference", ["asymptotic", "small-sample"])
def test_each_interval_is_that_of_auc(fpr, inference):
    options = {"fpr": fpr, "inference": inference, "confidence": 0.9}
    for row in rw.rank_markers([STUDY["fair"], STUDY["weak"]], **options).to_frame().itertuples():
        own = rw.auc(STUDY[row.marker], **options)
        assert (row.estimate, row.ci_low, row.ci_high) == pytest.approx((own.estimate, *own.ci))


def test_p_is_two_sided_and_no_bolder_than_the_rank_test_or_delongs():
    for row in published.rank_markers(STUDY).to_frame().itertuples():
        scores = SCORES[row.marker]
        ranks = stats.mannwhitneyu(scores[Y == 1], scores[Y == 0], use_continuity=False).pvalue
        z = abs(row.estimate - 0.5) / twins.delong_variance(twins.wins(Y, scores)) ** 0.5
        least, most = (max(ranks, 2 * tail) for tail in (stats.norm.sf(z), stats.t.sf(z, 49)))
        assert least * (1 - 1e-6) <= row.pvalue <= most * (1 + 1e-6)


def test_holm_and_the_false_discovery_rate():
    table = published.rank_markers(STUDY).to_frame().sort_values("pvalue")
    holm = np.maximum.accumulate(table.pvalue * [5, 4, 3, 2, 1]).clip(0, 1)
    np.testing.assert_allclose(table.pvalue_holm, holm)
    np.testing.assert_allclose(table.qvalue, stats.false_discovery_control(table.pvalue))


def test_each_marker_keeps_its_own_rows():
    scores = SCORES.assign(fair=SCORES.fair.mask(SCORES.index < 10))
    study = rw.Study.from_arrays(Y, scores, missing="available")
    table = published.rank_markers(study).to_frame().set_index("marker")
    assert table.n_negative[["fair", "weak"]].tolist() == [60, 70]
    assert table.estimate["fair"] == pytest.approx(twins.area(Y[10:], SCORES.fair[10:]))


def test_a_constant_and_a_perfect_marker():
    study = rw.Study.from_arrays(Y, {"flat": 0 * Y, "perfect": Y + SCORES.noise / 100})
    perfect, flat = rw.rank_markers(study).to_frame().itertuples()
    assert (flat.estimate, flat.pvalue, perfect.estimate) == (0.5, 1, 1)
    assert 0 < perfect.pvalue < 1e-15
    assert perfect.ci_low < 1


def test_progress_can_stop_it():
    with pytest.raises(rw.Cancelled):
        published.rank_markers(STUDY, progress=lambda done, _: done < 2)


def test_a_subjects_repeated_rows_do_not_make_p_bolder_than_the_rank_test_of_the_subjects():
    y = np.repeat([0, 1], 12)
    x = np.arange(24) + 4.5 * (1 - y)
    rows = np.repeat(np.arange(24), 4)
    study = rw.Study.from_arrays(y[rows], x[rows], subject=rows)
    (found,) = published.rank_markers(study).to_frame().pvalue
    ranks = stats.mannwhitneyu(x[y == 1], x[y == 0], use_continuity=False, method="asymptotic")
    assert found == pytest.approx(ranks.pvalue)
