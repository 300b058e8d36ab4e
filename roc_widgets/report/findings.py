"""The list of results that a report is made from, with everything needed to repeat them."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..core.study.study import Study
from ..core.support.errors import DataError, quietly
from ..io.layout import Origin
from ..topics.calls import Call
from ..topics.plan import plan
from ..topics.selection import Selection
from ..topics.settings import SETTINGS, Settings

_ALWAYS = (
    *("auc_a", "auc_b", "fit_a", "fit_b", "auc", "parametric", "partial_auc", "wieand"),
    *("venkatraman", "campbell", "scan", "band_a", "band_b", "contrast", "pairs"),
    *("lee_rosner", "reader_test", "reader_areas_a", "reader_areas_b", "reader_differences"),
    *("best_cutoffs_a", "best_cutoffs_b", "ks_a", "ks_b"),
)
_MARGINS = ("equivalence", "noninferiority")
_CUTOFF = ("cutoff", "rectangle", "greenhouse_mantel")
_MAIN_SETTINGS = (
    *("marker_a", "marker_b", "confidence", "seed", "fpr_range", "specificity_window"),
    *("n_permutations", "band", "model"),
)


@dataclass(frozen=True, eq=False)
class Findings:
    settings: Settings  # A copy, which no control can change.
    selection: Selection
    calls: Mapping[str, Call]
    origin: Origin | None
    results: Mapping[str, Any] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def planned(
        cls, settings: Settings, selection: Selection, origin: Origin | None, margins: bool
    ) -> "Findings":
        """Margins and a single cutoff mean something only if the user chose them."""
        copy = Settings()
        copy._apply({name: getattr(settings, name) for name in SETTINGS})
        chosen = settings.cutoff is not None
        calls = plan(copy, selection, cutoffs=chosen)
        names = [*_ALWAYS, *_MARGINS * margins, *_CUTOFF * chosen]
        if origin and origin.study is not settings.study:
            origin = None
        return cls(copy, selection, {name: calls[name] for name in names if name in calls}, origin)

    @property
    def study(self) -> Study:
        study: Study = self.settings.study
        return study

    def computed(
        self,
        known: Collection[tuple[Call, Any]] = (),
        progress: Callable[[int, int], object] | None = None,
        only: Iterable[str] | None = None,
    ) -> "Findings":
        """Run the calls, but for those whose results are `known` already."""
        results, errors = {}, {}
        for name in self.calls if only is None else [k for k in only if k in self.calls]:
            call = self.calls[name]
            found = [value for other, value in known if other == call]
            try:
                with quietly():
                    extra = {"progress": progress} if call.resamples else {}
                    results[name] = found[0] if found else call.run(**extra)
            except DataError as error:
                errors[name] = str(error)
        return replace(self, results=results, errors=errors)

    def present(self, *names: str) -> list[Any]:
        return [self.results[name] for name in names if name in self.results]

    def changed_settings(self) -> dict[str, Any]:
        """The main settings, and any other that is not at its default."""
        defaults = Settings()
        values = {k: getattr(self.settings, k) for k in SETTINGS if k not in ("study", "tab")}
        return {k: v for k, v in values.items() if k in _MAIN_SETTINGS or v != getattr(defaults, k)}
