"""Each result on screen is the library's own, for A and B in that order and every setting."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import roc_widgets as rw

from ..data import binormal

# Three tied, positive markers, in classes of unequal size.
TABLE = binormal(36, 24, shifts=(0.8, 1.6), decimals=1).assign(
    c=binormal(36, 24, seed=1, decimals=1).a
)
TABLE[["a", "b", "c"]] += 5
STUDY = rw.Study(TABLE, "y", ["a", "b", "c"])
A, B = STUDY["c"], STUDY["b"]
LEVEL, FPR, SEED = {"confidence": 0.8}, {"fpr": (0.1, 0.45)}, {"rng": 7}
MODELS = [{}, {"model": "binormal", "transform": "log"}]


@pytest.fixture
def shown(explore):
    """The results of one tab. No shared setting is at its default, so none can be lost unseen."""

    def results(tab, study=STUDY, **settings):
        shared = {"marker_a": "c", "marker_b": "b", "seed": 7, "fpr_range": FPR["fpr"]}
        explorer = explore(study, tab=tab, **(shared | LEVEL | {"band": None} | settings))
        explorer.wait()
        return explorer.results

    return results


def assert_same(found, expected, name):
    if isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(found, expected, obj=name)
        return
    assert type(found) is type(expected), name
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame(), obj=name)
    for field in dataclasses.fields(expected):
        if not field.name.startswith("_"):
            x, y = getattr(found, field.name), getattr(expected, field.name)
            np.testing.assert_equal(x, y, err_msg=f"{name}.{field.name}")


def check(results, **expected):
    for name, result in expected.items():
        assert_same(results[name], result, name)


def test_compare(shown):
    options = {"specificity_window": (0.6, 0.9), "exchange": "values", "ties": "common"}
    check(
        shown("compare", **options),
        auc=rw.compare_auc(A, B, **LEVEL),
        auc_a=rw.auc(A, **LEVEL),
        auc_b=rw.auc(B, **LEVEL),
        partial_auc=rw.compare_auc(A, B, **FPR, **LEVEL),
        wieand=rw.wieand_test(A, B, specificity=(0.6, 0.9), **LEVEL),
        venkatraman=rw.venkatraman_test(
            A, B, exchange="values", ties="common", n_resamples=99, **SEED
        ),
        scan=rw.window_scan(A, B, exchange="values", n_resamples=99, **SEED),
    )


def test_compare_with_binormal_fits(shown):
    model = MODELS[1]
    check(
        shown("compare", **model),
        auc_b=rw.auc(B, **model, **LEVEL),
        partial_auc=rw.compare_auc(A, B, **model, **FPR, **LEVEL),
        parametric=rw.wieand_parametric_test(A, B, transform="log", **LEVEL),
        fit_a=rw.binormal_fit(A, transform="log"),
        fit_b=rw.binormal_fit(B, transform="log"),
    )


@pytest.mark.parametrize(
    ("shape", "options"),
    [("triangular", {"weight": stats.triang(0.5, 0.5, 0.25)}), ("point", {"specificity": 0.625})],
)
def test_wieands_weight_is_centred_in_the_window(shown, shape, options):
    results = shown("margins", specificity_window=(0.5, 0.75), wieand_weight=shape)
    check(results, wieand=rw.wieand_test(A, B, **options, **LEVEL, **SEED))


def test_whole_curve(shown):
    options = {"slope": "spearman", "coverage_half_width": 0.15, "band": "bootstrap"}
    check(
        shown("whole_curve", band_side="upper", **options),
        campbell=rw.campbell_test(A, B, slope="spearman", n_resamples=99, **SEED),
        coverage_b=rw.band_coverage(B, half_width=0.15, **SEED),
        band_a=rw.confidence_band(A, side="upper", **LEVEL, **SEED),
        ks_a=rw.ks_distance(A),
        ks_b=rw.ks_distance(B),
    )


@pytest.mark.parametrize("model", MODELS, ids=["empirical", "binormal"])
@pytest.mark.parametrize(("area", "fpr"), [("whole", {}), ("partial", FPR)])
@pytest.mark.slow
def test_margins_and_all_curves(shown, model, area, fpr):
    options = model | fpr | SEED
    check(
        shown("margins", area=area, bounds=(-0.03, 0.12), alpha=0.025, **model),
        equivalence=rw.equivalence_test(A, B, bounds=(-0.03, 0.12), alpha=0.025, **options),
        noninferiority=rw.noninferiority_test(A, B, margin=0.03, alpha=0.025, **options),
        chance_a=rw.auc(A, **options, **LEVEL),
        chance_b=rw.auc(B, **options, **LEVEL),
    )
    check(
        shown("all_curves", area=area, contrast="2 -1 -1; 0 1 -1", **model),
        contrast=rw.contrast_test(STUDY, contrast=[[2, -1, -1], [0, 1, -1]], **options),
        pairs=rw.pairwise_auc(STUDY, **options, **LEVEL),
    )


@pytest.mark.parametrize(
    ("settings", "goal", "costs"),
    [
        (
            {"cutoff_criterion": "specificity", "required_rate": 0.7},
            {"specificity": 0.7},
            {"cost_ratio": 0.5},
        ),
        (
            {"cutoff_criterion": "cost"},
            {"by": "cost"},
            {"costs": {"fp": 3, "tn": 1, "fn": 10, "tp": 2}},
        ),
    ],
)
def test_cutoffs(shown, settings, goal, costs):
    rates = {"prevalence": 0.1, **costs}
    results = shown("cutoffs", cutoff_curve="b", cutoff=5.5, rectangle="wald", **rates, **settings)
    specificity = (TABLE.b[TABLE.y == 0] < 5.5).mean()
    check(
        results,
        best_cutoffs=rw.best_cutoffs(B, **goal, **rates, **LEVEL),
        cutoff=rw.cutoff_table(B, cutoffs=5.5, **rates, **LEVEL),
        rectangle=rw.confidence_rectangles(B, cutoffs=5.5, method="wald", **LEVEL),
    )
    expected = rw.sensitivity_interval(B, specificity=specificity, **LEVEL, **SEED)
    found = results["greenhouse_mantel"]
    assert (found.specificity, *found.ci) == pytest.approx((specificity, *expected.ci))


def test_kolmogorovs_levels_for_each_class(shown):
    options = {"method": "kolmogorov", "confidence": (0.9, 0.99)}
    settings = {"band": "kolmogorov", "rectangle": "kolmogorov", "class_confidence": (0.9, 0.99)}
    check(
        shown("cutoffs", cutoff=5.5, **settings),
        band_b=rw.confidence_band(B, **options),
        rectangle=rw.confidence_rectangles(A, cutoffs=5.5, **options),
    )


def test_readers(shown):
    study = rw.datasets.readers()
    a, b = study["standard"], study["assisted"]
    check(
        shown("readers", study, marker_a="standard", marker_b="assisted", area="partial"),
        lee_rosner=rw.compare_auc(a, b, **FPR, **LEVEL, **SEED),
        reader_test=rw.reader_test(a, b, **FPR, **LEVEL),
        reader_differences=rw.reader_differences(a, b, **FPR, **LEVEL, **SEED),
        reader_areas_a=rw.reader_areas(a, **FPR, **LEVEL, **SEED),
        reader_areas_b=rw.reader_areas(b, **FPR, **LEVEL, **SEED),
    )
