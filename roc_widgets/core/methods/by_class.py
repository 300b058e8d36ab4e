"""The AUCs behind a macro average: each class against the rest."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ..inference.infer import InferredTable, inference_columns, summarised
from ..inference.remarks import Remarks
from ..inference.results import Rows, remarks_of
from ..inference.rules import SMALL_SAMPLE, Inference
from ..study.averages import MACRO_AVERAGE, member_curves
from ..study.curve import Curve
from ..study.supports import Feature, Restriction, supports
from ..support import formatting as fmt
from ..support.errors import DataError, quietly
from ..support.randomness import Rng
from .area import WHOLE, AreaKind, auc, compare_auc
from .contrasts import holm

_NEEDS_CLASSES = Restriction(
    frozenset({Feature.NO_CLASSES}),
    "This needs a study of several classes. Make it with Study.from_multiclass.",
)
_MOST_WARNINGS = 5


class ClassAreas(InferredTable):
    """Each class's AUC, or its difference between two models: the result of `auc_by_class`.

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
    >>> rw.auc_by_class(rw.datasets.lesions()["large"]).to_frame()["class"].tolist()
    ['carcinoma', 'keratosis', 'melanoma', 'naevus']
    """

    confidence: float

    def _rows(self) -> Rows:
        return [("Difference" if self.markers[1:] else "Curve", " − ".join(self.markers))]

    def _shown(self) -> pd.DataFrame:
        return super()._shown().drop(columns=["n_negative", "se"])


@supports(_NEEDS_CLASSES)
def auc_by_class(
    a: Curve,
    b: Curve | None = None,
    *,
    fpr: tuple[float, float] = WHOLE,
    confidence: float = 0.95,
    inference: Inference = "auto",
    rng: Rng = None,
) -> ClassAreas:
    """The AUC of each class against the rest, or its difference between two models.

    Parameters
    ----------
    a, b : Curve
        One or two curves of a Study from `Study.from_multiclass`.
    fpr : (float, float), default (0, 1)
        The range of false positive rates over which an area is taken.
    confidence : float, default 0.95
        The level of each interval. The intervals are not adjusted.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        The published method or the small-sample one, as in `auc`.
    rng : int or numpy.random.Generator, optional
        The seed of the small-sample draws. Without it, the same data give the same answer.

    Returns
    -------
    ClassAreas
        Its table has a row for each class, with the columns ``class n_positive n_negative estimate
        se ci_low ci_high``. With `b`, the estimate is a − b, and it also has ``area_a area_b pvalue
        pvalue_holm``. The published method's numbers follow, as in `pairwise_auc`.

    Notes
    -----
    Each row is from `auc` or `compare_auc` [1]_ on `Study.of_class`. Holm's method [2]_ adjusts the
    p-values for the number of classes.

    References
    ----------
    .. [1] DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two or more correlated
       receiver operating characteristic curves: a nonparametric approach. Biometrics
       1988;44:837-845. doi:10.2307/2531595
    .. [2] Holm S. A simple sequentially rejective multiple test procedure. Scandinavian Journal of
       Statistics 1979;6:65-70.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.lesions()  # Simulated.
    >>> table = rw.auc_by_class(study["large"], study["small"]).to_frame()
    >>> table.loc[table["pvalue_holm"] < 0.05, "class"].tolist()
    ['melanoma']
    """
    curves = (a,) if b is None else (a, b)
    _NEEDS_CLASSES.check(*curves)
    kind, remarks, members = AreaKind(fpr), Remarks(*curves), list(map(member_curves, curves))
    remarks.withdraw([MACRO_AVERAGE])
    if members[0].keys() != members[-1].keys():
        raise DataError("The two curves have different classes. Give both Studies one classes=.")
    method: Any = auc if b is None else compare_auc
    options = {"fpr": fpr, "confidence": confidence, "inference": inference, "rng": rng}
    with quietly():
        found = {k: method(*(own[k] for own in members), **options) for k in members[0]}
    _gather_remarks(found, remarks)
    table = pd.DataFrame([_row(label, result) for label, result in found.items()])
    if b is None:
        table = table.drop(columns="asymptotic_pvalue")
    else:
        place = list(table).index("pvalue") + 1
        table.insert(place, "pvalue_holm", holm(table["pvalue"].to_numpy()))
        remarks.note(
            "holm", "Holm's p-values allow for the number of classes; the intervals do not."
        )
    first = next(iter(found.values()))
    return ClassAreas(
        _frame=table,
        confidence=first.confidence,
        **summarised([vars(result) for result in found.values()], first._published_by),
        **remarks.issue(
            f"Each class's {'' if b is None else 'difference in '}{kind.name}", kind.name
        ),
    )


def _row(label: Any, result: Any) -> dict[str, Any]:
    row = {"class": label, "n_positive": result.n_positive, "n_negative": result.n_negative}
    compares = len(result.markers) == 2
    if compares:
        row["area_a"], row["area_b"] = result.estimates
    row |= {"estimate": result.estimate, "se": result.se}
    row["ci_low"], row["ci_high"] = result.ci
    return row | ({"pvalue": result.pvalue} if compares else {}) | inference_columns(vars(result))


def _gather_remarks(found: dict[Any, Any], remarks: Remarks) -> None:
    """Pass on the classes' warnings, but of a hundred only the first few."""
    warnings = []
    for label, result in found.items():
        for remark in remarks_of(result):
            if remark.severity == "warning":
                warnings.append(replace(remark, text=f"Class {fmt.exact(label)}: {remark.text}"))
            elif remark.code == SMALL_SAMPLE:
                remarks.add(remark)
    remarks.add(*warnings[:_MOST_WARNINGS])
    if more := len(warnings[_MOST_WARNINGS:]):
        remarks.warn("more-warnings", f"Other classes have {fmt.counted(more, 'more warning')}.")
