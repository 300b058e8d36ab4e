"""What it takes to make a Study again from its own table, in a script or from a saved analysis."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from ..core.study.cells.labels import distinct, is_rule, matching
from ..core.study.cells.meaning import labels_by_code
from ..core.study.cells.scores import Combination
from ..core.study.combination import COMBINED
from ..core.study.curve import Curve
from ..core.study.shared import on_shared_rows
from ..core.study.study import Study
from ..core.support.errors import DataError
from ..core.support.remark import Remark
from ..io.layout import Layout


def without_absent_labels(layout: Layout, table: pd.DataFrame) -> Layout:
    """The layout without the labels that no row has, which a Study would refuse as slips.

    A part of a Study, as from `split`, may lack some of the labels that the whole was given.
    """

    def present(name: Hashable, labels: tuple[Any, ...]) -> tuple[Any, ...]:
        with suppress(DataError, KeyError):  # The Study says what is wrong with the column.
            known, codes = distinct(table[name]), labels_by_code(table, name)
            kept = [
                x for x in labels if is_rule(x) or x == "" or matching(x, known, codes) in known
            ]
            return tuple(kept) or labels
        return labels

    def of_truth(labels: tuple[Any, ...]) -> tuple[Any, ...]:
        return present(layout.truth, labels) if labels[1:] else labels

    return replace(
        layout,
        positive=of_truth(layout.positive),
        negative=of_truth(layout.negative),
        competing=tuple(x for x in layout.competing if x in distinct(table[layout.truth])),
        where={name: present(name, labels) for name, labels in layout.where.items()},
    )


def as_combination(
    study: Study,
    marker: Hashable,
    *,
    of: Sequence[str],
    formula: str,
    inflation: float,
    notes: Sequence[str],
) -> Study:
    """Return the Study with one of its markers known as a combination of others.

    `Study.combine` leaves the out-of-fold scores in the table, but not the model. Its `inflation`
    widens the standard error of the marker's AUC for the noise of the fit. Scripts that users have
    kept import this function, so it must stay here, with these parameters.
    """
    study[marker]  # An unknown marker is refused.
    said = tuple(Remark(COMBINED if k == 0 else "predictor", note) for k, note in enumerate(notes))
    roles = study._roles
    return study._derived(
        study._data,
        notes=roles.notes | {marker: said},
        combinations=roles.combinations | {marker: Combination(list(of), formula, inflation)},
    )


def on_shared_subjects(a: Curve, b: Curve) -> tuple[Curve, ...]:
    """Return two curves on the subjects that have both scores, as their comparison takes them.

    Scripts that users have kept import this function, so it must stay here.
    """
    return on_shared_rows([a, b])
