"""What all results share: their counts and notes, and how they print."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from html import escape
from typing import Any, NamedTuple, dataclass_transform

import numpy as np
import pandas as pd

from ..study.design import Counts
from ..support.errors import warn
from ..support.formatting import MISSING
from ..support.remark import Remark

Rows = list[tuple[str, str]]


class Interval(NamedTuple):
    """The two ends of an interval, as a named tuple.

    Attributes
    ----------
    low : float
        The lower end.
    high : float
        The upper end. It is infinite for a test of non-inferiority.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> a = rw.datasets.melanoma()["clinical"]
    >>> ci = rw.auc(a, inference="asymptotic").ci
    >>> round(ci.low, 3), round(ci.high, 3)
    (0.799, 0.957)
    """

    low: float
    high: float


@dataclass_transform(kw_only_default=True, eq_default=False, frozen_default=True)
class _Record:
    """Each subclass is a frozen dataclass whose fields are given by keyword."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True, repr=False, eq=False)(cls)


class Result(_Record):
    """What every result has. A result is frozen, and prints as text or HTML.

    Attributes
    ----------
    method : str
        The name of the method.
    markers : tuple of str
        The labels of the curves, in the order given.
    samples : tuple of Counts
        What the result rests on: one for each Study involved.
    notes : tuple of str
        Every remark on the data or the result.
    warnings : tuple of str
        The notes that cast doubt on it. Each was also raised as a `RocWarning`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.compare_auc(a, b)
    >>> result.markers, result.n_positive, result.n_negative
    (('clinical', 'dermoscope'), 21, 51)
    """

    method: str
    markers: tuple[str, ...]
    samples: tuple[Counts, ...]  # One for each Study involved.
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _remarks: tuple[Remark, ...] = ()
    _measure: str = ""  # What is estimated, in words that fit inside a sentence.

    @property
    def n_positive(self) -> int:
        """The positives, over all samples."""
        return sum(counts.n_positive for counts in self.samples)

    @property
    def n_negative(self) -> int:
        """The negatives, over all samples."""
        return sum(counts.n_negative for counts in self.samples)

    @property
    def n_dropped(self) -> int:
        """The rows that were left out, over all samples."""
        return sum(counts.n_dropped for counts in self.samples)

    def to_frame(self) -> pd.DataFrame:
        """The result as a table, at full precision.

        Returns
        -------
        DataFrame
            One row, with a column for each field but the arrays. A pair of numbers takes two
            columns, such as ``ci_low`` and ``ci_high``.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> a = rw.datasets.melanoma()["clinical"]
        >>> rw.auc(a).to_frame()["estimate"].round(3).tolist()
        [0.906]
        """
        row: dict[str, Any] = {}
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if name == "markers":
                row[name] = ", ".join(value)
            elif name in ("notes", "inference_reasons"):
                row[name] = " ".join(value)
            elif name in ("samples", "warnings") or name[0] == "_" or isinstance(value, np.ndarray):
                continue
            elif isinstance(value, tuple):
                ends = ("a", "b") if name == "estimates" else ("low", "high")
                row |= {f"{name}_{end}": v for end, v in zip(ends, value, strict=True)}
            else:
                row[name] = value
        counts = {name: getattr(self, name) for name in ("n_positive", "n_negative", "n_dropped")}
        notes = {"notes": row.pop("notes")}
        return pd.DataFrame([row | counts | notes])

    def _rows(self) -> Rows:
        """Return the labelled figures to print."""
        raise NotImplementedError

    def _table(self) -> Rows:
        """Return the figures to print, followed by a row that describes the data."""
        design = "; ".join(str(counts) for counts in self.samples)
        if len(self.markers) > 1:
            design += "; paired" if len(self.samples) == 1 else "; independent samples"
        return [*self._rows(), ("Data", design)]

    def _body(self, *, html: bool) -> str:
        """Return what prints between the figures and the remarks."""
        return ""

    def _said(self) -> list[str]:
        """Return the remarks as they print, each after "Note" or "Warning"."""
        return [f"{'Warning' if note in self.warnings else 'Note'}: {note}" for note in self.notes]

    def __repr__(self) -> str:
        rows = self._table()
        width = max(len(label) for label, _ in rows)
        lines = [f"{label:<{width}}  {value}" for label, value in rows]
        lines += self._body(html=False).splitlines() + self._said()
        return "\n  ".join([self.method, *lines])

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        rows = "".join(
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
            for label, value in self._table()
        )
        remarks = "".join(f"<p><small>{escape(text)}</small></p>" for text in self._said())
        # The classes keep MathJax away from a name such as $x$.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<strong>{escape(self.method)}</strong><table>{rows}</table>"
            f"{self._body(html=True)}{remarks}</div>"
        )


class TableResult(Result):
    """A `Result` that is a table, which `to_frame` gives.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.readers()  # Simulated.
    >>> a, b = study["assisted"], study["standard"]
    >>> rw.reader_differences(a, b).to_frame().columns.tolist()[:6]
    ['reader', 'estimate', 'se', 'pvalue', 'ci_low', 'ci_high']
    """

    _frame: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """The table, at full precision.

        Returns
        -------
        DataFrame
            A copy. The function that gave the result lists its columns.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> rw.pairwise_auc(rw.datasets.assays()).to_frame()["b"].tolist()
        ['beta', 'gamma', 'gamma']
        """
        return self._frame.copy()

    def _rows(self) -> Rows:
        return [("Curves", ", ".join(self.markers))]

    def _shown(self) -> pd.DataFrame:
        """The columns to print."""
        return self._frame

    def _body(self, *, html: bool) -> str:
        render = self._shown().to_html if html else self._shown().to_string
        return render(index=False, max_rows=30, na_rep=MISSING, float_format="{:.4g}".format)


def remarks_of(result: Any) -> tuple[Remark, ...]:
    """Return a result's remarks, or none for None. Those of a DataFrame have no codes."""
    if isinstance(result, pd.DataFrame):
        notes, warnings = result.attrs["notes"], result.attrs["warnings"]
        return tuple(Remark("", t, "warning" if t in warnings else "note") for t in notes)
    return () if result is None else tuple(result._remarks)


def measure_of(result: Result) -> str:
    """Return what a result estimates, in words that fit inside a sentence."""
    return result._measure


def common_fields(
    method: str, markers: tuple[str, ...], samples: tuple[Counts, ...], remarks: Iterable[Remark]
) -> dict[str, Any]:
    """Raise the warnings, and return the fields that every Result has."""
    said = tuple(remarks)
    warnings = tuple(remark.text for remark in said if remark.severity == "warning")
    for text in warnings:
        warn(text)
    return {
        "method": method,
        "markers": markers,
        "samples": samples,
        "notes": tuple(remark.text for remark in said),
        "warnings": warnings,
        "_remarks": said,
    }
