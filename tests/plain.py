"""Slow twins of the fast kernels, written straight from the definitions, in exact fractions."""

from fractions import Fraction
from itertools import pairwise, permutations, product
from math import ceil
from statistics import mean, variance

import numpy as np


def split(y, scores):
    rows = list(zip(y, scores, strict=True))
    return [s for d, s in rows if not d], [s for d, s in rows if d]


def share(values, test):
    return Fraction(sum(bool(test(v)) for v in values), len(values))


def curve(y, scores):
    negatives, positives = split(y, scores)
    return [(Fraction(0), Fraction(0))] + [
        tuple(share(group, lambda s, c=cutoff: s >= c) for group in (negatives, positives))
        for cutoff in sorted(set(scores), reverse=True)
    ]


def trapezoids(points, low, high):
    total = 0
    for (x0, y0), (x1, y1) in pairwise(points):
        left, right = max(x0, low), min(x1, high)
        if right > left:
            total += (right - left) * (y0 + (y1 - y0) * ((left + right) / 2 - x0) / (x1 - x0))
    return total


def influence(y, scores, fpr):
    """The negatives' values u and the positives' values v of the area over a range."""
    low, high = (Fraction(str(end)) for end in fpr)
    negatives, positives = split(y, scores)

    def weight_beyond(u):
        return high - min(max(u, low), high)

    terms = []
    for score in positives:
        a, b = (
            share(negatives, lambda s, c=score: s > c),
            share(negatives, lambda s, c=score: s >= c),
        )
        if a == b:
            on_end = 1 if a in (0, 1) else Fraction(1, 2)
            g = 1 if low < a < high else on_end if a in (low, high) else 0
            terms.append((score, weight_beyond(a), g, 0))
            continue
        knots = sorted({a, b} | {end for end in (low, high) if a < end < b})
        v = trapezoids([(u, weight_beyond(u)) for u in knots], a, b) / (b - a)
        g = (weight_beyond(a) - weight_beyond(b)) / (b - a)
        terms.append((score, v, g, (v - weight_beyond(b)) / (b - a)))
    u = [
        -mean(Fraction(g if x > s else e if x == s else 0) for s, _, g, e in terms)
        for x in negatives
    ]
    return u, [v for _, v, _, _ in terms]


def point_influence(y, scores, p, h):
    """The same for the sensitivity at specificity p: Wieand et al.'s (2.1) and (2.4)."""
    negatives, positives = split(y, scores)
    p, h = Fraction(str(p)), Fraction(str(h))

    def quantile(q):
        return sorted(negatives)[max(ceil(len(negatives) * q), 1) - 1]

    def sensitivity(q):
        return share(positives, lambda s: s > quantile(q))

    slope = (sensitivity(p + h) - sensitivity(p - h)) / (2 * h)
    cutoff = quantile(p)
    return [slope * int(x > cutoff) for x in negatives], [
        Fraction(int(s > cutoff)) for s in positives
    ]


def standard_error(u, v):
    return float(variance(u) / len(u) + variance(v) / len(v)) ** 0.5


def paired_error(first, second):
    u, v = ([x - y for x, y in zip(a, b, strict=True)] for a, b in zip(first, second, strict=True))
    return standard_error(u, v)


def clustered_covariance(y, subjects, first, second):
    """Obuchowski's (1997) covariance of two estimates, from each one's values (u, v) by row."""
    owners, everyone = split(y, subjects), set(subjects)

    def deviation(values, side, subject):
        """The subject's sum in one class, less its expected sum, over the size of the class."""
        own = [x for x, owner in zip(values[side], owners[side], strict=True) if owner == subject]
        return (sum(own) - len(own) * mean(values[side])) / len(values[side])

    def term(side, other, among):
        products = (deviation(first, side, i) * deviation(second, other, i) for i in among)
        return Fraction(len(among), len(among) - 1) * sum(products)

    within = term(0, 0, set(owners[0])) + term(1, 1, set(owners[1]))
    return float(within + term(0, 1, everyone) + term(1, 0, everyone))


def clustered_wieand_t(y, subjects, a, b):
    """The same as `wieand_t`, by the delta method, for clusters of normal scores without ties.

    The squares of two normal rows have twice their covariance squared, and the pairs of rows
    within a subject share one covariance for each pair of classes.
    """
    y, subjects, scores = np.asarray(y), np.asarray(subjects), np.array([a, b], dtype=float)
    rows = [np.flatnonzero(y == side) for side in (0, 1)]
    sizes = [len(set(subjects[part])) for part in rows]
    factors = [size / (size - 1) for size in sizes]
    means = np.array([scores[:, part].mean(axis=1) for part in rows]).T
    centred = scores - means[:, y]
    total = sum(f * scores[:, part].var(axis=1) for f, part in zip(factors, rows, strict=True))
    delta = (means[:, 1] - means[:, 0]) / total**0.5
    shift = centred[0] / total[0] ** 0.5 - centred[1] / total[1] ** 0.5
    values = -shift[rows[0]], shift[rows[1]]
    result = clustered_covariance(y, subjects, values, values)
    slopes = [-1, 1] * delta / (2 * total)
    mates = [(i, j) for i, j in permutations(range(len(y)), 2) if subjects[i] == subjects[j]]
    for k, m, c, d in product((0, 1), repeat=4):
        same = [(i, i) for i in rows[c] if c == d]
        across = [(i, j) for i, j in mates if (y[i], y[j]) == (c, d)]
        squares = sum(
            len(pairs) * mean(centred[k, i] * centred[m, j] for i, j in pairs) ** 2
            for pairs in (same, across)
            if pairs
        )
        scale = (factors[c] * factors[d]) ** 1.5 / (len(rows[c]) * len(rows[d]))
        result += 2 * slopes[k] * slopes[m] * scale * squares
    return delta[0] - delta[1], result**0.5


def mid_ranks(scores):
    return [
        sum(t < s for t in scores) + Fraction(sum(t == s for t in scores) + 1, 2) for s in scores
    ]


def positives_below(y, scores):
    """C(k) for k = 1 … N, rising linearly across ties, and the ranks that end a tie."""
    heights, ends = [Fraction(0)], set()
    for value in sorted(set(scores)):
        tied = [int(d) for d, s in zip(y, scores, strict=True) if s == value]
        for _ in tied:
            heights.append(heights[-1] + Fraction(sum(tied), len(tied)))
        ends.add(len(heights) - 1)
    return heights, ends


def venkatraman(y, a, b, ties="interpolate"):
    (first, first_ends), (second, second_ends) = positives_below(y, a), positives_below(y, b)
    ranks = first_ends & second_ends if ties == "common" else range(len(y))
    return float(2 * sum(abs(first[k] - second[k]) for k in ranks))


def error_matrix_statistic(y, r, s):
    """E from the paper's own matrix e_ik, for untied ranks."""

    def entry(d, r, s, k):
        first_right, second_right = (r > k) == bool(d), (s > k) == bool(d)
        return int(first_right) - int(second_right)

    rows = list(zip(y, r, s, strict=True))
    return sum(abs(sum(entry(*row, k) for row in rows)) for k in range(1, len(y)))


def swapped(a, b, swaps):
    rows = [(t, s) if swap else (s, t) for s, t, swap in zip(a, b, swaps, strict=True)]
    return [row[0] for row in rows], [row[1] for row in rows]


def slanted_distance(first, second, slope):
    """The largest horizontal gap between two curves along lines of slope -s."""
    lines = [np.array(points, dtype=float) for points in (first, second)]
    heights = [line[:, 1] + slope * line[:, 0] for line in lines]
    at = np.concatenate(heights)
    x = [np.interp(at, t, line[:, 0]) for t, line in zip(heights, lines, strict=True)]
    return np.abs(x[0] - x[1]).max()


def unpaired_statistic(first, second):
    """Venkatraman's E for two (y, scores) samples, integrated on a fine grid."""
    kappa = (sum(first[0]) + sum(second[0])) / (len(first[0]) + len(second[0]))
    grid, errors = np.linspace(0, 1, 200_001), []
    for sample in (first, second):
        fpr, tpr = np.array(curve(*sample), dtype=float)[::-1].T
        z = kappa * (1 - tpr) + (1 - kappa) * (1 - fpr)
        errors.append(np.interp(grid, z, kappa * (1 - tpr) + (1 - kappa) * fpr))
    return np.abs(errors[0] - errors[1])[1:].mean()


def wieand_t(y, a, b):
    """T and its standard error, from Wieand et al.'s (3.1)."""
    y, scores = np.asarray(y), np.array([a, b], dtype=float)
    x, z = scores[:, y == 0], scores[:, y == 1]
    (m, n), cx, cy = (x.shape[1], z.shape[1]), np.cov(x), np.cov(z)
    sigma = np.sqrt(np.diag(cx + cy))
    delta = (z.mean(axis=1) - x.mean(axis=1)) / sigma
    scale = np.outer(sigma, sigma)
    cov = (cx / m + cy / n) / scale
    cov += np.outer(delta, delta) / 2 / scale**2 * (cx**2 / (m - 1) + cy**2 / (n - 1))
    return delta[0] - delta[1], np.sqrt(cov[0, 0] + cov[1, 1] - 2 * cov[0, 1])
