"""Pairing is a fact about the data, whatever happens to the objects that hold them."""

import copy
import gc
import pickle
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import roc_widgets as rw
from roc_widgets.core.support.memo import remembered

from ...data import BASE, LIKE, curves

FEW = {"n_resamples": 99, "rng": 0}
COPIES = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda thing: pickle.loads(pickle.dumps(thing)),
}
TESTS = {
    "auc": rw.compare_auc,
    "binormal": lambda a, b: rw.compare_auc(a, b, model="binormal"),
    "wieand": rw.wieand_test,
    "parametric": rw.wieand_parametric_test,
    "equivalence": lambda a, b: rw.equivalence_test(a, b, bounds=0.1),
    "contrast": lambda a, b: rw.contrast_test([a, b]),
    "venkatraman": lambda a, b: rw.venkatraman_test(a, b, **FEW),
    "campbell": lambda a, b: rw.campbell_test(a, b, slope="spearman", **FEW),
    "scan": lambda a, b: rw.window_scan(a, b, **FEW),
}


def correlated():
    return rw.simulate(100, 100, auc=(0.85, 0.8), correlation=0.9, rng=1)


@pytest.mark.parametrize("copied", COPIES.values(), ids=COPIES)
@pytest.mark.parametrize("test", TESTS.values(), ids=TESTS)
def test_a_copy_stays_paired(copied, test):
    study = correlated()
    expected = test(*curves(study))
    for a in (copied(study["a"]), copied(study)["a"]):
        found = test(a, study["b"])
        assert (found.paired, found.pvalue, found.notes) == (True, expected.pvalue, expected.notes)
        assert found.n_positive == 100


def test_the_case_that_went_wrong():
    a, b = curves(correlated())
    assert rw.compare_auc(copy.deepcopy(a), b).pvalue == pytest.approx(0.039, abs=5e-4)


def test_the_same_rows_are_paired_however_they_were_reached():
    assays, readers = rw.datasets.assays(), rw.datasets.readers()
    first, second = (assays.split("site")["hospital"] for _ in range(2))
    assert rw.compare_auc(first["alpha"], second["beta"]).paired
    assert rw.compare_auc(first.split("site")["hospital"]["alpha"], second["beta"]).paired
    assert not rw.compare_auc(first["alpha"], assays.split("site")["screening"]["beta"]).paired
    alone = readers.select_readers(["R2"])["standard"]
    found = rw.compare_auc(readers["assisted"].readers["R2"], alone)
    table = readers.data.query("reader == 'R2'")
    expected = rw.compare_auc(*curves(rw.Study(table, "disease", readers.markers)))
    assert (found.paired, found.pvalue) == (True, pytest.approx(expected.pvalue))


def test_parts_that_overlap_are_warned_of():
    study = rw.Study(rw.datasets.assays().data.assign(ward=[1, 1, 2, 2] * 60), "disease", "alpha")
    sites, wards = study.split("site"), study.split("ward")
    for other in (study, wards[1]):
        result = rw.compare_auc(sites["hospital"]["alpha"], other["alpha"])
        assert not result.paired
        assert "not independent" in " ".join(result.warnings)
    assert not rw.compare_auc(wards[1]["alpha"], wards[2]["alpha"]).warnings


@pytest.mark.parametrize("make", [rw.datasets.melanoma, correlated])
def test_two_studies_that_look_alike_stay_independent_with_a_warning(make):
    result = rw.compare_auc(curves(make())[0], curves(make())[1])
    assert not result.paired
    assert "look like the same subjects" in " ".join(result.warnings)


def test_two_simulated_studies_are_not_taken_for_one():
    assert not rw.compare_auc(*(rw.simulate(rng=seed)["a"] for seed in (0, 1))).warnings


def test_threads_that_first_use_a_study_at_once():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(2) as pool:
            for _ in range(20):
                a, b = pool.map(lambda c: c.readers["R1"], curves(rw.datasets.readers()))
                assert rw.compare_auc(a, b).paired
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("copied", COPIES.values(), ids=COPIES)
def test_a_used_reader_study_and_its_results_can_be_copied(copied):
    study = rw.datasets.readers()
    a, b = curves(study)
    expected, areas = rw.reader_test(a, b), rw.reader_areas(a)
    again = copied(study)
    assert rw.reader_test(again["assisted"], b).ci == copied(expected).ci
    assert copied(areas).operating_points.equals(areas.operating_points)
    assert not again["assisted"].fpr.flags.writeable


def test_a_study_never_changes():
    given = BASE.assign(site=[1, 2] * 4)
    arrays = {name: values.to_numpy(copy=True) for name, values in given.items()}
    for study in (rw.Study(given, "y", "A"), rw.Study(arrays, "y", "A")):
        expected = study.data.copy()
        edited = study.data
        edited["A"] = edited["site"] = 0
        edited.loc[0, "y"] = 1
        given.loc[:, "A"], arrays["A"][:] = 9, 9
        assert study.data.equals(expected)
        assert np.array_equal(study.split("site")[1]["A"].thresholds[1:], [7, 4, 3, 1])


def test_what_a_study_remembers_is_not_passed_on_to_its_parts_or_its_copies():
    @remembered
    def rows_of(study):
        return list(study.data.index)

    study = rw.datasets.assays()
    rows = rows_of(study)
    assert rows_of(study) is rows
    assert len(rows_of(study.split("site")["hospital"])) == (study.data.site == "hospital").sum()
    for other in (study.adjust("site"), copy.deepcopy(study), pickle.loads(pickle.dumps(study))):
        assert rows_of(other) is not rows


def test_what_a_curve_remembers_does_not_keep_it_alive():
    study = rw.simulate(20, 20, ratings=LIKE, rng=0)
    for model in ("empirical", "binormal", "binormal-ml"):
        rw.compare_auc(study["a"], study["b"], model=model, inference="small-sample")
    assert study["a"]._memo
    gc.disable()  # Counting references must be enough.
    try:
        watched = [weakref.ref(study["a"]), weakref.ref(study["a"]._ranking)]
        del study
        assert [each() for each in watched] == [None, None]
    finally:
        gc.enable()
