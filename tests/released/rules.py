"""A study on each side of every rule by which 0.2.0's `inference="auto"` chose a method.

Each rule has one number to turn, such as the size of a class. The recorder tries its values in
order, and keeps the two neighbours between which the method changes.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

import roc_widgets as rw

from .studies import clustered, curves_of, in_turn, rated, read_by, study_of, table, weighted


class Rule(NamedTuple):
    values: Iterable
    run: Callable  # Takes one of the values, and options such as `rng`.


RULES = {}
HIGHER_AUCS = [round(float(auc), 3) for auc in np.arange(0.6, 0.999, 0.004)]
NARROWER = [width / 200 for width in range(100, 0, -1)]


def rule(values):
    def register(run):
        RULES[run.__name__] = Rule(values, run)
        return run

    return register


def fewer(most, least=2):
    return range(most, least - 1, -1)


# Few subjects


@rule(fewer(14))
def small_class(positives, **options):
    return rw.compare_auc(*curves_of(table(20, positives, (0.65, 0.6))), **options)


@rule(fewer(34))
def small_class_beside_a_large_one(positives, **options):
    return rw.auc(curves_of(table(120, positives))[0], **options)


@rule(range(56, 70))
def large_class_beside_a_small_one(negatives, **options):
    return rw.compare_auc(*curves_of(table(negatives, 20)), **options)


@rule(fewer(14))
def small_class_in_independent_samples(positives, **options):
    first, second = table(40, 40), table(20, positives, (0.65, 0.6), seed=1)
    return rw.compare_auc(curves_of(first)[0], curves_of(second)[0], **options)


@rule(fewer(34))
def small_class_for_maximum_likelihood(positives, **options):
    return rw.compare_auc(*curves_of(table(40, positives)), model="binormal-ml", **options)


@rule(fewer(14))
def small_class_for_the_binormal_model(positives, **options):
    return rw.auc(curves_of(table(20, positives))[0], model="binormal", **options)


@rule(fewer(14))
def small_class_for_the_parametric_test(positives, rng=None, **options):
    return rw.wieand_parametric_test(*curves_of(table(20, positives)), **options)


@rule(fewer(60, 10))
def few_degrees_of_freedom_for_the_binormal_test(size, rng=None, **options):
    return rw.binormal_test(*curves_of(table(size, size)), **options)


@rule(fewer(64))
def many_curves_in_one_test(positives, **options):
    return rw.contrast_test(curves_of(table(80, positives, (0.75, 0.7, 0.65))), **options)


@rule(fewer(404))
def few_positives_for_average_precision(positives, **options):
    return rw.average_precision(curves_of(table(900, positives))[0], **options)


@rule([0.6, 0.5, 0.45, 0.42, 0.4, 0.35])
def few_negatives_for_average_precision(prevalence, **options):
    curves = curves_of(table(500, 500))
    return rw.compare_average_precision(*curves, prevalence=prevalence, **options)


@rule(fewer(24))
def few_subjects_for_each_coefficient(positives, rng=None, **options):
    return rw.added_value_test(study_of(table(40, positives + 10)), ["a"], ["b"], **options)


# Little overlap, and markers that agree


@rule(HIGHER_AUCS)
def little_overlap(auc, **options):
    return rw.compare_auc(*curves_of(table(40, 40, (auc, 0.7))), **options)


@rule(HIGHER_AUCS)
def little_overlap_in_a_window(auc, **options):
    return rw.wieand_test(*curves_of(table(120, 40, (auc, 0.7))), specificity=(0.5, 1), **options)


@rule(HIGHER_AUCS)
def little_overlap_for_a_margin(auc, **options):
    return rw.noninferiority_test(*curves_of(table(40, 40, (auc, 0.7), 0)), margin=0.1, **options)


@rule(HIGHER_AUCS)
def little_overlap_with_a_rare_class(auc, **options):
    return rw.auc(curves_of(table(400, 50, (auc,)))[0], **options)


@rule(range(246, 260))
def rare_class_with_little_overlap(negatives, **options):
    return rw.auc(curves_of(table(negatives, 50, (0.88,)))[0], **options)


@rule(HIGHER_AUCS[45:])
def little_overlap_for_a_combination(auc, **options):
    study = study_of(table(100, 100, (auc, 0.75))).combine(["a", "b"], name="both", rng=0)
    return rw.auc(study["both"], **options)


@rule(HIGHER_AUCS)
def little_overlap_for_added_value(auc, rng=None, **options):
    return rw.added_value_test(study_of(table(60, 60, (auc, 0.7))), ["a"], ["b"], **options)


@rule(HIGHER_AUCS[50:])
def little_overlap_for_new_readers(auc, **options):
    curves = curves_of(read_by(4, 30, 30, (auc, 0.85)), subject="case", reader="reader")
    return rw.noninferiority_test(*curves, margin=0.05, **options)


@rule([correlation / 100 for correlation in range(50, 100)])
def markers_that_agree_for_a_margin(correlation, **options):
    curves = curves_of(table(60, 60, (0.75, 0.75), correlation))
    return rw.equivalence_test(*curves, bounds=0.05, **options)


@rule([0.1, 0.0])
def no_variance(share_of_b, **options):
    data = table(60, 60)
    return rw.compare_auc(*curves_of(data.assign(b=data.a + share_of_b * data.b)), **options)


# Part of a curve


@rule(NARROWER)
def narrow_range(width, **options):
    curves = curves_of(table(100, 40, (0.6, 0.55)))
    return rw.compare_auc(*curves, fpr=(0.5, 0.5 + width), **options)


@rule(NARROWER)
def narrow_range_of_sensitivity(width, **options):
    curves = curves_of(table(30, 100, (0.6, 0.55)))
    return rw.compare_auc(*curves, sensitivity=(0.6 - width, 0.6), **options)


@rule(NARROWER)
def narrow_range_for_one_area(width, **options):
    return rw.auc(curves_of(table(100, 100))[0], fpr=(0, width), **options)


@rule(NARROWER)
def narrow_range_beside_many_positives(width, **options):
    return rw.auc(curves_of(table(100, 160))[0], fpr=(0, width), **options)


@rule(NARROWER)
def steep_curve_in_a_range(width, **options):
    return rw.compare_auc(*curves_of(table(100, 300)), fpr=(0, width), **options)


@rule(NARROWER)
def steep_curve_in_a_window(width, **options):
    return rw.wieand_test(*curves_of(table(100, 300)), specificity=(1 - width, 1), **options)


@rule(NARROWER)
def steep_curve_at_a_point(fpr, **options):
    return rw.wieand_test(*curves_of(table(200, 900)), specificity=1 - fpr, **options)


@rule([0.05, 0.045])
def few_negatives_beyond_a_point(fpr, **options):
    curves = curves_of(table(100, 34, (0.55, 0.55), seed=3))
    return rw.wieand_test(*curves, specificity=1 - fpr, **options)


@rule([6, 4, 3, 2, 1])
def ties_at_a_point(decimals, **options):
    return rw.wieand_test(*curves_of(table(200, 200).round(decimals)), specificity=0.7, **options)


@rule(NARROWER)
def few_on_one_side_of_a_cutoff(fpr, **options):
    curve = curves_of(table(100, 40, (0.6,)))[0]
    return rw.sensitivity_interval(curve, specificity=1 - fpr, **options)


@rule(NARROWER)
def steep_curve_for_one_sensitivity(fpr, **options):
    curve = curves_of(table(300, 900))[0]
    return rw.sensitivity_interval(curve, specificity=1 - fpr, **options)


# Ties


@rule(fewer(40))
def ties_in_a_study_of_ordinary_size(categories, **options):
    data = rated(table(200, 150), a=categories, b=categories)
    return rw.compare_auc(*curves_of(data), **options)


@rule(fewer(40))
def ties_on_one_marker_in_a_study_of_ordinary_size(categories, **options):
    return rw.compare_auc(*curves_of(rated(table(200, 150), a=categories)), **options)


@rule(fewer(40))
def ties_in_a_small_study(categories, **options):
    data = rated(table(25, 25, correlation=0.8), a=categories, b=categories)
    return rw.compare_auc(*curves_of(data), **options)


@rule(fewer(40))
def ties_in_a_range(categories, **options):
    data = rated(table(200, 150), a=categories, b=categories)
    return rw.compare_auc(*curves_of(data), fpr=(0, 0.3), **options)


@rule(range(1400, 2600, 100))
def ties_in_a_large_study(size, **options):
    return rw.compare_auc(*curves_of(rated(table(size, size), a=5, b=5)), **options)


# Designs


@rule(range(1, 20))
def unequal_clusters(largest, **options):
    return rw.compare_auc(*curves_of(clustered(table(50, 50), largest), subject="id"), **options)


@rule([1, 1.5])
def sampling_weights(heaviest, **options):
    return rw.compare_auc(*curves_of(weighted(table(100, 100), heaviest), weight="w"), **options)


@rule(range(1800, 2600, 100))
def sampling_weights_in_a_large_study(size, **options):
    return rw.auc(curves_of(weighted(table(size, size), 2), weight="w")[0], **options)


@rule(range(4, 10))
def few_negatives_in_a_level(levels, **options):
    data = table(60, 120)
    study = study_of(data.assign(site=[f"site {k}" for k in in_turn(data, levels)])).adjust("site")
    return rw.compare_auc(study["a"], study["b"], **options)


@rule(NARROWER)
def few_negatives_in_a_levels_range(width, **options):
    data = table(300, 300)
    study = study_of(data.assign(site=np.array(["x", "y", "z"])[in_turn(data, 3)])).adjust("site")
    return rw.compare_auc(study["a"], study["b"], fpr=(0, width), **options)


@rule([None, "k"])
def folds_at_a_point(fold, **options):
    data = table(400, 400, (0.85, 0.8))
    curves = curves_of(data.assign(k=in_turn(data, 2)), fold=fold)
    return rw.wieand_test(*curves, specificity=0.7, **options)


@rule(HIGHER_AUCS[70::-1])
def weak_learner_in_folds(auc, **options):
    data = table(300, 300, (auc,))
    return rw.auc(curves_of(data.assign(k=in_turn(data, 5)), fold="k")[0], **options)


@rule([0.62, 0.6, 0.58, 0.56, 0.54])
def weak_learner_in_a_large_study(auc, **options):
    data = table(2500, 2500, (auc,))
    return rw.auc(curves_of(data.assign(k=in_turn(data, 5)), fold="k")[0], **options)


@rule(HIGHER_AUCS[40::-2])
def weak_combination(auc, **options):
    study = study_of(table(100, 100, (auc, 0.55))).combine(["a", "b"], name="both", rng=0)
    return rw.auc(study["both"], **options)


@rule([90_000, 40_000])
def too_many_corners_to_resample(size, **options):
    return rw.auc(curves_of(table(size, size))[0], fpr=(0, 0.00005), **options)


# Warnings that changed the method in 0.2.0


@rule([auc / 1000 for auc in range(880, 1000)])
def binormal_test_and_interval_disagree(auc, **options):
    curves = curves_of(table(30, 30, (auc, 0.9), seed=2))
    return rw.compare_auc(*curves, model="binormal", **options)


@rule([False, True])
def scores_that_are_not_normal(skewed, **options):
    data = table(200, 200)
    scores = np.exp(data.a) if skewed else data.a
    return rw.auc(curves_of(data.assign(a=scores))[0], model="binormal", **options)


@rule(["higher", "lower"])
def auc_below_chance(direction, **options):
    return rw.compare_auc(*curves_of(table(400, 400), direction=direction), **options)


@rule([1.0, 0.3])
def range_below_the_diagonal(spread, **options):
    data = table(300, 300, (0.6,))
    scores = np.where(data.y, spread * (data.a - 0.3) + 0.3, data.a)
    return rw.auc(curves_of(data.assign(a=scores))[0], fpr=(0, 0.2), **options)


@rule([1000, 0])
def two_studies_that_look_alike(first_row, **options):
    data = table(200, 200)
    again = data.set_axis(data.index + first_row)
    return rw.compare_auc(curves_of(data)[0], curves_of(again)[1], **options)


@rule([-1, -0.9])
def contrast_that_does_not_add_up(weight_of_b, **options):
    return rw.contrast_test(curves_of(table(200, 200)), contrast=[1, weight_of_b], **options)
