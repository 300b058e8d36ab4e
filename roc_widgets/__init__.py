"""Compare ROC curves: which test is better, where on the curve, and how sure can you be?"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import datasets
    from .core.inference.normal import Difference
    from .core.inference.results import Interval, Result, TableResult
    from .core.methods.added_value import AddedValue, added_value_test
    from .core.methods.area import AreaComparison, AreaResult, auc, compare_auc
    from .core.methods.bands.bands import Band, Coverage, band_coverage, confidence_band
    from .core.methods.bands.difference import DifferenceBand, difference_band
    from .core.methods.bands.kolmogorov import KolmogorovSmirnov, ks_distance
    from .core.methods.by_class import ClassAreas, auc_by_class
    from .core.methods.campbell import CampbellResult, campbell_test
    from .core.methods.contrasts import ContrastResult, Pairs, contrast_test, pairwise_auc
    from .core.methods.cutoffs.accuracy import AccuracyTable, accuracy_table
    from .core.methods.cutoffs.paired import CutoffComparison, RateComparison, compare_at_cutoffs
    from .core.methods.cutoffs.regions import (
        Rectangles,
        SensitivityResult,
        confidence_rectangles,
        sensitivity_interval,
    )
    from .core.methods.cutoffs.specificity import SpecificityResult, specificity_interval
    from .core.methods.cutoffs.stability import CutoffStability, cutoff_stability
    from .core.methods.cutoffs.table import BestCutoffs, best_cutoffs, cutoff_table
    from .core.methods.cutoffs.zones import CutoffZones, cutoff_zones
    from .core.methods.folds import FoldComparison, compare_folds
    from .core.methods.margins import MarginResult, equivalence_test, noninferiority_test
    from .core.methods.parametric import (
        BinormalFit,
        BinormalTest,
        binormal_fit,
        binormal_test,
        wieand_parametric_test,
    )
    from .core.methods.precision import (
        PrecisionComparison,
        PrecisionResult,
        average_precision,
        compare_average_precision,
    )
    from .core.methods.ranked import RankedMarkers, rank_markers
    from .core.methods.reader_mean import ReaderMean, reader_mean
    from .core.methods.reader_test import ReaderResult, reader_test
    from .core.methods.readers import (
        ReaderAreas,
        reader_areas,
        reader_differences,
    )
    from .core.methods.risks.brier import BrierComparison, compare_brier
    from .core.methods.risks.calibration import Calibration, Estimated, calibration
    from .core.methods.risks.net_benefit import NetBenefit, net_benefit
    from .core.methods.scan import ScanResult, window_scan
    from .core.methods.subgroups import Subgroups, subgroup_analysis
    from .core.methods.survival.concordance import Concordance, concordance
    from .core.methods.survival.over_time import AucOverTime, auc_over_time
    from .core.methods.venkatraman import VenkatramanResult, venkatraman_test
    from .core.methods.wieand import WieandResult, wieand_test
    from .core.study.curve import Curve
    from .core.study.design import Counts
    from .core.study.follow_up import FollowUp
    from .core.study.study import Study
    from .core.support.errors import Cancelled, DataError, RocWarning
    from .io.read import read_table
    from .report.files import write_report
    from .report.plot import plot
    from .simulation.planning import SampleSize, sample_size
    from .simulation.population import simulate
    from .simulation.power import PowerResult, power
    from .simulation.rate_planning import RateSampleSize, sample_size_for_rates
    from .simulation.reader_planning import ReaderSampleSize, reader_sample_size
    from .widgets.explorer import Explorer
    from .widgets.opening import explore, load
    from .widgets.planner import planner
    from .widgets.teaching.lessons import lesson
    from .widgets.teaching.own_step import lesson_step
    from .widgets.teaching.playground import playground
    from .widgets.teaching.steps import permutation_steps

    __version__: str

__all__ = [
    "AccuracyTable",
    "AddedValue",
    "AreaComparison",
    "AreaResult",
    "AucOverTime",
    "Band",
    "BestCutoffs",
    "BinormalFit",
    "BinormalTest",
    "BrierComparison",
    "Calibration",
    "CampbellResult",
    "Cancelled",
    "ClassAreas",
    "Concordance",
    "ContrastResult",
    "Counts",
    "Coverage",
    "Curve",
    "CutoffComparison",
    "CutoffStability",
    "CutoffZones",
    "DataError",
    "Difference",
    "DifferenceBand",
    "Estimated",
    "Explorer",
    "FoldComparison",
    "FollowUp",
    "Interval",
    "KolmogorovSmirnov",
    "MarginResult",
    "NetBenefit",
    "Pairs",
    "PowerResult",
    "PrecisionComparison",
    "PrecisionResult",
    "RankedMarkers",
    "RateComparison",
    "RateSampleSize",
    "ReaderAreas",
    "ReaderMean",
    "ReaderResult",
    "ReaderSampleSize",
    "Rectangles",
    "Result",
    "RocWarning",
    "SampleSize",
    "ScanResult",
    "SensitivityResult",
    "SpecificityResult",
    "Study",
    "Subgroups",
    "TableResult",
    "VenkatramanResult",
    "WieandResult",
    "accuracy_table",
    "added_value_test",
    "auc",
    "auc_by_class",
    "auc_over_time",
    "average_precision",
    "band_coverage",
    "best_cutoffs",
    "binormal_fit",
    "binormal_test",
    "calibration",
    "campbell_test",
    "compare_at_cutoffs",
    "compare_auc",
    "compare_average_precision",
    "compare_brier",
    "compare_folds",
    "concordance",
    "confidence_band",
    "confidence_rectangles",
    "contrast_test",
    "cutoff_stability",
    "cutoff_table",
    "cutoff_zones",
    "datasets",
    "difference_band",
    "equivalence_test",
    "explore",
    "ks_distance",
    "lesson",
    "lesson_step",
    "load",
    "net_benefit",
    "noninferiority_test",
    "pairwise_auc",
    "permutation_steps",
    "planner",
    "playground",
    "plot",
    "power",
    "rank_markers",
    "read_table",
    "reader_areas",
    "reader_differences",
    "reader_mean",
    "reader_sample_size",
    "reader_test",
    "sample_size",
    "sample_size_for_rates",
    "sensitivity_interval",
    "simulate",
    "specificity_interval",
    "subgroup_analysis",
    "venkatraman_test",
    "wieand_parametric_test",
    "wieand_test",
    "window_scan",
    "write_report",
]


# Each name is imported when it is first used, so `roc-widgets --help` loads neither NumPy nor
# pandas, and a script loads the widgets only if it shows one.
_NAMES_BY_MODULE = {
    "core.inference.normal": ["Difference"],
    "core.inference.results": ["Interval", "Result", "TableResult"],
    "core.methods.added_value": ["AddedValue", "added_value_test"],
    "core.methods.area": ["AreaComparison", "AreaResult", "auc", "compare_auc"],
    "core.methods.bands.bands": ["Band", "Coverage", "band_coverage", "confidence_band"],
    "core.methods.bands.difference": ["DifferenceBand", "difference_band"],
    "core.methods.bands.kolmogorov": ["KolmogorovSmirnov", "ks_distance"],
    "core.methods.campbell": ["CampbellResult", "campbell_test"],
    "core.methods.contrasts": ["ContrastResult", "Pairs", "contrast_test", "pairwise_auc"],
    "core.methods.cutoffs.accuracy": ["AccuracyTable", "accuracy_table"],
    "core.methods.cutoffs.paired": ["CutoffComparison", "RateComparison", "compare_at_cutoffs"],
    "core.methods.cutoffs.regions": [
        "Rectangles",
        "SensitivityResult",
        "confidence_rectangles",
        "sensitivity_interval",
    ],
    "core.methods.cutoffs.specificity": ["SpecificityResult", "specificity_interval"],
    "core.methods.cutoffs.stability": ["CutoffStability", "cutoff_stability"],
    "core.methods.cutoffs.table": ["BestCutoffs", "best_cutoffs", "cutoff_table"],
    "core.methods.cutoffs.zones": ["CutoffZones", "cutoff_zones"],
    "core.methods.margins": ["MarginResult", "equivalence_test", "noninferiority_test"],
    "core.methods.parametric": [
        "BinormalFit",
        "BinormalTest",
        "binormal_fit",
        "binormal_test",
        "wieand_parametric_test",
    ],
    "core.methods.precision": [
        "PrecisionComparison",
        "PrecisionResult",
        "average_precision",
        "compare_average_precision",
    ],
    "core.methods.ranked": ["RankedMarkers", "rank_markers"],
    "core.methods.reader_mean": ["ReaderMean", "reader_mean"],
    "core.methods.reader_test": ["ReaderResult", "reader_test"],
    "core.methods.readers": ["ReaderAreas", "reader_areas", "reader_differences"],
    "core.methods.by_class": ["ClassAreas", "auc_by_class"],
    "core.methods.folds": ["FoldComparison", "compare_folds"],
    "core.methods.subgroups": ["Subgroups", "subgroup_analysis"],
    "core.methods.risks.calibration": ["Calibration", "Estimated", "calibration"],
    "core.methods.risks.brier": ["BrierComparison", "compare_brier"],
    "core.methods.risks.net_benefit": ["NetBenefit", "net_benefit"],
    "core.study.follow_up": ["FollowUp"],
    "core.methods.survival.over_time": ["AucOverTime", "auc_over_time"],
    "core.methods.survival.concordance": ["Concordance", "concordance"],
    "simulation.rate_planning": ["RateSampleSize", "sample_size_for_rates"],
    "simulation.reader_planning": ["ReaderSampleSize", "reader_sample_size"],
    "core.methods.scan": ["ScanResult", "window_scan"],
    "core.methods.venkatraman": ["VenkatramanResult", "venkatraman_test"],
    "core.methods.wieand": ["WieandResult", "wieand_test"],
    "core.study.curve": ["Curve"],
    "core.study.design": ["Counts"],
    "core.study.study": ["Study"],
    "core.support.errors": ["Cancelled", "DataError", "RocWarning"],
    "io.read": ["read_table"],
    "report.files": ["write_report"],
    "report.plot": ["plot"],
    "simulation.planning": ["SampleSize", "sample_size"],
    "simulation.population": ["simulate"],
    "simulation.power": ["PowerResult", "power"],
    "widgets.explorer": ["Explorer"],
    "widgets.opening": ["explore", "load"],
    "widgets.planner": ["planner"],
    "widgets.teaching.lessons": ["lesson"],
    "widgets.teaching.own_step": ["lesson_step"],
    "widgets.teaching.playground": ["playground"],
    "widgets.teaching.steps": ["permutation_steps"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}


def __getattr__(name: str) -> Any:
    found: Any
    if name == "__version__":
        found = import_module("importlib.metadata").version("roc-widgets")
    elif name == "datasets":
        found = import_module(".datasets", __name__)
    elif name in _MODULE_OF:
        found = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    else:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = found
    return found


def load_ipython_extension(shell: Any) -> None:
    """`%load_ext roc_widgets` adds the `%roc` magic."""
    from .magic import register

    register(shell)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
