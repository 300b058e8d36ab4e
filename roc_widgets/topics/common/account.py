"""Where every row went: read, left out and why, and analysed."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from ...core.study.curve import Curve, design_of
from ...core.study.design import Design
from ...core.study.exclusions import LeftOut
from ...core.study.shared import on_shared_rows
from ...core.study.study import Study
from ...core.support.errors import DataError
from ..framework.blocks import Table
from .participants import compared_designs, exclusions, lost_between, participants

__all__ = ["Account", "Stage", "account", "compared_designs", "exclusions_sentence"]


class Stage(NamedTuple):
    """Some rows, and those that were left out on the way to them."""

    label: str
    size: int
    left_out: Sequence[LeftOut] = ()
    classes: tuple[int, int] | None = None  # The positives and the negatives.
    censored: int = 0  # Rows that are analysed, but are in neither class.

    @property
    def split(self) -> str:
        known = "{:,} positive, {:,} negative".format(*self.classes) if self.classes else ""
        return known + f", {self.censored:,} censored" * bool(self.censored)


@dataclass(frozen=True)
class Account:
    """Each stage follows from the one before, and each branch from the last stage."""

    stages: list[Stage]
    branches: list[Stage]
    study: Study = field(compare=False)
    curves: Sequence[Curve] = field(compare=False)

    @property
    def loses_rows(self) -> bool:
        return any(stage.left_out for stage in (*self.stages, *self.branches))

    @property
    def table(self) -> Table:
        rows = []
        for stage in self.stages:
            rows += [[f"Left out {gone.reason}", f"−{gone.size:,}", ""] for gone in stage.left_out]
            rows.append([stage.label, f"{stage.size:,}", stage.split])
        for branch in self.branches:
            lost = "".join(f", less {gone.size:,} {gone.reason}" for gone in branch.left_out)
            rows.append([branch.label + lost, f"{branch.size:,}", branch.split])
        return Table(["Rows", "Number", "Classes"], rows)


def _stage(label: str, design: Design, left_out: Sequence[LeftOut]) -> Stage:
    negatives, positives = design.sizes
    classes = None if design.class_sizes else (positives, negatives)
    size = negatives + positives + design.n_censored
    return Stage(label, size, left_out, classes, design.n_censored)


def _branch(label: str, design: Design, study: Design) -> Stage:
    reason = f"outside {design.label}" if design.label else "by readers who are not included"
    left_out = lost_between(study, [design.whole], reason)
    if design.gaps:
        left_out += lost_between(design.whole, [design], design.left_out[-1].reason)
    return _stage(label, design, left_out)


def account(study: Study, curves: Sequence[Curve], unread: Sequence[LeftOut] = ()) -> Account:
    """`unread` are the rows of a file that never reached its table."""
    design, source = study._design, study._source
    size = source.size if source else len(study._data)
    stages = [Stage("Read", size + sum(gone.size for gone in unread))]
    before = [*unread, *(source.left_out if source else ())]
    total = sum(design.sizes) + design.n_censored + design.n_dropped
    if source or total != size:
        stages.append(Stage(source.step if source else "Counted in those rows", total, before))
        before = []
    branches = [_branch(f"Analysed for {c.label}", design_of(c), design) for c in curves]
    with suppress(DataError):
        shared = set(map(design_of, on_shared_rows(curves)))
        if len(shared) == 1 < len(set(map(design_of, curves))):
            branches.append(_branch("Compared in pairs", shared.pop(), design))
    branches = branches if any(branch.left_out for branch in branches) else []
    last = "In the study" if branches else "Analysed"
    stages.append(_stage(last, design, [*before, *design.left_out]))
    return Account(stages, branches, study, curves)


def exclusions_sentence(
    account: Account, name: Callable[[str], str] = str, condition: str = ""
) -> str:
    """Who was excluded from the comparison and why, for a results paragraph; empty if nobody was.

    `name` turns a curve's label into the name that the user wants, and `condition` is the
    user's name for it, if any.
    """
    return exclusions(participants(account.study, account.curves, name, condition))
