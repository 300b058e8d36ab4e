"""The fitted binormal curve, and Wieand et al.'s parametric test."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..inference.normal import Alternative, Difference, compare
from ..inference.remarks import Remarks
from ..inference.results import Result, Rows
from ..models.binormal import BY_MOMENTS, fitted
from ..models.protocol import Transform
from ..models.table import smooth_model
from ..study.curve import Curve
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen


class BinormalFit(Result):
    """The curve TPR = Φ(a + b Φ⁻¹(FPR)), with points on it to draw. `power` is Box and Cox's λ."""

    a: float
    b: float
    power: float
    fpr: Floats
    tpr: Floats

    def sensitivity(self, fpr: ArrayLike) -> Floats:
        """The fitted sensitivity at any false positive rates."""
        return np.asarray(ndtr(self.a + self.b * ndtri(fpr)))

    def to_frame(self) -> pd.DataFrame:
        """One row for each point."""
        return pd.DataFrame({"fpr": self.fpr, "tpr": self.tpr})

    def _rows(self) -> Rows:
        numbers = [("a", self.a), ("b", self.b), ("Box-Cox power", self.power)]
        return [("Curve", self.markers[0]), *((k, fmt.number(v, 4)) for k, v in numbers)]


def binormal_fit(
    a: Curve, *, transform: Transform | None = None, method: str = "moments"
) -> BinormalFit:
    """The smooth curve of two normal distributions with the classes' means and variances.

    `transform` is first applied to the scores: "log", or "box-cox" with the one power that makes
    the two classes most nearly normal. Both need positive scores.

    >>> import roc_widgets as rw
    >>> fit = rw.binormal_fit(rw.datasets.melanoma()["clinical"])
    >>> float(fit.sensitivity(1.0))
    1.0
    """
    remarks, model = Remarks(a), smooth_model(method)
    fit: Any = model.fit(a, transform)
    remarks.add(*fit.remarks)
    (intercept, slope), (fpr, tpr) = fit.parameters, fit.points()
    return BinormalFit(
        a=intercept,
        b=slope,
        power=fit.power,
        fpr=frozen(fpr),
        tpr=frozen(tpr),
        **remarks.issue(f"Fitted {model.name(transform)} curve"),
    )


def wieand_parametric_test(
    a: Curve,
    b: Curve,
    *,
    transform: Transform | None = None,
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
) -> Difference:
    """Wieand et al.'s T = δ_a - δ_b, with the variance (3.1). It assumes normal scores.

    δ = (μ_pos - μ_neg)/sqrt(σ²_pos + σ²_neg), so that the whole binormal area is Φ(δ).

    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> rw.wieand_parametric_test(study["clinical"], study["dermoscope"]).pvalue > 0.05
    True
    """
    remarks = Remarks(a, b)
    first, second = fitted(a, transform), fitted(b, transform)
    remarks.add(*first.remarks, *second.remarks)
    measure = f"{BY_MOMENTS.name(transform)} separation"
    return Difference(
        **compare(first.separation(), second.separation(), alternative, confidence, remarks),
        **remarks.issue(f"Difference T in {measure} (Wieand et al.)", measure),
    )
