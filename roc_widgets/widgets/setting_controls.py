"""The control of a setting, as its declaration describes it."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w
import traitlets as tr

from ..core.support import formatting as fmt
from ..topics.settings import TRAITS, Settings
from ..topics.view import View
from .controls import Controls, Options, box

_LEVELS = (0.9, 0.95, 0.975, 0.99)
_EVEN_COSTS = {"fp": 1.0, "tn": 0.0, "fn": 1.0, "tp": 0.0}


def setting_control(controls: Controls, name: str, view: Callable[[], View]) -> w.Widget:
    trait = TRAITS[name]
    about, label = trait.metadata, trait.metadata["label"]
    if name in _COMPOSITE:
        made = _COMPOSITE[name](controls, controls.settings)
    elif labels := about.get("labels"):

        def options() -> Options:
            current = labels(view()) if callable(labels) else labels
            return [(text, value) for value, text in current.items()]

        made = controls.choice(label, name, options, trait.help)
    elif "limits" in about:
        made = controls.range(label, name, *about["limits"])
    elif "presets" in about:
        made = controls.presets(label, name, *about["presets"])
    elif isinstance(trait, tr.Bool):
        made = controls.field(w.Checkbox(description=label, indent=False), name)
    elif isinstance(trait, tr.Int):
        made = controls.field(w.BoundedIntText(description=label, min=trait.min, max=2**53), name)
    elif isinstance(trait, tr.Float):
        made = controls.field(w.FloatText(description=label, step=0.01), name)
    else:
        made = controls.text(label, name, about.get("placeholder", ""))
    return controls.reveal(made, lambda: about["when"](view())) if "when" in about else made


def _costs(controls: Controls, settings: Settings) -> w.Box:
    def cost(cell: str) -> w.FloatText:
        field = w.FloatText(description=cell.upper(), tooltip=f"The cost of a {cell.upper()}")
        return controls.bind(
            field,
            lambda: setattr(field, "value", (settings.costs or _EVEN_COSTS).get(cell, 0)),
            lambda value: settings.costs.update({cell: value}),
        )

    kind = controls.picker(
        "Costs",
        lambda: [("as a ratio", False), ("of each outcome", True)],
        lambda: settings.costs is not None,
        lambda four: setattr(settings, "costs", _EVEN_COSTS if four else None),
    )
    four = box("roc-row", *map(cost, _EVEN_COSTS))
    return box("roc-row", kind, controls.reveal(four, lambda: settings.costs is not None))


def _class_levels(controls: Controls, settings: Settings) -> w.Box:
    def picker(side: int, label: str) -> w.Dropdown:
        def read() -> Any:
            return settings.class_confidence and settings.class_confidence[side]

        def write(level: float | None) -> None:
            pair: list[float | None] = list(settings.class_confidence or (level, level))
            pair[side] = level
            settings.class_confidence = level and pair

        def options() -> Options:
            levels = sorted({*_LEVELS, read() or _LEVELS[0]})
            return [("equal share", None), *((fmt.percent(level), level) for level in levels)]

        return controls.picker(f"Level for the {label}", options, read, write)

    return box("roc-row", picker(0, "negatives"), picker(1, "positives"))


def _readers(controls: Controls, settings: Settings) -> w.Widget:
    def write(included: list[Any]) -> None:
        settings.excluded_readers = [r for r in settings.study.readers if r not in included]

    return controls.checklist(
        TRAITS["excluded_readers"].metadata["label"],
        lambda: settings.study.readers,
        lambda reader: reader not in settings.excluded_readers,
        write,
        fewest=1,
    )


_COMPOSITE = {"costs": _costs, "class_confidence": _class_levels, "excluded_readers": _readers}
