"""No result of any public method depends on the order of the rows, whatever the design."""

import dataclasses
import inspect

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw

SEEDED = {"n_resamples": 39, "rng": 3}
SMALL_SAMPLE = {"inference": "small-sample", "rng": 3}
MARKERS = ["a", "b", "c"]

# Each takes the Study, whose last two markers are A and B.
CALLS = {
    "accuracy_table": lambda study, a, b: rw.accuracy_table([b], cutoffs={b.name: 0.5}),
    "added_value_test": lambda study, a, b: rw.added_value_test(study, ["a"], ["b"]),
    "auc": lambda study, a, b: (rw.auc(b), rw.auc(b, fpr=(0, 0.4), **SMALL_SAMPLE)),
    "average_precision": lambda study, a, b: rw.average_precision(b),
    "band_coverage": lambda study, a, b: rw.band_coverage(b, half_width=0.15, **SEEDED),
    "best_cutoffs": lambda study, a, b: (rw.best_cutoffs(b), rw.best_cutoffs(b, specificity=0.8)),
    "binormal_fit": lambda study, a, b: (rw.binormal_fit(b), rw.binormal_fit(b, method="ml")),
    "binormal_test": lambda study, a, b: rw.binormal_test(a, b),
    "auc_by_class": lambda study, a, b: rw.auc_by_class(a, b),
    "calibration": lambda study, a, b: rw.calibration(b, scale="log-odds"),
    "compare_brier": lambda study, a, b: rw.compare_brier(a, b, scale="log-odds"),
    "compare_folds": lambda study, a, b: rw.compare_folds(a, b),
    "net_benefit": lambda study, a, b: rw.net_benefit(a, b, scale="log-odds"),
    "subgroup_analysis": lambda study, a, b: rw.subgroup_analysis(study, "site", markers="a"),
    "campbell_test": lambda study, a, b: rw.campbell_test(a, b, **SEEDED),
    "compare_at_cutoffs": lambda study, a, b: rw.compare_at_cutoffs(a, b, cutoffs=(0.5, 0.1)),
    "compare_auc": lambda study, a, b: (
        rw.compare_auc(a, b),
        rw.compare_auc(a, b, sensitivity=(0.6, 1)),
    ),
    "compare_average_precision": lambda study, a, b: rw.compare_average_precision(a, b),
    "confidence_band": lambda study, a, b: [
        rw.confidence_band(b, method=method, **SEEDED)
        for method in ("bootstrap", "tapered", "pointwise")
    ],
    "confidence_rectangles": lambda study, a, b: rw.confidence_rectangles(b, method="wald"),
    "contrast_test": lambda study, a, b: rw.contrast_test(study),
    "cutoff_stability": lambda study, a, b: rw.cutoff_stability(b, **SEEDED),
    "cutoff_table": lambda study, a, b: rw.cutoff_table(b),
    "cutoff_zones": lambda study, a, b: rw.cutoff_zones(b, sensitivity=0.9, specificity=0.9),
    "difference_band": lambda study, a, b: rw.difference_band(a, b, **SEEDED),
    "equivalence_test": lambda study, a, b: rw.equivalence_test(a, b, bounds=0.1),
    "ks_distance": lambda study, a, b: rw.ks_distance(b),
    "noninferiority_test": lambda study, a, b: rw.noninferiority_test(a, b, margin=0.1),
    "pairwise_auc": lambda study, a, b: rw.pairwise_auc(study),
    "rank_markers": lambda study, a, b: rw.rank_markers(study),
    "reader_areas": lambda study, a, b: rw.reader_areas(b),
    "reader_differences": lambda study, a, b: rw.reader_differences(a, b),
    "reader_mean": lambda study, a, b: rw.reader_mean(b),
    "reader_test": lambda study, a, b: rw.reader_test(a, b),
    "sensitivity_interval": lambda study, a, b: rw.sensitivity_interval(b, specificity=0.7),
    "specificity_interval": lambda study, a, b: rw.specificity_interval(b, sensitivity=0.7),
    "venkatraman_test": lambda study, a, b: [
        rw.venkatraman_test(a, b, **how, **SEEDED)
        for how in ({}, {"ties": "common"}, {"exchange": "values"})
    ],
    "wieand_parametric_test": lambda study, a, b: rw.wieand_parametric_test(a, b),
    "wieand_test": lambda study, a, b: rw.wieand_test(a, b),
    "window_scan": lambda study, a, b: rw.window_scan(a, b, step=0.1, **SEEDED),
}


def simulated(seed, tied):
    """Return 72 rows with three markers, and a column for every role."""
    rng = np.random.default_rng(seed)
    row = np.arange(72)
    y = (row // 3 % 2 == 0).astype(int)
    scores = rng.normal(size=(72, 3)) + y[:, None] * [1.2, 0.8, 0.6]
    table = pd.DataFrame(scores.round(0 if tied else 9), columns=MARKERS)
    return table.assign(
        y=y,
        count=rng.integers(1, 4, 72),
        weight=rng.uniform(0.5, 3, 72),
        stratum_weight=rng.choice([0.3, 0.7, 1.1], 72),
        patient=[f"p{k}" for k in rng.integers(30, size=72)],
        case=row // 3,
        reader=row % 3,
        fold=row % 3,
        site=np.where(row // 6 % 2, "north", "south"),
        age=rng.normal(60, 9, 72).round(),
        stage=rng.integers(3, size=72),
        grade=rng.integers(3, size=72),
        gap=rng.integers(12, size=72),
    )


def study_of(table, **roles):
    return rw.Study(table, "y", MARKERS, **roles)


def with_gaps(table):
    return table.assign(b=table.b.mask(table.gap == 0), c=table.c.mask(table.gap == 1))


DESIGNS = {
    "plain": study_of,
    "gaps": lambda t: study_of(with_gaps(t), missing="available"),
    "counts": lambda t: study_of(t, count="count"),
    "weights": lambda t: study_of(t, weight="weight"),
    "a few weights": lambda t: study_of(t, weight="stratum_weight"),
    "clusters": lambda t: study_of(t, subject="patient"),
    "counted clusters": lambda t: study_of(t, subject="patient", count="count"),
    "weighted clusters": lambda t: study_of(t, subject="patient", weight="weight"),
    "readers": lambda t: study_of(t, subject="case", reader="reader"),
    "folds": lambda t: study_of(t, fold="fold"),
    "weighted folds": lambda t: study_of(t, fold="fold", weight="stratum_weight"),
    "adjusted": lambda t: study_of(t).adjust(["site", "age"]),
    "adjusted for scales": lambda t: study_of(t[t.gap > 0]).adjust(["stage", "grade"]),
    "adjusted weights": lambda t: study_of(t, weight="stratum_weight").adjust("site"),
    "combined": lambda t: study_of(t).combine(["a", "b"], rng=0),
    "combined counts": lambda t: study_of(t, count="count").combine(["a", "b"], rng=0),
    "combined weights": lambda t: study_of(t, weight="weight").combine(["a", "b"], rng=0),
    "combined clusters": lambda t: study_of(t, subject="patient").combine(["a", "b"], rng=0),
    "combined, at a site": lambda t: study_of(t).combine(["a", "b"], rng=0).split("site")["north"],
    "classes": lambda t: rw.Study.from_multiclass(
        t.stage, {"a": t[["a", "b", "c"]].to_numpy(), "b": t[["c", "a", "b"]].to_numpy()}, by=t.site
    ),
    "runs": lambda t: rw.Study.from_runs(t.y, {"a": [t.a, t.b], "b": [t.c, t.a, t.b]}),
    "two sites": lambda t: study_of(t).split("site"),
    "two sites with clusters": lambda t: study_of(t, subject="case").split("site"),
    "two sites with weights": lambda t: study_of(t, weight="stratum_weight").split("site"),
}


def results_of(made):
    """Return each method's result, or its refusal, for a Study or for two independent ones."""
    if isinstance(made, dict):
        study, a, b = made["north"], made["north"]["a"], made["south"]["a"]
    else:
        study, a, b = made, *(made[marker] for marker in made.markers[-2:])
    found = {}
    for name, call in CALLS.items():
        try:
            found[name] = call(study, a, b)
        except rw.DataError as refusal:
            found[name] = str(refusal)
    return found


def fields_of(result):
    """Return a result's public fields and its table, with a band's edges on a fixed grid.

    Rounding can give an edge one more vertex without changing its course.
    """
    names = [field.name for field in dataclasses.fields(result)]
    found = {k: getattr(result, k) for k in names if not k.startswith("_") or k == "_frame"}
    if isinstance(result, rw.Band):
        fpr, grid = found.pop("fpr"), np.linspace(0.00013, 0.9997, 500)
        found |= {edge: np.interp(grid, fpr, found[edge]) for edge in ("lower", "upper")}
    return found


def differences(first, second, where):
    """Yield the place of every public number or sentence that differs by more than rounding."""
    if dataclasses.is_dataclass(first):
        others = fields_of(second)
        for name, value in fields_of(first).items():
            yield from differences(value, others[name], f"{where}.{name}")
    elif getattr(first, "shape", ()) != getattr(second, "shape", ()):
        yield where
    elif isinstance(first, pd.DataFrame):
        for name in first:
            yield from differences(
                first[name].to_numpy(), second[name].to_numpy(), f"{where}.{name}"
            )
    elif isinstance(first, tuple | list):
        if len(first) != len(second):
            yield where
        for place, pair in enumerate(zip(first, second, strict=False)):
            yield from differences(*pair, f"{where}[{place}]")
    elif np.asarray(first).dtype.kind == "f":
        if not np.allclose(first, second, rtol=1e-6, atol=1e-8, equal_nan=True):
            yield where
    elif not np.array_equal(first, second):
        yield where


def order_dependent(design, tied, seed):
    """Return the results that change when the rows are shuffled and numbered afresh."""
    table = simulated(seed, tied)
    shuffled = table.sample(frac=1, random_state=seed).reset_index(drop=True)
    before, after = (results_of(DESIGNS[design](rows)) for rows in (table, shuffled))
    assert not isinstance(before["pairwise_auc"], str)
    return [place for name in CALLS for place in differences(before[name], after[name], name)]


@pytest.mark.parametrize("tied", [False, True], ids=["untied", "tied"])
@pytest.mark.parametrize("design", DESIGNS)
def test_shuffling_the_rows_changes_no_result(design, tied):
    assert order_dependent(design, tied, seed=0) == []


def test_every_public_method_is_tried():
    functions = {name for name in rw.__all__ if inspect.isfunction(getattr(rw, name))}
    methods = {name for name in functions if ".core." in getattr(rw, name).__module__}
    of_a_follow_up = {"auc_over_time", "concordance"}  # These are tried in test_follow_up.py.
    assert methods == CALLS.keys() | of_a_follow_up


@pytest.mark.parametrize("seed", range(8))
def test_like_subjects_tie_under_a_fit_to_many_columns(seed):
    """Each subject has a twin in the other class, but for one. Ties then decide the area."""
    rng, names = np.random.default_rng(seed), list("abcdefghi")
    twins = pd.DataFrame(rng.normal(size=(31, 9)), columns=names)
    table = pd.concat([twins.assign(y=0), twins.assign(y=1)[1:]], ignore_index=True)

    def areas(rows):
        adjusted = rw.Study(rows, "y", "a").adjust(names[1:])["a"]
        added = rw.added_value_test(rw.Study(rows, "y", names), names[1:], ["a"])
        return rw.auc(adjusted, inference="asymptotic").estimate, added.apparent_area

    assert areas(table) == pytest.approx(areas(table.sample(frac=1, random_state=seed)))
