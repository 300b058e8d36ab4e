"""Reading a comma-separated file."""

from pathlib import Path

import pandas as pd

from ..core.errors import DataError


def read_csv(path: Path) -> pd.DataFrame:
    """A UTF-8 file with commas and a header row. Rows are numbered as in a spreadsheet."""
    try:
        # A header shorter than the first row would otherwise turn a column into the index.
        pd.read_csv(path, encoding="utf-8-sig", header=None, nrows=2)
        table = pd.read_csv(path, encoding="utf-8-sig", low_memory=False)
    except FileNotFoundError:
        raise DataError(f"There is no file {str(path)!r}.") from None
    except OSError as error:
        raise DataError(f"Cannot read {str(path)!r}: {error.strerror}.") from None
    except ValueError as error:
        reason = " ".join(str(error).split())
        raise DataError(f"Cannot read {str(path)!r} as CSV in UTF-8: {reason}") from None
    if len(table.columns) < 2:
        raise DataError(f"{str(path)!r} has only one column. Save it with commas between columns.")
    return table.set_axis(table.index + 2)
