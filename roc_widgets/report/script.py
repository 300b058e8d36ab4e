"""A short Python script that gives the same results again."""

import inspect
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import datasets
from ..core.study.curve import Curve
from ..core.study.study import Study
from ..io.layout import Layout
from ..topics.calls import Call
from ..topics.combined import combination, combined_name
from ..topics.figure import plot_arguments
from .findings import Findings

PASTED = "pasted data"

_LINE = 96
_EVERY = "every curve"
_PLOT_DEFAULTS = (
    ("x_axis", "fpr"),
    ("confidence", 0.95),
    ("inference", "auto"),
    ("interval", "auto"),
    ("fpr", None),
    ("zoom", False),
    ("log_fpr", False),
)


def _literal(value: Any, names: Mapping[Any, Any]) -> str:
    """Source code for a value. Text only ever gets into a script through `repr`."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Curve):
        return str(names[value])
    if isinstance(value, Study) or (
        isinstance(value, tuple) and len(value) > 2 and value == names.get(_EVERY)
    ):
        return "study"
    if isinstance(value, Call):
        return _call(value, names)
    if isinstance(value, float) and not math.isfinite(value):
        return f"float('{value}')"
    if isinstance(value, Mapping):
        pairs = (f"{_literal(k, names)}: {_literal(v, names)}" for k, v in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        items = ", ".join(_literal(item, names) for item in value)
        return (
            f"[{items}]"
            if isinstance(value, list)
            else f"({items}{',' if len(value) == 1 else ''})"
        )
    return repr(value if isinstance(value, str | int | float | None) else str(value))


def _written(function: str, arguments: list[str], options: Mapping[str, str]) -> str:
    parts = [*arguments, *(f"{name}={value}" for name, value in options.items())]
    line = f"{function}({', '.join(parts)})"
    return line if len(line) < _LINE - 10 else f"{function}(\n    " + ",\n    ".join(parts) + ",\n)"


def _call(call: Call, names: Mapping[Any, Any]) -> str:
    arguments = [_literal(argument, names) for argument in call.arguments]
    if not inspect.isfunction(call.function):
        return f"stats.{getattr(call.function, 'name', '')}({', '.join(arguments)})"
    options = {name: _literal(value, names) for name, value in call.essence.options.items()}
    return _written(f"rw.{call.function.__name__}", arguments, options)


def _study(findings: Findings) -> list[str]:
    study, origin, s = findings.study, findings.origin, findings.settings
    layout = origin.layout if origin else Layout.of(study)
    example = datasets._example(study)
    if origin and origin.reading.name:
        pasted = origin.reading.name == PASTED
        options = {name: repr(value) for name, value in origin.reading.options.items()}
        name = "pasted.txt" if pasted else origin.reading.name
        lines = ["# First save the cells that you pasted under this name."] if pasted else []
        lines.append("data = " + _written("rw.read_table", [repr(name)], options))
    elif example:
        lines = [f"data = rw.datasets.{example.__name__}().data"]
    else:
        lines = ["# `data` is your table." if origin else "# `data` is your Study's `.data`."]
    keywords = layout.keywords()
    keywords.pop("direction", None)
    if lower := [m for m in study.markers if s.directions.get(m, study[m].direction) == "lower"]:
        keywords["direction"] = dict.fromkeys(lower, "lower")
    options = {name: _literal(value, {}) for name, value in keywords.items()}
    lines.append("study = " + _written(f"rw.{layout.constructor.__qualname__}", ["data"], options))
    if layout.adjusted_for:
        lines.append(f"study = study.adjust({_literal(list(layout.adjusted_for), {})})")
    if combination(s).study is not study:
        how = {"name": repr(combined_name(s)), "rng": repr(s.seed)}
        lines.append("study = " + _written("study.combine", [_literal(list(s.combine), {})], how))
    if s.excluded_readers:
        kept = [reader for reader in study.readers if reader not in s.excluded_readers]
        lines.append(f"study = study.select_readers({_literal(kept, {})})")
    return lines


def script(findings: Findings) -> str:
    """The script for those of the calls that are the library's. It leaves them in `results`."""
    s, selection = findings.settings, findings.selection
    lines = _study(findings)
    names: dict[Any, Any] = {}
    if s.group is not None:
        given = [_literal(s.group, {}), _literal(list(selection.keys), {})]
        if all(isinstance(key, str | int | float) for key in selection.keys):
            lines.append(f"groups = study.split({', '.join(given)})")
        else:  # Dates or intervals, which go by their text.
            values = f"[x for x in data[{given[0]}].unique() if str(x) in {given[1]}]"
            lines.append(f"groups = study.split({given[0]}, {values})")
            lines.append("groups = {str(value): part for value, part in groups.items()}")
    for curve, key in zip(selection.curves, selection.keys, strict=True):
        marker = "" if s.group is None else f"[{_literal(s.marker_a, {})}]"
        names[curve] = f"{'groups' if marker else 'study'}[{_literal(key, {})}]{marker}"
    chosen = [names[curve] for curve in selection.compared]
    if s.group is None:
        names[_EVERY] = selection.curves
    for curve, place in zip(
        () if isinstance(selection.adjusted, str) else selection.adjusted,
        selection.chosen,
        strict=False,
    ):
        key = selection.keys[place]
        owner, marker = (
            ("study", key) if s.group is None else (f"groups[{_literal(key, {})}]", s.marker_a)
        )
        names[curve] = f"{owner}.adjust({_literal(list(s.adjust), {})})[{_literal(marker, {})}]"
    lines.append(f"{', '.join('ab'[: len(chosen)])} = {', '.join(chosen)}")
    names |= dict(zip(selection.compared, "ab", strict=False))

    calls = {
        name: call
        for name, call in findings.calls.items()
        if ".core." in call.function.__module__ and not findings.failures(name)
    }
    entries = [
        f"{name!r}: {_call(call, names)},".replace("\n", "\n    ") for name, call in calls.items()
    ]
    lines += ["", "results = {", *(f"    {entry}" for entry in entries), "}"]
    lines += ["for result in results.values():", "    print(result)", ""]
    curves, options = plot_arguments(findings)
    bands = [f"results[{name!r}]" for name in options.pop("band") if name in calls]
    drawing = {k: _literal(v, names) for k, v in options.items() if (k, v) not in _PLOT_DEFAULTS}
    if bands:
        drawing["band"] = f"[{', '.join(bands)}]"
    lines.append("ax = " + _written("rw.plot", [names[curve] for curve in curves], drawing))
    imports = ["import roc_widgets as rw"]
    if any(isinstance(value, Call) for call in calls.values() for value in call.options.values()):
        imports.append("from scipy import stats")
    return "\n".join([*imports, "", *lines, ""])
