"""A cohort that was followed over time, which gives a Study at any horizon."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ..support import formatting as fmt
from ..support.errors import DataError
from ..support.memo import Memo, remembered
from ..support.options import check_number
from .cells.columns import as_frame, column, read_counts
from .cells.labels import Choice, distinct
from .cells.meaning import Meaning, labels_by_code
from .censoring import FEW_EVENTS, Cohort
from .constructors import ByColumn
from .curve import Direction
from .design import MAX_PERMUTED, Lineage
from .exclusions import Filter
from .roles import Directions, Missing, Roles, Usable
from .shapes.arrays import table_of_arrays
from .shapes.reshape import one_by_one
from .study import Study

# The events, and the subjects at risk, at the horizons that are offered: the most that can be had.
_ENOUGH = (FEW_EVENTS, 10, 2)


class FollowUp:
    """Follow-up times, events and the markers' scores at entry, for one cohort.

    Parameters
    ----------
    data : DataFrame, dict or array
        As for `Study`.
    time : column name
        From entry to the event, the competing event or censoring, in any one unit.
    event : column name
        How each subject's follow-up ended.
    markers : column name or list
        The columns with scores.
    positive : label or list, optional
        The label of the event of interest. Needed unless the labels are 0/1 or booleans.
    competing : label or list, optional
        The labels of events after which that one cannot occur. Every other label means censored.
    direction : {"higher", "lower"} or dict, default "higher"
        Which scores point to an early event.
    count, subject, weight, stratum, psu : column name, optional
        As in `Study`. A row with a count becomes that many rows.
    missing, missing_codes, grades, tie_limits, where, name : optional
        As in `Study`. A row with no time or no event is left out, with a note.

    See Also
    --------
    auc_over_time : The AUC at many horizons.
    concordance : Harrell's C, which needs no horizon.

    Notes
    -----
    At a horizon, the positives have had the event by then. The negatives are still at risk, or have
    had a competing event. Both are weighted by one over the Kaplan-Meier probability of being
    uncensored, and the standard errors allow for the estimation of those weights (Blanche,
    Dartigues and Jacqmin-Gadda 2013). This assumes that censoring does not depend on the markers.
    At a tied time, events come before censoring.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> table = rw.datasets.prognosis().data  # Simulated.
    >>> cohort = rw.FollowUp(table, "years", "died", ["acute", "chronic"])
    >>> early, late = cohort.at(1), cohort.at(8)
    >>> [rw.compare_auc(s["acute"], s["chronic"]).estimate > 0 for s in (early, late)]
    [True, False]
    """

    def __init__(
        self,
        data: Any,
        time: Hashable,
        event: Hashable,
        markers: Iterable[Hashable] | str,
        *,
        positive: object = None,
        competing: object = None,
        direction: Directions = "higher",
        count: Hashable | None = None,
        subject: Hashable | None = None,
        weight: Hashable | None = None,
        stratum: Hashable | None = None,
        psu: Hashable | None = None,
        missing: Missing = "complete",
        missing_codes: Any = None,
        grades: ByColumn = None,
        tie_limits: bool = False,
        where: ByColumn = None,
        name: str = "",
    ) -> None:
        table = as_frame(data)
        if count is not None:
            counts = read_counts(column(table, count))
            if np.nansum(counts) > MAX_PERMUTED:
                raise DataError(f"The counts may add up to {MAX_PERMUTED:,} subjects at most.")
            if np.isnan(counts).any():
                raise DataError(f"Column {fmt.quoted(count)} has a gap. Each row needs a count.")
            table = one_by_one(table[counts > 0], count)[0].drop(columns=[count])
        meaning = Meaning.of(table, missing_codes, grades, tie_limits)
        roles = Roles.of(
            table,
            markers,
            direction,
            (positive, None),
            missing,
            meaning,
            Filter.of(table, where, meaning),
            event,
            time=time,
            subject=subject,
            weight=weight,
            stratum=stratum,
            psu=psu,
        )
        self._data, self._name, self._lineage = table, name, Lineage()
        self._roles = replace(roles, competing=_competing(table, roles, competing))
        self._cohort  # noqa: B018 - Bad times are refused now, and not at the first horizon.

    @classmethod
    def from_arrays(
        cls,
        y: Any,
        scores: Any,
        *,
        positive: object = None,
        competing: object = None,
        direction: Directions = "higher",
        name: str = "",
    ) -> Self:
        """Make a FollowUp from arrays that are matched by position.

        Parameters
        ----------
        y : structured array, or (time, event)
            As scikit-survival has it, with the event in its first field and the time in its second;
            or a pair of arrays, with the times first.
        scores : array_like, dict or DataFrame
            An array for each marker, by name; or just one.
        positive, competing, direction, name : optional
            As in `FollowUp`.

        Returns
        -------
        FollowUp
            With a marker for each array of scores.

        Examples
        --------
        >>> import numpy as np
        >>> import roc_widgets as rw
        >>> y = np.array([(True, 1), (True, 2), (False, 3), (True, 4)], dtype="?, f8")
        >>> rw.FollowUp.from_arrays(y, [9, 5, 6, 1]).at(2.5)["score"].tpr.tolist()
        [0.0, 0.5, 0.5, 1.0, 1.0]
        """
        fields: Any = getattr(getattr(y, "dtype", None), "names", None) or ()
        if len(fields) == 2:
            event, time = fields[::-1] if y.dtype[1].kind == "b" else fields
            y = y[time], y[event]
        if not isinstance(y, tuple | list) or len(y) != 2 or not np.ndim(y[0]):
            raise DataError("y must be scikit-survival's structured array, or (time, event).")
        columns, markers, roles = table_of_arrays(scores, time=y[0], event=y[1])
        options: Any = {"positive": positive, "competing": competing, "direction": direction}
        return cls(columns, markers=markers, **roles, **options, name=name)

    @property
    def data(self) -> pd.DataFrame:
        """A copy of the table."""
        return self._data.copy()

    @property
    def name(self) -> str:
        """The title that was given, or ""."""
        return self._name

    @property
    def markers(self) -> tuple[Hashable, ...]:
        """The markers' names, in order."""
        return tuple(self._roles.directions)

    def at(self, horizon: float) -> Study:
        """The cohort as a Study of who has had the event by a given time.

        Parameters
        ----------
        horizon : float
            In the units of the times.

        Returns
        -------
        Study
            Its curves are the cumulative/dynamic ROC curves at that time. Curves of one horizon are
            paired. Predictive values, calibration and net benefit use the risk at the horizon.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> rw.datasets.prognosis().at(5).horizon  # Simulated.
        5.0
        """
        if isinstance(horizon, pd.Timedelta):
            horizon = horizon / pd.Timedelta(days=1)
        roles = replace(self._roles, horizon=check_number(horizon, "The horizon"))
        lineage = replace(self._lineage, study=hash((self._lineage.study, roles.horizon)))
        study = Study._of_roles(self._data, roles, self._name, lineage)
        study._follow_up = self
        return study

    @cached_property
    def _memo(self) -> Memo:
        return Memo()

    @cached_property
    def _usable(self) -> Usable:
        return self._roles.usable(self._data)

    @cached_property
    def _cohort(self) -> Cohort:
        return self._roles.cohort(self._usable, self._lineage)

    @cached_property
    def _span(self) -> tuple[float, float]:
        """The first and the last horizon worth offering."""
        spans = map(self._cohort.usable_horizons, _ENOUGH)
        return next((span for span in spans if span[0] < span[1]), self._cohort.usable_horizons())

    def _first_study(self) -> Study:
        """Return the Study at a round time near that by which half of the events have occurred."""
        (first, last), cohort = self._span, self._cohort
        if first > last:
            return self.at(float(cohort.times[0]))  # It is refused, with the reason.
        middle = float(np.clip(np.median(cohort.times[cohort.has_event]), first, last))
        rounded = (float(f"{middle:.{digits}g}") for digits in (1, 2, 3))
        return self.at(next((time for time in rounded if first <= time <= last), middle))

    def __repr__(self) -> str:
        cohort = self._cohort
        competing = f", {cohort.has_competing.sum():,} competing" * bool(self._roles.competing)
        return (
            f"<FollowUp of {fmt.listing(self.markers)}: {len(cohort.times):,} subjects, "
            f"{fmt.counted(int(cohort.has_event.sum()), 'event')}{competing}, "
            f"{cohort.time_name} up to {cohort.times[-1]:g}>"
        )


def _competing(table: pd.DataFrame, roles: Roles, given: object) -> Choice | None:
    """Return the labels of the competing events, checked."""
    if given is None or (isinstance(given, list | tuple) and not given):
        return None
    name = roles.columns["truth"]
    events, labels = column(table, name), distinct(column(table, name))
    choice = Choice.of(given, labels, labels_by_code(table, name), "competing")
    if unknown := [label for label in choice.labels if label not in labels]:
        raise DataError(
            f"Column {fmt.quoted(name)} never has {fmt.listing(unknown)}, only "
            f"{fmt.listing(labels)}. Check competing=."
        )
    if np.any(choice.rows(events) & roles.classes.positive.rows(events)):
        raise DataError("A label cannot be both the event and a competing one. Check competing=.")
    return choice


@remembered
def follow_up_of(study: Study) -> FollowUp:
    """Return the cohort that a Study at some horizon was taken from, or a part of one was."""
    known: FollowUp | None = study._follow_up
    if known and known._data is study._data and known._roles.covariates == study._roles.covariates:
        return known
    follow_up = FollowUp.__new__(FollowUp)
    follow_up._data, follow_up._name, follow_up._lineage = study._data, study.name, study._lineage
    follow_up._roles = replace(study._roles, horizon=None)
    return follow_up


@remembered
def _facing(follow_up: FollowUp, *directions: tuple[Hashable, Direction]) -> FollowUp:
    turned = FollowUp.__new__(FollowUp)
    vars(turned).update(vars(follow_up), _memo=Memo())
    turned._roles = replace(follow_up._roles, directions=dict(directions))
    return turned


def facing(follow_up: FollowUp, directions: Mapping[Hashable, Direction]) -> FollowUp:
    """Return the cohort with some markers turned. It is the same object each time."""
    own = follow_up._roles.directions
    turned = {marker: directions.get(marker, way) for marker, way in own.items()}
    return follow_up if turned == own else _facing(follow_up, *turned.items())


def as_study(data: Study | FollowUp, horizon: float | None = None) -> Study:
    """Return a FollowUp as its Study at a horizon, or at a likely one; a Study as it is."""
    if not isinstance(data, FollowUp):
        return data
    return data._first_study() if horizon is None else data.at(horizon)


def round_horizons(follow_up: FollowUp, most: int) -> list[float]:
    """Return up to `most` round times, evenly spaced over the horizons that are worth offering."""
    first, last = follow_up._span
    if first >= last:
        return [follow_up._first_study()._roles.horizon or first]
    unit = 10.0 ** math.floor(math.log10((last - first) / most))
    step = next(unit * k for k in (1, 2, 2.5, 5, 10) if (last - first) / (unit * k) <= most)
    steps = range(math.ceil(first / step - 1e-9), math.floor(last / step + 1e-9) + 1)
    return [min(max(round(k * step, 12), first), last) for k in steps]


@remembered
def offered_horizons(study: Study) -> list[float]:
    """Return the steps of the slider for a Study at some horizon."""
    return round_horizons(follow_up_of(study), 100)
