"""What the choice of a method rests on: facts about a study, and about what is estimated from it.

Each fact is a plain number or truth value. It is worked out only if a rule asks for it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from ..models.estimate import Estimate
from ..resampling.allowances import inflation, inflation_for_the_fit, step_of_strata
from ..resampling.draws import cells_of
from ..study.curve import Ranking
from ..study.design import Design
from ..study.supports import AVERAGES, LINEARISED, name_of_first
from ..support.arrays import dot

WHOLE = (0.0, 1.0)


class Estimand(Enum):
    """What is estimated or tested. It decides which rules apply."""

    AREA = auto()  # Under an empirical curve: whole, partial or in a Wieand window.
    POINT = auto()  # The difference between two sensitivities at a specificity.
    SENSITIVITY = auto()  # Of one curve, at a specificity.
    PRECISION = auto()
    BINORMAL = auto()
    ADDED_VALUE = auto()
    READERS_MEAN_AUC = auto()  # In a margin for new readers.
    PERMUTATION = auto()  # Venkatraman and Begg's test on ranks.
    OTHER = auto()  # No rule applies.


def _without_rounding_error(subjects: float) -> float:
    """Return a number of subjects without the rounding error that 0.05 × 100 can have."""
    return round(subjects, 9)


@dataclass(frozen=True, eq=False)
class Facts:
    """What the rules may ask. The fields say what is estimated, and the properties follow."""

    estimand: Estimand
    rankings: Sequence[Ranking]
    designs: Sequence[Design]  # One for each independent sample.
    labels: Sequence[str]
    classes: tuple[str, str] = ("negative", "positive")  # Swapped for a range of sensitivity.
    estimates: Sequence[Estimate] = ()  # One for each curve.
    se: float = math.inf  # Of what is reported. NaN if a class has a single subject.
    fpr: tuple[float, float] = WHOLE
    width: float = 1.0  # Of the range of FPR, or of a weight over it.
    to_area: float = 1.0  # The factor that turns an estimate into an area.
    specificities: tuple[float, ...] = ()  # Where a sensitivity is read.
    is_tied_at_specificity: bool = False
    is_margin: bool = False  # Its tests are one-sided, and so more sensitive to skew and bias.
    is_maximum_likelihood: bool = False
    prevalence: float = 0.5
    contrasts: int = 1  # The degrees of freedom of a test of several curves.
    error_df: float = math.inf  # Of the variances in a χ² test.
    coefficients: int = 1  # Of a logistic model.
    fitted_auc: float = 0.5  # Of that model, or the higher of two readers' means.
    has_converged: bool = True
    test_contradicts_interval: bool = False

    # The sizes

    @cached_property
    def class_sizes(self) -> list[tuple[int, int]]:
        """For each sample, the subjects in its smaller class and in its larger one."""
        return [(min(d.subject_sizes), max(d.subject_sizes)) for d in self.designs]

    @cached_property
    def smaller_class(self) -> int:
        """The subjects in the smallest class of any sample."""
        return min(smaller for smaller, _ in self.class_sizes)

    @cached_property
    def negatives(self) -> int:
        """The negative subjects, in the sample that has fewest."""
        return min(design.subject_sizes[0] for design in self.designs)

    @cached_property
    def positives(self) -> int:
        """The positive subjects, in the sample that has fewest."""
        return min(design.subject_sizes[1] for design in self.designs)

    @property
    def effective_classes(self) -> list[tuple[float, int]]:
        """For each class, Kish's effective number of subjects, and their real number."""
        return sorted(
            pair
            for design in self.designs
            for pair in zip(design.effective_sizes, design.subject_sizes, strict=True)
        )

    @property
    def effective_smaller_class(self) -> float:
        """As `smaller_class`, but Kish's effective size where sampling weights are unequal."""
        return min(min(design.weight_adjusted_sizes) for design in self.designs)

    @property
    def subjects_for_precision(self) -> float:
        """The lesser of the positives, and of the negatives × the odds of the prevalence.

        Where the condition is rare, each sampled negative stands for many false positives.
        """
        odds = self.prevalence / (1 - self.prevalence)
        return min(
            min(n, m * min(odds, 1)) for m, n in (d.weight_adjusted_sizes for d in self.designs)
        )

    @cached_property
    def cells(self) -> int:
        """The most segments or clusters that one bootstrap draw of a curve has to weight."""
        resampled = Estimand.AREA, Estimand.POINT, Estimand.SENSITIVITY, Estimand.PRECISION
        return max(map(cells_of, self.rankings)) if self.estimand in resampled else 0

    # How far the classes overlap

    @cached_property
    def overlaps(self) -> list[float]:
        """For each curve, the smaller class × (1 − AUC): about how many subjects are misranked.

        A curve below the diagonal counts as its mirror image, so no direction changes a method.
        """
        return [
            _without_rounding_error(
                min(ranking.design.subject_sizes) * min(ranking.area, 1 - ranking.area)
            )
            for ranking in self.rankings
        ]

    @property
    def class_ratios(self) -> list[float]:
        """For each curve, its larger class over its smaller one."""
        return [max(r.design.subject_sizes) / min(r.design.subject_sizes) for r in self.rankings]

    @property
    def overlap_left_by_pairing(self) -> float:
        """The lesser overlap, times the share of the variance that a paired difference has."""
        a, b = self.estimates
        unpaired_variance = a.se**2 + b.se**2
        if len(self.designs) > 1 or not unpaired_variance > 0:
            return math.inf
        return min(self.overlaps) * (a - b).se ** 2 / unpaired_variance

    # The part of the curve

    @property
    def is_partial(self) -> bool:
        """Whether the estimate is about part of the FPR axis only."""
        return self.width < 1 - 1e-9

    @property
    def negatives_in_range(self) -> float:
        """The negatives that the range of FPR spans.

        It is infinite for the whole curve, to which the rules for a range do not apply.
        """
        return _without_rounding_error(self.width * self.negatives) if self.is_partial else math.inf

    @property
    def negatives_beyond(self) -> list[float]:
        """For each specificity, the negatives on its nearer side."""
        return [_without_rounding_error(min(p, 1 - p) * self.negatives) for p in self.specificities]

    @property
    def positives_beyond(self) -> float:
        """For one sensitivity, the positives on the side of the cutoff that has fewer."""
        sensitivity = self.estimates[0].value
        return _without_rounding_error(min(sensitivity, 1 - sensitivity) * self.positives)

    @cached_property
    def variance_from_negatives(self) -> float:
        """The largest share of an estimate's variance that comes from the negatives."""
        shares = [e.from_negatives.se**2 / e.se**2 for e in self.estimates if e.se > 0]
        return max(shares, default=0.0)

    @property
    def variance_over_binomial(self) -> float:
        """For one sensitivity, its variance over what it would be at a fixed cutoff."""
        sensitivity = self.estimates[0].value
        binomial = sensitivity * (1 - sensitivity) / self.positives
        return self.se**2 / binomial if binomial > 0 else 0.0

    # Ties

    @property
    def has_ties_between_classes(self) -> bool:
        """Whether some curve has heavy ties, and a positive that ties with a negative."""
        return any(r.has_heavy_ties and dot(r.negatives, r.positives) > 0 for r in self.rankings)

    @cached_property
    def tied_area_in_se(self) -> tuple[float, float]:
        """How much area is left undecided by ties, in standard errors of a difference.

        A tie draws a diagonal, and the undecided area is the triangle above it. The first value is
        for the curve with the most such area, and the second is its excess over the curve with the
        least. Both are 0 unless some scores are coarse.
        """
        if len(self.estimates) < 2 or not any(ranking.is_coarse for ranking in self.rankings):
            return 0.0, 0.0
        areas = [
            dot(np.diff(np.clip(fpr, *self.fpr)), np.diff(tpr)) / 2
            for fpr, tpr in (ranking.points for ranking in self.rankings)
        ]
        most, least = int(np.argmax(areas)), int(np.argmin(areas))
        errors = [self.to_area * (self.estimates[most] - other).se for other in self.estimates]
        largest = max((areas[most] / error for error in errors if error > 0), default=0.0)
        excess = (areas[most] - areas[least]) / errors[least] if errors[least] > 0 else 0.0
        return largest, excess

    # The design

    @cached_property
    def obstacle_to_resampling(self) -> str:
        """The name of a design that the small-sample method does not take, or else ""."""
        return name_of_first(AVERAGES | LINEARISED, self.rankings)

    @property
    def has_unequal_weights(self) -> bool:
        return any(ranking.design.has_unequal_weights for ranking in self.rankings)

    @property
    def negatives_in_stratum(self) -> float:
        """The negatives in the range, for the average fold or level. Infinite without strata."""
        step = max(map(step_of_strata, self.rankings))
        return _without_rounding_error(self.width / step) if step else math.inf

    @property
    def is_stratified(self) -> bool:
        """Whether some curve is a mean over folds, or over the levels of a covariate."""
        return any(step_of_strata(ranking) > 0 for ranking in self.rankings)

    @property
    def are_combinations(self) -> list[bool]:
        """For each curve, whether its marker was made by `Study.combine`."""
        return [ranking.scores.combination is not None for ranking in self.rankings]

    @property
    def inflation_of_fitted_scores(self) -> float:
        """The largest allowance of a cross-validated or combined score. It is 1 without one."""
        fitted = [r for r in self.rankings if r.design.folded or r.scores.combination]
        return max(map(inflation, fitted), default=1.0)

    @property
    def inflation_for_the_fit(self) -> float:
        """The part of that allowance which does not fade as a study grows."""
        return max(map(inflation_for_the_fit, self.rankings))
