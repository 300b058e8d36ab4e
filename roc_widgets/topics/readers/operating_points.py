"""The readers' points beside the curve of a standalone test, such as an algorithm."""

from collections.abc import Iterator

import numpy as np

from ...core.inference.remarks import Remarks
from ...core.methods.cutoffs.lists import locate
from ...core.study.curve import Curve
from ...core.study.standalone import is_standalone
from ...core.support.errors import DataError
from ..framework.blocks import Cue, Key
from ..framework.charts import Overlay
from ..framework.view import View

_MOST_READERS, _MOST_RATINGS = 100, 12


def _points(curve: Curve, cutoff: object) -> list[int]:
    """At the chosen rating, or at every rating of a short scale."""
    try:
        if cutoff is not None:
            return [int(locate(curve, [cutoff], Remarks(curve))[1][0])]
    except DataError:  # The test says why.
        pass
    inner = np.arange(1, len(curve.fpr) - 1)
    return list(inner[:: len(inner) // _MOST_RATINGS + 1])


def operating_points(view: View) -> Iterator[Overlay]:
    lone, s = [is_standalone(curve) for curve in view.curves], view.settings
    if sorted(lone) != [False, True]:
        return
    side = lone.index(False)
    cutoff = s.reader_cutoff[side] if isinstance(s.reader_cutoff, tuple) else s.reader_cutoff
    cutoff = None if s.reader_measure == "area" else cutoff
    readers = list(view.curves[side].readers.values())[:_MOST_READERS]
    found = [(own.fpr[k], own.tpr[k]) for own in readers for k in _points(own, cutoff)]
    color = view.selection.colors[side]
    key = Key("the readers' operating points", cues=[Cue(color, "dot")])
    yield Overlay("points", [np.reshape(found, (-1, 2)).T], key, [color])
