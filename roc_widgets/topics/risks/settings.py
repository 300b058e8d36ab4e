"""The settings of the question Risks."""

from collections.abc import Mapping
from typing import Any

import traitlets as tr

from ..settings.declare import STUDY, setting
from ..settings.traits import Pair

THRESHOLDS = ("threshold", "threshold_range")
NOT_RISKS = "none"
SCALES = {
    "probability": "probabilities",
    "percent": "percentages",
    "log-odds": "log odds",
    NOT_RISKS: "not risks",
}


class RiskSettings(tr.HasTraits):
    """Which scores are risks, and the thresholds at which they would be acted on."""

    risk_scale = setting(
        tr.Any({}),
        "By marker, what its scores are: probability, percent, log-odds or none, as in "
        "score=percent. One word alone holds for every marker. By default it is guessed",
        belongs_to=STUDY,
        flag="--risk-scale",
        words="+",
    )
    threshold = setting(
        tr.Float(0.1),
        "The risk at which one would act, for the net benefit",
        "Threshold",
        belongs_to=STUDY,
        flag="--threshold",
    )
    threshold_range = setting(
        Pair((0.05, 0.5)),
        "The thresholds that are clinically reasonable, over which the decision curves are drawn",
        "Reasonable",
        belongs_to=STUDY,
        flag="--thresholds",
        limits=(0.01, 0.99, 0.01),
    )
    intervention = setting(
        tr.Unicode(),
        "What is done to those at risk, in the plural, as in 'needless operations'",
        "Intervention",
        belongs_to=STUDY,
        flag="--intervention",
        placeholder="interventions",
    )

    _has_thresholds = setting(
        tr.Bool(False), "Whether a threshold was given, even at its default", belongs_to=STUDY
    )

    @tr.validate(*THRESHOLDS)
    def _threshold_given(self, proposal: Any) -> Any:
        self._has_thresholds = True
        return proposal["value"]

    @tr.validate("risk_scale")
    def _scales_by_marker(self: Any, proposal: Any) -> dict[Any, str]:
        given = proposal["value"] or {}
        markers = self._markers if self.study else ()
        pairs = list(given.items()) if isinstance(given, Mapping) else []
        for word in (
            () if isinstance(given, Mapping) else [given] if isinstance(given, str) else given
        ):
            name, _, scale = str(word).rpartition("=")
            pairs += [(name, scale)] if name else [(marker, scale) for marker in markers]
        by_text = {str(marker): marker for marker in markers}
        scales: dict[Any, str] = {by_text.get(str(name), name): scale for name, scale in pairs}
        for marker, scale in scales.items():
            if scale not in tuple(SCALES):
                raise tr.TraitError(f"A risk scale is one of {', '.join(SCALES)}, not {scale!r}.")
            self._check_marker(marker)
        return scales
