"""The subjects by the result of a test at one cutoff, and by their true status."""

from typing import Any, NamedTuple

from ...core.inference.remarks import Remarks
from ...core.methods.cutoffs.lists import is_yes_or_no, locate
from ...core.study.curve import Curve, design_of, ranking_of
from ...core.study.strata import at_cutoffs, repeats_of
from ...core.support.arrays import Bools
from .rates import rule_text


class CrossTabulation(NamedTuple):
    """The counts are of rows. Sampling weights play no part, since these are people."""

    rule: str  # Who tests positive, such as "≥ 35".
    true_positives: int
    false_positives: int
    false_negatives: int
    true_negatives: int


def has_one_result_each(curve: Curve) -> bool:
    """Return False where several readers, or repeated folds, test each subject again."""
    return not design_of(curve).reader_names and repeats_of(ranking_of(curve)) == 1


def cross_tabulation(curve: Curve, cutoff: Any) -> CrossTabulation:
    """Return the counts at a cutoff. A yes/no test needs none."""
    curve = at_cutoffs(curve)
    ranking = ranking_of(curve)
    if is_yes_or_no(curve) and cutoff is None:
        point, rule = 1, curve.rule(1)
    else:
        cutoffs = cutoff if isinstance(cutoff, str) else [cutoff]
        given, points = locate(curve, cutoffs, Remarks(curve))
        point = int(points[0])
        rule = curve.rule(point) if ranking.scores.graded else rule_text(curve, given[0])
    design = ranking.design
    tests_positive = ranking.level < point

    def count(rows: Bools) -> int:
        return int(design.row_weights[rows].sum() if design.has_counts else rows.sum())

    return CrossTabulation(
        rule,
        true_positives=count(tests_positive & design.positive),
        false_positives=count(tests_positive & ~design.positive),
        false_negatives=count(~tests_positive & design.positive),
        true_negatives=count(~tests_positive & ~design.positive),
    )
