"""A methods paragraph for a paper, on what was in fact computed, with its references."""

from importlib.metadata import version

from ..core.study.curve import are_paired, design_of, ranking_of
from ..core.support import formatting as fmt
from .findings import Findings

REFERENCES = {
    "Campbell 1994": "Campbell G. Advances in statistical methodology for the evaluation of "
    "diagnostic and laboratory tests. Statistics in Medicine 1994;13:499-508.",
    "DeLong et al. 1988": "DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two "
    "or more correlated receiver operating characteristic curves: a nonparametric approach. "
    "Biometrics 1988;44:837-845.",
    "Hillis 2007": "Hillis SL. A comparison of denominator degrees of freedom methods for "
    "multiple observer ROC analysis. Statistics in Medicine 2007;26:596-619.",
    "Lee and Rosner 2001": "Lee MLT, Rosner BA. The average area under correlated receiver "
    "operating characteristic curves: a nonparametric approach based on generalized two-sample "
    "Wilcoxon statistics. Applied Statistics 2001;50:337-344.",
    "McClish 1989": "McClish DK. Analyzing a portion of the ROC curve. Medical Decision Making "
    "1989;9:190-195.",
    "Obuchowski 1997": "Obuchowski NA. Nonparametric analysis of clustered ROC curve data. "
    "Biometrics 1997;53:567-578.",
    "Obuchowski and Rockette 1995": "Obuchowski NA, Rockette HE. Hypothesis testing of diagnostic "
    "accuracy for multiple readers and multiple tests: an ANOVA approach with dependent "
    "observations. Communications in Statistics - Simulation and Computation 1995;24:285-308.",
    "Venkatraman 2000": "Venkatraman ES. A permutation test to compare receiver operating "
    "characteristic curves. Biometrics 2000;56:1134-1138.",
    "Venkatraman and Begg 1996": "Venkatraman ES, Begg CB. A distribution-free procedure for "
    "comparing receiver operating characteristic curves from a paired experiment. Biometrika "
    "1996;83:835-848.",
    "Wieand et al. 1989": "Wieand S, Gail MH, James BR, James KL. A family of nonparametric "
    "statistics for comparing diagnostic markers with paired or unpaired data. Biometrika "
    "1989;76:585-592.",
}


def methods(findings: Findings) -> tuple[str, list[str]]:
    said = [*_data(findings), *_areas(findings), *_curves(findings), *_choices(findings)]
    said.append(
        f"Intervals have a confidence of {fmt.percent(findings.settings.confidence)}, and "
        "comparisons are two-sided unless stated. The analysis used roc-widgets "
        f"{version('roc-widgets')} with seed {findings.settings.seed}."
    )
    text = " ".join(said)
    return text, [reference for key, reference in REFERENCES.items() if key in text]


def _data(findings: Findings) -> list[str]:
    said = []
    for curve in findings.selection.compared:
        ranking = ranking_of(curve)
        said += [f"Lower values of {curve.name} counted as positive."] * (ranking.sign < 0)
        said += [note.text for note in (*ranking.design.notes, *ranking.scores.notes)]
    return list(dict.fromkeys(said))


def _areas(findings: Findings) -> list[str]:
    s, results, curves = findings.settings, findings.results, findings.selection.compared
    design = "paired" if are_paired(curves[0], curves[-1]) else "independent"
    scale = {None: "", "log": " of the logs", "box-cox": " after a Box-Cox transform"}[s.transform]
    said = [
        "Areas under the empirical ROC curves were estimated by the trapezoidal rule, with "
        "nonparametric standard errors (DeLong et al. 1988)."
        if s.model == "empirical"
        else f"Areas were estimated from binormal fits{scale}, with standard errors by the delta "
        "method (McClish 1989)."
    ]
    if any(design_of(curve).clustered for curve in curves):
        said.append("Errors allow for several rows of one subject (Obuchowski 1997).")
    if len(curves) == 2:
        said.append(f"The {design} areas were compared by a z test.")
    if "partial_auc" in results:
        said.append(f"The partial area covers false positive rates of {fmt.span(s.fpr_range)}.")
    for result in findings.present("wieand"):
        name = result.method.removesuffix(" (Wieand et al.)")
        said.append(f"The {name[0].lower()}{name[1:]} was tested too (Wieand et al. 1989).")
    if "pairs" in results:
        said.append("All areas were compared by a χ² test, and in pairs with Holm's adjustment.")
    if len(design_of(curves[0]).reader_names) > 1:
        said.append("The curves pool the readers' scores (Lee and Rosner 2001).")
    if "reader_test" in results:
        said.append(
            "For readers in general, the readers' own areas were compared by analysis of variance "
            "(Obuchowski and Rockette 1995), with adjusted degrees of freedom (Hillis 2007)."
        )
    return said


def _curves(findings: Findings) -> list[str]:
    said = []
    for test in findings.present("venkatraman"):
        source = "Venkatraman and Begg 1996" if test.paired else "Venkatraman 2000"
        count = f"all {test.n_resamples:,}" if test.exact else f"{test.n_resamples:,} random"
        said.append(
            f"Equality of the whole curves was tested with {count} permutations of the "
            f"{test.exchange} ({source})."
        )
    for test in findings.present("campbell"):
        said.append(
            f"Their widest gap was tested with {test.n_resamples:,} resamples (Campbell 1994)."
        )
    for scan in findings.present("scan"):
        said.append(
            f"P-values that allow for searching over all ranges, in steps of {scan.step:g}, come "
            f"from the largest standardized difference in {scan.n_resamples:,} permutations of "
            f"the {scan.exchange}."
        )
    for band in findings.present("band_a", "band_b")[:1]:
        name = band.method.replace("Campbell", "Campbell 1994")
        resamples = f", from {band.n_resamples:,} resamples" * bool(band.n_resamples)
        name = f"{name[0].lower()}{name[1:]}{resamples}"
        said.append(f"Each curve is drawn with its {fmt.percent(band.confidence)} {name}.")
    return said


def _choices(findings: Findings) -> list[str]:
    said = []
    for test in findings.present("equivalence"):
        said.append(
            f"Equivalence within {fmt.span(test.bounds)} was judged by two one-sided tests at "
            f"α = {test.alpha:g}, and non-inferiority by the lower of them."
        )
    for best in findings.present("best_cutoffs_a"):
        said.append(
            f"{best.method} were chosen on the same data; their rates have Wilson intervals."
        )
    return said
