"""The figure for a paper."""

from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import roc_widgets as rw
from roc_widgets.report import fonts
from roc_widgets.report.figures import roc_figure

from ..data import BASE

MELANOMA = rw.datasets.melanoma()

pytestmark = pytest.mark.slow


def figure_of(explorer):
    explorer.wait()
    return roc_figure(explorer._analysis().computed(only=()).on(explorer._screen()))


def test_it_is_clean_and_follows_the_screen(explore):
    explorer = explore(rw.datasets.assays(), marker_a="gamma")
    (ax,) = figure_of(explorer).axes
    assert (len(ax.lines), len(ax.collections), len(ax.patches)) == (3, 2, 0)
    assert ax.lines[1].get_xydata().T.tolist() == [
        list(rates) for rates in (explorer.study["gamma"].fpr, explorer.study["gamma"].tpr)
    ]
    explorer.figure_layers, explorer.figure_labels = ["range", "weight"], {"gamma": "γ"}
    (ax,) = figure_of(explorer).axes
    assert (len(ax.lines), len(ax.collections), len(ax.patches)) == (2, 0, 2)
    assert [text.get_text() for text in ax.get_legend().texts] == [
        *("γ", "alpha", "FPR range, 0 to 0.2", "Wieand weight")
    ]
    explorer.figure_layers, explorer.tab = ["difference"], "where"
    explorer.fpr_range, explorer.zoom, explorer.log_fpr = (0.01, 0.3), True, True
    axes = figure_of(explorer).axes
    assert (axes[0].get_xscale(), axes[0].get_xlim()) == ("log", (0.01, 0.3))
    above, beneath = ([ax.transData.transform((x, 0))[0] for x in ax.get_xticks()] for ax in axes)
    assert beneath == pytest.approx(above)


@pytest.mark.parametrize(("name", "dpi"), [("f.png", 300), ("f.tif", 600)])
def test_pictures_have_their_width_and_resolution(tmp_path, name, dpi):
    options = {"figure_width": 85, "figure_dpi": dpi, "greyscale": True, "band": "kolmogorov"}
    rw.write_report(MELANOMA, tmp_path / name, **options)
    picture = Image.open(tmp_path / name)
    assert picture.width == pytest.approx(85 / 25.4 * dpi, abs=1)
    assert picture.info["dpi"] == pytest.approx((dpi, dpi), abs=0.01)
    assert not np.ptp(np.array(picture.convert("RGB")), axis=2).any()


def test_letters_beyond_the_usual_font_find_another_or_are_named(tmp_path):
    figure = Figure()
    text = figure.text(0, 0, "诊断 \U0001d49c")  # DejaVu Math has the last; DejaVu Sans does not.
    lacking, _ = fonts.cover(figure)
    assert (len(text.get_fontfamily()) > 1) == (len(lacking) < 3)
    name = "\U00017000"  # Tangut, unless this machine has even that.
    study = rw.Study(BASE.rename(columns={"A": name}), "y", name)
    rw.write_report(study, tmp_path / "f.svg", band=None)
    assert name in "".join(ElementTree.parse(tmp_path / "f.svg").getroot().itertext())
    if fonts._fonts_for(frozenset(name))[1]:
        with pytest.warns(rw.RocWarning, match="No font on this machine"):
            rw.write_report(study, tmp_path / "f.png", band=None)
