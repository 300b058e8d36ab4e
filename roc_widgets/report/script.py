"""A short Python script that gives the same results again."""

from collections.abc import Hashable
from typing import Any

from .. import datasets
from ..core.study.curve import Curve
from ..core.study.study import Study
from ..core.study.supports import takes
from ..io.layout import Layout, Origin
from ..topics.framework.calls import Call
from ..topics.settings.combined import combination, combined_name
from ..topics.settings.groups import covariates_of
from .analysis import Analysis
from .rebuilding import as_combination, without_absent_labels
from .script_figure import figure_lines
from .script_printing import printing_lines
from .source_code import Code, is_writable, written

PASTED = "pasted data"


def _data(analysis: Analysis) -> list[str]:
    """The lines that give `data`, or say what it is."""
    origin, example = analysis.origin, datasets._example(analysis.study)
    if origin and origin.reading.name:
        pasted = origin.reading.name == PASTED
        options = {name: repr(value) for name, value in origin.reading.options.items()}
        name = "pasted.txt" if pasted else origin.reading.name
        lines = ["# First save the cells that you pasted under this name."] if pasted else []
        return [*lines, "data = " + written("rw.read_table", [repr(name)], options)]
    if example:
        return [f"data = rw.datasets.{example.__name__}().data"]
    return ["# `data` is your table." if origin else "# `data` is your Study's `.data`."]


def _preparation(origin: Origin | None, code: Code) -> list[str]:
    """The lines that rearrange `data` as the Data panel did."""
    if origin is None or not origin.layout.steps:
        return []
    lines = [] if origin.reading.name else ["data = data.copy()"]
    for step, table in origin.layout.steps_with_tables(origin.reading.table):
        lines += step.code(table, code.value)
    for alias, module in (("np", "numpy"), ("pd", "pandas")):
        if any(f"{alias}." in line for line in lines):
            code.imports.add(f"import {module} as {alias}")
    return lines


def _combinations(study: Study, code: Code) -> list[str]:
    """The lines that give each marker from `Study.combine` its model again."""
    lines = []
    for marker, model in study._roles.combinations.items():
        code.imports.add(f"from {as_combination.__module__} import as_combination")
        about = model._asdict() | {"notes": [note.text for note in study._roles.notes[marker]]}
        lines += [
            "# The table has a combination's scores. Its AUC's error also allows for its model.",
            "study = " + written("as_combination", ["study", code.value(marker)], code.each(about)),
        ]
    return lines


def _of_matrices(study: Study, layout: Layout, lower: list[Hashable], code: Code) -> str:
    """The call that makes a Study of several classes, or of training runs."""

    def part(names: Any) -> str:
        return f"data[{code.value(names)}]"

    scores = (
        f"{code.value(marker)}: {'-' * (marker in lower)}{part(list(names))}"
        + ("" if layout.class_labels else ".T")
        for marker, names in layout.score_columns.items()
    )
    arguments = [part(list(layout.label_columns) or layout.truth), f"{{{', '.join(scores)}}}"]
    options = {role: part(name) for role, name in layout.roles.items() if role != "truth"}
    if others := covariates_of(study):
        options["by"] = part(others)
    if layout.class_labels:
        options["classes"] = code.value(list(layout.class_labels))
        return written("rw.Study.from_multiclass", arguments, options)
    classes = {k: v for k, v in layout.keywords().items() if k in ("positive", "negative")}
    return written("rw.Study.from_runs", arguments, code.each(classes) | options)


def _study(analysis: Analysis, code: Code) -> list[str]:
    """The lines that make `study` from `data`, as the settings have it."""
    study, origin, s = analysis.study, analysis.origin, analysis.settings
    layout = origin.layout if origin else without_absent_labels(Layout.of(study), study._data)
    lower = [m for m in study.markers if s.directions.get(m, study[m].direction) == "lower"]
    if layout.score_columns:
        lines = ["study = " + _of_matrices(study, layout, lower, code)]
    else:
        keywords = layout.keywords()
        keywords.pop("direction", None)
        keywords |= {"direction": dict.fromkeys(lower, "lower")} if lower else {}
        method = "" if layout.constructor is Study else f".{layout.constructor.__name__}"
        lines = ["study = " + written(f"rw.Study{method}", ["data"], code.each(keywords))]
        if layout.time is not None:
            lines = ["cohort = " + written("rw.FollowUp", ["data"], code.each(keywords))]
            lines.append(f"study = cohort.at({code.value(s.horizon)})")
    lines += _combinations(study, code)
    if layout.adjusted_for:
        lines.append(f"study = study.adjust({code.value(list(layout.adjusted_for))})")
    if combination(s).study is not s._study_at_horizon:
        how = code.each({"name": combined_name(s), "rng": s.seed})
        lines.append("study = " + written("study.combine", [code.value(list(s.combine))], how))
    if s.excluded_readers:
        kept = [reader for reader in study.readers if reader not in s.excluded_readers]
        by_text = f"[r for r in study.readers if str(r) in {list(map(str, kept))!r}]"
        readers = code.value(kept) if all(map(is_writable, kept)) else by_text
        lines.append(f"study = study.select_readers({readers})")
    return lines


def _groups(analysis: Analysis, code: Code) -> tuple[list[str], list[str]]:
    """The lines that split the study, and the code for each group's Study."""
    by, keys = code.value(analysis.settings.group), list(analysis.selection.keys)
    if all(map(is_writable, keys)):
        lines = [f"groups = study.split({by}, {code.value(keys)})"]
    else:  # Such groups go by their text.
        keys = list(map(str, keys))
        lines = [
            f"groups = study.split({by}, [x for x in data[{by}].unique() if str(x) in {keys!r}])",
            "groups = {str(value): part for value, part in groups.items()}",
        ]
    return lines, [f"groups[{code.value(key)}]" for key in keys]


def _curves(analysis: Analysis, code: Code) -> list[str]:
    """The lines that give `a` and `b`. They tell `code` how to reach every curve."""
    s, selection = analysis.settings, analysis.selection
    if s.group is None:
        lines: list[str] = []
        owners, markers = ["study"] * len(selection.keys), list(map(code.value, selection.keys))
        code.every_curve = selection.curves
    else:
        lines, owners = _groups(analysis, code)
        markers = [code.value(s.marker_a)] * len(owners)
        code.curves[selection.ungrouped[0]] = f"study[{markers[0]}]"
    for curve, owner, marker in zip(selection.curves, owners, markers, strict=True):
        code.curves[curve] = f"{owner}[{marker}]"
    if not isinstance(selection.adjusted, str):
        covariates = code.value(list(s.adjust))
        for curve, place in zip(selection.adjusted, selection.chosen, strict=False):
            code.curves[curve] = f"{owners[place]}.adjust({covariates})[{markers[place]}]"
    chosen = [code.curves[curve] for curve in selection.compared]
    code.curves |= dict(zip(selection.compared, "ab", strict=False))
    lines.append(f"{', '.join('ab'[: len(chosen)])} = {', '.join(chosen)}")
    if selection.shared:
        code.imports.add(f"from {as_combination.__module__} import on_shared_subjects")
        lines.append("a_shared, b_shared = on_shared_subjects(a, b)")
        for curve, name in zip(selection.shared, ("a_shared", "b_shared"), strict=True):
            code.curves.setdefault(curve, name)
    return lines


def _is_refused(call: Call) -> bool:
    """Whether the method refuses this design. A call that is still queued has not failed yet."""
    curves = [value for value in call.arguments if isinstance(value, Curve)]
    is_declared = curves and hasattr(call.function, "_restrictions")
    return bool(is_declared and not takes(call.function, *curves, **call.options))


def script(analysis: Analysis) -> str:
    """The script for those of the calls that are the library's. It leaves them in `results`."""
    origin = analysis.origin
    code = Code((origin.reading.table if origin else analysis.study._data).columns)
    lines = [*_data(analysis), *_preparation(origin, code)]
    lines += [*_study(analysis, code), *_curves(analysis, code)]
    calls = {
        name: call
        for name, call in analysis.calls.items()
        if ".core." in call.function.__module__
        and not analysis.failures(name)
        and not _is_refused(call)
    }
    entries = [
        f"{name!r}: {code.call(call)},".replace("\n", "\n    ") for name, call in calls.items()
    ]
    lines += ["", "results = {", *(f"    {entry}" for entry in entries), "}"]
    lines += [*printing_lines(calls, analysis.decimals), ""]
    lines += figure_lines(analysis, calls, code)
    imports = sorted(code.imports, key=lambda line: (line.startswith("from"), line))
    return "\n".join([*imports, "", *lines, ""])
