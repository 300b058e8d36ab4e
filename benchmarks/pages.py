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
    # Here the slider moves both curves, as a new horizon does.
    "bare-cohort": BARE.format(points=2_240).replace(
        "    ends = change.new\n",
        "    ends = change.new\n    marks[1].y, marks[2].y = x ** ends[1], x ** (ends[1] + 0.1)\n",
    ),
    "bare-risks": BARE.format(points=2_240).replace(
        "slider.observe(",
        "figure.marks = [mark for mark in figure.marks if mark is handles or type(mark) is "
        "bq.Lines]\nhandles.on_drag(lambda _, at: setattr(edges, 'x', np.full((2, 2), "
        "at['point']['x'])))\nslider.observe(",
    ),
    "risks": "import ipywidgets as w, numpy as np, roc_widgets as rw\n"
    "a, b, chance = np.random.default_rng(0).random((3, 100_000))\n"
    "study = rw.Study.from_arrays(chance < a, {'a': a, 'b': (a + b) / 2})\n"
    "w.Box([rw.explore(study, tab='risks')])",
}

SHADE = f".roc-figure {MARK} path.line"
CURVE = f"""() => [...document.querySelectorAll("{SHADE}")]
    .some((path) => (path.getAttribute("d") || "").split("L").length > 70)"""
