"""The populations in which the error rates are measured. In each, the two curves are equal."""

from typing import Any

import numpy as np

LIKE = (-0.3, 0.3, 0.9, 1.5)
UNLIKE = ((-0.8, -0.3, 0.2, 0.7), (0.7, 1.2, 1.7, 2.2))
STEEP = {"auc": 0.85, "spread": 0.5, "correlation": 0.1}  # A curve that bends sharply near FPR 0.1.
SIZES = ((12, 12), (25, 25), (50, 50), (150, 150), (500, 500), (12, 100), (100, 12))
GRID: dict[str, dict[str, Any]] = {
    f"{m} + {n}, {label}": {"n_negative": m, "n_positive": n, **design}
    for sizes, label, design in [
        *((SIZES, f"area {area}", {"auc": area}) for area in (0.5, 0.75, 0.9, 0.99)),
        *((SIZES[1:4:2], f"spread {spread}", {"spread": spread}) for spread in (0.5, 2)),
        (((50, 50), (50, 150), (110, 330), (300, 500)), "steep", STEEP),
        (((25, 25), (100, 100)), "like ratings", {"ratings": LIKE}),
        (((25, 25), (100, 100)), "unlike ratings", {"ratings": UNLIKE}),
    ]
    for m, n in sizes
}
CLUSTERED: dict[str, dict[str, Any]] = {
    "20 + 20, 1 to 5 rows": {"n_negative": 20, "n_positive": 20, "cluster_size": (1, 5)},
    "60 + 60, 1 to 5 rows": {"n_negative": 60, "n_positive": 60, "cluster_size": (1, 5)},
    "50 + 50, 5 like readers": {"readers": 5, "reader_sd": 0},
    "50 + 50, 5 unlike readers": {"readers": 5, "reader_sd": 0.4},
}


def at_random(count: int, seed: int) -> dict[str, dict[str, Any]]:
    """Designs from between the grid's points. Every fourth is on a five-point scale."""
    rng, designs = np.random.default_rng(seed), {}
    for index in range(count):
        m, n = np.rint(np.exp(rng.uniform(np.log(12), np.log(500), 2))).astype(int).tolist()
        area, spread = round(rng.uniform(0.5, 0.99), 2), round(2 ** rng.uniform(-1, 1), 1)
        rho = round(rng.uniform(0, 0.9), 1)
        design = {"n_negative": m, "n_positive": n, "auc": area, "spread": spread}
        name = f"{m} + {n}, area {area}, spread {spread}, ρ {rho}"
        if index % 4 == 0:
            cuts, alike = np.sort(rng.uniform(-1, 2.2, (2, 4))).tolist(), index % 8 == 0
            design["ratings"] = cuts[0] if alike else cuts
            name += ", like ratings" if alike else ", unlike ratings"
        designs[name] = design | {"correlation": rho}
    return designs


# The warnings' limits were set with these in view. Another seed gives an independent check.
RANDOM = at_random(24, seed=3)
DESIGNS = GRID | RANDOM | CLUSTERED
