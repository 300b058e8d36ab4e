"""The forest plots of the subgroups."""

from collections.abc import Sequence

import numpy as np

from ...core.methods.subgroups import Subgroups
from ...core.support import formatting as fmt
from ..common.findings import averaging
from ..common.forest import Series, forest
from ..framework.palette import WEIGHT
from ..framework.plot import Plot
from .variables import group_name

_LIMITS = ["estimate", "ci_low", "ci_high"]


def _columns(result: Subgroups) -> tuple[list[str], np.ndarray]:
    """Return the groups' names, and the estimates and limits by (marker, group, 3)."""
    table, each = result.to_frame(), result._rows_for_each_group
    names = list(map(group_name, table["variable"][::each], table["group"][::each]))
    return names, table[_LIMITS].to_numpy(float).reshape(-1, each, 3).swapaxes(0, 1)


def areas_forest(
    result: Subgroups, markers: Sequence[str], colors: Sequence[str], *, printed: bool
) -> Plot:
    """Return each marker's AUC in each group."""
    names, values = _columns(result)
    each = zip(values, colors, markers, strict=False)
    series = [Series(own, color, marker * printed) for own, color, marker in each]
    measure = fmt.capitalized(f"{averaging(result)}AUC ({fmt.percent(result.confidence)} CI)")
    return forest(names, series, axis_title=measure * printed, title=measure * (not printed))


def difference_forest(result: Subgroups, markers: Sequence[str], *, printed: bool) -> Plot:
    """Return the difference between two markers' AUCs in each group."""
    names, values = _columns(result)
    title = f"Difference in AUC, {' − '.join(markers)}" if printed else "Difference, A − B"
    titles = {"axis_title" if printed else "title": title}
    return forest(names, [Series(values[-1], WEIGHT)], [0], **titles)
