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

from traitlets import TraitError

from ..core.study.combination import COMBINED
from ..core.study.exclusions import LeftOut, Source
from ..core.study.labels import matching
from ..core.study.scores import Combination
from ..core.study.study import Study
from ..core.support.errors import DataError, quietly
from ..core.support.remark import Remark
from ..io import limits
from ..io.layout import Layout, Origin
from ..io.plain_table import from_csv, scalar, to_csv
from ..io.read import SAVED_INDEX, Reading, content_of, is_saved
from ..io.values import Log
from ..topics.groups import groupings
from ..topics.settings import Settings

FORMAT_VERSION = 1
NOTICE = "This file holds the study's data, row by row. Share it only as you would share those."

_TABLE, _MAX_INDEX_BYTES = "data.csv", 2**26
_README = f"""A saved analysis of roc-widgets.

{NOTICE}

Open it with "Open your file" on the dashboard, or with roc_widgets.load in Python.
{_TABLE} is the table; an apostrophe before a text is no part of it. {SAVED_INDEX} has the settings.
"""


class Saved(NamedTuple):
    settings: dict[str, Any]  # Every trait, the study included.
    origin: Origin | None

    def changed(self, given: Mapping[str, Any]) -> dict[str, Any]:
        return {**self.settings, **given, **({"_claims": True} if "bounds" in given else {})}


def _encoded(value: Any) -> Any:
    """Strict JSON has no infinity, and no keys but text."""
    if isinstance(value, Mapping):
        if all(isinstance(key, str) and not key.startswith("$") for key in value):
            return {key: _encoded(item) for key, item in value.items()}
        return {"$pairs": [[scalar(key), _encoded(item)] for key, item in value.items()]}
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
        archive.writestr(_TABLE, content)
    limits.check_bytes(file.tell())  # What could not be opened again is not saved.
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
    if not is_saved(content := content_of(path)):
        return None
    if layout != Layout() or any(reading.values()):
        raise DataError("A saved analysis knows its columns. Leave out the options for them.")
    return from_bytes(content)


def from_bytes(content: bytes | str) -> Saved:
    if not is_saved(content):
        raise DataError("This is not a saved analysis. For a table, use explore or read_table.")
    assert isinstance(content, bytes)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check_unpacked(sum(part.file_size for part in archive.infolist()))
            if archive.getinfo(SAVED_INDEX).file_size > _MAX_INDEX_BYTES:
                raise DataError("The saved analysis's settings are over the limit of 64 MB.")
            index = json.loads(archive.read(SAVED_INDEX), object_hook=_decoded)
            if index["format_version"] > FORMAT_VERSION:
                raise DataError(
                    f"This analysis was saved by a newer roc-widgets, in version "
                    f"{index['format_version']} of the format. This one reads up to version "
                    f"{FORMAT_VERSION}: update roc-widgets to open it."
                )
            _check_size(index["table"]["rows"], len(index["table"]["columns"]) - 1)
            return _saved(index, archive.read(_TABLE))
    except DataError:
        raise
    except Exception as error:  # Anything at all may be wrong in a file that was cut or edited.
        reason = " ".join(str(error).split())[:200]
        raise DataError(f"The saved analysis is damaged, and cannot be opened: {reason}") from None


def _saved(index: dict[str, Any], content: bytes) -> Saved:
    about, own, read = index["table"], index["study"], index["origin"]
    table = from_csv(content, about["columns"], about["rows"])
    table.attrs = about["attrs"]
    layout, origin = Layout(**index["layout"]), None
    try:
        with quietly():
            study = layout.study(table, str(own["name"]))
    except DataError as error:
        raise ValueError(error) from None
    if read:
        log = Log(**read["log"])
        log = replace(log, left_out=[LeftOut(*gone) for gone in log.left_out])
        reading = Reading(table, read["name"], read["options"], log)
        origin = Origin(study, reading, layout, tuple(read["hints"]), read["passed"])
    else:
        size, left_out, step = own["source"] or (0, [], "")
        source = Source(size, [LeftOut(*gone) for gone in left_out], step) if step else None
        notes = {name: tuple(Remark(**r) for r in said) for name, said in own["notes"].items()}
        combinations = {
            name: Combination(**note.values)
            for name, said in notes.items()
            for note in said
            if note.code == COMBINED
        }
        about = {"notes": notes, "titles": own["titles"], "combinations": combinations}
        study._made_from(source, own["label"], **about)
    settings = index["settings"] | {"study": study}
    for name in ("group_a", "group_b"):
        if settings.get(name) is not None:
            settings[name] = matching(settings[name], groupings(study)[settings["group"]])
    try:
        Settings()._restore(settings)
    except TraitError as error:
        raise ValueError(error) from None
    return Saved(settings, origin)
