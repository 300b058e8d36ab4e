"""The chart of a result by itself, for `Result.plot`."""

from dataclasses import replace
from functools import singledispatch
from typing import Any

import numpy as np

from ..core.inference.normal import Gap
from ..core.inference.resampled import ResampledTest
from ..core.inference.results import Result, TableResult
from ..core.methods.area import AreaComparison, AreaResult
from ..core.methods.bands.bands import Band as ConfidenceBand
from ..core.methods.bands.difference import DifferenceBand
from ..core.methods.by_class import ClassAreas
from ..core.methods.contrasts import Pairs
from ..core.methods.cutoffs.accuracy import AccuracyTable
from ..core.methods.cutoffs.paired import CutoffComparison
from ..core.methods.folds import FoldComparison
from ..core.methods.margins import MarginResult
from ..core.methods.parametric import BinormalFit
from ..core.methods.reader_test import ReaderResult
from ..core.methods.risks.calibration import Calibration
from ..core.methods.risks.net_benefit import NetBenefit
from ..core.methods.scan import ScanResult
from ..core.methods.subgroups import Subgroups
from ..core.methods.survival.concordance import Concordance
from ..core.methods.survival.over_time import AucOverTime
from ..core.support import formatting as fmt
from ..core.support.errors import DataError
from ..simulation.planning import SampleSize
from ..simulation.rate_planning import RateSampleSize
from ..simulation.reader_planning import ReaderSampleSize
from .common.areas import reader_noun
from .common.findings import auc_name
from .common.forest import Series, forest
from .common.inference import measure_name
from .common.null_chart import finished_histogram
from .common.plan_chart import plan_plot
from .common.risk_charts import calibration_plot, decision_plot
from .common.roc_square import roc_square
from .common.time_charts import aucs_plot
from .compare.margin_chart import bounds_plot
from .framework.axis import FprAxis
from .framework.palette import WEIGHT, marker_color
from .framework.plot import Axis, Band, Line, Plot, Polygon
from .groups.charts import areas_forest
from .where.charts import map_layers, ribbon_of

_COLORS = marker_color(0), marker_color(1)
_LIMITS = ["estimate", "ci_low", "ci_high"]


@singledispatch
def chart_of(result: Result) -> Plot:
    """Return the result's chart. One with just an estimate and its interval has a row for that."""
    found: Any = result
    if not (hasattr(result, "ci") and isinstance(getattr(result, "estimate", None), float)):
        raise DataError(
            f"This result ({result.method}) has no chart. Print it, or draw its curves with plot."
        )
    values = [[found.estimate, *found.ci]]
    if isinstance(result, Gap):
        return _rows([" − ".join(result.markers)], values, result, _difference(result), 0)
    chance = result.chance if isinstance(result, AreaResult) else None
    return _rows(result.markers, values, result, measure_name(result), chance)


def _difference(result: Result, measure: str = "") -> str:
    return f"difference in {measure or measure_name(result)}"


def _rows(names: Any, values: Any, result: Any, title: str, reference: float | None = None) -> Plot:
    """Return a forest plot with one series. A reference of 0 marks it as one of differences."""
    level = f" ({fmt.percent(result.confidence)} CI)" if hasattr(result, "confidence") else ""
    series = Series(np.array(values, dtype=float), WEIGHT if reference == 0 else _COLORS[0])
    lines = [] if reference is None else [reference]
    return forest(list(names), [series], lines, axis_title=fmt.capitalized(title) + level)


def _in_short(result: Result) -> str:
    """Return the measure of a table of areas, with "AUC" for its long name."""
    name = measure_name(result).removeprefix("empirical ")
    return name.replace("area under the curve", "AUC").replace("area over", "partial AUC over")


@chart_of.register
def _comparison(result: AreaComparison) -> Plot:
    values = [[area, *own] for area, own in zip(result.estimates, result.intervals, strict=True)]
    plot = _rows(result.markers, values, result, auc_name(result))
    return replace(
        plot,
        title=f"Difference {fmt.estimate(result.estimate, result.ci)}, "
        + fmt.p_equals(result.pvalue),
    )


@chart_of.register
def _table(result: TableResult) -> Plot:
    table = result.to_frame()
    if not {*_LIMITS} <= {*table}:
        return chart_of.dispatch(Result)(result)
    names, measure = result._row_names(), _in_short(result)
    if isinstance(result, CutoffComparison):
        names = [name.upper() if name[1:] == "pv" else name for name in names]
        return _rows(names, table[_LIMITS], result, " − ".join(result.markers), 0)
    by_part = "reader" in table or isinstance(result, ClassAreas)
    if isinstance(result, Pairs) or (by_part and len(result.markers) == 2):
        return _rows(names, table[_LIMITS], result, _difference(result, measure), 0)
    return _rows(names, table[_LIMITS], result, measure)


@chart_of.register
def _accuracy(result: AccuracyTable) -> Plot:
    table = result.to_frame().drop_duplicates("marker")
    return _rows(table["marker"], table[["auc", "auc_low", "auc_high"]], result, "AUC")


@chart_of.register
def _subgroups(result: Subgroups) -> Plot:
    colors = [marker_color(place) for place in range(len(result.markers))]
    return areas_forest(result, result.markers, colors, printed=True)


@chart_of.register
def _readers(result: ReaderResult) -> Plot:
    each = result.by_reader
    values = np.vstack([each[_LIMITS], [result.estimate, *result.ci]])
    names = [*map(fmt.exact, each["reader"]), "mean"]
    return _rows(names, values, result, _difference(result, reader_noun(result)), 0)


@chart_of.register
def _folds(result: FoldComparison) -> Plot:
    each = result.by_fold
    values = [*([gap, np.nan, np.nan] for gap in each["estimate"]), [result.estimate, *result.ci]]
    names = [*(f"fold {number}" for number in each["fold"]), "mean"]
    return _rows(names, values, result, _difference(result, auc_name(result)), 0)


@chart_of.register
def _calibration(result: Calibration) -> Plot:
    return calibration_plot([result], result.markers, _COLORS)


@chart_of.register
def _decision_curves(result: NetBenefit) -> Plot:
    return decision_plot(result, result.markers, _COLORS)


@chart_of.register
def _over_time(result: AucOverTime) -> Plot:
    return aucs_plot(result, result.markers, list(map(marker_color, range(len(result.markers)))))


@chart_of.register
def _concordance(result: Concordance) -> Plot:
    values = [[c, *own] for c, own in zip(result.estimates, result.intervals, strict=True)]
    return _rows(result.markers, values, result, "Harrell's C")


@chart_of.register
def _band(result: ConfidenceBand) -> Plot:
    label = f"{fmt.percent(result.confidence)} band, {result.markers[0]}"
    return roc_square(Band(result.fpr, result.lower, result.upper, color=_COLORS[0], label=label))


@chart_of.register
def _fit(result: BinormalFit) -> Plot:
    label = f"Binormal fit, {result.markers[0]}"
    return roc_square(Line(result.fpr, result.tpr, clipped=False, color=_COLORS[0], label=label))


@chart_of.register
def _difference_band(result: DifferenceBand) -> Plot:
    plot = ribbon_of(result, FprAxis(), _COLORS, result.markers)
    return replace(plot, y=replace(plot.y, title="Difference in sensitivity"))


@chart_of.register
def _null_distribution(result: ResampledTest) -> Plot:
    return finished_histogram(result, "Statistic", printed=True)


@chart_of.register
def _scan(result: ScanResult) -> Plot:
    sides = zip(result.markers, _COLORS, strict=True)
    keys = [Polygon([0], [0], color=c, opacity=0.7, label=f"{name} ahead") for name, c in sides]
    layers = [*map_layers(result, _COLORS), *keys]
    return Plot(Axis(title="From FPR"), Axis(title="To FPR"), layers, shape="square")


@chart_of.register
def _margins(result: MarginResult) -> Plot:
    is_one_sided = np.isinf(result.bounds.high)
    bounds = result.bounds[:1] if is_one_sided else result.bounds
    plot = bounds_plot(result, bounds, result.markers, result.established)
    measure = fmt.capitalized(_difference(result, _in_short(result)))
    title = f"{measure} ({fmt.percent(result.confidence)} CI)"
    return replace(plot, x=replace(plot.x, title=title))


@chart_of.register
def _plan(result: SampleSize | RateSampleSize | ReaderSampleSize) -> Plot:
    return plan_plot(result._curve)
