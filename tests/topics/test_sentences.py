import pytest

import roc_widgets as rw
from roc_widgets.core.support import formatting as fmt

from ..data import BASE
from ..widgets.probe import text


def test_the_leader_is_named_whichever_side_it_is_on(explore, base):
    for first in "AB":
        explorer = explore(base, marker_a=first, details=True, inference="asymptotic")
        assert text(explorer, "roc-summary").startswith("A has the larger AUC")
    explorer.confidence = 0.99
    assert text(explorer, "roc-summary").startswith("There is no evidence")


def test_no_p_value_is_not_no_evidence(explore):
    explorer = explore(rw.Study.from_arrays(BASE.y, {"a": range(8), "b": [0] * 8}), details=True)
    assert "a has the larger AUC" in text(explorer, "roc-summary")
    explorer.inference = "asymptotic"
    assert "cannot be compared" in text(explorer, "roc-summary")


def test_a_local_finding_carries_its_condition_until_the_scan_is_done(explore):
    explorer = explore(rw.datasets.crossing(), fpr_range=(0.6, 1), details=True)
    with explorer._lock:  # No result can arrive meanwhile.
        explorer.seed = 1
        said = text(explorer, "roc-summary")
    assert "narrow has the larger partial AUC over FPR 0.6 to 1" in said
    assert "before seeing the curves" in said


@pytest.mark.parametrize(
    ("p", "text"),
    [
        (0.88171, "0.882"),
        (0.0064, "0.0064"),
        (1e-4, "0.00010"),
        (1.52e-23, "1.5e-23"),
        (0.04996, "0.04996"),
        (float("nan"), "–"),
    ],
)
def test_p_values(p, text):
    assert fmt.pvalue(p) == text


@pytest.mark.parametrize(
    ("p", "text"),
    [
        (0.0064, "0.006"),
        (0.00099, "< 0.001"),
        (0.04996, "0.04996"),
        (0.0502, "0.0502"),
        (0.05, "0.050"),
    ],
)
def test_p_values_as_the_screen_and_the_manuscript_print_them(p, text):
    assert fmt.bounded_pvalue(p) == text


def test_a_doubtful_direction_comes_before_the_verdict(explore):
    explorer = explore(rw.datasets.assays(), directions={"beta": "lower"}, details=True)
    said = text(explorer, "roc-summary")
    assert said.startswith("First check the direction of beta: its AUC is below 0.5.")


def test_a_search_never_strengthens_the_evidence(explore):
    """A swap sees no unseen subjects, so in a narrow window its p can fall below the plain one."""
    explorer = explore(rw.simulate(12, 60, auc=(0.99, 0.8), spread=2, rng=0), band=None)
    explorer.wait()
    scan = explorer.results["scan"]
    explorer.fpr_range = window = (0, 0.05)
    plain = explorer.results["partial_auc"].pvalue
    assert scan.adjusted(window) < plain - 0.01
    assert f"p if searched {fmt.bounded_pvalue(plain)}" in text(explorer, "roc-partial-auc")
