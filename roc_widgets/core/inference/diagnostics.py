"""When a normal approximation is doubtful.

These limits decide where `inference="auto"` leaves the published recipe, so moving one changes
numbers that users have reported.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..models.estimate import Estimate
from ..resampling.allowances import step_of
from ..study.combination import combination_of
from ..study.curve import ranking_of
from ..study.design import Design
from ..support.arrays import dot
from .remarks import Remarks
from .scales import remark_on_scales

# The cautions that small-sample inference answers.
DOUBTS = frozenset(
    {"few-beyond-point", "little-overlap", "many-curves", "markers-agree", "narrow-range"}
    | {"narrow-range-alone", "no-variance", "scales-disagree", "small-cell", "small-class"}
    | {"steep-curve", "tied-at-point", "unequal-clusters"}
)

FEW_NEGATIVES = 5  # Beyond a single specificity.
FEW_IN_RANGE = 8
LEAST_OVERLAP = 1.25  # The smaller class × (1 - area).
LEAST_FOR_ONE_TAIL = 3
LEAST_FOR_READERS = 2  # In margins for new readers.
LEAST_IF_FRAGILE = 10  # With a rare class, or for a combination.
LEAST_WITH_TIES = 1.5
FEW_FOR_ONE_AREA = 15  # Negatives in its range.
FEW_BESIDE_MANY = 25  # The same, with over 1.5 positives to a negative.
FEW_IN_STEEP_RANGE = 20
FEW_BEYOND_STEEP_POINT = 30
FEW_FOR_STEEP_SLOPE = 80  # The same, for Greenhouse and Mantel's interval.


def remark_on_se(se: float, remarks: Remarks) -> None:
    if math.isnan(se):
        m, _ = min((design.subject_sizes for design in remarks.designs), key=min)
        remarks.warn(
            "single-subject",
            f"There is only one {remarks.classes[m != 1]} subject, so there is no "
            "standard error, interval or p-value. Each class needs at least two.",
        )
    elif se == 0:
        remarks.warn(
            "no-variance",
            "The standard error is 0, as happens when the classes do not overlap where it counts, "
            "or the markers rank the subjects alike. The interval and p-value are not to be "
            "trusted.",
        )
    remark_on_sizes(remarks)


def lopsided(design: Design) -> bool:
    """Whether nearly all of a variance comes from a class that is too small to show it well."""
    small, large = sorted(design.subject_sizes)
    return 1 < small < 30 and large > 3 * small


def remark_on_sizes(remarks: Remarks, few: int = 10) -> None:
    for design in remarks.designs:
        small = min(design.subject_sizes)
        if 1 < small < few or lopsided(design):
            remarks.warn(
                "small-class",
                f"With only {small} subjects in a class, the interval may be too narrow and the "
                "p-value too small.",
            )
    remark_on_clusters(remarks)


def remark_on_clusters(remarks: Remarks) -> None:
    """A few subjects with most of the rows make a class smaller than it looks."""
    for design in remarks.designs:
        for worth, size in sorted(zip(design.effective_sizes, design.subject_sizes, strict=True)):
            if worth < min(30, 2 * size / 3):
                what = "weights" if design.uneven else "numbers of rows"
                check = "trimmed weights" if design.uneven else "fewer rows of the largest subjects"
                remarks.warn(
                    "unequal-clusters",
                    f"The subjects have very unequal {what}, so the {size:,} in a class "
                    f"are worth only about {worth:.0f}. The result may look surer than it is. "
                    f"Check it with {check}.",
                )
                break


def remark_on_polygon_areas(
    areas: Sequence[Estimate], fpr: tuple[float, float], remarks: Remarks, one_tail: bool
) -> None:
    """A test of `one_tail` shows a skew or a bias sooner, so it is warned of them sooner."""
    width = fpr[1] - fpr[0]
    remark_on_width(width, remarks)
    remark_on_overlap(remarks, least=LEAST_FOR_ONE_TAIL if one_tail else LEAST_OVERLAP)
    if len(areas) == 1:
        remark_on_one_area(width, remarks)
    else:
        remark_on_steep_range(areas, width, remarks)
        if one_tail:
            remark_on_agreement(areas[0], areas[1], remarks)
    remark_on_steps(areas, fpr, remarks, strictness=0.4 if one_tail else 1)


def remark_on_overlap(remarks: Remarks, least: float = LEAST_OVERLAP) -> None:
    """Near a perfect area, an empirical variance rests on the few subjects who are misranked."""
    for curve, label in zip(remarks.curves, remarks.labels, strict=True):
        ranking = ranking_of(curve)
        smaller, larger = sorted(ranking.design.subject_sizes)
        overlap = smaller * (1 - ranking.area)
        # A common class adds next to no variance that could stand in for what those few hide. And
        # near separation a combination's folds differ in scale, which lowers their pooled area.
        fragile = larger > 5 * smaller or combination_of(ranking) is not None
        remarks.cautioned |= fragile and overlap < LEAST_IF_FRAGILE
        if smaller >= 10 and 0 < overlap < least:
            remarks.warn(
                "little-overlap",
                f"The classes overlap too little on {label} for a study of this size, so the "
                "interval may be too narrow.",
            )


def remark_on_tied_overlap(remarks: Remarks) -> None:
    """Swapped ranks do not vary enough where the few misranked subjects lie in ties."""
    rankings = [ranking_of(curve) for curve in remarks.curves]
    overlap = np.mean([min(r.design.subject_sizes) * (1 - r.area) for r in rankings])
    tied = any(r.lumpy and dot(r.negatives, r.positives) for r in rankings)
    if tied and overlap < LEAST_WITH_TIES:
        remarks.warn(
            "tied-overlap",
            "With ties and so little overlap between the classes, Venkatraman and Begg's p-value "
            "can be much too small. If both markers use one scale, swap values; otherwise go by "
            "the window scan.",
        )


def remark_on_agreement(a: Estimate, b: Estimate, remarks: Remarks) -> None:
    """A difference between markers that mostly agree is skewed, which one tail feels."""
    apart = a.se**2 + b.se**2
    if remarks.paired and apart > 0:
        smaller = min(remarks.designs[0].subject_sizes)
        overlap = smaller * min(1 - ranking_of(curve).area for curve in remarks.curves)
        if overlap * (a - b).se ** 2 / apart < LEAST_FOR_ONE_TAIL <= overlap:
            remarks.warn(
                "markers-agree",
                "The markers disagree on few subjects for a study of this size, so a one-sided "
                "p-value may be a little too small.",
            )


def remark_on_steps(
    estimates: Sequence[Estimate],
    fpr: tuple[float, float],
    remarks: Remarks,
    unit: float = 1,
    strictness: float = 1,
) -> None:
    """Long steps put the published recipe in doubt. An estimate times `unit` is an area."""
    remark_on_scales(remarks, lambda i, j: unit * (estimates[i] - estimates[j]).se, fpr)
    if len(estimates) < 2 or not any(ranking_of(curve).coarse for curve in remarks.curves):
        return
    # The area between each polygon and the staircase above it.
    rooms = [
        dot(np.diff(np.clip(curve.fpr, *fpr)), np.diff(curve.tpr)) / 2 for curve in remarks.curves
    ]
    most, least = int(np.argmax(rooms)), int(np.argmin(rooms))
    errors = [strictness * unit * (estimates[most] - other).se for other in estimates]
    unequal = rooms[most] - rooms[least] > 0.6 * errors[least] > 0
    remarks.cautioned |= unequal or any(rooms[most] > 3 * error > 0 for error in errors)


def remark_on_strata(width: float, remarks: Remarks) -> None:
    """Over part of the axis, each stratum's staircase has a bias that their mean keeps."""
    step = max(step_of(ranking_of(curve)) for curve in remarks.curves)
    remarks.cautioned |= step * (FEW_IN_STEEP_RANGE if width < 1 - 1e-9 else 10) > width


def remark_on_width(width: float, remarks: Remarks) -> None:
    """The normal approximation needs a few negatives within a range of FPR."""
    remark_on_strata(width, remarks)
    spanned = width * min(design.subject_sizes[0] for design in remarks.designs)
    if width < 1 - 1e-9 and spanned < FEW_IN_RANGE - 1e-9:
        remarks.warn(
            "narrow-range",
            f"The range spans only {spanned:.2g} of the {remarks.classes[0]}s, so the interval and "
            f"p-value are rough. Widen it to span at least {FEW_IN_RANGE}.",
        )


def remark_on_one_area(width: float, remarks: Remarks) -> None:
    """One partial area is skewed by the few negatives in its range, more than a difference is."""
    m, n = remarks.designs[0].subject_sizes
    few = FEW_BESIDE_MANY if n > 1.5 * m else FEW_FOR_ONE_AREA
    if width < 1 - 1e-9 and FEW_IN_RANGE <= width * m + 1e-9 < few:
        remarks.warn(
            "narrow-range-alone",
            f"The range spans only {width * m:.2g} of the {remarks.classes[0]}s, so the interval "
            "may be a little too narrow.",
        )


def remark_on_steep_range(estimates: Sequence[Estimate], width: float, remarks: Remarks) -> None:
    spanned = width * min(design.subject_sizes[0] for design in remarks.designs)
    if width < 1 - 1e-9 and FEW_IN_RANGE <= spanned + 1e-9 < FEW_IN_STEEP_RANGE:
        _remark_on_steepness(estimates, remarks)


def remark_on_steep_point(estimates: Sequence[Estimate], p: float, remarks: Remarks) -> None:
    remark_on_strata(min(p, 1 - p), remarks)
    beyond = min(p, 1 - p) * min(design.subject_sizes[0] for design in remarks.designs)
    if FEW_NEGATIVES <= beyond + 1e-9 < FEW_BEYOND_STEEP_POINT:
        _remark_on_steepness(estimates, remarks)


def _remark_on_steepness(estimates: Sequence[Estimate], remarks: Remarks) -> None:
    """Where a curve is steep, most of its variance comes from the few negatives there."""
    if any(each.from_negatives.se**2 > 2 / 3 * each.se**2 for each in estimates):
        remarks.warn(
            "steep-curve",
            f"The standard error rests mostly on the few {remarks.classes[0]}s in this part of the "
            "curve, so the p-value may be a little too small.",
        )
