"""The ROC figure in Matplotlib, for papers. Matplotlib loads only when it is used."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..core.inference.remarks import labels_for
from ..core.inference.results import Result
from ..core.inference.rules import Inference
from ..core.methods.area import AreaResult, IntervalMethod, auc
from ..core.methods.bands.bands import Band, BandMethod, confidence_band
from ..core.methods.cutoffs.table import cutoff_table
from ..core.methods.parametric import binormal_fit
from ..core.methods.precision import average_precision, precision_at, prevalence_of
from ..core.methods.reader_mean import reader_mean
from ..core.methods.reader_test import has_several_readers
from ..core.models.protocol import Transform
from ..core.models.table import MODELS, Model
from ..core.study.averages import curves_behind
from ..core.study.curve import Curve, curve_list, design_of
from ..core.study.strata import is_adjusted
from ..core.support import formatting as fmt
from ..core.support.errors import DataError, quietly
from ..core.support.options import check_choice, check_range
from ..core.support.randomness import Rng
from ..topics.common.findings import averaging
from ..topics.compare.precision_chart import steps
from ..topics.framework.axis import FprAxis
from ..topics.framework.blocks import Key
from ..topics.framework.charts import MOST_DRAWN, Layer, Overlay, Precisions
from .drawing import Sheet
from .legend import Entry
from .result_plots import plot_result
from .shared_axes import Listed, add_legend, drawn_on, new_axes, next_color

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CUTOFFS = 30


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
    label: str | None = None,
    cutoffs: Any = None,
    **line_options: Any,
) -> "Axes":
    """Draw ROC curves with Matplotlib, or the chart of a result.

    Parameters
    ----------
    *curves : Curve
        The curves; or one list, dict or Study of them. A dict's keys name them. A `Result` draws
        its own chart instead, and takes no option but `ax`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure of 5 × 5 inches. Calls on the same Axes add up.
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
        The curves' colours, repeated if they are too few. By default they follow the Axes' cycle,
        with colours that suit colour-blind readers in place of Matplotlib's default ones.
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
    label : str, optional
        The same for a single curve.
    cutoffs : number, list or dict, optional
        Cutoffs to mark on every curve; or by a curve's name, on that one.
    **line_options
        Matplotlib's options for the curves' lines, such as ``lw``, ``ls``, ``color`` or ``alpha``.

    Returns
    -------
    matplotlib.axes.Axes
        ``ax.figure.savefig(path)`` writes it to a file.

    Notes
    -----
    The legend says who is positive, and gives each curve's whole AUC from `auc`, whatever `fpr`
    is. In a reader study it gives the readers' mean, from `reader_mean`, while the curves pool the
    readers' ratings. A band is always around the empirical curve.

    The legend also lists whatever else on the Axes has a label. If it needs more room, a new figure
    grows. On given Axes it leaves out the intervals instead, and takes smaller type.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> from matplotlib.figure import Figure
    >>> ax = rw.plot(rw.datasets.melanoma(), fpr=(0, 0.2), ax=Figure().subplots())
    >>> ax.get_ylabel()
    'Sensitivity'
    """
    if len(curves) == 1 and isinstance(curves[0], Result):
        return plot_result(curves[0], ax)
    given = curves[0] if len(curves) == 1 and not isinstance(curves[0], Curve) else curves
    listed = curve_list(given, 1)
    check_choice(x_axis, "x_axis", "fpr", "specificity", "recall")
    names = _names(given, listed, labels, label)
    marks = _cutoff_marks(cutoffs, listed, names)
    looks = _checked(line_options)
    level: Any = {"confidence": confidence, "inference": inference, "rng": rng}
    if x_axis == "recall":
        share = prevalence_of(*listed) if prevalence is None else prevalence
        with quietly():
            results = [average_precision(curve, prevalence=share, **level) for curve in listed]
        measure, axis = "Average precision", FprAxis()
    else:
        shaded = None if fpr is None else check_range(fpr, "The FPR range")
        if zoom and shaded is None:
            raise DataError("zoom=True needs the range to show, as in fpr=(0, 0.2).")
        if sensitivity is not None:
            sensitivity = check_range(sensitivity, "The sensitivity range")
        measure, results = _aucs(
            listed, model, {"transform": transform, "interval": interval, **level}
        )
        method = MODELS[model].method
        fits = [method and binormal_fit(c, transform=transform, method=method) for c in listed]
        bands = _bands(listed, band, confidence, rng)
        limits, negatives = shaded if zoom and shaded else (0, 1), max(c.n_negative for c in listed)
        axis = FprAxis.of(limits, log_fpr, x_axis == "specificity", negatives)

    # Nothing is drawn until all is known to be possible.
    sheet = Sheet(ax or new_axes(), axis)
    drawn = drawn_on(sheet.ax)
    sheet.earlier, sheet.cutoffs = len(drawn.curves), len(drawn.keys)
    colors = [looks.pop("color")] if "color" in looks else colors
    inks = [colors[k % len(colors)] if colors else next_color(sheet.ax) for k in range(len(listed))]
    if x_axis == "recall":
        drawn.chance = sheet.chance(y=(share, share))
        sheet.precisions(Precisions([steps(c, share) for c in listed], tuple(inks), share, None))
    else:
        if shaded and not zoom:
            sheet.overlay(Overlay("range", shaded, Key("")))
        if sensitivity is not None:
            sheet.overlay(Overlay("heights", sensitivity, Key("")))
        sheet.square()
        drawn.chance = drawn.chance or sheet.chance()
        for curve, ink, fit, own in zip(listed, inks, fits, bands, strict=True):
            behind = curves_behind(curve)[:MOST_DRAWN]
            sheet.overlay(Overlay("others", [(one, ink) for one in behind], Key("")))
            sheet.layer(Layer(curve, ink, fit, own), not show_empirical)
    for place, rule, point in marks:
        x, y = point
        if x_axis == "recall":
            x, y = y, float(precision_at(x, y, share))
        symbol = sheet.overlay(Overlay("cutoff", [([x], [y])], Key(""), [inks[place]]))
        drawn.keys.append(Entry(symbol, f"{names[place]} {rule}"))
    heading = f"{measure} ({fmt.percent(confidence)} CI)"
    for line, curve, name, result in zip(sheet.curves, listed, names, results, strict=True):
        line.set(**looks)
        counts = design_of(curve).counts
        value, _, limits_text = fmt.estimate(result.estimate, result.ci, decimals).partition(" ")
        is_pooled = has_several_readers(curve) and isinstance(result, AreaResult)
        numbers = "pooled " * is_pooled + value, limits_text, counts.n_subjects
        drawn.curves.append(Listed(line, name, *numbers, heading, counts.positive_means))
    add_legend(sheet.ax, drawn)
    return sheet.ax


def _names(given: Any, curves: list[Curve], labels: Any, label: Any) -> list[str]:
    """Return the curves' names: those that were given, a dict's keys, or else their own."""
    if label is not None:
        if labels is not None or len(curves) > 1:
            raise DataError("label names a single curve. For several, give labels=[...].")
        return [str(label)]
    if labels is None:
        return list(map(fmt.exact, given)) if isinstance(given, Mapping) else [*labels_for(curves)]
    if isinstance(labels, str) or len(labels) != len(curves):
        raise DataError(f"labels must be a list with a name for each of {len(curves)} curves.")
    return list(map(str, labels))


def _checked(line_options: dict[str, Any]) -> dict[str, Any]:
    """Return Matplotlib's options for a line under their full names, such as "linewidth"."""
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    options = normalize_kwargs(line_options, Line2D)
    for name in options:
        if not hasattr(Line2D, f"set_{name}"):
            raise TypeError(f"plot has no option {name!r}, and nor have Matplotlib's lines.")
    Line2D([], []).set(**options)  # A wrong value is refused before anything is drawn.
    return options


def _cutoff_marks(
    cutoffs: Any, curves: list[Curve], names: list[str]
) -> list[tuple[int, str, tuple[float, float]]]:
    """Return for each cutoff its curve's place, its rule, and its FPR and TPR."""
    if cutoffs is None:
        return []
    by_curve = [cutoffs] * len(curves)
    if isinstance(cutoffs, Mapping):
        known = [(name, c.label, c.name) for name, c in zip(names, curves, strict=True)]
        given = {fmt.exact(name): own for name, own in cutoffs.items()}
        if unknown := [name for name in given if not any(name in own for own in known)]:
            raise DataError(
                f"There is a cutoff for {fmt.listing(unknown)}, but the curves are "
                f"{fmt.listing(names)}."
            )
        by_curve = [next((given[name] for name in own if name in given), None) for own in known]
    marks = []
    for place, (curve, own) in enumerate(zip(curves, by_curve, strict=True)):
        with quietly():
            rows = [] if own is None else cutoff_table(curve, cutoffs=own).to_dict("records")
        for row in rows:
            rule = f"{'≥' if curve.direction == 'higher' else '≤'} {fmt.exact(row['cutoff'])}"
            marks.append((place, rule, (row["fpr"], row["sensitivity"])))
    if len(marks) > _MOST_CUTOFFS:
        raise DataError(f"At most {_MOST_CUTOFFS} cutoffs can be marked, not {len(marks):,}.")
    return marks


def _aucs(curves: list[Curve], model: Model, options: dict[str, Any]) -> tuple[str, list[Any]]:
    """Return what the legend's numbers are, and each curve's result. `options` are for `auc`."""
    with quietly():
        results = [auc(curve, model=model, **options) for curve in curves]
        means = _readers_means(curves, model, options["confidence"])
    fitted = MODELS[(means or results)[0].model]
    name = f"{fitted.name(None)} AUC" if fitted.smooth else f"{averaging(results[0])}AUC"
    return fmt.capitalized(f"readers' mean {name}" if means else name), means or results


def _readers_means(curves: list[Curve], model: Model, confidence: float) -> list[Any]:
    """Return each curve's mean over its readers; nothing unless every curve has one."""
    if not has_several_readers(*curves) or any(map(is_adjusted, curves)):
        return []
    by_ranks: Model = "empirical" if MODELS[model].transforms else model
    try:
        return [reader_mean(curve, model=by_ranks, confidence=confidence) for curve in curves]
    except DataError:
        return []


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
