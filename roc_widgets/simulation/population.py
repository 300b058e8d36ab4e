"""A population to draw studies from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ..core.methods.bands.bands import Band
from ..core.study.design import Lineage
from ..core.study.study import Study
from ..core.support.arrays import Bools, Floats, dot
from ..core.support.errors import DataError
from ..core.support.options import check_choice, check_number, check_pair, check_probability
from ..core.support.polyline import heights
from ..core.support.randomness import Rng, entropy_of

MAX_ROWS = 10_000_000
MAX_MARKERS = 26

PerMarker = float | Sequence[float]


def check_count(value: object, name: str, least: int = 1, most: int = MAX_ROWS) -> int:
    count = check_number(value, name)
    if not count.is_integer() or not least <= count <= most:
        raise DataError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(count)


def _share(value: object, name: str) -> float:
    if not 0 <= check_number(value, name) <= 1:
        raise DataError(f"{name} must lie from 0 to 1, not {value!r}.")
    return check_number(value, name)


def _numbers(values: Any, name: str) -> list[float]:
    listed = values if isinstance(values, list | tuple | np.ndarray) else [values]
    return [check_number(value, name) for value in listed]


class _Simulated(Study):
    def _new_lineage(self) -> Lineage:
        """One seed gives the same subjects again, which is then worth the usual warning."""
        scores = self._data["a"].to_numpy(dtype=float)
        return Lineage(draw=dot(scores, np.sqrt(np.arange(1.0, len(scores) + 1))))


@dataclass(frozen=True, eq=False)
class Population:
    """Negatives are standard normal; positives have a mean `shifts` and a deviation `spreads`."""

    sizes: tuple[int, int]
    shifts: Floats
    spreads: Floats
    correlation: float
    skewed: bool
    cuts: list[Floats] | None
    cluster_sizes: tuple[int, int]
    icc: float
    readers: int
    reader_sd: float

    @classmethod
    def of(
        cls,
        n_negative: int = 50,
        n_positive: int = 50,
        *,
        auc: PerMarker = (0.8, 0.8),
        spread: PerMarker = 1.0,
        correlation: float = 0.5,
        scores: Literal["binormal", "skewed"] = "binormal",
        ratings: int | Sequence[Any] | None = None,
        cluster_size: int | tuple[int, int] = 1,
        icc: float = 0.5,
        readers: int | None = None,
        reader_sd: float = 0.2,
    ) -> "Population":
        sizes = check_count(n_negative, "n_negative"), check_count(n_positive, "n_positive")
        areas = [check_probability(x, "auc", 0.8) for x in _numbers(auc, "auc")]
        spreads = _numbers(spread, "spread")
        size = max(len(areas), len(spreads), 2 * isinstance(auc, Real))
        if not {len(areas), len(spreads)} <= {1, size} or not 1 <= size <= MAX_MARKERS:
            raise DataError(
                f"Give auc and spread once, or for each of up to {MAX_MARKERS} markers."
            )
        if min(spreads) <= 0:
            raise DataError("spread is a ratio of standard deviations, so it must be above 0.")
        if not -1 / max(size - 1, 1) <= check_number(correlation, "correlation") <= 1:
            raise DataError(f"{size} markers cannot all have a correlation of {correlation:g}.")
        check_choice(scores, "scores", "binormal", "skewed")
        pair = (cluster_size,) * 2 if isinstance(cluster_size, Real) else cluster_size
        low, high = (check_count(x, "cluster_size") for x in check_pair(pair, "cluster_size"))
        n_readers = 0 if readers is None else check_count(readers, "readers", 1, 1000)
        if sum(sizes) * max(low, high) * max(n_readers, 1) > MAX_ROWS:
            raise DataError(f"A simulated study can have at most {MAX_ROWS:,} rows.")
        deviations = np.broadcast_to(spreads, size)
        shifts = ndtri(areas) * np.hypot(1, deviations)
        return cls(
            sizes=sizes,
            shifts=shifts,
            spreads=deviations,
            correlation=float(correlation),
            skewed=scores == "skewed",
            cuts=_cuts(ratings, shifts),
            cluster_sizes=(min(low, high), max(low, high)),
            icc=_share(icc, "icc"),
            readers=n_readers,
            reader_sd=abs(check_number(reader_sd, "reader_sd")),
        )

    def sensitivity(self, marker: int, fpr: Any) -> Floats:
        """A marker's true curve; for ratings, the polygon through their true operating points."""
        shift, spread = self.shifts[marker], self.spreads[marker]
        if self.cuts is None:
            return np.asarray(ndtr((shift + ndtri(fpr)) / spread))
        cuts = np.concatenate([[np.inf], self.cuts[marker][::-1], [-np.inf]])
        return np.asarray(np.interp(fpr, ndtr(-cuts), ndtr((shift - cuts) / spread)))

    def area(self, marker: int, fpr: tuple[float, float] = (0, 1)) -> float:
        # Midpoints that crowd towards the ends, where a curve is steep.
        edges = fpr[0] + (fpr[1] - fpr[0]) * (1 - np.cos(np.linspace(0, np.pi, 20_001))) / 2
        return float(np.diff(edges) @ self.sensitivity(marker, (edges[:-1] + edges[1:]) / 2))

    def inside(self, marker: int, band: Band, fpr: Floats) -> Bools:
        """At each rate, whether a band holds the true curve."""
        truth = self.sensitivity(marker, fpr)
        low, high = (
            heights(band.fpr, band.lower, fpr, "right"),
            heights(band.fpr, band.upper, fpr, "left"),
        )
        return (low - 1e-9 <= truth) & (truth <= high + 1e-9)

    def is_covered(self, marker: int, band: Band) -> bool:
        """Whether a band holds the whole true curve, which rises between the band's vertices."""
        at = np.unique(np.append(band.fpr, np.linspace(0, 1, 201)))[1:-1]
        return bool(self.inside(marker, band, at).all())

    def points(self, marker: int) -> tuple[Floats, Floats]:
        """The true curve as a line to draw, from corner to corner."""
        fpr = ndtr(np.linspace(-7, 7, 281))
        return np.r_[0, fpr, 1], np.r_[0, self.sensitivity(marker, fpr), 1]

    def noise(self, generator: np.random.Generator, rows: int) -> Floats:
        """Standard normals with the same correlation between every two markers."""
        size = len(self.shifts)
        noise = generator.standard_normal((rows, size))
        mean = noise.mean(axis=1, keepdims=True)
        common = math.sqrt(max(1 + (size - 1) * self.correlation, 0))
        return np.asarray(math.sqrt(1 - self.correlation) * (noise - mean) + common * mean)

    def draw(self, generator: np.random.Generator) -> Study:
        subjects, readers = sum(self.sizes), max(self.readers, 1)
        units = generator.integers(*self.cluster_sizes, subjects, endpoint=True)
        subject = np.repeat(np.arange(subjects), units * readers)
        truth = (subject >= self.sizes[0]).astype(np.int64)
        noise, shifts = self.noise(generator, len(subject)), self.shifts
        roles: dict[str, Any] = {}
        if self.readers or self.cluster_sizes[1] > 1:
            shared = self.noise(generator, subjects)[subject]
            noise = math.sqrt(self.icc) * shared + math.sqrt(1 - self.icc) * noise
            roles["subject"] = subject + 1
        if self.readers:
            roles["reader"] = np.arange(len(subject)) % readers + 1
            shifts = (shifts + self.reader_sd * self.noise(generator, readers))[roles["reader"] - 1]
        latent = np.where(truth[:, None], shifts + self.spreads * noise, noise)
        columns = list(np.exp(latent.T) if self.skewed else latent.T)
        if self.cuts:
            columns = [1 + np.searchsorted(c, x) for c, x in zip(self.cuts, latent.T, strict=True)]
        scores = {chr(ord("a") + index): column for index, column in enumerate(columns)}
        table = pd.DataFrame({**roles, "truth": truth, **scores})
        named: Any = {role: role for role in roles}
        return _Simulated(table, "truth", list(scores), name="Simulated study", **named)


def _cuts(ratings: Any, shifts: Floats) -> list[Floats] | None:
    if ratings is None:
        return None
    if isinstance(ratings, Real):
        categories = check_count(ratings, "ratings", 2, 1000)
        steps = np.arange(1, categories) / categories
        return [shift / 2 + math.hypot(1, shift / 2) * ndtri(steps) for shift in shifts]
    ratings = ratings.tolist() if isinstance(ratings, np.ndarray) else ratings
    nested = isinstance(ratings, list | tuple) and ratings and not isinstance(ratings[0], Real)
    lists = ratings if nested else [ratings] * len(shifts)
    found = [np.sort(_numbers(cuts, "A boundary of the ratings")) for cuts in lists]
    if len(found) != len(shifts) or not all(map(len, found)):
        raise DataError("ratings must be a number of categories, or their boundaries by marker.")
    return found


def simulate(
    n_negative: int = 50,
    n_positive: int = 50,
    *,
    auc: PerMarker = (0.8, 0.8),
    spread: PerMarker = 1.0,
    correlation: float = 0.5,
    scores: Literal["binormal", "skewed"] = "binormal",
    ratings: int | Sequence[Any] | None = None,
    cluster_size: int | tuple[int, int] = 1,
    icc: float = 0.5,
    readers: int | None = None,
    reader_sd: float = 0.2,
    rng: Rng = None,
) -> Study:
    """Draw a study from binormal curves. Its name says that it is simulated.

    Parameters
    ----------
    n_negative, n_positive : int, default 50
        The subjects in each class.
    auc : float or sequence of float, default (0.8, 0.8)
        Each marker's true area, before any cut into ratings. One number serves every marker, of
        which there are then at least two.
    spread : float or sequence of float, default 1.0
        The positives' standard deviation over the negatives', once or by marker.
    correlation : float, default 0.5
        Between the markers, within a class.
    scores : {"binormal", "skewed"}, default "binormal"
        "skewed" gives log-normal scores with the same true curves.
    ratings : int or sequence, optional
        A number of categories; or their boundaries on the negatives' standard normal scale, once or
        by marker.
    cluster_size : int or (int, int), default 1
        The rows that a subject has, or the least and the most.
    icc : float, default 0.5
        The correlation between a subject's rows or readings.
    readers : int, optional
        How many readers rate every row.
    reader_sd : float, default 0.2
        How much the positives' mean varies by reader and marker.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, each call draws anew.

    Returns
    -------
    Study
        With the truth in "truth", and the markers "a", "b" and so on.

    Notes
    -----
    Negatives are standard normal. Positives have the standard deviation σ of `spread`, and the mean
    Φ⁻¹(auc) sqrt(1 + σ²). Markers of one area and different spreads have curves that cross.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.simulate(40, 20, auc=(0.9, 0.8), ratings=5, rng=0)
    >>> study.markers, study.n_negative, study.n_positive
    (('a', 'b'), 40, 20)
    """
    population = Population.of(
        n_negative,
        n_positive,
        auc=auc,
        spread=spread,
        correlation=correlation,
        scores=scores,
        ratings=ratings,
        cluster_size=cluster_size,
        icc=icc,
        readers=readers,
        reader_sd=reader_sd,
    )
    return population.draw(np.random.default_rng(entropy_of(rng)))
