"""Two learning methods compared over the folds of a cross-validation (Nadeau & Bengio 2003)."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..inference.infer import within
from ..inference.normal import Gap, wald_interval, z_pvalue, z_score
from ..inference.remarks import Remarks
from ..inference.results import Rows, printed
from ..models.empirical import weighted_sensitivity
from ..models.weights import Window
from ..study.curve import Curve, Ranking, ranking_of
from ..study.strata import FOLDS, parts_of
from ..study.supports import AVERAGES, Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.options import check_probability
from .area import WHOLE, AreaKind

_ONE_CURVE = Restriction(AVERAGES, "The corrected t test does not carry over to {design}.")
_NEEDS_FOLDS = Restriction(
    frozenset({Feature.NO_FOLDS, Feature.INDEPENDENT}),
    "This needs a cross-validation, and not {design}. Take both curves from one Study with fold= "
    "or cv=, in which each fold has two or more subjects of each class.",
)
_FEW_FOLDS = 5


class FoldComparison(Gap):
    """The mean difference over the folds: the `Result` of `compare_folds`.

    Attributes
    ----------
    estimates : (float, float)
        The mean of the folds' areas, for a and for b.
    sds : (float, float)
        The standard deviation of the folds' areas, for a and for b.
    estimate : float
        The mean difference a − b.
    se : float
        Its corrected standard error.
    ci : Interval
        Its confidence interval.
    statistic : float
        The corrected t.
    df : int
        Its degrees of freedom: one less than the folds.
    pvalue : float
        Two-sided.
    fpr : (float, float)
        The range of false positive rates.
    confidence : float
        The level of `ci`.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.datasets.screening().data.assign(fold=lambda rows: rows.index % 5)
    >>> study = rw.Study(table, "disease", ["new", "standard"], fold="fold")
    >>> rw.compare_folds(study["new"], study["standard"]).by_fold.columns.tolist()
    ['fold', 'n_positive', 'n_negative', 'a', 'b', 'estimate']
    """

    sds: tuple[float, float]
    df: int
    pvalue: float
    fpr: tuple[float, float]
    confidence: float
    _each: pd.DataFrame

    @property
    def by_fold(self) -> pd.DataFrame:
        """Each fold's sizes, its two areas and their difference. Folds are numbered in order."""
        return self._each.copy()

    def _more(self) -> dict[str, Any]:
        return {"by_fold": self._each}

    def _rows(self) -> Rows:
        each = zip(self.markers, self.estimates, self.sds, strict=True)
        return [
            *((k, f"mean {fmt.number(mean, 4)}, SD {fmt.number(sd, 4)}") for k, mean, sd in each),
            (" − ".join(self.markers), fmt.number(self.estimate, 4)),
            ("Standard error", fmt.number(self.se, 4)),
            (f"{fmt.percent(self.confidence)} interval", fmt.interval(self.ci, 4)),
            (f"t ({self.df} df)", fmt.number(self.statistic)),
            ("p (two-sided)", fmt.pvalue(self.pvalue)),
        ]

    def _body(self, *, html: bool) -> str:
        names = {**dict(zip("ab", self.markers, strict=True)), "estimate": "difference"}
        return printed(self._each.rename(columns=names), html=html)


@supports(_ONE_CURVE, _NEEDS_FOLDS)
def compare_folds(
    a: Curve, b: Curve, *, fpr: tuple[float, float] = WHOLE, confidence: float = 0.95
) -> FoldComparison:
    """Compare two learning methods over the folds of a cross-validation, by the corrected t test.

    Parameters
    ----------
    a, b : Curve
        Two curves of one Study with folds, such as from ``Study.from_estimators(..., cv=10)``.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    confidence : float, default 0.95
        The level of the interval.

    Returns
    -------
    FoldComparison
        The mean difference in `estimate`, with `se`, `ci`, `df` and `pvalue`; and `by_fold`.

    See Also
    --------
    compare_auc : About the models that were fitted, where this is about the learning methods.

    Notes
    -----
    The folds' training sets overlap, so their differences are correlated, and a plain t test
    rejects too often. For J differences with the variance s², Nadeau and Bengio [1]_ take the
    variance of their mean to be::

        (1/J + n_test/n_train) s²

    and refer the ratio to Student's t on J − 1 degrees of freedom. Here n_test is the mean number
    of subjects in a fold, and n_train the Study's other subjects.

    References
    ----------
    .. [1] Nadeau C, Bengio Y. Inference for the generalization error. Machine Learning
       2003;52:239-281. doi:10.1023/A:1024068626366

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.datasets.screening().data.assign(fold=lambda rows: rows.index % 5)
    >>> study = rw.Study(table, "disease", ["new", "standard"], fold="fold")
    >>> rw.compare_folds(study["new"], study["standard"]).df
    4
    """
    confidence, kind = check_probability(confidence, "confidence"), AreaKind(fpr)
    _ONE_CURVE.check(a, b)
    remarks = Remarks(a, b)
    _NEEDS_FOLDS.check(*remarks.curves)
    first, second = map(ranking_of, remarks.curves)
    folds = [part.ranking.design for part in parts_of(first)]
    areas = np.array([_areas_by_fold(ranking, kind) for ranking in (first, second)])
    differences, df = areas[0] - areas[1], len(folds) - 1

    n_test = np.mean([fold.n_subjects for fold in folds])
    n_train = first.design.n_subjects - n_test
    se = math.nan
    if df and n_train:
        se = math.sqrt((1 / len(folds) + n_test / n_train) * np.var(differences, ddof=1))
    estimate = float(differences.mean())
    t = z_score(estimate, se)
    _explain(remarks, len(folds), se)
    table = {
        "fold": np.arange(1, len(folds) + 1),
        "n_positive": [fold.sizes[1] for fold in folds],
        "n_negative": [fold.sizes[0] for fold in folds],
    }
    means, sds = areas.mean(axis=1), areas.std(axis=1, ddof=1) if df else [math.nan] * 2
    return FoldComparison(
        estimates=(float(means[0]), float(means[1])),
        sds=(float(sds[0]), float(sds[1])),
        estimate=estimate,
        se=se,
        ci=within(wald_interval(estimate, se, confidence, df), -kind.width, kind.width),
        statistic=t,
        df=df,
        pvalue=z_pvalue(t, "two-sided", df),
        fpr=kind.fpr,
        confidence=confidence,
        _each=pd.DataFrame(table).assign(a=areas[0], b=areas[1], estimate=differences),
        **remarks.issue(f"Difference in {kind.name} over the folds (corrected t test)", kind.name),
    )


def _areas_by_fold(ranking: Ranking, kind: AreaKind) -> list[float]:
    return [weighted_sensitivity(own.ranking, Window(*kind.fpr)).value for own in parts_of(ranking)]


def _explain(remarks: Remarks, n_folds: int, se: float) -> None:
    remarks.withdraw([FOLDS])
    remarks.note(
        "learning-methods",
        "This test is about the two learning methods, trained on new data of this size. For the "
        "models that were fitted here, use compare_auc.",
    )
    if not se > 0:
        remarks.warn(
            "no-variance",
            "The folds cannot show how the difference varies: there is only one, they hold the "
            "same subjects, or all give the same difference.",
        )
    elif n_folds < _FEW_FOLDS:
        remarks.warn(
            "few-folds",
            f"With only {n_folds} folds, the test has little power. Use more, or repeat the split.",
        )
