"""The ROC figure in Matplotlib, for papers. Matplotlib loads only when it is used."""

from collections.abc import Sequence
from textwrap import fill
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
from ..core.support.polyline import thinned
from ..core.support.randomness import Rng
from ..topics.palette import NEUTRAL, marker_color

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("-", "--", "-.", ":")
_STEP = 1 / 4000  # Finer than a printer's dot.


def plot(
    *curves: Any,
    ax: "Axes | None" = None,
    band: BandMethod | bool | Sequence[Band | None] | Band | None = None,
    fpr: tuple[float, float] | None = None,
    model: Model = "empirical",
    transform: Transform | None = None,
    show_empirical: bool = True,
    x_axis: Literal["fpr", "specificity"] = "fpr",
    colors: Sequence[str] | None = None,
    confidence: float = 0.95,
    inference: Inference = "auto",
    decimals: int = 3,
    rng: Rng = 0,
) -> "Axes":
    """Draw curves, or every curve of a Study, and return the Axes.

    Parameters
    ----------
    band : a method of `confidence_band`, True for the default one, or a Band for each curve
    fpr : a range to shade
    model : a binormal one draws the fit, over the empirical curve unless `show_empirical` is False
    inference, decimals : of the areas in the legend

    >>> import roc_widgets as rw
    >>> from matplotlib.figure import Figure
    >>> rw.plot(rw.datasets.melanoma(), ax=Figure().subplots()).get_ylabel()
    'Sensitivity'
    """
    listed = curve_list(
        curves[0] if len(curves) == 1 and not isinstance(curves[0], Curve) else curves, 1
    )
    check_choice(x_axis, "x_axis", "fpr", "specificity")
    shaded = None if fpr is None else check_range(fpr, "The FPR range")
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

    def across(rates: Any) -> Any:
        return rates if x_axis == "fpr" else 1 - rates

    if shaded:
        ax.axvspan(across(shaded[0]), across(shaded[1]), color=NEUTRAL, alpha=0.12, linewidth=0)
    ax.plot([across(0), across(1)], [0, 1], color=NEUTRAL, linewidth=0.7)
    lines, entries = [], []
    for index, (curve, label) in enumerate(zip(listed, labels_for(listed), strict=True)):
        color = colors[index % len(colors)] if colors else marker_color(index)
        style: Any = {"color": color, "linestyle": _DASHES[index % 4], "clip_on": False}
        area, fit, edges = areas[index], fits[index], bands[index]
        if edges:
            keep = thinned(edges.fpr, edges.lower + edges.upper, _STEP)
            x, low, high = across(edges.fpr[keep]), edges.lower[keep], edges.upper[keep]
            ax.fill_between(x, low, high, color=color, alpha=0.13, linewidth=0)
        if show_empirical or not fit:
            keep = thinned(curve.fpr, curve.tpr, _STEP)
            width = 0.8 if fit else 1.8
            (line,) = ax.plot(across(curve.fpr[keep]), curve.tpr[keep], linewidth=width, **style)
        if fit:
            (line,) = ax.plot(across(fit.fpr), fit.tpr, linewidth=1.8, **style)
        lines.append(line)
        entries.append(
            fill(f"{label}:", 36)
            + ("\n" if len(label) > 20 else " ")
            + fmt.estimate(area.estimate, area.ci, decimals)
        )
    x_name = "False positive rate (1 − specificity)" if x_axis == "fpr" else "Specificity"
    ax.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", xlabel=x_name, ylabel="Sensitivity")
    positive = dict.fromkeys(design_of(curve).positive_means for curve in listed)
    measure = fmt.capitalized(f"{MODELS[model].name(None)} area") if method else "Area"
    title = f"{measure} ({fmt.percent(confidence)} interval)"
    legend = ax.legend(
        lines,
        ["-"] * len(lines),  # The real names follow: Matplotlib drops any that starts with "_".
        title=f"Positive: {', '.join(positive)}\n{title}",
        loc="lower right" if x_axis == "fpr" else "lower left",
        fontsize="small",
        title_fontsize="small",
        alignment="left",
    )
    legend.get_title().set_parse_math(False)
    for text, line, entry in zip(legend.get_texts(), lines, entries, strict=True):
        text.set(text=entry, parse_math=False, usetex=False)
        line.set_label(entry.replace("$", r"\$"))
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
