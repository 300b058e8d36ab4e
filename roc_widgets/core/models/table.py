"""The curve models by name."""

from ..support.errors import DataError
from ..support.options import check_choice
from .binormal import BY_MOMENTS
from .empirical import EMPIRICAL
from .likelihood import BY_LIKELIHOOD
from .names import MODEL_NAMES
from .protocol import BINORMAL_MODEL, CurveModel, Transform

MODELS = dict(zip(MODEL_NAMES, (EMPIRICAL, BY_MOMENTS, BY_LIKELIHOOD), strict=True))

FOR_SCALES = "binormal-ml"  # The one that does not mind where a scale is cut.

# What a method with the option `model` declares. The models themselves check it as they fit.
FITTED_MODEL = BINORMAL_MODEL.when("model", *(k for k, model in MODELS.items() if model.smooth))

Model = str  # A key of that table.


def model_named(name: Model, transform: Transform | None = None) -> CurveModel:
    check_choice(name, "model", *MODELS)
    model = MODELS[name]
    if transform is not None and not model.transforms:
        takers = " or ".join(f'model="{k}"' for k, other in MODELS.items() if other.transforms)
        raise DataError(
            f"transform applies to {takers}. It would not change the {model.name(None)} curve, "
            "which uses only the order of the scores."
        )
    return model


def smooth_model(method: str, transform: Transform | None) -> CurveModel:
    names = {model.method: name for name, model in MODELS.items() if model.method}
    check_choice(method, "method", *names)
    return model_named(names[method], transform)
