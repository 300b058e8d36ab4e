"""The ROC figure in Matplotlib, for papers. Matplotlib loads only when it is used."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..core.inference.remarks import labels_for
from ..core.inference.rules import Inference
from ..core.methods.area import IntervalMethod, auc
from ..core.methods.bands.bands import Band, BandMethod, confidence_band
from ..core.methods.parametric import binormal_fit
from ..core.methods.precision import average_precision, prevalence_of
from ..core.methods.reader_mean import reader_mean
from ..core.methods.reader_test import has_several_readers
from ..core.models.protocol import Transform
from ..core.models.table import MODELS, Model
from ..core.study.curve import Curve, curve_list, design_of
from ..core.study.strata import fold_curves, is_adjusted
from ..core.support import formatting as fmt
from ..core.support.errors import DataError, quietly
from ..core.support.options import check_choice, check_range
from ..core.support.randomness import Rng
from ..topics.compare.precision_chart import steps
from ..topics.framework.axis import FprAxis
from ..topics.framework.blocks import Key
from ..topics.framework.charts import Layer, Overlay, Precisions
from ..topics.framework.palette import marker_color
from .drawing import Sheet
from .legend import Entry, draw_legend, move_to_free_corner

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    *curves: Any,
    ax: "Axes | None" = None,
    band: BandMethod | bool | Sequence[Band | None] | Band | None = None,
    fpr: tuple[float, float] | None = None,
    sensitivity: tuple[float, float] | None = None,
    model: Model = "empirical",
    transform: Transform | None = None,
    show_empirical: bool = True,
    x_axis: Literal["fpr", "specificity", "recall"] = "fpr",
    prevalence: float | None = None,
    zoom: bool = False,
    log_fpr: bool = False,
    colors: Sequence[str] | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
    interval: IntervalMethod = "auto",
    decimals: int = 3,
    rng: Rng = 0,
    labels: Sequence[str] | None = None,
) -> "Axes":
    """Draw ROC curves with Matplotlib.

    Parameters
    ----------
    *curves : Curve
        The curves; or one list, dict or Study of them.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure of 5 × 5 inches.
    band : str, bool, Band or list of Band, optional
        A method of `confidence_band`, True for the default one, or a Band for each curve.
    fpr : (float, float), optional
        A range to shade, or with `zoom` the range to show.
    sensitivity : (float, float), optional
        A range of sensitivities to shade.
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        A binormal one draws the curve of `binormal_fit`.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    show_empirical : bool, default True
        False draws a fitted curve without the empirical one.
    x_axis : {"fpr", "specificity", "recall"}, default "fpr"
        What the x axis shows. "recall" draws the empirical precision against it, with no bands or
        ranges, and gives each curve's `average_precision`.
    prevalence : float, optional
        For precision; by default the sample's.
    zoom : bool, default False
        Show the range `fpr` alone.
    log_fpr : bool, default False
        A logarithmic FPR axis.
    colors : list of str, optional
        The curves' colours, repeated if they are too few.
    confidence : float, default 0.95
        The level of the bands, and of the intervals in the legend.
    inference : {"auto", "asymptotic", "small-sample"}, default "auto"
        For those intervals, as in `auc`.
    interval : {"auto", "transformed", "logit", "wald"}, default "auto"
        The scale of the areas' asymptotic intervals, as in `auc`.
    decimals : int, default 3
        Of the areas in the legend.
    rng : int or numpy.random.Generator, default 0
        The seed of the bands, and of any small-sample interval.
    labels : list of str, optional
        A name for each curve, in place of its own.

    Returns
    -------
    matplotlib.axes.Axes
        ``ax.figure.savefig(path)`` writes it to a file.

    Notes
    -----
    The legend says who is positive, and gives each curve's whole AUC from `auc`, whatever `fpr`
    is. In a reader study it gives the readers' mean, from `reader_mean`, while the curves pool the
    readers' ratings. A band is always around the empirical curve.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> from matplotlib.figure import Figure
    >>> ax = rw.plot(rw.datasets.melanoma(), fpr=(0, 0.2), ax=Figure().subplots())
    >>> ax.get_ylabel()
    'Sensitivity'
    """
    listed = curve_list(
        curves[0] if len(curves) == 1 and not isinstance(curves[0], Curve) else curves, 1
    )
    check_choice(x_axis, "x_axis", "fpr", "specificity", "recall")
    names = labels_for(listed) if labels is None else labels
    if isinstance(names, str) or len(names) != len(listed):
        raise DataError(f"labels must be a list with a name for each of {len(listed)} curves.")
    inks = [colors[k % len(colors)] if colors else marker_color(k) for k in range(len(listed))]
    if x_axis == "recall":
        share = prevalence_of(*listed) if prevalence is None else prevalence
        level: Any = {
            "prevalence": share,
            "confidence": confidence,
            "inference": inference,
            "rng": rng,
        }
        with quietly():
            averages = [average_precision(curve, **level) for curve in listed]
        sheet = Sheet(ax or _axes(), FprAxis())
        sheet.chance(y=(share, share))
        sheet.precisions(Precisions([steps(c, share) for c in listed], tuple(inks), share, None))
        numbers = [fmt.estimate(own.estimate, own.ci, decimals) for own in averages]
        return _labelled(sheet, listed, names, numbers, "Average precision", confidence)
    shaded = None if fpr is None else check_range(fpr, "The FPR range")
    if zoom and shaded is None:
        raise DataError("zoom=True needs the range to show, as in fpr=(0, 0.2).")
    options = {"transform": transform, "interval": interval, "inference": inference, "rng": rng}
    measure, numbers = _aucs(listed, model, confidence, decimals, options)
    method = MODELS[model].method
    fits = [binormal_fit(c, transform=transform, method=method) if method else None for c in listed]
    bands = _bands(listed, band, confidence, rng)
    limits, negatives = shaded if zoom and shaded else (0, 1), max(c.n_negative for c in listed)
    sheet = Sheet(ax or _axes(), FprAxis.of(limits, log_fpr, x_axis == "specificity", negatives))
    if shaded and not zoom:
        sheet.overlay(Overlay("range", shaded, Key("")))
    if sensitivity is not None:
        sheet.overlay(
            Overlay("heights", check_range(sensitivity, "The sensitivity range"), Key(""))
        )
    sheet.square()
    sheet.chance()
    for curve, ink, fit, own in zip(listed, inks, fits, bands, strict=True):
        sheet.overlay(Overlay("others", [(fold, ink) for fold in fold_curves(curve)], Key("")))
        sheet.layer(Layer(curve, ink, fit, own), not show_empirical)
    return _labelled(sheet, listed, names, numbers, measure, confidence)


def _aucs(
    curves: list[Curve], model: Model, confidence: float, decimals: int, options: dict[str, Any]
) -> tuple[str, list[str]]:
    """Return what the legend's numbers are, and each curve's. `options` are for `auc`."""
    with quietly():
        results: list[Any] = [auc(c, model=model, confidence=confidence, **options) for c in curves]
        if means := _readers_means(curves, model, confidence):
            results = means
    numbers = [
        "pooled " * (has_several_readers(curve) and not means)
        + fmt.estimate(result.estimate, result.ci, decimals)
        for curve, result in zip(curves, results, strict=True)
    ]
    fitted = MODELS[results[0].model]
    name = f"{fitted.name(None)} AUC" if fitted.smooth else "AUC"
    return fmt.capitalized(f"readers' mean {name}" if means else name), numbers


def _readers_means(curves: list[Curve], model: Model, confidence: float) -> list[Any]:
    """Return each curve's mean over its readers; nothing unless every curve has one."""
    if not has_several_readers(*curves) or any(map(is_adjusted, curves)):
        return []
    by_ranks: Model = "empirical" if MODELS[model].transforms else model
    try:
        return [reader_mean(curve, model=by_ranks, confidence=confidence) for curve in curves]
    except DataError:
        return []


def _axes() -> "Axes":
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(5, 5), layout="constrained")[1]


def _labelled(
    sheet: Sheet,
    curves: list[Curve],
    names: Sequence[str],
    numbers: list[str],
    measure: str,
    confidence: float,
) -> "Axes":
    """Add the legend: in a free corner if there is one, and otherwise where it hides least."""
    counts = [design_of(curve).counts for curve in curves]
    positive = ", ".join(dict.fromkeys(own.positive_means for own in counts))
    title = f"Positive: {positive}\n{measure} ({fmt.percent(confidence)} CI)"
    if len({own.n_subjects for own in counts}) == 1:
        title += f", n = {counts[0].n_subjects:,}"
    else:
        sizes = (own.n_subjects for own in counts)
        numbers = [f"{text}, n = {n:,}" for text, n in zip(numbers, sizes, strict=True)]
    entries = list(map(Entry, sheet.curves, map(str, names), numbers))
    for entry in entries:
        entry.artist.set_label(entry.text().replace("$", r"\$"))
    backing = {"frameon": True, "edgecolor": "none", "framealpha": 0.85}
    legend = draw_legend(sheet.ax, entries, title, "small", loc="lower right", **backing)  # type: ignore[arg-type]
    sheet.ax.apply_aspect()
    if not move_to_free_corner(sheet.ax, legend, sheet.curves):
        legend.set_loc("best")
    return sheet.ax


def _bands(curves: list[Curve], band: Any, confidence: float, rng: Rng) -> list[Band | None]:
    if band is None or band is False:
        return [None] * len(curves)
    if band is True or isinstance(band, str):
        method: Any = "bootstrap" if band is True else band
        return [confidence_band(c, method=method, confidence=confidence, rng=rng) for c in curves]
    bands = list(band) if isinstance(band, Sequence) else [band]
    if len(bands) > len(curves) or not all(isinstance(b, Band | None) for b in bands):
        raise DataError("band must be a method's name, True, or a Band for each curve.")
    return bands + [None] * (len(curves) - len(bands))
