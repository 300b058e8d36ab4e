"""The flow diagram and its sentence count people, by class and by reason."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import roc_widgets as rw
from roc_widgets.report import figures
from roc_widgets.report.flow import draw_flow, flow, flow_in_words
from roc_widgets.topics.common.account import account, exclusions_sentence

NONE = np.nan
CLINIC = pd.DataFrame(
    {
        "dx": ["well"] * 5 + ["ill"] * 5 + ["unclear"] * 2,
        "site": list("xxyyzxxyyzxx"),
        "a": [1, 2, 3, 6, NONE, 4, 5, 7, 8, 2, 1, 1],
        "b": [2, 1, 5, 7, 3, 3, NONE, 4, NONE, 9, 1, 1],
    }
)
CLASSES = {"positive": "ill", "negative": "well"}
READINGS = rw.datasets.readers().data


def of(study, curves=None):
    return account(study, curves or [study[marker] for marker in study.markers])


def of_readings(table):
    return rw.Study(table, "disease", ["assisted", "standard"], subject="case", reader="reader")


@pytest.mark.parametrize("missing", ["complete", "available"])
def test_losses_by_reason_and_by_class_with_the_users_names(missing):
    rows = of(rw.Study(CLINIC, "dx", ["a", "b"], missing=missing, **CLASSES))
    assert exclusions_sentence(rows, str.upper, "sepsis") == (
        "Of 12 subjects, 5 were excluded: 2 were in neither class (dx is unclear), 1 had no value "
        "for A (without sepsis) and 2 had no value for B (both with sepsis)."
    )
    assessed, analysed = flow(rows).trunk
    assert assessed.lines[1] == "n = 12"
    assert analysed.excluded[0] == "Excluded, n = 5"
    assert {"n = 7", "3 with the condition", "4 without the condition"} <= set(analysed.lines)


def test_nothing_is_said_if_nobody_is_lost():
    assert exclusions_sentence(of(rw.datasets.melanoma())) == ""


def test_a_reader_study_counts_cases_and_readers_and_does_not_branch():
    study = of_readings(READINGS.assign(assisted=READINGS.assisted.mask(READINGS.case == 1)))
    assert exclusions_sentence(of(study)).startswith("Of 120 cases, 1 was excluded because")
    said = flow(of(study), [(study["assisted"], 5)])
    assert said.trunk[1].lines[:3] == ["Cases analysed", "n = 119", "Read by 5 readers"]
    assert said.arms == []
    assert not {"600", "595"} & set(flow_in_words(said).replace(",", " ").split())


def test_a_lost_reading_or_reader_is_no_lost_case():
    study = of_readings(READINGS.assign(assisted=READINGS.assisted.mask(READINGS.index == 0)))
    fewer = study.select_readers(["R1", "R2"])
    rows = of(study, [fewer["assisted"], fewer["standard"]])
    assert exclusions_sentence(rows).startswith(
        "Of 5 readers, 3 were excluded. Among 120 cases, 1 reading was excluded"
    )
    assert flow(rows).trunk[1].lines[1:3] == ["n = 120", "Read by 2 readers"]


def test_clusters_and_repeated_folds_count_subjects():
    table = rw.simulate(20, 20, rng=0).data.assign(id=range(40), fold=[1, 2] * 20)
    twice = pd.concat([table, table.assign(fold=table.fold + 2)], ignore_index=True)
    folded = rw.Study(twice, "truth", ["a", "b"], subject="id", fold="fold")
    said = flow(of(folded), [(folded["a"], 0.5)])
    assert {"n = 40", "20 with the condition"} <= set(said.trunk[1].lines)
    assert said.arms == []
    eyes = rw.Study(table.assign(id=[*range(20)] * 2), "truth", ["a", "b"], subject="id")
    assert {"n = 20", "40 observations:"} <= set(flow(of(eyes)).trunk[1].lines)


def test_groups_are_branches_and_the_rest_are_excluded():
    study = rw.Study(CLINIC[:10], "dx", "a", **CLASSES)
    groups = study.split("site", ["x", "y"])
    said = flow(of(study, [group["a"] for group in groups.values()]))
    assert "1 was in a group that was not compared" in said.trunk[1].excluded
    assert [arm.lines[:2] for arm in said.arms] == [
        ["a (site = x)", "n = 4"],
        ["a (site = y)", "n = 4"],
    ]


@pytest.mark.parametrize(
    ("options", "rule", "cells"),
    [
        ({}, "≥ 5", [3, 1, 2, 3]),
        ({"direction": "lower"}, "≤ 5", [3, 3, 2, 1]),
        ({"count": "n"}, "≥ 5", [3 * 2, 1, 2 * 2, 3]),
        ({"weight": "w"}, "≥ 5", [3, 1, 2, 3]),
    ],
)
def test_a_cutoff_branches_by_result_and_then_by_status(options, rule, cells):
    table = CLINIC[:10].assign(n=[1] * 5 + [2] * 5, w=range(1, 11))
    study = rw.Study(table, "dx", "a", **CLASSES, **options)
    (arm,) = flow(of(study), [(study["a"], 5)]).arms
    assert arm.lines == ["a", f"Positive if {rule}"]
    assert [result.lines[0] for result in arm.children] == ["Test positive", "Test negative"]
    statuses = [status.lines for result in arm.children for status in result.children]
    assert [lines[0].split()[0] for lines in statuses] == ["With", "Without"] * 2
    assert [lines[1] for lines in statuses] == [f"n = {size}" for size in cells]


def test_every_text_stays_inside_its_box():
    study = rw.Study(CLINIC, "dx", ["a", "b"], **CLASSES)
    cutoffs = [(study["a"], 5), (study["b"], 4)]
    name = "$x$\x00 " + "Wm" * 40
    figure = draw_flow(flow(of(study), cutoffs, lambda _: name, "hepatocellular carcinoma"))
    assert "$x$?" in "".join(ElementTree.fromstring(figures.saved(figure, "svg")).itertext())
    (axes,) = figure.axes
    texts = [text for text in axes.texts if text.get_text()]
    for text, box in zip(texts, axes.patches, strict=True):
        inner, outer = text.get_window_extent(), box.get_window_extent()
        assert outer.contains(inner.x0, inner.y0), text
        assert outer.contains(inner.x1, inner.y1), text
