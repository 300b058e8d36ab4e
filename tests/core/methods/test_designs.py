"""Every public method honours each design of a study, or refuses it by name."""

import inspect
import re
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw
from roc_widgets.core.study.supports import takes

from ...data import ROOT, binormal, curves
from ...reference import design_cells, designs_table, public_methods, variants

TABLE = binormal(36, 30, decimals=1).assign(
    k=np.random.default_rng(1).integers(1, 4, 66),
    row=range(66),
    f=np.arange(66) % 3,
    half=np.arange(66) % 2,
)
TABLE = TABLE.assign(a=TABLE.a + TABLE.f, b=TABLE.b - TABLE.f)
TABLE["pair"] = (TABLE.a.rank(method="first") - 1) // 2  # Rows that are alike.
TWICE = pd.concat([TABLE.assign(r=1), TABLE.assign(r=2)], ignore_index=True)
DRAWN = {"n_resamples": 39, "rng": 1}


def study(table=TABLE, **roles):
    return rw.Study(table, "y", ["a", "b"], **roles)


STUDIES = {
    "plain": study,
    "counts": partial(study, count="k"),
    "clusters": partial(study, subject="pair"),
    "folds": partial(study, fold="f"),
    "weights": partial(study, weight="k"),
    "adjusted": lambda: study().adjust("f"),
    "repeated rows": partial(study, TABLE.loc[TABLE.index.repeat(TABLE.k)]),
    "scaled weights": partial(study, TABLE.assign(k=TABLE.k * 37.1), weight="k"),
    "equal weights": partial(study, TABLE.assign(k=2.5), weight="k"),
    "one split": partial(study, fold="f", subject="row"),
    "the split twice": partial(study, TWICE, fold=["r", "f"], subject="row"),
}
NAMED = {
    "clusters": "clusters",
    "folds": "folds",
    "weights": "sampling weights",
    "adjusted": "an adjusted curve",
}


def of_one(method, /, **options):
    return lambda study: method(study["a"], **options)


def of_two(method, **options):
    return lambda study: method(*curves(study), **options)


# By what they refuse.
GENERAL = {
    "auc": of_one(rw.auc),
    "auc, partial": of_one(rw.auc, fpr=(0, 0.3)),
    "compare_auc": of_two(rw.compare_auc),
    "compare_auc, partial": of_two(rw.compare_auc, fpr=(0.1, 0.5)),
    "wieand_test": of_two(rw.wieand_test),
    "wieand_test, at a point": of_two(rw.wieand_test, specificity=0.7),
    "sensitivity_interval": of_one(rw.sensitivity_interval, specificity=0.7),
    "specificity_interval": of_one(rw.specificity_interval, sensitivity=0.7),
    "equivalence_test": of_two(rw.equivalence_test, bounds=0.1),
    "noninferiority_test": of_two(rw.noninferiority_test, margin=0.1),
    "contrast_test": rw.contrast_test,
    "pairwise_auc": rw.pairwise_auc,
    "rank_markers": rw.rank_markers,
    "accuracy_table": rw.accuracy_table,
    "subgroup_analysis": partial(rw.subgroup_analysis, by="half"),
    "confidence_band": of_one(rw.confidence_band, **DRAWN),
    "confidence_band, pointwise": of_one(rw.confidence_band, method="pointwise", **DRAWN),
    "confidence_band, tapered": of_one(rw.confidence_band, method="tapered", **DRAWN),
    "band_coverage": of_one(rw.band_coverage, half_width=0.15, n_resamples=199, rng=1),
    "difference_band": of_two(rw.difference_band, **DRAWN),
}
CRUDE = {
    "auc, by sensitivity": of_one(rw.auc, sensitivity=(0.7, 1)),
    "compare_auc, by sensitivity": of_two(rw.compare_auc, sensitivity=(0.7, 1)),
    "average_precision": of_one(rw.average_precision),
    "compare_average_precision": of_two(rw.compare_average_precision),
}
AT_CUTOFFS = {
    "cutoff_table": of_one(rw.cutoff_table, cutoffs=[1, 2]),
    "best_cutoffs": of_one(rw.best_cutoffs),
    "cutoff_zones": of_one(rw.cutoff_zones, cutoffs=(1, 2)),
    "cutoff_stability": of_one(rw.cutoff_stability, **DRAWN),
    "compare_at_cutoffs": of_two(rw.compare_at_cutoffs, cutoffs=(1.5, -0.5)),
    "confidence_rectangles": of_one(rw.confidence_rectangles, cutoffs=[1], method="wald"),
    "ks_distance": of_one(rw.ks_distance),
}
ONE_SAMPLE = {
    "auc, binormal": of_one(rw.auc, model="binormal"),
    "auc, binormal-ml": of_one(rw.auc, model="binormal-ml"),
    "binormal_fit": of_one(rw.binormal_fit),
    "binormal_test": of_two(rw.binormal_test),
    "wieand_parametric_test": of_two(rw.wieand_parametric_test),
    "venkatraman_test": of_two(rw.venkatraman_test, **DRAWN),
    "campbell_test": of_two(rw.campbell_test, **DRAWN),
    "window_scan": of_two(rw.window_scan, step=0.2, **DRAWN),
}
INDEPENDENT_ROWS = {
    "confidence_band, kolmogorov": of_one(rw.confidence_band, method="kolmogorov", exact=False),
    "added_value_test": partial(rw.added_value_test, base="a", added="b"),
}
EXACT = {"confidence_rectangles, exact": of_one(rw.confidence_rectangles, cutoffs=[1])}
COMBINED = {"combine": lambda study: rw.auc(study.combine(["a", "b"])["combined"])}
GROUPS = [
    (GENERAL, set()),
    (CRUDE | AT_CUTOFFS, {"adjusted"}),
    (ONE_SAMPLE, {"folds", "weights", "adjusted"}),
    (INDEPENDENT_ROWS, set(NAMED)),
    (EXACT, {"clusters", "weights", "adjusted"}),
    (COMBINED, {"folds"}),
]
METHODS = {name: method for group, _ in GROUPS for name, method in group.items()}
REFUSED = {name: refused for group, refused in GROUPS for name in group}
# These rest on the pooled scores, with no error for clusters to change.
OF_A_FOLLOW_UP = ("auc_over_time", "concordance")  # test_follow_up.py has their designs.
DESCRIPTIVE = {"ks_distance", "binormal_fit"}


@cache
def result(name, design):
    return METHODS[name](STUDIES[design]())


def numbers(name, design):
    """All that a result says but its sizes."""
    found = result(name, design)
    frame = found if isinstance(found, pd.DataFrame) else found.to_frame()
    sizes = [k for k in frame if k.startswith("n_") or k in ("tp", "fp", "fn", "tn")]
    return frame.drop(columns=sizes).select_dtypes("number").to_numpy(dtype=float)


def same(name, first, second):
    x, y = numbers(name, first), numbers(name, second)
    return x.shape == y.shape and np.allclose(x, y, rtol=1e-7, atol=1e-12, equal_nan=True)


def taking(design):
    return [name for name in METHODS if design not in REFUSED[name]]


def test_no_public_method_is_left_out():
    for_readers = {"reader_areas", "reader_differences", "reader_mean", "reader_test"}
    assert public_methods().keys() - METHODS.keys() == for_readers | {
        *("Study.adjust", "Study.combine", "auc_by_class", "compare_folds"),
        *("calibration", "compare_brier", "net_benefit"),  # test_risks.py has their designs.
        *OF_A_FOLLOW_UP,
    }


@pytest.mark.parametrize("design", ["counts", *NAMED])
@pytest.mark.parametrize("name", METHODS)
def test_it_is_honoured_or_refused_by_name(name, design):
    if design in REFUSED[name]:
        with pytest.raises(
            rw.DataError, match=rf"(carry over to|allow for) {NAMED[design]}.*\. \w"
        ):
            result(name, design)
    elif design == "folds" and name in AT_CUTOFFS | EXACT:
        found = result(name, design)
        notes = found.attrs["notes"] if isinstance(found, pd.DataFrame) else found.notes
        assert "At a cutoff, the calls of every fold's model are pooled." in notes
        assert same(name, design, "plain")
    elif design == "clusters" and name in DESCRIPTIVE:
        assert result(name, design).samples[0].n_subjects == 33
    else:
        assert not same(name, design, "plain")


@pytest.mark.parametrize("name", METHODS)
def test_counts_equal_repeated_rows(name):
    assert same(name, "counts", "repeated rows")


@pytest.mark.parametrize("name", taking("weights"))
def test_scaling_the_weights_changes_nothing(name):
    assert same(name, "weights", "scaled weights")


@pytest.mark.parametrize("name", METHODS)
def test_equal_weights_are_no_weights(name):
    assert same(name, "equal weights", "plain")


# The others draw other resamples, or take the method for clusters.
DIFFERENT_DRAWS = {"difference_band", "cutoff_stability", "compare_at_cutoffs"}


@pytest.mark.parametrize("name", sorted((GENERAL | CRUDE | AT_CUTOFFS).keys() - DIFFERENT_DRAWS))
def test_repeating_a_split_changes_nothing(name):
    assert same(name, "one split", "the split twice")


def test_repeating_a_split_hardly_changes_the_others():
    widths = []
    for design in ("one split", "the split twice"):
        band = rw.difference_band(*curves(STUDIES[design]()), n_resamples=499, rng=1)
        rates = result("compare_at_cutoffs", design).to_frame()
        between = np.interp(np.linspace(0.01, 0.99, 99), band.fpr, band.upper - band.lower)
        widths.append([between.mean(), *(rates.ci_high - rates.ci_low)])
    assert widths[1] == pytest.approx(widths[0], rel=0.07)


# What each method declares, against what it does.

READINGS = pd.concat(
    [TABLE.assign(r=r, a=TABLE.a + r * (TABLE.row % 2), b=TABLE.b - r * TABLE.k) for r in range(3)]
)
# By column of the manual's table, the roles of such a study.
ROLES = {
    "Plain": {},
    "Counts": {"count": "k"},
    "Weights": {"weight": "k"},
    "Clusters": {"subject": "pair"},
    "Readers": {"subject": "row", "reader": "r"},
    "Folds": {"fold": "f"},
    "Folds too small to average": {"fold": "pair"},
    "Adjusted": {},
    "Independent": {},
    "Classes": {},
    "Runs": {},
    "Follow-up": {},
    "Survey": {"stratum": "half", "psu": "pair"},
}
# What a method cannot be called without, or would be slow without.
ARGUMENTS = {
    "Study.adjust": {"covariates": "k"},
    "Study.combine": {"markers": ["a", "b"]},
    "added_value_test": {"base": "a", "added": "b"},
    "band_coverage": {"half_width": 0.15},
    "compare_at_cutoffs": {"cutoffs": (1.5, -0.5)},
    "confidence_band": {"exact": False},
    "confidence_rectangles": {"exact": False},
    "cutoff_zones": {"cutoffs": (1, 2)},
    "equivalence_test": {"bounds": 0.1},
    "noninferiority_test": {"margin": 0.1},
    "sensitivity_interval": {"specificity": 0.7},
    "specificity_interval": {"sensitivity": 0.7},
    "subgroup_analysis": {"by": "half"},
    "window_scan": {"step": 0.2},
    **{name: {"scale": "log-odds"} for name in ("calibration", "compare_brier", "net_benefit")},
}
# For the options that restrict a method whenever they are given.
EXAMPLES = {"sensitivity": (0.7, 1), "cutoffs": {"a": 1.5}}
CALLS = [
    pytest.param(name, options, id=f"{name}{options or ''}")
    for name, method in public_methods().items()
    for options in [{}, *variants(method)]
    if name not in OF_A_FOLLOW_UP
]
A_REFUSAL = r"carry over to|cannot allow for|paired curves|This needs a"


@cache
def study_and_curves(design, with_readers):
    def made():
        if design == "Classes":
            scores = {"a": TABLE[["a", "b", "k"]], "b": TABLE[["b", "k", "a"]]}
            return rw.Study.from_multiclass(TABLE.f, scores, by=TABLE[["half", "k"]])
        if design == "Runs":
            scores = {"a": [TABLE.a, TABLE.b], "b": [TABLE.b, TABLE.k]}
            return rw.Study.from_runs(TABLE.y, scores, by=TABLE[["half", "k"]])
        if design == "Follow-up":
            table = TABLE.assign(time=1 + TABLE.row % 7 + 2 * (1 - TABLE.y))
            return rw.FollowUp(table, "time", "y", ["a", "b"]).at(5.5)
        if with_readers or design == "Readers":
            return study(READINGS, **(ROLES[design] | ROLES["Readers"]))
        return study(**ROLES[design])

    own = made().adjust("f") if design == "Adjusted" else made()
    return own, own["a"], (made() if design == "Independent" else own)["b"]


def is_taken(name, options, own, a, b):
    """Call a method. Return whether it took the design, and whether it declares that it does."""
    method = public_methods()[name]
    parameters = inspect.signature(method).parameters
    options = {k: EXAMPLES[k] if value is ... else value for k, value in options.items()}
    options |= ARGUMENTS.get(name, {}) | {k: DRAWN[k] for k in DRAWN.keys() & parameters.keys()}
    options |= {"cutoff": 1} if "measure" in options else {}
    if "curves" in parameters:
        given, used = [[a, b]], [a, b]
    elif "a" in parameters:
        given = used = [a, b] if "b" in parameters else [a]
    else:
        given, used = [own], curves(own)
    declared = takes(method, *used, **options)
    try:
        method(*given, **options)
    except rw.DataError as error:
        if not re.search(A_REFUSAL, str(error)):
            raise
        return False, declared
    return True, declared


@pytest.mark.parametrize(("name", "options"), CALLS)
def test_a_method_takes_the_designs_that_it_declares_and_the_manual_lists(name, options):
    cells = design_cells(public_methods()[name], **options)
    for design in ROLES:
        needs_readers = cells["Readers"] == "Needed" and not {"fold", "psu"} & {*ROLES[design]}
        taken, declared = is_taken(name, options, *study_and_curves(design, needs_readers))
        assert taken == declared, design
        # The other cells of a method that needs folds or classes are about such studies.
        needed = [column for column in ("Folds", "Classes") if cells[column] == "Needed"]
        if design in cells and (not needed or cells[design] != "Yes"):
            assert taken == (cells[design] != "**No**"), design


@pytest.mark.parametrize(("name", "options"), CALLS)
def test_the_declarations_hold_for_adjusted_readers_and_without_readers(name, options):
    for design, with_readers in [("Adjusted", True), ("Plain", False)]:
        taken, declared = is_taken(name, options, *study_and_curves(design, with_readers))
        assert taken == declared, design


def test_the_manual_has_the_table_of_designs():
    assert designs_table() in (ROOT / "docs/designs.md").read_text(), "run `make reference`"
