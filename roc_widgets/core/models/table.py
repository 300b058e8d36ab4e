"""The curve models by name."""

from ..support.errors import DataError
from ..support.options import check_choice
from .binormal import BY_MOMENTS
from .empirical import EMPIRICAL
from .protocol import CurveModel, Transform

MODELS = {"empirical": EMPIRICAL, "binormal": BY_MOMENTS}

Model = str  # A key of that table.


def model_named(name: Model, transform: Transform | None = None) -> CurveModel:
    check_choice(name, "model", *MODELS)
    model = MODELS[name]
    if transform is not None and not model.transforms:
        takers = " or ".join(f'model="{k}"' for k, other in MODELS.items() if other.transforms)
        raise DataError(f"transform applies to {takers}. It would not change an {name} curve.")
    return model


def smooth_model(method: str) -> CurveModel:
    models = {model.method: model for model in MODELS.values() if model.method}
    check_choice(method, "method", *models)
    return models[method]
