"""Gathering what a method has to say about its curves."""

from dataclasses import replace
from itertools import combinations
from typing import Any

from ..study.curve import Curve, design_of, ranking_of
from ..support.remark import Remark
from .results import common_fields


class Remarks:
    """Collects what a method has to say about its curves, starting with the data's own notes."""

    def __init__(self, *curves: Curve) -> None:
        self.curves = curves
        self.designs = list(dict.fromkeys(design_of(curve) for curve in curves))
        self.labels = tuple(curve.label for curve in curves)
        self.paired = len(self.designs) == 1
        if not self.paired and len(set(self.labels)) < len(curves):
            self.labels = tuple(f"{name} (study {i + 1})" for i, name in enumerate(self.labels))
        self._said: dict[str, Remark] = {}
        for curve, label in zip(curves, self.labels, strict=True):
            ranking = ranking_of(curve)
            for note in (*ranking.design.notes, *ranking.scores.notes):
                self.add(note if self.paired else replace(note, text=f"{label}: {note.text}"))
            if ranking.area < 0.5 - 1e-12:
                self.warn(
                    "below-chance",
                    f"The area of {label} is below 0.5 when {curve.direction} scores count as "
                    "positive. Check its direction and the positive label; nothing was flipped.",
                    marker=label,
                )
        if not self.paired:
            self._remark_on_independence()

    def _remark_on_independence(self) -> None:
        self.note(
            "case-mix",
            "The samples are independent, so a difference may come from the groups themselves "
            "(their case mix) and not from the markers.",
        )
        pairs = list(combinations(self.designs, 2))
        if any(a.shares_subjects(b) for a, b in pairs):
            self.warn(
                "shared-subjects",
                "Some subjects have rows in both groups, so the groups are not independent, and "
                "the errors and p-values do not allow for that.",
            )
        elif any(a.resembles(b) for a, b in pairs):
            self.warn(
                "same-subjects",
                "Two Studies look like the same subjects, but are compared as independent "
                "samples. If they are the same, put both markers in one Study to pair them.",
            )

    def add(self, *remarks: Remark) -> None:
        self._said |= {remark.text: remark for remark in remarks}

    def note(self, code: str, text: str, **values: Any) -> None:
        self.add(Remark(code, text, "note", values))

    def warn(self, code: str, text: str, **values: Any) -> None:
        self.add(Remark(code, text, "warning", values))

    def warn_if_coarse(self) -> None:
        """For the tests of whole curves (Venkatraman & Begg 1996, section 5)."""
        named = zip(self.labels, self.curves, strict=True)
        if coarse := [label for label, curve in named if ranking_of(curve).coarse]:
            self.warn(
                "coarse-scores",
                f"The scores are coarse, with many ties, on {' and '.join(coarse)}, so this test "
                "compares the polygons as drawn. Scales cut in different places can differ here "
                "even if the smooth curves behind them are equal.",
            )

    def issue(self, method: str, measure: str = "") -> dict[str, Any]:
        """Raise the warnings, and return the fields that every Result has."""
        counts = tuple(design.counts for design in self.designs)
        return common_fields(method, self.labels, counts, self._said.values()) | {
            "_measure": measure
        }
