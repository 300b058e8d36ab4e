"""Which designs each method takes.

A method that cannot take some design names a `Restriction`. It declares that with `@supports`, and
calls its `check` before it computes. The refusal, the answer of `takes` and the table in
docs/designs.md therefore all come from one statement::

    PERMUTATION = Restriction(
        NOT_SIMPLE, "The permutation test does not carry over to {design}. Use the band."
    )

    @supports(PERMUTATION)
    def permutation_test(a, b):
        PERMUTATION.check(a, b)

A method that takes every design declares `@supports()`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, TypeVar

from ..support.errors import DataError
from .curve import Curve, Ranking, are_paired, ranking_of

Method = TypeVar("Method", bound=Callable[..., Any])


class Feature(Enum):
    """What a study's design can have. A refusal names the first of these that it finds."""

    ADJUSTED = auto()
    ADJUSTED_READERS = auto()  # An adjusted curve, in a study of several readers.
    FOLDS = auto()  # The curve is the mean of its folds' curves.
    NO_FOLDS = auto()
    NO_CLASSES = auto()
    POOLED_FOLDS = auto()  # The folds are too small for that, so their scores form one curve.
    CLASSES = auto()  # The curve is the macro average over several classes.
    RUNS = auto()  # The curve is the mean over a model's training runs.
    CENSORING = auto()  # The classes are those at a horizon of follow-up.
    SURVEY = auto()  # Strata or sampling units.
    CLUSTERS = auto()  # A study of several readers has them too.
    WEIGHTS = auto()  # Sampling weights that differ within a class.
    COUNTS = auto()
    NO_READERS = auto()
    INDEPENDENT = auto()  # The curves come from different Studies.


# The curve is a mean of whole curves, and so has no one table of scores to cut or to resample.
AVERAGES = frozenset({Feature.CLASSES, Feature.RUNS})
# Their variances come from influence values alone, and the small-sample method does not take them.
LINEARISED = frozenset({Feature.CENSORING, Feature.SURVEY})
# The curve is not a simple count of rows, which the theory of ranks and permutations assumes.
NOT_SIMPLE = frozenset({Feature.ADJUSTED, Feature.FOLDS, Feature.WEIGHTS, *AVERAGES, *LINEARISED})
# The rows of a class are not independent trials of equal weight, which exact limits assume.
NOT_BINOMIAL = frozenset({Feature.CLUSTERS, Feature.WEIGHTS, *LINEARISED})

# For each feature of one curve: its name in a refusal, and whether a ranking has it.
_OF_ONE_CURVE: dict[Feature, tuple[str, Callable[[Ranking], bool]]] = {
    Feature.CLASSES: ("a mean over classes", lambda r: r.is_average and not r.is_mean_of_runs),
    Feature.RUNS: ("a mean over training runs", lambda r: r.is_mean_of_runs),
    Feature.ADJUSTED: ("an adjusted curve", lambda r: r.is_adjusted),
    Feature.ADJUSTED_READERS: (
        "an adjusted curve",
        lambda r: r.is_adjusted and len(r.design.reader_names) > 1,
    ),
    Feature.FOLDS: ("folds", lambda r: r.is_mean_of_folds),
    Feature.POOLED_FOLDS: ("folds", lambda r: r.design.folded and not r.is_mean_of_folds),
    Feature.CENSORING: ("censored follow-up", lambda r: r.design.censoring is not None),
    Feature.SURVEY: ("a survey's strata or sampling units", lambda r: r.design.is_survey),
    Feature.CLUSTERS: ("clusters (several rows of one subject)", lambda r: r.design.clustered),
    Feature.WEIGHTS: ("sampling weights", lambda r: r.design.has_unequal_weights),
    Feature.COUNTS: ("counts", lambda r: r.design.has_counts),
    Feature.NO_FOLDS: ("a curve that is no mean over folds", lambda r: not r.is_mean_of_folds),
    Feature.NO_CLASSES: ("a study of two classes", lambda r: not r.design.class_sizes),
    Feature.NO_READERS: ("a study without readers", lambda r: not r.design.reader_names),
}


ONE_MEMBER = "Compare the AUCs instead, or analyse one class (Study.of_class) or one run by itself."


def name_of_first(features: frozenset[Feature], rankings: Sequence[Ranking]) -> str:
    """Return the name of the first of these features that any ranking has, or "" if none has."""
    for ranking in rankings:
        for feature, (name, has_it) in _OF_ONE_CURVE.items():
            if feature in features and has_it(ranking):
                return name
    return ""


@dataclass(frozen=True)
class Restriction:
    """The designs that a method, or one of its options, does not take.

    Attributes
    ----------
    refuses : frozenset of Feature
        The curves may have none of these.
    message : str
        The refusal, with a way out. "{design}" stands for the feature that was found.
    pools_folds : bool
        Whether the method takes folds by pooling their scores, and not by averaging over them.
    option, values
        Set by `when`.
    """

    refuses: frozenset[Feature]
    message: str
    pools_folds: bool = False
    option: str = ""
    values: tuple[Any, ...] = ()

    def when(self, option: str, *values: Any) -> "Restriction":
        """Return it for the calls in which an option has one of these values.

        With no values, it is for the calls in which that option is not None.
        """
        return replace(self, option=option, values=values)

    def applies(self, options: Mapping[str, Any]) -> bool:
        """Return whether it holds for a call with these options."""
        if not self.option:
            return True
        given = options[self.option]
        return given in self.values if self.values else given is not None

    def obstacle(self, *curves: Curve) -> str:
        """Return the name of a feature of these curves that it refuses, or "" if there is none."""
        if Feature.INDEPENDENT in self.refuses and not all(
            are_paired(curves[0], other) for other in curves[1:]
        ):
            return "independent samples"
        return name_of_first(self.refuses, [ranking_of(curve) for curve in curves])

    def check(self, *curves: Curve, **words: str) -> None:
        """Raise a DataError if it refuses these curves. `words` fill the message's other gaps."""
        if design := self.obstacle(*curves):
            is_about_average = design == name_of_first(AVERAGES, list(map(ranking_of, curves)))
            message = self.message.format(design=design, **words)
            if is_about_average:  # The usual way out may not be open to it either.
                message = f"{message.partition('. ')[0].removesuffix('.')}. {ONE_MEMBER}"
            raise DataError(message)


def supports(*restrictions: Restriction) -> Callable[[Method], Method]:
    """Declare that a method takes every design but those that these restrictions refuse.

    The function is not wrapped, so its signature, its help and its speed stay as they are.
    """

    def declare(method: Method) -> Method:
        method._restrictions = restrictions  # type: ignore[attr-defined]
        return method

    return declare


def declared_by(method: Callable[..., Any]) -> tuple[Restriction, ...]:
    """Return all the restrictions that a method declares, whatever options they depend on."""
    restrictions: tuple[Restriction, ...] = method._restrictions  # type: ignore[attr-defined]
    return restrictions


def restrictions_on(method: Callable[..., Any], /, **options: Any) -> list[Restriction]:
    """Return the restrictions on a call with these options, and with defaults for the rest."""
    options = (method.__kwdefaults__ or {}) | options
    return [restriction for restriction in declared_by(method) if restriction.applies(options)]


def takes(method: Callable[..., Any], /, *curves: Curve, **options: Any) -> bool:
    """Return whether a method, called with these options, takes the design of these curves.

    For example, ``takes(confidence_band, a, method="kolmogorov")``. Nothing is computed, so the
    call may still fail for another reason, such as scores that a model cannot fit.
    """
    return not any(each.obstacle(*curves) for each in restrictions_on(method, **options))


# For the methods that resample one table of scores, or read its levels.
NEEDS_ONE_TABLE = Restriction(AVERAGES, "This method does not carry over to {design}.")
