"""Exported figures: their legends, captions, numbers and style."""

import io
import runpy
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from PIL import Image
from sklearn.metrics import roc_auc_score

import roc_widgets as rw
from roc_widgets.report import figures
from roc_widgets.report.files import analyse

from ..data import ROOT
from ..widgets.probe import find, text

pytestmark = pytest.mark.slow

MELANOMA = rw.datasets.melanoma()
_RANDOM, _ILL = np.random.default_rng(0), np.repeat([0, 1], 60)
SIX = pd.DataFrame(
    {"y": _ILL, **{f"m{k}": _RANDOM.normal(size=120) + _ILL * (2 - 0.5 * k) for k in range(6)}}
)
GAPS = SIX[["y", "m0", "m1"]].copy()
GAPS.loc[::7, "m0"] = GAPS.loc[::5, "m1"] = np.nan


def exported(study, **settings):
    view = analyse(study, {"band": "kolmogorov"} | settings, "png", None)
    return figures.roc_figure(view), figures.roc_caption(view)


def legend_of(ax):
    legend = ax.get_legend()
    return [" ".join(each.get_text().split()) for each in (legend.get_title(), *legend.texts)]


def pixels(figure):
    return np.array(Image.open(io.BytesIO(figures.saved(figure, "png", figure.dpi))).convert("L"))


@pytest.mark.parametrize("width", [50, 85, 127, 170, 254])
@pytest.mark.parametrize("markers", [2, 6])
def test_the_legend_is_on_the_page_and_nothing_lies_under_it(width, markers):
    figure, _ = exported(rw.Study(SIX, "y", list(SIX)[-markers:]), figure_width=width)
    legend = figure.axes[0].get_legend()
    assert figure.get_figwidth() == pytest.approx(width / 25.4)
    left, bottom, right, top = legend.get_window_extent().extents.round().astype(int)
    assert 0 <= left < right <= figure.bbox.width
    assert 0 <= bottom < top <= figure.bbox.height
    legend.set_visible(False)
    assert pixels(figure)[::-1][bottom:top, left:right].min() == 255


def test_a_slide_is_wide_and_has_large_type():
    figure, _ = exported(MELANOMA, figure_width=254)
    assert figure.get_figheight() / figure.get_figwidth() <= 9 / 16
    assert min(each.get_size() for each in figure.axes[0].get_legend().texts) >= 14


@pytest.mark.parametrize("grey", [False, True])
def test_bands_are_not_hatched_and_can_be_told_apart(grey):
    figure, caption = exported(MELANOMA, greyscale=grey)
    a, b = figure.axes[0].collections
    assert (a.get_hatch(), b.get_hatch()) == (None, None)
    assert a.get_facecolor().tolist() != b.get_facecolor().tolist()
    assert ("dashed outline" in caption) == grey


def test_a_chosen_cutoff_is_marked_and_has_a_key():
    figure, caption = exported(rw.Study(SIX, "y", ["m0", "m1"]), compared_cutoffs=(1, 0.5))
    (ax,) = figure.axes
    marked = [line.get_xydata()[0] for line in ax.lines if len(line.get_xdata()) == 1]
    expected = [(SIX[m] >= at).groupby(SIX.y).mean() for m, at in (("m0", 1), ("m1", 0.5))]
    assert np.array(marked) == pytest.approx(np.array(expected))
    assert legend_of(ax)[3:] == ["95% band, m0", "95% band, m1", "m0 ≥ 1", "m1 ≥ 0.5", "Chance"]
    assert "cutoffs: m0 ≥ 1; m1 ≥ 0.5." in caption
    assert "120 subjects (60 with the condition, 60 without)" in caption


def test_a_caption_explains_only_what_is_drawn():
    _, caption = exported(MELANOMA, figure_layers=["range"], fpr_range=(0.1, 0.3))
    assert "FPR range, 0.1 to 0.3" in caption
    assert not any(word in caption for word in ("band", "chance", "AUC"))


@pytest.mark.parametrize("kind", ["png", "svg", "flow"])
def test_a_file_does_not_depend_on_the_users_style(tmp_path, kind):
    def written():
        rw.write_report(MELANOMA, tmp_path / "file", format=kind, band=None)
        return (tmp_path / "file").read_bytes()

    plain = written()
    own = {"savefig.bbox": "tight", "text.usetex": True, "font.size": 30, "axes.grid": True}
    with pyplot.style.context(["dark_background", own]):
        assert written() == plain
        assert all(matplotlib.rcParams[name] == value for name, value in own.items())


def test_plot_follows_the_users_style_and_takes_labels():
    with pyplot.style.context("dark_background"):
        ax = rw.plot(MELANOMA, ax=Figure().subplots(), labels=["_eye", "$lens$"])
    assert {each.get_color() for each in ax.get_legend().texts} == {"white"}
    assert [line.split(":")[0] for line in legend_of(ax)[1:]] == ["_eye", "$lens$"]
    with pytest.raises(rw.DataError, match="a name for each of 2 curves"):
        rw.plot(MELANOMA, labels=["one"])


def test_with_different_gaps_every_figure_shows_the_subjects_that_both_have(explore):
    both = GAPS.dropna()
    expected = [f"{roc_auc_score(both.y, both[m]):.3f}" for m in ("m0", "m1")]
    own = GAPS[["y", "m1"]].dropna()
    assert f"{roc_auc_score(own.y, own.m1):.3f}" != expected[1]
    study = rw.Study(GAPS, "y", ["m0", "m1"], missing="available")
    explorer = explore(study, band="kolmogorov", figure_labels={"m1": "New"})
    names = {"data": GAPS}
    exec(explorer.script(), names)
    figure, caption = exported(study, figure_labels={"m1": "New"})
    for ax in (figure.axes[0], names["ax"]):
        heading, a, b = legend_of(ax)[:3]
        assert heading.endswith(f"n = {len(both)}")
        assert (a[:9], b[:10]) == (f"m0: {expected[0]}", f"New: {expected[1]}")
        x, y = ax.lines[-1].get_xydata().T
        assert f"{np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2):.3f}" == expected[1]
    pyplot.close(names["ax"].figure)
    assert f"{len(both)} subjects" in caption
    assert f"New AUC {expected[1]}" in text(explorer, "roc-legend")
    assert f"n = {len(both)} with both results" in text(explorer, "roc-legend")


def test_with_different_gaps_the_cutoffs_count_the_subjects_of_the_figure(explore):
    both = GAPS.dropna()
    study = rw.Study(GAPS, "y", ["m0", "m1"], missing="available")
    explorer = explore(study, band=None, tab="cutoffs", cutoff=1.0, zones=(0.0, 1.5))
    row, zones = explorer.results["shown_cutoff"].iloc[0], explorer.results["zones"].to_frame()
    assert row.sensitivity == pytest.approx((both.m0[both.y == 1] >= 1).mean())
    assert f"{row.sensitivity:.3f}" in text(explorer, "roc-cutoff")
    own = GAPS.m0[GAPS.y == 1].dropna()  # The released name keeps the marker's own subjects.
    assert explorer.results["cutoff"].sensitivity.iloc[0] == pytest.approx((own >= 1).mean())
    assert (own >= 1).mean() != pytest.approx(row.sensitivity, abs=0.001)
    assert zones.n_positive.sum() + zones.n_negative.sum() == len(both)
    names = {"data": GAPS}
    exec(explorer.script(), names)
    pyplot.close(names["ax"].figure)
    assert names["results"]["shown_cutoff"].sensitivity.iloc[0] == row.sensitivity


def test_the_legend_marks_a_small_sample_interval_and_the_caption_explains_it():
    study = rw.Study(SIX, "y", ["m2", "m3"])
    for inference, is_marked in (("small-sample", True), ("asymptotic", False)):
        figure, caption = exported(study, inference=inference, condition="sepsis")
        assert [line.endswith("†") for line in legend_of(figure.axes[0])[1:3]] == [is_marked] * 2
        assert ("marked † are by the small-sample method" in caption) == is_marked
        assert "60 with sepsis" in caption


def test_a_reader_studys_legend_gives_the_readers_mean(explore):
    data = pd.read_csv(ROOT / "tests/io/cases/one-modality.csv")
    truth, rating = (name for name in data if name not in ("case", "reader"))
    study = rw.Study(data, truth, rating, subject="case", reader="reader")
    figure, caption = exported(study, band=None)
    for ax in (figure.axes[0], rw.plot(study, ax=Figure().subplots())):
        assert "Readers' mean AUC" in legend_of(ax)[0]
        assert legend_of(ax)[1].startswith(f"{rating}: 0.958 (")
    assert f"{data.case.nunique()} cases and {data.reader.nunique()} readers" in caption
    assert "readers' mean AUC 0.958 (" in text(explore(study, band=None), "roc-legend")


def test_the_readers_figure_has_each_reader_and_their_mean():
    study = rw.datasets.readers()
    settings = {"band": None, "n_permutations": 9, "figure_labels": {"assisted": "With AI"}}
    view = analyse(study, settings, "json", None)
    figure = figures.readers_figure(view)
    each = {
        name: np.array([rw.auc(own).estimate for own in study[name].readers.values()])
        for name in ("assisted", "standard")
    }
    left, right = (next(x for x in ax.lines if x.get_marker() == "o") for ax in figure.axes)
    assert left.get_xdata() == pytest.approx([*each["assisted"], each["assisted"].mean()])
    difference = each["assisted"] - each["standard"]
    assert right.get_xdata() == pytest.approx([*difference, difference.mean()])
    words = "".join(ElementTree.fromstring(figures.saved(figure, "svg")).itertext())
    assert "With AI" in words
    assert "assisted" not in words + figures.readers_caption(view)


@pytest.mark.parametrize(
    "settings",
    [
        {"tab": "cutoffs", "details": True, "figure_width": 85, "figure_title": "It's"},
        {"tab": "where", "greyscale": True, "directions": {"clinical": "lower"}},
    ],
)
def test_the_script_writes_the_file_that_export_gives(explore, tmp_path, monkeypatch, settings):
    explorer = explore(MELANOMA, figure_dpi=60, **settings)
    explorer.wait()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "script.py").write_text(explorer.script(), encoding="utf-8")
    pyplot.close(runpy.run_path("script.py", run_name="__main__")["ax"].figure)
    assert (tmp_path / "roc-figure.png").read_bytes() == explorer._maker("png")()


def test_the_figure_does_what_its_controls_say(explore):
    explorer = explore(MELANOMA, band=None, tab="where", x_axis="recall")
    assert "average precision" in text(explorer, "roc-legend")
    explorer.tab, explorer.x_axis, explorer.zoom = "compare", "fpr", True
    across = find(explorer, "roc-figure")[0].axes[0]
    assert list(across.tick_labels.values())[-1] == "0.2"
    explorer.sensitivity_range = (0.8, 1)
    assert list(across.tick_labels.values())[-1] == "1.0"
