"""What do the curves look like? The ROC figure, which stands beside every other topic."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ..core.methods.area import AreaResult, auc
from ..core.methods.bands.bands import RESAMPLED_BANDS, Band, band_name, confidence_band
from ..core.methods.parametric import binormal_fit
from ..core.methods.reader_mean import reader_mean
from ..core.methods.reader_test import has_several_readers
from ..core.study.averages import curves_behind, is_average
from ..core.study.curve import Curve, design_of, ranking_of
from ..core.support import formatting as fmt
from .common import inference
from .common.areas import (
    area_options,
    by_each_method,
    model_methods,
    model_options,
    p_cell,
    partial_range,
    range_overlay,
)
from .common.curve_values import (
    OWN_AUCS,
    has_readers_mean,
    own_auc_calls,
    own_auc_names,
    own_aucs,
    shown_curves,
)
from .common.fpr_axis import axis_of, is_zoomed, rounded
from .common.inference import beside
from .compare import precision, precision_chart
from .framework.blocks import Block, Cell, Cue, Key, remarks, with_interval
from .framework.calls import Call, background_call, call
from .framework.charts import MOST_DRAWN, Curves, Layer, Overlay
from .framework.palette import BAND_STYLES, LINE_STYLES, NEUTRAL
from .framework.plot import Plot
from .framework.topic import Blocks, Chart, Group, Topic
from .framework.view import SHOWN, View
from .markers import adjusting
from .readers.operating_points import operating_points
from .where.charts import RIBBON, has_ribbon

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
DRAWN: tuple[str, ...] = (*OWN_AUCS, "partial_auc", "fit_a", "fit_b", "band_a", "band_b")
DRAWN += ("precision_a", "precision_b", "cutoff", SHOWN + "cutoff", "zones")
MOST_PRINTED = 8
_BANDS = ("band_a", "band_b")


def has_bands(view: View) -> bool:
    return view.settings.band is not None and not is_average(view.curves[0])


def _calls(view: View) -> dict[str, Call]:
    """All but "auc_a" and "auc_b" are of the curves as they are drawn.

    Where is a question about the ROC curves, and has their bands whatever the x axis shows.
    """
    s, options, calls = view.settings, model_options(view), {}
    for (side, whole), curve in zip(view.sides, shown_curves(view), strict=True):
        if precision_chart.is_shown(view):
            own = precision.own_calls(view)[f"precision_{side}"]
            calls[f"precision_{side}"] = call(own.function, curve, **own.options)
        calls[f"auc_{side}"] = call(auc, whole, **options, **area_options(view))
        if view.model.smooth:
            fit = {"transform": options["transform"], "method": view.model.method}
            calls[f"fit_{side}"] = call(binormal_fit, curve, **fit)
        if has_bands(view) and (has_ribbon(view) or not precision_chart.is_shown(view)):
            level = (s.band == "kolmogorov" and s.class_confidence) or s.confidence
            resamples = s.band in RESAMPLED_BANDS
            seed = {"rng": s.seed} if resamples else {}
            calls[f"band_{side}"] = (background_call if resamples else call)(
                confidence_band, curve, method=s.band, confidence=level, side=s.band_side, **seed
            )
    return calls | own_auc_calls(view)


def _overlays(view: View) -> list[Overlay]:
    """A report has every curve, and the range. The screen has what its question draws."""
    each = zip(shown_curves(view), view.selection.colors, strict=True)
    folds = [
        (own, color) for curve, color in each for own in curves_behind(curve)[: MOST_DRAWN // 2]
    ]
    ranking = ranking_of(view.curves[0])
    what = "runs" if ranking.is_mean_of_runs else "classes" if ranking.is_average else "folds"
    key = Key(f"{what}, behind their mean", cues=[Cue(NEUTRAL, "thin")])
    found = [Overlay("others", folds, key)] * bool(folds)
    if view.printed:
        found += [Overlay("others", view.selection.others, Key("")), *adjusting.overlays(view)]
        found += operating_points(view)
        return [*found, *([] if view.failures("partial_auc") else range_overlay(view))]
    found += [overlay for topic in (*view.beside, view.topic) for overlay in topic.overlays(view)]
    return list({overlay.kind: overlay for overlay in found}.values())


def _is_pooled(view: View, curve: Curve) -> bool:
    """Whether its AUC is that of several readers' ratings together, for want of their mean."""
    return has_several_readers(curve) and not has_readers_mean(view)


def _layers(view: View) -> list[Layer]:
    areas: list[Any] = [*own_aucs(view), None, None]  # None while they are missing.
    return [
        Layer(
            curve,
            color,
            view[f"fit_{side}"],
            view[f"band_{side}"],
            area,
            view.name(curve.label),
            _is_pooled(view, curve),
        )
        for side, curve, color, area in zip(
            "ab", shown_curves(view), view.selection.colors, areas, strict=False
        )
    ]


def chart(view: View) -> Curves:
    """Return A and B on the subjects that their comparison rests on, and what lies over them."""
    fit_alone = not view.settings.show_empirical
    return Curves(_layers(view), _overlays(view), axis_of(view), fit_alone, is_zoomed(view))


def other_layer(view: View, curve: Curve, color: str) -> Layer:
    """Return a curve that is neither A nor B, with its AUC in the same terms as theirs."""
    if has_readers_mean(view) and has_several_readers(curve):
        area = call(reader_mean, curve, confidence=view.settings.confidence).outcome().value
    else:
        area = _empirical_auc(view, curve)
    return Layer(curve, color, None, None, area, view.name(curve.label), _is_pooled(view, curve))


def _empirical_auc(view: View, curve: Curve) -> AreaResult | None:
    found: AreaResult | None = call(auc, curve, **area_options(view)).outcome().value
    return found


def measure(view: View) -> str:
    """Return what the legend's numbers are, such as "AUC" or "readers' mean AUC"."""
    return next((finding.measure for finding in own_aucs(view)), "AUC")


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


def _curve_keys(view: View) -> Iterator[Key]:
    for side, (layer, result) in enumerate(zip(_layers(view), own_auc_names(view), strict=True)):
        detail = ""
        if own := layer.area:
            detail = f"{'pooled ' * layer.is_pooled}{own.measure} "
            detail += fmt.estimate(own.estimate, own.ci) + beside(view[result], 3, with_p=False)
        band = [Cue(layer.color, BAND_STYLES[side])] if has_bands(view) else []
        yield Key(detail, layer.name, [Cue(layer.color, LINE_STYLES[side]), *band])


def _subjects_key(view: View) -> Iterator[Key]:
    """Say who the curves are of, where that is not simply everyone."""
    if (shown := shown_curves(view)) != view.curves:
        yield Key(f"n = {design_of(shown[0]).counts.n_subjects:,} with both results")


def _legend(view: View) -> Iterator[Block]:
    if precision_chart.is_shown(view):
        yield from precision_chart.legend(view)
        yield from _subjects_key(view)
        return
    yield from _curve_keys(view)
    yield from _subjects_key(view)
    if has_readers_mean(view) and view.topic.name != "readers":  # That question says it itself.
        yield Key("each ROC curve pools the readers' ratings")
    for overlay in _overlays(view):
        if overlay.key.detail:
            yield overlay.key
        else:
            yield from (
                Key(view.name(c.label), cues=[Cue(color, "thin")])
                for c, color in overlay.lines[:MOST_DRAWN]
            )
            if more := len(overlay.lines[MOST_DRAWN:]):
                yield Key(f"{more:,} more are not drawn")


def _areas(view: View) -> Iterator[Block]:
    """Where two curves are compared, the AUC of each curve that is drawn, at more length."""
    names = ["auc_a", "auc_b"] if has_readers_mean(view) else own_auc_names(view)
    for name, curve in zip(names, view.curves, strict=True) if view.compares else ():
        label = view.name(curve.label) + ", pooled ratings" * has_several_readers(curve)
        yield from view.blocks(name, partial(_area, view, label))


def _area(view: View, label: str, area: AreaResult) -> list[Block]:
    def cells(own: AreaResult) -> list[Cell]:
        error = Cell("SE", fmt.number(own.se, view.decimals))
        test = p_cell("p against chance (one-sided)", own)
        return [with_interval("AUC", own, view.decimals), error, test]

    return [*by_each_method(view, area, label, cells), *remarks(area)]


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
    said = remarks(*view.present(*_BANDS), but=remarks(*view.present(*OWN_AUCS)))
    yield from (remark for remark in said if view.printed or remark.severity == "warning")


def plot_arguments(view: View) -> tuple[list[Curve], dict[str, Any]]:
    """The curves and options that make `plot` draw this figure. `band` names results."""
    s, selection = view.settings, view.selection
    others = selection.others[: MOST_PRINTED - len(selection.chosen)]
    options: dict[str, Any] = {
        **({} if view.failures("partial_auc") else partial_range(view)),
        "x_axis": s.x_axis,
        "zoom": is_zoomed(view) and not view.failures("partial_auc"),
        "log_fpr": axis_of(view).log,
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
    curves = [*shown_curves(view), *(curve for curve, _ in others)]
    if any(view.name(curve.label) != curve.label for curve in curves):
        options["labels"] = [view.name(curve.label) for curve in curves]
    return curves, options


def has_areas(view: View) -> bool:
    """Whether `plot` can give its legend the AUCs: the model's, or failing a fit the empirical."""
    if not view.failures(*own_auc_names(view)):
        return True
    return bool(view.failures("fit_a", "fit_b")) and all(
        _empirical_auc(view, c) for c in shown_curves(view)
    )


def has_precisions(view: View) -> bool:
    """Whether it can draw precision against recall, which an adjusted curve does not have."""
    return not view.failures("precision_a", "precision_b")


def _methods(view: View) -> Iterator[str]:
    for curve in view.curves:
        ranking = ranking_of(curve)
        if curve.direction == "lower":
            yield f"Lower values of {curve.name} counted as positive."
        yield from (note.text for note in (*ranking.design.notes, *ranking.scores.notes))
    yield model_methods(view)
    yield from inference.methods(view)
    yield from (fact for curve in view.curves for fact in design_of(curve).methods)
    if bands := view.present(*_BANDS):
        yield from _band_methods(view, bands)


def _band_methods(view: View, bands: list[Band]) -> Iterator[str]:
    band, names = bands[0], " and ".join(view.name(band.markers[0]) for band in bands)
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
