"""What the user typed for a study stays with that study."""

import pytest

import roc_widgets as rw
from roc_widgets.topics.all_settings import Settings, belonging_to
from roc_widgets.topics.settings.declare import EXPLORER, PLAN, STUDY
from roc_widgets.widgets.shelf import MOST_KEPT

from ..data import BASE
from .probe import control, find, is_hidden, shown, text
from .test_data import ticks, upload

pytestmark = pytest.mark.slow

ASSAYS = rw.datasets.assays()
FILE = ASSAYS.data[["disease", "alpha", "beta"]].to_csv(index=False).encode()
PDF = b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n1 0 obj\n<< /Length 4 >>\nstream\n\0\1\2\3\nendstream\n"
TYPED = {
    "directions": {"beta": "lower"},
    "prevalence": 0.1,
    "cost_ratio": 3,
    "cutoff_list": "1 TO 9 BY 2",
    "cutoff": 7.5,
    "compared_cutoffs": (8.0, 100.0),
    "bounds": (-0.2, 0.2),
    "figure_title": "Our trial",
    "figure_labels": {"alpha": "New assay"},
    "_title": "Our report",
}
PLANNED = {"fpr_range": (0.1, 0.4), "model": "binormal"}


def type_in(explorer, settings):
    for name, value in settings.items():
        setattr(explorer, name, value)


def values(settings, *owners):
    found = settings._values()
    found["_chosen_cutoffs"] = {k: v for k, v in found["_chosen_cutoffs"].items() if v is not None}
    return {name: found[name] for name in belonging_to(*owners)}


def clean(study, *owners):
    settings = Settings()
    settings._apply({"study": study})
    return values(settings, *owners)


def on_screen(explorer):
    return {getattr(widget, "description", "") for widget in shown(explorer)}


@pytest.fixture
def with_a_file(explore):
    explorer = explore(panel="data", band=None)
    upload(explorer, FILE, "first.csv")
    assert explorer.study.name == "first.csv"
    return explorer


@pytest.mark.parametrize("tab", ["compare", "margins"])
def test_a_new_file_starts_clean_and_the_old_one_comes_back(with_a_file, tmp_path, tab):
    explorer = with_a_file
    type_in(explorer, TYPED | PLANNED | {"confidence": 0.9, "figure_width": 85, "tab": tab})
    before = values(explorer, STUDY, PLAN)
    upload(explorer, FILE, "second.csv")  # Even its columns have the same names.
    assert values(explorer, STUDY, PLAN) == clean(explorer.study, STUDY, PLAN)
    assert (explorer.confidence, explorer.figure_width) == (0.9, 85)
    explorer.write_report(tmp_path / "report.txt")
    assert "inferior" not in (tmp_path / "report.txt").read_text(encoding="utf-8")
    control(explorer, "Study").label = "first.csv"
    assert values(explorer, STUDY, PLAN) == before
    assert "rw.read_table('first.csv')" in explorer.script()


def test_an_example_and_the_users_study_each_keep_their_choices(with_a_file):
    explorer, menu = with_a_file, control(with_a_file, "Study")
    type_in(explorer, TYPED | {"marker_a": "beta", "marker_b": "alpha"})
    own, area = values(explorer, STUDY, PLAN), explorer.results["auc_a"].estimate
    menu.label = "Testicular cancer"
    assert values(explorer, STUDY, PLAN) == clean(explorer.study, STUDY, PLAN)
    explorer.prevalence = 0.3
    menu.label = "first.csv"
    assert (values(explorer, STUDY, PLAN), explorer.results["auc_a"].estimate) == (own, area)
    menu.label = "Testicular cancer"
    assert explorer.prevalence == 0.3


def test_choosing_columns_anew_keeps_what_was_typed_even_after_an_example(with_a_file):
    explorer = with_a_file
    type_in(explorer, TYPED | PLANNED)
    control(explorer, "Study").label = "Melanoma"
    control(explorer, "Also missing").value = "999"
    assert explorer.study.name == "first.csv"
    assert {name: getattr(explorer, name) for name in TYPED | PLANNED} == TYPED | PLANNED
    ticks(explorer, "markers").value = [1]
    assert (explorer.marker_a, explorer.cutoff, explorer.prevalence) == ("beta", None, 0.1)
    assert explorer.compared_cutoffs == (100, None)
    assert [name for name, _ in control(explorer, "Study").options].count("first.csv") == 1


def test_a_program_keeps_its_plan_for_each_study_that_it_assigns(explore):
    other = rw.Study(ASSAYS.data[::3], "disease", ["alpha", "beta", "gamma"])
    explorer = explore(ASSAYS, band=None, marker_b="gamma", seed=4)
    type_in(explorer, TYPED | PLANNED)
    typed, kept = values(explorer, STUDY), values(explorer, PLAN, EXPLORER)
    heard = []
    explorer.observe(lambda _: heard.append(explorer.prevalence), "study")
    explorer.study = other
    assert values(explorer, STUDY) == clean(other, STUDY)
    assert values(explorer, PLAN, EXPLORER) == kept | {"study": other}
    explorer.study = rw.datasets.melanoma()
    explorer.study = ASSAYS
    assert (values(explorer, STUDY), values(explorer, PLAN, EXPLORER)) == (typed, kept)
    assert heard == [None, None, 0.1]


def test_an_observer_of_the_study_sees_the_new_studys_results(explore):
    explorer, heard = explore(band=None), []
    explorer.observe(lambda _: heard.append(explorer.results["auc"].markers), "study")
    control(explorer, "Study").label = "Testicular cancer"
    explorer.study = ASSAYS
    assert heard == [("test_x", "test_y"), ("alpha", "beta")]


def test_a_setting_that_is_assigned_together_with_a_study_is_that_studys(explore):
    explorer = explore(ASSAYS, band=None, prevalence=0.1, cost_ratio=2)
    with explorer.hold_trait_notifications():
        explorer.prevalence = 0.4
        explorer.study = rw.datasets.melanoma()
    assert (explorer.prevalence, explorer.cost_ratio) == (0.4, None)
    explorer.study = ASSAYS
    assert (explorer.prevalence, explorer.cost_ratio) == (0.1, 2)


def test_a_new_file_starts_with_the_plan_that_the_explorer_was_given(explore):
    explorer = explore(panel="data", band=None, fpr_range=(0, 0.3), prevalence=0.2)
    explorer.fpr_range = (0.5, 0.6)
    upload(explorer, FILE)
    assert (explorer.fpr_range, explorer.prevalence) == ((0, 0.3), None)


def test_only_the_latest_files_stay_on_offer_under_names_that_differ(explore):
    explorer = explore(panel="data", band=None)
    for _ in range(MOST_KEPT + 1):
        upload(explorer, BASE[["y", "A"]].to_csv(index=False).encode())
    names = [name for name, _ in control(explorer, "Study").options if "file.csv" in name]
    assert len(set(names)) == len(names) == MOST_KEPT


@pytest.mark.parametrize("content", [PDF, b"PK\3\4 not really", b"", b"y;a\n0;950\n1;1.234\n0;3\n"])
def test_a_file_that_fails_leaves_the_open_studys_columns_on_the_screen(with_a_file, content):
    explorer, study = with_a_file, with_a_file.study
    upload(explorer, content, "other.file")
    assert explorer.study is study
    assert {"Truth", "Show the curves"} <= on_screen(explorer)
    assert "240 rows" in text(explorer, "roc-preview")
    ticks(explorer, "markers").value = [0]
    assert (explorer.study.name, explorer.study.markers) == ("first.csv", ("alpha",))
    control(explorer, "Separator").label = "commas"
    explorer.wait()
    assert explorer.study.name == "first.csv"


def test_there_is_a_way_back_from_a_table_that_asks(with_a_file):
    explorer, back = with_a_file, control(with_a_file, "Back to the open study")
    assert is_hidden(back)
    upload(explorer, b"y,a\nGood,1\nPoor,2\nGood,3\nPoor,4\n")
    assert (is_hidden(back), "4 rows" in text(explorer, "roc-preview")) == (False, True)
    back.click()
    assert (is_hidden(back), "240 rows" in text(explorer, "roc-preview")) == (True, True)
    assert not is_hidden(find(explorer, "roc-account")[0])


def test_cutoffs_follow_their_groups(explore):
    explorer = explore(ASSAYS, group="site", tab="cutoffs", band=None, compared_cutoffs=(5, 12))
    ill = ASSAYS.data.query("disease == 1")
    hospital = (ill.query("site == 'hospital'").alpha >= 5).mean()
    screening = (ill.query("site == 'screening'").alpha >= 12).mean()
    control(explorer, "Group A").label = "screening"
    assert explorer.compared_cutoffs == (12, 5)
    rates = explorer.results["at_cutoffs"].sensitivity.estimates
    assert rates == pytest.approx((screening, hospital))
    explorer.group = None
    assert explorer.compared_cutoffs == (None, None)
    explorer.group = "site"
    assert explorer.compared_cutoffs == (5, 12)


def test_cutoffs_follow_their_markers(explore):
    explorer = explore(ASSAYS, tab="cutoffs", band=None, compared_cutoffs=(8, 100))
    control(explorer, "A").label = "beta"
    assert explorer.compared_cutoffs == (100, 8)
    explorer.marker_b = "gamma"
    assert explorer.compared_cutoffs == (100, None)
    readers = explore(rw.datasets.readers(), band=None, reader_cutoff=(3, 4))
    control(readers, "A").label = readers.marker_b
    assert readers.reader_cutoff == (4, 3)


def test_after_groups_two_different_markers_are_compared(explore):
    explorer = explore(ASSAYS, group="site", band=None)
    control(explorer, "Marker").label = "beta"
    control(explorer, "Compare").label = "two markers"
    assert explorer.results["auc"].markers == ("beta", "alpha")
