"""Venkatraman & Begg (1996): a permutation test that two curves are equal everywhere."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from ..inference.facts import Estimand
from ..inference.infer import Answer, Inferred, Request, infer
from ..inference.remarks import Remarks
from ..inference.resampled import ResampledTest, against_null
from ..inference.results import Rows
from ..inference.rules import SMALL_SAMPLE, Inference, choose
from ..inference.scales import remark_on_whole_curves
from ..inference.small_sample.method import SmallSample
from ..inference.steps import Step
from ..resampling.batches import Batch, Run
from ..resampling.exchange import Exchange, Exchanged
from ..resampling.lanes import fewest_lanes
from ..resampling.pooled import Pooled, by_resample
from ..resampling.rank_swaps import RankSwaps
from ..resampling.relabelling import Relabelling
from ..resampling.tie_orders import paired_excess
from ..study.curve import Curve, Ranking, ranking_of
from ..study.supports import NOT_SIMPLE, Feature, Restriction, supports
from ..support.arrays import Floats, Ints, frozen, running_total
from ..support.options import check_choice, check_resamples
from ..support.polyline import along_rows, rates_of, slanted_gaps
from ..support.progress import Progress
from ..support.randomness import Rng

Ties = Literal["interpolate", "common"]

_NAME = "Venkatraman and Begg's test"

_SIMPLE_CURVES = Restriction(
    NOT_SIMPLE,
    "The permutation test does not carry over to {design}. Use the band for the difference.",
)
_COMMON_RANKS = Restriction(
    frozenset({Feature.INDEPENDENT}),
    "Common ranks exist for paired curves only. Interpolate across the ties.",
).when("ties", "common")


class VenkatramanResult(ResampledTest, Inferred):
    """A comparison at every cutoff: the `Result` of `venkatraman_test`.

    Attributes
    ----------
    statistic : float
        E: the absolute difference in the two markers' errors, summed over the cutoffs. For
        independent samples it is an integral.
    pvalue : float
        How often the null distribution reaches `statistic`.
    monte_carlo_se : float
        The p-value's standard error from the finite number of resamples.
    null_distribution : ndarray
        The statistic in each resample. Under the small-sample method, `statistic` plus each
        resample's E* − E.
    n_resamples : int
        Their number.
    paired : bool
        Whether the curves come from one Study.
    exact : bool
        Whether every swap was enumerated.
    ranks : ndarray
        How many of the least positive scores are called negative; for independent samples, what
        share.
    error_difference : ndarray
        The errors of a less those of b at each; for independent samples, as a share.
    exchange, ties : str
        The options, as given.
    inference : str
        "asymptotic" for the test as published, or "small-sample" with its ties broken at random.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        NaN.
    asymptotic_pvalue : float
        The published test's p-value, whichever was used.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.venkatraman_test(a, b, n_resamples=99, rng=0)
    >>> float(abs(result.error_difference).sum()), result.statistic
    (64.0, 64.0)
    """

    ranks: Floats
    error_difference: Floats
    exchange: Exchanged
    ties: Ties

    def _rows(self) -> Rows:
        curves, pvalue = super()._rows()
        options = ("Options", f"exchange {self.exchange}, ties {self.ties}")
        return [curves, ("E", f"{self.statistic:,.8g}"), pvalue, options]


@supports(_SIMPLE_CURVES, _COMMON_RANKS)
def venkatraman_test(
    a: Curve,
    b: Curve,
    *,
    exchange: Exchanged = "ranks",
    ties: Ties = "interpolate",
    inference: Inference = "auto",
    n_resamples: int = 9_999,
    rng: Rng = None,
    progress: Progress | None = None,
) -> VenkatramanResult:
    """Test that two curves are equal at every cutoff. It detects crossing curves too.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    exchange : {"ranks", "values"}, default "ranks"
        What is swapped. "values" is for two markers that are measured on one scale.
    ties : {"interpolate", "common"}, default "interpolate"
        "interpolate" lets C rise linearly across tied scores. "common", for paired curves, sums
        only over the ranks where neither marker is inside a tie, as in the paper's Example 4.2.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        "asymptotic" is the test as published. "small-sample" breaks ties at random; see the Notes.
        "auto" does that where scores tie and the classes barely overlap. Swapped values and common
        ranks always take the published test.
    n_resamples : int, default 9999
        The number of permutations.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, each call draws anew.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.

    Returns
    -------
    VenkatramanResult
        E in `statistic`, with `pvalue`, `monte_carlo_se` and the `null_distribution`.

    Notes
    -----
    With C(k) the positives among a marker's k lowest scores, the statistic [1]_ is::

        E = 2 Σ |C_a(k) − C_b(k)|

    Its null distribution comes from swapping each subject's two results with probability 1/2, and
    the p-value is (hits + 1)/(resamples + 1). If the swaps are the only randomness and number at
    most `n_resamples`, all are enumerated, and the p-value is exact.

    With ties and little overlap, the published test rejects too often. The small-sample method,
    this software's own, breaks the ties in each permutation by one random order of the subjects,
    shared by both markers. It computes both E and the permuted E* from those ranks, and counts
    E* ≥ E.

    For independent samples, E integrates the difference in error rates, and the subjects are
    permuted between the samples within each class [2]_.

    References
    ----------
    .. [1] Venkatraman ES, Begg CB. A distribution-free procedure for comparing receiver operating
       characteristic curves from a paired experiment. Biometrika 1996;83:835-848.
       doi:10.1093/biomet/83.4.835
    .. [2] Venkatraman ES. A permutation test to compare receiver operating characteristic curves.
       Biometrics 2000;56:1134-1138. doi:10.1111/j.0006-341X.2000.01134.x

    Examples
    --------
    The paper prints E = 64 and p = .88 for these data.

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> a, b = study["clinical"], study["dermoscope"]
    >>> result = rw.venkatraman_test(a, b, rng=0)
    >>> result.statistic, round(result.pvalue, 1)
    (64.0, 0.9)
    """
    check_choice(exchange, "exchange", "ranks", "values")
    check_choice(ties, "ties", "interpolate", "common")
    request = Request(inference)
    if exchange == "values" or ties == "common":  # Each says how ties are to be treated.
        request = Request("asymptotic")
    run = Run(check_resamples(n_resamples), rng, progress)
    remarks = Remarks(a, b)
    a, b = remarks.curves
    _SIMPLE_CURVES.check(a, b)
    remark_on_whole_curves(remarks)
    first, second = ranking_of(a), ranking_of(b)
    facts = remarks.facts(Estimand.PERMUTATION if exchange == "ranks" else Estimand.OTHER)
    if ties == "common":
        _COMMON_RANKS.check(a, b)
    test = _paired if remarks.paired else _independent
    runs_twice = choose(facts, request.asked).method == SMALL_SAMPLE
    found = test(first, second, exchange, ties, run.half(0) if runs_twice else run)

    def small_sample(_: SmallSample) -> Answer:
        found.update(_with_random_tie_orders(first, second, found["statistic"], run.half(1)))
        return Answer(pvalue=found["pvalue"], steps=(Step.RANDOM_TIE_ORDER,))

    published = Answer(pvalue=found["pvalue"])
    _, inferred = infer(request, facts, remarks, published, "Venkatraman and Begg", small_sample)
    if ties == "common" and not found["null_distribution"].any():
        remarks.warn(
            "no-common-ranks",
            "E was 0 in every permutation, so the test could detect nothing. If the markers "
            'share no rank outside a tie, use ties="interpolate".',
        )
    return VenkatramanResult(
        exchange=exchange,
        ties=ties,
        paired=remarks.paired,
        **found,
        **inferred,
        **remarks.issue(f"{_NAME} of equal curves", "whole curves"),
    )


def _paired(a: Ranking, b: Ranking, exchange: Exchanged, ties: Ties, run: Run) -> dict[str, Any]:
    """Return the result's fields for paired curves (Venkatraman & Begg 1996).

    If there are no more possible swaps than resamples, and no coin is needed for equal ranks, every
    swap is taken once and the p-value is exact.
    """
    pairs = Exchange.of(a, b, exchange, _NAME, break_ties=exchange == "ranks")
    n_rows = len(pairs.positive)
    (gaps,) = error_differences(b.table.astype(np.intp), a.table.astype(np.intp), ties)
    observed = float(np.abs(gaps).sum())
    exact = not len(pairs.shared) and pairs.n_subjects < run.total.bit_length()
    if exact:
        run = replace(run, total=2**pairs.n_subjects)
    batch, cells, unit = _swapping(pairs, ties, exact)
    null = run.gather(batch, cells, observed=observed, unit=unit)
    return against_null(observed, null, exact=exact) | {
        "ranks": frozen(np.arange(n_rows + 1.0)),
        "error_difference": frozen(np.append(gaps[::-1], 0)),
    }


def _with_random_tie_orders(a: Ranking, b: Ranking, observed: float, run: Run) -> dict[str, Any]:
    """Return the small-sample test's fields. Its null distribution is `observed` + E* − E."""
    if a.design == b.design:
        pairs = Exchange.of(a, b, "ranks", _NAME, break_ties=False)
        excess, n_rows = partial(paired_excess, pairs), len(pairs.positive)
    else:
        samples = Relabelling(a, b, "ranks", _NAME)
        excess, n_rows = partial(_independent_excess, samples), samples.n_rows

    def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
        return np.asarray(np.maximum(observed + excess(generator, size), 0))

    return against_null(observed, run.gather(batch, 4 * n_rows, observed=observed))


def _independent_excess(samples: Relabelling, generator: np.random.Generator, size: int) -> Floats:
    """Return E* − E for each of `size` permutations of two independent samples."""
    before, after = (
        absolute_integrals(*error_rate_differences(*tables, samples.kappa))
        for tables in samples.untied_tables(generator, size)
    )
    return after - before


def _swapping(pairs: Exchange, ties: Ties, exact: bool) -> tuple[Batch, int, int]:
    """Return the fastest function that gives E for a batch of swaps, and its `cells` and `unit`."""
    n_rows = len(pairs.positive)
    if exact:
        return (
            lambda _, *at: summed_gap(*pairs.tables(pairs.enumerated_swaps(*at)), ties),
            n_rows,
            1,
        )
    if ties == "interpolate" and 5 * pairs.n_levels > n_rows:
        swaps = RankSwaps(pairs)
        return lambda generator, _, size: swaps.sample(generator, size), swaps.cells, swaps.unit
    pooled = Pooled(pairs, keep_ties=ties == "common")

    def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
        one, other = map(by_resample, pooled.swapped(generator, size))
        return summed_gap(one, other, ties)

    if ties == "common":
        return batch, n_rows, 1
    return batch, pooled.cells // 4 + 2 * pooled.n_levels, fewest_lanes(pooled.cells)


def _independent(
    a: Ranking, b: Ranking, exchange: Exchanged, ties: Ties, run: Run
) -> dict[str, Any]:
    """Return the result's fields for independent curves (Venkatraman 2000)."""
    samples = Relabelling(a, b, exchange, _NAME)
    z, gaps = error_rate_differences(a.table, b.table, samples.kappa)
    observed = float(absolute_integrals(z, gaps)[0])

    def batch(generator: np.random.Generator, _: int, size: int) -> Floats:
        tables = samples.tables(generator, size)
        return absolute_integrals(*error_rate_differences(*tables, samples.kappa))

    cells = samples.n_rows + 4 * samples.n_levels
    null = run.gather(batch, cells, observed=observed)
    return against_null(observed, null) | {
        "ranks": frozen(1 - z[0, ::-1]),
        "error_difference": frozen(gaps[0, ::-1]),
    }


def error_rate_differences(
    one: Ints | Floats, other: Ints | Floats, kappa: float
) -> tuple[Floats, Floats]:
    """Return z = κ TPR + (1 − κ) FPR at both curves' vertices, and their difference in error.

    The values of z are in rising order. At a given z, the error rate κ FNR + (1 − κ) FPR is κ − z +
    2 (1 − κ) FPR.
    """
    t, gaps = slanted_gaps(rates_of(one), rates_of(other), (1 - kappa) / kappa)
    order = np.argsort(t, axis=1, kind="stable")  # A merge of two sorted runs.
    t, gaps = (np.take_along_axis(values, order, axis=1) for values in (t, gaps))
    return kappa * t, 2 * (1 - kappa) * gaps


def absolute_integrals(x: Floats, y: Floats) -> Floats:
    """Return the exact integral of |y| along each row. A step that crosses 0 is two triangles."""
    spans = np.abs(y[:, :-1]) + np.abs(y[:, 1:])
    crossing = np.minimum(y[:, :-1] * y[:, 1:], 0)
    heights = spans / 2 + crossing / np.maximum(spans, 1e-300)
    return np.asarray(np.sum(np.diff(x, axis=1) * heights, axis=1))


def error_differences(one: Ints, other: Ints, ties: Ties) -> Floats:
    """Return 2 (C_one(k) − C_other(k)) at each rank k, for tables by (permutation, class, level).

    C(k) is the number of positives among the first k ranks. Across a tie it rises evenly.
    """
    size = len(one)
    rises, outside_ties = [], []
    for table in (one, other):
        tied = (table[:, 0] + table[:, 1]).ravel()
        share = table[:, 1].ravel() / np.maximum(tied, 1)
        rises.append(np.repeat(share, tied).reshape(size, -1))
        if ties == "common":
            ends = np.zeros(rises[0].size, dtype=bool)
            ends[np.cumsum(tied) - 1] = True
            outside_ties.append(ends.reshape(size, -1))
    gaps: Floats = np.cumsum(rises[0] - rises[1], axis=1)
    gaps[:, -1] = 0  # Both markers end with every positive; anything else is rounding.
    if ties == "common":
        gaps = np.rint(gaps) * (outside_ties[0] & outside_ties[1])
    return 2 * gaps


def summed_gap(one: Ints, other: Ints, ties: Ties) -> Floats:
    """Return E, the sum of the absolute `error_differences`, for each permutation."""
    if ties == "interpolate" and 6 * one.shape[-1] < one[0].sum():
        return summed_gap_by_level(one, other)
    return np.asarray(np.abs(error_differences(one, other, ties)).sum(axis=1))


def summed_gap_by_level(one: Ints, other: Ints) -> Floats:
    """Return E in a time that depends on the number of levels, and not on that of subjects.

    Between the ends of ties the difference is linear in the rank, so it sums as an arithmetic
    series on each side of its zero.
    """
    lines = [running_total(np.stack([t[:, 0] + t[:, 1], t[:, 1]])) for t in (one, other)]
    ranks = np.hstack([lines[0][0], lines[1][0]]).astype(np.int32)
    ranks.sort()  # A merge of the ties' ends, not of the subjects.
    gaps = along_rows(ranks, *lines[0]) - along_rows(ranks, *lines[1])
    steps, start = np.diff(ranks, axis=1), gaps[:, :-1]
    slope = np.diff(gaps, axis=1) / np.maximum(steps, 1)
    crossing = np.floor(-start / np.where(slope == 0, 1, slope)).clip(0, steps)
    early, whole = (k * (start + slope * (k + 1) / 2) for k in (crossing, steps))
    return np.asarray(2 * np.sum(np.abs(early) + np.abs(whole - early), axis=1))
