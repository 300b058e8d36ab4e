import numpy as np
import pandas as pd
import pytest
from scipy import stats

import roc_widgets as rw

from ... import plain
from ...data import curves, paper_table, public, published

ROLES = {"truth": "truth", "score": "rating", "marker": "treatment", "subject": "case"}
SIMULATED = rw.datasets.readers()


@pytest.fixture
def franken():
    return curves(rw.Study.from_long(public("franken.csv"), reader="reader", **ROLES))


# Lee and Rosner's Table 2: the operating points, the area and its exact SE.
TABLE_2 = {
    ("PACS", 1): ([(0.03, 0.57), (0.18, 0.79), (0.30, 0.87), (0.82, 0.94)], 0.853, 0.059),
    ("PACS", 2): ([(0.09, 0.73), (0.30, 0.90), (0.73, 0.96)], 0.865, 0.057),
    ("PACS", 3): ([(0.03, 0.54), (0.09, 0.69), (0.24, 0.81), (0.79, 0.99)], 0.857, 0.059),
    ("PACS", 4): ([(0.06, 0.52), (0.18, 0.72), (0.24, 0.75), (0.36, 0.84)], 0.815, 0.060),
    ("film", 1): ([(0.03, 0.51), (0.12, 0.72), (0.33, 0.85), (0.76, 0.96)], 0.850, 0.060),
    ("film", 2): ([(0.06, 0.61), (0.36, 0.85), (0.42, 0.91)], 0.844, 0.058),
    ("film", 3): ([(0.00, 0.46), (0.15, 0.70), (0.27, 0.84), (0.91, 0.96)], 0.840, 0.060),
    ("film", 4): ([(0.03, 0.54), (0.15, 0.69), (0.27, 0.75), (0.36, 0.81)], 0.814, 0.059),
}


def from_table_1(modality, readers=(1, 2, 3, 4)):
    counts = paper_table("neonatal-readers-counts.csv")
    counts = counts[(counts.modality == modality) & counts.reader.isin(readers)]
    return rw.Study(counts, "abnormal", "score", direction="lower", count="count")["score"]


def inner_points(curve):
    return np.column_stack([curve.fpr, curve.tpr])[1:-1]


@pytest.mark.parametrize(("modality", "reader"), TABLE_2)
def test_each_reader_of_table_2_from_table_1(modality, reader):
    points, area, exact_se = TABLE_2[modality, reader]
    curve = from_table_1(modality, [reader])
    assert inner_points(curve) == pytest.approx(np.array(points), abs=0.005)
    assert rw.auc(curve).estimate == pytest.approx(area, abs=5e-4)
    # The printed errors are up to one unit off in their last digit.
    assert rw.auc(curve).null_se == pytest.approx(exact_se, abs=1.5e-3)


def test_the_average_curves_of_table_2_from_table_1():
    pacs, film = from_table_1("PACS"), from_table_1("film")
    printed = [
        [(0.03, 0.41), (0.14, 0.73), (0.27, 0.83), (0.68, 0.93)],
        [(0.02, 0.38), (0.12, 0.68), (0.31, 0.82), (0.61, 0.91)],
    ]
    found = np.array([inner_points(pacs), inner_points(film)])
    assert found == pytest.approx(np.array(printed), abs=0.006)  # 89/132 is printed as 0.68.
    result = rw.compare_auc(pacs, film)
    assert (*result.estimates, result.estimate) == pytest.approx((0.840, 0.831, 0.009), abs=5e-4)


def test_lee_and_rosners_pooled_figures(franken):
    areas = [rw.auc(curve) for curve in franken]
    found = [getattr(area, name) for name in ("estimate", "null_se", "se") for area in areas]
    expected = [0.839891, 0.831001, 0.050409, 0.050091, 0.027618, 0.027782]
    assert found == pytest.approx(expected, abs=5e-7)
    difference, contrast = rw.compare_auc(*franken), rw.contrast_test(franken, contrast=[1, -1])
    found = difference.estimate, difference.se, contrast.statistic
    assert found == pytest.approx((0.008890, 0.018045, 0.242724), abs=5e-7)


def test_table_2(franken):
    pacs, film = map(rw.reader_areas, franken)
    assert pacs.to_frame()[["estimate", "null_se"]].round(4).to_numpy()[:4].T.tolist() == [
        [0.8535, 0.8650, 0.8573, 0.8152],
        [0.0592, 0.0568, 0.0591, 0.0589],
    ]
    assert film.to_frame().estimate.round(3).tolist() == [0.850, 0.844, 0.840, 0.814, 0.831]
    points = pacs.operating_points.set_index("reader")[["fpr", "tpr"]].round(2)
    assert points.loc[1].to_numpy().tolist() == [
        [0.03, 0.57],
        [0.18, 0.79],
        [0.3, 0.87],
        [0.82, 0.94],
    ]
    assert points.loc["pooled"].tpr.tolist() == [0.41, 0.73, 0.83, 0.93]


def test_table_1_gives_the_same_curves(franken):
    counts = paper_table("neonatal-readers-counts.csv").query("modality == 'PACS'")
    study = rw.Study(counts, "abnormal", "score", direction="lower", count="count")
    assert study["score"].tpr.tolist() == franken[0].tpr.tolist()
    for reader, part in study.split("reader").items():
        assert part["score"].fpr.tolist() == franken[0].readers[reader].fpr.tolist()


def test_obuchowski_rockette_agrees_with_mrmcaov(franken):
    result = rw.reader_test(*franken)
    found = *result.estimates, result.estimate, result.se
    assert found == pytest.approx((0.84774989, 0.83689507, 0.01085482, 0.00501012), abs=5e-9)
    assert (result.statistic, result.df) == pytest.approx((4.69406, 3), abs=5e-6)
    assert result.pvalue == pytest.approx(0.118838, abs=5e-7)
    assert ["negative" in result.warnings[0], "3 degrees" in result.warnings[1]] == [True, True]
    assert "not be the mean areas" in str(result)


@pytest.mark.parametrize("fpr", [(0, 1), (0.1, 0.5)])
def test_obuchowski_rockette_from_its_anova_table(fpr):
    parts = [part for _, part in SIMULATED.data.groupby("reader")]
    values = [plain.influence(p.disease, p[k], fpr) for k in SIMULATED.markers for p in parts]
    u, v = (np.array(side, dtype=float) for side in zip(*values, strict=True))
    cov, areas = np.cov(u) / 70 + np.cov(v) / 50, v.mean(axis=1).reshape(2, 5)
    modality, reader = (np.equal.outer(x, x) for x in np.divmod(np.arange(10), 5))
    term = 5 * (cov[modality & ~reader].mean() - cov[~modality & ~reader].mean())
    residuals = areas - areas.mean(axis=0) - areas.mean(axis=1, keepdims=True) + areas.mean()
    interaction = (residuals**2).sum() / 4
    f = 5 * areas.mean(axis=1).var(ddof=1) / (interaction + term)
    df = (interaction + term) ** 2 / (interaction**2 / 4)
    result = rw.reader_test(*curves(SIMULATED), fpr=fpr, confidence=0.9)
    assert term > 0
    assert (result.statistic, result.df, result.pvalue) == pytest.approx(
        (f, df, stats.f.sf(f, 1, df))
    )
    assert result.ci == pytest.approx(stats.t.interval(0.9, df, result.estimate, result.se))


def test_each_readers_figures_equal_their_plain_twins():
    options, z = {"fpr": (0.1, 0.5), "confidence": 0.8}, stats.norm.ppf(0.9)
    study = SIMULATED.select_readers(["R1", "R4"])
    areas = published.reader_areas(study["assisted"], **options).to_frame().set_index("reader")
    differences = (
        published.reader_differences(*curves(study), **options).to_frame().set_index("reader")
    )
    for reader in study.readers:
        part = SIMULATED.data[SIMULATED.data.reader == reader]
        a, b = (plain.influence(part.disease, part[k], options["fpr"]) for k in study.markers)
        found = areas.loc[reader, ["estimate", "se"]].tolist()
        assert found == pytest.approx([float(np.mean(a[1])), plain.standard_error(*a)])
        gap, se = float(np.mean(a[1]) - np.mean(b[1])), plain.paired_error(a, b)
        found = differences.loc[reader, ["estimate", "ci_low", "ci_high"]].tolist()
        assert found == pytest.approx([gap, gap - z * se, gap + z * se])


def long(**changes):
    table = SIMULATED.data.rename(columns={"disease": "truth"})
    table = table.melt(["case", "reader", "truth"], var_name="treatment", value_name="rating")
    return table.assign(**changes)


def from_long(table, **options):
    return rw.Study.from_long(table, **({"reader": "reader"} | ROLES | options))


def test_long_and_wide_form_agree_in_any_order():
    study = from_long(long(site=lambda t: t.case % 2).sample(frac=1, random_state=0))
    for test in (rw.reader_test, lambda *two: rw.campbell_test(*two, n_resamples=49, rng=0)):
        assert test(*curves(study)).pvalue == pytest.approx(test(*curves(SIMULATED)).pvalue)
    assert [part.n_subjects for part in study.split("site").values()] == [60, 60]


def test_long_form_errors_name_the_rows():
    table = long()
    with pytest.raises(rw.DataError, match=r"Rows 7, 1200 repeat .*case 2, reader 'R3'"):
        from_long(pd.concat([table, table.iloc[[7]]], ignore_index=True))
    with pytest.raises(rw.DataError, match=r"subject 2 differs.*1 in row 5 and 0 in row 608"):
        from_long(table.assign(truth=table.truth.mask(table.index == 608, 0)))
    with pytest.raises(rw.DataError, match=r"'rating' has 'x' in row 700"):
        from_long(table.assign(rating=table.rating.astype(object).mask(table.index == 700, "x")))
    with pytest.raises(rw.DataError, match="none is paired"):
        from_long(table.assign(case=table.index))
    wide = SIMULATED.data.assign(disease=lambda t: t.disease.mask(t.index == 8, 0))
    with pytest.raises(rw.DataError, match=r"subject 2 differs.*0 in row 8"):
        rw.Study(wide, "disease", "standard", subject="case", reader="reader")
    with pytest.raises(rw.DataError, match="needs subject="):
        rw.Study(wide, "disease", "standard", reader="reader")


def test_lesions_in_long_form():
    study = from_long(long(patient=lambda t: t.case % 40), subject="patient", unit="case")
    wide = SIMULATED.data.assign(patient=lambda t: t.case % 40)
    expected = rw.Study(wide, "disease", SIMULATED.markers, subject="patient", reader="reader")
    assert rw.reader_test(*curves(study)).se == pytest.approx(rw.reader_test(*curves(expected)).se)


def test_a_reader_who_skipped_some_cases():
    table = long().query("not (reader == 'R4' and case in [3, 90])").drop(0)
    table.loc[1, "reader"] = None
    study = from_long(table)
    assert (study.n_positive + study.n_negative, study.n_dropped) == (596, 2)
    assert rw.compare_auc(*curves(study)).se > 0
    assert len(rw.reader_differences(*curves(study)).to_frame()) == 6
    assert "jackknife" in " ".join(rw.reader_test(*curves(study)).notes)
    assert rw.reader_test(*curves(study.select_readers(["R3", "R5"]))).n_readers == 2


def test_refusals(base):
    with pytest.raises(rw.DataError, match="needs a reader study"):
        rw.reader_test(*curves(base))
    with pytest.raises(rw.DataError, match="two or more readers"):
        rw.reader_test(*curves(SIMULATED.select_readers("R1")))
    with pytest.raises(rw.DataError, match="no reader 'R9'"):
        SIMULATED.select_readers(["R9"])
    a = SIMULATED["standard"]
    assert rw.reader_test(a, a).pvalue == 1
    assert "both groups" in rw.compare_auc(a.readers["R1"], a.readers["R2"]).warnings[0]


@pytest.mark.parametrize("ratings", [None, ((-0.8, -0.3, 0.2, 0.7), (0.7, 1.2, 1.7, 2.2))])
def test_readers_on_unlike_scales_are_warned_of(ratings):
    study = rw.simulate(80, 80, readers=5, ratings=ratings, rng=0)
    said = " ".join(rw.reader_test(*curves(study)).warnings)
    assert ("at different places" in said) == bool(ratings)
