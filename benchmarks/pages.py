"""The pages that are timed in Chromium: the explorer, and bare bqplot with the same marks."""

from tests.browser.driver import MARK

# The explorer's marks with as many points, and a range that follows a slider.
BARE = """
import bqplot as bq, ipywidgets as w, numpy as np
scales = {{"x": bq.LinearScale(min=0, max=1), "y": bq.LinearScale(min=0, max=1)}}
x = np.linspace(0, 1, {points})
shade = bq.Lines(x=[0, 0, 0.2, 0.2], y=[0, 1, 1, 0], scales=scales, fill="inside")
marks = [shade] + [bq.Lines(x=x, y=x**k, scales=scales) for k in (0.3, 0.4)]
marks += [
    bq.Lines(x=np.r_[x, x[::-1]], y=np.r_[x**k, x[::-1] ** (k + 0.1)], scales=scales, fill="inside")
    for k in (0.25, 0.35)
]
marks += [bq.Scatter(x=x[::6], y=x[::6] ** k, scales=scales, opacities=[0.0]) for k in (0.3, 0.4)]
at = np.linspace(0, 1, 64)
marks.append(bq.Lines(x=np.c_[at, at], y=np.c_[at**0.35, at**0.45], scales=scales))
edges = bq.Lines(x=[[0, 0], [0.2, 0.2]], y=[[0, 1], [0, 1]], scales=scales)
handles = bq.Scatter(x=[0, 0.2], y=[0.1, 0.1], scales=scales, enable_move=True)
axes = [bq.Axis(scale=scales["x"]), bq.Axis(scale=scales["y"], orientation="vertical")]
figure = bq.Figure(marks=[*marks, edges, handles], axes=axes).add_class("roc-figure")
slider = w.FloatRangeSlider(value=(0, 0.2), max=1, step=0.01).add_class("roc-fpr-range")
def move(change):
    ends = change.new
    shade.x, edges.x, handles.x = np.repeat(ends, 2), np.c_[ends, ends], ends
slider.observe(move, "value")
w.VBox([slider, figure])
"""
# As for a new horizon, the slider replaces the curves and their points, and clears the bands.
NEW_CURVES = """
def redraw(change):
    for k, mark in enumerate(marks[1:8]):
        with mark.hold_sync():
            at = x if k < 2 else x[::40] if k in (4, 5) else x[: k + round(100 * change.new[1])]
            mark.x, mark.y = at, at ** (change.new[1] + k / 10)
slider.unobserve(move, "value")
slider.observe(redraw, "value")
w.VBox([slider, figure])
"""
# As under Risks, four more charts each have a line and a handle that follow the threshold.
FOUR_CHARTS = """
charts = []
for _ in range(4):
    own = {"x": bq.LinearScale(min=0, max=1), "y": bq.LinearScale(min=0, max=1)}
    lines = [bq.Lines(x=x[::22], y=x[::22] ** k, scales=own) for k in (0.5, 1, 2, 3)]
    rule = bq.Lines(x=[0.1, 0.1], y=[0, 1], scales=own)
    handle = bq.Scatter(x=[0.1], y=[0.5], scales=own, enable_move=True, update_on_move=True)
    sides = [bq.Axis(scale=own["x"]), bq.Axis(scale=own["y"], orientation="vertical")]
    size = {"width": "340px", "height": "260px"}
    charts.append(bq.Figure(marks=[*lines, rule, handle], axes=sides, layout=size))
def follow(dragged, event):
    at = event["point"]["x"]
    edges.x, handles.x = np.full((2, 2), at), [at, at / 2]
    for *_, rule, handle in (chart.marks for chart in charts):
        rule.x = [at, at]
        if handle is not dragged:
            handle.x = [at]
charts[0].add_class("roc-first-charts").marks[-1].on_drag(follow)
figure.layout.width = "600px"
w.HBox([figure, w.VBox([w.HBox(charts[:2]), w.HBox(charts[2:])])])
"""
PAGES = {
    "small": "from roc_widgets.dashboard.page import page\npage()",
    "bare-small": BARE.format(points=73),
    "large": "import ipywidgets as w, roc_widgets as rw\n"
    "w.Box([rw.explore(rw.simulate(50_000, 50_000, rng=0), n_permutations=9_999_999)])",
    "bare-large": BARE.format(points=2_240),
    "cohort": "import ipywidgets as w, numpy as np, roc_widgets as rw\n"
    "a, b, event, lost = np.random.default_rng(0).exponential(size=(4, 10_000))\n"
    "y = np.minimum(event / (a + b), lost), event / (a + b) < lost\n"
    "w.Box([rw.explore(rw.FollowUp.from_arrays(y, {'a': a, 'b': b}))])",
    "bare-cohort": BARE.format(points=2_240) + NEW_CURVES,
    "bare-risks": BARE.format(points=2_240) + FOUR_CHARTS,
    "risks": "import ipywidgets as w, numpy as np, roc_widgets as rw\n"
    "a, b, chance = np.random.default_rng(0).random((3, 100_000))\n"
    "study = rw.Study.from_arrays(chance < a, {'a': a, 'b': (a + b) / 2})\n"
    "w.Box([rw.explore(study, tab='risks')])",
}

SHADE = f".roc-figure {MARK} path.line"
CURVE = f"""() => [...document.querySelectorAll("{SHADE}")]
    .some((path) => (path.getAttribute("d") || "").split("L").length > 70)"""
