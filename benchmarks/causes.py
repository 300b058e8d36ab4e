"""Why some printed cells differ from ours: each recipe as stated, and a variant that fits print.

Nothing here calls the library. The variants were found by search, so they show what is enough to
explain a difference, and not what the authors' programs did.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
from scipy import optimize, stats

from .papers import CAMPBELL, WIEAND, WIEAND_WEIGHTS, Cell, print_summary, rounded, simulated
from .tables import print_table

Distance = Callable[[float, float, int], float]
POINT_MASS_RUNS = 100_000


def to_curve(x: float, y: float, k: int) -> float:
    """From a point to the curve x^(1/k) along slope -1, as Campbell defines it."""
    height = optimize.brentq(lambda v: v**k + v - x - y, 0, 1, xtol=1e-14)
    return abs(height - y)


def to_tangent(x: float, y: float, k: int) -> float:
    """To the curve's tangent at x instead, and rounded up to a multiple of 1/20."""
    slope = x ** (1 / k - 1) / k if x or k == 1 else np.inf
    return float(np.ceil(20 * abs(x ** (1 / k) - y) / (1 + slope) - 1e-9) / 20)


def campbell_misses(distance: Distance, k: int, c: int, size: int = 10) -> float:
    """The exact chance that a sample's curve gets c/20 from the truth, over every ordering.

    Walk down from (1, 1). Of i negatives and j positives, the least extreme is a negative with
    probability i/(i + j/k).
    """
    inside = np.zeros((size + 1, size + 1))
    inside[size, size] = 1
    for i, j in product(range(size, -1, -1), repeat=2):
        if distance(i / size, j / size, k) < c / 20 - 1e-9:
            if i:
                inside[i - 1, j] += inside[i, j] * i / (i + j / k)
            if j:
                inside[i, j - 1] += inside[i, j] * j / (k * i + j)
    return float(1 - inside[0, 0])


def campbell_cells(table: str, distance: Distance) -> Iterator[Cell]:
    for k, counts in CAMPBELL.items():
        for c, count in enumerate(counts, start=5):
            exact = campbell_misses(distance, k, c)
            yield simulated(table, f"k = {k}, c = {c}", count, exact, 10**12)


def midpoint_power(
    window: tuple[float, float], rho: float, means: tuple[float, float], step: float
) -> float:
    """Wieand's (2.2) and (2.3) at 30 + 30, by the midpoint rule in cells up to `step` wide."""
    cells = int(np.ceil((window[1] - window[0]) / step - 1e-9))
    p = window[0] + (window[1] - window[0]) * (np.arange(cells) + 0.5) / cells
    cutoffs, mu = stats.norm.ppf(p), np.array(means)[:, None]
    slopes = np.exp(mu * cutoffs - mu**2 / 2)
    variance = _variance(cutoffs - mu, np.ones_like(slopes), rho)
    variance += _variance(np.tile(cutoffs, (2, 1)), slopes, rho)
    difference = stats.norm.sf(cutoffs - mu).mean(axis=1) @ [1, -1]
    return float(stats.norm.cdf(difference / np.sqrt(variance / 30) - 1.645))


def _variance(cutoffs: np.ndarray, weights: np.ndarray, rho: float) -> float:
    """Of the difference between two markers' weighted means of (score <= cutoff)."""
    below, (first, second) = stats.norm.cdf(cutoffs), weights / weights.shape[1]
    own = [np.minimum.outer(p, p) - np.outer(p, p) for p in below]
    pairs = np.stack(np.meshgrid(*cutoffs, indexing="ij"), axis=-1)
    shared = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf(pairs) - np.outer(*below)
    return float(first @ own[0] @ first + second @ own[1] @ second - 2 * first @ shared @ second)


def asymptotic_cells(table: str, step: float) -> Iterator[Cell]:
    for (rho, mean), row in WIEAND.items():
        for weight, (theory, _) in zip(WIEAND_WEIGHTS, row, strict=True):
            if isinstance(weight, tuple) and mean != 1.282:
                ours = midpoint_power(weight, rho, (mean, 1.282), step)
                yield rounded(table, f"weight {weight}, mean {mean}, ρ = {rho}", theory, ours)


def point_mass_z(negatives: np.ndarray, positives: np.ndarray, last: int = 28) -> np.ndarray:
    """At specificity 0.9 with h = 1/30, from scores by (run, subject, marker) at 30 + 30.

    The stated slope runs from the 26th negative to the 28th; `last` moves the second.
    """
    ordered = np.sort(negatives, axis=1)
    low, middle, high = (positives > ordered[:, [order - 1]] for order in (26, 27, last))
    slopes = (low.mean(axis=1) - high.mean(axis=1)) * 30 / (last - 26)
    parts = middle, slopes[:, None] * (negatives > ordered[:, [26]])
    variance = sum(np.var(part @ [1.0, -1.0], axis=1, ddof=1) for part in parts) / 30
    with np.errstate(divide="ignore", invalid="ignore"):
        return middle.mean(axis=1) @ [1, -1] / np.sqrt(variance)


def point_mass_cells(table: str, last: int, runs: int = POINT_MASS_RUNS) -> Iterator[Cell]:
    rng = np.random.default_rng(0)
    for (rho, mean), row in WIEAND.items():
        draw = partial(rng.multivariate_normal, cov=[[1, rho], [rho, 1]], size=(runs, 30))
        ours = float(np.mean(point_mass_z(draw([0, 0]), draw([mean, 1.282]), last) > 1.645))
        yield simulated(table, f"mean {mean}, ρ = {rho}", row[0][1], ours, runs)


def report() -> None:
    pairs = [
        (
            list(asymptotic_cells("Wieand, asymptotic, cells of 0.002", 0.002)),
            list(asymptotic_cells("Wieand, asymptotic, cells of 0.1", 0.1)),
        ),
        (
            list(point_mass_cells("Wieand, point mass, slope to the 28th", 28)),
            list(point_mass_cells("Wieand, point mass, slope to the 29th", 29)),
        ),
        (
            list(campbell_cells("Campbell, distance to the curve", to_curve)),
            list(campbell_cells("Campbell, rounded distance to the tangent", to_tangent)),
        ),
    ]
    print_summary("Without the library", [cell for pair in pairs for own in pair for cell in own])
    for stated, varied in pairs:
        rows = [
            [a.name, *(f"{rate:.3f}" for rate in (a.printed, a.ours, b.ours))]
            for a, b in zip(stated, varied, strict=True)
        ]
        print_table(varied[0].table, ["Cell", "Printed", "As stated", "This variant"], rows)
