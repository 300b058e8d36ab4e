"""The settings of the question Groups."""

from typing import Any

import traitlets as tr

from ..settings.declare import STUDY, setting
from ..settings.traits import Whole


def _groups_on_offer(view: Any) -> dict[int | None, str]:
    from .variables import shown_groups  # It loads NumPy, which this file must not.

    names = [group.name for group in shown_groups(view)]
    return {None: "no group", **dict(enumerate(names))}


class GroupSettings(tr.HasTraits):
    """The columns that form subgroups, and the group whose curves are drawn."""

    by = setting(
        tr.Any(()),
        "Columns whose subgroups are analysed; sex*site crosses two",
        "Groups by",
        belongs_to=STUDY,
        flag="--by",
        words="+",
    )
    _subgroup = setting(
        Whole(None, min=0, allow_none=True),
        "The row of the forest plot whose curves are drawn",
        "Draw the curves of",
        belongs_to=STUDY,
        labels=_groups_on_offer,
    )

    @tr.observe("by")
    def _draw_no_group(self, _: object) -> None:
        self._subgroup = None
