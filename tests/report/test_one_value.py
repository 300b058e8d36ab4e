"""Over random studies of every design, the screen and the manuscript agree with themselves."""

import re
from html import unescape

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import roc_widgets as rw
from roc_widgets.report import figures
from roc_widgets.topics.common.choice import available
from roc_widgets.topics.framework.finding import Conclusion
from roc_widgets.topics.manuscript.assemble import manuscript

from ..widgets.probe import markup, text

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::roc_widgets.RocWarning")]

DESIGNS = [
    "plain",
    "ratings",
    "gaps",
    "counts",
    "weights",
    "clusters",
    "folds",
    "groups",
    "readers",
]


def random_study(design, rng):
    """A Study of two markers, the settings that it needs, and scikit-learn's AUCs of A and B."""
    size = int(rng.choice([30, 80, 240]))
    y = rng.permutation(np.arange(size) % 5 < 2).astype(int)
    table = pd.DataFrame({"y": y, "id": np.arange(size)})
    if design in ("readers", "clusters"):
        table = pd.concat([table.assign(reader=k) for k in range(3)], ignore_index=True)
    shared = rng.normal(size=size)[table["id"]]
    for name in ("new", "old"):
        scores = shared + rng.normal(size=len(table)) + rng.uniform(1, 2.8) * table["y"]
        table[name] = scores.round(0 if design in ("ratings", "counts") else 2)
    options, settings, parts, weights = {}, {}, [table], None
    if design == "gaps":
        for name in ("new", "old"):
            table.loc[rng.choice(size, size // 8, replace=False), name] = np.nan
        options, parts = {"missing": "available"}, [table.dropna()]
    elif design in ("counts", "weights"):
        table["w"] = rng.integers(1, 5, size)
        options, weights = {design[:-1]: "w"}, table["w"]
    elif design in ("clusters", "readers"):
        options = {"subject": "id"} | ({"reader": "reader"} if design == "readers" else {})
        parts = [own for _, own in table.groupby("reader")] if design == "readers" else parts
    elif design in ("folds", "groups"):
        table["half"] = table.groupby("y").cumcount() % 2
        parts = [own for _, own in table.groupby("half")]
        options, settings = ({"fold": "half"}, {}) if design == "folds" else ({}, {"group": "half"})
    aucs = [
        np.mean([roc_auc_score(own["y"], own[name], sample_weight=weights) for own in parts])
        for name in ("new", "old")
    ]
    if design == "groups":
        aucs = [roc_auc_score(own["y"], own["new"]) for own in parts]
    return rw.Study(table, "y", ["new", "old"], **options), settings, aucs


def plain(words):
    return " ".join(words.replace("†", " ").split())


@pytest.fixture(params=[(design, seed) for design in DESIGNS for seed in range(2)], ids=str)
def opened(request, explore):
    design, seed = request.param
    rng = np.random.default_rng([seed, DESIGNS.index(design)])
    study, settings, aucs = random_study(design, rng)
    margin = float(rng.choice([0.03, 0.1, 0.2]))
    settings |= {"fpr_range": (0, 0.3), "bounds": (-margin, margin), "compared_cutoffs": (1, 1)}
    explorer = explore(study, band=None, n_permutations=99, tab="compare", **settings)
    explorer.wait()
    analysis = explorer._analysis().computed(explorer._outcomes().values())
    return explorer, analysis, aucs


def test_nothing_contradicts_anything_else(opened):
    explorer, analysis, aucs = opened
    paper = manuscript(analysis)
    answer, paragraphs = plain(text(explorer, "roc-answer")), plain(" ".join(paper.results))
    accuracy, comparisons = (own.table.rows for own in paper.tables[:2])
    svg = figures.saved(figures.roc_figure(analysis), "svg").decode()
    results = {}
    exec(explorer.script().partition("for result in")[0], {"data": explorer.study.data}, results)
    scripted = results["results"]["reader_test" if explorer.study.readers else "auc"]

    # Each AUC has one value, and one interval.
    parts = {
        "answer": answer,
        "legend": plain(text(explorer, "roc-legend")),
        "figure": plain(unescape(re.sub("<[^>]*>", " ", svg))),
        "paragraph": paragraphs,
        "accuracy": plain(" ".join(cell for row in accuracy for cell in row)),
        "comparisons": " ".join(comparisons[0]),
    }
    assert scripted.estimates == pytest.approx(aucs)
    for auc in scripted.estimates:
        assert [name for name, words in parts.items() if f"{auc:.3f}" not in words] == []
    intervals = re.findall(r"\(95% CI, (\S+ to \S+)\) for", paragraphs)
    assert len(intervals) == 2
    for name in ("legend", "figure", "accuracy"):
        assert all(interval in parts[name] for interval in intervals), name

    # So have the difference and its p.
    limits = " to ".join(f"{limit:.3f}".replace("-", "−") for limit in scripted.ci)
    pvalue = re.search(rf"{re.escape(limits)}, p [=<] ([\d.]+)", answer)[1]
    assert float(pvalue) == pytest.approx(max(scripted.pvalue, 0.001), abs=5e-4)
    assert re.search(rf"{re.escape(limits)}; P [=<] {pvalue}[;)]", paragraphs)
    assert (limits in comparisons[0][3], comparisons[0][4].lstrip("<")) == (True, pvalue)

    # Each p agrees with the interval beside it.
    names = [name for own in available(analysis).values() for name in own.findings]
    found = [own for one in analysis.findings(*names) for own in (one, one.published) if own]
    tested = [own for own in found if own.has_interval and own.has_pvalue]
    assert len(tested) >= 3
    for own in tested:
        low, high = own.ci
        shown = low > own.margin.low and high <= own.margin.high if own.margin else low * high > 0
        if "McNemar" not in own.method or abs(own.pvalue - 0.05) > 0.02:
            assert shown == (own.conclusion is Conclusion.SIGNIFICANT), own

    # A caution that is mentioned is shown, and nothing is claimed that nobody asked for.
    assert "caution" not in answer or "roc-warning" in markup(explorer, "roc-answer")
    assert "quivalen" not in paragraphs + text(explorer, "roc-margins").replace(
        "Test equivalence", ""
    )
