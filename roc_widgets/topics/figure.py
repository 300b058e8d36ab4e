"""What do the curves look like? The ROC figure, which stands beside every other topic."""

from collections.abc import Iterator
from typing import Any

from ..core.inference.recipe import SMALL_SAMPLE
from ..core.methods.area import AreaResult, auc
from ..core.methods.bands.bands import RESAMPLED_BANDS, Band, band_name, confidence_band
from ..core.methods.parametric import binormal_fit
from ..core.study.curve import Curve, design_of, ranking_of
from ..core.support import formatting as fmt
from ..core.support.remark import Remark
from .areas import is_small_sample, level_options, mark, model_options, p_cell
from .blocks import DAGGER, Block, Cell, Cue, Key, Numbers, remarks, with_interval
from .calls import Call, call
from .charts import Curves, Layer, Overlay
from .palette import LINE_STYLES
from .topic import Blocks, Chart, Group, Topic
from .view import View

_REFERENCES = {
    "Campbell 1994": "Campbell G. Advances in statistical methodology for the evaluation of "
    "diagnostic and laboratory tests. Statistics in Medicine 1994;13:499-508.",
    "DeLong et al. 1988": "DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two"
    " or more correlated receiver operating characteristic curves: a nonparametric approach. "
    "Biometrics 1988;44:837-845.",
    "Dorfman and Alf 1969": "Dorfman DD, Alf E. Maximum-likelihood estimation of parameters of "
    "signal-detection theory and determination of confidence intervals: rating-method data. "
    "Journal of Mathematical Psychology 1969;6:487-496.",
    "Lee and Rosner 2001": "Lee MLT, Rosner BA. The average area under correlated receiver "
    "operating characteristic curves: a nonparametric approach based on generalized two-sample "
    "Wilcoxon statistics. Applied Statistics 2001;50:337-344.",
    "McClish 1989": "McClish DK. Analyzing a portion of the ROC curve. Medical Decision Making "
    "1989;9:190-195.",
    "Obuchowski 1997": "Obuchowski NA. Nonparametric analysis of clustered ROC curve data. "
    "Biometrics 1997;53:567-578.",
    "Rubin 1981": "Rubin DB. The Bayesian bootstrap. Annals of Statistics 1981;9:130-134.",
    "Zou and Donner 2008": "Zou GY, Donner A. Construction of confidence limits about effect "
    "measures: a general approach. Statistics in Medicine 2008;27:1693-1702.",
}
DRAWN = ("partial_auc", "fit_a", "fit_b", "band_a", "band_b")  # What a printed figure rests on.
MOST_DRAWN, _MOST_PRINTED = 100, 8
_BANDS = ("band_a", "band_b")


def _calls(view: View) -> dict[str, Call]:
    s, options, calls = view.settings, model_options(view), {}
    for side, curve in view.sides:
        calls[f"auc_{side}"] = call(auc, curve, **options, **level_options(view))
        if view.model.smooth:
            fit = {"transform": options["transform"], "method": view.model.method}
            calls[f"fit_{side}"] = call(binormal_fit, curve, **fit)
        if s.band is not None:
            level = (s.band == "kolmogorov" and s.class_confidence) or s.confidence
            seed = {"rng": s.seed} if s.band in RESAMPLED_BANDS else {}
            calls[f"band_{side}"] = call(
                confidence_band, curve, method=s.band, confidence=level, side=s.band_side, **seed
            )
    return calls


def _others(view: View, overlays: list[Overlay]) -> list[tuple[Curve, str]]:
    """The remaining curves, unless the open topic has its own to draw in their place."""
    return [] if any(o.kind == "others" for o in overlays) else view.selection.others


def _chart(view: View) -> Curves:
    s, overlays = view.settings, list(view.topic.overlays(view))
    layers = [
        Layer(curve, color, view[f"fit_{side}"], view[f"band_{side}"])
        for (side, curve), color in zip(view.sides, view.selection.colors, strict=True)
    ]
    others = _others(view, overlays)[:MOST_DRAWN]
    return Curves(layers, others, overlays, s.x_axis == "specificity", not s.show_empirical)


def _range_dragged(view: View, end: int, fpr: float) -> None:
    """An end stops one step short of the other, so a drag never gives an empty range."""
    low, high = (min(max(value, 0.0), 1.0) for value in view.settings.fpr_range)
    if end == 0:
        low = round(max(min(fpr, high - 0.01), 0), 2)
    else:
        high = round(min(max(fpr, low + 0.01), 1), 2)
    view.settings.fpr_range = low, high


def _legend(view: View) -> Iterator[Block]:
    model = f"{view.settings.model} " if view.model.smooth else ""
    cues = map(Cue, view.selection.colors, LINE_STYLES)
    for (side, curve), cue in zip(view.sides, cues, strict=True):
        area = view[f"auc_{side}"]
        detail = f"{model}area {fmt.estimate(area.estimate, area.ci)}{mark(area)}" if area else ""
        yield Key(detail, curve.label, [cue])
    overlays = list(view.topic.overlays(view))
    others = _others(view, overlays)
    yield from (Key(curve.label, cues=[Cue(color, "thin")]) for curve, color in others[:MOST_DRAWN])
    if len(others) > MOST_DRAWN:
        yield Key(f"{len(others) - MOST_DRAWN:,} more are not drawn")
    yield from (overlay.key for overlay in overlays)


def _areas(view: View) -> Iterator[Block]:
    """Where two curves are compared, what the legend says of each, at more length."""
    for name in ("auc_a", "auc_b") if view.compares else ():
        yield from view.blocks(name, lambda area: [_area(view, area), *remarks(area)])


def _area(view: View, area: AreaResult) -> Numbers:
    error = Cell("SE", fmt.number(area.se, view.decimals))
    test = p_cell("p against chance (one-sided)", area)
    return Numbers([with_interval("Area", area, view.decimals), error, test], area.markers[0])


def _remarks(view: View) -> Iterator[Block]:
    yield from view.failures(*_BANDS, before="No band: ")
    yield from view.failures("fit_a", "fit_b", before="No fit: ")
    outcomes = [view.outcomes[name] for name in _BANDS if name in view.outcomes]
    if running := [
        (o.done / max(o.total, 1), o.time_left) for o in outcomes if o.state == "running"
    ]:
        yield Remark("running", "Computing the bands… {:.0%} {}".format(*min(running)))
    elif any(outcome.state == "stopped" for outcome in outcomes):
        yield Remark("stopped", "The bands were stopped.")
    yield from remarks(*view.present(*_BANDS), but=remarks(view["auc_a"], view["auc_b"]))


def plot_arguments(view: View) -> tuple[list[Curve], dict[str, Any]]:
    """The curves and options that make `plot` draw this figure. `band` names results."""
    s, selection = view.settings, view.selection
    others = selection.others[: _MOST_PRINTED - len(selection.chosen)]
    options: dict[str, Any] = {
        "fpr": None if view.failures("partial_auc") else s.fpr_range,
        "x_axis": s.x_axis,
        **level_options(view),
    }
    if view.model.smooth and not view.failures("fit_a", "fit_b"):
        options |= model_options(view) | {"show_empirical": s.show_empirical}
        others = []  # They may have no fit.
    if list(selection.chosen) != list(range(len(selection.chosen))):
        options["colors"] = [*selection.colors, *(color for _, color in others)]
    options["band"] = _BANDS[: len(view.curves)]
    return [*view.curves, *(curve for curve, _ in others)], options


def caption(view: View) -> str:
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
    yield from _inference(view)
    yield from (fact for curve in view.curves for fact in design_of(curve).methods)
    if bands := view.present(*_BANDS):
        yield from _band_methods(view, bands)


def _inference(view: View) -> Iterator[str]:
    """For the results of every topic."""
    if any(map(is_small_sample, view.present(*view.outcomes))):
        asked = view.settings.inference == SMALL_SAMPLE
        where = (
            "In place of" if asked else "Where few subjects, ties or little overlap cast doubt on"
        )
        yield (
            f"{where} the normal approximation, small-sample intervals and p-values (marked "
            f"{DAGGER}) were used. For an empirical curve they come from the Bayesian bootstrap "
            "(Rubin 1981), widened to allow for unseen extreme subjects, and for a fitted curve "
            "from Student's t. Those of a difference combine the two curves' own limits (Zou and "
            "Donner 2008)."
        )
    else:
        yield "Their intervals and p-values are asymptotic."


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
        Chart(
            Curves,
            _chart,
            (_range_dragged, lambda view, *point: view.topic.handle_dragged(view, *point)),
            only="screen",
        ),
        Blocks(_legend, "roc-legend", only="screen"),
        Blocks(_areas, only="report"),
        Group("roc-row roc-figure-options", ["x_axis", "show_empirical"]),
        Blocks(_remarks, "roc-remarks"),
    ],
    methods=_methods,
    references=_REFERENCES,
    essential=["band_a"],
)
