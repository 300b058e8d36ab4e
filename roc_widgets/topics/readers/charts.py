"""The forest plots of the readers' own results."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.models.table import MODELS
from ...core.support import formatting as fmt
from ...core.support.arrays import Floats
from ..common.areas import chosen_range, reader_noun
from ..common.curve_values import OWN_AUCS, has_readers_mean, own_aucs
from ..common.findings import over
from ..common.forest import Series, forest
from ..framework.palette import WEIGHT
from ..framework.plot import Plot
from ..framework.topic import Chart, Part
from ..framework.view import View

AREAS = ("reader_areas_a", "reader_areas_b")
_COLUMNS = ["estimate", "ci_low", "ci_high"]


class _Rows(NamedTuple):
    names: list[str]
    values: Floats  # An estimate and its two limits for each name.

    def with_mean(self, mean: Sequence[float] | None) -> "_Rows":
        if mean is None:
            return self
        return _Rows([*self.names, "mean"], np.vstack([self.values, mean]))


def _reader_rows(view: View, name: str, pooled: bool) -> _Rows:
    """Return a row of that result for each of A's readers, and perhaps for the pooled ratings."""
    if not (view["reader_areas_a"] and view[name]):
        return _Rows([], np.empty((0, 3)))
    readers, frame = list(view["reader_areas_a"].to_frame()["reader"]), view[name].to_frame()
    own = frame.iloc[:-1].set_index("reader").reindex(readers[:-1])
    names = [fmt.exact(reader) for reader in readers]
    values = np.vstack([own[_COLUMNS], frame.tail(1)[_COLUMNS]])
    return _Rows(names, values) if pooled else _Rows(names[:-1], values[:-1])


def own_figures(view: View) -> Any:
    """The test's own table, if it compares something else than the readers' tables have."""
    test = view["reader_test"]
    alike = (
        test
        and view["reader_differences"]
        and test.measure == "area"
        and not MODELS[test.model].smooth
    )
    return None if alike or not test else test.by_reader


def _measure(view: View) -> str:
    """Return what the forests show, as it fits inside a sentence."""
    if own_figures(view) is not None:
        return reader_noun(view["reader_test"])
    where = over(chosen_range(view))
    return f"partial AUC{where}" if where else "AUC"


def _mean_area(view: View, side: int) -> list[float] | None:
    """Return the readers' mean, with the legend's interval if it is the legend's measure."""
    is_whole = not over(chosen_range(view)) and not view.model.smooth
    if is_whole and has_readers_mean(view) and (means := own_aucs(view)):
        return [means[side].estimate, *means[side].ci]
    test = view["reader_test"]
    return [test.estimates[side], np.nan, np.nan] if test else None


def _area_rows(view: View, side: int, pooled: bool) -> _Rows:
    if (own := own_figures(view)) is None:
        return _reader_rows(view, AREAS[side], pooled).with_mean(_mean_area(view, side))
    values = np.full((len(own), 3), np.nan)
    values[:, 0] = own["ab"[side]]
    mean = [view["reader_test"].estimates[side], np.nan, np.nan]
    return _Rows(list(map(fmt.exact, own["reader"])), values).with_mean(mean)


def _difference_rows(view: View, pooled: bool) -> _Rows:
    test = view["reader_test"]
    if (own := own_figures(view)) is None:
        rows = _reader_rows(view, "reader_differences", pooled)
    else:
        rows = _Rows(list(map(fmt.exact, own["reader"])), own[_COLUMNS].to_numpy(float))
    return rows.with_mean([test.estimate, *test.ci] if test else None)


def _caption(view: View, what: str, rows: _Rows, pooled: bool) -> str:
    if not rows.names:
        return ""
    has_limits = np.isfinite(rows.values[:, 1])
    level = fmt.percent(view.settings.confidence)
    said = [f"{what} for each reader" + (", and the readers' mean." if _has_mean(rows) else ".")]
    if has_limits.any():
        said.append(f"Lines are {level} confidence intervals.")
    if _has_mean(rows) and has_limits[-1]:
        said.append("The mean's interval allows for both new readers and new cases.")
    if pooled and own_figures(view) is None:
        said.append("The pooled row treats all the ratings as one curve.")
    return " ".join(said)


def _has_mean(rows: _Rows) -> bool:
    return rows.names[-1:] == ["mean"]


def area_forest(view: View, pooled: bool = True) -> Plot:
    """Return each reader's own AUC, or whatever else the test compares, for A and for B."""
    measure, series = fmt.capitalized(_measure(view)), []
    rows = [_area_rows(view, side, pooled) for side in range(len(view.curves))]
    for own, curve, color in zip(rows, view.curves, view.selection.colors, strict=True):
        if own.names == rows[0].names:
            series.append(Series(own.values, color, view.name(curve.label) if view.printed else ""))
    titles = {"axis_title": measure} if view.printed else {"title": measure}
    caption = _caption(view, measure, rows[0], pooled)
    return forest(rows[0].names, series, (), caption=caption, **titles)


def difference_forest(view: View, pooled: bool = True) -> Plot:
    """Return each reader's difference, A − B."""
    a, b = (view.name(curve.label) for curve in view.curves)
    rows, what = _difference_rows(view, pooled), f"Difference in {_measure(view)}, {a} − {b}"
    titles = {"axis_title": what} if view.printed else {"title": "A − B"}
    caption = _caption(view, f"{what},", rows, pooled)
    caption = caption and f"{caption} The vertical line marks no difference."
    return forest(rows.names, [Series(rows.values, WEIGHT)], [0], caption=caption, **titles)


def _kept(make: Callable[[View], Plot]) -> Callable[[View], Plot]:
    """Return `make`, but building its plot again only when something that it shows has changed."""

    def kept(view: View) -> Plot:
        results = [view[name] for name in (*AREAS, *OWN_AUCS, "reader_differences", "reader_test")]
        names = [view.name(curve.label) for curve in view.curves]
        inputs = results, names, view.selection.colors, chosen_range(view), view.model
        return view.once(make.__name__, lambda *_: make(view), *inputs)

    return kept


FORESTS: list[Part] = [
    Chart(Plot, _kept(area_forest)),
    Chart(Plot, _kept(difference_forest), when=lambda view: view.compares),
]
