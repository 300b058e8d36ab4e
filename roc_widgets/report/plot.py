"""The ROC figure in Matplotlib, for papers. Matplotlib loads only when it is used."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..core.inference.remarks import labels_for
from ..core.inference.rules import Inference
from ..core.methods.area import IntervalMethod, auc
from ..core.methods.bands.bands import Band, BandMethod, confidence_band
from ..core.methods.parametric import binormal_fit
from ..core.methods.precision import average_precision, prevalence_of
from ..core.models.protocol import Transform
from ..core.models.table import MODELS, Model
from ..core.study.curve import Curve, curve_list, design_of
from ..core.study.strata import fold_curves
from ..core.support import formatting as fmt
from ..core.support.errors import DataError, quietly
from ..core.support.options import check_choice, check_range
from ..core.support.randomness import Rng
from ..topics.compare.precision_chart import steps
from ..topics.framework.axis import FprAxis
from ..topics.framework.blocks import Key
from ..topics.framework.charts import Layer, Overlay, Precisions
from ..topics.framework.palette import marker_color
from .drawing import Sheet, entry
from .fonts import cover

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

    Returns
    -------
    matplotlib.axes.Axes
        ``ax.figure.savefig(path)`` writes it to a file.

    Notes
    -----
    The legend says who is positive, and gives each curve's whole area from `auc`, whatever `fpr`
    is. A band is always around the empirical curve.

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
        sheet.precisions(Precisions([steps(c, share) for c in listed], tuple(inks), share, None))
        return _labelled(sheet, listed, averages, "Average precision", decimals)
    shaded = None if fpr is None else check_range(fpr, "The FPR range")
    if zoom and shaded is None:
        raise DataError("zoom=True needs the range to show, as in fpr=(0, 0.2).")
    with quietly():
        areas = [
            auc(
                c,
                model=model,
                transform=transform,
                interval=interval,
                confidence=confidence,
                inference=inference,
                rng=rng,
            )
            for c in listed
        ]
    method = MODELS[model].method
    fits = [binormal_fit(c, transform=transform, method=method) if method else None for c in listed]
    bands = _bands(listed, band, confidence, rng)
    limits, negatives = shaded if zoom and shaded else (0, 1), max(c.n_negative for c in listed)
    sheet = Sheet(ax or _axes(), FprAxis.of(limits, log_fpr, x_axis == "specificity", negatives))
    if shaded and not zoom:
        sheet.shade(shaded)
    if sensitivity is not None:
        sheet.overlay(
            Overlay("heights", check_range(sensitivity, "The sensitivity range"), Key(""))
        )
    sheet.square()
    for curve, ink, fit, own in zip(listed, inks, fits, bands, strict=True):
        sheet.overlay(Overlay("others", [(fold, ink) for fold in fold_curves(curve)], Key("")))
        sheet.layer(Layer(curve, ink, fit, own), not show_empirical)
    measure = fmt.capitalized(f"{MODELS[model].name(None)} area") if method else "Area"
    return _labelled(sheet, listed, areas, measure, decimals)


def _axes() -> "Axes":
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(5, 5), layout="constrained")[1]


def _labelled(
    sheet: Sheet, curves: list[Curve], results: list[Any], measure: str, decimals: int
) -> "Axes":
    positive = dict.fromkeys(design_of(curve).positive_means for curve in curves)
    level = fmt.percent(results[0].confidence)
    sheet.legend(
        [entry(*each, decimals) for each in zip(labels_for(curves), results, strict=True)],
        f"Positive: {', '.join(positive)}\n{measure} ({level} interval)",
    )
    cover(sheet.ax.figure)  # type: ignore[arg-type]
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
