"""Does a new marker add to the old? The likelihood-ratio test of two nested logistic models."""

from collections.abc import Hashable, Iterable

from ..inference.chi_square import chi_square_pvalue
from ..inference.facts import Estimand
from ..inference.infer import Answer, Inferred, Request, infer
from ..inference.remarks import Remarks
from ..inference.results import Rows
from ..inference.rules import Inference
from ..inference.small_sample.method import SmallSample
from ..inference.steps import Step
from ..study.cells.scores import Scores
from ..study.combination import Predictors
from ..study.curve import Ranking, ranking_of
from ..study.study import Study
from ..study.supports import NOT_BINOMIAL, NOT_SIMPLE, Restriction, supports
from ..support import formatting as fmt
from ..support.arrays import Floats, frozen
from ..support.errors import DataError
from ..support.options import as_list

_WAY_OUT = "Compare the curve of a model that has the new marker with that of one without it."

_SIMPLE_CURVES = Restriction(
    NOT_SIMPLE, "The test of added value does not carry over to {design}. " + _WAY_OUT
)
_INDEPENDENT_ROWS = Restriction(
    NOT_BINOMIAL, "The test of added value cannot allow for {design}. " + _WAY_OUT
)


class AddedValue(Inferred):
    """The `Result` of `added_value_test`.

    Attributes
    ----------
    statistic : float
        The likelihood-ratio χ².
    df : int
        The number of added markers.
    pvalue : float
        For the hypothesis that they add nothing.
    coefficients : ndarray
        Of the larger model: its intercept, and then one for each of `markers`.
    formula : str
        That model, written out.
    apparent_area : float
        Its area on the subjects that it was fitted to, which is optimistic.
    inference : str
        "asymptotic", or "small-sample" if `pvalue` comes from penalised fits.
    inference_reasons : tuple of str
        The codes of the rules for the small-sample method that the data meet.
    asymptotic_ci : Interval
        NaN.
    asymptotic_pvalue : float
        That of `statistic`, whichever was used.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.added_value_test(rw.datasets.assays(), base=["alpha"], added=["beta", "gamma"]).df
    2
    """

    statistic: float
    df: int
    pvalue: float
    coefficients: Floats
    formula: str
    apparent_area: float

    def _rows(self) -> Rows:
        return [
            ("Model", self.formula),
            ("χ²", f"{fmt.number(self.statistic)} on {self.df} df"),
            ("p", fmt.pvalue(self.pvalue)),
        ]


@supports(_SIMPLE_CURVES, _INDEPENDENT_ROWS)
def added_value_test(
    study: Study,
    base: Hashable | Iterable[Hashable],
    added: Hashable | Iterable[Hashable],
    *,
    inference: Inference = "auto",
) -> AddedValue:
    """Test whether some markers add to others in telling the classes apart.

    Parameters
    ----------
    study : Study
        Without clusters, folds, adjustment or unequal sampling weights.
    base, added : marker name or list
        The old markers, and the new.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        "small-sample" takes the p-value from fits with Firth's penalty. "auto" does so with under
        ten subjects of a class for each coefficient, or where the classes barely overlap.

    Returns
    -------
    AddedValue
        With `statistic`, `df` and `pvalue`, and the larger model's `formula`.

    See Also
    --------
    Study.combine : The curve of the markers together.

    Notes
    -----
    Two logistic regressions are fitted to the same rows, with and without the added markers. Twice
    the gain in log likelihood is referred to χ². The penalised fits [1]_ both take the larger
    model's penalty. Each marker enters as a straight line in its own units, so take logs of a
    skewed one first.

    DeLong's test between the two fitted models is not valid [2]_.

    References
    ----------
    .. [1] Firth D. Bias reduction of maximum likelihood estimates. Biometrika 1993;80:27-38.
    .. [2] Demler OV, Pencina MJ, D'Agostino RB. Misuse of DeLong test to compare AUCs for nested
       models. Statistics in Medicine 2012;31:2577-2587.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> rw.added_value_test(study, base=["clinical"], added=["dermoscope"]).pvalue < 0.05
    True
    """
    if not isinstance(study, Study):
        raise DataError(f"added_value_test takes a Study, not {type(study).__name__}.")
    request = Request(inference)
    old, new = ([study[k] for k in as_list(names, "markers")] for names in (base, added))
    _SIMPLE_CURVES.check(*old, *new)
    if fitted := [curve.name for curve in (*old, *new) if ranking_of(curve).scores.combination]:
        raise DataError(f"{fmt.quoted(fitted[0])} is itself a fit. Name its own markers instead.")
    predictors, remarks = Predictors.of([*old, *new]), Remarks(*old, *new, either_way=True)
    _INDEPENDENT_ROWS.check(*remarks.curves)
    remarks.add(*predictors.notes)

    def likelihood_ratio(firth: bool) -> float:
        larger, smaller = (predictors.fit(firth=firth, free=k) for k in (len(old + new), len(old)))
        return max(2 * (larger.log_likelihood - smaller.log_likelihood), 0)

    model, statistic = predictors.fit(), likelihood_ratio(firth=False)
    area = Ranking.of(predictors.design, Scores(predictors.log_odds(model)), "higher").area
    facts = remarks.facts(
        Estimand.ADDED_VALUE,
        coefficients=len(model.coefficients),
        fitted_auc=area,
        has_converged=model.converged,
    )

    def small_sample(_: SmallSample) -> Answer:
        return Answer(
            pvalue=chi_square_pvalue(likelihood_ratio(firth=True), len(new)), steps=(Step.FIRTH,)
        )

    published = Answer(pvalue=chi_square_pvalue(statistic, len(new)))
    answer, inferred = infer(request, facts, remarks, published, "likelihood ratio", small_sample)
    if not model.converged:
        model = predictors.fit(firth=True)
        remarks.note("separated", "The classes separate, so the formula takes Firth's penalty.")
    names = (" and ".join(curve.label for curve in own) for own in (new, old))
    return AddedValue(
        statistic=statistic,
        df=len(new),
        pvalue=answer.pvalue,
        coefficients=frozen(model.coefficients),
        formula=predictors.formula(model),
        apparent_area=area,
        **inferred,
        **remarks.issue("What {} adds to {}".format(*names), "added value"),
    )
