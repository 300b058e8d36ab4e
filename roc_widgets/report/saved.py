"""A saved analysis: a zip of JSON and a plain table, with the data and every setting."""

import io
import json
import math
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from traitlets import TraitError

from ..core.study.cells.scores import Combination
from ..core.study.combination import COMBINED
from ..core.study.curve import ranking_of
from ..core.study.exclusions import LeftOut, Source
from ..core.study.study import Study
from ..core.support.errors import DataError, quietly
from ..core.support.formatting import listing, quoted
from ..core.support.remark import Remark
from ..io import limits
from ..io.layout import Layout, Origin
from ..io.plain_table import from_csv, to_csv
from ..io.plain_values import scalar
from ..io.read import SAVED_INDEX, Reading, content_of
from ..io.values import Log
from ..topics.all_settings import TRAITS, Settings
from ..topics.manuscript.rules import RANGES
from ..topics.risks.settings import THRESHOLDS
from ..topics.settings.traits import as_tuples
from .archive import TABLE, holds_saved, parts_of
from .rebuilding import without_absent_labels
from .saved_names import finder, matched_attrs, matched_layout, matched_settings, with_tuple_names

FORMAT_VERSION = 1
NOTICE = "This file holds the study's data, row by row. Share it only as you would share those."

_README = f"""A saved analysis of roc-widgets.

{NOTICE}

Open it with "Open your file" on the dashboard, or with roc_widgets.load in Python.
{TABLE} is the table; an apostrophe before a text is no part of it. {SAVED_INDEX} has the settings.
"""


class Saved(NamedTuple):
    settings: dict[str, Any]  # Every trait, the study included.
    origin: Origin | None

    def changed(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The saved settings, with these given in place of their own."""
        ranges = tuple(sorted({*self.settings["_given"], *(given.keys() & {*RANGES})}))
        chosen = {"_given": ranges} | ({"_claims": True} if "bounds" in given else {})
        chosen |= {"_has_thresholds": True} if given.keys() & {*THRESHOLDS} else {}
        return {**self.settings, **given, **chosen}


def _ranges_that_were_moved(settings: Mapping[str, Any]) -> tuple[str, ...]:
    """Release 0.2.0 did not save which ranges were given, so those that differ count as given."""
    defaults = Settings()
    saved = {name: as_tuples(settings[name]) for name in RANGES if name in settings}
    return tuple(name for name, value in saved.items() if value != getattr(defaults, name))


def _encoded(value: Any) -> Any:
    """Strict JSON has no infinity, and no keys but text."""
    if isinstance(value, Mapping):
        if all(isinstance(key, str) and not key.startswith("$") for key in value):
            return {key: _encoded(item) for key, item in value.items()}
        return {"$pairs": [[_encoded(scalar(key)), _encoded(item)] for key, item in value.items()]}
    if isinstance(value, list | tuple | set | range):
        return [_encoded(item) for item in value]
    value = scalar(value)
    return (
        {"$float": str(value)} if isinstance(value, float) and not math.isfinite(value) else value
    )


def _decoded(found: dict[str, Any]) -> Any:
    if "$float" in found:
        return float(found["$float"])
    return dict(found["$pairs"]) if "$pairs" in found else found


def to_bytes(values: Mapping[str, Any], origin: Origin | None) -> bytes:
    """The file for these settings and their study. One that would not open again is refused."""
    content = _packed(values, origin)
    try:
        _check_same(values["study"], _opened(content).settings["study"])
    except DataError:
        raise
    except Exception as error:
        raise DataError(
            f"The analysis is not saved, because the file would not open as it is now: "
            f"{_reason(error)} Give the table's columns plain names, and numbers, text or dates "
            "as their values."
        ) from None
    return content


def _check_same(study: Study, reopened: Study) -> None:
    """Raise a ValueError unless each marker ranks the same rows in the same way."""
    for marker, again in zip(study.markers, reopened.markers, strict=True):
        ours, theirs = ranking_of(study[marker]), ranking_of(reopened[again])
        if not (
            ours.design.counts[:4] == theirs.design.counts[:4]
            and np.array_equal(ours.design.rows, theirs.design.rows)
            and (
                ours.area == theirs.area
                if ours.is_average
                else np.array_equal(ours.level, theirs.level)
            )
        ):
            raise ValueError(f"the curve of {quoted(marker)} would change")


def _reason(error: Exception) -> str:
    return " ".join(str(error).split())[:200].rstrip(".") + "."


def _packed(values: Mapping[str, Any], origin: Origin | None) -> bytes:
    study = values["study"]
    table = origin.reading.table if origin else study._data
    _check_size(*table.shape)
    content, columns = to_csv(table)
    limits.check_unpacked(len(content))
    index = {
        "format_version": FORMAT_VERSION,
        "written_by": f"roc-widgets {version('roc-widgets')}",
        "notice": NOTICE,
        "table": {"rows": len(table), "columns": columns, "attrs": table.attrs},
        "layout": vars(origin.layout if origin else Layout.of(study)),
        "study": {
            "name": study.name,
            "label": study._design.label,
            "notes": _written_notes(study),
            "titles": study._roles.titles,
            "source": study._source,
        },
        "origin": origin
        and {
            "name": origin.reading.name,
            "options": origin.reading.options,
            "log": asdict(origin.reading.log),
            "hints": origin.hints,
            "passed": origin.passed,
        },
        "settings": {name: value for name, value in values.items() if name != "study"},
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(SAVED_INDEX, json.dumps(_encoded(index), indent=1, allow_nan=False))
        archive.writestr("README.txt", _README)
        archive.writestr(TABLE, content)
    limits.check_bytes(file.tell())
    return file.getvalue()


def _written_notes(study: Study) -> dict[Any, list[dict[str, Any]]]:
    """By marker. The format keeps a combination's model among the values of its note."""
    written = {name: list(map(asdict, own)) for name, own in study._roles.notes.items()}
    for name, combination in study._roles.combinations.items():
        for note in written[name]:
            if note["code"] == COMBINED:
                note["values"] = combination._asdict()
    return written


def _check_size(rows: int, columns: int) -> None:
    """A table from Python may be wider than a file's."""
    if rows > limits.MAX_ROWS or rows * columns > limits.MAX_CELLS:
        raise DataError(
            f"A saved analysis holds up to {limits.MAX_ROWS:,} rows and {limits.MAX_CELLS:,} "
            f"cells, and this one has {rows:,} rows of {columns:,} columns."
        )


def saved_at(path: Any, layout: Layout, reading: Mapping[str, Any]) -> Saved | None:
    """None if the file is something else."""
    if not Path(path).expanduser().is_file():  # A pipe can be read only once.
        return None
    if not holds_saved(content := content_of(path)):
        return None
    if layout != Layout() or any(reading.values()):
        raise DataError("A saved analysis knows its columns. Leave out the options for them.")
    return from_bytes(content)


def from_bytes(content: bytes | str) -> Saved:
    """The analysis that a file holds. A DataError says why it cannot be opened."""
    if not holds_saved(content):
        raise DataError("This is not a saved analysis. For a table, use explore or read_table.")
    assert isinstance(content, bytes)
    try:
        return _opened(content)
    except DataError:
        raise
    except Exception as error:  # Anything at all may be wrong in a file that was cut or edited.
        raise DataError(
            f"The saved analysis is damaged, and cannot be opened: {_reason(error)}"
        ) from None


def _opened(content: bytes) -> Saved:
    """A DataError is a refusal with a cause of its own. Any other error means damage."""
    text, cells = parts_of(content)
    index = json.loads(text, object_hook=_decoded)
    _check_understood(index)
    about = index["table"]
    _check_size(about["rows"], len(about["columns"]) - 1)
    try:
        with quietly():
            study, origin = _study(index, cells)
            settings = matched_settings(index["settings"], study) | {"study": study}
            settings.setdefault("_given", _ranges_that_were_moved(settings))
            Settings()._restore(settings)
    except (DataError, TraitError) as error:
        raise ValueError(error) from None
    return Saved(settings, origin)


def _check_understood(index: dict[str, Any]) -> None:
    """Refuse what this release does not know, since the results might differ without it."""
    if index["format_version"] > FORMAT_VERSION:
        raise DataError(
            f"This analysis was saved by a newer roc-widgets, in version "
            f"{index['format_version']} of the format. This one reads up to version "
            f"{FORMAT_VERSION}: update roc-widgets to open it."
        )
    unknown = [name for name in index["settings"] if name not in TRAITS]
    unknown += [name for name in index["layout"] if name not in vars(Layout())]
    if unknown:
        raise DataError(
            f"This analysis has a setting that this roc-widgets does not know: {listing(unknown)}. "
            f"If a newer one saved it, update roc-widgets. Otherwise correct {SAVED_INDEX} in the "
            "zip file."
        )


def _study(index: dict[str, Any], cells: bytes) -> tuple[Study, Origin | None]:
    """The Study, and where it came from if that was a table in the Data panel."""
    about, own, read = index["table"], index["study"], index["origin"]
    written = vars(Layout()) | index["layout"]
    table = with_tuple_names(from_csv(cells, about["columns"], about["rows"]), written)
    table.attrs = matched_attrs(about["attrs"], table)
    layout = matched_layout(written, table)
    if not read:
        study = without_absent_labels(layout, table).study(table, str(own["name"]))
        return _with_its_history(study, own), None
    study = layout.study(table, str(own["name"]))
    log = Log(**read["log"])
    log = replace(log, left_out=[LeftOut(*gone) for gone in log.left_out])
    reading, column = Reading(table, read["name"], read["options"], log), finder(table.columns)
    passed = {column(name): reason for name, reason in read["passed"].items()}
    return study, Origin(study, reading, layout, tuple(read["hints"]), passed)


def _with_its_history(study: Study, own: dict[str, Any]) -> Study:
    """The Study with what its table does not say: its source, notes, titles and combinations."""
    marker = finder(study.markers)
    size, left_out, step = own["source"] or (0, [], "")
    source = Source(size, [LeftOut(*gone) for gone in left_out], step) if step else None
    notes = {marker(k): tuple(Remark(**r) for r in said) for k, said in own["notes"].items()}
    titles = {marker(name): title for name, title in own["titles"].items()}
    combinations = {
        name: Combination(**note.values)
        for name, said in notes.items()
        for note in said
        if note.code == COMBINED
    }
    return study._made_from(
        source, own["label"], notes=notes, titles=titles, combinations=combinations
    )
