"""Whatever worked with a release still works. Each folder here was recorded from that commit."""

import contextlib
import json
from pathlib import Path

import pytest
from matplotlib import pyplot

import roc_widgets as rw
from roc_widgets.cli import main

from ..widgets.probe import find
from .surface import ANALYSES, report, surface

pytestmark = pytest.mark.slow

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")

every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return surface()


def lost(then, now, where=""):
    if isinstance(then, list):
        return [f"{where}: {item}" for item in then if item not in now]
    gone = [f"{where}: {key}" for key in then if key not in now]
    return gone + [x for k in then if k in now for x in lost(then[k], now[k], f"{where}/{k}")]


def holds(now, then):
    """Whether every stored key still has its value. New keys may have come, at any depth."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def broken_calls(then, now):
    """Why a call that fitted the old parameters might not fit the new ones, or mean the same."""
    current = {name: (kind, default) for name, kind, default in now}
    problems = []
    for place, (name, kind, default) in enumerate(then):
        if kind.startswith("VAR_"):  # Its keywords may since have been spelled out.
            continue
        if name not in current or (default is not None and current[name][1] != default):
            problems.append(f"{name} is gone, or has another default")
        elif kind in POSITIONAL and now[place : place + 1] != [[name, kind, current[name][1]]]:
            problems.append(f"{name} has moved")
    known = {name for name, _, _ in then}
    required = [n for n, kind, default in now if default is None and not kind.startswith("VAR_")]
    return problems + [f"{name} is new and required" for name in required if name not in known]


def test_the_checks_notice_a_loss():
    assert [path.name for path in RELEASES] == ["664828e", "dd52a9d"]
    assert lost({"a": {"b": [1, 2]}, "c": []}, {"a": {"b": [2, 3]}}) == [": c", "/a/b: 1"]
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert broken_calls([a, b], [a, b, ["c", "KEYWORD_ONLY", "0"]]) == []
    for changed in ([b, a], [a], [a, [*b[:2], "2"]], [a, b, ["c", "KEYWORD_ONLY", None]]):
        assert broken_calls([a, b], changed)


@every_release
def test_no_name_is_lost(release, today):
    then = recorded(release, "surface")
    del then["signatures"]  # The next test knows which changes to those are harmless.
    assert lost(then, today) == []


@every_release
def test_every_call_still_fits(release, today):
    then, now = recorded(release, "surface")["signatures"], today["signatures"]
    problems = {name: broken_calls(then[name], now.get(name, [])) for name in then}
    assert {name: found for name, found in problems.items() if found} == {}
    assert then.keys() <= now.keys()


@every_release
def test_saved_scripts_run(release, capsys):
    for name, script in recorded(release, "scripts").items():
        names = {}
        exec(script, names)
        pyplot.close(names["ax"].figure)
        assert "auc_a" in names["results"], name


@every_release
def test_a_stored_reports_settings_give_its_estimates_again(release):
    stored = recorded(release, "report")
    settings = {k: v for k, v in stored["settings"].items() if k != "n_permutations"}
    assert settings.keys() >= ANALYSES["melanoma"].keys()
    again = report("melanoma", settings)
    assert again["format_version"] == stored["format_version"]
    assert holds(again["data"], stored["data"])
    for name, result in stored["results"].items():
        for field in {"estimate", "estimates"} & result.keys():
            assert again["results"][name][field] == pytest.approx(result[field]), name


def test_keywords_that_no_signature_shows():
    design = {"auc": (0.8, 0.7), "spread": 1.5, "correlation": 0.2, "scores": "skewed"}
    design |= {"ratings": 5, "cluster_size": 2, "icc": 0.3, "readers": 2, "reader_sd": 0.1}
    study = rw.simulate(10, 10, rng=0, **design)
    assert rw.power(rw.compare_auc, 10, 10, n_runs=1, rng=0, **design).n_runs == 1
    roles = {"truth": "truth", "markers": ["b"], "positive": 1, "count": "n", "group": "site"}
    table = study.data.assign(n=2, site=study.data.subject % 2)
    explorer = rw.explore(table, subject="subject", reader="reader", panel="data", **roles)
    with contextlib.closing(explorer):
        assert (explorer.study.n_positive, explorer.group) == (80, "site")


def test_flags_take_their_values(tmp_path, capsys):
    rw.datasets.assays().data.to_csv(tmp_path / "a.csv", index=False, sep=";", decimal=",")
    line = (
        "--truth disease --positive 1 --markers alpha beta --lower beta --separator ; --decimal , "
        "--encoding utf-8 --fpr 0 0.3 --specificity 0.7 1 --bounds -0.1 0.1 --permutations 99 "
        "--seed 3 --confidence 0.9 --prevalence 0.1 --band none --model binormal --transform log "
        "--format json --title T --decimals 2"
    )
    assert main(["report", str(tmp_path / "a.csv"), *line.split()]) == 0
    written = json.loads(capsys.readouterr().out)
    assert [curve["direction"] for curve in written["data"]["curves"]] == ["higher", "lower"]
    expected = {"fpr_range": [0, 0.3], "specificity_window": [0.7, 1], "bounds": [-0.1, 0.1]}
    expected |= {"n_permutations": 99, "seed": 3, "confidence": 0.9, "prevalence": 0.1}
    expected |= {"band": None, "model": "binormal", "transform": "log"}
    assert {name: written["settings"][name] for name in expected} == expected


def test_copies_of_the_notebooks_find_the_page_and_its_css_classes():
    from roc_widgets.dashboard.page import page

    (explorer,) = page().children
    with contextlib.closing(explorer):
        explorer.panel = "data"
        names = ["figure", "fpr-range", "wieand-window", "permutations", "results", "upload"]
        assert [name for name in names if not find(explorer, f"roc-{name}")] == []
