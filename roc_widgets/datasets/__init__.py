"""Example studies: two tables printed in the papers, and simulated studies named as such."""

from collections.abc import Callable

from ..core.study.follow_up import FollowUp
from ..core.study.study import Study
from .published import melanoma, testicular
from .simulated import assays, crossing, lesions, prognosis, readers, risk_models, screening

_BY_TITLE: dict[str, Callable[[], Study | FollowUp]] = {
    "Two assays (simulated)": screening,
    "Melanoma": melanoma,
    "Testicular cancer": testicular,
    "Crossing curves (simulated)": crossing,
    "Three assays (simulated)": assays,
    "Five readers (simulated)": readers,
    "Four classes (simulated)": lesions,
    "Two risk models (simulated)": risk_models,
    "Prognosis (simulated)": prognosis,
}


def _example(study: Study) -> Callable[[], Study | FollowUp] | None:
    """The function that gives this study, if it is one of the examples."""
    make = _BY_TITLE.get(study.name)
    return make if make and make()._data.equals(study._data) else None


__all__ = [
    "assays",
    "crossing",
    "lesions",
    "melanoma",
    "prognosis",
    "readers",
    "risk_models",
    "screening",
    "testicular",
]
