"""The control of a setting, as its declaration describes it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as w
import traitlets as tr

from ..core.study.risks import AS_RISKS
from ..core.support import formatting as fmt
from ..core.support.errors import DataError
from ..topics.all_settings import TRAITS, Settings
from ..topics.common import typed
from ..topics.cutoffs import typed as typed_cutoffs
from ..topics.cutoffs.chosen import chosen_curve
from ..topics.cutoffs.two_tests import needs_cutoff
from ..topics.framework.view import View
from ..topics.plan import questions
from ..topics.risks.models import marker_of, scale_of
from ..topics.risks.settings import SCALES
from ..topics.settings.export import LAYERS
from . import lean
from .browser.widgets import TabStrip
from .controls import Controls, Options, box, html
from .study_controls import STUDY_CONTROLS
from .typed_box import TypedBox

_LEVELS = (0.9, 0.95, 0.975, 0.99)
_EVEN_COSTS = {"fp": 1.0, "tn": 0.0, "fn": 1.0, "tp": 0.0}
# By a curve's direction, the labels of its low cutoff and its high one.
_ZONE_LABELS = {"higher": ("Rule out <", "Rule in ≥"), "lower": ("Rule in ≤", "Rule out >")}
# One-sided, so that the limit which decides is that of the 95% CI beside it.
_ALPHA_OF_A_TYPED_MARGIN = 0.025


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
    else:
        parse = _PARSERS.get(name) or _parser_for(trait)
        made = controls.text(label, name, parse, about.get("placeholder", ""))
    return controls.reveal(made, lambda: about["when"](view())) if "when" in about else made


def _parser_for(trait: Any) -> Callable[[str], Any]:
    """Return the function that reads typed text for a trait of this kind."""
    if isinstance(trait, tr.Int):
        return partial(typed.whole_number, least=trait.min or 0)
    return typed.number if isinstance(trait, tr.Float) else typed.number_or_words


def _costs(controls: Controls, settings: Settings) -> w.Box:
    def cost(cell: str) -> TypedBox:
        return controls.typed(
            TypedBox(cell.upper(), tooltip=f"The cost of a {cell.upper()}").add_class("roc-short"),
            lambda: (settings.costs or _EVEN_COSTS).get(cell, 0),
            lambda text: settings.costs.update({cell: typed.number(text)}),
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


def _margin(controls: Controls, settings: Settings) -> TypedBox:
    """Blank, it claims nothing. Bounds that are not alike on both sides show as both."""

    def read() -> Any:
        low, high = settings.bounds
        if not settings._claims:
            return None
        return high if low == -high else (low, high)

    def use(text: str) -> None:
        bounds = typed.margin(text)
        is_default = settings.alpha == TRAITS["alpha"].default() and not settings._alpha_chosen
        with settings.hold_trait_notifications():
            if bounds:
                settings.bounds = bounds
            if bounds and is_default:
                settings.alpha = _ALPHA_OF_A_TYPED_MARGIN
            settings._claims = bounds is not None
            settings.tab = "compare" if settings.tab == "margins" else settings.tab

    return controls.typed(TypedBox("Margin", "none"), read, use)


def _range_axis(controls: Controls, settings: Settings) -> w.Dropdown:
    return controls.picker(
        "Range of",
        lambda: [("FPR", False), ("Sensitivity", True)],
        lambda: settings.sensitivity_range is not None,
        lambda upright: setattr(settings, "sensitivity_range", (0.8, 1) if upright else None),
    )


def _cutoff(controls: Controls, view: Callable[[], View]) -> TypedBox:
    def parse(text: str) -> Any:
        return typed_cutoffs.cutoff(text, chosen_curve(view()))

    return controls.text(TRAITS["cutoff"].metadata["label"], "cutoff", parse)


def _zones(controls: Controls, view: Callable[[], View]) -> w.Box:
    """Return a box for the low cutoff and one for the high, each named after what it decides."""
    settings = controls.settings

    def cutoff(end: int) -> TypedBox:
        made = TypedBox(_ZONE_LABELS["higher"][end]).add_class("roc-short")

        def read() -> Any:
            made.field.description = _ZONE_LABELS[chosen_curve(view()).direction][end]
            return settings.zones and settings.zones[end]

        def use(text: str) -> None:
            pair = list(settings.zones)
            pair[end] = typed_cutoffs.cutoff(text, chosen_curve(view()))
            if pair[end] is None:
                raise DataError("Type a cutoff. The zones need both.")
            settings.zones = pair

        return controls.typed(made, read, use)

    return box("roc-row", cutoff(0), cutoff(1))


def _compared_cutoffs(controls: Controls, view: Callable[[], View]) -> w.Box:
    settings = controls.settings

    def cutoff(side: int) -> TypedBox:
        made = TypedBox("AB"[side], "its cutoff")

        def read() -> Any:
            curve = view().curves[-side]
            sign = "≥" if curve.direction == "higher" else "≤"
            made.field.description = f"{view().name(curve.label)[:24]} {sign}"
            return settings.compared_cutoffs[side]

        def use(text: str) -> None:
            pair = list(settings.compared_cutoffs)
            pair[side] = typed_cutoffs.cutoff(text, view().curves[-side])
            settings.compared_cutoffs = pair

        controls.reveal(made, lambda: needs_cutoff(view().curves[-side]))
        return controls.typed(made, read, use)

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


def _risk_scales(controls: Controls, view: Callable[[], View]) -> w.Box:
    """Return a picker for what A's scores are, and one for B's. Each starts at the guess."""
    settings = controls.settings

    def picker(side: int) -> w.Widget:
        def is_shown() -> bool:
            return side < len(view().selection.ungrouped) and not AS_RISKS.obstacle(*view().curves)

        def write(scale: str) -> None:
            settings.risk_scale = settings.risk_scale | {marker_of(view(), side): scale}

        made = controls.picker(
            f"Scores of {'AB'[side]}",
            lambda: [(text, scale) for scale, text in SCALES.items()],
            lambda: scale_of(view(), side if is_shown() else 0),
            write,
        )
        return controls.reveal(made, is_shown)

    return box("roc-row", picker(0), picker(1))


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
_PARSERS: dict[str, Callable[[str], Any]] = {
    "prevalence": typed.prevalence,
    "required_rate": typed.rate,
    "threshold": typed.proportion,
    "coverage_half_width": typed.proportion,
    "cost_ratio": typed_cutoffs.cost_ratio,
}
_OF_THE_VIEW = {
    "cutoff": _cutoff,
    "zones": _zones,
    "figure_labels": _labels,
    "tab": _tabs,
    "risk_scale": _risk_scales,
    "compared_cutoffs": _compared_cutoffs,
}
