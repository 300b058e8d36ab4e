"""Strata and sampling units, against R's survey and a plain linearisation."""

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw

from ...data import public


def with_a_design(table):
    row = np.arange(len(table))
    return table.assign(weight=1 + row % 3, stratum=row % 4, psu=row // 4 % 5)


TABLE = with_a_design(rw.datasets.assays().data[:150])


def survey_auc(table=TABLE, truth="disease", marker="alpha", **options):
    roles = {role: role for role in ("weight", "stratum", "psu")}
    return rw.auc(rw.Study(table, truth, marker, **roles, **options)[marker])


def plain_error(table, kept=True):
    """Each PSU's total influence, about its stratum's mean; or about 0, if it is alone there."""
    ill, scores = table.disease.to_numpy() == 1, table.alpha.to_numpy()
    positive, negative = ((table.weight * own * kept).to_numpy() for own in (ill, ~ill))
    positive, negative = positive / positive.sum(), negative / negative.sum()
    wins = (np.sign(scores[:, None] - scores) + 1) / 2
    area = positive @ wins @ negative
    influence = positive * (wins @ negative - area) + negative * (positive @ wins - area)
    totals = table.assign(z=influence).groupby(["stratum", "psu"]).z.sum()
    by_stratum = (z for _, z in totals.groupby("stratum"))
    return np.sqrt(sum(len(z) * z.var() if len(z) > 1 else z.item() ** 2 for z in by_stratum))


def test_surveys_values_for_asah():
    found = survey_auc(with_a_design(public("asah.csv")), "outcome", "s100b", positive="Poor")
    assert (found.estimate, found.se, found.df) == pytest.approx((0.729594, 0.050286, 16), abs=1e-6)


def test_rows_outside_a_filter_still_count_as_part_of_the_design():
    table = TABLE.assign(kept=np.where(TABLE.psu > 0, "yes", "no"))
    found = survey_auc(table, where={"kept": "yes"})
    assert (found.se, found.df) == pytest.approx((plain_error(table, table.psu > 0), 16))


def test_a_stratum_with_one_unit_follows_the_stated_rule():
    table = TABLE.assign(psu=TABLE.psu.where(TABLE.stratum > 0, 0))
    found = survey_auc(table)
    assert (found.se, found.df) == pytest.approx((plain_error(table), 12))
    assert "from the mean of all units" in " ".join(found.warnings)
    with pytest.raises(rw.DataError, match="No stratum has two sampling units"):
        survey_auc(TABLE.assign(psu=1))


def test_a_comparison_uses_students_t():
    study = rw.Study(TABLE, "disease", ["alpha", "beta"], stratum="stratum", psu="psu")
    found = rw.compare_auc(study["alpha"], study["beta"])
    assert found.pvalue == pytest.approx(2 * stats.t.sf(abs(found.estimate / found.se), 16))
    assert study.n_subjects == 150
