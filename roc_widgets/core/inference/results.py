"""What all results share: their counts and notes, and how they print."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from html import escape
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, dataclass_transform

import numpy as np
import pandas as pd

from ..study.design import Counts
from ..support import formatting as fmt
from ..support.errors import warn
from ..support.plain import plain
from ..support.remark import Remark

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Rows = list[tuple[str, str]]

_MOST_ROWS_IN_A_LINE = 6
_NOT_IN_A_ROW = ("samples", "warnings")
_TEXTS = ("markers", "notes", "warnings", "inference_reasons")  # Fields that hold several texts.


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
    >>> f"{ci:.2f}"
    '0.80 to 0.96'
    """

    low: float
    high: float

    def __format__(self, spec: str) -> str:
        return f"{self.low:{spec}} to {self.high:{spec}}" if spec else str(self)


@dataclass_transform(kw_only_default=True, eq_default=False, frozen_default=True)
class _Record:
    """Each subclass is a frozen dataclass whose fields are given by keyword."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True, repr=False, eq=False)(cls)


class Result(_Record):
    """What every result has. A result is frozen, and prints as text or HTML.

    With a format for its numbers, as in ``f"{result:.3f}"``, it is written on one line.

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
    >>> f"{result:.3f}"
    '0.006 (95% CI -0.068 to 0.079), p = 0.882'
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
        return pd.DataFrame([self._row()])

    def to_dict(self) -> dict[str, Any]:
        """The result as plain Python values, for JSON or an experiment tracker.

        Returns
        -------
        dict
            An entry for each field. As in `to_frame`, a pair of numbers takes two, such as
            ``ci_low`` and ``ci_high``. Arrays become lists, and a table a list of its rows.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> found = rw.auc(rw.datasets.melanoma()["clinical"]).to_dict()
        >>> round(found["estimate"], 3), round(found["ci_low"], 3), found["n_positive"]
        (0.906, 0.799, 21)
        """
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {k: v for k, v in values.items() if isinstance(v, np.ndarray) and k[0] != "_"}
        texts = {k: values[k] for k in _TEXTS if k in values}
        found: dict[str, Any] = plain(self._row() | arrays | texts | self._more())
        return found

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the result's chart with Matplotlib, as ``rw.plot(result)`` does.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            With the chart. A result that has none raises a `DataError`.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> from matplotlib.figure import Figure
        >>> pairs = rw.pairwise_auc(rw.datasets.assays())  # Simulated.
        >>> pairs.plot(Figure().subplots()).get_xlabel()
        'Difference in AUC (95% CI)'
        """
        # Charts belong to a later layer than this one, which is loaded only now.
        drawn: Axes = import_module("roc_widgets").plot(self, ax=ax)
        return drawn

    def _more(self) -> dict[str, Any]:
        """Return what `to_dict` has beyond the fields."""
        return {}

    def _row(self) -> dict[str, Any]:
        """Return the fields that fit in a row of a table, by column."""
        row: dict[str, Any] = {}
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if name == "markers":
                row[name] = ", ".join(value)
            elif name in ("notes", "inference_reasons"):
                row[name] = " ".join(value)
            elif not (name in _NOT_IN_A_ROW or name[0] == "_" or isinstance(value, np.ndarray)):
                row |= _columns(name, value)
        counts = {name: getattr(self, name) for name in ("n_positive", "n_negative", "n_dropped")}
        notes = {"notes": row.pop("notes")}
        return row | counts | notes

    def __format__(self, spec: str) -> str:
        return self._line(spec) if spec else repr(self)

    def _line(self, spec: str) -> str:
        """Return the result on one line, with its numbers in a format such as ".3f"."""
        level = getattr(self, "confidence", math.nan)
        said = in_a_line(self._row(), spec, level)
        return said or "; ".join(f"{label}: {value}" for label, value in self._rows())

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

    def _more(self) -> dict[str, Any]:
        return {"table": self._frame}

    def _line(self, spec: str) -> str:
        def cells(row: dict[Any, Any]) -> str:
            each = ((k, format(v, spec) if isinstance(v, float) else v) for k, v in row.items())
            return ", ".join(f"{name} {value}" for name, value in each)

        table, level = self._frame.head(_MOST_ROWS_IN_A_LINE), getattr(self, "confidence", math.nan)
        if "estimate" in table:
            each = zip(self._row_names(), table.to_dict("records"), strict=False)
            rows = [f"{name}: {in_a_line(row, spec, level)}" for name, row in each]
        else:
            rows = list(map(cells, self._shown().head(len(table)).to_dict("records")))
        return "; ".join(rows + ["…"] * (len(self._frame) > len(table)))

    def _row_names(self) -> list[str]:
        """Return a name for each row. By default it is the first cell."""
        return list(map(fmt.exact, self._frame.iloc[:, 0]))

    def _shown(self) -> pd.DataFrame:
        """The columns to print."""
        return self._frame

    def _body(self, *, html: bool) -> str:
        return printed(self._shown(), html=html)


def _columns(name: str, value: Any) -> dict[str, Any]:
    """Return a field as columns: two for a pair, and one for each part of a named tuple."""
    if not isinstance(value, tuple) or not (len(value) == 2 or hasattr(value, "_fields")):
        return {name: value}
    ends = ("a", "b") if name in ("estimates", "sds", "rules") else ("low", "high")
    parts = zip(getattr(value, "_fields", ends), value, strict=True)
    return {k: v for end, part in parts for k, v in _columns(f"{name}_{end}", part).items()}


def printed(table: pd.DataFrame, *, html: bool, index: bool = False) -> str:
    """Return a table as a result prints it."""
    render = table.to_html if html else table.to_string
    return render(index=index, max_rows=30, na_rep=fmt.MISSING, float_format="{:.4g}".format)


def in_a_line(row: Mapping[Any, Any], spec: str, confidence: float) -> str:
    """Return a row's estimate, interval and p-value, or as many of them as it has."""

    def has(name: str) -> bool:
        return isinstance(row.get(name), float) and not math.isnan(row[name])

    said = [format(row[name], spec) for name in ("estimate", "statistic") if has(name)][:1]
    if said and has("estimate") and has("ci_low"):
        limits = Interval(row["ci_low"], row["ci_high"])
        level = "" if math.isnan(confidence) else f"{fmt.percent(confidence)} "
        said[0] += f" ({level}CI {limits:{spec}})"
    if has("pvalue"):
        said.append(fmt.p_equals(row["pvalue"]))
    return ", ".join(said)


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
