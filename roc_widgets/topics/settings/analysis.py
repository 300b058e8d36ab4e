"""The settings of the analysis that several questions share."""

import traitlets as tr

from ...core.models.names import MODEL_NAMES
from ...core.support.formatting import percent
from .declare import EXPLORER, PLAN, RATE_LIMITS, STUDY, choice, same, setting
from .traits import LiveDict, Pair, Whole

_BANDS = {"bootstrap": "simultaneous", "tapered": "tapered", "pointwise": "pointwise"}


class AnalysisSettings(tr.HasTraits):
    """Which curves are analysed, and how. A change to one of these changes results."""

    study = setting(
        tr.Instance("roc_widgets.core.study.study.Study", allow_none=True),
        "The data; None only while the Data panel asks",
        belongs_to=EXPLORER,
    )
    horizon = setting(
        tr.Float(None, allow_none=True),
        "With follow-up times, the time by which an event counts, in their units",
        "Horizon",
        belongs_to=STUDY,
        flag="--horizon",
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
        same(*MODEL_NAMES),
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
        same("auto", "asymptotic", "small-sample"),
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
    fpr_range = setting(
        Pair((0.0, 0.2)),
        "The partial area's range of FPR",
        "FPR",
        belongs_to=PLAN,
        flag="--fpr",
        limits=RATE_LIMITS,
    )
    sensitivity_range = setting(
        Pair(None, allow_none=True),
        "If given, the partial area is over these sensitivities in place of `fpr_range`",
        "Sensitivity",
        belongs_to=PLAN,
        flag="--sensitivity",
        limits=RATE_LIMITS,
    )
    area = choice(
        {"whole": "whole curve", "partial": "FPR range"},
        "Which area the margins, Markers and Readers use",
        "Area",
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
    band = choice(
        _BANDS | {"kolmogorov": "Kolmogorov", **same("large-sample"), None: "none"},
        "The confidence band around A and B",
        "Band",
        belongs_to=EXPLORER,
        flag="--band",
    )
    band_side = choice(
        {"two-sided": "both", **same("lower", "upper")},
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
    prevalence = setting(
        tr.Any(),
        "The population's prevalence, for predictive values",
        "Prevalence",
        belongs_to=STUDY,
        flag="--prevalence",
        placeholder="sample's",
    )
