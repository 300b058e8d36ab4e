"""What all results share: their counts and notes, and how they print."""

from dataclasses import dataclass, fields
from html import escape
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..study.curve import Curve, ranking_of, sample_of
from ..study.design import Counts
from ..support.errors import warn
from ..support.formatting import MISSING

Rows = list[tuple[str, str]]


class Interval(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """A frozen result. `notes` has every remark; `warnings` has those that cast doubt on it."""

    method: str
    markers: tuple[str, ...]
    samples: tuple[Counts, ...]  # One for each Study involved.
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def n_positive(self) -> int:
        return sum(sample.n_positive for sample in self.samples)

    @property
    def n_negative(self) -> int:
        return sum(sample.n_negative for sample in self.samples)

    @property
    def n_dropped(self) -> int:
        return sum(sample.n_dropped for sample in self.samples)

    def to_frame(self) -> pd.DataFrame:
        """One row of numbers at full precision. A pair of numbers takes two columns."""
        row: dict[str, Any] = {}
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if name == "markers":
                row[name] = ", ".join(value)
            elif name == "notes":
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
        """The labelled figures to print."""
        raise NotImplementedError

    def _table(self) -> Rows:
        design = "; ".join(str(sample) for sample in self.samples)
        if len(self.markers) > 1:
            design += "; paired" if len(self.samples) == 1 else "; independent samples"
        return [*self._rows(), ("Data", design)]

    def _body(self, *, html: bool) -> str:
        """What prints between the figures and the remarks."""
        return ""

    def _remarks(self) -> list[str]:
        return [f"{'Warning' if note in self.warnings else 'Note'}: {note}" for note in self.notes]

    def __repr__(self) -> str:
        rows = self._table()
        width = max(len(label) for label, _ in rows)
        lines = [f"{label:<{width}}  {value}" for label, value in rows]
        lines += self._body(html=False).splitlines() + self._remarks()
        return "\n  ".join([self.method, *lines])

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        rows = "".join(
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
            for label, value in self._table()
        )
        remarks = "".join(f"<p><small>{escape(text)}</small></p>" for text in self._remarks())
        # The classes keep MathJax away from a name such as $x$.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<strong>{escape(self.method)}</strong><table>{rows}</table>"
            f"{self._body(html=True)}{remarks}</div>"
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class TableResult(Result):
    """A result that is a table, which `to_frame` gives."""

    _frame: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        return self._frame.copy()

    def _rows(self) -> Rows:
        return [("Curves", ", ".join(self.markers))]

    def _shown(self) -> pd.DataFrame:
        """The columns to print."""
        return self._frame

    def _body(self, *, html: bool) -> str:
        render = self._shown().to_html if html else self._shown().to_string
        return render(index=False, max_rows=30, na_rep=MISSING, float_format="{:.4g}".format)


class Remarks:
    """Collects what a method has to say about its curves, starting with the data's own notes."""

    def __init__(self, *curves: Curve) -> None:
        self.curves = curves
        self.samples = list(dict.fromkeys(sample_of(curve) for curve in curves))
        self.labels = tuple(curve.label for curve in curves)
        if len(self.samples) > 1 and len(set(self.labels)) < len(curves):
            self.labels = tuple(f"{name} (study {i + 1})" for i, name in enumerate(self.labels))
        self._doubtful: dict[str, bool] = {}
        for curve, label in zip(curves, self.labels, strict=True):
            ranking = ranking_of(curve)
            for text in (*ranking.sample.notes, *ranking.scores.notes):
                self.note(text if len(self.samples) == 1 else f"{label}: {text}")
            if ranking.area < 0.5 - 1e-12:
                self.warn(
                    f"The area of {label} is below 0.5 when {curve.direction} scores count as "
                    "positive. Check its direction and the positive label; nothing was flipped."
                )
        if len(self.samples) > 1:
            self._remark_on_independence()

    def _remark_on_independence(self) -> None:
        self.note(
            "The samples are independent, so a difference may come from the groups themselves "
            "(their case mix) and not from the markers."
        )
        pairs = list(combinations(self.samples, 2))
        if any(a.shares_subjects(b) for a, b in pairs):
            self.warn(
                "Some subjects have rows in both groups, so the groups are not independent, and "
                "the errors and p-values do not allow for that."
            )
        elif any(a.resembles(b) for a, b in pairs):
            self.warn(
                "Two Studies look like the same subjects, but are compared as independent "
                "samples. If they are the same, put both markers in one Study to pair them."
            )

    def note(self, text: str) -> None:
        self._doubtful.setdefault(text, False)

    def warn(self, text: str) -> None:
        self._doubtful[text] = True

    def warn_if_coarse(self) -> None:
        """For the tests of whole curves (Venkatraman & Begg 1996, section 5)."""
        named = zip(self.labels, self.curves, strict=True)
        if coarse := [label for label, curve in named if ranking_of(curve).coarse]:
            self.warn(
                f"The scores are coarse, with many ties, on {' and '.join(coarse)}, so this test "
                "compares the polygons as drawn. Scales cut in different places can differ here "
                "even if the smooth curves behind them are equal."
            )

    def issue(self, method: str) -> dict[str, Any]:
        """Raise the warnings, and return the fields that every Result has."""
        warnings = tuple(text for text, doubtful in self._doubtful.items() if doubtful)
        for text in warnings:
            warn(text)
        return {
            "method": method,
            "markers": self.labels,
            "samples": tuple(sample.counts for sample in self.samples),
            "notes": tuple(self._doubtful),
            "warnings": warnings,
        }
