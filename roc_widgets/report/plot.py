"""The ROC figure in Matplotlib, for papers. Matplotlib loads only when it is used."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..core.inference.recipe import Inference
from ..core.inference.remarks import labels_for
from ..core.methods.area import auc
from ..core.methods.bands.bands import Band, BandMethod, confidence_band
from ..core.methods.parametric import binormal_fit
from ..core.models.protocol import Transform
from ..core.models.table import MODELS, Model
from ..core.study.curve import Curve, curve_list, design_of
from ..core.support import formatting as fmt
from ..core.support.errors import DataError, quietly
from ..core.support.options import check_choice, check_range
from ..core.support.randomness import Rng
from ..topics.axis import FprAxis
from ..topics.charts import Layer
from ..topics.palette import marker_color
from .drawing import Sheet, entry
from .fonts import cover

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    *curves: Any,
    ax: "Axes | None" = None,
    band: BandMethod | bool | Sequence[Band | None] | Band | None = None,
    fpr: tuple[float, float] | None = None,
    model: Model = "empirical",
    transform: Transform | None = None,
    show_empirical: bool = True,
    x_axis: Literal["fpr", "specificity"] = "fpr",
    zoom: bool = False,
    log_fpr: bool = False,
    colors: Sequence[str] | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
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
    model : {"empirical", "binormal", "binormal-ml"}, default "empirical"
        A binormal one draws the curve of `binormal_fit`.
    transform : {"log", "box-cox"}, optional
        For the model "binormal", first applied to the scores.
    show_empirical : bool, default True
        False draws a fitted curve without the empirical one.
    x_axis : {"fpr", "specificity"}, default "fpr"
        What the x axis shows.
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
    decimals : int, default 3
        Of the areas in the legend.
    rng : int or numpy.random.Generator, default 0
        The seed of the bands.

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
    check_choice(x_axis, "x_axis", "fpr", "specificity")
    shaded = None if fpr is None else check_range(fpr, "The FPR range")
    if zoom and shaded is None:
        raise DataError("zoom=True needs the range to show, as in fpr=(0, 0.2).")
    with quietly():
        areas = [
            auc(c, model=model, transform=transform, confidence=confidence, inference=inference)
            for c in listed
        ]
    method = MODELS[model].method
    fits = [binormal_fit(c, transform=transform, method=method) if method else None for c in listed]
    bands = _bands(listed, band, confidence, rng)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(5, 5), layout="constrained")[1]

    limits, negatives = shaded if zoom and shaded else (0, 1), max(c.n_negative for c in listed)
    sheet = Sheet(ax, FprAxis.of(limits, log_fpr, x_axis == "specificity", negatives))
    if shaded and not zoom:
        sheet.shade(shaded)
    sheet.square()
    for index, curve in enumerate(listed):
        color = colors[index % len(colors)] if colors else marker_color(index)
        sheet.layer(Layer(curve, color, fits[index], bands[index]), not show_empirical)
    positive = dict.fromkeys(design_of(curve).positive_means for curve in listed)
    measure = fmt.capitalized(f"{MODELS[model].name(None)} area") if method else "Area"
    sheet.legend(
        [entry(*each, decimals) for each in zip(labels_for(listed), areas, strict=True)],
        f"Positive: {', '.join(positive)}\n{measure} ({fmt.percent(confidence)} interval)",
    )
    cover(ax.figure)  # type: ignore[arg-type]
    return ax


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
