import pytest

import roc_widgets as rw
from roc_widgets.core.support import formatting as fmt
from roc_widgets.report import sentences

from ..data import BASE, curves, pair


def test_the_leader_is_named_whichever_side_it_is_on(base):
    a, b = curves(base)
    for result in (rw.compare_auc(a, b), rw.compare_auc(b, a)):
        assert sentences.area_sentence(result).startswith("A has the larger whole area, by 0.438")
    assert sentences.area_sentence(rw.compare_auc(a, b, confidence=0.99)).startswith("No evidence")


def test_no_p_value_is_not_no_evidence():
    result = rw.compare_auc(*pair(BASE.y, range(8), [0] * 8))
    assert "cannot be compared" in sentences.area_sentence(result)


def test_a_local_finding_carries_its_condition():
    a, b = curves(rw.datasets.crossing())
    (text,) = sentences.local_sentences(
        None, rw.compare_auc(a, b, fpr=(0.6, 1)), rw.wieand_test(a, b)
    )
    assert "narrow has the higher mean sensitivity over FPR 0.6 to 1; wide has" in text
    assert "before seeing the curves" in text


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


def test_a_doubtful_direction_comes_before_the_verdict():
    study = rw.Study(
        rw.datasets.assays().data, "disease", ["alpha", "beta"], direction={"beta": "lower"}
    )
    said = sentences.summary({"auc": rw.compare_auc(study["alpha"], study["beta"])})
    assert said[0] == "First check the direction of beta: its area is below 0.5."


def test_a_search_never_strengthens_the_evidence():
    study = rw.datasets.crossing()
    scan = rw.window_scan(study["narrow"], study["wide"], n_resamples=999, rng=0)
    weak = rw.compare_auc(
        rw.datasets.melanoma()["clinical"], rw.datasets.melanoma()["dermoscope"], fpr=(0, 0.2)
    )
    assert sentences.searched(weak, scan) == weak.pvalue > scan.adjusted((0, 0.2))
