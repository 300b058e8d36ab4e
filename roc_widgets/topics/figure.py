"""What do the curves look like? The ROC figure, which stands beside every other topic."""

from collections.abc import Iterator
from typing import Any

from ..core.methods.area import AreaResult, auc
from ..core.methods.bands.bands import RESAMPLED_BANDS, Band, band_name, confidence_band
from ..core.methods.parametric import binormal_fit
from ..core.study.curve import Curve, design_of, ranking_of
from ..core.study.strata import fold_curves
from ..core.support import formatting as fmt
from .common import inference
from .common.areas import (
    area_options,
    by_each_method,
    chance_cell,
    model_options,
    partial_range,
    range_overlay,
)
from .common.fpr_axis import axis_of, rounded
from .common.inference import beside
from .compare import precision, precision_chart
from .framework.blocks import Block, Cell, Cue, Key, remarks, with_interval
from .framework.calls import Call, background_call, call
from .framework.charts import MOST_DRAWN, Curves, Layer, Overlay
from .framework.palette import BAND_STYLES, LINE_STYLES, NEUTRAL
from .framework.plot import Plot
from .framework.topic import Blocks, Chart, Group, Topic
from .framework.view import View
from .markers import adjusting
from .readers.operating_points import operating_points
from .where.charts import RIBBON

_REFERENCES = {
    "Campbell 1994": "Campbell G. Advances in statistical methodology for the evaluation of "
    "diagnostic and laboratory tests. Statistics in Medicine 1994;13:499-508. "
    "doi:10.1002/sim.4780130513",
    "DeLong et al. 1988": "DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two"
    " or more correlated receiver operating characteristic curves: a nonparametric approach. "
    "Biometrics 1988;44:837-845. doi:10.2307/2531595",
    "Dorfman and Alf 1969": "Dorfman DD, Alf E. Maximum-likelihood estimation of parameters of "
    "signal-detection theory and determination of confidence intervals: rating-method data. "
    "Journal of Mathematical Psychology 1969;6:487-496. "
    "doi:10.1016/0022-2496(69)90019-4",
    "Lee and Rosner 2001": "Lee MLT, Rosner BA. The average area under correlated receiver "
    "operating characteristic curves: a nonparametric approach based on generalized two-sample "
    "Wilcoxon statistics. Applied Statistics 2001;50:337-344.",
    "McClish 1989": "McClish DK. Analyzing a portion of the ROC curve. Medical Decision Making "
    "1989;9:190-195. doi:10.1177/0272989X8900900307",
    "Obuchowski 1997": "Obuchowski NA. Nonparametric analysis of clustered ROC curve data. "
    "Biometrics 1997;53:567-578. doi:10.2307/2533958",
    **inference.REFERENCES,
}
# What a printed figure rests on.
DRAWN: tuple[str, ...] = ("auc_a", "auc_b", "partial_auc", "fit_a", "fit_b", "band_a", "band_b")
DRAWN += ("precision_a", "precision_b")
MOST_PRINTED = 8
_BANDS = ("band_a", "band_b")


def _calls(view: View) -> dict[str, Call]:
    s, options = view.settings, model_options(view)
    calls = precision.own_calls(view) if s.x_axis == "recall" else {}
    for side, curve in view.sides:
        calls[f"auc_{side}"] = call(auc, curve, **options, **area_options(view))
        if view.model.smooth:
            fit = {"transform": options["transform"], "method": view.model.method}
            calls[f"fit_{side}"] = call(binormal_fit, curve, **fit)
        if s.band is not None and not precision_chart.is_shown(view):
            level = (s.band == "kolmogorov" and s.class_confidence) or s.confidence
            resamples = s.band in RESAMPLED_BANDS
            seed = {"rng": s.seed} if resamples else {}
            calls[f"band_{side}"] = (background_call if resamples else call)(
                confidence_band, curve, method=s.band, confidence=level, side=s.band_side, **seed
            )
    return calls


def _overlays(view: View) -> list[Overlay]:
    """A report has every curve, and the range. The screen has what its question draws."""
    each = zip(view.curves, view.selection.colors, strict=True)
    folds = [(own, color) for curve, color in each for own in fold_curves(curve)[: MOST_DRAWN // 2]]
    key = Key("folds, behind their mean", cues=[Cue(NEUTRAL, "thin")])
    found = [Overlay("others", folds, key)] * bool(folds)
    if view.printed:
        found += [Overlay("others", view.selection.others, Key("")), *adjusting.overlays(view)]
        found += operating_points(view)
        return [*found, *([] if view.failures("partial_auc") else range_overlay(view))]
    found += [overlay for topic in (*view.beside, view.topic) for overlay in topic.overlays(view)]
    return list({overlay.kind: overlay for overlay in found}.values())


def chart(view: View) -> Curves:
    layers = [
        Layer(curve, color, view[f"fit_{side}"], view[f"band_{side}"], view[f"auc_{side}"])
        for (side, curve), color in zip(view.sides, view.selection.colors, strict=True)
    ]
    axis, s = axis_of(view), view.settings
    return Curves(layers, _overlays(view), axis, not s.show_empirical, s.zoom)


def area_of(view: View, curve: Curve) -> AreaResult | None:
    """Of a curve that is neither A nor B."""
    found: AreaResult | None = call(auc, curve, **area_options(view)).outcome().value
    return found


def _range_dragged(view: View, end: int, fpr: float, upright: bool = False) -> None:
    """An end stops one step short of the other, so a drag never gives an empty range."""
    name = "sensitivity_range" if upright else "fpr_range"
    low, high = (min(max(value, 0.0), 1.0) for value in getattr(view.settings, name))
    fpr, step = (round(fpr, 2), 0.01) if upright else rounded(view, fpr)
    if end == 0:
        low = round(max(min(fpr, high - step), 0), 12)
    else:
        high = round(min(max(fpr, low + step), 1), 12)
    setattr(view.settings, name, (max(low, 0), min(high, 1)))


def _legend(view: View) -> Iterator[Block]:
    if precision_chart.is_shown(view):
        yield from precision_chart.legend(view)
        return
    model = f"{view.settings.model} " if view.model.smooth else ""
    for side, (layer, curve) in enumerate(view.sides):
        area, color = view[f"auc_{layer}"], view.selection.colors[side]
        detail = (
            f"{model}area {fmt.estimate(area.estimate, area.ci)}{beside(area, 3, with_p=False)}"
            if area
            else ""
        )
        band = [Cue(color, BAND_STYLES[side])] if view.settings.band else []
        yield Key(detail, curve.label, [Cue(color, LINE_STYLES[side]), *band])
    for overlay in _overlays(view):
        if overlay.key.detail:
            yield overlay.key
        else:
            yield from (
                Key(c.label, cues=[Cue(color, "thin")]) for c, color in overlay.lines[:MOST_DRAWN]
            )
            if more := len(overlay.lines[MOST_DRAWN:]):
                yield Key(f"{more:,} more are not drawn")


def _areas(view: View) -> Iterator[Block]:
    """Where two curves are compared, what the legend says of each, at more length."""
    for name in ("auc_a", "auc_b") if view.compares else ():
        yield from view.blocks(name, lambda area: [*_area(view, area), *remarks(area)])


def _area(view: View, area: AreaResult) -> list[Block]:
    def cells(own: AreaResult) -> list[Cell]:
        error = Cell("SE", fmt.number(own.se, view.decimals))
        test = chance_cell("p against chance (one-sided)", own)
        return [with_interval("Area", own, view.decimals), error, test]

    return by_each_method(view, area, area.markers[0], cells)


def _progress(view: View) -> Iterator[Block]:
    outcomes = [view.outcomes[name] for name in _BANDS if name in view.outcomes]
    if running := [
        (o.done / max(o.total, 1), o.time_left) for o in outcomes if o.state == "running"
    ]:
        yield Key("Computing the bands… {:.0%} {}".format(*min(running)))
    elif any(outcome.state == "stopped" for outcome in outcomes):
        yield Key("The bands were stopped.")


def _remarks(view: View) -> Iterator[Block]:
    """On the screen, the bands' notes are under Details."""
    yield from view.failures(*_BANDS, before="No band: ")
    yield from view.failures("fit_a", "fit_b", before="No fit: ")
    said = remarks(*view.present(*_BANDS), but=remarks(view["auc_a"], view["auc_b"]))
    yield from (remark for remark in said if view.printed or remark.severity == "warning")


def plot_arguments(view: View) -> tuple[list[Curve], dict[str, Any]]:
    """The curves and options that make `plot` draw this figure. `band` names results."""
    s, selection = view.settings, view.selection
    others = selection.others[: MOST_PRINTED - len(selection.chosen)]
    options: dict[str, Any] = {
        **({} if view.failures("partial_auc") else partial_range(view)),
        "x_axis": s.x_axis,
        "zoom": s.zoom and not (view.failures("partial_auc") or s.sensitivity_range),
        "log_fpr": s.log_fpr,
        **area_options(view),
    }
    if view.model.smooth and not view.failures("fit_a", "fit_b"):
        options |= model_options(view) | {"show_empirical": s.show_empirical}
        others = []  # They may have no fit.
    if list(selection.chosen) != list(range(len(selection.chosen))):
        options["colors"] = [*selection.colors, *(color for _, color in others)]
    if s.x_axis == "recall" and s.prevalence is not None:
        options["prevalence"] = s.prevalence
    options["band"] = _BANDS[: len(view.curves)]
    return [*view.curves, *(curve for curve, _ in others)], options


def has_areas(view: View) -> bool:
    """Whether `plot` can give its legend the AUCs: the model's, or failing a fit the empirical."""
    if not view.failures("auc_a", "auc_b"):
        return True
    return bool(view.failures("fit_a", "fit_b")) and all(area_of(view, c) for c in view.curves)


def has_precisions(view: View) -> bool:
    """Whether it can draw precision against recall, which an adjusted curve does not have."""
    return not view.failures("precision_a", "precision_b")


def caption(view: View) -> str:
    if precision_chart.is_shown(view):
        return "Precision-recall curves. The level line is chance."
    bands = [f" with {fmt.percent(band.confidence)} bands" for band in view.present(*_BANDS)[:1]]
    shaded = " The shading marks the range of the partial area." if view["partial_auc"] else ""
    return f"ROC curves{''.join(bands)}.{shaded}"


def _methods(view: View) -> Iterator[str]:
    for curve in view.curves:
        ranking = ranking_of(curve)
        if curve.direction == "lower":
            yield f"Lower values of {curve.name} counted as positive."
        yield from (note.text for note in (*ranking.design.notes, *ranking.scores.notes))
    yield view.model.methods(model_options(view)["transform"])
    yield from inference.methods(view)
    yield from (fact for curve in view.curves for fact in design_of(curve).methods)
    if bands := view.present(*_BANDS):
        yield from _band_methods(view, bands)


def _band_methods(view: View, bands: list[Band]) -> Iterator[str]:
    band, names = bands[0], " and ".join(band.markers[0] for band in bands)
    every = len(bands) == len(plot_arguments(view)[0])
    whose = "Each curve" if every else f"Each of {names}" if bands[1:] else names
    kind = band_name(view.settings.band, band.side, by="Campbell 1994")
    resamples = f", from {band.n_resamples:,} resamples" if band.n_resamples else ""
    yield f"{whose} is drawn with its {fmt.percent(band.confidence)} {kind}{resamples}."
    if view.model.smooth:
        yield "A band lies around the empirical curve, not around the fitted one."
    yield from (remark.text for remark in remarks(*bands) if remark.code == "band-floor")


TOPIC = Topic(
    name="figure",
    css="roc-left",
    heading="Results",
    calls=_calls,
    layout=[
        Group("roc-row roc-figure-options", ["zoom", "log_fpr", "x_axis"]),
        Group(
            "roc-stack roc-plots",
            [
                Chart(
                    Curves,
                    chart,
                    (_range_dragged, lambda view, *point: view.topic.handle_dragged(view, *point)),
                    when=lambda view: not precision_chart.is_shown(view),
                ),
                Chart(
                    Plot,
                    precision_chart.chart,
                    (precision_chart.dragged,),
                    when=precision_chart.is_shown,
                ),
                RIBBON,
                Blocks(_progress, "roc-over"),
            ],
            only="screen",
        ),
        Blocks(_legend, "roc-legend", only="screen"),
        Blocks(_areas, only="report"),
        "show_empirical",
        Blocks(_remarks, "roc-remarks"),
    ],
    methods=_methods,
    references=_REFERENCES,
    essential=["band_a"],
)
