"""When `inference="auto"` leaves the published method: one table of rules, and `choose`.

Users have reported the numbers that these thresholds lead to, so moving one breaks a promise.
The table in docs/small-sample.md and the sentence in a report's methods are made from this file.
"""

import math
from collections.abc import Callable, Collection
from enum import Enum
from statistics import fmean
from typing import Literal, NamedTuple

from .facts import Estimand, Facts

Inference = Literal["auto", "asymptotic", "small-sample"]

ASYMPTOTIC, SMALL_SAMPLE = "asymptotic", "small-sample"

# Few subjects
SMALL_CLASS = 10
MODEST_CLASS = 30
UNBALANCED_RATIO = 3
SUBJECTS_PER_CONTRAST = 30
FEW_ERROR_DF = 30
SUBJECTS_FOR_PRECISION = 400
SUBJECTS_PER_COEFFICIENT = 10
# Little overlap. An overlap is the smaller class × (1 − AUC).
LEAST_OVERLAP = 1.25
LEAST_OVERLAP_FOR_MARGIN = 3
LEAST_OVERLAP_IF_RARE = 10
RARE_RATIO = 5
LEAST_OVERLAP_FOR_READERS = 2
LEAST_OVERLAP_PER_COEFFICIENT = 2
LEAST_OVERLAP_WITH_TIES = 1.5
# A part of the curve, in negatives
FEW_IN_RANGE = 8
FEW_FOR_ONE_AREA = 15
FEW_BESIDE_MANY_POSITIVES = 25
MANY_POSITIVES_RATIO = 1.5
FEW_IN_STEEP_RANGE = 20
FEW_BEYOND_POINT = 5
FEW_BEYOND_STEEP_POINT = 30
STEEP_VARIANCE_SHARE = 2 / 3
FEW_BESIDE_CUTOFF = 10
FEW_FOR_STEEP_SENSITIVITY = 80
STEEP_VARIANCE_RATIO = 2.5
# Ties
MAX_TIED_AREA_IN_SE = 3
MAX_TIED_EXCESS_IN_SE = 0.6
STRICTER_FOR_MARGIN = 0.4
ORDINARY_CLASS = 100  # From here on, ties alone move a whole AUC's limits by 0.002 at most.
# The design
LEAST_EFFECTIVE_SHARE = 2 / 3
FEW_IN_STRATUM = 10
FEW_IN_STRATUMS_RANGE = 20
MAX_INFLATION = 1.05
# Large studies
LARGE_STUDY = 2_000  # Subjects of the smaller class, or cells.
MAX_CELLS = 50_000


class Reason(Enum):
    """Why the published method can fail. Every rule is a case of one of these."""

    FEW_SUBJECTS = "Few subjects"
    LITTLE_OVERLAP = "Little overlap"
    NARROW_PART = "Few subjects in the part of the curve"
    TIES = "Ties"
    DESIGN = "Weights, clusters, strata or fitted scores"
    DISAGREEMENT = "The published test contradicts its interval"


class Rule(NamedTuple):
    """One way in which the published method can fail.

    condition : the test in words, with its thresholds, for the manual
    because : what was so, in words that follow "because" in a paper
    warning : what a user is told who gets the published method all the same. A rule without one
        is a precaution, and is waived in a large study
    """

    code: str
    reason: Reason
    estimands: Collection[Estimand]
    test: Callable[[Facts], bool]
    condition: str
    because: str
    warning: Callable[[Facts], str] | None = None

    def applies(self, facts: Facts) -> bool:
        """Return whether the rule is for this estimand, and the facts meet it."""
        return facts.estimand in self.estimands and self.test(facts)


def is_unbalanced(smaller: int, larger: int) -> bool:
    """Return whether nearly all of a variance comes from a class too small to estimate it."""
    return 1 < smaller < MODEST_CLASS and larger > UNBALANCED_RATIO * smaller


def _has_small_class(f: Facts) -> bool:
    """Return whether a class is small. One of a single subject gets no interval at all."""
    fewest = MODEST_CLASS if f.is_maximum_likelihood else SMALL_CLASS
    return any(1 < smaller < fewest for smaller, _ in f.class_sizes)


def _warning_of_small_class(size: int) -> str:
    """Return the warning for a class of this size."""
    return (
        f"With only {size} subjects in a class, the interval may be too narrow and the p-value "
        "too small."
    )


def _barely_overlapping(f: Facts) -> list[str]:
    """Return the labels of the curves whose classes overlap a little, but only a little.

    No overlap at all is another case: one AUC then has no variance, which has its own rule, and a
    comparison has the variance of the other curve.
    """
    least = LEAST_OVERLAP_FOR_MARGIN if f.is_margin else LEAST_OVERLAP
    return [
        label
        for label, ranking, overlap in zip(f.labels, f.rankings, f.overlaps, strict=True)
        if 0 < overlap < least and min(ranking.design.subject_sizes) >= SMALL_CLASS
    ]


def _has_little_overlap_where(chosen: list[bool], f: Facts) -> bool:
    """Return whether any of the `chosen` curves has an overlap under the stricter threshold."""
    each = zip(chosen, f.overlaps, strict=True)
    return any(is_chosen and overlap < LEAST_OVERLAP_IF_RARE for is_chosen, overlap in each)


def _has_narrow_range_for_one_area(f: Facts) -> bool:
    """Return whether a range has enough negatives for a comparison, but not for one area."""
    many_positives = f.positives > MANY_POSITIVES_RATIO * f.negatives
    fewest = FEW_BESIDE_MANY_POSITIVES if many_positives else FEW_FOR_ONE_AREA
    return len(f.estimates) == 1 and FEW_IN_RANGE <= f.negatives_in_range < fewest


def _is_steep(f: Facts) -> bool:
    """Return whether most of the variance comes from a few negatives, as on a steep curve."""
    in_range = len(f.estimates) > 1 and FEW_IN_RANGE <= f.negatives_in_range < FEW_IN_STEEP_RANGE
    at_point = any(FEW_BEYOND_POINT <= k < FEW_BEYOND_STEEP_POINT for k in f.negatives_beyond)
    return (in_range or at_point) and f.variance_from_negatives > STEEP_VARIANCE_SHARE


def _has_small_cell(f: Facts) -> bool:
    """Return whether a cell of the 2 × 2 table at the cutoff has few subjects."""
    return min(f.positives_beyond, *f.negatives_beyond) < FEW_BESIDE_CUTOFF


def _has_coarse_scale(f: Facts) -> bool:
    """Return whether ties leave so much area undecided that it could sway a comparison."""
    if not f.is_partial and f.smaller_class >= ORDINARY_CLASS:
        return False
    strictness = STRICTER_FOR_MARGIN if f.is_margin else 1
    area, excess = f.tied_area_in_se
    return area > strictness * MAX_TIED_AREA_IN_SE or excess > strictness * MAX_TIED_EXCESS_IN_SE


def _unequal_classes(f: Facts) -> list[tuple[float, int]]:
    """Return the effective and the real size of each class that a few subjects dominate."""
    return [
        (effective, size)
        for effective, size in f.effective_classes
        if effective < min(MODEST_CLASS, LEAST_EFFECTIVE_SHARE * size)
    ]


def _warning_of_unequal_subjects(f: Facts) -> str:
    """Return the warning for the first class that a few subjects dominate."""
    effective, size = _unequal_classes(f)[0]
    what = "weights" if f.has_unequal_weights else "numbers of rows"
    check = "trimmed weights" if f.has_unequal_weights else "fewer rows of the largest subjects"
    return (
        f"The subjects have very unequal {what}, so the {size:,} in a class are worth only about "
        f"{effective:.0f}. The result may look surer than it is. Check it with {check}."
    )


def _has_small_strata(f: Facts) -> bool:
    """Return whether the strata are so small that their curves' steps bias the mean curve."""
    if f.specificities:
        return f.is_stratified
    return f.negatives_in_stratum < (FEW_IN_STRATUMS_RANGE if f.is_partial else FEW_IN_STRATUM)


def _per_coefficient(f: Facts) -> float:
    """Return the subjects of the smaller class for each coefficient of a logistic model."""
    return f.smaller_class / f.coefficients


_AREA = {Estimand.AREA}
_POINTS = {Estimand.POINT, Estimand.SENSITIVITY}
_RANKS = {Estimand.AREA, Estimand.POINT, Estimand.PRECISION}
_ESTIMATES = _RANKS | _POINTS | {Estimand.BINORMAL}

RULES = (
    Rule(
        "small-class",
        Reason.FEW_SUBJECTS,
        _ESTIMATES,
        _has_small_class,
        f"A class has under {SMALL_CLASS} subjects; for a maximum-likelihood fit, under "
        f"{MODEST_CLASS}",
        "one class had few subjects",
        lambda f: _warning_of_small_class(
            min(smaller for smaller, _ in f.class_sizes if smaller > 1)
        ),
    ),
    Rule(
        "unbalanced-classes",
        Reason.FEW_SUBJECTS,
        _ESTIMATES,
        lambda f: any(is_unbalanced(*sizes) for sizes in f.class_sizes),
        f"A class has under {MODEST_CLASS} subjects, and the other over {UNBALANCED_RATIO} times "
        "as many",
        "one class had few subjects",
        lambda f: _warning_of_small_class(
            min(sizes[0] for sizes in f.class_sizes if is_unbalanced(*sizes))
        ),
    ),
    Rule(
        "many-curves",
        Reason.FEW_SUBJECTS,
        _ESTIMATES,
        lambda f: f.contrasts > 1 and f.smaller_class < SUBJECTS_PER_CONTRAST * f.contrasts,
        f"In a test of three or more curves, the smaller class has under {SUBJECTS_PER_CONTRAST} "
        "subjects for each degree of freedom",
        "there were few subjects for the number of curves",
        lambda f: (
            f"With {f.contrasts} degrees of freedom and only {f.smaller_class} subjects in a "
            "class, the p-value may be too small. The χ² test needs about "
            f"{SUBJECTS_PER_CONTRAST * f.contrasts}."
        ),
    ),
    Rule(
        "few-degrees-of-freedom",
        Reason.FEW_SUBJECTS,
        {Estimand.BINORMAL},
        lambda f: f.error_df < FEW_ERROR_DF,
        f"In `binormal_test`, the variances have under {FEW_ERROR_DF} degrees of freedom",
        "one class had few subjects",
        lambda _: "With so few subjects in a class, the p-value may be too small.",
    ),
    Rule(
        "few-for-precision",
        Reason.FEW_SUBJECTS,
        {Estimand.PRECISION},
        lambda f: f.subjects_for_precision < SUBJECTS_FOR_PRECISION,
        f"For average precision, there are under {SUBJECTS_FOR_PRECISION} positives, or the "
        f"negatives × the odds of the prevalence are under {SUBJECTS_FOR_PRECISION}",
        "few subjects had the highest scores",
        lambda _: (
            "With few subjects among the highest scores, average precision is too high on "
            "average, and its interval may be too narrow."
        ),
    ),
    Rule(
        "few-per-coefficient",
        Reason.FEW_SUBJECTS,
        {Estimand.ADDED_VALUE},
        lambda f: _per_coefficient(f) < SUBJECTS_PER_COEFFICIENT,
        f"For added value, the smaller class has under {SUBJECTS_PER_COEFFICIENT} subjects for "
        "each coefficient",
        "there were few subjects for the number of coefficients",
        lambda _: "With so few subjects for each coefficient, the p-value may be too small.",
    ),
    Rule(
        "little-overlap",
        Reason.LITTLE_OVERLAP,
        _RANKS,
        lambda f: bool(_barely_overlapping(f)),
        f"The overlap is above 0 and under {LEAST_OVERLAP}; for a margin, under "
        f"{LEAST_OVERLAP_FOR_MARGIN}",
        "a marker separated the two classes almost perfectly",
        lambda f: (
            f"The classes overlap too little on {' and '.join(_barely_overlapping(f))} for a "
            "study of this size, so the interval may be too narrow."
        ),
    ),
    Rule(
        "rare-class",
        Reason.LITTLE_OVERLAP,
        _RANKS,
        lambda f: _has_little_overlap_where([ratio > RARE_RATIO for ratio in f.class_ratios], f),
        f"The overlap is under {LEAST_OVERLAP_IF_RARE}, and one class is over {RARE_RATIO} times "
        "as large as the other",
        "one class was rare and few of its subjects were misranked",
    ),
    Rule(
        "separating-combination",
        Reason.LITTLE_OVERLAP,
        _RANKS,
        lambda f: _has_little_overlap_where(f.are_combinations, f),
        f"The overlap of a combination of markers is under {LEAST_OVERLAP_IF_RARE}",
        "the combined marker misranked few subjects",
    ),
    Rule(
        "markers-agree",
        Reason.LITTLE_OVERLAP,
        _AREA,
        lambda f: (
            f.is_margin and f.overlap_left_by_pairing < LEAST_OVERLAP_FOR_MARGIN <= min(f.overlaps)
        ),
        "In a test with a margin, the two markers mostly misrank the same subjects: the overlap × "
        f"(the paired variance / the unpaired variance) is under {LEAST_OVERLAP_FOR_MARGIN}",
        "the markers disagreed on few subjects",
        lambda _: (
            "The markers disagree on few subjects for a study of this size, so a one-sided "
            "p-value may be a little too small."
        ),
    ),
    Rule(
        "no-variance",
        Reason.LITTLE_OVERLAP,
        _ESTIMATES,
        lambda f: f.se == 0,
        "The standard error is 0",
        "the published standard error was 0",
        lambda _: (
            "The standard error is 0, as happens when the classes do not overlap where it counts, "
            "or the markers rank the subjects alike. The interval and p-value are not to be "
            "trusted."
        ),
    ),
    Rule(
        "near-perfect-readers",
        Reason.LITTLE_OVERLAP,
        {Estimand.READERS_MEAN_AUC},
        lambda f: f.smaller_class * (1 - f.fitted_auc) < LEAST_OVERLAP_FOR_READERS,
        "In a margin for new readers, the overlap of the higher mean AUC is under "
        f"{LEAST_OVERLAP_FOR_READERS}",
        "the readers separated the two classes almost perfectly",
    ),
    Rule(
        "separating-model",
        Reason.LITTLE_OVERLAP,
        {Estimand.ADDED_VALUE},
        lambda f: (
            not f.has_converged
            or _per_coefficient(f) * (1 - f.fitted_auc) < LEAST_OVERLAP_PER_COEFFICIENT
        ),
        f"For added value, the model's overlap is under {LEAST_OVERLAP_PER_COEFFICIENT} for each "
        "coefficient, or its fit does not converge",
        "the logistic model separated the two classes almost perfectly",
        lambda _: "With so little overlap between the classes, the p-value may be too small.",
    ),
    Rule(
        "narrow-range",
        Reason.NARROW_PART,
        _AREA,
        lambda f: f.negatives_in_range < FEW_IN_RANGE,
        f"The range spans under {FEW_IN_RANGE} negatives",
        "the range spanned few subjects",
        lambda f: (
            f"The range spans only {f.negatives_in_range:.2g} of the {f.classes[0]}s, so the "
            f"interval and p-value are rough. Widen it to span at least {FEW_IN_RANGE}."
        ),
    ),
    Rule(
        "narrow-range-alone",
        Reason.NARROW_PART,
        _AREA,
        _has_narrow_range_for_one_area,
        f"For a single partial AUC, the range spans under {FEW_FOR_ONE_AREA} negatives. The limit "
        f"is {FEW_BESIDE_MANY_POSITIVES} if there are over {MANY_POSITIVES_RATIO} positives for "
        "each negative",
        "the range spanned few subjects",
        lambda f: (
            f"The range spans only {f.negatives_in_range:.2g} of the {f.classes[0]}s, so the "
            "interval may be a little too narrow."
        ),
    ),
    Rule(
        "few-beyond-point",
        Reason.NARROW_PART,
        _POINTS,
        lambda f: min(f.negatives_beyond) < FEW_BEYOND_POINT,
        f"Under {FEW_BEYOND_POINT} negatives lie beyond the chosen specificity",
        "few subjects lay beyond the chosen specificity",
        lambda f: (
            f"Fewer than {FEW_BEYOND_POINT} negatives lie beyond specificity "
            f"{min(f.specificities, key=lambda p: min(p, 1 - p)):g}, so the interval and p-value "
            "are rough."
        ),
    ),
    Rule(
        "steep-curve",
        Reason.NARROW_PART,
        {Estimand.AREA, Estimand.POINT},
        _is_steep,
        f"In a comparison, the negatives give over {STEEP_VARIANCE_SHARE:.0%} of a curve's "
        f"variance, with under {FEW_IN_STEEP_RANGE} in the range or under "
        f"{FEW_BEYOND_STEEP_POINT} beyond the specificity",
        "the curve was steep where few subjects lay",
        lambda f: (
            f"The standard error rests mostly on the few {f.classes[0]}s in this part of the "
            "curve, so the p-value may be a little too small."
        ),
    ),
    Rule(
        "small-cell",
        Reason.NARROW_PART,
        {Estimand.SENSITIVITY},
        _has_small_cell,
        f"For one sensitivity, a class has under {FEW_BESIDE_CUTOFF} subjects on one side of the "
        "cutoff",
        "few subjects lay on one side of the cutoff",
        lambda _: (
            f"A class has fewer than {FEW_BESIDE_CUTOFF} subjects on one side of the cutoff, so "
            "Greenhouse and Mantel's large-sample interval may be too narrow."
        ),
    ),
    Rule(
        "steep-at-cutoff",
        Reason.NARROW_PART,
        {Estimand.SENSITIVITY},
        lambda f: (
            not _has_small_cell(f)
            and min(f.negatives_beyond) < FEW_FOR_STEEP_SENSITIVITY
            and f.variance_over_binomial > STEEP_VARIANCE_RATIO
        ),
        f"For one sensitivity, the variance is over {STEEP_VARIANCE_RATIO} times the binomial "
        f"one, with under {FEW_FOR_STEEP_SENSITIVITY} negatives beyond the cutoff",
        "the curve was steep where few subjects lay",
        lambda _: (
            "The curve is steep here, so the interval rests mostly on its slope, which few "
            "negatives show. It may be too narrow."
        ),
    ),
    Rule(
        "coarse-scale",
        Reason.TIES,
        _AREA,
        _has_coarse_scale,
        "In a comparison, the area that depends on how ties are broken is over "
        f"{MAX_TIED_AREA_IN_SE} standard errors for one curve, or differs between the curves by "
        f"over {MAX_TIED_EXCESS_IN_SE} standard errors. In a test with a margin, both limits are "
        f"multiplied by {STRICTER_FOR_MARGIN}. The rule does not apply to whole AUCs with "
        f"{ORDINARY_CLASS} or more subjects in each class",
        "many scores were tied",
    ),
    Rule(
        "tied-at-point",
        Reason.TIES,
        _POINTS,
        lambda f: f.is_tied_at_specificity,
        "Scores tie at the chosen specificity",
        "scores were tied at the chosen specificity",
        lambda _: (
            "The asymptotic interval assumes no ties at the chosen specificity, and may miss."
        ),
    ),
    Rule(
        "tied-overlap",
        Reason.TIES,
        {Estimand.PERMUTATION},
        lambda f: f.has_ties_between_classes and fmean(f.overlaps) < LEAST_OVERLAP_WITH_TIES,
        "In `venkatraman_test`, scores tie between the classes, and the two curves' mean overlap "
        f"is under {LEAST_OVERLAP_WITH_TIES}",
        "scores were tied and few subjects were misranked",
        lambda _: (
            "With ties and so little overlap between the classes, Venkatraman and Begg's p-value "
            "can be much too small."
        ),
    ),
    Rule(
        "unequal-clusters",
        Reason.DESIGN,
        _ESTIMATES,
        lambda f: bool(_unequal_classes(f)),
        "Unequal weights or cluster sizes reduce a class's effective sample size to under "
        f"{MODEST_CLASS}, and to under {LEAST_EFFECTIVE_SHARE:.0%} of its number of subjects",
        "a few subjects carried much of the data",
        _warning_of_unequal_subjects,
    ),
    Rule(
        "sampling-weights",
        Reason.DESIGN,
        _ESTIMATES,
        lambda f: f.has_unequal_weights,
        "Sampling weights differ within a class",
        "the subjects had unequal sampling weights",
    ),
    Rule(
        "small-strata",
        Reason.DESIGN,
        _AREA | _POINTS,
        _has_small_strata,
        f"The average fold, or level of a covariate, has under {FEW_IN_STRATUM} negatives, or "
        f"under {FEW_IN_STRATUMS_RANGE} in the range of a partial AUC. At a single specificity, "
        "the rule applies to folds and levels of any size",
        "the curve was a mean over folds or strata with few subjects in the range",
    ),
    Rule(
        "fitted-scores",
        Reason.DESIGN,
        _ESTIMATES,
        lambda f: f.inflation_of_fitted_scores > MAX_INFLATION,
        f"A cross-validated or combined score needs an allowance of over {MAX_INFLATION}",
        "the scores came from models fitted to these same data",
    ),
    Rule(
        "test-contradicts-interval",
        Reason.DISAGREEMENT,
        {Estimand.AREA, Estimand.BINORMAL},
        lambda f: f.test_contradicts_interval,
        "The published test is significant although its interval contains the null value, or the "
        "reverse. This can happen for one AUC, and for two binormal AUCs, because the test and the "
        "interval use different scales",
        "the published test and its confidence interval contradicted each other",
        lambda _: (
            "The test and the interval disagree, because they use different scales, as in NCSS."
        ),
    ),
)
RULES_BY_CODE = {rule.code: rule for rule in RULES}


class Choice(NamedTuple):
    """The method, and the rules that the study meets, whichever method was asked for."""

    method: str
    reasons: tuple[Rule, ...]
    resamples: bool = True  # Otherwise even an empirical curve's limits come from Student's t.


def choose(facts: Facts, asked: Inference = "auto") -> Choice:
    """Return the method for these facts, with the rules that they meet. Nothing else decides."""
    if facts.obstacle_to_resampling:  # There is no other method, so only the warnings matter.
        return Choice(ASYMPTOTIC, tuple(r for r in RULES if r.warning and r.applies(facts)))
    met = tuple(rule for rule in RULES if rule.applies(facts))
    if asked == ASYMPTOTIC or math.isnan(facts.se):
        return Choice(ASYMPTOTIC, met)
    if asked == SMALL_SAMPLE:
        return Choice(SMALL_SAMPLE, met)
    if not met:
        return Choice(ASYMPTOTIC, ())
    # A rule with no warning is only a precaution, which a large study does without.
    serious = tuple(rule for rule in met if rule.warning)
    if facts.cells <= MAX_CELLS and (serious or not _is_large(facts)):
        return Choice(SMALL_SAMPLE, met)
    # The study is too large to resample. The noise of fitted scores does not fade with its size,
    # however, so they keep their allowance, on limits from Student's t.
    if facts.inflation_for_the_fit > MAX_INFLATION:
        return Choice(SMALL_SAMPLE, met, resamples=False)
    return Choice(ASYMPTOTIC, serious)


def _is_large(facts: Facts) -> bool:
    """Return whether the study is large enough to do without the rules that are precautions.

    That saves the time of resampling. A margin for new readers draws nothing, so it never counts as
    large.
    """
    smaller = facts.effective_smaller_class
    is_large = smaller >= ORDINARY_CLASS and max(facts.cells, smaller) > LARGE_STUDY
    return is_large and facts.estimand is not Estimand.READERS_MEAN_AUC
