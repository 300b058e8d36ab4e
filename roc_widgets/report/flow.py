"""The flow of subjects as a diagram, in the manner of STARD."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.study.curve import Curve, design_of
from ..core.study.design import Design
from ..core.support.formatting import capitalized, counted
from ..topics.common.account import Account
from ..topics.common.index_test import cross_tabulation, has_one_result_each
from ..topics.common.participants import Loss, Participants, has_one_status_each, participants
from .characters import INDENT
from .diagram import GAP, WIDTH, Diagram, Node, box_height
from .style import own_style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Cutoffs = Sequence[tuple[Curve, Any]]

_TRUNK_WIDTH = 2.3
_SIDE_WIDTH = 2.95


class Step(NamedTuple):
    """A box of the trunk, and the box of those who are excluded on the way to it."""

    lines: list[str]
    excluded: Sequence[str] = ()


class Flow(NamedTuple):
    """Everything that the diagram says."""

    trunk: list[Step]
    arms: list[Node]
    caption: str


def _readers(size: int) -> str:
    return f"Read by {counted(size, 'reader')}" if size else ""


def _by_class(designs: Sequence[Design], people: Participants) -> list[str]:
    """Return the lines that count the classes: in subjects, unless a subject can be in both."""
    if designs[0].class_sizes:
        return [f"in {len(designs[0].class_sizes):,} classes"]
    rows = sum(sum(design.sizes) + design.n_censored for design in designs)
    shows_rows = people.row_noun == "observation"
    in_subjects = not shows_rows and all(map(has_one_status_each, designs))
    sizes = [design.subject_sizes if in_subjects else design.sizes for design in designs]
    negatives, positives = map(sum, zip(*sizes, strict=True))
    lines = [f"{positives:,} with {people.condition}", f"{negatives:,} without {people.condition}"]
    if censoring := designs[0].censoring:
        lost = sum(design.n_censored for design in designs)
        lines = [f"At {censoring.when}:", *lines, f"{lost:,} censored earlier"]
    return (
        lines
        if in_subjects or people.row_noun == people.noun
        else [f"{counted(rows, people.row_noun)}:", *lines]
    )


def _reasons(losses: Sequence[Loss]) -> list[str]:
    lines = []
    for loss in losses:
        lines.append(f"{loss.size:,} {loss.reason}")
        if loss.classes:
            lines.append(f"{INDENT}({loss.classes})")
    return lines


def _excluded(people: Participants) -> list[str]:
    lines = []
    if people.losses and people.loses_whole_subjects:
        lines = [f"Excluded, n = {people.excluded:,}", *_reasons(people.losses)]
    elif people.losses:
        rows = counted(sum(loss.size for loss in people.losses), people.row_noun)
        lines = [f"Excluded: {rows}", *_reasons(people.losses)]
        if people.excluded:
            lines.append(f"This left {counted(people.excluded, people.noun)} with none")
    if lost_readers := people.readers_assessed - people.readers_analysed:
        lines.append(f"Excluded: {counted(lost_readers, 'reader')}")
    return lines


def _trunk(people: Participants) -> list[Step]:
    who = f"{capitalized(people.noun)}s"
    assessed = [f"{who} assessed", f"n = {people.assessed:,}", _readers(people.readers_assessed)]
    analysed = [f"{who} analysed", f"n = {people.analysed:,}", _readers(people.readers_analysed)]
    steps = [Step(assessed), Step(analysed + _by_class(people.designs, people), _excluded(people))]
    if people.filtered:
        records = counted(sum(loss.size for loss in people.filtered), "record")
        excluded = [f"Excluded: {records}", *_reasons(people.filtered)]
        return [Step(["Records in the data"]), Step(assessed, excluded), steps[1]]
    return steps


def _by_status(result: str, cells: tuple[int, int], condition: str, alone: bool) -> Node:
    """Return one test result's box, with its subjects by true status beneath.

    Beside a second test there is room for only one box beneath each result.
    """
    with_condition, without = cells
    if alone:
        statuses = [
            Node([f"With {condition}", f"n = {with_condition:,}"]),
            Node([f"Without {condition}", f"n = {without:,}"]),
        ]
    else:
        statuses = [Node([f"{with_condition:,} with {condition}", f"{without:,} without"])]
    return Node([result, f"n = {with_condition + without:,}"], statuses)


def _tested(curve: Curve, cutoff: Any, people: Participants, name: str, alone: bool) -> Node:
    """Return the branch of one test: by its result, and then by true status."""
    cells, design = cross_tabulation(curve, cutoff), design_of(curve)
    lines = [name, f"Positive if {cells.rule}"]
    if design.repeats_subjects:
        lines.append(counted(sum(design.sizes), people.row_noun))
    elif sum(design.sizes) != people.analysed:
        lines.append(f"n = {sum(design.sizes):,}" + " not censored" * bool(design.n_censored))
    results = {
        "Test positive": (cells.true_positives, cells.false_positives),
        "Test negative": (cells.false_negatives, cells.true_negatives),
    }
    return Node(lines, [_by_status(*each, people.condition, alone) for each in results.items()])


def _arms(
    account: Account, people: Participants, cutoffs: Cutoffs, name: Callable[[str], str]
) -> list[Node]:
    """Return a branch for each group, and for each of A and B that has a cutoff."""
    tested: dict[str, tuple[Curve, Any]] = {}
    for curve, cutoff in cutoffs:
        is_compared = curve.label in [compared.label for compared in account.curves]
        if is_compared and has_one_result_each(curve):
            tested.setdefault(curve.label, (curve, cutoff))
    alone = len(tested) == len(people.designs) == 1
    arms = []
    for compared in account.curves:
        if compared.label in tested:
            arms.append(_tested(*tested[compared.label], people, name(compared.label), alone))
        elif len(people.designs) > 1:
            (design,) = (own for own in people.designs if own.whole == design_of(compared).whole)
            size = f"n = {design.n_people:,}"
            arms.append(Node([name(compared.label), size, *_by_class([design], people)]))
    return arms


def _caption(people: Participants, arms: Sequence[Node]) -> str:
    caption = f"Flow of {people.noun}s through the study."
    if len(people.losses) > 1:
        caption += " Each exclusion is counted once, under the first reason that applied."
    if any(arm.children for arm in arms):
        caption += (
            f" The {people.row_noun}s analysed are divided by the result of the index test at the"
            " cutoff shown, and then by their status on the reference standard."
        )
    if len(arms) > len(people.designs):
        caption += f" Both branches hold the same {people.row_noun}s."
    if any(design.has_sampling_weights for design in people.designs):
        caption += " The counts are not weighted."
    return caption


def flow(
    account: Account, cutoffs: Cutoffs = (), name: Callable[[str], str] = str, condition: str = ""
) -> Flow:
    """Return the diagram's words and numbers.

    It branches at the first of `cutoffs` for each of A and B. `name` turns a curve's label into
    the name that the user wants, and `condition` is the user's name for it, if any.
    """
    people = participants(account.study, account.curves, name, condition)
    arms = _arms(account, people, cutoffs, name)
    return Flow(_trunk(people), arms, _caption(people, arms))


@own_style()
def draw_flow(said: Flow) -> "Figure":
    """Return the figure: a trunk with the exclusions at its side, and any branches beneath."""
    diagram = Diagram()
    x, bottom = WIDTH / 2, 0.0
    side_edge = WIDTH - _SIDE_WIDTH
    for position, step in enumerate(said.trunk):
        top = bottom
        if step.excluded:
            side_bottom = diagram.box(
                step.excluded, WIDTH - _SIDE_WIDTH / 2, bottom + GAP / 2, _SIDE_WIDTH, shaded=True
            )
            middle = side_bottom - box_height(step.excluded, _SIDE_WIDTH) / 2
            diagram.arrow((x, middle), (side_edge, middle))
            top = side_bottom + GAP
        elif position:
            top = bottom + 1.5 * GAP
        if position:
            diagram.arrow((x, bottom), (x, top))
        bottom = diagram.box(step.lines, x, top, _TRUNK_WIDTH)
    if said.arms:
        bottom = diagram.tree(said.arms, (x, bottom))
    return diagram.finished(bottom)


def flow_in_words(said: Flow) -> str:
    """Return the diagram's boxes as one text, for those who cannot see it."""

    def branch(node: Node) -> str:
        children = "; ".join(map(branch, node.children))
        return ", ".join(node.lines) + (f" ({children})" if children else "")

    boxes = [lines for step in said.trunk for lines in (step.excluded, step.lines) if lines]
    trunk = [", ".join(line.strip() for line in lines if line) for lines in boxes]
    return ". ".join(["Flow diagram", *trunk, *map(branch, said.arms)]) + "."
