"""From the facts to an interval and a p-value. Every method, and every pair of curves, comes here.

facts -> choose(facts) -> Choice(method, reasons) -> infer(...) -> interval and p
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.options import check_choice
from ..support.randomness import Rng, entropy_of
from .facts import Estimand, Facts
from .remarks import Remarks
from .results import Interval, Result, Rows, TableResult
from .rules import ASYMPTOTIC, MAX_CELLS, RULES_BY_CODE, SMALL_SAMPLE, Inference, Rule, choose
from .small_sample.method import Measured, SmallSample
from .steps import Step

LINEARISATION = "Taylor linearisation"
NORMAL_APPROXIMATION = "normal approximation"  # Where the published method bears nobody's name.
OBUCHOWSKI_ROCKETTE = "Obuchowski and Rockette"
NO_INTERVAL = Interval(math.nan, math.nan)
_UNPRINTED = ("inference_reasons", "statistic", "paired", "null_se")  # Columns of tables.


class Inferred(Result):
    """A result whose interval and p-value came from `infer`.

    `inference` says which method gave them. The published method's are kept too, and each is NaN in
    a result that has no such number.
    """

    inference: str
    inference_reasons: tuple[str, ...]
    asymptotic_ci: Interval
    asymptotic_pvalue: float
    _published_by: str = ""  # Whose method that is, such as "DeLong".
    _steps: tuple[Step, ...] = ()  # Of the small-sample method, if it was used.

    def _statistic(self, symbol: str) -> str:
        """Return the label of a published statistic. A small-sample p does not follow from it."""
        return f"Asymptotic {symbol}" if self.inference == SMALL_SAMPLE else symbol

    def _table(self) -> Rows:
        *rows, data = super()._table()
        if self.inference != SMALL_SAMPLE:
            return [*rows, ("Inference", f"{self.inference} ({self._published_by})"), data]
        published = fmt.interval(self.asymptotic_ci, 4), fmt.p_equals(self.asymptotic_pvalue)
        known = ", ".join(text for text in published if not text.endswith(fmt.MISSING))
        beside = [(f"Asymptotic ({self._published_by})", known)] if known else []
        return [*rows, ("Inference", self.inference), *beside, data]


class InferredTable(TableResult):
    """A table in which each row has its own method. The fields are about all of them."""

    inference: str
    inference_reasons: tuple[str, ...]
    _published_by: str = ""
    _steps: tuple[Step, ...] = ()

    def _shown(self) -> pd.DataFrame:
        """Return the columns to print. Those on the method show only where the rows differ."""
        names = self._frame.columns
        on_method = names.str.startswith(("asymptotic", "inference"))
        is_unprinted = names.isin(_UNPRINTED) | (on_method & (self.inference != SMALL_SAMPLE))
        return self._frame.loc[:, ~is_unprinted]


def summarised(rows: Sequence[Mapping[str, Any]], by: str) -> dict[str, Any]:
    """Return the fields of an `InferredTable`, from those that `infer` gave for its rows."""
    small = [row for row in rows if row["inference"] == SMALL_SAMPLE]
    reasons = {code for row in small or rows for code in row["inference_reasons"]}
    return {
        "inference": SMALL_SAMPLE if small else ASYMPTOTIC,
        "inference_reasons": tuple(code for code in RULES_BY_CODE if code in reasons),
        "_published_by": by,
        "_steps": tuple(dict.fromkeys(step for row in small for step in row["_steps"])),
    }


def inference_columns(inferred: Mapping[str, Any]) -> dict[str, Any]:
    """Return what `infer` gave for one row of a table, as that row's cells."""
    low, high = inferred["asymptotic_ci"]
    return {
        "inference": inferred["inference"],
        "asymptotic_ci_low": low,
        "asymptotic_ci_high": high,
        "asymptotic_pvalue": inferred["asymptotic_pvalue"],
        "inference_reasons": " ".join(inferred["inference_reasons"]),
    }


class Answer(NamedTuple):
    """What one method gives. A test of margins also has its two one-sided p-values."""

    ci: Interval = NO_INTERVAL
    pvalue: float = math.nan
    one_sided: tuple[float, ...] = ()
    steps: tuple[Step, ...] = ()


class Request:
    """A caller's `inference` and `rng`, checked."""

    def __init__(self, inference: Inference, rng: Rng = None, named: str = "") -> None:
        """Check the options.

        `named` is any option that the caller gave and that only the published method has, such as
        "interval". Giving one asks for that method.
        """
        check_choice(inference, "inference", "auto", ASYMPTOTIC, SMALL_SAMPLE)
        if named and inference == SMALL_SAMPLE:
            raise DataError(
                f"{named}= belongs to the asymptotic method. Leave it out, or leave out "
                f'inference="{SMALL_SAMPLE}".'
            )
        self.asked: Inference = "asymptotic" if named else inference
        self.by_bootstrap = SmallSample(_SEED_0 if rng is None else entropy_of(rng))
        self.by_students_t = SmallSample(None)


_SEED_0 = entropy_of(0)


def infer(
    request: Request,
    facts: Facts,
    remarks: Remarks,
    published: Answer,
    by: str,
    small_sample: Callable[[SmallSample], Answer],
    parts: Sequence[Measured] = (),
) -> tuple[Answer, dict[str, Any]]:
    """Choose between the published method and the small-sample one, and return its answer.

    Parameters
    ----------
    request : Request
        The caller's `inference` and seed.
    facts : Facts
        What the rules decide from.
    remarks : Remarks
        What the user should know of the choice is added to these.
    published : Answer
        The asymptotic interval and p-value, which the caller has worked out already.
    by : str
        Whose method that is, such as "DeLong".
    small_sample : callable
        Works out the other answer. It is called only if that method is chosen.
    parts : sequence of Measured
        The estimates whose limits `small_sample` uses, if it uses any.

    Returns
    -------
    answer : Answer
        The chosen method's interval and p-value. If that is the published one, it is `published`.
    fields : dict
        The fields of an `Inferred` result, which record the choice.
    """
    if request.asked == SMALL_SAMPLE and facts.obstacle_to_resampling:
        raise DataError(
            f"The small-sample method does not carry over to {facts.obstacle_to_resampling}. Use "
            'inference="auto".'
        )
    choice = choose(facts, request.asked)
    if choice.method == ASYMPTOTIC:
        answer = published
        has_warned = warn_of(choice.reasons, facts, remarks)
        if has_warned and request.asked == ASYMPTOTIC and not facts.obstacle_to_resampling:
            remarks.note("way-out", "The small-sample method allows for this; auto chooses it.")
    else:
        if choice.resamples and facts.cells > MAX_CELLS:
            raise DataError(
                f"Small-sample inference takes up to {MAX_CELLS:,} clusters or corners of a curve, "
                f'and this study has {facts.cells:,}. Use inference="asymptotic".'
            )
        method = request.by_bootstrap if choice.resamples else request.by_students_t
        answer = small_sample(method)
        if parts:
            answer = answer._replace(steps=(*method.steps(parts), *answer.steps))
            remarks.note_allowances([method.allowance(part) for part in parts])
        codes = [rule.code for rule in choice.reasons]
        why = f"because {because(codes)}" if codes else "as it was asked for"
        remarks.note(SMALL_SAMPLE, f"The small-sample method was used, {why}.")
    return answer, {
        "inference": choice.method,
        "inference_reasons": tuple(rule.code for rule in choice.reasons),
        "asymptotic_ci": published.ci,
        "asymptotic_pvalue": published.pvalue,
        "_published_by": by,
        "_steps": answer.steps,
    }


def warn_of(rules: Iterable[Rule], facts: Facts, remarks: Remarks) -> bool:
    """Add these rules' warnings about a published method's result. Return whether any had one."""
    if math.isnan(facts.se):
        negatives, _ = min((design.subject_sizes for design in facts.designs), key=min)
        lone_class = facts.classes[0] if negatives == 1 else facts.classes[1]
        remarks.warn(
            "single-subject",
            f"There is only one {lone_class} subject, so there is no "
            "standard error, interval or p-value. Each class needs at least two.",
        )
    warnings = [(rule.code, rule.warning(facts)) for rule in rules if rule.warning]
    for code, text in warnings:
        remarks.warn(code, text)
    return bool(warnings)


def warn_if_met(codes: Iterable[str], facts: Facts, remarks: Remarks) -> None:
    """Warn of any of these rules that the facts meet, for a method with no small-sample form."""
    rules = (RULES_BY_CODE[code] for code in codes)
    warn_of([rule for rule in rules if rule.test(facts)], facts, remarks)


def warn_of_unequal_clusters(remarks: Remarks) -> None:
    """Warn if a few large clusters or heavy weights carry most of a class."""
    warn_if_met(["unequal-clusters"], remarks.facts(Estimand.OTHER), remarks)


def because(codes: Iterable[str]) -> str:
    """Return what these rules found, in words that follow "because"."""
    *others, last = dict.fromkeys(RULES_BY_CODE[code].because for code in codes)
    return f"{', '.join(others)}, and {last}" if others else last


def within(interval: Interval, least: float, most: float) -> Interval:
    """Return an interval cut to the values that are possible. NaN stays NaN."""
    return Interval(max(interval.low, float(least)), min(interval.high, float(most)))
