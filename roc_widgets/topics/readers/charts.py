"""The forest plots of the readers' own results."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.support import formatting as fmt
from ...core.support.arrays import Floats
from ..common.areas import (
    chosen_range,
    over,
    reader_noun,
)
from ..framework.charts import Forest
from ..framework.palette import WEIGHT
from ..framework.topic import Chart, Part
from ..framework.view import View

AREAS = ("reader_areas_a", "reader_areas_b")


def _forest_rows(
    view: View, name: str, mean: Callable[[Any], list[float]]
) -> tuple[list[str], Floats]:
    """A row for each of A's readers and for the pooled curves, and last the readers' mean."""
    names, rows = [], np.empty((0, 3))
    if view["reader_areas_a"] and view[name]:
        readers, frame = list(view["reader_areas_a"].to_frame()["reader"]), view[name].to_frame()
        own = frame.iloc[:-1].set_index("reader").reindex(readers[:-1])
        names = [fmt.exact(reader) for reader in readers]
        rows = np.vstack([part[["estimate", "ci_low", "ci_high"]] for part in (own, frame.tail(1))])
    general = view["reader_test"]
    return ([*names, "mean"], np.vstack([rows, mean(general)])) if general else (names, rows)


def own_figures(view: View) -> Any:
    """The test's own table, if it compares something else than the readers' tables have."""
    test = view["reader_test"]
    alike = test and view["reader_differences"] and reader_noun(test) == f"area{over(test.fpr)}"
    return None if alike or not test else test.by_reader


def _area_forest(view: View) -> Forest:
    if (own := own_figures(view)) is not None:
        test, series = view["reader_test"], []
        for side, mean, color in zip("ab", test.estimates, view.selection.colors, strict=True):
            values = np.append(own[side], mean)[:, None]
            series.append((np.pad(values, [(0, 0), (0, 2)], constant_values=np.nan), color))
        return Forest(
            test.measure.capitalize(), [*map(fmt.exact, own["reader"]), "mean"], series, []
        )
    found = [
        _forest_rows(view, name, lambda test, side=side: [test.estimates[side], np.nan, np.nan])  # type: ignore[misc]
        for side, name in enumerate(AREAS[: len(view.curves)])
    ]
    series = [(rows, color) for (_, rows), color in zip(found, view.selection.colors, strict=True)]
    return Forest("Area", found[0][0], series, [])


def _difference_forest(view: View) -> Forest:
    names, rows = _forest_rows(view, "reader_differences", lambda test: [test.estimate, *test.ci])
    a, b = (curve.label for curve in view.curves)
    noun = f"area{over(chosen_range(view))}"
    if (own := own_figures(view)) is not None:
        test, names = view["reader_test"], [*map(fmt.exact, own["reader"]), "mean"]
        rows = np.vstack([own[["estimate", "ci_low", "ci_high"]], [test.estimate, *test.ci]])
        noun = reader_noun(test)
    return Forest("A − B", names, [(rows, WEIGHT)], [0], f"Difference in {noun}, {a} − {b}")


FORESTS: list[Part] = [
    Chart(Forest, _area_forest, only="screen"),
    Chart(Forest, _difference_forest, when=lambda view: view.compares),
]
