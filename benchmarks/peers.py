"""The area of our bands beside that of rocci's, in the same simulated studies."""

import warnings
from collections.abc import Sequence
from importlib import import_module

import numpy as np
import pandas as pd
from scipy.integrate import trapezoid

import roc_widgets as rw
from roc_widgets.core.support.threads import one_thread
from roc_widgets.simulation.power import Workers, mapper

from .designs import Design
from .tables import print_table
from .trials import Trial

BANDS = ("bootstrap", "tapered")
RUNS = 20  # An area varies little, and the peer is slow.


def _ratios(design: Design) -> np.ndarray:
    areas = []
    with warnings.catch_warnings(action="ignore"), one_thread():
        for run in range(RUNS):
            study = Trial(design, run).study
            ours = [rw.confidence_band(study["a"], method=method, rng=run) for method in BANDS]
            theirs = import_module("rocci").roc_band(
                study.data.truth, study.data.a, random_state=run, n_threads=1
            )
            areas.append([trapezoid(band.upper - band.lower, band.fpr) for band in (*ours, theirs)])
    *own, peer = np.mean(areas, axis=0)
    return np.array(own) / peer


def report(designs: Sequence[Design], workers: Workers) -> None:
    with mapper(workers) as mapped:
        ratios = pd.DataFrame(mapped(_ratios, [d for d in designs if d.rows == 1]), columns=BANDS)
    rows = [
        [band, *(f"{x:.2f}" for x in own.quantile([0, 0.5, 1])), f"{(own < 1).sum()} of {len(own)}"]
        for band, own in ratios.items()
    ]
    print_table(
        "Our bands' area over rocci's", ["Band", "Least", "Median", "Most", "Smaller"], rows
    )
