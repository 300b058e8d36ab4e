"""Each curve's own AUC, as the legend, the answer and the manuscript all give it."""

from ...core.methods.area import auc
from ...core.methods.reader_mean import reader_mean
from ...core.methods.reader_test import has_several_readers
from ...core.study.curve import Curve
from ...core.study.strata import is_adjusted
from ..framework.calls import Call, call
from ..framework.finding import Finding
from ..framework.view import View
from .areas import area_options, model_options
from .findings import auc_name, finding_of

OBUCHOWSKI_ROCKETTE = "the Obuchowski-Rockette test"
OWN_AUCS = tuple(f"{name}_{side}" for name in ("auc", "shared_auc", "reader_mean") for side in "ab")


def has_readers_mean(view: View) -> bool:
    """Whether a curve's AUC is the mean of its readers' own, and not that of the pooled ratings."""
    return has_several_readers(*view.curves) and not is_adjusted(view.curves[0])


def shown_curves(view: View) -> tuple[Curve, ...]:
    """A and B on the subjects that their comparison rests on."""
    if has_readers_mean(view):  # Each reader's AUC takes all of that reader's readings.
        return view.curves
    return view.selection.shared or view.curves


def shows_shared_subjects(view: View) -> bool:
    """Whether A and B are shown without the subjects that only one of them has."""
    return shown_curves(view) != view.curves


def own_auc_names(view: View) -> list[str]:
    """The names of the results that hold A's and B's AUC."""
    kind = "reader_mean" if has_readers_mean(view) else "auc"
    kind = "shared_auc" if shows_shared_subjects(view) else kind
    return [f"{kind}_{side}" for side, _ in view.sides]


def own_auc_calls(view: View) -> dict[str, Call]:
    """The calls for `own_aucs`, where "auc_a" and "auc_b" are not what it needs."""
    each = zip(own_auc_names(view), shown_curves(view), strict=True)
    if has_readers_mean(view):
        model = {} if view.model.transforms else {"model": view.settings.model}
        level = view.settings.confidence
        return {name: call(reader_mean, curve, **model, confidence=level) for name, curve in each}
    if not view.selection.shared:
        return {}
    options = model_options(view) | area_options(view)
    return {name: call(auc, curve, **options) for name, curve in each}


def own_aucs(view: View) -> list[Finding]:
    """A Finding for each of A and B; none unless both exist."""
    results = [view[name] for name in own_auc_names(view)]
    if any(result is None for result in results):
        return []
    if not has_readers_mean(view):
        return [finding_of(view, result, auc_name(result)) for result in results]
    known = {"method": OBUCHOWSKI_ROCKETTE, "whom": "new readers"}
    return [
        finding_of(view, result, f"readers' mean {auc_name(result)}", **known)  # type: ignore[arg-type]
        for result in results
    ]
