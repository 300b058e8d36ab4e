"""The whole small-sample method, written plainly from its page in the manual.

It takes arrays and one normal deviate z at a time, and uses nothing of the library.
"""

import numpy as np
from scipy import stats


def roc(y, scores, weights):
    """The FPR and TPR at every cutoff. `weights` may have a row for each of many draws."""
    called = scores >= np.append(np.inf, np.unique(scores)[::-1])[:, None]
    return [(weights * rows) @ called.T / (weights * rows).sum(-1)[..., None] for rows in (~y, y)]


def area(fpr, tpr, low=0.0, high=1.0):
    """Under a polygon, between two false positive rates."""
    x0, x1, y0, y1 = fpr[..., :-1], fpr[..., 1:], tpr[..., :-1], tpr[..., 1:]
    left, right = np.clip(x0, low, high), np.clip(x1, low, high)
    slope = (y1 - y0) / np.where(x1 > x0, x1 - x0, 1)
    return np.sum((right - left) * (y0 + slope * ((left + right) / 2 - x0)), axis=-1)


def kish(weights):
    return weights.sum() ** 2 / (weights**2).sum()


def bootstrap_distances(y, scores, weights, fpr, z, draws=40_000):
    """Step 1. Down and up, from the estimate to the draws' quantiles."""
    random = np.random.default_rng(0).exponential(size=(draws, len(y)))
    drawn = area(*roc(y, scores, weights * random), *fpr)
    lower, upper = np.quantile(drawn, stats.norm.cdf([-z, z]))
    observed = area(*roc(y, scores, weights), *fpr)
    return np.array([observed - lower, upper - observed])


def pseudo_observation_distances(y, scores, weights, fpr, z):
    """Step 2. Down and up, first by made-up negatives and then by made-up positives."""
    missed, observed = stats.gamma.ppf(stats.norm.cdf(z), 0.5), area(*roc(y, scores, weights), *fpr)

    def moved(is_positive, score):
        own = weights[y == is_positive]
        weight = missed * own.sum() / kish(own)
        more = np.append(y, is_positive), np.append(scores, score), np.append(weights, weight)
        return abs(area(*roc(*more), *fpr) - observed)

    def share_of_positives(beyond):
        return np.average((beyond[y] + 1) / 2, weights=weights[y])

    top, bottom = scores.max() + 1, scores.min() - 1
    to_pass_upwards = share_of_positives(np.sign(scores - scores[~y].max()))
    to_pass_downwards = share_of_positives(np.sign(scores[~y].min() - scores))
    by_negatives = [
        moved(False, top) * (1 - to_pass_upwards / 2),
        moved(False, bottom) * (1 - to_pass_downwards / 2),
    ]
    return np.array(by_negatives), np.array([moved(True, bottom), moved(True, top)])


def distances(y, scores, z, fpr=(0, 1), weights=None):
    """From the estimate to its lower and to its upper limit, before any allowance."""
    weights = np.ones(len(y)) if weights is None else weights
    d = bootstrap_distances(y, scores, weights, fpr, z)
    n, p = pseudo_observation_distances(y, scores, weights, fpr, z)
    return (d**4 + n**4 + p**4) ** 0.25


def placements(y, scores):
    """DeLong's, of the negatives and of the positives."""
    wins = (np.sign(scores[y] - scores[~y][:, None]) + 1) / 2
    return wins.mean(axis=1), wins.mean(axis=0)


def covariance(y, first, second):
    both = zip(placements(y, first), placements(y, second), strict=True)
    return sum(np.cov(a, b)[0, 1] / len(a) for a, b in both)


def difference(y, a, b, z):
    """Step 4. The limits of a paired difference between two whole AUCs."""
    (lower_a, upper_a), (lower_b, upper_b) = distances(y, a, z), distances(y, b, z)
    r = covariance(y, a, b) / np.sqrt(covariance(y, a, a) * covariance(y, b, b))
    r *= 1 - 1.5 / min(y.sum(), (~y).sum())
    d = placements(y, a)[0].mean() - placements(y, b)[0].mean()
    return (
        d - np.sqrt(lower_a**2 + upper_b**2 - 2 * r * lower_a * upper_b),
        d + np.sqrt(upper_a**2 + lower_b**2 - 2 * r * upper_a * lower_b),
    )


# Step 3: the allowances


def allowance_for_weights(y, weights):
    def ratio(own):
        few = (own**2).sum() ** 2 / (own**4).sum()
        return stats.t.ppf(0.975, few) / stats.t.ppf(0.975, len(own))

    return min(max(1, ratio(weights[y]), ratio(weights[~y])), 2)


def allowance_for_a_combination(markers, chi_square):
    return np.sqrt(1 + markers / max(chi_square, markers))


def allowance_for_a_learner(y, auc):
    signal = 12 * (auc - 0.5) ** 2 / (1 / y.sum() + 1 / (~y).sum())
    return np.sqrt(1 + 8 / max(signal, 8))


def places_within(y, scores, strata):
    """One ranking for all strata: each subject's place among the negatives of its own."""
    places = np.empty(len(y))
    for stratum in np.unique(strata):
        rows = strata == stratum
        places[rows] = np.sign(scores[rows][:, None] - scores[rows & ~y]).mean(axis=1)
    return places.round(12)


def allowance_for_strata(y, scores, strata):
    """For strata of one size: the error of their mean AUC over that of the one ranking."""
    each = [strata == stratum for stratum in np.unique(strata)]
    variance = (
        sum(covariance(y[rows], scores[rows], scores[rows]) for rows in each) / len(each) ** 2
    )
    places = places_within(y, scores, strata)
    return np.clip(np.sqrt(variance / covariance(y, places, places)), 1, 3)


def staircase_bias(negatives, auc, fpr):
    """By simulation: what so few negatives add to a symmetric binormal curve's partial AUC."""
    shift = np.sqrt(2) * stats.norm.ppf(auc)
    ordered = np.sort(np.random.default_rng(0).standard_normal((100_000, negatives)))[:, ::-1]
    heights = stats.norm.sf(ordered - shift).mean(axis=0)
    widths = np.diff(np.clip(np.arange(negatives + 1) / negatives, *fpr))
    grid = np.linspace(*fpr, 100_001)
    return heights @ widths - stats.norm.cdf(shift + stats.norm.ppf(grid)).mean() * np.ptp(fpr)


def permutation_pvalue(y, a, b, resamples=2_000):
    """Venkatraman and Begg's paired test, with one random order of the ties in each resample."""
    rng, hits = np.random.default_rng(0), 0

    def ranks(scores, order):
        return np.argsort(np.lexsort((order, scores)))

    def errors(own):
        positives_below = np.cumsum(y[np.argsort(own)])
        return positives_below + ((~y).sum() - (np.arange(1, len(y) + 1) - positives_below))

    for _ in range(resamples):
        order = rng.permutation(len(y))
        first, second = ranks(a, order), ranks(b, order)
        swap = rng.random(len(y)) < 0.5
        one = ranks(np.where(swap, second, first), rng.permutation(len(y)))
        other = ranks(np.where(swap, first, second), rng.permutation(len(y)))
        observed = np.abs(errors(first) - errors(second)).sum()
        hits += np.abs(errors(one) - errors(other)).sum() >= observed
    return (hits + 1) / (resamples + 1)
