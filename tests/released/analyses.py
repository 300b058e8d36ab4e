"""An analysis of every design, as a release saved it, scripted it and reported it."""

import json
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np

import roc_widgets as rw

from .studies import clustered, in_turn, rated, read_by, study_of, table, weighted

PLAIN = table(60, 50, (0.8, 0.72, 0.65))
PLAIN = PLAIN.assign(site=np.array(["north", "south"])[in_turn(PLAIN, 2)], age=PLAIN.c * 9 + 60)
READINGS = rated(read_by(3, 24, 16, (0.85, 0.75)), a=5, b=5)
READERS = {"subject": "case", "reader": "reader"}


def _counted():
    counts = rated(PLAIN, a=4, b=4).groupby(["y", "a", "b"]).size().reset_index(name="n")
    return study_of(counts, count="n")


def _with_gaps():
    gaps = PLAIN.assign(a=PLAIN.a.mask(in_turn(PLAIN, 9) == 0), b=PLAIN.b.mask(PLAIN.index < 7))
    return study_of(gaps, missing="available")


def _repeated_folds():
    repeats = [
        table(60, 50, (0.8, 0.72), seed=seed).assign(id=PLAIN.index, repeat=seed) for seed in (0, 1)
    ]
    rows = {name: np.concatenate([part[name] for part in repeats]) for name in repeats[0]}
    rows["fold"] = (rows["id"] // (1 + rows["repeat"])) % 3
    return study_of(rows, subject="id", fold=["repeat", "fold"])


def _long_form():
    long = READINGS.melt(["case", "reader", "y"], ["a", "b"], "modality", "rating")
    return rw.Study.from_long(long, truth="y", score="rating", marker="modality", **READERS)


def _laboratory_file():
    """A file in the current folder, with words for classes, a detection limit and a code."""
    scores = np.exp(PLAIN.a).round(2)
    text = scores.astype(str).mask(scores < 0.3, "<0.3").mask(PLAIN.index == 5, "999")
    sheet = PLAIN.assign(y=PLAIN.y.map({0: "healthy", 1: "ill"}), a=text)
    sheet[["y", "a", "b", "site"]].to_csv("laboratory.csv", index=False)
    return "laboratory.csv"


# By design: what makes the data, and the explorer's keywords.
DESIGNS = {
    "paired": (lambda: study_of(PLAIN), {"fpr_range": (0.1, 0.5), "bounds": (-0.1, 0.1)}),
    "one-marker": (lambda: study_of(PLAIN), {"marker_b": None, "tab": "cutoffs", "cutoff": 0.5}),
    "small": (lambda: study_of(table(12, 8, (0.9, 0.7))), {"seed": 3, "confidence": 0.9}),
    "groups": (lambda: study_of(PLAIN), {"group": "site", "directions": {"b": "lower"}}),
    "counts": (_counted, {"compared_cutoffs": (3, 3), "prevalence": 0.1}),
    "gaps": (_with_gaps, {"tab": "markers"}),
    "clusters": (lambda: study_of(clustered(PLAIN, 4), subject="id"), {"band": "tapered"}),
    "weights": (lambda: study_of(weighted(PLAIN, 3), weight="w"), {"x_axis": "recall"}),
    "folds": (lambda: study_of(PLAIN.assign(k=in_turn(PLAIN, 3)), fold="k"), {}),
    "repeated-folds": (_repeated_folds, {"sensitivity_range": (0.6, 1)}),
    "combined": (lambda: study_of(PLAIN), {"combine": ["a", "b"], "tab": "markers"}),
    "combined-study": (lambda: study_of(PLAIN).combine(["a", "b"], name="both", rng=0), {}),
    "adjusted": (lambda: study_of(PLAIN), {"adjust": ["site", "age"], "details": True}),
    "adjusted-study": (lambda: study_of(PLAIN).adjust("site"), {}),
    "binormal": (lambda: study_of(PLAIN), {"model": "binormal", "inference": "asymptotic"}),
    "readers": (lambda: study_of(READINGS, **READERS), {"bounds": (-0.1, 0.1)}),
    "readers-long": (_long_form, {"reader_measure": "sensitivity", "reader_cutoff": 3}),
    "file": (
        _laboratory_file,
        {"truth": "y", "positive": "ill", "markers": ["a", "b"], "missing_codes": [999]},
    ),
}
# Of each result in a JSON report, what a paper would quote.
QUOTED = ("estimate", "estimates", "se", "ci", "pvalue", "inference", "asymptotic_ci")
QUOTED += ("asymptotic_pvalue", "n_positive", "n_negative", "monte_carlo_se")


def quoted(explorer):
    """The settings and the main numbers of an explorer's JSON report."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.json"
        explorer.write_report(path)
        report = json.loads(path.read_text(encoding="utf-8"))
    results = {
        name: {field: fields[field] for field in QUOTED if field in fields}
        for name, fields in report["results"].items()
        if isinstance(fields, dict) and not name.startswith(("band", "difference_band"))
    }
    return {"settings": report["settings"], "results": results}


def save_analyses(folder):
    """Write each design's saved analysis into the folder, and return what it should give."""
    found = {}
    for name, (make, keywords) in DESIGNS.items():
        with closing(rw.explore(make(), n_permutations=99, **keywords)) as explorer:
            explorer.wait()
            explorer.save(folder / f"{name}.zip")
            found[name] = quoted(explorer) | {"script": explorer.script()}
    return found
