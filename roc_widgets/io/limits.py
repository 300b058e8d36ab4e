"""How large a table may be. Each limit is checked before the memory is spent."""

from ..core.support.errors import DataError

MAX_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 10_000_000
MAX_COLUMNS = 25_000
MAX_CELLS = 50_000_000


def too_many_bytes(size: int) -> str:
    tenths = -(-10 * size // 2**20)  # Rounded up, so that it never reads as the limit itself.
    return (
        f"The file has {tenths / 10:,.1f} MB, and the limit is {MAX_BYTES // 2**20} MB. "
        "Save only the columns that you need."
    )


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise DataError(too_many_bytes(size))


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**30} GB. "
            "Save only the sheet and the columns that you need."
        )


def check_shape(rows: int, columns: int) -> None:
    sizes = (rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")
    for size, limit, noun in (*sizes, (rows * columns, MAX_CELLS, "cells")):
        if size > limit:
            raise DataError(
                f"The table has {size:,} {noun}, and the limit is {limit:,}. Save only the part "
                "that you need."
            )
