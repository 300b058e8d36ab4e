"""The people of a study, as STARD counts them: assessed, excluded and why, and analysed."""

import ast
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ...core.study.cells.columns import column, is_missing, read_counts, read_identifiers
from ...core.study.curve import Curve, design_of
from ...core.study.design import Design
from ...core.study.exclusions import LeftOut
from ...core.study.shared import on_shared_rows
from ...core.study.study import Study
from ...core.support.errors import DataError
from ...core.support.formatting import counted

CONDITION = "the condition"

_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\"""")
_FILTER = "outside the filter "
# Such rows repeat subjects who have other rows, so nobody is lost with them.
_APPARENT = "scored by a model that was fitted to them"


class Loss(NamedTuple):
    """Those who were excluded for one reason."""

    size: int
    noun: str  # What is counted: subjects or cases, or rows where only part of a subject is lost.
    reason: str  # Follows a number, as in "had no value for age".
    positives: int = 0  # Those who are known to be in each class.
    negatives: int = 0
    condition: str = CONDITION

    @property
    def classes(self) -> str:
        """Such as "7 with the condition and 2 without"; empty if nobody's class is known."""
        if not self.positives and not self.negatives:
            return ""
        everyone = {1: "", 2: "both "}.get(self.size, "all ")
        if self.positives == self.size:
            return f"{everyone}with {self.condition}"
        if self.negatives == self.size:
            return f"{everyone}without {self.condition}"
        known = f"{self.positives:,} with {self.condition}"
        if unknown := self.size - self.positives - self.negatives:
            return f"{known}, {self.negatives:,} without and {unknown:,} of unknown status"
        return f"{known} and {self.negatives:,} without"

    @property
    def said(self) -> str:
        """Its reason and its classes, to follow its number."""
        return f"{self.reason} ({self.classes})" if self.classes else self.reason


class Participants(NamedTuple):
    """Who was assessed, and who is left for the comparison of A and B."""

    noun: str  # "subject", or "case" in a reader study.
    row_noun: str  # What a row is: a subject, a reading, a prediction or an observation.
    condition: str
    assessed: int
    losses: list[Loss]
    analysed: int
    designs: list[Design]  # Of those analysed: one, or one for each of two groups.
    readers_assessed: int
    readers_analysed: int
    filtered: list[Loss]  # Rows of a long table that were left out before subjects were counted.

    @property
    def excluded(self) -> int:
        return self.assessed - self.analysed

    @property
    def loses_whole_subjects(self) -> bool:
        return all(loss.noun == self.noun for loss in self.losses)


def compared_designs(curves: Sequence[Curve]) -> list[Design]:
    """The rows that a comparison of these curves rests on, or else their Study's."""
    try:
        return list(dict.fromkeys(map(design_of, on_shared_rows(curves))))
    except DataError:
        return list(dict.fromkeys(design_of(curve).whole for curve in curves))


def lost_between(before: Design, after: Sequence[Design], reason: str) -> list[LeftOut]:
    """The rows that `before` has and its parts `after` lack, by class; empty if there are none."""
    negatives = before.sizes[0] - sum(design.sizes[0] for design in after)
    positives = before.sizes[1] - sum(design.sizes[1] for design in after)
    size = negatives + positives + before.n_censored - sum(design.n_censored for design in after)
    return [LeftOut(size, reason, positives, negatives)] if size else []


def has_one_status_each(design: Design) -> bool:
    """Whether no subject has rows of both classes, so that subjects can be counted by class."""
    return not design.is_survey and sum(design.subject_sizes) == design.n_subjects


def _gaps(study: Study, design: Design) -> list[LeftOut]:
    """The rows that a design lacks for its markers' gaps, each under the first marker with one."""
    if not design.gaps:
        return []
    if len(design.gaps) == 2 and set(design.gaps) <= set(study.markers):
        first, second = (design_of(study[marker]) for marker in design.gaps)
        if first.whole == design.whole:
            return [
                *lost_between(design.whole, [first], first.left_out[-1].reason),
                *lost_between(first, [design], second.left_out[-1].reason),
            ]
    return lost_between(design.whole, [design], design.left_out[-1].reason)


def _merged(left_out: Iterable[LeftOut]) -> list[LeftOut]:
    """One entry for each reason."""
    by_reason: dict[str, LeftOut] = {}
    for gone in left_out:
        known = by_reason.get(gone.reason, LeftOut(0, gone.reason))
        by_reason[gone.reason] = LeftOut(
            known.size + gone.size,
            gone.reason,
            known.positives + gone.positives,
            known.negatives + gone.negatives,
        )
    return list(by_reason.values())


def _loss(gone: LeftOut, noun: str, name: Callable[[str], str], condition: str) -> Loss:
    """With its reason in a journal's words, and names without their quotation marks."""
    were = "was" if gone.size == 1 else "were"
    if gone.reason.startswith(_FILTER):
        reason = f"did not meet the criterion {gone.reason.removeprefix(_FILTER)}"
    elif gone.reason.startswith("with "):
        named = _QUOTED.sub(lambda found: name(ast.literal_eval(found[0])), gone.reason)
        reason = f"had {named.removeprefix('with ')}"
    else:
        plain = _QUOTED.sub(lambda found: str(ast.literal_eval(found[0])), gone.reason)
        reason = f"{were} {plain}"
    return Loss(gone.size, noun, reason, gone.positives, gone.negatives, condition)


def _distinct(study: Study, role: str) -> int:
    """How many subjects or readers the Study's table names, before any row is left out."""
    columns = study._roles.columns
    values = column(study._data, columns[role])
    present = ~is_missing(values)
    if "count" in columns:
        present = present & (read_counts(column(study._data, columns["count"])) != 0)
    return len(read_identifiers(values[present])[1])


def _in_subjects(left_out: list[LeftOut], rows_each: int) -> list[LeftOut] | None:
    """The same losses in subjects who each have that many rows; None if they are not whole."""
    if any(n % rows_each for gone in left_out for n in (gone.size, gone.positives, gone.negatives)):
        return None
    return [
        LeftOut(size // rows_each, reason, positives // rows_each, negatives // rows_each)
        for size, reason, positives, negatives in left_out
    ]


def _row_noun(design: Design) -> str:
    if design.reader_names:
        return "reading"
    return "prediction" if design.folded else "observation"


def participants(
    study: Study, curves: Sequence[Curve], name: Callable[[str], str] = str, condition: str = ""
) -> Participants:
    """The flow from the Study's table to the subjects whom A and B are compared on.

    `name` turns a curve's label into the name that the user wants, and `condition` is the
    user's name for it, if any.
    """
    condition = condition or CONDITION
    designs = compared_designs(curves)
    wholes = [design.whole for design in designs]
    readers = list(dict.fromkeys(reader for whole in wholes for reader in whole.reader_names))
    readers_assessed = _distinct(study, "reader") if readers else 0
    source = study._source
    if len(readers) < len(study.readers):
        study = study.select_readers(readers)
    design = study._design

    left_out = _merged(
        [
            *(gone for gone in design.left_out if gone.reason != _APPARENT),
            *lost_between(design, wholes, "in a group that was not compared"),
            *(gone for own in designs for gone in _gaps(study, own)),
        ]
    )
    rows_analysed = sum(sum(own.sizes) + own.n_censored for own in designs)
    rows_assessed = rows_analysed + sum(gone.size for gone in left_out)
    noun = "case" if readers else "subject"
    row_noun, assessed, analysed = noun, rows_assessed, rows_analysed
    if readers or design.repeats_subjects:
        row_noun, assessed = _row_noun(design), _distinct(study, "subject")
        analysed = len({subject for own in designs for subject in own.identifiers.unique()})
        if design.censoring:  # Some subjects have no row in either class.
            analysed = sum(own.n_people for own in designs)

    loss_noun = row_noun
    rows_each, remainder = divmod(rows_assessed, assessed)
    if not remainder and rows_analysed == rows_each * analysed and has_one_status_each(design):
        whole_subjects = _in_subjects(left_out, rows_each)
        if whole_subjects is not None:
            left_out, loss_noun = whole_subjects, noun

    titles = {str(marker): study._title_of(marker) for marker in study.markers}

    def marker_name(text: str) -> str:
        return name(titles[text]) if text in titles else text

    return Participants(
        noun=noun,
        row_noun=row_noun,
        condition=condition,
        assessed=assessed,
        losses=[_loss(gone, loss_noun, marker_name, condition) for gone in left_out],
        analysed=analysed,
        designs=designs,
        readers_assessed=readers_assessed,
        readers_analysed=len({reader for own in designs for reader in own.reader_names}),
        filtered=[
            _loss(gone, "record", str, condition) for gone in (source.left_out if source else ())
        ],
    )


def _were_excluded(size: int, noun: str = "") -> str:
    number = counted(size, noun) if noun else f"{size:,}"
    return f"{number} {'was' if size == 1 else 'were'} excluded"


def _excluded_and_why(losses: Sequence[Loss], noun: str = "") -> str:
    """Such as "12 were excluded: 9 had no value for age and 3 were in neither class"."""
    size = sum(loss.size for loss in losses)
    if len(losses) > 1:
        *others, last = (f"{loss.size:,} {loss.said}" for loss in losses)
        return f"{_were_excluded(size, noun)}: {', '.join(others)} and {last}"
    (loss,) = losses
    who = "they" if size > 1 else f"that {loss.noun}"
    return f"{_were_excluded(size, noun)} because {who} {loss.said}"


def exclusions(people: Participants) -> str:
    """Who was excluded and why, in a journal's words; empty if nobody was."""
    sentences = []
    if people.filtered:
        records = _excluded_and_why(people.filtered, "record")
        sentences.append(f"Before {people.noun}s were counted, {records}.")
    if lost_readers := people.readers_assessed - people.readers_analysed:
        readers = counted(people.readers_assessed, "reader")
        sentences.append(f"Of {readers}, {_were_excluded(lost_readers)}.")
    assessed = counted(people.assessed, people.noun)
    if people.losses and people.loses_whole_subjects:
        sentences.append(f"Of {assessed}, {_excluded_and_why(people.losses)}.")
    elif people.losses:
        sentences.append(f"Among {assessed}, {_excluded_and_why(people.losses, people.row_noun)}.")
        if people.excluded:
            lost = counted(people.excluded, people.noun)
            sentences.append(f"This left {lost} with no {people.row_noun} to analyse.")
    return " ".join(sentences)
