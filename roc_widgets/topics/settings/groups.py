"""A Study's other columns: to adjust for, or to divide it into independent groups."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ...core.study.cells.columns import is_missing
from ...core.study.study import Study
from ...core.support.memo import remembered

MAX_GROUPS = 20


@remembered
def covariates_of(study: Study) -> list[Hashable]:
    """The columns that have no role."""
    used = study._roles.used_columns
    return [name for name in study._data.columns.drop_duplicates(keep=False) if name not in used]


@remembered
def groupings(study: Study) -> dict[Hashable, list[Any]]:
    """For each unused column with a few values, those of its groups that hold both classes."""
    found = {name: _usable_groups(study, study._data[name]) for name in covariates_of(study)}
    return {name: values for name, values in found.items() if len(values) > 1}


def chosen_groups(s: Any) -> tuple[Any, Any]:
    """By the settings. A group that is not given is the first that the other side has not taken."""
    values = groupings(s.study)[s.group]
    a = s.group_a if s.group_a in values else next(v for v in values if v != s.group_b)
    return a, s.group_b if s.group_b in values else next(v for v in values if v != a)


def _usable_groups(study: Study, column: "pd.Series[Any]") -> list[Any]:
    sample = study._design
    try:
        if column.head(1000).nunique() > MAX_GROUPS:
            return []
        codes, values = pd.factorize(column.mask(is_missing(column)), sort=True)
    except TypeError:  # Lists and the like.
        return []
    negatives, positives = (pd.unique(codes[sample.rows[rows]]) for rows in sample.classes)
    in_both = np.intersect1d(negatives, positives)
    return values[in_both[in_both >= 0]].tolist() if len(values) <= MAX_GROUPS else []
