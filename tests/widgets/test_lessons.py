"""What each lesson shows and says, against the normal distribution and counts made here."""

import ast
import re

import ipywidgets as w
import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw
from roc_widgets.simulation import experiments
from roc_widgets.simulation.population import Population
from roc_widgets.widgets.lifetime import descendants
from roc_widgets.widgets.teaching.lessons import NAMES

from ..data import ROOT
from .probe import OPEN, control, find, markup, text

# The made-up blood test of the first lessons has an AUC of 0.86.
WITHOUT = stats.norm(50, 10)
WITH = stats.norm(50 + 10 * np.sqrt(2) * stats.norm.ppf(0.86), 10)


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


def readout(step):
    return text(step, "roc-readout")


def percents(said):
    return [float(x) for x in re.findall(r"([\d.]+)%", said)]


def decimals(said):
    return [float(x) for x in re.findall(r"\d\.\d+", said)]


def in_percent(*rates):
    return [round(100 * rate) for rate in rates]


def test_a_cutoff_gives_a_table_and_a_point_on_the_curve(steps):
    lesson, (table, tracing, real) = steps("cutoffs")
    control(table, "Cutoff").value = 55
    tp, tn = round(400 * WITH.sf(55)), round(600 * WITHOUT.cdf(55))
    assert re.search(rf"Sensitivity {tp}/400 .* Specificity {tn}/600 ", readout(table))
    assert re.search(
        rf"positive\D+{tp}\D+{600 - tn}\b.*negative\D+{400 - tp}\D+{tn}", readout(table)
    )
    rates = WITH.sf(60), WITH.sf(50), WITHOUT.cdf(60), WITHOUT.cdf(50)
    assert percents(answer(lesson, table)) == in_percent(*rates)
    control(tracing, "Cutoff").value = 57
    assert percents(readout(tracing)) == in_percent(WITH.sf(57), WITHOUT.cdf(57), WITHOUT.sf(57))
    control(real, "Cutoff").value = -2.763
    assert "21 of 21 melanomas False positives 30 of 51" in readout(real)
    assert answer(lesson, real).startswith("There will be 30, which is 18 more")


def test_prevalence_moves_only_the_predictive_values(steps):
    lesson, (prevalence, _) = steps("predictive")
    before = percents(readout(prevalence))
    control(prevalence, "Prevalence, %").value = 2
    sensitivity, specificity, ppv, npv = percents(readout(prevalence))
    assert [sensitivity, specificity] == before[:2]
    true, false = 2 * WITH.sf(60), 98 * WITHOUT.sf(60)
    assert ppv == round(100 * true / (true + false))
    assert percents(answer(lesson, prevalence))[:4] == [before[2], ppv, before[3], npv]


def test_a_likelihood_ratio_multiplies_the_odds(steps):
    lesson, (_, ratios) = steps("predictive")
    control(ratios, "Pre-test probability, %").value = 20
    control(ratios, "Sensitivity, %").value = 80
    control(ratios, "Specificity, %").value = 95
    # Of 100 people, 16 + 4 test positive, and 4 + 76 test negative.
    assert re.match(r"LR\+ 16\S* LR− 0.211", readout(ratios))
    assert percents(readout(ratios)) == [80, 5]
    assert answer(lesson, ratios).startswith("Only to 50%")


def test_the_best_cutoff_follows_the_costs(steps):
    lesson, (youden, costs) = steps("costs")
    middle = (WITH.mean() + WITHOUT.mean()) / 2
    assert f"at a cutoff of {middle:.0f}." in answer(lesson, youden)

    def cheapest(cost, prevalence):
        """Where the likelihood ratio of a score equals the odds against treating."""
        odds = (1 - prevalence) / (cost * prevalence)
        return round(middle + 100 * np.log(odds) / (WITH.mean() - WITHOUT.mean()))

    assert answer(lesson, costs).startswith(f"Down, to {cheapest(20, 0.2)},")
    control(costs, "Cost of a false negative").value = 5
    control(costs, "Prevalence, %").value = 4
    assert readout(costs).endswith(f"lowest cost {cheapest(5, 0.04)}")


def test_the_auc_is_the_share_of_pairs_and_pairing_sharpens_only_the_difference(steps):
    lesson, (pairs, interval, pairing, margins) = steps("areas")
    for raised in (0, 9, 35):
        control(pairs, "The disease adds").value = raised
        count, _, _, area = re.findall(r"[\d.]+", readout(pairs))
        assert f"{int(count) / 64:.3f}" == area
    assert count == "64"
    assert "32 of the 64 pairs" in answer(lesson, pairs)
    assert 92 <= percents(answer(lesson, interval))[1] <= 98
    apart, together = decimals(answer(lesson, pairing))
    assert apart == pytest.approx(np.sqrt(2) * decimals(readout(pairing))[0], rel=0.15)
    assert together < apart / 2
    least = decimals(answer(lesson, margins))[-1]
    control(margins, "Margin").value = np.floor(100 * least) / 100
    assert readout(margins).endswith("show equivalence? No")
    control(margins, "Margin").value = np.ceil(100 * least) / 100
    assert readout(margins).endswith("show equivalence? Yes")


def test_halving_the_risks_keeps_the_auc_and_changes_the_decisions(steps):
    lesson, (ranking, decisions) = steps("calibration")
    table = rw.datasets.risk_models().data
    area = decimals(readout(ranking))
    control(ranking, "Divide every risk by").value = 2
    assert decimals(readout(ranking)) == area
    means = table["calibrated"].mean() / 2, table["cancer"].mean()
    assert percents(readout(ranking)) == in_percent(*means)
    treated = len(table.query("cancer == 1 and calibrated >= 0.6"))
    assert answer(lesson, decisions).startswith(f"Only {treated}.")


def test_four_times_the_people_halve_the_width_and_the_simulation_bears_the_power_out(steps):
    lesson, (precision, detecting) = steps("size")
    wide = decimals(readout(precision))[-1]
    control(precision, "People").value = 400
    assert decimals(readout(precision))[-1] == pytest.approx(wide / 2, abs=0.001)
    said = answer(lesson, detecting)
    by_formula, simulated, wanted = percents(said)
    assert by_formula == pytest.approx(simulated, abs=6)
    control(detecting, "People").value = int(re.search(r"need about (\d+) people", said)[1])
    assert percents(readout(detecting)) == pytest.approx([wanted], abs=1)


def test_repeated_areas_count_pairs():
    areas = experiments.repeated_areas(Population.of(30, 50, auc=(0.9, 0.6), spread=2), 400)
    assert areas.mean(axis=1) == pytest.approx([0.9, 0.6], abs=0.01)


@pytest.mark.slow
def test_searching_fools_the_searcher(steps):
    lesson, (ranges, cutoffs) = steps("windows")
    control(ranges, "FPR range").value = (0.4, 0.6)
    plain, searched = decimals(readout(ranges))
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
    assert re.search("0 to 0.2, test B is better.*0.5 to 1, test A is", answer(lesson, ranges))
    control(weights, "Specificity").value = (0.0, 1.0)
    assert readout(weights).count("0.750") == 2
    assert re.fullmatch(r"Average gap 0.000 DeLong’s test p . (0.99+|1.0+)", readout(gaps))
    control(gaps, "Average the gaps").value = False
    assert re.search("Permutation test p . 0.00", readout(gaps))


@pytest.mark.slow
def test_a_pointwise_band_fails_where_a_simultaneous_one_holds(steps):
    lesson, (pointwise, simultaneous) = steps("bands")
    for step in (pointwise, simultaneous):
        control(step, "Draw 100").click()
        lesson.wait()
    point, middle, whole = percents(readout(pointwise))
    assert "Of 101" in readout(pointwise)
    assert whole < middle < 85 < 90 < point
    assert min(percents(readout(simultaneous))) > 90


@pytest.mark.slow
def test_readings_are_not_cases(steps):
    lesson, (clusters, readers) = steps("readers")
    by_reading, by_case = percents(answer(lesson, clusters))
    assert by_case < 10 < 20 < by_reading
    find(readers, "roc-checklist")[0].value = [1, 2, 3, 4]
    these, new = decimals(readout(readers))
    assert these < 0.05 < new


@pytest.mark.parametrize("name", NAMES)
def test_every_slider_can_go_to_both_ends_and_the_figure_can_be_saved(name, steps):
    _, all_steps = steps(name)
    for step in all_steps:
        sliders = [x for x in descendants(step) if isinstance(x, w.IntSlider | w.FloatSlider)]
        for end in ("min", "max"):
            for slider in sliders:
                slider.value = getattr(slider, end)
                assert not re.search(r"\b(nan|inf|None)\b", readout(step))
        assert len(find(step, "roc-save")) == 1


@pytest.mark.parametrize("name", NAMES)
def test_the_prose_has_no_typed_number(name):
    """Each number in a sentence is calculated, so it cannot fall out of step with its figure."""
    tree = ast.parse((ROOT / f"roc_widgets/widgets/teaching/lessons/{name}.py").read_text())
    texts = [x.value for x in ast.walk(tree) if isinstance(getattr(x, "value", 0), str)]
    sentences = [t.replace("2 × 2", "") for t in texts if " " in t]
    assert [t for t in sentences if re.search(r"(?<!\{)\d", t)] == []


def test_the_basic_path_defines_the_terms_of_a_course():
    defined = []
    for name in ("cutoffs", "predictive", "costs", "areas", "calibration", "size"):
        lesson = rw.lesson(name)
        for step in lesson.children:
            defined += re.findall("<b>(.+?)</b>", markup(step, "roc-prose"))
        lesson.close()
    in_order = ["true positive", "ROC curve", "likelihood ratio", "Youden index", "AUC", "power"]
    assert [term for term in defined if term in in_order] == in_order
    assert len(defined) == len(set(defined))
