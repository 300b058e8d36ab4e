"""The rules of docs/architecture.md, and that each seam takes what it is meant to."""

import ast
import dataclasses
import importlib
import json
import re
import subprocess
import sys

import numpy as np
import pytest

import roc_widgets as rw
from roc_widgets.core.inference.results import remarks_of
from roc_widgets.core.models.table import MODELS
from roc_widgets.topics.framework.blocks import Cell, Numbers
from roc_widgets.topics.framework.calls import call
from roc_widgets.topics.framework.topic import Blocks, section
from roc_widgets.topics.plan import TOPICS

from .data import ROOT, UNLIKE, curves
from .widgets.probe import text

PACKAGE = ROOT / "roc_widgets"
# Each imports only from those on earlier lines.
LAYERS = [
    ["core.support"],
    ["core.study.cells"],
    ["core.study"],
    ["core.study.shapes"],
    ["core.study.estimators"],
    ["core.study.roles"],
    ["core.study.averaged_roles"],
    ["core.study.constructors"],
    ["core.study.study"],
    ["core.study.follow_up", "core.study.subgroups"],
    *([f"core.{room}"] for room in ("models", "resampling", "inference", "methods")),
    ["io", "datasets", "simulation"],
    ["topics.settings"],
    ["topics.framework"],
    ["topics.common"],
    ["topics.where", "topics.cutoffs", "topics.markers"],
    ["topics.compare"],
    ["topics.readers", "topics.groups", "topics.risks"],
    ["topics"],
    ["report", "flags", "terminal"],
    ["arguments"],
    ["widgets"],
    ["dashboard", "magic"],
    ["commands"],
    ["cli"],
]
SOURCES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text())
    for path in PACKAGE.rglob("*.py")
}


def layer(module):
    """Its height and its name; None for the package's own `__init__`."""
    found = [
        (i, k) for i, names in enumerate(LAYERS) for k in names if f"{module}.".startswith(f"{k}.")
    ]
    return max(found, key=lambda own: len(own[1]), default=None)  # The innermost folder.


def nodes(kind, within=("",), but=()):
    for module, tree in SOURCES.items():
        if module.startswith(within) and not module.startswith(but):
            yield from ((module, node) for node in ast.walk(tree) if isinstance(node, kind))


def imports(**where):
    for module, node in nodes(ast.ImportFrom, **where):
        start = [*module.split(".")[: -node.level], *filter(None, [node.module])]
        yield from ((module, ".".join([*start, a.name])) for a in node.names if node.level)


def test_importing_loads_no_widgets_and_nothing_slow():
    unwanted = {"ipywidgets", "bqplot", "matplotlib", "scipy.optimize", "scipy.stats"}
    code = f"import sys, roc_widgets as rw; rw.auc, rw.plot; print({unwanted} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("arguments", ["--version", "--help", "report --help"])
def test_help_and_the_version_load_no_statistics(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "roc_widgets", *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "roc-widgets" in done.stdout
    assert "roc_widgets.flags" in done.stderr
    assert not re.search(r"\b(numpy|pandas|scipy)\b", done.stderr)


def test_every_export_is_imported_from_where_type_checkers_look_for_it():
    declared = {target.rpartition(".")[2]: target for _, target in imports(within=("__init__",))}
    assert set(rw.__all__) <= declared.keys()
    for name in set(rw.__all__) - {"datasets"}:
        module = importlib.import_module(f"roc_widgets.{declared[name].rpartition('.')[0]}")
        assert getattr(rw, name) is getattr(module, name)


def test_imports_run_one_way():
    assert sorted(k for k in SOURCES if not layer(k)) == ["__init__", "__main__", "core.__init__"]
    for module, target in imports(but=("__",)):
        mine, theirs = layer(module), layer(target)
        assert target == "__version__" or mine == theirs or theirs[0] < mine[0], (module, target)


def test_the_screen_the_report_and_the_script_name_no_statistic():
    """`plot` is itself a function of the library, and the lessons' widgets teach by name."""
    where = {"within": ("widgets", "report"), "but": ("report.plot", "widgets.teaching")}
    methods = {target for _, target in imports(**where) if target.startswith("core.methods")}
    assert methods == set()
    released = json.loads((ROOT / "tests/released/dd52a9d/surface.json").read_text())["results"]
    names = {name for tabs in released.values() for found in tabs.values() for name in found}
    names -= {"cutoff"}  # Also a setting.
    assert [
        (k, node.value) for k, node in nodes(ast.Constant, **where) if node.value in names
    ] == []


def test_only_the_table_tells_the_models_apart():
    for module, node in nodes(ast.Compare, but=("core.models",)):
        compared = [x.value for x in ast.walk(node) if isinstance(x, ast.Constant)]
        assert not MODELS.keys() & compared, (module, node.lineno)


def test_no_method_asks_what_kind_of_study_it_has():
    asked = {"weights", "subjects", "clustered", "copies", "by_subject"}
    rooms = ("core.study", "core.resampling")
    assert [
        (k, node.attr) for k, node in nodes(ast.Attribute, but=rooms) if node.attr in asked
    ] == []


def test_remarks_have_a_code_and_a_severity_and_are_plain_text_to_callers():
    result = rw.window_scan(*curves(rw.simulate(ratings=UNLIKE, rng=0)), n_resamples=9, rng=0)
    said = remarks_of(result)
    assert [(r.code, r.severity) for r in said] == [
        ("coarse-scores", "note"),
        ("unlike-scales", "warning"),
        ("scan-suggests", "note"),
    ]
    assert (result.notes, result.warnings) == (tuple(r.text for r in said), (said[1].text,))
    assert {type(note) for note in result.notes} == {str}


def test_a_new_model_is_a_row_of_the_table(monkeypatch):
    a, b = curves(rw.datasets.assays())[:2]
    with pytest.raises(rw.DataError, match="model must be one of"):
        rw.auc(a, model="logs")
    moments = MODELS["binormal"]
    logs = dataclasses.replace(
        moments, fit=lambda curve, _: moments.fit(curve, "log"), transforms=(), method="logs"
    )
    monkeypatch.setitem(MODELS, "logs", logs)
    expected = {"model": "binormal", "transform": "log"}
    assert rw.compare_auc(a, b, model="logs").ci == rw.compare_auc(a, b, **expected).ci
    assert rw.binormal_fit(a, method="logs").a == rw.binormal_fit(a, transform="log").a


@pytest.mark.parametrize("name", MODELS)
def test_a_models_curve_area_and_sensitivity_agree(name):
    fit = MODELS[name].fit(rw.datasets.testicular()["test_x"], None)
    middles = 0.1 + 0.3 * (np.arange(3000) + 0.5) / 3000
    assert fit.area((0.1, 0.4)).value == pytest.approx(0.3 * fit.sensitivity(middles).mean(), 1e-4)
    assert np.interp(middles, *fit.points()) == pytest.approx(fit.sensitivity(middles), abs=1e-3)


def test_what_a_topic_adds_reaches_the_screen_the_report_and_the_script(
    explore, monkeypatch, tmp_path
):
    topic = TOPICS["compare"]

    def numbers(view):
        return view.blocks("new", lambda r: [Numbers([Cell("New", f"{r.statistic:.4f}")], "Row")])

    changed = dataclasses.replace(
        topic,
        calls=lambda view: topic.calls(view) | {"new": call(rw.ks_distance, view.curves[1])},
        layout=[*topic.layout, section("roc-new", "Title", "", Blocks(numbers))],
        methods=lambda view: ["It was new (Nobody 2000)."],
        references={"Nobody 2000": "A made-up source."},
    )
    monkeypatch.setitem(TOPICS, "compare", changed)
    explorer = explore(band=None)
    value = f"{rw.ks_distance(rw.datasets.melanoma()['dermoscope']).statistic:.4f}"
    assert text(explorer, "roc-new") == f"Title New {value}"
    assert "'new': rw.ks_distance(b)" in explorer.script()
    explorer.write_report(tmp_path / "report.txt")
    report = " ".join((tmp_path / "report.txt").read_text().split())
    assert re.search(f"New Row {value}.*It was new.*A made-up source", report)
