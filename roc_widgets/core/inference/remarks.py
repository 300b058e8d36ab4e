"""Gathering what a method has to say about its curves."""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import combinations, permutations
from typing import Any

from ..resampling.allowances import NOTABLE, inflation
from ..study.curve import Curve, are_paired, design_of, ranking_of
from ..study.shared import on_shared_rows
from ..study.supports import NOT_SIMPLE, name_of_first
from ..support.errors import DataError
from ..support.remark import Remark
from .facts import Estimand, Facts
from .results import common_fields


def labels_for(curves: Sequence[Curve]) -> tuple[str, ...]:
    """Labels that tell the curves of different Studies apart."""
    labels = tuple(curve.label for curve in curves)
    if len(set(labels)) < len(labels) and not all(are_paired(curves[0], c) for c in curves):
        return tuple(f"{name} (study {i + 1})" for i, name in enumerate(labels))
    return labels


class Remarks:
    """Collects what a method has to say about its curves, starting with the data's own notes.

    A method works on `curves`, which are the given ones on the rows that they share.
    """

    def __init__(self, *curves: Curve, shared: bool = True, either_way: bool = False) -> None:
        """Without `shared`, the curves keep their own rows, and the counts are their Studies'.

        With `either_way`, an area under 0.5 is no surprise.
        """
        self.curves = curves = on_shared_rows(curves) if shared else curves
        designs = (design_of(curve) if shared else design_of(curve).whole for curve in curves)
        self.designs = list(dict.fromkeys(designs))
        self.labels = labels_for(curves)
        self.paired = len(self.designs) == 1
        self.classes = "negative", "positive"  # What the curves' two classes are to the user.
        self._said: dict[str, Remark] = {}
        for curve, label in zip(curves, self.labels, strict=True):
            ranking = ranking_of(curve)
            for note in (*ranking.design.notes, *ranking.scores.notes):
                self.add(note if self.paired else replace(note, text=f"{label}: {note.text}"))
            if ranking.area < 0.5 - 1e-12 and not either_way:
                self.warn(
                    "below-chance",
                    f"The area of {label} is below 0.5 when {curve.direction} scores count as "
                    "positive. Check its direction and the positive label; nothing was flipped.",
                )
        if not self.paired:
            self._remark_on_independence()
        elif len(curves) > 1:
            self._remark_on_nesting()

    def facts(self, estimand: Estimand, **asked: Any) -> Facts:
        """About the curves, and not about anything that has been said of them."""
        rankings = [ranking_of(curve) for curve in self.curves]
        return Facts(estimand, rankings, self.designs, self.labels, self.classes, **asked)

    def mirror(self) -> None:
        """From here on, the curves are those with the classes swapped."""
        self.curves = tuple(curve._mirrored for curve in self.curves)
        self.designs = list(dict.fromkeys(map(design_of, self.curves)))
        self.classes = self.classes[::-1]

    def _remark_on_nesting(self) -> None:
        fits = [ranking_of(curve).scores.combination for curve in self.curves]
        each = zip(self.curves, fits, strict=True)
        models = [set(made.of) if made else {curve.name} for curve, made in each]
        if any(
            small < large
            for large, made in zip(models, fits, strict=True)
            if made
            for small in models
        ):
            self.warn(
                "nested-models",
                "DeLong's test and its kin are not valid between a combination and its own "
                "markers, fitted to the same subjects. For whether a marker adds anything, go by "
                "the test of added value (added_value_test).",
            )

    def _remark_on_independence(self) -> None:
        self.note(
            "case-mix",
            "The samples are independent, so a difference may come from the groups themselves "
            "(their case mix) and not from the markers.",
        )
        if any(a.is_expansion_of(b) for a, b in permutations(self.designs, 2)):
            raise DataError(
                "These curves are of the same subjects, but combining gave each counted subject a "
                "row of its own. To pair them, take both from the Study that combine returned."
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

    def note_allowances(self, factors: Sequence[float] = ()) -> None:
        """For a method that widens each curve's uncertainty: by default, by its `inflation`."""
        rankings = [ranking_of(curve) for curve in self.curves]
        factors = factors or [inflation(ranking) for ranking in rankings]
        for ranking, label, factor in zip(rankings, self.labels, factors, strict=True):
            if factor > NOTABLE:
                cause = name_of_first(NOT_SIMPLE, [ranking]) or "a fitted score"
                self.note(
                    "allowance",
                    f"The uncertainty of {label} is widened by {factor - 1:.0%}, as resampling "
                    f"cannot show all that comes with {cause}.",
                )

    def add(self, *remarks: Remark) -> None:
        self._said |= {remark.text: remark for remark in remarks}

    def among(self, places: Sequence[int]) -> "Remarks":
        """An empty collection for the curves at these places, such as one pair of many."""
        own = copy(self)
        own.curves = tuple(self.curves[k] for k in places)
        own.labels = tuple(self.labels[k] for k in places)
        own.designs = list(dict.fromkeys(design_of(curve) for curve in own.curves))
        own.paired, own._said = len(own.designs) == 1, {}
        return own

    def __iter__(self) -> Iterator[Remark]:
        return iter(self._said.values())

    def withdraw(self, codes: Collection[str]) -> None:
        self._said = {remark.text: remark for remark in self if remark.code not in codes}

    def note(self, code: str, text: str) -> None:
        self.add(Remark(code, text, "note"))

    def warn(self, code: str, text: str) -> None:
        self.add(Remark(code, text, "warning"))

    def issue(self, method: str, measure: str = "") -> dict[str, Any]:
        """Raise the warnings, and return the fields that every Result has."""
        counts = tuple(design.counts for design in self.designs)
        if self.classes[0] == "positive":
            counts = tuple(
                c._replace(n_positive=c.n_negative, n_negative=c.n_positive) for c in counts
            )
        return common_fields(method, self.labels, counts, self) | {"_measure": measure}
