"""Time the kernels against plain NumPy in one run, and print the ratios."""

import timeit
from collections.abc import Callable

import numpy as np

import roc_widgets as rw


def seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=3))


def simulated(size: int) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    rng = np.random.default_rng(size)
    truth = rng.random(size) < 0.5
    return truth, {name: truth + rng.normal(size=size) for name in "ab"}


def sorting_loop(truth: np.ndarray, scores: dict[str, np.ndarray], resamples: int) -> list[int]:
    """Venkatraman and Begg's null distribution with two sorts for each permutation."""
    rng = np.random.default_rng(0)
    ranks = np.array([values.argsort().argsort() for values in scores.values()])
    null = []
    for _ in range(resamples):
        swapped = np.where(rng.random(len(truth)) < 0.5, ranks, ranks[::-1])
        below = truth[(swapped + rng.random(swapped.shape)).argsort()].cumsum(axis=1)
        null.append(2 * np.abs(below[0] - below[1]).sum())
    return null


def permutation_ratio(size: int, resamples: int = 1999) -> float:
    truth, scores = simulated(size)

    def ours() -> object:
        study = rw.Study.from_arrays(truth, scores)
        return rw.venkatraman_test(study["a"], study["b"], n_resamples=resamples, rng=0)

    return seconds(lambda: sorting_loop(truth, scores, resamples)) / seconds(ours)


def new_range_ratio(size: int) -> float:
    truth, scores = simulated(size)
    study = rw.Study.from_arrays(truth, scores)
    sorting = seconds(lambda: [values.argsort() for values in scores.values()])
    return sorting / seconds(lambda: rw.compare_auc(study["a"], study["b"], fpr=(0.1, 0.3)))


if __name__ == "__main__":
    for size in (1_000, 10_000):
        print(f"Permutation test, N = {size:,}: {permutation_ratio(size):.1f}× a loop that sorts")
    print(f"A new FPR range, N = 1,000,000: {new_range_ratio(1_000_000):.1f}× sorting the markers")
