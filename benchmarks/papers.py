"""The simulation tables of Venkatraman & Begg, Wieand et al. and Campbell, run again."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import stats

import roc_widgets as rw
from roc_widgets.core.support.polyline import slanted_gaps
from roc_widgets.simulation.power import Workers

from .tables import print_table

PRINTED_RUNS = 1_000

# (mean of X, mean of Y, variance of Y) by subjects in each class: rejections in 1,000 by the area
# test at correlations 0 and 0.5, then by the permutation test at the same two.
VENKATRAMAN = {
    1: {
        (0.36, 0.36, 1): {20: (53, 51, 49, 42), 40: (65, 56, 63, 61), 80: (48, 43, 45, 47)},
        (0.74, 0.74, 1): {20: (58, 47, 55, 62), 40: (45, 57, 48, 60), 80: (49, 41, 49, 43)},
        (1.19, 1.19, 1): {20: (59, 48, 52, 55), 40: (43, 42, 43, 50), 80: (56, 38, 57, 38)},
        (1.81, 1.81, 1): {20: (40, 28, 44, 41), 40: (38, 42, 43, 50), 80: (45, 35, 48, 43)},
    },
    2: {
        (0.36, 0.74, 1): {
            20: (127, 200, 121, 184),
            40: (210, 349, 199, 321),
            80: (394, 599, 377, 569),
        },
        (0.36, 1.19, 1): {20: (401, 647, 367, 600), 40: (686, 913, 671, 897)},
        (0.36, 1.81, 1): {20: (846, 971, 829, 959), 40: (981, 998, 980, 997)},
        (0.74, 1.19, 1): {
            20: (145, 215, 131, 208),
            40: (253, 455, 245, 430),
            80: (481, 706, 460, 683),
        },
        (0.74, 1.81, 1): {20: (556, 763, 536, 753), 40: (857, 976, 842, 970)},
        (1.19, 1.81, 1): {
            20: (182, 292, 176, 277),
            40: (393, 565, 362, 542),
            80: (685, 889, 673, 865),
        },
    },
    # In our copy of this table, the order of a few neighbouring entries near 50 is not legible.
    3: {
        (0.36, 0.56, 4): {20: (63, 60, 77, 148), 40: (39, 56, 152, 319), 80: (54, 52, 361, 669)},
        (0.74, 1.17, 4): {20: (49, 51, 74, 141), 40: (59, 41, 131, 298), 80: (49, 36, 316, 652)},
        (1.19, 1.88, 4): {20: (54, 46, 60, 129), 40: (57, 54, 119, 238), 80: (52, 51, 259, 515)},
        (1.81, 2.87, 4): {20: (51, 41, 62, 92), 40: (38, 49, 84, 154), 80: (44, 39, 182, 348)},
    },
}

WIEAND_WEIGHTS = (0.9, (0.8, 0.9), (0.7, 0.95), (0.0, 1.0), "T")
# By (correlation, mean of the first marker): the asymptotic and the simulated power in 1,000.
WIEAND = {
    (0.0, 1.282): ((50, 59), (50, 52), (50, 51), (50, 56), (50, 47)),
    (0.0, 1.956): ((340, 300), (360, 400), (410, 440), (450, 490), (480, 480)),
    (0.0, 2.564): ((750, 650), (720, 760), (790, 810), (810, 870), (880, 890)),
    (0.5, 1.282): ((50, 52), (50, 48), (50, 45), (50, 48), (50, 47)),
    (0.5, 1.956): ((420, 330), (440, 470), (530, 560), (610, 670), (680, 680)),
    (0.5, 2.564): ((820, 710), (790, 850), (870, 920), (890, 970), (980, 980)),
}

# By k of the true curve x^(1/k): of 1,000 bands of half-width 5/20 … 9/20, those that missed it.
CAMPBELL = {
    1: (164, 58, 16, 3, 0),
    3: (206, 62, 16, 6, 1),
    6: (138, 55, 16, 7, 2),
    10: (101, 55, 16, 10, 2),
}


class Cell(NamedTuple):
    table: str
    name: str
    printed: float
    ours: float
    error: float  # Of the difference, from both simulations; or from the printed rounding.

    @property
    def errors_off(self) -> float:
        return (self.ours - self.printed) / self.error if self.error else 0.0


def simulated(table: str, name: str, count: int, ours: float, runs: int) -> Cell:
    pooled = (count + ours * runs) / (PRINTED_RUNS + runs)
    error = np.sqrt(pooled * (1 - pooled) * (1 / PRINTED_RUNS + 1 / runs))
    return Cell(table, name, count / PRINTED_RUNS, ours, error)


def rounded(table: str, name: str, count: int, ours: float) -> Cell:
    return Cell(table, name, count / PRINTED_RUNS, ours, 0.01 / 12**0.5)


def area(mean: float, variance: float = 1) -> float:
    return float(stats.norm.cdf(mean / np.sqrt(1 + variance)))


def venkatraman_cells(runs: int, workers: Workers) -> Iterator[Cell]:
    delong = partial(rw.compare_auc, inference="asymptotic")
    columns = [(t, r) for t in (delong, rw.venkatraman_test) for r in (0.0, 0.5)]
    for number, designs in VENKATRAMAN.items():
        for (x, y, variance), sizes in designs.items():
            design = {"auc": (area(x), area(y, variance)), "spread": (1, variance**0.5)}
            for size, counts in sizes.items():
                for (test, rho), count in zip(columns, counts, strict=True):
                    options = {"n_resamples": 999} if test is rw.venkatraman_test else {}
                    seed = [number, size, round(100 * x), round(100 * y), round(10 * rho)]
                    found = rw.power(
                        test,
                        size,
                        size,
                        options=options,
                        correlation=rho,
                        n_runs=runs,
                        workers=workers,
                        rng=np.random.SeedSequence(seed),
                        **design,
                    )
                    name = f"{test.__name__}, means {x} and {y}, {size} + {size}, ρ = {rho}"
                    table = f"Venkatraman & Begg, Table {number}"
                    yield simulated(table, name, count, found.estimate, runs)


def asymptotic_power(
    weight: object, rho: float, means: tuple[float, float], size: int = 30
) -> float:
    """Φ(Δ/σ - 1.645), with σ from Wieand et al.'s (2.2) and (2.3), or (3.1), by quadrature."""
    mu, normal = np.array(means), stats.norm
    if weight == "T":
        delta, shared = mu / 2**0.5, np.array([[1, rho], [rho, 1]])
        cov = shared / size + np.outer(delta, delta) * shared**2 / (4 * (size - 1))
        return float(normal.cdf((delta[0] - delta[1]) / np.sqrt(cov @ [1, -1] @ [1, -1]) - 1.645))
    x = stats.qmc.MultivariateNormalQMC([0, 0], [[1, rho], [rho, 1]], seed=0).random(2**19)
    if isinstance(weight, tuple):
        low, high = normal.ppf(weight)
        positives = normal.cdf(np.clip(x + mu, low, high)) / (weight[1] - weight[0])
        negatives = normal.cdf(np.clip(x, low, high) - mu) / (weight[1] - weight[0])
    else:
        cutoff = normal.ppf(weight)
        positives, negatives = (
            1.0 * (x + mu > cutoff),
            np.exp(mu * cutoff - mu**2 / 2) * (x > cutoff),
        )
    variance = (np.var(positives @ [1, -1]) + np.var(negatives @ [1, -1])) / size
    return float(normal.cdf(np.mean(positives @ [1, -1]) / np.sqrt(variance) - 1.645))


def wieand_cells(runs: int, workers: Workers) -> Iterator[Cell]:
    for (rho, mean), row in WIEAND.items():
        for weight, (theory, count) in zip(WIEAND_WEIGHTS, row, strict=True):
            name = f"{'T' if weight == 'T' else f'weight {weight}'}, mean {mean}, ρ = {rho}"
            ours = asymptotic_power(weight, rho, (mean, 1.282))
            yield rounded("Wieand et al., asymptotic", name, theory, ours)
            options = {"specificity": weight} | ({"h": 1 / 30} if weight == 0.9 else {})
            test = (
                rw.wieand_parametric_test if weight == "T" else partial(rw.wieand_test, **options)
            )
            found = rw.power(
                partial(test, inference="asymptotic"),
                30,
                30,
                options={"alternative": "greater"},
                auc=(area(mean), area(1.282)),
                correlation=rho,
                n_runs=runs,
                workers=workers,
                rng=round(1000 * mean + 10 * rho),
            )
            yield simulated("Wieand et al., simulated", name, count, found.estimate, runs)


def campbell_cells(runs: int) -> Iterator[Cell]:
    for k, counts in CAMPBELL.items():
        rng, heights, distances = np.random.default_rng(k), np.linspace(0, 1, 2001)[None], []
        for _ in range(runs):
            scores = np.append(rng.random(10), rng.random(10) ** k)  # Lower is positive.
            curve = rw.Study.from_arrays(np.repeat([0, 1], 10), -scores)["score"]
            gaps = slanted_gaps((curve.fpr[None], curve.tpr[None]), (heights**k, heights), 1)[1]
            distances.append(np.abs(gaps).max())
        for c, count in enumerate(counts, start=5):
            # Touching the edge counts as a miss, as in the table's own row of exact values.
            missed = float(np.mean(np.array(distances) >= c / 20 - 1e-9))
            yield simulated("Campbell, section 7", f"k = {k}, c = {c}", count, missed, runs)


def print_summary(title: str, cells: list[Cell]) -> None:
    rows = []
    for table in dict.fromkeys(cell.table for cell in cells):
        own = [cell for cell in cells if cell.table == table]
        gaps, far = [c.ours - c.printed for c in own], sum(abs(c.errors_off) > 3 for c in own)
        rows.append(
            [table, str(len(own)), f"{np.mean(gaps):+.3f}", f"{np.abs(gaps).max():.3f}", str(far)]
        )
    header = ["Table", "Cells", "Mean difference", "Largest", "Beyond 3 errors"]
    print_table(title, header, rows)


def report(runs: int, workers: Workers) -> None:
    cells = [*venkatraman_cells(runs, workers), *wieand_cells(runs, workers), *campbell_cells(runs)]
    print_summary("The papers' tables", cells)
    print_table(
        "Cells more than three errors from the printed value",
        ["Table", "Cell", "Printed", "Ours", "Errors"],
        [
            [c.table, c.name, f"{c.printed:.3f}", f"{c.ours:.3f}", f"{c.errors_off:+.1f}"]
            for c in cells
            if abs(c.errors_off) > 3
        ],
    )
