"""The controls that say which area is meant, for every tab that tests one."""

import ipywidgets as w

from ...topics.settings import Settings
from ..controls import Controls, box

_MODELS = [("empirical", "empirical"), ("binormal", "binormal")]
_TRANSFORMS = [("none", None), ("log", "log"), ("Box-Cox", "box-cox")]
_AREAS = [("whole curve", "whole"), ("FPR range", "partial")]


def model_controls(controls: Controls, settings: Settings) -> w.Box:
    transform = controls.choice("Transform", "transform", _TRANSFORMS)
    controls.reveal(transform, lambda: settings.model == "binormal")
    return box("roc-group", controls.choice("Model", "model", _MODELS), transform)


def area_controls(controls: Controls, settings: Settings, *, model: bool = True) -> w.Box:
    """The whole curve or the FPR range, and the model."""
    fpr = controls.range("FPR", "fpr_range").add_class("roc-area-range")
    controls.reveal(fpr, lambda: settings.area == "partial")
    models = [model_controls(controls, settings)] if model else []
    return box("roc-section", box("roc-row", controls.choice("Area", "area", _AREAS), *models), fpr)
