"""Each setting's default, help, label and flag. `settings.py` has the rules between them.

This file loads neither NumPy nor pandas, because `roc-widgets --help` is made from it.
"""

from collections.abc import Mapping
from typing import Any, Literal

import traitlets as tr

from ..core.models.names import MODEL_NAMES
from ..core.support.formatting import percent
from .settings.traits import LiveDict, Pair, Whole

# What a setting belongs to, which decides what becomes of it when another study opens.
Owner = Literal["study", "plan", "explorer"]
# It is true of one study only, as a cutoff or a prevalence is. A new study starts without it, and
# it comes back with its own study.
STUDY: Owner = "study"
# It says how a study is analysed, as a range or a model does. On the screen it stays with its study
# too, but a program that assigns one study after another keeps it for them all.
PLAN: Owner = "plan"
# It holds for whichever study is open, as the seed or a figure's width does.
EXPLORER: Owner = "explorer"


def setting(trait: Any, help: str, label: str = "", *, belongs_to: Owner, **more: Any) -> Any:
    """Declare a setting once. Its control, flag, keyword and entry in the manual come from this.

    belongs_to : STUDY, PLAN or EXPLORER
    flag : its name on the command line, if it has one there
    words : how many values that flag takes, if they are names or cutoffs
    labels : for a choice, the words on screen by value, or a function of the view that gives them
    limits : for a pair, a slider's (lowest, highest, step)
    presets : for a number, the usual values and a function that writes one
    placeholder : for typed text, what an empty box shows
    when : a test of the view, if the control is not always of use
    """
    trait.help = help
    return trait.tag(label=label, belongs_to=belongs_to, **more)


def choice(labels: Mapping[Any, str], help: str, label: str = "", **more: Any) -> Any:
    """One of some values, and by default the first."""
    values = [value for value in labels if value is not None]
    trait = tr.Enum(values, next(iter(labels)), allow_none=None in labels)  # type: ignore[call-overload]
    more.setdefault("labels", labels)
    return setting(trait, help, label, **more)


def _same(*values: str) -> dict[Any, str]:
    return {value: value for value in values}


def _widths(current: float | None) -> dict[float | None, str]:
    known = {85.0: "one column (85 mm)", None: "127 mm", 170.0: "two columns (170 mm)"}
    return known if current in known else known | {current: f"{current:g} mm"}


def _on_fpr(view: Any) -> bool:
    return bool(view.settings.x_axis != "recall" or view.topic.name == "windows")


def _paired(view: Any) -> bool:
    return bool(view.paired)


QUESTIONS = {
    "compare": "Compare",
    "windows": "Where",
    "cutoffs": "Cutoffs",
    "all_curves": "Markers",
    "readers": "Readers",
}
TAKEN_OVER = {"margins": "compare", "whole_curve": "windows"}
TAKEN_OVER |= {"where": "windows", "markers": "all_curves"}
TABS = QUESTIONS | {tab: QUESTIONS[question] for tab, question in TAKEN_OVER.items()}
LAYERS = {
    "bands": "bands",
    "areas": "areas",
    "chance": "chance line",
    "others": "other curves",
    "marks": "cutoff, gaps and points",
    "difference": "difference",
    "range": "FPR range",
    "weight": "Wieand weight",
}
COLUMNS = {
    "counts and rates": ("tp", "fp", "fn", "tn", "sensitivity", "specificity"),
    "predictive values": ("ppv", "npv", "false_discovery_rate", "false_omission_rate"),
    "errors": ("fnr", "fpr", "accuracy", "error_rate", "prevalence"),
    "ratios": ("lr_positive", "lr_negative", "odds_ratio"),
    "indices and costs": (
        "youden",
        "sensitivity_plus_specificity",
        "corner_distance",
        "cost_index",
    ),
}
_BANDS = {"bootstrap": "simultaneous", "tapered": "tapered", "pointwise": "pointwise"}
_CRITERIA = {"youden": "Youden index", "corner": "corner distance", "cost": "cost"}
_REQUIRED = {rate: f"required {rate}" for rate in ("sensitivity", "specificity")}
_RATES = (0, 1, 0.01)
_RANKED = ("marker", "estimate", "pvalue", "pvalue_holm", "qvalue", "n")


class Declarations(tr.HasTraits):
    """Everything that the results and the figure depend on."""

    study = setting(
        tr.Instance("roc_widgets.core.study.study.Study", allow_none=True),
        "The data; None only while the Data panel asks",
        belongs_to=EXPLORER,
    )
    combine = setting(
        tr.Any(()),
        "Markers to combine into one more, with the test of what each adds",
        "Markers to combine",
        belongs_to=STUDY,
        flag="--combine",
        words="+",
    )
    adjust = setting(
        tr.Any(()),
        "Columns to adjust A and B for, beside the crude curves",
        "Adjust for",
        belongs_to=STUDY,
        flag="--adjust",
        words="+",
    )
    marker_a = setting(
        tr.Any(), "The first curve; the study's first marker unless given", belongs_to=PLAN
    )
    marker_b = setting(
        tr.Any(), "The second curve; set it to None to show one curve", belongs_to=PLAN
    )
    directions = setting(
        LiveDict(value_trait=tr.Enum(["higher", "lower"])),
        "By marker, which scores are positive, to override the Study",
        belongs_to=STUDY,
    )
    group = setting(
        tr.Any(), "A column, to compare `marker_a` between two of its values", belongs_to=PLAN
    )
    group_a = setting(tr.Any(), "The value of `group` that gives the first curve", belongs_to=STUDY)
    group_b = setting(
        tr.Any(), "The value of `group` that gives the second curve", belongs_to=STUDY
    )
    excluded_readers = setting(
        tr.Any(()), "The readers to leave out", "Readers to include", belongs_to=STUDY
    )

    tab = choice(
        TABS, "The question that is open; a reader study starts at its own", belongs_to=EXPLORER
    )
    details = setting(
        tr.Bool(False), "Whether the question's Details are open", "Details", belongs_to=EXPLORER
    )
    x_axis = choice(
        {"fpr": "FPR", **_same("specificity"), "recall": "recall, with precision"},
        "What the figure's x axis shows. Recall gives precision-recall curves and their averages",
        "X axis",
        belongs_to=EXPLORER,
        flag="--x-axis",
    )
    zoom = setting(
        tr.Bool(False),
        "Show `fpr_range` alone",
        "Zoom to the range",
        belongs_to=EXPLORER,
        when=_on_fpr,
    )
    log_fpr = setting(
        tr.Bool(False), "A logarithmic FPR axis", "Log axis", belongs_to=EXPLORER, when=_on_fpr
    )
    confidence = setting(
        tr.Float(0.95),
        "The level of every interval",
        "Confidence",
        belongs_to=EXPLORER,
        flag="--confidence",
        presets=((0.8, 0.9, 0.95, 0.99), percent),
    )
    seed = setting(
        Whole(0, min=0),
        "The seed for everything that resamples",
        "Seed",
        belongs_to=EXPLORER,
        flag="--seed",
    )

    model = choice(
        _same(*MODEL_NAMES),
        "How the curves are estimated",
        "Model",
        belongs_to=PLAN,
        flag="--model",
    )
    transform = choice(
        {None: "none", "log": "log", "box-cox": "Box-Cox"},
        "The transform of the scores, for the binormal model by moments",
        "Transform",
        belongs_to=PLAN,
        flag="--transform",
        when=lambda view: view.model.transforms,
    )
    inference = choice(
        _same("auto", "asymptotic", "small-sample"),
        "How intervals and p-values are found. Auto keeps the published method where it holds",
        "Inference",
        belongs_to=EXPLORER,
        flag="--inference",
    )
    interval = choice(
        {"auto": "auto", "transformed": "as NCSS", "wald": "as pROC", "logit": "logit"},
        "The scale of one AUC's interval. Naming one asks for the published methods throughout",
        "Interval",
        belongs_to=EXPLORER,
        flag="--interval",
    )
    show_empirical = setting(
        tr.Bool(True),
        "False draws a fitted curve alone",
        "Empirical curves behind the fit",
        belongs_to=EXPLORER,
        when=lambda view: view.model.smooth,
    )

    fpr_range = setting(
        Pair((0.0, 0.2)),
        "The partial area's range of FPR",
        "FPR",
        belongs_to=PLAN,
        flag="--fpr",
        limits=_RATES,
    )
    sensitivity_range = setting(
        Pair(None, allow_none=True),
        "If given, the partial area is over these sensitivities in place of `fpr_range`",
        "Sensitivity",
        belongs_to=PLAN,
        flag="--sensitivity",
        limits=_RATES,
    )
    specificity_window = setting(
        Pair((0.8, 1.0)),
        "Wieand's window of specificities",
        "Specificity",
        belongs_to=PLAN,
        flag="--specificity",
        limits=_RATES,
    )
    wieand_weight = choice(
        {"uniform": "even", "triangular": "peaked", "point": "midpoint"},
        "How Wieand's window is weighted; a point lies at its middle",
        "Weight",
        belongs_to=PLAN,
    )
    n_permutations = setting(
        Whole(9_999),
        "The resamples for the two tests of whole curves, and the scan",
        "Permutations",
        belongs_to=EXPLORER,
        flag="--permutations",
        presets=((999, 9_999, 99_999, 999_999), "{:,}".format),
    )
    exchange = choice(
        {"ranks": "ranks", "values": "values (one scale)"},
        "What the permutation test and the scan swap",
        "Swap",
        belongs_to=PLAN,
    )
    ties = choice(
        {"interpolate": "interpolate", "common": "common ranks"},
        "How Venkatraman and Begg's test treats ties",
        "Ties",
        belongs_to=EXPLORER,
        when=_paired,
    )
    slope = choice(
        {"sizes": "from the sizes", "spearman": "with correlations"},
        "The slope along which Campbell's test measures",
        "Slope",
        belongs_to=EXPLORER,
        when=_paired,
    )

    band = choice(
        _BANDS | {"kolmogorov": "Kolmogorov", **_same("large-sample"), None: "none"},
        "The confidence band around A and B",
        "Band",
        belongs_to=EXPLORER,
        flag="--band",
    )
    band_side = choice(
        {"two-sided": "both", **_same("lower", "upper")},
        "Which edges the band has",
        "Band edges",
        belongs_to=EXPLORER,
    )
    class_confidence = setting(
        Pair(None, allow_none=True),
        "Kolmogorov's levels for the negatives and the positives",
        belongs_to=EXPLORER,
        when=lambda view: view.settings.band == "kolmogorov",
    )
    coverage_half_width = setting(
        tr.Float(0.1),
        "The half-width of a band whose coverage is estimated",
        "Try half-width",
        belongs_to=EXPLORER,
    )
    show_ks = setting(
        tr.Bool(True), "Mark the Kolmogorov-Smirnov distance", "Mark KS", belongs_to=EXPLORER
    )

    cutoff_curve = setting(
        tr.Enum(["a", "b"], "a"),
        "Whose cutoffs are shown",
        "Curve",
        belongs_to=PLAN,
        labels=lambda view: {side: curve.label for side, curve in view.sides},
        when=lambda view: view.compares,
    )
    cutoff_criterion = choice(
        _CRITERIA | _REQUIRED, "What makes a cutoff the best", "By", belongs_to=PLAN
    )
    required_rate = setting(
        tr.Float(0.9),
        "The sensitivity or specificity that the criterion requires",
        "At least",
        belongs_to=PLAN,
        when=lambda view: view.settings.cutoff_criterion in _REQUIRED,
    )
    rectangle = choice(
        {"exact": "exact", "wald": "Wald", "kolmogorov": "simultaneous"},
        "The region for a cutoff's two rates; clusters always get Wald's",
        "Rectangle",
        belongs_to=EXPLORER,
    )
    prevalence = setting(
        tr.Any(),
        "The population's prevalence, for predictive values",
        "Prevalence",
        belongs_to=STUDY,
        flag="--prevalence",
        placeholder="sample's",
    )
    cost_ratio = setting(
        tr.Any(),
        "The cost of a false positive over that of a false negative",
        "Cost ratio",
        belongs_to=STUDY,
        placeholder="FP : FN",
        when=lambda view: view.settings.costs is None,
    )
    costs = setting(
        LiveDict(default_value=None, allow_none=True),
        "All four costs in place of `cost_ratio`, as in `cutoff_table`",
        belongs_to=STUDY,
    )
    cutoff_list = setting(
        tr.Any("Data"),
        "The cutoffs in the table",
        "List",
        belongs_to=STUDY,
        placeholder="Data, or 1 TO 10 BY 3",
    )
    cutoff = setting(
        tr.Any(), "The chosen cutoff; None follows the best one", "Cutoff", belongs_to=STUDY
    )
    compared_cutoffs = setting(
        tr.Any((None, None)),
        "The cutoffs at which A and B are compared; a yes/no test needs none",
        belongs_to=STUDY,
        flag="--cutoffs",
        words=2,
    )
    _chosen_cutoffs = setting(
        tr.Dict(), "By curve, for when the user comes back to it", belongs_to=STUDY
    )
    _paired_cutoffs = setting(
        tr.Dict(),
        "By setting and curve, the cutoffs that were given in a pair for A and B",
        belongs_to=STUDY,
    )
    cutoff_page = setting(
        Whole(None, allow_none=True, min=0),
        "The page of the table of cutoffs; None is the one with the cutoff",
        "Page",
        belongs_to=STUDY,
    )
    _cutoff_columns = choice(
        _same(*COLUMNS), "Which rates the table shows", "Columns", belongs_to=EXPLORER
    )

    bounds = setting(
        Pair((-0.05, 0.05)),
        "The bounds of equivalence; the lower is that of non-inferiority. Giving them adds both "
        "tests to a report",
        "Bounds",
        belongs_to=STUDY,
        flag="--bounds",
        limits=(-0.3, 0.3, 0.001),
    )
    _claims = setting(
        tr.Bool(False), "Whether somebody has chosen the bounds", "Margin", belongs_to=STUDY
    )
    alpha = setting(
        tr.Float(0.05),
        "The level of the tests at `bounds`",
        "α",
        belongs_to=PLAN,
        presets=((0.01, 0.025, 0.05, 0.1), "{:g}".format),
    )
    area = choice(
        {"whole": "whole curve", "partial": "FPR range"},
        "Which area the margins, Markers and Readers use",
        "Area",
        belongs_to=PLAN,
    )
    contrast = setting(
        tr.Any(),
        "The contrasts that Markers tests; None tests that all areas are equal",
        "Contrast",
        belongs_to=STUDY,
        placeholder="all equal, or 1 -1 0; 0 1 -1",
    )

    rank_order = choice(
        _same("rank", *(sign + k for k in _RANKED for sign in ("", "-"))),
        "The column that sorts the ranked markers, falling after a minus; rank is the furthest "
        "from chance first",
        "Sort by",
        belongs_to=EXPLORER,
    )
    _range_axis = setting(
        tr.Unicode(), "Has the control that switches `sensitivity_range` on", belongs_to=EXPLORER
    )
    _rank_page = setting(
        Whole(0, min=0), "The page of the ranked markers", "Page", belongs_to=STUDY
    )
    reader_measure = choice(
        _same("area", "sensitivity", "specificity"),
        "What the test and the margins for new readers compare",
        "Measure",
        belongs_to=STUDY,
        flag="--reader-measure",
    )
    reader_cutoff = setting(
        tr.Any(),
        "For those two rates, the least rating that counts as positive; or one for A and one for B",
        "Positive from",
        belongs_to=STUDY,
        flag="--reader-cutoff",
        words="+",
        placeholder="such as 4",
        when=lambda view: view.settings.reader_measure != "area",
    )
    figure_width = setting(
        tr.Float(None, allow_none=True, min=50, max=300),
        "The width of a figure's file, in mm; None is 127",
        "Width",
        belongs_to=EXPLORER,
        flag="--figure-width",
        labels=lambda view: _widths(view.settings.figure_width),
    )
    figure_dpi = setting(
        Whole(300, min=50, max=1200),
        "The resolution of PNG and TIFF files",
        "Resolution",
        belongs_to=EXPLORER,
        flag="--dpi",
        presets=((300, 600), "{} dpi".format),
    )
    greyscale = setting(
        tr.Bool(False),
        "Whether a figure's file is in greyscale",
        "Greyscale",
        belongs_to=EXPLORER,
        flag="--greyscale",
    )
    figure_title = setting(
        tr.Unicode(), "The title above the figure in its file", "Title", belongs_to=STUDY
    )
    figure_labels = setting(
        LiveDict(value_trait=tr.Unicode()),
        "By a curve's label, its name in the figure's file",
        belongs_to=STUDY,
    )
    figure_layers = setting(
        tr.Any(tuple(LAYERS)[:6]),
        'What a figure file may show. Also `"range"` and `"weight"`',
        "Draw",
        belongs_to=EXPLORER,
    )
    _title = setting(
        tr.Unicode(),
        "The title of a report from the screen",
        "Report title",
        belongs_to=STUDY,
        placeholder="ROC analysis",
    )
    _decimals = setting(
        Whole(3, min=1, max=10),
        "The decimals in that report",
        "Decimals",
        belongs_to=EXPLORER,
        presets=(range(1, 7), str),
    )


TRAITS: dict[str, Any] = {
    k: v for k, v in vars(Declarations).items() if isinstance(v, tr.TraitType)
}
SETTINGS = tuple(name for name in TRAITS if not name.startswith("_"))
NEED_A_STUDY = frozenset(
    {"marker_a", "marker_b", "directions", "group", "group_a", "group_b", "excluded_readers"}
    | {"combine", "adjust"}
)


def belonging_to(*owners: Owner) -> tuple[str, ...]:
    """The names of those owners' settings, in the order in which they are declared."""
    return tuple(name for name, trait in TRAITS.items() if trait.metadata["belongs_to"] in owners)
