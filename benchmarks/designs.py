"""The designs in which the error rates are measured."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

import roc_widgets as rw

from .populations import SHAPES, Marker

SCALES = ("continuous", "ratings", "rounded", "continuous", "floor", "unlike ratings")


@dataclass(frozen=True)
class Design:
    """Markers a and b have one true curve. That of c differs, by what has about even power."""

    sizes: tuple[int, int]  # Negative subjects, and positive ones.
    shape: str
    area: float
    scale: str
    correlation: float
    rows: int = 1  # The most that a subject has. They correlate by 0.5.

    def __str__(self) -> str:
        rows = f", 1 to {self.rows} rows" if self.rows > 1 else ""
        return "{} + {}, {}, area {}, {}, ρ {}{}".format(
            *self.sizes, self.shape, self.area, self.scale, self.correlation, rows
        )

    @cached_property
    def markers(self) -> dict[str, Marker]:
        delta = ndtri(self.area)
        error = math.sqrt(sum(1 / k for k in self.sizes) * (1 - self.correlation + delta**2 / 4))
        other = float(ndtr(delta + 2.2 * error * (1 if self.area < 0.72 else -1)))
        first = self._scaled(Marker(self.shape, self.area), 0)
        third = self._scaled(Marker(self.shape, min(max(other, 0.52), 0.98)), 1)
        return {"a": first, "b": first, "c": third}

    def _scaled(self, marker: Marker, which: int) -> Marker:
        middle = float(np.median(marker.quantiles)) / 2
        if self.scale == "floor":
            return replace(marker, floor=-0.1)
        if self.scale == "rounded":
            return replace(marker, cuts=tuple(np.arange(-5, 12, 0.4)))
        if "ratings" in self.scale:
            centre = min(middle, 1.2) + (which - 0.5) * (self.scale == "unlike ratings")
            return replace(marker, cuts=tuple(centre + np.array([-1, -0.3, 0.3, 1])))
        return marker

    def scores(self, rng: np.random.Generator) -> dict[str, np.ndarray]:
        def normals(size: int) -> np.ndarray:
            own, shared = rng.standard_normal((3, size)), rng.standard_normal(size)
            return math.sqrt(1 - self.correlation) * own + math.sqrt(self.correlation) * shared

        total = sum(self.sizes)
        subject = np.repeat(np.arange(total), rng.integers(1, self.rows, total, endpoint=True))
        noise, truth = normals(len(subject)), subject >= self.sizes[0]
        if self.rows > 1:
            noise = (noise + normals(total)[:, subject]) / math.sqrt(2)
        each = zip(self.markers.items(), noise, strict=True)
        return {"subject": subject, "truth": truth} | {k: m.scores(z, truth) for (k, m), z in each}

    def draw(self, rng: np.random.Generator) -> rw.Study:
        scores = self.scores(rng)
        subject, truth = scores.pop("subject"), scores.pop("truth")
        return rw.Study.from_arrays(truth, scores, subject=subject if self.rows > 1 else None)


def at_random(count: int, seed: int) -> list[Design]:
    """Shapes and scales take turns, and the hard corners come often: small, lopsided, near 1."""
    rng, designs = np.random.default_rng(seed), []
    for index in range(count):
        m, n = np.rint(12 * (500 / 12) ** (rng.random(2) ** 1.3)).astype(int).tolist()
        sizes = {0: (12, 12), 3: (12, max(n, 60)), 5: (max(m, 60), 12)}.get(index % 11, (m, n))
        area = {1: 0.5, 4: 0.99}.get(index % 7, round(0.98 - 0.4 * rng.random() ** 1.5, 2))
        shape = list(SHAPES)[(index + index // len(SCALES)) % len(SHAPES)]
        rho, rows = round(rng.uniform(0, 0.9), 1), 5 if index % 13 == 7 else 1
        designs.append(Design(sizes, shape, area, SCALES[index % len(SCALES)], rho, rows))
    return designs


def rare(*rows: tuple[int, str, float, str]) -> list[Design]:
    """With 1% positives."""
    return [Design((99 * n, n), shape, area, scale, 0.5) for n, shape, area, scale in rows]


# docs/error-rates.md says which of these the constants are set on, and which it reports.
SETS = {
    "tuning": at_random(96, seed=1),
    "fresh": at_random(48, seed=2),
    "spare": at_random(48, seed=3) + at_random(48, seed=4),
    "rare": rare(
        (20, "binormal", 0.8, "continuous"),
        (25, "mixture", 0.9, "rounded"),
        (30, "binormal, wide", 0.95, "continuous"),
        (50, "Lehmann", 0.85, "continuous"),
        (60, "heavy tails", 0.9, "floor"),
        (100, "binormal", 0.97, "continuous"),
        (15, "Lehmann", 0.9, "rounded"),
        (20, "heavy tails", 0.8, "continuous"),
        (30, "binormal", 0.7, "ratings"),
        (40, "mixture", 0.95, "continuous"),
        (50, "binormal, narrow", 0.88, "floor"),
        (80, "binormal, wide", 0.92, "continuous"),
        (35, "heavy tails", 0.93, "unlike ratings"),
        (14, "binormal, narrow", 0.75, "continuous"),
    ),
    "held-out-rare": rare(
        (15, "binormal, narrow", 0.78, "continuous"),
        (22, "Lehmann", 0.68, "ratings"),
        (28, "binormal, wide", 0.85, "rounded"),
        (42, "heavy tails", 0.9, "unlike ratings"),
        (45, "binormal", 0.64, "floor"),
        (70, "mixture", 0.88, "continuous"),
    ),
}
SETS["held-out"] = at_random(48, seed=5) + SETS["held-out-rare"]
