"""`plot` on the user's Axes, as scikit-learn's displays behave there."""

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import roc_widgets as rw

from ..core.methods.test_row_order import results_of, simulated, study_of

STUDY = rw.datasets.assays()
A, B, C = (STUDY[name] for name in STUDY)
TRUTH = np.arange(200) % 2
MANY = rw.Study.from_arrays(
    TRUTH, {f"model {k}": np.random.default_rng(k).normal(TRUTH * k / 8) for k in range(15)}
)


def names(ax):
    return [text.get_text().partition(":")[0] for text in ax.get_legend().get_texts()]


def looks(ax):
    return [
        (line.get_color(), line._unscaled_dash_pattern[1]) for line in ax.get_legend().get_lines()
    ]


def test_calls_add_up_to_what_one_call_draws():
    ax, once = Figure().subplots(), rw.plot(STUDY, ax=Figure().subplots())
    for curve in (A, B, C):
        rw.plot(curve, ax=ax)
    assert (names(ax), looks(ax), len(ax.lines)) == (names(once), looks(once), 4)
    assert len({color for color, _ in looks(ax)}) == 3
    ax.clear()
    assert names(rw.plot(B, ax=ax)) == ["beta"]


def test_labels_line_options_cutoffs_and_the_users_own_lines():
    ax = Figure().subplots()
    ax.plot([0.1], [0.5], "*", label="mine")
    rw.plot(A, ax=ax, label="_first", lw=4, c="red", cutoffs=8)
    rw.plot({"second": B}, ax=ax, ls=":", cutoffs={"second": [50]})
    assert names(ax) == ["_first", "second", "_first ≥ 8", "second ≥ 50", "mine"]
    first, second, *_ = ax.get_legend().get_lines()
    assert (first.get_linewidth(), first.get_color(), second.get_linestyle()) == (4, "red", ":")
    data = STUDY.data
    (mark,) = (line for line in ax.lines if line.get_label() == "second ≥ 50")
    assert mark.get_xydata()[0] == pytest.approx((data.beta >= 50).groupby(data.disease).mean())


def test_it_follows_a_cycle_that_the_user_has_set():
    ax = Figure().subplots()
    ax.set_prop_cycle(color=["#d62728", "#1f77b4"])
    assert [color for color, _ in looks(rw.plot(A, B, ax=ax))] == ["#d62728", "#1f77b4"]
    with matplotlib.rc_context({"axes.prop_cycle": matplotlib.cycler(color=["k", "m"])}):
        assert [color for color, _ in looks(rw.plot(A, B, ax=Figure().subplots()))] == ["k", "m"]


def test_fifteen_curves_are_told_apart_and_their_legend_stays_on_the_page():
    own = rw.plot(MANY)
    small = rw.plot(MANY, ax=Figure((7, 7)).subplots(3, 3)[1, 1])
    for ax, room in ((own, own.figure), (small, small)):
        ax.figure.draw_without_rendering()
        box, frame = ax.get_legend().get_window_extent(), room.get_window_extent().padded(1)
        assert frame.contains(*box.min)
        assert frame.contains(*box.max)
        assert len(set(map(str, looks(ax)))) == 15
    assert own.get_window_extent().width > 4 * own.figure.dpi
    pyplot.close(own.figure)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"label": "x"}, rw.DataError),
        ({"cutoffs": {"z": 1}}, rw.DataError),
        ({"wide": 2}, TypeError),
    ],
)
def test_a_refusal_draws_nothing(options, error):
    ax = Figure().subplots()
    with pytest.raises(error):
        rw.plot(A, B, ax=ax, **options)
    assert not ax.lines


def test_every_result_draws_its_chart_or_says_that_it_has_none():
    table = simulated(0, tied=False)
    studies = study_of(table, subject="case", reader="reader"), study_of(table, fold="fold")
    found = {
        k: own
        for study in studies
        for k, own in results_of(study).items()
        if isinstance(own, rw.Result)
    }
    without = set()
    for name, result in found.items():
        ax = Figure().subplots()
        try:
            assert result.plot(ax) is ax
            assert ax.lines or ax.patches
        except rw.DataError:
            without.add(name)
    assert without == {
        *("band_coverage", "binormal_test", "confidence_rectangles", "contrast_test"),
        *("cutoff_stability", "cutoff_zones", "ks_distance"),
    }
    ax = rw.plot(pairs := rw.pairwise_auc(STUDY), ax=Figure().subplots())
    assert ax.lines[-1].get_xdata() == pytest.approx(pairs.to_frame().estimate)


def test_a_forest_plots_legend_is_outside_where_its_dots_cannot_pass_for_estimates():
    groups = rw.subgroup_analysis(rw.datasets.assays(), "site", markers=["beta", "gamma"])
    ax = groups.plot()
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().x0 >= ax.get_window_extent().x1
