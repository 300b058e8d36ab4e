"""How often the default leaves DeLong's test, and the permutation test's level on tied scores."""

from collections import Counter
from itertools import product

import numpy as np

import roc_widgets as rw
from roc_widgets.core.support.threads import one_thread
from roc_widgets.simulation.power import Workers, mapper

from .designs import Design
from .populations import SHAPES
from .tables import print_table
from .trials import RESAMPLES

SCALES = {
    "Continuous": None,
    "A clinical score of 13 steps": list(np.arange(-2, 4, 0.5)),
    "Five ratings": 5,
    "Three grades, unlike on the two markers": ([0, 1], [0.5, 1.8]),
}
# No threshold was set on these. Each has ties, and from hardly any overlap to a fair one.
TIED = [
    Design(sizes, list(SHAPES)[k % len(SHAPES)], area, scale, (0.2, 0.5, 0.8)[k % 3], rows)
    for k, ((sizes, rows), area, scale) in enumerate(
        product(
            [((12, 12), 1), ((15, 40), 1), ((60, 20), 1), ((50, 50), 1), ((20, 20), 4)],
            [0.88, 0.93, 0.97, 0.99],
            ["ratings", "rounded"],
        )
    )
]


def _reasons(job: tuple[str, int]) -> tuple[str, ...] | None:
    """100 to 1,000 in each class, and true AUCs of 0.6 to 0.95. None if an AUC seen is higher."""
    scale, run = job
    rng = np.random.default_rng(run)
    m, n = np.rint(100 * 10 ** rng.random(2)).astype(int).tolist()
    design = {"auc": tuple(rng.uniform(0.6, 0.95, 2)), "correlation": rng.uniform(0.2, 0.9)}
    study = rw.simulate(m, n, ratings=SCALES[scale], rng=rng, **design)
    result = rw.compare_auc(study["a"], study["b"])
    return result.inference_reasons if max(result.estimates) < 0.95 else None


def leaving_delong(runs: int, workers: Workers) -> None:
    rows = []
    with mapper(workers) as mapped:
        for scale in SCALES:
            found = [k for k in mapped(_reasons, product([scale], range(runs))) if k is not None]
            causes = Counter(code for reasons in found for code in reasons)
            share = np.mean([bool(reasons) for reasons in found])
            rows.append([scale, f"{share:.1%}", ", ".join(causes) or "–"])
    title = f"Whole-AUC comparisons that leave DeLong's test, in {runs} studies each"
    print_table(title, ["Scores", "Share", "Rules"], rows)


def _rejections(job: tuple[Design, int]) -> np.ndarray:
    """By (paired or independent, ours or published)."""
    design, runs = job
    rng, hits = np.random.default_rng(list(str(design).encode())), np.zeros((2, 2))
    if design.rows > 1:
        hits[1] = np.nan  # Independent samples with unlike clusters cannot be permuted.
    with one_thread():
        for _ in range(runs):
            study, other = design.draw(rng), design.draw(rng)
            for row, b in enumerate([study["b"], other["b"]][: 2 if design.rows == 1 else 1]):
                result = rw.venkatraman_test(study["a"], b, n_resamples=RESAMPLES, rng=rng)
                hits[row] += result.pvalue <= 0.05, result.asymptotic_pvalue <= 0.05
    return hits / runs


def tied_permutations(runs: int, workers: Workers) -> None:
    with mapper(workers) as mapped:
        rates = np.array(list(mapped(_rejections, product(TIED, [runs]))))
    rows = []
    for name, (ours, published) in zip(
        ("Paired", "Independent"), rates.transpose(1, 2, 0), strict=True
    ):
        figures = np.nanmedian(ours), np.nanmax(ours), np.nanmax(published)
        rows.append([name, *(f"{x:.1%}" for x in figures), str(TIED[np.nanargmax(ours)])])
    title = (
        f"False rejections of `venkatraman_test` in {len(TIED)} tied designs, {runs} studies each"
    )
    print_table(title, ["", "Median", "Worst", "Published test, worst", "Our worst design"], rows)
