import ast
import re

import nbformat
import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw
from roc_widgets.simulation import experiments
from roc_widgets.simulation.population import Population
from roc_widgets.widgets.teaching.lessons import NAMES

from ..data import ROOT
from .probe import OPEN, control, find, text


@pytest.fixture
def steps():
    """Opens a lesson, and checks at the end that it showed no caution and left no widget."""
    before, opened = set(OPEN), []

    def open_one(name):
        opened.append(rw.lesson(name))
        return opened[0], [x for x in opened[0].children if "roc-step" in x._dom_classes]

    yield open_one
    shown = " ".join(getattr(x, "value", "") for x in find(opened[0], "roc-remarks"))
    failures = text(opened[0], "roc-failure")
    opened[0].close()
    assert ("roc-warning" in shown, failures, set(OPEN)) == (False, "", before)


def answer(lesson, step):
    assert text(step, "roc-reveal") == ""
    control(step, "Show the answer").value = True
    lesson.wait()
    return text(step, "roc-reveal")


def percents(said):
    return [int(x) for x in re.findall(r"(\d+)%", said)]


def test_a_cutoff_moves_the_rates_and_prevalence_only_the_predictive_values(steps):
    lesson, (tracing, prevalence, real) = steps("cutoffs")
    control(tracing, "Cutoff").value = 50
    caught = stats.norm.cdf(np.sqrt(2) * stats.norm.ppf(0.86))
    assert percents(text(tracing, "roc-readout")) == [round(100 * caught), 50, 50]
    before = percents(text(prevalence, "roc-readout"))
    control(prevalence, "Prevalence").value = 0.02
    sensitivity, specificity, ppv, _ = percents(text(prevalence, "roc-readout"))
    assert [sensitivity, specificity] == before[:2]
    assert ppv == round(100 * 2 * sensitivity / (2 * sensitivity + 98 * (100 - specificity)))
    assert percents(answer(lesson, prevalence)) == [before[2], ppv]
    control(real, "Cutoff").value = -2.763
    assert "21 of 21 False alarms 30 of 51" in text(real, "roc-readout")
    assert answer(lesson, real).startswith("30, which is 18 more")


def test_the_area_is_the_share_of_pairs_and_pairing_sharpens_only_the_difference(steps):
    lesson, (pairs, pairing, margins) = steps("areas")
    for raised in (0, 9, 35):
        control(pairs, "Raise the ill by").value = raised
        count, _, _, area = re.findall(r"[\d.]+", text(pairs, "roc-readout"))
        assert f"{int(count) / 64:.3f}" == area
    assert (count, percents(answer(lesson, pairs))) == ("64", [50])
    _, later, apart, together = map(float, re.findall(r"0\.\d+", answer(lesson, pairing)))
    assert apart == pytest.approx(np.sqrt(2) * later, rel=0.1)
    assert together < apart / 2
    control(margins, "Margin").value = 0.1
    assert text(margins, "roc-readout").endswith("Equivalence established")


def test_repeated_areas_count_pairs():
    areas = experiments.repeated_areas(Population.of(30, 50, auc=(0.9, 0.6), spread=2), 400)
    assert areas.mean(axis=1) == pytest.approx([0.9, 0.6], abs=0.01)


@pytest.mark.slow
def test_searching_fools_the_searcher(steps):
    lesson, (ranges, cutoffs) = steps("windows")
    control(ranges, "FPR range").value = (0.4, 0.6)
    plain, searched = map(float, re.findall(r"[\d.]+", text(ranges, "roc-readout")))
    assert plain < 0.05 < searched
    control(ranges, "FPR range").value = (0.6, 0.6)
    assert control(ranges, "FPR range").value == (0.4, 0.6)
    said = answer(lesson, ranges)
    fixed, anywhere, scanned = percents(said)
    assert f"FPR 0.4 to 0.6 gives p = {plain}" in said
    assert max(fixed, scanned) < 9 < 12 < anywhere
    assert percents(answer(lesson, cutoffs))[0] > 70


def test_what_each_comparison_notices_of_crossing_curves(steps):
    lesson, (ranges, weights, gaps, _) = steps("crossing")
    assert re.search("0 to 0.2, “wide” is ahead.*0.5 to 1, “narrow”", answer(lesson, ranges))
    control(weights, "Specificity").value = (0.0, 1.0)
    assert text(weights, "roc-readout").count("0.750") == 2
    assert text(gaps, "roc-readout") == "Total 0.000 Test of areas p = 1.000"
    control(gaps, "Add up the gaps").value = False
    assert "p = 0.00" in text(gaps, "roc-readout")


@pytest.mark.slow
def test_a_pointwise_band_fails_where_a_simultaneous_one_holds(steps):
    lesson, (pointwise, simultaneous) = steps("bands")
    for step in (pointwise, simultaneous):
        control(step, "Draw 100").click()
        lesson.wait()
    point, middle, whole = percents(text(pointwise, "roc-readout"))
    assert "Of 101" in text(pointwise, "roc-readout")
    assert whole < middle < 85 < 90 < point
    assert min(percents(text(simultaneous, "roc-readout"))) > 90


@pytest.mark.slow
def test_readings_are_not_cases(steps):
    lesson, (clusters, readers) = steps("readers")
    by_reading, by_case = percents(answer(lesson, clusters))
    assert by_case < 10 < 20 < by_reading
    find(readers, "roc-checklist")[0].value = [1, 2, 3, 4]
    these, new = map(float, re.findall(r"\d\.\d+", text(readers, "roc-readout")))
    assert these < 0.05 < new


@pytest.mark.parametrize("name", NAMES)
def test_the_prose_has_no_typed_number_and_the_closing_code_runs(name, tmp_path, monkeypatch):
    tree = ast.parse((ROOT / f"roc_widgets/widgets/teaching/lessons/{name}.py").read_text())
    texts = [x.value for x in ast.walk(tree) if isinstance(getattr(x, "value", 0), str)]
    assert [t for t in texts if " " in t and re.search(r"(?<!\{)\d", t)] == []
    (path,) = (ROOT / "notebooks").glob(f"lesson-?-{name}.ipynb")
    monkeypatch.chdir(tmp_path)
    rw.datasets.screening().data[::4].to_csv("your-study.csv", index=False)
    readings = rw.datasets.readers().data.rename(columns={"assisted": "new"})
    readings.to_csv("your-readings.csv", index=False)
    names = {}
    exec(re.search(r"```python\n(.*?)```", nbformat.read(path, 4).cells[-1].source, re.S)[1], names)
    assert any(isinstance(value, rw.Curve) for value in names.values())
