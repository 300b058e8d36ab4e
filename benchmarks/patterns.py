"""Simulated scores with the ties that real measurements have. Half of the subjects are positive."""

from collections.abc import Callable

import numpy as np

Data = tuple[np.ndarray, dict[str, np.ndarray]]
Pattern = Callable[[np.ndarray, np.ndarray], np.ndarray]


def _one_tie(x: np.ndarray, truth: np.ndarray) -> np.ndarray:
    return np.where(np.arange(len(x)) == np.argmax(truth), x[np.argmin(truth)], x)


def _rated(x: np.ndarray, _: np.ndarray) -> np.ndarray:
    return np.digitize(x, [-0.4, 0.2, 0.8, 1.4]) + 1.0


def _exact(x: np.ndarray, _: np.ndarray) -> np.ndarray:
    return x


PATTERNS: dict[str, tuple[Pattern, Pattern]] = {
    "no ties": (_exact, _exact),
    "one tie": (_one_tie, _exact),
    **{f"{k} decimals": (lambda x, _, k=k: x.round(k),) * 2 for k in (5, 3, 2)},
    "1 decimal": (lambda x, _: x.round(1),) * 2,
    "30% at a limit": (lambda x, _: np.exp(np.maximum(x, np.quantile(x, 0.3))),) * 2,
    "five ratings": (_rated, _rated),
    "one of them rated": (_exact, _rated),
}


def simulated(size: int, pattern: str) -> Data:
    rng = np.random.default_rng(size)
    truth, shared = rng.permutation(size) % 2, rng.normal(size=size)
    scores = (truth + (shared + rng.normal(size=size)) / 2**0.5 for _ in "ab")
    made = zip("ab", PATTERNS[pattern], scores, strict=True)
    return truth, {name: make(x, truth) for name, make, x in made}
