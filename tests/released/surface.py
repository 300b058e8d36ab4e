"""What a program can rely on, read from the installed package through its public names alone."""

import contextlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import ipywidgets
import pandas as pd
import traitlets

import roc_widgets as rw
from roc_widgets.cli import main

TABS = ["compare", "whole_curve", "windows", "cutoffs", "margins", "all_curves", "readers"]
TABS += ["where", "markers"]
NOTEBOOKS = Path(rw.__file__).parents[1] / "notebooks"  # Each is a route of the dashboard.
FEW = {"n_resamples": 99, "rng": 0}
# Between them, these reach every result that an explorer or a report can hold.
ANALYSES = {
    "melanoma": {"model": "binormal", "bounds": (-0.1, 0.1), "cutoff": 0.0, "cost_ratio": 2},
    "testicular": {"marker_b": None},
    "assays": {"wieand_weight": "triangular"},
    "readers": {},
    "screening": {"x_axis": "recall", "compared_cutoffs": (40, 40), "sensitivity_range": (0.8, 1)},
    "assays, combined and adjusted": {"combine": ["alpha", "beta"], "adjust": ["site"]},
    "readers, with a margin": {"bounds": (-0.1, 0.1), "model": "binormal-ml"},
}
PARTS = ["figure", "answer", "compare", "where", "cutoffs", "markers", "readers", "fpr_range"]
LESSONS = ["cutoffs", "areas", "windows", "crossing", "bands", "readers"]


def example(name):
    return getattr(rw.datasets, name.partition(",")[0])()


def public(thing, but=()):
    return sorted(name for name in dir(thing) if name[0] != "_" and name not in but)


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def results():
    a, b = map(rw.datasets.melanoma().__getitem__, ("clinical", "dermoscope"))
    x, y = map(rw.datasets.readers().__getitem__, ("assisted", "standard"))
    assays = rw.datasets.assays()
    one = ["auc", "binormal_fit", "ks_distance", "best_cutoffs", "confidence_rectangles"]
    one += ["average_precision"]
    two = ["compare_auc", "wieand_test", "wieand_parametric_test"]
    two += ["compare_average_precision", "binormal_test"]
    resampled = ["venkatraman_test", "campbell_test", "window_scan", "difference_band"]
    return {
        **{name: getattr(rw, name)(a) for name in one},
        **{name: getattr(rw, name)(a, b) for name in two},
        **{name: getattr(rw, name)(a, b, **FEW) for name in resampled},
        "equivalence_test": rw.equivalence_test(a, b, bounds=0.1),
        "noninferiority_test": rw.noninferiority_test(a, b, margin=0.1),
        "contrast_test": rw.contrast_test(assays),
        "pairwise_auc": rw.pairwise_auc(assays),
        "rank_markers": rw.rank_markers(assays),
        "added_value_test": rw.added_value_test(assays, ["alpha"], ["beta"]),
        "compare_at_cutoffs": rw.compare_at_cutoffs(a, b, cutoffs=(0, 0)),
        "cutoff_stability": rw.cutoff_stability(a, **FEW),
        "confidence_band": rw.confidence_band(a, **FEW),
        "band_coverage": rw.band_coverage(a, half_width=0.1, **FEW),
        "sensitivity_interval": rw.sensitivity_interval(a, specificity=0.8),
        "reader_test": rw.reader_test(x, y),
        "reader_areas": rw.reader_areas(x),
        "reader_differences": rw.reader_differences(x, y),
        "power": rw.power(rw.compare_auc, n_runs=2, rng=0),
        "sample_size": rw.sample_size((0.85, 0.75), n_runs=0),
    }


def traits(widget):
    """Each trait's first value and, where it is a choice, the values that it takes."""
    found = {}
    for name, trait in widget.traits().items():
        if name[0] != "_" and not hasattr(ipywidgets.Box, name) and name != "study":
            choices = trait.values if isinstance(trait, traitlets.Enum) else ()
            found[name] = [f"default {getattr(widget, name)!r}", *map(repr, choices)]
    return found


def flags(run):
    """Each flag in the help, and the choices that it lists."""
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        run()
    lines = re.findall(r"^  (-\S.*?)(?:  |$)", text.getvalue(), re.M)
    found = {}
    for line in lines:
        choices = re.search(r"\{(.*?)\}", line)
        for flag in re.findall(r"(?<![\w-])--?[a-z][\w-]*", line):
            found[flag] = choices[1].split(",") if choices else []
    return found


def magic_help():
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    rw.load_ipython_extension(shell)
    shell.run_line_magic("roc", "--help")


def key_paths(value, prefix=""):
    if isinstance(value, list):
        return {f"{prefix}[]"}.union(*(key_paths(item, f"{prefix}[]") for item in value))
    if not isinstance(value, dict):
        return {prefix}
    return {prefix}.union(*(key_paths(item, f"{prefix}.{key}") for key, item in value.items()))


def report(name, settings):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.json"
        rw.write_report(example(name), path, n_permutations=99, **settings)
        return json.loads(path.read_text(encoding="utf-8"))


def explored(name, settings):
    """For each tab, the names of its results, and its script."""
    explorer = rw.explore(example(name), n_permutations=99, **settings)
    found = {}
    for tab in TABS:
        explorer.tab = tab
        explorer.wait()
        found[tab] = sorted(explorer.results), explorer.script()
    explorer.close()
    return found


def opens(make, names):
    """The names for which `make` gives a widget."""
    widgets = {name: make(name) for name in names}
    for widget in widgets.values():
        widget.close()
    return [name for name, widget in widgets.items() if isinstance(widget, ipywidgets.Widget)]


def sheets():
    """The workbook's sheets, with their first rows where those name columns."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.xlsx"
        rw.write_report(rw.datasets.assays(), path, n_permutations=99)
        found = pd.read_excel(path, sheet_name=None, nrows=0)
    return {name: [] if name == "summary" else list(sheet.columns) for name, sheet in found.items()}


def surface():
    """Nested dicts whose leaves are lists. A later release may add to any of them."""
    widgets = {name: getattr(rw, name)() for name in ("explore", "playground", "permutation_steps")}
    study, found = rw.datasets.melanoma(), results()
    objects = {"Study": study, "Curve": study["clinical"], "datasets": rw.datasets}
    members = {name: public(thing) for name, thing in (objects | found).items()}
    members["datasets"] = sorted(rw.datasets.__all__)
    widgets["lesson"] = rw.lesson("areas")
    members |= {k: public(v, but=dir(ipywidgets.Box)) for k, v in widgets.items()}
    functions = {name: getattr(rw, name) for name in rw.__all__}
    functions = {k: v for k, v in functions.items() if inspect.isfunction(v)}
    functions |= {"Study": rw.Study, "Explorer": rw.Explorer}
    for name, thing in (objects | found | widgets).items():
        methods = {f"{name}.{k}": getattr(thing, k) for k in members[name]}
        functions |= {k: v for k, v in methods.items() if inspect.isroutine(v)}
    tables = {name: result.to_frame() for name, result in found.items()}
    tables["cutoff_table"] = rw.cutoff_table(study["clinical"], cost_ratio=1)
    tables["windows"] = found["window_scan"].windows
    tables["operating_points"] = found["reader_areas"].operating_points
    assert all(isinstance(table, pd.DataFrame) for table in tables.values())
    described = {
        "exports": sorted(rw.__all__),
        "errors": {
            name: [base.__name__ for base in getattr(rw, name).__mro__]
            for name in ("Cancelled", "DataError", "RocWarning")
        },
        "members": members,
        "signatures": {name: parameters(function) for name, function in functions.items()},
        "columns": {name: list(table.columns) for name, table in tables.items()},
        "traits": {name: traits(widget) for name, widget in widgets.items()},
        "flags": {
            "serve": flags(lambda: main(["serve", "--help"])),
            "report": flags(lambda: main(["report", "--help"])),
            "magic": flags(magic_help),
        },
        "results": {
            name: {tab: names for tab, (names, _) in explored(name, settings).items()}
            for name, settings in ANALYSES.items()
        },
        "pieces": {
            "parts": opens(widgets["explore"].part, PARTS),
            "lessons": opens(rw.lesson, LESSONS),
            "notebooks": sorted(path.name for path in NOTEBOOKS.glob("*.ipynb")),
            "sheets": sheets(),
        },
        "json": {name: sorted(key_paths(report(name, s))) for name, s in ANALYSES.items()},
    }
    for widget in widgets.values():
        widget.close()
    return described
