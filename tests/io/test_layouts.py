"""Layouts that are easy to misread give the right study or a question, and never a wrong one.

The areas were counted by hand, as shares of pairs in the right order, or come from scikit-learn.
"""

import io
import shlex
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import roc_widgets as rw
from benchmarks.generated_tables import NOT_PLAIN, PLAIN
from benchmarks.guessing import HELD_OUT, measure
from roc_widgets import cli
from roc_widgets.arguments import layout_of
from roc_widgets.io.guessing.guess import guess_layout
from roc_widgets.io.layout import Layout
from roc_widgets.widgets.opening import open_table

from ..data import public
from ..widgets.probe import control, text
from .files import areas, origin, saved, table, workbook

FOLDER = Path(__file__).parent / "cases"


def content_of(name):
    return (FOLDER / name).read_text()


def frame(name):
    return pd.read_csv(FOLDER / name)


def csv(data):
    return data.to_csv(index=False)


class Case(NamedTuple):
    content: str | bytes
    areas: dict
    question: str = ""  # Part of the message on which the command stops.
    flags: str = ""  # Those that the user gives from the start.


STACKED, SPLIT = frame("stacked.csv"), frame("split.csv")
BY_MODEL = {"logistic": 0.9375, "forest": 0.5}
Y8, S8 = "0 0 0 0 1 1 1 1", "1 2 3 6 4 5 7 8"

# Three readers and two modalities, as in readers.imrmc.
RATINGS = {
    "ai": [[1, 2, 2, 4, 3, 4, 5, 5], [1, 1, 3, 3, 2, 4, 4, 5], [2, 1, 2, 3, 3, 3, 5, 4]],
    "alone": [[1, 3, 2, 4, 2, 4, 3, 5], [2, 1, 4, 3, 3, 2, 4, 5], [1, 2, 3, 3, 2, 3, 4, 4]],
}
TRUTH = [0, 0, 0, 0, 1, 1, 1, 1]
LONG = pd.DataFrame(
    (reader + 1, k + 1, way, TRUTH[k], score)
    for way, readers in RATINGS.items()
    for reader, scores in enumerate(readers)
    for k, score in enumerate(scores)
).set_axis(["reader", "case", "modality", "truth", "rating"], axis=1)
POOLED = {way: roc_auc_score(TRUTH * 3, np.ravel(own)) for way, own in RATINGS.items()}


def wide(name):
    columns = {name(k, way): own[k] for k in range(3) for way, own in RATINGS.items()}
    return csv(pd.DataFrame({"truth": TRUTH, **columns}))


def imrmc_frame():
    truths = pd.DataFrame({"reader": "truth", "case": range(1, 9), "modality": "truth"})
    both = pd.concat([truths.assign(rating=TRUTH), LONG.drop(columns="truth")])
    return both.set_axis(["readerID", "caseID", "modalityID", "score"], axis=1)


def jafroc(negatives="FP", positives="TP", lesions=1, paradigm="ROC"):
    truth = [[k + 1, ill, ill, "1,2,3", "ai,alone", ""] for k, ill in enumerate(TRUTH)]
    truth[0][5], truth[1][5] = paradigm, "FCTRL"
    truth += [[8, k, 0, "1,2,3", "ai,alone", ""] for k in range(2, lesions + 1)]
    keys = ["ReaderID", "ModalityID", "CaseID"]
    rows = [(r.reader, r.modality, r.case, r.truth, r.rating) for r in LONG.itertuples()]
    return workbook(
        {
            positives: [[*keys, "LesionID", "TP_Rating"], *(r for r in rows if r[3])],
            negatives: [[*keys, "FP_Rating"], *((*r[:3], r[4]) for r in rows if not r[3])],
            "TRUTH": [["CaseID", "LesionID", "Weight", *keys[:2], "Paradigm"], *truth],
        }
    )


def leave_one_out():
    parts = [
        pd.DataFrame({"pred": "no", "obs": ["no"] * 4 + ["yes"] * 4, "yes": scores, "k": k})
        for k, scores in ((5, STACKED.y_prob[:8].to_numpy()), (7, STACKED.y_prob[8:].to_numpy()))
    ]
    return pd.concat(part.assign(no=1 - part.yes, rowIndex=range(1, 9)) for part in parts)


LAYOUTS = {
    "stacked models": Case(content_of("stacked.csv"), BY_MODEL, "same sequence of outcomes"),
    "stacked, with other words": Case(
        csv(STACKED.set_axis(["Verfahren", "krank", "Wert"], axis=1)),
        BY_MODEL,
        "--marker Verfahren",
        "--truth krank",
    ),
    "training and test": Case(content_of("split.csv"), {"prob": 0.625}, "--where split test"),
    "training and test, with other words": Case(
        csv(SPLIT.rename(columns={"split": "Teil"}).replace({"train": "Lernen", "test": "Probe"})),
        {"prob": 0.625},
        "--where Teil Probe",
    ),
    "a flag for training": Case(
        csv(SPLIT.assign(is_train=SPLIT.split == "train").drop(columns="split")),
        {"prob": 0.625},
        "--where is_train False",
    ),
    "counts": Case(content_of("counts.csv"), {"rating": 0.917609}, "--count pop"),
    "a cross-table with a named truth": Case(
        "status,low,mid,high\nhealthy,30,15,5\nill,5,15,30\n",
        {"rating": (30 * 45 + 15 * 30 + (150 + 225 + 150) / 2) / 2500},
        "",
        "--truth status --positive ill",
    ),
    "a survey": Case(content_of("survey.csv"), {"LBXGLU": 0.814805}, "SDMVPSU"),
    "a weight of another name": Case(
        csv(frame("survey.csv").iloc[:, [1, 2, 5]].rename(columns={"WTMEC2YR": "finalwgt"})),
        {"LBXGLU": 0.814805},
        "--weight finalwgt",
    ),
    "logits": Case(content_of("logits.csv"), {"logit_1 - logit_0": 1}, "one model's outputs"),
    "tensors": Case(content_of("wrapped.csv"), {"prob": 0.9375}),
    "lists": Case(
        content_of("wrapped.csv").replace("tensor(", "[").replace(")", "]"), {"prob": 0.9375}
    ),
    "a Ct of 0": Case(content_of("ct.csv"), {"Ct": 0.96}, "--above-range Ct=0", "--lower Ct"),
    "a Ct of 999": Case(
        content_of("ct.csv").replace(",0.0", ",999"), {"Ct": 0.96}, "no signal", "--lower Ct"
    ),
    "overflow": Case(content_of("overflow.csv"), {"OD": 0.88}),
    "overflow in another word": Case(
        content_of("overflow.csv").replace("OVRFLW", "zu hoch"),
        {"OD": 0.88},
        "",
        "--above-range 'OD=zu hoch'",
    ),
    "a record on two rows": Case(content_of("events.csv"), {"crp": 0.9375}),
    "999 among real values": Case(
        table(y=Y8 + " 1", a=S8 + " 999", b="999 80 150 310 200 420 510 600 480"),
        {"a": 0.875, "b": 14 / 15},
        "999 in 'a' .* and 999 in 'b'",
    ),
    "999 declared for another marker": Case(
        table(y=Y8 + " 1", a=S8 + " 999", b="999 80 150 310 200 420 510 600 480"),
        {"a": 0.875, "b": 14 / 15},
        "999 in 'b'",
        "--missing-codes a=999",
    ),
    "a footnote": Case(
        table(y=Y8, b="999 80 150 310 200 420 700 800") + "999 = not measured\n",
        {"b": 11 / 12},
        "999 in 'b'",
    ),
    "means beneath two columns": Case(
        table(Controls="1 2 3 6 ~ 3", Patients="4 5 7 9 ~ 6.25"), {"score": 0.875}
    ),
    "means beneath columns of two lengths": Case(
        table(Controls="1.1 2.2 3.1 6.4 ~ 3.2", Patients="4 5 7 9 8.5 ~ 6.7"), {"score": 0.9}
    ),
    "blanks, -1 and 1": Case(
        table(edema="~ ~ ~ ~ 1 1 1 1 -1 -1", s=S8 + " 9 9.5"), {"s": 0.875}, "empty cell"
    ),
    "ticks": Case(table(cancer="~ ~ ~ ~ x x x x", s=S8), {"s": 0.875}, "empty cell"),
    "leave-one-out": Case(csv(leave_one_out()), {"yes": 0.9375}, "--where k 5"),
    "a modality called Technique": Case(
        csv(LONG.rename(columns={"modality": "Technique"})), POOLED, "--marker Technique"
    ),
    "a modality called arm": Case(
        csv(LONG.rename(columns={"modality": "arm"})),
        POOLED,
        "same case more than once",
        "--subject case --reader reader",
    ),
    "readers in another language": Case(
        csv(LONG.set_axis(["Leser", "Fall", "Art", "truth", "Note"], axis=1)),
        POOLED,
        "--subject Fall --reader Leser --marker Art",
    ),
    "iMRMC's data frame": Case(csv(imrmc_frame()), POOLED),
    "iMRMC's file": Case(
        'A "study\nN0:4\nBEGIN DATA:\n' + imrmc_frame().to_csv(index=False, header=False), POOLED
    ),
    "RJafroc's workbook": Case(jafroc(), POOLED),
    "RJafroc's other names": Case(jafroc("nl", "ll"), POOLED),
    "wide readers": Case(wide(lambda k, way: f"reader{k + 1}_{way}"), POOLED),
    "wide readers, last": Case(wide(lambda k, way: f"{way}.R{k + 1}"), POOLED),
    "wide readers, by name": Case(
        wide(lambda k, way: f"{['Kim', 'Diaz', 'Okoro'][k]} {way}"),
        POOLED,
        "--wide-readers Kim Diaz Okoro",
    ),
}
every_layout = pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)


def suggested(error):
    """The flags of the command that a refusal suggests."""
    return str(error).partition("run: roc-widgets report FILE")[2]


@every_layout
def test_one_message_gives_the_whole_command(layout, tmp_path):
    path, flags = saved(tmp_path, layout.content), layout.flags
    if layout.question:
        with pytest.raises(rw.DataError, match=layout.question) as refusal:
            origin(path, flags)
        flags += suggested(refusal.value)
    assert areas(origin(path, flags).study) == pytest.approx(layout.areas, abs=1e-6)


@every_layout
@pytest.mark.slow
def test_on_the_screen_in_its_script_and_saved(layout, tmp_path, explore):
    path = saved(tmp_path, layout.content)
    given = layout_of(cli._report_parser().parse_args([path, *shlex.split(layout.flags)]))
    explorer = open_table(path, given, {"band": None, "inference": "asymptotic"})
    assert (explorer.study is None) == bool(layout.question)
    if layout.question:
        assert "?" in text(explorer, "roc-status")
        control(explorer, "Show the curves").click()
    names = {}
    exec(explorer.script().partition("results = ")[0], names)
    explorer.save(tmp_path / "saved.zip")
    for study in (explorer.study, names["study"], explore(tmp_path / "saved.zip").study):
        assert areas(study) == pytest.approx(layout.areas, abs=1e-6)
    explorer.close()


@pytest.mark.parametrize(
    ("name", "flags", "warning"),
    [
        ("stacked.csv", "--truth y_true --markers y_prob", "same sequence of outcomes"),
        ("split.csv", "--truth label --markers prob", "training and test"),
        ("counts.csv", "--truth disease --markers rating", "--count pop"),
        ("logits.csv", "--markers logit_0 logit_1", "one model's outputs"),
        ("ct.csv", "--markers Ct --lower Ct", "nothing was amplified"),
        ("survey.csv", "--markers LBXGLU --weight WTMEC2YR", "strata or sampling units"),
    ],
)
def test_with_named_markers_it_is_a_warning(name, flags, warning):
    assert warning in " ".join(origin(str(FOLDER / name), flags).doubts)


@pytest.mark.parametrize(("name", "size"), [("stacked", 16), ("split", 16), ("counts", 10)])
def test_the_user_can_say_that_each_row_is_a_subject(name, size):
    truth = {"stacked": "y_true", "split": "label", "counts": "disease"}[name]
    found = origin(str(FOLDER / f"{name}.csv"), f"--truth {truth} --shape rows")
    assert (found.study.n_subjects, found.doubts) == (size, [])


def test_the_refusal_repeats_what_was_typed(capsys):
    path = str(FOLDER / "one-modality.csv")
    assert cli.main(["report", path, "--format", "json"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    command = shlex.split(line.partition("run: ")[2])
    assert command[:5] == ["roc-widgets", "report", path, "--format", "json"]
    assert cli.main(command[1:]) == 0


def test_the_readers_means_in_imrmcs_file():
    study = origin(str(FOLDER / "readers.imrmc"), "--positive 1").study
    assert rw.reader_test(study[1], study[2]).estimates == pytest.approx((0.90625, 0.739583), 1e-6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (content_of("readers.imrmc").replace("-1,8,truth,1\n", ""), "Case 8 is rated in row 21"),
        (content_of("readers.imrmc") + "-1,8,truth,0\n", "both negative and positive"),
        (jafroc(lesions=2), "FROC"),
        (jafroc(paradigm="FROC"), "FROC"),
        (b"SQLite format 3\0" + bytes(200), "SQLite"),
    ],
    ids=range(5),
)
def test_a_file_that_cannot_be_used_says_why(content, message, tmp_path):
    with pytest.raises(rw.DataError, match=message):
        rw.read_table(saved(tmp_path, content))


def test_a_short_imrmc_file_is_pointed_out(tmp_path):
    short = content_of("readers.imrmc").replace("NR:3", "NR:4")
    assert origin(saved(tmp_path, short)).doubts == ["The file says NR: 4, but its ratings have 3."]


def test_measured_columns_come_before_yes_or_no_ones():
    found = origin(str(FOLDER / "which-markers.csv"), "--truth cancer")
    assert found.study.markers[:2] == ("marker", "predicted_risk")


def many_markers(**more):
    rng = np.random.default_rng(0)
    columns = {name: rng.normal(size=40).round(2) for name in "abcdef"}
    return pd.DataFrame({"disease": [0, 1] * 20, **columns, **more})


def test_many_markers_are_a_note_on_the_command_line(tmp_path):
    found = origin(saved(tmp_path, csv(many_markers())))
    assert (found.doubts, "A is 'a' and B is 'b'" in found.assumptions[-1]) == ([], True)
    named = many_markers(old_risk=np.linspace(0, 1, 40), new_risk=np.linspace(0, 1, 40) ** 2)
    guess = guess_layout(named)
    assert (guess.layout.markers[:2], guess.notes) == (("old_risk", "new_risk"), [])


def test_many_markers_are_a_question_beside_the_curves(explore):
    explorer = explore(many_markers())
    assert (explorer.panel, explorer.marker_a) == ("data", "a")
    assert "Which of the 6 markers" in text(explorer, "roc-status")
    assert explore(many_markers(), marker_a="c", marker_b="e").panel is None


@pytest.mark.parametrize("time", ["time", "Dauer"])
def test_a_follow_up_time_is_asked_about(time, tmp_path):
    data = public("pbc.csv").rename(columns={"time": time})
    path = saved(tmp_path, csv(data.assign(status=(data.status == 2).astype(int))))
    with pytest.raises(rw.DataError, match="left the study early") as refusal:
        origin(path)
    found = origin(path, suggested(refusal.value))
    assert (found.study.markers[0], found.layout.time, found.doubts) == ("bili", time, [])
    ignored = origin(path, "--markers bili")
    assert (ignored.study.horizon, f"--time {time}" in ignored.doubts[0]) == (None, True)


@pytest.mark.parametrize(
    ("name", "flags"),
    [("pancreas", ""), ("adnex", ""), ("asah", "--positive Poor")],
)
def test_published_tables_bring_no_question(name, flags, tmp_path):
    assert origin(saved(tmp_path, csv(public(f"{name}.csv"))), flags).doubts == []


@pytest.mark.parametrize("name", ["melanoma", "testicular", "screening", "assays"])
def test_the_examples_bring_no_question(name):
    study = getattr(rw.datasets, name)()
    guess = guess_layout(study.data, Layout(truth=study.truth))
    assert (guess.questions, guess.warnings, guess.notes) == ([], [], [])


def test_franken_takes_one_refusal(tmp_path):
    path = saved(tmp_path, csv(public("franken.csv")))
    with pytest.raises(rw.DataError) as refusal:
        origin(path)
    assert origin(path, suggested(refusal.value)).study.readers == (1, 2, 3, 4)


def test_counts_of_two_methods_are_not_pooled():
    path = Path(__file__).parents[1] / "paper-tables" / "ncss-example-1-counts.csv"
    with pytest.raises(rw.DataError, match="count the same subjects"):
        origin(str(path), "--truth condition --count count")


@pytest.mark.slow
@pytest.mark.parametrize("name", PLAIN | NOT_PLAIN)
def test_generated_tables_with_made_up_names(name):
    if name in PLAIN:
        assert measure(PLAIN[name], 60, HELD_OUT).asked <= 0.05
    else:
        assert measure(NOT_PLAIN[name], 20, HELD_OUT).right_answer_offered >= 0.95


AGED = pd.DataFrame(
    {
        "y": [0, 0, 0, 0, 1, 1, 1, 1, 0, 1],
        "s": [1, 2, 3, 6, 4, 5, 7, 8, 9, 999],
        "age": [66, 70, 68, 81, 75, 67, 90, 72, 999, 71],
    }
)


def test_a_code_is_missing_in_filters_and_covariates_too(tmp_path):
    options = {"truth": "y", "markers": "s", "missing_codes": [999]}
    assert areas(rw.Study(AGED, **options, where={"age": ">=65"})) == {"s": 0.875}
    assert rw.Study(AGED, **options).adjust("age")["s"].n_negative == 4
    guessed = guess_layout(AGED).layout.study(AGED)
    assert guessed.adjust("age")["s"].n_negative == 4
    found = origin(saved(tmp_path, csv(AGED)), "--where 'age>=65' --missing-codes 999 s=-1")
    assert areas(found.study) == {"s": 0.875}


def warnings_of(curve):
    return " ".join(rw.auc(curve, inference="asymptotic").warnings)


@pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")
def test_a_code_that_is_declared_for_one_column_is_pointed_out_in_others():
    options = {"truth": "y", "markers": "s", "missing_codes": {"s": [999]}}
    assert "In 'age', 999" in warnings_of(rw.Study(AGED, **options, where={"age": ">=65"})["s"])
    assert "In 'age', 999" in warnings_of(rw.Study(AGED, **options).adjust("age")["s"])
    both = AGED.assign(b=[999, 80, 150, 310, 200, 420, 510, 600, 480, 90])
    assert "In 'b', 999" in warnings_of(rw.Study(both, "y", ["s", "b"])["b"])


@pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")
def test_a_blank_can_be_declared_negative():
    data = {"y": [None] * 4 + [1] * 4 + [-1, 9], "s": [1, 2, 3, 6, 4, 5, 7, 8, 9.5, 10]}
    study = rw.Study(data, "y", "s", negative="(blank)", missing_codes=[9])
    assert (areas(study), study.n_dropped) == ({"s": 0.875}, 2)
    both = rw.Study(data, "y", "s", negative=["", -1], missing_codes=[9])
    assert (areas(both), both.n_dropped) == ({"s": 0.7}, 1)
    assert "empty cell" in warnings_of(rw.Study(data, "y", "s", missing_codes=[9])["s"])


def test_leave_one_out_with_several_settings_is_refused():
    for more in ({}, {"subject": "rowIndex"}):
        with pytest.raises(rw.DataError, match="several tuning settings"):
            rw.Study(leave_one_out(), "obs", "yes", positive="yes", **more)


def test_apparent_rows_are_no_fold_and_a_constant_id_is_no_subject(tmp_path):
    folds = STACKED[:8].assign(id=["Bootstrap1", "Bootstrap2"] * 4)
    data = pd.concat([STACKED[8:].assign(id="Apparent"), folds]).drop(columns="model")
    study = origin(saved(tmp_path, csv(data))).study
    assert (study.n_subjects, areas(study)) == (8, {"y_prob": 1})
    assert "fitted to them" in " ".join(rw.auc(study["y_prob"], inference="asymptotic").notes)
    last_fit = STACKED[:8].drop(columns="model").assign(id="train/test split")
    assert areas(origin(saved(tmp_path, csv(last_fit))).study) == {"y_prob": 0.9375}


def test_wrapped_numbers_in_a_study():
    cells = ["tensor(0.04, device='cuda:0')", "[[0.3]]", "np.float32(0.2)", "array([5.e-01])"]
    assert areas(rw.Study({"y": [0, 0, 1, 1], "p": cells}, "y", "p")) == {"p": 0.75}


@pytest.mark.parametrize("last", ["1,5", "0,3"])
def test_a_subject_after_a_blank_row_stays(last):
    content = f"y,s\n0,1\n0,2\n0,3\n1,4\n1,5\n\n{last}\n"
    assert len(rw.read_table(io.StringIO(content))) == 6


def test_feather_and_spss_portable_files(tmp_path):
    import pyreadstat

    data = pd.DataFrame({"Y": TRUTH, "S": [1, 2, 3, 6, 4, 5, 7, 8.5]})
    data.to_feather(tmp_path / "feather")
    pyreadstat.write_por(data, str(tmp_path / "por"))
    for name in ("feather", "por"):
        assert areas(origin(str(tmp_path / name)).study) == {"S": 0.875}


def test_parquet_keeps_long_identifiers_apart_and_an_index_that_is_a_column(tmp_path):
    import pyarrow as pa
    import pyarrow.parquet as pq

    ids = [2**60 + k // 2 for k in range(16)] + [None]
    columns = {"id": ids, "y": [0] * 8 + [1] * 9, "s": range(17), "list": [[1, 2]] * 17}
    pq.write_table(pa.table(columns), tmp_path / "ids")
    assert origin(str(tmp_path / "ids"), "--subject id").study.n_subjects == 8
    STACKED[:8].set_index("y_true", drop=False).to_parquet(tmp_path / "index")
    assert areas(origin(str(tmp_path / "index")).study) == {"y_prob": 0.9375}


def test_a_rearrangement_can_be_undone_on_the_screen(explore):
    explorer = explore(FOLDER / "logits.csv", band=None)
    control(explorer, "Show the curves").click()
    explorer.panel = "data"
    draft = explorer._drawer("data")._draft
    draft.rearrange([])
    assert explorer.study.markers == ("logit_1", "logit_0")
    draft.rearrange(["logits"])
    assert explorer.study.markers == ("logit_1 - logit_0",)


def test_a_word_can_be_put_above_the_range_on_the_screen(explore, tmp_path):
    explorer = explore(saved(tmp_path, content_of("overflow.csv").replace("OVRFLW", "zu hoch")))
    control(explorer, "Above the range").value = "zu hoch"
    control(explorer, "Show the curves").click()
    assert areas(explorer.study) == pytest.approx({"OD": 0.88})
