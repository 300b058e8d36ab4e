"""Follow-up that is cut short: who is known at a horizon, and how much each of them stands for."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..support import formatting as fmt
from ..support.arrays import Bools, Floats, Ints, running_total
from ..support.errors import DataError
from ..support.remark import Remark
from .cells.columns import cell, is_missing

FEW_EVENTS, FEW_AT_RISK = 30, 20  # With fewer, the intervals can miss too often.
_UNIT = re.compile(r"(?<![a-z])(hour|day|week|month|year)s?\)?$")


def time_text(column: Hashable, time: float, until: float | None = None) -> str:
    """Such as "5 years" or "1 to 3 years" if the column's name ends in a unit; else "time = 5"."""
    value = " to ".join(dict.fromkeys(fmt.exact(t) for t in (time, until) if t is not None))
    if unit := _UNIT.search(str(column).lower()):
        return f"{value} {unit[1]}{'s' * (value != '1')}"
    return f"{column} = {value}"


def read_times(values: "pd.Series[float]") -> Floats:
    """Return follow-up times as numbers, with NaN for a gap. Durations become days."""
    name = fmt.quoted(values.name)
    if values.dtype.kind == "m":
        values = pd.to_timedelta(values).dt.total_seconds() / 86_400
    elif values.dtype.kind == "M":
        raise DataError(f"{name} holds dates. Subtract each subject's date of entry from them.")
    times = pd.to_numeric(values, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    if (unread := ~np.isfinite(times) & ~is_missing(values)).any():
        raise DataError(f"{cell(values, unread)}, which is no time. Correct it, or empty the cell.")
    if (negative := times < 0).any():
        raise DataError(
            f"{cell(values, negative)}, and a follow-up time cannot be negative. Correct it; or if "
            "it stands for an unknown time, declare it with missing_codes=."
        )
    return times


@dataclass(frozen=True, eq=False)
class Cohort:
    """Everyone who is analysed, censored or not, in rising order of their times."""

    rows: Ints  # Positions in the Study's table.
    origins: Ints  # Positions in its first table.
    times: Floats
    has_event: Bools
    has_competing: Bools
    sampling: Floats  # Any sampling weights, or else 1.
    time_name: Hashable

    @cached_property
    def is_censored(self) -> Bools:
        return ~(self.has_event | self.has_competing)

    @cached_property
    def _ties(self) -> tuple[Ints, Ints]:
        """For each subject, where those with the same time begin and end."""
        starts = np.flatnonzero(np.diff(self.times, prepend=-1))
        group = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(self.times)))
        return starts[group], np.append(starts[1:], len(self.times))[group]

    @cached_property
    def risk_sets(self) -> Floats:
        """At each subject's time, the weight of those who could be censored then.

        At a tied time events come first, so those who have an event then are not among them.
        """
        first, after = self._ties
        everyone, censored = map(running_total, (self.sampling, self.sampling * self.is_censored))
        return np.asarray(everyone[-1] - everyone[after] + censored[after] - censored[first])

    @cached_property
    def hazards(self) -> Floats:
        """Each censored subject's part in the hazard of censoring at its time; 0 for the others."""
        shares = np.zeros(len(self.times))
        return np.divide(self.sampling, self.risk_sets, out=shares, where=self.is_censored)

    @cached_property
    def uncensored(self) -> Floats:
        """By k, the Kaplan-Meier probability of being uncensored after the first k subjects."""
        first, after = self._ties
        total = running_total(self.hazards)
        is_last = np.arange(1, len(after) + 1) == after
        factors = np.where(is_last, 1 - (total[after] - total[first]), 1)
        return np.append(1, np.cumprod(factors.clip(0)))

    def later_than(self, values: Floats) -> Floats:
        """Return for each subject the sum of the values of those whose times are later."""
        total = running_total(values)
        return np.asarray(total[-1] - total[self._ties[1]])

    def while_exposed(self, values: Floats) -> Floats:
        """Return for each subject the sum of the values of those censored while it could be."""
        first, after = self._ties
        return np.asarray(running_total(values)[np.where(self.is_censored, after, first)])

    def usable_horizons(self, least: int = 2) -> tuple[float, float]:
        """Return from when there are `least` events, and until when as many are still at risk."""
        events = self.times[self.has_event]
        if min(len(events), len(self.times) - 1) < least:
            return np.inf, -np.inf
        last = self.times[-least]
        ends_together = np.sum(self.is_censored & (self.times == self.times[-1])) >= least
        before = self.times[self.times < last]
        until = self.times[-1] if ends_together else before[-1] if len(before) else -np.inf
        return float(events[least - 1]), float(until)


@dataclass(frozen=True, eq=False)
class Censoring:
    """A cohort at one horizon (Blanche, Dartigues & Jacqmin-Gadda 2013).

    Those whose status at the horizon is known are weighted by one over the probability of being
    uncensored: just before their own event, or at the horizon if they are still at risk.
    """

    cohort: Cohort
    horizon: float

    @cached_property
    def is_at_risk(self) -> Bools:
        """Who was followed beyond the horizon; or if follow-up ends there, who reached it."""
        times = self.cohort.times
        if times[-1] == self.horizon:
            return np.asarray((times == self.horizon) & self.cohort.is_censored)
        return times > self.horizon

    @cached_property
    def is_positive(self) -> Bools:
        return self.cohort.has_event & ~self.is_at_risk

    @cached_property
    def is_lost(self) -> Bools:
        """Who was censored before the horizon, and so is in neither class."""
        return self.cohort.is_censored & ~self.is_at_risk

    @cached_property
    def weights(self) -> Floats:
        """Each subject's weight: 0 if it was lost."""
        cohort = self.cohort
        passed = np.searchsorted(cohort.times, cohort.times, "left")
        passed[self.is_at_risk] = np.searchsorted(
            cohort.times, self.horizon, "left" if cohort.times[-1] == self.horizon else "right"
        )
        weights = np.zeros(len(passed))
        return np.divide(
            cohort.sampling, cohort.uncensored[passed], out=weights, where=~self.is_lost
        )

    @cached_property
    def tallies(self) -> tuple[int, int, int, int]:
        """How many have had the event, are at risk, had a competing event, and were censored."""
        competing = self.cohort.has_competing & ~self.is_at_risk
        each = self.is_positive, self.is_at_risk, competing, self.is_lost
        events, at_risk, others, lost = (int(rows.sum()) for rows in each)
        return events, at_risk, others, lost

    @property
    def when(self) -> str:
        return time_text(self.cohort.time_name, self.horizon)

    def with_the_weights_error(self, origins: Ints, influence: Floats) -> Floats:
        """Return every subject's influence, given that of some rows with the weights held fixed.

        A censoring at the time u raises the weights of all who are followed beyond u. With Q(u)
        their total influence and Y(u) the risk set, a subject adds ∫ Q(u)/Y(u) dM(u) up to the
        horizon, where dM is its own censoring at u less the hazard of that while it is exposed.
        """
        cohort, own = self.cohort, np.zeros(self.cohort.origins.max() + 1)
        own[origins] = influence
        own = own[cohort.origins]
        effects = np.zeros(len(own))  # Q/Y, at the times of those who were lost.
        np.divide(cohort.later_than(own), cohort.risk_sets, out=effects, where=self.is_lost)
        return own + cohort.sampling * (effects - cohort.while_exposed(effects * cohort.hazards))

    def check(self) -> None:
        """Refuse a horizon at which there is no curve, and say which ones have one."""
        events, at_risk, _, _ = self.tallies
        if min(events, at_risk) >= 2:
            return
        times, (first, last) = self.cohort.times, self.cohort.usable_horizons()
        way_out = (
            f"Choose a horizon from {fmt.span((first, last))}, in the same units as the times."
        )
        if first > last:
            way_out = (
                "No horizon has two events before it and two subjects at risk. Check positive=."
            )
        if events < 2:
            problem = f"{'there is only one event' if events else 'nobody has had the event'}"
        elif self.horizon > times[-1]:
            problem = f"follow-up has ended: the longest time is {times[-1]:g}"
        else:
            problem = f"{'only one subject' if at_risk else 'nobody'} is still at risk"
        raise DataError(f"At {self.when}, {problem}. {way_out}")

    @property
    def notes(self) -> tuple[Remark, ...]:
        events, at_risk, _, _ = self.tallies
        said = (
            f"At {self.when}, the censored are made up for by weighting the others. That assumes "
            "that censoring does not depend on the markers."
        )
        notes = [Remark("censoring", said)]
        if events < FEW_EVENTS:
            doubt = (
                f"Only {events} subjects have had the event by {self.when}, so the intervals may "
                f"be too narrow. They need about {FEW_EVENTS}: take a later horizon."
            )
            notes.append(Remark("few-events", doubt, "warning"))
        if at_risk < FEW_AT_RISK:
            doubt = (
                f"Only {at_risk} subjects are still at risk at {self.when}, so the intervals may "
                f"be too narrow. They need about {FEW_AT_RISK}: take an earlier horizon."
            )
            notes.append(Remark("few-at-risk", doubt, "warning"))
        return tuple(notes)
