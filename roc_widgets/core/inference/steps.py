"""What a small-sample interval or p-value can go through, each with its sentence for a paper."""

from enum import Enum


class Step(Enum):
    BOOTSTRAP = (
        "An empirical curve's confidence limits came from the Bayesian bootstrap (Rubin 1981), "
        "widened by pseudo-observations for extreme scores that the sample may have missed."
    )
    STUDENTS_T = "A fitted model's confidence limits came from Student's t distribution."
    FOR_WEIGHTS = "The limits were widened to allow for the unequal sampling weights."
    FOR_STRATA = "The limits were widened to allow for comparing subjects only within strata."
    FOR_THE_FIT = "The limits were widened to allow for the fitting of the scores to these data."
    MOVER = (
        "The limits of a difference were recovered from the small-sample limits of each curve "
        "(Zou and Donner 2008)."
    )
    SHRUNK_CORRELATION = (
        "The correlation between paired curves was shrunk towards 0 to allow for the sample's size."
    )
    LARGEST_CONTRAST = (
        "Several curves were tested by referring the most significant contrast among them to an F "
        "distribution."
    )
    HOTELLING = "The χ² statistic of the binormal parameters was referred to Hotelling's T²."
    LOGIT_OF_MEANS = (
        "The limits of each mean over readers came from Student's t distribution on the logit "
        "scale."
    )
    FIRTH = "The likelihood ratio was that of fits with Firth's penalty (Firth 1993)."
    RANDOM_TIE_ORDER = (
        "In each permutation, ties were broken at random, and the observed and the permuted "
        "statistic were both computed from the resulting ranks."
    )
