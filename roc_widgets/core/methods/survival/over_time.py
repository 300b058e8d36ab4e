"""The AUC at each horizon, with a simultaneous band (Blanche, Dartigues & Jacqmin-Gadda 2013)."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...inference.normal import wald_interval, z_pvalue, z_score
from ...inference.remarks import Remarks
from ...inference.results import Rows, TableResult, common_fields
from ...models.empirical import Polygon
from ...study.censoring import FEW_AT_RISK, FEW_EVENTS
from ...study.curve import design_of
from ...study.follow_up import FollowUp, round_horizons
from ...study.supports import supports
from ...support import formatting as fmt
from ...support.arrays import Floats
from ...support.errors import DataError
from ...support.options import as_list, check_probability
from ...support.progress import Progress, advance
from ...support.randomness import Rng, entropy_of
from ...support.remark import Remark
from ..area import WHOLE, area_interval
from ..cutoffs.lists import read_numbers

MAX_HORIZONS = 200
_BY_DEFAULT, _DRAWS = 30, 20_000
_TALLIES = ("n_events", "n_at_risk", "n_competing", "n_censored")
_OF_ONE_HORIZON = ("censoring", "few-events", "few-at-risk", "below-chance", "own-gaps")


class AucOverTime(TableResult):
    """The AUCs at many horizons: the `TableResult` of `auc_over_time`.

    Attributes
    ----------
    time : column name
        The column with the follow-up times, in whose units the horizons are.
    confidence : float
        The level of the intervals and of the bands.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.auc_over_time(rw.datasets.prognosis(), horizons=[1, 5]).time  # Simulated.
    'years'
    """

    time: Hashable
    confidence: float

    def _rows(self) -> Rows:
        return [("Markers", ", ".join(self.markers))]

    def _table(self) -> Rows:
        return [*self._rows(), ("Data", fmt.counted(self.samples[0].n_subjects, "subject"))]

    def _row_names(self) -> list[str]:
        each = self._frame[["horizon", "marker"]].itertuples(index=False)
        return [f"{marker} at {horizon:g}" for horizon, marker in each]

    def _shown(self) -> pd.DataFrame:
        useful = ["horizon", "marker", "estimate", "ci_low", "ci_high", "pvalue", *_TALLIES[:2]]
        return self._frame[useful].dropna(axis=1, how="all")


def chosen_markers(follow_up: FollowUp, markers: Any) -> list[Hashable]:
    """Return the markers that were named, checked; by default all of them."""
    if not isinstance(follow_up, FollowUp):
        raise DataError(f"This takes a FollowUp, and not a {type(follow_up).__name__}.")
    chosen = list(follow_up.markers) if markers is None else as_list(markers, "markers")
    if not chosen or not set(chosen) <= set(follow_up.markers):
        raise DataError(f"Name one or more of the markers {fmt.listing(follow_up.markers)}.")
    return list(chosen)


@supports()
def auc_over_time(
    follow_up: FollowUp,
    *,
    horizons: Any = None,
    markers: Any = None,
    confidence: float = 0.95,
    rng: Rng = None,
    progress: Progress | None = None,
) -> AucOverTime:
    """Each marker's AUC at many horizons, and for two markers their difference.

    Parameters
    ----------
    follow_up : FollowUp
        The cohort.
    horizons : list of float, optional
        By default up to 30 round times, from the 30th event until 30 subjects remain at risk, or
        in a small cohort from fewer.
    markers : name or list, optional
        By default all. With two, their difference is given too.
    confidence : float, default 0.95
        The level of the intervals and of the bands.
    rng : int or numpy.random.Generator, optional
        The seed of the bands. Without it, the same data give the same answer.
    progress : callable, optional
        Called with (done, total) after each horizon; False stops it.

    Returns
    -------
    AucOverTime
        Its table has a row for each horizon and marker, with the columns ``horizon marker estimate
        se ci_low ci_high band_low band_high pvalue n_events n_at_risk n_competing n_censored``.
        Where the marker is "a − b", the estimate is a difference, which has a p-value.

    Notes
    -----
    Each row is from `auc` or `compare_auc` on ``follow_up.at(horizon)``. The interval holds at one
    horizon that was chosen beforehand. The band holds at all of the horizons at once: it takes the
    quantile of the largest absolute z among them in place of 1.96, from 20,000 normal draws
    with the estimates' own correlations [1]_. Two markers are analysed on the subjects who have
    both.

    References
    ----------
    .. [1] Blanche P, Dartigues JF, Jacqmin-Gadda H. Estimating and comparing time-dependent areas
       under receiver operating characteristic curves for censored event times with competing risks.
       Statistics in Medicine 2013;32:5381-5397. doi:10.1002/sim.5958

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.auc_over_time(rw.datasets.prognosis(), horizons=[1, 8]).to_frame()  # Simulated.
    >>> (table.query("marker == 'acute − chronic'")["estimate"] > 0).tolist()
    [True, False]
    """
    chosen = chosen_markers(follow_up, markers)
    confidence = check_probability(confidence, "confidence")
    times = round_horizons(follow_up, _BY_DEFAULT) if horizons is None else _checked(horizons)
    rows, deviations = [], []
    for done, horizon in enumerate(times, start=1):
        study = follow_up.at(horizon)
        remarks = Remarks(*(study[marker] for marker in chosen), shared=len(chosen) == 2)
        estimates = [Polygon(curve).area(WHOLE) for curve in remarks.curves]
        estimates += [estimates[0] - estimates[1]] if len(chosen) == 2 else []
        names = [*remarks.labels, " − ".join(remarks.labels)]
        censoring = design_of(remarks.curves[0]).censoring
        assert censoring is not None
        for name, estimate in zip(names, estimates, strict=False):
            ((design, influence),) = estimate.influence.items()
            deviations.append(design.by_unit(influence))
            rows.append((horizon, name, estimate.value, *censoring.tallies))
        advance(progress, done, len(times))
    table = pd.DataFrame(rows, columns=["horizon", "marker", "estimate", *_TALLIES])
    generator = np.random.default_rng(entropy_of(0 if rng is None else rng))
    limits = [
        _limits(
            table["estimate"][k :: len(estimates)],
            deviations[k :: len(estimates)],
            k == 2 == len(chosen),
            confidence,
            design.df,
            generator,
        )
        for k in range(len(estimates))
    ]
    table = pd.concat([table.iloc[:, :3], pd.concat(limits), table.iloc[:, 3:]], axis=1)
    said = [r for r in remarks if r.code not in _OF_ONE_HORIZON] + _on_the_ends(table)
    return AucOverTime(
        _frame=table,
        time=follow_up._cohort.time_name,
        confidence=confidence,
        **common_fields("AUC over time (Blanche et al.)", remarks.labels, (design.counts,), said),
    )


def _checked(horizons: Any) -> list[float]:
    times = np.unique(read_numbers(horizons, "horizons"))
    if not 0 < len(times) <= MAX_HORIZONS:
        raise DataError(f"Give 1 to {MAX_HORIZONS} horizons, not {len(times):,}.")
    return list(map(float, times))


def _limits(
    values: "pd.Series[float]",
    deviations: list[Floats],
    is_difference: bool,
    confidence: float,
    df: float,
    generator: np.random.Generator,
) -> pd.DataFrame:
    """Return the errors, intervals, band and p-values of one marker, or of the difference."""
    by_unit = np.array(deviations)
    covariance = by_unit @ by_unit.T
    errors = np.sqrt(covariance.diagonal())
    band_level = max(_simultaneous_level(covariance, confidence, generator), confidence)

    def interval(value: float, se: float, level: float) -> tuple[float, float]:
        if is_difference:
            low, high = wald_interval(value, se, level, df)
            return max(low, -1), min(high, 1)
        return area_interval(value, se, 1, "transformed", level, df)

    rows = [
        (
            se,
            *interval(value, se, confidence),
            *interval(value, se, band_level),
            z_pvalue(z_score(value, se), "two-sided", df) if is_difference else math.nan,
        )
        for value, se in zip(values, errors, strict=True)
    ]
    columns = ["se", "ci_low", "ci_high", "band_low", "band_high", "pvalue"]
    return pd.DataFrame(rows, values.index, columns)


def _simultaneous_level(
    covariance: Floats, confidence: float, generator: np.random.Generator
) -> float:
    """Return the level that each interval needs, for all of them to hold with this confidence."""
    errors = np.sqrt(covariance.diagonal())
    varies = errors > 0
    if varies.sum() < 2:
        return confidence
    correlation = (covariance / np.outer(*[np.where(varies, errors, 1)] * 2))[varies][:, varies]
    variances, axes = np.linalg.eigh(correlation)
    root = axes * np.sqrt(variances.clip(0)) @ axes.T
    largest = np.abs(generator.standard_normal((_DRAWS, len(root))) @ root).max(axis=1)
    return float(2 * ndtr(np.quantile(largest, confidence)) - 1)


def _on_the_ends(table: pd.DataFrame) -> list[Remark]:
    """Return the remarks for all the horizons."""
    said = "The results assume that censoring does not depend on the markers."
    remarks = [Remark("censoring", said)]
    is_sparse = (table["n_events"] < FEW_EVENTS) | (table["n_at_risk"] < FEW_AT_RISK)
    if sparse := table.loc[is_sparse, "horizon"].unique().tolist():
        doubt = (
            f"Where the horizon is {fmt.either(sparse)}, under {FEW_EVENTS} subjects have had the "
            f"event or under {FEW_AT_RISK} are at risk, so the intervals and the band may be too "
            "narrow."
        )
        remarks.append(Remark("sparse-horizons", doubt, "warning"))
    return remarks
