import re

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw
from roc_widgets.simulation.population import Population
from roc_widgets.simulation.shuffle import RANKS, TRUTH
from roc_widgets.widgets.teaching.playground import PRESETS

from .. import plain
from .probe import OPEN, control, text


def test_the_tally_counts_until_the_population_changes():
    widgets = set(OPEN)
    game = rw.playground("better", auc_b=0.5, auc_a=0.95, n_negative=30, n_positive=30)
    game.draw(11)
    game.wait()
    assert game.n_samples == game.tally["Whole area (DeLong)"] == 12
    assert game.tally["Simultaneous band of a, whole curve"] >= 10
    assert "12 of 12 (100%)" in text(game, "roc-tally")
    control(game, "Preset").label = "Crossing, with equal AUCs"
    game.wait()
    assert (game.n_samples, game.auc_a, control(game, "SD ratio of B").value) == (1, 0.75, 2.5)
    game.draw(10_000)
    game.close()
    assert set(OPEN) == widgets
    with pytest.raises(rw.DataError, match="preset must be one of"):
        rw.playground("nice")


def test_the_playground_passes_on_the_methods_warnings():
    game = rw.playground(n_negative=5, n_positive=200, band="pointwise")
    game.wait()
    assert "only 5 subjects in a class" in text(game, "roc-remarks")
    assert "every significant result is a false finding" in text(game, "roc-tally")
    control(game, "Preset").label = "Crossing, with equal AUCs"
    game.draw(2)
    game.wait()
    assert "DeLong’s significant results are type I errors" in text(game, "roc-tally")
    control(game, "Band drawn").label = "simultaneous"
    assert (game.band, game.n_samples) == ("bootstrap", 3)
    assert "only 5 subjects in a class" not in text(game, "roc-remarks")
    game.close()


def test_the_cutoff_and_the_prevalence_fill_the_tables_and_keep_the_tally():
    game = rw.playground("better")
    game.draw(1)
    game.wait()
    game.cutoff, game.prevalence = 0.5, 0.1
    tables = text(game, "roc-two-tables").split("Test B")
    for table, area in zip(tables, (0.87, 0.75), strict=True):
        tp = round(100 * stats.norm.sf(0.5 - np.sqrt(2) * stats.norm.ppf(area)))
        fp = round(900 * stats.norm.sf(0.5))
        assert re.search(rf"positive\D+{tp}\D+{fp}\b.*negative\D+{100 - tp}\D+{900 - fp}", table)
    assert game.n_samples == 2
    game.close()


def test_the_presets_are_what_they_say():
    def lead(preset, fpr):
        design = Population.of(auc=PRESETS[preset][:2], spread=PRESETS[preset][2:])
        return design.sensitivity(0, fpr) - design.sensitivity(1, fpr)

    assert lead("equal", [0.1, 0.7]).tolist() == [0, 0]
    assert (lead("better", [0.01, 0.3, 0.9]) > 0).all()
    assert lead("crossing", 0.1) < -0.1 < 0.1 < lead("crossing", 0.7)
    assert (
        lead("high specificity", 0.05)
        > 0.25
        > 0.05
        > abs(lead("high specificity", [0.4, 0.7])).max()
    )


def test_each_step_is_the_papers():
    view = rw.permutation_steps()
    for _ in range(5):
        for shown in ("Swapped A", "New rank A", "Errors of A"):
            assert shown not in text(view, "roc-numbers") or view._stage in (0, 4)
            view.step()
            assert shown in text(view, "roc-numbers")
        view.step()
        assert view.null_distribution[-1] == plain.error_matrix_statistic(
            TRUTH, *view._shuffle.ranks
        )
    view.run(100)
    hits = sum(e >= plain.error_matrix_statistic(TRUTH, *RANKS) for e in view.null_distribution)
    assert f"({hits} + 1)/(105 + 1) = {(hits + 1) / 106:.3f}" in text(view, "roc-story")
    view.close()
