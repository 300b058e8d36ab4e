"""The intervals, p-values and methods of a release, in a form that JSON can hold."""

import math
from itertools import pairwise

import numpy as np
from scipy.stats import norm

from .rules import RULES

SEEDS = 20  # For the Monte Carlo error of what is simulated.
EXACT = ("estimate", "se", "statistic", "asymptotic_ci", "asymptotic_pvalue")


def numbers(value):
    """A number or an array as a list, with None for NaN and for infinity."""
    return [float(x) if math.isfinite(x) else None for x in np.ravel(value)]


def reported(result):
    """The limits, and the p-value as a normal deviate, whose Monte Carlo error is steadier."""
    limits = getattr(result, "ci", (math.nan, math.nan))
    return [*limits, norm.isf(getattr(result, "pvalue", math.nan) / 2)]


def described(run, value):
    result = run(value)
    again = np.nan_to_num([reported(run(value, rng=seed)) for seed in range(SEEDS)], posinf=0)
    return {
        "value": value,
        "inference": result.inference,
        "exact": {name: numbers(getattr(result, name)) for name in EXACT if hasattr(result, name)},
        "limits_and_deviate": numbers(reported(result)),
        "monte_carlo_errors": numbers(again.std(axis=0, ddof=1).round(12)),
        "asymptotic_warnings": list(run(value, inference="asymptotic").warnings),
    }


def both_sides(name, rule):
    methods = ((value, rule.run(value).inference) for value in rule.values)
    for (before, first), (after, second) in pairwise(methods):
        if first != second:
            return [described(rule.run, before), described(rule.run, after)]
    raise ValueError(f"No value of {name} changes the method from {second}.")


def intervals():
    return {name: both_sides(name, rule) for name, rule in RULES.items()}
