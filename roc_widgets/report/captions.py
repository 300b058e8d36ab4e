"""The captions of a manuscript's figures."""

from collections.abc import Iterator, Sequence

from ..core.study.curve import Curve, design_of
from ..core.support import formatting as fmt
from ..topics.common.curve_values import has_readers_mean, shows_shared_subjects
from ..topics.figure_for_print import PrintedFigure
from ..topics.framework.blocks import DAGGER
from ..topics.framework.charts import Layer
from ..topics.framework.plot import Plot
from ..topics.framework.view import View

# What each kind of overlay looks like in print, in colour or not.
_LOOKS = {
    "range": "Vertical grey strip",
    "heights": "Horizontal grey strip",
    "others": "Thin lines",
    "weight": "Shape on the x axis",
    "dotted": "Dotted lines",
    "points": "Small dots",
    "arrow": "Line between the curves",
    "handle": "Marked on the curve",
    "box": "Rectangle",
    "whisker": "Vertical bar",
    "isoline": "Straight line",
}


def _joined(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _sample(view: View, curve: Curve) -> str:
    """Return who a curve rests on, such as "72 subjects (21 with the condition, 51 without)"."""
    counts = design_of(curve).counts
    split = f"({counts.n_positive:,} with {view.condition}, {counts.n_negative:,} without)"
    rows = counts.n_positive + counts.n_negative
    if classes := len(design_of(curve).class_sizes):
        return f"{fmt.counted(counts.n_subjects, 'subject')} in {classes:,} classes"
    if censoring := design_of(curve).censoring:
        return (
            f"{fmt.counted(counts.n_subjects, 'subject')} at {censoring.when} "
            f"({design_of(curve).at_the_horizon})"
        )
    if counts.n_readers:
        readers = fmt.counted(counts.n_readers, "reader")
        return f"{fmt.counted(counts.n_subjects, 'case')} and {readers}"
    if counts.n_subjects != rows:
        return f"{rows:,} observations {split} from {fmt.counted(counts.n_subjects, 'subject')}"
    return f"{fmt.counted(rows, 'subject')} {split}"


def _samples(view: View, layers: Sequence[Layer]) -> Iterator[str]:
    names_by_sample: dict[str, list[str]] = {}
    for layer in layers:
        names_by_sample.setdefault(_sample(view, layer.curve), []).append(layer.name)
    if len(names_by_sample) == 1:
        whose = "Each curve is" if layers[1:] else "The curve is"
        yield f"{whose} based on {next(iter(names_by_sample))}."
    else:
        each = (f"{sample} for {_joined(names)}" for sample, names in names_by_sample.items())
        yield f"The curves are based on {'; '.join(each)}."
    if shows_shared_subjects(view):
        pair = _joined([layer.name for layer in layers[:2]])
        yield f"The curves of {pair} are for the subjects who have both results."


def _curves(view: View, content: PrintedFigure) -> Iterator[str]:
    layers = content.chart.layers
    kind = "Precision-recall" if content.precisions else "Receiver operating characteristic (ROC)"
    yield f"{kind} curve{'s' * (len(layers) > 1)} of {_joined([own.name for own in layers])}."
    if content.not_drawn:
        yield f"The figure leaves out {fmt.counted(content.not_drawn, 'further curve')}."
    yield from _samples(view, layers)
    if has_readers_mean(view):
        yield "A curve pools the ratings of all the readers."
    if any(layer.fit for layer in layers):
        thin = "" if content.chart.fit_alone else ", and thin ones the empirical curves"
        yield f"Thick lines are fitted binormal curves{thin}."
    if content.measure:
        level = fmt.percent(view.settings.confidence)
        measure = content.measure.replace("AUC", "area under the curve (AUC)")
        yield f"The legend gives the {measure} with its {level} confidence interval (CI)."
    if content.has_dagger:
        yield f"Intervals marked {DAGGER} are by the small-sample method."


def _bands(view: View, layers: Sequence[Layer]) -> Iterator[str]:
    if not (banded := [layer for layer in layers if layer.band]):
        return
    band, several = banded[0].band, len(banded) > 1
    reach = "pointwise" if view.settings.band == "pointwise" else "simultaneous"
    side = "" if band.side == "two-sided" else f" ({band.side} limit only)"
    kind = f"{reach} {fmt.percent(band.confidence)} confidence band{'s' * several}{side}"
    look = "Shaded areas are" if several else "The shaded area is a"
    if view.settings.greyscale and banded[-1] is not layers[0]:
        look = "The shaded area and the dashed outline are" if several else "The outline is a"
    whose = "" if len(banded) == len(layers) else f" for {_joined([own.name for own in banded])}"
    around = ", around the empirical curve" if any(layer.fit for layer in banded) else ""
    overlap = ", grey where they overlap" * (several and not view.settings.greyscale)
    yield f"{look} {kind}{whose}{around}{overlap}."


def _marks(content: PrintedFigure) -> Iterator[str]:
    overlays = content.chart.overlays
    if cutoffs := [overlay.key.detail for overlay in overlays if overlay.kind == "cutoff"]:
        yield f"Symbols mark the chosen cutoffs: {'; '.join(cutoffs)}."
    for overlay in overlays:
        if overlay.kind != "cutoff":
            yield f"{_LOOKS.get(overlay.kind, 'Also shown')}: {overlay.key.detail}."
    if content.chance and content.precisions:
        prevalence = content.precisions.chance
        yield f"The horizontal line is chance, at the prevalence of {prevalence:.3g}."
    elif content.chance:
        axis = content.chart.axis
        yield f"The {'diagonal' if axis.is_plain else 'thin grey'} line is chance."
    if content.difference:
        yield f"Lower panel: {content.difference.caption}"


def of_curves(view: View, content: PrintedFigure) -> str:
    """Return the caption of the ROC figure, or of precision against recall."""
    return " ".join(
        [*_curves(view, content), *_bands(view, content.chart.layers), *_marks(content)]
    )


def of_readers(view: View, plots: Sequence[Plot]) -> str:
    """Return the caption of one forest plot of readers, or of two side by side."""
    said = [plots[0].caption]
    if plots[1:]:
        said.append(
            f"The right panel gives the {plots[1].x.title[:1].lower()}{plots[1].x.title[1:]}, "
            "with a vertical line at no difference."
        )
    samples = dict.fromkeys(_sample(view, curve) for curve in view.curves)
    return " ".join([*said, f"The results are based on {', or '.join(samples)}."])
