"""Simulated studies. No patient is behind any of their numbers."""

import numpy as np
import pandas as pd

from ..core.study.cells.scores import record_probabilities
from ..core.study.follow_up import FollowUp
from ..core.study.study import Study
from ..core.support.arrays import Floats


def _correlated_normals(seed: int, size: int, markers: int, correlation: float) -> Floats:
    # RandomState, because NumPy promises that its stream never changes.
    draws = np.random.RandomState(seed).standard_normal((size, markers + 1))
    scores: Floats = np.sqrt(correlation) * draws[:, :1] + np.sqrt(1 - correlation) * draws[:, 1:]
    return scores


def crossing() -> Study:
    """Simulated: two markers whose curves cross, with equal areas, in 150 + 150 subjects.

    Returns
    -------
    Study
        The markers "narrow" and "wide".

    Notes
    -----
    Negatives are standard normal on both markers. Positives have a standard deviation of 1 on
    "narrow" and of 2.5 on "wide", so "wide" is better at high specificity and worse at high
    sensitivity. Within a class the markers have a correlation of 0.5. Each marker's positives are
    shifted so that the sample's own area is 0.75.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.crossing()
    >>> [round(rw.auc(study[marker]).estimate, 2) for marker in study]
    [0.75, 0.75]
    """
    size, area = 150, 0.75
    negatives, positives = np.vsplit(_correlated_normals(1996, 2 * size, 2, 0.5), 2)
    positives = positives * [1.0, 2.5]
    shortfalls = (negatives[:, None] - positives[None]).reshape(-1, 2)
    positives += np.quantile(shortfalls, area, axis=0)
    table = pd.DataFrame(np.vstack([negatives, positives]).round(6), columns=["narrow", "wide"])
    table.insert(0, "disease", np.repeat([0, 1], size))
    return Study(table, "disease", ["narrow", "wide"], name="Crossing curves (simulated)")


def screening() -> Study:
    """Simulated: two assays with similar AUCs and crossing curves, in 600 subjects.

    Returns
    -------
    Study
        The markers "new" and "standard".

    Notes
    -----
    Of the subjects, 240 have the disease. Each assay is log-normal, and within a class the logs
    have a correlation of 0.5. The disease multiplies the standard deviation of the logs by 3 for
    "new", and by 0.7 for "standard". So "new" suits screening, and "standard" suits ruling out.
    Both true AUCs are 0.79.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.screening()
    >>> [round(rw.auc(study[marker]).estimate, 2) for marker in study]
    [0.79, 0.78]
    """
    disease = np.repeat([0, 1], [360, 240])
    spreads = np.array([3, 0.7])
    logs = _correlated_normals(1994, len(disease), 2, 0.5)
    logs[disease == 1] = logs[disease == 1] * spreads + 0.8064 * np.hypot(1, spreads)
    table = pd.DataFrame(np.exp(0.4 * logs + [3, 4]).round(2), columns=["new", "standard"])
    table.insert(0, "disease", disease)
    return Study(table, "disease", ["new", "standard"], name="Two assays (simulated)")


def assays() -> Study:
    """Simulated: three skewed laboratory assays in 240 subjects at two sites, half with disease.

    Returns
    -------
    Study
        The markers "alpha", "beta" and "gamma". Its table also has the column "site".

    Notes
    -----
    Each assay is log-normal, and within a class the logs have a correlation of 0.3. Disease raises
    the logs of "alpha", "beta" and "gamma" by 1.7, 1.3 and 0.8 standard deviations at the
    "hospital" site, and by half as much at the "screening" site, where cases are milder.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> list(rw.datasets.assays().split("site"))
    ['hospital', 'screening']
    """
    size = 240
    disease, hospital = np.arange(size) % 2, np.arange(size) < size // 2
    shifts = np.outer(disease * np.where(hospital, 1, 0.5), [1.7, 1.3, 0.8])
    logs = 0.8 * (_correlated_normals(1989, size, 3, 0.3) + shifts) + np.log([5, 40, 12])
    table = pd.DataFrame(np.exp(logs).round(2), columns=["alpha", "beta", "gamma"])
    table.insert(0, "disease", disease)
    table.insert(0, "site", np.where(hospital, "hospital", "screening"))
    return Study(table, "disease", ["alpha", "beta", "gamma"], name="Three assays (simulated)")


def readers() -> Study:
    """Simulated: five readers rate 120 cases, 50 with disease, from 1 to 10 in two modalities.

    Returns
    -------
    Study
        The markers "assisted" and "standard", with a row for each case and reader.

    Notes
    -----
    A rating adds up parts for the case, for the case under that modality and for the reading. The
    readers differ in skill, in how much "assisted" helps them over "standard", and in where they
    put the steps of the scale.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.readers()
    >>> study.readers, study.n_subjects
    (('R1', 'R2', 'R3', 'R4', 'R5'), 120)
    """
    random = np.random.RandomState(2001)
    cases, names = 120, ["R1", "R2", "R3", "R4", "R5"]
    disease = (np.arange(cases) < 50).astype(int)
    skill, leniency = 1.3 + 0.25 * random.standard_normal(5), 0.4 * random.standard_normal(5)
    shared = 0.6 * random.standard_normal((cases, 1))
    table = pd.DataFrame({"case": np.repeat(np.arange(1, cases + 1), 5), "reader": names * cases})
    table["disease"] = np.repeat(disease, 5)
    for modality, gain in (("assisted", 0.4), ("standard", 0.0)):
        shifts = np.outer(disease, skill + gain + 0.2 * random.standard_normal(5))
        noise = 0.3 * random.standard_normal((cases, 1)) + 0.75 * random.standard_normal((cases, 5))
        latent = shifts + shared + noise + leniency
        table[modality] = np.clip(np.rint(4.2 + 1.7 * latent), 1, 10).astype(int).ravel()
    markers, name = ["assisted", "standard"], "Five readers (simulated)"
    return Study(table, "disease", markers, subject="case", reader="reader", name=name)


def lesions() -> Study:
    """Simulated: two models' probabilities for four kinds of skin lesion, in 600 patients.

    Returns
    -------
    Study
        The markers "large" and "small", whose curves are macro averages. Its table also has the
        column "camera".

    Notes
    -----
    Each model's probabilities are the softmax of normal scores, which have a correlation of 0.6
    between the models. The true class's score is raised by 1.3, but for a melanoma under "large"
    by 2.3. The camera makes no difference.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.datasets.lesions().classes
    ('carcinoma', 'keratosis', 'melanoma', 'naevus')
    """
    classes = np.array(["carcinoma", "keratosis", "melanoma", "naevus"])
    truth = np.repeat(np.arange(4), [120, 150, 90, 240])
    noise = _correlated_normals(2017, 4 * len(truth), 2, 0.6).T.reshape(2, -1, 4)
    scores = {}
    gains = np.array([[1.3, 1.3, 2.3, 1.3], [1.3, 1.3, 1.3, 1.3]])
    for name, own, shifts in zip(("large", "small"), noise, gains, strict=True):
        odds = np.exp(own + np.eye(4)[truth] * shifts)
        scores[name] = (odds / odds.sum(axis=1, keepdims=True)).round(5)
    camera = np.where(np.arange(len(truth)) % 2, "phone", "dermoscope")
    lesion, name = pd.Series(classes[truth], name="lesion"), "Four classes (simulated)"
    return Study.from_multiclass(lesion, scores, by={"camera": camera}, name=name)


def risk_models() -> Study:
    """Simulated: two risk models with the same AUC and different calibration, in 2,000 subjects.

    Returns
    -------
    Study
        The markers "calibrated" and "overfitted", which are predicted probabilities.

    Notes
    -----
    Each model sees one of two equally good predictors, which have a correlation of 0.7 within a
    class, in a cohort with a prevalence of 0.25. The positives are shifted so that each AUC is 0.8
    in the sample. "calibrated" gives the true risk for its predictor. "overfitted" doubles the true
    log odds and takes 0.5 from them, so its risks are too extreme, and too low on the whole.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.risk_models()
    >>> [round(rw.auc(study[model]).estimate, 2) for model in study]
    [0.8, 0.8]
    """
    size, prevalence, shift = 2000, 0.25, 1.2
    cancer = (np.arange(size) < prevalence * size).astype(int)
    predictors = _correlated_normals(2006, size, 2, 0.7)
    shortfalls = (predictors[cancer == 0, None] - predictors[cancer == 1]).reshape(-1, 2)
    predictors[cancer == 1] += np.quantile(shortfalls, 0.8, axis=0)
    true_log_odds = np.log(prevalence / (1 - prevalence)) + shift * predictors - shift**2 / 2
    risks = 1 / (1 + np.exp(-(true_log_odds * [1, 2] - [0, 0.5])))
    table = pd.DataFrame(risks.round(6), columns=["calibrated", "overfitted"])
    table.insert(0, "cancer", cancer)
    record_probabilities(table, dict.fromkeys(["calibrated", "overfitted"], True))
    return Study(table, "cancer", ["calibrated", "overfitted"], name="Two risk models (simulated)")


def prognosis() -> FollowUp:
    """Simulated: 800 patients followed for up to 10 years, with one marker better early.

    Returns
    -------
    FollowUp
        The markers "acute" and "chronic", with the columns "years" and "died".

    Notes
    -----
    The markers are log-normal and independent. In the first 1.5 years the hazard of death depends
    mostly on "acute", and after that on "chronic". So "acute" has the larger AUC at an early
    horizon, and "chronic" at a late one. Follow-up ends at a uniform time from 2 to 14 years, or at
    10 if that is sooner.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> rw.datasets.prognosis().markers
    ('acute', 'chronic')
    """
    random, size, change = np.random.RandomState(2013), 800, 1.5
    logs = random.standard_normal((size, 2))
    hazards = 0.08 * np.exp(logs @ [[1.3, 0.1], [0.5, 1.3]])
    early, late = (random.exponential(size=(size, 2)) / hazards).T
    death = np.where(early < change, early, change + late)
    end = np.minimum(random.uniform(2, 14, size), 10)
    table = pd.DataFrame(np.exp(0.5 * logs + [3, 4]).round(1), columns=["acute", "chronic"])
    table.insert(0, "died", (death <= end).astype(int))
    table.insert(0, "years", np.minimum(death, end).round(3))
    return FollowUp(table, "years", "died", ["acute", "chronic"], name="Prognosis (simulated)")
