"""Two tests, each at its own cutoff."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtri, stdtrit

from ...inference.infer import warn_of_unequal_clusters
from ...inference.normal import critical_value
from ...inference.proportions import LimitsAt, mid_p, newcombe_difference, tango_interval
from ...inference.remarks import Remarks
from ...inference.results import Interval, Rows, TableResult, printed
from ...inference.small_sample.mover import shrinkage
from ...study.curve import Curve, ranking_of
from ...study.design import Design
from ...study.strata import AT_A_CUTOFF, at_cutoffs
from ...study.supports import supports
from ...study.two_by_two import FN, FP, TN, TP, TwoByTwo, ratio
from ...support import formatting as fmt
from ...support.arrays import Floats, frozen
from ...support.errors import DataError
from ...support.options import check_probability
from .lists import single_point

RATES = {"sensitivity": (TP, FN), "specificity": (TN, FP), "ppv": (TP, FP), "npv": (TN, FN)}

_STATUS = ("without the condition", "with the condition")
_SAME_CLASS = {TP: FN, FN: TP, FP: TN, TN: FP}  # The other cell of each cell's class.


class RateComparison(NamedTuple):
    """One rate of two tests, as a named tuple.

    Attributes
    ----------
    estimates : (float, float)
        The rates of a and b.
    estimate : float
        The difference a − b.
    ci : Interval
        Its confidence interval.
    pvalue : float
        Two-sided.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.testicular()
    >>> found = rw.compare_at_cutoffs(study["test_x"], study["test_y"], cutoffs=(5, 5))
    >>> found.sensitivity.estimates[0]
    0.7
    """

    estimates: tuple[float, float]
    estimate: float
    ci: Interval
    pvalue: float


class CutoffComparison(TableResult):
    """The `Result` of `compare_at_cutoffs`. Its table has a row for each of the four rates.

    Attributes
    ----------
    sensitivity, specificity, ppv, npv : RateComparison
        Each with `estimates`, `estimate`, `ci` and `pvalue`.
    rules : (str, str)
        Whom each test calls positive.
    positives, negatives : ndarray or None
        A class's paired 2 × 2 table. Its rows are a's calls and its columns b's, positive first.
        None for independent samples. `paired_tables` has both, with labels.
    confidence : float
        The level of the intervals.
    paired : bool
        Whether the curves come from one Study.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.testicular()
    >>> found = rw.compare_at_cutoffs(study["test_x"], study["test_y"], cutoffs=(5, 7))
    >>> found.rules, int(found.positives.sum())
    (('≥ 5', '≥ 7'), 30)
    """

    sensitivity: RateComparison
    specificity: RateComparison
    ppv: RateComparison
    npv: RateComparison
    rules: tuple[str, str]
    positives: Floats | None
    negatives: Floats | None
    confidence: float
    paired: bool
    _discordant: pd.DataFrame | None

    @property
    def paired_tables(self) -> pd.DataFrame:
        """The two paired 2 × 2 tables, labelled: a's results by b's, within each class."""
        self._check_paired()
        results = ["test positive", "test negative"]
        rows = pd.MultiIndex.from_product([_STATUS[::-1], results], names=["", self.markers[0]])
        counts = np.vstack([self.positives, self.negatives])  # type: ignore[list-item]
        whole = counts.astype(int) if (counts == counts.round()).all() else counts
        return pd.DataFrame(whole, rows, pd.Index(results, name=self.markers[1]))

    @property
    def disagreements(self) -> pd.DataFrame:
        """The rows on which the tests disagree, by their subject or their label in the table.

        `row` is the position in `Study.data`, so ``study.data.iloc[found.disagreements["row"]]``
        gives all that is known of them. The other columns are the true `status`, the test that is
        `positive`, and the one that is `right`.
        """
        self._check_paired()
        assert self._discordant is not None
        found = self._discordant.sort_values("row", kind="stable")
        names, by_a, ill = np.array(self.markers), found["by_a"], found["has_condition"]
        return found[["row"]].assign(
            status=np.array(_STATUS)[ill.to_numpy(int)],
            positive=np.where(by_a, *names),
            right=np.where(by_a == ill, *names),
        )

    def _check_paired(self) -> None:
        if not self.paired:
            raise DataError("The samples are independent, so no subject has both results.")

    def _rows(self) -> Rows:
        return [
            (name, f"positive if {k}") for name, k in zip(self.markers, self.rules, strict=True)
        ]

    def _body(self, *, html: bool) -> str:
        rates = super()._body(html=html)
        if not self.paired:
            return rates
        return f"{rates}\n\n{printed(self.paired_tables, html=html, index=True)}"


class _Test:
    """One marker at one cutoff: who tests positive, and the 2 × 2 table."""

    def __init__(self, curve: Curve, point: int) -> None:
        ranking = ranking_of(curve)
        self.design, self.cells = ranking.design, TwoByTwo(ranking, np.array([point]))
        self.called = ranking.level < point
        self._cell = np.where(self.design.positive, TP, FP) + np.where(self.called, 0, FN - TP)

    def share(self, cell: int, other: int) -> tuple[float, Floats]:
        """Return cell/(cell + other), and each row's influence on it."""
        hits, misses = (float(self.cells.counts[k][0]) for k in (cell, other))
        value = float(ratio(hits, hits + misses))
        scale = np.where(self.design.positive, *self.design.class_weights[::-1])
        own = (self._cell == cell) * (1 - value) - (self._cell == other) * value
        return value, own * scale / (hits + misses or 1)

    def _students_ratio(self, name: str) -> float:
        """Return the factor by which z is raised for a variance from few clusters or weights.

        It is Student's t over z at 95%, times sqrt(n/(n − 1)), for the effective size n.
        """
        if self.design.binomial:
            return 1.0
        m, n = self.design.effective_sizes
        n_effective = {"sensitivity": n, "specificity": m}.get(name, min(m, n))
        df = max(n_effective - 1, 1)
        return float(stdtrit(df, 0.975) / ndtri(0.975)) * math.sqrt(1 + 1 / df)

    def rate(self, name: str, prevalence: float | None) -> tuple[float, Floats, LimitsAt]:
        """Return a rate, each row's influence on it, and a function for its limits at any z."""
        (cell, other), wider = RATES[name], self._students_ratio(name)
        if prevalence is None or name in ("sensitivity", "specificity"):
            wilson = self.cells.wilson
            return *self.share(cell, other), lambda z: _pair(wilson(cell, other, wider * z))
        # The logit of a predictive value is a log likelihood ratio plus a constant.
        pairs = [(k, _SAME_CLASS[k]) for k in (cell, other)]
        (top, by_top), (bottom, by_bottom) = (self.share(*pair) for pair in pairs)
        prior = logit(prevalence if name == "ppv" else 1 - prevalence)

        def limits(z: float) -> tuple[float, float]:
            ratios = self.cells.log_ratio([[cell], pairs[1]], [[other], pairs[0]], wider * z)[1]
            return _pair(expit(prior + np.log(ratios)))

        with np.errstate(divide="ignore", invalid="ignore"):
            value = float(expit(prior + np.log(ratio(top, bottom))))
        return value, by_top / (top or 1) - by_bottom / (bottom or 1), limits


def _pair(limits: Any) -> tuple[float, float]:
    return float(limits[0][0]), float(limits[1][0])


@supports(AT_A_CUTOFF)
def compare_at_cutoffs(
    a: Curve,
    b: Curve,
    *,
    cutoffs: tuple[Any, Any] | None = None,
    prevalence: float | None = None,
    confidence: float = 0.95,
) -> CutoffComparison:
    """Compare two tests' sensitivity, specificity and predictive values at fixed cutoffs.

    Parameters
    ----------
    a, b : Curve
        Curves of one Study are paired, and curves of two are independent.
    cutoffs : (object, object), optional
        That of a and that of b, chosen before seeing the data. A test with two values, such as yes
        and no, needs none: give None for it, or leave `cutoffs` out if both are such.
    prevalence : float, optional
        The population's, for the predictive values; by default the sample's.
    confidence : float, default 0.95
        The level of the intervals.

    Returns
    -------
    CutoffComparison
        With `sensitivity`, `specificity`, `ppv` and `npv`, and the paired 2 × 2 tables.

    Notes
    -----
    Paired sensitivities and specificities take Tango's score interval [1]_ and McNemar's mid-p,
    which can disagree near the border. Independent ones take Newcombe's interval [2]_, from each
    rate's Wilson limits, and the p-value at which it reaches 0. So do predictive values, clusters
    and sampling weights, with the correlation that the subjects' influence values give.

    References
    ----------
    .. [1] Tango T. Equivalence test and confidence interval for the difference in proportions for
       the paired-sample design. Statistics in Medicine 1998;17:891-908.
    .. [2] Newcombe RG. Interval estimation for the difference between independent proportions:
       comparison of eleven methods. Statistics in Medicine 1998;17:873-890.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = {"ill": [0, 0, 0, 1, 1, 1], "old": [0, 1, 0, 1, 0, 0], "new": [0, 0, 0, 1, 1, 0]}
    >>> study = rw.Study(table, "ill", ["new", "old"])
    >>> round(rw.compare_at_cutoffs(study["new"], study["old"]).sensitivity.estimate, 3)
    0.333
    """
    given = (None, None) if cutoffs is None else cutoffs
    if not isinstance(given, tuple | list | np.ndarray) or len(given) != 2:
        raise DataError(f"cutoffs must be a pair, that of a and that of b, not {cutoffs!r}.")
    z = critical_value(confidence := check_probability(confidence, "confidence"))
    if prevalence is not None:
        prevalence = check_probability(prevalence, "The prevalence", 0.1)
    remarks = Remarks(at_cutoffs(a), at_cutoffs(b))
    found = [single_point(*each, remarks) for each in zip(remarks.curves, given, strict=True)]
    first, second = (_Test(c, point) for c, (point, _) in zip(remarks.curves, found, strict=True))
    warn_of_unequal_clusters(remarks)
    tables = _tables(first, second) if remarks.paired else (None, None)
    rates: dict[str, Any] = {name: _compared(name, first, second, prevalence, z) for name in RATES}
    if remarks.paired and first.design.binomial:
        for name, table, step in (("sensitivity", tables[1], 1), ("specificity", tables[0], -1)):
            assert table is not None
            only = (table[0, 1], table[1, 0])[::step]
            ci = tango_interval(*only, table.sum(), z)  # type: ignore[call-arg]
            rates[name] = rates[name]._replace(ci=ci, pvalue=mid_p(*only))
    _explain(rates, prevalence, remarks)
    rows = [(name, *r.estimates, r.estimate, *r.ci, r.pvalue) for name, r in rates.items()]
    columns = ["rate", "a", "b", "estimate", "ci_low", "ci_high", "pvalue"]
    return CutoffComparison(
        _frame=pd.DataFrame(rows, columns=columns),
        **rates,
        rules=(found[0][1], found[1][1]),
        negatives=tables[0],
        positives=tables[1],
        confidence=confidence,
        paired=remarks.paired,
        _discordant=_discordant(first, second) if remarks.paired else None,
        **remarks.issue("Two tests at their cutoffs"),
    )


def _tables(first: _Test, second: _Test) -> tuple[Floats, Floats]:
    """Return the 2 × 2 table of a's results by b's, among the negatives and the positives."""
    design, cell = first.design, 2 * ~first.called + ~second.called
    rows = design.row_weights
    m, n = (
        frozen(np.bincount(cell[k], rows[k], 4).astype(float).reshape(2, 2)) for k in design.classes
    )
    return m, n


def _discordant(first: _Test, second: _Test) -> pd.DataFrame:
    """Return the rows that just one of two paired tests calls positive."""
    design, rows = first.design, np.flatnonzero(first.called != second.called)
    columns = {"row": design.rows, "has_condition": design.positive, "by_a": first.called}
    return pd.DataFrame({k: v[rows] for k, v in columns.items()}, design.identifiers[rows])


def _compared(
    name: str, first: _Test, second: _Test, prevalence: float | None, z: float
) -> RateComparison:
    """Return Newcombe's comparison of one rate, from each test's own limits."""
    a, influence_a, limits_a = first.rate(name, prevalence)
    b, influence_b, limits_b = second.rate(name, prevalence)
    are_paired = first.design == second.design
    correlation = _correlation(first.design, influence_a, influence_b) if are_paired else 0.0
    ci, pvalue = newcombe_difference((a, b), (limits_a, limits_b), correlation, z)
    return RateComparison((a, b), a - b, ci, pvalue)


def _correlation(design: Design, x: Floats, y: Floats) -> float:
    """Return the correlation of two rates from their influence values, shrunk towards 0."""
    spread = math.sqrt(abs(design.covariance(x, x) * design.covariance(y, y)))
    if not spread > 0:
        return 0.0
    return float(np.clip(design.covariance(x, y) / spread, -1, 1)) * shrinkage(design)


def _explain(rates: dict[str, RateComparison], prevalence: float | None, remarks: Remarks) -> None:
    if prevalence is None:
        remarks.note(
            "sample-prevalence",
            "The predictive values use the sample's prevalence. Unless it is a random sample, give "
            "the population's.",
        )
    if lacking := [name.upper() for name, rate in rates.items() if math.isnan(rate.pvalue)]:
        remarks.note("empty-cell", f"An empty cell leaves no test of {' or '.join(lacking)}.")
    remarks.note(
        "fixed-cutoffs",
        "These results hold for cutoffs that were fixed beforehand, and a difference may come from "
        f"the cutoffs alone: {fmt.listing(remarks.labels)} may lie on one curve.",
    )
