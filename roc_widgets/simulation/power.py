"""How often a test rejects in simulated studies."""

import inspect
import math
import pickle
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..core.inference.results import Result, Rows, common_fields
from ..core.study.design import Counts
from ..core.support import formatting as fmt
from ..core.support.arrays import Floats, frozen
from ..core.support.errors import DataError, quietly
from ..core.support.options import check_probability
from ..core.support.progress import Progress, advance
from ..core.support.randomness import Rng, entropy_of, stream
from ..core.support.remark import Remark
from ..core.support.signatures import with_keywords
from ..core.support.threads import cores, one_thread
from .population import Population, check_count

Workers = int | Callable[..., Iterable[Any]]

_CHUNK = 20


class PowerResult(Result):
    """How often a test rejects in simulated studies: the `Result` of `roc_widgets.power`.

    Attributes
    ----------
    estimate : float
        The share of studies with p ≤ alpha. With equal curves, it is the test's size.
    monte_carlo_se : float
        Its standard error from the finite number of studies.
    alpha : float
        The level at which a study rejects.
    n_runs : int
        The number of studies.
    pvalues : ndarray
        Each study's p-value; NaN where the test gave none.
    warned : float
        The share of studies whose result had a warning.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.power(rw.compare_auc, n_runs=5, rng=0).pvalues.shape
    (5,)
    """

    estimate: float
    monte_carlo_se: float
    alpha: float
    n_runs: int
    pvalues: Floats
    warned: float  # The share of studies whose result had a warning.

    def _rows(self) -> Rows:
        error = f"Monte Carlo error {self.monte_carlo_se:.4f}, {self.n_runs:,} simulated studies"
        return [(f"Rejected at α = {self.alpha:g}", f"{self.estimate:.3f} ({error})")]


@contextmanager
def mapper(workers: Workers) -> Iterator[Callable[..., Iterable[Any]]]:
    """As in SciPy: a number of processes, -1 for every core, or something like `map`."""
    if callable(workers):
        yield workers
    elif workers == 1:
        yield map
    else:
        count = cores() if workers == -1 else check_count(workers, "workers", 1, 1024)
        pool = ProcessPoolExecutor(count)
        try:
            yield pool.map
        finally:
            pool.shutdown(cancel_futures=True)


@dataclass(frozen=True)
class _Runs:
    """Each run has its own random stream, so it makes no difference which worker has it."""

    test: Callable[..., Any]
    options: Mapping[str, Any]
    design: Population
    paired: bool
    entropy: list[int]

    def __call__(self, runs: range) -> list[tuple[float, bool]]:
        with quietly(), one_thread():
            return [self._one(stream(self.entropy, run)) for run in runs]

    def _one(self, generator: np.random.Generator) -> tuple[float, bool]:
        study = self.design.draw(generator)
        curves = [(study if self.paired else self.design.draw(generator))[k] for k in study]
        parameters = inspect.signature(self.test).parameters
        wanted = sum(
            p.default is p.empty and p.kind < p.VAR_POSITIONAL for p in parameters.values()
        )
        if wanted > len(curves):
            raise DataError(f"The test takes {wanted} curves. Give an auc for each.")
        seed = {"rng": generator} if "rng" in parameters else {}
        given = [curves] if "curves" in parameters else curves[: wanted or None]
        result = self.test(*given, **self.options, **seed)
        pvalue = getattr(result, "pvalue", result)
        number = isinstance(pvalue, Real) and not isinstance(pvalue, bool)
        if not number or abs(float(pvalue) - 0.5) > 0.5:  # NaN passes, and is counted.
            raise DataError(
                "The test must return a p-value from 0 to 1, or a result that has one, not "
                f"{reprlib.repr(pvalue)}."
            )
        return float(pvalue), bool(getattr(result, "warnings", ()))


@with_keywords(inspect.signature(Population.of).parameters.values())
def power(
    test: Callable[..., Any],
    n_negative: int = 50,
    n_positive: int = 50,
    *,
    options: Mapping[str, Any] | None = None,
    paired: bool = True,
    alpha: float | None = None,
    n_runs: int = 1_000,
    workers: Workers = 1,
    rng: Rng = None,
    progress: Progress | None = None,
    **design: Any,
) -> PowerResult:
    """Estimate a test's power by simulation, or its size if the true curves are equal.

    Parameters
    ----------
    test : callable
        Any of the tests, such as `compare_auc`; or your own function of the curves, which returns a
        p-value or a result that has one.
    n_negative, n_positive : int, default 50
        The subjects in each class of each study.
    options : dict, optional
        Keywords for the test. One that resamples takes about 10/alpha resamples by default.
    paired : bool, default True
        False draws a separate sample for each marker.
    alpha : float, optional
        The level at which a study rejects; the test's own if it is given one, or else 0.05.
    n_runs : int, default 1000
        The number of simulated studies.
    workers : int or callable, default 1
        A number of processes, -1 for every core, or something like ``map``. The result does not
        depend on it.
    rng : int or numpy.random.Generator, optional
        The seed. Without it, each call draws anew.
    progress : callable, optional
        Called with (done, total) after each batch. If it returns False, `Cancelled` is raised.
    auc, spread, correlation, scores, ratings : optional
        The true curves and their scores, as in `simulate`.
    cluster_size, icc, readers, reader_sd : optional
        The clusters and readers, as in `simulate`.

    Returns
    -------
    PowerResult
        The share of studies that reject in `estimate`, with its `monte_carlo_se`.

    Notes
    -----
    The estimate is the share q of studies with p ≤ alpha, and its Monte Carlo error is
    sqrt(q(1 − q)/n_runs). A study without a p-value counts as not rejected.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.power(rw.compare_auc, auc=(0.95, 0.6), n_runs=20, rng=0).estimate
    1.0
    """
    if not callable(test):
        raise DataError(f"test must be a function such as roc_widgets.compare_auc, not {test!r}.")
    if unknown := sorted(design.keys() - inspect.signature(Population.of).parameters.keys()):
        raise TypeError(
            f"{unknown[0]!r} is no keyword of power or simulate. Give the test's own keywords as "
            f"options={{{unknown[0]!r}: …}}."
        )
    population, options = Population.of(n_negative, n_positive, **design), dict(options or {})
    alpha = _level(alpha, (getattr(test, "keywords", {}) | options).get("alpha"))
    total = check_count(n_runs, "n_runs")
    resamples = inspect.signature(test).parameters.get("n_resamples")
    if resamples and "n_resamples" not in getattr(test, "keywords", ()):
        options.setdefault("n_resamples", math.ceil(round(10 / alpha, 9)) - 1)
    runs = _Runs(test, options, population, paired, entropy_of(rng))
    if not callable(workers) and workers != 1:
        try:
            pickle.dumps(runs)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise DataError(
                "Other processes need a test that is defined in a module, not a lambda. Pass its "
                "keywords in options=, or use workers=1."
            ) from None
    found: list[tuple[float, bool]] = []
    with mapper(workers) as mapped:
        for part in mapped(
            runs, [range(i, min(i + _CHUNK, total)) for i in range(0, total, _CHUNK)]
        ):
            found += part
            advance(progress, len(found), total)
    pvalues, warned = np.array(found, dtype=float).T
    share = float(np.mean(pvalues <= alpha + 1e-12))
    notes = [Remark("simulated", "The studies are simulated.")]
    if missing := int(np.isnan(pvalues).sum()):
        said = f"{missing:,} of them gave no p-value, and count as not rejected."
        notes.append(Remark("no-pvalue", said))
    if warned.any():
        said = f"In {fmt.percent(round(warned.mean(), 3))} of them the test gave a warning."
        notes.append(Remark("test-warned", said))
    if population.readers and population.reader_sd:
        said = (
            "Each study's readers truly favour one marker or the other a little. Only reader_test "
            "asks about readers in general; for any other test's size, set reader_sd=0."
        )
        notes.append(Remark("readers-vary", said))
    name = getattr(getattr(test, "func", test), "__name__", "the test")
    return PowerResult(
        estimate=share,
        monte_carlo_se=math.sqrt(share * (1 - share) / total),
        alpha=alpha,
        n_runs=total,
        pvalues=frozen(pvalues),
        warned=float(warned.mean()),
        **simulated(f"Rejection rate of {name}", *population.sizes, notes),
    )


def _level(given: float | None, own: float | None) -> float:
    levels = {check_probability(x, "alpha", 0.05) for x in (given, own) if x is not None}
    if len(levels) > 1:
        raise DataError(f"alpha is {given:g}, but the test's own is {own:g}. Give it once.")
    return levels.pop() if levels else 0.05


def simulated(method: str, m: int, n: int, remarks: list[Remark]) -> dict[str, Any]:
    """The fields that every Result has, for one that rests on no data."""
    return common_fields(method, (), (Counts(n, m, 0, m + n, "simulated"),), remarks)
