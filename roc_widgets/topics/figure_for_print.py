"""What an exported ROC figure holds. The figure and its caption are both made from this."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..core.inference.rules import SMALL_SAMPLE
from ..core.study.curve import Curve, design_of
from ..core.study.strata import at_cutoffs
from ..core.support import formatting as fmt
from ..core.support.errors import DataError
from . import figure
from .common.choice import compares_all_groups
from .common.rates import point_of, rule_text
from .common.verdicts import dagger
from .compare import precision_chart
from .cutoffs import zones
from .cutoffs.chosen import chosen_curve, curve_of_cutoffs
from .cutoffs.findings import chosen_cutoffs
from .framework.axis import FprAxis
from .framework.blocks import DAGGER, Key
from .framework.charts import Curves, Layer, Overlay, Precisions
from .framework.finding import Finding
from .framework.plot import Plot
from .framework.view import View
from .settings.export import LAYERS
from .where.charts import has_ribbon, ribbon

_MOST_CUTOFFS = 8


@dataclass(frozen=True)
class PrintedFigure:
    """Every overlay of `chart` has something to draw, and a key that suits a printed page."""

    chart: Curves
    chance: bool
    measure: str  # Of the numbers in the legend; empty if it has none.
    confidence: float
    shows_sizes: bool = False  # Whether the legend says how many each curve rests on.
    precisions: Precisions | None = None  # They take the place of the ROC curves.
    difference: Plot | None = None  # The strip beneath the square.
    not_drawn: int = 0  # Curves beyond the most that are printed.

    @property
    def _sizes(self) -> set[int]:
        return {_size(layer.curve) for layer in self.chart.layers} if self.shows_sizes else set()

    @property
    def heading(self) -> str:
        """The legend's title, with the n if the curves share it."""
        if not self.measure:
            return ""
        size = f", n = {min(self._sizes):,}" if len(self._sizes) == 1 else ""
        return f"{fmt.capitalized(self.measure)} ({fmt.percent(self.confidence)} CI){size}"

    @property
    def has_dagger(self) -> bool:
        """Whether the legend has an interval by the small-sample method."""
        return bool(self.measure) and any(map(_dagger, self.chart.layers))

    def numbers(self, layer: Layer, decimals: int) -> str:
        """Return what follows a curve's name in the legend."""
        if not self.measure or layer.area is None:
            return ""
        pooled = "pooled " * (layer.is_pooled and not self.precisions)
        size = f", n = {_size(layer.curve):,}" if len(self._sizes) > 1 else ""
        value = fmt.estimate(layer.area.estimate, layer.area.ci, decimals)
        return pooled + value + _dagger(layer) + size


def _dagger(layer: Layer) -> str:
    """Return the mark of the small-sample method, if the curve's interval is by that method."""
    if isinstance(layer.area, Finding):
        return dagger(layer.area)
    return f" {DAGGER}" if getattr(layer.area, "inference", "") == SMALL_SAMPLE else ""


def _size(curve: Curve) -> int:
    return design_of(curve).counts.n_subjects


def _rule(view: View, curve: Curve, cutoff: object) -> str:
    """Return who is called positive, such as "s100b ≥ 0.2"."""
    return f"{view.name(curve.label)} {rule_text(curve, cutoff, with_probability=False)}"


def _in_view(axis: FprAxis, fpr: float) -> bool:
    return fpr <= axis.high and (axis.log or fpr >= axis.low)


def _cutoff_marks(view: View, layers: list[Layer]) -> Iterator[Overlay]:
    """Yield a point for each cutoff that the author chose for one of these curves."""
    colors = {layer.curve: layer.color for layer in layers}
    for curve, cutoff in chosen_cutoffs(view):
        if curve not in colors:
            continue
        pooled = at_cutoffs(curve)
        try:
            point = point_of(pooled, cutoff)
        except DataError:  # The table of cutoffs says why.
            continue
        place = [pooled.fpr[point]], [pooled.tpr[point]]
        yield Overlay("cutoff", [place], Key(_rule(view, curve, cutoff)), [colors[curve]])


def _for_paper(view: View, overlay: Overlay) -> Overlay:
    """Return it with a key that gives its values, since nothing on paper can be dragged."""
    if overlay.kind in ("range", "heights"):
        ends = fmt.span((overlay.lines[0], overlay.lines[1]))
        return overlay._replace(key=Key(f"{overlay.key.detail}, {ends}"))
    if overlay.kind != "handle":
        return overlay
    if not view.printed and view.topic.name == "risks":
        threshold = fmt.percent(view.settings.threshold)
        return overlay._replace(key=Key(f"{overlay.key.detail} of {threshold}"))
    if zones.are_on(view) and not precision_chart.is_shown(view):
        name = view.name(chosen_curve(view).label)
        rule_out, _, rule_in = zones.rules_of(curve_of_cutoffs(view), view["zones"])
        text = f"rule out at {name} {rule_out}; rule in at {rule_in}"
        return overlay._replace(key=Key(text))
    rule = _rule(view, chosen_curve(view), view["cutoff"]["cutoff"].iloc[0])
    return overlay._replace(key=Key(f"the cutoff, {rule}"))


def _is_drawn(overlay: Overlay, wanted: set[str], axis: FprAxis) -> bool:
    kind = "range" if overlay.kind == "heights" else overlay.kind
    if (kind if kind in LAYERS else "marks") not in wanted or not len(overlay.lines):
        return False
    if kind in ("handle", "cutoff"):
        return any(_in_view(axis, fpr) for x, _ in overlay.lines for fpr in x)
    return True


def _of_precisions(view: View, chart: Curves, wanted: set[str]) -> PrintedFigure:
    found = precision_chart.precisions(view)
    layers = [
        layer._replace(area=view[f"precision_{side}"], band=None, fit=None)
        for side, layer in zip("ab", chart.layers, strict=False)
    ]
    overlays = []
    if found.cutoff and "marks" in wanted:
        recall, precision = found.cutoff
        overlays.append(_for_paper(view, Overlay("handle", [([recall], [precision])], Key(""))))
    has_numbers = "areas" in wanted and any(layer.area for layer in layers)
    return PrintedFigure(
        chart._replace(layers=layers, overlays=overlays),
        "chance" in wanted,
        "average precision" if has_numbers else "",
        view.settings.confidence,
        shows_sizes=bool(view.selection.shared),
        precisions=found,
    )


def printed_layers(view: View) -> set[str]:
    """Return the layers to draw. Where all groups are compared, no two get bands of their own."""
    layers = set(view.settings.figure_layers)
    return layers - {"bands"} if view.printed and compares_all_groups(view) else layers


def printed_figure(view: View, shaded: bool = False) -> PrintedFigure:
    """Return what the view's figure shows, less the layers that `figure_layers` leaves out."""
    chart, wanted = figure.chart(view), printed_layers(view)
    if shaded:
        wanted.add("range")
    if chart.zoomed:  # The range is all that shows.
        wanted.discard("range")
    if precision_chart.is_shown(view):
        return _of_precisions(view, chart, wanted)
    layers = [layer if "bands" in wanted else layer._replace(band=None) for layer in chart.layers]
    overlays = [overlay for overlay in chart.overlays if overlay.key.detail]
    # An overlay without a key holds other markers, which may have no fit.
    others = [line for each in chart.overlays if not each.key.detail for line in each.lines]
    if "others" not in wanted or view.model.smooth:
        others = []
    room = figure.MOST_PRINTED - len(layers)
    layers += [figure.other_layer(view, curve, color) for curve, color in others[:room]]
    if view.printed:
        overlays += list(_cutoff_marks(view, layers))[:_MOST_CUTOFFS]
        overlays += zones.handles(view)
    overlays = [_for_paper(view, each) for each in overlays if _is_drawn(each, wanted, chart.axis)]
    has_numbers = "areas" in wanted and any(layer.area for layer in layers)
    has_difference = has_ribbon(view) and "difference" in wanted and view["difference_band"]
    return PrintedFigure(
        chart._replace(layers=layers, overlays=overlays),
        "chance" in wanted,
        figure.measure(view) if has_numbers else "",
        view.settings.confidence,
        shows_sizes=bool(view.selection.shared) or len({_size(own.curve) for own in layers}) > 1,
        difference=ribbon(view) if has_difference else None,
        not_drawn=len(others[room:]),
    )
