"""Does it hold in every group? AUCs and rates by subgroup, with Cochran's test of heterogeneity."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from ..inference.heterogeneity import cochrans_q
from ..inference.infer import InferredTable, inference_columns, summarised
from ..inference.remarks import Remarks
from ..inference.results import Rows, printed, remarks_of
from ..inference.rules import SMALL_SAMPLE, Inference
from ..models.empirical import Polygon
from ..models.estimate import Estimate
from ..study.curve import Curve, Direction, design_of, facing
from ..study.design import Design
from ..study.shared import on_shared_rows
from ..study.strata import AT_A_CUTOFF, at_cutoffs
from ..study.study import Study
from ..study.subgroups import Subgroup, name_of, subgroups, variables_of
from ..study.supports import Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.errors import DataError, quietly
from ..support.options import as_list, check_probability
from ..support.randomness import Rng
from .area import WHOLE, IntervalMethod, auc, compare_auc
from .cutoffs.table import cutoff_table

# With fewer in a class of some group, or fewer that are misranked, Cochran's Q rejects too often.
FEW_IN_GROUP, LEAST_OVERLAP = 30, 5

_SHARED_RUNS = Restriction(
    frozenset({Feature.RUNS}), "The test of heterogeneity does not carry over to {design}."
)
_COLUMNS = ("variable", "group", "marker", "n_positive", "n_negative", "estimate")
_COLUMNS += ("ci_low", "ci_high", "se", "pvalue")  # type: ignore[assignment]
_RATES = ("sensitivity", "specificity", "ppv", "npv")
_AT_A_CUTOFF = ("rule", "cutoff", "tp", "fp", "fn", "tn")
_AT_A_CUTOFF += tuple(rate + end for rate in _RATES for end in ("", "_low", "_high"))  # type: ignore[assignment]


class Subgroups(InferredTable):
    """Each group's AUCs, and the tests of heterogeneity: the result of `subgroup_analysis`.

    Attributes
    ----------
    confidence : float
        The level of the intervals.
    inference : str
        "small-sample" if any row used that method, and otherwise "asymptotic".
    inference_reasons : tuple of str
        The codes of the rules that any row met.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> found = rw.subgroup_analysis(rw.datasets.assays(), "site", markers="alpha")
    >>> found.heterogeneity.columns.tolist()
    ['variable', 'marker', 'statistic', 'df', 'pvalue']
    """

    confidence: float
    _tests: pd.DataFrame

    @property
    def heterogeneity(self) -> pd.DataFrame:
        """For each variable and marker, Cochran's Q: is the estimate the same in every group?"""
        return self._tests.copy()

    @property
    def _rows_for_each_group(self) -> int:
        return len(self.markers) + (len(self.markers) == 2)

    def _more(self) -> dict[str, Any]:
        return super()._more() | {"heterogeneity": self._tests}

    def _rows(self) -> Rows:
        return [("Markers", ", ".join(self.markers))]

    def _row_names(self) -> list[str]:
        each = self._frame[["variable", "group", "marker"]].itertuples(index=False)
        return [f"{variable} = {fmt.exact(group)}, {marker}" for variable, group, marker in each]

    def _shown(self) -> pd.DataFrame:
        useful = [*_COLUMNS[:8], "cutoff", "sensitivity", "specificity"]
        useful += ["inference"] * (self.inference == SMALL_SAMPLE)
        return self._frame[[name for name in useful if name in self._frame]]

    def _body(self, *, html: bool) -> str:
        heading = "Heterogeneity (Cochran's Q)"
        heading = f"<strong>{heading}</strong>" if html else f"\n\n{heading}\n"
        return super()._body(html=html) + heading + printed(self._tests, html=html)


class _Options(NamedTuple):
    """What is asked of each group."""

    directions: dict[Hashable, Direction]  # By marker.
    names: tuple[str, ...]  # Of the markers, and for two of them of their difference.
    cutoffs: dict[Hashable, Any]
    prevalence: float | None
    interval: IntervalMethod
    level: dict[str, Any]  # The options that `auc` and `compare_auc` share.


@supports(_SHARED_RUNS, AT_A_CUTOFF.when("cutoffs"))
def subgroup_analysis(
    study: Study,
    by: Any,
    *,
    markers: Any = None,
    cutoffs: Mapping[Any, Any] | None = None,
    prevalence: float | None = None,
    interval: IntervalMethod = "auto",
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> Subgroups:
    """Each subgroup's AUC, the difference between two markers in it, and whether groups differ.

    Parameters
    ----------
    study : Study
        Its table holds the columns that form the groups.
    by : column name or list
        One variable or several, each analysed by itself. Within a list, a tuple such as
        ``("sex", "site")``, or the text ``"sex*site"``, crosses columns.
    markers : name or list, optional
        Their names, or their curves; by default all. With two, their difference is given too.
    cutoffs : dict, optional
        By marker, one cutoff at which to give each group's rates.
    prevalence : float, optional
        For the predictive values; by default each group's own.
    interval : {"auto", "transformed", "logit", "wald"}, default "auto"
        The scale of the AUCs' asymptotic intervals, as in `auc`.
    confidence : float, default 0.95
        The level of each interval. Nothing is adjusted for the number of groups.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        For the intervals, as in `auc`. Cochran's Q always takes the asymptotic standard errors.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    Subgroups
        Its table has the columns ``variable group marker n_positive n_negative estimate ci_low
        ci_high se pvalue``, and then the published method's numbers as in `pairwise_auc`. The
        estimate is an AUC, or where the marker is "a − b" a difference, which has a p-value. With
        `cutoffs` it also has the counts and the four rates of `cutoff_table`, with their limits.
        `heterogeneity` has the tests.

    Notes
    -----
    For groups with the estimates θ and the weights w = 1/se², Cochran's statistic [1]_ is::

        Q = Σ w (θ − θ̄)², where θ̄ = Σ w θ/Σ w

    It is referred to χ² on one degree of freedom less than the groups. Where a cluster has rows in
    several groups, the same test is made with their covariances. A group that lacks a class is
    listed with its counts, and left out of the test, as is one with no standard error. Two markers
    are analysed on the subjects who have both.

    References
    ----------
    .. [1] Cochran WG. The combination of estimates from different experiments. Biometrics
       1954;10:101-129. doi:10.2307/3001666

    Examples
    --------
    >>> import roc_widgets as rw
    >>> found = rw.subgroup_analysis(rw.datasets.assays(), "site", markers=["alpha", "beta"])
    >>> found.to_frame()["marker"].tolist()[:3]  # Simulated.
    ['alpha', 'beta', 'alpha − beta']
    >>> (found.heterogeneity["pvalue"] < 0.05).tolist()
    [True, False, False]
    """
    if not isinstance(study, Study):
        raise DataError("Give a Study, whose table holds the columns that form the groups.")
    chosen = _chosen(study, markers)
    curves = [facing(study[marker], direction) for marker, direction in chosen.items()]
    _SHARED_RUNS.check(*curves)
    remarks = Remarks(*curves, shared=len(curves) == 2)
    names = remarks.labels + ((" − ".join(remarks.labels),) if len(curves) == 2 else ())
    confidence = check_probability(confidence, "confidence")
    level = {"confidence": confidence, "inference": inference, "rng": rng}
    options = _Options(chosen, names, _cutoffs(cutoffs, study, chosen), prevalence, interval, level)

    rows: list[dict[str, Any]] = []
    tests, results = [], []
    for variable in variables_of(study, by):
        name, groups = name_of(variable), subgroups(study, variable)
        with quietly():
            analysed = [_Group(study._design, group, options) for group in groups]
            rows += [{"variable": name, **row} for group in analysed for row in group.rows()]
        results += [result for group in analysed for result in group.results if result]
        for place, marker in enumerate(names):
            known = [own for group in analysed if (own := group.estimates[place]) and own.se > 0]
            tests.append((name, marker, *cochrans_q(known, study._design)))
        _explain(remarks, name, analysed, study._design)
    remarks.note(
        "many-groups",
        "Nothing is adjusted for the number of groups. Judge a difference between groups by the "
        "test of heterogeneity, and not by which of their intervals exclude a value.",
    )
    columns = dict.fromkeys([*_COLUMNS, *(name for row in rows for name in row)])
    published_by = results[0]._published_by if results else ""
    return Subgroups(
        _frame=pd.DataFrame(rows, columns=list(columns)),
        _tests=pd.DataFrame(tests, columns=["variable", "marker", "statistic", "df", "pvalue"]),
        confidence=confidence,
        **summarised([vars(result) for result in results], published_by),
        **remarks.issue("AUC by subgroup", "AUC"),
    )


def _chosen(study: Study, markers: Any) -> dict[Hashable, Direction]:
    """Return the direction of each chosen marker. A curve may face otherwise than in its Study."""
    if isinstance(markers, Curve):
        markers = [markers]
    by_text = {str(marker): marker for marker in study.markers}
    chosen = {}
    for given in study.markers if markers is None else as_list(markers, "markers"):
        marker = by_text.get(given.name, given.name) if isinstance(given, Curve) else given
        chosen[marker] = (given if isinstance(given, Curve) else study[marker]).direction
    if not chosen:
        raise DataError("Name at least one marker.")
    return chosen


def _cutoffs(cutoffs: Any, study: Study, chosen: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
    """Return one cutoff for each marker that has one, checked on the whole Study."""
    if cutoffs is None:
        return {}
    if not isinstance(cutoffs, Mapping) or not cutoffs.keys() <= chosen.keys():
        raise DataError(
            f"Give the cutoffs by marker, as a dict. The markers are {fmt.listing(chosen)}."
        )
    for marker, cutoff in cutoffs.items():
        with quietly():
            if len(cutoff_table(study[marker], cutoffs=cutoff)) != 1:
                raise DataError(f"Give one cutoff for {fmt.quoted(marker)}, not several.")
    return dict(cutoffs)


class _Group:
    """One group's results: an entry for each of the options' names, or None if it has none."""

    def __init__(self, whole: Design, group: Subgroup, options: _Options) -> None:
        self.value, self._options = group.value, options
        self.sizes, self.size = whole.sizes_among(group.rows), whole.size_among(group.rows)
        self.curves = curves = self._curves(group.study)
        self.results: list[Any] = [
            curve and auc(curve, interval=options.interval, **options.level) for curve in curves
        ]
        self.estimates: list[Estimate | None] = [
            Polygon(curve).area(WHOLE) if curve else None for curve in curves
        ]
        if len(curves) == 2:
            (a, b), (first, second) = curves, self.estimates
            self.results.append(a and b and compare_auc(a, b, **options.level))
            self.estimates.append(first and second and first - second)

    def _curves(self, study: Study | None) -> Sequence[Curve | None]:
        found: list[Curve | None] = []
        for marker, direction in self._options.directions.items():
            found.append(None)
            with suppress(DataError):
                found[-1] = facing(study[marker], direction) if study else None
        if len(found) != 2:
            return found
        with suppress(DataError):
            return on_shared_rows(found)  # type: ignore[arg-type]
        return [None, None]

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield the group's rows of the table."""
        markers = [*self._options.directions, None]
        each = zip(self._options.names, self.results, markers, [*self.curves, None], strict=False)
        for name, result, marker, curve in each:
            row = {"group": self.value, "marker": name}
            row["n_negative"], row["n_positive"] = self.sizes
            if result:
                is_difference = curve is None
                row |= {"n_positive": result.n_positive, "n_negative": result.n_negative}
                row |= {"estimate": result.estimate, "se": result.se}
                row["ci_low"], row["ci_high"] = result.ci
                row |= self._rates(marker, curve) | inference_columns(vars(result))
                row["pvalue"] = result.pvalue if is_difference else math.nan
                row["asymptotic_pvalue"] = result.asymptotic_pvalue if is_difference else math.nan
            yield row

    def _rates(self, marker: Hashable, curve: Curve | None) -> dict[str, Any]:
        options = self._options
        if curve is None or marker not in options.cutoffs:
            return {}
        table = cutoff_table(
            at_cutoffs(curve),
            cutoffs=options.cutoffs[marker],
            prevalence=options.prevalence,
            confidence=options.level["confidence"],
        )
        return {name: table[name].iloc[0] for name in _AT_A_CUTOFF}


def _explain(remarks: Remarks, variable: Any, groups: list[_Group], whole: Design) -> None:
    """Remark on one variable: who is left out of it, and whether its tests can be trusted."""

    def named(chosen: list[_Group]) -> str:
        return f"{variable} is {fmt.either([group.value for group in chosen])}"

    if absent := sum(whole.sizes) - sum(group.size for group in groups):
        remarks.note(
            "no-group", f"Left out of the groups by {variable}: {absent:,} with no value for it."
        )
    if empty := [group for group in groups if not all(group.results)]:
        remarks.note(
            "group-lacks-a-class",
            f"Where {named(empty)}, a class has no subjects or too few, so there is no AUC.",
        )
    usable = [group for group in groups if all(group.results)]
    if flat := [g for g in usable if not all(own and own.se > 0 for own in g.estimates)]:
        remarks.warn(
            "group-without-error",
            f"Where {named(flat)}, an estimate has no standard error, so its test of heterogeneity "
            "leaves that group out.",
        )
    if len(usable) < 2:
        remarks.warn("one-group", f"Fewer than two groups by {variable} have an AUC to compare.")
    elif small := [group for group in usable if _is_small(group)]:
        remarks.warn(
            "small-groups",
            f"Where {named(small)}, few subjects are in a class or few are misranked, so the "
            f"p-values for heterogeneity by {variable} may be too small.",
        )
    for group in usable:
        for remark in (remark for result in group.results for remark in remarks_of(result)):
            if remark.code == SMALL_SAMPLE:
                remarks.add(remark)
            elif remark.severity == "warning" and remark.code in _PASSED_ON:
                where = f"Where {named([group])}: "
                remarks.add(replace(remark, text=where + remark.text))


_PASSED_ON = ("single-subject", "small-class", "unbalanced-classes", "little-overlap")


def _is_small(group: _Group) -> bool:
    """Return whether some curve of the group has too little information for Cochran's Q."""
    each = zip(group.curves, group.results, strict=False)
    for curve, area in each:
        assert curve is not None
        fewest = min(design_of(curve).effective_sizes)
        if fewest < FEW_IN_GROUP or fewest * min(area.estimate, 1 - area.estimate) < LEAST_OVERLAP:
            return True
    return False
