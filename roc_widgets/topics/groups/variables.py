"""Which variables and groups the question Groups shows."""

from typing import Any, NamedTuple

import traitlets as tr

from ...core.study.cells.labels import as_values, matching
from ...core.study.study import Study
from ...core.study.subgroups import name_of, subgroups, variables_of
from ...core.support import formatting as fmt
from ...core.support.errors import DataError
from ..framework.view import View
from ..settings.groups import groupings
from ..settings.shared import SharedSettings

_MOST_AT_FIRST = 3


class GroupRules(SharedSettings):
    @tr.validate("by")
    def _valid_variables(self, proposal: Any) -> tuple[Any, ...]:
        """Crossed columns are kept as one text, such as "sex × site"."""
        if not (given := as_values(proposal["value"])):
            return ()
        if self.study is None:
            raise tr.TraitError("There is no study yet. Choose its columns in the Data panel.")
        columns = list(self.study._data.columns)
        named = [own if isinstance(own, list | tuple) else matching(own, columns) for own in given]
        try:
            return tuple(map(name_of, variables_of(self.study, named)))
        except DataError as error:
            raise tr.TraitError(str(error)) from None


def shown_variables(settings: SharedSettings) -> tuple[Any, ...]:
    """Those that were chosen; until then the column of the groups compared, or the first few."""
    if settings.by or settings.group is not None:
        return settings.by or (settings.group,)
    return tuple(groupings(settings.study))[:_MOST_AT_FIRST]


class ShownGroup(NamedTuple):
    name: str
    study: Study | None


def group_name(variable: Any, value: Any) -> str:
    return f"{variable}: {fmt.exact(value)}"


def shown_groups(view: View) -> list[ShownGroup]:
    """Every group, in the order of the table's rows."""
    study, names = view.selection.study, list(shown_variables(view.settings))
    try:
        return [
            ShownGroup(group_name(name_of(variable), group.value), group.study)
            for variable in variables_of(study, names)
            for group in subgroups(study, variable)
        ]
    except DataError:  # The result says why.
        return []
