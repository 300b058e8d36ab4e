"""Choose the default h of Wieand's point mass by the size of the test under equal curves.

h is `factor` standard errors of the specificity. For each factor this prints how often a
two-sided 5% test rejects, over simulated paired binormal studies.
"""

import argparse
from itertools import product

import numpy as np
import pandas as pd

import roc_widgets as rw
from roc_widgets.core.inference.diagnostics import FEW_NEGATIVES
from roc_widgets.core.inference.normal import critical_value
from roc_widgets.core.methods.wieand import default_h, sensitivity_at
from roc_widgets.core.study.curve import ranking_of

FACTORS = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0)  # 0 gives the least h, 1/m.
SIZES = ((30, 30), (60, 60), (50, 150), (150, 50), (300, 300))
SPECIFICITIES = (0.8, 0.9, 0.95)


def sizes(m: int, n: int, shift: float, correlation: float, runs: int) -> pd.DataFrame:
    rng = np.random.default_rng([m, n, int(10 * shift), int(10 * correlation)])
    truth = np.repeat([0, 1], [m, n])
    rejected = np.zeros((len(SPECIFICITIES), len(FACTORS)))
    for _ in range(runs):
        noise = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], m + n)
        study = rw.Study.from_arrays(truth, dict(zip("ab", noise.T + shift * truth, strict=True)))
        a, b = ranking_of(study["a"]), ranking_of(study["b"])
        for (i, p), (j, factor) in product(enumerate(SPECIFICITIES), enumerate(FACTORS)):
            h = default_h(p, m, factor)
            difference = sensitivity_at(a, p, h) - sensitivity_at(b, p, h)
            rejected[i, j] += abs(difference.value) > critical_value(0.95) * difference.se
    return pd.DataFrame(rejected / runs, index=SPECIFICITIES, columns=FACTORS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    runs = parser.parse_args().runs
    designs = product(SIZES, (1.0, 2.0), (0.0, 0.6))
    table = pd.concat({(*size, *rest): sizes(*size, *rest, runs) for size, *rest in designs})
    table.index.names = ["m", "n", "shift", "correlation", "specificity"]
    print(table.round(3).to_string())
    enough = np.array([m * (1 - p) > FEW_NEGATIVES - 1e-9 for m, *_, p in table.index])
    many = f"At least {FEW_NEGATIVES} negatives beyond the cutoff"
    for title, part in ((many, table[enough]), ("The rest", table[~enough])):
        summary = part.agg(["min", "mean", "max"])
        summary.loc["mean distance from 0.05"] = (part - 0.05).abs().mean()
        summary.loc["designs above 0.065"] = (part > 0.065).sum()
        print(f"\n{title}: {len(part)} designs\n{summary.round(3).to_string()}")


if __name__ == "__main__":
    main()
