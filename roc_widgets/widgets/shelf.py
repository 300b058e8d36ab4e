"""The studies that an explorer has shown, and the settings that belong to each.

`topics/declarations.py` says which settings belong to a study, and which to its plan.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

import traitlets as tr

from .. import datasets
from ..core.study.follow_up import as_study
from ..core.study.study import Study
from ..io.layout import Origin
from ..topics.all_settings import NEED_A_STUDY, TRAITS, Settings, belonging_to
from ..topics.settings.declare import PLAN, STUDY
from ..topics.settings.examples import example_settings
from ..topics.settings.groups import covariates_of

MOST_KEPT = 5  # Of the user's own studies, each of which holds its table in memory.

Choices = dict[str, Any]  # Settings by name.

_CURVES = ("marker_a", "marker_b", "group")


class Shelf:
    """Says which settings a study opens with, and keeps earlier studies on offer."""

    def __init__(self, keywords: Mapping[str, Any]) -> None:
        """The plan among the explorer's `keywords` is the one that each new study starts with."""
        defaults = Settings()._values()
        self._clean = {name: defaults[name] for name in belonging_to(STUDY, PLAN)}
        plan = set(belonging_to(PLAN)) - NEED_A_STUDY
        self._clean |= {name: value for name, value in keywords.items() if name in plan}
        self._choices: WeakKeyDictionary[Study, Choices] = WeakKeyDictionary()
        self._own: dict[Study, Origin | None] = {}  # In the order in which they came.
        self._examples: dict[str, Study] = {}
        self._assigned: Study | None = None

    def remember(self, settings: Settings) -> None:
        """Note the settings of the study that is open."""
        values = settings._values()
        self._choices[settings.study] = {name: values[name] for name in self._clean}

    def add(self, study: Study, origin: Origin | None) -> None:
        """Keep a study on offer, in place of any other that was made from the same table."""
        if origin is None and datasets._example(study):
            self._examples[study.name] = study
            return
        if origin and (earlier := self.revised_by(origin)) and earlier is not origin:
            del self._own[earlier.study]
        self._own[study] = origin
        for oldest in list(self._own)[:-MOST_KEPT]:
            del self._own[oldest]

    def add_assigned(self, study: Study) -> None:
        """Of the studies that a program assigns, only the latest is kept alive."""
        if study not in self._own and not datasets._example(study):
            if self._assigned is not None:
                self._own.pop(self._assigned, None)
            self._assigned = study
        self.add(study, self.origin_of(study))

    def origin_of(self, study: Study) -> Origin | None:
        return self._own.get(study)

    def revised_by(self, origin: Origin) -> Origin | None:
        """The origin of the study that was made from the same table, if there is one."""
        return next((o for o in self._own.values() if o and o.reading is origin.reading), None)

    def own_studies(self) -> dict[str, Study]:
        """The user's own studies, the latest first, each under a name of its own."""
        named: dict[str, Study] = {}
        for study in reversed(self._own):
            name = study.name or "Your data"
            while name in named:
                name += " (earlier)"
            named[name] = study
        return named

    def example(self, title: str) -> Study:
        """The example of that title: the same Study as before, if it has been shown."""
        return self._examples.get(title) or as_study(datasets._BY_TITLE[title]())

    def choices_for(self, study: Study) -> Choices:
        """The settings that a study was left with, or clean ones for a new study."""
        first, second = (*study.markers, None)[:2]
        clean = self._clean | example_settings(study) | {"marker_a": first, "marker_b": second}
        return self._choices.get(study) or clean | {"horizon": study.horizon}

    def choices_for_assigned(self, settings: Settings, before: Study) -> Choices:
        """The settings for a study that a program has just assigned in place of `before`.

        The plan stays as it is, and so do the curves if the new study has them too. A setting that
        was assigned together with the study, under `hold_trait_notifications`, is the new study's.
        """
        study, now, left = settings.study, settings._values(), self._choices[before]
        own = self.choices_for(study)
        choices = own | {name: now[name] for name in belonging_to(PLAN)}
        if study in self._choices and now["marker_a"] not in study.markers:
            choices |= {name: own[name] for name in _CURVES}
        else:
            if now["group"] != own["group"]:
                choices |= {"group_a": None, "group_b": None}
            choices = _valid_for(study, choices, before)
        return choices | {name: now[name] for name in left if not _are_equal(now[name], left[name])}

    def choices_for_table(self, origin: Origin) -> Choices:
        """The settings for a study from the Data panel.

        A new table starts clean. If only its columns were chosen anew, what still fits is kept.
        """
        study, layout, earlier = origin.study, origin.layout, self.revised_by(origin)
        if earlier is None:
            return self.choices_for(study) | {"group": layout.group}
        choices = dict(self.choices_for(earlier.study))
        unturned = set(study.markers) - (set(earlier.layout.lower) ^ set(layout.lower))
        choices["directions"] = {k: v for k, v in choices["directions"].items() if k in unturned}
        offered = {
            "combine": study.markers,
            "adjust": covariates_of(study),
            "excluded_readers": study.readers,
        }
        for name, known in offered.items():
            choices[name] = tuple(value for value in choices[name] if value in known)
        if layout.group != earlier.layout.group:
            choices |= {"group": layout.group, "group_a": None, "group_b": None}
        return _valid_for(study, choices, earlier.study)


def _valid_for(study: Study, choices: Choices, before: Study) -> Choices:
    """Choices that were made for `before`, with the curves that `study` lacks chosen afresh."""
    trial = Settings()
    trial.study = study
    for name in TRAITS:  # In this order, each is set after those that it depends on.
        if name in NEED_A_STUDY:
            with suppress(tr.TraitError):
                setattr(trial, name, choices[name])
    shows_one_curve = choices["marker_b"] is None and len(before.markers) > 1
    trial._fit_study(keep=NEED_A_STUDY if shows_one_curve else NEED_A_STUDY - {"marker_b"})
    valid = choices | {name: getattr(trial, name) for name in NEED_A_STUDY}
    if any(valid[name] != choices[name] for name in _CURVES):  # Other curves have other cutoffs.
        trial._chosen_cutoffs = choices["_chosen_cutoffs"]
        trial._paired_cutoffs = choices["_paired_cutoffs"]
        trial.cutoff_curve = choices["cutoff_curve"]
        trial._recall_cutoffs()
        valid |= {name: getattr(trial, name) for name in ("cutoff", "zones", "compared_cutoffs")}
    return valid


def _are_equal(first: Any, second: Any) -> bool:
    """A setting may hold anything, even what cannot be compared."""
    try:
        return first is second or bool(first == second)
    except (TypeError, ValueError):
        return False
