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
    """Return the curves' labels, numbered by Study if that is needed to tell them apart."""
    labels = tuple(curve.label for curve in curves)
    if len(set(labels)) < len(labels) and not all(are_paired(curves[0], c) for c in curves):
        return tuple(f"{name} (study {i + 1})" for i, name in enumerate(labels))
    return labels


class Remarks:
    """The curves of one call, and the notes and warnings that gather about them.

    Every method starts by making one. It then works on `curves`, which are the given curves on the
    rows that they share, and ends with `issue`. `designs` has one design for each independent
    sample.
    """

    def __init__(self, *curves: Curve, shared: bool = True, either_way: bool = False) -> None:
        """Start with the data's own notes, and with any doubt about comparing these curves.

        Without `shared`, the curves keep their own rows, and the counts are their Studies'. With
        `either_way`, an AUC under 0.5 brings no warning.
        """
        self.curves = curves = on_shared_rows(curves) if shared else curves
        designs = (design_of(curve) if shared else design_of(curve).whole for curve in curves)
        self.designs = list(dict.fromkeys(designs))
        self.labels = labels_for(curves)
        self.paired = len(self.designs) == 1
        self.classes = "negative", "positive"  # What the curves' two classes are to the user.
        self._by_text: dict[str, Remark] = {}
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
        """Return the facts about these curves, for the rules. No remark is among them."""
        rankings = [ranking_of(curve) for curve in self.curves]
        return Facts(estimand, rankings, self.designs, self.labels, self.classes, **asked)

    def mirror(self) -> None:
        """Swap the classes of the curves, so that a range of sensitivity becomes one of FPR."""
        self.curves = tuple(curve._mirrored for curve in self.curves)
        self.designs = list(dict.fromkeys(map(design_of, self.curves)))
        self.classes = self.classes[::-1]

    def _remark_on_nesting(self) -> None:
        """Warn if a combination is compared with a marker, or a combination, that it contains."""
        fitted, every = [], []
        for curve in self.curves:
            combination = ranking_of(curve).scores.combination
            markers = set(combination.of) if combination else {curve.name}
            every.append(markers)
            if combination:
                fitted.append(markers)
        if any(smaller < larger for larger in fitted for smaller in every):
            self.warn(
                "nested-models",
                "DeLong's test and its kin are not valid between a combination and its own "
                "markers, fitted to the same subjects. For whether a marker adds anything, go by "
                "the test of added value (added_value_test).",
            )

    def _remark_on_independence(self) -> None:
        """Note that the samples are independent, and warn if they seem to share subjects."""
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
        """Note each curve whose uncertainty is notably widened: by default, by its `inflation`."""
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
        """Add some remarks. A sentence that is there already is not repeated."""
        self._by_text |= {remark.text: remark for remark in remarks}

    def among(self, places: Sequence[int]) -> "Remarks":
        """Return an empty collection for the curves at these places, such as one pair of many."""
        own = copy(self)
        own.curves = tuple(self.curves[k] for k in places)
        own.labels = tuple(self.labels[k] for k in places)
        own.designs = list(dict.fromkeys(design_of(curve) for curve in own.curves))
        own.paired, own._by_text = len(own.designs) == 1, {}
        return own

    def __iter__(self) -> Iterator[Remark]:
        return iter(self._by_text.values())

    def withdraw(self, codes: Collection[str]) -> None:
        """Remove the remarks that have these codes."""
        self._by_text = {remark.text: remark for remark in self if remark.code not in codes}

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
