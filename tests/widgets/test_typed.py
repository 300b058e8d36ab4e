"""A typed number is read as it was meant, or a hint stands beside its box."""

import math

import pytest

import roc_widgets as rw

from .probe import control, text

ASSAYS = rw.datasets.assays()


def hint(root):
    return text(root, "roc-typed-hint")


@pytest.mark.parametrize(
    ("label", "setting", "typed", "meant"),
    [
        ("Prevalence", "prevalence", ["10%", "0,1", " .1", "10 %", "1 in 10", "1/10"], 0.1),
        ("Prevalence", "prevalence", ["0,125", "12,5%"], 0.125),
        ("At least", "required_rate", ["95%", "0,95"], 0.95),
        ("Cutoff", "cutoff", ["8,5", "≥ 8.5", "8,500"], 8.5),
        ("Cost ratio", "cost_ratio", ["1:4", "1/4", "0,25"], 0.25),
        ("List", "cutoff_list", ["100 200"], "100 200"),
    ],
)
def test_a_number_is_read_as_it_was_meant(explore, label, setting, typed, meant):
    explorer = explore(ASSAYS, tab="cutoffs", band=None, details=True)
    for each in typed:
        control(explorer, label).value = each
        assert (getattr(explorer, setting), hint(explorer)) == (meant, "")
        assert control(explorer, label).value == str(meant)


@pytest.mark.parametrize(
    ("label", "setting", "typed", "advice"),
    [
        ("Prevalence", "prevalence", "10", "0.1 or 10%"),
        ("Prevalence", "prevalence", "low", "0.1 or 10%"),
        ("At least", "required_rate", "95", "from 0 to 1"),
        ("Cutoff", "cutoff", "ten", "Type a number from"),
        ("Cutoff", "cutoff", "< 8", "Type a number from"),
        ("Cost ratio", "cost_ratio", "abc", "1:3"),
    ],
)
def test_other_text_changes_nothing_and_gets_a_hint(explore, label, setting, typed, advice):
    explorer = explore(ASSAYS, tab="cutoffs", band=None, details=True, prevalence=0.2)
    before, table = getattr(explorer, setting), text(explorer, "roc-rates")
    control(explorer, label).value = typed
    assert f"'{typed}' was not used" in hint(explorer)
    assert advice in hint(explorer)
    assert (getattr(explorer, setting), text(explorer, "roc-rates")) == (before, table)
    control(explorer, label).value = "0.5"
    assert hint(explorer) == ""


def test_a_cutoff_that_can_mean_two_of_the_scores_is_asked_about(explore):
    explorer = explore(rw.Study.from_arrays([0, 1, 0, 1], [1, 30, 900, 4000]), tab="cutoffs")
    control(explorer, "Cutoff").value = "1,250"
    assert explorer.cutoff is None
    assert "Type 1.25 or 1250" in hint(explorer)


def test_a_percentage_is_a_combinations_probability(explore):
    explorer = explore(ASSAYS.combine(["alpha", "beta"]), marker_a="combined", tab="cutoffs")
    control(explorer, "Cutoff").value = "20%"
    assert explorer.cutoff == pytest.approx(math.log(0.2 / 0.8))


def test_the_end_of_a_range_takes_a_comma_or_a_percentage(explore):
    explorer = explore(ASSAYS, band=None, fpr_range=(0, 0.3), specificity_window=(0.7, 1))
    control(explorer, "to").value = "0,5"
    control(explorer, "from").value = "10%"
    assert {(0.1, 0.5)} < {explorer.fpr_range, explorer.specificity_window}


@pytest.mark.parametrize(
    ("typed", "bounds"),
    [("0,1", (-0.1, 0.1)), ("± 3 %", (-0.03, 0.03)), ("-0.05 to 0.1", (-0.05, 0.1))],
)
def test_a_margin_is_read_as_it_was_meant(explore, typed, bounds):
    explorer = explore(ASSAYS, band=None)
    control(explorer, "Margin").value = typed
    assert explorer.bounds == bounds


@pytest.mark.parametrize("typed", ["abc", "5", "0", "0.1 abc"])
def test_a_margin_that_is_no_margin_leaves_the_last_one(explore, typed):
    explorer = explore(ASSAYS, band=None, bounds=(-0.08, 0.08))
    control(explorer, "Margin").value = typed
    assert "such as 0.05" in hint(explorer)
    assert control(explorer, "Margin").value == "0.08"
    assert "noninferiority" in explorer.results


def test_a_typed_margin_is_one_sided_at_two_and_a_half_percent(explore):
    explorer = explore(ASSAYS, band=None)
    control(explorer, "Margin").value = "0.09"
    assert explorer.alpha == 0.025
    limit = explorer.results["noninferiority"].ci.low
    assert limit == pytest.approx(explorer.results["auc"].ci.low)
    explorer.alpha = 0.05
    for typed in ("", "0.08"):
        control(explorer, "Margin").value = typed
    assert explorer.alpha == 0.05


def test_a_program_keeps_its_alpha(explore):
    assert explore(ASSAYS, band=None, bounds=(-0.1, 0.1)).alpha == 0.05
    explorer = explore(ASSAYS, band=None, alpha=0.05)
    control(explorer, "Margin").value = "0.09"
    assert explorer.alpha == 0.05


def test_a_number_typed_beside_a_slider_moves_it():
    playground = rw.playground()
    box = control(playground, "Correlation: value")
    box.value = "0,3"
    assert (playground.correlation, box.value) == (0.3, "0.3")
    box.value = "7"
    assert (playground.correlation, box.value) == (0.3, "0.3")
    assert "Type a number from" in hint(playground)
    playground.close()
