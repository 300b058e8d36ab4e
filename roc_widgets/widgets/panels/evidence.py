"""What each column of a table holds, and what it was taken for."""

from collections.abc import Hashable, Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from ...core.study.cells.columns import is_missing
from ...core.support import formatting as fmt
from ...io.guessing.state import labels_of
from ...io.layout import ROLES, Layout

MOST_COLUMNS = 150
_SAMPLE, _BINS, _MOST_LABELS = 20_000, 16, 6


def _histogram(numbers: "np.ndarray[Any, Any]") -> str:
    low, high = float(numbers.min()), float(numbers.max())
    places = (numbers / 2 - low / 2) / (high / 2 - low / 2 or 1)
    counts = np.histogram(places, _BINS, (0, 1))[0]
    # A single value must show, since a code such as 999 is often just that.
    heights = np.where(counts > 0, np.maximum(100 * counts / counts.max(), 12), 0)
    bars = "".join(f'<i style="height: {height:.0f}%"></i>' for height in heights)
    return f'{low:.4g} <span class="roc-spark" aria-hidden="true">{bars}</span> {high:.6g}'


def _tally(values: "pd.Series[Any]", labels: list[Any]) -> str:
    counts = values.value_counts()
    shown = [
        f"{escape(fmt.exact(label)[:24])}&nbsp;<small>({counts[label]:,})</small>"
        for label in labels[:_MOST_LABELS]
    ]
    return ", ".join(
        shown + ([f"{len(labels) - _MOST_LABELS} more"] if labels[_MOST_LABELS:] else [])
    )


def _holds(values: "pd.Series[Any]") -> str:
    labels = labels_of(values)
    if 0 < len(labels) <= _MOST_LABELS:
        return _tally(values, labels)
    cells = values.iloc[:: len(values) // _SAMPLE + 1].dropna()
    if values.dtype.kind in "iuf":
        numbers = values.to_numpy(dtype=float, na_value=np.nan)
        return _histogram(numbers[np.isfinite(numbers)]) if np.isfinite(numbers).any() else ""
    texts = cells.astype(object).map(str)  # Pandas would try to decode bytes.
    numbers = pd.to_numeric(texts, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    words = texts[~np.isfinite(numbers)]
    common = ", ".join(escape(str(text)[:24]) for text in words.value_counts().index[:3])
    if len(words) < len(texts):
        return _histogram(numbers[np.isfinite(numbers)]) + (f" and {common}" if common else "")
    return _tally(values, labels) if labels else common and f"{common}, …"


def describe(table: pd.DataFrame, name: Hashable) -> tuple[str, int]:
    """A column's values as HTML, and how many it lacks."""
    values = table[name]
    try:
        return _holds(values), int(is_missing(values).sum())
    except TypeError:  # Lists and the like.
        return "", int(values.isna().sum())


def role_of(name: Hashable, layout: Layout, passed: Mapping[Hashable, str]) -> tuple[str, bool]:
    """What a column is taken for, and whether that is a use."""
    if not layout.has_truth:
        for role in ("positive", "negative"):
            if (
                any(fmt.exact(label) in str(name) for label in getattr(layout, role))
                and layout.shape != "counts"
            ):
                return f"the {role}s", True
        return ("counts", True) if layout.shape == "counts" else ("not used", False)
    roles = [role for role in ROLES if getattr(layout, role) == name]
    roles += ["marker"] if name in layout.scored and not layout.long else []
    roles += ["filter"] if name in layout.where else []
    if roles:
        return " and ".join(roles), True
    return (f"not used: {passed[name]}" if name in passed else "not used"), False


def evidence(rows: list[tuple[Hashable, str, int, str, bool]], size: int, more: int) -> str:
    body = "".join(
        f'<tr class="{"roc-used" if used else "roc-unused"}"><th scope="row">{escape(str(name))}'
        f"</th><td>{holds}</td><td>{f'{missing:,}' if missing else ''}</td>"
        f"<td>{escape(role)}</td></tr>"
        for name, holds, missing, role, used in rows
    )
    body += f'<tr><td colspan="4">and {fmt.counted(more, "more column")}</td></tr>' if more else ""
    titles = ("Column", f"Values in {fmt.counted(size, 'row')}", "Missing", "Taken as")
    head = "".join(f'<th scope="col">{title}</th>' for title in titles)
    return (
        '<div class="roc-table" tabindex="0" role="region" aria-label="The columns"><table>'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
