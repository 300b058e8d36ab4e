"""Every declared setting: the shared ones, and each question's own.

This file loads neither NumPy nor pandas, because `roc-widgets --help` is made from it.
"""

from typing import Any

import traitlets as tr

from .compare.settings import CompareSettings
from .cutoffs.settings import CutoffSettings
from .groups.settings import GroupSettings
from .manuscript.settings import ManuscriptSettings
from .markers.settings import MarkerSettings
from .readers.settings import ReaderSettings
from .risks.settings import RiskSettings
from .settings.analysis import AnalysisSettings
from .settings.export import ExportSettings
from .settings.screen import ScreenSettings
from .where.settings import WhereSettings


class Declarations(
    AnalysisSettings,
    CompareSettings,
    WhereSettings,
    CutoffSettings,
    MarkerSettings,
    ReaderSettings,
    GroupSettings,
    RiskSettings,
    ScreenSettings,
    ExportSettings,
    ManuscriptSettings,
):
    """Settings are applied in this order, so each comes after those that it depends on."""


DECLARED: dict[str, Any] = {
    name: trait
    for group in Declarations.__bases__
    for name, trait in vars(group).items()
    if isinstance(trait, tr.TraitType)
}
