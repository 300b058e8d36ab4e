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

NORMAL_APPROXIMATION = "normal approximation"  # Where the published method bears nobody's name.
NO_INTERVAL = Interval(math.nan, math.nan)


class Inferred(Result):
    """`inference` says whose interval and p-value these are. The published method's are kept too.

    Each of those is NaN in a result that has no such number.
    """

    inference: str
    inference_reasons: tuple[str, ...]
    asymptotic_ci: Interval
    asymptotic_pvalue: float
    _published_by: str = ""  # Whose method that is, such as "DeLong".
    _steps: tuple[Step, ...] = ()  # Of the small-sample method, if it was used.

    def _statistic(self, symbol: str) -> str:
        """The label of a published statistic, from which a small-sample p does not follow."""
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
        """The published numbers print only beside others."""
        names = self._frame.columns
        is_repeated = names.str.startswith("asymptotic") & (self.inference != SMALL_SAMPLE)
        return self._frame.loc[:, ~is_repeated & (names != "inference_reasons")]


def summarised(rows: Sequence[Mapping[str, Any]], by: str) -> dict[str, Any]:
    """The fields of an `InferredTable`, from those that `infer` gave for each of its rows."""
    small = [row for row in rows if row["inference"] == SMALL_SAMPLE]
    reasons = {code for row in small or rows for code in row["inference_reasons"]}
    return {
        "inference": SMALL_SAMPLE if small else ASYMPTOTIC,
        "inference_reasons": tuple(code for code in RULES_BY_CODE if code in reasons),
        "_published_by": by,
        "_steps": tuple(dict.fromkeys(step for row in small for step in row["_steps"])),
    }


def inference_columns(inferred: Mapping[str, Any]) -> dict[str, Any]:
    """What `infer` gave for one row, as that row's cells."""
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
        """`named` is an option that the caller gave, and that only the published method has."""
        check_choice(inference, "inference", "auto", ASYMPTOTIC, SMALL_SAMPLE)
        if named and inference == SMALL_SAMPLE:
            raise DataError(
                f"{named}= belongs to the asymptotic method. Leave it out, or leave out "
                f'inference="{SMALL_SAMPLE}".'
            )
        self.asked: Inference = "asymptotic" if named else inference
        self.resampling = SmallSample(_SEED_0 if rng is None else entropy_of(rng))
        self.not_resampling = SmallSample(None)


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
    """The chosen method's answer, and the fields of an `Inferred`.

    `published` is the asymptotic answer, and `by` says whose method that is. `small_sample` gives
    the other, from the limits of `parts` if there are any. What the user should know of the choice
    is added to `remarks`.
    """
    choice = choose(facts, request.asked)
    if choice.method == ASYMPTOTIC:
        answer = published
        if warn_of(choice.reasons, facts, remarks) and request.asked == ASYMPTOTIC:
            remarks.note("way-out", "The small-sample method allows for this; auto chooses it.")
    else:
        if choice.resamples and facts.cells > MAX_CELLS:
            raise DataError(
                f"Small-sample inference takes up to {MAX_CELLS:,} clusters or corners of a curve, "
                f'and this study has {facts.cells:,}. Use inference="asymptotic".'
            )
        method = request.resampling if choice.resamples else request.not_resampling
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
    """Warn of what these rules have found in a published method's result, and say if any did."""
    if math.isnan(facts.se):
        negatives, _ = min((design.subject_sizes for design in facts.designs), key=min)
        remarks.warn(
            "single-subject",
            f"There is only one {facts.classes[negatives != 1]} subject, so there is no "
            "standard error, interval or p-value. Each class needs at least two.",
        )
    warnings = [(rule.code, rule.warning(facts)) for rule in rules if rule.warning]
    for code, text in warnings:
        remarks.warn(code, text)
    return bool(warnings)


def warn_if_met(codes: Iterable[str], facts: Facts, remarks: Remarks) -> None:
    """For a method that has no small-sample form to turn to."""
    rules = (RULES_BY_CODE[code] for code in codes)
    warn_of([rule for rule in rules if rule.test(facts)], facts, remarks)


def warn_of_unequal_clusters(remarks: Remarks) -> None:
    warn_if_met(["unequal-clusters"], remarks.facts(Estimand.OTHER), remarks)


def because(codes: Iterable[str]) -> str:
    """What these rules found, in words that follow "because"."""
    *others, last = dict.fromkeys(RULES_BY_CODE[code].because for code in codes)
    return f"{', '.join(others)}, and {last}" if others else last


def within(interval: Interval, least: float, most: float) -> Interval:
    """An interval cut to the values that are possible. NaN stays NaN."""
    return Interval(max(interval.low, float(least)), min(interval.high, float(most)))
