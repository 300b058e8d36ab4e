import pytest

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
    control(game, "Preset").label = "Crossing, with equal areas"
    game.wait()
    assert (game.n_samples, game.auc_a, control(game, "Spread b").value) == (1, 0.75, 2.5)
    game.draw(10_000)
    game.close()
    assert set(OPEN) == widgets
    with pytest.raises(rw.DataError, match="preset must be one of"):
        rw.playground("nice")


def test_the_playground_passes_on_the_methods_warnings():
    game = rw.playground(n_negative=5, n_positive=200, band="pointwise")
    game.wait()
    assert "only 5 subjects in a class" in text(game, "roc-remarks")
    assert "every rejection is a false alarm" in text(game, "roc-tally")
    control(game, "Preset").label = "Crossing, with equal areas"
    game.draw(2)
    game.wait()
    assert "DeLong’s rejections are false alarms" in text(game, "roc-tally")
    control(game, "Band drawn").label = "simultaneous"
    assert (game.band, game.n_samples) == ("bootstrap", 3)
    assert "only 5 subjects in a class" not in text(game, "roc-remarks")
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
