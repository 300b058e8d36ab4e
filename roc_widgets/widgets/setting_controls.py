"""The control of a setting, as its declaration describes it."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as w
import traitlets as tr

from ..core.support import formatting as fmt
from ..core.support.numbers import read_number
from ..topics.all_settings import TRAITS, Settings
from ..topics.cutoffs.two_tests import needs_cutoff
from ..topics.framework.view import View
from ..topics.plan import questions
from ..topics.settings.export import LAYERS
from . import lean
from .browser.widgets import TabStrip
from .controls import Controls, Options, box, html
from .study_controls import STUDY_CONTROLS

_LEVELS = (0.9, 0.95, 0.975, 0.99)
_EVEN_COSTS = {"fp": 1.0, "tn": 0.0, "fn": 1.0, "tp": 0.0}


def setting_control(controls: Controls, name: str, view: Callable[[], View]) -> w.Widget:
    trait = TRAITS[name]
    about, label = trait.metadata, trait.metadata["label"]
    if name in _COMPOSITE:
        made = _COMPOSITE[name](controls, controls.settings)
    elif name in _OF_THE_VIEW:
        made = _OF_THE_VIEW[name](controls, view)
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
        made = controls.field(lean.Checkbox(description=label, indent=False), name)
    elif isinstance(trait, tr.Unicode):
        hint = about.get("placeholder", "")
        made = controls.field(
            lean.Text(description=label, placeholder=hint, continuous_update=False), name
        )
    elif isinstance(trait, tr.Int) and not trait.allow_none:
        made = controls.field(w.BoundedIntText(description=label, min=trait.min, max=2**53), name)
    elif isinstance(trait, tr.Float):
        made = controls.field(lean.FloatText(description=label, step=0.01), name)
    else:
        made = controls.text(label, name, about.get("placeholder", ""))
    return controls.reveal(made, lambda: about["when"](view())) if "when" in about else made


def _costs(controls: Controls, settings: Settings) -> w.Box:
    def cost(cell: str) -> w.FloatText:
        field = lean.FloatText(description=cell.upper(), tooltip=f"The cost of a {cell.upper()}")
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


def _margin(controls: Controls, settings: Settings) -> w.Text:
    """Blank, it claims nothing. Bounds that are not alike on both sides show as both."""
    field = lean.Text(description="Margin", placeholder="none", continuous_update=False)

    def update() -> None:
        low, high = settings.bounds
        shown = fmt.exact(high) if low == -high else f"{fmt.exact(low)} {fmt.exact(high)}"
        field.value = shown if settings._claims else ""

    def write(text: str) -> None:
        typed = re.findall(r"[-−]?\d*[.,]?\d+(?:e-?\d+)? ?%?", text)
        ends = [min(n.values.values()) for part in typed[:2] if (n := read_number(part.strip()))]
        with settings.hold_trait_notifications():
            if ends:
                settings.bounds = ends if ends[1:] else (-abs(ends[0]), abs(ends[0]))
            settings._claims = bool(ends)
            settings.tab = "compare" if settings.tab == "margins" else settings.tab
        controls.refresh()

    return controls.bind(field, update, write)


def _range_axis(controls: Controls, settings: Settings) -> w.Dropdown:
    return controls.picker(
        "Range of",
        lambda: [("FPR", False), ("Sensitivity", True)],
        lambda: settings.sensitivity_range is not None,
        lambda upright: setattr(settings, "sensitivity_range", (0.8, 1) if upright else None),
    )


def _compared_cutoffs(controls: Controls, view: Callable[[], View]) -> w.Box:
    settings = controls.settings

    def cutoff(side: int) -> w.Text:
        field = lean.Text(description="AB"[side], placeholder="its cutoff", continuous_update=False)

        def update() -> None:
            curve, given = view().curves[-side], settings.compared_cutoffs[side]
            field.description = f"{curve.label[:24]} {'≥' if curve.direction == 'higher' else '≤'}"
            field.value = "" if given is None else fmt.exact(given)

        def write(text: str) -> None:
            pair = list(settings.compared_cutoffs)
            pair[side] = text.strip().replace("−", "-") or None
            settings.compared_cutoffs = pair

        made = controls.bind(field, update, write)
        return controls.reveal(made, lambda: needs_cutoff(view().curves[-side]))

    return box("roc-row", cutoff(0), cutoff(1))


def _layers(controls: Controls, settings: Settings) -> w.Box:
    ticks = controls.checklist(
        "Layers to draw",
        lambda: list(LAYERS),
        lambda name: name in settings.figure_layers,
        partial(setattr, settings, "figure_layers"),
        text=LAYERS.__getitem__,
    )
    return box("roc-group", html("roc-offer", "Draw"), ticks)


def _labels(controls: Controls, view: Callable[[], View]) -> w.Box:
    settings = controls.settings

    def label(side: int) -> w.Text:
        field = lean.Text(description=f"Label of {'AB'[side]}", continuous_update=False)

        def name() -> str:
            return view().curves[-side].label

        def update() -> None:
            field.placeholder, field.value = name(), settings.figure_labels.get(name(), "")

        def write(text: str) -> None:
            labels = settings.figure_labels | {name(): text.strip()}
            settings.figure_labels = {curve: own for curve, own in labels.items() if own}

        return controls.reveal(controls.bind(field, update, write), lambda: view().curves[side:])

    return box("roc-row", label(0), label(1))


def _tabs(controls: Controls, view: Callable[[], View]) -> w.Widget:
    strip = TabStrip().add_class("roc-tabs")

    def update() -> None:
        strip.options = [(title, tab) for tab, title in questions(view()).items()]
        strip.value = view().topic.name

    return controls.bind(strip, update, partial(setattr, controls.settings, "tab"))


_COMPOSITE = STUDY_CONTROLS | {
    "costs": _costs,
    "class_confidence": _class_levels,
    "_claims": _margin,
    "_range_axis": _range_axis,
    "figure_layers": _layers,
}
_OF_THE_VIEW = {"figure_labels": _labels, "tab": _tabs, "compared_cutoffs": _compared_cutoffs}
