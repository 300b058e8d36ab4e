"""Every row is accounted for: read, left out and why, or analysed."""

import json
from xml.etree import ElementTree

import pytest

from roc_widgets.cli import main

from ..io.files import saved, table

CLINIC = table(
    dx="well well well well well ill ill ill ill ill other ~ ill well Mean",
    site="x x x x x x x x x x x x y x ~",
    a="1 2 3 6 ~ 4 5 7 8 9 1 1 1 ~ 4",
    b="2 1 ~ 7 3 3 6 4 999 ~ 1 1 1 ~ 4",
)
FLAGS = "--positive ill --negative well --where site x --missing-codes 999 --permutations 99"


def report(tmp_path, capsys, kind):
    assert main(["report", saved(tmp_path, CLINIC), *FLAGS.split(), "--format", kind]) == 0
    return capsys.readouterr().out


@pytest.mark.slow
def test_the_flow_adds_up(tmp_path, capsys):
    found = json.loads(report(tmp_path, capsys, "json"))
    flow = [(s["n"], [gone["n"] for gone in s["left_out"]]) for s in found["data"]["flow"]]
    assert flow == [(14, []), (10, [1, 1, 1, 1]), (9, [1]), (7, [3]), (6, [4])]
    reasons = " ".join(gone["reason"] for gone in found["data"]["flow"][1]["left_out"])
    for cause in ("site = x", "'other'", "no value for 'dx'", "any marker"):
        assert cause in reasons
    assert "summaries" not in reasons  # The row of means is nobody.
    compared = found["data"]["flow"][-1]
    classes = [(own["n_positive"], own["n_negative"]) for own in (compared, *compared["left_out"])]
    assert classes == [(3, 3), (2, 2)]
    assert found["results"]["auc_a"]["estimate"] == pytest.approx(18 / 20)
    assert found["results"]["auc"]["estimates"] == pytest.approx([7 / 9, 6 / 9])


@pytest.mark.slow
def test_the_diagram_has_the_same_numbers(tmp_path, capsys):
    drawn = " ".join(ElementTree.fromstring(report(tmp_path, capsys, "flow")).itertext())
    for fact in ("n = 14", "Excluded, n = 8", "n = 6", "3 with the condition", "dx is other"):
        assert fact in drawn
