"""The controls of the settings that say which study and which curves: they offer what it has."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as w
from traitlets import TraitError

from .. import datasets
from ..core.study.follow_up import offered_horizons
from ..core.study.study import Study
from ..core.support import formatting as fmt
from ..topics.all_settings import TRAITS, Settings
from ..topics.common import typed
from ..topics.groups.variables import shown_variables
from ..topics.settings.groups import chosen_groups, covariates_of, groupings
from .controls import Controls, Options, box

_EXAMPLES = datasets._BY_TITLE
_MOST_OFFERED, _MOST_TICKED = 300, 12
_DIRECTIONS = [("higher is positive", "higher"), ("lower is positive", "lower")]


def _study(controls: Controls, explorer: Any) -> w.Dropdown:
    """The user's own studies stay on offer beside the examples."""

    def options() -> Options:
        own = explorer._shelf.own_studies()
        return [*own.items(), *((title, title) for title in _EXAMPLES)]

    def read() -> Any:
        study = explorer.study
        return study if study in explorer._shelf.own_studies().values() else study.name

    def write(choice: str | Study) -> None:
        is_example = isinstance(choice, str)
        explorer._choose_study(explorer._shelf.example(choice) if is_example else choice)

    return controls.picker("Study", options, read, write).add_class("roc-example")


def whole_study(study: Study) -> Study:
    """The Study of several classes that this is one class of; or else itself."""
    return study._parent[0] if study._parent else study


def class_picker(controls: Controls, settings: Settings) -> w.Dropdown:
    """From the macro average to one class and back. Each is a Study of its own."""

    def options() -> Options:
        labels = whole_study(settings.study).classes
        return [("macro average", -1), *((fmt.exact(k), place) for place, k in enumerate(labels))]

    def read() -> int:
        parent = settings.study._parent
        return parent[0].classes.index(parent[1]) if parent else -1

    def write(place: int) -> None:
        whole = whole_study(settings.study)
        settings.study = whole if place < 0 else whole.of_class(whole.classes[place])

    return controls.picker("Class", options, read, write).add_class("roc-class")


def horizon_slider(controls: Controls, settings: Settings) -> tuple[w.Widget, w.Widget]:
    """Return a box for any horizon, and a slider that steps through round ones."""
    field = controls.text("Horizon", "horizon", typed.number)
    slider = w.IntSlider(description="Horizon", readout=False).add_class("roc-unlabelled")

    def place() -> None:
        if settings.horizon is not None:
            distances = [abs(time - settings.horizon) for time in offered_horizons(settings.study)]
            field.field.description = f"Horizon ({settings.study._roles.columns['time']})"
            slider.max = len(distances) - 1  # Before the value, which the browser would clamp.
            slider.value = distances.index(min(distances))

    def move(position: int) -> None:
        with suppress(TraitError):  # A marker may have too few scores there.
            settings.horizon = offered_horizons(settings.study)[position]

    return field, controls.bind(slider, place, move)


def _marker(trait: str, controls: Controls, settings: Settings) -> w.Dropdown:
    letter = trait[-1].upper()

    def options() -> Options:
        """Of thousands, the ranked table offers the rest."""
        every, chosen = settings._markers, (settings.marker_a, settings.marker_b)
        names = dict.fromkeys([*every[:_MOST_OFFERED], *chosen, every[-1]])
        markers: Options = [(settings.study._title_of(k), k) for k in names if k is not None]
        return [*markers, ("(none)", None)] if letter == "B" else markers

    def pick(marker: Hashable) -> None:
        if settings.group is None:
            settings._choose(letter, marker)
        else:
            setattr(settings, trait, marker)

    picker = controls.picker(
        letter, options, lambda: getattr(settings, trait), pick, f"Marker {letter}"
    )
    return picker.add_class(f"roc-{trait.replace('_', '-')}")


def direction(trait: str, controls: Controls, settings: Settings) -> w.Dropdown:
    def read() -> str:
        if (marker := getattr(settings, trait)) not in settings.study._curves:
            return "higher"
        return str(settings.directions.get(marker, settings.study[marker].direction))

    def write(way: str) -> None:
        settings.directions = settings.directions | {getattr(settings, trait): way}

    picker = controls.picker(f"Direction of {trait[-1].upper()}", lambda: _DIRECTIONS, read, write)
    return controls.reveal(picker, lambda: getattr(settings, trait) in settings.study._curves)


def _design(controls: Controls, settings: Settings) -> w.Dropdown:
    def options() -> Options:
        paired = "two markers" if len(settings.study.markers) > 1 else "no groups"
        return [(paired, None), *((f"groups by {k}", k) for k in groupings(settings.study))]

    return controls.choice("Compare", "group", options)


def _group(side: int, controls: Controls, settings: Settings) -> w.Dropdown:
    def options() -> Options:
        values = groupings(settings.study).get(settings.group, [])
        return [(fmt.exact(value), value) for value in values]

    pick = partial(settings._choose, "AB"[side])
    return controls.picker(
        f"Group {'AB'[side]}", options, lambda: chosen_groups(settings)[side], pick
    )


def _readers(controls: Controls, settings: Settings) -> w.Widget:
    def write(included: list[Any]) -> None:
        settings.excluded_readers = [r for r in settings.study.readers if r not in included]

    return controls.checklist(
        "Readers to include",
        lambda: settings.study.readers,
        lambda reader: reader not in settings.excluded_readers,
        write,
        fewest=1,
    )


def _ticks(trait: str, controls: Controls, settings: Settings) -> w.Widget:
    """Of many markers, those that are in use and the first few."""

    def choices() -> list[Hashable]:
        if trait == "adjust":
            return covariates_of(settings.study)[:_MOST_OFFERED]
        every, used = (
            settings.study.markers,
            {settings.marker_a, settings.marker_b, *settings.combine},
        )
        return [marker for k, marker in enumerate(every) if k < _MOST_TICKED or marker in used]

    return controls.checklist(
        TRAITS[trait].metadata["label"],
        choices,
        lambda name: name in getattr(settings, trait),
        partial(setattr, settings, trait),
        text=lambda name: settings.study._title_of(name),
    )


def _subgroups(controls: Controls, settings: Settings) -> w.Widget:
    def choices() -> list[Any]:
        return list(dict.fromkeys([*groupings(settings.study), *settings.by]))

    return controls.checklist(
        "Groups by",
        choices,
        lambda name: name in shown_variables(settings),
        partial(setattr, settings, "by"),
        fewest=1,
    )


STUDY_CONTROLS: dict[str, Any] = {
    "study": _study,
    "combine": partial(_ticks, "combine"),
    "adjust": partial(_ticks, "adjust"),
    "marker_a": partial(_marker, "marker_a"),
    "marker_b": partial(_marker, "marker_b"),
    "directions": lambda *given: box("roc-row", *(direction(f"marker_{k}", *given) for k in "ab")),
    "by": _subgroups,
    "group": _design,
    "group_a": partial(_group, 0),
    "group_b": partial(_group, 1),
    "excluded_readers": _readers,
}
