"""Finding a saved analysis in a zip file, even if it was unpacked or zipped again."""

import io
import re
import zipfile
from contextlib import suppress

from ..core.support.errors import DataError
from ..core.support.formatting import listing
from ..io import limits
from ..io.read import SAVED_INDEX, is_saved

TABLE = "data.csv"

_MAX_INDEX_BYTES = 2**26
_MAC_COPY = re.compile(r"(?:^|[/\\])(?:__MACOSX[/\\]|\._)")  # macOS adds one for every file.


def _opened(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check_unpacked(sum(part.file_size for part in archive.infolist()))
    return archive


def _analyses(archive: zipfile.ZipFile) -> list[str]:
    """The names of the archive's indexes, and of the zip files in it that are saved analyses."""
    found = []
    for part in archive.infolist():
        if _MAC_COPY.search(part.filename):
            continue
        is_index = re.split(r"[/\\]", part.filename)[-1] == SAVED_INDEX
        is_zip = part.filename.lower().endswith(".zip") and part.file_size <= limits.MAX_BYTES
        if is_index or (is_zip and is_saved(archive.read(part))):
            found.append(part.filename)
    return found


def holds_saved(content: bytes | str) -> bool:
    """Whether a file is a saved analysis, or a zip file with one in it."""
    if is_saved(content):
        return True
    if isinstance(content, bytes) and content.startswith(b"PK"):
        with suppress(Exception):  # The reader of workbooks says what is wrong with any other.
            return bool(_analyses(_opened(content)))
    return False


def parts_of(content: bytes, *, unpack: bool = True) -> tuple[bytes, bytes]:
    """The index and the table of the one saved analysis in a zip file.

    With `unpack`, the analysis may be a zip file inside this one.
    """
    with _opened(content) as archive:
        name, *others = _analyses(archive)
        if others:
            raise DataError(
                f"This zip file holds several saved analyses: {listing([name, *others])}. "
                "Unpack it, and open one of them."
            )
        if not name.endswith(SAVED_INDEX):
            if not unpack:
                raise DataError("The saved analysis was zipped several times. Unpack it first.")
            return parts_of(archive.read(name), unpack=False)
        if archive.getinfo(name).file_size > _MAX_INDEX_BYTES:
            raise DataError("The saved analysis's settings are over the limit of 64 MB.")
        table = name.removesuffix(SAVED_INDEX) + TABLE
        if table not in archive.namelist():
            raise ValueError(f"its table, {TABLE}, is missing")
        return archive.read(name), archive.read(table)
