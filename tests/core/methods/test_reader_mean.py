"""The readers' mean and its interval, against Hillis's formulas written out."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import roc_widgets as rw

ONE_MODALITY = Path(__file__).parents[2] / "io" / "cases" / "one-modality.csv"


def plain_interval(table, score):
    """DeLong's covariances between readers, and the interval of Hillis (2007) for one modality."""
    of_positives, of_negatives = [], []
    for _, own in table.sort_values("case").groupby("reader"):
        x, y = (own[score][own["truth"] == label].to_numpy() for label in (1, 0))
        wins = (x[:, None] > y) + 0.5 * (x[:, None] == y)
        of_positives.append(wins.mean(axis=1))
        of_negatives.append(wins.mean(axis=0))
    aucs, r = np.mean(of_positives, axis=1), len(of_positives)
    covariance = np.cov(of_positives) / len(x) + np.cov(of_negatives) / len(y)
    cov2 = max(covariance[~np.eye(r, dtype=bool)].mean(), 0)
    ms_r = aucs.var(ddof=1)
    df = (ms_r + r * cov2) ** 2 / (ms_r**2 / (r - 1))
    half_width = stats.t.ppf(0.975, df) * np.sqrt(ms_r / r + cov2)
    return aucs.mean(), df, (aucs.mean() - half_width, min(aucs.mean() + half_width, 1))


@pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")
@pytest.mark.parametrize("marker", ["standard", "assisted"])
def test_it_is_hillis_interval(marker):
    study = rw.datasets.readers()
    mean, df, ci = plain_interval(study.data.rename(columns={"disease": "truth"}), marker)
    found = rw.reader_mean(study[marker])
    assert (found.estimate, found.df, *found.ci) == pytest.approx((mean, df, *ci))


def test_it_is_the_mean_and_not_the_pooled_auc():
    table = pd.read_csv(ONE_MODALITY)
    curve = rw.Study(table, "truth", "rating", subject="case", reader="reader")["rating"]
    with pytest.warns(rw.RocWarning, match="close to the largest"):
        found = rw.reader_mean(curve)
    assert (found.estimate, found.ci.high) == (pytest.approx(0.958333, abs=1e-6), 1)
    assert found.ci.low == pytest.approx(plain_interval(table, "rating")[2][0])


def test_a_small_class_brings_a_caution():
    study = rw.simulate(8, 30, auc=(0.7, 0.7), readers=5, reader_sd=0.1, rng=0)
    with pytest.warns(rw.RocWarning):
        found = rw.reader_mean(study["a"])
    assert any("only 8 subjects" in warning for warning in found.warnings)


def test_it_needs_readers():
    with pytest.raises(rw.DataError, match="reader"):
        rw.reader_mean(rw.datasets.melanoma()["clinical"])
    with pytest.raises(rw.DataError, match="two or more"):
        rw.reader_mean(rw.datasets.readers().select_readers(["R1"])["standard"])
